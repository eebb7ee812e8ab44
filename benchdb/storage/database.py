"""The `Database` class: open a database, read from snapshots, and write one at a time."""

from __future__ import annotations

import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self, cast

import sqlalchemy as sa

from benchdb._util.progress import Progress
from benchdb.errors import StorageError
from benchdb.storage import migrate
from benchdb.storage.addresses import display_name, resolve, warn_of_folder
from benchdb.storage.engines import explained, make_engine, sqlite_code
from benchdb.storage.lock_waiting import log, wait_until

_WRITER_LOCK = 0x62656E6301
_LOCK_HOLDER_QUERY = sa.text(
    "SELECT usename, pid FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE granted "
    "AND locktype = 'advisory' AND datname = current_database() "
    f"AND (classid::bigint << 32 | objid::bigint) = {_WRITER_LOCK}"
)
_PAGES_AT_A_TIME = 4096

_conditions: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("conditions", default=())


class Database:
    """A benchdb database on SQLite or PostgreSQL.

    Use `Database.open`. The constructor only parses the address; it does not check or migrate
    anything. A ``with`` block closes the database at its end.

    Attributes:
        engine: The SQLAlchemy engine.
        name: The path or URL without any password, so it is safe to show.
        path: The SQLite file, or None on PostgreSQL.

    Example:
        >>> with Database.open("lab.sqlite") as db, db.read() as connection:
        ...     count = connection.exec_driver_sql("SELECT count(*) FROM specimens").scalar()
    """

    def __init__(self, target: str | os.PathLike[str] | None = None) -> None:
        self._url = resolve(target)
        self.engine = make_engine(self._url)
        self.name = display_name(self._url)
        self.path = Path(self.name) if self.engine.dialect.name == "sqlite" else None
        self._copy: TemporaryDirectory[str] | None = None

    @classmethod
    def open(cls, target: str | os.PathLike[str] | None = None, *, create: bool = False) -> Self:
        """Open a database, and migrate it if its format is older.

        If an SQLite file is read-only and cannot be used in place, a temporary copy is read
        instead, with a warning.

        Args:
            target: An SQLite path, a PostgreSQL URL, or libpq keywords ("host=db dbname=lab"). The
                default is the environment variable BENCHDB_URL, or else benchdb.sqlite.
            create: Create the tables, and the SQLite file, if they do not exist.

        Raises:
            StorageError: The database is missing, unreachable, not benchdb's, or from a newer
                release.

        Example:
            >>> db = Database.open("lab.sqlite", create=True)
        """
        db = cls(target)
        with db._closed_on_failure():
            try:
                db._prepare(create)
                if db.path and db._is_live():
                    warn_of_folder(db.path)
            except StorageError as error:
                if not (_is_read_only(error) and db.path and _is_readable(db.path)):
                    raise
                db._use_temporary_copy(db.path)
                log.warning("%s is read-only, so a temporary copy of it is read.", db.name)
        return db

    @classmethod
    def open_copy(cls, file: str | os.PathLike[str]) -> Self:
        """Open a read-only temporary copy of an SQLite file, so that only the copy is migrated."""
        db = cls(file)
        with db._closed_on_failure():
            if not db.path:
                raise StorageError(f"{db.name} is a server's database, not a file.")
            db._use_temporary_copy(db.path)
        return db

    @classmethod
    def is_absent(cls, target: str | os.PathLike[str] | None = None) -> bool:
        """Return whether the target is an SQLite file that does not exist."""
        with cls(target) as db:
            return db.path is not None and not db.path.exists()

    @property
    def url(self) -> str:
        """The address that another process needs to open it. It includes any password."""
        return str(self.path) if self.path else self._url.render_as_string(hide_password=False)

    def __repr__(self) -> str:
        return f"Database({self.name!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connections, and delete any temporary copy."""
        self.engine.dispose()
        if self._copy:
            self._copy.cleanup()

    @contextmanager
    def connect(self) -> Iterator[sa.Connection]:
        """Yield a connection that takes no lock. Driver errors become one-line `StorageError`."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (sa.exc.DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            raise explained(error, self.name) from error

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """Yield a connection to a consistent snapshot.

        It does not wait for benchdb's writers, and does not block them.
        """
        with self.connect() as connection:
            if self.path:
                connection.exec_driver_sql("BEGIN")
                self._execute_when_unlocked(connection, "PRAGMA schema_version")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """Yield a connection in a write transaction, after waiting for any other writer.

        The transaction commits when the block ends, and rolls back on an exception.

        Raises:
            StorageError: The database is read-only, or stays locked for too long.
        """
        if self._copy:
            raise StorageError(f"{self.name}: the file or its folder is read-only.")
        with self.connect() as connection:
            self._lock_for_writing(connection)
            for condition in _conditions.get():
                condition()
            yield connection
            connection.commit()

    @contextmanager
    def writing_only_if(self, condition: Callable[[], None]) -> Iterator[None]:
        """Check a condition before each write that this thread makes inside the block.

        Args:
            condition: Called once the write lock is held. It raises an exception to cancel the
                write.
        """
        token = _conditions.set((*_conditions.get(), condition))
        try:
            yield
        finally:
            _conditions.reset(token)

    @contextmanager
    def migration(self) -> Iterator[sa.Connection]:
        """Yield a connection in a write transaction that may create or rebuild tables.

        On SQLite, foreign keys are checked once at the end, and not for each statement.
        """
        with self.connect() as connection:
            try:
                if self.path:
                    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                self._lock_for_writing(connection)
                yield connection
                if self.path and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                    raise StorageError(f"{self.name}: rows refer to others that do not exist.")
                connection.commit()
            finally:
                # Its foreign keys are off, so it must not go back to the pool.
                connection.invalidate()

    def copy_pages(self, target: Path, progress: Progress | None = None) -> None:
        """Copy a snapshot of an SQLite database to a new file, with SQLite's backup API."""

        # This callback also lets Python handle Ctrl-C during the copy.
        def step(_status: int, left: int, total: int) -> None:
            if progress:
                progress("Copying", total - left, total)

        with self.read() as connection, closing(sqlite3.connect(target)) as copy:
            source = cast(sqlite3.Connection, connection.connection.driver_connection)
            source.backup(copy, pages=_PAGES_AT_A_TIME, progress=step)

    def _lock_for_writing(self, connection: sa.Connection) -> None:
        """Wait for the write lock: BEGIN EXCLUSIVE on SQLite, an advisory lock on PostgreSQL."""
        if self.path:
            # A backup is not in WAL mode until it is first written to.
            self._execute_when_unlocked(connection, "PRAGMA journal_mode = WAL")
            self._execute_when_unlocked(connection, "BEGIN EXCLUSIVE")
            return

        def holder() -> str:
            connection.execute(sa.select(sa.func.pg_stat_clear_snapshot()))
            found = connection.execute(_LOCK_HOLDER_QUERY).first()
            return "a writer (user {}, server process {})".format(*found) if found else "a writer"

        attempt = sa.select(sa.func.pg_try_advisory_xact_lock(_WRITER_LOCK))
        wait_until(lambda: connection.scalar(attempt), self.name, holder)

    def _execute_when_unlocked(self, connection: sa.Connection, statement: str) -> None:
        """Execute an SQLite statement, retrying while the database is locked."""

        def attempt() -> bool:
            try:
                connection.exec_driver_sql(statement).close()
            except sa.exc.OperationalError as error:
                if sqlite_code(error) != "SQLITE_BUSY":
                    raise
                return False
            return True

        wait_until(attempt, self.name, lambda: "another program (an import, or an SQL client)")

    def _prepare(self, create: bool) -> None:
        """Check that this is a usable benchdb database, and create or migrate its tables."""
        absent = StorageError(f"{self.name}: there is no database yet. Run `benchdb init`.")
        if self.path and not create and not self.path.exists():
            raise absent
        if self.path and self.path.is_file() and self.path.stat().st_size == 1:
            # SQLite takes a one-byte file for an empty database, and would overwrite it.
            raise StorageError(f"{self.name}: this is not a benchdb database.")
        with self.read() as connection:
            revision = migrate.stored_revision(connection, self.name)
            if revision is None and not create:
                raise absent
            if not self.path:
                self._check_encoding(connection, is_new=revision is None)
        if revision != migrate.known_revisions()[-1]:
            with self.migration() as connection:
                migrate.upgrade(connection)

    def _is_live(self) -> bool:
        """Return whether the file is a working database (WAL mode), and not an unused backup."""
        with self.read() as connection:
            return connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"

    def _check_encoding(self, connection: sa.Connection, *, is_new: bool) -> None:
        """Refuse a new PostgreSQL database that is not UTF-8; warn about an existing one."""
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding == "UTF8":
            return
        advice = (
            f"{self.name}: its encoding is {encoding}, and Greek letters and names need UTF-8. "
            "Make a database with `createdb --encoding=UTF8 --locale=C --template=template0 NAME`"
        )
        if is_new:
            raise StorageError(f"{advice}.")
        log.warning("Warning: %s, and restore a backup of this one into it.", advice)

    def _use_temporary_copy(self, file: Path) -> None:
        """Switch to a temporary copy of the file.

        SQLite cannot migrate a read-only file. In WAL mode it cannot even read one without its
        companion files.
        """
        if not file.stat().st_size:
            raise StorageError(f"{self.name}: the file is empty.")
        self._copy = TemporaryDirectory(ignore_cleanup_errors=True)
        copy = Path(self._copy.name, "copy.sqlite")
        if not wal_path(file).exists():
            shutil.copyfile(file, copy)
        else:
            try:
                self.copy_pages(copy)
            except StorageError as error:
                if not _is_read_only(error):
                    raise
                # SQLite lacks the -shm file, so nobody has the database open and copying is safe.
                shutil.copyfile(file, copy)
                shutil.copyfile(wal_path(file), wal_path(copy))
        self.engine.dispose()
        self.engine = make_engine(resolve(copy))
        self._prepare(create=False)

    @contextmanager
    def _closed_on_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.close()
            raise


def wal_path(file: Path) -> Path:
    """Return the path of SQLite's write-ahead log, which holds commits not yet in the file."""
    return file.with_name(f"{file.name}-wal")


def _is_readable(file: Path) -> bool:
    return file.is_file() and os.access(file, os.R_OK)


def _is_read_only(error: StorageError) -> bool:
    return sqlite_code(error.__cause__) in ("SQLITE_READONLY", "SQLITE_CANTOPEN")
