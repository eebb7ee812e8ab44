"""Charts that compare models: their ratios, their Collins bands and their confidence intervals."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from benchdb.reporting.charts.points import largest_group, tests_layer
from benchdb.reporting.charts.style import (
    BAND_COLOURS,
    BAND_INKS,
    GREY,
    INK,
    OKABE_ITO,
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
from benchdb.stats.demerit_points import BANDS, band_of
from benchdb.stats.tracks.head_to_head import HeadToHead

_NARROWEST_LABELLED = 8
_BOX_HEIGHT = 17
_GOLDEN = 0.6180339887
_WIDEST_LINEAR_SPAN = 8
# A title's authors above what follows their comma.
_IN_TWO_LINES = r"split(replace(datum.label, /, (?=[^,]*$)/, '\n'), '\n')"


def ratio_distributions(
    board: pd.DataFrame, points: pd.DataFrame, colours: Colours
) -> alt.LayerChart:
    """Draw a box plot of the ratios for each model, over its single tests.

    Args:
        board: The rows of a `leaderboard` to draw, in order.
        points: The tests, from `points_to_draw`.
        colours: Each model's colour, from `model_colours`.
    """
    percentiles = {"p01": "1 %", "p05": "5 %", "median": "50 %", "p95": "95 %", "p99": "99 %"}
    y, colour = rows("model", board["model"].tolist()), by_model(colours)
    scale, axis = ratio_scale(points["ratio"])

    def x(column: str) -> alt.X:
        return alt.X(f"{column}:Q", scale=scale, axis=axis, title=RATIO)

    # From the id, so that a test keeps its place when the filters change.
    shift = (points["specimen_id"] * _GOLDEN % 1 - 0.5) * 0.62 * ROW_HEIGHT
    shifted = alt.Chart(points.assign(shift=shift))
    tests = tests_layer(shifted, points, largest_group(points), colour, largest=24, only_panel=True)
    tests.mark.yOffset = alt.ExprRef("datum.shift")
    ticks = board[["model", *percentiles]].melt("model", None, "level", "ratio").dropna()
    ticks["length"] = np.where(ticks["level"] == "median", _BOX_HEIGHT, 8)
    ticks["level"] = ticks["level"].map(percentiles)
    boxes = alt.Chart(board[["model", "p05", "p25", "p75", "p95"]].dropna())
    layers = [
        rule_at(1, "x"),
        tests.encode(x=x("ratio"), y=y),
        boxes.mark_rule(color=INK).encode(x=x("p05"), x2=alt.X2("p25:Q"), y=y),
        boxes.mark_rule(color=INK).encode(x=x("p75"), x2=alt.X2("p95:Q"), y=y),
        boxes.mark_bar(size=_BOX_HEIGHT, filled=False, stroke=INK, strokeWidth=1).encode(
            x=x("p25"), x2=alt.X2("p75:Q"), y=y
        ),
        alt.Chart(ticks)
        .mark_tick(color=INK, thickness=1.5, opacity=1)
        .encode(
            x=x("ratio"),
            y=y,
            size=alt.Size("length:Q", scale=None),
            tooltip=[alt.Tooltip("level:N", title="Percentile"), *numbers(ratio=RATIO)],
        ),
    ]
    return alt.LayerChart(layer=layers, width=WIDTH, height=ROW_HEIGHT * len(board))


def collins_bands(table: pd.DataFrame, *, row: str = "model") -> alt.LayerChart:
    """Draw the share of tests in each Collins band, as a stacked bar for each row of a table.

    Args:
        table: A `leaderboard`, or another table with the ``band_`` columns.
        row: The column that names each bar.
    """
    shares = table[[band.column for band in BANDS]].to_numpy(float)
    ends = shares.cumsum(axis=1)
    names = table[row].tolist()
    segments = pd.DataFrame(
        {
            "row": np.repeat(names, len(BANDS)),
            "span": [band.span for band in BANDS] * len(table),
            "meaning": [f"{band.label}: {band.points} points" for band in BANDS] * len(table),
            "ink": list(BAND_INKS) * len(table),
            "share": shares.ravel(),
            "start": (ends - shares).ravel(),
            "end": ends.ravel(),
            "middle": (ends - shares / 2).ravel(),
        }
    )
    y, scale = rows("row", names), alt.Scale(domain=[0, 100], nice=False, clamp=True)

    fill = alt.Fill(
        "span:N",
        scale=alt.Scale(domain=[band.span for band in BANDS], range=list(BAND_COLOURS)),
        legend=alt.Legend(
            orient="bottom",
            title="Share of tests (%) by ratio",
            columns=3,
            symbolType="square",
            offset=6,
            symbolSize=130,
            symbolStrokeWidth=0.6,
            titlePadding=3,
            padding=0,
        ),
    )
    bars = (
        alt.Chart(segments[segments["share"] > 0])
        .mark_bar(size=ROW_HEIGHT - 7, stroke=GREY, strokeWidth=0.6)
        .encode(
            x=alt.X("start:Q", scale=scale, axis=None),
            x2=alt.X2("end:Q"),
            y=y,
            fill=fill,
            tooltip=[
                alt.Tooltip("span:N", title=RATIO),
                alt.Tooltip("meaning:N", title="Class"),
                alt.Tooltip("share:Q", title="Share of tests (%)", format=".1f"),
            ],
        )
    )
    figures = (
        alt.Chart(segments[segments["share"] >= _NARROWEST_LABELLED])
        .mark_text(fontSize=11, color=alt.ExprRef("datum.ink"))
        .encode(x=alt.X("middle:Q"), y=y, text=alt.Text("share:Q", format=".0f"))
    )
    return alt.LayerChart(layer=[bars, figures], width=WIDTH, height=ROW_HEIGHT * len(table))


def measured_against_predicted(
    points: pd.DataFrame,
    kind: str,
    colours: Colours,
    models: Sequence[str],
    *,
    columns: int = 4,
    side: int = 222,
) -> alt.FacetChart:
    """Draw a scatter plot for each model. Tests below the solid line are overpredicted.

    Args:
        points: The tests, from `points_to_draw`.
        kind: The kind of test, which gives the unit.
        colours: Each model's colour.
        models: The models, in the order of their panels.
        columns: The number of panels in a row.
        side: A panel's width and height, in pixels.
    """
    scale, axis = _resistance_scale(points)

    def x(column: str) -> alt.X:
        return alt.X(f"{column}:Q", scale=scale, axis=axis, title=label_of("predicted", kind))

    def y(column: str) -> alt.Y:
        return alt.Y(f"{column}:Q", scale=scale, axis=axis, title=label_of("measured", kind))

    guides = alt.Chart().transform_filter("datum.slope > 0")
    tests = alt.Chart().transform_filter("!(datum.slope > 0)")
    ends = {"x": x("predicted"), "y": y("measured"), "x2": alt.X2("to_x:Q"), "y2": alt.Y2("to_y:Q")}
    dashes = alt.ExprRef("datum.slope == 1 ? [1, 0] : [3, 3]")
    layers = [guides.mark_rule(color=GREY, strokeWidth=0.9, strokeDash=dashes).encode(**ends)]
    if draws_ranges(points):
        ranges = tests.transform_filter("datum.high > datum.low").mark_rule(opacity=0.35)
        paint = alt.value(GREY) if "own" in points else by_model(colours)
        layers.append(ranges.encode(x=x("low"), x2=alt.X2("high:Q"), y=y("measured"), color=paint))
    marks = tests_layer(tests, points, largest_group(points), by_model(colours), only_panel=True)
    layers.append(marks.encode(x=x("predicted"), y=y("measured")))
    table = pd.concat([points, _guides(models, *scale.domain)], ignore_index=True)
    header = alt.Header(
        labelFontSize=12,
        labelFontWeight=600,
        labelPadding=4,
        labelLimit=side + 20,
        labelExpr=_IN_TWO_LINES,
    )
    return alt.FacetChart(
        data=table,
        spec=alt.LayerChart(layer=layers, width=side, height=side),
        facet=alt.Facet("model:N", sort=list(models), title=None, header=header),
        columns=columns,
        spacing=22,
        # A shared axis would also be drawn under the empty places of the last row.
        resolve=alt.Resolve(axis=alt.AxisResolveMap(x="independent")),
    )


def draws_ranges(points: pd.DataFrame) -> bool:
    """Return whether a scatter plot has bars for predicted ranges. Many would hide the tests."""
    return largest_group(points) <= 150 and bool((points["high"] > points["low"]).any())


def _resistance_scale(points: pd.DataFrame) -> tuple[alt.Scale, alt.Axis]:
    """Choose a logarithmic scale if small and large specimens are mixed, else a linear one."""
    values = points[["measured", "predicted"]].to_numpy(float).ravel()
    values = values[values > 0] if (values > 0).any() else np.ones(1)
    low, high = np.percentile(values, [2, 98])
    top = 1.06 * float(values.max())
    if high / low <= _WIDEST_LINEAR_SPAN:
        return alt.Scale(domain=[0, top], nice=False, clamp=True), alt.Axis(tickCount=4, grid=True)
    bottom = float(values.min()) / 1.06
    # A few predictions near zero would squeeze all the other tests into a corner.
    own = points[points["own"]] if "own" in points else points[:0]
    usual = min([np.percentile(values, 1, method="lower"), *own["measured"], *own["predicted"]])
    edge = 10.0 ** np.floor(np.log10(max(usual, top / 1e5)))
    labels = f"(datum.value == {edge} ? '≤' : '') + datum.label" if values.min() < edge else None
    bottom = max(bottom, edge)
    steps = (1, 2, 5) if top / bottom < 30 else (1, 3) if top / bottom < 1000 else (1,)
    ticks = [m * 10.0**e for e in range(-6, 9) for m in steps if bottom <= m * 10.0**e <= top]
    scale = alt.Scale(type="log", domain=[bottom, top], nice=False, clamp=True)
    return scale, alt.Axis(values=ticks, format=",~g", grid=True, labelExpr=labels or alt.Undefined)


def _guides(models: Sequence[str], low: float, high: float) -> pd.DataFrame:
    """Return lines at a ratio of 1 and at the edges of Collins' appropriate band."""
    appropriate = next(band for band in BANDS if not band.points)
    lines = []
    for slope in (1.0, appropriate.low, appropriate.high):
        start, end = max(low, low / slope), min(high, high / slope)
        line = {"predicted": start, "measured": slope * start, "to_x": end, "to_y": slope * end}
        lines += [{"model": model, "slope": slope, **line} for model in models]
    return pd.DataFrame(lines)


