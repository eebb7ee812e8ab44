"""`template`: make an empty CSV, TSV or Excel file to type tests into."""

import io
from typing import Any

import pandas as pd

from benchdb._util.table_files import to_bytes
from benchdb.errors import UsageError
from benchdb.fields import Field, fields_of
from benchdb.ingest.cells import column_letter, number_text
from benchdb.quality.curation.values import results_of

_ROWS_WITH_HELP = 5000


def template(kind: str, *, style: str = "csv") -> bytes:
    """Return the content of an empty file with every column of a kind of test.

    Each column's name ends in its unit, such as ``fc_mpa``.

    Args:
        kind: "bond", "shear" or "flexure".
        style: "csv", "tsv" or "xlsx". A workbook adds a row of units, a note on each column,
            drop-down lists, checks on numbers, and a sheet that explains the columns.

    Raises:
        BenchdbError: If the kind or the style is unknown.

    Example:
        >>> Path("beams.xlsx").write_bytes(benchdb.template("flexure", style="xlsx"))
    """
    first = ["specimen", "study", *results_of(kind)]
    last = ["citation", "source", "assumed", "note"]
    place = {name: n - len(first) for n, name in enumerate(first)} | dict.fromkeys(last, 1)
    fields = sorted(fields_of(kind), key=lambda field: place.get(field.name, 0))
    if style == "xlsx":
        return _workbook(kind, fields)
    if style not in ("csv", "tsv"):
        raise UsageError(f"A template is csv, tsv or xlsx, not {style}.")
    return to_bytes(pd.DataFrame(columns=[field.name for field in fields]), style)


def _workbook(kind: str, fields: list[Field]) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        _tests_sheet(book, kind, fields)
        _guide_sheet(book, kind, fields)
    return file.getvalue()


def _tests_sheet(book: Any, kind: str, fields: list[Field]) -> None:
    page = book.add_worksheet("Tests")
    page.freeze_panes(2, 1)
    needed = book.add_format({"bold": True, "bg_color": "#FCE4B6"})
    optional = book.add_format({"bold": True, "bg_color": "#E7ECF2"})
    units = book.add_format({"italic": True, "bottom": 1})
    # Without a text format, the spreadsheet turns 007 into a number and 1-2 into a date.
    text = book.add_format({"num_format": "@"})
    for position, field in enumerate(fields):
        style = needed if _need(field, kind) else optional
        page.set_column(
            position,
            position,
            max(len(field.name) + 2, 12),
            None if field.type == "number" else text,
        )
        page.write_string(0, position, field.name, style)
        page.write_string(1, position, field.unit, units)
        page.write_comment(0, position, f"{field.title}. {field.description}", {"x_scale": 2})
        prompt = {"input_title": field.title[:32], "input_message": field.description[:255]}
        rule = validation_rule(field, f"{column_letter(position + 1)}3")
        page.data_validation(2, position, _ROWS_WITH_HELP, position, prompt | rule)


def validation_rule(field: Field, first_cell: str) -> dict[str, Any]:
    """Return the spreadsheet's validation rule for a column."""
    if choices := choices_of(field):
        # A text column suggests its spellings, and takes any other.
        return {"validate": "list", "source": list(choices), "show_error": field.type != "text"}
    if field.type == "text":
        return {"validate": "any"}
    least, most = ">=0" if field.zero_ok else ">0", number_text(field.maximum)
    return {
        "validate": "custom",
        "value": f"=AND(ISNUMBER({first_cell}),{first_cell}{least},{first_cell}<={most})",
        "error_message": f"Enter {_allowed(field)}. Leave the cell blank if it is unknown.",
    }


def _guide_sheet(book: Any, kind: str, fields: list[Field]) -> None:
    page = book.add_worksheet("Columns")
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    page.write_string(0, 0, "One test a row. Leave unknown values blank, not 0. Add any columns.")
    titles = {"Column": 28, "Needed": 16, "Takes": 44, "Meaning": 80}
    page.write_row(2, 0, titles, book.add_format({"bold": True, "bottom": 1}))
    for position, width in enumerate(titles.values()):
        page.set_column(position, position, width)
    for row, field in enumerate(fields, 3):
        meaning = f"{field.title}. {field.description}"
        page.write_row(row, 0, [field.name, _need(field, kind), _allowed(field), meaning], wrapped)


def _need(field: Field, kind: str) -> str:
    """Return whether a column is required, in words; empty if it is optional."""
    results = results_of(kind)
    if field.name in results and len(results) > 1:
        return "one of these two"
    return "yes" if field.name in ("specimen", *results) else ""


def choices_of(field: Field) -> tuple[str, ...]:
    """Return the words that a list offers for a column; none for numbers and free text."""
    return ("yes", "no") if field.type == "boolean" else field.choices


def _allowed(field: Field) -> str:
    """Describe the values that a column takes."""
    if field.type == "number":
        least = "from 0" if field.zero_ok else "above 0,"
        return f"a number {least} up to {number_text(field.maximum)} {field.unit}".strip()
    listed = ", ".join(choices_of(field))
    return listed if field.type != "text" else f"{listed} or other text" if listed else "any text"
