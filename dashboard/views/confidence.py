"""How sure the ranking is: intervals, and one model against another."""

from functools import partial

import streamlit as st

from benchdb import stats
from benchdb.reporting import charts
from benchdb.reporting.labels import INTERVALS, label_of
from benchdb.reporting.tables import warnings_of
from benchdb.reporting.track_report import TrackReport, checks_for_reading
from benchdb.stats.comparison import CRITERIA

from .. import address, blocks, text
from ..filters import View
from .guidance import record

_METHOD = "95 % intervals from 2,000 seeded resamples of whole studies ({})."
_FIGURES = {name: label_of(name) for name in ("demerit_points", "cov", "mean")}
_CRITERIA = {name: label_of(name) for name in CRITERIA} | {"bias": "Bias, |mean − 1|"}


def show(view: View, rank_by: str) -> None:
    """Draw the tab."""
    table = view.remember(("intervals", rank_by), partial(stats.intervals, rank_by=rank_by))
    scored = table[table["n"] > 0]
    if warnings := warnings_of(scored):
        text.notice(text.plain("\n".join(warnings)), "warning")
    figure = address.segments("Figure", "figure", _FIGURES)
    own = [m for m in scored["model"] if not (view.report and view.sample.for_another_technique(m))]
    chart = charts.interval_chart(scored[scored["model"].isin(own)], figure, view.colours)
    blocks.figure(f"{label_of(figure)}, with 95 % intervals", "interval", chart)
    if len(scored) > 1:
        _pair(view, scored["model"].tolist())
    if view.report:
        _robustness(view.report)
    blocks.table(
        "Intervals",
        "intervals",
        table,
        INTERVALS,
        shown=scored,
        wrap=True,
        caption=[_METHOD.format(table["method"].iloc[0]), f"Subset: {view.sample.subset}."],
        record=[*record(view), *warnings],
    )


def _pair(view: View, models: list[str]) -> None:
    with st.container(horizontal=True):
        a = address.one_of(st.selectbox, "First model", "a", text.named(models), width=420)
        others = text.named(name for name in models if name != a)
        b = address.one_of(st.selectbox, "Second model", "b", others, width=420)
    table = view.remember(("pair", a, b), lambda sample: stats.compare(sample, a, b))
    shown = table.rename(columns={"a": "first", "b": "second"})
    columns = ["criterion", "verdict", "first", "second", "difference"]
    blocks.table(
        f"The first against the second, on the {table['n'][0]:,} tests that both score",
        "paired",
        table,
        [*columns, "difference_low", "difference_high", "a_wins"],
        shown=shown.assign(criterion=table["criterion"].map(_CRITERIA)),
        caption=[
            "Less is better. Both models meet the same resampled studies.",
            _METHOD.format(table["method"].iloc[0]),
            *warnings_of(table),
        ],
        record=record(view),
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
