"""A table in plain text, copied from a spreadsheet, a web page, a PDF viewer or a source file."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from importlib import import_module

from benchdb.ingest.documents import latex_tables
from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import cell_of, counted, flowed, is_number, is_value
from benchdb.ingest.documents.decoding import decoded
from benchdb.ingest.documents.table import Cell, Table

_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")
_OPERATORS = ("±", "×", "x", "/", "@", "+", "&", "and")
_UNIT = re.compile(r"[%‰°]|mm²?|[kM]N|[MG]Pa")
_FLATTENED = "Copying flattens raised footnote marks, so 28¹ arrives as 281: compare with the page."


def read(content: bytes) -> tuple[list[Table], list[str]]:
    text = decoded(content)
    if re.search(r"<table\b", text, re.IGNORECASE):
        found: tuple[list[Table], list[str]]
        found = import_module("benchdb.ingest.documents.html_tables").read_html(content)
        return found
    if "&" in text and "\\\\" in text:
        whole = text if "\\begin{" in text else f"\\begin{{tabular}}{{}}{text}\\end{{tabular}}"
        return latex_tables.read(whole.encode())
    lines = [line for line in text.splitlines() if line.strip()]
    caption = " ".join(lines.pop(0).split()) if lines and label_of(lines[0].strip()) else ""
    rows = _delimited(lines) or _spaced([line for line in lines if not _RULE.fullmatch(line)])
    tables = list(counted([Table(flowed(rows), caption)]))
    return tables, [_FLATTENED] * len(tables)


def _delimited(lines: list[str]) -> list[list[Cell]]:
    if sum("|" in line for line in lines) > len(lines) / 2:
        drawn = [line.strip() for line in lines if not _RULE.fullmatch(line)]
        rows = [line.removeprefix("|").removesuffix("|").split("|") for line in drawn]
        return _checked(rows)
    for delimiter in "\t;,":
        # Decimal commas stand in the rows only, so a delimiter must stand in the header too.
        if sum(delimiter in line for line in lines) > len(lines) / 2 and (
            delimiter == "\t" or _is_delimited(lines[0], delimiter)
        ):
            return _checked(_split(lines, delimiter))
    return []


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    """Spreadsheets quote a cell of several lines, but a lone quotation mark is a ditto."""
    plain = [line.split(delimiter) for line in lines]
    if any(cell.strip() == '"' for row in plain for cell in row):
        return plain
    try:
        return list(csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, strict=True))
    except csv.Error:
        return plain


def _is_delimited(header: str, delimiter: str) -> bool:
    return header.count(delimiter) > len(re.findall(r"\s+(?![(\[])", header.strip())) / 3


def _spaced(lines: list[str]) -> list[list[Cell]]:
    if sum("  " in line.strip() for line in lines) > len(lines) / 2:
        rows = [re.split(r"\s{2,}", line.strip()) for line in lines]
        return _checked(rows if len(set(map(len, rows))) == 1 else _aligned(lines) or rows)
    rows = list(map(_words, lines))
    if len(rows) > 1 and len(header := _words(lines[0], phrases=False)) == len(rows[1]):
        rows[0] = header
    return _checked(rows)


def _aligned(lines: list[str]) -> list[list[str]]:
    """Text laid out in columns of characters, where an empty cell keeps its place."""
    taken = {place for line in lines for place, sign in enumerate(line) if sign != " "}
    shadow = "".join("x" if place in taken else " " for place in range(max(taken) + 1))
    columns = [found.span() for found in re.finditer(r"x+(?: x+)*", shadow)]
    rows = [[line[start:end].strip() for start, end in columns] for line in lines]
    return [] if any("  " in text for row in rows for text in row) else rows


def _words(line: str, *, phrases: bool = True) -> list[str]:
    """Cells that single spaces part. A unit, a scatter or the rest of a phrase stays attached."""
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


def _checked(rows: list[list[str]]) -> list[list[Cell]]:
    """In a row with too few or too many cells, nothing says which column each belongs to."""
    data = [row for row in rows if any(is_number(text.strip()) for text in row)] or rows
    widths = Counter(len(row) for row in [*rows[:1], *data])
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    checked = []
    for row in rows:
        cells = [cell_of(text.splitlines()) for text in row]
        if len(row) not in (1, usual):
            doubt = f"its row has {len(row)} cells where most have {usual}"
            cells = [replace(cell, doubt=doubt) if cell.text else cell for cell in cells]
        checked.append(cells)
    return checked
