"""Create SQLAlchemy engines, and convert database driver errors to readable messages."""

import sqlite3
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from benchdb._util.extras import needs_extra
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
    """The database works, but cannot store these values. Retrying will not help."""


def make_engine(url: sa.URL) -> sa.Engine:
    """Return an engine for an SQLite or PostgreSQL URL, without connecting."""
    if url.get_backend_name() == "sqlite":
        # Ctrl-C cannot interrupt SQLite's wait for a lock, so it is short and `Database` retries.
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
        raise StorageError(needs_extra("PostgreSQL", "postgres")) from None
    except sa.exc.ArgumentError:
        raise StorageError(f"{display_name(url)}: its hosts or ports cannot be read.") from None


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    # The driver would leave reads and DDL outside transactions, so `Database` issues BEGIN.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")


def _checkpoint(connection: sqlite3.Connection | None, _record: Any) -> None:
    """Move committed data from the -wal file to the main file, which users may copy alone.

    An open read snapshot can prevent this, so it is done when any connection is released.
    """
    if connection:
        with suppress(sqlite3.Error):  # on failure, the data stays in the -wal file
            connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()


def sqlite_code(error: BaseException | None) -> str:
    """Return SQLite's primary error code, such as "SQLITE_BUSY", or "" for other errors."""
    name = getattr(getattr(error, "orig", error), "sqlite_errorname", "")
    return "_".join(name.split("_")[:2])


def explained(error: BaseException, name: str) -> StorageError:
    """Convert a driver error to a `StorageError` about the database called ``name``.

    The result is `Unstorable` if the values caused the error.
    """
    original = getattr(error, "orig", error)
    # Bulk inserts use the driver itself, whose classes have the same names on both engines.
    families = {family.__name__ for family in type(original).__mro__}
    state = getattr(original, "sqlstate", None) or ""
    is_data = families & {"DataError", "IntegrityError"} or state.startswith(_OVER_A_LIMIT)
    return (Unstorable if is_data else StorageError)(f"{name}: {cause_of(error).rstrip('.')}.")


def cause_of(error: BaseException) -> str:
    """Return the cause of a driver error in one line."""
    if cause := _SQLITE_CAUSES.get(sqlite_code(error)):
        return cause
    original = getattr(error, "orig", None) or error
    first_line = (str(original).strip() or type(original).__name__).splitlines()[0]
    if "invalid connection option" in first_line:
        # Do not quote the option: it may be the rest of a password with a space or an &.
        return "its address has an option that PostgreSQL does not know"
    return " ".join(first_line.split())
