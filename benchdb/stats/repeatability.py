"""The noise floor: how far true replicates differ. Only knowing the answers gets a model below."""

import math
from dataclasses import dataclass

import numpy as np

from benchdb.adapter.batch import Floats
from benchdb.adapter.learner import HELD_OUT
from benchdb.quality.duplicates.groups import replicates
from benchdb.stats.selection.apply import select
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.selection import Selection

FEWEST_REPEATS = 10
_FEWEST_TESTS = 8
# In standard errors. On a few tests an honest model may be lucky; on many it stays far above.
_SURE, _SURE_OF_MANY, _MANY = 3.5, 1.0, 100
# Other tests may truly be noisier than these, so their replicates count with a wide margin.
_BORROWED = 2
# Replicates that print the same result have not measured the same.
_ROUNDING = 0.005


class Replicates:
    """True replicates: distinct tests of one programme, with all inputs equal."""

    def __init__(self, groups: Positions, measured: Floats) -> None:
        usable = (groups >= 0) & (measured > 0)
        logs, groups = np.log(measured[usable]), groups[usable]
        sizes = np.bincount(groups)[groups]
        gaps = (logs - np.bincount(groups, logs)[groups] / sizes)[sizes > 1]
        sizes = sizes[sizes > 1]
        self.tests = len(sizes)
        self.repeats = round(float((1 - 1 / sizes).sum()))
        """The degrees of freedom: the tests, less one for each group."""
        self.errors: Floats = np.abs(gaps) * np.sqrt(sizes / (sizes - 1))
        """Each test's distance from its group's mean, scaled up to that from the true mean."""
        enough = self.repeats >= FEWEST_REPEATS
        self.floor = math.sqrt(gaps @ gaps / self.repeats) if enough else math.nan
        """The pooled standard deviation of ln(result); NaN with too few replicates."""


@dataclass(frozen=True, eq=False)
class _Kind:
    """What is known of all the tests of a kind that count."""

    groups: Positions
    """Each specimen's group of replicates; -1 for one that has none."""
    evidence: dict[str, str]


def replicates_of(sample: Sample) -> Replicates:
    """Those among a sample's tests."""
    return Replicates(_kind(sample.scores.stored).groups[sample.rows], sample.measured)


def too_close(sample: Sample) -> dict[str, str]:
    """The models that are closer to the tests than replicates are, each with the evidence.

    A model is judged on these tests, and on all of their kind that it does not declare as fitted.
    """
    scores = sample.scores.stored
    kind, found = _kind(scores), {}
    for model in (name for name in sample.models if name in scores.models):
        groups = _as_seen_by(model, scores, kind.groups)
        own, margin = Replicates(groups[sample.rows], sample.measured), 1
        if math.isnan(own.floor):
            own, margin = Replicates(groups, scores.array("measured")), _BORROWED
        here = _evidence(sample.ratios[model], own, margin, _held_out(model, scores))
        found[model] = here or kind.evidence[model]
    return {model: evidence for model, evidence in found.items() if evidence}


def _kind(scores: Scores) -> _Kind:
    return scores.kept(_Kind, lambda: _survey(scores))


def _survey(scores: Scores) -> _Kind:
    sample = select(scores, Selection(scores.kind, extrapolated=True, run=scores.run))
    groups, evidence = np.full(len(scores.specimens), -1), {}
    groups[sample.rows] = replicates(sample.specimens, scores.kind)
    for model, ratios in sample.ratios.items():
        unseen = ~np.isnan(ratios) & ~sample.fitted(model)
        alike = _as_seen_by(model, scores, groups)[sample.rows]
        among = Replicates(alike[unseen], sample.measured[unseen])
        evidence[model] = _evidence(ratios[unseen], among, 1, _held_out(model, scores))
    return _Kind(groups, evidence)


def _held_out(model: str, scores: Scores) -> bool:
    return scores.models[model].declaration.get("training") == HELD_OUT


def _as_seen_by(model: str, scores: Scores, groups: Positions) -> Positions:
    """Tests that differ in an extra column are no replicates to a model that reads it."""
    read = [
        name for name in scores.models[model].declaration.get("extras", ()) if name in scores.extras
    ]
    if not read:
        return groups
    keys = [groups, *(scores.extras[name] for name in read)]
    return np.where(groups < 0, -1, scores.extras.groupby(keys, dropna=False).ngroup())


def _evidence(ratios: Floats, alike: Replicates, margin: float, held_out: bool) -> str:
    logs, floor = np.log(ratios[ratios > 0]), alike.floor
    tests, repeats = len(logs), alike.repeats
    if tests < _FEWEST_TESTS or not floor > _ROUNDING:
        return ""
    scatter, sure = float(logs.std(ddof=1)), _SURE_OF_MANY if tests >= _MANY else _SURE
    # One replicate predicts another with √2 times the floor. Over many tests, no formula does.
    pairwise = tests >= _MANY and not held_out
    limit = floor * math.sqrt(1 + pairwise)
    if margin * scatter < limit * math.exp(-sure * math.sqrt(0.5 / tests + 0.5 / repeats)):
        return (
            f"its ln(ratio) scatters by {scatter:.3f} on {tests:,} tests, and that of "
            f"{alike.tests:,} replicates by {limit:.3f}{' from each other' * pairwise}"
        )
    # A model that recalls only some of the tests can scatter widely on the rest.
    errors = np.abs(logs - np.median(logs))
    for reach in np.maximum(np.quantile(alike.errors, [0.1, 0.5]), _ROUNDING):
        share, usual = np.mean(errors <= reach / margin), np.mean(alike.errors <= reach)
        gap = 2 * (math.asin(math.sqrt(share)) - math.asin(math.sqrt(usual)))
        if gap > _SURE * math.sqrt(1 / tests + 1 / repeats):
            return (
                f"it comes within {100 * reach:.1f} % of {100 * share:.0f} % of {tests:,} tests, "
                f"where only {100 * usual:.0f} % of {alike.tests:,} replicates are that close"
            )
    return ""
