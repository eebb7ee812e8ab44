"""The cluster bootstrap: confidence intervals from resampling whole studies.

The tests of one study share a laboratory, a batch of concrete and a set-up, so they are not
independent. Each resample therefore draws studies, with replacement, and takes all their tests.

The interval is the expanded percentile interval. With k the effective number of studies, it cuts
off the share Φ(√(k / (k − 1)) · t_(k−1)(α / 2)) of the resamples at each end, in place of α / 2.
Plain percentiles give too narrow an interval when there are few studies.

Reference: T. Hesterberg (2014), What teachers should know about the bootstrap, arXiv:1411.5279.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats
from benchdb.errors import UsageError
from benchdb.stats.selection.studies import Studies

CLUSTER_BOOTSTRAP = "cluster bootstrap"
_DRAWS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Resampling:
    """The settings of a resampling method.

    Attributes:
        level: The confidence level, from 0.5 to below 1.
        resamples: The number of random draws.
        seed: The seed of the draws. The same seed gives the same result.
    """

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


class Bootstrap:
    """Seeded resamples of whole studies. Statistics come from sums, so tests are never copied."""

    def __init__(self, resampling: Resampling) -> None:
        self._resampling = resampling
        self._last: tuple[int, list[NDArray[np.uint8]]] = (0, [])

    def totals(self, sums: Floats) -> Floats:
        """Add up the studies' sums in each resample.

        Args:
            sums: From `Studies.sums`: a row a study, and a column a quantity.

        Returns:
            A row a quantity, and a column a resample.
        """
        return np.concatenate([counts @ sums for counts in self._counts(len(sums))]).T

    def interval(self, draws: Floats, studies: Studies) -> tuple[Floats, Floats]:
        """Return the low and high ends of the confidence interval.

        Args:
            draws: A statistic's value in each resample, along the last axis.
            studies: The studies that were resampled.

        Returns:
            The two ends. They are NaN if too many resamples gave no value.
        """
        from scipy.special import ndtr, stdtrit

        size, level = studies.effective, self._resampling.level
        tail = ndtr(np.sqrt(size / (size - 1)) * stdtrit(size - 1, (1 - level) / 2))
        usable = np.isfinite(draws).reshape(-1, draws.shape[-1]).all(axis=0)
        if usable.mean() < level:
            return np.full(draws.shape[:-1], np.nan), np.full(draws.shape[:-1], np.nan)
        low, high = np.quantile(draws[..., usable], [tail, 1 - tail], axis=-1)
        return low, high

    def _counts(self, studies: int) -> list[NDArray[np.uint8]]:
        """Return how often each resample draws each study, in blocks that limit the memory."""
        if self._last[0] != studies:
            # Seeded again, so that a model's interval does not depend on the models beside it.
            random, blocks = np.random.default_rng(self._resampling.seed), []
            step, resamples = max(1, _DRAWS_AT_ONCE // studies), self._resampling.resamples
            for start in range(0, resamples, step):
                size = min(step, resamples - start)
                drawn = random.integers(studies, size=(size, studies))
                drawn += studies * np.arange(size)[:, None]
                counts = np.bincount(drawn.ravel(), minlength=drawn.size)
                blocks.append(counts.reshape(drawn.shape).astype(np.uint8))
            self._last = (studies, blocks)
        return self._last[1]
