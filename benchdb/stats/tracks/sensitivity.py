"""What can be claimed on a track, and whether it survives leaving out doubtful tests."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from benchdb.stats.bootstrap import Resampling
from benchdb.stats.selection.apply import beside_baselines, select
from benchdb.stats.selection.rules import NAMED_RULES
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import PairedComparison, shortfall

_DOUBTS = {"unflagged": "the flagged tests", "unassumed": "the tests with assumed inputs"}


class Race:
    """The ranked models and the baselines on one criterion."""

    def __init__(self, sample: Sample, models: Sequence[str], criterion: str, studies: Studies):
        ratios = {name: sample.judged(name) for name in (*models, *sample.baselines)}
        self.contest = PairedComparison(criterion, ratios, studies, Resampling())
        self.figures = self.contest.figures
        order = sorted(self.contest.models, key=self.figures.__getitem__)
        self.models = [name for name in order if name in models]
        """Best first, as are the ``baselines``."""
        self.baselines = [name for name in order if name not in models]
        self.lacking = [name for name in sample.baselines if np.isnan(ratios[name]).any()]
        """Baselines that miss some tests. One might be the strongest, so nobody wins."""

    @cached_property
    def leaders(self) -> tuple[str, ...]:
        """The best model, then those that no model clearly beats, if the tests can tell."""
        best, *others = self.models
        unbeaten = (m for m in others if not any(self.contest.beats(k, m) for k in self.models))
        return (best,) if self.contest.shortfall else (best, *unbeaten)

    def wins(self, model: str) -> bool:
        """Whether it beats every baseline, allowing for its being picked from among the models."""
        racing = model in self.models and bool(self.baselines) and not self.lacking
        return racing and all(self.contest.beats(model, name) for name in self.baselines)


@dataclass(frozen=True, eq=False)
class Claims:
    """The races on one set of tests."""

    sample: Sample
    models: Sequence[str]

    @cached_property
    def studies(self) -> Studies:
        return Studies.of(self.sample)

    @cached_property
    def points(self) -> Race:
        return Race(self.sample, self.models, "demerit_points", self.studies)

    @cached_property
    def scatter(self) -> Race:
        return Race(self.sample, self.models, "log_std", self.studies)


@dataclass(frozen=True)
class Check:
    """The verdict's claims again, ``without`` some of the tests."""

    without: str
    is_dataset: bool
    n: int
    studies: int
    leader: str = ""
    """The model with the fewest points. Empty if too few tests remain to say anything."""
    still_clear: bool = True
    """False if the whole track's leader was clear of the other models, and is not here."""
    wins_on_points: bool | None = None
    """Whether the whole track's leader beats the baselines here."""
    wins_on_scatter: bool | None = None
    """Whether the model that scatters least on the whole track does."""


def checks(whole: Claims) -> list[Check]:
    """Leave out each dataset in turn, the flagged tests, and those with assumed inputs."""
    leader, steadiest = whole.points.models[0], whole.scatter.models[:1]
    done = []
    for without, is_dataset, selection in _reductions(whole.sample):
        sample = select(whole.sample.scores, replace(selection, models=whole.models))
        # A test's other copy may now count, and a submission may have no prediction for that.
        # Only a contender may narrow the tests: any other model then sits this check out.
        sample = beside_baselines(sample).shared_by(*whole.points.leaders, *steadiest)
        part = Claims(sample, whole.models)
        check = Check(without, is_dataset, len(sample.rows), part.studies.named)
        if not shortfall(part.studies, Resampling()) and leader in part.points.models:
            figures, first = part.points.figures, part.points.models[0]
            check = replace(
                check,
                leader=leader if figures[leader] <= figures[first] else first,
                still_clear=len(whole.points.leaders) > 1 or part.points.leaders == (leader,),
                wins_on_points=part.points.wins(leader),
                wins_on_scatter=any(map(part.scatter.wins, steadiest)),
            )
        done.append(check)
    return done


def _reductions(sample: Sample) -> Iterator[tuple[str, bool, Selection]]:
    selection, everywhere = sample.selection, sample.scores.specimens["dataset"]
    datasets = sorted(everywhere.take(sample.rows).unique())
    for name in datasets if len(datasets) > 1 else ():
        others = [other for other in selection.datasets or everywhere.unique() if other != name]
        yield name, True, replace(selection, datasets=others)
    for name, doubt in _DOUBTS.items():
        if any(sample.scores.stored.broken(rule)[sample.rows].any() for rule in NAMED_RULES[name]):
            yield doubt, False, replace(selection, named=(*selection.named, name))
