"""Write a worksheet for Excel, with drop-down lists, and its marks as colours and notes."""

import io
from typing import Any

from benchdb.errors import BenchdbError
from benchdb.ingest.cells import column_letter
from benchdb.ingest.roles import ROLES
from benchdb.ingest.templates import validation_rule
from benchdb.ingest.vocabulary.header_matching import vocabulary
from benchdb.ingest.worksheet.table import Place, Worksheet
from benchdb.ingest.worksheet.taking_back import MARKS, READ_FROM, ROW, ROW_IS, WHY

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


def to_workbook(worksheet: Worksheet) -> bytes:
    """Return the content of an .xlsx file."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        page = book.add_worksheet("Worksheet")
        page.freeze_panes(1, list(worksheet.table).index("specimen") + 1)
        _write_columns(book, page, worksheet)
        notes = {place: mark.note for place, mark in worksheet.marks.items()}
        notes |= {place: problem.cause for place, problem in worksheet.problems.items()}
        for (row, name), note in list(notes.items())[-_MOST_NOTES:]:
            column = worksheet.table.columns.get_loc(name)
            page.write_comment(row + 1, column, note[:2000], {"x_scale": 2})
    return file.getvalue()


def _write_columns(book: Any, page: Any, worksheet: Worksheet) -> None:
    table, fields = worksheet.table, vocabulary(worksheet.reading.kind).fields
    colours = _colours(worksheet)
    # Without a text format, the spreadsheet turns 007 into a number and 1-2 into a date.
    styles = {
        (colour, is_text): book.add_format(
            ({"bg_color": _COLOURS[colour]} if colour else {})
            | ({"num_format": "@"} if is_text else {})
            | {"bold": colour == "header"}
        )
        for colour in (None, *_COLOURS)
        for is_text in (False, True)
    }
    for position, name in enumerate(table):
        field = fields.get(name)
        is_text = name != ROW and not (field and field.type == "number")
        page.set_column(position, position, _WIDTHS.get(name, min(max(len(name) + 2, 12), 30)))
        page.write_string(
            0, position, name, styles["open" if name in worksheet.choices else "header", True]
        )
        for row, cell in enumerate(table[name].tolist()):
            style = styles[colours.get((row, name)), is_text]
            # `write` would make a formula of text that begins with "=".
            write = page.write_string if isinstance(cell, str) and cell else page.write
            if write(row + 1, position, cell, style):
                raise BenchdbError(
                    f"Row {row + 2}, column {name}, does not fit a workbook. Use CSV."
                )
        about = f"{field.title}. {field.description}" if field else _ABOUT.get(name, "")
        if note := f"{about} {worksheet.column_notes.get(name, '')}".strip():
            page.write_comment(0, position, note[:2000], {"x_scale": 3, "y_scale": 1.5})
        if name in worksheet.choices:
            choices = {
                "validate": "list",
                "source": [*worksheet.choices[name]],
                "show_error": False,
            }
            page.data_validation(0, position, 0, position, choices)
        if field:
            rule = validation_rule(field, f"{column_letter(position + 1)}2")
            page.data_validation(1, position, len(table), position, rule)
        elif name == ROW_IS:
            page.data_validation(
                1, position, len(table), position, {"validate": "list", "source": [*ROLES]}
            )


def _colours(worksheet: Worksheet) -> dict[Place, str]:
    table = worksheet.table
    colours = {
        (row, name): "needed"
        for name in worksheet.needed
        for row in table.index[worksheet.rows_for(name) & table[name].isna()]
    }
    colours |= dict.fromkeys(worksheet.marks, "marked")
    asked = [(row, name) for row in worksheet.open_rows for name in (ROW_IS, WHY)]
    return colours | dict.fromkeys([*worksheet.problems, *asked], "open")
