"""`ingest`: read a source, compare it with the database, write it and screen it."""

import os
from collections.abc import Sequence
from dataclasses import asdict, replace

import pandas as pd
import sqlalchemy as sa

from benchdb._util.progress import Progress
from benchdb._util.table_files import write_table
from benchdb.errors import UsageError
from benchdb.ingest.cells import clean_name
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, RowFlag
from benchdb.ingest.reading import inspect_tests
from benchdb.ingest.refusal import Refused
from benchdb.ingest.report import ImportReport, make_report, with_corrections, with_expected_flags
from benchdb.ingest.source_to_sheet import Source
from benchdb.ingest.store.compare import compare
from benchdb.ingest.store.row_flags import FlagEdits, plan_flags, write_flags
from benchdb.ingest.store.writing import (
    Provenance,
    ids_by_name,
    note_file,
    read_provenance,
    state_provenance,
    write_revisions,
)
from benchdb.ingest.values.cell_formats import STRUCK
from benchdb.ingest.values.recomputing import keep_corrections_and_derive
from benchdb.quality import gains
from benchdb.quality.screening import screen
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row

_STEPS = 4


def ingest(
    db: Database,
    source: Source,
    *,
    kind: str | None = None,
    dataset: str | None = None,
    options: ReadOptions | None = None,
    dry_run: bool = False,
    skip_invalid: bool = False,
    refused_file: str | os.PathLike[str] | None = None,
    provenance: Provenance | None = None,
    flags: Sequence[RowFlag] = (),
    name: str | None = None,
    progress: Progress | None = None,
) -> ImportReport:
    """Add the tests of a source to the database, and revise those that differ from stored ones.

    A specimen is identified by its dataset, kind, study and name. Values are converted to the
    catalogue's units. The import is one transaction, and `undo` takes it back.

    Args:
        db: The open database.
        source: A path, a DataFrame, or a document's table or list of tables to join.
        kind: "bond", "shear" or "flexure". The default is that of ``options``.
        dataset: The dataset that the tests join. The default is that of ``options``, or else each
            row's value in the file's ``dataset`` column.
        options: How to read the source.
        dry_run: Whether to report what would happen, and store nothing.
        skip_invalid: Whether to import the valid rows when other rows have problems.
        refused_file: Where to write the skipped rows, with the reasons.
        provenance: The origin, credit and licence to store with the dataset.
        flags: Flags to store with the rows. If any are given, they replace all flags of earlier
            imports on the source's rows.
        name: What messages and the history call the source. The default is the file's name.
        progress: Called with a label, the steps done and the number of steps.

    Returns:
        The outcome for each row, with counts and notices.

    Raises:
        Refused: If there is any problem, also in a dry run, unless all problems are in single rows
            and ``skip_invalid`` is set. Nothing is stored.
        UsageError: If the kind or the dataset is not given.

    Example:
        >>> with benchdb.connect("lab.sqlite") as bench:  # `Bench.ingest` calls this function
        ...     report = bench.ingest("beams.xlsx", kind="flexure", dataset="my-lab")
    """
    step = progress or (lambda *_: None)
    options = options or ReadOptions()
    if dataset is not None:
        options = replace(options, dataset=dataset)
    if options.dataset is not None and not clean_name(options.dataset):
        raise UsageError("The dataset's name is empty.")
    step("Importing", 0, _STEPS)
    reading = inspect_tests(source, kind=kind, options=options, name=name)
    if any(problem.row is None for problem in reading.problems):
        raise Refused(reading.name, reading.problems, reading)
    if options.dataset is None and reading.datasets.isna().any():
        cause = f"{reading.name}: name the dataset that its tests join"
        text = f"{cause}, with --dataset."
        raise UsageError(Message(f"{cause}.", "Use --dataset.", "dataset", text=text))
    table = reading.table.assign(dataset=reading.datasets, extras=reading.extras_as_json())
    refuse = bool(reading.problems) and (not skip_invalid or table.empty)
    step("Importing", 1, _STEPS)

    with db.read() if dry_run or refuse else db.write() as connection:
        table, corrected, given = keep_corrections_and_derive(
            connection, reading.kind, table, [*reading.flags, *flags]
        )
        plan = compare(connection, reading.kind, table)
        # A workbook shows which rows are struck through, so it replaces the stored flags for that.
        restated = {STRUCK} if reading.sheets and not reading.is_export else set()
        edits = plan_flags(connection, plan, given, complete=bool(flags), restated=restated)
        report = make_report(reading, table, plan, edits, dry_run=dry_run or refuse)
        report = with_corrections(report, corrected)
        if reading.kind == "shear" and report.changed:
            changed = plan.loc[plan["outcome"] == "changed", "current"]
            values = table.loc[changed.index, gains.COLUMNS].set_axis(changed.tolist())
            by_column = {name: values[name].to_dict() for name in gains.COLUMNS}
            if note := gains.note_on_stale_gains(connection, by_column):
                report = replace(report, notices=(*report.notices, f"{note}."))
        if dry_run:
            report = with_expected_flags(report)
        if refuse:
            raise Refused(reading.name, reading.problems, reading, report)
        if refused_file and report.refused and not dry_run:
            write_table(reading.refused_rows, refused_file)
        if not dry_run and (report.added or report.changed):
            step("Importing", 2, _STEPS)
            change, written = _write(
                connection, report, table, plan, edits, provenance or Provenance()
            )
            step("Importing", 3, _STEPS)
            screen(connection, reading.kind, change, written=written)
            report = replace(report, change=change, flagged=_flagged(connection, change))
        elif not dry_run and provenance:
            for each in report.datasets:
                state_provenance(connection, each, provenance)
    step("Importing", _STEPS, _STEPS)
    return report


