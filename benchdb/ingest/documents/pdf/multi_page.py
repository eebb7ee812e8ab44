"""Following a table from one page to the next, whether or not its header is printed again."""

from collections.abc import Iterable
from dataclasses import replace

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import is_value
from benchdb.ingest.documents.multi_page import claims_to_continue, joined, repeats_header
from benchdb.ingest.documents.pdf.area import Area, is_sentence
from benchdb.ingest.documents.pdf.captions_and_notes import lines_above, lines_below
from benchdb.ingest.documents.pdf.geometry import Box, Line, around
from benchdb.ingest.documents.pdf.page_tables import Part, read_part
from benchdb.ingest.documents.table import Table

_MARGIN = 0.13
"""The share of a page's height, at each end, where running heads and page numbers stand."""


def whole_tables(parts: Iterable[Part]) -> list[Table]:
    tables: list[Table] = []
    last = None
    for part in parts:
        rest = last and _continuation(tables[-1], last, part)
        if rest:
            whole = _with_labels_carried(joined(tables[-1], rest.table), tables[-1].shape[0])
            tables[-1], last = replace(whole, caption=whole.caption or rest.table.caption), rest
        elif part.convincing:
            tables.append(part.table)
            last = part
    return tables


def _continuation(table: Table, last: Part, part: Part) -> Part | None:
    """The part, read with the table's columns, if it continues the table."""
    caption = part.table.caption
    claimed = claims_to_continue(table, part.table)
    # A caption under the last part is the whole table's.
    is_other = bool(caption) and (bool(table.caption) or _has_caption_above(part))
    if not claimed and (is_other or not _is_overleaf(last, part)):
        return None
    if part.table.header_rows and repeats_header(table, part.table):
        return part
    for columns in _placings(last, part):
        again = read_part(part.area, columns)
        if again and again.table.header_rows and repeats_header(table, again.table):
            return _captioned(again, part.table)
        bare = read_part(part.area, columns, header_lines=0)
        if bare and _has_like_rows(table, bare.table):
            return _captioned(replace(bare, table=replace(bare.table, header_rows=0)), part.table)
    return None


def _captioned(part: Part, source: Table) -> Part:
    return replace(part, table=replace(part.table, caption=source.caption, notes=source.notes))


def _has_caption_above(part: Part) -> bool:
    return any(label_of(phrase.text) for line in lines_above(part.area) for phrase in line)


def _is_overleaf(last: Part, part: Part) -> bool:
    """Whether the one ends its page or column, and the other begins the next."""
    before, after = last.area, part.area
    step = after.page.number - before.page.number
    is_next = step == 1 or (step == 0 and after.box.left > before.box.right)
    if not is_next or before.page.turns != after.page.turns:
        return False
    below = [
        ln for ln in _in_text(lines_below(before), before) if ln[0].text not in last.table.notes
    ]
    above = _in_text(lines_above(after), after)
    is_low = before.box.bottom > before.page.box.top + 0.6 * before.page.box.height
    return (
        is_low and len(below) < 3 and len(above) < 2 and not any(is_sentence(ln[0]) for ln in above)
    )


def _in_text(lines: list[Line], area: Area) -> list[Line]:
    page = area.page.box
    return [line for line in lines if abs(line[0].y - page.y) < (0.5 - _MARGIN) * page.height]


def _placings(last: Part, part: Part) -> Iterable[list[Box]]:
    """The last part's columns, wherever they fit this part's text; facing pages shift them."""
    before, after = last.area.box, part.area.box
    inked = around(last.columns), around(part.columns)
    shifts = (
        0,
        after.left - before.left,
        after.right - before.right,
        inked[1].right - inked[0].right,
    )
    for shift in dict.fromkeys(round(shift) for shift in shifts):
        columns = [replace(c, left=c.left + shift, right=c.right + shift) for c in last.columns]
        if _fit(columns, part.area):
            yield columns
    if len(part.columns) == len(last.columns):
        yield part.columns


def _fit(columns: list[Box], area: Area) -> bool:
    """Whether nearly every phrase falls in one of the columns, and no two of a line in the same."""
    lines = [line for line in area.lines if len(line) > 2] or area.lines
    homes = [
        [[n for n, column in enumerate(columns) if column.shared_width(p) > 0] for p in line]
        for line in lines
    ]
    placed = sum(len({home[0] for home in line if len(home) == 1}) for line in homes)
    return placed >= 0.93 * sum(map(len, lines))


def _has_like_rows(table: Table, rest: Table) -> bool:
    """Whether the first rows have numbers, and no headings, where the table has numbers."""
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


def _with_labels_carried(table: Table, join: int) -> Table:
    """A study's name that spans the last rows of a page spans the next page's first rows too."""
    rows = [list(row) for row in table.cells]
    start = next((n for n in range(join - 1, -1, -1) if rows[n][0].text), 0)
    label = rows[start][0]
    is_grouped = any(row[0].row_span > 1 for row in rows[table.header_rows or 0 : join])
    if is_grouped and start + label.row_span == join and not is_value(label.text):
        end = next((n for n in range(join, len(rows)) if rows[n][0].text), len(rows))
        rows[start][0] = replace(label, row_span=end - start)
    return replace(table, cells=tuple(map(tuple, rows)))
