"""Charts that show where a model goes wrong: with an input, a study or a failure mode."""

from typing import Literal

import altair as alt
import pandas as pd

from benchdb.reporting.charts.points import tests_layer
from benchdb.reporting.charts.style import (
    BAND_COLOURS,
    GREY,
    INK,
    RATIO,
    ROW_HEIGHT,
    WIDTH,
    Colours,
    by_model,
    numbers,
    ratio_scale,
    rows,
    rule_at,
)
from benchdb.reporting.labels import label_of, result_of
from benchdb.stats.trend_analysis import Trend

_STUDY_ROW = 17
_CAPACITIES = {"plain_capacity": "Without FRP", "composite_capacity": "Fully composite"}
_STATUS_COLOURS = {
    "ok": BAND_COLOURS[5],
    "extrapolated": BAND_COLOURS[4],
    "not_applicable": BAND_COLOURS[3],
    "missing_input": BAND_COLOURS[2],
    "error": BAND_COLOURS[0],
    "unscored": GREY,
}


def trend_chart(points: pd.DataFrame, trend: Trend, colour: str) -> alt.LayerChart:
    """Draw one model's ratios and their trend. ``points`` has the quantity as ``x``."""
    x = alt.X(
        "x:Q",
        axis=alt.Axis(tickCount=7),
        title=trend.quantity.title,
        scale=alt.Scale(zero=False, padding=12, nice=False),
    )
    line = alt.Chart(trend.line)
    # The axis follows the tests: a wide interval may run off the chart.
    top = 1.06 * max([1.2, *points["ratio"]])
    y = alt.Y("ratio:Q", title=RATIO, scale=alt.Scale(domain=[0, top], nice=False))
    tests = tests_layer(alt.Chart(points), points, len(points) // 3, colour, largest=56)
    layers = [
        alt.Chart(trend.line.dropna())
        .mark_area(color=GREY, opacity=0.22, clip=True)
        .encode(x=x, y="low:Q", y2="high:Q"),
        rule_at(1, "y"),
        tests.encode(x=x, y=y),
        line.mark_line(color=INK, strokeWidth=1.6, clip=True).encode(x=x, y=y),
    ]
    return alt.LayerChart(layer=layers, width=520, height=300)


def study_chart(points: pd.DataFrame, by_study: pd.DataFrame, colour: str) -> alt.LayerChart:
    """Draw one model's ratios and mean in each study. ``by_study`` is its `study_table`."""
    if "model" in by_study:  # A track's leaderboard has rows for the baselines too.
        by_study = by_study[by_study["model"].isin(points["model"])]
    if "programme" in by_study:
        points, by_study = (table.assign(study=table["programme"]) for table in (points, by_study))
    means = by_study.sort_values("mean")[["study", "mean", "n"]]
    y = rows("study", means["study"].tolist())
    points = points[points["study"].isin(means["study"])]
    scale, axis = ratio_scale(points["ratio"])
    layers = [
        rule_at(1, "x"),
        tests_layer(alt.Chart(points), points, len(points) // 10, colour).encode(
            x=alt.X("ratio:Q", scale=scale, axis=axis, title=RATIO), y=y
        ),
        alt.Chart(means)
        .mark_tick(color=INK, thickness=2.5, size=_STUDY_ROW - 3, opacity=1)
        .encode(x="mean:Q", y=y, tooltip=numbers(mean="Mean", n="Tests")),
    ]
    height = max(_STUDY_ROW * len(means), min(2 * ROW_HEIGHT * len(means), 200))
    return alt.LayerChart(layer=layers, width=520, height=height)


def mode_matrix(modes: pd.DataFrame, colour: str) -> alt.LayerChart:
    """Draw one model's rows of `benchdb.stats.mode_table` as a confusion matrix."""
    observed = sorted(modes["observed_mode"].unique())
    predicted = alt.Scale(domain=sorted(modes["predicted_mode"].unique()))
    axis = alt.Axis(labelAngle=0, ticks=False, domain=False, labelLimit=150, labelOverlap=False)
    base = alt.Chart(modes[["observed_mode", "predicted_mode", "n", "share", "mean"]]).encode(
        x=alt.X("predicted_mode:N", title="Predicted mode", axis=axis, scale=predicted),
        y=rows("observed_mode", observed).title("Observed mode"),
        tooltip=numbers(n="Tests", share="Share of the observed mode (%)", mean="Mean ratio"),
    )
    # Faint enough that the page's own ink reads on every cell.
    shade = alt.Opacity("share:Q", scale=alt.Scale(domain=[0, 100], range=[0.08, 0.7]), legend=None)
    layers = [
        base.mark_rect(color=colour).encode(opacity=shade),
        base.mark_text(fontSize=13, color=INK).encode(text="n:Q"),
    ]
    return alt.LayerChart(layer=layers, width=WIDTH, height=40 * len(observed))


def coverage_chart(board: pd.DataFrame) -> alt.Chart:
    """Draw how many specimens have each status, for each model of a leaderboard."""
    table = board[["model", *_STATUS_COLOURS]].melt(
        "model", None, "status", "specimens", ignore_index=True
    )
    table["order"] = table["status"].map(list(_STATUS_COLOURS).index)
    table = table[table["specimens"] > 0]
    present = {name: c for name, c in _STATUS_COLOURS.items() if name in set(table["status"])}
    chart: alt.Chart = (
        alt.Chart(table, width=WIDTH, height=ROW_HEIGHT * len(board))
        .mark_bar(size=ROW_HEIGHT - 7, stroke=GREY, strokeWidth=0.6)
        .encode(
            x=alt.X("specimens:Q", title="Specimens", axis=alt.Axis(tickMinStep=1, tickCount=6)),
            y=rows("model", board["model"].tolist()),
            fill=alt.Fill(
                "status:N",
                scale=alt.Scale(domain=list(present), range=list(present.values())),
                legend=alt.Legend(
                    orient="bottom",
                    title=None,
                    symbolType="square",
                    offset=8,
                    labelExpr="replace(datum.label, '_', ' ')",
                ),
            ),
            order="order:Q",
            tooltip=[alt.Tooltip("status:N", title="Status"), *numbers(specimens="Specimens")],
        )
    )
    return chart


def factor_chart(factors: pd.DataFrame, colours: Colours) -> alt.LayerChart:
    """Draw the mean, characteristic and design factors of `benchdb.stats.design_factors`."""
    names = {"design_factor": "Design", "characteristic_factor": "Characteristic", "b": "Mean, b"}
    table = factors.rename(columns=names).melt("model", list(names.values()), "level", "factor")
    y = rows("model", factors["model"].tolist())
    x = alt.X("factor:Q", title="Factor on the prediction", axis=alt.Axis(grid=True, tickCount=6))
    shape = alt.Shape(
        "level:N",
        scale=alt.Scale(domain=list(names.values()), range=["triangle-up", "square", "circle"]),
        legend=alt.Legend(orient="bottom", title=None, symbolFillColor=GREY, offset=8),
    )
    base = alt.Chart(table.dropna()).encode(x=x, y=y, color=by_model(colours))
    layers = [
        rule_at(1, "x"),
        base.mark_line(strokeWidth=1.5, opacity=0.5),
        base.mark_point(size=80, filled=True, opacity=1).encode(
            shape=shape, tooltip=numbers(factor="Factor")
        ),
    ]
    return alt.LayerChart(layer=layers, width=WIDTH, height=ROW_HEIGHT * len(factors))


def specimen_chart(
    results: pd.DataFrame, measured: float, kind: str, colours: Colours
) -> alt.LayerChart:
    """Draw each model's prediction and range for one specimen, against its measured result."""
    base = alt.Chart(results[["model", "status", "predicted", "low", "high"]]).encode(
        y=rows("model", results["model"].tolist()),
        color=by_model(colours),
        tooltip=numbers(predicted="Predicted"),
    )
    axis = alt.Axis(grid=True, tickCount=6)
    x = alt.X("predicted:Q", title=label_of("predicted", kind), axis=axis)
    hollow = alt.ExprRef("datum.status == 'ok' ? 1 : 0")
    layers = [
        base.mark_point(size=80, opacity=1, fillOpacity=hollow).encode(
            x=x, fill=alt.Fill("model:N", scale=by_model(colours)["scale"], legend=None)
        ),
        base.mark_rule(strokeWidth=2.5).encode(x="low:Q", x2="high:Q"),
        *([rule_at(measured, "x")] if pd.notna(measured) else []),
    ]
    return alt.LayerChart(layer=layers, width=WIDTH, height=ROW_HEIGHT * len(results))


def forecast_chart(forecast: pd.DataFrame, kind: str, colours: Colours) -> alt.LayerChart:
    """Draw each model's prediction, likely result and interval for a planned test.

    Args:
        forecast: One specimen's rows of `Forecast.predictions`. A beam's capacities without FRP
            and with full composite action are drawn as dashed lines.
        kind: "bond", "shear" or "flexure", for the unit.
        colours: The colour of each model.
    """
    shown = forecast[["model", "predicted", "likely", "interval_low", "interval_high"]]
    base = alt.Chart(shown).encode(
        y=rows("model", shown["model"].tolist()),
        tooltip=numbers(
            likely="Likely", interval_low="From", interval_high="To", predicted="Predicted"
        ),
    )
    axis = alt.Axis(grid=True, tickCount=8)
    x = alt.X("likely:Q", title=result_of(kind), axis=axis)
    layers = [
        base.mark_circle(size=90, opacity=1).encode(x=x, color=by_model(colours)),
        base.mark_rule(strokeWidth=2.5).encode(
            x="interval_low:Q", x2="interval_high:Q", color=by_model(colours)
        ),
        base.mark_tick(color=INK, thickness=1.5, size=14, opacity=1).encode(x="predicted:Q"),
    ]
    # The labels point away from each other, because the two lines may be very close.
    for name, label in _CAPACITIES.items():
        align: Literal["left", "right"] = "right" if name == "plain_capacity" else "left"
        for value in forecast[name].dropna().head(1) if name in forecast else ():
            caption = alt.Chart(pd.DataFrame({"at": [value], "label": [f"{label} {value:.1f}"]}))
            caption = caption.mark_text(align=align, baseline="bottom", dy=-3, color=INK)
            layers += [
                rule_at(value, "x"),
                caption.encode(x="at:Q", y=alt.value(0), text="label:N"),
            ]
    return alt.LayerChart(layer=layers, width=WIDTH, height=ROW_HEIGHT * len(shown))
