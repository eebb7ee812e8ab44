"""Support for importing tests: the size limit, previews, dry runs and undo."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from benchdb.storage.database import Database

if TYPE_CHECKING:
    from benchdb.api.arguments import File
    from benchdb.ingest.report import ImportReport
    from benchdb.ingest.store.history import UndoReport
    from benchdb.quality.curation.undo import TakenBack
    from benchdb.scoring.registry.registry import Registry

UPLOAD_MB = 1000
"""The size in MB of the largest file that is accepted. See `benchdb.ingest.formats.limits`."""


def with_outlook(db: Database, registry: Registry, report: ImportReport) -> ImportReport:
    """Return the report with its ``outlook``: what the import means for tracks and models."""
    from benchdb.api.import_preview import look_ahead

    if report.reading.table.empty:
        return report
    return replace(report, outlook=look_ahead(db, registry, report.reading))


def undo_change(db: Database, number: int | None) -> UndoReport | TakenBack:
    """Undo the import or the manual edit that has this number. None means the last one."""
    from benchdb.ingest.store.history import undo
    from benchdb.quality.curation.undo import edit_to_undo, take_back

    if (edit := edit_to_undo(db, number)) is not None:
        return take_back(db, edit)
    return undo(db, number)


@contextmanager
def existing_or_scratch(target: File | None) -> Iterator[File | None]:
    """Yield the database for a dry run: ``target`` if it exists, or else a temporary empty one.

    A dry run must not create the user's database.
    """
    if not Database.is_absent(target):
        yield target
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Database.open(Path(folder, "empty"), create=True).close()
        yield Path(folder, "empty")
