"""The worksheet of an import as an editable grid, with its source beside it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from benchdb._util.table_text import markdown_text
from benchdb.api.import_preview import models_to_try, ratios_in, with_needed_columns
from benchdb.fields import Field
from benchdb.ingest.cells import cell_text
from benchdb.ingest.layout.stated_roles import LAST_COLUMNS, PROBLEM, QUESTION, ROW, ROW_IS, WHY
from benchdb.ingest.problems import located
from benchdb.ingest.roles import CONTROL, NO_CONTROL, ROLES, SKIP
from benchdb.ingest.templates import choices_of
from benchdb.ingest.vocabulary.header_matching import vocabulary
from benchdb.ingest.worksheet.building import make_worksheet
from benchdb.ingest.worksheet.table import Edit, Worksheet

from .. import text
from ..store import Store
from .reader_words import in_page_words

_CHOSEN, _RATIO, _CAME_FROM = ":chosen", ":ratio", ":came from"
_MARK = " *"
_ROW_HEIGHT, _TALLEST = 28, 14
_MOST_ROWS, _MOST_NAMED = 5000, 8


@dataclass
class _Draft:
    """What a visitor has done to one worksheet.

    Attributes:
        edits: Each step's edits. They are applied again when an answer changes the first reading.
        chosen: The positions of the ticked rows.
        shown: The grid as it was last drawn.
        resets: Part of the grid's key. A new key makes the browser forget what was typed.
        model: The model whose ratios the grid shows.
        first: The reading that ``sheet`` was made from.
        sheet: The worksheet that the edits make of it; None after a new edit.
        outlook: That worksheet with the columns that it needs, and the models that score it.
    """

    key: tuple[object, ...]
    edits: list[list[Edit]] = field(default_factory=list)
    chosen: set[int] = field(default_factory=set)
    shown: pd.DataFrame = field(default_factory=pd.DataFrame)
    resets: int = 0
    model: str | None = None
    first: Worksheet | None = None
    sheet: Worksheet | None = None
    outlook: tuple[Worksheet, list[str]] | None = None

    def add(self, *edits: Edit) -> None:
        self.edits.append([*edits])
        self.sheet = None

    def undo(self) -> None:
        self.edits.pop()
        self.sheet = None


def edit(
    store: Store,
    first: Worksheet,
    key: str,
    show_source: Callable[[], object] | None,
) -> Worksheet:
    """Draw the worksheet, and return it with the visitor's edits.

    Args:
        first: The worksheet as it was read.
        key: Stands for the source.
        show_source: Draws a paper's page. Otherwise the source's own cells are shown.
    """
    draft: _Draft = st.session_state.get("draft") or _Draft(())
    if draft.key != (rows := (key, *first.table[ROW])):
        draft = st.session_state["draft"] = _Draft(rows, resets=draft.resets + 1)
    if draft.sheet is None or draft.first is not first:
        table = first.edited(each for step in draft.edits for each in step)
        draft.sheet = make_worksheet(table, kind=first.reading.kind, name=first.reading.name)
        draft.first, draft.outlook = first, None
    sheet = draft.sheet

    _ask_roles(sheet, draft)
    with (bar := st.container(horizontal=True, vertical_alignment="center")):
        text.heading(str(sheet).rstrip("."))
        beside = st.toggle("Show the source", show_source is not None, key=f"source-{key}")
    filling = st.container(gap="xsmall")
    left, right = st.columns([1, 2]) if beside else (None, st.container())
    with right:
        model = store.registry.models.get(draft.model or "")
        _grid(first, sheet, ratios_in(model, sheet) if model else pd.Series(dtype=float), draft)
    if left:
        with left:
            (show_source or partial(_show_cells, first))()

    # Trying every model takes longer than the edit itself, so the grid is drawn first.
    if draft.outlook is None:
        needing = with_needed_columns(store.bench.db, store.registry, sheet)
        draft.outlook = needing, models_to_try(store.registry, sheet)
    needing, models = draft.outlook
    with bar:
        drawn, draft.model = draft.model, _choose_model(text.named(models), key)
    with filling:
        _fill(needing, draft, key)
    _remarks(needing, draft)
    if draft.model != drawn:
        st.rerun()
    return sheet


def _ask_roles(sheet: Worksheet, draft: _Draft) -> None:
    """Ask about the rows that can be read in two ways, once for each question."""

    def answer(rows: list[int], key: str) -> None:
        draft.add(Edit(ROW_IS, st.session_state[key], rows))

    asked = sheet.table.loc[sheet.open_rows]
    for why, rows in list(asked.groupby(WHY, sort=False))[:_MOST_NAMED]:
        left, right = st.columns([7, 2], vertical_alignment="center")
        with left:
            question = why.removeprefix(QUESTION).partition(PROBLEM)[0].strip()
            question = located(question, [*rows[ROW]], None, capital=True)
            text.notice(in_page_words(question), "warning")
        key = f"role-{rows.index[0]}-{len(draft.edits)}"
        right.selectbox(
            f"Role of row {rows[ROW].iloc[0]}",
            ROLES,
            None,
            placeholder="Choose what it is",
            label_visibility="collapsed",
            key=key,
            on_change=answer,
            args=[[*rows.index], key],
        )


def _choose_model(titles: dict[str, str], key: str) -> str | None:
    """Draw the choice of the model whose ratios are shown. The default is the first."""
    default = next(iter(titles), None)
    chosen = st.selectbox(
        "Model for the ratios",
        list(titles),
        None,
        titles.__getitem__,
        placeholder=f"Ratios of {titles[default]}" if default else "No model scores these yet",
        label_visibility="collapsed",
        width=380,
        key=f"try-{key}",
    )
    return chosen or default


def _fill(sheet: Worksheet, draft: _Draft, key: str) -> None:
    """Draw the controls that give one value to a whole column, or to the ticked rows."""
    known = vocabulary(sheet.reading.kind)
    # Tests never share a measured result, or a name.
    unique = set() if len(draft.chosen) == 1 else {"specimen", *known.results}
    names = dict.fromkeys(
        [*sheet.needed, *filter(known.fields.__contains__, sheet.table), *known.fields]
    )
    titles = {
        n: known.fields[n].title + " (needed)" * (n in sheet.needed)
        for n in names
        if n not in unique
    }
    titles |= {ROW_IS: "Row is"} if draft.chosen else {}
    step = f"{key}-{len(draft.edits)}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Column to fill", list(titles), 0, titles.__getitem__, key=f"fill-{step}", width=300
        )
        value_key = f"value-{step}-{name}"

        rows, which = _rows_to_fill(sheet, name, draft.chosen)
        label = f"Value for {which}"

        def fill() -> None:
            draft.add(Edit(name, st.session_state[value_key], rows))

        how: dict[str, Any] = {"key": value_key, "on_change": fill, "width": 240}
        if words := ROLES if name == ROW_IS else _words(known.fields[name], sheet):
            is_free = name != ROW_IS and known.fields[name].type == "text"
            st.selectbox(
                label, words, None, accept_new_options=is_free, placeholder="Choose", **how
            )
        else:
            st.text_input(label, placeholder="Type it, and press Enter", **how)
        st.button("Undo edit", on_click=draft.undo, disabled=not draft.edits, type="tertiary")
    if name != ROW_IS:
        text.small(known.fields[name].description)


def _rows_to_fill(sheet: Worksheet, name: str, chosen: set[int]) -> tuple[list[int] | None, str]:
    """Return the rows that a value goes to, and words for them. Blanks alone are filled first."""
    if chosen:
        return sorted(chosen), "the ticked rows"
    blank = sheet.table[name][sheet.rows_for(name)].isna() if name in sheet.table else None
    if blank is not None and blank.any() and not blank.all():
        return [*blank.index[blank]], "the blank cells"
    return None, "every row"


def _words(column: Field, sheet: Worksheet) -> list[str]:
    """Return the words that a column's list offers; none for numbers and free text."""
    if column.name == "control_specimen":
        controls = sheet.table.loc[sheet.table[ROW_IS] == CONTROL, "specimen"].dropna()
        return [*controls.unique(), NO_CONTROL]
    return [*choices_of(column)]


