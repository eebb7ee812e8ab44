"""Prediction intervals for a planned test, from each model's errors on the stored tests.

The interval is an empirical prediction interval: the prediction times the lower and upper quantiles
of the ratio measured / predicted. Tests of one study are not independent, so every study has the
same weight. This is CDF pooling (Dunn, Wasserman and Ramdas 2023, "Distribution-free prediction
sets for two-layer hierarchical models", JASA 118). Coverage is measured by leave-one-study-out
cross-validation.

In flexure, a model errs mostly in the part of the moment that the FRP adds. The ratios therefore
come from the planned beam's nearest neighbours in that respect: see `ratios_of_similar_beams`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter import Floats, Mask
from benchdb.fields import CATALOGUE
from benchdb.stats.neighbours import nearest_studies, with_stirrup_ratio
from benchdb.stats.repeatability import too_close
from benchdb.stats.selection.apply import select
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies

LEVEL = 0.9
"""The share of new tests that an interval should contain."""

# benchmarks/forecast_coverage.py gives the evidence for the next two numbers.
FEWEST_STUDIES = 10
"""With fewer studies, an interval contains clearly less than `LEVEL` of new tests."""
NEAREST_STUDIES = 60
"""The number of studies that a beam's neighbours come from, if the database has twice as many."""
ROUGH_BELOW_STUDIES = 15
"""An interval from fewer studies is called rough. Neighbours come from at least this many."""

WIDEST_INTERVAL = 15
"""An interval whose ends differ by a greater factor is of no use, and is not given."""
CAPACITY_MARGIN = 0.05
"""The share by which a likely moment may pass a capacity, as with strain hardening."""


class Moments(NamedTuple):
    """The moments of some beams that are known before they are tested, in kNm.

    Attributes:
        plain: M_0, the capacity without FRP.
        composite: M_u, the capacity with perfect bond, from the same section analysis.
        predicted: M_p, one model's prediction.
    """

    plain: Floats
    composite: Floats
    predicted: Floats

    def take(self, rows: Mask | NDArray[np.intp] | int) -> "Moments":
        """Return the moments of some of the beams."""
        return Moments(*(values[rows] for values in self))

    @property
    def known(self) -> Mask:
        """Whether all three moments are known and above zero, for each beam."""
        return (self.plain > 0) & (self.composite > 0) & (self.predicted > 0)


@dataclass(frozen=True)
class PastErrors:
    """Quantiles of one model's ratio measured / predicted. Too few studies leave them NaN.

    Attributes:
        n: The number of tests.
        studies: The number of studies that they come from.
        low: The ratio at the lower end of the prediction interval.
        median: The ratio that gives the likely result.
        high: The ratio at the upper end.
        coverage: The percentage of these tests inside the interval made without their own study.
    """

    n: int
    studies: int
    low: float = math.nan
    median: float = math.nan
    high: float = math.nan
    coverage: float = math.nan

    @classmethod
    def of(cls, ratios: Floats, studies: NDArray[np.intp]) -> "PastErrors":
        """Summarise ratios, given an integer from 0 up that identifies each one's study."""
        count = len(np.unique(studies))
        if count < FEWEST_STUDIES:
            return cls(len(ratios), count)
        low, median, high = interval_quantiles(ratios, studies)
        return cls(len(ratios), count, low, median, high, _coverage(ratios, studies, count))

    @property
    def too_wide(self) -> bool:
        """Whether the interval's ends differ by more than the factor `WIDEST_INTERVAL`."""
        return self.high > WIDEST_INTERVAL * self.low


def interval_quantiles(ratios: Floats, studies: NDArray[np.intp]) -> list[float]:
    """Return the lower end, the median and the upper end of the ratios' prediction interval.

    These are weighted quantiles. A test's weight is 1 / (the number of tests in its study), because
    the next test comes from a new study, however large the earlier ones were.
    """
    sizes, order = np.bincount(studies), np.argsort(ratios)
    count = int(np.count_nonzero(sizes))
    cumulative = np.cumsum(1 / sizes[studies[order]]) / count
    tail = _tail_probability(count)
    at = np.searchsorted(cumulative, [tail, 0.5, 1 - tail]).clip(max=len(ratios) - 1)
    return [float(ratio) for ratio in ratios[order[at]]]


