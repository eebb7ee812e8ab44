"""The result types of every document reader: `Document`, `Table` and their parts."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.superscripts import UNREADABLE, split_marks

SYMBOL_DOUBT = "it holds a symbol whose font cannot be trusted"


@dataclass(frozen=True, slots=True)
class Cell:
    """One table cell, as printed.

    A merged cell is stored at its top left position. The other positions that it covers are empty.

    Attributes:
        text: The text on one line, with superscripts kept: 28¹, 31.5ᵃ, mm².
        row_span: The number of rows that the cell covers.
        column_span: The number of columns that the cell covers.
        doubt: Why the text may differ from what is printed, or None. A person must check a doubtful
            cell before it is used.
        under_rule: Whether it is blank, and a rule separates it from the nearest text above. Such a
            cell is never filled down.

    Example:
        >>> cell = Cell("31.5ᵃ")
        >>> cell.bare, cell.marks
        ('31.5', ('a',))
    """

    text: str = ""
    row_span: int = 1
    column_span: int = 1
    doubt: str | None = None
    under_rule: bool = field(default=False, compare=False, repr=False)

    @property
    def bare(self) -> str:
        """The text without footnote marks."""
        return split_marks(self.text)[0]

    @property
    def marks(self) -> tuple[str, ...]:
        """The footnote marks, as plain characters."""
        return split_marks(self.text)[1]


class Region(NamedTuple):
    """The rectangle of a table, or of one part of it, on a PDF page.

    The edges are in points (1/72 inch) from the top left corner of the upright page.

    Attributes:
        page: The page number, from 1.
        turns: The number of clockwise quarter turns that make the page upright.
    """

    page: int
    left: float
    top: float
    right: float
    bottom: float
    turns: int = 0


@dataclass(frozen=True)
class Symbol:
    """A glyph of a PDF whose font cannot be trusted to say which character it is.

    Attributes:
        id: Its name in this document, for the ``symbols`` of `read_document` and `ReadOptions`.
        reading: The character that its shape is most like, or U+FFFD. The cells show this one.
        page: The page of its picture, from 1.
        picture: A PNG image of the glyph, framed among its neighbours.
    """

    id: str
    reading: str
    page: int
    picture: bytes = field(repr=False)

    @property
    def suggestion(self) -> str:
        """The answer to offer: ``reading``, or "" if the shape is like no known character."""
        return self.reading.replace(UNREADABLE, "")


@dataclass(frozen=True)
class Table:
    r"""A rectangular grid of cells, with its caption and its place in a document.

    Attributes:
        cells: The rows of cells, including the header.
        caption: The caption as printed, or "".
        header_rows: The number of header rows, or None if the markup or layout does not show it.
        notes: The footnotes under the table.
        row_pages: The page of each row, from 1. Empty unless the document is a PDF.
        regions: The position of each part of the table. Empty unless the document is a PDF.
        number: The table's position in the document, from 1. The authors' name for it is `label`.
        document: The document's file name.
        checksum: The SHA-256 of the document.
        doubt: Why the rows or columns may differ from what is printed, or None. A person must
            check such a table before it is used.
        symbols: The glyphs in its cells that a person must confirm, each once.

    Example:
        >>> table = read_pasted("Beam\tV (kN)\nB1\t120").table(1)
        >>> table.shape, table.doubts()
        ((2, 2), [])
    """

    cells: tuple[tuple[Cell, ...], ...]
    caption: str = ""
    header_rows: int | None = None
    notes: str = ""
    row_pages: tuple[int, ...] = ()
    regions: tuple[Region, ...] = ()
    number: int = 0
    document: str = ""
    checksum: str = ""
    doubt: str | None = None
    symbols: tuple[Symbol, ...] = ()

    @property
    def page(self) -> int | None:
        """The PDF page on which the table starts, or None for other formats."""
        return self.row_pages[0] if self.row_pages else None

    @property
    def label(self) -> str:
        """The printed label, such as "Table B.2". Without one, "table" and `number`."""
        return label_of(self.caption) or f"table {self.number}"

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows, including the header, and the number of columns."""
        return len(self.cells), len(self.cells[0])

    def rows(self) -> list[list[str]]:
        """Return the text of the cells as printed, row by row."""
        return [[cell.text for cell in row] for row in self.cells]

    def doubts(self) -> list[tuple[int, int, Cell]]:
        """Return (row, column, cell) for each doubtful cell. Rows and columns count from 1.

        If the whole table is in doubt, so is each cell that has text.
        """
        return [
            (row, column, replace(cell, doubt=cell.doubt or self.doubt))
            for row, cells in enumerate(self.cells, 1)
            for column, cell in enumerate(cells, 1)
            if cell.doubt or (self.doubt and cell.text)
        ]

    def cell_doubts(self) -> list[tuple[int, int, Cell]]:
        """Return the `doubts` that neither ``doubt`` nor ``symbols`` accounts for."""
        told = (self.doubt, SYMBOL_DOUBT if self.symbols else None)
        return [found for found in self.doubts() if found[2].doubt not in told]

    def question_on(self, symbol: Symbol) -> str:
        """Return the question about one of ``symbols``, with a cell that holds it."""
        texts = (cell.text for _, _, cell in self.doubts() if cell.doubt == SYMBOL_DOUBT)
        example = next((f", as in {text!r}" for text in texts if symbol.reading in text), "")
        if symbol.reading.isascii():  # Any cell may hold that character, as ordinary text.
            example = ""
        guess = f"looks like {symbol.reading!r}" if symbol.suggestion else "is unreadable"
        return f"A doubtful symbol on page {symbol.page} {guess}{example}."

    def unmerged(self) -> "Table":
        """Return a copy with vertically merged body cells repeated in each row, for editing."""
        rows = [list(row) for row in self.cells]
        for number, row in list(enumerate(self.cells))[self.header_rows or 1 :]:
            for column, cell in enumerate(row):
                for sharing in rows[number : number + cell.row_span] if cell.row_span > 1 else ():
                    sharing[column] = replace(cell, row_span=1)
        return replace(self, cells=tuple(map(tuple, rows)))

    def edited(self, rows: Sequence[Sequence[str]], *, confirmed: bool = False) -> "Table":
        """Return a copy with corrected cell text. A changed cell is no longer doubtful.

        Args:
            rows: The text of every cell, in the same shape as `rows` returns.
            confirmed: Also clear all other doubts, because a person has checked the whole table.

        Raises:
            DocumentError: The number of rows or columns differs.

        Example:
            >>> rows = table.rows()
            >>> rows[1][1] = "125"
            >>> corrected = table.edited(rows)
        """
        if [len(row) for row in rows] != [len(row) for row in self.cells]:
            raise DocumentError("An edited table keeps its rows and columns: empty those to drop.")

        def retyped(row: int, column: int, cell: Cell) -> Cell:
            text = rows[row][column]
            covered = [
                r[column : column + cell.column_span] for r in rows[row : row + cell.row_span]
            ]
            # Remove the span if text was typed in a position that it covers.
            if any([other for line in covered for other in line][1:]):
                cell = replace(cell, row_span=1, column_span=1)
            return replace(cell, text=text, doubt=None) if confirmed or text != cell.text else cell

        cells = tuple(
            tuple(retyped(number, column, cell) for column, cell in enumerate(row))
            for number, row in enumerate(self.cells)
        )
        symbols = self.symbols if any(cell.doubt for row in cells for cell in row) else ()
        return replace(self, cells=cells, doubt=None if confirmed else self.doubt, symbols=symbols)


@dataclass(frozen=True)
class Document:
    """The tables extracted from a document. Its other contents are not kept.

    Attributes:
        name: The file name.
        checksum: The SHA-256 of the file, in hexadecimal.
        tables: The tables in reading order.
        notices: Messages about what could not be read, such as scanned pages.

    Example:
        >>> document = benchdb.read_document("paper.pdf")
        >>> labels = [table.label for table in document.tables]
    """

    name: str
    checksum: str
    tables: tuple[Table, ...]
    notices: tuple[str, ...] = ()

    def table(self, number: int) -> Table:
        """Return a table by its position in the document.

        Args:
            number: The position, from 1. It may differ from the number in the printed caption.

        Raises:
            DocumentError: The document has no such table.
        """
        if not 1 <= number <= len(self.tables):
            found = {0: "no tables", 1: "one table"}.get(count := len(self.tables))
            message = f"{self.name} has no table {number}: it has {found or f'{count} tables'}."
            raise DocumentError(" ".join([message, *self.notices]))
        return self.tables[number - 1]
