"""Bias correction: one factor on a model's predictions, cross-validated by study.

The factor for a study is fitted on all the other studies (leave-one-study-out cross-validation),
so a test never helps to correct its own prediction. With m and s the mean and standard deviation
of ln(ratio) in those studies, the factor is exp(m − c(s)). Here c(s) is the mean of ln(ratio) at
which a lognormal distribution with that s has the fewest expected demerit points. A fitted
distribution gives a steadier factor than the tests themselves, whose points move in steps.
"""

from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats
from benchdb.stats.demerit_points import BANDS, POINTS


def held_out_factors(ratios: Floats, studies: NDArray[np.intp]) -> Floats:
    """Return the factor on each test's prediction that gives other studies the fewest points.

    Args:
        ratios: Measured / predicted, one a test.
        studies: Each test's study, numbered from 0.

    Returns:
        One factor a test; NaN where no other study has a ratio.
    """
    usable = np.isfinite(ratios) & (ratios > 0)
    logs = np.log(ratios, out=np.zeros(len(ratios)), where=usable)
    by_study = np.array([np.bincount(studies, column) for column in (usable, logs, logs**2)], float)
    n, total, squares = by_study.sum(axis=1, keepdims=True) - by_study
    mean = total / np.where(n > 0, n, np.nan)
    spread = np.sqrt(np.maximum(squares - total * mean, 0) / np.maximum(n - 1, 1))
    return np.asarray(np.exp(mean - np.interp(spread, *_best_centres()))[studies])


def held_out_medians(ratios: Floats, studies: NDArray[np.intp]) -> Floats:
    """Return, for each test, the median ratio of all the other studies; NaN if there is none.

    The arguments are those of `held_out_factors`. Dividing by it centres the ratios on 1.
    """
    usable = np.isfinite(ratios) & (ratios > 0)
    order = np.argsort(ratios[usable])
    values, owners = ratios[usable][order], studies[usable][order]
    others = len(values) - np.bincount(owners, minlength=studies.max(initial=-1) + 1)
    # How many values of other studies lie below each value.
    below = np.arange(len(values)) - pd.Series(owners).groupby(owners).cumcount().to_numpy()
    medians, known = np.full(len(others), np.nan), others > 0
    middle = []
    for rank in ((others - 1) // 2, others // 2):
        # The value of this rank among the others lies above some of the study's own values.
        skipped = np.bincount(owners, below <= rank[owners], len(others)).astype(np.intp)
        middle.append(values[(rank + skipped)[known]])
    medians[known] = np.mean(middle, axis=0)
    return medians[studies]


@cache
def _best_centres() -> tuple[Floats, Floats]:
    """Tabulate s and c(s), by bisection on the slope of the expected points."""
    spreads = np.linspace(0.02, 1.5, 149)
    edges, steps = np.log([band.low for band in BANDS[1:]]), np.diff(POINTS)
    low, high = np.zeros(len(spreads)), np.full(len(spreads), 5.0)
    for _ in range(30):
        centre = (low + high) / 2
        distances = ((edges - centre[:, None]) / spreads[:, None]) ** 2 / 2
        # This is the slope times a positive factor, which avoids underflow. It changes sign once.
        rising = np.exp(distances.min(axis=1, keepdims=True) - distances) @ steps > 0
        low, high = np.where(rising, low, centre), np.where(rising, centre, high)
    return spreads, centre
