"""What every kind of document is read into."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.superscripts import split_marks


@dataclass(frozen=True, slots=True)
class Cell:
    """One cell as printed. A spanning cell stands in its first position; the rest are empty."""

    text: str = ""
    """On one line, with superscripts kept raised: 28¹, 31.5ᵃ, mm²."""
    row_span: int = 1
    column_span: int = 1
    doubt: str | None = None
    """Why the text may differ from what is printed. Someone must look before it is used."""

    @property
    def bare(self) -> str:
        """The text without footnote marks."""
        return split_marks(self.text)[0]

    @property
    def marks(self) -> tuple[str, ...]:
        return split_marks(self.text)[1]


class Region(NamedTuple):
    """Where a table, or a part of it, lies: in points from the top left of the upright page."""

    page: int
    left: float
    top: float
    right: float
    bottom: float
    turns: int = 0
    """The quarter turns clockwise that set the page upright."""


@dataclass(frozen=True)
class Table:
    """A rectangular grid of cells, and where it came from."""

    cells: tuple[tuple[Cell, ...], ...]
    caption: str = ""
    header_rows: int | None = None
    """How many rows are header, if markup or rules show it."""
    notes: str = ""
    """The footnotes under the table."""
    row_pages: tuple[int, ...] = ()
    """The page of each row, counted from 1. Only a PDF has pages."""
    regions: tuple[Region, ...] = ()
    number: int = 0
    """Its place among the document's tables, from 1; `label` is what the authors call it."""
    document: str = ""
    checksum: str = ""
    """The SHA-256 of the document."""

    @property
    def page(self) -> int | None:
        return self.row_pages[0] if self.row_pages else None

    @property
    def label(self) -> str:
        """As printed, such as "Table B.2"; failing a caption, by its place in the document."""
        return label_of(self.caption) or f"table {self.number}"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.cells), len(self.cells[0])

    def rows(self) -> list[list[str]]:
        """The text of the cells as printed."""
        return [[cell.text for cell in row] for row in self.cells]

    def doubts(self) -> list[tuple[int, int, Cell]]:
        """The doubtful cells, each after its row and column, counted from 1."""
        return [
            (row, column, cell)
            for row, cells in enumerate(self.cells, 1)
            for column, cell in enumerate(cells, 1)
            if cell.doubt
        ]

    def unmerged(self) -> "Table":
        """With what several rows of the body share repeated in each, so that each can be edited."""
        rows = [list(row) for row in self.cells]
        for number, row in list(enumerate(self.cells))[self.header_rows or 1 :]:
            for column, cell in enumerate(row):
                for sharing in rows[number : number + cell.row_span] if cell.row_span > 1 else ():
                    sharing[column] = replace(cell, row_span=1)
        return replace(self, cells=tuple(map(tuple, rows)))

    def edited(self, rows: Sequence[Sequence[str]], *, confirmed: bool = False) -> "Table":
        """With the cells retyped. A changed cell is no longer doubtful, nor any if confirmed."""
        if [len(row) for row in rows] != [len(row) for row in self.cells]:
            raise DocumentError("An edited table keeps its rows and columns: empty those to drop.")

        def retyped(row: int, column: int, cell: Cell) -> Cell:
            text = rows[row][column]
            covered = [
                r[column : column + cell.column_span] for r in rows[row : row + cell.row_span]
            ]
            # What is typed under a spanning cell must not be overwritten by it.
            if any([other for line in covered for other in line][1:]):
                cell = replace(cell, row_span=1, column_span=1)
            return replace(cell, text=text, doubt=None) if confirmed or text != cell.text else cell

        cells = tuple(
            tuple(retyped(number, column, cell) for column, cell in enumerate(row))
            for number, row in enumerate(self.cells)
        )
        return replace(self, cells=cells)


@dataclass(frozen=True)
class Document:
    """A document's tables. Its other contents are not kept."""

    name: str
    checksum: str
    tables: tuple[Table, ...]
    notices: tuple[str, ...] = ()
    """What could not be read, such as scanned pages."""

    def table(self, number: int) -> Table:
        if not 1 <= number <= len(self.tables):
            found = {0: "no tables", 1: "one table"}.get(count := len(self.tables))
            said = f"{self.name} has no table {number}: it has {found or f'{count} tables'}."
            raise DocumentError(" ".join([said, *self.notices]))
        return self.tables[number - 1]
