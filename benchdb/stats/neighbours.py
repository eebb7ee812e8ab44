"""Nearest neighbours: find the stored tests that are most like a planned one.

`most_similar` ranks tests for the reader by a standardised Euclidean distance. `nearest_studies`
chooses the tests that a prediction interval is made from. For the method, see Hastie, Tibshirani
and Friedman (2009), The Elements of Statistical Learning, section 13.3.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter import Floats, Mask
from benchdb.fields import CATALOGUE
from benchdb.fields.quantities import get_quantity

_SHOWN = ("dataset", "study", "specimen", "measured", "failure_mode")
# In standard deviations: the gap to a blank, and to another scheme, shape or material.
_UNKNOWN_GAP, _OTHER_CATEGORY_GAP = 1.0, 2.0
# An input that hardly varies among the tests must not dominate the distance.
_LEAST_DEVIATION = 0.1


def nearest_studies(distance: Floats, studies: NDArray[np.intp], count: int) -> Mask:
    """Mark the tests within the smallest distance that reaches ``count`` studies.

    Args:
        distance: Each test's distance from the planned test.
        studies: Each test's study, as an integer from 0 up.
        count: The number of studies. If there are fewer, every test is marked.
    """
    nearest_of_study = np.full(max(studies.max(initial=0) + 1, count), np.inf)
    np.minimum.at(nearest_of_study, studies, distance)
    return np.asarray(distance <= np.sort(nearest_of_study)[count - 1])


def with_stirrup_ratio(tests: pd.DataFrame) -> pd.DataFrame:
    """Fill a blank ``web_steel_ratio`` from the stirrups' diameter and spacing, with two legs.

    Some tests give the ratio and others the bars, so neither column alone can compare them.
    """
    if "web_steel_ratio" not in tests:
        return tests
    bars = tests[["web_steel_ratio", "stirrup_diameter_mm", "stirrup_spacing_mm", "web_width_mm"]]
    bars = bars.apply(pd.to_numeric).astype(float)
    derived = get_quantity("shear", "stirrup_ratio").of(bars) / 100
    given = bars["web_steel_ratio"]
    return tests.assign(web_steel_ratio=given.where(given.notna(), derived))


def most_similar(
    tests: pd.DataFrame, values: Mapping[str, Any], inputs: Iterable[str], count: int = 10
) -> pd.DataFrame:
    """Return the tests nearest to a planned one, the nearest first.

    The distance is the root mean square of the gaps in the inputs. The gap in a number is
    |ln x − ln x_planned| divided by the standard deviation of ln x among the tests. If ``values``
    and ``tests`` have ``frp_gain`` (M_u/M_0), its gap weighs as much as all the inputs together.

    Args:
        tests: The stored specimens.
        values: The planned test's values by column.
        inputs: The columns to compare. Those that are blank in ``values`` are ignored.
        count: The number of tests to return.

    Returns:
        Each test's names and result, its ``distance``, the input in which it ``differs_most``, and
        the compared columns.
    """
    names = [name for name in inputs if name in tests and pd.notna(values[name])]
    gaps = pd.DataFrame({name: _gaps(tests[name], values[name], name) for name in names})
    mean_square = (gaps.fillna(_UNKNOWN_GAP) ** 2).mean(axis="columns")
    if "frp_gain" in tests and pd.notna(values.get("frp_gain")):
        gain_gap = _log_gaps(tests["frp_gain"], values["frp_gain"]).fillna(_UNKNOWN_GAP)
        mean_square = (mean_square + gain_gap**2) / 2
        names.append("frp_gain")
    distance = np.sqrt(mean_square).nsmallest(count)
    nearest = tests.loc[distance.index]
    widest = [_difference(gaps.loc[row].dropna(), test, values) for row, test in nearest.iterrows()]
    table = nearest[list(_SHOWN)].assign(distance=distance, differs_most=widest)
    return table.join(
        nearest[["specimen_id", *names]].drop(columns=_SHOWN, errors="ignore")
    ).reset_index(drop=True)


def _gaps(column: pd.Series, value: Any, name: str) -> pd.Series:
    """Return each test's gap from a planned value, in standard deviations; NaN for a blank."""
    if CATALOGUE[name].type != "number":
        return (_OTHER_CATEGORY_GAP * (column != value)).mask(column.isna())
    return _log_gaps(column, value)


def _log_gaps(column: pd.Series, value: float) -> pd.Series:
    # A small offset lets zero, as for no stirrups, have a logarithm.
    offset = 0.01 * column.mean() or 1.0
    logs = np.log(column + offset)
    return (logs - np.log(value + offset)).abs() / max(logs.std(), _LEAST_DEVIATION)


def _difference(gaps: pd.Series, test: pd.Series, values: Mapping[str, Any]) -> str:
    """Describe the input with the widest gap, or return "" if all are equal."""
    if not (gaps > 1e-9).any():
        return ""
    name = str(gaps.idxmax())
    return f"{name}: {_as_text(name, test[name])}, not {_as_text(name, values[name])}"


def _as_text(name: str, value: Any) -> str:
    if CATALOGUE[name].type == "boolean":
        return "yes" if value else "no"
    return f"{value:.4g}" if CATALOGUE[name].type == "number" else str(value)
