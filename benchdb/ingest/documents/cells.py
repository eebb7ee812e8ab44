"""Build cells from lines of text, recognise numbers, and place cells in a rectangular grid."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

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
    text = last = ""
    for line in filter(None, (" ".join(line.translate(_INVISIBLE).split()) for line in lines)):
        separator = " " if text else ""
        if last[-1:].isdigit() and line[0].isdigit():
            separator = "; "
            if is_number(last) and is_number(line):
                doubt = doubt or "it holds several numbers"
        elif last[-1:] in ("-", "/") and last[-2:-1].isalpha():
            separator = ""
        text, last = text + separator + line, line
    if UNREADABLE in text:
        doubt = doubt or "it holds a character that the document does not name"
    return Cell(text, doubt=doubt)


@dataclass
class CellBuilder:
    """Collects the text of one cell while markup is parsed.

    Attributes:
        lines: For each line, its pieces of text with their levels, as `add` takes them.
        doubt: Why the text may differ from what is printed.
    """

    lines: list[list[tuple[str, int]]] = field(default_factory=lambda: [[]])
    doubt: str | None = None

    def add(self, text: str | None, level: int) -> None:
        """Append text at a level: 0 on the baseline, 1 for a superscript, -1 for a subscript."""
        if text:
            self.lines[-1].append((text, level))

    def break_line(self) -> None:
        """Start a new line."""
        self.lines.append([])

    def ends_in_digit(self) -> bool:
        """Return whether the current line ends in a digit."""
        return bool(self.lines[-1]) and self.lines[-1][-1][0][-1].isdigit()

    def cell(self, row_span: int = 1, column_span: int = 1) -> Cell:
        """Return the collected text as a `Cell`."""
        cell = cell_from_lines(map(written, self.lines), self.doubt)
        return replace(cell, row_span=row_span, column_span=column_span)


def lay_out_cells(rows: Sequence[Sequence[Cell]]) -> Rows:
    """Lay out cells as HTML does: each takes the next column not covered by a cell above."""
    placed: dict[tuple[int, int], Cell] = {}
    free_from: dict[int, int] = {}
    for row, cells in enumerate(rows):
        column = 0
        for cell in cells:
            while free_from.get(column, 0) > row:
                column += 1
            end = column + cell.column_span
            limits.check_shape(len(rows) * end, end)
            placed[row, column] = replace(cell, row_span=min(cell.row_span, len(rows) - row))
            free_from |= dict.fromkeys(range(column, end), row + cell.row_span)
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
