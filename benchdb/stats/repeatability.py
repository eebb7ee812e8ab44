"""Repeatability of the tests, and a check for leakage that is based on it.

Replicates are distinct tests of one study whose inputs are all equal. Their pooled standard
deviation of ln(result) is the repeatability standard deviation (ISO 5725-2), which reports call
the noise floor:

    s_r = √(Σ (ln y − mean of ln y in its group)² / (tests − groups))

A model gives all replicates the same prediction, so its scatter cannot be below s_r. A model that
does scatter less has probably been trained on the tests (data leakage), and gets no rank.
"""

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
_MANY_TESTS = 100
# Margins in standard errors. On a few tests an honest model may be lucky; on many it is not.
_MARGIN_ON_FEW, _MARGIN_ON_MANY = 3.5, 1.0
# Other tests may be less repeatable than these, so a limit borrowed from them is halved.
_BORROWED_FACTOR = 2
# Replicates that print the same result still differ by about this much.
_ROUNDING = 0.005


class Replicates:
    """The replicates among some tests, and how much they scatter.

    Args:
        groups: Each test's group of replicates, or −1 if it has none.
        measured: Each test's result.

    Attributes:
        tests: The number of tests that have a replicate.
        repeats: The degrees of freedom: those tests, less one for each group.
        errors: Each such test's distance in ln(result) from its group's mean, scaled up to
            estimate its distance from the true mean.
        floor: The repeatability standard deviation; NaN with too few replicates.
    """

    def __init__(self, groups: Positions, measured: Floats) -> None:
        usable = (groups >= 0) & (measured > 0)
        logs, groups = np.log(measured[usable]), groups[usable]
        sizes = np.bincount(groups)[groups]
        gaps = (logs - np.bincount(groups, logs)[groups] / sizes)[sizes > 1]
        sizes = sizes[sizes > 1]
        self.tests = len(sizes)
        self.repeats = round(float((1 - 1 / sizes).sum()))
        self.errors: Floats = np.abs(gaps) * np.sqrt(sizes / (sizes - 1))
        enough = self.repeats >= FEWEST_REPEATS
        self.floor = math.sqrt(gaps @ gaps / self.repeats) if enough else math.nan


@dataclass(frozen=True, eq=False)
class _WholeKind:
    """The replicate groups and the evidence of leakage, over all the tests of one kind."""

    groups: Positions
    evidence: dict[str, str]


def replicates_of(sample: Sample) -> Replicates:
    """Return the replicates among a sample's tests."""
    return Replicates(_whole_kind(sample.scores.stored).groups[sample.rows], sample.measured)


def too_close(sample: Sample) -> dict[str, str]:
    """Find the models that are closer to the tests than replicates are to each other.

    A model is checked on the sample, and on all tests of the kind that it was not fitted to.

    Returns:
        The evidence in words, by model id, for the suspect models only.
    """
    scores = sample.scores.stored
    whole, found = _whole_kind(scores), {}
    for model in (name for name in sample.models if name in scores.models):
        groups = _groups_for(model, scores, whole.groups)
        own, factor = Replicates(groups[sample.rows], sample.measured), 1
        if math.isnan(own.floor):
            own, factor = Replicates(groups, scores.array("measured")), _BORROWED_FACTOR
        here = _evidence(sample.ratios[model], own, factor, _is_cross_validated(model, scores))
        found[model] = here or whole.evidence[model]
    return {model: evidence for model, evidence in found.items() if evidence}


def _whole_kind(scores: Scores) -> _WholeKind:
    return scores.kept(_WholeKind, lambda: _check_whole_kind(scores))


def _check_whole_kind(scores: Scores) -> _WholeKind:
    sample = select(scores, Selection(scores.kind, extrapolated=True, run=scores.run))
    groups, evidence = np.full(len(scores.specimens), -1), {}
    groups[sample.rows] = replicates(sample.specimens, scores.kind)
    for model, ratios in sample.ratios.items():
        unseen = ~np.isnan(ratios) & ~sample.fitted(model)
        own_groups = _groups_for(model, scores, groups)[sample.rows]
        among = Replicates(own_groups[unseen], sample.measured[unseen])
        evidence[model] = _evidence(ratios[unseen], among, 1, _is_cross_validated(model, scores))
    return _WholeKind(groups, evidence)


def _is_cross_validated(model: str, scores: Scores) -> bool:
    return scores.models[model].declaration.get("training") == HELD_OUT


def _groups_for(model: str, scores: Scores, groups: Positions) -> Positions:
    """Split the groups by the extra columns that a model reads, since it can tell them apart."""
    declared = scores.models[model].declaration.get("extras", ())
    read = [name for name in declared if name in scores.extras]
    if not read:
        return groups
    keys = [groups, *(scores.extras[name] for name in read)]
    return np.where(groups < 0, -1, scores.extras.groupby(keys, dropna=False).ngroup())


def _evidence(ratios: Floats, alike: Replicates, factor: float, cross_validated: bool) -> str:
    """Return the evidence of leakage in words, or "". The limits are divided by ``factor``."""
    logs = np.log(ratios[ratios > 0])
    if len(logs) < _FEWEST_TESTS or not alike.floor > _ROUNDING:
        return ""
    return _too_little_scatter(logs, alike, factor, cross_validated) or _too_many_hits(
        logs, alike, factor
    )


def _too_little_scatter(
    logs: Floats, alike: Replicates, factor: float, cross_validated: bool
) -> str:
    tests, scatter = len(logs), float(logs.std(ddof=1))
    # One replicate predicts another with √2 times the floor. Over many tests, no formula does.
    pairwise = tests >= _MANY_TESTS and not cross_validated
    limit = alike.floor * math.sqrt(1 + pairwise)
    # The standard error of the logarithm of a ratio of two standard deviations.
    standard_error = math.sqrt(0.5 / tests + 0.5 / alike.repeats)
    margin = _MARGIN_ON_MANY if tests >= _MANY_TESTS else _MARGIN_ON_FEW
    if factor * scatter < limit * math.exp(-margin * standard_error):
        return (
            f"its ln(ratio) scatters by {scatter:.3f} on {tests:,} tests, and that of "
            f"{alike.tests:,} replicates by {limit:.3f}{' from each other' * pairwise}"
        )
    return ""


def _too_many_hits(logs: Floats, alike: Replicates, factor: float) -> str:
    """Catch a model that predicts some tests almost exactly, and scatters widely on the rest."""
    tests, errors = len(logs), np.abs(logs - np.median(logs))
    for reach in np.maximum(np.quantile(alike.errors, [0.1, 0.5]), _ROUNDING):
        share, usual = np.mean(errors <= reach / factor), np.mean(alike.errors <= reach)
        # The two shares are compared by the arcsine transformation, which equalises variance.
        gap = 2 * (math.asin(math.sqrt(share)) - math.asin(math.sqrt(usual)))
        if gap > _MARGIN_ON_FEW * math.sqrt(1 / tests + 1 / alike.repeats):
            return (
                f"it comes within {100 * reach:.1f} % of {100 * share:.0f} % of {tests:,} tests, "
                f"where only {100 * usual:.0f} % of {alike.tests:,} replicates are that close"
            )
    return ""
