"""The studies as clusters for resampling, and whether there are enough of them for an interval."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats, Mask
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.scores import Scores

FEWEST_STUDIES = 5
AMPLE_STUDIES = 15

_SHORTFALLS = {
    "no-tests": "there are no tests",
    "unknown-studies": "the study of most tests is unknown",
    "few-studies": "too few studies ({found}; it takes {needed})",
    "dominant-study": "one study holds more than half of the tests",
    "few-tests": "too few tests ({found}; it takes {needed})",
}


@dataclass(frozen=True)
class Shortfall:
    """Why some tests cannot support a confidence interval. ``str`` gives it in words."""

    code: Literal["no-tests", "unknown-studies", "few-studies", "dominant-study", "few-tests"]
    found: int = 0
    needed: int = 0

    def __str__(self) -> str:
        return _SHORTFALLS[self.code].format(found=self.found, needed=self.needed)


@dataclass(frozen=True, eq=False)
class Studies:
    """The study of each of some tests.

    Attributes:
        codes: Each test's study, numbered from 0 in the order of the studies' names.
        unknown: Marks the tests whose study is not recorded.
        independent: Whether each such test counts as a study of its own. Otherwise those of one
            dataset count as one study, because they could all come from one.
    """

    codes: NDArray[np.intp]
    unknown: Mask
    independent: bool

    @classmethod
    def of(cls, sample: Sample) -> "Studies":
        """Return the studies of a sample's tests."""
        return cls.at(sample.scores, sample.rows, sample.selection.independent)

    @classmethod
    def at(cls, scores: Scores, rows: NDArray[np.intp], independent: bool) -> "Studies":
        """Return the studies of the tests at these positions in the scores."""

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
        """Return the studies of some of the tests, numbered again from 0."""
        codes = self.codes[rows]
        renumbered = np.cumsum(np.bincount(codes) > 0) - 1
        return Studies(renumbered[codes], self.unknown[rows], self.independent)

    @cached_property
    def sizes(self) -> NDArray[np.intp]:
        """The number of tests in each study."""
        return np.bincount(self.codes)

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def named(self) -> int:
        """How many studies are known by name."""
        return int(np.count_nonzero(np.bincount(self.codes[~self.unknown])))

    @property
    def effective(self) -> float:
        """Kish's effective number of studies, (Σ n)² / Σ n²: so many of equal size are as good."""
        return float(self.sizes.sum() ** 2 / (self.sizes**2).sum())

    @property
    def shortfall(self) -> Shortfall | None:
        """Why these studies cannot support a bootstrap interval, or None if they can."""
        return self.short_of(FEWEST_STUDIES)

    def short_of(self, fewest: int) -> Shortfall | None:
        """Return the `shortfall` for a method that needs at least this many studies."""
        tests = len(self.codes)
        if not tests:
            return Shortfall("no-tests")
        if len(self) >= fewest and self.sizes.max() <= tests / 2:
            return None
        if not self.independent and self.unknown.sum() > tests / 2:
            return Shortfall("unknown-studies")
        if len(self) < fewest:
            return Shortfall("few-studies", len(self), fewest)
        return Shortfall("dominant-study")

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
        """Return a row for each study: its number of tests, then its sum of each column."""
        totals = [np.bincount(self.codes, column, len(self)) for column in columns]
        return np.column_stack([self.sizes, *totals]).astype(float)


def _codes(values: pd.Series | Floats) -> NDArray[np.intp]:
    """Return each value's index among the sorted distinct values; −1 for a blank."""
    return np.asarray(pd.factorize(values, sort=True)[0])
