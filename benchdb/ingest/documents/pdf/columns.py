"""Find a PDF table's columns from vertical rules and white space, and assign text to them."""

from bisect import bisect
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter

from benchdb.ingest.documents.cells import continues_text, is_number, is_value
from benchdb.ingest.documents.pdf.area import Area
from benchdb.ingest.documents.pdf.geometry import (
    Box,
    Line,
    Text,
    bounding_box,
    join_texts,
    stacks_of,
)


@dataclass(eq=False)
class Piece:
    """The text of one cell on one line, with the indices of its first and last columns."""

    text: Text
    first: int
    last: int


def find_columns(area: Area, header_lines: int) -> list[Box]:
    """Return the bounding box of each column's text, from left to right.

    Body phrases that overlap horizontally form a column; phrases that span columns are ignored.
    Headings are then added, and groups that are really one column are merged.

    Args:
        area: The table's area.
        header_lines: The number of text lines in the header.
    """
    spanning = _spanning([line for line in area.lines if len(line) > 1], area)
    header, body = area.lines[:header_lines], area.lines[header_lines:]
    groups = stacks_of([p for line in body if len(line) > 1 for p in line if p not in spanning])
    # Headings, and labels on lines of their own, may add a column but never join two.
    headings = sorted((line for line in header[::-1] if len(line) > 1), key=len, reverse=True)
    main = [line for n, line in enumerate(headings) if n == 0 or line is header[-1]]
    upper = [line for line in headings if line not in main]
    # Headings that are centred on each other have lines in between, often of one phrase.
    between = [
        line
        for one, other in pairwise(header)
        if other[0].baseline - one[0].baseline < 0.9 * area.em
        for line in (one, other)
        if len(line) == 1
    ]
    for line in (*main, *(line for line in body if len(line) == 1), *upper, *between):
        extents = list(map(bounding_box, groups))
        for phrase in line:
            met = [n for n, extent in enumerate(extents) if extent.x_overlap(phrase) > 0.5]
            if _heads_group(phrase, extents, header, area):
                continue
            if not met and line not in upper:
                groups.append([phrase])
            elif len(met) == 1 and phrase not in spanning and (len(line) > 1 or line in between):
                groups[met[0]].append(phrase)
    groups.sort(key=lambda group: bounding_box(group).left)
    row_of = {phrase: row for row, line in enumerate(area.lines) for phrase in line}
    return [
        bounding_box(group) for group in _without_false_gaps(groups, area, row_of, header_lines)
    ]


def _heads_group(phrase: Text, columns: list[Box], header: list[Line], area: Area) -> bool:
    """Return whether a heading is above a rule in the header that covers several columns."""
    return any(
        phrase.y < rule.y < header[-1][0].y
        and rule.left < phrase.x < rule.right
        and sum(rule.left < column.x < rule.right for column in columns) > 1
        for rule in (area.h_rules if header else ())
    )


def pieces_of(line: Line, columns: list[Box], area: Area) -> list[Piece]:
    """Assign the phrases of a line to columns, joining phrases that fall in the same column.

    A phrase covers a column if they overlap by over 30 % of the narrower one's width. A phrase that
    covers none goes to the column that contains its centre.
    """
    edges = _edges(columns, area)
    pieces: list[Piece] = []
    for text in (part for phrase in line for part in _split_phrase(phrase, columns, len(line))):
        covered = [
            index
            for index, column in enumerate(columns)
            if column.x_overlap(text) > 0.3 * min(column.width, text.width)
        ] or [bisect(edges, text.x)]
        piece = Piece(text, covered[0], covered[-1])
        last = pieces[-1] if pieces else None
        if last and piece.first <= last.last:
            if piece.last > last.last:
                piece.first = last.last + 1
            elif last.first < piece.first:
                last.last = piece.first - 1
            else:
                last.text = _side_by_side(last.text, text)
                continue
        pieces.append(piece)
    return pieces


