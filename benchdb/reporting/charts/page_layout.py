"""Laying a chart out for a printed page: a given width, and lettering of a fixed size.

The functions change a Vega-Lite specification from `export.to_spec`, so they serve every chart.
Lengths are in CSS pixels, 96 to the inch. Lettering of 10 px prints at 7.5 pt.
"""

import math
import textwrap
from collections.abc import Iterator
from typing import Any

Spec = dict[str, Any]

PIXELS_PER_MM = 96 / 25.4
LETTERING = 10
AXIS_TITLE = 11

_LINE = 11
_LETTER_WIDTH = 5.2
_PANEL_SPACING = 12
_NARROWEST_PANEL = 150
_NAMES_SHARE, _WIDEST_NAMES = 0.44, 290
_BAR_PITCH, _AXIS_ROOM, _LOWEST_PLOT = 21, 45, 130
_NARROWEST_PLOT = 60
_PANELS = ("spec", "concat")

CONFIG = {
    "axis": {"labelFontSize": LETTERING, "titleFontSize": AXIS_TITLE, "labelSeparation": 4},
    "legend": {
        "labelFontSize": LETTERING,
        "titleFontSize": LETTERING,
        # From the plot's right edge, a legend can use the room under the names at its left.
        "layout": {"bottom": {"anchor": "end"}, "top": {"anchor": "end"}},
    },
    "text": {"fontSize": LETTERING},
}
"""The sizes of all lettering, and the place of legends."""


def parts(spec: Any) -> Iterator[Spec]:
    """Yield every dictionary in a specification, without entering its data."""
    if isinstance(spec, dict):
        yield spec
        spec = [value for key, value in spec.items() if key != "datasets"]
    for item in spec if isinstance(spec, list) else ():
        yield from parts(item)


def plots(spec: Spec) -> list[Spec]:
    """Return the parts that have a plot's width: each panel, or else the whole chart."""
    return list(spec.get("concat") or [spec.get("spec", spec)])


