"""The statistics of measured / predicted ratios, each declared once.

A `Metric` says how a statistic is computed, how it is shown, and which way is better. Reports,
labels, ``--rank-by``, ``compare`` and the dashboard all read `METRICS`. To add a statistic, add
one entry to a list below.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from benchdb.adapter.batch import Floats
from benchdb.stats.demerit_points import BANDS, POINTS, band_of, points_per_test

LEAST_GAIN = 0.1
"""As a fraction of M_0. A smaller predicted gain is within the error of M_0 itself."""

_NORMAL_99TH_PERCENTILE = 2.326
_WIDEST_RATIO = 10
_PERCENTILES = (1, 5, 25, 75, 95, 99)


class Ratios:
    """A set of ratios of measured to predicted, with the parts that several metrics share.

    Attributes:
        all: The ratios in order of size, without NaN. A prediction of zero gives infinity.
        finite: The same, without infinity.
    """

    def __init__(self, ratios: ArrayLike) -> None:
        values = np.asarray(ratios, dtype=float)
        # Sorted, so that the last digit does not depend on the order in which tests were stored.
        self.all = np.sort(values[~np.isnan(values)])
        self.finite = self.all[np.isfinite(self.all)]

    @cached_property
    def median(self) -> float:
        """The median of the finite ratios."""
        return float(np.median(self.finite))

    @cached_property
    def percentiles(self) -> dict[int, float]:
        """The empirical percentiles that reports give, by linear interpolation."""
        return dict(zip(_PERCENTILES, np.percentile(self.finite, _PERCENTILES), strict=True))

    @cached_property
    def in_band(self) -> Floats:
        """The number of ratios in each of Collins' bands."""
        return np.bincount(band_of(self.all), minlength=len(BANDS)).astype(float)


class Predictions(Ratios):
    """One model's results on the tests that count for it. The arrays run test for test.

    Attributes:
        measured: The test results, in kN or kNm.
        predicted: The predictions, in the same unit.
        rescaled: The ratios after the bias correction.
        plain: The strength without FRP: M_0 in flexure, and the control beam's in shear.
    """

    def __init__(
        self, ratios: Floats, measured: Floats, predicted: Floats, rescaled: Floats, plain: Floats
    ) -> None:
        super().__init__(ratios)
        self.measured, self.predicted = measured, predicted
        self.rescaled, self.plain = rescaled, plain
        self.errors = np.abs(predicted - measured)

    @cached_property
    def on_gain(self) -> dict[str, float]:
        """The `statistics` of (M_test − M_0) / (M_predicted − M_0)."""
        expected = self.predicted - self.plain
        large_enough = (self.plain > 0) & (expected >= LEAST_GAIN * self.plain)
        return statistics((self.measured - self.plain)[large_enough] / expected[large_enough])

    @cached_property
    def on_total(self) -> dict[str, float]:
        """The `statistics` of (V_control + V_f,test) / (V_control + V_f,predicted)."""
        known = self.plain > 0
        return statistics(
            (self.plain + self.measured)[known] / (self.plain + self.predicted)[known]
        )


class Better(StrEnum):
    """Which values of a metric are better."""

    LOWER = "lower"
    HIGHER = "higher"
    NEARER_ONE = "nearer to 1"


