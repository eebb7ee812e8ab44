"""Preview an import: its duplicates, the tracks and models that can use it, and what it lacks."""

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
from benchdb.ingest.values.recomputing import keep_corrections_and_derive
from benchdb.ingest.vocabulary.header_matching import vocabulary
from benchdb.quality.review import find_repeats
from benchdb.stats.metrics import ratio_of
from benchdb.stats.tracks.eligibility import held_back, membership
from benchdb.stats.tracks.saving import known_tracks

if TYPE_CHECKING:
    from benchdb.adapter.outcome import Outcome
    from benchdb.ingest.result import Reading
    from benchdb.ingest.worksheet.table import Worksheet
    from benchdb.scoring.registry.registry import Registry
    from benchdb.stats.selection.track import Track
    from benchdb.storage.database import Database

__all__ = ["Outlook", "look_ahead"]

MAX_SAMPLE_ROWS = 2000
"""For a longer file, models are tried on a random sample of this many rows."""

_ALWAYS_ASKED = ("study", "height_mm", "frp_height_mm", "anchored")
"""Blanks that keep no test from a track or a model, but change how it counts or is predicted."""

_ROWS_TO_CHOOSE_A_MODEL = 20
_ROWS_OF_A_PATTERN = 5
_SCORED = (Status.OK.value, Status.EXTRAPOLATED.value)

_MISSING_RESULT_WEIGHT = 3
"""A test without a result is in no statistic, whichever models score it, so it weighs more."""

Blanks = dict[str, dict[str, np.ndarray]]
"""By column, then by model or track: the rows that are excluded because the column is blank."""


def look_ahead(db: Database, registry: Registry, reading: Reading) -> Outlook:
    """Return the preview of an import. Nothing is written.

    The result is the same before and after the file is imported.

    Args:
        db: The database, for stored tests, corrections and tracks.
        registry: The models to try.
        reading: The parsed file.

    Returns:
        The duplicates, the number of tests that each track and model accepts, and the column whose
        blanks matter most. Above `MAX_SAMPLE_ROWS` rows, the counts for models and blanks are
        estimated from a random sample.
    """
    kind = reading.kind
    table = reading.table.assign(dataset=reading.datasets, extras=reading.extras_as_json())
    with db.read() as connection:
        table, _, _ = keep_corrections_and_derive(connection, kind, table, reading.flags)
        repeats = find_repeats(connection, kind, table).drop(columns="specimen_id")
    repeats.insert(0, "row", reading.row_numbers[repeats.index].to_numpy())

    known = known_tracks(db)
    titles = {track.id: track.title for track in known}
    taken = [(t, titles[t], rows.sum()) for t, rows in membership(kind, table, known).items()]

    size = len(table)
    rows = _sample_rows(size)
    sample, scale = table.iloc[rows].reset_index(drop=True), size / len(rows)
    models = [model for model in registry.models.values() if model.kind == kind]
    outcomes = {m.id: _try_model(registry, m, sample) for m in models}
    counts = [(m.id, m.title or m.id, *_count_scored(outcomes[m.id], scale)) for m in models]

    not_costly = {model.id: outcomes[model.id] for model in models if not model.costly}
    gap = _worst_gap(reading, sample, not_costly, held_back(kind, sample, known), scale)
    return Outlook(
        size,
        repeats.reset_index(drop=True),
        pd.DataFrame(taken, columns=["track", "title", "tests"]),
        pd.DataFrame(counts, columns=["model", "title", "tests", "extrapolated", "reason"]),
        gap,
        estimated=size > MAX_SAMPLE_ROWS,
        missing=missing_columns(registry, known, kind, sample),
    )


def with_needed_columns(db: Database, registry: Registry, worksheet: Worksheet) -> Worksheet:
    """Return a worksheet with a column for everything that its tracks and models still need."""
    kind, tests = worksheet.reading.kind, worksheet.tests
    tests = tests[tests["technique"] != "none"]
    sample = tests.iloc[_sample_rows(len(tests))]
    missing = missing_columns(registry, known_tracks(db), kind, sample, assumed=True)
    always = (name for name in _ALWAYS_ASKED if name in tests and tests[name].isna().any())
    # The worksheet knows better whether these lack, or only what they are derived from.
    derived = {MEASURED[kind], *["frp_thickness_mm"] * ("ply_thickness_mm" in worksheet.needed)}
    return worksheet.needing(name for name in (*missing, *always) if name not in derived)


