"""Hidden draft files, which become the real file when complete, and are not left behind for good.

The writer of a draft holds a lock on a file beside it. The lock ends with the process, so a draft
whose lock is free has been abandoned.
"""

import re
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

_DRAFT = re.compile(r"(\.[0-9a-f]{32}\.partial)(\.lock)?")
_SQLITE_COMPANIONS = ("-journal", "-wal", "-shm")
_SQLITE_HEADER = b"SQLite format 3\0"
_LONG_UNTOUCHED_S = 86_400


@contextmanager
def draft_beside(target: Path) -> Iterator[Path]:
    """Yield an empty hidden file in the folder of ``target``, and remove abandoned ones there.

    The file is deleted when the block ends, unless it has been renamed.
    """
    _remove_abandoned(target.parent)
    # Avoid a temporary folder: on Windows, a file moved out of one keeps its private permissions.
    draft = target.with_name(f".{uuid.uuid4().hex}.partial")
    with _locked(draft):
        try:
            draft.touch()
            yield draft
        finally:
            _remove(draft)


def _remove_abandoned(folder: Path) -> None:
    names = {found[1] for file in folder.glob(".*") if (found := _DRAFT.fullmatch(file.name))}
    for draft in (folder / name for name in names):
        # It is in use (filelock's Timeout is an OSError), or this user may not remove it.
        with suppress(OSError):
            if _may_be_abandoned(draft):
                with _locked(draft):
                    _remove(draft)


def _may_be_abandoned(draft: Path) -> bool:
    lock = _lock_of(draft)
    if draft.exists() and lock.exists():
        return True
    # A lock file alone may be about to be locked. A draft alone is from a release without locks.
    times = [file.stat().st_mtime for file in (lock, *_files_of(draft)) if file.exists()]
    if not times or time.time() - max(times) < _LONG_UNTOUCHED_S:
        return False
    if lock.exists():
        return True
    with draft.open("rb") as stream:
        return stream.read(len(_SQLITE_HEADER)) in (_SQLITE_HEADER, b"")


@contextmanager
def _locked(draft: Path) -> Iterator[None]:
    lock = filelock.FileLock(_lock_of(draft), mode=0o666)
    lock.acquire(blocking=False)
    try:
        yield
    finally:
        lock.release()
        with suppress(OSError):
            _lock_of(draft).unlink()


def _lock_of(draft: Path) -> Path:
    return draft.with_name(f"{draft.name}.lock")


def _files_of(draft: Path) -> list[Path]:
    """Return its files, with the draft last: the others are found by its name."""
    return [*(draft.with_name(draft.name + ending) for ending in _SQLITE_COMPANIONS), draft]


def _remove(draft: Path) -> None:
    for file in _files_of(draft):
        file.unlink(missing_ok=True)
