"""The log of a lab's corrections, checks, merges and splits, and taking one back."""

import json
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError
from benchdb.quality.curation.records import key_of, supersede, withdraw
from benchdb.quality.screening import screen
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import alive, read_frame
from benchdb.storage.schema import changes, exclusions, revision_spans, revisions, specimens
from benchdb.storage.schema.curation import checks, corrections, placements

ACTIONS = ("correct", "check", "merge", "split", "apply")
_TABLES = (revision_spans, corrections, checks, placements)


@dataclass(frozen=True)
class TakenBack:
    """Change ``undone``, which did ``what``, was taken back by ``change``."""

    undone: int
    change: int
    restored: int
    """Specimens that are back at an earlier revision."""
    what: str

    def __str__(self) -> str:
        return f"Undid change {self.undone}: {self.what}."


def list_edits(db: Database) -> pd.DataFrame:
    """``number, made_at, action, what, reason, undone`` for each, oldest first."""
    with db.read() as connection:
        log = read_frame(connection, _log().where(changes.c.action.in_(ACTIONS)))
    said = [json.loads(summary) for summary in log["summary"]]
    return pd.DataFrame(
        {
            "number": log["id"],
            "made_at": log["made_at"].dt.floor("s"),
            "action": log["action"],
            "what": pd.array([each["what"] for each in said], dtype="str"),
            "reason": pd.array([each.get("reason", "") for each in said], dtype="str"),
            "undone": log["undone_in"].notna(),
        }
    )


def edit_to_undo(db: Database, change: int | None) -> int | None:
    """The change that `take_back` should have, or None if the one meant is not of its sort.

    With no number, the one meant is the latest that stands among these edits and the imports.
    """
    with db.read() as connection:
        log = connection.execute(_log().where(changes.c.action.in_([*ACTIONS, "import"]))).all()
    meant = [c for c in log if c.id == change or (change is None and c.undone_in is None)]
    return meant[-1].id if meant and meant[-1].action in ACTIONS else None


def take_back(db: Database, change: int) -> TakenBack:
    """Undo a correction, a check, a merge, a split, or an applied file. Nothing is deleted."""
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
        # Those of an applied file, which replaced none that held. A user's later word stands.
        decided = exclusions.update().where(exclusions.c.added_in == change, alive(exclusions))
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
    """The rows that these changes added or ended, with their specimen's id and kind."""
    via = table.join(revisions) if "revision_id" in table.c else table
    query = sa.select(table, specimens.c.id.label("specimen"), specimens.c.kind)
    since = (table.c.added_in >= min(numbers)) | (table.c.removed_in >= min(numbers))
    rows = read_frame(connection, query.select_from(via.join(specimens)).where(since))
    return rows[rows["added_in"].isin(numbers) | rows["removed_in"].isin(numbers)]


def _refuse_if_built_on(
    connection: sa.Connection, change: int, touched: dict[sa.Table, pd.DataFrame], later: list[int]
) -> None:
    blocking: set[int] = set()
    for table, ours in touched.items():
        if later and len(ours):
            theirs = _touched(connection, table, later)
            theirs = theirs[theirs["specimen"].isin(ours["specimen"])]
            blocking |= set(later) & {*theirs["added_in"], *theirs["removed_in"]}
    if blocking:
        raise BenchdbError(
            f"Change {change} cannot be undone: its specimens changed again later. "
            f"First undo change {', then '.join(map(str, sorted(blocking, reverse=True)))}."
        )


def _roll_back(
    connection: sa.Connection, table: sa.Table, touched: pd.DataFrame, change: int, number: int
) -> None:
    # By key and not by lifetime: undoing a later change has given these rows new lifetimes.
    withdraw(connection, table, {n: touched[n].tolist() for n in key_of(table)}, number)
    before = touched[touched["removed_in"] == change]
    said = [column.name for column in table.c if column.name not in ("added_in", "removed_in")]
    supersede(connection, table, {name: before[name].tolist() for name in said}, number)
