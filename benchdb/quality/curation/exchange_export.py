"""What a lab has corrected, checked, merged and excluded, as entries of an exchange file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import KINDS
from benchdb.quality.curation.corrections import corrections_in_force
from benchdb.quality.curation.exchange_file import Entry, digest
from benchdb.quality.inclusion import decisions_in_force
from benchdb.quality.review import require_datasets
from benchdb.storage import schema
from benchdb.storage.database import Database
from benchdb.storage.rows import alive, read_frame
from benchdb.storage.schema.curation import checks, placements
from benchdb.storage.specimens import load_specimens


def export_entries(db: Database, *, datasets: Sequence[str] = ()) -> list[Entry]:
    """All that is in force, in these datasets or in all."""
    with db.read() as connection:
        require_datasets(connection, datasets)
        return [entry for kind in KINDS for entry in _of_kind(connection, kind, datasets)]


def with_edits(connection: sa.Connection, kind: str, datasets: Sequence[str] = ()) -> pd.DataFrame:
    """The current revisions, with what users have said of them.

    That is ``check_note``, ``placed`` and ``placed_reason``, and the ``action``, ``reason`` and
    ``separates`` of an exclusion or restore. Each is unknown where nobody has said anything.
    """
    checked = sa.select(checks.c.revision_id, checks.c.note.label("check_note"))
    placed = sa.select(
        placements.c.specimen_id,
        placements.c.programme.label("placed"),
        placements.c.reason.label("placed_reason"),
    )
    return (
        load_specimens(connection, kind, datasets=datasets)
        .merge(read_frame(connection, checked.where(alive(checks))), "left", on="revision_id")
        .merge(read_frame(connection, placed.where(alive(placements))), "left", on="specimen_id")
        .merge(decisions_in_force(connection, kind), "left", on="revision_id")
    )


def _of_kind(connection: sa.Connection, kind: str, datasets: Sequence[str]) -> Iterator[Entry]:
    def about(action: str, test: Mapping[Any, Any], reason: str, **said: Any) -> Entry:
        who = {key: _text(test[key]) for key in ("dataset", "study", "specimen")}
        return {"action": action, "kind": kind, **who, **said, "reason": reason}

    for c in corrections_in_force(connection, kind):
        if not datasets or c.test["dataset"] in datasets:
            said = {"field": c.field.name, "was": c.original, "value": c.value}
            yield about("correct", c.test, c.reason, **said)
    tests = with_edits(connection, kind, datasets)
    for test in tests.dropna(subset="check_note").to_dict("records"):
        yield about("check", test, test["check_note"], digest=digest(test, kind))
    yield from _placements(tests, kind)

    flags = schema.flags
    broken = sa.select(flags.c.revision_id).where(flags.c.severity == "bound", alive(flags))
    out_of_bounds = set(connection.scalars(broken))
    for test in tests.dropna(subset="action").to_dict("records"):
        if test["action"] == "exclude":
            yield about("exclude", test, test["reason"])
        # A restore that only takes back this lab's own exclusion is no news to another.
        elif test["separates"] or test["revision_id"] in out_of_bounds:
            said = {"digest": digest(test, kind), "separate": bool(test["separates"])}
            yield about("restore", test, test["reason"], **said)


def _placements(tests: pd.DataFrame, kind: str) -> Iterator[Entry]:
    tests = tests.fillna({"study": ""})
    size = tests.groupby(["dataset", "study"]).size()
    for programme, rows in tests.groupby("placed"):
        members = [
            {
                "dataset": dataset,
                "study": study or None,
                "specimens": None if study and len(own) == size[dataset, study] else list(own),
            }
            for (dataset, study), own in rows.groupby(["dataset", "study"])["specimen"]
        ]
        said = {"programme": programme, "members": members}
        yield {"action": "place", "kind": kind, **said, "reason": rows["placed_reason"].iloc[0]}


def _text(cell: Any) -> str | None:
    return None if pd.isna(cell) else str(cell)
