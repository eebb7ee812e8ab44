"""What the tests of a track show: who leads, and whether any model beats the baseline."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from benchdb.stats.bootstrap import Resampling
from benchdb.stats.model_results import ModelResults
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import PairedComparison, shortfall


class Findings:
    """The leader on some tests, and the models that scatter clearly less than the baseline.

    Args:
        sample: The tests, with the track's baselines.
        models: The models that an answer may be about, in the order of the leaderboard.
        metric: The metric that the track is ranked by.

    Attributes:
        shortfall: Why the tests are too few for a significance test, or None.
        incomplete: The baselines that lack some tests, with the number that each lacks.
    """

    def __init__(self, sample: Sample, models: Sequence[str], metric: str) -> None:
        self.sample, self.models, self.metric = sample, models, metric
        self.studies = Studies.of(sample)
        self.shortfall = shortfall(self.studies, Resampling())
        lacking = {name: int(np.isnan(sample.ratios[name]).sum()) for name in sample.baselines}
        self.incomplete = {name: count for name, count in lacking.items() if count}
        names = (*models, *sample.baselines)
        self._results = {name: ModelResults(sample, name, self.studies) for name in names}

    @cached_property
    def leader(self) -> str:
        """The best model by the track's metric, or "" if none predicts every test."""
        comparison = self._compare(self.metric, self.models)
        return min(comparison.models, key=comparison.figures.__getitem__, default="")

    @cached_property
    def baseline(self) -> str:
        """The baseline that scatters least."""
        comparison = self._compare("log_std", self.sample.baselines)
        known = comparison.models or self.sample.baselines
        return min(known, key=comparison.figures.__getitem__)

    @cached_property
    def beat_baseline(self) -> list[str]:
        """The models that scatter significantly less than that baseline, least scatter first.

        The baseline is tested against all the models at once, which allows for the best one being
        picked from many. An incomplete baseline might be the best, so then no model wins.
        """
        comparison = self._compare("log_std", (*self.models, self.baseline))
        if self.shortfall or self.incomplete or self.baseline not in comparison.models:
            return []
        return sorted(comparison.better_than(self.baseline), key=comparison.figures.__getitem__)

    def _compare(self, metric: str, models: Sequence[str]) -> PairedComparison:
        ratios = {name: self._results[name].ratios_for(metric) for name in models}
        return PairedComparison(metric, ratios, self.studies, Resampling())
