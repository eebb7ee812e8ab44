"""Tests out of a paper: pick its tables, show them as they are printed, and cite it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd
import streamlit as st

from benchdb._util.plurals import count
from benchdb.api import papers
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.result import Reading

from .. import text

_LONGEST_CAPTION = 110
_MOST_DOUBTS_NAMED = 5
_SYMBOL_WIDTH = 190

Answers = tuple[tuple[str, str], ...]
"""The id and the text of each symbol."""


def pick(
    document: papers.Document, key: str, read_again: Callable[[Answers], papers.Document]
) -> list[papers.Table]:
    """Draw the choice of tables and the questions about them, and return the tables.

    ``read_again`` reads the document with the visitor's answers about its symbols.
    """
    numbers = _choose(document, key)
    tables = list(map(document.table, numbers))
    if any(table.symbols for table in tables):
        if not (answers := _ask_symbols(tables, key)):
            return []
        tables = list(map(read_again(answers).table, numbers))
    return _confirmed(tables, key)


def _choose(document: papers.Document, key: str) -> list[int]:
    if not document.tables:
        text.notice(
            "\n".join([f"No table was found in {document.name}.", *document.notices]), "error"
        )
        return []
    if document.notices:
        text.notice("\n".join(document.notices), "warning")
    if len(document.tables) == 1:
        return [1]
    return st.multiselect(
        "Tables",
        [table.number for table in document.tables],
        format_func=lambda number: _described(document.table(number)),
        placeholder=f"Choose one of {len(document.tables)}, or several to join",
        select_all=False,
        key=f"tables-{key}",
    )


def _ask_symbols(tables: list[papers.Table], key: str) -> Answers:
    """Show each doubtful symbol once. Return the answers when they are all confirmed."""
    symbols = {symbol.id: symbol for table in tables for symbol in table.symbols}
    text.small(
        "The fonts of this PDF do not say reliably which symbols they print. Type what each framed "
        "symbol is, as the character or by its name, such as delta, pm or times."
    )
    answers = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for symbol in symbols.values():
            with st.container(width=_SYMBOL_WIDTH, gap="xsmall"):
                st.image(symbol.picture, width="stretch", output_format="PNG")
                answers[symbol.id] = st.text_input(
                    f"Symbol on page {symbol.page}",
                    symbol.suggestion,
                    placeholder="Leave blank to drop it",
                    key=f"symbol-{key}-{symbol.id}",
                ).strip()
    is_confirmed = st.checkbox("These symbols are right", key=f"symbols-{key}-{list(symbols)}")
    return tuple(answers.items()) if is_confirmed else ()


def _confirmed(tables: list[papers.Table], key: str) -> list[papers.Table]:
    """Name the doubtful tables and cells, and clear the doubts if the visitor has checked them."""
    lines = [question.cause for question in papers.table_questions(tables)]
    doubts = [
        f"{table.label}, row {row}, column {column}, “{cell.text}”: {cell.doubt}."
        for table in tables
        for row, column, cell in table.cell_doubts()
    ]
    if doubts:
        lines += [f"{count(len(doubts), 'doubtful cell')}, to retype or to confirm:"]
    if not lines:
        return tables
    text.notice("\n".join([*lines, *doubts[:_MOST_DOUBTS_NAMED]]), "warning")
    numbers = [table.number for table in tables]
    label = "The worksheet agrees with the page"
    if not st.checkbox(label, key=f"confirmed-{key}-{numbers}"):
        return tables
    return [table.edited(table.rows(), confirmed=True) for table in tables]


def _described(table: papers.Table) -> str:
    caption = (
        table.caption[:_LONGEST_CAPTION] or f"No. {table.number}: {', '.join(table.rows()[0][:4])}"
    )
    page = f"page {table.page}, " if table.page else ""
    return f"{caption} ({page}{count(table.shape[0], 'row')})"


def cited(options: ReadOptions, reading: Reading, key: str) -> ReadOptions:
    """Ask for the citation and the study, and add them unless the table gives them."""
    given = {column.field for column in reading.columns} | set(options.constants)
    left, right = st.columns([2, 1])
    typed = left.text_area(
        "Citation, typed or as a BibTeX entry",
        height=68,
        placeholder="Authors (year). Title. Journal, volume, pages.",
        key=f"citation-{key}",
    )
    citation = papers.read_citation(typed)
    study = right.text_input(
        "Study",
        "" if "study" in given else citation.study,
        placeholder="As the table says" if "study" in given else "Such as Smith et al. 2001",
        help="Tests of one study are resampled together, so every test needs one.",
        disabled="study" in given,
        key=f"study-{key}-{citation.study}",
    )
    typed_in = {"citation": citation.text, "study": study.strip()}
    constants = {name: value for name, value in typed_in.items() if value and name not in given}
    return replace(options, constants={**options.constants, **constants})


def show(tables: list[papers.Table], file: Path, key: str) -> None:
    """Draw the picture of a table's page or, if it has none, its cells."""
    picture = st.container()
    parts = [(table, region) for table in tables for region in table.regions or [None]]
    labels = [table.label + (f", page {region.page}" if region else "") for table, region in parts]
    with st.container(horizontal=True, vertical_alignment="center"):
        part = 0
        if parts[1:]:
            part = st.selectbox(
                "Table to show",
                range(len(parts)),
                format_func=labels.__getitem__,
                label_visibility="collapsed",
                key=f"page-{key}",
            )
        table, region = parts[part]
        whole = bool(region) and st.toggle("Whole page", key=f"whole-{key}")
    text.small(f"Notes: {table.notes}" if table.notes else "")
    if region is None:
        picture.dataframe(pd.DataFrame(table.rows(), range(1, table.shape[0] + 1)), row_height=28)
        return
    # The picture is kept, because the page is drawn again after every edit.
    if st.session_state.get("paper picture", [None])[0] != (wanted := (key, part, whole)):
        image = papers.page_image(file.read_bytes(), region, whole=whole)
        st.session_state["paper picture"] = wanted, image
    picture.image(st.session_state["paper picture"][1], width="stretch", output_format="PNG")