def interval_chart(table: pd.DataFrame, figure: str, colours: Colours) -> alt.LayerChart:
    """Draw one ``figure`` of `benchdb.stats.intervals`, such as "cov", with its intervals."""
    shown = table[["model", figure, f"{figure}_low", f"{figure}_high"]]
    base = alt.Chart(shown.set_axis(["model", "value", "low", "high"], axis="columns")).encode(
        y=rows("model", table["model"].tolist()),
        color=by_model(colours),
        tooltip=numbers(value=label_of(figure), low="From", high="To"),
    )
    scale, axis = (
        alt.Scale(zero=figure != "mean", nice=False, padding=8),
        alt.Axis(grid=True, tickCount=5),
    )
    layers = [
        base.mark_circle(size=90, opacity=1).encode(
            x=alt.X("value:Q", title=label_of(figure), scale=scale, axis=axis)
        ),
        base.mark_rule(strokeWidth=2.5).encode(x=alt.X("low:Q"), x2=alt.X2("high:Q")),
        *([rule_at(1, "x")] if figure == "mean" else []),
    ]
    return alt.LayerChart(layer=layers, width=WIDTH, height=ROW_HEIGHT * len(table))


def group_matrix(board: pd.DataFrame, by: str) -> alt.LayerChart:
    """Draw each model's mean ratio in each group of a leaderboard ``by`` groups."""
    bands = band_of(board["mean"].to_numpy(float))
    cells = board[["model", "mean", "cov", "n", "demerit_points"]].assign(
        group=board[by],
        text=[f"{row.mean:.2f} ({row.n:,})" for row in board[["mean", "n"]].itertuples()],
        paint=np.take(BAND_COLOURS, bands),
        ink=np.take(BAND_INKS, bands),
    )
    models = sorted(cells["model"].unique())
    columns = alt.Scale(domain=cells["group"].unique().tolist(), paddingInner=0.02)
    axis = alt.Axis(
        orient="top",
        labelAngle=0,
        ticks=False,
        domain=False,
        labelOverlap=False,
        labelLimit=900 // cells["group"].nunique(),
    )
    base = alt.Chart(cells).encode(
        x=alt.X("group:N", title=None, axis=axis, scale=columns),
        y=rows("model", models).scale(domain=models, paddingInner=0.08),
        tooltip=[
            alt.Tooltip("group:N", title=label_of(by)),
            *numbers(n="Tests", mean="Mean", cov="COV", demerit_points="Demerit points"),
        ],
    )
    layers = [
        base.mark_rect().encode(fill=alt.Fill("paint:N", scale=None)),
        base.mark_text(fontSize=12, color=alt.ExprRef("datum.ink")).encode(text="text:N"),
    ]
    width = max(WIDTH, 110 * cells["group"].nunique())
    return alt.LayerChart(layer=layers, width=width, height=ROW_HEIGHT * len(models))


