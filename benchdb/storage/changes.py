"""Record edits in the numbered log of changes."""

import json
from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from benchdb.storage.rows import next_id, now
from benchdb.storage.schema import changes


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