@dataclass(frozen=True)
class Metric:
    """One statistic of a model's results.

    Attributes:
        name: Its column in every table.
        label: Its heading. ``{unit}`` stands for the unit of the measured value.
        decimals: How many decimals to show.
        help: One sentence that explains it.
        compute: Computes it from `Ratios` or `Predictions`, as its list below says.
        fewest: The number of finite ratios that it needs. With fewer it is NaN.
        better: Which way is better. Models can be ranked by a metric that has this.
        loss: Gives each test's loss from the ratios. The mean loss is the metric's `badness`.
            A metric that has this also gets significance tests, and a row in ``compare``.
        squared: The mean loss is the square of the metric, as for a scatter.
        rescaled: ``loss`` takes the ratios after the bias correction.
        takes_zero: It can judge a prediction of zero, whose ratio is infinite.
        kind: The one kind of test that it applies to, if not all.
    """

    name: str
    label: str
    decimals: int
    help: str
    compute: Callable[..., float]
    fewest: int = 1
    better: Better | None = None
    loss: Callable[[Floats], Floats] | None = None
    squared: bool = False
    rescaled: bool = False
    takes_zero: bool = False
    kind: str | None = None

    def badness(self, value: Any) -> Any:
        """Turn the metric's value, or an array of them, into a number where less is better."""
        if self.better is Better.NEARER_ONE:
            return abs(value - 1)
        return -value if self.better is Better.HIGHER else value

    def losses(self, ratios: Floats) -> Floats:
        """Return the per-test loss; lower is better. All are NaN if some test cannot be judged."""
        if self.takes_zero:
            usable = not np.isnan(ratios).any()
        else:
            usable = bool(np.isfinite(ratios).all() and len(ratios) > 1 and ratios.any())
        return self.loss(ratios) if self.loss and usable else np.full(len(ratios), np.nan)


def root_mean_square(values: Floats) -> float:
    """Return the root mean square, or NaN for no values."""
    return math.sqrt(np.mean(values**2)) if len(values) else math.nan


def ratio_of(measured: Floats, predicted: Floats) -> Floats:
    """Return measured / predicted; NaN where either is unknown or the prediction is zero."""
    ratios = np.full(len(measured), np.nan)
    np.divide(measured, predicted, out=ratios, where=predicted > 0)
    return ratios


def percent(part: float, whole: float) -> float:
    """Return ``part`` as a percentage of ``whole``, or NaN if the whole is zero."""
    return 100 * float(part) / float(whole) if whole else math.nan


def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else math.nan


def _cov(r: Ratios) -> float:
    return r.finite.std(ddof=1) / mean if (mean := float(r.finite.mean())) else math.nan


def _log_std(r: Ratios) -> float:
    logs = np.log(r.finite[r.finite > 0])
    return float(logs.std(ddof=1)) if len(logs) > 1 else math.nan


def _collins_percentile(r: Ratios, side: int) -> float:
    """Fit a half-normal distribution to the ratios below (−1) or above (+1) the median."""
    distances = r.finite[side * (r.finite - r.median) > 0] - r.median
    return r.median + side * _NORMAL_99TH_PERCENTILE * root_mean_square(distances)


def _r2(p: Predictions) -> float:
    varies = len(p.measured) and np.ptp(p.measured)
    return 1 - np.mean(p.errors**2) / p.measured.var() if varies else math.nan


def _mape(p: Predictions) -> float:
    relative = p.errors[p.measured > 0] / p.measured[p.measured > 0]
    return percent(relative.sum(), len(relative))


def _squared_deviations(values: Floats) -> Floats:
    """Return terms whose mean is the sample variance, with n − 1 degrees of freedom."""
    return np.asarray((values - values.mean()) ** 2 * len(values) / max(len(values) - 1, 1))


def _bias_loss(ratios: Floats) -> Floats:
    """Return terms whose mean is |mean − 1|."""
    return np.asarray(np.sign(ratios.mean() - 1) * (ratios - 1))


def _cov_loss(ratios: Floats) -> Floats:
    """Return terms whose mean is COV², linearised by the delta method.

    COV² = s² / m². A test changes both the variance s² and the mean m. With u = ratio / m, its
    effect through the variance is (u − 1)², and through the mean −2 COV² (u − 1). The second
    term sums to zero, so it changes the uncertainty of the COV and not its value.
    """
    relative = ratios / ratios.mean()
    through_variance = _squared_deviations(relative)
    return np.asarray(through_variance - 2 * through_variance.mean() * (relative - 1))


