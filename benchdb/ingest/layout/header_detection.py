"""Find the header rows of a grid, and separate them from titles and data."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from benchdb._util.plurals import count
from benchdb.ingest.cells import (
    PLAIN,
    Cell,
    CellFormat,
    Cells,
    cell_text,
    clean_name,
    is_no_value,
    is_not_given,
    is_numeric,
)
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Grid, HeaderScore
from benchdb.ingest.layout.column_numbers import without_column_numbers
from benchdb.ingest.layout.headers import Header
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.transpose import is_transposed, transpose
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Unreadable, name_rows, quoted
from benchdb.ingest.vocabulary.header_matching import Vocabulary, header_key
from benchdb.ingest.vocabulary.symbols import says_measured, says_predicted
from benchdb.ingest.vocabulary.unit_parsing import find_unit

_EXTRA_ROWS = 2
"""The most header rows above the main header row, and the most below it."""


def header_score(known: Vocabulary, options: ReadOptions) -> HeaderScore:
    """Return a function that counts the distinct fields, or mapped headers, that a row names."""
    mapped = set(map(header_key, options.columns))

    def score(row: Sequence[Any]) -> int:
        texts = {cell for cell in row[: limits.COLUMNS] if isinstance(cell, str)}
        words = (clean_name(text) for text in texts if not is_numeric(text))
        named = {
            header_key(word) if header_key(word) in mapped else known.meaning(word).fields
            for word in words
        }
        return len(named - {(), ""})

    return score


def find_table(grid: Grid, options: ReadOptions, known: Vocabulary, score: HeaderScore) -> Sheet:
    """Split a grid into headers and data rows, leaving out any titles above the header.

    A table whose specimens are in columns is transposed first.
    """
    if not grid.columns:
        raise Unreadable("it is empty.")
    if grid.names is not None:
        parts = ([clean_name(part) for part in name] for name in grid.names)
        headers = [Header(n, name, tuple(above)) for n, (name, *above) in enumerate(parts, 1)]
        return Sheet(headers, grid.columns, grid.row_numbers, notices=grid.notices)
    grid, column_numbers = without_column_numbers(grid, options)
    turned = is_transposed(grid, options, score)
    grid = transpose(grid) if turned else grid
    first, main, last, with_units = _header_rows(grid, options.header_row, known, score)
    size = len(grid.row_numbers)
    limits.check_shape(size, head=last + 1)

    rows = range(first, last + 1)
    headers = [
        replace(
            header,
            doubt=max(_format_of(column, row).doubt for row in rows),
            number=0 if turned else column_numbers.get(header.position, 0),
        )
        for header, column in zip(
            _headers(list(map(grid.row, rows)), with_units=with_units), grid.columns, strict=True
        )
    ]
    sheet = Sheet(headers, grid.columns, grid.row_numbers, notices=grid.notices, turned=turned)
    sheet.hidden_rows, sheet.hidden_columns = grid.hidden_rows, grid.hidden_columns
    if turned:
        sheet.notices.append("Specimens stand in columns, so row 2 means column B, and so on.")
    if first or last:
        numbers = grid.row_numbers[first : last + 1].tolist()
        skipped = f"; {count(first, 'row')} above it left out" if first else ""
        sheet.notices.append(f"The header is in {name_rows(numbers)}{skipped}.")
    if first and len(titles := set(grid.row(first - 1)) - {""}) == 1:
        sheet.title = cell_text(titles.pop())
    for header, column in zip(headers, grid.columns, strict=True):
        if _format_of(column, main).struck:
            sheet.unread[header.position] = "its header is struck through"
            sheet.notices.append(
                f"Left out {quoted(header.title)}, whose header is struck through."
            )
    if grid.widths is not None:
        sheet.misshapen.update(_misshapen(grid, grid.widths, headers, main, last + 1))
    sheet = sheet.take(np.arange(last + 1, size))
    return sheet.named_by_first_column(known, options) if turned else sheet


def _format_of(column: Cells, row: int) -> CellFormat:
    return column.formats.get(column.codes[row], PLAIN)


def _header_rows(
    grid: Grid, header_row: int | None, known: Vocabulary, score: HeaderScore
) -> tuple[int, int, int, bool]:
    """Return the indices of the first, main and last header row, and if the last holds units."""
    size = len(grid.row_numbers)
    first = last = main = _main_row(grid, header_row, score)
    while header_row is None and main - first < _EXTRA_ROWS and _groups(grid, first - 1):
        first -= 1
    marked = grid.header_rows or 0
    with_units = False
    while last + 1 < size and not with_units and (last - main < _EXTRA_ROWS or last + 1 < marked):
        below, above = grid.row(last + 1), grid.row(last)
        with_units = _holds_units(below, above, known) or _holds_units(below, grid.row(main), known)
        is_marked = last + 1 < marked and not any(map(is_numeric, below))
        if not (with_units or is_marked or _holds_names(below, grid.row(main), known, score)):
            break
        last += 1
    return first, main, last, with_units


def _main_row(grid: Grid, header_row: int | None, score: HeaderScore) -> int:
    """Return the index of the row that the user names, or that names the most fields."""
    if header_row is not None:
        if header_row not in grid.row_numbers:
            raise Unreadable(f"row {header_row} is blank, so it is not the header.")
        return int(np.searchsorted(grid.row_numbers, header_row))
    rows = [grid.row(index) for index in range(min(limits.HEAD_ROWS, len(grid.row_numbers)))]
    # A header has few numbers if any, whereas the data may have a beam called "B" or "D".
    words = [sum(cell != "" and not is_numeric(cell) for cell in row) for row in rows]
    numbers = [sum(map(is_numeric, row)) for row in rows]
    scores = [score(row) * (words[n] > numbers[n]) for n, row in enumerate(rows)]
    if max(scores) > 1:
        return scores.index(max(scores))
    return words.index(max(words))


def _groups(grid: Grid, index: int) -> bool:
    """Return whether this row holds group headers for the next row, and is not a title."""
    if index < 0 or grid.row_numbers[index] + 1 != grid.row_numbers[index + 1]:
        return False
    row = grid.row(index)
    return not any(map(is_numeric, row)) and (len(set(row) - {""}) > 1 or row[0] == "")


def _holds_names(row: list[Cell], main: list[Cell], known: Vocabulary, score: HeaderScore) -> bool:
    """Return whether the row holds symbols, or names such as "Test" and "Model"."""
    if any(map(is_numeric, row)):
        return False
    if score(row) > max(1, len(set(row) - {""}) / 2):
        return True
    pairs = [(cell, name) for cell, name in zip(row, main, strict=True) if cell not in ("", name)]
    heads = [known.meaning(clean_name(cell_text(name))).fields for _, name in pairs]
    words = {cell_text(cell) for cell, _ in pairs if not is_no_value(cell_text(cell))}
    return (
        (len(words) > 1 or any(map(_tells_origin, words)))
        and row[0] in ("", main[0])
        and ("specimen",) not in heads
        and any(known.unit_of(name) for fields in heads for name in fields)
    )


def _tells_origin(text: str) -> bool:
    """Return whether the text says that a value is measured or predicted."""
    return says_measured(text) or says_predicted(text)


def _holds_units(row: list[Cell], names: list[Cell], known: Vocabulary) -> bool:
    """Return whether the row holds units, and is not a test called K or symbols such as M."""
    if any(map(is_numeric, row)):
        return False
    units, others, under_a_number = 0, 0, False
    for text, name in zip(map(cell_text, row), names, strict=True):
        fields = known.meaning(clean_name(cell_text(name))).fields
        numeric = any(map(known.unit_of, fields))
        if not is_not_given(text.strip("()[]")) and (numeric or not fields):
            is_unit = find_unit(text) is not None
            units, others = units + is_unit, others + (not is_unit)
            under_a_number |= is_unit and numeric
    # In a row that also has "Test" and "Model", units are part of the columns' names.
    named = any(_tells_origin(cell_text(cell)) for cell in row[1:] if cell not in names)
    return units >= others and (under_a_number or units > 1) and not named


def _headers(rows: list[list[Cell]], *, with_units: bool) -> list[Header]:
    """Combine the header rows into one `Header` for each column."""
    texts = [[clean_name(cell_text(cell)) for cell in row] for row in rows]
    units = texts.pop() if with_units else [""] * len(texts[0])
    headers, groups = [], [""] * (len(texts) - 1)
    # If groups are repeated over all their columns, as merged cells are, a blank means no group.
    filled = [any(a and a == b for a, b in pairwise(row)) for row in texts[:-1]]
    for position, (*above, name) in enumerate(zip(*texts, strict=True)):
        if name:
            # When a merged cell is saved as CSV, only its first column keeps the group.
            groups = [
                own or group * (not whole)
                for own, group, whole in zip(above, groups, filled, strict=True)
            ]
            parts = [name, *reversed(groups)]
        else:
            groups, parts = [""] * len(above), above[::-1]
        name, *context = dict.fromkeys(part for part in parts if part) or [""]
        unit = "" if units[position] in parts else units[position]
        if context and not unit and _is_unit(name):
            unit, name, context = name, context[0], context[1:]
        unit = unit[1:-1].strip() if re.fullmatch(r"[(\[][^()]*[)\]]", unit) else unit
        unit = "" if is_not_given(unit) else unit
        headers.append(Header(position + 1, name, tuple(context), unit))
    return headers


def _is_unit(text: str) -> bool:
    """Return whether a header is only a unit. Without brackets, M, N and Lb are symbols."""
    return bool(find_unit(text)) and (len(text) > 2 or text in ("mm", "cm", "kN", "%", "°"))


def _misshapen(
    grid: Grid, widths: np.ndarray, headers: list[Header], main: int, start: int
) -> dict[int, str]:
    """Return a message, by row number, for each row with too many or too few cells.

    In such a row, every later value is shifted into the wrong column.
    """
    expected, data = int(widths[main]), widths[start:]
    named = max((header.position for header in headers if header.name), default=0)
    expected = max(expected, named)
    long = data > expected
    if len(set(data.tolist())) == 1:
        # Every row may simply end in a delimiter.
        long = np.zeros(len(data), dtype=bool)
        for column in grid.columns[expected:]:
            long |= column.filled()[start:]
    advice = {
        True: f"A cell with {grid.delimiter!r} in it needs quotation marks.",
        False: "Is it cut short, or a footnote?",
    }
    return {
        int(grid.row_numbers[start + row]): f"it has {count(data[row], 'cell')}, but the header "
        f"has {expected}. {advice[bool(long[row])]}"
        for row in np.flatnonzero(long | (data < named))
    }
