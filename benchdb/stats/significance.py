"""Paired differences between models on the same tests, judged on random halves of the studies.

If two models are equally good, a study is as likely to favour either. So the studies' differences
are given random signs (the wild cluster bootstrap), which holds its error rate with few studies
of unequal size, where the ordinary bootstrap does not.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from benchdb.adapter.batch import Floats, Mask
from benchdb.errors import UsageError
from benchdb.stats.bias_correction import held_out_factors
from benchdb.stats.metrics import POINTS, band_of
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import Studies

FEWEST_TESTS = 20
# A difference this small is rounding, as between a model and a multiple of it in scatter.
TIE = 1e-9
_MOST_GROUPS = 1000
_SCATTERS = ("cov", "log_std")


@dataclass(frozen=True)
class Resampling:
    """The confidence ``level``, and the seeded draws that an interval rests on."""

    level: float = 0.95
    resamples: int = 2000
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0.5 <= self.level < 1:
            raise UsageError(f"The confidence level lies from 0.5 to below 1, not {self.level:g}.")
        if not 100 <= self.resamples <= 1_000_000:
            raise UsageError(f"Take from 100 to 1,000,000 resamples, not {self.resamples:,}.")
        if self.seed < 0:
            raise UsageError(f"The seed is a whole number from 0 up, not {self.seed}.")


def rescaled(sample: Sample, model: str, studies: Studies) -> Floats:
    """A model's ratios after one factor, chosen on the other studies. A baseline has had that."""
    ratios = sample.judged(model)
    if model in sample.baselines:
        return np.where(sample.fitted(model), np.nan, ratios)
    return np.asarray(ratios / held_out_factors(ratios, studies.codes))


def losses(criterion: str, ratios: Floats) -> Floats:
    """Each test's part in a figure of which less is better: their mean is the figure.

    For a scatter it is the figure's square, to which each test adds a part of its own.
    All NaN if the criterion cannot judge every test, as scatter cannot a prediction of zero.
    """
    if criterion.endswith("points") and not np.isnan(ratios).any():
        return np.asarray(100 * POINTS[band_of(ratios)])
    if not np.isfinite(ratios).all() or len(ratios) < 2 or not ratios.any():
        return np.full(len(ratios), np.nan)
    mean = ratios.mean()
    if criterion == "mean":
        return np.asarray(np.sign(mean - 1) * (ratios - 1))
    if criterion == "cov":
        parts = _squares(ratios / mean)
        # The second term sums to nothing, and carries the test's pull on the mean.
        return np.asarray(parts - 2 * parts.mean() * (ratios / mean - 1))
    # A measured zero has no logarithm, in any model.
    logged = _squares(np.log(ratios[ratios > 0]))
    parts = np.full(len(ratios), logged.mean())
    parts[ratios > 0] = logged
    return parts


def _squares(values: Floats) -> Floats:
    return np.asarray((values - values.mean()) ** 2 * len(values) / max(len(values) - 1, 1))


def shortfall(studies: Studies, resampling: Resampling) -> str:
    """Why no two models can be told apart on these tests; empty if they may be."""
    # With fewer studies, even their all agreeing could be chance.
    fewest = math.ceil(math.log2(2 / (1 - resampling.level)))
    tests = len(studies.codes)
    few = f"too few tests ({tests}; it takes {FEWEST_TESTS})" if tests < FEWEST_TESTS else ""
    return studies.short_of(fewest) or few


