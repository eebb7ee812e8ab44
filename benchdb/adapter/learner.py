"""The declaration of a `Learner`: a machine-learning model that benchdb trains and cross-validates.

The training itself is in `benchdb.scoring.learning`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from benchdb.adapter.batch import Batch, Floats
from benchdb.adapter.evidence import Level
from benchdb.adapter.learner_features import Feature, feature_of
from benchdb.adapter.model import Model, Result
from benchdb.adapter.parameters import Parameters
from benchdb.errors import ModelError, did_you_mean
from benchdb.fields import CATALOGUE, fields_of

FOLDS = 10
HELD_OUT, SELF_DECLARED, NOT_DECLARED = "held out", "self-declared", "not declared"
NOTHING_TO_LEARN_FROM = "it has no tests of other studies to learn from"


def _untrained(x: Batch, p: Parameters) -> Floats:
    x.not_applicable(True, NOTHING_TO_LEARN_FROM)
    return np.zeros(len(x))


@dataclass(frozen=True, kw_only=True)
class Learner(Model):
    """A model that benchdb trains, and scores by grouped k-fold cross-validation by study.

    The prediction for each test comes from a fit that used no test of the same study. A learner
    takes the arguments of `Model`, except ``parameters``, and those below.

    Attributes:
        features: Names of columns, derived quantities or extra columns, or other models, whose
            prediction is then the feature. A test that lacks one is ``missing_input``.
        estimator: An object with ``fit(X, y)`` and ``predict(X)``, or a class or function that
            makes one. X is a DataFrame of the features, each in its own unit. y is the measured
            result, in kN, or kNm for flexure. Each fit uses a fresh copy.
        optional_features: Features that a test may lack. The estimator then gets NaN.
        learns_from: Limits the training rows by text columns, as in ``{"technique": ["EB"]}``.
        folds: The number of folds, at least 2.
        seed: The seed for the folds and for the estimator's random numbers.
        level: The safety level of the predictions.
        compute: Used only when there are no training rows. By default it marks every row
            ``not_applicable``.

    Raises:
        ModelError: If the declaration is invalid, or a feature would reveal the test's result.

    Example:
        >>> class Mean:
        ...     def fit(self, X, y):
        ...         self.mean = np.mean(y)
        ...     def predict(self, X):
        ...         return np.full(len(X), self.mean)
        >>> Learner(id="demo", kind="bond", features=["fc_mpa"], estimator=Mean).required
        ('fc_mpa',)
    """

    features: Sequence[str | Model]
    estimator: Any
    optional_features: Sequence[str | Model] = ()
    learns_from: Mapping[str, Sequence[str]] = field(default_factory=dict, hash=False)
    folds: int = FOLDS
    seed: int = 0
    level: str = Level.MEAN
    compute: Callable[[Batch, Parameters], Result | ArrayLike] = _untrained

    def __post_init__(self) -> None:
        for listing in ("features", "optional_features", "required", "optional"):
            if isinstance(getattr(self, listing), str):
                raise ModelError(f"{self.id}: {listing} is a list, not one string.")
        if not self.features:
            raise ModelError(f"{self.id}: a learner needs at least one feature.")
        self._check_estimator()
        self._check_training()
        needed = [name for f in self.resolved if f.required for name in f.needs]
        required = dict.fromkeys((*self.required, *needed))
        others = (*self.optional, *(name for f in self.resolved for name in f.inputs))
        optional = [name for name in dict.fromkeys(others) if name not in required]
        object.__setattr__(self, "required", tuple(required))
        object.__setattr__(self, "optional", tuple(optional))
        # An extra column is text until the training rows show that it holds numbers.
        own = {name: str for f in self.resolved for name in f.inputs if name not in CATALOGUE}
        object.__setattr__(self, "extras", {**own, **self.extras})
        super().__post_init__()

    def _check_estimator(self) -> None:
        learns = all(callable(getattr(self.estimator, name, None)) for name in ("fit", "predict"))
        if not learns and not callable(self.estimator):
            raise ModelError(
                f"{self.id}: the estimator needs fit(X, y) and predict(X), which a "
                f"{type(self.estimator).__name__} lacks."
            )
        if self.parameters:
            raise ModelError(f"{self.id}: a learner has no parameters. Set the estimator's own.")

    def _check_training(self) -> None:
        if not isinstance(self.folds, int) or self.folds < 2:
            raise ModelError(f"{self.id}: holding studies out takes at least 2 folds.")
        if not isinstance(self.seed, int) or not 0 <= self.seed < 2**32:
            raise ModelError(f"{self.id}: the seed is a whole number, zero or more.")
        words = [column.name for column in fields_of(self.kind) if not column.is_numeric]
        for name, values in self.learns_from.items():
            if name not in ("dataset", *words):
                raise ModelError(
                    f"{self.id}: learns_from takes columns of words, not {name!r}."
                    + did_you_mean(name, ["dataset", *words])
                )
            if isinstance(values, str):
                raise ModelError(f"{self.id}: learns_from gives {name} a list, not one string.")

    @cached_property
    def resolved(self) -> tuple[Feature, ...]:
        """The features as `Feature` objects, in the order of the columns of X."""
        found: dict[str, Feature] = {}
        for listed, required in ((self.features, True), (self.optional_features, False)):
            for item in listed:
                if isinstance(item, Learner):
                    raise ModelError(f"{self.id}: the learner {item.id} cannot be a feature.")
                try:
                    feature = feature_of(self.kind, item, self.extras, required=required)
                except ModelError as error:
                    raise ModelError(f"{self.id}: {error}") from None
                found.setdefault(feature.name, feature)
        return tuple(found.values())

    @property
    def ingredients(self) -> tuple[str, ...]:
        """The required inputs, and the columns that the required derived quantities read."""
        derived = (feature for feature in self.resolved if feature.required and not feature.needs)
        return (*self.required, *(name for feature in derived for name in feature.inputs))

    def declared(self) -> dict[str, Any]:
        """Return the entries that a learner adds to the stored declaration."""
        return {
            "training": HELD_OUT,
            "learner": {
                "features": {feature.name: feature.definition for feature in self.resolved},
                "optional_features": [f.name for f in self.resolved if not f.required],
                "estimator": getattr(self.estimator, "__name__", type(self.estimator).__name__),
                "learns_from": {name: list(values) for name, values in self.learns_from.items()},
                "folds": self.folds,
                "seed": self.seed,
            },
        }
