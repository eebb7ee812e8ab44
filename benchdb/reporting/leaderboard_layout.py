"""The layout of a leaderboard: which columns and rows to show, and the remarks on each row."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from benchdb.reporting.tables import places
from benchdb.stats.ranking import Unranked
from benchdb.stats.tracks.head_to_head import HeadToHead

LEADERBOARD = (
    *("rank", "model", "level", "n", "coverage", "mean", "cov", "p05", "median", "p95"),
    *("log_std", "demerit_points", "remarks"),
)
"""The columns of a free selection's leaderboard that fit a page."""

SPREAD = (
    *("model", "n", "min", "collins_p01", "p01", "p05", "median", "p95", "p99", "collins_p99"),
    *("max", "r2", "rmse", "mae", "mape"),
)
APART = (
    *("model", "n", "demerit_points", "rival", "rival_points"),
    *("difference_points_low", "difference_points_high", "unranked"),
)
TOTAL_SHEAR = (
    *("model", "n", "mean", "cov", "demerit_points"),
    *("total_n", "total_mean", "total_cov", "total_demerit_points"),
)
HEAD_TO_HEAD = ("study", "model", "n", "closer", "below", "inside", "above", "mean", "mean_to_low")
MOST_FEATURED = 10

_ON_A_TRACK = ("rank", "model", "standing", "mean", "cov", "p05", "demerit_points")
_ON_AN_EARLIER_TRACK = (
    *("place", "model", "level", "demerit_points", "rescaled_points", "log_std", "mean", "cov"),
    *("p05", "p95", "gain_cov", "extrapolated_share"),
)
_IN_PLACE_OF_STANDING = {
    Unranked.BASELINE: "baseline",
    Unranked.OTHER_TECHNIQUE: "other technique",
    Unranked.LEAKAGE: "seen the answers",
    Unranked.NOT_HELD_OUT: "not held out",
    Unranked.IN_PROGRESS: "in progress",
    Unranked.MISSES_TESTS: "only {n:,} tests",
    Unranked.FITTED: "fitted to these",
    Unranked.ZERO_PREDICTIONS: "predicts zeros",
}


def key_columns(board: pd.DataFrame) -> list[str]:
    """Return the columns of `annotated` that a reader needs first, with the one ranked by."""
    ranked_by = board["ranked_by"][:1].tolist() if "ranked_by" in board else []
    if "standing" in board:
        totals = ["total_mean", "total_cov"] if _has_totals(board) else []
        return list(
            dict.fromkeys([*_ON_A_TRACK, *ranked_by, "log_std", *totals, "level", "remarks"])
        )
    figures = _ON_AN_EARLIER_TRACK if "rank_low" in board else LEADERBOARD[:-1]
    present = (name for name in figures if name != "gain_cov" or name in board)
    return [*dict.fromkeys([*present, *ranked_by]), "remarks"]


def with_standings(board: pd.DataFrame) -> pd.DataFrame:
    """Return the board with, as an unranked row's ``standing``, the reason in a few words."""
    if "standing" not in board or "unranked_code" not in board:
        return board
    return board.assign(
        standing=[
            _IN_PLACE_OF_STANDING.get(row["unranked_code"], "").format(n=row["n"])
            or row["standing"]
            for row in board.to_dict("records")
        ]
    )


def annotated(board: pd.DataFrame) -> pd.DataFrame:
    """Return the board with ``remarks`` in words, and on a track each ``place`` as text."""
    table = with_standings(board).assign(remarks=[_remarks(r) for r in board.to_dict("records")])
    # An old run repeats a fitted percentile below zero, which no ratio can be.
    table["collins_p01"] = table["collins_p01"].mask(table["collins_p01"] < 0)
    if "rank_low" not in board:
        return table
    ends = {f"difference_points_{end}": board[f"difference_{end}"] for end in ("low", "high")}
    return table.assign(place=places(board), **ends)


def for_this_technique(board: pd.DataFrame) -> pd.DataFrame:
    """Return the rows without the models that are written for another technique."""
    if "unranked_code" not in board:
        return board
    return board[board["unranked_code"] != Unranked.OTHER_TECHNIQUE]


def featured(
    board: pd.DataFrame, most: int = MOST_FEATURED, *, always: Collection[str] = ()
) -> pd.DataFrame:
    """Choose the rows to draw, and keep their order.

    The first three, the best baseline, the current codes and the models in ``always`` come
    first. The next best fill the remaining places.
    """
    board = for_this_technique(board)
    rows = board[~board["baseline"] | (board["baseline"].cumsum() == 1)]
    order = pd.Series(range(len(rows)), index=rows.index)
    essential = (order < 3) | rows["baseline"] | rows["model"].isin(always)
    priority = order - len(rows) * (2 * essential + (rows["current_code"] & ~essential))
    return rows[priority.rank() <= most]


def head_to_head_table(pair: HeadToHead) -> pd.DataFrame:
    """Return the summary of a direct comparison, with each model under its short name."""
    return pair.summary.assign(model=pair.summary["model"].map(pair.labels))[list(HEAD_TO_HEAD)]


def _has_totals(board: pd.DataFrame) -> bool:
    return "total_n" in board and bool(board["total_n"].any())


def _remarks(row: Mapping[Any, Any]) -> str:
    said = {
        "may have seen the studies": row.get("warning"),
        "current code": row["current_code"],
        str(row["training"]): row["training"] and not row["baseline"],
        "fitted to these tests": row["fitted"],
        "has seen the answers": row["too_close"],
        "stale": row["stale"],
        "in progress": row.get("unranked_code") == Unranked.IN_PROGRESS and "standing" not in row,
    }
    return ", ".join(words for words, holds in said.items() if holds)
