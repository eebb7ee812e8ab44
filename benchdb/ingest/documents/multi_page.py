"""Making one table of the parts that pages cut it into."""

import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from benchdb.ingest.documents.captions import label_of, says_continued
from benchdb.ingest.documents.cells import cell_of, is_value
from benchdb.ingest.documents.table import Cell, Table


def join_captioned(tables: Iterable[Table]) -> list[Table]:
    """Join each table whose caption says that it continues the last, and whose header agrees."""
    whole: list[Table] = []
    for table in tables:
        if whole and claims_to_continue(whole[-1], table) and repeats_header(whole[-1], table):
            whole[-1] = joined(whole[-1], table)
        else:
            whole.append(table)
    return whole


def claims_to_continue(first: Table, second: Table) -> bool:
    label = label_of(second.caption)
    if label is None:
        return says_continued(second.caption)
    return _letters(label) == _letters(first.label)


def repeats_header(first: Table, second: Table) -> bool:
    """However it is wrapped. Any other difference may be another unit, so it counts."""
    return _headings(first)[1:] == _headings(second)[1:] and first.shape[1] == second.shape[1]


def joined(first: Table, second: Table) -> Table:
    """The first table with the rows of the second, whose header is dropped."""
    start = 1 if second.header_rows is None else second.header_rows
    rows = [list(row) for row in first.cells]
    added = second.cells[start:]
    if added and _is_remainder(added[0], rows[-1]):
        rows[-1] = [_lengthened(*pair) for pair in zip(rows[-1], added[0], strict=True)]
        added, start = added[1:], start + 1
    return replace(
        first,
        cells=(*map(tuple, rows), *added),
        notes=" ".join(dict.fromkeys(filter(None, (first.notes, second.notes)))),
        row_pages=first.row_pages + second.row_pages[start:],
        regions=first.regions + second.regions,
    )


def _is_remainder(row: tuple[Cell, ...], above: list[Cell]) -> bool:
    """Whether a page begins with the last lines of a row that the page before began."""
    filled = [(cell, over) for cell, over in zip(row, above, strict=True) if cell.text]
    wrapped = all(over.text and not is_value(cell.text) for cell, over in filled)
    lone = all(cell.row_span == cell.column_span == 1 for cell in row)
    return wrapped and lone and not row[0].text[:1].isupper() and len(filled) <= len(row) / 2


def _lengthened(cell: Cell, rest: Cell) -> Cell:
    whole = cell_of([cell.text, rest.text], cell.doubt or rest.doubt)
    return replace(cell, text=whole.text, doubt=whole.doubt)


def _headings(table: Table) -> list[str]:
    header = table.cells[: table.header_rows or 1]
    return [_letters("".join(cell.text for cell in column)) for column in zip(*header, strict=True)]


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))
