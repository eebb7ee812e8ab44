"""The `ingest` command: import tests from a file, or preview the import."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli.common import (
    Format,
    FormatOption,
    Kind,
    connect,
    emit,
    pairs,
    say,
    settings,
    with_option_groups,
)
from benchdb.cli.reading_options import HowToRead, Many, Text, option
from benchdb.errors import UsageError

if TYPE_CHECKING:
    from benchdb.api.bench import Bench
    from benchdb.ingest.options import ReadOptions
    from benchdb.ingest.report import ImportReport
    from benchdb.ingest.result import Reading


@with_option_groups
def ingest(
    ctx: typer.Context,
    file: Annotated[
        Path, typer.Argument(help="CSV, TSV, xlsx, xls, ods, JSON, or a paper with --table.")
    ],
    how: HowToRead,
    kind: Annotated[Kind | None, typer.Option(help="Kind of test.")] = None,
    dataset: Annotated[
        Text, option("--dataset", "NAME", "Default: the file's dataset column.")
    ] = None,
    dry_run: Annotated[
        bool, option("--dry-run", "", "Show what would happen; store nothing.")
    ] = False,
    worksheet: Annotated[
        Path | None,
        option(
            "--worksheet", "FILE", "Write a table to edit and import (.xlsx, .csv); store nothing."
        ),
    ] = None,
    skip_invalid: Annotated[
        bool, option("--skip-invalid", "", "Import the valid rows; write the others to a file.")
    ] = False,
    refused: Annotated[
        Path | None,
        option("--refused", "FILE", "That file. Default: NAME.refused.csv beside the input."),
    ] = None,
    constants: Annotated[
        Many, option("--set", "FIELD=VALUE", "A constant for a missing column. Repeatable.")
    ] = None,
    save_mapping: Annotated[
        Path | None, option("--save-mapping", "FILE", "Save the options as a mapping file.")
    ] = None,
    origin: Annotated[
        Text, option("--origin", "TEXT", "The dataset's address or publication.")
    ] = None,
    credit: Annotated[Text, option("--credit", "TEXT", "Who made the dataset.")] = None,
    licence: Annotated[Text, option("--licence", "TEXT", "The dataset's licence.")] = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """Add or update tests from a file."""
    from benchdb._util.progress import show_progress
    from benchdb.ingest.problems import OPEN_SYMBOL, Message, shell_word
    from benchdb.ingest.refusal import Refused
    from benchdb.ingest.store.writing import Provenance

    options = how.options(
        kind=kind.value if kind else None, dataset=dataset, constants=pairs(constants, "--set")
    )
    if refused and not skip_invalid:
        raise UsageError("--refused goes with --skip-invalid.")
    if file.resolve() in [path.resolve() for path in (refused, save_mapping, worksheet) if path]:
        raise UsageError(f"{file} is the input, and would be overwritten.")
    if worksheet:
        _write_worksheet(ctx, file, options, worksheet)
        _save_mapping(options, save_mapping)
        return
    refused = refused or _free_name(file, "refused", ".csv")
    try:
        with _target(ctx, dry_run) as bench, show_progress() as progress:
            report = bench.ingest(
                file,
                options=options,
                dry_run=dry_run,
                skip_invalid=skip_invalid,
                refused_file=refused,
                provenance=Provenance(origin, credit, licence),
                progress=progress,
            )
    except Refused as error:
        if any(Message.of(problem.message).code == OPEN_SYMBOL for problem in error.problems):
            say(f"To see the symbols: benchdb extract {shell_word(str(file))} --output DIR")
        elif error.reading and error.reading.columns and not error.reading.origin:
            name = shell_word(str(_free_name(Path(file.name), "worksheet", ".xlsx")))
            say(f"To mend everything in one table, add --worksheet {name} to this command.")
        if error.reading and dry_run:
            _preview(error.reading, error.report, style)
        _tell(
            error.report.notices if error.report else error.reading.notices if error.reading else ()
        )
        _tell_outlook(error.report)
        if error.report and len(error.report.rows) > error.report.refused:
            say("Nothing was stored. --skip-invalid imports the valid rows.")
        raise
    if dry_run:
        _preview(report.reading, report, style)
    elif style is not Format.TABLE:
        emit(report.rows, style)
    _tell(report.notices)
    say(str(report))
    _tell_outlook(report)
    if not dry_run:
        _next_steps(report, refused)
    _save_mapping(options, save_mapping)


def _save_mapping(options: "ReadOptions", path: Path | None) -> None:
    if path:
        options.save(path)
        say(f"Saved the mapping as {path}.")


def _write_worksheet(ctx: typer.Context, file: Path, options: "ReadOptions", path: Path) -> None:
    """Write a file's worksheet, and say what is left to do in it."""
    from benchdb.ingest.problems import shell_word

    if path.exists():
        raise UsageError(
            f"{path} exists, and may hold your edits. Delete it, or name another file."
        )
    with _target(ctx, dry_run=True) as bench:
        worksheet = bench.worksheet(file, options=options)
    worksheet.save(path)
    _tell(worksheet.reading.notices)
    say(f"{worksheet} Wrote {path}; nothing was stored.")
    if steps := worksheet.to_do():
        say("\n  ".join(["To do in it:", *steps]))
    kind, dataset = worksheet.reading.kind, shell_word(options.dataset or "NAME")
    say(f"Then: benchdb ingest {shell_word(str(path))} --kind {kind} --dataset {dataset}")


