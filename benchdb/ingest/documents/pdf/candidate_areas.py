"""Where on a page tables may be: between rules of one length, or where text lines up."""

import re
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from benchdb.ingest.documents.captions import is_figure_caption, label_of, says_continued
from benchdb.ingest.documents.cells import is_value
from benchdb.ingest.documents.pdf.area import Area, is_sentence
from benchdb.ingest.documents.pdf.columns import find_columns
from benchdb.ingest.documents.pdf.geometry import Box, Line, Page, Text, around, lines_of
from benchdb.ingest.documents.pdf.header import count_header_lines

_NARROWEST = 50.0
_MAX_RULES = 1500
_NOTE = re.compile(r"(?i:notes?|sources?)[:.].*|[*†‡]+")


def ruled_areas(page: Page) -> Iterator[Area]:
    """The widest first, so that a table comes before the short rules inside it."""
    for stack in sorted(_stacks(page), key=lambda stack: -round(stack[0].width)):
        left, right = min(r.left for r in stack), max(r.right for r in stack)
        bands = [Area(page, Box(left, a.y, right, b.y)) for a, b in pairwise(stack)]
        run: list[Area] = []
        for band in bands:
            if _is_tabular(band):
                run.append(band)
            else:
                yield from _trimmed(run)
                run = []
        yield from _trimmed(run)


def aligned_areas(page: Page, taken: list[Box]) -> Iterator[Area]:
    """Runs of lines with several phrases each, in what is neither prose nor taken."""
    free = [phrase for phrase in page.phrases if not any(box.holds(phrase) for box in taken)]
    prose = _prose(free)
    walls = [*prose, *taken]
    blocks: list[list[Text]] = []
    for line in lines_of(phrase for phrase in free if phrase not in prose):
        for piece in _unwalled(line, walls):
            if len(piece) > 1:
                above = [block for block in blocks if _goes_on(block, piece, walls)]
                blocks = [block for block in blocks if block not in above]
                blocks.append([*(phrase for block in above for phrase in block), *piece])
    for block in sorted(blocks, key=len, reverse=True):
        yield Area(page, around(block))


def is_caption(text: Text) -> bool:
    return label_of(text.text) is not None or is_figure_caption(text.text)


def is_label(line: Line) -> bool:
    """A few words alone on a line, such as a study's name that a page break parts from its rows."""
    text = line[0].text
    is_note = _NOTE.fullmatch(text) or is_sentence(line[0]) or says_continued(text)
    return len(line) == 1 and text[0].isupper() and not is_note


def _stacks(page: Page) -> list[list[Box]]:
    rules = [rule for rule in page.across if rule.width >= _NARROWEST][:_MAX_RULES]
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
    """The top and bottom of each grid, which a page break or an empty corner may leave open."""
    frames: list[Box] = []
    for upright in page.down[:_MAX_RULES]:
        if crossed := [rule for rule in rules if rule.meets(upright, 2)]:
            frame = around([upright, *crossed])
            touched = [other for other in frames if other.meets(frame, 1)]
            frames = [other for other in frames if other not in touched]
            frames.append(around([frame, *touched]))
    for frame in frames:
        for y in (frame.top, frame.bottom):
            yield Box(frame.left, y, frame.right, y)


def _is_tabular(band: Area) -> bool:
    box = band.box
    walled = any(
        box.meets(r, 2) and box.shared_height(r) > 0.9 * box.height for r in band.page.down
    )
    if not band.phrases:
        return box.height < 8 or (walled and box.height < 40)
    if any(min(p.left - box.left, box.right - p.right) < -3 * band.em for p in band.phrases):
        return False
    if any(is_caption(line[0]) and not is_value(line[-1].text) for line in band.lines):
        return False
    if any(rule.shared_height(box) > 0.8 * box.height for rule in band.down):
        return True
    prose = [_is_prose(line, band) for line in band.lines]
    if any(map(all, pairwise(prose))):
        return False
    edges = [box.top, *(line[0].y for line in band.lines), box.bottom]
    blank = max(lower - upper for upper, lower in pairwise(edges)) / band.em
    return blank < (8 if max(map(len, band.lines)) > 1 else 3 if walled else 2)


