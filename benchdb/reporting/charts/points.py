"""The single tests of a chart: which ones to draw, their tooltips, and clicking on them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from benchdb.adapter import Floats
from benchdb.reporting.charts.style import GREY, HIGHLIGHT, INK, RATIO
from benchdb.stats.selection.filters import quantity_of
from benchdb.stats.selection.sample import Sample

PICK = "pick"
"""The selection by which a front end learns the ``specimen_id`` of a clicked point."""

MOST_POINTS = 6000
_THINNED_TO = 0.3
"""The share of the limit that is kept when points must be thinned, to draw quickly."""
_EXTREMES = 25
_OTHERS, _EXTRAPOLATED = "Other tests", ", extrapolated"
_DRAWN = ("specimen_id", "specimen", "study", "model", "measured", "predicted", "low", "high")


def points_to_draw(
    sample: Sample,
    *,
    models: Sequence[str] = (),
    quantity: str | None = None,
    most: int | None = MOST_POINTS,
    highlight: str | None = None,
) -> tuple[pd.DataFrame, str]:
    """List the points of a chart, thinned if there are too many to draw quickly.

    Args:
        sample: The selected tests.
        models: Only these models. By default, all.
        quantity: Add this column or derived quantity as ``x``.
        most: The limit on the number of points, or None for no limit.
        highlight: A dataset whose tests the charts are to mark. None of them is thinned out.

    Returns:
        A row a test and model, and a sentence for the caption if points were left out.
    """
    ratios = {name: sample.ratios_of(name) for name in models or sample.models}
    if quantity:
        x = quantity_of(sample.scores, quantity).of(sample.specimens)
        ratios = {name: np.where(np.isnan(x), np.nan, each) for name, each in ratios.items()}
    sizes = [np.count_nonzero(~np.isnan(each)) for each in ratios.values()]
    own = sample.scores.array("dataset")[sample.rows] == highlight
    if most is not None and sum(sizes) > most:
        share = max(int(_THINNED_TO * most / np.count_nonzero(sizes)), 4 * _EXTREMES)
        ratios = {name: np.where(own, r, _thinned(r, share)) for name, r in ratios.items()}

    points = replace(sample, ratios=ratios).points(
        ["programme", *([quantity] if quantity else [])], models=list(ratios)
    )
    table = points[[*_DRAWN, "ratio", "programme"]]
    table = table.fillna({"study": "unknown", "programme": "unknown"})
    numbers = table[["measured", "predicted", "ratio"]].to_numpy().tolist()
    table["tooltip"] = ["{:.1f} / {:.1f} = {:.2f}".format(*row) for row in numbers]
    if highlight:
        table["own"] = points["dataset"] == highlight
        names = np.where(points["status"] == "extrapolated", _EXTRAPOLATED, "")
        table["series"] = np.where(table["own"], np.char.add(highlight, names), _OTHERS)
    remark = ""
    if len(table) < sum(sizes):
        remark = (
            f"{len(table):,} of {sum(sizes):,} points are drawn: each model's {_EXTREMES} lowest "
            "and highest ratios, and an even spread between. The statistics use them all."
        )
    table = table.assign(x=points[quantity]) if quantity else table
    # Later rows are drawn on top.
    return (table.sort_values("own", kind="stable") if highlight else table), remark


def _thinned(ratios: Floats, share: int) -> Floats:
    """Set the ratios that are not drawn to NaN. Keep both tails, and even steps in rank between."""
    known = np.flatnonzero(~np.isnan(ratios))
    if len(known) <= share:
        return ratios
    order = known[np.argsort(ratios[known])]
    between = np.linspace(_EXTREMES, len(order) - _EXTREMES - 1, share - 2 * _EXTREMES)
    drawn = np.concatenate([order[:_EXTREMES], order[between.astype(int)], order[-_EXTREMES:]])
    thinned = np.full_like(ratios, np.nan)
    thinned[drawn] = ratios[drawn]
    return thinned


def dots(chart: alt.Chart, crowd: int, *, largest: int = 42) -> alt.Chart:
    """Draw a dot with a tooltip for each test. The larger the ``crowd``, the smaller the dots."""
    size = float(np.clip(largest * (40 / max(crowd, 1)) ** 0.4, 11, largest))
    # Worded beforehand: a tooltip channel formats every mark's numbers at each drawing.
    tooltip = alt.ExprRef(
        f"{{Specimen: datum.specimen, Study: datum.study, '{RATIO}': datum.tooltip}}"
    )
    opacity = 0.75 if crowd < 150 else 0.5
    marks: alt.Chart = chart.mark_circle(
        size=size, opacity=opacity, cursor="pointer", aria=False, tooltip=tooltip
    ).add_params(alt.selection_point(PICK, fields=["specimen_id"], toggle=False))
    return marks


def tests_layer(
    chart: alt.Chart,
    points: pd.DataFrame,
    crowd: int,
    colour: alt.Color | str,
    *,
    largest: int = 42,
    only_panel: bool = False,
) -> alt.Chart:
    """Draw the ``points`` as `dots` of one colour, or with a highlighted dataset on top.

    Highlighted tests are diamonds among grey dots, and hollow where they are extrapolated.
    The legend lists both kinds, so that several charts can share it, unless this is the
    ``only_panel``.
    """
    marks = dots(chart, crowd, largest=largest)
    if "own" not in points:
        coloured: alt.Chart = marks.encode(
            color=alt.value(colour) if isinstance(colour, str) else colour
        )
        return coloured
    own = sorted(points["series"][points["own"]].unique())
    name = own[0].removesuffix(_EXTRAPOLATED) if own else ""
    names = [name, name + _EXTRAPOLATED, _OTHERS]
    listed = [n for n in (0, 1) if own and (names[n] in own or not only_panel)] + [2]
    legend = alt.Legend(
        orient="bottom",
        title=None,
        offset=8,
        symbolOpacity=1,
        symbolSize=90,
        symbolStrokeWidth=1,
        labelLimit=400,
    )

    def styled(*values: str) -> dict[str, Any]:
        scale = alt.Scale(domain=[names[n] for n in listed], range=[values[n] for n in listed])
        return {"field": "series", "type": "nominal", "scale": scale, "legend": legend}

    dot = marks.mark
    marks.mark = alt.MarkDef(
        **dot.to_dict(validate=False)
        | {
            "type": "point",
            "size": alt.ExprRef(f"datum.own ? {max(1.6 * dot.size, 50):.0f} : {dot.size:.0f}"),
            "opacity": alt.ExprRef(f"datum.own ? 1 : {0.8 * dot.opacity:.2f}"),
            "strokeWidth": 1,
        }
    )
    marked: alt.Chart = marks.encode(
        shape=alt.Shape(**styled("diamond", "diamond", "circle")),
        fill=alt.Fill(**styled(HIGHLIGHT, "white", GREY)),
        stroke=alt.Stroke(**styled(INK, HIGHLIGHT, "transparent")),
    )
    return marked


def largest_group(points: pd.DataFrame) -> int:
    """Return the largest number of points that one model has."""
    return int(points["model"].value_counts().max()) if len(points) else 0