def missing_columns(
    registry: Registry,
    tracks: Sequence[Track],
    kind: str,
    table: pd.DataFrame,
    *,
    assumed: bool = False,
) -> tuple[str, ...]:
    """Return all columns whose blanks keep tests out of tracks, or from models that are not costly.

    A model asks for some inputs only once it has others. So what is missing is filled with made-up
    values, and the models are tried again. A test of unknown technique is tried as EB and as NSM.

    Args:
        assumed: Whether to add, last, the blank columns whose assumed values matter to a model.
    """
    table = table[table["technique"] != "none"]
    blanks = table.reindex(columns=[*CATALOGUE]).isna()
    # Tests with the same blanks and categories lack the same inputs, so a few of each will do.
    categories = table.filter(["technique", "scheme", "frp_shape", "failure_mode"])
    alike = pd.concat([blanks, categories], axis="columns", ignore_index=True)
    table = table[alike.groupby([*alike], dropna=False).cumcount() < _ROWS_OF_A_PATTERN]
    if table.empty:
        return ()
    missing = {name for columns in held_back(kind, table, tracks).values() for name in columns}
    missing &= CATALOGUE.keys()
    unknown = table[table["technique"].isna()]
    table = pd.concat([table, unknown.assign(technique="NSM")], ignore_index=True)
    models = [
        model for model in registry.models.values() if model.kind == kind and not model.costly
    ]
    sensitive: set[str] = set()
    while models:
        table = table.fillna({name: CATALOGUE[name].typical for name in missing})
        known, again = {*missing}, []
        for model in models:
            outcome = _try_model(registry, model, table)
            if asked := outcome.missing_inputs.keys() & CATALOGUE.keys() - known:
                missing |= asked
                again.append(model)
            scored = table[np.isin(outcome.status, _SCORED)].filter(model.sensitive_to.values())
            sensitive.update(scored.columns[scored.isna().any()] if assumed else ())
        models = again
    return tuple(
        name for names in (missing, sensitive - missing) for name in CATALOGUE if name in names
    )


def models_to_try(registry: Registry, worksheet: Worksheet) -> list[str]:
    """Return the ids of the quick models that score a worksheet's tests, the most apt first."""
    sample = worksheet.tests.iloc[_sample_rows(len(worksheet.tests), _ROWS_TO_CHOOSE_A_MODEL)]
    fits = {}
    for model in quick_models(registry, worksheet.reading.kind):
        status = evaluate(model, sample).status
        is_its_technique = (sample["technique"] == model.technique).any()
        fits[model.id] = (
            np.isin(status, _SCORED).sum(),
            is_its_technique,
            (status == Status.OK.value).sum(),
        )
    return sorted((name for name in fits if fits[name][0]), key=fits.__getitem__, reverse=True)


def ratios_in(model: Model, worksheet: Worksheet) -> pd.Series:
    """Return measured / predicted for the tests of a worksheet, by their position in it."""
    tests = worksheet.tests
    measured = tests[MEASURED[model.kind]].to_numpy(float)
    return pd.Series(ratio_of(measured, evaluate(model, tests).predicted), tests.index)


def quick_models(registry: Registry, kind: str) -> list[Model]:
    """Return the models of a kind that can run at once: built in, not costly, and not trained."""
    return [m for m in registry.models.values() if m.kind == kind and _is_quick(registry, m)]


def _is_quick(registry: Registry, model: Model) -> bool:
    return registry.is_built_in(model.id) and not (model.costly or isinstance(model, Learner))


def _sample_rows(size: int, most: int = MAX_SAMPLE_ROWS) -> np.ndarray:
    return np.sort(np.random.default_rng(0).permutation(size)[:most])


def _try_model(registry: Registry, model: Model, table: pd.DataFrame) -> Outcome:
    """Evaluate a model; only screen it if it may be slow, print, or need training."""
    return evaluate(model, table) if _is_quick(registry, model) else screen(model, table)


def _count_scored(outcome: Outcome, scale: float) -> tuple[int, int, str]:
    """Return the numbers of scored and extrapolated rows, and the commonest reason for others."""
    outside = outcome.status == Status.EXTRAPOLATED.value
    scored = outside | (outcome.status == Status.OK.value)
    reasons = pd.Series(outcome.reason[~scored], dtype="str").mode()
    return round(scored.sum() * scale), round(outside.sum() * scale), next(iter(reasons), "")


def _worst_gap(
    reading: Reading,
    table: pd.DataFrame,
    outcomes: dict[str, Outcome],
    blanks_by_track: dict[str, dict[str, np.ndarray]],
    scale: float,
) -> Gap | None:
    """Return the column whose blanks exclude the most tests, or None if no blank excludes any.

    A test that is excluded from its tracks weighs as much as one that no model can score.
    """
    by_models: Blanks = defaultdict(dict)
    for model, outcome in outcomes.items():
        for name, rows in outcome.missing_inputs.items():
            by_models[name][model] = rows
    by_tracks: Blanks = defaultdict(dict)
    strengthened = (table["technique"] != "none").to_numpy()
    for track, columns in blanks_by_track.items():
        for name in columns.keys() & CATALOGUE.keys():
            by_tracks[name][track] = columns[name] & strengthened

    def count_excluded(blanks: Sequence[dict[str, np.ndarray]]) -> int:
        return int(np.any([rows for each in blanks for rows in each.values()], axis=0).sum())

    def weight(name: str) -> float:
        from_models = sum(int(rows.sum()) for rows in by_models[name].values()) / (
            len(outcomes) or 1
        )
        track_weight = _MISSING_RESULT_WEIGHT if name == MEASURED[reading.kind] else 1
        return from_models + count_excluded([by_tracks[name]]) * track_weight

    worst = max((n for n in CATALOGUE if n in table and weight(n)), key=weight, default=None)
    if worst is None:
        return None
    known = vocabulary(reading.kind)
    unread = (
        (column.header, meaning if len(column.suggestions) == 1 else "FIELD")
        for column in reading.columns
        for meaning in column.suggestions
        if worst in known.fills(meaning) and not column.detail
    )
    return Gap(
        CATALOGUE[worst],
        round(count_excluded([by_models[worst], by_tracks[worst]]) * scale),
        tuple(model for model, rows in by_models[worst].items() if rows.any()),
        tuple(track for track, rows in by_tracks[worst].items() if rows.any()),
        *next(unread, ()),
    )
