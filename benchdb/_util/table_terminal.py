"""Aligned columns that fit a terminal."""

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
    """One line with no control characters, which a terminal would obey."""
    return _CONTROL.sub(" ", text)


def terminal_width() -> int:
    """0 where the output goes to a file or a program, unless COLUMNS asks for a width."""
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
        return max(map(cell_len, [*self.title, *self.cells]))

    @cached_property
    def narrowest(self) -> int:
        """Words stay whole, so that a name can be copied, and a cell keeps to a few lines."""
        words = max(map(cell_len, [*self.title, *" ".join(self.cells).split()]))
        return min(self.widest, max(words, _NARROWEST_WRAP, self.widest // _MOST_LINES))


def aligned(headers: list[str], columns: list[list[str]], numeric: list[bool], width: int) -> str:
    """The table within ``width``, if that is not 0. Nothing is cut off.

    Long text is wrapped, and a column that still finds no room goes beneath each row.
    """
    every = [
        _Column(list(map(printable, header.split("\n"))), list(map(printable, cells)), right)
        for header, cells, right in zip(headers, columns, numeric, strict=True)
    ]
    beside = _with_room(every, width) if width else every
    beneath = [column for column in every if column not in beside]
    widths = _narrowed(beside, width)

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
        text += _beneath(beneath, row, width)
    return "".join(line + "\n" for line in text)


def wrapped(text: str, size: int, indent: str = "") -> list[str]:
    """Lines of at most ``size`` cells. Only a word that is longer than a line is broken."""
    if cell_len(text) <= size:
        return [text]
    lines = textwrap.wrap(
        text, size, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return [part for line in lines for part in chop_cells(line, size)]


def _span(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _with_room(columns: list[_Column], width: int) -> list[_Column]:
    """The first to give way are empty columns, then long texts, then the last columns."""
    kept = list(columns)
    while len(kept) > 1 and _span([column.narrowest for column in kept]) > width:
        empty = [column for column in kept[1:] if not any(column.cells)]
        longest = max(reversed(kept[1:]), key=lambda column: column.widest)
        is_prose = longest.widest > 2 * _NARROWEST_WRAP
        kept.remove(empty[-1] if empty else longest if is_prose else kept[-1])
    return kept


def _narrowed(columns: list[_Column], width: int) -> list[int]:
    """Take from the widest columns first."""
    widths = [column.widest for column in columns]
    for _ in range(_span(widths) - width if width else 0):
        loose = [n for n, column in enumerate(columns) if widths[n] > column.narrowest] or [0]
        widths[max(loose, key=widths.__getitem__)] -= 1
    return widths


def _beneath(columns: list[_Column], row: int, width: int) -> list[str]:
    room = max(width - len(_INDENT), _NARROWEST_WRAP // 2)
    facts: list[str] = []
    for column in columns:
        if cell := column.cells[row]:
            fact = f"{' '.join(column.title).strip()}: {cell}"
            if facts and cell_len(joined := facts[-1] + _INDENT + fact) <= room:
                facts[-1] = joined
            else:
                facts.append(fact)
    return [_INDENT + line for fact in facts for line in wrapped(fact, room, _GAP)]


def _padded(cell: str, size: int, column: _Column) -> str:
    padding = " " * (size - cell_len(cell))
    return padding + cell if column.numeric else cell + padding
