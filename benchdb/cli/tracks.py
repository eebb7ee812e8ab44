"""The ``tracks`` commands."""

import shutil
from typing import Annotated

import typer

from benchdb.cli.analysis_options import Checked, Filters, Request, Run
from benchdb.cli.analysis_output import Output
from benchdb.cli.common import connect, say, with_option_groups

app = typer.Typer()
group = typer.Typer()
app.add_typer(group, name="tracks")

TrackId = Annotated[str, typer.Argument(metavar="TRACK")]


@group.callback(invoke_without_command=True)
@with_option_groups
def tracks(ctx: typer.Context, out: Output, run: Run = None, checked: Checked = False) -> None:
    """Each track's leaders and verdict; or save your own."""
    if ctx.invoked_subcommand:
        return
    from benchdb.reporting.notes import stale_notes
    from benchdb.reporting.track_report import overview

    with connect(ctx) as bench:
        reports = bench.track_reports(run=run, checked=checked)
    stale = dict.fromkeys(note for each in reports for note in stale_notes(each.sample))
    key = ["track", "kind", "n", "studies", "leaders", "verdict"]
    notes = [*stale, "`benchdb report --track TRACK` gives the board."]
    # A verdict is a paragraph, so it is wrapped in a pipe too.
    out.show(overview(reports), key, notes, width=shutil.get_terminal_size((100, 24)).columns)


@group.command()
@with_option_groups
def checks(ctx: typer.Context, name: TrackId, out: Output, run: Run = None) -> None:
    """The verdict's claims without each dataset, the flagged tests and the assumed inputs."""
    with connect(ctx) as bench:
        report = bench.track(name, run=run)
    out.show(report.checks, list(report.checks), [report.verdict])


@group.command()
@with_option_groups
def save(
    ctx: typer.Context,
    name: TrackId,
    filters: Filters,
    title: Annotated[str, typer.Option(help="What pages call it.")] = "",
    question: Annotated[str, typer.Option(help="The question that it answers.")] = "",
) -> None:
    """Save a selection as a track, or as its next version."""
    with Request(ctx, filters, Output()).opened() as (bench, selection):
        track = bench.save_track(name, selection, title=title, question=question)
        tests = bench.track(name).n
    say(f"{track.id}, version {track.version}, holds {tests:,} tests: {track.definition}.")


@group.command()
def remove(ctx: typer.Context, name: TrackId) -> None:
    """Take a saved track off the list. Its versions stay, as TRACK@1."""
    with connect(ctx) as bench:
        bench.remove_track(name)
    say(f"Removed {name}.")
