"""The columns and constraints that the tables share."""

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
    # Writers take turns and number their own rows: no gaps, and no sequences to restore.
    return sa.Column("id", sa.Integer, primary_key=True, autoincrement=False)


def reference(name: str, table: str, **options: Any) -> sa.Column[int]:
    options.setdefault("nullable", False)
    return sa.Column(name, sa.Integer, sa.ForeignKey(f"{table}.id"), **options)


def text(name: str, **options: Any) -> sa.Column[str]:
    return sa.Column(name, sa.Text, nullable=False, **options)


def one_of(name: str, values: tuple[str, ...]) -> sa.CheckConstraint:
    # Spelt with OR because SQLite builds a temporary table for a long IN list on every insert.
    return sa.CheckConstraint(" OR ".join(f"{name} = '{value}'" for value in values), name=name)


def lifetime() -> tuple[sa.Column[int], sa.Column[int]]:
    return reference("added_in", "changes"), reference("removed_in", "changes", nullable=True)


def methods_version() -> sa.Column[int]:
    """The column for the version of the statistical methods. Rows older than it hold 2, or 1."""
    return sa.Column("methods", sa.Integer, nullable=False, server_default="2")
