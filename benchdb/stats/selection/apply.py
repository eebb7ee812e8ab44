"""Applying a selection to loaded scores: which tests count, and why the others are left out."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from benchdb.adapter import Status
from benchdb.adapter.batch import Floats, Mask
from benchdb.errors import BenchdbError, UsageError
from benchdb.stats.metrics import ratio_of
from benchdb.stats.selection.baselines import with_baselines
from benchdb.stats.selection.filters import matching, suggestion
from benchdb.stats.selection.rules import NAMED_RULES, WITHIN_CAPACITY
from benchdb.stats.selection.sample import UNMEASURED, CommonTests, Sample
from benchdb.stats.selection.scores import CAPACITY_MODEL, STATUSES, Scores, load_scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies
from benchdb.stats.selection.track import Track, find_track
from benchdb.storage.database import Database

if TYPE_CHECKING:
    from benchdb.scoring.registry.registry import Registry

NARROW_SHARE = 0.25
"""A model with less than this share of the widest model's tests cannot be compared fairly."""

_LEFT_OUT = {"excluded": "excluded by a user", "bound": "beyond a physical bound"}
DUPLICATE = "duplicate"
_NO_CAPACITY = f"with no M_u from {CAPACITY_MODEL}"


def load_sample(db: Database, selection: Selection, *, registry: Registry | None = None) -> Sample:
    """Read the scores of a selection from the database, and `select` from them.

    With a registry, a track whose new tests wait for scores gives its last complete board.
    """
    scores = load_scores(db, selection.kind, selection.run, registry=registry)
    return select(scores_for_board(scores, selection), selection)


def scores_for_board(scores: Scores, selection: Selection) -> Scores:
    """Return the scores on which to rank a selection's models.

    A track ranks only the models that predict all its tests, so one unscored test would leave none
    ranked. While its tests wait, it takes `Scores.last_complete`, if that has any of them.
    """
    if not (selection.track and scores.last_complete):
        return scores
    now = select(scores, selection)
    relied_on = [name for name in scores.quick_models if name in now.models]
    waiting = np.zeros(len(scores.specimens), dtype=bool)
    for name in relied_on:
        waiting[now.rows] |= scores.unscored(name)[now.rows]
    if CAPACITY_MODEL in scores.quick_models:
        undecided = now.omitted.index[now.omitted == _NO_CAPACITY]
        waiting[undecided] |= scores.unscored(CAPACITY_MODEL)[undecided]
    if not waiting.any():
        return scores
    earlier = replace(scores.last_complete, waiting=int(waiting.sum()))
    try:
        return earlier if len(select(earlier, selection).rows) else scores
    except BenchdbError:  # the selection names a dataset or a model that came later
        return scores


def select(scores: Scores, selection: Selection) -> Sample:
    """Apply a selection to scores that are already loaded. It does not read the database.

    Args:
        scores: The tests and predictions of one kind, from `Bench.scores`.
        selection: Which tests and models to use. Its kind and run must be those of ``scores``.

    Returns:
        The tests that count, and each model's ratios on them.

    Example:
        >>> scores = bench.scores("shear")
        >>> inclined = select(scores, Selection("shear", where=["frp_angle_deg<90"]))
    """
    if (selection.kind, selection.run) != (scores.kind, scores.run):
        raise UsageError("The scores were loaded for another kind or run than the selection's.")
    return select_on_track(scores.stored, selection, _track(scores, selection))


def select_on_track(
    scores: Scores, selection: Selection, track: Track | None, *, prefer: str | None = None
) -> Sample:
    """Do the work of `select`, with the definition of its track already found.

    Of a test that is stored twice, the copy in the dataset ``prefer`` counts, if there is one.
    """
    asked = matching(scores, selection)
    for own in track.filters if track else ():
        asked &= matching(scores, own, strict=False)
    reasons = _reasons_to_leave_out(scores, selection, track, asked, prefer)
    rows = np.flatnonzero(asked & (reasons == ""))
    omitted = np.flatnonzero(reasons != "")
    if track:
        studies = Studies.at(scores, rows, selection.independent)
        scores = with_baselines(scores, rows, studies, track.methods)
    models = _models(scores, selection)

    predicted = {name: counted(scores, name, selection)[rows] for name in models}
    ratios = {name: ratio_of(scores.array("measured")[rows], predicted[name]) for name in models}
    common = None
    if selection.common and not selection.models:
        ratios = {name: each for name, each in ratios.items() if not scores.in_progress(name, rows)}
    if selection.common and ratios:
        ratios, common = _on_common_tests(ratios, all_named=bool(selection.models))
    return Sample(
        scores,
        selection,
        tuple(ratios),
        rows,
        ratios,
        {name: predicted[name] for name in ratios},
        pd.Series(reasons[omitted], index=omitted, dtype="str"),
        common.notes() if common else (),
        track,
        common,
    )


def beside_baselines(sample: Sample) -> Sample:
    """Return the sample with its track's baselines, even if it names only some models."""
    absent = [name for name in sample.baselines if name not in sample.models]
    added = {name: counted(sample.scores, name, sample.selection)[sample.rows] for name in absent}
    ratios = sample.ratios | {name: ratio_of(sample.measured, added[name]) for name in added}
    models = (*sample.models, *absent)
    return replace(sample, models=models, ratios=ratios, predicted=sample.predicted | added)


