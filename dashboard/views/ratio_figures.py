"""One figure of several models' ratios: their spread, their scatter plots, or their bands."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from benchdb.reporting import charts
from benchdb.reporting.figures import Options, PaperFigure, Subject, draw
from benchdb.reporting.leaderboard_layout import featured
from benchdb.stats.highlight import Highlight

from .. import address, blocks, text
from ..filters import View

TITLES = {"ratios": "Ratios", "scatter": "Measured against predicted", "bands": "Collins bands"}
_CAPTIONS = {
    "ratios": "Box: quartiles and median. Ticks: 1, 5, 95 and 99 %. Click a test to open it.",
    "scatter": "Below the solid line a model promises more than the test gave; the dashed lines "
    "are ratios of 0.85 and 1.30. A bar is a predicted range. Click a test to open it.",
    "bands": "From unsafe to wasteful, the bands cost 10, 5, 2, 0, 1 and 2 points a percent.",
}
EVERY_MODEL = "*"


def leaders(view: View, scored: pd.DataFrame, name: str) -> pd.DataFrame:
    """The rows of a leaderboard that a figure draws until the visitor chooses others."""
    if view.selection.models:
        return scored[scored["model"].isin(view.selection.models)]
    complete = scored[scored["n"] == scored["n"].max()] if view.report else scored
    pair = view.report.track.head_to_head if view.report else None
    # A baseline's scatter plot says little, and takes a whole panel.
    complete = complete[~complete["baseline"]] if name == "scatter" else complete
    drawn = featured(complete, always=pair.names if pair else ())
    return drawn if len(drawn) else scored


def choose_models(scored: pd.DataFrame, usual: pd.DataFrame) -> pd.DataFrame:
    """Offer the ``scored`` rows of a leaderboard. Return those chosen, or else the ``usual``."""
    options = {EVERY_MODEL: "Every model"} | text.named(scored["model"])
    chosen = address.several_of(
        "Models to draw",
        "draw",
        list(options),
        placeholder=f"{len(usual)} of {len(scored)} are drawn. Choose the models",
        format_func=lambda name: options.get(name) or text.plain(name),
        label_visibility="collapsed",
    )
    if EVERY_MODEL in chosen:
        return scored
    rows = scored[scored["model"].isin(chosen)]
    return rows if len(rows) else usual


def show(view: View, name: str, drawn: pd.DataFrame, highlight: Highlight | None = None) -> None:
    """Draw one of the `TITLES`, for these rows of a leaderboard."""
    models, dataset = drawn["model"].tolist(), highlight.dataset if highlight else None
    whole = paper_figure(view, name, models, highlight)
    sample = highlight.sample if highlight else view.sample
    if name == "bands":
        chart = whole().chart if highlight else charts.collins_bands(drawn)
        blocks.figure(TITLES[name], name, chart, _CAPTIONS[name], whole=whole)
        return
    points, thinned = view.remember(
        ("points", dataset, *models),
        lambda _: charts.points_to_draw(sample, models=models, highlight=dataset),
    )
    blocks.figure(
        TITLES[name],
        name,
        charts.ratio_distributions(drawn, points, view.colours)
        if name == "ratios"
        else charts.measured_against_predicted(points, view.kind, view.colours, models),
        _CAPTIONS[name],
        thinned,
        whole=whole,
        clickable=True,
    )


def paper_figure(
    view: View,
    name: str,
    models: Sequence[str],
    highlight: Highlight | None = None,
    against: str | None = None,
) -> Callable[[], PaperFigure]:
    """What makes the library's figure of this name, for some models of the page's tests."""
    sample = highlight.sample if highlight else view.sample
    # Not selected again: the tests in common would change with the models.
    named = replace(sample, selection=replace(sample.selection, models=models))
    options = Options(highlight=highlight.dataset if highlight else None, against=against)
    subject = Subject(named, view.colours, options, highlight)
    return lambda: draw(name, subject)
