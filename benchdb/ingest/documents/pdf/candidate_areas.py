"""Propose areas of a PDF page that may contain a table, from rules or aligned text.

`ruled_areas` looks between horizontal rules of equal extent; the space between two successive rules
is a band. `aligned_areas` looks for lines of several phrases that are not prose. `extend_area` then
adds the lines above and below that fit the columns.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from benchdb.ingest.documents.captions import is_figure_caption, label_of, says_continued
from benchdb.ingest.documents.cells import is_value
from benchdb.ingest.documents.pdf.area import Area, is_sentence
from benchdb.ingest.documents.pdf.columns import find_columns
from benchdb.ingest.documents.pdf.geometry import Box, Line, Page, Text, bounding_box, lines_of
from benchdb.ingest.documents.pdf.header import count_header_lines

_MIN_TABLE_WIDTH_PT = 50.0
_MAX_RULES = 1500
_MAX_PENDING_LINES = 4
_NOTE = re.compile(r"(?i:notes?|sources?)[:.].*|[*†‡]+")


def ruled_areas(page: Page) -> Iterator[Area]:
    """Yield areas made of successive bands that look like table rows.

    The widest come first, so that a table is found before the short rules inside it.
    """
    for stack in sorted(_rule_groups(page), key=lambda stack: -round(stack[0].width)):
        left, right = min(r.left for r in stack), max(r.right for r in stack)
        bands = [Area(page, Box(left, a.y, right, b.y)) for a, b in pairwise(stack)]
        tabular: list[Area] = []
        for band in bands:
            if _is_tabular(band):
                tabular.append(band)
            else:
                yield from _trimmed(tabular)
                tabular = []
        yield from _trimmed(tabular)


def aligned_areas(page: Page, taken: list[Box]) -> Iterator[Area]:
    """Yield areas of successive lines with several phrases each, largest first.

    Prose and the ``taken`` boxes of accepted tables are left out, and no area is joined across
    them.
    """
    free = [
        phrase for phrase in page.phrases if not any(box.has_centre_of(phrase) for box in taken)
    ]
    prose = _prose(free)
    obstacles = [*prose, *taken]
    blocks: list[list[Text]] = []
    for line in lines_of(phrase for phrase in free if phrase not in prose):
        for piece in _split_at_obstacles(line, obstacles):
            if len(piece) > 1:
                above = [block for block in blocks if _continues_block(block, piece, obstacles)]
                blocks = [block for block in blocks if block not in above]
                blocks.append([*(phrase for block in above for phrase in block), *piece])
    for block in sorted(blocks, key=len, reverse=True):
        yield Area(page, bounding_box(block))


def is_caption(text: Text) -> bool:
    """Return whether the text starts a table or figure caption."""
    return label_of(text.text) is not None or is_figure_caption(text.text)


def is_label(line: Line) -> bool:
    """Return whether the line is a few capitalised words on their own, and not a note.

    An example is a study name that a page break separates from its rows.
    """
    text = line[0].text
    is_note = _NOTE.fullmatch(text) or is_sentence(line[0]) or says_continued(text)
    return len(line) == 1 and text[0].isupper() and not is_note


def _rule_groups(page: Page) -> list[list[Box]]:
    """Group long rules whose ends agree within 4 points, or 2.5 % of their length if larger."""
    rules = [rule for rule in page.h_rules if rule.width >= _MIN_TABLE_WIDTH_PT][:_MAX_RULES]
    stacks: list[list[Box]] = []
    for rule in sorted([*rules, *_frame_ends(page, rules)], key=attrgetter("y")):
        slack = max(4, 0.025 * rule.width)
        for stack in stacks:
            if abs(stack[0].left - rule.left) < slack and abs(stack[0].right - rule.right) < slack:
                stack.append(rule)
                break
        else:
            stacks.append([rule])
    return stacks


def _frame_ends(page: Page, rules: list[Box]) -> Iterator[Box]:
    """Yield top and bottom rules for each grid, which a page break or empty corner may omit."""
    frames: list[Box] = []
    for vertical in page.v_rules[:_MAX_RULES]:
        if crossed := [rule for rule in rules if rule.touches(vertical, 2)]:
            frame = bounding_box([vertical, *crossed])
            touched = [other for other in frames if other.touches(frame, 1)]
            frames = [other for other in frames if other not in touched]
            frames.append(bounding_box([frame, *touched]))
    for frame in frames:
        for y in (frame.top, frame.bottom):
            yield Box(frame.left, y, frame.right, y)


def _is_tabular(band: Area) -> bool:
    """Return whether a band can be part of a table.

    An empty band must be under 8 points high, or 40 with a vertical rule. A band with text is
    rejected if it has a caption or its text overhangs by 3 em. Unless a vertical rule divides it,
    it is also rejected for two successive prose lines or a large blank: 8 em if a line has several
    phrases, otherwise 2 em, or 3 with a vertical rule.
    """
    box = band.box
    has_side_rule = any(
        box.touches(r, 2) and box.y_overlap(r) > 0.9 * box.height for r in band.page.v_rules
    )
    if not band.phrases:
        return box.height < 8 or (has_side_rule and box.height < 40)
    if any(min(p.left - box.left, box.right - p.right) < -3 * band.em for p in band.phrases):
        return False
    if any(is_caption(line[0]) and not is_value(line[-1].text) for line in band.lines):
        return False
    if any(rule.y_overlap(box) > 0.8 * box.height for rule in band.v_rules):
        return True
    prose = [_is_prose(line, band) for line in band.lines]
    if any(map(all, pairwise(prose))):
        return False
    edges = [box.top, *(line[0].y for line in band.lines), box.bottom]
    blank = max(lower - upper for upper, lower in pairwise(edges)) / band.em
    return blank < (8 if max(map(len, band.lines)) > 1 else 3 if has_side_rule else 2)


def _is_prose(line: Line, band: Area) -> bool:
    """Return whether the line is running text, across the band or in each of two page columns."""
    width = band.box.width
    long = [phrase for phrase in line if is_sentence(phrase) and phrase.width > 0.4 * width]
    starts = bool(long) and long[0].left - band.box.left < 4 * band.em
    return starts and (len(line) == len(long) or long[0].width > 0.75 * width)


def _trimmed(bands: list[Area]) -> Iterator[Area]:
    """Yield the bands as one area, without titles and notes that are inside the same frame."""

    def is_row(band: Area) -> bool:
        if not band.phrases or _NOTE.fullmatch(band.lines[0][0].text):
            return False
        has_inner_rule = any(rule.y_overlap(band.box) > band.em for rule in band.v_rules)
        leftmost = min(band.phrases, key=attrgetter("right"))
        beside = [phrase for phrase in band.phrases if phrase.left > leftmost.right]
        has_prose = any(_is_prose(line, band) for line in band.lines)
        return has_inner_rule or (bool(beside) and (not has_prose or len(beside) > len(band.lines)))

    def is_lone_label(index: int) -> bool:
        return 0 <= index < len(bands) and list(map(is_label, bands[index].lines)) == [True]

    if rows := [index for index, band in enumerate(bands) if is_row(band)]:
        first, last = rows[0] - is_lone_label(rows[0] - 1), rows[-1] + is_lone_label(rows[-1] + 1)
        yield Area(bands[0].page, bounding_box([bands[first].box, bands[last].box]))


def _prose(phrases: list[Text]) -> set[Text]:
    """Return the phrases that are captions or lines of paragraphs, including short last lines.

    A paragraph is two or more successive sentences, each over 15 em wide. A single sentence over 20
    em wide also counts if it ends at a paragraph's right margin.
    """
    long = [phrase for phrase in phrases if is_sentence(phrase) and phrase.width > 15 * phrase.size]
    values = {
        phrase: [other for other in line if is_value(other.text)]
        for line in lines_of(phrases)
        for phrase in line
    }
    paragraphs: list[list[Text]] = []
    for lower in sorted(long, key=attrgetter("baseline")):
        above = next((lines for lines in paragraphs if _is_next_line(lines[-1], lower)), None)
        if above is None:
            paragraphs.append([lower])
        else:
            above.append(lower)
    # The long cells of a column look like a paragraph, but every line has numbers beside it.
    sure = [lines for lines in paragraphs if lines[1:] and any(len(values[p]) < 2 for p in lines)]
    margins = {round(line.right) for lines in sure for line in lines if not values[line]}
    prose = {line for lines in sure for line in lines}
    prose |= {line for line in long if round(line.right) in margins and line.width > 20 * line.size}
    ends = {
        phrase
        for phrase in phrases
        for upper in prose
        if 0 < phrase.baseline - upper.baseline < 1.45 * upper.size
        and upper.x_overlap(phrase) > 0
        and sum(upper.x_overlap(value) > 0 for value in values[phrase]) < 2
    }
    return prose | ends | set(filter(is_caption, phrases))


def _is_next_line(upper: Text, lower: Text) -> bool:
    """Return whether ``lower`` is within 2.1 em below ``upper``, with similar margins."""
    close = 0 < lower.baseline - upper.baseline < 2.1 * upper.size
    flush = abs(upper.left - lower.left) < 3 * upper.size
    return close and flush and abs(upper.right - lower.right) < 6 * upper.size


def _split_at_obstacles(line: Line, obstacles: list[Box]) -> Iterator[Line]:
    """Split a line wherever prose or another table lies between two of its phrases."""
    piece = line[:1]
    for left, right in pairwise(line):
        between = Box(left.right, left.top, right.left, left.bottom)
        if any(obstacle.touches(between, -1) for obstacle in obstacles):
            yield piece
            piece = []
        piece.append(right)
    yield piece


def _continues_block(block: list[Text], piece: Line, obstacles: list[Box]) -> bool:
    """Return whether part of a line continues a block of aligned text.

    They must overlap by 30 % of the narrower width, with no obstacle between. The line must be
    within 2.8 em below the block, or 5.2 em if all its phrases align and it ends in a value.
    """
    last, new = block[-1], bounding_box(piece)
    if not 0 < new.y - last.y < 5.2 * last.size:
        return False
    old = bounding_box(block)
    between = Box(max(old.left, new.left), last.y, min(old.right, new.right), new.y)
    if between.width < 0.3 * min(old.width, new.width) or any(
        w.touches(between, -1) for w in obstacles
    ):
        return False
    recent = block[-4 * len(piece) :]
    aligned = sum(any(phrase.x_overlap(other) > 0 for other in recent) for phrase in piece)
    return new.y - last.y < 2.8 * last.size or (aligned == len(piece) and is_value(piece[-1].text))


def extend_area(area: Area, taken: list[Box]) -> Area:
    """Return the area extended by the lines above and below that fit its columns.

    It does not extend into the ``taken`` boxes of accepted tables.
    """
    box = area.box
    near = [phrase for phrase in area.page.phrases if box.x_overlap(phrase) > 0]
    above = lines_of(phrase for phrase in near if phrase.y < box.top)[::-1]
    below = lines_of(phrase for phrase in near if phrase.y > box.bottom)
    extender = _Extender(area, taken)
    whole = bounding_box([extender.extend_over(above), extender.extend_over(below)])
    # Rules within 0.7 em of the text belong to the table, and give its width.
    ends = [
        rule
        for rule in area.page.h_rules
        if whole.touches(rule, 0.7 * area.em)
        and whole.x_overlap(rule) > max(0.9 * whole.width, 0.75 * rule.width)
    ]
    return Area(area.page, bounding_box([whole, *ends]))


class _Extender:
    """Decides which neighbouring lines belong to a table's area."""

    def __init__(self, area: Area, taken: list[Box]) -> None:
        self.area, self.taken, self.em = area, taken, area.em
        top = area.lines[0]
        self.headless = any(is_value(phrase.text) for phrase in top[1:]) or len(top) == 1
        self.columns = find_columns(area, min(count_header_lines(area), len(area.lines) - 1))
        self.rules = [r for r in area.page.h_rules if r.x_overlap(area.box) > 0.55 * area.box.width]

    def extend_over(self, lines: list[Line]) -> Box:
        """Return the area's box extended over these lines, which are given nearest first.

        A line that is not clearly part of the table is pending: it is included only if a row
        follows. The search stops at a gap over 2.2 em (1.5 after a pending line), at unrelated
        text, or after too many pending lines.
        """
        box = reach = self.area.box
        if not self.columns:
            return box
        pending, beyond_rule = 0, False
        for line in lines:
            extent = bounding_box(line)
            space = -reach.y_overlap(extent) / self.em
            if space > (1.5 if pending else 2.2) or self._is_unrelated(line):
                break
            is_above = extent.y < box.y
            edge = reach.top + 2 if is_above else reach.bottom - 2
            beyond_rule |= any(min(edge, extent.y) < r.y < max(edge, extent.y) for r in self.rules)
            reach, pending = bounding_box([reach, extent]), pending + 1
            if self._is_row(line, is_above, beyond_rule):
                box, pending, beyond_rule = reach, 0, False
            elif pending == 1 and not beyond_rule and self._belongs_to_end(line, space, is_above):
                box, pending = reach, 0
            elif pending > _MAX_PENDING_LINES and not self._is_wrapped(line, is_above):
                break
        return box

    def _is_unrelated(self, line: Line) -> bool:
        """Return whether the line is another table, a caption, prose or far to one side."""
        box, slack = self.area.box, 6 * self.em
        return any(box.touches(bounding_box(line)) for box in self.taken) or any(
            is_caption(phrase)
            or (
                is_sentence(phrase)
                and phrase.width > 0.5 * box.width
                and self._column_counts([phrase]) != [1]
            )
            or phrase.left < box.left - (slack if self.rules else 3 * slack)
            or phrase.right > box.right + slack
            for phrase in line
        )

    def _column_counts(self, line: Line) -> list[int]:
        """Return the number of columns that each phrase overlaps."""
        return [sum(column.x_overlap(p) > 0 for column in self.columns) for p in line]

    def _is_row(self, line: Line, is_above: bool, beyond_rule: bool) -> bool:
        """Return whether the line fits the columns well enough to be a row.

        Beyond a rule (``beyond_rule``), it must also have values, fill every column of a table
        without vertical rules, or be a header that the table lacks.
        """
        kept = self._column_counts(line).count(1)
        if kept < max(2, len(self.columns) / 3, len(line) / 2):
            return False
        if sum(is_value(phrase.text) for phrase in line[1:]) >= max(1, kept / 3):
            return True
        if kept == len(line) == len(self.columns) > 2 and not self.area.v_rules:
            return True
        is_header = is_above and self.headless and kept > len(self.columns) / 2
        return (is_header or not beyond_rule) and not any(map(is_sentence, line))

    def _belongs_to_end(self, line: Line, space: float, is_above: bool) -> bool:
        """Return whether a line that is not a row is wrapped text or a label at an unruled end.

        ``space`` is the gap from the table, in ems.
        """
        if self._is_wrapped(line, is_above):
            return space < (1.9 if is_above else 0.8)
        is_flush = abs(line[0].left - self.columns[0].left) < self.em
        return is_label(line) and is_flush and space < 1.3 and (self.headless or not is_above)

    def _is_wrapped(self, line: Line, is_above: bool) -> bool:
        """Return whether the line continues a tall cell or heading, or heads several columns."""
        indented = line[0].left > self.columns[0].right
        narrow = all(phrase.width < 0.4 * self.area.box.width for phrase in line)
        return indented and narrow and (is_above or set(self._column_counts(line)) == {1})
