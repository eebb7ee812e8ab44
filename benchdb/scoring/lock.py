"""The scoring lock, which allows one run at a time on a database.

It is a file lock for SQLite and an advisory lock for PostgreSQL. Both are released when the process
that holds them dies, so the lock is never left behind.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import filelock
import sqlalchemy as sa

from benchdb._util.progress import Progress
from benchdb.errors import BenchdbError, StorageError
from benchdb.storage.database import Database

_SCORER_LOCK = 0x62656E6302
# Longer than `is_being_scored` holds the lock, so that its test is not mistaken for a run.
_BRIEF_WAIT_S = 1.0


@contextmanager
def scoring_lock(
    db: Database, *, wait: bool = True, progress: Progress | None = None
) -> Iterator[Callable[[], None]]:
    """Hold the database's scoring lock. Readers and imports are not blocked by it.

    Args:
        db: The database.
        wait: Whether to wait for another run to end. If False, raise BenchdbError instead.
        progress: Called once if there is a wait.

    Yields:
        A function that raises if the lock has been lost. Each write inside the block calls it
        first.
    """
    with _lock(db) as lock:
        deadline = time.monotonic() + _BRIEF_WAIT_S
        announced = False
        while not _take(lock, db):
            if time.monotonic() > deadline and not announced:
                if not wait:
                    raise BenchdbError("Another run is scoring this database. Try when it ends.")
                if progress:
                    progress("Waiting for another run to finish", 0, 0)
                announced = True
            time.sleep(0.1)
        with db.writing_only_if(lock.confirm):
            yield lock.confirm


def is_being_scored(db: Database) -> bool:
    """Return whether a live process holds the lock, or True if that cannot be determined."""
    try:
        with _lock(db) as lock:
            return not _take(lock, db)
    except StorageError:
        return True


class SharedFileLock:
    """A file lock that any user with access to its folder can take, whoever created the file."""

    def __init__(self, file: Path) -> None:
        self._lock = filelock.FileLock(file, mode=0o666)

    def acquire(self) -> bool:
        """Try once to take the lock, and return whether that succeeded."""
        try:
            self._lock.acquire(blocking=False)
        except filelock.Timeout:
            return False
        return True

    def confirm(self) -> None:
        """Do nothing: a file lock cannot be lost while this process lives."""

    def close(self) -> None:
        """Release the lock."""
        self._lock.release()


class _SessionLock:
    """A PostgreSQL advisory lock. It is lost with the connection, as when the server restarts."""

    def __init__(self, connection: sa.Connection, name: str) -> None:
        self._connection = connection.execution_options(isolation_level="AUTOCOMMIT")
        self._name = name

    def acquire(self) -> bool:
        return bool(self._connection.scalar(sa.select(sa.func.pg_try_advisory_lock(_SCORER_LOCK))))

    def confirm(self) -> None:
        if self._connection.invalidated:  # already reported; let the run record its end
            return
        try:
            self._connection.scalar(sa.select(1))
        except sa.exc.DBAPIError as error:
            self.close()
            raise StorageError(
                f"{self._name}: the connection that held the scoring lock was lost, so this run "
                "has stopped. What it had stored is kept: score again."
            ) from error

    def close(self) -> None:
        self._connection.invalidate()


@contextmanager
def _lock(db: Database) -> Iterator[SharedFileLock | _SessionLock]:
    """Yield the database's lock, not yet taken, and release it afterwards."""
    if db.path:
        with closing(SharedFileLock(Path(f"{db.path}.lock"))) as on_file:
            yield on_file
    else:
        with db.connect() as connection, closing(_SessionLock(connection, db.name)) as in_session:
            yield in_session


def _take(lock: SharedFileLock | _SessionLock, db: Database) -> bool:
    try:
        return lock.acquire()
    except OSError as error:
        cause = f"its folder or its .lock file is read-only, or the disk is full ({error.strerror})"
        raise StorageError(f"{db.name}: {cause}.") from error
