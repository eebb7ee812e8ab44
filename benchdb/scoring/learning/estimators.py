"""Calling a user's estimator: a fresh, seeded copy for each fit."""

import copy
import inspect
import sys
from contextlib import redirect_stdout
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats, Mask

Codes = NDArray[np.intp]
"""A group number for each test, such as its study or its fold, counted from 0."""


class Fit:
    """One estimator, fitted to one table of features."""

    def __init__(self, estimator: Any, seed: int, x: pd.DataFrame, y: Floats, studies: Codes):
        words = [name for name in x if x[name].dtype.kind != "f"]
        self._levels = {name: sorted(x[name].dropna().unique()) for name in words}
        self._as_indicators = False
        try:
            self._fitted = _fitted(estimator, seed, self._coded(x), y, studies)
        except (TypeError, ValueError):
            if not words:
                raise
            # Most estimators take only numbers, and say so in no common way.
            self._as_indicators = True
            self._fitted = _fitted(estimator, seed, self._coded(x), y, studies)

    @property
    def formula(self) -> str:
        """The fit in words, from an estimator that has a ``formula()``."""
        return str(self._fitted.formula()) if has_formula(self._fitted) else ""

    def predict(self, x: pd.DataFrame) -> tuple[Floats, Mask]:
        """A value a row, and the rows that it refuses for a category that it has never met."""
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
        """Words as categories, whose codes a new word does not shift, or as columns of 0 and 1."""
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
    """Whether a fit of it can be printed."""
    return callable(getattr(estimator, "formula", None))


def _fitted(estimator: Any, seed: int, x: pd.DataFrame, y: Floats, studies: Codes) -> Any:
    fresh = _fresh(estimator)
    if hasattr(fresh, "get_params") and hasattr(fresh, "set_params"):
        settings = fresh.get_params().items()
        unseeded = [name for name, now in settings if name.endswith("random_state") and now is None]
        fresh.set_params(**dict.fromkeys(unseeded, seed))
    # An estimator that tunes itself can hold studies out too.
    by_group = "Group" in type(getattr(fresh, "cv", None)).__name__
    takes_groups = by_group or "groups" in inspect.signature(fresh.fit).parameters
    with redirect_stdout(sys.stderr):
        fresh.fit(x, y.copy(), **({"groups": studies} if takes_groups else {}))
    return fresh


def _fresh(estimator: Any) -> Any:
    if isinstance(estimator, type) or not hasattr(estimator, "fit"):
        estimator = estimator()
    # scikit-learn's own copy forgets an earlier fit, which a warm start would build on.
    clone = getattr(estimator, "__sklearn_clone__", None)
    return clone() if clone else copy.deepcopy(estimator)
