"""Resampling by study, since the tests of one study are not independent."""

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import Resampling

_DRAWS_AT_ONCE = 1_000_000


class Bootstrap:
    """Seeded draws of whole studies. Statistics come from sums, so tests are never copied."""

    def __init__(self, level: float, resamples: int, seed: int) -> None:
        Resampling(level, resamples, seed)  # refuses what makes no sense
        self.level, self.resamples, self.seed = level, resamples, seed
        self._last: tuple[int, list[NDArray[np.uint8]]] = (0, [])

    def totals(self, sums: Floats) -> Floats:
        """From `Studies.sums`: a row for each of its columns, holding every resample's total."""
        return np.concatenate([counts @ sums for counts in self._counts(len(sums))]).T

    def _counts(self, studies: int) -> list[NDArray[np.uint8]]:
        """How often each resample draws each study, in blocks of resamples."""
        if self._last[0] != studies:
            # Seeded afresh, so that a model's interval does not depend on the models beside it.
            random, blocks = np.random.default_rng(self.seed), []
            step = max(1, _DRAWS_AT_ONCE // studies)
            for start in range(0, self.resamples, step):
                size = min(step, self.resamples - start)
                drawn = random.integers(studies, size=(size, studies))
                drawn += studies * np.arange(size)[:, None]
                counts = np.bincount(drawn.ravel(), minlength=drawn.size)
                blocks.append(counts.reshape(drawn.shape).astype(np.uint8))
            self._last = (studies, blocks)
        return self._last[1]

    def interval(self, draws: Floats, studies: Studies) -> tuple[Floats, Floats]:
        """The expanded percentile interval along the last axis.

        Plain percentiles are too close together for few studies, as z is beside Student's t.
        """
        from scipy.special import ndtr, stdtrit

        size = studies.effective
        tail = ndtr(np.sqrt(size / (size - 1)) * stdtrit(size - 1, (1 - self.level) / 2))
        usable = np.isfinite(draws).reshape(-1, draws.shape[-1]).all(axis=0)
        if usable.mean() < self.level:
            return np.full(draws.shape[:-1], np.nan), np.full(draws.shape[:-1], np.nan)
        low, high = np.quantile(draws[..., usable], [tail, 1 - tail], axis=-1)
        return low, high


def checked_seed(seed: int) -> int:
    return Resampling(seed=seed).seed
