"""Commands that compare models."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli import diagnose, my_tests, publishing, tracks
from benchdb.cli.analysis_options import Highlight, Level, Request, Resamples, Seed, interval_note
from benchdb.cli.analysis_output import Output
from benchdb.cli.common import (
    Format,
    FormatOption,
    Kind,
    KindOption,
    connect,
    say,
    with_option_groups,
)
from benchdb.cli.to_file import OutputOption

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer()


RankBy = Annotated[
    str,
    typer.Option(
        metavar="STATISTIC",
        help="demerit_points, log_rmse (scatter and bias), log_std, cov, mean, ... "
        "Default: the track's own order, or else demerit points.",
        show_default=False,
    ),
]

_REPORT = ("rank", "model", "level", "n", "mean", "cov", "p05", "p95", "demerit_points")
_TRACK = (
    "rank",
    "model",
    "level",
    "n",
    "mean",
    "cov",
    "log_std",
    "demerit_points",
    "rescaled_points",
)
_ZEROS = ("zero_predictions", "Predictions of zero")
_PUBLISHED = ("mean", "median", "cov", "collins_p01", "collins_p99", "demerit_points")


@app.command()
@with_option_groups
def report(
    request: Request,
    by: Annotated[
        str | None,
        typer.Option(
            metavar="COLUMN", help="Group by failure_mode, predicted_mode, dataset, study, ..."
        ),
    ] = None,
    rank_by: RankBy = "demerit_points",
    highlight: Highlight = None,
    list_left_out: Annotated[
        bool, typer.Option("--list-left-out", help="List the tests left out instead, and why.")
    ] = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write one self-contained page instead.")
    ] = None,
) -> None:
    """Statistics of measured / predicted, a row a model."""
    from benchdb import stats
    from benchdb.errors import UsageError
    from benchdb.reporting.hidden_models import hidden_models
    from benchdb.reporting.leaderboard_layout import with_standings
    from benchdb.reporting.notes import caption_of, ranking_notes
    from benchdb.reporting.tables import without_ratios
    from benchdb.reporting.track_report import assess
    from benchdb.stats.metrics import DEFAULT_RANKING

    if html and (list_left_out or request.out.output):
        raise UsageError("--html cannot be combined with --list-left-out or --output.")
    if highlight is not None and (by or html or list_left_out):
        raise UsageError("--highlight cannot be combined with --by, --html or --list-left-out.")
    rank_by = request.ranking(rank_by)
    with request.opened(highlight=highlight) as (bench, selection):
        if highlight is not None:
            my_tests.show(request, bench.my_tests(highlight, selection, rank_by=rank_by))
            return
        if html:
            from benchdb._util.table_files import write_atomically

            page = bench.html_report(selection, by=by, rank_by=rank_by)
            write_atomically(html, page.encode())
            say(f"Wrote {html}.")
            return
        if list_left_out:  # of the tests as they are now, even if some wait for scores
            sample = stats.select(bench.scores(selection.kind, selection.run), selection)
        else:
            sample = bench.sample(selection)
        printed = bench.published(selection.kind, headline=True)
    if list_left_out:
        listed = ("dataset", "study", "specimen", "reason", "detail")
        request.show(sample, sample.left_out_specimens(), listed)
        return

    assessed = assess(sample) if sample.track else None
    if assessed and not by and rank_by is DEFAULT_RANKING:
        board = assessed.board
    else:
        board = stats.leaderboard(sample, by=by, rank_by=rank_by)
    out = request.out
    if assessed and "standing" in board and not (by or out.for_machines or out.all_columns):
        tracks.show_board(request, assessed, board)
    else:
        notes, key = ranking_notes(board, plain=request.in_titles), [board.columns[0]] if by else []
        hidden = [each.with_option for each in hidden_models(sample) if each.by_a_default]
        if assessed:
            answer = [] if by else [assessed.verdict, *assessed.caveats]
            notes = [*answer, *notes, *assessed.method]
            key += [*_TRACK, *(["gain_cov"] if "gain_cov" in board else []), "extrapolated_share"]
        else:
            key += [*_REPORT, "coverage", *([] if by else ["verification"])]
        key += [*board["ranked_by"][:1], *(["standing"] if "standing" in board else [])]
        if not out.for_machines:
            names = "title" if request.in_titles else "model"
            if out.is_latex:
                key.append("sensitive_to")
                notes += [] if sample.track or by else _tally(board, names, *_ZEROS)
            else:
                notes += without_ratios(sample, board, plain=request.in_titles)
                notes += [] if by else _of_a_few_models(board, names)
            board = with_standings(board)
            if not out.all_columns:
                board = board[(board["n"] > 0) | (board["zero_predictions"] > 0)]
        request.show(
            sample,
            board,
            list(dict.fromkeys(key)),
            *notes,
            caption=caption_of(sample),
            first=hidden,
        )

    relevant = not selection.models or printed["model"].isin(selection.models).any()
    relevant &= not selection.track or "oller2005" in selection.named
    if len(printed) and relevant and not request.out.for_machines and not request.out.output:
        note = "Other tests than ours, so not ranked. `benchdb published` gives every table."
        key = ["label", "basis", *_PUBLISHED]
        caption = "Statistics of measured / predicted, as their authors print them."
        print("\n" + Output().as_text(printed, key, [note], out.style, caption=caption), end="")


def _tally(board: "pd.DataFrame", names: str, column: str, words: str) -> list[str]:
    """A note that gives one figure for the models that have it, if any does."""
    rows = board[board[column] > 0].to_dict("records")
    listed = "; ".join(f"{row[names]} {row[column]:.0f}" for row in rows)
    return [f"{words}: {listed}."] if rows else []


def _of_a_few_models(board: "pd.DataFrame", names: str) -> list[str]:
    """Figures that most models lack, and that would widen the table."""
    notes = _tally(board, names, *_ZEROS)
    notes += _tally(board, names, "in_range", "Percent inside the range")
    if rows := board[(board["sensitive_to"] != "") & (board["n"] > 0)].to_dict("records"):
        listed = "; ".join(f"{row[names]} ({row['sensitive_to']})" for row in rows)
        notes.append(f"These depend strongly on our choices: {listed}.")
    return notes


@app.command()
@with_option_groups
def rank(
    request: Request,
    rank_by: RankBy = "demerit_points",
    level: Level = 0.95,
    resamples: Resamples = 2000,
    seed: Seed = 0,
) -> None:
    """The ranking, with intervals from resampling whole studies."""
    from benchdb import stats
    from benchdb.reporting.labels import label_of
    from benchdb.reporting.notes import ranking_notes

    sample, rank_by = request.sample(), request.ranking(rank_by)
    table = stats.intervals(sample, rank_by=rank_by, level=level, resamples=resamples, seed=seed)
    figures = [n + end for n in ("mean", "cov", "demerit_points") for end in ("", "_low", "_high")]
    about = ["n"] if sample.track else ["n", "studies", "coverage"]
    about += ["standing"] if "standing" in table else []
    request.show(
        sample,
        request.with_tests(table),
        list(dict.fromkeys(["rank", "model", *about, *figures, *table["ranked_by"][:1]])),
        *(f"Ranked by: {label_of(name)}." for name in table["ranked_by"][:1]),
        interval_note(level, resamples, seed, *table["method"][:1]),
        *ranking_notes(stats.leaderboard(sample, rank_by=rank_by), plain=request.in_titles),
    )


@app.command()
@with_option_groups
def compare(
    request: Request,
    a: Annotated[str, typer.Argument(metavar="MODEL_A")],
    b: Annotated[str, typer.Argument(metavar="MODEL_B")],
    level: Level = 0.95,
    resamples: Resamples = 2000,
    seed: Seed = 0,
) -> None:
    """Whether one model really beats another, on the tests that both score."""
    from benchdb import stats

    sample = request.sample(a, b)
    table = stats.compare(sample, a, b, level=level, resamples=resamples, seed=seed)
    differences = ("difference", "difference_low", "difference_high")
    request.show(
        sample.shared_by(a, b),
        table,
        ["criterion", "n", "studies", "a", "b", *differences, "verdict"],
        f"a is {a} and b is {b}. Less is better; bias is the mean's distance from 1.",
        interval_note(level, resamples, seed, table["method"][0]),
        "This is for the pair alone. A board allows for all its pairs, so may show these as tied.",
    )


@app.command()
def published(
    ctx: typer.Context,
    kind: KindOption = Kind.FLEXURE,
    style: FormatOption = Format.TABLE,
    output: OutputOption = None,
    all_columns: Annotated[bool, typer.Option("--all-columns", help="Show every column.")] = False,
) -> None:
    """Statistics as their authors print them, on tests that we do not hold."""
    with connect(ctx) as bench:
        table = bench.published(kind.value)
    notes = [f"As published in {name}; n is her own." for name in table["publication"].unique()]
    for row in table.dropna(subset="note").itertuples():
        notes.append(f"{row.table_name}, {row.label}, {row.subset}: {row.note}")
    out = Output(style, output, all_columns=all_columns)
    if not out.for_machines:
        table.insert(0, "tests", table.pop("subset"))
        table["table"] = (
            table.pop("table_name")
            .str.replace(r"Tables? ", "", regex=True)
            .str.replace(" and", ",")
        )
    key = ["table", "label", "tests", "n", "mean", "cov", "demerit_points"]
    out.show(table, key, notes or [f"No published results are held for {kind} tests."])


app.add_typer(diagnose.app)
app.add_typer(tracks.app)
app.add_typer(publishing.app)
