"""Saving a chart as a file. It is rendered locally, with no browser and no network."""

from typing import Any

import altair as alt
import pandas as pd

from benchdb.reporting.charts.style import Figure
from benchdb.reporting.wording import Titles

_PRINT = {
    "font": "Helvetica, Arial, Liberation Sans, sans-serif",
    "background": "white",
    "view": {"stroke": None},
    "axis": {"gridColor": "#E8E8E8", "labelFontSize": 11, "titleFontWeight": "normal"},
    "legend": {"labelFontSize": 11, "titleFontWeight": "normal"},
}


def to_spec(chart: Figure, titles: Titles | None = None) -> dict[str, Any]:
    """Return a chart's Vega-Lite specification, with its ``datasets`` still as DataFrames.

    Altair's own conversion validates and hashes the data, which is slower than the statistics. It
    also changes global settings, which is not safe with threads.

    Args:
        chart: The chart.
        titles: Each model's title by id, to show in place of the id.
    """
    datasets: dict[str, pd.DataFrame] = {}
    spec = _with_named_data(chart, datasets).to_dict(validate=False, context={"top_level": False})
    if titles:
        spec = _titled(spec, titles)
        datasets = {name: _with_titles(table, titles) for name, table in datasets.items()}
    return {**spec, "datasets": datasets}


def _with_titles(table: pd.DataFrame, titles: Titles) -> pd.DataFrame:
    named = {}
    for column in {"model", "row"} & set(table.columns):
        cells = table[column]
        named[column] = cells.map({cell: titles.get(cell, cell) for cell in cells.unique()})
    return table.assign(**named)


def _titled(part: Any, titles: Titles) -> Any:
    if isinstance(part, list):
        return [_titled(item, titles) for item in part]
    if not isinstance(part, dict):
        return part
    if part.get("field") in ("model", "row"):
        for holder, key in ((part, "sort"), (part.get("scale") or {}, "domain")):
            if isinstance(holder.get(key), list):
                holder[key] = [titles.get(name, name) for name in holder[key]]
    return {key: _titled(value, titles) for key, value in part.items()}


def _with_named_data(chart: Any, datasets: dict[str, pd.DataFrame]) -> Any:
    chart = chart.copy(deep=False)
    if isinstance(chart.data, pd.DataFrame):
        name = next((n for n, table in datasets.items() if table is chart.data), None)
        name = name or f"table-{len(datasets)}"
        datasets[name] = chart.data
        chart.data = alt.NamedData(name)
    if isinstance(chart, alt.LayerChart):
        chart.layer = [_with_named_data(layer, datasets) for layer in chart.layer]
    if isinstance(chart, alt.FacetChart):
        chart.spec = _with_named_data(chart.spec, datasets)
    if isinstance(chart, alt.ConcatChart):
        chart.concat = [_with_named_data(panel, datasets) for panel in chart.concat]
    return chart


def to_svg(chart: Figure, *, titles: Titles | None = None) -> str:
    """Return a chart as SVG text, dark on white. ``titles`` replace model ids."""
    import vl_convert

    return vl_convert.vegalite_to_svg(for_vega(to_spec(chart, titles)), allowed_base_urls=[])


def to_png(chart: Figure, *, ppi: int = 300, titles: Titles | None = None) -> bytes:
    """Return a chart as PNG bytes, at ``ppi`` pixels per inch. ``titles`` replace model ids."""
    import vl_convert

    spec = for_vega(to_spec(chart, titles))
    return vl_convert.vegalite_to_png(spec, ppi=ppi, allowed_base_urls=[])


def for_vega(spec: dict[str, Any]) -> dict[str, Any]:
    """Complete a specification from `to_spec` for drawing, dark on white."""
    datasets = {
        name: table.astype(object).where(table.notna(), None).to_dict("records")
        for name, table in spec["datasets"].items()
    }
    return {**spec, "datasets": datasets, "config": _PRINT, "padding": 8}