def ratios_of_similar_beams(
    planned: Moments,
    tested: Moments,
    ratios: Floats,
    studies: NDArray[np.intp],
    count: int = NEAREST_STUDIES,
) -> tuple[Floats, NDArray[np.intp]]:
    """Return the ratios of a planned beam's nearest neighbours, adjusted to that beam.

    This is nearest-neighbour quantile regression (Stone 1977, "Consistent nonparametric
    regression", Annals of Statistics 5). The distance is Euclidean in ln(M_u/M_0), the most that
    the FRP can add, and ln s, where s = M_p/M_u is the share of M_u that the model expects.

    The ratio r_j of neighbour j is then adjusted for the difference in s that remains:

        r_j' = r_j (s_j / s)^w,  w = min(M_0/M_u, 1) of the planned beam

    If the FRP adds little, w is near 1, and the beam reaches the same share of M_u as its
    neighbour. If it adds much, w is small, and the beam has the same ratio as its neighbour.

    Args:
        planned: The moments of one beam.
        tested: The moments of the stored tests. All must be known.
        ratios: Measured / predicted for each stored test.
        studies: The study of each stored test, as an integer.
        count: The number of studies to take neighbours from. It is reduced to half of all studies,
            but not below `ROUGH_BELOW_STUDIES`, so that a small database also has neighbours.

    Returns:
        The neighbours' adjusted ratios, and their studies.
    """
    relative_gain = (tested.composite / tested.plain) / (planned.composite / planned.plain)
    relative_share = (tested.predicted / tested.composite) / (planned.predicted / planned.composite)
    distance = np.hypot(np.log(relative_gain), np.log(relative_share))
    half = len(np.unique(studies)) // 2
    near = nearest_studies(distance, studies, min(count, max(half, ROUGH_BELOW_STUDIES)))
    exponent = np.minimum(planned.plain / planned.composite, 1)
    return ratios[near] * relative_share[near] ** exponent, studies[near]


def outside_capacities(moment: float, beam: Moments) -> bool:
    """Return whether a moment lies more than `CAPACITY_MARGIN` outside a beam's two capacities."""
    least, most = sorted([float(beam.plain), float(beam.composite)])
    return moment < (1 - CAPACITY_MARGIN) * least or moment > (1 + CAPACITY_MARGIN) * most


def _tail_probability(studies: int) -> float:
    """Return the probability outside each end of the interval: Φ(t_{0.05, K−1} √(1 + 1/K)).

    It is under 5 % by as much as Student's prediction interval from K studies is wider than the
    normal one (Hahn and Meeker 1991, Statistical Intervals).
    """
    from scipy.special import ndtr, stdtrit

    return float(ndtr(stdtrit(studies - 1, (1 - LEVEL) / 2) * math.sqrt(1 + 1 / studies)))


def _coverage(ratios: Floats, studies: NDArray[np.intp], count: int) -> float:
    """Return the leave-one-study-out coverage in percent, without a loop over the studies.

    A test is inside if the weight of the other studies' tests below it lies between the two tails.
    That weight is the weight of all tests below it, less that of its own study's tests below it.
    """
    others = count - 1
    if others < FEWEST_STUDIES:
        return math.nan
    order = np.argsort(ratios)
    ratios, studies = ratios[order], studies[order]
    sizes = np.bincount(studies)[studies]
    weight = np.concatenate([[0], np.cumsum(1 / sizes)])
    below, up_to = np.searchsorted(ratios, ratios), np.searchsorted(ratios, ratios, "right")
    # These keys sort the tests by study, and within a study by ratio.
    study_key = studies.astype(np.int64) * len(ratios)
    keys = np.sort(study_key + below)
    start = np.searchsorted(keys, study_key)
    share_below, share_up_to = (
        (weight[rank] - (np.searchsorted(keys, study_key + rank) - start) / sizes) / others
        for rank in (below, up_to)
    )
    tail = _tail_probability(others)
    return 100 * float(np.mean((share_up_to >= tail) & (share_below < 1 - tail)))


