"""Write a worksheet for Excel, with drop-down lists, and its marks as colours and notes."""

import io
from collections.abc import Mapping
from typing import Any

import pandas as pd

from benchdb.errors import BenchdbError
from benchdb.fields import Field
from benchdb.ingest.cells import column_letter
from benchdb.ingest.layout.stated_roles import MARKS, READ_FROM, ROW, ROW_IS, WHY
from benchdb.ingest.roles import ROLES
from benchdb.ingest.templates import validation_rule

_COLOURS = {"open": "#F8CBAD", "needed": "#FFF2CC", "marked": "#DDEBF7", "header": "#E7ECF2"}
_ABOUT = {
    ROW: "The row's number in the source.",
    ROW_IS: "test: stored. control: stored as a beam without FRP. skip: not stored.",
    WHY: "Why a row is not a test, and what refuses it. Orange cells need an answer, yellow ones "
    "are still needed, and blue ones were derived or guessed. A blue cell follows its inputs until "
    "you type over it.",
    MARKS: "benchdb's record of the blue cells. Leave it as it is.",
    READ_FROM: "The source and its checksum, which the import records.",
}
_WIDTHS = {ROW: 5, ROW_IS: 9, WHY: 32}
_MOST_NOTES = 20_000
"""Excel opens a sheet with more notes slowly. The column of marks still holds them all."""


def to_workbook(
    table: pd.DataFrame,
    fields: Mapping[str, Field],
    *,
    colours: Mapping[tuple[int, str], str],
    notes: Mapping[tuple[int, str], str],
    column_notes: Mapping[str, str],
    choices: Mapping[str, tuple[str, ...]],
) -> bytes:
    """Return the content of an .xlsx file.

    Args:
        table, column_notes, choices: As in `Worksheet`.
        fields: The fields and stand-ins of its kind of test.
        colours: By row position and column: "open", "needed" or "marked".
        notes: The notes on single cells. If there are too many, the last ones are written.
    """
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        page, styles = book.add_worksheet("Worksheet"), _styles(book)
        page.freeze_panes(1, list(table).index("specimen") + 1)
        for position, name in enumerate(table):
            field = fields.get(name)
            page.set_column(position, position, _WIDTHS.get(name, min(max(len(name) + 2, 12), 30)))
            page.write_string(
                0, position, name, styles["open" if name in choices else "header", True]
            )
            about = f"{field.title}. {field.description}" if field else _ABOUT.get(name, "")
            if note := f"{about} {column_notes.get(name, '')}".strip():
                page.write_comment(0, position, note[:2000], {"x_scale": 3, "y_scale": 1.5})
            if name in choices:
                page.data_validation(
                    0, position, 0, position, _list(choices[name]) | {"show_error": False}
                )
            if field or name == ROW_IS:
                first = f"{column_letter(position + 1)}2"
                rule = validation_rule(field, first) if field else _list(ROLES)
                page.data_validation(1, position, len(table), position, rule)
            is_text = name != ROW and not (field and field.type == "number")
            for row, cell in enumerate(table[name].tolist()):
                # `write` would make a formula of text that begins with "=".
                write = page.write_string if isinstance(cell, str) and cell else page.write
                if write(row + 1, position, cell, styles[colours.get((row, name)), is_text]):
                    raise BenchdbError(
                        f"Row {row + 2}, column {name}, does not fit a workbook. Use CSV."
                    )
        for (row, name), note in list(notes.items())[-_MOST_NOTES:]:
            page.write_comment(row + 1, table.columns.get_loc(name), note[:2000], {"x_scale": 2})
    return file.getvalue()


def _styles(book: Any) -> dict[tuple[str | None, bool], Any]:
    """Return a format for each colour, for numbers and for text."""
    # Without a text format, the spreadsheet turns 007 into a number and 1-2 into a date.
    return {
        (colour, is_text): book.add_format(
            ({"bg_color": _COLOURS[colour]} if colour else {})
            | ({"num_format": "@"} if is_text else {})
            | {"bold": colour == "header"}
        )
        for colour in (None, *_COLOURS)
        for is_text in (False, True)
    }


def _list(words: tuple[str, ...]) -> dict[str, Any]:
    return {"validate": "list", "source": [*words]}
