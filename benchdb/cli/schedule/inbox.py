"""Import the files that people put in an inbox folder.

Each file is imported whole and kept in ``imported/``, or is left until it is complete, or is moved
to ``refused/`` with its errors. A file is moved before it is imported, so that it cannot stay in
the inbox and be imported again.
"""

import os
import shutil
import sys
import time
import zipfile
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from benchdb._util.file_system import replace_file, why_unwritable
from benchdb.errors import BenchdbError, StorageError
from benchdb.fields import KINDS, MEASURED
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.reading import inspect_tests
from benchdb.ingest.refusal import Refused
from benchdb.scoring.lock import SharedFileLock
from benchdb.storage.database import Database
from benchdb.storage.engines import Unstorable
from benchdb.storage.lock_waiting import wait_until
from benchdb.storage.rows import now

SETTLE_S = 10.0
# A truncated file may be a stalled copy, so it is given this many times the settling time.
_TRUNCATED_WAIT_FACTOR = 60
_IMPORTED, _REFUSED = "imported", "refused"
# Prefixes of a file's name in `imported` during the first import, and during a retry after a crash.
_FIRST_TRY, _SECOND_TRY = ".try-1.", ".try-2."
_UNFINISHED = {".crdownload", ".download", ".filepart", ".part", ".partial", ".tmp"}
_NOT_DATA = {"desktop.ini", "thumbs.db"}


def options_for(inbox: Path, relative: Path, taken: Path) -> ReadOptions:
    """Return the options for reading a file, from the nearest mapping file.

    If the mapping gives no kind or dataset, they come from the folders, as in KIND/DATASET/.

    Args:
        inbox: The inbox folder.
        relative: Where the file was put, relative to the inbox.
        taken: Where the file is now.
    """
    file, folders = inbox / relative, relative.parts[:-1]
    above = [inbox.joinpath(*folders[:depth]) for depth in range(len(folders), -1, -1)]
    candidates = [file.with_suffix(".toml"), *(folder / "mapping.toml" for folder in above)]
    mapping = next((path for path in candidates if path.is_file()), None)
    options = ReadOptions.load(mapping) if mapping else ReadOptions()

    kinds = [name.lower() for name in folders if name.lower() in KINDS]
    others = [name for name in folders if name.lower() not in KINDS]
    kind = options.kind or (kinds[0] if kinds else _evident_kind(taken, file.name, options))
    dataset = options.dataset or (others[0] if others else file.stem)
    return replace(options, kind=kind, dataset=dataset)


def _evident_kind(file: Path, name: str, options: ReadOptions) -> str:
    """Return the only kind of test whose measured result is a column of the file."""
    readings = {kind: inspect_tests(file, kind=kind, options=options, name=name) for kind in KINDS}
    evident = [
        kind
        for kind, reading in readings.items()
        if any(column.field == MEASURED[kind] for column in reading.columns)
    ]
    if not any(reading.columns for reading in readings.values()):
        raise Refused(name, readings[KINDS[0]].problems)
    # A beam's failure load is spelt like a bond test's, so a bond length must confirm it.
    if evident == ["bond"] and not any(
        column.field == "bond_length_mm" for column in readings["bond"].columns
    ):
        evident = []
    if len(evident) != 1:
        raise BenchdbError(
            f"{name}: its kind of test is not evident. Put it in a folder named "
            f"{', '.join(KINDS[:-1])} or {KINDS[-1]}, or give the kind in a mapping file."
        )
    return evident[0]


@dataclass(frozen=True)
class Delivery:
    """The outcome for one file of the inbox.

    Attributes:
        file: Its path, relative to the inbox.
        state: Whether it was imported, is waiting, or was refused.
        message: The details, for the log.
        is_stuck: Whether it cannot be read or moved.
    """

    file: Path
    state: Literal["imported", "waiting", "refused"]
    message: str
    is_stuck: bool = False

    @property
    def needs_attention(self) -> bool:
        """Whether a person must do something about the file."""
        return self.is_stuck or self.state == "refused"

    def __str__(self) -> str:
        return f"Inbox: {self.file} {self.state}. {self.message}"


def empty_inbox(db: Database, inbox: Path, *, settle: float = SETTLE_S) -> list[Delivery]:
    """Import each file that has been unchanged for ``settle`` seconds, the oldest first."""
    inbox.stat()  # a missing folder may be an unmounted share, so it is not created
    with closing(SharedFileLock(inbox / ".inbox.lock")) as lock:
        wait_until(lock.acquire, str(inbox), lambda: "another run")
        abandoned = sorted((inbox / _IMPORTED).rglob(".try-[12].*"))
        deliveries = [_resume(db, inbox, taken) for taken in abandoned]
        return deliveries + [_deliver(db, inbox, file, settle) for file in _arrivals(inbox)]


def _arrivals(inbox: Path) -> list[Path]:
    """Return the data files that wait in the inbox, the oldest first."""
    found = []
    for file in inbox.rglob("*"):
        parts = file.relative_to(inbox).parts
        with suppress(OSError):  # it has just been taken away
            if (
                os.path.normcase(parts[0]) not in (_IMPORTED, _REFUSED)
                and not any(part.startswith((".", "~$")) for part in parts)
                and file.suffix.lower() not in {*_UNFINISHED, ".toml"}
                and file.name.lower() not in _NOT_DATA
                and file.is_file()
            ):
                found.append((file.stat().st_mtime, file))
    return [file for _, file in sorted(found)]


