"""The leaderboard of a track or a free selection, and the ratios behind it."""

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
    for_this_technique,
    head_to_head_table,
    key_columns,
)
from benchdb.reporting.notes import caption_of, ranking_notes, stale_notes
from benchdb.reporting.tables import warnings_of, without_ratios
from benchdb.stats.metrics import RANKINGS
from benchdb.stats.ranking import Unranked
from benchdb.stats.selection.description import sample_notes
from benchdb.stats.tracks.head_to_head import HeadToHead

from .. import address, blocks, text
from ..filters import View
from . import ratio_figures
from .guidance import record

_RANKINGS = {name: f"Rank by: {label_of(name)}" for name in RANKINGS}
# What gives way to long names. "All columns" still has them.
_SPARE = ("median", "p95", "coverage", "total_cov", "total_mean", "log_std", "p05")


def rank_by(view: View) -> str:
    """Return the statistic that the URL ranks by; by default, that of the track's own order."""
    return address.read("rank_by", RANKINGS, _default_ranking(view))


def _default_ranking(view: View) -> str:
    return view.report.ranked_by if view.report else RANKINGS[0]


def show(view: View) -> None:
    """Draw the tab: one table and one figure, each chosen from a few."""
    order = rank_by(view)
    if view.report and order == view.report.ranked_by:
        board = view.report.board
    else:
        board = view.remember(("board", order), partial(stats.leaderboard, rank_by=order))
    scored = annotated(board[board["n"] > 0])
    _table(view, board, scored)
    _figure(view, scored)
    text.small(*view.remember("idle", partial(without_ratios, board=board, plain=True)))


def _table(view: View, board: pd.DataFrame, scored: pd.DataFrame) -> None:
    listed = scored["rank"].notna() | (scored["unranked_code"] == Unranked.BASELINE)
    if not view.report or scored["rank"].isna().all():
        listed[:] = True
    totals = total_shear_note(board.to_dict("records"))
    tables = {
        "ranking": "Ranking",
        **({"unranked": f"Not ranked ({(~listed).sum()})"} if not listed.all() else {}),
        "spread": "Percentiles and errors",
        **({"totals": "Total shear"} if totals else {}),
        "all": "All columns",
    }
    chosen = address.segments("Table", "table", tables)
    wrapped = partial(blocks.table, kind=view.kind, record=record(view), wrap=True)
    if chosen == "unranked":
        note = (
            "From and to: the 95 % interval of its points less the rival's, on the same tests. It "
            "is blank where they come from too few studies."
        )
        title, apart = "Not ranked, and compared on what each covers", scored[~listed]
        wrapped(title, "apart", board.loc[apart.index], APART, shown=apart, caption=[note])
    elif chosen == "spread":
        note = "Collins' percentiles fit each side of the median; one below zero is left blank."
        wrapped(tables[chosen], "percentiles", board, SPREAD, shown=scored, caption=[note])
    elif chosen == "totals":
        title, shown = "The FRP's share, and the total shear", for_this_technique(scored)
        wrapped(title, "totals", board, TOTAL_SHEAR, shown=shown, caption=[totals])
    else:
        _leaderboard(view, board, scored[listed], whole=chosen == "all")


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
        "By series",
        "by-series",
        pair.summary,
        HEAD_TO_HEAD,
        shown=head_to_head_table(pair),
        wrap=True,
    )


def _leaderboard(view: View, board: pd.DataFrame, shown: pd.DataFrame, *, whole: bool) -> None:
    def controls() -> None:
        address.one_of(
            st.selectbox,
            "Rank by",
            "rank_by",
            _RANKINGS,
            default=_default_ranking(view),
            label_visibility="collapsed",
            width=240,
        )

    # A blank column would only take room.
    columns = [name for name in key_columns(board) if shown[name].astype(str).ne("").any()]
    if whole:
        columns = ["rank", *board.columns.drop(["rank", "title", "subset", "left_out"])]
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

    def in_a_paper() -> list[str]:
        own_order = view.report and rank_by(view) == view.report.ranked_by
        method = view.report.key_notes if view.report and own_order else notes
        cautions = [*warnings_of(shown), *stale_notes(view.sample, plain=True)]
        subset = sample_notes(view.sample, plain=True, brief=True)
        return [
            caption_of(view.sample),
            *subset,
            " ".join(filter(None, method)),
            " ".join(cautions),
        ]

    blocks.table(
        "Leaderboard",
        "leaderboard",
        board,
        columns,
        shown=shown,
        kind=view.kind,
        colours=view.colours,
        caption=[*sample_notes(view.sample, plain=True), *notes, *warnings_of(board)],
        record=[
            *([view.report.verdict] if view.report else []),
            *stale_notes(view.sample, plain=True),
        ],
        in_a_paper=in_a_paper,
        tallest=30,
        spare=() if whole else [name for name in _SPARE if name != rank_by(view)],
        controls=controls,
        **blocks.opens("model", "focus", shown["model"]),
    )


def _figure(view: View, scored: pd.DataFrame) -> None:
    pair = view.report.head_to_head if view.report else None
    titles = ({"ranges": "Ranges"} if pair else {}) | ratio_figures.TITLES
    row = st.container(horizontal=True, vertical_alignment="center")
    with row:
        name = address.segments("Figure", "chart", titles)
    if pair and name == "ranges":
        _head_to_head(view, pair)
        return
    with row:
        drawn = ratio_figures.choose_models(scored, ratio_figures.leaders(view, scored, name))
    ratio_figures.show(view, name, drawn)
