"""Read text that is aligned with spaces, as `pdftotext -layout` writes: pages and tables."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.cells import cell_from_lines, is_number, to_grid
from benchdb.ingest.documents.table import Cell, Table
from benchdb.ingest.documents.text_rows import counted, split_at_gaps, split_words

_PHRASE = re.compile(r"\S+(?: \S+)*+")
_WORD = re.compile(r"(?<!\S)[^\W\dA-Z_]{2,}[,.;:]?(?!\S)")
_MIN_PROSE_WORDS = 6
_MIN_COLUMN_LINES = 5
_MIN_COLUMN_WIDTH = 30
_MAX_PAGE_WIDTH = 400
_Span = tuple[int, int]


def is_prose(line: str) -> bool:
    """Return whether a line is part of a sentence: it has many small words, and no columns."""
    text = line.strip()[:_MAX_PAGE_WIDTH]
    if len(text) < 4 * _MIN_PROSE_WORDS or any(gap in text for gap in ("   ", "\t", "|")):
        return False
    return len(_WORD.findall(text)) >= _MIN_PROSE_WORDS


def in_reading_order(text: str) -> list[str]:
    """Return the lines, with a page's right column after its left. A form feed ends each page."""
    lines: list[str] = []
    for page in text.split("\f"):
        lines += [*_unfolded(re.split(r"\r\n?|\n", page)), "\f"]
    return lines


def _unfolded(lines: list[str]) -> list[str]:
    """Put the right half of each run of two-column lines after its left half."""
    edge = _start_of_right_column(lines)
    if not edge:
        return lines
    ordered: list[str] = []
    for is_full_width, grouped in groupby(
        lines, key=lambda line: bool(line[edge - 2 : edge].strip())
    ):
        run = list(grouped)
        halves = [(line[:edge], line[edge:]) for line in run]
        prose = [n for n, pair in enumerate(halves) if any(map(is_prose, pair))]
        if is_full_width or not prose:
            ordered += run
            continue
        # Lines beyond the prose that fill both halves may be rows of a table as wide as the page.
        both = [n for n, pair in enumerate(halves) if all(map(str.strip, pair))]
        start = max((n + 1 for n in both if n < prose[0]), default=0)
        end = min((n for n in both if n > prose[-1]), default=len(run))
        while 0 < start < prose[0] and run[start].strip():
            start += 1
        left, right = zip(*halves[start:end], strict=True)
        ordered += [*run[:start], *left, "\f", *right, *run[end:]]
    return ordered


def _start_of_right_column(lines: list[str]) -> int:
    """Return where most prose starts in the right half of a page of two columns, or 0."""
    starts = Counter(
        phrase.start()
        for line in lines
        if "   " in line
        for phrase in list(_PHRASE.finditer(line[:_MAX_PAGE_WIDTH]))[-1:]
        if phrase.start() >= _MIN_COLUMN_WIDTH and is_prose(phrase[0])
    )
    edge, number = max(starts.items(), key=lambda item: item[1], default=(0, 0))
    has_left_prose = number >= _MIN_COLUMN_LINES and any(
        is_prose(line[:edge]) and not line[edge - 2 : edge].strip() for line in lines
    )
    return edge if has_left_prose else 0


def aligned_table(lines: list[str]) -> Table:
    """Return the table, with each phrase in the column that it stands in.

    The columns are those of the fullest rows. The header ends at the first row with a number.
    """
    width = max(map(len, counted(map(split_at_gaps, lines))))
    limits.check_shape(len(lines) * width, width)
    rows = [list(_PHRASE.finditer(line)) for line in lines]
    has_number = [any(is_number(phrase[0]) for phrase in row) for row in rows]
    header_rows = max(1, has_number.index(True)) if any(has_number) else 1
    columns = _columns(rows[header_rows:] or rows)
    placed: dict[tuple[int, int], Cell] = {}
    doubt = "its first row has numbers, so its header may be missing" if has_number[0] else None
    # Headings that fill their columns have only one space between them.
    headings = [heading for phrase in rows[0] for heading in split_words(phrase[0])]
    if header_rows == 1 and len(headings) == len(columns):
        placed, rows[0] = {(0, n): cell_from_lines([text]) for n, text in enumerate(headings)}, []
    for number, row in enumerate(rows):
        is_header = number < header_rows
        for place, phrase in enumerate(row):
            under = [place] if len(row) == len(columns) else _columns_under(phrase.span(), columns)
            cell = cell_from_lines([phrase[0]])
            if (number, under[0]) in placed:
                cell = cell_from_lines([placed[number, under[0]].text, phrase[0]])
                doubt = "its columns do not line up"
            elif len(under) > 1 and is_header:
                cell = replace(cell, column_span=len(under))
                doubt = "some headings run together" if number == header_rows - 1 else doubt
            elif len(under) > 1 and is_number(cell.text):
                doubt = "its columns do not line up"
            placed[number, under[0]] = cell
        if not is_header and len(row) < len(columns) and (len(row) == 1 or not has_number[number]):
            doubt = doubt or "some cells run over several lines, which are read as rows"
        if number < header_rows - 1 and _may_be_group(row, rows[number + 1], columns):
            doubt = doubt or "a heading may stand over more columns than it is given to"
    return Table(to_grid(placed), header_rows=header_rows, doubt=doubt)


def _columns(rows: list[list[re.Match[str]]]) -> list[_Span]:
    """Return the extent of each column, from the rows that have the most cells."""
    width = max(map(len, rows))
    full = [row for row in rows if len(row) == width]
    return [
        (min(phrase.start() for phrase in column), max(phrase.end() for phrase in column))
        for column in zip(*full, strict=True)
    ]


def _columns_under(phrase: _Span, columns: list[_Span]) -> list[int]:
    """Return the columns that a phrase overlaps, or else the nearest one."""
    gaps = [max(start - phrase[1], phrase[0] - end) for start, end in columns]
    return [n for n, gap in enumerate(gaps) if gap < 0] or [gaps.index(min(gaps))]


def _may_be_group(
    row: list[re.Match[str]], below: list[re.Match[str]], columns: list[_Span]
) -> bool:
    """Return whether a heading has a free column beside it, which the next line has a name in."""
    upper, lower = (
        {n for phrase in line for n in _columns_under(phrase.span(), columns)}
        for line in (row, below)
    )
    return any({n - 1, n + 1} & (lower - upper - {0}) for n in upper & lower)