def _write(
    connection: sa.Connection,
    report: ImportReport,
    table: pd.DataFrame,
    plan: pd.DataFrame,
    edits: FlagEdits,
    provenance: Provenance,
) -> tuple[int, pd.DataFrame]:
    """Record the import and write it. Return the number of the change, and the new revisions."""
    reading, revised = report.reading, plan["outcome"] != "unchanged"
    touched = table["dataset"][revised | table.index.isin(edits.reflagged)]
    datasets = ids_by_name(connection, schema.datasets, touched.unique())
    source, checksum = reading.origin or reading.name, provenance.checksum or reading.checksum
    summary = {
        "added": report.added,
        "changed": report.changed,
        "unchanged": report.unchanged,
        "refused": report.refused,
        "listed": list(report.datasets),
        # Each dataset's provenance before this import, for an undo to put back.
        "datasets": {name: asdict(read_provenance(connection, n)) for name, n in datasets.items()},
    }
    change = record_change(
        connection,
        "import",
        summary,
        dataset_id=next(iter(datasets.values())) if len(datasets) == 1 else None,
        kind=reading.kind,
        source=source,
        checksum=checksum,
    )
    for name, number in datasets.items():
        note_file(connection, number, source, checksum)
        state_provenance(connection, name, provenance)
    replaced = plan["current"][plan["outcome"] == "changed"].tolist()
    written = write_revisions(connection, reading.kind, table[revised], replaced, change)
    write_flags(
        connection, edits, plan["current"].to_dict() | written["revision_id"].to_dict(), change
    )
    return change, written


def _flagged(connection: sa.Connection, change: int) -> int:
    """Count the revisions of a change that have a flag more severe than "info"."""
    flags, revisions = schema.flags, schema.revisions
    query = (
        sa.select(sa.func.count(sa.distinct(flags.c.revision_id)))
        .select_from(flags.join(revisions))
        .where(revisions.c.change_id == change, flags.c.severity != "info", is_current_row(flags))
    )
    return connection.scalar(query) or 0
