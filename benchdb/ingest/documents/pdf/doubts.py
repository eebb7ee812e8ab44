"""Find signs that a PDF table's rows or columns differ from what is printed.

Each reason reads after "Check it against the page: ".
"""

from benchdb.ingest.documents.cells import is_number, is_value
from benchdb.ingest.documents.pdf.area import Area, is_data_number, is_sentence
from benchdb.ingest.documents.pdf.candidate_areas import is_caption
from benchdb.ingest.documents.pdf.geometry import Box, Line, bounding_box
from benchdb.ingest.documents.pdf.table_detection import lines_continued_beside
from benchdb.ingest.documents.table import Table


def doubt_of_surroundings(area: Area, columns: list[Box], others: list[Box]) -> str | None:
    """Return a doubt if text next to a table looks like more of it.

    ``others`` are the boxes of the page's other tables.
    """
    if area.page.is_partial:
        return "its page has too many drawn lines for all its rules to be read"
    for side, lines in (("beneath", area.lines_below), ("above", area.lines_above)):
        if _has_more_rows(area, columns, lines):
            return f"text {side} it looks like more of its rows"
    if lines_continued_beside(area, others) >= max(2, len(area.lines) / 3):
        return "text beside it looks like another of its columns"
    return None


def _has_more_rows(area: Area, columns: list[Box], lines: list[Line]) -> bool:
    """Return whether one of the four nearest lines fits the columns, before any caption or gap."""
    last = area.box
    for line in lines[:4]:
        extent = bounding_box(line)
        if -last.y_overlap(extent) > 2.5 * area.em or any(map(is_caption, line)):
            break
        homes = [[c for c in columns if c.x_overlap(phrase) > 0] for phrase in line]
        filled = len({home[0] for home in homes if len(home) == 1})
        fits = filled >= max(2, len(columns) / 2, 0.7 * len(line))
        is_row = filled > 2 or any(map(is_data_number, line[1:]))
        if fits and is_row and not any(map(is_sentence, line)):
            return True
        last = extent
    return False


def doubt_of_rows(table: Table) -> str | None:
    """Return a doubt if a row of the body has words in all the columns of numbers.

    It may be the header of another table, with other quantities or units.
    """
    start = table.header_rows or 1
    body = table.rows()[start:]
    numeric = [
        index
        for index, column in enumerate(zip(*body, strict=True))
        if index and sum(map(is_number, column)) > max(1, 0.6 * sum(map(bool, column)))
    ]
    for row in body if numeric[1:] else ():
        words = [row[n] for n in numeric if not is_value(row[n]) and _starts_as_word(row[n])]
        if len(set(words)) > 1 and len(words) > 0.7 * len(numeric):
            return f"the row with “{words[0]}” looks like headings, and not like results"
    return None


def _starts_as_word(text: str) -> bool:
    return text.lstrip("([")[:1].isalpha()
