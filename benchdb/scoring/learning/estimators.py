"""Call a user's scikit-learn-style estimator, with a fresh, seeded copy for each fit.

This module also encodes text features, and passes the studies to estimators that tune themselves.
"""

# scikit-learn is optional, and has no type annotations.
# mypy: disable-error-code="import-untyped,import-not-found"

import copy
import inspect
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats, Mask

Codes = NDArray[np.intp]
"""A group number for each test, such as its study or its fold, counted from 0."""


class Fit:
    """One estimator, fitted to one table of features.

    Text features are passed as pandas categories. If the estimator rejects those, they are one-hot
    encoded.

    Args:
        estimator: An estimator, or a class or function that makes one. A copy is fitted.
        seed: The seed for every source of random numbers that the user did not seed.
        x: The features of the training rows.
        y: Their measured results.
        studies: Their study numbers, passed as ``groups`` where the estimator uses them.
    """

    def __init__(self, estimator: Any, seed: int, x: pd.DataFrame, y: Floats, studies: Codes):
        words = [name for name in x if x[name].dtype.kind != "f"]
        self._levels = {name: sorted(x[name].dropna().unique()) for name in words}
        self._as_indicators = False
        try:
            self._fitted = _fitted(estimator, seed, self._coded(x), y, studies)
        except (TypeError, ValueError):
            if not words:
                raise
            # Most estimators accept only numbers, and there is no standard way to ask them.
            self._as_indicators = True
            self._fitted = _fitted(estimator, seed, self._coded(x), y, studies)

    @property
    def formula(self) -> str:
        """The text of the estimator's ``formula()``; "" if it has no such method."""
        return str(self._fitted.formula()) if has_formula(self._fitted) else ""

    def predict(self, x: pd.DataFrame) -> tuple[Floats, Mask]:
        """Predict each row of ``x``.

        Returns:
            The predictions, and True for each row that the estimator rejected because no training
            row has its category. The prediction for such a row is NaN.
        """
        values, novel = np.full(len(x), np.nan), np.zeros(len(x), dtype=bool)
        for name, levels in self._levels.items():
            novel |= (x[name].notna() & ~x[name].isin(levels)).to_numpy()
        values[~novel] = self._predict(x[~novel])
        try:
            values[novel] = self._predict(x[novel])
        except (KeyError, ValueError):
            return values, novel
        return values, np.zeros_like(novel)

    def _predict(self, x: pd.DataFrame) -> Floats:
        if not len(x):
            return np.empty(0)
        with redirect_stdout(sys.stderr):
            values = np.asarray(self._fitted.predict(self._coded(x)), dtype=float)
        if values.shape not in ((len(x),), (len(x), 1)):
            raise TypeError(f"predict gave the shape {values.shape}, not one value a test")
        return values.ravel()

    def _coded(self, x: pd.DataFrame) -> pd.DataFrame:
        """Encode text as categories, with new ones last so that codes are stable, or as one-hot."""
        columns: dict[str, Any] = {}
        for name, values in x.reset_index(drop=True).items():
            if name not in self._levels:
                columns[name] = values
            elif self._as_indicators:
                columns |= {f"{name}={word}": 1.0 * (values == word) for word in self._levels[name]}
            else:
                words = dict.fromkeys([*self._levels[name], *sorted(values.dropna().unique())])
                columns[name] = pd.Categorical(values, categories=list(words))
        return pd.DataFrame(columns)


def has_formula(estimator: Any) -> bool:
    """Return whether the estimator has a ``formula()`` method that describes its fit."""
    return callable(getattr(estimator, "formula", None))


def _fitted(estimator: Any, seed: int, x: pd.DataFrame, y: Floats, studies: Codes) -> Any:
    """Return a fresh copy of the estimator, seeded and fitted."""
    with _numpy_seeded(seed), redirect_stdout(sys.stderr):
        fresh = _fresh(estimator)
        for part in _parts(fresh):
            _seed(part, seed)
        _fit_with_groups(fresh, x, y.copy(), studies)
    return fresh


def _parts(thing: Any) -> Iterator[Any]:
    """Yield an estimator and every estimator or splitter inside it, including those in grids."""
    if isinstance(thing, dict):
        thing = list(thing.values())
    if isinstance(thing, list | tuple):
        for item in thing:
            yield from _parts(item)
    elif _has_parameters(thing):
        yield thing
        yield from _parts(thing.get_params())
    elif _is_splitter(thing):
        yield thing