class Experience:
    """The stored tests that a forecast draws on, and each model's errors on them.

    Tests of every failure mode are used, because a planned test's mode is not known.

    Args:
        scores: The stored tests and their predictions.
        technique: Use only the tests of this technique. None uses all.
        study: The planned test's stated study. Its tests give no errors, because the planned test
            may be one of them.
        capacities: For flexure, M_0 and M_u in kNm for each row of ``scores.specimens``.

    Attributes:
        sample: The selected tests, without duplicates and excluded tests.
        tests: The specimens of ``sample`` that have a measured result.
        studies: The study of each test of ``sample``, as an integer.
    """

    def __init__(
        self,
        scores: Scores,
        technique: str | None,
        study: str | None,
        *,
        capacities: tuple[Floats, Floats] | None = None,
    ) -> None:
        techniques = [technique] if technique else []
        self.sample = select(
            scores, Selection(scores.kind, techniques=techniques, extrapolated=True)
        )
        unknown = np.full(len(scores.specimens), np.nan)
        self._plain, self._composite = (m[self.sample.rows] for m in capacities or (unknown,) * 2)
        self._specimens = with_stirrup_ratio(self.sample.specimens).assign(
            frp_gain=self._composite / self._plain
        )
        self.tests = self._specimens[~np.isnan(self.sample.measured)]
        everyone = scores.specimens
        own = everyone["programme"][everyone["study"] == study].dropna()
        self._of_others = ~self._specimens["programme"].isin(own).to_numpy()
        self.studies = Studies.of(self.sample).codes
        self._too_close = too_close(self.sample)
        self._errors: dict[str, PastErrors] = {}
        self._usable: dict[str, Mask] = {}

    def usable(self, model: str) -> Mask:
        """Mark the tests of other studies that a model has scored and was not fitted to."""
        if model not in self._usable:
            rows = self._scored(model) & self._of_others & (not self.objection(model))
            self._usable[model] = rows & ~self.sample.fitted(model) if rows.any() else rows
        return self._usable[model]

    def moments(self, model: str) -> Moments:
        """Return the capacities of the tests of ``sample``, with a scored model's predictions."""
        predicted = self.sample.scores.outcome(model, "predicted")[self.sample.rows]
        return Moments(self._plain, self._composite, predicted)

    def errors(self, model: str) -> PastErrors:
        """Return a model's errors on all the `usable` tests."""
        if model not in self._errors:
            rows = self.usable(model)
            self._errors[model] = PastErrors.of(self._ratios(model)[rows], self.studies[rows])
        return self._errors[model]

    def errors_near(self, model: str, planned: Moments) -> PastErrors:
        """Return a model's errors on the `usable` beams that are most like a planned one."""
        if not self.usable(model).any():
            return PastErrors(0, 0)
        tested = self.moments(model)
        rows = self.usable(model) & tested.known
        ratios, studies = self._ratios(model)[rows], self.studies[rows]
        return PastErrors.of(*ratios_of_similar_beams(planned, tested.take(rows), ratios, studies))

    def least_prediction(self, model: str) -> float:
        """Return a model's smallest prediction for a `usable` test, or NaN if there is none."""
        rows = self.usable(model)
        return float(self.moments(model).predicted[rows].min()) if rows.any() else math.nan

    def objection(self, model: str) -> str:
        """Return why a model's stored scores cannot give an interval, or "" if they can."""
        if model not in self.sample.models:
            return "it has not been scored yet"
        if self.sample.scores.states.get(model) == "model changed":
            return "it has changed since it was scored"
        return "it seems to have seen the answers" if model in self._too_close else ""

    def beyond(self, model: str, inputs: Sequence[str], values: Mapping[str, Any]) -> list[str]:
        """Describe each planned value that lies outside the tests that a model has scored.

        Args:
            model: The model's id.
            inputs: The columns to check. ``frp_gain`` stands for M_u/M_0.
            values: The planned test's values by column.

        Returns:
            A phrase for each such value, such as "fc_mpa 90 (tested 30 to 34)".
        """
        scored, found = self._scored(model), []
        for name in inputs:
            numeric = name == "frp_gain" or (name in CATALOGUE and CATALOGUE[name].type == "number")
            if not numeric or pd.isna(values[name]):
                continue
            column = self._specimens[name].to_numpy(float)[scored]
            tested = column[~np.isnan(column)]
            if not len(tested) or tested.min() <= values[name] <= tested.max():
                continue
            least, most = _rounded(tested.min()), _rounded(tested.max())
            span = f"only at {least}" if least == most else f"{least} to {most}"
            # A blank may hide any value, so the range is not that of all the tests.
            if len(tested) < len(column):
                span += f", where it is known: {len(tested)} of {len(column)} tests"
            label = "M_u/M_0" if name == "frp_gain" else name
            found.append(f"{label} {_rounded(values[name])} (tested {span})")
        return found

    def _ratios(self, model: str) -> Floats:
        return self.sample.ratios.get(model, np.full(len(self.sample.rows), np.nan))

    def _scored(self, model: str) -> Mask:
        return ~np.isnan(self._ratios(model))


def _rounded(value: float) -> str:
    """Write a number with four significant digits, and no exponent."""
    return np.format_float_positional(float(value), precision=4, fractional=False, trim="-")
