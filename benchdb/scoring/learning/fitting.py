"""Fit a learner to training rows, and turn the fit into an ordinary model.

`cross_validation` uses `Trainer` once for each fold. `fit` uses all training rows, to predict
specimens that are not in the database.
"""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter import Batch, Model, Outcome, Parameters, Result, Status, evaluate
from benchdb.adapter.batch import Columns, Floats, Mask, as_columns
from benchdb.adapter.learner import Learner
from benchdb.errors import ModelError
from benchdb.fields import MEASURED
from benchdb.scoring.learning.estimators import Codes, Fit

_NEW_CATEGORY = "no test that it learned from has this category, and the estimator refuses it"
_SCORED = (Status.OK.value, Status.EXTRAPOLATED.value)


@dataclass(frozen=True, eq=False)
class Targets:
    """What a learner is fitted to. Each array has one element per test.

    Attributes:
        measured: The measured result, in kN or kNm.
        training_rows: True for the tests that a fit may use.
        studies: The number of each test's study.
    """

    measured: Floats
    training_rows: Mask
    studies: Codes


class Trainer:
    """A learner's features on a set of tests, computed once for any number of fits.

    Attributes:
        learner: The learner, with the types of its extra columns decided.
        outcome: The status of each test after scope, inputs and ranges are checked.
        usable: True for the tests that are in scope and have every required feature.
        x: The features, one row per test.
    """

    def __init__(self, learner: Learner, columns: Columns, targets: Targets) -> None:
        def features(x: Batch, p: Parameters) -> Result:
            return Result(np.ones(len(x)), details=_features(self.learner, x))

        self.learner, self._targets = with_typed_extras(learner, columns), targets
        self.outcome = evaluate(as_plain_model(self.learner, compute=features), columns)
        self.usable: Mask = np.isin(self.outcome.status, _SCORED)
        self.x = _table(self.outcome.details, len(self.usable))
        self.outcome.details = {}

    def fit(self, rows: Mask) -> Fit | None:
        """Fit the estimator to the training rows among ``rows``; return None if there are none."""
        rows, learner = rows & self.usable & self._targets.training_rows, self.learner
        if not rows.any():
            return None
        y, studies = self._targets.measured[rows], self._targets.studies[rows]
        return Fit(learner.estimator, learner.seed, self.x[rows], y, studies)

    def predict(self, held_out: Mask) -> Outcome | None:
        """Predict the usable ``held_out`` rows from a fit to all other training rows.

        Returns:
            An outcome for those rows only, or None if there is nothing to predict or to train on.
            An exception in the estimator gives every row the status ``error``.
        """
        rows = held_out & self.usable
        part = self.outcome.take(rows)
        try:
            if not rows.any() or (fitted := self.fit(~held_out)) is None:
                return None
            part.predicted, refused = fitted.predict(self.x[rows])
            if fitted.formula:
                part.details["formula"] = np.full(len(part), fitted.formula, dtype=object)
        except (Exception, SystemExit) as fault:
            return Outcome.blank(len(part), Status.ERROR, _reason(fault))
        for bad, status, reason in (
            (~np.isfinite(part.predicted), Status.ERROR, "the model returned NaN or infinity"),
            (part.predicted < 0, Status.ERROR, "the model returned a negative resistance"),
            (refused, Status.NOT_APPLICABLE, _NEW_CATEGORY),
        ):
            part.place(np.flatnonzero(bad), Outcome.blank(int(bad.sum()), status, reason))
        return part


def fit(learner: Learner, columns: Columns, targets: Targets) -> Model:
    """Fit a learner to all training rows, and return the result as an ordinary model.

    The model marks a specimen ``extrapolated`` if a feature is outside the range of the training
    rows. Without training rows, the model uses the learner's own ``compute``.

    Raises:
        ModelError: If the estimator raises an exception.
    """
    trainer = Trainer(learner, columns, targets)
    learner = trainer.learner
    try:
        fitted = trainer.fit(trainer.usable)
    except Exception as fault:
        raise ModelError(f"{learner.id} could not be fitted. {_reason(fault)}") from fault
    if fitted is None:
        return as_plain_model(learner)
    seen = trainer.x[trainer.usable & targets.training_rows].select_dtypes("number")

    def compute(x: Batch, p: Parameters) -> Result:
        table = _table(_features(learner, x), len(x))
        usable = np.ones(len(x), dtype=bool)
        for mark in x.verdicts:
            usable &= ~mark.rows
        predicted, refused = np.full(len(x), np.nan), np.zeros(len(x), dtype=bool)
        predicted[usable], refused[usable] = fitted.predict(table[usable])
        x.not_applicable(refused, _NEW_CATEGORY)
        for name, values in seen.items():
            low, high = values.min(), values.max()
            outside = (table[name] < low) | (table[name] > high)
            x.extrapolated(outside, f"it learned from {name} from {low:.4g} to {high:.4g}")
        return Result(predicted, details={"formula": fitted.formula} if fitted.formula else {})

    return as_plain_model(learner, compute=compute)


def rehearsed(model: Model, tests: pd.DataFrame) -> Model:
    """Fit a learner to every measured row of ``tests``, for the conformance checks.

    Nothing is held out or screened. A model that is not a learner is returned unchanged.
    """
    if not isinstance(model, Learner):
        return model
    measured = as_columns(tests, [MEASURED[model.kind]])[0][MEASURED[model.kind]]
    studies = pd.factorize(tests["study"], use_na_sentinel=False)[0]
    targets = Targets(measured, ~np.isnan(measured), studies)
    return fit(model, as_columns(tests, model.inputs, model.extras)[0], targets)


def as_plain_model(learner: Learner, **changes: Any) -> Model:
    """Return a plain `Model` with the learner's declaration and these changes to its fields."""
    declared = {field.name: getattr(learner, field.name) for field in fields(Model) if field.init}
    return replace(Model(**declared), **changes)


def with_typed_extras(learner: Learner, columns: Columns) -> Learner:
    """Return the learner with each extra column typed as numeric if most values are numbers."""
    words = [name for name, kind in learner.extras.items() if kind is str]
    texts, _ = as_columns(columns, words, learner.extras)
    numbers, _ = as_columns(columns, words, dict.fromkeys(words, float))
    numeric = [n for n in words if 2 * np.isfinite(numbers[n]).sum() > (texts[n] != "").sum()]
    extras = {**learner.extras, **dict.fromkeys(numeric, float)}
    return replace(learner, extras=extras) if numeric else learner


def _features(learner: Learner, x: Batch) -> dict[str, NDArray[Any]]:
    return {feature.name: feature.values(x) for feature in learner.resolved}


def _table(features: Columns, size: int) -> pd.DataFrame:
    """Return the features as a DataFrame, in which empty text is a missing value."""

    def typed(values: NDArray[Any]) -> Floats | pd.Series:
        return (
            values if values.dtype.kind == "f" else pd.Series(values, dtype="str").replace("", None)
        )

    return pd.DataFrame({name: typed(values) for name, values in features.items()}, range(size))


def _reason(fault: BaseException) -> str:
    return " ".join(f"{type(fault).__name__}: {fault}".replace("\0", " ").split())