def _log_std_loss(ratios: Floats) -> Floats:
    """Return terms whose mean is the variance of ln(ratio)."""
    deviations = _squared_deviations(np.log(ratios[ratios > 0]))
    # A measured zero has no logarithm in any model, so it gets the mean and favours none.
    terms = np.full(len(ratios), deviations.mean())
    terms[ratios > 0] = deviations
    return terms


def _log_rmse_loss(ratios: Floats) -> Floats:
    """Return ln²(ratio). The limit lets a zero prediction or result count as a large error."""
    return np.asarray(np.log(np.clip(ratios, 1 / _WIDEST_RATIO, _WIDEST_RATIO)) ** 2)


def _percentile(level: int) -> Metric:
    explanation = f"{level} % of the ratios lie below this value."
    return Metric(
        f"p{level:02}", f"{level} %", 2, explanation, lambda r: r.percentiles[level], fewest=2
    )


def _band_share(index: int) -> Metric:
    band = BANDS[index]
    return Metric(
        band.column,
        f"{band.span} (%)",
        1,
        f"{band.label}: the share of tests in this band, which costs {band.points} points.",
        lambda r: percent(r.in_band[index], len(r.all)),
        fewest=0,
    )


def _of_gain(name: str, label: str, decimals: int) -> Metric:
    return Metric(
        f"gain_{name}",
        f"Gain {label}",
        decimals,
        f"The {label} of the ratio on the FRP's gain over the plain beam.",
        lambda p: p.on_gain[name],
        fewest=0,
        kind="flexure",
    )


def _of_total(name: str, label: str, decimals: int) -> Metric:
    return Metric(
        f"total_{name}",
        f"Total {label}",
        decimals,
        f"The {label} of the ratio on total shear, taking the control beam's strength as known.",
        lambda p: p.on_total[name],
        fewest=0,
        kind="shear",
    )


OF_RATIOS = (
    Metric("n", "n", 0, "The number of tests that count.", lambda r: len(r.all), fewest=0),
    Metric(
        "mean",
        "Mean",
        2,
        "The mean of measured / predicted. Above 1 is safe.",
        lambda r: r.finite.mean(),
        better=Better.NEARER_ONE,
        loss=_bias_loss,
    ),
    Metric("median", "Median", 2, "Half of the ratios lie below this value.", lambda r: r.median),
    Metric(
        "std",
        "Std dev.",
        2,
        "The standard deviation of the ratios, with n − 1 degrees of freedom.",
        lambda r: r.finite.std(ddof=1),
        fewest=2,
    ),
    Metric(
        "cov",
        "COV",
        2,
        "The coefficient of variation of the ratios: standard deviation / mean.",
        _cov,
        fewest=2,
        better=Better.LOWER,
        loss=_cov_loss,
        squared=True,
    ),
    Metric("min", "Min", 2, "The lowest ratio.", lambda r: r.finite[0]),
    Metric("max", "Max", 2, "The highest ratio.", lambda r: r.finite[-1]),
    *map(_percentile, (1, 5, 95, 99)),
    Metric(
        "collins_p01",
        "Collins 1 %",
        2,
        "The 1st percentile of a half-normal distribution fitted below the median.",
        lambda r: _collins_percentile(r, -1),
        fewest=2,
    ),
    Metric(
        "collins_p99",
        "Collins 99 %",
        2,
        "The 99th percentile of a half-normal distribution fitted above the median.",
        lambda r: _collins_percentile(r, +1),
        fewest=2,
    ),
    Metric(
        "demerit_points",
        "Demerit points",
        0,
        "Collins' penalty for unsafe and for wasteful ratios. Fewer are better.",
        lambda r: percent(r.in_band @ POINTS, len(r.all)),
        fewest=0,
        better=Better.LOWER,
        loss=points_per_test,
        takes_zero=True,
    ),
    *map(_band_share, range(len(BANDS))),
    *map(_percentile, (25, 75)),
)
"""The metrics that `statistics` gives. Their ``compute`` takes `Ratios`."""

