"""Find the caption, the footnotes and other text lines around a PDF table."""

import re
from dataclasses import replace

from benchdb.ingest.documents.captions import (
    is_figure_caption,
    is_table_word,
    label_of,
    says_continued,
)
from benchdb.ingest.documents.pdf.area import Area
from benchdb.ingest.documents.pdf.geometry import (
    Box,
    Line,
    Page,
    bounding_box,
    join_texts,
    lines_of,
)

_MAX_CAPTION_LINES = 10
_NOTE = re.compile(
    r"(?:Notes?|Sources?|Abbreviations?|Legend|Key|where)\b|[^\x00-\x7f]|[*(^]|\w\)? "
)


def with_labels_joined(page: Page) -> Page:
    """Return the page with "TABLE" and "1." as one phrase where a wide space separates them."""
    phrases = list(page.phrases)
    for word in (phrase for phrase in page.phrases if is_table_word(phrase.text)):
        for rest in phrases:
            is_level = abs(rest.baseline - word.baseline) < 0.3 * word.size
            is_next = is_level and 0 < rest.left - word.right < 1.5 * word.size
            if is_next and label_of(f"{word.text} {rest.text}"):
                phrases = [p for p in phrases if p not in (word, rest)] + [join_texts([word, rest])]
                break
    return replace(page, phrases=phrases)


def caption_of(area: Area, others: list[Box]) -> str:
    """Return the caption above an area, in its left margin or else below it; or "".

    ``others`` are the boxes of the page's other tables, whose text is not used.
    """
    return _text_of(
        _caption_above(area, others) or _margin_caption(area) or _caption_below(area, others)
    )


def share_captions(areas: list[Area], boxes: list[Box]) -> list[str]:
    """Return the caption of each area of a page. ``boxes`` are those of its accepted tables.

    A caption between two tables goes to the lower one. It goes to the upper one if that has no
    other, and if the lower one has a caption below it or is further away.
    """
    others = [[box for box in boxes if box is not area.box] for area in areas]
    above = [_caption_above(a, o) or _margin_caption(a) for a, o in zip(areas, others, strict=True)]
    below = [_caption_below(a, o) for a, o in zip(areas, others, strict=True)]
    owners = {lines[0][0]: n for n, lines in enumerate(above) if lines and areas[n].box in boxes}

    def rival(n: int) -> int | None:
        return owners.get(below[n][0][0]) if below[n] else None

    def ends_in_caption(n: int) -> bool:
        lower = rival(n)
        return bool(below[n]) if lower is None else ends_in_caption(lower)

    for n in sorted(range(len(areas)), key=lambda n: areas[n].box.top):
        lower = rival(n)
        if above[n] or lower is None:
            continue
        extent = bounding_box(phrase for line in below[n] for phrase in line)
        is_nearer = (
            extent.top - _with_notes(areas[n], others[n]).bottom
            < areas[lower].box.top - extent.bottom
        )
        if areas[n].box in boxes and (is_nearer or ends_in_caption(lower)):
            above[lower] = []
        else:
            below[n] = []
    return [_text_of(upper or lower) for upper, lower in zip(above, below, strict=True)]


def _caption_above(area: Area, others: list[Box]) -> list[Line]:
    """Return a table caption or a short "continued" note that ends within 3.5 em above."""
    above = _paragraph(area, area.lines_above, others, reach=3.5)
    for count, line in enumerate(above, 1):
        if start := _from_label(line):
            if label_of(_text_of([start])):
                return [start, *above[: count - 1][::-1]]
            break
    text = _text_of(above[:1])
    return above[:1] if says_continued(text) and len(text) < 40 else []


def _caption_below(area: Area, others: list[Box]) -> list[Line]:
    """Return a table or figure caption that starts within 3 em below the area or its notes."""
    end = Area(area.page, _with_notes(area, others))
    lines = [line for line in area.lines_below if line[0].y > end.box.bottom]
    below = _paragraph(end, lines, others, 3.0, area.em)
    for count, line in enumerate(below[:3], 1):
        if start := _from_label(line):
            first = Area(area.page, bounding_box(start))
            return [start, *_paragraph(first, below[count:], others, 0.9, area.em)]
    return []


def notes_of(area: Area, others: list[Box]) -> str:
    """Return the footnotes that start within 1.5 em below an area, or "".

    The first line must start like a note. The notes end at a caption, at type 5 % larger than the
    table's (30 % after "Note"), or at one of the ``others`` tables.
    """
    return _text_of(_note_lines(area, others))


def _with_notes(area: Area, others: list[Box]) -> Box:
    return bounding_box([area.box, *(p for line in _note_lines(area, others) for p in line)])


def _note_lines(area: Area, others: list[Box]) -> list[Line]:
    notes: list[Line] = []
    for line in _paragraph(area, area.lines_below, others, reach=1.5):
        limit = 1.3 if _text_of((notes or [line])[:1]).startswith("Note") else 1.05
        is_small = max(phrase.size for phrase in line) < limit * area.em
        if _from_label(line) or not is_small or not (notes or _NOTE.match(_text_of([line]))):
            break
        notes.append(line)
    return notes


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


def _margin_caption(area: Area) -> list[Line]:
    """Return a caption in the left margin, level with the table's top, as some journals do."""
    left = [
        p for p in area.page.phrases if p.right < area.box.left and p.y > area.box.top - area.em
    ]
    lines = lines_of(left)
    if not (lines and label_of(_text_of(lines[:1])) and lines[0][0].y < area.box.top + 2 * area.em):
        return []
    first = Area(area.page, bounding_box(lines[0]))
    return [lines[0], *_paragraph(first, lines[1:], [], 0.9, area.em)]


def _text_of(lines: list[Line]) -> str:
    return " ".join(phrase.text for line in lines for phrase in line)
