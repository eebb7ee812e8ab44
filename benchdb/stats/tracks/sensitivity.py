"""Sensitivity analysis: whether a track's findings hold without its more doubtful tests.

The findings are computed again without each dataset in turn, without the flagged tests, and
without the tests that have assumed inputs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from benchdb.stats.selection.apply import beside_baselines, select
from benchdb.stats.selection.rules import NAMED_RULES
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.selection import Selection
from benchdb.stats.tracks.findings import Findings

_DOUBTFUL = {"unflagged": "the flagged tests", "unassumed": "the tests with assumed inputs"}


@dataclass(frozen=True)
class Check:
    """The findings on a part of the tests.

    Attributes:
        without: The tests that were left out: a dataset's name, or a phrase.
        is_dataset: Whether ``without`` is a dataset's name.
        findings: What the other tests show.
    """

    without: str
    is_dataset: bool
    findings: Findings

    @property
    def is_possible(self) -> bool:
        """Whether enough tests remain to say anything."""
        return not self.findings.shortfall and bool(self.findings.leader)


def check_sensitivity(whole: Findings, leaders: Sequence[str]) -> list[Check]:
    """Compute the findings again on each of the `subsets_to_check`.

    Args:
        whole: The findings on all the tests.
        leaders: The best model and those tied with it. A test's other copy may count in a subset,
            and a model may have no prediction for that copy. Only these models may then narrow
            the tests; any other is left out of that check.
    """
    checks = []
    for without, is_dataset, selection in subsets_to_check(whole.sample):
        sample = select(whole.sample.scores, replace(selection, models=whole.models))
        sample = beside_baselines(sample).shared_by(*leaders, *whole.beat_baseline[:1])
        checks.append(Check(without, is_dataset, Findings(sample, whole.models, whole.metric)))
    return checks


def subsets_to_check(sample: Sample) -> Iterator[tuple[str, bool, Selection]]:
    """Yield what each check leaves out, whether that is a dataset, and the remaining selection."""
    selection, everywhere = sample.selection, sample.scores.specimens["dataset"]
    datasets = sorted(everywhere.take(sample.rows).unique())
    for name in datasets if len(datasets) > 1 else ():
        others = [other for other in selection.datasets or everywhere.unique() if other != name]
        yield name, True, replace(selection, datasets=others)
    for name, doubt in _DOUBTFUL.items():
        if any(sample.scores.stored.broken(rule)[sample.rows].any() for rule in NAMED_RULES[name]):
            yield doubt, False, replace(selection, named=(*selection.named, name))
