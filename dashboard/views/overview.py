"""The leaderboard of a track or a free selection, and the ratios behind it."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from benchdb import stats
from benchdb.reporting import charts
from benchdb.reporting.answer import head_to_head_sentence, range_sentence, total_shear_note
from benchdb.reporting.labels import label_of
from benchdb.reporting.leaderboard_layout import (
    APART,
    HEAD_TO_HEAD,
    SPREAD,
    TOTAL_SHEAR,
    annotated,
    featured,
    for_this_technique,
    head_to_head_table,
    key_columns,
)
from benchdb.reporting.notes import ranking_notes, stale_notes
from benchdb.reporting.tables import warnings_of, without_ratios
from benchdb.reporting.track_report import TrackReport, checks_for_reading
from benchdb.stats.metrics import RANKINGS
from benchdb.stats.ranking import Unranked
from benchdb.stats.selection.description import sample_notes
from benchdb.stats.tracks.head_to_head import HeadToHead

from .. import address, blocks, text
from ..filters import View
from . import published

_RANKINGS = {name: f"Rank by: {label_of(name)}" for name in RANKINGS}


def rank_by(view: View) -> str:
    """Return the statistic that the URL ranks by; by default, that of the track's own order."""
    return address.read("rank_by", RANKINGS, _default_ranking(view))


def _default_ranking(view: View) -> str:
    return view.report.ranked_by if view.report else RANKINGS[0]


def show(view: View) -> None:
    """Draw the tab."""
    order = rank_by(view)
    board = view.remember(("board", order), partial(stats.leaderboard, rank_by=order))
    scored = annotated(board[board["n"] > 0])
    if view.report and view.report.head_to_head:
        _head_to_head(view, view.report.head_to_head)
    listed = scored["rank"].notna() | (scored["unranked_code"] == Unranked.BASELINE)
    if not view.report or scored["rank"].isna().all():
        listed[:] = True
    _leaderboard(view, board, scored[listed])
    _unranked(view, board, scored[~listed])
    _figures(view, scored)
    if note := total_shear_note(board.to_dict("records")):
        title, shown = "The FRP's share, and the total shear", for_this_technique(scored)
        blocks.table(
            title, "totals", board, TOTAL_SHEAR, shown=shown, colours=view.colours, caption=[note]
        )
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


def _head_to_head(view: View, pair: HeadToHead) -> None:
    blocks.figure(
        pair.title,
        "head-to-head",
        charts.range_comparison(pair, view.kind),
        head_to_head_sentence(pair),
        range_sentence(pair),
        "A dot is a test. A bar is the range that a model predicts for it. Each series has its "
        "own scale.",
    )
    blocks.table(
        "By series", "by-series", pair.summary, HEAD_TO_HEAD, shown=head_to_head_table(pair)
    )


def _leaderboard(view: View, board: pd.DataFrame, shown: pd.DataFrame) -> None:
    def controls() -> None:
        address.switch("All columns", "all_columns")
        address.one_of(
            st.selectbox,
            "Rank by",
            "rank_by",
            _RANKINGS,
            default=_default_ranking(view),
            label_visibility="collapsed",
            width=240,
        )

    everything = ["rank", *board.columns.drop(["rank", "title", "subset", "left_out"])]
    if view.report:
        notes = [*ranking_notes(shown, plain=True), *view.report.method]
        if rank_by(view) != view.report.ranked_by:
            notes.insert(0, "You chose this order. The answer follows the track's own.")
    else:
        zeros = shown[shown["zero_predictions"] > 0]
        tally = "; ".join(f"{row.zero_predictions:,} by {row.title}" for row in zeros.itertuples())
        notes = [
            tally and f"Predicted as zero, and so with no ratio: {tally}.",
            *ranking_notes(board, plain=True),
        ]
    blocks.table(
        "Leaderboard",
        "leaderboard",
        board,
        everything if "all_columns" in st.query_params else key_columns(board),
        shown=shown,
        kind=view.kind,
        colours=view.colours,
        caption=[*sample_notes(view.sample, plain=True), *notes, *warnings_of(board)],
        record=[
            *([view.report.verdict] if view.report else []),
            *stale_notes(view.sample, plain=True),
        ],
        tallest=30,
        controls=controls,
        **blocks.opens("model", "focus", shown["model"]),
    )


def _figures(view: View, scored: pd.DataFrame) -> None:
    complete = scored[scored["n"] == scored["n"].max()] if view.report else scored
    pair = view.report.track.head_to_head if view.report else None
    drawn = featured(complete, always=pair.names if pair else ())
    drawn = drawn if len(drawn) else scored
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


def _unranked(view: View, board: pd.DataFrame, apart: pd.DataFrame) -> None:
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
    shown = checks_for_reading(report)
    if len(shown):
        blocks.table(
            "Does the answer hold without some tests?",
            "robustness",
            report.checks,
            list(shown),
            shown=shown,
            caption=["A row is blank where too few tests remain."],
        )
