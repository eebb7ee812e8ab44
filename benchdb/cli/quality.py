"""Commands that fetch public tests and review their quality.

They are fetch, flags, duplicates, screen, exclude, include and exclusions.
"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from benchdb.cli import curation
from benchdb.cli.common import (
    AnyKind,
    Datasets,
    Format,
    FormatOption,
    Ids,
    InDataset,
    InStudy,
    Names,
    Reason,
    connect,
    emit,
    say,
)
from benchdb.cli.runs import report_run
from benchdb.errors import UsageError

app = typer.Typer()
app.add_typer(curation.app)


class Severity(StrEnum):
    """The choices of ``--severity``."""

    BOUND = "bound"
    SUSPECT = "suspect"
    INFO = "info"


@app.command()
def fetch(
    ctx: typer.Context,
    names: Annotated[
        list[str] | None, typer.Argument(metavar="SOURCE...", help="Sources' ids.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Fetch every source.")] = False,
    mirror: Annotated[
        Path | None,
        typer.Option(
            "--from",
            envvar="BENCHDB_MIRROR",
            metavar="DIR",
            help="Read <source id>/<file> from this folder instead of downloading.",
        ),
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the sources and stop.")] = False,
    rows: Annotated[bool, typer.Option("--rows", help="Print what became of each row.")] = False,
    score: Annotated[bool, typer.Option(help="Score the new tests.")] = True,
    style: FormatOption = Format.TABLE,
) -> None:
    """Import public compilations of tests, and score them."""
    from benchdb._util.progress import show_progress
    from benchdb.sources.catalogue import SOURCES, list_sources
    from benchdb.sources.reports import account

    if listing:
        return emit(list_sources(), style)
    if bool(names) == everything:
        raise UsageError(f"Give either --all or some of {', '.join(SOURCES)}.")
    with connect(ctx, create=True) as bench:
        with show_progress() as progress:
            reports = bench.import_sources(*names or (), mirror=mirror, progress=progress)
        for report in reports:
            say("\n".join(report.lines()))
        emit(account(reports, by_row=rows), style)
        say("For the reasons: `benchdb flags`, `benchdb duplicates`, or this command with --rows.")
        if score:
            with show_progress() as progress:
                summary = bench.score(trigger="fetch", progress=progress)
            report_run(summary)
            if summary.errors:
                raise typer.Exit(1)
    return None


@app.command()
def flags(
    ctx: typer.Context,
    kind: AnyKind = None,
    datasets: Datasets = None,
    severities: Annotated[
        list[Severity] | None,
        typer.Option("--severity", help="Only this severity. Repeatable. Default: bound, suspect."),
    ] = None,
    codes: Annotated[
        list[str] | None, typer.Option("--code", help="Only this flag. Repeatable.")
    ] = None,
    ids: Ids = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also the notes on conversions and corrections.")
    ] = False,
    counts: Annotated[
        bool, typer.Option("--counts", help="Count the specimens with each flag.")
    ] = False,
    style: FormatOption = Format.TABLE,
) -> None:
    """List suspect values, broken physical bounds and recorded corrections."""
    from benchdb.quality.review import count_flags

    default = [] if everything or codes or ids else [Severity.BOUND, Severity.SUSPECT]
    with connect(ctx) as bench:
        table = bench.flags(
            kind,
            datasets=datasets or (),
            severities=[severity.value for severity in severities or default],
            codes=codes or (),
            specimen_ids=ids or (),
        )
    emit(count_flags(table) if counts else table, style)


@app.command()
def duplicates(
    ctx: typer.Context,
    kind: AnyKind = None,
    datasets: Datasets = None,
    ids: Ids = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """List the rows that seem to be one test, which of them counts, and where they disagree."""
    with connect(ctx) as bench:
        table = bench.duplicates(kind, datasets=datasets or (), specimen_ids=ids or ())
    emit(table, style)


@app.command()
def screen(ctx: typer.Context) -> None:
    """Screen an older database's tests by today's rules, as `score` does first."""
    with connect(ctx) as bench:
        change = bench.screen()
    say(f"Screened again (change {change})." if change else "The screening is up to date.")


@app.command()
def exclude(
    ctx: typer.Context,
    reason: Reason,
    names: Names = None,
    ids: Ids = None,
    dataset: InDataset = None,
    study: InStudy = None,
    kind: AnyKind = None,
    revision: curation.Revision = None,
) -> None:
    """Leave specimens out of statistics. They stay stored and scored."""
    with connect(ctx) as bench:
        named = [*(ids or ()), *(names or ())]
        chosen = bench.specimen_ids(named, dataset=dataset, study=study, kind=kind)
        curation.report_change(bench, bench.exclude(chosen, reason, revision=revision), chosen)


@app.command()
def include(
    ctx: typer.Context,
    reason: Reason,
    names: Names = None,
    ids: Ids = None,
    dataset: InDataset = None,
    study: InStudy = None,
    kind: AnyKind = None,
    revision: curation.Revision = None,
) -> None:
    """Count specimens that were excluded, broke a physical bound, or were taken for duplicates."""
    with connect(ctx) as bench:
        named = [*(ids or ()), *(names or ())]
        chosen = bench.specimen_ids(named, dataset=dataset, study=study, kind=kind)
        curation.report_change(bench, bench.include(chosen, reason, revision=revision), chosen)


@app.command()
def exclusions(ctx: typer.Context, ids: Ids = None, style: FormatOption = Format.TABLE) -> None:
    """List every exclude and include, with its reason."""
    with connect(ctx) as bench:
        emit(bench.exclusions(specimen_ids=ids or ()), style)
