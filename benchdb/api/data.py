"""Support for importing tests: the size limit, previews and dry runs."""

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
    from benchdb.scoring.registry.registry import Registry

UPLOAD_MB = 1000
"""The size in MB of the largest file that is accepted. See `benchdb.ingest.formats.limits`."""


def with_outlook(db: Database, registry: Registry, report: ImportReport) -> ImportReport:
    """Return the report with its ``outlook``: what the import means for tracks and models."""
    from benchdb.api.import_preview import look_ahead

    if report.reading.table.empty:
        return report
    return replace(report, outlook=look_ahead(db, registry, report.reading))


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
