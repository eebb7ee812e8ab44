"""What an import means: its repeats, the tracks and models that take its tests, and what lacks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from benchdb.adapter import Learner, Model, Status, evaluate
from benchdb.adapter.engine import screen
from benchdb.fields import CATALOGUE, MEASURED
from benchdb.ingest.preview import Gap, Outlook
from benchdb.ingest.vocabulary.header_matching import vocabulary
from benchdb.quality.curation.corrections import keep_corrections
from benchdb.quality.review import find_repeats
from benchdb.stats.tracks.eligibility import held_back, membership
from benchdb.stats.tracks.saving import known_tracks

if TYPE_CHECKING:
    from benchdb.adapter.outcome import Outcome
    from benchdb.ingest.result import Reading
    from benchdb.scoring.registry.registry import Registry
    from benchdb.storage.database import Database

__all__ = ["Outlook", "look_ahead"]

MOST_TRIED = 2000
"""Of a longer file, models are tried on this many rows."""

Blanks = dict[str, dict[str, np.ndarray]]
"""By column, then by model or track: the rows that its blanks keep out."""


def look_ahead(db: Database, registry: Registry, reading: Reading) -> Outlook:
    """The same before and after the import. Nothing is written."""
    kind = reading.kind
    table = reading.table.assign(dataset=reading.datasets, extras=reading.extras_as_json())
    with db.read() as connection:
        table, _ = keep_corrections(connection, kind, table)
        repeats = find_repeats(connection, kind, table).drop(columns="specimen_id")
    repeats.insert(0, "row", reading.row_numbers[repeats.index].to_numpy())

    known = known_tracks(db)
    titles = {track.id: track.title for track in known}
    taken = [(t, titles[t], rows.sum()) for t, rows in membership(kind, table, known).items()]

    size = len(table)
    rows = np.sort(np.random.default_rng(0).permutation(size)[:MOST_TRIED])
    sample, scale = table.iloc[rows].reset_index(drop=True), size / len(rows)
    models = [model for model in registry.models.values() if model.kind == kind]
    outcomes = {m.id: _tried(m, sample, built_in=registry.is_built_in(m.id)) for m in models}
    counts = [(m.id, m.title or m.id, *_counted(outcomes[m.id], scale)) for m in models]

    everyday = {model.id: outcomes[model.id] for model in models if not model.costly}
    gap = _widest_gap(reading, sample, everyday, held_back(kind, sample, known), scale)
    return Outlook(
        size,
        repeats.reset_index(drop=True),
        pd.DataFrame(taken, columns=["track", "title", "tests"]),
        pd.DataFrame(counts, columns=["model", "title", "tests", "extrapolated", "reason"]),
        gap,
        estimated=size > MOST_TRIED,
    )


def _tried(model: Model, table: pd.DataFrame, *, built_in: bool) -> Outcome:
    """A model that may take long, print or need training is asked for its scope and inputs only."""
    quick = built_in and not model.costly and not isinstance(model, Learner)
    return evaluate(model, table) if quick else screen(model, table)


def _counted(outcome: Outcome, scale: float) -> tuple[int, int, str]:
    outside = outcome.status == Status.EXTRAPOLATED.value
    scored = outside | (outcome.status == Status.OK.value)
    reasons = pd.Series(outcome.reason[~scored], dtype="str").mode()
    return round(scored.sum() * scale), round(outside.sum() * scale), next(iter(reasons), "")


def _widest_gap(
    reading: Reading,
    table: pd.DataFrame,
    outcomes: dict[str, Outcome],
    blanks_by_track: dict[str, dict[str, np.ndarray]],
    scale: float,
) -> Gap | None:
    """Keeping a test out of its tracks weighs as much as keeping it from every model."""
    by_models: Blanks = defaultdict(dict)
    for model, outcome in outcomes.items():
        for name, rows in outcome.missing_inputs.items():
            by_models[name][model] = rows
    by_tracks: Blanks = defaultdict(dict)
    strengthened = (table["technique"] != "none").to_numpy()
    for track, columns in blanks_by_track.items():
        for name in columns.keys() & CATALOGUE.keys():
            by_tracks[name][track] = columns[name] & strengthened

    def held(blanks: Sequence[dict[str, np.ndarray]]) -> int:
        return int(np.any([rows for each in blanks for rows in each.values()], axis=0).sum())

    def weight(name: str) -> float:
        from_models = sum(int(rows.sum()) for rows in by_models[name].values()) / (
            len(outcomes) or 1
        )
        # With no result a test is in no statistic, whoever scores it.
        return from_models + held([by_tracks[name]]) * (3 if name == MEASURED[reading.kind] else 1)

    widest = max((n for n in CATALOGUE if n in table and weight(n)), key=weight, default=None)
    if widest is None:
        return None
    known = vocabulary(reading.kind)
    unread = (
        (column.header, meaning if len(column.suggestions) == 1 else "FIELD")
        for column in reading.columns
        for meaning in column.suggestions
        if widest in known.fills(meaning) and not column.detail
    )
    return Gap(
        CATALOGUE[widest],
        round(held([by_models[widest], by_tracks[widest]]) * scale),
        tuple(model for model, rows in by_models[widest].items() if rows.any()),
        tuple(track for track, rows in by_tracks[widest].items() if rows.any()),
        *next(unread, ()),
    )