OF_PREDICTIONS = (
    Metric(
        "log_std",
        "Scatter",
        2,
        "The standard deviation of ln(ratio), which no safety factor changes.",
        _log_std,
        better=Better.LOWER,
        loss=_log_std_loss,
        squared=True,
    ),
    Metric(
        "rescaled_points",
        "Rescaled points",
        0,
        "Demerit points after one factor on the predictions, chosen on the other studies.",
        lambda p: _mean(METRICS["rescaled_points"].losses(p.rescaled)),
        fewest=0,
        better=Better.LOWER,
        loss=points_per_test,
        rescaled=True,
        takes_zero=True,
    ),
    Metric("r2", "R²", 2, "The share of the results' variance that is predicted.", _r2, fewest=0),
    Metric(
        "rmse",
        "RMSE ({unit})",
        1,
        "The root mean square error. Large specimens govern it.",
        lambda p: root_mean_square(p.errors),
        fewest=0,
    ),
    Metric(
        "mae",
        "MAE ({unit})",
        1,
        "The mean absolute error. Large specimens govern it.",
        lambda p: _mean(p.errors),
        fewest=0,
    ),
    Metric("mape", "MAPE (%)", 0, "The mean absolute error in % of the result.", _mape, fewest=0),
    _of_gain("n", "count", 0),
    _of_gain("mean", "mean", 2),
    _of_gain("median", "median", 2),
    _of_gain("cov", "COV", 2),
    Metric(
        "log_rmse",
        "Log error",
        2,
        "Scatter and bias together: the root mean square of ln(ratio), with ratios limited to "
        f"{1 / _WIDEST_RATIO:g}–{_WIDEST_RATIO}.",
        lambda r: math.sqrt(_mean(_log_rmse_loss(r.all))),
        fewest=0,
        better=Better.LOWER,
        loss=_log_rmse_loss,
        squared=True,
        takes_zero=True,
    ),
    _of_total("n", "count", 0),
    _of_total("mean", "mean", 2),
    _of_total("cov", "COV", 2),
    _of_total("demerit_points", "points", 0),
)
"""The further metrics of a leaderboard. Their ``compute`` takes `Predictions`."""

METRICS: dict[str, Metric] = {metric.name: metric for metric in (*OF_RATIOS, *OF_PREDICTIONS)}

# Demerit points come first, as the default. Scatter comes before bias, which a factor can remove.
RANKINGS = tuple(
    dict.fromkeys(("demerit_points", "cov", *(name for name, m in METRICS.items() if m.better)))
)
"""The names of the metrics by which models can be ranked."""


class _NotChosen(str):
    """A default that can be told apart from the same text given on purpose."""


DEFAULT_RANKING: str = _NotChosen("demerit_points")
"""The default of ``rank_by``: demerit points, unless a track needs `ranking.SCATTER_AND_BIAS`."""


def evaluate_metrics(metrics: Iterable[Metric], data: Ratios) -> dict[str, float]:
    """Compute some metrics, by name. One that has too few ratios is NaN."""
    values = {
        m.name: m.compute(data) if len(data.finite) >= m.fewest else math.nan for m in metrics
    }
    return {name: v if isinstance(v, int) else float(v) for name, v in values.items()}


def statistics(ratios: ArrayLike) -> dict[str, float]:
    """Compute the statistics of a set of ratios.

    Args:
        ratios: Measured / predicted, one a test. NaN is ignored. An infinite ratio, from a
            prediction of zero, counts only in ``n``, the bands and the demerit points.

    Returns:
        ``n``, ``mean``, ``median``, ``std``, ``cov``, ``min``, ``max``, the percentiles ``p01``
        to ``p99``, ``collins_p01``, ``collins_p99``, ``demerit_points`` and each band's share in
        percent. A statistic that n cannot support is NaN.

    Example:
        >>> statistics([0.8, 1.0, 1.2, 1.4])["demerit_points"]
        75.0
    """
    return evaluate_metrics(OF_RATIOS, Ratios(ratios))
