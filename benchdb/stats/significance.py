"""Significance tests between models on the same tests: is one clearly better than another?

The test is a wild cluster bootstrap. For two models, let d_g be the sum, over the n_g tests of
study g, of the differences in their per-test losses. If the models are equally good, each study
is as likely to favour either. So each draw gives every d_g a random sign, and computes

    t = Σ d_g / √(Σ (d_g − n_g · d̄)²),  where d̄ = Σ d_g / Σ n_g.

The p-value is the share of draws whose |t| is at least the observed one. This keeps its error
rate with few studies of unequal size, where the ordinary cluster bootstrap does not.

A model has many rivals, so its p-values are adjusted by the Romano–Wolf stepdown procedure.

References:
    Cameron, Gelbach and Miller (2008), Bootstrap-based improvements for inference with clustered
    errors, Review of Economics and Statistics 90(3).
    Romano and Wolf (2005), Stepwise multiple testing as formalized data snooping, Econometrica
    73(4).
    Hartigan (1969), Using subsample values as typical values, Journal of the American
    Statistical Association 64.
"""

import math
from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np

from benchdb.adapter.batch import Floats
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.metrics import METRICS
from benchdb.stats.selection.studies import Shortfall, Studies

WILD_BOOTSTRAP = "wild cluster bootstrap"
FEWEST_TESTS = 20
TIE = 1e-9
"""A difference this small is rounding error, as in the scatter of a model and of its multiple."""

_MOST_CLUSTERS = 1000


def shortfall(studies: Studies, resampling: Resampling) -> Shortfall | None:
    """Return why no two models can be told apart on these tests, or None if they can be."""
    # With fewer studies, even their all favouring one model could be chance.
    fewest = math.ceil(math.log2(2 / (1 - resampling.level)))
    tests = len(studies.codes)
    few_tests = Shortfall("few-tests", tests, FEWEST_TESTS) if tests < FEWEST_TESTS else None
    return studies.short_of(fewest) or few_tests


def stepdown_p_values(statistics: Floats) -> Floats:
    """Adjust the p-values of several hypotheses by the Romano–Wolf stepdown procedure.

    The chance of rejecting any true hypothesis (the family-wise error rate) then stays within
    the significance level, however many hypotheses there are.

    Args:
        statistics: A row a hypothesis and a column a draw. The first column is the observed
            statistic, and the others are drawn under the null hypothesis. Large values reject.

    Returns:
        The adjusted p-value of each hypothesis.
    """
    weakest_first = np.argsort(statistics[:, 0])
    ordered = statistics[weakest_first]
    # Each hypothesis is compared, in each draw, with the largest of itself and the weaker ones.
    largest = np.maximum.accumulate(ordered)
    p_values = (largest >= ordered[:, :1] * (1 - TIE)).mean(axis=1)
    # The procedure stops at the first hypothesis that it cannot reject, so a weaker hypothesis
    # never has a smaller p-value than a stronger one.
    adjusted = np.empty(len(p_values))
    adjusted[weakest_first] = np.maximum.accumulate(p_values[::-1])[::-1]
    return adjusted


