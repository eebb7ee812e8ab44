"""The real tests that are most like a planned one."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from benchdb.fields import CATALOGUE

_SHOWN = ("dataset", "study", "specimen", "measured", "failure_mode")
# In standard deviations: what a blank counts as, and another scheme, shape or material.
_UNKNOWN, _OTHER_SORT = 1.0, 2.0


def most_similar(
    tests: pd.DataFrame, values: Mapping[str, Any], inputs: Iterable[str], count: int = 10
) -> pd.DataFrame:
    """The nearest tests, by the root mean square of the gaps in those ``inputs`` that are given.

    A number's gap is that of the logarithms, in standard deviations among the tests.
    """
    names = [name for name in inputs if name in tests and pd.notna(values[name])]
    gaps = pd.DataFrame({name: _gaps(tests[name], values[name], name) for name in names})
    distance = np.sqrt((gaps.fillna(_UNKNOWN) ** 2).mean(axis="columns")).nsmallest(count)
    nearest = tests.loc[distance.index]
    widest = [_difference(gaps.loc[row].dropna(), test, values) for row, test in nearest.iterrows()]
    table = nearest[list(_SHOWN)].assign(distance=distance, differs_most=widest)
    return table.join(
        nearest[["specimen_id", *names]].drop(columns=_SHOWN, errors="ignore")
    ).reset_index(drop=True)


def _gaps(column: pd.Series, value: Any, name: str) -> pd.Series:
    if CATALOGUE[name].type != "number":
        return (_OTHER_SORT * (column != value)).mask(column.isna())
    # A small offset lets zero, as for no stirrups, have a logarithm.
    offset = 0.01 * column.mean() or 1.0
    logs = np.log(column + offset)
    return (logs - np.log(value + offset)).abs() / max(logs.std(), 0.1)


def _difference(gaps: pd.Series, test: pd.Series, values: Mapping[str, Any]) -> str:
    if not (gaps > 1e-9).any():
        return ""
    name = str(gaps.idxmax())
    theirs, ours = (_shown(name, each[name]) for each in (test, values))
    return f"{name}: {theirs}, not {ours}"


def _shown(name: str, value: Any) -> str:
    kind = CATALOGUE[name].type
    return (
        f"{value:.4g}"
        if kind == "number"
        else ("yes" if value else "no")
        if kind == "boolean"
        else value
    )
