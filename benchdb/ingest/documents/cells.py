"""From lines of text to a cell, and from cells with spans to a rectangle."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.superscripts import UNREADABLE, split_marks, written
from benchdb.ingest.documents.table import Cell, Table

Rows = tuple[tuple[Cell, ...], ...]

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u2060\u2061\u2062\u2063\ufeff"))
_FIGURE = r"[-+−–<>≤≥~≈±$€£]*\s?(?:\d{1,3}(?: \d{3})+|\d|[.,]\d)[\d.,]*\s?[%‰°]?"
_NUMBER = re.compile(rf"[(\[]?{_FIGURE}[)\]]?(?:\s?(?:±\s?{_FIGURE}|\({_FIGURE}\)))?")
_UNFINISHED = re.compile(r"(?:[a-zA-Z][-/]|[,&+×]|\b(?:and|of|or|the|with|in|to|for|by|at|et))$")
_FOLLOWING = re.compile(r"[a-z]{2}|[(\[&+×]|(?:19|20)\d\d[a-z]?\b")
_NOTHING = re.compile(r"[-–—−‒/:.…]{1,3}|n\.?/?[ad]\.?", re.IGNORECASE)


def is_number(text: str) -> bool:
    """Such as −3, 27.4 ± 1.2, 27,4 (5.1 %) or 28ᵃ."""
    return (
        _NUMBER.fullmatch(text if text.isascii() and "*" not in text else _bare(text)) is not None
    )


def is_value(text: str) -> bool:
    """A number, or what authors print for the lack of one."""
    return is_number(text) or _NOTHING.fullmatch(text) is not None


def runs_on(upper: str, lower: str) -> bool:
    """Whether the words show that one line continues another."""
    is_open = upper.count("(") > upper.count(")")
    return is_open or bool(_UNFINISHED.search(upper) or _FOLLOWING.match(lower))


def _bare(text: str) -> str:
    return split_marks(text.replace(UNREADABLE, ""))[0]


def cell_of(lines: Iterable[str], doubt: str | None = None) -> Cell:
    """A cell from its lines. 120 above 150 must never read as 120 150."""
    text = last = ""
    for line in filter(None, (" ".join(line.translate(_INVISIBLE).split()) for line in lines)):
        joint = " " if text else ""
        if last[-1:].isdigit() and line[0].isdigit():
            joint = "; "
            if is_number(last) and is_number(line):
                doubt = doubt or "it holds several numbers"
        elif last[-1:] in ("-", "/") and last[-2:-1].isalpha():
            joint = ""
        text, last = text + joint + line, line
    if UNREADABLE in text:
        doubt = doubt or "it holds a character that the document does not name"
    return Cell(text, doubt=doubt)


@dataclass
class Content:
    """Collects the text of one cell from markup."""

    lines: list[list[tuple[str, int]]] = field(default_factory=lambda: [[]])
    doubt: str | None = None

    def add(self, text: str | None, level: int) -> None:
        if text:
            self.lines[-1].append((text, level))

    def break_line(self) -> None:
        self.lines.append([])

    def ends_in_digit(self) -> bool:
        return bool(self.lines[-1]) and self.lines[-1][-1][0][-1].isdigit()

    def cell(self, row_span: int = 1, column_span: int = 1) -> Cell:
        cell = cell_of(map(written, self.lines), self.doubt)
        return replace(cell, row_span=row_span, column_span=column_span)


def flowed(rows: Sequence[Sequence[Cell]]) -> Rows:
    """Cells set as in HTML: each takes the next place that no cell above reaches into."""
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
    return rectangle(placed)


def counted(tables: Iterable[Table]) -> Iterator[Table]:
    """Spans make many cells of little markup, so they are added up as the tables are built."""
    cells = 0
    for table in tables:
        cells += sum(map(len, table.cells))
        limits.check_shape(cells, 0)
        if len(table.cells) > 1 and table.shape[1] > 1:
            yield table


def rectangle(placed: Mapping[tuple[int, int], Cell], width: int = 0) -> Rows:
    """Cells by row and column as full rows; none if they are all empty."""
    if not any(cell.text for cell in placed.values()):
        return ()
    height = max(row + cell.row_span for (row, _), cell in placed.items())
    width = max(width, *(column + cell.column_span for (_, column), cell in placed.items()))
    limits.check_shape(height * width, width)
    empty = Cell()
    return tuple(
        tuple(placed.get((row, column), empty) for column in range(width)) for row in range(height)
    )
