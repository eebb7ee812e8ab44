"""The locks that let one process at a time score, and one at a time compute costly models.

They are file locks for SQLite and advisory locks for PostgreSQL. Both are released when the process
that holds them dies, so a lock is never left behind.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import filelock
import sqlalchemy as sa

from benchdb._util.progress import Progress
from benchdb.errors import BenchdbError, StorageError
from benchdb.storage.database import Database

# Each lock's key on PostgreSQL, by the ending of its file's name on SQLite.
_SCORING, _COSTLY, _WANTED = "lock", "costly.lock", "costly-wanted.lock"
_KEYS = {_SCORING: 0x62656E6302, _COSTLY: 0x62656E6303, _WANTED: 0x62656E6304}
# Longer than `is_being_scored` holds the lock, so that its test is not mistaken for a run.
_BRIEF_WAIT_S = 1.0
_PAUSE_S = 0.1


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
    with _lock(db, _SCORING) as lock:
        deadline = time.monotonic() + _BRIEF_WAIT_S
        announced = False
        while not _take(lock, db):
            if time.monotonic() > deadline and not announced:
                if not wait:
                    raise BenchdbError("Another run is scoring this database. Try when it ends.")
                if progress:
                    progress("Waiting for another run to finish", 0, 0)
                announced = True
            time.sleep(_PAUSE_S)
        with db.writing_only_if(lock.confirm):
            yield lock.confirm


def is_being_scored(db: Database) -> bool:
    """Return whether a live process holds the lock, or True if that cannot be determined."""
    return _is_held(db, _SCORING)


def is_costly_work_running(db: Database) -> bool:
    """Return whether a live process holds the `CostlyLock`, or True if that is not known."""
    return _is_held(db, _COSTLY)


def _is_held(db: Database, name: str) -> bool:
    try:
        with _lock(db, name) as lock:
            return _is_taken(lock, db)
    except StorageError:
        return True


class CostlyLock(ExitStack):
    """The right to compute costly models, so that no two processes repeat each other's work.

    Whoever waits for it holds a second lock, which tells background work to give way. That lock
    ends with its process, so a waiter that is killed holds nobody up. Both are released at the
    end of a ``with`` block.

    Args:
        db: The database.
        background: Whether this process gives way to others.

    Attributes:
        is_held: Whether this process has the lock.
    """

    def __init__(self, db: Database, *, background: bool) -> None:
        super().__init__()
        self._db, self._background = db, background
        self._locks: dict[str, SharedFileLock | _SessionLock] = {}
        self.is_held = False

    def take_if_free(self) -> None:
        """Take the lock, unless another process has it for longer than a moment."""
        deadline = time.monotonic() + _BRIEF_WAIT_S
        while not self._try() and time.monotonic() < deadline:
            time.sleep(_PAUSE_S)

    def take(self, progress: Progress) -> None:
        """Wait for the lock."""
        progress("Waiting for another run to finish with its costly models", 0, 0)
        has_asked = False
        while not self._try():
            if not (self._background or has_asked):
                has_asked = _take(self._get(_WANTED), self._db)
            time.sleep(_PAUSE_S)
        if has_asked:
            self._get(_WANTED).release()

    def must_give_way(self) -> bool:
        """Return whether this is background work, and another process waits for the lock."""
        return self._background and _is_taken(self._get(_WANTED), self._db)

    def confirm(self) -> None:
        """Raise if the lock has been lost."""
        self._get(_COSTLY).confirm()

    def release(self) -> None:
        """Release the lock, if it is held."""
        if self.is_held:
            self.is_held = False
            self._get(_COSTLY).release()

    def _try(self) -> bool:
        self.is_held = _take(self._get(_COSTLY), self._db)
        if self.is_held and self.must_give_way():
            self.release()
        return self.is_held

    def _get(self, name: str) -> "SharedFileLock | _SessionLock":
        if name not in self._locks:
            self._locks[name] = self.enter_context(_lock(self._db, name))
        return self._locks[name]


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

    def release(self) -> None:
        """Release the lock."""
        self._lock.release()

    close = release


class _SessionLock:
    """A PostgreSQL advisory lock. It is lost with the connection, as when the server restarts."""

    def __init__(self, connection: sa.Connection, name: str, key: int) -> None:
        self._connection = connection.execution_options(isolation_level="AUTOCOMMIT")
        self._name, self._key = name, key

    def acquire(self) -> bool:
        return bool(self._connection.scalar(sa.select(sa.func.pg_try_advisory_lock(self._key))))

    def release(self) -> None:
        self._connection.scalar(sa.select(sa.func.pg_advisory_unlock(self._key)))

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
def _lock(db: Database, name: str) -> Iterator[SharedFileLock | _SessionLock]:
    """Yield one of the database's locks, not yet taken, and release it afterwards."""
    if db.path:
        with closing(SharedFileLock(Path(f"{db.path}.{name}"))) as on_file:
            yield on_file
    else:
        with (
            db.connect() as connection,
            closing(_SessionLock(connection, db.name, _KEYS[name])) as in_session,
        ):
            yield in_session


def _is_taken(lock: SharedFileLock | _SessionLock, db: Database) -> bool:
    if is_free := _take(lock, db):
        lock.release()
    return not is_free


def _take(lock: SharedFileLock | _SessionLock, db: Database) -> bool:
    try:
        return lock.acquire()
    except OSError as error:
        cause = f"its folder or its .lock file is read-only, or the disk is full ({error.strerror})"
        raise StorageError(f"{db.name}: {cause}.") from error
