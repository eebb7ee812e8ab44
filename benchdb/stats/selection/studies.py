"""The study of each test, and whether there are enough of them for an interval."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats, Mask
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.scores import Scores

FEWEST_STUDIES = 5
AMPLE_STUDIES = 15


@dataclass(frozen=True, eq=False)
class Studies:
    """The test programme of each of some tests, numbered from 0 in the order of their names."""

    codes: NDArray[np.intp]
    unknown: Mask
    """The tests whose study is not recorded."""
    independent: bool

    @classmethod
    def of(cls, sample: Sample) -> "Studies":
        """Those of a sample's tests."""
        return cls.at(sample.scores, sample.rows, sample.selection.independent)

    @classmethod
    def at(cls, scores: Scores, rows: NDArray[np.intp], independent: bool) -> "Studies":
        """A dataset's tests of unknown programme could all be from one, so they count as one."""

        def numbered(column: str, rows: NDArray[np.intp]) -> NDArray[np.intp]:
            every = scores.kept(("codes", column), lambda: _codes(scores.specimens[column]))
            return _codes(np.where(every[rows] < 0, np.nan, every[rows]))

        unknown = numbered("study" if independent else "programme", rows) < 0
        codes = np.zeros(len(rows), dtype=np.intp)
        codes[~unknown] = numbered("programme", rows[~unknown])
        named, pools = codes[~unknown].max(initial=-1) + 1, numbered("dataset", rows[unknown])
        codes[unknown] = named + (np.arange(len(pools)) if independent else pools)
        return cls(codes, unknown, independent)

    def among(self, rows: Mask) -> "Studies":
        """Those of some of the tests, numbered afresh."""
        codes = self.codes[rows]
        renumbered = np.cumsum(np.bincount(codes) > 0) - 1
        return Studies(renumbered[codes], self.unknown[rows], self.independent)

    @cached_property
    def sizes(self) -> NDArray[np.intp]:
        return np.bincount(self.codes)

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def named(self) -> int:
        """How many studies are known by name."""
        return int(np.count_nonzero(np.bincount(self.codes[~self.unknown])))

    @property
    def effective(self) -> float:
        """The number of equal studies that would carry as much information (Kish)."""
        return float(self.sizes.sum() ** 2 / (self.sizes**2).sum())

    @property
    def shortfall(self) -> str:
        """Why these studies cannot support an interval; empty if they can."""
        return self.short_of(FEWEST_STUDIES)

    def short_of(self, fewest: int) -> str:
        """The `shortfall` for a method that takes at least this many."""
        tests = len(self.codes)
        if not tests:
            return "there are no tests"
        if len(self) >= fewest and self.sizes.max() <= tests / 2:
            return ""
        if not self.independent and self.unknown.sum() > tests / 2:
            return "the study of most tests is unknown"
        if len(self) < fewest:
            return f"too few studies ({len(self)}; it takes {fewest})"
        return "one study holds more than half of the tests"

    @property
    def warning(self) -> str:
        """What to say beside an interval on these studies, or in its place."""
        if self.shortfall:
            return f"No interval: {self.shortfall}."
        if self.independent and self.unknown.any():
            return "Tests of unknown study are taken as independent: the interval is too narrow."
        if self.effective < AMPLE_STUDIES:
            return (
                f"Few studies ({len(self)}, worth {self.effective:.0f} of equal size): "
                "the interval is rough."
            )
        if self.unknown.any():
            return f"Tests of unknown study ({self.unknown.sum():,}) count as one study a dataset."
        return ""

    def sums(self, *columns: Floats) -> Floats:
        """A row a study: its number of tests, then its sum of each column."""
        totals = [np.bincount(self.codes, column, len(self)) for column in columns]
        return np.column_stack([self.sizes, *totals]).astype(float)


def _codes(values: pd.Series | Floats) -> NDArray[np.intp]:
    """Each value's place among the sorted values; -1 for a blank."""
    return np.asarray(pd.factorize(values, sort=True)[0])
