"""For code writers: model uncertainty and resistance factors by EN 1990, Annex D."""

from functools import partial

import streamlit as st

from benchdb.reporting import charts
from benchdb.reporting.labels import FACTORS
from benchdb.reporting.tables import warnings_of
from benchdb.stats.resistance_factors import factor_table

from .. import address, blocks, text
from ..filters import View
from .guidance import record

_CORRECTIONS = {
    "auto": "Whichever holds",
    "least-squares": "Least squares (Annex D)",
    "lognormal": "Lognormal mean",
}


def show(view: View) -> None:
    """Draw the tab."""
    with st.container(horizontal=True):
        beta = address.number("Reliability index β", "beta", 3.8, (0.1, 8.0), step=0.1)
        alpha = address.number("Sensitivity factor α_R", "alpha_r", 0.8, (0.05, 1.0), step=0.05)
        scatter = address.number("COV of the inputs", "cov_inputs", 0.0, (0.0, 0.99), step=0.01)
        correction = address.one_of(st.selectbox, "Mean correction b", "correction", _CORRECTIONS)
    analyse = partial(
        factor_table, beta=beta, alpha_r=alpha, cov_inputs=scatter, correction=correction
    )
    table = view.remember(("factors", beta, alpha, scatter, correction), analyse)
    scored = table[table["n"] > 0]
    warnings = warnings_of(scored)
    blocks.table(
        "Factors on the mean prediction, by EN 1990 Annex D",
        "factors",
        table,
        FACTORS,
        shown=scored,
        wrap=True,
        caption=[
            "γ_M is the characteristic factor over the design factor. The last two columns give "
            "the share of tests below each correction's characteristic value, which should be 5 %.",
            f"Subset: {view.sample.subset}.",
        ],
        record=[
            *record(view),
            f"β = {beta:g}, α_R = {alpha:g}, COV of the inputs {scatter:g}, "
            f"mean correction: {_CORRECTIONS[correction].lower()}.",
            *warnings,
        ],
    )
    blocks.figure(
        "From mean to design value", "factor-chart", charts.factor_chart(scored, view.colours)
    )
    if warnings:
        text.notice(text.plain("\n".join(warnings)), "warning")
