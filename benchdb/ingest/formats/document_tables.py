"""Convert a table extracted from a paper to a `Grid`."""

import re
from collections.abc import Sequence

from benchdb.ingest.cells import PLAIN, CellFormat, FormattedCell
from benchdb.ingest.documents.table import Table
from benchdb.ingest.formats.grid import Grid, Span, build_grid
from benchdb.ingest.problems import OPEN_SYMBOL, Message, shell_word

# Only a bullet before a word is removed: a bullet alone may mean yes.
_BULLET = re.compile(r"^[•▪●◦] *(?=\w)")


def read_printed(table: Table) -> Grid:
    """Return the table as a grid. A spanning cell is copied to its whole range.

    Rows are numbered as `benchdb extract` writes them.
    """
    rows, spans = [], []
    for number, cells in enumerate(table.cells, 1):
        row: list[str | FormattedCell] = []
        for position, cell in enumerate(cells, 1):
            cell_format = CellFormat(
                raised=bool(cell.marks),
                doubt=cell.doubt or "",
                under_rule=cell.under_rule and not cell.text,
            )
            text = _BULLET.sub("", cell.text)
            row.append(text if cell_format == PLAIN else FormattedCell(text, cell_format))
            if cell.row_span > 1 or cell.column_span > 1:
                bottom, right = number + cell.row_span - 1, position + cell.column_span - 1
                spans.append(Span(number, position, bottom, right))
        rows.append((number, row))
    grid = build_grid(rows)
    grid.spread(spans)
    grid.widths, grid.checksum = None, table.checksum or None
    if table.header_rows:
        grid.header_rows = int((grid.row_numbers <= table.header_rows).sum())
    return grid


def table_questions(tables: Sequence[Table]) -> list[Message]:
    """Return a question for each table that is doubtful as a whole."""
    remedy = "Mend it in a worksheet, or read it as it stands with --accept-doubtful."
    causes = (f"{table.label} is doubtful: {table.doubt}." for table in tables if table.doubt)
    return [Message(cause[0].upper() + cause[1:], remedy, "accept_doubtful") for cause in causes]


def symbol_questions(tables: Sequence[Table]) -> list[Message]:
    """Return one question for each doubtful symbol, however many cells and tables hold it."""
    questions: dict[str, Message] = {}
    for table in tables:
        for symbol in table.symbols:
            answer = symbol.suggestion or "TEXT"
            remedy = f"Say what it is with --symbol {shell_word(f'{symbol.id}={answer}')}."
            question = Message(table.question_on(symbol), remedy, "symbols", code=OPEN_SYMBOL)
            questions.setdefault(symbol.id, question)
    return list(questions.values())


def place_of(table: Table, row: int | None) -> str:
    """Return where a row is printed, such as "Table 2, page 9"."""
    pages = table.row_pages
    page = pages[row - 1] if pages and row else table.page
    return f"{table.label}, page {page}" if page else table.label
