"""Whether a model's ratio drifts with an input."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Floats
from benchdb.fields import MEASURED
from benchdb.fields.quantities import Quantity, quantities
from benchdb.stats.bootstrap import Bootstrap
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
    """The least-squares line of one model's ratio against one quantity."""

    quantity: Quantity
    figures: dict[str, Any]
    """The row that `trends` gives."""
    line: pd.DataFrame
    """``x, ratio, low, high``: the line and its interval, ready to draw. Empty if there is none."""


def trend(
    sample: Sample,
    model: str,
    against: str,
    *,
    level: float = 0.95,
    resamples: int = 2000,
    seed: int = 0,
) -> Trend:
    """One trend, with a by-study interval. `Sample.points` gives the points under it."""
    quantity = quantity_of(sample.scores, against)
    return _fit(sample, model, quantity, Studies.of(sample), Bootstrap(level, resamples, seed))


def trends(
    sample: Sample,
    model: str,
    against: Sequence[str] = (),
    *,
    level: float = 0.95,
    resamples: int = 2000,
    seed: int = 0,
) -> pd.DataFrame:
    """A row a quantity, strongest rank correlation first; by default every one that varies.

    ``change`` is how far the line rises between the quantity's 5th and 95th percentiles.
    """
    kind, studies = sample.selection.kind, Studies.of(sample)
    bootstrap = Bootstrap(level, resamples, seed)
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
    return MEASURED[kind], "total_shear_kn"


def _fit(
    sample: Sample, model: str, quantity: Quantity, everyone: Studies, bootstrap: Bootstrap
) -> Trend:
    x, y = quantity.of(sample.specimens), sample.ratios_of(model)
    known = ~np.isnan(x) & ~np.isnan(y)
    x, y, studies = x[known], y[known], everyone.among(known)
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
    """Height at z = 0 and slope, from n, Σz, Σz², Σy and Σzy. NaN where z does not vary."""
    n, z, zz, y, zy = totals
    spread = zz - z**2 / n
    slope = (zy - z * y / n) / np.where(spread > 1e-9 * n, spread, np.nan)
    return (y - slope * z) / n, slope