def counted(scores: Scores, model: str, selection: Selection) -> Floats:
    """Return a model's predictions at the selection's bound; NaN where they do not count."""
    statuses = [Status.OK.value, *([Status.EXTRAPOLATED.value] if selection.extrapolated else [])]
    values = scores.outcome(model, "predicted")
    if selection.bound != "mid":
        bound = scores.outcome(model, selection.bound)
        values = np.where(np.isnan(bound), values, bound)
    counts = np.array([each in statuses for each in STATUSES])[scores.outcome(model, "status")]
    return np.where(counts, values, np.nan)


def _track(scores: Scores, selection: Selection) -> Track | None:
    track = find_track(selection.track, scores.tracks) if selection.track else None
    if track and track.kind != selection.kind:
        raise UsageError(f"The track {track.id} is of {track.kind} tests, not {selection.kind}.")
    return track


def _models(scores: Scores, selection: Selection) -> tuple[str, ...]:
    for name in selection.models:
        if name in scores.states and name not in scores.models:
            raise BenchdbError(f"{name} has no scores yet. Run `benchdb score --model {name}`.")
        if name not in scores.models:
            when = "" if scores.run is None else f" as of run {scores.run}"
            hint = suggestion(name, scores.models) or " `benchdb models` lists the models."
            raise BenchdbError(f"No {scores.kind} model {name!r} has scores{when}.{hint}")
    return tuple(selection.models or scores.models)


def _reasons_to_leave_out(
    scores: Scores, selection: Selection, track: Track | None, asked: Mask, prefer: str | None
) -> np.ndarray:
    """Return, for each specimen that matches the filters, the first reason that applies, or ""."""
    parts = (selection, *(track.filters if track else ()))
    named = dict.fromkeys(name for part in parts for name in part.named)
    reasons = np.full(len(asked), "", dtype=object)
    remaining = asked.copy()

    def leave_out(rows: Mask, reason: str) -> None:
        reasons[rows & remaining] = reason
        remaining[rows] = False

    if not any(part.excluded for part in parts):
        for code, reason in _LEFT_OUT.items():
            leave_out(scores.array("left_out") == code, reason)
    if not any(part.duplicates for part in parts):
        leave_out(_later_copies(scores, remaining, prefer), DUPLICATE)
    # After the duplicates, or a test that is too strong would come back as its weaker copy.
    if track:
        leave_out(np.isnan(scores.array("measured")), UNMEASURED)
    rules = [rule for name in named for rule in NAMED_RULES.get(name, ())]
    for rule in (*(track.rules if track else ()), *rules):
        leave_out(scores.broken(rule), rule.reason)
    if WITHIN_CAPACITY & set(named):
        # A track is listed even before its M_u is scored; a selection by hand is refused.
        if WITHIN_CAPACITY & set(selection.named):
            _require_capacity(scores)
        capacity = scores.composite_capacity
        leave_out(np.isnan(capacity), _NO_CAPACITY)
        leave_out(scores.array("measured") > capacity, "stronger than M_u")
    return reasons


def _later_copies(scores: Scores, present: Mask, prefer: str | None) -> Mask:
    """Mark all copies of each test except one: the best ranked that has a measured value."""
    groups, later = scores.array("duplicate_group"), np.zeros(len(present), dtype=bool)
    rows = np.flatnonzero(present & ~np.isnan(groups))
    unmeasured = np.isnan(scores.array("measured")[rows])
    ranks, elsewhere = scores.array("duplicate_rank")[rows], scores.array("dataset")[rows] != prefer
    rows = rows[np.lexsort((ranks, elsewhere, unmeasured, groups[rows]))]
    later[rows[1:]] = groups[rows[1:]] == groups[rows[:-1]]
    return later


def _require_capacity(scores: Scores) -> None:
    if CAPACITY_MODEL not in scores.predictions:
        remedy = f"Run `benchdb score --model {CAPACITY_MODEL}`."
        raise BenchdbError(
            f"This selection takes M_u from {CAPACITY_MODEL}, which has no scores"
            + (f". {remedy}" if scores.run is None else f" as of run {scores.run}.")
        )


def _on_common_tests(
    ratios: dict[str, Floats], *, all_named: bool
) -> tuple[dict[str, Floats], CommonTests]:
    """Keep the tests that every model scores.

    Unless the user named the models, one that would leave too few tests is set aside.
    """
    scored = {name: ~np.isnan(values) for name, values in ratios.items()}
    sizes = {name: int(mask.sum()) for name, mask in scored.items()}
    widest, *others = sorted(sizes, key=lambda name: (-sizes[name], name))
    shared, compared, aside = scored[widest], {widest: sizes[widest]}, {}
    for name in others:
        if all_named or (shared & scored[name]).sum() >= NARROW_SHARE * sizes[widest]:
            shared, compared[name] = shared & scored[name], sizes[name]
        else:
            aside[name] = sizes[name]
    kept = {name: np.where(shared, ratios[name], np.nan) for name in ratios if name in compared}
    return kept, CommonTests(int(shared.sum()), compared, aside)
