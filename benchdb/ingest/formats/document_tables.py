"""A table from a document."""

import re

from benchdb.ingest.cells import Look, Shown
from benchdb.ingest.documents.table import Table
from benchdb.ingest.formats.grid import Grid, Span, build_grid

# Alone, a bullet may mean yes.
_BULLET = re.compile(r"^[•▪●◦] *(?=\w)")


def read_printed(table: Table) -> Grid:
    """Rows are numbered as `benchdb extract` writes them. A spanning cell fills its range."""
    rows, spans = [], []
    for number, cells in enumerate(table.cells, 1):
        row: list[str | Shown] = []
        for position, cell in enumerate(cells, 1):
            look = Look(raised=bool(cell.marks), doubt=cell.doubt or "")
            text = _BULLET.sub("", cell.text)
            row.append(Shown(text, look) if look.raised or look.doubt else text)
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


def place_of(table: Table, row: int | None) -> str:
    """Where a row is printed, such as "Table 2, page 9"."""
    pages = table.row_pages
    page = pages[row - 1] if pages and row else table.page
    return f"{table.label}, page {page}" if page else table.label
