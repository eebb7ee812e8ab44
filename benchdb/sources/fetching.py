"""Fetch public compilations: download, read and import each one through the ordinary ingest."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchdb._util.progress import Progress
from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.store.history import list_datasets
from benchdb.ingest.store.writing import Provenance
from benchdb.quality.screening import rescreen
from benchdb.sources.catalogue import SOURCES
from benchdb.sources.compilation import Compilation, Source
from benchdb.sources.download import Offline, obtain
from benchdb.sources.reports import FetchReport, report_on
from benchdb.storage import schema
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.specimens import select_revisions


def fetch(
    db: Database,
    ids: str | Iterable[str] | None = None,
    *,
    mirror: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> list[FetchReport]:
    """Import public compilations, each as its own dataset. This does not score them.

    It is safe to repeat, and it keeps the rows that a user has revised. All files are obtained and
    verified before any is imported, so a failed download leaves the database unchanged.

    Args:
        db: The database.
        ids: One source id or several; see `catalogue.list_sources`. None fetches all.
        mirror: A folder of ``<source id>/<file>`` to read instead of downloading. The default is
            the environment variable BENCHDB_MIRROR.
        progress: Called with a message, the number of sources done, and their total.

    Returns:
        A report for each source.

    Raises:
        UsageError: An id is unknown.
        benchdb.Offline: The server cannot be reached.
        BenchdbError: A file cannot be obtained, or has the wrong checksum.

    Example:
        >>> [report] = fetch(db, "li-bond")
        >>> report.counts()["rows"]
        1539
    """
    files = {
        source: obtain(source, _mirror(mirror))
        for source in _with_progress("Fetching", _choose(ids), progress)
    }
    return _import_all(db, files, progress)


def fetch_missing(
    db: Database, *, progress: Progress | None = None
) -> tuple[list[FetchReport], list[BenchdbError]]:
    """Import the sources that the database lacks, and skip those that cannot be obtained.

    After a `benchdb.Offline` error, no further source is tried.

    Returns:
        The reports of the imported sources, and the errors of those that failed.
    """
    held = set(list_datasets(db)["dataset"])
    sources = [source for source in SOURCES.values() if source.id not in held]
    files, failures = {}, []
    for source in _with_progress("Fetching", sources, progress):
        try:
            files[source] = obtain(source, _mirror(None))
        except BenchdbError as error:
            failures.append(error)
            if isinstance(error, Offline):
                break
    return _import_all(db, files, progress), failures


def _mirror(given: str | os.PathLike[str] | None) -> Path | None:
    folder = given or os.environ.get("BENCHDB_MIRROR")
    return Path(folder).expanduser() if folder else None


def _with_progress(
    doing: str, sources: list[Source], progress: Progress | None
) -> Iterator[Source]:
    """Yield each source, after reporting progress on it."""
    for done, source in enumerate(sources):
        if progress:
            progress(f"{doing} {source.id}", done, len(sources))
        yield source


def _import_all(
    db: Database, files: dict[Source, bytes], progress: Progress | None
) -> list[FetchReport]:
    imported = [
        (source, _import(db, source, source.reader(files[source])))
        for source in _with_progress("Importing", list(files), progress)
    ]
    rescreen(db)
    # Make the reports last, because a later source can hold duplicates of an earlier one's rows.
    return [report_on(db, source, rows) for source, rows in imported]


def _choose(ids: str | Iterable[str] | None) -> list[Source]:
    """Return the sources with these ids, or all of them for None."""
    names = SOURCES if ids is None else dict.fromkeys([ids] if isinstance(ids, str) else ids)
    for name in names:
        if name not in SOURCES:
            hint = did_you_mean(name, SOURCES) or f" Choose from {', '.join(SOURCES)}."
            raise UsageError(f"Unknown source {name!r}.{hint}")
    return [SOURCES[name] for name in names]


def _import(db: Database, source: Source, tests: Compilation) -> pd.DataFrame:
    """Ingest the rows, and return ``study, specimen, outcome, detail`` by the file's row number."""
    rows = tests.table.reindex(columns=["study", "specimen"]).astype("str")
    rows = rows.assign(outcome="edited", detail="")
    table = tests.table[
        ~pd.MultiIndex.from_frame(rows.iloc[:, :2].fillna("")).isin(_edited(db, source))
    ]
    if table.empty:
        return rows
    position = {row: n for n, row in enumerate(table.index)}
    report = ingest(
        db,
        table.reset_index(drop=True),
        kind=source.kind,
        dataset=source.id,
        name=source.id,
        skip_invalid=True,
        provenance=Provenance(source.url, source.credit, source.licence, source.sha256),
        flags=[
            replace(flag, row=position[flag.row]) for flag in tests.flags if flag.row in position
        ],
    )
    outcomes = report.rows.set_index(table.index[report.rows["row"] - 1])
    rows.update(outcomes[["outcome", "detail"]])
    return rows


def _edited(db: Database, source: Source) -> list[tuple[str, str]]:
    """Return (stated study, name) for the specimens that a user revised. A fetch skips them."""
    revisions, spans, changes = schema.revisions, schema.revision_spans, schema.changes
    query = (
        select_revisions(source.kind, ())
        .join(spans, (spans.c.revision_id == revisions.c.id) & is_current_row(spans))
        .join(changes, changes.c.id == revisions.c.change_id)
        .where(schema.datasets.c.name == source.id, changes.c.source != source.id)
    )
    with db.read() as connection:
        edited = read_frame(connection, query)
    return list(zip(edited["study"].fillna(""), edited["specimen"], strict=True))
