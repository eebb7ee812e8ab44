"""Commands that score the models and show the history of scoring runs: score, runs."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb._util.shutdown import sigterm_interrupts
from benchdb.cli import learners
from benchdb.cli.common import Format, FormatOption, Kind, connect, emit, say
from benchdb.cli.operate import (
    Cluster,
    Inbox,
    Jobs,
    Models,
    Settle,
    Timeout,
    import_inbox,
)
from benchdb.cli.to_file import send_table

if TYPE_CHECKING:
    from benchdb.scoring.run import RunSummary

app = typer.Typer()
runs_app = typer.Typer()
app.add_typer(runs_app, name="runs")
app.add_typer(learners.app)


@app.command()
def score(
    ctx: typer.Context,
    model: Models = None,
    kind: Annotated[Kind | None, typer.Option(help="Only this kind of test.")] = None,
    costly: Annotated[bool, typer.Option("--costly", help="Include the costly models.")] = False,
    jobs: Jobs = 1,
    cluster: Cluster = None,
    timeout: Timeout = None,
    inbox: Inbox = None,
    settle: Settle = 10,
    retry_errors: Annotated[
        bool, typer.Option("--retry-errors", help="Try a costly model's failures again.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Compute up-to-date predictions again. History is kept.")
    ] = False,
    wait: Annotated[bool, typer.Option(help="Wait if another run is under way.")] = True,
    background: Annotated[
        bool, typer.Option("--background", help="Give way to others' costly runs, as a tick does.")
    ] = False,
    trigger: Annotated[str, typer.Option(help="What to call this run in the history.")] = "manual",
) -> None:
    """Compute the predictions that are missing or out of date.

    Exits with 1 if a model fails, a plug-in does not load, or a file in the inbox is refused.
    """
    from benchdb._util.progress import show_progress

    with sigterm_interrupts(), connect(ctx) as bench:
        inbox_ok = inbox is None or import_inbox(bench, inbox, settle)
        with show_progress() as progress:
            summary = bench.score(
                models=model or (),
                kind=kind,
                costly=costly,
                jobs=jobs,
                cluster=cluster,
                timeout=timeout,
                retry_errors=retry_errors,
                force=force,
                trigger=trigger,
                wait=wait,
                background=background,
                progress=progress,
            )
        under_way = [each for each in bench.costly_progress() if each.running]
    left_out = set(summary.left_out) - {each.model for each in under_way}
    report_run(replace(summary, left_out=tuple(sorted(left_out))))
    for each in under_way:
        say(f"In progress: {each.sentence()}")
    if not summary.ok or not inbox_ok:
        raise typer.Exit(1)


def report_run(summary: "RunSummary") -> None:
    """Print a scoring run's summary, errors and warnings on stderr."""
    say(str(summary))
    for line in summary.model_errors:
        say(f"Error: {line}")
    for line in summary.untrained:
        say(f"Warning: {line}")
    for name in summary.dropped:
        say(f"Warning: {name} was not finished, as it was changed or retired meanwhile.")
    if summary.left_out:
        names = ", ".join(summary.left_out)
        say(f"Costly models were left out ({names}): name one with `benchdb score --model`.")


@runs_app.callback(invoke_without_command=True)
def runs(
    ctx: typer.Context,
    limit: Annotated[
        int | None, typer.Option(min=1, help="List only this many of the latest runs.")
    ] = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """List the scoring runs, newest first."""
    if ctx.invoked_subcommand:
        return

    with connect(ctx) as bench:
        table, unfinished = bench.runs(limit=limit), bench.costly_progress()
    emit(table.drop(columns="software") if style is Format.TABLE else table, style)
    for each in unfinished:
        say(f"In progress: {each.sentence()}")


@runs_app.command()
def show(ctx: typer.Context, run: int, style: FormatOption = Format.TABLE) -> None:
    """What one run did, model by model."""
    with connect(ctx) as bench:
        table = bench.run_details(run)
    emit(table.drop(columns="fingerprint") if style is Format.TABLE else table, style)


@runs_app.command()
def stale(ctx: typer.Context, style: FormatOption = Format.TABLE) -> None:
    """Whether each model's scores are up to date."""
    with connect(ctx) as bench:
        emit(bench.staleness(), style)


@runs_app.command()
def diff(ctx: typer.Context, a: int, b: int, style: FormatOption = Format.TABLE) -> None:
    """What moved in each model's statistics from run A to run B, and why."""
    from benchdb.reporting.tables import for_reading

    with connect(ctx) as bench:
        table = bench.diff_runs(a, b)
    if style in (Format.CSV, Format.JSON):
        emit(table, style)
    elif table.empty:
        say(f"No model's statistics differ between runs {a} and {b}.")
    else:
        figures = [
            f"{name}_{run}" for name in ("n", "mean", "cov", "demerit_points") for run in "ab"
        ]
        shown = for_reading(table, ["model", *figures, "why"], stacked=style is Format.TABLE)
        note = f"a is run {a} and b is run {b}, each on all datasets of the model's kind."
        send_table(shown.table, style.value, decimals=shown.decimals, notes=[note])