class PairedComparison:
    """Several models on the same tests, compared pair by pair on one metric.

    Args:
        metric: The name of a metric that has a per-test loss.
        ratios: Each model's ratios, test for test.
        studies: The study of each test.
        resampling: The confidence level and the draws.

    Attributes:
        figures: Each model's value of the metric, where less is better. It is NaN for a model
            that the metric cannot judge on every test.
        models: The models whose figure is known.
        shortfall: Why no two models can be told apart, or None.
    """

    def __init__(
        self, metric: str, ratios: Mapping[str, Floats], studies: Studies, resampling: Resampling
    ) -> None:
        losses = {name: METRICS[metric].losses(values) for name, values in ratios.items()}
        self._squared = METRICS[metric].squared
        means = {name: each.mean() if len(each) else math.nan for name, each in losses.items()}
        self.figures = {
            name: math.sqrt(abs(mean)) if self._squared else float(mean)
            for name, mean in means.items()
        }
        self.models = [name for name in losses if not math.isnan(means[name])]
        self.shortfall = shortfall(studies, resampling)
        self._resampling = resampling
        # Studies are independent, so joining some of a very large number costs almost nothing.
        clusters = studies.codes % _MOST_CLUSTERS
        self._sizes = np.bincount(clusters).astype(float)
        self._sums = np.array([np.bincount(clusters, losses[name]) for name in self.models])
        self._p_values: dict[str, Floats] = {}

    def p_values(self, model: str) -> Floats:
        """Return the adjusted p-value of a model against each of ``models``, itself included."""
        if model not in self._p_values:
            self._p_values[model] = stepdown_p_values(self._t_squared(self.models.index(model)))
        return self._p_values[model]

    def differ(self, a: str, b: str) -> bool:
        """Return whether two models differ significantly, allowing for the rivals of both."""
        alpha = 1 - self._resampling.level
        return not self.shortfall and bool(
            self.p_values(a)[self.models.index(b)] <= alpha
            and self.p_values(b)[self.models.index(a)] <= alpha
        )

    def beats(self, a: str, b: str) -> bool:
        """Return whether ``a`` is significantly better than ``b``."""
        return self.figures[a] < self.figures[b] and self.differ(a, b)

    def better_than(self, reference: str) -> list[str]:
        """Return the models that are significantly better than one model chosen beforehand."""
        alpha, own = 1 - self._resampling.level, self.figures[reference]
        tested = () if self.shortfall else zip(self.models, self.p_values(reference), strict=True)
        return [model for model, p in tested if p <= alpha and self.figures[model] < own]

    def rank_interval(self, model: str) -> tuple[int, int]:
        """Return the confidence interval of a model's rank: the best and the worst it could be."""
        better = sum(self.beats(other, model) for other in self.models)
        worse = sum(self.beats(model, other) for other in self.models)
        return 1 + better, len(self.models) - worse

    def interval(self, a: str, b: str) -> tuple[float, float, float]:
        """Return the confidence interval of a − b for this pair alone, with no adjustment.

        Each draw takes the studies with a positive sign, a random half, and gives their mean
        difference. The percentiles of these means bound the differences that the sign test would
        not reject (Hartigan's typical values).

        Returns:
            The low end, the high end, and the percentage of halves in which ``a`` is better.
        """
        if self.shortfall or math.isnan(self.figures[a] - self.figures[b]):
            return math.nan, math.nan, math.nan
        halves = self._signs > 0
        halves = halves[:, halves.any(axis=0)]
        differences = self._sums[self.models.index(a)] - self._sums[self.models.index(b)]
        means = np.sort(differences @ halves / (self._sizes @ halves))
        if self._squared:
            # The losses give a² − b², and a − b = (a² − b²) / (a + b).
            means /= max(self.figures[a] + self.figures[b], TIE)
        # An empty half could lie on either side, so it is counted in the tails.
        empty = self._resampling.resamples - len(means)
        tail = max(int(((1 - self._resampling.level) * self._resampling.resamples - empty) / 2), 0)
        return float(means[tail]), float(means[-1 - tail]), 100 * float(np.mean(means < -TIE))

    def _t_squared(self, index: int) -> Floats:
        """Return t² / (Σ n_g)² of one model against each model (rows) in each draw (columns)."""
        # The denominator Σ (d_g − n_g d̄)² is expanded as Σ d_g² − 2 d̄ Σ n_g d_g + d̄² Σ n_g².
        # The first sum does not depend on the signs, and the second is linear in the losses.
        squares = ((self._sums - self._sums[index]) ** 2).sum(axis=1, keepdims=True)
        means, weighted = (each - each[index] for each in self._signed_sums)
        variances = squares - means * (2 * weighted - means * (self._sizes @ self._sizes))
        t_squared: Floats = means**2 / np.maximum(variances, TIE * (squares + TIE))
        identical = squares[:, 0] < (TIE * self._sizes.sum()) ** 2
        t_squared[identical] = 0
        return t_squared

    @cached_property
    def _signed_sums(self) -> tuple[Floats, Floats]:
        """By model and draw: the mean of the signed losses, and their sum weighted by n_g."""
        signs, sizes = self._signs, self._sizes
        return self._sums @ signs / sizes.sum(), (self._sums * sizes) @ signs

    @property
    def _signs(self) -> Floats:
        return random_signs(len(self._sizes), self._resampling)


@lru_cache(maxsize=8)
def random_signs(studies: int, resampling: Resampling) -> Floats:
    """Return ±1 for each study (rows) and draw (columns). The first draw is all +1: the data."""
    random = np.random.default_rng(resampling.seed)
    signs = 2.0 * random.integers(2, size=(studies, resampling.resamples), dtype=np.int8) - 1
    signs[:, 0] = 1
    return np.asarray(signs, dtype=float)