def span_between_rules(piece: Piece, columns: list[Box], area: Area) -> tuple[int, int]:
    """Return a piece's first and last columns, widened across breaks in vertical rules.

    A rule that separates two columns elsewhere but is absent at this height shows a merged cell.
    """

    def is_open(left: int) -> bool:
        rules = _separating_rules(columns[left], columns[left + 1], area)
        return bool(rules) and not any(rule.top < piece.text.y < rule.bottom for rule in rules)

    first, last = piece.first, piece.last
    while first > 0 and is_open(first - 1):
        first -= 1
    while last + 1 < len(columns) and is_open(last):
        last += 1
    return first, last


def has_column_rules(columns: list[Box], area: Area) -> bool:
    """Return whether a vertical rule separates every pair of neighbouring columns."""
    return all(_separating_rules(left, right, area) for left, right in pairwise(columns))


def is_between_rules(column: int, columns: list[Box], area: Area) -> bool:
    """Return whether vertical rules separate a column from its neighbours."""
    return has_column_rules(columns[max(0, column - 1) : column + 2], area)


def _separating_rules(left: Box, right: Box, area: Area) -> list[Box]:
    """Return the rules between two columns if they cover over half the area's height, else []."""
    rules = _rules_between(left, right, area)
    return rules if sum(rule.height for rule in rules) > 0.5 * area.box.height else []


def _rules_between(left: Box, right: Box, area: Area) -> list[Box]:
    return [rule for rule in area.v_rules if left.right - 1.5 <= rule.x <= right.left + 1.5]


def _edges(columns: list[Box], area: Area) -> list[float]:
    """Return the x of each column boundary: a rule if there is one, else the middle of the gap."""
    return [
        rules[0].x if (rules := _rules_between(a, b, area)) else (a.right + b.left) / 2
        for a, b in pairwise(columns)
    ]


def _spanning(lines: list[Line], area: Area) -> set[Text]:
    """Return the phrases that span several columns.

    Such a phrase crosses a vertical rule, or covers more gaps of other lines than there are phrases
    across the widest of those gaps. A tie is enough if that gap is over 0.6 em or is followed by a
    value.
    """
    gaps = sorted((gap for line in lines for gap in pairwise(line)), key=lambda gap: gap[1].left)
    ends = [b.left for _, b in gaps]
    phrases = sorted((p for line in lines for p in line), key=attrgetter("width"), reverse=True)
    spanning = {
        p for p in phrases if any(p.left + 2 < rule.x < p.right - 2 for rule in area.v_rules)
    }
    narrowest = min((b.left - a.right for a, b in gaps), default=0)
    for phrase in phrases:
        if phrase.width < narrowest:
            break
        near = gaps[bisect(ends, phrase.left + 1) : bisect(ends, phrase.right)]
        inside = [(a, b) for a, b in near if phrase.left < a.right]
        if not inside or phrase in spanning:
            continue
        a, b = max(inside, key=lambda gap: gap[1].left - gap[0].right)
        bridges = sum(p.left < a.right and b.left < p.right for p in phrases if p not in spanning)
        is_plain = b.left - a.right > 0.6 * area.em or is_value(b.text)
        if len(inside) + is_plain > bridges:
            spanning.add(phrase)
    return spanning


