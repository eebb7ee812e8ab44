"""Back up and restore a database. A backup is an SQLite file, whatever the source engine."""

import hashlib
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from benchdb._util.drafts import draft_beside
from benchdb._util.file_system import replace_file, why_unwritable
from benchdb._util.progress import Progress
from benchdb.errors import StorageError
from benchdb.storage import migrate
from benchdb.storage.database import Database, wal_path
from benchdb.storage.engines import cause_of
from benchdb.storage.lock_waiting import log
from benchdb.storage.schema import metadata

_BATCH_ROWS = 10_000
# An entry of a PostgreSQL index holds 2,704 bytes. The first release set no limit on names.
_INDEXED_BYTES = 2_600
_LETTERS_KEPT = 490

_Row = dict[str, object]


def backup(
    db: Database,
    file: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Path:
    """Write a consistent snapshot of a database to an SQLite file.

    The file appears only when it is complete. The database can stay in use meanwhile. Hidden files
    that a killed backup left in the same folder are removed.

    Args:
        db: The open database, on SQLite or PostgreSQL.
        file: The path of the backup. Its folder must exist.
        overwrite: Replace an existing file. A database that is in use is never replaced.
        progress: Called with a label, the amount copied and the total, in pages (SQLite) or rows
            (PostgreSQL).

    Returns:
        The absolute path of the backup.

    Raises:
        StorageError: The file exists without ``overwrite``, is in use, or cannot be written.

    Example:
        >>> with Database.open("lab.sqlite") as db:
        ...     path = backup(db, "lab-backup.sqlite")
    """
    with Database(file) as named:
        if not (target := named.path):
            raise StorageError(f"A backup is a file: `restore` loads one into {named.name}.")
    if target == db.path or wal_path(target).exists():
        raise StorageError(f"{target} is a database in use: give the backup another name.")
    if target.exists() and not overwrite:
        raise StorageError(f"{target} exists: give another name, or --overwrite.")
    if not target.parent.is_dir():
        raise StorageError(f"{target.parent}: there is no such folder.")
    try:
        with draft_beside(target) as draft:
            _write(db, draft, progress)
            replace_file(draft, target)
    except OSError as error:
        raise StorageError(f"{target}: cannot write it: {why_unwritable(error)}.") from error
    except sqlite3.Error as error:
        raise StorageError(f"{target}: {cause_of(error)}.") from error
    return target


def restore(
    file: str | os.PathLike[str],
    target: str | os.PathLike[str] | None = None,
    *,
    progress: Progress | None = None,
) -> str:
    """Load a backup into a new or empty database, in one transaction.

    The backup file is not changed, even if its format is older. Text that PostgreSQL cannot store
    (NUL characters, very long names) is altered with a warning.

    Args:
        file: The path of the backup.
        target: An SQLite path or a PostgreSQL URL. The default is the environment variable
            BENCHDB_URL, or else benchdb.sqlite.
        progress: Called with a label, the number of rows copied and the total.

    Returns:
        The name of the target database, without any password.

    Raises:
        StorageError: The file is not a benchdb database, or the target already has data.

    Example:
        >>> name = benchdb.restore("lab-backup.sqlite", "restored.sqlite")
    """
    with Database.open_copy(file) as source, Database.open(target, create=True) as db:
        _copy_rows(source, db, progress)
        return db.name


def _write(db: Database, draft: Path, progress: Progress | None) -> None:
    if db.path:
        db.copy_pages(draft, progress)
    else:
        with Database(draft) as copy:
            with copy.migration() as connection:
                migrate.upgrade(connection)
            _copy_rows(db, copy, progress)
    # Leave WAL mode, in which even a reader must create files beside the backup.
    with closing(sqlite3.connect(draft)) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")


def _copy_rows(source: Database, target: Database, progress: Progress | None) -> None:
    with target.write() as writer:
        if any(writer.execute(sa.select(t).limit(1)).first() for t in metadata.sorted_tables):
            raise StorageError(
                f"{target.name} already holds data, and was left untouched. "
                "Restore into a new file or an empty database."
            )
        for table, rows in _batches(source, progress):
            if not target.path:
                _fit_postgresql(table, rows)
            writer.execute(table.insert(), rows)


def _batches(source: Database, progress: Progress | None) -> Iterator[tuple[sa.Table, list[_Row]]]:
    """Yield all rows of one snapshot in batches, with referenced tables first."""
    with source.read() as reader:
        count = sa.select(sa.func.count())
        total = sum(reader.scalar(count.select_from(t)) or 0 for t in metadata.sorted_tables)
        done = 0
        for table in metadata.sorted_tables:
            query = sa.select(table).order_by(*table.primary_key)
            result = reader.execute(query.execution_options(yield_per=_BATCH_ROWS))
            for rows in result.mappings().partitions():
                yield table, [dict(row) for row in rows]
                done += len(rows)
                if progress:
                    progress(f"Copying {table.name}", done, total)


def _fit_postgresql(table: sa.Table, rows: list[_Row]) -> None:
    """Alter texts that PostgreSQL cannot store, in place and with a warning.

    Refusing them would make the restore impossible, because nothing is ever deleted from a
    database.
    """
    keys = [k for k in table.constraints if isinstance(k, sa.UniqueConstraint)]
    indexed = {column.name for key in (*keys, table.primary_key) for column in key.columns}
    for name in (column.name for column in table.columns if isinstance(column.type, sa.Text)):
        for row in rows:
            if not isinstance(text := row[name], str):
                continue
            if "\0" in text:
                row[name] = text = text.replace("\0", "\ufffd")
                _warn(table, text, "holds a NUL character, which became U+FFFD")
            if name in indexed and len(encoded := text.encode()) > _INDEXED_BYTES:
                # The digest distinguishes names that have the same beginning.
                row[name] = f"{text[:_LETTERS_KEPT]}… {hashlib.sha256(encoded).hexdigest()[:8]}"
                _warn(table, text, f"has {len(text):,} letters, and was cut to {_LETTERS_KEPT}")


def _warn(table: sa.Table, text: str, change: str) -> None:
    log.warning(
        "Warning: among the %s, %r %s to suit PostgreSQL. The backup has it as it was.",
        *(table.name, text if len(text) <= 40 else f"{text[:40]}…", change),
    )
