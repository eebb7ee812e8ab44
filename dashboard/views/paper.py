"""Tests out of a paper: pick its tables, check them against the page, cite it, and import."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from benchdb.api import papers
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import count
from benchdb.ingest.reading import inspect_tests
from benchdb.ingest.result import Reading

from .. import access, blocks, text
from ..store import Store
from . import mapping, paper_grid, upload

_TYPES = [suffix.lstrip(".") for suffix in papers.SUFFIXES]
_LONGEST_CAPTION = 110
_MOST_NAMED = 8


def show(store: Store, kind: str) -> None:
    """Draw the tab."""
    text.small(
        f"Take {kind} tests from the tables of a paper or thesis. For another kind of test, change "
        "it in the sidebar. The document is not stored: each test keeps its checksum, table "
        "and page."
    )
    if not access.editing("import from a paper"):
        return
    # New keys are the only way to empty the widgets once a paper is in.
    imported: list[str] = st.session_state.setdefault("papers imported", [])
    with text.refusals():
        if given := _document(len(imported)):
            _take_in(store, kind, *given, imported)


def _take_in(
    store: Store, kind: str, document: papers.Document, content: bytes, imported: list[str]
) -> None:
    key = f"{document.checksum[:16]}-{len(imported)}"
    picked = _pick(document, key)
    tables = [paper_grid.edit(table, content, f"{key}-{table.number}") for table in picked]
    if not tables:
        return
    key = f"{key}-{kind}-{'-'.join(str(table.number) for table in tables)}"
    version = (key, hash(tuple(tables)))

    def inspect(options: ReadOptions) -> Reading:
        read = partial(inspect_tests, tables, kind=kind, options=options, name=document.name)
        return store.remember(("inspect", version, options), read)

    text.heading("Columns, and what only the text gives")
    options = mapping.ask(key, document.name, kind, inspect, paper=True)
    options = _cited(options, inspect(options), key)
    preview = partial(papers.preview_ratios, store.registry, inspect(options))
    _show_ratios(store.remember(("ratios", version, options), preview), kind, key)
    upload.finish(store, version, tables, document.name, options, partial(imported.append, key))


def _document(round_: int) -> tuple[papers.Document, bytes] | None:
    left, right = st.columns(2)
    file = left.file_uploader("Paper", _TYPES, key=f"paper-{round_}", max_upload_size=papers.MAX_MB)
    pasted = right.text_area(
        "Or paste a table",
        height=68,
        placeholder="From a PDF viewer, a web page, a spreadsheet or LaTeX",
        disabled=file is not None,
        key=f"pasted-{round_}",
    )
    state = st.session_state
    if isinstance(file, UploadedFile):
        # Kept for this visitor alone, and only for as long as the file is.
        if state.get("paper read", [None])[0] != file.file_id:
            with st.spinner("Looking for tables"):
                state["paper read"] = file.file_id, papers.read_document(file.getvalue(), file.name)
        return state["paper read"][1], file.getvalue()
    state.pop("paper read", None)
    return (papers.read_pasted(pasted), b"") if pasted.strip() else None


def _pick(document: papers.Document, key: str) -> list[papers.Table]:
    if not document.tables:
        text.notice(
            "\n".join([f"No table was found in {document.name}.", *document.notices]), "error"
        )
        return []
    if document.notices:
        text.notice("\n".join(document.notices), "warning")
    if len(document.tables) == 1:
        return list(document.tables)
    numbers = st.multiselect(
        "Tables",
        [table.number for table in document.tables],
        format_func=lambda number: _described(document.table(number)),
        placeholder=f"Choose one of {len(document.tables)}, or several to join by specimen name",
        select_all=False,
        key=f"tables-{key}",
    )
    return list(map(document.table, numbers))


def _described(table: papers.Table) -> str:
    caption = (
        table.caption[:_LONGEST_CAPTION] or f"No. {table.number}: {', '.join(table.rows()[0][:4])}"
    )
    page = f"page {table.page}, " if table.page else ""
    return f"{caption} ({page}{count(table.shape[0], 'row')})"


def _cited(options: ReadOptions, reading: Reading, key: str) -> ReadOptions:
    """With the citation and the study, unless the table or an answer above gives them."""
    given = {column.field for column in reading.columns} | set(options.constants)
    text.heading("Citation")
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
    cited = {"citation": citation.text, "study": study.strip()}
    constants = {name: value for name, value in cited.items() if value and name not in given}
    return replace(options, constants={**options.constants, **constants})


def _show_ratios(ratios: pd.DataFrame, kind: str, key: str) -> None:
    if ratios.empty:
        return
    suspects = ratios[ratios["suspect"]].drop_duplicates("row")["specimen"].tolist()
    if suspects:
        more = f" and {len(suspects) - _MOST_NAMED} more" if suspects[_MOST_NAMED:] else ""
        text.notice(
            f"Every model is out by a factor of two for {', '.join(suspects[:_MOST_NAMED])}{more}. "
            "Look again at the digits and the units.",
            "warning",
        )
    models = text.named(ratios["model"].value_counts().index)
    model = st.selectbox("Model to try", list(models), 0, models.__getitem__, key=f"try-{key}")
    blocks.table(
        "Ratios before importing",
        "paper-ratios",
        ratios[ratios["model"] == model],
        ["row", "specimen", "measured", "predicted", "ratio"],
        kind=kind,
        tallest=7,
    )