def _is_prose(line: Line, band: Area) -> bool:
    """Running text, across the whole band or in each of a page's two columns."""
    width = band.box.width
    long = [phrase for phrase in line if is_sentence(phrase) and phrase.width > 0.4 * width]
    starts = bool(long) and long[0].left - band.box.left < 4 * band.em
    return starts and (len(line) == len(long) or long[0].width > 0.75 * width)


def _trimmed(bands: list[Area]) -> Iterator[Area]:
    """Without the titles and notes that a frame may enclose with the table."""

    def is_row(band: Area) -> bool:
        if not band.phrases or _NOTE.fullmatch(band.lines[0][0].text):
            return False
        is_walled = any(rule.shared_height(band.box) > band.em for rule in band.down)
        leftmost = min(band.phrases, key=attrgetter("right"))
        beside = [phrase for phrase in band.phrases if phrase.left > leftmost.right]
        has_prose = any(_is_prose(line, band) for line in band.lines)
        return is_walled or (bool(beside) and (not has_prose or len(beside) > len(band.lines)))

    def is_lone_label(index: int) -> bool:
        return 0 <= index < len(bands) and list(map(is_label, bands[index].lines)) == [True]

    if rows := [index for index, band in enumerate(bands) if is_row(band)]:
        first, last = rows[0] - is_lone_label(rows[0] - 1), rows[-1] + is_lone_label(rows[-1] + 1)
        yield Area(bands[0].page, around([bands[first].box, bands[last].box]))


def _prose(phrases: list[Text]) -> set[Text]:
    """Captions, and the lines of paragraphs with their short last lines."""
    long = [phrase for phrase in phrases if is_sentence(phrase) and phrase.width > 15 * phrase.size]
    values = {
        phrase: [other for other in line if is_value(other.text)]
        for line in lines_of(phrases)
        for phrase in line
    }
    paragraphs: list[list[Text]] = []
    for lower in sorted(long, key=attrgetter("base")):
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
        if 0 < phrase.base - upper.base < 1.45 * upper.size
        and upper.shared_width(phrase) > 0
        and sum(upper.shared_width(value) > 0 for value in values[phrase]) < 2
    }
    return prose | ends | set(filter(is_caption, phrases))


def _is_next_line(upper: Text, lower: Text) -> bool:
    close = 0 < lower.base - upper.base < 2.1 * upper.size
    flush = abs(upper.left - lower.left) < 3 * upper.size
    return close and flush and abs(upper.right - lower.right) < 6 * upper.size


def _unwalled(line: Line, walls: list[Box]) -> Iterator[Line]:
    """A line in pieces, cut wherever prose or another table stands in it."""
    piece = line[:1]
    for left, right in pairwise(line):
        between = Box(left.right, left.top, right.left, left.bottom)
        if any(wall.meets(between, -1) for wall in walls):
            yield piece
            piece = []
        piece.append(right)
    yield piece


def _goes_on(block: list[Text], piece: Line, walls: list[Box]) -> bool:
    last, new = block[-1], around(piece)
    if not 0 < new.y - last.y < 5.2 * last.size:
        return False
    old = around(block)
    between = Box(max(old.left, new.left), last.y, min(old.right, new.right), new.y)
    if between.width < 0.3 * min(old.width, new.width) or any(w.meets(between, -1) for w in walls):
        return False
    recent = block[-4 * len(piece) :]
    aligned = sum(any(phrase.shared_width(other) > 0 for other in recent) for phrase in piece)
    return new.y - last.y < 2.8 * last.size or (aligned == len(piece) and is_value(piece[-1].text))


_MOST_PENDING = 4