def _free_name(file: Path, what: str, suffix: str) -> Path:
    """Return an unused name beside ``file``. An old file may hold the user's corrections."""
    names = (f"{file.stem}.{what}{'' if n == 1 else f'-{n}'}{suffix}" for n in count(1))
    return next(file.parent / name for name in names if not (file.parent / name).exists())


@contextmanager
def _target(ctx: typer.Context, dry_run: bool) -> Iterator["Bench"]:
    """Open the database. A dry run uses a temporary one if none exists, and creates none."""
    from benchdb.api.bench import connect as open_bench
    from benchdb.api.data import existing_or_scratch

    if not dry_run:
        with connect(ctx, create=True) as bench:
            yield bench
        return
    with (
        existing_or_scratch(settings(ctx).url) as url,
        open_bench(url, plugins=settings(ctx).plugins, create=False) as bench,
    ):
        yield bench


def _preview(reading: "Reading", report: "ImportReport | None", style: Format) -> None:
    """Print a dry run: the columns and notable rows for people, or one table for programs."""
    if style is not Format.TABLE:
        emit(report.rows if report else reading.column_table(), style)
        return
    if reading.columns:
        emit(reading.column_table(), style)
    rows = report.rows if report else reading.refusals.assign(outcome="refused")
    if len(notable := rows[rows["outcome"] != "unchanged"]):
        print()
        emit(notable[["row", "study", "specimen", "outcome", "detail"]], style)


def _tell(notices: tuple[str, ...]) -> None:
    for notice in notices:
        say(f"Note: {notice}")


def _tell_outlook(report: "ImportReport | None") -> None:
    if report and report.outlook:
        say(str(report.outlook))


def _next_steps(report: "ImportReport", refused: Path) -> None:
    from benchdb.ingest.problems import describe

    if report.refused:
        say("\n  ".join(["Skipped:", *describe(report.problems)]))
        say(f"The refused rows are in {refused}, with the reasons.")
    if report.flagged:
        say(f"`benchdb flags --kind {report.reading.kind}` shows what is suspect.")
    if report.outlook and report.outlook.repeated:
        say(f"`benchdb duplicates --kind {report.reading.kind}` shows the repeats.")
    if report.change:
        say(f"`benchdb score` scores the new rows; `benchdb undo {report.change}` takes them back.")
