"""An open database: snapshots for readers, and one writer at a time."""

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
_WRITER = sa.text(
    "SELECT usename, pid FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE granted "
    "AND locktype = 'advisory' AND datname = current_database() "
    f"AND (classid::bigint << 32 | objid::bigint) = {_WRITER_LOCK}"
)
_PAGES_AT_A_TIME = 4096

_conditions: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("conditions", default=())


class Database:
    """A benchdb database on SQLite or PostgreSQL. Get one from `Database.open`."""

    def __init__(self, target: str | os.PathLike[str] | None = None) -> None:
        self._url = resolve(target)
        self.engine = make_engine(self._url)
        self.name = display_name(self._url)
        """Safe to show: it holds no password."""
        self.path = Path(self.name) if self.engine.dialect.name == "sqlite" else None
        self._copy: TemporaryDirectory[str] | None = None

    @classmethod
    def open(cls, target: str | os.PathLike[str] | None = None, *, create: bool = False) -> Self:
        """Open a path or URL, migrating an older format. ``create`` allows a new database."""
        db = cls(target)
        with db._closed_on_failure():
            try:
                db._prepare(create)
                if db.path and db._is_live():
                    warn_of_folder(db.path)
            except StorageError as error:
                if not (_is_read_only(error) and db.path and _is_readable(db.path)):
                    raise
                db._turn_to_a_copy(db.path)
                log.warning("%s is read-only, so a temporary copy of it is read.", db.name)
        return db

    @classmethod
    def open_copy(cls, file: str | os.PathLike[str]) -> Self:
        """Open a file for reading, and leave it as it is even if its format is older."""
        db = cls(file)
        with db._closed_on_failure():
            if not db.path:
                raise StorageError(f"{db.name} is a server's database, not a file.")
            db._turn_to_a_copy(db.path)
        return db

    @classmethod
    def is_absent(cls, target: str | os.PathLike[str] | None = None) -> bool:
        """Whether it names a file that does not exist."""
        with cls(target) as db:
            return db.path is not None and not db.path.exists()

    @property
    def url(self) -> str:
        """What another process needs to open it, password included."""
        return str(self.path) if self.path else self._url.render_as_string(hide_password=False)

    def __repr__(self) -> str:
        return f"Database({self.name!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close its connections."""
        self.engine.dispose()
        if self._copy:
            self._copy.cleanup()

    @contextmanager
    def connect(self) -> Iterator[sa.Connection]:
        """A bare connection, whose driver errors become one-line `StorageError`."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (sa.exc.DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            raise explained(error, self.name) from error

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """A consistent snapshot. It neither waits for benchdb's writers nor holds one up."""
        with self.connect() as connection:
            if self.path:
                connection.exec_driver_sql("BEGIN")
                self._when_unlocked(connection, "PRAGMA schema_version")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """A transaction that commits at the end, or changes nothing. Writers take turns."""
        if self._copy:
            raise StorageError(f"{self.name}: the file or its folder is read-only.")
        with self.connect() as connection:
            self._take_turn(connection)
            for condition in _conditions.get():
                condition()
            yield connection
            connection.commit()

    @contextmanager
    def writing_only_if(self, condition: Callable[[], None]) -> Iterator[None]:
        """Call it, to raise if it must, whenever this thread has got its turn to write."""
        token = _conditions.set((*_conditions.get(), condition))
        try:
            yield
        finally:
            _conditions.reset(token)

    @contextmanager
    def migration(self) -> Iterator[sa.Connection]:
        """A write transaction in which tables can be made or rebuilt."""
        with self.connect() as connection:
            try:
                if self.path:
                    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                self._take_turn(connection)
                yield connection
                if self.path and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                    raise StorageError(f"{self.name}: rows refer to others that do not exist.")
                connection.commit()
            finally:
                # Its foreign keys are off, so it must not go back to the pool.
                connection.invalidate()

    def copy_pages(self, target: Path, progress: Progress | None = None) -> None:
        """Write one snapshot of an SQLite database to a new file."""

        def step(_status: int, left: int, total: int) -> None:  # Ctrl-C is heard here, too
            if progress:
                progress("Copying", total - left, total)

        with self.read() as connection, closing(sqlite3.connect(target)) as copy:
            source = cast(sqlite3.Connection, connection.connection.driver_connection)
            source.backup(copy, pages=_PAGES_AT_A_TIME, progress=step)

    def _take_turn(self, connection: sa.Connection) -> None:
        if self.path:
            # A backup is not in this mode until it is first written to.
            self._when_unlocked(connection, "PRAGMA journal_mode = WAL")
            self._when_unlocked(connection, "BEGIN EXCLUSIVE")
            return

        def holder() -> str:
            connection.execute(sa.select(sa.func.pg_stat_clear_snapshot()))
            found = connection.execute(_WRITER).first()
            return "a writer (user {}, server process {})".format(*found) if found else "a writer"

        attempt = sa.select(sa.func.pg_try_advisory_xact_lock(_WRITER_LOCK))
        wait_until(lambda: connection.scalar(attempt), self.name, holder)

    def _when_unlocked(self, connection: sa.Connection, statement: str) -> None:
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
        """Whether the file is a working database, and not a backup that is only being read."""
        with self.read() as connection:
            return connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"

    def _check_encoding(self, connection: sa.Connection, *, is_new: bool) -> None:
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

    def _turn_to_a_copy(self, file: Path) -> None:
        """SQLite can neither migrate a read-only file nor, in WAL mode, read one on its own."""
        if not file.stat().st_size:
            raise StorageError(f"{self.name}: the file is empty.")
        self._copy = TemporaryDirectory(ignore_cleanup_errors=True)
        copy = Path(self._copy.name, "copy.sqlite")
        if not log_of(file).exists():
            shutil.copyfile(file, copy)
        else:
            try:
                self.copy_pages(copy)
            except StorageError as error:
                if not _is_read_only(error):
                    raise
                # Nobody has it open, or there would be the -shm file that SQLite misses.
                shutil.copyfile(file, copy)
                shutil.copyfile(log_of(file), log_of(copy))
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


def log_of(file: Path) -> Path:
    """Where SQLite keeps what is committed but not yet in the file."""
    return file.with_name(f"{file.name}-wal")


def _is_readable(file: Path) -> bool:
    return file.is_file() and os.access(file, os.R_OK)


def _is_read_only(error: StorageError) -> bool:
    return sqlite_code(error.__cause__) in ("SQLITE_READONLY", "SQLITE_CANTOPEN")
