"""Export a laboratory's corrections, checks, study assignments and exclusions as file entries."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import KINDS
from benchdb.quality.curation.derived import NO_FORMULAS, Formulas
from benchdb.quality.curation.exchange_file import Entry, digest
from benchdb.quality.curation.stored import corrections_in_force
from benchdb.quality.inclusion import decisions_in_force
from benchdb.quality.review import require_datasets
from benchdb.storage import schema
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.schema.curation import checks, placements
from benchdb.storage.specimens import load_specimens


def export_entries(
    db: Database, *, datasets: Sequence[str] = (), formulas: Formulas = NO_FORMULAS
) -> list[Entry]:
    """Return an entry for each edit that is in force, in these datasets or in all.

    Recomputed values have entries too, for a laboratory whose copy of the tests does not say how
    they were derived. `exchange_file.write_entries` turns the entries into a file.
    """
    with db.read() as connection:
        require_datasets(connection, datasets)
        return [
            entry
            for kind in KINDS
            for entry in _entries_of_kind(connection, kind, datasets, formulas)
        ]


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


def _entries_of_kind(
    connection: sa.Connection, kind: str, datasets: Sequence[str], formulas: Formulas
) -> Iterator[Entry]:
    def entry_for(action: str, test: Mapping[Any, Any], reason: str, **details: Any) -> Entry:
        who = {key: _text(test[key]) for key in ("dataset", "study", "specimen")}
        return {"action": action, "kind": kind, **who, **details, "reason": reason}

    for c in corrections_in_force(connection, kind, formulas):
        if not datasets or c.test["dataset"] in datasets:
            details = {"field": c.field.name, "was": c.original, "value": c.value}
            yield entry_for("correct", c.test, c.reason, **details)
    tests = load_with_edits(connection, kind, datasets)
    for test in tests.dropna(subset="check_note").to_dict("records"):
        yield entry_for("check", test, test["check_note"], digest=digest(test, kind))
    yield from _placements(tests, kind)

    flags = schema.flags
    broken = sa.select(flags.c.revision_id).where(
        flags.c.severity == "bound", is_current_row(flags)
    )
    out_of_bounds = set(connection.scalars(broken))
    for test in tests.dropna(subset="action").to_dict("records"):
        if test["action"] == "exclude":
            yield entry_for("exclude", test, test["reason"])
        # Skip a restore that only takes back a local exclusion: the other lab never had that.
        elif test["separates"] or test["revision_id"] in out_of_bounds:
            details = {"digest": digest(test, kind), "separate": bool(test["separates"])}
            yield entry_for("restore", test, test["reason"], **details)


def _placements(tests: pd.DataFrame, kind: str) -> Iterator[Entry]:
    """Yield an entry for each study that a user assigned. ``specimens`` is None for "all"."""
    tests = tests.fillna({"study": ""})
    size = tests.groupby(["dataset", "study"]).size()
    for programme, rows in tests.groupby("placed"):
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
        yield {"action": "place", "kind": kind, **details, "reason": rows["placed_reason"].iloc[0]}


def _text(cell: Any) -> str | None:
    return None if pd.isna(cell) else str(cell)
