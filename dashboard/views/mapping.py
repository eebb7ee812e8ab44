"""The choices that settle how an uploaded file is read."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from benchdb.errors import BenchdbError
from benchdb.fields import Field
from benchdb.ingest.options import IGNORE, KEEP, ReadOptions
from benchdb.ingest.result import ColumnReading, Reading
from benchdb.ingest.templates import choices_of
from benchdb.ingest.vocabulary.header_matching import vocabulary

from .. import blocks, text
from .reader_words import COLUMNS, SHEET

_UNSETTLED = ("ambiguous", "needs unit")
_NOT_READ = {KEEP: "Keep it, unread", IGNORE: "Leave it out"}
_DECIMALS = {None: "Detect", ".": "Point: 1.5", ",": "Comma: 1,5"}
_DELIMITERS = {None: "Detect", ",": "Comma", ";": "Semicolon", "tab": "Tab"}
_LAYOUTS = {None: "Detect", "rows": "Rows", "columns": "Columns"}
_MOST_CODES = 6


def ask(
    key: str,
    kind: str,
    inspect: Callable[[ReadOptions], Reading],
    questions: DeltaGenerator,
    others: DeltaGenerator,
    *,
    paper: bool,
) -> ReadOptions:
    """Draw the choices for one source, which ``key`` stands for, and return them.

    Args:
        inspect: Reads the source with some options.
        questions: Where to ask what the reader cannot decide.
        others: Where to put the choices that are rarely needed.
    """
    with others:
        options = _file_options(key, kind, paper=paper)
    if len(sheets := inspect(options).sheets) > 1:
        sheet = questions.selectbox(
            SHEET, sheets, None, placeholder="Detect", key=f"sheet-{key}", width=300
        )
        options = replace(options, sheet=sheet or options.sheet)
    fields = vocabulary(kind).fields
    # Choices go by position, so they belong to one sheet and one header row.
    key = f"{key}-{options.sheet}-{options.header_row}-{options.delimiter}-{options.specimens_in}"
    columns = {column.position: column for column in inspect(options).columns}
    asked = [
        n for n, column in columns.items() if column.status in _UNSETTLED or column.suggestions
    ]
    unread = [c.header for n, c in columns.items() if c.status == "extra" and n not in asked]
    with questions:
        misread = st.multiselect(
            COLUMNS,
            [position for position in columns if position not in asked],
            format_func=lambda position: f"{position}: {columns[position].header}",
            placeholder=f"Not read: {', '.join(unread)}"
            if unread
            else "Choose any that is misread",
            select_all=False,
            key=f"columns-{key}",
        )
        options = options.overridden_by(_column_choices(key, columns, asked + misread, fields))
        values = _meanings(key, inspect(options).columns, fields, options)
    options = options.overridden_by(ReadOptions(values=values))
    with others:
        blocks.download("Save these choices", "mapping.toml", options.to_toml, type="tertiary")
    return options


def _file_options(key: str, kind: str, *, paper: bool) -> ReadOptions:
    with st.container(horizontal=True):
        header_row = st.number_input(
            "Header row", 1, value=None, placeholder="Detect", key=f"header-{key}"
        )
        decimal = st.selectbox(
            "Decimal mark", list(_DECIMALS), 0, _DECIMALS.__getitem__, key=f"decimal-{key}"
        )
        specimens_in = st.selectbox(
            "Specimens stand in", list(_LAYOUTS), 0, _LAYOUTS.__getitem__, key=f"layout-{key}"
        )
        delimiter, encoding = None, ""
        if not paper:
            delimiter = st.selectbox(
                "Delimiter", list(_DELIMITERS), 0, _DELIMITERS.__getitem__, key=f"delimiter-{key}"
            )
            encoding = st.text_input("Encoding", placeholder="Detect", key=f"encoding-{key}")
    with st.container(horizontal=True):
        default_units = st.checkbox(
            "Columns with no unit are in the template's", key=f"units-{key}"
        )
        zeros = st.checkbox("0 means unknown", key=f"zeros-{key}")
        fill = st.checkbox("A blank study repeats the one above", key=f"fill-{key}")
        number_rows = st.checkbox("Number nameless rows", key=f"number-{key}")
        accept = st.checkbox("Read doubtful cells as they stand", key=f"doubtful-{key}")
    given = ReadOptions(
        specimens_in=specimens_in,
        accept_doubtful=accept,
        kind=kind,
        header_row=header_row,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding.strip() or None,
        default_units=default_units,
        zero_unknown=("all",) * zeros,
        fill_down=("study",) * fill,
        number_rows=number_rows,
    )
    return _saved_mapping(key, kind).overridden_by(given)


def _saved_mapping(key: str, kind: str) -> ReadOptions:
    file = st.file_uploader("A saved mapping", "toml", key=f"mapping-{key}", max_upload_size=1)
    if file is None:
        return ReadOptions()
    saved = ReadOptions.from_toml(file.getvalue(), file.name)
    if saved.kind not in (None, kind):
        raise BenchdbError(
            f"{file.name} is for {saved.kind} tests. Change the kind in the sidebar."
        )
    return saved


def _column_choices(
    key: str, columns: Mapping[int, ColumnReading], chosen: list[int], fields: Mapping[str, Field]
) -> ReadOptions:
    """Ask what the columns at the ``chosen`` positions are."""
    headers = [column.header for column in columns.values()]
    targets: dict[str, str] = {}
    units: dict[str, str] = {}
    for column in map(columns.__getitem__, sorted(chosen)):
        name = (
            column.header
            if column.header and headers.count(column.header) == 1
            else f"#{column.position}"
        )
        target, unit = _column_choice(f"{key}-{column.position}", column, fields)
        targets |= {name: target} if target else {}
        units |= {name: unit} if unit else {}
    return ReadOptions(columns=targets, units=units)


def _column_choice(
    key: str, column: ColumnReading, fields: Mapping[str, Field]
) -> tuple[str | None, str]:
    likely = [name for name in (column.field, *column.suggestions) if name and name in fields]
    names = {name: fields[name].title for name in (*likely, *fields)} | _NOT_READ
    left, middle, right = st.columns([4, 3, 2], vertical_alignment="center")
    with left:
        answered = any(st.session_state.get(f"{part}-{key}") for part in ("field", "unit"))
        title = column.header or f"Column {column.position}"
        tone: text.Tone = "warning" if column.status in _UNSETTLED and not answered else "info"
        what = "In which unit" if column.status == "needs unit" else "What"
        text.notice(f"{what} is “{title}”, such as {column.example}?", tone)
    doubt = " or ".join(fields[name].title for name in likely)
    target = middle.selectbox(
        f"Field of column {column.position}",
        list(names),
        None,
        names.__getitem__,
        placeholder="Choose what it is" if not doubt else f"{doubt}?",
        label_visibility="collapsed",
        key=f"field-{key}",
    )
    unit = right.text_input(
        f"Unit of column {column.position}",
        placeholder="Unit, if not the field's",
        label_visibility="collapsed",
        key=f"unit-{key}",
    )
    return target, unit.strip()


def _meanings(
    key: str, columns: tuple[ColumnReading, ...], fields: Mapping[str, Field], given: ReadOptions
) -> dict[str, dict[str, str]]:
    """A choice for each word in a column of categories that is none of them."""
    coded = {column.field: column for column in columns if column.field and column.codes}
    chosen: dict[str, dict[str, str]] = {}
    for name, column in coded.items():
        field, saved = fields[name], given.values.get(name, {})
        for number, code in enumerate(column.codes[:_MOST_CODES], 1):
            left, middle, _ = st.columns([4, 3, 2], vertical_alignment="center")
            with left:
                tone: text.Tone = "info" if field.type == "text" else "warning"
                text.notice(f"What does “{code}” under “{column.header}” mean?", tone)
            default = "Keep as it is" if field.type == "text" else "Choose what it means"
            word = middle.selectbox(
                f"Meaning of code {number} in column {column.position}",
                [*choices_of(field), "unknown"],
                None,
                placeholder=saved.get(code) or default,
                label_visibility="collapsed",
                key=f"code-{key}-{name}-{code}",
            )
            if word:
                chosen.setdefault(name, {})[code] = word
    return chosen
