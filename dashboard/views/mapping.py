"""The choices that settle how an uploaded file is read."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import streamlit as st

from benchdb.errors import BenchdbError
from benchdb.fields import Field
from benchdb.ingest.options import IGNORE, KEEP, ReadOptions
from benchdb.ingest.result import ColumnReading, Reading
from benchdb.ingest.vocabulary.header_matching import vocabulary

from .. import blocks, text
from .reader_words import CODES, COLUMNS, DATASET, HOW, SHARED, SHEET

_UNSETTLED = ("ambiguous", "needs unit")
_NOT_READ = {KEEP: "Keep it, unread", IGNORE: "Leave it out"}
_DECIMALS = {None: "Detect", ".": "Point: 1.5", ",": "Comma: 1,5"}
_DELIMITERS = {None: "Detect", ",": "Comma", ";": "Semicolon", "tab": "Tab"}
_LAYOUTS = {None: "Detect", "rows": "Rows", "columns": "Columns"}
_MOST_CODES = 12


def ask(
    key: str,
    file: str,
    kind: str,
    inspect: Callable[[ReadOptions], Reading],
    *,
    paper: bool = False,
) -> ReadOptions:
    """Draw the choices for one file or a paper's tables, which ``key`` stands for; return them."""
    naming = st.container(horizontal=True, vertical_alignment="bottom")
    with st.expander(HOW):
        options = _file_options(key, kind, paper=paper)
    first = inspect(options)
    with naming:
        own = any(column.field == "dataset" for column in first.columns)
        dataset = st.text_input(
            DATASET,
            options.dataset or ("" if own else Path(file).stem),
            placeholder="As the file's dataset column says" if own else "A name is needed",
            help="A new name makes a dataset. An existing one gets these tests added or revised.",
            key=f"dataset-{key}-{options.dataset}",
        )
        if len(first.sheets) > 1:
            sheet = st.selectbox(
                SHEET, first.sheets, None, placeholder="Detect", key=f"sheet-{key}"
            )
            options = replace(options, sheet=sheet or options.sheet)
    fields = vocabulary(kind).fields
    # Choices go by position, so they belong to one sheet and one header row.
    key = f"{key}-{options.sheet}-{options.header_row}-{options.delimiter}-{options.specimens_in}"
    columns, units = _column_choices(key, inspect(options).columns, fields)
    chosen = ReadOptions(columns=columns, units=units, constants=_constants(key, fields))
    options = options.overridden_by(chosen)
    values = _meanings(key, inspect(options).columns, fields, options)
    return replace(
        options.overridden_by(ReadOptions(values=values)), dataset=dataset.strip() or None
    )


def show_columns(reading: Reading, options: ReadOptions) -> None:
    """How each column is read with these options, which can be saved for the next file."""

    def save() -> None:
        blocks.download("Save this mapping", "mapping.toml", options.to_toml, type="tertiary")

    if reading.columns:
        table, known = reading.column_table(), vocabulary(reading.kind)
        # The table labels the catalogue's fields itself, but does not know the stand-ins.
        labels = {name: known.fields[name].label for name in known.stand_ins}
        columns = tuple(
            replace(
                column,
                field=labels.get(column.field or "", column.field),
                suggestions=tuple(labels.get(name, name) for name in column.suggestions),
            )
            for column in reading.columns
        )
        shown = replace(reading, columns=columns).column_table()
        blocks.table(
            "How each column is read", "columns", table, shown=shown, tallest=7, controls=save
        )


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
    key: str, columns: tuple[ColumnReading, ...], fields: Mapping[str, Field]
) -> tuple[dict[str, str], dict[str, str]]:
    by_position = {column.position: column for column in columns}
    open_ones = [c.position for c in columns if c.status in _UNSETTLED or c.suggestions]
    chosen = st.multiselect(
        COLUMNS,
        list(by_position),
        open_ones,
        lambda position: f"{position}: {by_position[position].header}",
        placeholder="Choose any column that is misread or unread",
        select_all=False,
        key=f"columns-{key}-{open_ones}",
    )
    headers = [column.header for column in columns]
    targets: dict[str, str] = {}
    units: dict[str, str] = {}
    for column in map(by_position.__getitem__, sorted(chosen)):
        name = (
            column.header
            if column.header and headers.count(column.header) == 1
            else f"#{column.position}"
        )
        target, unit = _column_choice(f"{key}-{column.position}", column, fields)
        targets |= {name: target} if target else {}
        units |= {name: unit} if unit else {}
    return targets, units


def _column_choice(
    key: str, column: ColumnReading, fields: Mapping[str, Field]
) -> tuple[str | None, str]:
    likely = [name for name in (column.field, *column.suggestions) if name and name in fields]
    names = {name: fields[name].title for name in (*likely, *fields)} | _NOT_READ
    left, middle, right = st.columns([3, 4, 2], vertical_alignment="center")
    with left:
        text.facts([(column.header or f"Column {column.position}", f"such as {column.example}")])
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
    if not coded:
        return {}
    chosen: dict[str, dict[str, str]] = {}
    with st.expander(CODES, expanded=True):
        for name, column in coded.items():
            field, saved = fields[name], given.values.get(name, {})
            words = [*(field.choices or ("yes", "no")), "unknown"]
            for code in column.codes[:_MOST_CODES]:
                left, right = st.columns([1, 2], vertical_alignment="center")
                with left:
                    text.facts([(column.header, code)])
                word = right.selectbox(
                    f"Meaning of code {column.codes.index(code) + 1} in column {column.position}",
                    words,
                    None,
                    placeholder=saved.get(code)
                    or ("Keep as it is" if field.type == "text" else "Choose what it means"),
                    label_visibility="collapsed",
                    key=f"code-{key}-{name}-{code}",
                )
                if word:
                    chosen.setdefault(name, {})[code] = word
            if len(column.codes) > _MOST_CODES:
                text.small("A saved mapping can explain this column's other codes.")
    return chosen


def _constants(key: str, fields: Mapping[str, Field]) -> dict[str, str]:
    names = st.multiselect(
        SHARED,
        list(fields),
        format_func=lambda name: fields[name].title,
        placeholder="Choose any column that the file lacks",
        select_all=False,
        key=f"constants-{key}",
    )
    with st.container(horizontal=True):
        values = {
            name: st.text_input(
                fields[name].title,
                placeholder=", ".join(fields[name].choices),
                key=f"constant-{key}-{name}",
            )
            for name in names
        }
    return {name: value.strip() for name, value in values.items() if value.strip()}