def grown(area: Area, taken: list[Box]) -> Area:
    """With the lines above and below that keep to its columns."""
    box = area.box
    near = [phrase for phrase in area.page.phrases if box.shared_width(phrase) > 0]
    above = lines_of(phrase for phrase in near if phrase.y < box.top)[::-1]
    below = lines_of(phrase for phrase in near if phrase.y > box.bottom)
    growth = _Growth(area, taken)
    whole = around([growth.over(above), growth.over(below)])
    # Rules just beyond the text belong to the table, and tell how wide it is.
    ends = [
        rule
        for rule in area.page.across
        if whole.meets(rule, 0.7 * area.em)
        and whole.shared_width(rule) > max(0.9 * whole.width, 0.75 * rule.width)
    ]
    return Area(area.page, around([whole, *ends]))


class _Growth:
    def __init__(self, area: Area, taken: list[Box]) -> None:
        self.area, self.taken, self.em = area, taken, area.em
        top = area.lines[0]
        self.headless = any(is_value(phrase.text) for phrase in top[1:]) or len(top) == 1
        self.columns = find_columns(area, min(count_header_lines(area), len(area.lines) - 1))
        self.rules = [
            r for r in area.page.across if r.shared_width(area.box) > 0.55 * area.box.width
        ]

    def over(self, lines: list[Line]) -> Box:
        """The box after taking in these lines, the nearest first, as far as the last sure one."""
        box = reach = self.area.box
        if not self.columns:
            return box
        pending, was_closed = 0, False
        for line in lines:
            extent = around(line)
            space = -reach.shared_height(extent) / self.em
            if space > (1.5 if pending else 2.2) or self._is_foreign(line):
                break
            is_above = extent.y < box.y
            edge = reach.top + 2 if is_above else reach.bottom - 2
            was_closed |= any(min(edge, extent.y) < r.y < max(edge, extent.y) for r in self.rules)
            reach, pending = around([reach, extent]), pending + 1
            if self._is_row(line, is_above, was_closed):
                box, pending, was_closed = reach, 0, False
            elif pending == 1 and not was_closed and self._trails(line, space, is_above):
                box, pending = reach, 0
            elif pending > _MOST_PENDING and not self._is_wrapped(line, is_above):
                break
        return box

    def _is_foreign(self, line: Line) -> bool:
        box, slack = self.area.box, 6 * self.em
        return any(box.meets(around(line)) for box in self.taken) or any(
            is_caption(phrase)
            or (
                is_sentence(phrase)
                and phrase.width > 0.5 * box.width
                and self._homes([phrase]) != [1]
            )
            or phrase.left < box.left - (slack if self.rules else 3 * slack)
            or phrase.right > box.right + slack
            for phrase in line
        )

    def _homes(self, line: Line) -> list[int]:
        """How many columns each phrase lies in."""
        return [sum(column.shared_width(p) > 0 for column in self.columns) for p in line]

    def _is_row(self, line: Line, is_above: bool, was_closed: bool) -> bool:
        """Beyond a rule only numbers will do, or a header that the table lacks."""
        kept = self._homes(line).count(1)
        if kept < max(2, len(self.columns) / 3, len(line) / 2):
            return False
        if sum(is_value(phrase.text) for phrase in line[1:]) >= max(1, kept / 3):
            return True
        if kept == len(line) == len(self.columns) > 2 and not self.area.down:
            return True
        is_header = is_above and self.headless and kept > len(self.columns) / 2
        return (is_header or not was_closed) and not any(map(is_sentence, line))

    def _trails(self, line: Line, space: float, is_above: bool) -> bool:
        """Whether a line that is no row belongs to the table's open end."""
        if self._is_wrapped(line, is_above):
            return space < (1.9 if is_above else 0.8)
        is_flush = abs(line[0].left - self.columns[0].left) < self.em
        return is_label(line) and is_flush and space < 1.3 and (self.headless or not is_above)

    def _is_wrapped(self, line: Line, is_above: bool) -> bool:
        """More lines of a tall cell or heading, or a heading over several columns."""
        indented = line[0].left > self.columns[0].right
        narrow = all(phrase.width < 0.4 * self.area.box.width for phrase in line)
        return indented and narrow and (is_above or set(self._homes(line)) == {1})
