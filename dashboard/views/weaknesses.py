"""Where one model goes wrong: trends, the most unsafe specimens, and scatter by study."""

from functools import partial

import pandas as pd
import streamlit as st

from benchdb import stats
from benchdb.fields.quantities import quantities
from benchdb.reporting import charts
from benchdb.reporting.tables import warnings_of
from benchdb.stats.leaderboards import study_table
from benchdb.stats.selection.filters import extra_quantities

from .. import address, blocks, text
from ..filters import View
from .guidance import record
from .ratio_figures import paper_figure

_DOUBT = {"no clear trend": 1, "cannot tell": 2}
_WORST = 10
_STUDIES_DRAWN = 40
_MOST_POINTS = 2500


def show_trends(view: View, model: str) -> None:
    """The ratio against any quantity, and the lowest ratios."""
    table = view.remember(("trends", model), partial(stats.trends, model=model))
    # A strong correlation on a handful of tests must not lead the list.
    table = table.sort_values("verdict", key=lambda v: v.map(_DOUBT).fillna(0), kind="stable")
    known = extra_quantities(view.scores) | quantities(view.kind)
    strongest_first = dict.fromkeys([*table["quantity"], *known])
    left, right = st.columns([6, 5], gap="medium")
    with left:
        options = {name: known[name].title for name in strongest_first}
        _trend(view, model, address.one_of(st.selectbox, "Ratio against", "against", options))
    with right:
        blocks.table(
            "Strongest trends",
            "trends",
            table,
            ["quantity", "n", "correlation", "verdict"],
            shown=table.assign(quantity=table["label"]),
            caption=["Click a row to draw it. Among many quantities, some will trend by chance."],
            record=[*record(view), *warnings_of(table)],
            tallest=12,
            **blocks.opens("model", "against", table["quantity"]),
        )
    worst = view.remember(
        ("worst", model), partial(stats.most_unsafe, count=_WORST, models=[model])
    )
    blocks.table(
        "Most unsafe specimens",
        "most-unsafe",
        worst,
        [
            "specimen",
            "study",
            "dataset",
            "measured",
            "predicted",
            "ratio",
            "failure_mode",
            "mode",
            "flags",
        ],
        kind=view.kind,
        caption=["Click a row to open the specimen."],
        record=record(view),
        **blocks.opens("specimen", "specimen", worst["specimen_id"]),
    )


def _trend(view: View, model: str, against: str) -> None:
    trend = view.remember(
        ("trend", model, against), partial(stats.trend, model=model, against=against)
    )
    points, thinned = charts.points_to_draw(
        view.sample, models=[model], quantity=against, most=_MOST_POINTS
    )
    figures, colour = trend.figures, view.colours[model]
    if not figures["n"]:
        text.notice("None of these tests gives this quantity. Choose another.")
        return
    slope = "" if pd.isna(figures["slope"]) else f", slope {figures['slope']:.3g}"
    if pd.notna(figures["slope_low"]):
        slope += f" (95 %, by study: {figures['slope_low']:.3g} to {figures['slope_high']:.3g})"
    blocks.figure(
        f"Trend: {figures['verdict']}",
        "trend",
        charts.trend_chart(points, trend, colour),
        f"n = {figures['n']:,}{slope}.",
        trend.quantity.formula and f"Definition: {trend.quantity.formula}.",
        figures["warning"],
        thinned,
        whole=paper_figure(view, "trend", [model], against=against),
        clickable=True,
    )


def show_studies(view: View, model: str) -> None:
    """How much of the scatter lies between studies, and which studies stand out."""
    split = view.remember("split", stats.scatter_split)
    own = split[split["model"] == model]
    blocks.table(
        "Scatter between and within studies",
        "scatter-split",
        split,
        ["model", "n", "studies", "between", "within", "total", "between_share"],
        shown=own,
        caption=["Standard deviations of ln(ratio).", *warnings_of(own)],
        record=record(view),
    )
    by_study = view.remember(("studies", model), partial(study_table, model=model))
    half, cut = _STUDIES_DRAWN // 2, len(by_study) > _STUDIES_DRAWN
    drawn = pd.concat([by_study[:half], by_study[-half:]]) if cut else by_study
    points, thinned = charts.points_to_draw(view.sample, models=[model], most=_MOST_POINTS)
    colour = view.colours[model]
    blocks.figure(
        "Ratios by study",
        "studies",
        charts.study_chart(points, drawn, colour),
        "The tick is the study's mean.",
        f"Of {len(by_study):,} studies, the {half} lowest and highest; downloads have all."
        if cut
        else "",
        thinned,
        whole=paper_figure(view, "studies", [model]),
        clickable=True,
    )