class PageLayout:
    """A chart that is prepared for one width. `resize` sets the width of its plots.

    Args:
        spec: The specification, which is changed in place.
        width: The width of the whole figure.

    Attributes:
        columns: The number of plots side by side.
        narrowest: The least width at which a plot can be read.
    """

    def __init__(self, spec: Spec, width: float) -> None:
        self.spec, self.width = spec, width
        for part in parts(spec):
            for key in ("params", "tooltip", "fontSize", "labelFontSize"):
                part.pop(key, None)
            if "mark" in part:
                part.pop("name", None)  # A hash for clicks, which would make equal files differ.
        self._sizes = [(plot["width"], plot["height"]) for plot in plots(spec)]
        self._rows = [self._wrap_row_names(plot) for plot in plots(spec)]
        self.columns = self._arrange_panels()
        self._arrange_legends()
        self.narrowest = max(_NARROWEST_PLOT, *map(self._stack_cells, plots(spec)))

    def resize(self, plot_width: float) -> None:
        """Give each plot this width, and the height and the wrapped headings that go with it."""
        spec = self.spec
        for plot, (width, height), rows in zip(plots(spec), self._sizes, self._rows, strict=True):
            plot["width"] = plot_width
            if rows:
                plot["height"] = rows
            elif width == height or spec.get("usermeta", {}).get("to_scale"):
                plot["height"] = plot_width * height / width
            elif isinstance(width, dict):
                plot["height"] = _LOWEST_PLOT
            else:
                plot["height"] = min(height, max(0.65 * plot_width, _LOWEST_PLOT))
            self._fit_column_names(plot, plot_width)
            if "title" in plot:
                room = self.width if rows else plot_width + _PANEL_SPACING
                name = str(plot.setdefault("description", plot["title"]))
                text = textwrap.wrap(name, _letters(room))
                plot["title"] = {"text": text, "fontSize": LETTERING, "fontWeight": "normal"}
        if "facet" in spec:
            spec["facet"]["header"] = {
                "labelExpr": _wrapped(_letters(plot_width + _PANEL_SPACING)),
                "labelFontSize": LETTERING,
                "labelLineHeight": _LINE,
                "labelPadding": 4,
            }

    def _wrap_row_names(self, plot: Spec) -> float:
        """Wrap the names on a vertical axis. Return the height that its rows need, or 0 if none."""
        letters, height = _letters(min(_NAMES_SHARE * self.width, _WIDEST_NAMES)), 0
        for y in _named_axes(plot, "y"):
            names = y["scale"]["domain"]
            lines = max(_lines(name, letters) for name in names) if names else 1
            height = max(plot["height"], len(names) * (lines * _LINE + 3))
            y["axis"] |= {
                "labelExpr": _wrapped(letters),
                "labelLineHeight": _LINE,
                "labelOffset": {
                    "expr": f"(1 - length({_wrapped(letters, 'value')})) * {_LINE / 2}"
                },
                "labelLimit": 0,
                "labelPadding": 4,
                "maxExtent": self.width,
            }
        return height

    def _fit_column_names(self, plot: Spec, plot_width: float) -> None:
        """Wrap the names on a horizontal axis, or turn them where their columns are narrow."""
        for x in _named_axes(plot, "x"):
            if names := x.get("scale", {}).get("domain"):
                letters = _letters(plot_width / len(names) - 2)
                fits = all(len(word) <= letters for name in names for word in _words(name))
                lines = max(_lines(name, letters) for name in names)
                above = fits and x["axis"].get("orient") == "top"
                x["axis"] |= {
                    "labelExpr": _wrapped(letters) if fits else "datum.label",
                    "labelAngle": 0 if fits else -90,
                    "labelLineHeight": _LINE,
                    "labelPadding": 3 + (lines - 1) * _LINE * above,
                    "labelLimit": 0,
                }

    def _stack_cells(self, plot: Spec) -> float:
        """Put the words in a matrix's cells on two lines. Return the width that they need."""
        for layer in plot.get("layer", ()):
            if layer["encoding"].get("text", {}).get("field") == "text":
                [cells] = self.spec["datasets"].values()
                layer["mark"] |= {"lineBreak": " ", "lineHeight": LETTERING, "dy": -LETTERING / 2}
                longest = cells["text"].str.split().explode().str.len().max()
                return float(cells["group"].nunique() * longest * _LETTER_WIDTH)
        return 0

    def _arrange_panels(self) -> int:
        """Choose the number of columns that needs the fewest rows, and leaves the fewest gaps."""
        spec = self.spec
        if not any(key in spec for key in _PANELS):
            return 1
        count, narrowest = len(spec.get("concat") or spec["facet"]["sort"]), _NARROWEST_PANEL
        if any(self._rows):
            narrowest = math.ceil(self.width)
        elif "concat" in spec:
            narrowest *= 2
        elif isinstance(self._sizes[0][0], dict):
            # Each specimen has a place of its own along the axis.
            [tests] = spec["datasets"].values()
            widest = tests.groupby(spec["facet"]["field"])["specimen"].nunique().max()
            narrowest = max(narrowest, _BAR_PITCH * widest + _AXIS_ROOM)
        most = max(int(self.width // narrowest), 1)
        spec["columns"] = math.ceil(count / math.ceil(count / most))
        spec["spacing"] = _PANEL_SPACING
        return int(spec["columns"])

    def _arrange_legends(self) -> None:
        """Give each legend as many columns as fit the figure."""
        for channel in parts(self.spec):
            if channel.get("legend") and (names := channel.get("scale", {}).get("domain")):
                entry = min(max(map(len, names)) * _LETTER_WIDTH + 28, self.width)
                columns = min(int(self.width // entry), len(names))
                channel["legend"] |= {
                    "columns": math.ceil(len(names) / math.ceil(len(names) / columns)),
                    "direction": "horizontal",
                    "labelLimit": self.width - 40,
                    "titleLimit": self.width,
                }


def _named_axes(plot: Spec, channel: str) -> Iterator[Spec]:
    """Yield each use of the "x" or "y" channel that has names along its axis."""
    for part in parts(plot):
        found = part.get("encoding", {}).get(channel, {})
        if found.get("type") == "nominal" and found.get("axis"):
            yield found


def _letters(width: float) -> int:
    return max(int(width / _LETTER_WIDTH), 4)


def _words(name: str) -> list[str]:
    return name.replace("-", "- ").split()


def _lines(name: str, letters: int) -> int:
    return len(textwrap.wrap(name, letters)) or 1


def _wrapped(letters: int, text: str = "label") -> str:
    """Return the Vega expression that splits a label into lines, at spaces and after hyphens."""
    line = f"([^ ].{{0,{letters - 2}}}(?:-|[^ ](?= |$))|[^ ]{{1,{letters}}}) *"
    return rf"split(trim(replace('' + datum.{text}, regexp('{line}', 'g'), '$1\n')), '\n')"
