"""A leaderboard as a page or a report shows it: which columns, which rows first, and its marks."""

import pandas as pd

from benchdb.reporting.tables import places

LEADERBOARD = (
    *("rank", "model", "level", "n", "coverage", "mean", "cov", "p05", "median", "p95"),
    *("log_std", "demerit_points", "remarks"),
)
"""The columns of a free selection's leaderboard that fit a page."""

_ON_A_TRACK = (
    *("place", "model", "level", "demerit_points", "rescaled_points", "log_std", "mean", "cov"),
    *("p05", "p95", "gain_cov", "extrapolated_share", "remarks"),
)
SPREAD = (
    *("model", "n", "min", "collins_p01", "p01", "p05", "median", "p95", "p99", "collins_p99"),
    *("max", "r2", "rmse", "mae", "mape"),
)
APART = (
    *("model", "n", "demerit_points", "rival", "rival_points"),
    *("difference_points_low", "difference_points_high", "unranked"),
)
MOST_FEATURED = 10


def key_columns(board: pd.DataFrame, rank_by: str = "demerit_points") -> list[str]:
    """Return the columns of `annotated` that a reader needs first, with the one ranked by."""
    *figures, remarks = _ON_A_TRACK if "rank_low" in board else LEADERBOARD
    figures = [name for name in figures if name != "gain_cov" or name in board]
    return [*dict.fromkeys([*figures, rank_by]), remarks]


def annotated(board: pd.DataFrame) -> pd.DataFrame:
    """With ``remarks`` in words and, on a track, each ``place`` with its interval."""
    table = board.assign(remarks=[_remarks(row) for row in board.to_dict("records")])
    # An old run repeats a fitted percentile below zero, which no ratio can be.
    table["collins_p01"] = table["collins_p01"].mask(table["collins_p01"] < 0)
    if "rank_low" not in board:
        return table
    ends = {f"difference_points_{end}": board[f"difference_{end}"] for end in ("low", "high")}
    return table.assign(place=places(board), **ends)


def featured(board: pd.DataFrame, most: int = MOST_FEATURED) -> pd.DataFrame:
    """The rows to draw, in their order: the first, the best baseline, today's codes, the next."""
    rows = board[~board["baseline"] | (board["baseline"].cumsum() == 1)]
    order = pd.Series(range(len(rows)), index=rows.index)
    assured = (order < 3) | rows["baseline"] | rows["current_code"]
    return rows[(order - len(rows) * assured).rank() <= most]


def _remarks(row: dict[str, object]) -> str:
    said = {
        "current code": row["current_code"],
        str(row["training"]): row["training"] and not row["baseline"],
        "fitted to these tests": row["fitted"],
        "has seen the answers": row["too_close"],
        "from memory": row["origin"] == "memory",
        "stale": row["stale"],
    }
    return ", ".join(words for words, holds in said.items() if holds)
