"""Clean the cells of matched columns, so that each holds a single value ready for parsing."""

import numpy as np

from benchdb.ingest.cells import Cell, cell_text
from benchdb.ingest.columns.column import Column
from benchdb.ingest.columns.matching import Matcher
from benchdb.ingest.layout.headers import Header
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.values import cell_formats
from benchdb.ingest.values.annotations import strip_annotations
from benchdb.ingest.values.cell_messages import Findings

UNKNOWN = "unknown"
"""In ``ReadOptions.values``: the meaning of a code that stands for no value."""


def clean_cells(sheet: Sheet, matcher: Matcher) -> Findings:
    """Clean the matcher's columns in place, and return what was found in their cells.

    In an export or a worksheet, ditto marks and annotations are not interpreted.
    """
    findings = Findings(matcher, sheet.row_numbers)
    columns = [column for column in matcher.columns if column.status != "ignored"]
    for column in columns:
        column.is_shared = column.header.position in sheet.shared
        if column.field and column.header.position in sheet.guesses:
            column.guess = sheet.guesses[column.header.position]
    for column in () if sheet.is_literal else columns:
        cell_formats.repeat_dittos(column, findings)
    for name in matcher.options.fill_down:
        for column in matcher.named(name, "fill_down"):
            cell_formats.fill_down(column, findings)
    for column in columns:
        cell_formats.apply_formats(column, findings)
        column.given = column.cells
    for name, codes in matcher.options.values.items():
        for column in matcher.named(name, "values"):
            _translate(column, {_key(code): cell_text(meaning) for code, meaning in codes.items()})
    cell_formats.report_formatting(sheet, columns, findings)
    for column in columns:
        if not sheet.is_literal or column.field in ("specimen", "study", *matcher.known.numbers):
            cell_formats.report_formula_errors(column, findings)
        if column.field in matcher.known.fields and not sheet.is_literal:
            modes = strip_annotations(column, findings, sheet.footnotes)
            if modes and not matcher.of("failure_mode"):
                header = Header(len(matcher.columns) + 1, "Failure mode")
                added = Column(header, modes.take(np.arange(len(modes.codes))), "matched")
                added.field = "failure_mode"
                matcher.columns.append(added)
    return findings


def _translate(column: Column, meanings: dict[str, str]) -> None:
    """Replace the file's own codes by the meanings that the user gave."""
    found: dict[int, Cell] = {
        code: "" if meanings[key].casefold() == UNKNOWN else meanings[key]
        for code, value in enumerate(column.cells.values)
        if (key := _key(value)) in meanings
    }
    column.cells = column.cells.changed(found)
    if not column.field:
        column.given = column.cells


def _key(code: Cell) -> str:
    return " ".join(cell_text(code).casefold().split())
