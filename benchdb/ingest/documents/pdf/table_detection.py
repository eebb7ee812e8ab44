"""Decide whether a candidate area is a table, and not a chart, list, equations or prose."""

from itertools import pairwise

from benchdb.ingest.documents.captions import is_figure_caption
from benchdb.ingest.documents.cells import is_number, is_value
from benchdb.ingest.documents.pdf.area import Area, is_sentence
from benchdb.ingest.documents.pdf.geometry import Box
from benchdb.ingest.documents.table import Table


def is_table(area: Area, table: Table, caption: str, *, ruled: bool) -> bool:
    """Return whether the grid read from an area is a real table.

    Every table needs two rows with several cells, and mostly upright text. Then:

    1. With a table caption, over 25 % of the grid must be filled, and it must be ruled or not
       prose.
    2. Otherwise it must not be a chart or part of a wider table. At least half of the grid must be
       filled, and at least half of the rows must have several cells.
    3. A ruled area then needs two rows with numbers, or inner rules, even font sizes and short
       cells.
    4. An unruled area needs a numeric column after the first (two if it has no header), and must
       not contain drawings or be equations or a listing.

    Args:
        area: The part of the page.
        table: The grid read from it.
        caption: The table or figure caption next to it, or "".
        ruled: Whether the area was found from rules, and not from aligned text.
    """
    height, width = table.shape
    rows = [[text for text in row if text] for row in table.rows()]
    multi_cell_rows = [row for row in rows if len(row) > 1]
    filled = (cell for row in table.cells for cell in row if cell.text)
    density = sum(cell.row_span * cell.column_span for cell in filled) / (height * width)
    is_prose = sum(map(is_sentence, area.phrases)) > len(area.phrases) / 3
    if (
        len(multi_cell_rows) < 2
        or sum(map(area.box.has_centre_of, area.page.sideways)) > len(area.phrases) / 2
    ):
        return False
    if caption and not is_figure_caption(caption):
        return density > 0.25 and (ruled or not is_prose)
    drawings = sum(
        area.box.has_centre_of(box) and box.width < area.box.width for box in area.page.drawings
    )
    is_chart = drawings > 2 or has_axis(area) or (caption and (density < 0.85 or drawings))
    if (
        is_chart
        or density < 0.5
        or len(multi_cell_rows) < height / 2
        or lines_continued_beside(area, []) > 0.6 * len(area.lines)
    ):
        return False
    if ruled:
        # A title page also has rules and columns, but has large type and an abstract in a cell.
        is_even = max(phrase.size for phrase in area.phrases) < 1.35 * area.em
        is_brief = max(len(text) for row in rows for text in row) < 700
        has_inner_rules = bool(area.v_rules) or (
            any(area.ruled) and not is_prose and len(multi_cell_rows) > 2
        )
        numeric = sum(any(map(is_number, row[1:])) for row in multi_cell_rows)
        return numeric > 1 or (has_inner_rules and is_even and is_brief)
    columns = list(zip(*table.rows(), strict=True))[1:]
    numeric = sum(
        sum(map(is_value, column)) >= max(3, 0.6 * len(multi_cell_rows)) for column in columns
    )
    is_equations = sum("=" in text for row in rows for text in row) > height / 3
    is_other = drawings or is_equations or _is_listing(rows)
    return not is_other and numeric >= (1 if table.header_rows else 2)


def has_axis(area: Area) -> bool:
    """Return whether the area has the tick labels of a chart axis.

    These are four or more numbers that rise from zero in equal steps other than 1. They are sought
    upwards within 6 em of the left edge, and along each of the last four lines.
    """
    leftmost = [p for line in area.lines for p in line[:2] if p.x < area.box.left + 6 * area.em]
    for ticks in (leftmost[::-1], *area.lines[-4:]):
        texts = [tick.text.rstrip("%").replace(",", "") for tick in ticks]
        values = [float(text) for text in texts if text.replace(".", "", 1).isdecimal()]
        steps = {round(b - a, 6) for a, b in pairwise(values)}
        if len(values) > 3 and values[0] == 0 and len(steps) == 1 and steps.pop() not in (0, 1):
            return True
    return False


def _is_listing(rows: list[list[str]]) -> bool:
    """Return whether the rows are a table of contents, or text with line numbers in the margin."""
    pages = [int(row[-1]) for row in rows if row and row[-1].isdecimal() and " " in "".join(row)]
    is_contents = len(pages) > len(rows) / 2 and sum(a > b for a, b in pairwise(pages)) < 2
    has_numbers = sum(any(map(is_number, row[1:-1])) for row in rows) > len(rows) / 2
    lines = [int(text) for row in rows for text in row[:1] if text.isdecimal()]
    is_numbered = len(lines) > len(rows) / 2 and all(b == a + 1 for a, b in pairwise(lines))
    is_text_only = not any(is_number(text) for row in rows for text in row[1:])
    is_titled = sum(len(row) > 1 and len(row[-2]) > 15 for row in rows) > len(rows) / 2
    return (is_contents and (is_titled or not has_numbers)) or (is_numbered and is_text_only)


def lines_continued_beside(area: Area, others: list[Box]) -> int:
    """Count the lines that have a number within 5 em outside the area, or text across its edge.

    Many show that it is part of a wider table. Text in the ``others`` tables does not count.
    """
    box = area.box
    beside = [
        phrase
        for phrase in area.page.phrases
        if -5 * area.em < box.x_overlap(phrase) < phrase.width / 2
        and (is_number(phrase.text) or box.x_overlap(phrase) > 0)
        and not any(other.has_centre_of(phrase) for other in others)
    ]
    return sum(any(abs(p.baseline - line[0].baseline) < 0.5 for p in beside) for line in area.lines)
