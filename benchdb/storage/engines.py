"""From a URL to an SQLAlchemy engine, and from a driver's error to its cause."""

import sqlite3
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from benchdb._util.shutdown import STEP_S
from benchdb.errors import StorageError
from benchdb.storage.addresses import display_name, resolve

__all__ = ["Unstorable", "cause_of", "explained", "make_engine", "resolve", "sqlite_code"]

CONNECT_TIMEOUT_S = 10

_SQLITE_CAUSES = {
    "SQLITE_FULL": "the disk is full",
    "SQLITE_READONLY": "the file or its folder is read-only",
    "SQLITE_IOERR": "the disk refused a read or write; it may be full",
    "SQLITE_CANTOPEN": "the file cannot be opened; check its folder and permissions",
    "SQLITE_NOTADB": "this is not a benchdb database, and it was left untouched",
    "SQLITE_CORRUPT": "the file is damaged; restore a backup",
    "SQLITE_BUSY": "another program has kept it locked for too long",
}
_OVER_A_LIMIT = "54"  # the class of PostgreSQL's error codes


class Unstorable(StorageError):
    """The database is well, but cannot hold these values: trying again will not help."""


def make_engine(url: sa.URL) -> sa.Engine:
    """An engine that has not connected yet."""
    if url.get_backend_name() == "sqlite":
        # SQLite's own wait for a lock is deaf to Ctrl-C, so it is short, and `Database` repeats it.
        engine = sa.create_engine(url, connect_args={"timeout": STEP_S})
        sa.event.listen(engine, "connect", _prepare_sqlite)
        sa.event.listen(engine, "checkin", _checkpoint)
        return engine
    timeout = {} if "connect_timeout" in url.query else {"connect_timeout": CONNECT_TIMEOUT_S}
    try:
        return sa.create_engine(
            url, pool_pre_ping=True, connect_args={"client_encoding": "utf8", **timeout}
        )
    except ImportError:
        raise StorageError(
            'PostgreSQL needs the extra "postgres": pip install ".[postgres]" in the checkout.'
        ) from None
    except sa.exc.ArgumentError:
        raise StorageError(f"{display_name(url)}: its hosts or ports cannot be read.") from None


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    # The driver would leave reads and DDL outside transactions, so we say BEGIN ourselves.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")


def _checkpoint(connection: sqlite3.Connection | None, _record: Any) -> None:
    """Move what is committed from the -wal file into the database, which people copy alone.

    A reader's snapshot holds this back, so readers do it too as they leave.
    """
    if connection:
        with suppress(sqlite3.Error):  # the -wal file keeps it
            connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()


def sqlite_code(error: BaseException | None) -> str:
    """Such as SQLITE_BUSY, without the extension that follows it. Empty for any other error."""
    name = getattr(getattr(error, "orig", error), "sqlite_errorname", "")
    return "_".join(name.split("_")[:2])


def explained(error: BaseException, name: str) -> StorageError:
    """A driver's error as ours, about the database of this name."""
    original = getattr(error, "orig", error)
    # Bulk inserts use the driver itself, whose classes have the same names on both engines.
    families = {family.__name__ for family in type(original).__mro__}
    state = getattr(original, "sqlstate", None) or ""
    is_data = families & {"DataError", "IntegrityError"} or state.startswith(_OVER_A_LIMIT)
    return (Unstorable if is_data else StorageError)(f"{name}: {cause_of(error).rstrip('.')}.")


def cause_of(error: BaseException) -> str:
    """A driver's error in one line."""
    if cause := _SQLITE_CAUSES.get(sqlite_code(error)):
        return cause
    original = getattr(error, "orig", None) or error
    first_line = (str(original).strip() or type(original).__name__).splitlines()[0]
    if "invalid connection option" in first_line:
        # It is not named: it may be the rest of a password that holds a space or an &.
        return "its address has an option that PostgreSQL does not know"
    return " ".join(first_line.split())
