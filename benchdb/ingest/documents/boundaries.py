"""Decide where a table of markup or text ends, and which caption is its own."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import TypeVar

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import Rows, checked_tables, is_number
from benchdb.ingest.documents.multi_page import join_captioned
from benchdb.ingest.documents.table import Cell, Table

_Caption = TypeVar("_Caption", str, int)
_UNIT_IN_BRACKETS = re.compile(
    r"[(\[]\s*(?:[mc]?m[²2]?|in\.?|k?N[ ·.-]?m?|[MG]Pa|ksi|kips?|%|‰)\s*[)\]]"
)


def choose_captions(nearby: Sequence[tuple[_Caption, _Caption]]) -> list[_Caption]:
    """Return each table's caption, given the captions directly above and below it.

    A caption between two tables belongs to one of them: the side that the document uses more often
    decides. A caption is its text or its line number, and "" or 0 if there is none.
    """
    if sum(bool(below) - bool(above) for above, below in nearby) > 0:
        return choose_captions([(below, above) for above, below in reversed(nearby)])[::-1]
    following = [*(above for above, _ in nearby[1:]), None]
    return [
        above if above or below == taken else below
        for (above, below), taken in zip(nearby, following, strict=False)
    ]


def separate_tables(tables: Iterable[Table]) -> list[Table]:
    """Split tables at the captions inside them, and join the parts of continued ones."""
    parts = (part for table in checked_tables(tables) for part in _split_at_captions(table))
    return [_with_second_header_doubted(table) for table in join_captioned(checked_tables(parts))]


def _split_at_captions(table: Table) -> Iterator[Table]:
    """Yield the tables between the rows that hold only a caption."""
    rows = table.cells
    captions = {number: text for number, row in enumerate(rows) if (text := _caption_in(row))}
    if not captions:
        yield table
        return
    edges = [(a, b) for a, b in pairwise([-1, *captions, len(rows)]) if b > a + 1]
    if any(is_number(cell.text) for above, _ in edges[1:] for cell in rows[above + 1]):
        yield replace(table, doubt="a caption stands among its rows, with no header beneath it")
        return
    nearby = [(captions.get(a, table.caption), captions.get(b, "")) for a, b in edges]
    for (above, below), caption in zip(edges, choose_captions(nearby), strict=True):
        header_rows = min(table.header_rows or 0, below) - above - 1
        yield replace(
            table,
            cells=_without_unused_columns(rows[above + 1 : below]),
            caption=caption,
            header_rows=header_rows if header_rows > 0 else None,
        )


def _caption_in(row: tuple[Cell, ...]) -> str:
    texts = [cell.text for cell in row if cell.text]
    return texts[0] if len(texts) == 1 and label_of(texts[0]) else ""


def _without_unused_columns(rows: Rows) -> Rows:
    """Drop the columns that only another table in the same grid uses, and shorten the spans."""
    used = [any(cell.text for cell in column) for column in zip(*rows, strict=True)]
    before = [0, *accumulate(used)]
    return tuple(
        tuple(
            replace(
                cell,
                row_span=min(cell.row_span, len(rows) - number),
                column_span=before[column + cell.column_span] - before[column],
            )
            for column, cell in enumerate(row)
            if used[column]
        )
        for number, row in enumerate(rows)
    )


def _with_second_header_doubted(table: Table) -> Table:
    """Doubt a table in which new headings with units stand under its numbers."""
    headings: set[tuple[int, str]] = set()
    numeric: set[int] = set()
    for number, row in enumerate(table.cells, 1):
        texts = {(column, cell.text) for column, cell in enumerate(row) if column and cell.text}
        numbers = {column for column, text in texts if is_number(text) and text[0] != "("}
        if number <= (table.header_rows or 1) or not (numeric or numbers):
            headings |= texts
        elif numbers:
            numeric |= numbers
        elif number < len(table.cells) and any(
            column in numeric and _UNIT_IN_BRACKETS.search(text)
            for column, text in texts - headings
        ):
            doubt = f"row {number} has new headings, so a second table may start there"
            return replace(table, doubt=table.doubt or doubt)
    return table
