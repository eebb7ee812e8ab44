"""Column and constraint definitions that several tables share."""

from typing import Any

import sqlalchemy as sa

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)

VERSION_TABLE = "benchdb_version"


def own_id() -> sa.Column[int]:
    """Return an integer primary key ``id``, whose values the writer assigns."""
    # There is one writer at a time, so ids have no gaps and there are no sequences to restore.
    return sa.Column("id", sa.Integer, primary_key=True, autoincrement=False)


def reference(name: str, table: str, **options: Any) -> sa.Column[int]:
    """Return a foreign key to the ``id`` of a table. It is NOT NULL by default."""
    options.setdefault("nullable", False)
    return sa.Column(name, sa.Integer, sa.ForeignKey(f"{table}.id"), **options)


def text(name: str, **options: Any) -> sa.Column[str]:
    """Return a NOT NULL text column."""
    return sa.Column(name, sa.Text, nullable=False, **options)


def one_of(name: str, values: tuple[str, ...]) -> sa.CheckConstraint:
    """Return a CHECK constraint that limits a column to these values."""
    # OR is used because SQLite builds a temporary table for a long IN list on every insert.
    return sa.CheckConstraint(" OR ".join(f"{name} = '{value}'" for value in values), name=name)


def validity_columns() -> tuple[sa.Column[int], sa.Column[int]]:
    """Return ``added_in`` and ``removed_in``: the changes that added and removed a row.

    ``removed_in`` is NULL while the row is current.
    """
    return reference("added_in", "changes"), reference("removed_in", "changes", nullable=True)


def methods_version() -> sa.Column[int]:
    """Return the column for the version of the statistical methods.

    Rows written before the column existed hold 2, or 1.
    """
    return sa.Column("methods", sa.Integer, nullable=False, server_default="2")
