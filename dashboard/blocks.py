"""A table or a figure on the page, with its heading, its caption and its downloads."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any
from urllib.parse import quote

import pandas as pd
import streamlit as st
from altair.utils.schemapi import disable_debug_mode

from benchdb._util.table_files import to_bytes
from benchdb.reporting.charts import PICK, Colours, Figure, to_spec
from benchdb.reporting.figures import PaperFigure
from benchdb.reporting.labels import MEANINGS, decimals_of, for_people, label_of, shown_value
from benchdb.reporting.wording import in_words, titled

from . import address, downloads, text
from .downloads import Files, Render

# Or Altair checks each part of each chart against its schema; the tests do that instead.
disable_debug_mode()

_ROW_HEIGHT = 28
_LETTER_WIDTH, _CELL_PADDING = 5.8, 20
# In a window of 1366 px, less the sidebar and the column of colours.
_PAGE_WIDTH = 1030
_WIDTHS = {"left_out": 80, "message": 600}
_OF_WORDS = ("model", "level", "standing", "remarks")
_LEAST_TALLEST = 16
_MOST_ROWS_SENT = 5000
# Beyond this a browser is slow to keep an element for every mark.
_MOST_ROWS_AS_SVG = 1000
_SWATCH = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20" width="20" height="20">'
    '<circle cx="10" cy="10" r="6" fill="{}"/></svg>'
)


def header(
    title: str,
    name: str,
    files: Files,
    controls: Callable[[], object] | None = None,
    render: Render | None = None,
) -> None:
    """A heading, with any controls and a menu of downloads at the right."""
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        text.heading(title)
        if controls:
            controls()
        downloads.menu(name, files, render)


download = downloads.button


def table(
    title: str,
    name: str,
    rows: pd.DataFrame,
    columns: Sequence[str] = (),
    *,
    kind: str | None = None,
    caption: Sequence[str] = (),
    record: Sequence[str] = (),
    shown: pd.DataFrame | None = None,
    colours: Colours | None = None,
    tallest: int = _LEAST_TALLEST,
    controls: Callable[[], object] | None = None,
    wrap: bool = False,
    spare: Sequence[str] = (),
    in_a_paper: Callable[[], Sequence[str]] | None = None,
    **behaviour: Any,
) -> Any:
    """Draw these ``columns`` of the ``rows``, or of those ``shown``, and return its selection.

    CSV and Excel files hold the library's whole table, as the command line gives it; Markdown and
    LaTeX files hold what is shown. ``record`` joins the caption in the files. ``in_a_paper`` gives
    LaTeX another caption, and then its few notes.

    A table that is too wide for the page may ``wrap`` its cells, but then cannot be sorted or
    clicked. Or it leaves out its ``spare`` columns, in their order, until it fits.
    """
    columns, titles = list(columns or rows.columns), text.titles()
    ids = rows if shown is None else shown
    needed = [name for name in ids if name in (*columns, "origin", "sensitive_to")]
    shown, caption = titled(ids[needed], titles), [text.plain(note) for note in caption]
    notes = [*map(text.plain, record), *filter(None, caption)]
    tallest = max(tallest, _LEAST_TALLEST)

    def for_print(style: str) -> bytes:
        labelled, decimals = for_people(shown, columns, kind)
        above, *below = in_a_paper() if in_a_paper else (f"{title}.", " ".join(notes))
        below = [in_words(note, titles) for note in below] if style == "latex" else notes
        return to_bytes(
            labelled, style, decimals=decimals, notes=below, caption=above, label=f"tab:{name}"
        )

    files: Files = {
        "CSV": ("csv", partial(to_bytes, rows, "csv")),
        "Excel": ("xlsx", partial(to_bytes, rows, "xlsx", notes=notes)),
        "Markdown": ("md", partial(for_print, "markdown")),
        "LaTeX": ("tex", partial(for_print, "latex")),
    }
    sent = shown[columns][:_MOST_ROWS_SENT]
    picked = None
    for column in (name for name in spare if name in columns):
        if sum(_width([label_of(name, kind), *sent[name]]) for name in sent) > _PAGE_WIDTH:
            sent = sent.drop(columns=column)
    with st.container(gap="xsmall", key=f"block-{name}"):
        header(title, name, files, controls)
        if wrap:
            _wrapped(sent, kind)
        else:
            swatches = [_swatch(colours[m]) for m in ids["model"][: len(sent)]] if colours else []
            picked = _grid(sent, kind, swatches, tallest, {"key": name, **behaviour})
        if len(sent) < len(shown):
            text.small(f"The first {len(sent):,} of {len(shown):,} rows; downloads hold them all.")
        text.small(*caption)
    return picked


def _wrapped(rows: pd.DataFrame, kind: str | None) -> None:
    for name in rows.select_dtypes(["datetime", "datetimetz"]):
        rows[name] = rows[name].dt.strftime("%Y-%m-%d %H:%M")
    cells = [
        ["" if pd.isna(cell) else shown_value(name, cell) for cell in rows[name].tolist()]
        for name in rows
    ]
    numeric = [n for n, dtype in enumerate(rows.dtypes) if dtype.kind in "fiu"]
    text.table([label_of(name, kind) for name in rows], zip(*cells, strict=True), numeric)


def _grid(
    rows: pd.DataFrame, kind: str | None, swatches: list[str], tallest: int, behaviour: Any
) -> Any:
    for column in rows.select_dtypes(["bool", "boolean"]):
        # As words: a tick box would look like something to press.
        rows[column] = rows[column].map({True: "yes", False: "no"})
    config = {column: _column(column, rows[column].dtype.kind, kind) for column in rows}
    config |= {name: text_column(name, rows[name]) for name in _OF_WORDS if name in rows}
    if "demerit_points" in rows and {"rank", "place"} & set(rows):
        config["demerit_points"] = _bars(rows["demerit_points"])
    if swatches:
        rows.insert(list(rows).index("model"), "colour", swatches)
        config["colour"] = st.column_config.ImageColumn("", width=34)
    height = "content" if len(rows) <= tallest else 35 + _ROW_HEIGHT * tallest
    return grid(rows, config, height=height, **behaviour)


def grid(rows: Any, columns: Mapping[str, Any], **behaviour: Any) -> Any:
    """Streamlit's table, in the style of all pages."""
    behaviour.setdefault("height", "content")
    return st.dataframe(
        rows,
        column_config=columns,
        hide_index=True,
        row_height=_ROW_HEIGHT,
        placeholder="",
        **behaviour,
    )


