"""Doubt a finished table whose cells show that its rows or columns were misread."""

import re
from dataclasses import replace

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import is_number, is_value
from benchdb.ingest.documents.superscripts import UNREADABLE
from benchdb.ingest.documents.table import SYMBOL_DOUBT, Cell, Table

_NUMBER_OR_RANGE = re.compile(r"[-−+]?(?:\d[\d.,–-]*)?\d%?")
_CUT_OFF = re.compile(r"\d ±$|\d ×$")
_MANY_NUMBERS = 3
_MOST_SYMBOLS = 12
_GARBAGE = "the file does not say which characters it prints, so the text may be garbage"
_GARBAGE_SHARE = 0.5


def with_doubts(table: Table) -> Table:
    """Return the table with a `Table.doubt` if it needs one."""
    if _is_garbage(table):
        # One message replaces those on each symbol and cell.
        cells = tuple(tuple(replace(cell, doubt=None) for cell in row) for row in table.cells)
        return replace(table, cells=cells, symbols=(), doubt=_GARBAGE)
    doubt = table.doubt or _caption_inside(table) or _misplaced_numbers(table)
    # Other formats state their cells, so a blank heading there is as printed.
    if table.regions:
        doubt = doubt or _column_without_heading(table)
    return replace(table, doubt=doubt) if doubt else table


def _is_garbage(table: Table) -> bool:
    cells = [cell for row in table.cells for cell in row if cell.text]
    unreadable = sum(UNREADABLE in cell.text for cell in cells)
    has_many_symbols = len(table.symbols) > _MOST_SYMBOLS
    guessed = sum(cell.doubt == SYMBOL_DOUBT for cell in cells) if has_many_symbols else 0
    return max(unreadable, guessed) > _GARBAGE_SHARE * len(cells)


def _caption_inside(table: Table) -> str | None:
    for number, row in enumerate(table.cells[1:], 2):
        texts = [cell.text for cell in row if cell.text]
        # A row that only refers to another table has values too.
        if label_of(" ".join(texts)) and not any(map(is_value, texts[2:])):
            return f"row {number} looks like a caption, so two tables may have been joined"
    return None


def _misplaced_numbers(table: Table) -> str | None:
    for row, cells in enumerate(table.cells, 1):
        for column, cell in enumerate(cells, 1):
            if _CUT_OFF.search(cell.text):
                return f"row {row}, column {column} ends in a sign, so its value may be split"
            if _count_numbers(cell) >= _MANY_NUMBERS:
                return (
                    f"row {row}, column {column} holds many numbers, so rows or columns may have "
                    "been joined"
                )
    return None


def _count_numbers(cell: Cell) -> int:
    """Count the numbers in a cell that has little else. A list with commas counts as none."""
    words = cell.text.replace(";", " ").split()
    if len(words) < _MANY_NUMBERS or is_number(cell.text):
        return 0
    numbers = sum(_NUMBER_OR_RANGE.fullmatch(word) is not None for word in words)
    return numbers if numbers > 2 / 3 * len(words) else 0


def _column_without_heading(table: Table) -> str | None:
    header, body = table.cells[: table.header_rows or 1], table.cells[table.header_rows or 1 :]
    headed = {
        column + step
        for row in header
        for column, cell in enumerate(row)
        for step in range(cell.column_span if cell.text else 0)
    }
    # The first columns often name the rows, and have no heading in print.
    for column in range(1, table.shape[1]):
        texts = [row[column].text for row in body if row[column].text]
        is_stub = column < min(headed, default=0)
        if column not in headed and (any(map(is_number, texts)) or (texts[1:] and not is_stub)):
            return f"column {column + 1} has no heading"
    return None
