"""Join the parts of a table that continues over several pages, in any document format.

`pdf.multi_page` adds the rules that depend on positions on the page.
"""

import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from benchdb.ingest.documents.captions import label_of, says_continued
from benchdb.ingest.documents.cells import cell_from_lines, is_value
from benchdb.ingest.documents.table import Cell, Table


def join_captioned(tables: Iterable[Table]) -> list[Table]:
    """Join each table to the previous one if its caption and header show that it continues it."""
    groups: list[list[Table]] = []
    for table in tables:
        first = groups[-1][0] if groups else None
        if first and claims_to_continue(first, table) and repeats_header(first, table):
            groups[-1].append(table)
        else:
            groups.append([table])
    return list(map(_join_all, groups))


def _join_all(parts: list[Table]) -> Table:
    """Join by halves, since adding one part at a time would copy the rows again for each."""
    half = len(parts) // 2
    return join_parts(_join_all(parts[:half]), _join_all(parts[half:])) if half else parts[0]


def claims_to_continue(first: Table, second: Table) -> bool:
    """Return whether the second caption has the first's label, or only says "continued"."""
    label = label_of(second.caption)
    if label is None:
        return says_continued(second.caption)
    return _letters(label) == _letters(first.label)


def repeats_header(first: Table, second: Table) -> bool:
    """Return whether two tables have the same width and headings, apart from the first heading.

    Only letters, digits, % and ‰ are compared, ignoring case, so line wrapping does not matter.
    Any difference in them counts, because it may be a different unit.
    """
    return _headings(first)[1:] == _headings(second)[1:] and first.shape[1] == second.shape[1]


def join_parts(first: Table, second: Table) -> Table:
    """Return the first table with the rows of the second appended, without the second header."""
    start = 1 if second.header_rows is None else second.header_rows
    rows = [list(row) for row in first.cells]
    added = second.cells[start:]
    if added and _is_remainder(added[0], rows[-1]):
        rows[-1] = [_append_text(*pair) for pair in zip(rows[-1], added[0], strict=True)]
        added, start = added[1:], start + 1
    return replace(
        first,
        cells=(*map(tuple, rows), *added),
        notes=" ".join(dict.fromkeys(filter(None, (first.notes, second.notes)))),
        row_pages=first.row_pages + second.row_pages[start:],
        regions=first.regions + second.regions,
        doubt=first.doubt or second.doubt,
    )


def _is_remainder(row: tuple[Cell, ...], above: list[Cell]) -> bool:
    """Return whether a page's first row is the end of a row from the previous page.

    Such a row fills at most half of the columns, has no values or spans, has text above each filled
    cell, and does not start with a capital letter.
    """
    filled = [(cell, over) for cell, over in zip(row, above, strict=True) if cell.text]
    wrapped = all(over.text and not is_value(cell.text) for cell, over in filled)
    has_no_spans = all(cell.row_span == cell.column_span == 1 for cell in row)
    return (
        wrapped and has_no_spans and not row[0].text[:1].isupper() and len(filled) <= len(row) / 2
    )


def _append_text(cell: Cell, rest: Cell) -> Cell:
    """Return the cell with the text of ``rest`` appended."""
    whole = cell_from_lines([cell.text, rest.text], cell.doubt or rest.doubt)
    return replace(cell, text=whole.text, doubt=whole.doubt)


def _headings(table: Table) -> list[str]:
    header = table.cells[: table.header_rows or 1]
    return [_letters("".join(cell.text for cell in column)) for column in zip(*header, strict=True)]


def _letters(text: str) -> str:
    letters = unicodedata.normalize("NFKC", text).casefold()
    return "".join(letter for letter in letters if letter.isalnum() or letter in "%‰")