def _without_false_gaps(
    groups: list[list[Text]], area: Area, row_of: dict[Text, int], header_lines: int
) -> list[list[Text]]:
    """Merge neighbouring groups that are one column, starting with the narrowest gap.

    Groups with a rule between them are never merged. If at least half of the gaps are ruled, the
    others are merged unless both sides are columns of numbers. Otherwise, groups that do not both
    have a heading are merged if they share no line and are not both body data, or if one holds only
    signs or bracketed additions to the other.
    """

    def gap(index: int) -> float:
        return -bounding_box(groups[index]).x_overlap(bounding_box(groups[index + 1]))

    def is_ruled(index: int) -> bool:
        return bool(
            _rules_between(bounding_box(groups[index]), bounding_box(groups[index + 1]), area)
        )

    def is_false_gap(index: int) -> bool:
        pair = groups[index : index + 2]
        left, right = ({row_of[phrase] for phrase in group} for group in pair)
        headed = all(min(rows) < header_lines for rows in (left, right))
        if is_ruled(index):
            return False
        if is_grid:
            numbers = all(sum(is_number(p.text) for p in group) > len(group) / 2 for group in pair)
            filled = all(max(rows) >= header_lines for rows in (left, right))
            return not (
                numbers and filled and (headed or not any(p.text[0] == "(" for p in pair[1]))
            )
        if not left & right:
            # A heading set beside its numbers, or names indented by different amounts.
            in_body = all(max(rows) >= header_lines for rows in (left, right))
            has_values = any(is_value(phrase.text) for group in pair for phrase in group)
            return not headed and not (in_body and has_values)
        signs = [{p.text for p in group if row_of[p] >= header_lines} for group in pair]
        is_sign = any(texts and texts <= {"±", "×", "$", "•", "%"} for texts in signs)
        is_annotation = all(text[0] in "(±" for text in signs[1]) and header_lines > 0
        return not headed and (
            is_sign or is_annotation or all(t[-1] in "±×" for t in signs[0] or "-")
        )

    ruled = sum(
        bool(_separating_rules(*pair, area)) for pair in pairwise(map(bounding_box, groups))
    )
    is_grid = ruled >= max(1, (len(groups) - 1) / 2)
    while false_gaps := list(filter(is_false_gap, range(len(groups) - 1))):
        index = min(false_gaps, key=gap)
        groups[index : index + 2] = [groups[index] + groups[index + 1]]
    return groups


def _split_phrase(phrase: Text, columns: list[Box], on_line: int) -> list[Text]:
    """Split a phrase where a wide word space coincides with a gap between columns.

    The space must exceed 0.39 em; 0.5 em if the wording continues; and 0.7 em if the phrase is
    alone on its line. Any space will do between words that are flush with the two columns.
    ``on_line`` is the number of phrases on the line.
    """
    words, start, parts = phrase.parts, 0, []
    for index, (a, b) in enumerate(pairwise(words), 1):
        is_gutter = any(
            left.left < a.right < right.left and left.right < b.left < right.right
            for left, right in pairwise(columns)
        )
        is_wide = b.left - a.right > (0.5 if continues_text(a.text, b.text) else 0.39) * phrase.size
        is_apart = is_wide and (on_line > 1 or b.left - a.right > 0.7 * phrase.size)
        if is_gutter and (is_apart or _is_flush(words[start:index], words[index:], columns)):
            parts.append(join_texts(words[start:index]))
            start = index
    return [*parts, join_texts(words[start:])] if parts else [phrase]


def _is_flush(before: tuple[Text, ...], after: tuple[Text, ...], columns: list[Box]) -> bool:
    """Return whether two runs of words start, or end, within 0.5 points of neighbouring columns."""
    return any(
        (
            max(abs(before[0].left - a.left), abs(after[0].left - b.left)) < 0.5
            and not continues_text(before[-1].text, after[0].text)
            and after[-1].right < b.right + 0.5
        )
        or (
            abs(before[-1].right - a.right) < 0.5
            and any(abs(w.right - b.right) < 0.5 for w in after)
        )
        for a, b in pairwise(columns)
    )


def _side_by_side(left: Text, right: Text) -> Text:
    """Join two texts in one cell. Two separate numbers make the cell doubtful."""
    both = join_texts([left, right])
    if is_number(left.text) and is_number(right.text) and right.text[0] not in "(±":
        doubt = "it holds two numbers, which may belong to different columns"
        return replace(both, text=f"{left.text}; {right.text}", doubt=doubt)
    return both
