"""Parse a table pasted as text from a spreadsheet, web page, PDF viewer or source file.

HTML and LaTeX go to their own readers. Other text is split at a delimiter if it has one, otherwise
at wide gaps, and otherwise at single spaces.
"""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from importlib import import_module

from benchdb.ingest.documents import latex_tables
from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import (
    cell_from_lines,
    checked_tables,
    is_number,
    is_value,
    lay_out_cells,
)
from benchdb.ingest.documents.decoding import decode_text
from benchdb.ingest.documents.table import Cell, Table

_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")
_OPERATORS = ("±", "×", "x", "/", "@", "+", "&", "and")
_UNIT = re.compile(r"[%‰°]|mm²?|[kM]N|[MG]Pa")
_FOOTNOTE_NOTICE = (
    "Copying flattens raised footnote marks, so 28¹ arrives as 281: compare with the page."
)


def read(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables in pasted text, and notices for the user."""
    text = decode_text(content)
    if re.search(r"<table\b", text, re.IGNORECASE):
        found: tuple[list[Table], list[str]]
        found = import_module("benchdb.ingest.documents.html_tables").read_html(content)
        return found
    if "&" in text and "\\\\" in text:
        whole = text if "\\begin{" in text else f"\\begin{{tabular}}{{}}{text}\\end{{tabular}}"
        return latex_tables.read(whole.encode())
    lines = [line for line in text.splitlines() if line.strip()]
    caption = " ".join(lines.pop(0).split()) if lines and label_of(lines[0].strip()) else ""
    rows = _split_delimited(lines) or _split_at_spaces(
        [line for line in lines if not _RULE.fullmatch(line)]
    )
    tables = list(checked_tables([Table(lay_out_cells(rows), caption)]))
    return tables, [_FOOTNOTE_NOTICE] * len(tables)


def _split_delimited(lines: list[str]) -> list[list[Cell]]:
    """Split at the bar, tab, semicolon or comma that most lines have; return [] if none does."""
    if sum("|" in line for line in lines) > len(lines) / 2:
        drawn = [line.strip() for line in lines if not _RULE.fullmatch(line)]
        rows = [line.removeprefix("|").removesuffix("|").split("|") for line in drawn]
        return _to_cells(rows)
    for delimiter in "\t;,":
        # Decimal commas occur only in data rows, so a delimiter must also be in the header.
        if sum(delimiter in line for line in lines) > len(lines) / 2 and (
            delimiter == "\t" or _is_delimited(lines[0], delimiter)
        ):
            return _to_cells(_split(lines, delimiter))
    return []


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    """Split lines as CSV, or at every delimiter if they are not valid CSV.

    Spreadsheets quote a cell of several lines. A quotation mark alone in a cell is a ditto mark, so
    such text is not parsed as CSV.
    """
    plain = [line.split(delimiter) for line in lines]
    if any(cell.strip() == '"' for row in plain for cell in row):
        return plain
    try:
        return list(csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, strict=True))
    except csv.Error:
        return plain


def _is_delimited(header: str, delimiter: str) -> bool:
    """Return whether the header has more than one delimiter for every three word spaces."""
    return header.count(delimiter) > len(re.findall(r"\s+(?![(\[])", header.strip())) / 3


def _split_at_spaces(lines: list[str]) -> list[list[Cell]]:
    """Split at gaps of two or more spaces if most lines have them, otherwise into words."""
    if sum("  " in line.strip() for line in lines) > len(lines) / 2:
        rows = [re.split(r"\s{2,}", line.strip()) for line in lines]
        return _to_cells(
            rows if len(set(map(len, rows))) == 1 else _split_fixed_width(lines) or rows
        )
    rows = list(map(_split_words, lines))
    if len(rows) > 1 and len(header := _split_words(lines[0], phrases=False)) == len(rows[1]):
        rows[0] = header
    return _to_cells(rows)


def _split_fixed_width(lines: list[str]) -> list[list[str]]:
    """Split fixed-width text by character position, so that an empty cell keeps its column.

    Return [] if a cell would still contain a double space.
    """
    taken = {place for line in lines for place, sign in enumerate(line) if sign != " "}
    mask = "".join("x" if place in taken else " " for place in range(max(taken) + 1))
    columns = [found.span() for found in re.finditer(r"x+(?: x+)*", mask)]
    rows = [[line[start:end].strip() for start, end in columns] for line in lines]
    return [] if any("  " in text for row in rows for text in row) else rows


def _split_words(line: str, *, phrases: bool = True) -> list[str]:
    """Split a line into cells at single spaces.

    A unit, a bracket or a scatter (± 1.2) stays with the word before it. With ``phrases``, so does
    a lower-case word that continues a phrase.
    """
    cells: list[str] = []
    in_data = any(map(is_number, line.split()))
    for word in line.split():
        last = cells[-1] if cells else ""
        is_open = last.count("(") > last.count(")") or last.rpartition(" ")[2] in _OPERATORS
        follows = word[0] in "([±" or word in _OPERATORS or _UNIT.fullmatch(word)
        in_phrase = word.rstrip(".").isalpha() and word.islower() and not is_value(last)
        if last and (is_open or follows or (phrases and in_phrase and (in_data or len(word) > 3))):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _to_cells(rows: list[list[str]]) -> list[list[Cell]]:
    """Convert text to cells, and mark rows with an unusual number of cells as doubtful.

    In such a row, nothing shows which column each cell belongs to.
    """
    data = [row for row in rows if any(is_number(text.strip()) for text in row)] or rows
    widths = Counter(len(row) for row in [*rows[:1], *data])
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    checked = []
    for row in rows:
        cells = [cell_from_lines(text.splitlines()) for text in row]
        if len(row) not in (1, usual):
            doubt = f"its row has {len(row)} cells where most have {usual}"
            cells = [replace(cell, doubt=doubt) if cell.text else cell for cell in cells]
        checked.append(cells)
    return checked
