"""The leaderboard of a track or a free selection, and the ratios behind it."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from benchdb import stats
from benchdb.reporting import charts
from benchdb.reporting.labels import label_of
from benchdb.reporting.leaderboard_layout import APART, SPREAD, annotated, featured, key_columns
from benchdb.reporting.notes import ranking_notes, stale_notes
from benchdb.reporting.tables import without_ratios
from benchdb.reporting.track_report import TrackReport
from benchdb.stats.metrics import RANKINGS
from benchdb.stats.selection.description import sample_notes

from .. import address, blocks, text
from ..filters import View
from . import published

_RANKINGS = {name: f"Rank by: {label_of(name)}" for name in RANKINGS}
_OUTCOMES = {True: "yes", False: "no"}


def rank_by() -> str:
    """The figure that the URL ranks by."""
    return address.read("rank_by", list(_RANKINGS))


def show(view: View) -> None:
    """Draw the tab."""
    board = view.remember(("board", rank_by()), partial(stats.leaderboard, rank_by=rank_by()))
    scored = annotated(board[board["n"] > 0])
    _leaderboard(view, board, scored)
    if view.report and scored["rank"].notna().any():
        _standing_apart(view, board, scored[scored["rank"].isna()])
    _figures(view, scored)
    if view.report:
        _robustness(view.report)
    blocks.table(
        "Percentiles and errors",
        "percentiles",
        board,
        SPREAD,
        shown=scored,
        kind=view.kind,
        colours=view.colours,
        caption=["Collins' percentiles fit each side of the median; one below zero is left blank."],
    )
    published.show_headline(view)
    text.small(*view.remember("idle", partial(without_ratios, board=board, plain=True)))


def _leaderboard(view: View, board: pd.DataFrame, scored: pd.DataFrame) -> None:
    def controls() -> None:
        address.switch("All columns", "all_columns")
        address.one_of(
            st.selectbox, "Rank by", "rank_by", _RANKINGS, label_visibility="collapsed", width=240
        )

    everything = ["rank", *board.columns.drop(["rank", "title", "subset", "left_out"])]
    if view.report:
        shown = scored[scored["rank"].notna()]
        shown = shown if len(shown) else scored
        notes = [*ranking_notes(shown, plain=True), *view.report.method]
    else:
        shown, zeros = scored, scored[scored["zero_predictions"] > 0]
        tally = "; ".join(f"{row.zero_predictions:,} by {row.title}" for row in zeros.itertuples())
        notes = [
            tally and f"Predicted as zero, and so with no ratio: {tally}.",
            *ranking_notes(board, plain=True),
        ]
    blocks.table(
        "Leaderboard",
        "leaderboard",
        board,
        everything if "all_columns" in st.query_params else key_columns(board, rank_by()),
        shown=shown,
        kind=view.kind,
        colours=view.colours,
        caption=[*sample_notes(view.sample, plain=True), *notes],
        record=[
            *([view.report.verdict] if view.report else []),
            *stale_notes(view.sample, plain=True),
        ],
        tallest=30,
        controls=controls,
        **blocks.opens("model", "focus", shown["model"]),
    )


def _figures(view: View, scored: pd.DataFrame) -> None:
    drawn = featured(scored[scored["n"] == scored["n"].max()] if view.report else scored)
    if len(drawn) < len(scored):
        label = f"Draw all {len(scored)}, not only the leaders, the baseline and the current codes"
        drawn = scored if address.switch(label, "all_models") else drawn
    models = drawn["model"].tolist()
    to_draw = partial(charts.points_to_draw, models=models)
    points, thinned = view.remember(("points", *models), to_draw)

    def whole(chart: Callable[[pd.DataFrame], charts.Figure]) -> Callable[[], charts.Figure]:
        return lambda: chart(to_draw(view.sample, most=None)[0])

    distributions = partial(charts.ratio_distributions, drawn, colours=view.colours)
    panels = partial(
        charts.measured_against_predicted, kind=view.kind, colours=view.colours, models=models
    )
    blocks.figure(
        "Ratio distributions",
        "ratios",
        distributions(points),
        "Box: quartiles and median. Ticks: 1, 5, 95 and 99 %. Click a test to open it.",
        complete=whole(distributions),
        clickable=True,
    )
    blocks.figure(
        "Collins bands",
        "bands",
        charts.collins_bands(drawn),
        "From unsafe to wasteful, the bands cost 10, 5, 2, 0, 1 and 2 points a percent.",
    )
    blocks.figure(
        "Measured against predicted",
        "measured-predicted",
        panels(points),
        "Below the solid line a model promises more than the test gave; the dashed lines are "
        "ratios of 0.85 and 1.30. A bar is a predicted range. Click a test to open it.",
        thinned,
        complete=whole(panels),
        clickable=True,
    )


def _standing_apart(view: View, board: pd.DataFrame, apart: pd.DataFrame) -> None:
    if apart.empty:
        return
    blocks.table(
        "Not ranked, and compared on what each covers",
        "apart",
        board.loc[apart.index],
        APART,
        shown=apart,
        colours=view.colours,
        caption=[
            "From and to: the 95 % interval of its points less the rival's, on the same tests. It "
            "is blank where they come from too few studies."
        ],
        **blocks.opens("model", "focus", apart["model"]),
    )


def _robustness(report: TrackReport) -> None:
    checks = report.checks
    if len(checks):
        wins = {name: checks[name].map(_OUTCOMES) for name in ("wins_on_points", "wins_on_scatter")}
        blocks.table(
            "Does the verdict survive?",
            "robustness",
            checks,
            shown=checks.assign(**wins),
            caption=["A row is blank where too few tests remain."],
        )
