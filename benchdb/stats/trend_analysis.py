"""Trends: whether a model's ratio rises or falls with an input.

A trend is the ordinary least-squares line, ratio = intercept + slope · x. The confidence interval
of the slope comes from the cluster bootstrap of `benchdb.stats.bootstrap`. Spearman's rank
correlation is given too, because a few extreme tests do not govern it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Floats
from benchdb.fields import MEASURED
from benchdb.fields.quantities import Quantity, quantities
from benchdb.stats.bootstrap import Bootstrap, Resampling
from benchdb.stats.selection.filters import extra_quantities, quantity_of
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import Studies

_COLUMNS = (
    *("model", "quantity", "label", "unit", "n", "studies", "correlation", "intercept"),
    *("slope", "slope_low", "slope_high", "change", "change_low", "change_high"),
    *("verdict", "warning", "subset"),
)
_LINE = ("x", "ratio", "low", "high")
_LINE_POINTS = 41
_FEWEST_TESTS = 3


@dataclass(frozen=True, eq=False)
class Trend:
    """The least-squares line of one model's ratio against one quantity.

    Attributes:
        quantity: The quantity on the horizontal axis, with its label and unit.
        figures: The row that `trends` gives for it.
        line: Points to draw: ``x``, the line's ``ratio``, and its confidence interval from ``low``
            to ``high``. It is empty if there is no line.
    """

    quantity: Quantity
    figures: dict[str, Any]
    line: pd.DataFrame


def trend(
    sample: Sample,
    model: str,
    against: str,
    *,
    level: float = 0.95,
    resamples: int = 2000,
    seed: int = 0,
) -> Trend:
    """Fit one trend, with the points needed to draw it.

    Args:
        sample: The selected tests, from `Bench.sample`.
        model: The model's id.
        against: A numeric column, a derived quantity such as "a_over_d", or an extra column.
        level: The confidence level.
        resamples: The number of bootstrap resamples.
        seed: The seed of the resamples.

    Returns:
        The line and its figures. `Sample.points` gives the tests to draw under it.

    Example:
        >>> slope = trend(bench.sample("shear"), "bianco2006-pm", "fc_mpa").figures["slope"]
    """
    quantity = quantity_of(sample.scores, against)
    return _fit(
        sample, model, quantity, Studies.of(sample), Bootstrap(Resampling(level, resamples, seed))
    )


def trends(
    sample: Sample,
    model: str,
    against: Sequence[str] = (),
    *,
    level: float = 0.95,
    resamples: int = 2000,
    seed: int = 0,
) -> pd.DataFrame:
    """Fit a model's ratio against several quantities, one at a time.

    Args:
        sample: The selected tests, from `Bench.sample`.
        model: The model's id.
        against: The quantities. By default, every input and derived quantity that varies.
        level: The confidence level.
        resamples: The number of bootstrap resamples.
        seed: The seed of the resamples.

    Returns:
        A row a quantity, with the strongest rank ``correlation`` first. ``slope`` is per unit of
        the quantity, and ``change`` is the line's rise from the quantity's 5th to its 95th
        percentile. Both have a confidence interval.

    Example:
        >>> table = trends(bench.sample("shear"), "bianco2006-pm", ["fc_mpa", "frp_angle_deg"])
    """
    kind, studies = sample.selection.kind, Studies.of(sample)
    bootstrap = Bootstrap(Resampling(level, resamples, seed))
    # A compilation's "original" columns are row numbers, results and inputs before conversion.
    extras = [name for name in extra_quantities(sample.scores) if not name.startswith("original ")]
    names = against or [
        n for n in dict.fromkeys((*quantities(kind), *extras)) if n not in _results(kind)
    ]
    rows = [
        _fit(sample, model, quantity_of(sample.scores, n), studies, bootstrap).figures
        for n in names
    ]
    table = pd.DataFrame(rows, columns=list(_COLUMNS))
    if not against:
        table = table[table["slope"].notna()]
    return table.sort_values(
        "correlation", key=abs, ascending=False, kind="stable", ignore_index=True
    )


def _results(kind: str) -> tuple[str, ...]:
    """Return the columns that hold a test's result, and so are no inputs."""
    return MEASURED[kind], "total_shear_kn"


def _fit(
    sample: Sample, model: str, quantity: Quantity, all_studies: Studies, bootstrap: Bootstrap
) -> Trend:
    x, y = quantity.of(sample.specimens), sample.ratios_of(model)
    known = ~np.isnan(x) & ~np.isnan(y)
    x, y, studies = x[known], y[known], all_studies.among(known)
    row: dict[str, Any] = dict.fromkeys(_COLUMNS, np.nan)
    row |= {"model": model, "quantity": quantity.name, "label": quantity.label}
    row |= {"unit": quantity.unit, "n": len(x), "studies": studies.named, "subset": sample.subset}
    row |= {"verdict": "cannot tell", "warning": studies.warning}
    if len(x) < _FEWEST_TESTS or np.ptp(x) <= 1e-9 * np.abs(x).max():
        row["warning"] = f"No trend: {quantity.name} does not vary, or too few tests give it."
        return Trend(quantity, row, pd.DataFrame(columns=list(_LINE), dtype=float))

    centre, scale = x.mean(), x.std()
    z = (x - centre) / scale
    sums = studies.sums(z, z**2, y, z * y)
    height, slope = _line(sums.sum(axis=0))
    row |= {"slope": slope / scale, "intercept": height - slope * centre / scale}
    reach = np.ptp(np.percentile(x, [5, 95]))
    row["change"] = row["slope"] * reach
    if np.ptp(y):
        row["correlation"] = np.corrcoef(pd.Series(x).rank(), pd.Series(y).rank())[0, 1]
    grid = np.linspace(z.min(), z.max(), _LINE_POINTS)
    line = pd.DataFrame({"x": centre + scale * grid, "ratio": height + slope * grid})
    line["low"] = line["high"] = np.nan

    if not studies.shortfall:
        heights, slopes = _line(bootstrap.totals(sums))
        low, high = map(float, bootstrap.interval(slopes / scale, studies))
        line["low"], line["high"] = bootstrap.interval(heights + slopes * grid[:, None], studies)
        row |= {"slope_low": low, "slope_high": high}
        row |= {"change_low": low * reach, "change_high": high * reach}
        if np.isnan(low):
            row["warning"] = f"No interval: {quantity.name} varies in too few studies."
        else:
            tie = 1e-9 / scale
            row["verdict"] = "rises" if low > tie else "falls" if high < -tie else "no clear trend"
    if quantity.name in _results(sample.selection.kind):
        row["warning"] += " The test's result is in the ratio, so even a good model rises with it."
        row["warning"] = row["warning"].strip()
    return Trend(quantity, row, line)


def _line(totals: Floats) -> tuple[Floats, Floats]:
    """Return the height at z = 0 and the slope, from n, Σz, Σz², Σy, Σzy. NaN if z is constant."""
    n, z, zz, y, zy = totals
    spread = zz - z**2 / n
    slope = (zy - z * y / n) / np.where(spread > 1e-9 * n, spread, np.nan)
    return (y - slope * z) / n, slope