def text_column(name: str, cells: pd.Series) -> Any:
    """A column as wide as its text. The grid measures only some rows, and would cut the others."""
    label = label_of(name)
    return st.column_config.Column(label, width=_width([label, *cells]), help=MEANINGS.get(name))


def pages_of_columns(titles: pd.Series, headings: Sequence[str]) -> list[range]:
    """Share columns out among pages, so that those of each page fit beside these row titles."""
    starts, room = [], 0.0
    for position, heading in enumerate(headings):
        # Names of specimens are mostly capitals and digits, which are wider than other letters.
        if (width := 1.1 * _width([heading, "0.00*"])) > room:
            starts.append(position)
            room = _PAGE_WIDTH - _width(titles)
        room -= width
    return [range(*ends) for ends in pairwise([*starts, len(headings)])]


def _width(cells: Iterable[object]) -> int:
    """About how many pixels a column takes in the grid."""
    letters = max([4, *(len(cell) for cell in cells if isinstance(cell, str))])
    return _CELL_PADDING + round(_LETTER_WIDTH * letters)


def _swatch(colour: str) -> str:
    return "data:image/svg+xml," + quote(_SWATCH.format(colour))


def opens(page: str, parameter: str, values: pd.Series, *, ticks: bool = False) -> dict[str, Any]:
    """For `table`: a click on a row turns to ``page``, with the row's value in the URL.

    With ``ticks``, rows can be selected too.
    """
    # A selection is kept as positions, so it must not outlive these rows in this order.
    key = f"rows-{parameter}-{hash(tuple(values[:_MOST_ROWS_SENT].tolist()))}"

    def turn() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            address.go(page, **{parameter: str(values.iloc[row])})

    modes = ["single-cell", *(["multi-row"] if ticks else [])]
    return {"key": key, "on_select": turn, "selection_mode": modes}


def figure(
    title: str,
    name: str,
    chart: Figure,
    *caption: str,
    whole: Callable[[], PaperFigure] | None = None,
    clickable: bool = False,
) -> None:
    """Draw a chart. Its files are of the library's ``whole`` figure, if given: with every point."""
    titles = text.titles()
    paper = whole or (lambda: PaperFigure(chart, pd.DataFrame(), "", titles))
    files: Files = {"Caption": ("txt", lambda: paper().caption)} if whole else {}

    def render(file_format: str, width: float, grey: bool) -> bytes:
        return replace(paper(), width=width, grey=grey).render(file_format)

    spec = to_spec(chart, titles)
    keeps_size = "facet" in spec or "autosize" in spec
    spec.setdefault("autosize", {"type": "pad" if keeps_size else "fit-x", "contains": "padding"})
    spec["padding"] = {"left": 0, "top": 4, "right": 6, "bottom": 0}
    # Only for panels: the other charts draw in the text's colour, which a canvas takes as black.
    if "facet" in spec and sum(map(len, spec["datasets"].values())) > _MOST_ROWS_AS_SVG:
        spec["usermeta"] = {"embedOptions": {"renderer": "canvas"}}

    def turn() -> None:
        for point in st.session_state[name]["selection"].get(PICK) or ():
            if point.get("specimen_id") is not None:
                address.go("specimen", specimen=str(int(point["specimen_id"])))

    with st.container(gap="xsmall", key=f"block-{name}"):
        header(title, name, files, render=render)
        st.vega_lite_chart(
            spec=spec,
            width="content" if keeps_size else "stretch",
            key=name,
            on_select=turn if clickable else "ignore",
            alt=title,
        )
        text.small(*map(text.plain, caption))


def _column(name: str, dtype: str, kind: str | None) -> Any:
    label, decimals = label_of(name, kind), decimals_of(name)
    if dtype == "M":
        return st.column_config.DatetimeColumn(label, format="YYYY-MM-DD HH:mm:ss")
    if dtype in "fiu" and decimals is not None:
        return st.column_config.NumberColumn(
            label, format=f"%.{decimals}f", help=MEANINGS.get(name)
        )
    return st.column_config.Column(label, width=_WIDTHS.get(name), help=MEANINGS.get(name))


def _bars(points: pd.Series) -> Any:
    most = max([100.0, *points.dropna()])
    return st.column_config.ProgressColumn(
        "Points",
        help=MEANINGS["demerit_points"],
        format="%.0f",
        max_value=most,
        color="gray",
        width=96,
    )
