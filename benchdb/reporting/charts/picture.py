"""Drawing the picture that a model gives of one specimen."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from benchdb.adapter import Picture, Series
from benchdb.reporting.charts.style import OKABE_ITO, PALETTE

_TALLEST, _FLATTEST = 300, 70
_SYMBOLS = {
    "area": "square",
    "points": "circle",
    "line": "M-1.3,-.2H1.3V.2H-1.3Z",
    "dashed": "M-1.3,-.2H-.3V.2H-1.3ZM.3,-.2H1.3V.2H.3Z",
}


def draw_picture(picture: Picture, *, width: int = 760) -> alt.LayerChart:
    """Draw a picture at most ``width`` pixels wide, and to scale if it has equal axes."""
    tables = [_points(series) for series in picture.series]
    everything = pd.concat(tables) if tables else _points(Series("", [], []))
    x_range, y_range = _extent(everything["x"]), _extent(everything["y"])
    height = _TALLEST
    if picture.equal_axes:
        per_pixel = max(np.ptp(x_range) / width, np.ptp(y_range) / _TALLEST)
        width = max(round(np.ptp(x_range) / per_pixel), _FLATTEST)
        height = max(round(np.ptp(y_range) / per_pixel), _FLATTEST)
        x_range = [x_range[0], x_range[0] + width * per_pixel]
        y_range = [y_range[0], y_range[0] + height * per_pixel]

    styles = {series.label: series.style for series in picture.series}
    legend = alt.Legend(
        orient="bottom",
        title=None,
        columns=3 if max(map(len, styles), default=0) < 36 else 2,
        labelLimit=280,
        offset=6,
        padding=0,
        symbolOpacity=1,
        symbolStrokeWidth=0,
        symbolType=alt.ExprRef(f"{[_SYMBOLS[style] for style in styles.values()]}[datum.index]"),
    )
    labels, ticks = list(styles), alt.Axis(tickCount=8)
    channels: dict[str, Any] = {
        "x": alt.X("x:Q", title=picture.x_label, scale=_exactly(x_range), axis=ticks, stack=None),
        "y": alt.Y("y:Q", title=picture.y_label, scale=_exactly(y_range), stack=None),
        "color": alt.Color(
            "label:N",
            scale=alt.Scale(domain=labels, range=list(dict.fromkeys((*OKABE_ITO, *PALETTE)))),
            legend=legend,
        ),
    }
    layers = [
        _marks(alt.Chart(table), series.style).encode(**channels)
        for series, table in zip(picture.series, tables, strict=True)
    ]
    # Without "pad" a front end would fit the axes into this size, and so lose the scale.
    about = {"to_scale": picture.equal_axes, "styles": list(styles.values())}
    return alt.LayerChart(layer=layers, width=width, height=height, autosize="pad", usermeta=about)


def _points(series: Series) -> pd.DataFrame:
    x, y = (
        np.ravel(v)
        for v in np.broadcast_arrays(np.array(series.x, float), np.array(series.y, float))
    )
    lifted = ~(np.isfinite(x) & np.isfinite(y))
    table = pd.DataFrame({"x": x, "y": y, "stroke": lifted.cumsum(), "step": np.arange(x.size)})
    table = _closed_along_zero(table[~lifted]) if series.style == "area" else table[~lifted]
    return table.assign(label=series.label)


def _closed_along_zero(table: pd.DataFrame) -> pd.DataFrame:
    """Close each stroke as a polygon. An area mark would sort by x, and fold vertical edges."""
    strokes = table.groupby("stroke")
    before, after = strokes.head(1), strokes.tail(1)
    ends = (
        before.assign(y=0.0, step=before["step"] - 0.5),
        after.assign(y=0.0, step=after["step"] + 0.5),
    )
    return pd.concat([table, *ends], ignore_index=True)


def _marks(chart: alt.Chart, style: str) -> alt.Chart:
    drawn: alt.Chart
    if style == "points":
        drawn = chart.mark_circle(size=70, opacity=1)
        return drawn
    if style == "area":
        chart = chart.mark_line(filled=True, fillOpacity=0.4, strokeWidth=0)
    else:
        chart = chart.mark_line(strokeWidth=1.7, strokeDash=[5, 4] if style == "dashed" else [1, 0])
    drawn = chart.encode(detail="stroke:N", order="step:Q")
    return drawn


def _extent(values: pd.Series) -> list[float]:
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = 0.04 * (high - low) or 1.0
    return [low if low == 0 else low - margin, high + margin]


def _exactly(domain: list[float]) -> alt.Scale:
    return alt.Scale(domain=domain, nice=False, zero=False)
