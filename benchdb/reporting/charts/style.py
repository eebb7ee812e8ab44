"""Colours, scales and axes that the charts share. They suit both light and dark pages."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle

import altair as alt
import numpy as np
import pandas as pd

Figure = alt.Chart | alt.LayerChart | alt.FacetChart | alt.ConcatChart
Colours = Mapping[str, str]

OKABE_ITO = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7")

# Okabe and Ito's six colours, with others that stay distinct under the common kinds of colour
# blindness. Charts also name each model beside its marks, so colour is never the only cue.
PALETTE = (
    *("#56B4E9", "#994433", "#99BB66", "#884477", "#0072B2", "#E69F00", "#009E73", "#D55E00"),
    *("#9988FF", "#CC79A7", "#999933", "#DDAAAA", "#336655", "#77CC88", "#AA3311", "#669955"),
    *("#EE7799", "#4477AA", "#BBAA33", "#44AA99", "#AA77DD", "#AA7744", "#66CCDD", "#CC6677"),
)
GREY = "#7F8694"
HIGHLIGHT = "#D55E00"
INK = "currentColor"
"""The colour of the page's text."""
# From unsafe red through neutral to wasteful blue. No two are alike in brightness, so that they
# stay apart on a page that is printed in grey.
BAND_COLOURS = ("#67000D", "#DE5F3C", "#FBC4A2", "#F3F4F6", "#7FB0D8", "#245F9C")
BAND_INKS = ("white", "#111111", "#111111", "#111111", "#111111", "white")
"""The colour of text that reads on each of `BAND_COLOURS`."""
WIDTH = 400
ROW_HEIGHT = 27

RATIO = "Measured / predicted"
_RATIO_TICKS = (0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20)


def model_colours(models: Iterable[str]) -> dict[str, str]:
    """Give each model a colour. Pass all models of a kind, so that filters keep the colours."""
    return dict(zip(dict.fromkeys(models), cycle(PALETTE), strict=False))


def by_model(colours: Colours) -> alt.Color:
    """Return the channel that colours marks by model."""
    scale = alt.Scale(domain=list(colours), range=list(colours.values()))
    return alt.Color("model:N", scale=scale, legend=None)


def rows(field: str, order: Sequence[str]) -> alt.Y:
    """Return a vertical axis with a row for each name, and room for long names."""
    axis = alt.Axis(
        labelLimit=380,
        labelFlush=False,
        labelBaseline="middle",
        ticks=False,
        domain=False,
        labelPadding=8,
        labelOverlap=False,
    )
    return alt.Y(f"{field}:N", scale=alt.Scale(domain=list(order)), title=None, axis=axis)


def ratio_scale(ratios: Iterable[float]) -> tuple[alt.Scale, alt.Axis]:
    """Return a logarithmic scale and axis, on which 0.5 and 2 are equally far from 1.

    Ratios below 0.05 or above 20 are drawn at the edge.
    """
    known = pd.Series(ratios, dtype=float).dropna()
    low = float(np.clip(known.min() / 1.08 if len(known) else 1, _RATIO_TICKS[0], 0.7))
    high = float(np.clip(known.max() * 1.08 if len(known) else 1, 1.5, _RATIO_TICKS[-1]))
    ticks = [tick for tick in _RATIO_TICKS if low <= tick <= high]
    if high / low > 30:
        ticks = [tick for tick in ticks if tick not in (0.05, 0.3, 0.7, 1.5, 3)]
    scale = alt.Scale(type="log", domain=[low, high], clamp=True, nice=False)
    return scale, alt.Axis(values=ticks, format="~g", grid=True, labelOverlap=False)


def rule_at(value: float, channel: str) -> alt.Chart:
    """Draw a dashed line at a value of the "x" or "y" channel."""
    rule = alt.Chart(pd.DataFrame({"at": [value]}))
    rule = rule.mark_rule(color=GREY, strokeDash=[4, 3], strokeWidth=1.2)
    # A channel object, not its shorthand, which Altair takes far longer to read.
    drawn: alt.Chart = rule.encode(alt.X("at:Q") if channel == "x" else alt.Y("at:Q"))
    return drawn


def numbers(**titles: str) -> list[alt.Tooltip]:
    """Return tooltip lines for numeric columns, given as column=title."""
    return [alt.Tooltip(f"{name}:Q", title=title, format=",.4~r") for name, title in titles.items()]
