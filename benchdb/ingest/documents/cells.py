"""Build cells from lines of text, recognise numbers, and place cells in a rectangular grid."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.superscripts import UNREADABLE, split_marks, written
from benchdb.ingest.documents.table import Cell, Table

Rows = tuple[tuple[Cell, ...], ...]

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u2060\u2061\u2062\u2063\ufeff"))
_NUMERAL = r"[-+−–<>≤≥~≈±$€£]*\s?(?:\d{1,3}(?: \d{3})+|\d|[.,]\d)[\d.,]*\s?[%‰°]?"
_NUMBER = re.compile(rf"[(\[]?{_NUMERAL}[)\]]?(?:\s?(?:±\s?{_NUMERAL}|\({_NUMERAL}\)))?")
_UNFINISHED = re.compile(r"(?:[a-zA-Z][-/]|[,&+×]|\b(?:and|of|or|the|with|in|to|for|by|at|et))$")
_FOLLOWING = re.compile(r"[a-z]{2}|[(\[&+×]|(?:19|20)\d\d[a-z]?\b")
_PLACEHOLDER = re.compile(r"[-–—−‒/:.…]{1,3}|n\.?/?[ad]\.?", re.IGNORECASE)
_TOUCHING = re.compile(r"[-−–+]?\d")
_LENGTH = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(r?em|ex|p[tx]|[mc]m|in|%)")
_POINTS = {"pt": 1, "px": 0.75, "mm": 2.85, "cm": 28.5, "in": 72}
_POINTS |= {"em": 10, "rem": 10, "ex": 4.3, "%": 0.1}
_MIN_RISE_POINTS = 2
WIDE_SPACE_POINTS = 4
"""A space of this width separates two numbers. A thinner one may group thousands."""


def is_number(text: str) -> bool:
    """Return whether the text is a number, such as −3, 27.4 ± 1.2, 27,4 (5.1 %) or 28ᵃ."""
    return (
        _NUMBER.fullmatch(text if text.isascii() and "*" not in text else _without_marks(text))
        is not None
    )


def is_value(text: str) -> bool:
    """Return whether the text is a number or a placeholder for one, such as a dash or "n/a"."""
    return is_number(text) or _PLACEHOLDER.fullmatch(text) is not None


def continues_text(upper: str, lower: str) -> bool:
    """Return whether the wording shows that the lower line continues the upper one.

    It does if the upper line has an open bracket or ends unfinished ("and", a comma, a hyphen), or
    if the lower line starts with lower-case letters, a bracket, a joining sign or a year.
    """
    is_open = upper.count("(") > upper.count(")")
    return is_open or bool(_UNFINISHED.search(upper) or _FOLLOWING.match(lower))


def _without_marks(text: str) -> str:
    return split_marks(text.replace(UNREADABLE, ""))[0]


def cell_from_lines(lines: Iterable[str], doubt: str | None = None) -> Cell:
    """Join the lines of one cell.

    Digits on successive lines are separated by "; ", so 120 above 150 never reads as 120 150. A
    cell with several numbers or an unreadable character is marked as doubtful.

    Args:
        lines: The text of each line, from the top.
        doubt: A reason for doubt that is already known. It takes precedence.
    """
    parts, last = [], ""
    for line in filter(None, (" ".join(line.translate(_INVISIBLE).split()) for line in lines)):
        separator = " " if last else ""
        if last[-1:].isdigit() and line[0].isdigit():
            separator = "; "
            if is_number(last) and is_number(line):
                doubt = doubt or "it holds several numbers"
        elif last[-1:] in ("-", "/") and last[-2:-1].isalnum():
            separator = ""
        parts += [separator, line]
        last = line
    text = "".join(parts)
    if UNREADABLE in text:
        doubt = doubt or "it holds a character that the document does not name"
    return Cell(text, doubt=doubt)


def in_points(length: str) -> float | None:
    """Return a CSS or LaTeX length in points, for 10-point text, or None if it is no length."""
    found = _LENGTH.match(length[:40])
    return float(found[1]) * _POINTS[found[2]] if found else None


class Style(NamedTuple):
    """How a piece of text is printed, as far as that can change the number that it shows.

    Attributes:
        level: 0 on the baseline, 1 in a superscript, -1 in a subscript.
        rise: How far it is moved up by other means, in points.
        font: Its size, or "white". It is only compared with that of its neighbours.
        struck: Whether it is struck through.
    """

    level: int = 0
    rise: float = 0
    font: str = ""
    struck: bool = False

    def at_level(self, level: int) -> "Style":
        """Return the style of a superscript or subscript. Inside another, the outer level holds."""
        return self._replace(level=level) if level and not self.level else self


PLAIN = Style()


@dataclass
class CellBuilder:
    """Collects the text of one cell while markup is parsed.

    Attributes:
        lines: For each line, its pieces of text with their styles. An empty piece marks a change of
            style whose effect is unknown.
        doubt: Why the text may differ from what is printed.
    """

    lines: list[list[tuple[str, Style]]] = field(default_factory=lambda: [[]])
    doubt: str | None = None
    _last: str = ""

    def add(self, text: str | None, style: Style) -> None:
        """Append text to the current line."""
        if text := text if not text or text.isascii() else text.translate(_INVISIBLE):
            self.lines[-1].append((text, style))
            self._last = text[-1]

    def add_unknown_style(self) -> None:
        """Mark a change of style whose effect is unknown. Digits that touch here are doubted."""
        if self.ends_in_digit():
            self.lines[-1].append(("", PLAIN))

    def add_gap(self, text: str = " ") -> None:
        """Append a wide space. Unlike a word space, it never groups the digits of one number."""
        if self.ends_in_digit():
            self.break_line()
        else:
            self.add(text, PLAIN)

    def break_line(self) -> None:
        """Start a new line."""
        if self.lines[-1]:
            self.lines.append([])
        self._last = ""

    def ends_in_digit(self) -> bool:
        """Return whether the current line ends in a digit."""
        return self._last.isdigit()

    def cell(self, row_span: int = 1, column_span: int = 1) -> Cell:
        """Return the collected text as a `Cell`. Struck text is kept only if there is no other."""
        lines, doubt = self.lines, self.doubt
        struck = {style.struck for line in lines for text, style in line if text.strip()}
        if struck == {True}:
            doubt = "it is struck through"
        elif True in struck:
            doubt = "a part of it is struck through, and is left out"
            lines = [[piece for piece in line if not piece[1].struck] for line in lines]
        texts = []
        for line in lines:
            pieces = _with_levels(line)
            if _joins_digits(pieces):
                doubt = doubt or "its digits change style, so some may be a raised mark"
            texts.append(written((text, style.level) for text, style in pieces if text))
        cell = cell_from_lines(texts, doubt)
        return Cell(cell.text, row_span, column_span, cell.doubt)


def _with_levels(line: list[tuple[str, Style]]) -> list[tuple[str, Style]]:
    """Make text a superscript or a subscript if it is moved clearly off the rest of its line."""
    if not any(style.rise for _, style in line):
        return line
    rises = (style.rise for text, style in line if text.strip() and not style.level)
    baseline = min(rises, key=abs, default=0)

    def level(rise: float) -> int:
        return (rise >= baseline + _MIN_RISE_POINTS) - (rise <= baseline - _MIN_RISE_POINTS)

    return [(text, style.at_level(level(style.rise))) for text, style in line]


def _joins_digits(line: list[tuple[str, Style]]) -> bool:
    """Return whether digits on one level touch although their styles differ, or may differ."""
    last, before, is_unknown = "", PLAIN, False
    for text, style in line:
        touches = last.isdecimal() and style.level == before.level and _TOUCHING.match(text)
        if touches and (is_unknown or style != before):
            return True
        is_unknown = not text
        if text:
            last, before = text[-1], style
    return False


def lay_out_cells(rows: Iterable[Iterable[Cell]]) -> Rows:
    """Lay out cells as HTML does: each takes the next column not covered by a cell above.

    No cell may span more rows than there are. One that runs into another is marked as doubtful.
    """
    placed: dict[tuple[int, int], Cell] = {}
    free_from: dict[int, int] = {}
    for row, cells in enumerate(rows):
        column = 0
        for cell in cells:
            while free_from.get(column, 0) > row:
                column += 1
            end = column + cell.column_span
            limits.check_shape((row + 1) * max(end, len(free_from)), end)
            for covered in range(column, end):
                if free_from.get(covered, 0) > row:
                    cell = replace(cell, doubt="it overlaps a cell that spans rows")
                free_from[covered] = row + cell.row_span
            placed[row, column] = cell
            column = end
    return to_grid(placed)


def checked_tables(tables: Iterable[Table]) -> Iterator[Table]:
    """Yield the tables with at least two rows and two columns, enforcing `limits.MAX_CELLS`.

    Spans can make many cells from little markup, so the total is checked as each table is built.
    """
    cells = 0
    for table in tables:
        cells += sum(map(len, table.cells))
        limits.check_shape(cells, 0)
        if len(table.cells) > 1 and table.shape[1] > 1:
            yield table


def to_grid(placed: Mapping[tuple[int, int], Cell], width: int = 0) -> Rows:
    """Return full rows from cells keyed by (row, column), or no rows if all cells are empty.

    Positions without a cell get an empty one. ``width`` is the minimum number of columns.
    """
    if not any(cell.text for cell in placed.values()):
        return ()
    height = max(row + cell.row_span for (row, _), cell in placed.items())
    width = max(width, *(column + cell.column_span for (_, column), cell in placed.items()))
    limits.check_shape(height * width, width)
    empty = Cell()
    return tuple(
        tuple(placed.get((row, column), empty) for column in range(width)) for row in range(height)
    )
