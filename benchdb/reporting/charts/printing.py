"""A chart as a file for a paper: PDF, SVG or PNG, of an exact width, in colour or in grey."""

import math
import re
from copy import deepcopy

import numpy as np

from benchdb.errors import UsageError
from benchdb.reporting.charts.export import for_vega, to_spec
from benchdb.reporting.charts.page_layout import (
    CONFIG,
    LETTERING,
    PIXELS_PER_MM,
    PageLayout,
    Spec,
    parts,
)
from benchdb.reporting.charts.style import HIGHLIGHT, Figure
from benchdb.reporting.wording import Titles

FORMATS = ("pdf", "svg", "png")
FULL_WIDTH = 190
"""In mm: both columns of a journal's page. One column is usually 90 mm."""

_WIDTHS = (50, 500)
_PPI = 600
_SMALLEST_PT = 7
_MOST_TRIES = 6
_ROOT = re.compile(r'<svg [^>]*viewBox="0 0 ([\d.]+) ([\d.]+)"[^>]*>(?:<rect [^>]*/>)?')
_TAG = re.compile(r"<[^>]+>")
_COLOUR = re.compile(r'(?<=fill=")#[0-9a-fA-F]{6}|(?<=stroke=")#[0-9a-fA-F]{6}')
# The font has no subscript f.
_SUBSCRIPT = re.compile(r"([Vψ])_f( [^<>]*)(?=</t)")
_DARK_GREY = "#555555"


def render(
    chart: Figure,
    file_format: str,
    *,
    width: float = FULL_WIDTH,
    grey: bool = False,
    titles: Titles | None = None,
) -> bytes:
    """Return any chart as the content of a file, laid out anew for its printed width.

    The lettering is at least 7 pt at that width. Long names are wrapped, and panels rearranged.

    Args:
        chart: The chart.
        file_format: "pdf" or "svg", which are vector formats, or "png" at 600 pixels an inch.
        width: The width in mm.
        grey: Use greys only.
        titles: Each model's title by id, to show in place of the id.

    Raises:
        UsageError: The format is unknown, or the chart cannot be read at this width.
    """
    import vl_convert

    if file_format not in FORMATS:
        raise UsageError(f"A figure is written as {', '.join(FORMATS)}, not {file_format!r}.")
    if not _WIDTHS[0] <= width <= _WIDTHS[1]:
        raise UsageError(f"A figure is from {_WIDTHS[0]} to {_WIDTHS[1]} mm wide, not {width:g}.")
    spec = to_spec(chart, titles)
    spec = deepcopy(spec | {"datasets": {}}) | {"datasets": spec["datasets"]}
    if grey:
        _choose_greys(spec)
    drawing = _fitted(spec, width)
    drawing = _SUBSCRIPT.sub(
        rf'\1<tspan dy="2" font-size="{LETTERING}px">f</tspan><tspan dy="-2">\2</tspan>',
        drawing,
    )
    if grey:
        drawing = _TAG.sub(lambda tag: _COLOUR.sub(lambda c: _grey_of(c[0]), tag[0]), drawing)
    if file_format == "svg":
        return _framed(drawing, width, width, "mm").encode()
    # The converters take one unit of the drawing as one point.
    points = width / 25.4 * 72
    if file_format == "pdf":
        return vl_convert.svg_to_pdf(_framed(drawing, width, points, ""))
    pixels = round(width / 25.4 * _PPI) + 0.01
    return vl_convert.svg_to_png(_framed(drawing, width, pixels * 72 / _PPI, ""), ppi=_PPI)


def _fitted(spec: Spec, width: float) -> str:
    """Draw the chart as SVG, with its plots as wide as the figure's other parts allow."""
    import vl_convert

    room = width * PIXELS_PER_MM
    layout = PageLayout(spec, room)
    drawn = for_vega(spec)
    drawn["config"] = drawn["config"] | {
        name: drawn["config"].get(name, {}) | sizes for name, sizes in CONFIG.items()
    }
    fixed = {"datasets": drawn["datasets"], "config": drawn["config"], "padding": 2}
    plot_width, tried = 0.8 * room / layout.columns, {}
    for _ in range(_MOST_TRIES):
        layout.resize(plot_width := max(plot_width, layout.narrowest))
        svg = vl_convert.vegalite_to_svg(spec | fixed | {"autosize": "pad"}, allowed_base_urls=[])
        spare = room - _size(svg)[0]
        if spare in tried:
            break
        tried[spare] = svg
        if 0 <= spare < 2 + layout.columns:
            break
        plot_width += math.floor(spare / layout.columns)
    spare = min(tried, key=lambda spare: (spare < 0, abs(spare)))
    # What is a little too wide is scaled down, as far as the lettering allows.
    if (least := (room - spare) / PIXELS_PER_MM * _SMALLEST_PT / (0.75 * LETTERING)) > width:
        raise UsageError(
            f"This figure cannot be read at {width:g} mm. Make it about {math.ceil(least)} mm "
            "wide or more, or choose fewer models or groups."
        )
    return tried[spare]


def _size(svg: str) -> tuple[float, float]:
    root = _ROOT.match(svg)
    assert root
    return float(root[1]), float(root[2])


def _framed(svg: str, width: float, size: float, unit: str) -> str:
    """Put a drawing on a white sheet of ``width`` mm, which states its width as ``size``."""
    drawn, height = _size(svg)
    sheet = max(drawn, width * PIXELS_PER_MM)
    root = (
        '<svg xmlns="http://www.w3.org/2000/svg" version="1.1" color="black" '
        f'width="{size:.6g}{unit}" height="{size * height / sheet:.6g}{unit}" '
        f'viewBox="0 0 {sheet:.6g} {height:g}">'
        f'<rect width="{sheet:.6g}" height="{height:g}" fill="white"/>'
    )
    return _ROOT.sub(root, svg, count=1)


def _choose_greys(spec: Spec) -> None:
    """Replace the colours whose own greys would be too pale, or too much alike."""
    for part in parts(spec):
        scale = part.get("scale") or {}
        if part.get("field") == "model" and "range" in scale:
            scale["range"] = [_DARK_GREY]  # The row or the panel names the model.
        elif part.get("field") == "label" and "range" in scale:
            scale["range"] = _series_greys(spec["usermeta"]["styles"])
        elif HIGHLIGHT in scale.get("range", ()):
            scale["range"] = ["#000000" if each == HIGHLIGHT else each for each in scale["range"]]
        elif "value" in (colour := part.get("encoding", {}).get("color", {})):
            colour["value"] = _DARK_GREY


def _series_greys(styles: list[str]) -> list[str]:
    """Spread the series of each style of a picture over the greys. Areas start from pale."""
    levels = np.zeros(len(styles))
    for style in set(styles):
        alike = np.array(styles) == style
        levels[alike] = np.linspace(*((175, 40) if style == "area" else (0, 165)), num=alike.sum())
    return [_grey(level) for level in levels]


def _grey_of(colour: str) -> str:
    """Return the grey of the same brightness (ITU-R BT.601), as a printer makes it."""
    return _grey(np.dot(list(bytes.fromhex(colour[1:])), (0.299, 0.587, 0.114)))


def _grey(level: float) -> str:
    return "#" + f"{round(level):02x}" * 3