def _has_parameters(thing: Any) -> bool:
    is_instance = not isinstance(thing, type)
    return is_instance and hasattr(thing, "get_params") and hasattr(thing, "set_params")


def _is_splitter(thing: Any) -> bool:
    return not isinstance(thing, type | str) and callable(getattr(thing, "split", None))


def _splits_by_group(thing: Any) -> bool:
    names = [base.__name__ for base in type(thing).__mro__]
    return _is_splitter(thing) and ("Group" in names[0] or "GroupsConsumerMixin" in names)


def _has_scikit_learn_fit(thing: Any) -> bool:
    return str(getattr(thing.fit, "__module__", "")).startswith("sklearn.")


def _can_request_groups(thing: Any) -> bool:
    """Return whether this is a user's own step whose ``fit`` takes ``groups``."""
    is_own_step = hasattr(thing, "set_fit_request") and not _has_scikit_learn_fit(thing)
    return is_own_step and _takes_groups(thing)


def _uses_groups(parts: Iterable[Any]) -> bool:
    return any(_splits_by_group(part) or _can_request_groups(part) for part in parts)


def _takes_groups(thing: Any) -> bool:
    return hasattr(thing, "fit") and "groups" in inspect.signature(thing.fit).parameters


def _seed(part: Any, seed: int) -> None:
    """Set each ``random_state`` that the user left unset."""
    if _has_parameters(part):
        settings = part.get_params().items()
        unseeded = [name for name, now in settings if name.endswith("random_state") and now is None]
        part.set_params(**dict.fromkeys(unseeded, seed))
    elif getattr(part, "random_state", seed) is None and getattr(part, "shuffle", True):
        part.random_state = seed


@contextmanager
def _numpy_seeded(seed: int) -> Iterator[None]:
    """Seed NumPy's global generator, for code with no ``random_state``; restore it afterwards."""
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(seed)  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(state)  # noqa: NPY002


def _fit_with_groups(estimator: Any, x: pd.DataFrame, y: Floats, studies: Codes) -> None:
    """Fit, giving the studies as ``groups`` to every part that tunes itself by group."""
    splitter = getattr(estimator, "cv", None)
    wants_groups = _splits_by_group(splitter) or _takes_groups(estimator)
    if _has_scikit_learn_fit(estimator):
        if splitter is not None and _splits_by_group(splitter):
            # Some, such as StackingRegressor, cannot pass groups on. All take ready-made splits.
            estimator.set_params(cv=list(splitter.split(x, y, studies)))
            wants_groups = False
        inner = list(_parts(estimator))[1:]
        if _uses_groups(inner):
            _fit_with_routing(estimator, inner, x, y, studies)
            return
    estimator.fit(x, y, **({"groups": studies} if wants_groups else {}))


def _fit_with_routing(
    estimator: Any, inner: list[Any], x: pd.DataFrame, y: Floats, studies: Codes
) -> None:
    """Fit with scikit-learn's metadata routing, which takes ``groups`` to the ``inner`` parts."""
    import sklearn
    from sklearn.ensemble import StackingRegressor
    from sklearn.linear_model import RidgeCV
    from sklearn.model_selection import GridSearchCV, GroupKFold

    for stack in (estimator, *inner):
        if isinstance(stack, StackingRegressor) and _uses_groups(_parts(stack)):
            final = RidgeCV() if stack.final_estimator is None else stack.final_estimator
            if not _uses_groups(_parts(final)):
                # A stack passes groups to its final estimator even if that rejects them.
                # A search over an empty grid accepts them, and ends with the same fit.
                stack.final_estimator = GridSearchCV(final, {}, cv=GroupKFold(2))

    with sklearn.config_context(enable_metadata_routing=True):
        for part in inner:
            if _can_request_groups(part):
                part.set_fit_request(groups=True)
        estimator.fit(x, y, groups=studies)


def _fresh(estimator: Any) -> Any:
    if isinstance(estimator, type) or not hasattr(estimator, "fit"):
        estimator = estimator()
    # scikit-learn's clone drops any earlier fit, which a warm start would otherwise build on.
    clone = getattr(estimator, "__sklearn_clone__", None)
    return clone() if clone else copy.deepcopy(estimator)
