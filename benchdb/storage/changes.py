"""Record edits in the numbered log of changes, and read that log.

An undo is a change that reverses another one, which may itself be an undo.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from benchdb.storage.rows import key_columns, next_id, now
from benchdb.storage.schema import changes


@dataclass(frozen=True)
class Change:
    """A row of ``changes``.

    Attributes:
        chain: The numbers of the original change, of its undo, of the undo of that, and so on.
            This change is one of them.
    """

    id: int
    action: str
    made_at: datetime
    dataset_id: int | None
    kind: str | None
    source: str | None
    checksum: str | None
    undoes: int | None
    summary: dict[str, Any]
    chain: list[int]

    @property
    def undone_in(self) -> int | None:
        """The change since which this one is undone, or None if its effect stands."""
        return None if (len(self.chain) - self.chain.index(self.id)) % 2 else self.chain[-1]


def read_log(connection: sa.Connection, as_of: int | None = None) -> dict[int, Change]:
    """Return the changes by number, oldest first: all, or those up to ``as_of``."""
    query = sa.select(changes).order_by(changes.c.id)
    log: dict[int, Change] = {}
    for row in connection.execute(query if as_of is None else query.where(changes.c.id <= as_of)):
        chain = log[row.undoes].chain if row.undoes else []
        chain.append(row.id)
        columns = row._asdict() | {"summary": json.loads(row.summary or "{}"), "chain": chain}
        log[row.id] = Change(**columns)
    return log


def standing_imports(
    connection: sa.Connection, kind: str, as_of: int | None = None
) -> list[Change]:
    """Return the imports of one kind that are not undone, now or after change ``as_of``."""
    log = read_log(connection, as_of).values()
    return [c for c in log if c.action == "import" and c.kind == kind and not c.undone_in]


def rows_with_origin(
    connection: sa.Connection, table: sa.Table, **key: Any
) -> list[dict[str, Any]]:
    """Return all past and present rows of a versioned table, oldest first, with ``given_in``.

    That is the change which first wrote the row. It differs from ``added_in`` if an undo put the
    row back. ``key`` keeps the rows with these values.
    """
    query = sa.select(table, changes.c.undoes).join(changes, changes.c.id == table.c.added_in)
    query = query.where(*(table.c[name] == value for name, value in key.items()))
    rows = [row._asdict() for row in connection.execute(query.order_by(table.c.added_in))]
    names, origins = key_columns(table), dict[tuple[Any, ...], int]()
    for row in rows:
        own, undone = [row[name] for name in names], row.pop("undoes")
        row["given_in"] = origins.get((*own, undone), row["added_in"])
        if row["removed_in"]:
            origins[*own, row["removed_in"]] = row["given_in"]
    return rows


def record_change(
    connection: sa.Connection, action: str, summary: Mapping[str, Any] | None = None, **columns: Any
) -> int:
    """Log an edit made in this write transaction, and return its number.

    Args:
        connection: The write transaction.
        action: The type of edit, such as "import" or "undo".
        summary: Details to store as JSON.
        **columns: Values for other columns of the ``changes`` table.
    """
    number = next_id(connection, changes)
    text = json.dumps(summary, ensure_ascii=False) if summary else None
    connection.execute(
        changes.insert().values(id=number, action=action, made_at=now(), summary=text, **columns)
    )
    return number


def latest_change(connection: sa.Connection) -> int:
    """Return the number of the last edit, or 0 if there is none."""
    return next_id(connection, changes) - 1
