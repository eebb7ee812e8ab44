"""Decide which import flags each row has after an import, and store them.

If the caller passes flags, they replace all stored import flags of its rows. A plain file says
nothing about faults and corrections noted earlier, so those flags stay until the value that they
are about changes.
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field

import pandas as pd
import sqlalchemy as sa

from benchdb.ingest.problems import RowFlag
from benchdb.storage import schema
from benchdb.storage.rows import insert_rows, is_current_row, next_id


@dataclass
class FlagEdits:
    """The changes to import flags that an import makes.

    Attributes:
        add: The flags to store.
        remove: The ids of the stored flags to end.
        lapsed: Flags of old revisions that the new revisions do not inherit.
        reflagged: The rows in which only flags change.
    """

    add: list[RowFlag] = field(default_factory=list)
    remove: list[int] = field(default_factory=list)
    lapsed: list[RowFlag] = field(default_factory=list)
    reflagged: set[int] = field(default_factory=set)


def plan_flags(
    connection: sa.Connection,
    plan: pd.DataFrame,
    given: Sequence[RowFlag],
    *,
    complete: bool,
    restated: Container[str] = (),
) -> FlagEdits:
    """Return the changes to flags for the rows of an import.

    Args:
        plan: The result of `compare`.
        given: The flags that come with the import.
        complete: Whether ``given`` replaces all stored import flags of these rows.
        restated: Otherwise, the codes of the stored flags that it replaces.
    """
    new: dict[int, list[RowFlag]] = {}
    for flag in dict.fromkeys(given):
        new.setdefault(flag.row, []).append(flag)
    stored = _stored(connection, plan)
    flagged = plan[plan.index.isin([*new, *stored])]
    edits = FlagEdits()
    for row, outcome, differences in flagged[["outcome", "differences"]].itertuples():
        wanted, held = new.get(row, []), stored.get(row, {})
        if outcome != "unchanged":
            edits.add += wanted
            renewed = {(flag.code, flag.field) for flag in wanted}
            for flag in () if complete else held.values():
                if (flag.code, flag.field) not in renewed and flag.code not in restated:
                    (edits.lapsed if flag.field in differences else edits.add).append(flag)
            continue
        if not complete:
            # A reason to leave a row out counts even if its values are as they were.
            wanted = [f for f in wanted if f.code in restated or f.severity == "bound"]
            wanted += [flag for flag in held.values() if flag.code not in restated]
        if set(wanted) != set(held.values()):
            edits.add += [flag for flag in wanted if flag not in held.values()]
            edits.remove += [number for number, flag in held.items() if flag not in wanted]
            edits.reflagged.add(row)
    return edits


def write_flags(
    connection: sa.Connection, edits: FlagEdits, revisions: dict[int, int], change: int
) -> None:
    """Store the edits. ``revisions`` maps each row to the id of its revision."""
    table = schema.flags
    if edits.remove:
        retire = table.update().where(table.c.id == sa.bindparam("flag")).values(removed_in=change)
        connection.execute(retire, [{"flag": number} for number in edits.remove])
    names = ("id", "revision_id", "origin", "code", "severity", "message", "field", "original")
    rows = (
        (n, revisions[f.row], "import", f.code, f.severity, f.message, f.field, f.original, change)
        for n, f in enumerate(edits.add, next_id(connection, table))
    )
    insert_rows(connection, table, (*names, "added_in"), rows)


def _stored(connection: sa.Connection, plan: pd.DataFrame) -> dict[int, dict[int, RowFlag]]:
    """Return the current import flags, by row and then by flag id."""
    current = plan["current"][plan["current"] > 0]
    if current.empty:
        return {}
    rows, table = dict(zip(current, current.index, strict=True)), schema.flags
    query = sa.select(table).where(
        table.c.origin == "import",
        is_current_row(table),
        table.c.revision_id.between(int(current.min()), int(current.max())),
    )
    found: dict[int, dict[int, RowFlag]] = {}
    for f in connection.execute(query.order_by(table.c.id)):
        if (row := rows.get(f.revision_id)) is not None:
            flag = RowFlag(row, f.code, f.severity, f.message, f.field, f.original)
            found.setdefault(row, {})[f.id] = flag
    return found