def range_comparison(pair: HeadToHead, kind: str) -> alt.FacetChart:
    """Draw each test against the ranges that two models predict, with a panel for each series."""
    tests = pair.tests.assign(
        predictor=pair.tests["model"].map(pair.labels),
        is_first=pair.tests["model"] == next(iter(pair.names)),
        order=pair.tests.groupby("model").cumcount(),
    ).drop(columns="model")
    x = alt.X("specimen:N", sort=alt.EncodingSortField("order", "min"), title=None)
    x = x.axis(labelAngle=-90, labelFontSize=10, labelOverlap=False, ticks=False)
    title = result_of(kind)
    legend = alt.Legend(orient="top", title=None, symbolType="square", labelLimit=300)
    colours = alt.Scale(domain=list(pair.labels.values()), range=list(OKABE_ITO[:2]))
    tooltip = [
        alt.Tooltip("specimen:N", title="Specimen"),
        *numbers(measured="Measured", low="Low", high="High"),
    ]
    beside = alt.ExprRef("datum.is_first ? -6 : 6")
    # The outline keeps a range of no width in view.
    ranges = (
        alt.Chart()
        .mark_bar(size=5, strokeWidth=1.5, xOffset=beside)
        .encode(
            x=x,
            y=alt.Y("low:Q", title=title, scale=alt.Scale(zero=True)),
            y2="high:Q",
            fill=alt.Fill("predictor:N", scale=colours, legend=legend),
            stroke=alt.Stroke("predictor:N", scale=colours, legend=None),
            tooltip=tooltip,
        )
    )
    measured = alt.Chart().mark_point(size=42, filled=True, color=INK, opacity=1)
    layers = [ranges, measured.encode(x=x, y="measured:Q", tooltip=tooltip)]
    header = alt.Header(labelFontSize=11, labelFontWeight=600, labelPadding=4, labelLimit=220)
    return alt.FacetChart(
        data=tests,
        spec=alt.LayerChart(layer=layers, width=alt.Step(22), height=230),
        facet=alt.Facet(
            "study:N", sort=tests["study"].unique().tolist(), title=None, header=header
        ),
        columns=4,
        spacing=10,
        resolve=alt.Resolve(scale=alt.ScaleResolveMap(x="independent", y="independent")),
    )
