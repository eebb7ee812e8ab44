"""Split the lines of a plain-text table into cells.

Lines are split at a delimiter if they have one, otherwise at wide gaps, and otherwise at single
spaces.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.cells import cell_from_lines, is_number, is_value
from benchdb.ingest.documents.table import Cell

RULE = re.compile(r"(?=.*?[-=_]{3})[-=_+|: \t]*")
"""A line that is drawn with characters."""
_OPERATORS = ("±", "×", "x", "/", "@", "+", "&", "and")
_UNIT = re.compile(r"[%‰°]|mm²?|[kM]N|[MG]Pa")
_MAX_PIECES = 10 * limits.MAX_COLUMNS
"""The most words, or pieces between delimiters, in a row. A cell may have several."""


def split_delimited(lines: list[str]) -> list[list[str]]:
    """Split at the bar, tab, semicolon or comma that most lines have; return [] if none does."""
    if sum("|" in line for line in lines) > len(lines) / 2:
        drawn = [line.strip() for line in lines if not RULE.fullmatch(line)]
        return _split_each((line.removeprefix("|").removesuffix("|") for line in drawn), "|")
    for delimiter in "\t;,":
        # Decimal commas occur only in data rows, so a delimiter must also be in the header.
        if sum(delimiter in line for line in lines) > len(lines) / 2 and (
            delimiter == "\t" or _is_delimited(lines[0], delimiter)
        ):
            return _split(lines, delimiter)
    return []


def counted(rows: Iterable[list[str]]) -> list[list[str]]:
    """Return the rows, but stop at the first that exceeds the limit on cells or columns."""
    found, cells = [], 0
    for row in rows:
        cells += len(row)
        limits.check_shape(cells, len(row) * (len(row) > _MAX_PIECES))
        found.append(row)
    return found


def _split_each(lines: Iterable[str], delimiter: str) -> list[list[str]]:
    return counted(line.split(delimiter, _MAX_PIECES) for line in lines)


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    """Split lines as CSV, or at every delimiter if they are not valid CSV.

    Spreadsheets quote a cell of several lines. A quotation mark alone in a cell is a ditto mark, so
    such text is not parsed as CSV.
    """
    plain = _split_each(lines, delimiter)
    if any(cell.strip() == '"' for row in plain for cell in row):
        return plain
    try:
        return list(csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, strict=True))
    except csv.Error:
        return plain


def _is_delimited(header: str, delimiter: str) -> bool:
    """Return whether the header has more than one delimiter for every three word spaces."""
    return header.count(delimiter) > len(re.findall(r"\s+(?![(\[])", header.strip())) / 3


def split_at_spaces(lines: list[str]) -> list[list[str]]:
    """Split at gaps of two or more spaces if most lines have them, otherwise into words."""
    if sum("  " in line.strip() for line in lines) > len(lines) / 2:
        rows = counted(map(split_at_gaps, lines))
        return rows if len(set(map(len, rows))) == 1 else _split_fixed_width(lines) or rows
    rows = counted(map(split_words, lines))
    if len(rows) > 1 and len(header := split_words(lines[0], phrases=False)) == len(rows[1]):
        rows[0] = header
    return rows


def split_at_gaps(line: str) -> list[str]:
    """Split a line at gaps of two or more spaces."""
    return re.split(r"\s{2,}", line.strip(), maxsplit=_MAX_PIECES)


def _split_fixed_width(lines: list[str]) -> list[list[str]]:
    """Split fixed-width text by character position, so that an empty cell keeps its column.

    Return [] if a cell would still contain a double space.
    """
    mask = bytearray(max(map(len, lines)))
    for line in lines:
        for word in re.finditer(r"[^ ]+(?: [^ ]+)*+", line):
            mask[word.start() : word.end()] = b"x" * len(word[0])
    columns = [found.span() for found in re.finditer(rb"x+(?:\0x+)*+", mask)]
    limits.check_shape(len(lines) * len(columns), len(columns))
    rows = [[line[start:end].strip() for start, end in columns] for line in lines]
    return [] if any("  " in text for row in rows for text in row) else rows


def split_words(line: str, *, phrases: bool = True) -> list[str]:
    """Split a line into cells at single spaces.

    A unit, a bracket or a scatter (± 1.2) stays with the word before it. With ``phrases``, so does
    a lower-case word that continues a phrase.
    """
    cells: list[str] = []
    [words] = counted([line.split(maxsplit=_MAX_PIECES)])
    in_data = any(map(is_number, words))
    for word in words:
        last = cells[-1] if cells else ""
        is_open = last.count("(") > last.count(")") or last.rpartition(" ")[2] in _OPERATORS
        follows = word[0] in "([±" or word in _OPERATORS or _UNIT.fullmatch(word)
        in_phrase = word.rstrip(".").isalpha() and word.islower() and not is_value(last)
        if last and (is_open or follows or (phrases and in_phrase and (in_data or len(word) > 3))):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _plain_cell(text: str) -> Cell:
    return cell_from_lines(text.splitlines())


def to_cells(
    rows: Sequence[Sequence[str]], convert: Callable[[str], Cell] = _plain_cell
) -> list[list[Cell]]:
    """Convert text to cells, and mark rows with an unusual number of cells as doubtful.

    In such a row, nothing shows which column each cell belongs to.
    """
    width = max(map(len, rows), default=0)
    limits.check_shape(len(rows) * width, width)
    data = [row for row in rows if any(is_number(text.strip()) for text in row)] or rows
    widths = Counter(len(row) for row in [*rows[:1], *data])
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    checked = []
    for row in rows:
        cells = list(map(convert, row))
        if len(row) not in (1, usual):
            doubt = f"its row has {len(row)} cells where most have {usual}"
            cells = [replace(cell, doubt=doubt) if cell.text else cell for cell in cells]
        checked.append(cells)
    return checked
