"""The statistics of a set of test/prediction ratios."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchdb.adapter.batch import Floats


@dataclass(frozen=True)
class Band:
    """One class of Collins' (2001) demerit points, from ``low`` up to ``high``."""

    column: str
    label: str
    low: float
    high: float
    points: int

    @property
    def span(self) -> str:
        """Its ratios, as in "0.65–0.85"."""
        if self.low == 0:
            return f"< {self.high:.2f}"
        return f"> {self.low:.2f}" if math.isinf(self.high) else f"{self.low:.2f}–{self.high:.2f}"


BANDS = (
    Band("band_extremely_dangerous", "Extremely dangerous", 0.0, 0.50, 10),
    Band("band_dangerous", "Dangerous", 0.50, 0.65, 5),
    Band("band_low_safety", "Low safety", 0.65, 0.85, 2),
    Band("band_appropriate", "Appropriate safety", 0.85, 1.30, 0),
    Band("band_conservative", "Conservative", 1.30, 2.00, 1),
    Band("band_extremely_conservative", "Extremely conservative", 2.00, math.inf, 2),
)
POINTS = np.array([band.points for band in BANDS], dtype=float)

PERCENTILES = {"p01": 1, "p05": 5, "p25": 25, "p75": 75, "p95": 95, "p99": 99}
FIGURES = (
    *("n", "mean", "median", "std", "cov", "min", "max", "p01", "p05", "p95", "p99"),
    *("collins_p01", "collins_p99", "demerit_points", *(band.column for band in BANDS)),
    *("p25", "p75"),
)

_Z_99 = 2.326
# Division can leave a ratio that is on an edge, such as 1.105 / 1.3, a hair to the wrong side.
_HAIR = 1e-12


def statistics(ratios: ArrayLike) -> dict[str, float]:
    """The `FIGURES` of these ratios, NaN ignored. A figure that n cannot support is NaN.

    An infinite ratio, from a prediction of zero, counts in n, the bands and the points alone.
    """
    values = np.asarray(ratios, dtype=float)
    # Sorted, so that the last digit does not depend on the order in which tests were stored.
    values = np.sort(values[~np.isnan(values)])
    figures = dict.fromkeys(FIGURES, math.nan) | {"n": len(values)}
    if not len(values):
        return figures
    shares = 100 * np.bincount(band_of(values), minlength=len(BANDS)) / len(values)
    figures |= {band.column: float(share) for band, share in zip(BANDS, shares, strict=True)}
    figures["demerit_points"] = 100 * float(POINTS[band_of(values)].sum()) / len(values)
    values = values[np.isfinite(values)]
    if not len(values):
        return figures
    mean, median = float(values.mean()), float(np.median(values))
    figures |= {"mean": mean, "median": median, "min": float(values[0]), "max": float(values[-1])}
    if len(values) > 1:
        std = float(values.std(ddof=1))
        figures |= {"std": std, "cov": std / mean if mean else math.nan}
        quantiles = np.percentile(values, list(PERCENTILES.values())).tolist()
        figures |= dict(zip(PERCENTILES, quantiles, strict=True))
        figures["collins_p01"] = median - _Z_99 * root_mean_square(values[values < median] - median)
        figures["collins_p99"] = median + _Z_99 * root_mean_square(values[values > median] - median)
    return figures


def band_of(ratios: Floats) -> NDArray[np.intp]:
    """Each ratio's position in `BANDS`. An edge belongs to the band above it, except 2.00."""
    edges = [band.low - _HAIR for band in BANDS[1:-1]] + [BANDS[-1].low + _HAIR]
    return np.searchsorted(edges, ratios)


def root_mean_square(values: Floats) -> float:
    """NaN for no values."""
    return math.sqrt(np.mean(values**2)) if len(values) else math.nan


def ratio_of(measured: Floats, predicted: Floats) -> Floats:
    """Measured / predicted; NaN where either is unknown or the prediction is zero."""
    ratios = np.full(len(measured), np.nan)
    np.divide(measured, predicted, out=ratios, where=predicted > 0)
    return ratios


def percent(part: float, whole: float) -> float:
    """NaN for a share of nothing."""
    return 100 * float(part) / float(whole) if whole else math.nan
