"""Which tracks would take tests that are not stored yet, and what keeps the others out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Mask
from benchdb.fields import MEASURED, fields_of
from benchdb.stats.selection.built_in_tracks import BUILT_IN
from benchdb.stats.selection.filters import UNKNOWN, matching
from benchdb.stats.selection.rules import NAMED_RULES, needing
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.track import Track


def membership(
    kind: str, tests: pd.DataFrame, tracks: Sequence[Track] = BUILT_IN
) -> dict[str, Mask]:
    """Mark, for each track, the rows of a table that it would take.

    Duplicates, flags and M_u are not known before tests are stored, so they play no part.

    Args:
        kind: "bond", "shear" or "flexure".
        tests: A table in the standard columns.
        tracks: The tracks to try. Only current ones of this kind are used.
    """
    return {
        track.id: ~np.any(list(faults.values()), axis=0)
        for track, faults in _faults(kind, tests, tracks)
    }


def held_back(
    kind: str, tests: pd.DataFrame, tracks: Sequence[Track] = BUILT_IN
) -> dict[str, dict[str, Mask]]:
    """Mark the rows that only blank cells keep out of a track, by track and blank column.

    The arguments are those of `membership`.
    """
    found = {}
    for track, faults in _faults(kind, tests, tracks):
        possible = ~faults.pop("")
        lacking = {column: rows & possible for column, rows in faults.items()}
        found[track.id] = {column: rows for column, rows in lacking.items() if rows.any()}
    return found


def _faults(
    kind: str, tests: pd.DataFrame, tracks: Sequence[Track]
) -> Iterator[tuple[Track, dict[str, Mask]]]:
    """Yield each track with the rows that lack each column, and under "" those otherwise unfit."""
    scores = _unscored(kind, tests)
    for track in (track for track in tracks if track.current and track.kind == kind):
        faults, rules = {"": np.zeros(len(tests), dtype=bool)}, [*track.rules]
        rules += needing(MEASURED[kind])
        for own in track.filters:
            for column, wanted in (
                ("technique", own.techniques),
                ("failure_mode", own.failure_modes),
            ):
                rules += needing(column) if wanted and UNKNOWN not in wanted else ()
            rules += [rule for name in own.named for rule in NAMED_RULES.get(name, ())]
            lenient = replace(
                own,
                techniques=own.techniques and (*own.techniques, UNKNOWN),
                failure_modes=own.failure_modes and (*own.failure_modes, UNKNOWN),
            )
            faults[""] |= ~matching(scores, lenient, strict=False)
        for rule in rules:
            faults[rule.needs] = faults.get(rule.needs, False) | scores.broken(rule)
        yield track, faults


def _unscored(kind: str, tests: pd.DataFrame) -> Scores:
    """Wrap a table as `Scores` with no models, so that filters and rules can read it."""
    types = {field.name: float if field.is_numeric else object for field in fields_of(kind)}
    table = tests.reindex(columns=[*types, "dataset", "extras"]).reset_index(drop=True)
    table = table.astype({**types, "dataset": object, "extras": object})
    table = table.assign(
        revision_id=table.index, programme=table["study"], doubted=False, checked=False
    )
    return Scores(kind, None, None, False, False, table, {}, {}, {})
