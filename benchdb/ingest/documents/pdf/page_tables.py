"""Find the tables on one PDF page, and convert each area to a grid of cells."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.captions import is_figure_caption, label_of
from benchdb.ingest.documents.cells import cell_from_lines, to_grid
from benchdb.ingest.documents.pdf.area import Area
from benchdb.ingest.documents.pdf.candidate_areas import aligned_areas, extend_area, ruled_areas
from benchdb.ingest.documents.pdf.captions_and_notes import (
    caption_of,
    notes_of,
    share_captions,
    with_labels_joined,
)
from benchdb.ingest.documents.pdf.columns import Piece, find_columns, pieces_of, span_between_rules
from benchdb.ingest.documents.pdf.doubts import doubt_of_rows, doubt_of_surroundings
from benchdb.ingest.documents.pdf.drawn_marks import DRAWN_DOUBT, with_marks_joined
from benchdb.ingest.documents.pdf.geometry import Box, Page, bounding_box
from benchdb.ingest.documents.pdf.header import count_header_lines, header_cells
from benchdb.ingest.documents.pdf.row_spans import Block, RowSpanFinder
from benchdb.ingest.documents.pdf.rows import Pieces, group_rows
from benchdb.ingest.documents.pdf.table_detection import has_axis, is_table
from benchdb.ingest.documents.superscripts import UNREADABLE
from benchdb.ingest.documents.table import Cell, Region, Table


def body_cells(
    lines: list[Pieces], ruled: list[bool], columns: list[Box], area: Area
) -> dict[tuple[int, int], Cell]:
    """Return the cells of a table's body, keyed by (row, column) from 0.

    A banner is a row whose anchor line is one piece of text across several columns. No row span
    crosses a banner.

    Args:
        lines: The pieces of each text line below the header.
        ruled: For each line, whether a rule is above it.
        columns: The box of each column.
        area: The table's area.
    """
    rows = group_rows(lines, ruled, area) if lines else []
    blocks = [_blocks(row, own, columns, area) for row, (_, own) in enumerate(rows)]
    banners = {
        row: block.pieces[0]
        for row, (anchor, _) in enumerate(rows)
        for block in blocks[row].values()
        if len(anchor) == 1 and block.pieces[0].last > block.pieces[0].first
    }
    labels = {row for row, found in enumerate(blocks) if list(found) == [0]}
    span_finder = RowSpanFinder([anchor[0].text.baseline for anchor, _ in rows], columns, area)
    placed = {}
    for column in range(len(columns)):
        crossed = {row for row, piece in banners.items() if piece.first <= column <= piece.last}
        crossed |= labels if column else set()
        own = [row[column] for row in blocks if column in row]
        for block in span_finder.find_spans(own, column, crossed):
            (start, end), pieces = block.rows, block.pieces
            doubt = next((piece.text.doubt for piece in pieces if piece.text.doubt), block.doubt)
            taken = [first for row in blocks[start:end] for first in row if first > column]
            placed[start, column] = replace(
                cell_from_lines((piece.text.text for piece in pieces), doubt),
                row_span=end - start,
                column_span=min([max(piece.last for piece in pieces) + 1, *taken]) - column,
            )
    covered = {
        (row + down, column + across): (row, column)
        for (row, column), cell in placed.items()
        for down in range(cell.row_span)
        for across in range(cell.column_span)
    }
    for column in range(len(columns)):
        ruled_rows, is_cut_off = span_finder.ruled_rows(column), False
        for row in range(len(rows)):
            is_cut_off = (is_cut_off or row in ruled_rows) and (row, column) not in covered
            if is_cut_off:
                placed[row, column] = Cell(under_rule=True)
    for place in _drawn_places(span_finder.baselines, columns, area):
        place = covered.get(place, place)
        cell = placed.get(place, Cell())
        placed[place] = replace(cell, text=cell.text or UNREADABLE, doubt=DRAWN_DOUBT)
    return placed


def _drawn_places(baselines: list[float], columns: list[Box], area: Area) -> set[tuple[int, int]]:
    """Return the row and column of each small drawing in the body, such as a tick or a symbol."""
    em = area.em
    return {
        (
            min(range(len(baselines)), key=lambda n: abs(baselines[n] - 0.3 * em - box.y)),
            max(range(len(columns)), key=lambda n: columns[n].x_overlap(box)),
        )
        for box in (area.page.drawings if baselines else ())
        if area.box.has_centre_of(box)
        and box.y > baselines[0] - em
        and 0.2 * em < min(box.width, box.height)
        and max(box.width, box.height) < 3 * em
    }


def _blocks(row: int, lines: list[Pieces], columns: list[Box], area: Area) -> dict[int, Block]:
    """Group the pieces of a row into cells, keyed by the first column of each."""
    pieces = [piece for line in lines for piece in line]
    starts = {piece.first for piece in pieces}
    blocks: dict[int, Block] = {}
    for piece in pieces:
        first, last = span_between_rules(piece, columns, area)
        if not any(first <= start <= last for start in starts - {piece.first}):
            piece = Piece(piece.text, first, last)
        blocks.setdefault(piece.first, Block([], (row, row + 1))).pieces.append(piece)
    return blocks


@dataclass
class Part:
    """The part of a table that is on one page."""

    area: Area
    columns: list[Box]
    table: Table
    is_accepted: bool = True
    """Whether it passed table detection. If not, it is kept only if it continues a table."""


def parts_of(page: Page) -> list[Part]:
    """Return the table parts on a page, in reading order.

    Ruled areas are tried first, then areas of aligned text. An area is skipped if it overlaps an
    accepted table by 2 points or more, and is rejected if it lies in a chart and has no table
    caption.
    """
    page = with_marks_joined(with_labels_joined(page))
    parts: list[Part] = []
    is_ruled: list[bool] = []
    taken: list[Box] = []
    charts: list[Box] = []

    def candidates() -> Iterator[tuple[Area, bool]]:
        yield from ((area, True) for area in ruled_areas(page))
        yield from ((area, False) for area in aligned_areas(page, taken))

    for area, ruled in candidates():
        if any(box.touches(area.box, -2) for box in taken) or not any(ln[1:] for ln in area.lines):
            continue
        area = extend_area(area, taken)
        part = read_part(area)
        if part is None:
            continue
        caption = caption_of(area, taken)
        in_chart = any(chart.has_centre_of(area.box) for chart in charts) and not label_of(caption)
        part.is_accepted = not in_chart and is_table(area, part.table, caption, ruled=ruled)
        if not part.is_accepted and (has_axis(area) or is_figure_caption(caption)):
            charts.append(area.box)
        if part.is_accepted or not ruled:
            parts.append(part)
            is_ruled.append(ruled)
        if part.is_accepted:
            taken.append(area.box)
    captions = share_captions([part.area for part in parts], taken)
    for part, caption, ruled in zip(parts, captions, is_ruled, strict=True):
        others = [box for box in taken if box is not part.area.box]
        if part.is_accepted and not label_of(caption):
            # It may have been accepted for a caption that proved to be another table's.
            part.is_accepted = is_table(part.area, part.table, caption, ruled=ruled)
        part.table = replace(
            part.table,
            caption="" if is_figure_caption(caption) else caption,
            notes=notes_of(part.area, others),
            doubt=part.table.doubt or doubt_of_surroundings(part.area, part.columns, others),
        )
    return sorted(parts, key=lambda part: _reading_order(part, parts))


def read_part(
    area: Area, columns: list[Box] | None = None, header_lines: int | None = None
) -> Part | None:
    """Convert an area to a grid.

    Args:
        area: The part of the page.
        columns: The box of each column. By default they are detected.
        header_lines: The number of text lines in the header. By default it is detected.

    Returns:
        The part, without caption or notes; or None if it has fewer than two columns or too many.
    """
    if max(map(len, area.lines), default=0) < 2:
        return None
    count = count_header_lines(area) if header_lines is None else header_lines
    columns = columns or find_columns(area, count)
    if not 2 <= len(columns) <= limits.MAX_COLUMNS:
        return None
    lines = [pieces_of(line, columns, area) for line in area.lines]
    placed, doubt = header_cells(lines[:count], columns, area)
    header_rows = max((row + cell.row_span for (row, _), cell in placed.items()), default=0)
    body = body_cells(lines[count:], area.ruled[count:], columns, area)
    placed |= {(row + header_rows, column): cell for (row, column), cell in body.items()}
    cells = to_grid(placed, len(columns))
    page, box = area.page, area.box
    left, top = page.box.left, page.box.top
    region = Region(
        page.number, box.left - left, box.top - top, box.right - left, box.bottom - top, page.turns
    )
    table = Table(cells, "", header_rows or None, "", (page.number,) * len(cells), (region,))
    return Part(area, columns, replace(table, doubt=doubt or doubt_of_rows(table)))


def _reading_order(part: Part, parts: list[Part]) -> tuple[float, bool, float]:
    """Return a sort key: the left page column, then the right, between full-width tables."""
    middle = bounding_box(part.area.page.phrases).x
    boxes = [other.area.box for other in parts]
    wide = [box for box in boxes if abs(box.x - middle) < 0.3 * box.width]
    own = part.area.box
    section = max((box.top for box in wide if box.top <= own.top), default=float("-inf"))
    return section, own not in wide and own.x > middle, own.top