class Contest:
    """Models' ratios on the same tests. By one criterion, which are better than which?

    Each model is tested against all the others at once (Romano and Wolf's stepdown), so the
    chance of any false claim about it stays within the level however many rivals it has.
    """

    def __init__(
        self, criterion: str, ratios: Mapping[str, Floats], studies: Studies, resampling: Resampling
    ) -> None:
        parts = {name: losses(criterion, values) for name, values in ratios.items()}
        self._squared = criterion in _SCATTERS
        means = {name: each.mean() if len(each) else math.nan for name, each in parts.items()}
        self.figures = {
            k: math.sqrt(abs(v)) if self._squared else float(v) for k, v in means.items()
        }
        """By model; NaN for one that the criterion cannot judge on every test."""
        self.models = [name for name in parts if not math.isnan(means[name])]
        self.shortfall = shortfall(studies, resampling)
        self._resampling = resampling
        # Studies are independent, so lumping a great many of them loses nothing that matters.
        groups = studies.codes % _MOST_GROUPS
        self._sizes = np.bincount(groups).astype(float)
        self._sums = np.array([np.bincount(groups, parts[name]) for name in self.models])
        self._told: dict[int, Mask] = {}

    def beats(self, a: str, b: str) -> bool:
        """Whether ``a`` is clearly better than ``b``."""
        return self.figures[a] < self.figures[b] and self.apart(a, b)

    def apart(self, a: str, b: str) -> bool:
        """Whether the two can be told apart."""
        i, j = self.models.index(a), self.models.index(b)
        return not self.shortfall and bool(self._told_from(i)[j] and self._told_from(j)[i])

    def places(self, model: str) -> tuple[int, int]:
        """The best and the worst rank that the tests allow it."""
        above = sum(self.beats(other, model) for other in self.models)
        below = sum(self.beats(model, other) for other in self.models)
        return 1 + above, len(self.models) - below

    def interval(self, a: str, b: str) -> tuple[float, float, float]:
        """For this pair alone: the interval of a − b, and the percentage of halves that a wins.

        These are the differences that random signs would not reject (Hartigan's typical values).
        """
        if self.shortfall or math.isnan(self.figures[a] - self.figures[b]):
            return math.nan, math.nan, math.nan
        halves = self._signs > 0
        halves = halves[:, halves.any(axis=0)]
        sums = self._sums[self.models.index(a)] - self._sums[self.models.index(b)]
        means = np.sort(sums @ halves / (self._sizes @ halves))
        if self._squared:
            means /= max(self.figures[a] + self.figures[b], TIE)
        # An empty half could lie on either side.
        empty = self._resampling.resamples - len(means)
        tail = max(int(((1 - self._resampling.level) * self._resampling.resamples - empty) / 2), 0)
        return float(means[tail]), float(means[-1 - tail]), 100 * float(np.mean(means < -TIE))

    @property
    def _signs(self) -> Floats:
        return _signs(len(self._sizes), self._resampling)

    @cached_property
    def _flipped(self) -> tuple[Floats, Floats]:
        """By model and draw: the mean loss, and what a difference's variance needs."""
        signs, sizes = self._signs, self._sizes
        return self._sums @ signs / sizes.sum(), (self._sums * sizes) @ signs

    def _told_from(self, i: int) -> Mask:
        if i not in self._told:
            squares = ((self._sums - self._sums[i]) ** 2).sum(axis=1, keepdims=True)
            means, crossed = (each - each[i] for each in self._flipped)
            variances = squares - means * (2 * crossed - means * (self._sizes @ self._sizes))
            t2 = means**2 / np.maximum(variances, TIE * (squares + TIE))
            t2[squares[:, 0] < (TIE * self._sizes.sum()) ** 2] = 0
            order = np.argsort(t2[:, 0])
            greatest = np.maximum.accumulate(t2[order])
            chances = (greatest >= t2[order, :1] * (1 - TIE)).mean(axis=1)
            chances[order] = np.maximum.accumulate(chances[::-1])[::-1]
            self._told[i] = chances <= 1 - self._resampling.level
        return self._told[i]


@lru_cache(maxsize=8)
def _signs(studies: int, resampling: Resampling) -> Floats:
    """A row a study and a column a draw. The first draw is the tests as they are."""
    random = np.random.default_rng(resampling.seed)
    signs = 2.0 * random.integers(2, size=(studies, resampling.resamples), dtype=np.int8) - 1
    signs[:, 0] = 1
    return np.asarray(signs, dtype=float)
