"""The one factor that gives a set of ratios its fewest demerit points, chosen on other studies."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats
from benchdb.stats.metrics import BANDS, POINTS


def held_out_factors(ratios: Floats, studies: NDArray[np.intp]) -> Floats:
    """For each test, the factor on its prediction that suits the tests of all the other studies.

    NaN where there are none. It is the best factor for a lognormal fit to those tests, which is
    far steadier than the best for the tests themselves, whose points move in steps.
    """
    usable = np.isfinite(ratios) & (ratios > 0)
    logs = np.log(ratios, out=np.zeros(len(ratios)), where=usable)
    own = np.array([np.bincount(studies, column) for column in (usable, logs, logs**2)], float)
    n, total, squares = own.sum(axis=1, keepdims=True) - own
    mean = total / np.where(n > 0, n, np.nan)
    spread = np.sqrt(np.maximum(squares - total * mean, 0) / np.maximum(n - 1, 1))
    return np.asarray(np.exp(mean - np.interp(spread, *_best_centres()))[studies])


def own_factor(ratios: Floats) -> Floats:
    """The factor that suits these very tests: the one that a test of another study would get."""
    studies = np.append(np.zeros(len(ratios), dtype=np.intp), 1)
    return held_out_factors(np.append(ratios, np.nan), studies)[-1:]


@cache
def _best_centres() -> tuple[Floats, Floats]:
    """Standard deviations of ln(ratio), and for each the mean that expects the fewest points."""
    spreads = np.linspace(0.02, 1.5, 149)
    edges, steps = np.log([band.low for band in BANDS[1:]]), np.diff(POINTS)
    low, high = np.zeros(len(spreads)), np.full(len(spreads), 5.0)
    for _ in range(30):
        centre = (low + high) / 2
        distances = ((edges - centre[:, None]) / spreads[:, None]) ** 2 / 2
        # The slope of the expected points, but for a positive factor. It changes sign once.
        rising = np.exp(distances.min(axis=1, keepdims=True) - distances) @ steps > 0
        low, high = np.where(rising, low, centre), np.where(rising, centre, high)
    return spreads, centre
