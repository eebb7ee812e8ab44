"""Read and insert rows in bulk, with the same results on SQLite and PostgreSQL."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import chain, islice, repeat
from typing import Any

import numpy as np
import pandas as pd
import sqlalchemy as sa

# The number of bound variables in one statement that every SQLite build allows.
_SQLITE_VARIABLES = 999


def now() -> datetime:
    """Return the current time as it is stored: UTC, without a time zone."""
    return datetime.now(UTC).replace(tzinfo=None)


def next_id(connection: sa.Connection, table: sa.Table) -> int:
    """Return the table's next id. It stays free until this write transaction ends or uses it."""
    return (connection.scalar(sa.select(sa.func.max(table.c.id))) or 0) + 1


def is_current_row(
    table: sa.FromClause, as_of: int | sa.ColumnElement[int] | None = None
) -> sa.ColumnElement[bool]:
    """Return the SQL condition that a row is current, now or just after change ``as_of``.

    The table must have the columns ``added_in`` and ``removed_in``.
    """
    if as_of is None:
        return table.c.removed_in.is_(None)
    not_removed = table.c.removed_in.is_(None) | (table.c.removed_in > as_of)
    return (table.c.added_in <= as_of) & not_removed


def key_columns(table: sa.Table) -> list[str]:
    """Return the names of a versioned table's primary key columns, without ``added_in``."""
    return [column.name for column in table.primary_key if column.name != "added_in"]


def read_frame(
    connection: sa.Connection, query: sa.Select[*tuple[Any, ...]], *, blank: Collection[str] = ()
) -> pd.DataFrame:
    """Return a query's rows as a DataFrame.

    Booleans become floats, with NaN for NULL. So do the integers of a column that has a NULL. Times
    are UTC. The columns named in ``blank`` are known to hold only NULL, and are not fetched.
    """
    if not blank:
        return pd.DataFrame(read_columns(connection, query))
    columns = query.selected_columns
    filled = query.with_only_columns(*(c for name, c in columns.items() if name not in blank))
    found = read_columns(connection, filled)
    size, null = len(next(iter(found.values()))), np.array([None])
    found |= {name: _typed(null, columns[name].type).repeat(size) for name in blank}
    return pd.DataFrame({column.name: found[column.name] for column in columns})


def read_columns(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> dict[str, Any]:
    """Return the columns of `read_frame` as arrays by name, without building a DataFrame."""
    with connection.execute(query) as result:
        # The driver's tuples are several times faster than SQLAlchemy's rows.
        rows = result.cursor.fetchall()
    columns = query.selected_columns
    cells = np.array(rows, dtype=object).reshape(len(rows), len(columns))
    return {
        name: _typed(cells[:, position], column.type)
        for position, (name, column) in enumerate(columns.items())
    }


def _typed(cells: Any, sql_type: sa.types.TypeEngine[Any]) -> Any:
    if isinstance(sql_type, sa.Float | sa.Boolean | sa.Integer):
        numbers = cells.astype(float)
        whole = isinstance(sql_type, sa.Integer) and not np.isnan(numbers).any()
        return numbers.astype(np.int64) if whole else numbers
    if isinstance(sql_type, sa.DateTime):
        return pd.to_datetime(cells, format="ISO8601", utc=True)
    return pd.array(cells, dtype="str")


def insert_columns(connection: sa.Connection, table: sa.Table, columns: Mapping[str, Any]) -> None:
    """Insert rows given as columns. A scalar applies to every row; NaN and None become NULL."""
    size = max((len(values) for values in columns.values() if _is_column(values)), default=1)
    cells = [
        _cells(values, table.c[name]) if _is_column(values) else repeat(values, size)
        for name, values in columns.items()
    ]
    insert_rows(connection, table, list(columns), zip(*cells, strict=True))


def insert_rows(
    connection: sa.Connection, table: sa.Table, names: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Insert rows of plain Python values, ordered as the columns in ``names``."""
    quote = connection.dialect.identifier_preparer.quote
    target = f"{quote(table.name)} ({', '.join(map(quote, names))})"
    cursor: Any = connection.connection.cursor()
    try:
        if connection.dialect.name == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            return
        # With many rows in a statement, SQLite opens the table and its foreign keys only once.
        placeholders = f"({','.join('?' * len(names))})"
        remaining = iter(rows)
        while batch := list(islice(remaining, _SQLITE_VARIABLES // len(names))):
            values = ",".join([placeholders] * len(batch))
            cursor.execute(f"INSERT INTO {target} VALUES {values}", list(chain(*batch)))
    finally:
        cursor.close()


def _is_column(values: Any) -> bool:
    return hasattr(values, "__len__") and not isinstance(values, str)


def _cells(values: Any, column: sa.Column[Any]) -> list[Any]:
    if isinstance(column.type, sa.Float | sa.Boolean | sa.Integer):
        numbers = np.asarray(values, dtype=float)
        unknown = np.isnan(numbers)
        plain = np.where(unknown, 0, numbers).astype(column.type.python_type).astype(object)
    else:
        plain = np.array(values, dtype=object)
        unknown = pd.isna(plain)
    plain[unknown] = None
    return list(plain.tolist())
