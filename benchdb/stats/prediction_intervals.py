"""The stored tests that bear on a planned one, and how each model fared on them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter import Floats, Mask
from benchdb.fields import CATALOGUE
from benchdb.stats.repeatability import too_close
from benchdb.stats.selection.apply import select
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies

LEVEL = 0.9
FEWEST_STUDIES = 3


@dataclass(frozen=True)
class PastErrors:
    """Ratios of measured to predicted. They are NaN where there are too few studies."""

    n: int
    studies: int
    low: float = math.nan
    median: float = math.nan
    high: float = math.nan
    coverage: float = math.nan
    """The percentage of these tests inside the interval made without their own study."""

    @classmethod
    def of(cls, ratios: Floats, studies: NDArray[np.intp]) -> "PastErrors":
        """Each study weighs the same, since the next test is from a new one, however large."""
        tests = pd.DataFrame({"ratio": ratios, "study": studies}).sort_values("ratio")
        count = tests["study"].nunique()
        if count < FEWEST_STUDIES:
            return cls(len(tests), count)
        tests["size"] = tests.groupby("study")["ratio"].transform("size")
        below = (1 / tests["size"]).cumsum().to_numpy() / count
        tail = _tail(count)
        at = np.searchsorted(below, [tail, 0.5, 1 - tail]).clip(max=len(tests) - 1)
        low, median, high = tests["ratio"].to_numpy()[at].tolist()
        return cls(len(tests), count, low, median, high, _coverage(tests, count))


def _tail(studies: int) -> float:
    """Under 5 %, by as much as Student's prediction interval is wider than the normal one."""
    from scipy.special import ndtr, stdtrit

    return float(ndtr(stdtrit(studies - 1, (1 - LEVEL) / 2) * math.sqrt(1 + 1 / studies)))


def _coverage(tests: pd.DataFrame, count: int) -> float:
    """Every study held out in turn, at once: a test's place among the others, less its own."""
    if count - 1 < FEWEST_STUDIES:
        return math.nan
    ratios, tail = tests["ratio"].to_numpy(), _tail(count - 1)
    weight = np.concatenate([[0], (1 / tests["size"]).cumsum()])
    own = tests.groupby("study")["ratio"]
    under = weight[np.searchsorted(ratios, ratios)] - (own.rank("min") - 1) / tests["size"]
    up_to = weight[np.searchsorted(ratios, ratios, "right")] - own.rank("max") / tests["size"]
    return 100 * float(np.mean((up_to / (count - 1) >= tail) & (under / (count - 1) < 1 - tail)))


class Experience:
    """The tests of one technique that count, however they failed: a planned test's mode is unknown.

    Those of the planned test's own ``study`` give no errors, as it may be one of them.
    """

    def __init__(self, scores: Scores, technique: str | None, study: str | None) -> None:
        techniques = [technique] if technique else []
        self.sample = select(
            scores, Selection(scores.kind, techniques=techniques, extrapolated=True)
        )
        self.tests = self.sample.specimens[~np.isnan(self.sample.measured)]
        everyone = scores.specimens
        own = everyone["programme"][everyone["study"] == study].dropna()
        self._of_others = ~self.sample.specimens["programme"].isin(own).to_numpy()
        self._studies = Studies.of(self.sample).codes
        self._too_close = too_close(self.sample)
        self._errors: dict[str, PastErrors] = {}

    def errors(self, model: str) -> PastErrors:
        """A model's ratios in the other studies, on tests that it was not fitted to."""
        if model not in self._errors:
            rows = self._scored(model) & self._of_others
            if rows.any() and not self.objection(model):
                rows &= ~self.sample.fitted(model)
                found = PastErrors.of(self.sample.ratios[model][rows], self._studies[rows])
            else:
                found = PastErrors(0, 0)
            self._errors[model] = found
        return self._errors[model]

    def objection(self, model: str) -> str:
        """Why its stored scores say nothing of its next prediction; empty if they do."""
        if model not in self.sample.models:
            return "it has not been scored yet"
        if self.sample.scores.states.get(model) == "model changed":
            return "it has changed since it was scored"
        return "it seems to have seen the answers" if model in self._too_close else ""

    def beyond(self, model: str, inputs: Sequence[str], values: Mapping[str, Any]) -> list[str]:
        """Each input that lies outside the tests that a model has scored, with their span."""
        scored, found = self._scored(model), []
        for name in inputs:
            if name not in CATALOGUE or CATALOGUE[name].type != "number" or pd.isna(values[name]):
                continue
            tested = self.sample.specimens[name].to_numpy()[scored]
            tested = tested[~np.isnan(tested)]
            if len(tested) and not tested.min() <= values[name] <= tested.max():
                found.append(
                    f"{name} {values[name]:g} (tested {tested.min():g} to {tested.max():g})"
                )
        return found

    def _scored(self, model: str) -> Mask:
        unscored = np.full(len(self.sample.rows), np.nan)
        return ~np.isnan(self.sample.ratios.get(model, unscored))
