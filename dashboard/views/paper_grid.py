"""One of a paper's tables as a grid to correct, beside the picture of its page."""

import pandas as pd
import streamlit as st

from benchdb.api import papers
from benchdb.ingest.problems import count

from .. import text

_ROW_HEIGHT = 28
_MOST_ROWS_SHOWN = 16
_MOST_DOUBTS_NAMED = 5


def edit(table: papers.Table, content: bytes, key: str) -> papers.Table:
    """Draw the table, and return it as the visitor has left it."""
    table = table.unmerged()
    text.heading(table.caption or table.label.capitalize())
    left, right = st.columns([4, 5]) if table.regions else (None, st.container())
    if left:
        with left:
            _show_page(table, content, key)
    with right:
        rows = _grid(table, key)
        text.small(
            "Double-click a cell to correct it. Untick a row that is no test.",
            f"Notes: {table.notes}" if table.notes else "",
        )
        doubts = [doubt for doubt in table.edited(rows).doubts() if any(rows[doubt[0] - 1])]
        confirmed = False
        if doubts:
            named = [
                f"Row {row}, column {column}, “{cell.text}”: {cell.doubt}."
                for row, column, cell in doubts[:_MOST_DOUBTS_NAMED]
            ]
            said = f"{count(len(doubts), 'doubtful cell')}, to retype or to confirm:"
            text.notice("\n".join([said, *named]), "warning")
            confirmed = st.checkbox("They agree with the page", key=f"confirmed-{key}")
    return table.edited(rows, confirmed=confirmed)


def _show_page(table: papers.Table, content: bytes, key: str) -> None:
    regions = table.regions
    picture = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        part = 0
        if regions[1:]:
            part = st.selectbox(
                "Page",
                range(len(regions)),
                format_func=lambda index: f"Page {regions[index].page}",
                label_visibility="collapsed",
                width=130,
                key=f"page-{key}",
            )
        whole = st.toggle(f"All of page {regions[part].page}", key=f"whole-{key}")
    # One picture a table is kept, because the page is drawn again after every answer.
    wanted, kept = (key, part, whole), f"paper picture {table.number}"
    if st.session_state.get(kept, [None])[0] != wanted:
        st.session_state[kept] = wanted, papers.page_image(content, regions[part], whole=whole)
    picture.image(st.session_state[kept][1], width="stretch", output_format="PNG")


def _grid(table: papers.Table, key: str) -> list[list[str]]:
    height, width = table.shape
    names = [str(number) for number in range(1, width + 1)]
    shown = pd.DataFrame(table.rows(), range(1, height + 1), names, dtype="str")
    shown.insert(0, "Use", True)
    if table.doubts():
        doubtful = [
            [n for n, cell in zip(names, row, strict=True) if cell.doubt] for row in table.cells
        ]
        shown.insert(1, "Doubt in", list(map(", ".join, doubtful)))
    longest = {name: max(map(len, shown[name])) for name in names}
    edited = st.data_editor(
        shown,
        column_config={
            "_index": st.column_config.NumberColumn("Row", width=44, disabled=True),
            "Use": st.column_config.CheckboxColumn(width=62),
            **{
                name: st.column_config.TextColumn(width=min(160, max(56, 20 + 7 * length)))
                for name, length in longest.items()
            },
        },
        disabled=["Doubt in"],
        row_height=_ROW_HEIGHT,
        height="content" if height <= _MOST_ROWS_SHOWN else 35 + _ROW_HEIGHT * _MOST_ROWS_SHOWN,
        placeholder="",
        key=f"grid-{key}",
    )
    cells = edited[names].fillna("").to_numpy().tolist()
    return [
        [cell.strip() if used else "" for cell in row]
        for row, used in zip(cells, edited["Use"].fillna(False), strict=True)
    ]
