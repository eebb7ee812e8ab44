"""Export a laboratory's corrections, checks, study assignments and exclusions as file entries."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeAlias

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import KINDS
from benchdb.quality.curation.derived import NO_FORMULAS, Formulas
from benchdb.quality.curation.exchange_file import Entry, digest
from benchdb.quality.curation.retractions import DecisionHistory, decision_of
from benchdb.quality.curation.stored import corrections_in_force
from benchdb.quality.curation.values import plain, same_value
from benchdb.quality.inclusion import decisions_in_force
from benchdb.quality.review import require_datasets
from benchdb.storage import schema
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.schema.curation import checks, placements
from benchdb.storage.specimens import load_specimens

_OnTest: TypeAlias = tuple[Mapping[Any, Any], Entry]
"""A test, and a decision on it: an entry without the test's name."""


def export_entries(
    db: Database, *, datasets: Sequence[str] = (), formulas: Formulas = NO_FORMULAS
) -> list[Entry]:
    """Return an entry for each edit that is in force or retracted, in these datasets or in all.

    Recomputed values have entries too, for a laboratory whose copy of the tests does not say how
    they were derived. `exchange_file.write_entries` turns the entries into a file.
    """
    with db.read() as connection:
        require_datasets(connection, datasets)
        entries: list[Entry] = []
        for kind in KINDS:
            tests = load_with_edits(connection, kind, datasets)
            in_force = list(_in_force(connection, kind, tests, formulas))
            entries += _as_entries(in_force, tests, kind)
            retracted = _retracted(connection, kind, tests, in_force, formulas)
            entries += (each | {"retracted": True} for each in _as_entries(retracted, tests, kind))
        return entries


def load_with_edits(
    connection: sa.Connection, kind: str, datasets: Sequence[str] = ()
) -> pd.DataFrame:
    """Load the current revisions of one kind, with the user's edits as extra columns.

    Returns:
        The specimens' columns, with ``check_note``; ``placed`` (the study that a user assigned) and
        ``placed_reason``; and the ``action``, ``reason`` and ``separates`` of an exclusion or
        restore. Each is unknown where there is no such edit.
    """
    checked = sa.select(checks.c.revision_id, checks.c.note.label("check_note"))
    placed = sa.select(
        placements.c.specimen_id,
        placements.c.programme.label("placed"),
        placements.c.reason.label("placed_reason"),
    )
    return (
        load_specimens(connection, kind, datasets=datasets)
        .merge(
            read_frame(connection, checked.where(is_current_row(checks))), "left", on="revision_id"
        )
        .merge(
            read_frame(connection, placed.where(is_current_row(placements))),
            "left",
            on="specimen_id",
        )
        .merge(decisions_in_force(connection, kind), "left", on="revision_id")
    )


def _in_force(
    connection: sa.Connection, kind: str, tests: pd.DataFrame, formulas: Formulas
) -> Iterator[_OnTest]:
    ids = set(tests["specimen_id"])
    for c in corrections_in_force(connection, kind, formulas):
        if c.test["specimen_id"] in ids:
            details = {"field": c.field.name, "was": c.original, "value": c.value}
            yield c.test, {"action": "correct", **details, "reason": c.reason}
    for test in tests.dropna(subset="check_note").to_dict("records"):
        yield test, {"action": "check", "digest": digest(test, kind), "reason": test["check_note"]}
    for test in tests.dropna(subset="placed").to_dict("records"):
        yield (
            test,
            {"action": "place", "programme": test["placed"], "reason": test["placed_reason"]},
        )

    flags = schema.flags
    broken = sa.select(flags.c.revision_id).where(
        flags.c.severity == "bound", is_current_row(flags)
    )
    out_of_bounds = set(connection.scalars(broken))
    for test in tests.dropna(subset="action").to_dict("records"):
        if test["action"] == "exclude":
            yield test, {"action": "exclude", "reason": test["reason"]}
        # Skip a restore that only takes back an exclusion: that is the exclusion's retraction.
        elif test["separates"] or test["revision_id"] in out_of_bounds:
            details = {"digest": digest(test, kind), "separate": bool(test["separates"])}
            yield test, {"action": "restore", **details, "reason": test["reason"]}


def _retracted(
    connection: sa.Connection,
    kind: str,
    tests: pd.DataFrame,
    in_force: Iterable[_OnTest],
    formulas: Formulas,
) -> Iterator[_OnTest]:
    """Yield the retractions, also of decisions that are in force again: a reader can tell those."""
    holding = {decision_of(entry, test) for test, entry in in_force}
    by_id = tests.set_index("specimen_id")
    retractions = DecisionHistory(connection, kind).retractions.items()
    for decision, (test, entry, _, stands) in sorted(retractions, key=lambda r: r[0][0]):
        if test["specimen_id"] not in by_id.index:
            continue
        if stands and (name := entry.get("field")):
            if name in by_id:  # the source may give that very value by now
                here = plain(formulas.field(kind, name), by_id.at[test["specimen_id"], name])
                stands = not same_value(here, entry["value"])
            else:
                stands = name in formulas.stand_ins(kind)
        if stands or decision in holding:
            yield test, entry


def _as_entries(decisions: Iterable[_OnTest], tests: pd.DataFrame, kind: str) -> Iterator[Entry]:
    """Yield an entry for each decision, but one for all the tests that were placed in a study."""
    named = (
        {"action": entry["action"], "kind": kind}
        | {key: _text(test[key]) for key in ("dataset", "study", "specimen")}
        | entry
        for test, entry in decisions
    )
    for action, group in groupby(named, itemgetter("action")):
        entries = list(group)
        yield from _placements(entries, tests, kind) if action == "place" else entries


def _placements(placed: list[Entry], tests: pd.DataFrame, kind: str) -> Iterator[Entry]:
    """Yield an entry for each study that a user assigned. ``specimens`` is None for "all"."""
    size = tests.fillna({"study": ""}).groupby(["dataset", "study"]).size()
    for programme, rows in pd.DataFrame(placed).fillna({"study": ""}).groupby("programme"):
        members = [
            {
                "dataset": dataset,
                "study": study or None,
                "specimens": None
                if study and len(specimens) == size[dataset, study]
                else list(specimens),
            }
            for (dataset, study), specimens in rows.groupby(["dataset", "study"])["specimen"]
        ]
        details = {"programme": programme, "members": members}
        yield {"action": "place", "kind": kind, **details, "reason": rows["reason"].iloc[0]}


def _text(cell: Any) -> str | None:
    return None if pd.isna(cell) else str(cell)
