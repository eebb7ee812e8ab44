"""The ``tracks`` commands."""

import shutil
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli.analysis_options import Checked, Filters, Request, Run
from benchdb.cli.analysis_output import Output
from benchdb.cli.common import Format, connect, say, with_option_groups
from benchdb.cli.to_file import send_text

if TYPE_CHECKING:
    import pandas as pd

    from benchdb.reporting.track_report import TrackReport

app = typer.Typer()
group = typer.Typer()
app.add_typer(group, name="tracks")

TrackId = Annotated[str, typer.Argument(metavar="TRACK")]


@group.callback(invoke_without_command=True)
@with_option_groups
def tracks(ctx: typer.Context, out: Output, run: Run = None, checked: Checked = False) -> None:
    """Each track's answer; or save your own."""
    if ctx.invoked_subcommand:
        return
    from benchdb.reporting.notes import out_of_date_notes
    from benchdb.reporting.track_report import overview

    with connect(ctx) as bench:
        reports = bench.track_reports(run=run, checked=checked)
    stale = dict.fromkeys(
        f"{each.track.id}: {note}" if each.waiting else note
        for each in reports
        for note in out_of_date_notes(each.sample)
    )
    samples = (each.sample for each in reports)
    if unfinished := sorted({m for s in samples for m in s.models if s.in_progress(m)}):
        stale[f"In progress, and not yet ranked: {', '.join(unfinished)}."] = None
    further = (
        "`benchdb report --track TRACK` gives the board, and `tracks checks TRACK` more caveats."
    )
    # An answer is a paragraph, so it is wrapped in a pipe too.
    width = shutil.get_terminal_size((100, 24)).columns
    key = ["track", "kind", "n", "studies", *([] if out.is_plain_text else ["leaders"]), "verdict"]
    out.show(overview(reports), key, [*stale, further], width=width)


@group.command()
@with_option_groups
def checks(ctx: typer.Context, name: TrackId, out: Output, run: Run = None) -> None:
    """A track's caveats, and its answer without each dataset or the doubtful tests."""
    from benchdb.reporting.notes import stale_notes
    from benchdb.reporting.track_report import checks_for_reading

    with connect(ctx) as bench:
        report = bench.track(name, run=run)
    stale = stale_notes(report.sample)
    table = report.checks if out.for_machines else checks_for_reading(report)
    if not out.is_plain_text:
        out.show(table, list(table), [report.verdict, *stale, *report.caveats])
        return
    out.paragraphs(report.verdict, *stale)
    out.paragraphs(*(f"- {text}" for text in (*report.caveats, *report.notes())))
    if len(table):
        out.show(table, list(table))


def show_board(request: Request, report: "TrackReport", board: "pd.DataFrame") -> None:
    """Show a track for reading: the answer, then the main columns, and a few lines of notes."""
    from benchdb.reporting import leaderboard_layout as layout
    from benchdb.reporting.answer import range_sentence
    from benchdb.reporting.hidden_models import hidden_models
    from benchdb.reporting.labels import label_of
    from benchdb.reporting.notes import caption_of, zero_notes

    out, notes = request.out, report.key_notes
    verdict = report.verdict
    if (order := board["ranked_by"].iloc[0]) != report.ranked_by:
        # The answer follows the track's own order, so it would contradict this table.
        verdict, notes = f"Ranked by: {label_of(order)}, not in the track's own order.", notes[1:]
    shown = scored = board[board["n"] > 0]
    if not request.filters.models:
        shown = layout.for_this_technique(scored)
    hidden = [m.with_option for m in hidden_models(report.sample) if m.switch == "other_technique"]
    notes += zero_notes(shown, plain=request.in_titles)
    notes = [" ".join(notes)] if notes else []
    for sentence in () if out.is_plain_text else hidden:
        say(sentence)
    if out.is_plain_text:
        out.paragraphs(verdict)
        if report.head_to_head and not out.columns:
            pair = layout.head_to_head_table(report.head_to_head)
            about = [range_sentence(report.head_to_head)]
            send_text(out.as_text(pair, list(pair), about, Format.TABLE) + "\n")
        for sentence in hidden:
            send_text(f"{sentence}\n")
        if report.n:
            command = f"benchdb tracks checks {request.filters.track}"
            notes.append(f"More caveats: `{command}`, or --all-columns.")
    elif out.is_latex and order == report.ranked_by:
        say(verdict)  # In a paper the answer belongs in the text.
    else:
        notes.insert(0, verdict)
    key = [name for name in layout.key_columns(board) if name != "remarks"]
    key += ["sensitive_to"] if shown["sensitive_to"].any() else []
    table, caption = layout.with_standings(shown), caption_of(report.sample)
    request.show(report.sample, table, key, *notes, brief=True, caption=caption)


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
    from benchdb.stats import Selection, select

    with Request(ctx, filters, Output()).opened() as (bench, selection):
        track = bench.save_track(name, selection, title=title, question=question)
        tests = len(select(bench.scores(track.kind), Selection(track.kind, track=name)).rows)
    say(f"{track.id}, version {track.version}, holds {tests:,} tests: {track.definition}.")


@group.command()
def remove(ctx: typer.Context, name: TrackId) -> None:
    """Take a saved track off the list. Its versions stay, as TRACK@1."""
    with connect(ctx) as bench:
        bench.remove_track(name)
    say(f"Removed {name}.")
