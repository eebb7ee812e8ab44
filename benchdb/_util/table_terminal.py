"""Lay out a table in aligned columns that fit the width of a terminal."""

import os
import re
import shutil
import sys
import textwrap
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_GAP = "  "
_INDENT = "    "
_NARROWEST_WRAP = 20
_MOST_LINES = 3


def printable(text: str) -> str:
    """Replace line breaks and control characters, which a terminal would act on, with spaces."""
    return _CONTROL.sub(" ", text)


def terminal_width() -> int:
    """Return the terminal's width, or 0 if output is redirected and COLUMNS is not set."""
    return (
        shutil.get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else 0
    )


@dataclass(eq=False)
class _Column:
    title: list[str]
    cells: list[str]
    numeric: bool

    @cached_property
    def widest(self) -> int:
        """The width that the column needs without wrapping."""
        return max(map(cell_len, [*self.title, *self.cells]))

    @cached_property
    def narrowest(self) -> int:
        """The least width that keeps words whole, for copying, and cells to a few lines."""
        words = max(map(cell_len, [*self.title, *" ".join(self.cells).split()]))
        return min(self.widest, max(words, _NARROWEST_WRAP, self.widest // _MOST_LINES))


def aligned(headers: list[str], columns: list[list[str]], numeric: list[bool], width: int) -> str:
    """Return the table as aligned text. Nothing is truncated.

    Long text is wrapped. A column that still does not fit is printed below each row.

    Args:
        headers: The column titles, which may contain line breaks.
        columns: The text of each column's cells.
        numeric: For each column, whether to right-align it.
        width: The maximum line length in characters, or 0 for no limit.
    """
    every = [
        _Column(list(map(printable, header.split("\n"))), list(map(printable, cells)), right)
        for header, cells, right in zip(headers, columns, numeric, strict=True)
    ]
    beside = _columns_that_fit(every, width) if width else every
    beneath = [column for column in every if column not in beside]
    widths = _fitted_widths(beside, width)

    def lines(cells: list[list[str]]) -> list[str]:
        return [
            _GAP.join(map(_padded, line, widths, beside)).rstrip()
            for line in zip_longest(*cells, fillvalue="")
        ]

    height = max((len(column.title) for column in beside), default=0)
    text = lines([[""] * (height - len(column.title)) + column.title for column in beside])
    text += lines([["-" * size] for size in widths])
    for row in range(len(columns[0]) if columns else 0):
        text += lines([wrapped(c.cells[row], size) for c, size in zip(beside, widths, strict=True)])
        text += _overflow_lines(beneath, row, width)
    return "".join(line + "\n" for line in text)


def wrapped(text: str, size: int, indent: str = "") -> list[str]:
    """Wrap text to ``size`` terminal columns, breaking only words that are longer than a line."""
    if cell_len(text) <= size:
        return [text]
    lines = textwrap.wrap(
        text, size, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return [part for line in lines for part in chop_cells(line, size)]


def _total_width(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _columns_that_fit(columns: list[_Column], width: int) -> list[_Column]:
    """Return the columns that fit. Drop empty ones first, then long texts, then the last ones."""
    kept = list(columns)
    while len(kept) > 1 and _total_width([column.narrowest for column in kept]) > width:
        empty = [column for column in kept[1:] if not any(column.cells)]
        longest = max(reversed(kept[1:]), key=lambda column: column.widest)
        is_prose = longest.widest > 2 * _NARROWEST_WRAP
        kept.remove(empty[-1] if empty else longest if is_prose else kept[-1])
    return kept


def _fitted_widths(columns: list[_Column], width: int) -> list[int]:
    """Return column widths that fit, reducing the widest columns first."""
    widths = [column.widest for column in columns]
    for _ in range(_total_width(widths) - width if width else 0):
        loose = [n for n, column in enumerate(columns) if widths[n] > column.narrowest] or [0]
        widths[max(loose, key=widths.__getitem__)] -= 1
    return widths


def _overflow_lines(columns: list[_Column], row: int, width: int) -> list[str]:
    """Return "title: value" lines for one row's cells in the columns that did not fit."""
    room = max(width - len(_INDENT), _NARROWEST_WRAP // 2)
    entries: list[str] = []
    for column in columns:
        if cell := column.cells[row]:
            entry = f"{' '.join(column.title).strip()}: {cell}"
            if entries and cell_len(joined := entries[-1] + _INDENT + entry) <= room:
                entries[-1] = joined
            else:
                entries.append(entry)
    return [_INDENT + line for entry in entries for line in wrapped(entry, room, _GAP)]


def _padded(cell: str, size: int, column: _Column) -> str:
    padding = " " * (size - cell_len(cell))
    return padding + cell if column.numeric else cell + padding
