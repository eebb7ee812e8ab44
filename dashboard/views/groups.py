"""The comparison split by failure mode or another category, and one model's predicted modes."""

from functools import partial

import streamlit as st

from benchdb import stats
from benchdb.fields import fields_of
from benchdb.reporting import charts
from benchdb.reporting.labels import label_of
from benchdb.reporting.notes import ranking_notes
from benchdb.stats.leaderboards import PREDICTED_MODE

from .. import address, blocks, text
from ..filters import View
from .guidance import record

_FIGURES = ("rank", "model", "n", "mean", "median", "cov", "p05", "p95", "demerit_points")
_MOST_DRAWN = 14


def show(view: View, rank_by: str) -> None:
    """Draw the tab."""
    categories = [f.name for f in fields_of(view.kind) if f.choices or f.type == "boolean"]
    names = dict.fromkeys(
        ["failure_mode", PREDICTED_MODE, "dataset", "study", *categories, *view.scores.extras]
    )
    options = {name: name if name in view.scores.extras else label_of(name) for name in names}
    by = address.one_of(st.selectbox, "Group by", "by", options, width=260)
    table = view.remember(("by", by, rank_by), partial(stats.leaderboard, by=by, rank_by=rank_by))
    scored = table[table["n"] > 0]
    if 0 < scored[by].nunique() <= _MOST_DRAWN:
        blocks.figure(
            f"Mean ratio by {options[by].lower()}",
            "group-means",
            charts.group_matrix(scored, by),
            "Each cell gives the mean of measured / predicted, and n. Red is unsafe; blue is "
            "wasteful.",
        )
    blocks.table(
        f"Statistics by {options[by].lower()}",
        "groups",
        table,
        list(dict.fromkeys([by, *_FIGURES, rank_by])),
        shown=scored,
        colours=view.colours,
        caption=[f"Subset: {view.sample.subset}.", *ranking_notes(table, plain=True)],
        record=record(view),
        spare=[name for name in ("p95", "p05", "median") if name != rank_by],
        **blocks.opens("model", "focus", scored["model"]),
    )


def show_modes(view: View, model: str) -> None:
    """One model's predicted modes against the observed ones."""
    modes = view.remember(("modes", model), partial(stats.mode_table, models=[model]))
    if modes.empty:
        text.notice("This model names no failure mode for these tests.")
        return
    blocks.figure(
        "Observed against predicted mode",
        "mode-matrix",
        charts.mode_matrix(modes, view.colours[model]),
        "Numbers of tests, shaded by their share of the observed mode.",
    )
    columns = ["observed_mode", "predicted_mode", "n", "share", "mean", "cov"]
    blocks.table("Ratios by pair of modes", "modes", modes, columns, record=record(view), tallest=8)
