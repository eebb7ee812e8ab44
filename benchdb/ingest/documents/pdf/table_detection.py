"""Telling a table from a chart, a list, equations, or prose in columns."""

from itertools import pairwise

from benchdb.ingest.documents.captions import is_figure_caption
from benchdb.ingest.documents.cells import is_number, is_value
from benchdb.ingest.documents.pdf.area import Area, is_sentence
from benchdb.ingest.documents.table import Table


def is_table(area: Area, table: Table, caption: str, *, ruled: bool) -> bool:
    """A table's caption nearly settles it. Without one, the evidence must be good."""
    height, width = table.shape
    rows = [[text for text in row if text] for row in table.rows()]
    full = [row for row in rows if len(row) > 1]
    filled = (cell for row in table.cells for cell in row if cell.text)
    density = sum(cell.row_span * cell.column_span for cell in filled) / (height * width)
    is_prose = sum(map(is_sentence, area.phrases)) > len(area.phrases) / 3
    if len(full) < 2 or sum(map(area.box.holds, area.page.sideways)) > len(area.phrases) / 2:
        return False
    if caption and not is_figure_caption(caption):
        return density > 0.25 and (ruled or not is_prose)
    drawn = sum(area.box.holds(box) and box.width < area.box.width for box in area.page.drawings)
    is_chart = drawn > 2 or has_axis(area) or (caption and (density < 0.85 or drawn))
    if is_chart or density < 0.5 or len(full) < height / 2 or _is_cut_out(area):
        return False
    if ruled:
        # A title page has rules and columns too, but large type and a whole abstract in a cell.
        is_even = max(phrase.size for phrase in area.phrases) < 1.35 * area.em
        is_brief = max(len(text) for row in rows for text in row) < 700
        is_drawn = bool(area.down) or (any(area.ruled) and not is_prose and len(full) > 2)
        numeric = sum(any(map(is_number, row[1:])) for row in full)
        return numeric > 1 or (is_drawn and is_even and is_brief)
    columns = list(zip(*table.rows(), strict=True))[1:]
    numeric = sum(sum(map(is_value, column)) >= max(3, 0.6 * len(full)) for column in columns)
    is_equations = sum("=" in text for row in rows for text in row) > height / 3
    is_other = drawn or is_equations or _is_listing(rows)
    return not is_other and numeric >= (1 if table.header_rows else 2)


def has_axis(area: Area) -> bool:
    """Whether numbers step evenly down to zero at its left, or up from zero along a line."""
    leftmost = [p for line in area.lines for p in line[:2] if p.x < area.box.left + 6 * area.em]
    for ticks in (leftmost[::-1], *area.lines[-4:]):
        texts = [tick.text.rstrip("%").replace(",", "") for tick in ticks]
        values = [float(text) for text in texts if text.replace(".", "", 1).isdecimal()]
        steps = {round(b - a, 6) for a, b in pairwise(values)}
        if len(values) > 3 and values[0] == 0 and len(steps) == 1 and steps.pop() not in (0, 1):
            return True
    return False


def _is_listing(rows: list[list[str]]) -> bool:
    """A table of contents, whose pages rise, or lines that are numbered in the margin."""
    pages = [int(row[-1]) for row in rows if row and row[-1].isdecimal() and " " in "".join(row)]
    is_contents = len(pages) > len(rows) / 2 and sum(a > b for a, b in pairwise(pages)) < 2
    has_figures = sum(any(map(is_number, row[1:-1])) for row in rows) > len(rows) / 2
    lines = [int(text) for row in rows for text in row[:1] if text.isdecimal()]
    is_numbered = len(lines) > len(rows) / 2 and all(b == a + 1 for a, b in pairwise(lines))
    is_worded = not any(is_number(text) for row in rows for text in row[1:])
    is_titled = sum(len(row) > 1 and len(row[-2]) > 15 for row in rows) > len(rows) / 2
    return (is_contents and (is_titled or not has_figures)) or (is_numbered and is_worded)


def _is_cut_out(area: Area) -> bool:
    """Whether its rows go on beside it, so that its rules underline only part of a table."""
    box = area.box
    beside = [
        phrase
        for phrase in area.page.phrases
        if -5 * area.em < box.shared_width(phrase) < 0 and is_number(phrase.text)
    ]
    going_on = sum(any(abs(p.base - line[0].base) < 0.5 for p in beside) for line in area.lines)
    return going_on > 0.6 * len(area.lines)
