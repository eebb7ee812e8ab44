"""Join PDF tables that continue on the next page, with or without a repeated header."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import is_value
from benchdb.ingest.documents.multi_page import claims_to_continue, join_parts, repeats_header
from benchdb.ingest.documents.pdf.area import Area, is_sentence
from benchdb.ingest.documents.pdf.geometry import Box, Line, bounding_box
from benchdb.ingest.documents.pdf.page_tables import Part, read_part
from benchdb.ingest.documents.table import Cell, Table

_MARGIN = 0.13
"""The fraction of the page height, at the top and bottom, for running heads and page numbers."""


def join_across_pages(parts: Iterable[Part]) -> list[Table]:
    """Return complete tables from parts in reading order.

    A part that continues the previous table is appended to it. Any other part starts a new table if
    it passed table detection, and is dropped if it did not.
    """
    groups: list[list[Table]] = []
    last: Part | None = None
    recent: Table | None = None
    cells = 0
    for part in parts:
        # A part is compared with the first part and the last only, so that time grows linearly.
        rest = _continuation(recent, last, part) if last and recent else None
        if rest:
            groups[-1].append(rest.table)
            last, recent = rest, _joined([groups[-1][0], rest.table])
        elif part.is_accepted:
            groups.append([part.table])
            last, recent = part, part.table
        else:
            continue
        cells += sum(map(len, last.table.cells[last.table.header_rows or 0 :]))
        limits.check_shape(cells, 0)
    return list(map(_joined, groups))


def _joined(parts: list[Table]) -> Table:
    """Return the parts of one table as a whole, with the first caption and doubt among them."""
    whole, joins = parts[0], []
    done: list[tuple[Cell, ...]] = []
    for part in parts[1:]:
        # Only the last row can change, so the others are not copied for each part.
        done += whole.cells[:-1]
        joins.append(len(done) + 1)
        whole = join_parts(replace(whole, cells=whole.cells[-1:]), part)
    return replace(
        _with_labels_carried(replace(whole, cells=(*done, *whole.cells)), joins),
        caption=next((part.caption for part in parts if part.caption), ""),
        doubt=next((part.doubt for part in parts if part.doubt), None),
    )


def _continuation(table: Table, last: Part, part: Part) -> Part | None:
    """Return the part, read with the table's columns, if it continues the table; else None.

    Its caption or its position must suggest a continuation. It must also repeat the header, or have
    values in the table's numeric columns.
    """
    caption = part.table.caption
    claimed = claims_to_continue(table, part.table)
    # A caption below the last part belongs to the whole table.
    is_other = bool(caption) and (bool(table.caption) or _has_caption_above(part))
    if not claimed and (is_other or not _is_across_page_break(last, part)):
        return None
    if part.table.header_rows and repeats_header(table, part.table):
        return part
    for columns in _column_layouts(last, part):
        again = read_part(part.area, columns)
        if again and again.table.header_rows and repeats_header(table, again.table):
            return _with_caption(again, part.table)
        headerless = read_part(part.area, columns, header_lines=0)
        if headerless and _has_similar_rows(table, headerless.table):
            return _with_caption(
                replace(headerless, table=replace(headerless.table, header_rows=0)), part.table
            )
    return None


def _with_caption(part: Part, source: Table) -> Part:
    """Return the part with the caption, notes and doubt of ``source``."""
    doubt = part.table.doubt or source.doubt
    return replace(
        part, table=replace(part.table, caption=source.caption, notes=source.notes, doubt=doubt)
    )


def _has_caption_above(part: Part) -> bool:
    return any(label_of(phrase.text) for line in part.area.lines_above for phrase in line)


def _is_across_page_break(last: Part, part: Part) -> bool:
    """Return whether ``last`` ends its page or page column, and ``part`` begins the next.

    ``last`` must reach the bottom 40 % of the page, with at most two lines below it apart from its
    notes. ``part`` may have one line above it, which must not be a sentence.
    """
    before, after = last.area, part.area
    step = after.page.number - before.page.number
    is_next = step == 1 or (step == 0 and after.box.left > before.box.right)
    if not is_next or before.page.turns != after.page.turns:
        return False
    below = [
        ln
        for ln in _outside_margins(before.lines_below, before)
        if ln[0].text not in last.table.notes
    ]
    above = _outside_margins(after.lines_above, after)
    is_low = before.box.bottom > before.page.box.top + 0.6 * before.page.box.height
    return (
        is_low and len(below) < 3 and len(above) < 2 and not any(is_sentence(ln[0]) for ln in above)
    )


def _outside_margins(lines: list[Line], area: Area) -> list[Line]:
    """Return the lines that are not in the top or bottom margin."""
    page = area.page.box
    return [line for line in lines if abs(line[0].y - page.y) < (0.5 - _MARGIN) * page.height]


def _column_layouts(last: Part, part: Part) -> Iterable[list[Box]]:
    """Yield the column layouts to try for a continuation.

    First come the previous part's columns, at each horizontal shift that fits, because facing pages
    have different margins. Then come the part's own columns, if their number is the same.
    """
    before, after = last.area.box, part.area.box
    extents = bounding_box(last.columns), bounding_box(part.columns)
    shifts = (
        0,
        after.left - before.left,
        after.right - before.right,
        extents[1].right - extents[0].right,
    )
    for shift in dict.fromkeys(round(shift) for shift in shifts):
        columns = [replace(c, left=c.left + shift, right=c.right + shift) for c in last.columns]
        if _columns_fit(columns, part.area):
            yield columns
    if len(part.columns) == len(last.columns):
        yield part.columns


def _columns_fit(columns: list[Box], area: Area) -> bool:
    """Return whether 93 % of the phrases lie in exactly one column, alone on their line there."""
    lines = [line for line in area.lines if len(line) > 2] or area.lines
    phrase_columns = [
        [[n for n, column in enumerate(columns) if column.x_overlap(p) > 0] for p in line]
        for line in lines
    ]
    placed = sum(len({home[0] for home in line if len(home) == 1}) for line in phrase_columns)
    return placed >= 0.93 * sum(map(len, lines))


def _has_similar_rows(table: Table, rest: Table) -> bool:
    """Return whether ``rest`` starts with values, not headings, in the numeric columns.

    A column is numeric if over 70 % of its filled cells are values. In the first three rows of
    ``rest``, over 85 % of the filled cells of those columns must be values.
    """
    body = table.rows()[table.header_rows or 0 :]
    numeric = [
        index
        for index, column in enumerate(zip(*body, strict=True))
        if sum(map(is_value, column)) > 0.7 * sum(map(bool, column))
    ]
    opening = [
        row[n] for row in rest.rows()[:3] if sum(map(bool, row)) > 1 for n in numeric if row[n]
    ]
    return bool(opening) and sum(map(is_value, opening)) > 0.85 * len(opening)


def _with_labels_carried(table: Table, joins: list[int]) -> Table:
    """Extend a first-column label, such as a study name, across each page break.

    ``joins`` has the first row of each new page. The label spans the following rows until the next
    one.
    """
    rows = [list(row) for row in table.cells]
    starts = [n for n, row in enumerate(rows) if row[0].text or n == 0]
    grouped = (n for n in starts if n >= (table.header_rows or 0) and rows[n][0].row_span > 1)
    first_group, breaks = next(grouped, len(rows)), set(joins)
    for start, end in pairwise([*starts, len(rows)]):
        label = rows[start][0]
        if start >= first_group and start + label.row_span in breaks and not is_value(label.text):
            rows[start][0] = replace(label, row_span=end - start)
    return replace(table, cells=tuple(map(tuple, rows)))
