"""The single tests of a chart: which ones to draw, their tooltips, and clicking on them."""

from collections.abc import Sequence
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd

from benchdb.adapter import Floats
from benchdb.reporting.charts.style import RATIO
from benchdb.stats.selection.filters import quantity_of
from benchdb.stats.selection.sample import Sample

PICK = "pick"
"""The selection by which a front end learns the ``specimen_id`` of a clicked point."""

MOST_POINTS = 6000
_THINNED_TO = 0.3
"""The share of the limit that is kept when points must be thinned, to draw quickly."""
_EXTREMES = 25
_DRAWN = ("specimen_id", "specimen", "study", "model", "measured", "predicted", "low", "high")


def points_to_draw(
    sample: Sample,
    *,
    models: Sequence[str] = (),
    quantity: str | None = None,
    most: int | None = MOST_POINTS,
) -> tuple[pd.DataFrame, str]:
    """List the points of a chart, thinned if there are too many to draw quickly.

    Args:
        sample: The selected tests.
        models: Only these models. By default, all.
        quantity: Add this column or derived quantity as ``x``.
        most: The limit on the number of points, or None for no limit.

    Returns:
        A row a test and model, and a sentence for the caption if points were left out.
    """
    ratios = {name: sample.ratios_of(name) for name in models or sample.models}
    if quantity:
        x = quantity_of(sample.scores, quantity).of(sample.specimens)
        ratios = {name: np.where(np.isnan(x), np.nan, each) for name, each in ratios.items()}
    sizes = [np.count_nonzero(~np.isnan(each)) for each in ratios.values()]
    if most is not None and sum(sizes) > most:
        share = max(int(_THINNED_TO * most / np.count_nonzero(sizes)), 4 * _EXTREMES)
        ratios = {name: _thinned(each, share) for name, each in ratios.items()}

    points = replace(sample, ratios=ratios).points(
        [quantity] if quantity else [], models=list(ratios)
    )
    table = points[[*_DRAWN, "ratio"]].fillna({"study": "unknown"})
    numbers = table[["measured", "predicted", "ratio"]].to_numpy().tolist()
    table["tooltip"] = ["{:.1f} / {:.1f} = {:.2f}".format(*row) for row in numbers]
    remark = ""
    if len(table) < sum(sizes):
        remark = (
            f"{len(table):,} of {sum(sizes):,} points are drawn: each model's {_EXTREMES} lowest "
            "and highest ratios, and an even spread between. The statistics use them all."
        )
    return (table.assign(x=points[quantity]) if quantity else table), remark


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


def largest_group(points: pd.DataFrame) -> int:
    """Return the largest number of points that one model has."""
    return int(points["model"].value_counts().max()) if len(points) else 0