def _show_cells(sheet: Worksheet) -> None:
    cells = sheet.source[:_MOST_ROWS]
    st.dataframe(cells, row_height=_ROW_HEIGHT, height=_height(len(cells)))


def _height(rows: int) -> Any:
    return "content" if rows <= _TALLEST else 35 + _ROW_HEIGHT * _TALLEST


def _grid(first: Worksheet, sheet: Worksheet, ratios: pd.Series, draft: _Draft) -> None:
    shown = draft.shown = _as_shown(sheet, [*first.table], ratios, draft.chosen)
    # The browser keeps what was typed. That must not hide a value that is stored in another way.
    if _typed(draft):
        draft.resets += 1

    def take_edits() -> None:
        edits = []
        for row, name, value in _typed(draft):
            if name == _CHOSEN:
                draft.chosen ^= {row}
            else:
                edits.append(Edit(name, (value or "").removesuffix(_MARK), [row]))
        if edits:
            draft.add(*edits)

    fields = vocabulary(sheet.reading.kind).fields
    config = {
        _CHOSEN: st.column_config.CheckboxColumn("", width=32, pinned=True),
        ROW: st.column_config.TextColumn("Row", width=42, pinned=True),
        ROW_IS: st.column_config.SelectboxColumn("Row is", width=82, options=ROLES, required=True),
        _RATIO: st.column_config.NumberColumn(
            "Ratio", width=52, format="%.2f", help="Measured / predicted"
        ),
        WHY: st.column_config.TextColumn("Why", width=260),
        _CAME_FROM: st.column_config.TextColumn("Where the * values came from", width=600),
    }
    for name in shown.columns.difference([*config]):
        about = first.column_notes.get(name, "")
        config[name] = _column(name, fields.get(name), shown[name], about, sheet)
    st.data_editor(
        shown,
        column_config=config,
        disabled=[ROW, _RATIO, WHY, _CAME_FROM],
        hide_index=True,
        row_height=_ROW_HEIGHT,
        height=_height(len(shown)),
        placeholder="",
        key=f"grid-{draft.resets}",
        on_change=take_edits,
    )


