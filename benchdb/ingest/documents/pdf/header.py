"""Find where a PDF table's header ends, and build its cells.

Wrapped lines are joined into one heading. A heading above other headings forms a header row of its
own, and spans their columns. The stub is the table's first column.
"""

import re
from dataclasses import dataclass, replace
from itertools import count
from operator import attrgetter

from benchdb.ingest.documents.cells import cell_from_lines
from benchdb.ingest.documents.pdf.area import Area, is_data_number
from benchdb.ingest.documents.pdf.columns import Piece, has_column_rules, span_between_rules
from benchdb.ingest.documents.pdf.geometry import (
    Box,
    Line,
    Text,
    bounding_box,
    stacks_of,
)
from benchdb.ingest.documents.table import Cell

_MAX_HEADER_LINES = 10
REST_OF_HEADING = re.compile(r"[a-z]{4}|[(\[]|(?:of|in|at|to|and|per|for) ")
"""Matches a line that continues a heading: a lower-case word or an opening bracket."""


def count_header_lines(area: Area) -> int:
    """Return the number of text lines in the header.

    The first data line is the first with at least half of the usual count of numbers (the upper
    quartile over all lines). The header ends at the first rule above that line, or at a later rule
    if the band between holds more headings. Without such a rule it normally ends at the data line.
    If no data line is found near the top, the header is one line.
    """
    lines = area.lines
    counts = [sum(map(is_data_number, line[1:])) for line in lines]
    usual = sorted(counts)[len(counts) * 3 // 4]
    data = next((n for n, found in enumerate(counts) if found and found >= usual / 2), len(lines))
    rules = [n for n, ruled in enumerate(area.ruled) if ruled and n <= 2 * _MAX_HEADER_LINES]
    if not (before := [n for n in rules if n <= data]):
        if rules and data and rules[0] <= len(lines) / 2 and not _has_stub(lines[data], area):
            # These numbers are column headings under a common heading.
            return rules[0]
        if rules == [1] and not any(area.ruled[2:]) and len(lines) > 2:
            return 1
        if data > _MAX_HEADER_LINES or data == len(lines):
            return 1
        # A single phrase above the numbers that does not continue a heading starts the body. It is
        # a banner or part of a tall first row.
        full = max((n for n in range(data) if len(lines[n]) > 1), default=0)
        fresh = (n for n in range(full + 1, data) if not REST_OF_HEADING.match(lines[n][0].text))
        return next(fresh, data)
    end = before[0]
    for following in before[1:]:
        if not _is_more_header(lines[:end], lines[end:following], area):
            break
        end = following
    return end


def _is_more_header(header: list[Line], band: list[Line], area: Area) -> bool:
    """Return whether a band between rules holds units or subheadings, and so is header."""
    phrases = [phrase for line in band for phrase in line]
    if _is_banner(band, area) or not area.names.isdisjoint(phrases):
        return False
    if not any(_has_stub(line, area) for line in band):
        return True
    if all(phrase.text[0] in "([" for line in band for phrase in line[1:]) and phrases[1:]:
        return True
    known = max(len(stacks_of(p for line in header[n:] for p in line)) for n in range(len(header)))
    return known < len(stacks_of(phrases)) and not any(map(is_data_number, phrases))


def _has_stub(line: Line, area: Area) -> bool:
    """Return whether the line has text in the first column."""
    return line[0].left < min(other[0].right for other in area.lines if len(other) > 1)


def _is_banner(band: list[Line], area: Area) -> bool:
    """Return whether each line of the band is one phrase, starting at the left or centred."""
    is_unit = band[0][0].text[0] in "([" and not re.match(r"\(\w{1,3}\) \w{3}", band[0][0].text)
    is_lone = all(len(line) == 1 for line in band) and not is_unit
    return is_lone and (_has_stub(band[0], area) or abs(band[0][0].x - area.box.x) < area.em)


_Span = tuple[int, int]


@dataclass(eq=False)
class _Heading:
    """The lines of one header cell, its first and last columns, and its header row."""

    texts: list[Text]
    first: int
    last: int
    row: int = 0


def header_cells(
    lines: list[list[Piece]], columns: list[Box], area: Area
) -> tuple[dict[tuple[int, int], Cell], str | None]:
    """Return the cells of the header, keyed by (row, column) from 0, and any doubt about them.

    Each piece is a wrapped line of the heading above, or a new heading. A heading spans rows down
    to the next heading below it.
    """
    spans = _Spans([piece for line in lines for piece in line], columns, area)
    headings: list[_Heading] = []
    for line in lines:
        for piece in line:
            new = _Heading([piece.text], *spans.of(piece))
            above = [heading for heading in headings if _overlap(heading, new)]
            if above and _is_wrapped(above[-1], new, line, area):
                above[-1].texts.append(piece.text)
            else:
                new.row = max((heading.row + 1 for heading in above), default=0)
                headings.append(new)
    height = max((heading.row + 1 for heading in headings), default=0)
    placed = {}
    for heading in headings:
        below = [h.row for h in headings if h.row > heading.row and _overlap(h, heading)]
        doubt = next((text.doubt for text in heading.texts if text.doubt), None)
        row = heading.row if below else _row_under_rule(heading, headings, area)
        placed[row, heading.first] = replace(
            cell_from_lines((text.text for text in heading.texts), doubt),
            row_span=min(below, default=height) - row,
            column_span=heading.last - heading.first + 1,
        )
    return placed, spans.doubt()


def _overlap(one: _Heading | Piece, other: _Heading | Piece) -> bool:
    return one.first <= other.last and other.first <= one.last


def _row_under_rule(heading: _Heading, headings: list[_Heading], area: Area) -> int:
    """Return a heading's row. Under an empty ruled cell, it is its neighbours' row."""
    text, last_row = heading.texts[0], max(other.row for other in headings)
    higher = [h.row + 1 for h in headings if area.has_rule_between(h.texts[-1].y, text.y, text.x)]
    return min(last_row, max([heading.row, *higher]))


def _is_wrapped(above: _Heading, new: _Heading, line: list[Piece], area: Area) -> bool:
    """Return whether ``new`` is a further line of the heading above, with no rule between."""
    upper, lower = above.texts[-1], new.texts[0]
    is_same = (above.first, above.last) == (new.first, new.last)
    is_inside = above.first <= new.first and new.last <= above.last
    is_only = sum(_overlap(above, piece) for piece in line) == 1
    goes_on = is_inside and is_only and bool(REST_OF_HEADING.match(lower.text))
    return (is_same or goes_on) and not area.has_rule_between(upper.y, lower.y, lower.x)


class _Spans:
    """Finds the columns under each heading, from a short rule, vertical rules or centring."""

    def __init__(self, pieces: list[Piece], columns: list[Box], area: Area) -> None:
        self.pieces, self.columns, self.area = pieces, columns, area
        self.found: dict[Piece, _Span] = {}
        self.underlined = False
        self.extents = {
            n: bounding_box(texts)
            for n in range(len(columns))
            if (texts := [p.text for p in pieces if p.first <= n <= p.last])
        }
        self.low_columns = self._low_columns()
        lowest = max((piece.text.y for piece in pieces), default=area.box.top)
        for rule in area.h_rules:
            is_short = rule.left > columns[0].x or rule.right < columns[-1].x
            if is_short and rule.y < lowest and not has_column_rules(columns, area):
                self._assign_columns(rule)

    def of(self, piece: Piece) -> _Span:
        """Return the first and last columns that a piece of the header spans."""
        if piece not in self.found:
            self.found[piece] = self._span(piece)
        return self.found[piece]

    def doubt(self) -> str | None:
        """Return a doubt if a column seems to be under a heading that was not extended over it."""
        covered = {
            n for first, last in self.found.values() if last > first for n in range(first, last + 1)
        }
        for piece, (first, last) in self.found.items():
            if {first - 1, last + 1} & self._columns_awaiting_heading(piece) - covered:
                return f"the heading “{piece.text.text}” may belong to more columns"
        return None

    def _lower(self, piece: Piece) -> list[Piece]:
        return [p for p in self.pieces if p.text.y >= piece.text.y + 0.8 * piece.text.size]

    def _assign_columns(self, rule: Box) -> None:
        """Divide the columns under a short rule among the headings above it.

        The rules of neighbouring column groups may touch, so one rule may have several headings.
        """
        under = [n for n, column in enumerate(self.columns) if rule.left < column.x < rule.right]
        over = [
            piece
            for piece in self.pieces
            if piece not in self.found
            and piece.text.y < rule.y
            and rule.left < piece.text.x < rule.right
        ]
        heads: list[list[Piece]] = []
        for piece in sorted(over, key=attrgetter("text.left")):
            if heads and any(piece.text.x_overlap(other.text) > 0 for other in heads[-1]):
                heads[-1].append(piece)
            else:
                heads.append([piece])
        if not heads or len(under) < 2:
            return
        self.underlined = True
        first = under[0]
        for head, following in zip(heads, [*heads[1:], []], strict=True):
            box = bounding_box(piece.text for piece in head)
            limit = min((piece.first for piece in following), default=under[-1] + 1)
            ends = range(max(first, limit - 1 if not following else first), limit)
            if following and abs(box.left - self.columns[first].left) < 1.5:
                ends = ends[-1:]
            if not ends:
                return
            last = min(ends, key=lambda end: self._centre_offset(box, first, end))
            self.found |= dict.fromkeys(head, (first, last))
            first = last + 1

    def _centre_offset(self, box: Box, first: int, last: int) -> float:
        """Return the distance in ems between the centres of a heading and a range of columns."""
        return abs((self.columns[first].left + self.columns[last].right) / 2 - box.x) / self.area.em

    def _span(self, piece: Piece) -> _Span:
        """Return the span of a heading that has no short rule under it.

        Vertical rules decide if there are any. Otherwise it is the widest range of free columns
        with subheadings whose centre is within 0.8 em of the heading's (1.5 if the columns on both
        sides lack a heading), and within 0.3 em of the best fit. A heading that is flush left takes
        the columns to its right that lack one.
        """
        own, text = (piece.first, piece.last), piece.text
        level = [
            p for p in self.pieces if p is not piece and abs(p.text.y - text.y) < 0.8 * text.size
        ]
        lower = self._lower(piece)
        taken = [self.found.get(other, (other.first, other.last)) for other in level]
        low = max((last + 1 for _, last in taken if last < piece.first), default=0)
        high = min((first for first, _ in taken if first > piece.last), default=len(self.columns))
        first, last = span_between_rules(piece, self.columns, self.area)
        if (first, last) != own and low <= first and last < high:
            return own if self._is_shared(piece, first, last) else (first, last)
        if has_column_rules(self.columns, self.area):
            return own
        is_narrow = piece.first == piece.last
        free = self._columns_awaiting_heading(piece)
        if piece.last + 1 in free and abs(text.left - self.columns[piece.first].left) < 1:
            return piece.first, next(n for n in count(piece.last) if n + 1 not in free)
        is_between = {piece.first - 1, piece.last + 1} <= free
        if (
            is_narrow
            and not is_between
            and (self.underlined or self._begins_own_heading(piece, level, lower))
        ):
            return own
        headed = {other.first for other in lower}
        rivals = [other for other in level if other.first in headed or other.last > other.first]
        if self.low_columns is not None:
            headed &= self.low_columns | set(range(piece.first, piece.last + 1))
        offsets = {
            (first, last): self._centre_offset(text, first, last)
            for first in range(max(low, min(piece.first, 1)), piece.first + 1)
            for last in range(piece.last, high)
            if headed >= set(range(first, last + 1))
            and self._is_nearest(text, rivals, first, last)
            and (not is_between or not is_narrow or first < piece.first < last)
        }
        allowed = min(1.5 if is_between else 0.8, min(offsets.values(), default=0) + 0.3)
        centred = [span for span, offset in offsets.items() if offset < allowed]
        return max(centred, key=lambda span: span[1] - span[0], default=own)

    def _columns_awaiting_heading(self, piece: Piece) -> set[int]:
        """Return the columns whose headings are set low, and start below a possible group heading.

        Where rules mark the groups, there are none.
        """
        if self.underlined or has_column_rules(self.columns, self.area):
            return set()
        beneath = next((p.text for p in self._lower(piece) if p.first == piece.first), None)
        if not beneath or REST_OF_HEADING.match(beneath.text):
            return set()
        top = piece.text.top + 0.8 * piece.text.size
        return {n for n in self.low_columns or () if self.extents[n].top >= top}

    def _low_columns(self) -> set[int] | None:
        """Return the columns whose headings are lower than the first column's, as subheadings are.

        The result is None if the first column's stands on the header's last line, as all may then.
        """
        stub, slack = self.extents.get(0), 0.3 * self.area.em
        if not stub or stub.bottom > max(box.bottom for box in self.extents.values()) - slack:
            return None
        return {n for n, box in self.extents.items() if box.y > stub.y + slack}

    def _is_shared(self, piece: Piece, first: int, last: int) -> bool:
        """Return whether no rule separates a piece from a heading of another of these columns."""
        y = piece.text.y
        return any(
            not _overlap(other, piece)
            and span_between_rules(other, self.columns, self.area) == (first, last)
            and not self.area.has_rule_between(
                min(y, other.text.y), max(y, other.text.y), other.text.x
            )
            for other in self.pieces
        )

    def _begins_own_heading(self, piece: Piece, level: list[Piece], lower: list[Piece]) -> bool:
        """Return whether text over one column heads only that column, and not a group."""
        text = piece.text
        beneath = next((other.text for other in lower if other.first == piece.first), None)
        if beneath is None or REST_OF_HEADING.match(beneath.text):
            return True
        if abs(text.x - beneath.x) < 1:
            return len(level) + 1 > len(self.columns) / 3
        return min(abs(text.left - beneath.left), abs(text.right - beneath.right)) < 1

    def _is_nearest(self, text: Text, level: list[Piece], *ends: int) -> bool:
        """Return whether no heading on this level is clearly nearer to either end column."""
        return all(
            abs(self.columns[end].x - text.x) < 1.1 * abs(self.columns[end].x - other.text.x)
            for end in ends
            for other in level
        )
