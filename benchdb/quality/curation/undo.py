"""List and undo a user's edits: corrections, checks, merges, splits and applied exchange files.

An undo is a new change that restores the earlier rows. Imports are undone in `benchdb.ingest`.
"""

import json
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError
from benchdb.quality.curation.derived import NAMED_CONTROL
from benchdb.quality.curation.records import end_rows, key_columns, replace_rows
from benchdb.quality.screening import screen
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.schema import changes, exclusions, flags, revision_spans, revisions, specimens
from benchdb.storage.schema.curation import checks, corrections, placements

ACTIONS = ("correct", "check", "merge", "split", "apply")
_TABLES = (revision_spans, corrections, checks, placements)


@dataclass(frozen=True)
class TakenBack:
    """The result of undoing an edit.

    Attributes:
        undone: The number of the change that was undone.
        change: The number of the new change that undid it.
        restored: The number of specimens that are back at an earlier revision.
        what: The description of the change that was undone.
    """

    undone: int
    change: int
    restored: int
    what: str

    def __str__(self) -> str:
        text = f"Undid change {self.undone}: {self.what}."
        return f"{text} The earlier values are back." if self.restored else text


def list_edits(db: Database) -> pd.DataFrame:
    """List the edits, oldest first, as ``number, made_at, action, what, reason, undone``."""
    with db.read() as connection:
        log = read_frame(connection, _log().where(changes.c.action.in_(ACTIONS)))
    summaries = [json.loads(summary) for summary in log["summary"]]
    return pd.DataFrame(
        {
            "number": log["id"],
            "made_at": log["made_at"].dt.floor("s"),
            "action": log["action"],
            "what": pd.array([each["what"] for each in summaries], dtype="str"),
            "reason": pd.array([each.get("reason", "") for each in summaries], dtype="str"),
            "undone": log["undone_in"].notna(),
        }
    )


def edit_to_undo(db: Database, change: int | None) -> int | None:
    """Decide whether an undo refers to an edit, which `take_back` handles.

    Args:
        db: The database.
        change: A change number. None means the latest edit or import that is not undone.

    Returns:
        The number of that change if it is an edit, and otherwise None.
    """
    with db.read() as connection:
        log = connection.execute(_log().where(changes.c.action.in_([*ACTIONS, "import"]))).all()
    meant = [c for c in log if c.id == change or (change is None and c.undone_in is None)]
    return meant[-1].id if meant and meant[-1].action in ACTIONS else None


def take_back(db: Database, change: int) -> TakenBack:
    """Undo a correction, a check, a merge, a split or an applied file. Nothing is deleted.

    Args:
        db: The database.
        change: The edit's number, as `list_edits` shows it.

    Raises:
        BenchdbError: The change is not an edit, is undone already, or must wait until later changes
            to the same specimens are undone.

    Example:
        >>> take_back(db, correct(db, 12, {"fc_mpa": 36.5}, "Table 2"))
    """
    with db.write() as connection:
        log = {each.id: each for each in connection.execute(_log())}
        if change not in log or log[change].action not in ACTIONS:
            raise BenchdbError(f"Change {change} is no correction, check, merge or split.")
        if log[change].undone_in is not None:
            raise BenchdbError(f"Change {change} has been undone already.")
        later = [n for n, c in log.items() if n > change and not (c.undone_in or c.undoes)]
        touched = {table: _touched(connection, table, [change]) for table in _TABLES}
        _refuse_if_built_on(connection, change, touched, later)

        number = record_change(connection, "undo", undoes=change)
        for table, rows in touched.items():
            _roll_back(connection, table, rows, change, number)
        # End the exclusions and restores of an applied file. They replaced none that applied, so
        # there is nothing to bring back. A user's later decision stays in force.
        decided = exclusions.update().where(
            exclusions.c.added_in == change, is_current_row(exclusions)
        )
        connection.execute(decided.values(removed_in=number))
        for kind in sorted({kind for rows in touched.values() for kind in rows["kind"]}):
            screen(connection, kind, number)
    restored = touched[revision_spans]["specimen"].nunique()
    return TakenBack(change, number, restored, json.loads(log[change].summary)["what"])


def _log() -> sa.Select[Any]:
    undoing = changes.alias()
    query = sa.select(changes, undoing.c.id.label("undone_in"))
    return query.outerjoin(undoing, undoing.c.undoes == changes.c.id).order_by(changes.c.id)


def _touched(connection: sa.Connection, table: sa.Table, numbers: list[int]) -> pd.DataFrame:
    """Return the rows that these changes added or ended, with their specimen's id and kind."""
    via = table.join(revisions) if "revision_id" in table.c else table
    query = sa.select(table, specimens.c.id.label("specimen"), specimens.c.kind)
    since = (table.c.added_in >= min(numbers)) | (table.c.removed_in >= min(numbers))
    rows = read_frame(connection, query.select_from(via.join(specimens)).where(since))
    return rows[rows["added_in"].isin(numbers) | rows["removed_in"].isin(numbers)]


def _refuse_if_built_on(
    connection: sa.Connection, change: int, touched: dict[sa.Table, pd.DataFrame], later: list[int]
) -> None:
    """Raise `BenchdbError` if a later change edited the same specimens, or derived from them."""
    blocking: set[int] = set()
    for table, ours in touched.items():
        if later and len(ours):
            theirs = _touched(connection, table, later)
            theirs = theirs[theirs["specimen"].isin(ours["specimen"])]
            blocking |= set(later) & {*theirs["added_in"], *theirs["removed_in"]}
    blocking |= set(later) & _derived_from_controls(connection, change)
    if blocking:
        raise BenchdbError(
            f"Change {change} cannot be undone: its specimens changed again later. "
            f"First undo change {', then '.join(map(str, sorted(blocking, reverse=True)))}."
        )


def _derived_from_controls(connection: sa.Connection, change: int) -> set[int]:
    """Return the changes that derived a current value from a control that ``change`` edited."""
    control = specimens.alias()
    same_study = (specimens.c.dataset_id == control.c.dataset_id) & (
        specimens.c.study_id.is_not_distinct_from(control.c.study_id)
    )
    query = (
        sa.select(revisions.c.change_id, flags.c.message, control.c.name)
        .select_from(corrections.join(control).join(specimens, same_study))
        .join(revisions, revisions.c.specimen_id == specimens.c.id)
        .join(revision_spans, revision_spans.c.revision_id == revisions.c.id)
        .join(flags, flags.c.revision_id == revisions.c.id)
        .where(
            (corrections.c.added_in == change) | (corrections.c.removed_in == change),
            corrections.c.field == "total_shear_kn",
            flags.c.code == "from-control",
            is_current_row(revision_spans),
        )
    )
    return {
        number
        for number, message, name in connection.execute(query)
        if (named := NAMED_CONTROL.match(message)) and named[1] == name
    }


def _roll_back(
    connection: sa.Connection, table: sa.Table, touched: pd.DataFrame, change: int, number: int
) -> None:
    """Restore the rows as they were before ``change``, as part of the new change ``number``."""
    # Match by key, not by ``added_in``: undoing a later change may have added these rows again.
    end_rows(connection, table, {n: touched[n].tolist() for n in key_columns(table)}, number)
    before = touched[touched["removed_in"] == change]
    columns = [column.name for column in table.c if column.name not in ("added_in", "removed_in")]
    replace_rows(connection, table, {name: before[name].tolist() for name in columns}, number)