def _as_shown(
    sheet: Worksheet, order: list[str], ratios: pd.Series, chosen: set[int]
) -> pd.DataFrame:
    """Return the grid as text, with a star on each marked cell, and its columns in ``order``."""
    table = sheet.table.drop(columns=[*LAST_COLUMNS])[:_MOST_ROWS]
    cells = {
        name: [_text(cell) for cell in table[name]]
        for name in dict.fromkeys([*order, *table])
        if name in table
    }
    cells[WHY] = [why and in_page_words(why) for why in cells[WHY]]
    came_from = [""] * len(table)
    fields = vocabulary(sheet.reading.kind).fields
    for (row, name), mark in sheet.marks.items():
        if row < len(table) and name in fields and mark.is_shown and cells[name][row]:
            cells[name][row] += _MARK
            came_from[row] += f"{fields[name].label}: {mark.note} "
    ticks = {
        _CHOSEN: table.index.isin(chosen),
        ROW: cells.pop(ROW),
        "specimen": cells.pop("specimen"),
    }
    roles = {ROW_IS: cells.pop(ROW_IS), _RATIO: ratios.reindex(table.index)}
    last = {WHY: cells.pop(WHY), _CAME_FROM: came_from}
    return pd.DataFrame(ticks | roles | cells | last)


def _text(cell: Any) -> str:
    return "" if cell is None else f"{cell:.7g}" if isinstance(cell, float) else cell_text(cell)


def _typed(draft: _Draft) -> list[tuple[int, str, Any]]:
    """Return the cells in which the browser shows something else than the grid that was sent."""
    typed = st.session_state.get(f"grid-{draft.resets}", {}).get("edited_rows", {})
    return [
        (int(row), name, value)
        for row, cells in typed.items()
        for name, value in cells.items()
        if name in draft.shown and not _is_same(value or "", draft.shown[name][int(row)] or "")
    ]


def _is_same(typed: Any, shown: Any) -> bool:
    return bool(typed == shown or pd.to_numeric(typed, "coerce") == pd.to_numeric(shown, "coerce"))


def _column(name: str, of: Field | None, cells: pd.Series, about: str, sheet: Worksheet) -> Any:
    title = (
        name if of is None else f"{of.symbol} ({of.unit})" if of.symbol and of.unit else of.title
    )
    # An editable column has an icon before its title.
    longest = max(len(title) + 4, int(cells.str.len().max()))
    how: dict[str, Any] = {
        "width": min(max(24 + round(5.8 * longest), 56), 130 if name == "specimen" else 200),
        # Help is read as Markdown, and ``about`` quotes the user's header.
        "help": markdown_text(f"{of.title}. {of.description} {about}" if of else "Kept as text."),
        "pinned": name == "specimen",
    }
    if of and (words := _words(of, sheet)):
        options = dict.fromkeys([*words, *filter(None, cells)])
        return st.column_config.SelectboxColumn(title, options=list(options), **how)
    is_number = of is not None and of.type == "number"
    return st.column_config.TextColumn(title, alignment="right" if is_number else "left", **how)


def _remarks(sheet: Worksheet, draft: _Draft) -> None:
    """Say how to use the grid, what refuses a row, and what is still needed."""
    text.small(
        "Double-click a cell to change it, and tick rows to fill only those. * marks a derived or "
        "guessed value; the last column says where it came from. Control beams get no FRP.",
        f"The first {_MOST_ROWS:,} rows are shown." * (len(sheet.table) > _MOST_ROWS),
    )
    fields = vocabulary(sheet.reading.kind).fields
    if lines := sheet.row_problems([*sheet.table[ROW]], titles=True):
        more = [f"and {len(lines) - _MOST_NAMED:,} more."] * (len(lines) > _MOST_NAMED)
        text.notice("\n".join([*map(in_page_words, lines[:_MOST_NAMED]), *more]), "error")
        skip = Edit(ROW_IS, SKIP, sorted({row for row, _ in sheet.problems}))
        st.button("Skip these rows", on_click=draft.add, args=[skip])
    if sheet.needed:
        labels = ", ".join(fields[name].label for name in sheet.needed)
        text.notice(f"Fill in, where known: {labels}. Tracks and models use them.")