def _deliver(db: Database, inbox: Path, file: Path, settle: float) -> Delivery:
    """Import one file, unless it may still be incomplete."""
    relative = file.relative_to(inbox)
    try:
        # A copy may keep the original's modification time, but not its change time.
        age = time.time() - max(file.stat().st_mtime, file.stat().st_ctime)
        if abs(age) < settle:
            return Delivery(relative, "waiting", "It may still be being copied.")
        if abs(age) < settle * _TRUNCATED_WAIT_FACTOR and _looks_truncated(file):
            left = settle * _TRUNCATED_WAIT_FACTOR - age
            return Delivery(relative, "waiting", f"It looks cut short; it has {left:.0f} s more.")
        file.open("rb").close()
        taken = _move(file, inbox, _IMPORTED / relative.with_name(_FIRST_TRY + file.name))
    except OSError as error:
        return _stuck(relative, error)
    return _import(db, inbox, relative, taken)


def _resume(db: Database, inbox: Path, taken: Path) -> Delivery:
    """Retry a file whose import was interrupted, or refuse it after a second interruption.

    One crash may be a power cut. Two suggest that the file is the cause.
    """
    name = taken.name[len(_FIRST_TRY) :]
    relative = taken.relative_to(inbox / _IMPORTED).with_name(name)
    if taken.name.startswith(_SECOND_TRY):
        cause = f"{name}: benchdb died twice while importing it, perhaps for lack of memory."
        return _set_aside(inbox, relative, taken, cause)
    try:
        taken = taken.rename(taken.with_name(_SECOND_TRY + name))
    except OSError as error:
        return _stuck(relative, error)
    return _import(db, inbox, relative, taken)


def _import(db: Database, inbox: Path, relative: Path, taken: Path) -> Delivery:
    before = _stamp(taken)
    try:
        report = ingest(db, taken, options=options_for(inbox, relative, taken), name=relative.name)
    except BaseException as error:
        if (cause := _file_error_message(error, relative.name)) is not None:
            return _set_aside(inbox, relative, taken, cause)
        _put_back(taken, inbox / relative)
        raise
    try:
        if _stamp(taken) != before:  # its new contents are imported at a later tick
            _put_back(taken, inbox / relative)
        else:
            _move(taken, inbox, _IMPORTED / relative)
    except OSError as error:
        trouble = f"Delete {taken}, or the next run reads it again: {why_unwritable(error)}."
        return Delivery(relative, "imported", f"{report} {trouble}", is_stuck=True)
    return Delivery(relative, "imported", str(report))


def _file_error_message(error: BaseException, name: str) -> str | None:
    """Return the message for an error that the file caused, or None for any other error."""
    if isinstance(error, Unstorable):
        return f"{name}: the database cannot hold one of its values. {error}"
    if isinstance(error, StorageError) or not isinstance(error, Exception):
        return None
    if isinstance(error, BenchdbError):
        return str(error)
    return f"{name}: benchdb failed on it ({error!r})."


def _set_aside(inbox: Path, relative: Path, taken: Path, cause: str) -> Delivery:
    """Move a file to ``refused/``, and write the cause beside it."""
    try:
        kept = _move(taken, inbox, _REFUSED / relative)
        errors = kept.with_name(f"{kept.name}.errors.txt")
        errors.write_text(f"{cause}\n", encoding="utf-8", errors="backslashreplace")
    except OSError as error:
        _put_back(taken, inbox / relative)
        why = why_unwritable(error)
        return Delivery(
            relative, "refused", f"{cause} It cannot be set aside: {why}.", is_stuck=True
        )
    return Delivery(relative, "refused", f"See {errors}.")


def _stuck(relative: Path, error: OSError) -> Delivery:
    message = f"It cannot be read or moved, so it was not imported: {why_unwritable(error)}."
    return Delivery(relative, "waiting", message, is_stuck=True)


def _put_back(taken: Path, place: Path) -> None:
    """Move a file back to the inbox. If that fails, the next import finds it where it is."""
    with suppress(OSError):
        if not place.exists():
            taken.rename(place)


def _stamp(file: Path) -> tuple[float, int]:
    return file.stat().st_mtime, file.stat().st_size


def _looks_truncated(file: Path) -> bool:
    """Return whether the file seems to be truncated."""
    suffix = file.suffix.lower()
    if suffix in (".xlsx", ".xlsm", ".ods"):
        return not zipfile.is_zipfile(file)
    if suffix == ".xls":
        return file.stat().st_size % 512 != 0  # it is made of whole sectors
    with file.open("rb") as stream:
        stream.seek(max(0, file.stat().st_size - 64))
        tail = stream.read().rstrip(b"\0")
    if suffix == ".json":
        return not tail.rstrip(b"\0\r\n\t ").endswith((b"]", b"}"))
    # A last line with no line break may have lost digits, and would still read as a number.
    return not tail.endswith((b"\n", b"\r"))


def _move(file: Path, inbox: Path, relative: Path) -> Path:
    for folder in (inbox / above for above in reversed(relative.parents)):
        if not folder.is_dir():
            folder.mkdir()
            _share_like(inbox, folder)
    target = inbox / relative
    if target.exists():
        target = target.with_stem(f"{target.stem}-{now():%Y%m%dT%H%M%S%f}")
    replace_file(file, target)
    return target


def _share_like(inbox: Path, folder: Path) -> None:
    """Give a folder the inbox's group and permissions. On Windows it inherits them."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(folder, -1, inbox.stat().st_gid)
        with suppress(OSError):
            shutil.copymode(inbox, folder)
