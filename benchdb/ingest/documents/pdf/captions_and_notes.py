"""Find the caption, the footnotes and other text lines around a PDF table."""

import re

from benchdb.ingest.documents.captions import is_figure_caption, label_of, says_continued
from benchdb.ingest.documents.pdf.area import Area
from benchdb.ingest.documents.pdf.geometry import Box, Line, Text, bounding_box, lines_of

_MAX_CAPTION_LINES = 6
_NOTE = re.compile(
    r"(?:Notes?|Sources?|Abbreviations?|Legend|Key|where)\b|[^\x00-\x7f]|[*(^]|\w\)? "
)


def caption_of(area: Area, others: list[Box]) -> str:
    """Return the caption of an area, or "".

    The search order is: a table caption or a short "continued" note starting within 3.5 em above; a
    table caption in the left margin; a table or figure caption starting within 3 em below.
    ``others`` are the boxes of the page's other tables, whose text is not used.
    """
    above = _paragraph(area, lines_above(area), others, reach=3.5)
    for count, line in enumerate(above, 1):
        if start := _from_label(line):
            if label_of(_text_of([start])):
                return _text_of([start, *above[: count - 1][::-1]])
            break
    if above and says_continued(text := _text_of(above[:1])) and len(text) < 40:
        return text
    if beside := _margin_caption(area):
        return beside
    below = _paragraph(area, lines_below(area), others, reach=3.0)
    for count, line in enumerate(below[:3]):
        if start := _from_label(line):
            rest = _paragraph(
                Area(area.page, bounding_box(start)), below[count + 1 :], others, 0.9, area.em
            )
            # A caption that is closer to a table below it belongs to that table.
            extent = bounding_box(phrase for line in (start, *rest) for phrase in line)
            gap = extent.top - area.box.bottom
            if not any(0 < o.top - extent.bottom < gap and o.x_overlap(extent) > 0 for o in others):
                return _text_of([start, *rest])
    return ""


def notes_of(area: Area, others: list[Box]) -> str:
    """Return the footnotes that start within 1.5 em below an area, or "".

    The first line must start like a note. The notes end at a caption, at type 5 % larger than the
    table's, or at one of the ``others`` tables.
    """
    notes: list[Line] = []
    for line in _paragraph(area, lines_below(area), others, reach=1.5):
        is_small = max(phrase.size for phrase in line) < 1.05 * area.em
        if _from_label(line) or not is_small or not (notes or _NOTE.match(_text_of([line]))):
            break
        notes.append(line)
    return _text_of(notes)


def lines_above(area: Area) -> list[Line]:
    """Return the text lines above the area, nearest first."""
    return lines_of(p for p in _phrases_in_column(area) if p.y < area.box.top)[::-1]


def lines_below(area: Area) -> list[Line]:
    """Return the text lines below the area, nearest first."""
    return lines_of(p for p in _phrases_in_column(area) if p.y > area.box.bottom)


def _phrases_in_column(area: Area) -> list[Text]:
    """Return the phrases that overlap the area's width, and table labels beside a narrow table."""
    box, page = area.box, area.page.box

    def is_own_label(phrase: Text) -> bool:
        same_half = (phrase.x - page.x) * (box.x - page.x) > 0
        return bool(label_of(phrase.text)) and (
            same_half or abs(box.x - page.x) < 0.12 * page.width
        )

    return [p for p in area.page.phrases if box.x_overlap(p) > 0 or is_own_label(p)]


def _paragraph(
    area: Area, lines: list[Line], others: list[Box], reach: float, em: float = 0
) -> list[Line]:
    """Return the leading lines that follow each other closely, starting from the area's edge.

    The first gap may be ``reach`` ems, and later gaps at most 1.6 em. ``em`` replaces the area's
    font size.
    """
    found: list[Line] = []
    last = area.box
    for line in lines[:_MAX_CAPTION_LINES]:
        extent, size = bounding_box(line), max(em or area.em, line[0].size)
        if -last.y_overlap(extent) > reach * size or any(o.has_centre_of(extent) for o in others):
            break
        found.append(line)
        last, reach = extent, min(reach, 1.6)
    return found


def _from_label(line: Line) -> Line:
    """Return the line from its first table or figure label onwards, or [] if it has none."""
    starts = (n for n, p in enumerate(line) if label_of(p.text) or is_figure_caption(p.text))
    return line[next(starts, len(line)) :]


def _margin_caption(area: Area) -> str:
    """Return a caption in the left margin, level with the table's top, as some journals do."""
    left = [
        p for p in area.page.phrases if p.right < area.box.left and p.y > area.box.top - area.em
    ]
    lines = lines_of(left)
    if not (lines and label_of(_text_of(lines[:1])) and lines[0][0].y < area.box.top + 2 * area.em):
        return ""
    return _text_of(
        [
            lines[0],
            *_paragraph(Area(area.page, bounding_box(lines[0])), lines[1:], [], 0.9, area.em),
        ]
    )


def _text_of(lines: list[Line]) -> str:
    return " ".join(phrase.text for line in lines for phrase in line)
