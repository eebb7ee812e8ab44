"""What stands around a table: its caption, its notes, and anything between it and the margin."""

import re

from benchdb.ingest.documents.captions import is_figure_caption, label_of, says_continued
from benchdb.ingest.documents.pdf.area import Area
from benchdb.ingest.documents.pdf.geometry import Box, Line, Text, around, lines_of

_LONGEST_CAPTION = 6
_NOTE = re.compile(
    r"(?:Notes?|Sources?|Abbreviations?|Legend|Key|where)\b|[^\x00-\x7f]|[*(^]|\w\)? "
)


def caption_of(area: Area, others: list[Box]) -> str:
    """The caption above, beside or below, of a table or of a figure, if there is one."""
    above = _paragraph(area, lines_above(area), others, reach=3.5)
    for count, line in enumerate(above, 1):
        if start := _from_label(line):
            if label_of(_read([start])):
                return _read([start, *above[: count - 1][::-1]])
            break
    if above and says_continued(text := _read(above[:1])) and len(text) < 40:
        return text
    if beside := _beside(area):
        return beside
    below = _paragraph(area, lines_below(area), others, reach=3.0)
    for count, line in enumerate(below[:3]):
        if start := _from_label(line):
            rest = _paragraph(
                Area(area.page, around(start)), below[count + 1 :], others, 0.9, area.em
            )
            # A caption that stands close over another table is that table's.
            extent = around(phrase for line in (start, *rest) for phrase in line)
            gap = extent.top - area.box.bottom
            if not any(
                0 < o.top - extent.bottom < gap and o.shared_width(extent) > 0 for o in others
            ):
                return _read([start, *rest])
    return ""


def notes_of(area: Area, others: list[Box]) -> str:
    notes: list[Line] = []
    for line in _paragraph(area, lines_below(area), others, reach=1.5):
        is_small = max(phrase.size for phrase in line) < 1.05 * area.em
        if _from_label(line) or not is_small or not (notes or _NOTE.match(_read([line]))):
            break
        notes.append(line)
    return _read(notes)


def lines_above(area: Area) -> list[Line]:
    """The nearest first."""
    return lines_of(p for p in _in_line(area) if p.y < area.box.top)[::-1]


def lines_below(area: Area) -> list[Line]:
    return lines_of(p for p in _in_line(area) if p.y > area.box.bottom)


def _in_line(area: Area) -> list[Text]:
    """What overlaps the table's width, and a label that stands out beside a narrow table."""
    box, page = area.box, area.page.box

    def is_own_label(phrase: Text) -> bool:
        same_half = (phrase.x - page.x) * (box.x - page.x) > 0
        return bool(label_of(phrase.text)) and (
            same_half or abs(box.x - page.x) < 0.12 * page.width
        )

    return [p for p in area.page.phrases if box.shared_width(p) > 0 or is_own_label(p)]


def _paragraph(
    area: Area, lines: list[Line], others: list[Box], reach: float, em: float = 0
) -> list[Line]:
    """The lines that follow each other closely, if the first is within reach, in ems."""
    found: list[Line] = []
    last = area.box
    for line in lines[:_LONGEST_CAPTION]:
        extent, size = around(line), max(em or area.em, line[0].size)
        if -last.shared_height(extent) > reach * size or any(o.holds(extent) for o in others):
            break
        found.append(line)
        last, reach = extent, min(reach, 1.6)
    return found


def _from_label(line: Line) -> Line:
    starts = (n for n, p in enumerate(line) if label_of(p.text) or is_figure_caption(p.text))
    return line[next(starts, len(line)) :]


def _beside(area: Area) -> str:
    """Some journals set the caption in the margin, level with the table's top."""
    left = [
        p for p in area.page.phrases if p.right < area.box.left and p.y > area.box.top - area.em
    ]
    lines = lines_of(left)
    if not (lines and label_of(_read(lines[:1])) and lines[0][0].y < area.box.top + 2 * area.em):
        return ""
    return _read(
        [lines[0], *_paragraph(Area(area.page, around(lines[0])), lines[1:], [], 0.9, area.em)]
    )


def _read(lines: list[Line]) -> str:
    return " ".join(phrase.text for line in lines for phrase in line)
