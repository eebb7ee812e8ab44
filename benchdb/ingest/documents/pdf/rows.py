"""Group the text lines of a PDF table's body into rows.

Each row has one anchor line. A line with numbers is an anchor, so two numbers of a column never
share a cell. Some lines without numbers, such as group headings, are anchors too. The other lines
are wrapped text, and each is assigned to the anchor above or below it.

A band is the set of lines between two horizontal rules. A full line has more than 60 % of the
pieces of the fullest line. The pitch is the typical distance between full lines, in points.
"""

import re
from collections import Counter
from itertools import pairwise
from statistics import median

from benchdb.ingest.documents.cells import continues_text, is_value
from benchdb.ingest.documents.pdf.area import Area
from benchdb.ingest.documents.pdf.columns import Piece

Pieces = list[Piece]

_FULL_LINE = 0.6
_BROKEN = re.compile(r"\d ?[-–~×±]$")
_BETWEEN_NUMBERS = re.compile(r"(?<=[\d%]) ?(?:[-–—~∼×x/]|to|[eE](?=[-+−]\d)) ?(?=[-+−]?[\d.])")


def _is_quantity(text: str) -> bool:
    """Return whether the text is a value, or numbers such as 110–130, 150 × 300 and 1.2e-3."""
    return is_value(text) or all(map(is_value, _BETWEEN_NUMBERS.split(text)))


def _numeric_columns(lines: list[Pieces]) -> set[int]:
    """Return the columns in which at least 60 % of the pieces are values, and not all dashes."""
    pieces = [piece for line in lines for piece in line]
    totals = Counter(piece.first for piece in pieces)
    values = Counter(piece.first for piece in pieces if _is_quantity(piece.text.text))
    numbered = {piece.first for piece in pieces if any(map(str.isdigit, piece.text.text))}
    return {n for n, count in values.items() if count >= 0.6 * totals[n] and n in numbered}


def group_rows(
    lines: list[Pieces], ruled: list[bool], area: Area
) -> list[tuple[Pieces, list[Pieces]]]:
    """Group lines into rows.

    Args:
        lines: The pieces of each line of the body, from the top.
        ruled: For each line, whether a rule is above it.
        area: The table's area.

    Returns:
        For each row, its anchor line and all its lines.
    """
    return _Body(lines, area).rows(ruled)


def _y(line: Pieces) -> float:
    return line[0].text.baseline


def _columns(line: Pieces) -> set[int]:
    return {column for piece in line for column in range(piece.first, piece.last + 1)}


def _line_continues(upper: Pieces, lower: Pieces) -> bool:
    """Return whether the wording in any column continues from the upper line to the lower."""
    above = {piece.first: piece.text.text for piece in upper if not is_value(piece.text.text)}
    return any(continues_text(above[p.first], p.text.text) for p in lower if p.first in above)


class _Body:
    """The lines of a table's body, with the measurements used to group them.

    Attributes:
        numeric: The numeric columns.
        fullest: The largest number of pieces on one line.
        name_column: The first column that over 70 % of full lines fill, taken as the specimen
            names.
        pitch: The lower quartile of the distances between full lines, or 1.2 em if there are none.
        centred: Whether cells appear to be centred vertically, and not aligned at the top.
    """

    def __init__(self, lines: list[Pieces], area: Area) -> None:
        self.lines, self.area, self.em = lines, area, area.em
        self.numeric = _numeric_columns(lines)
        self.fullest = max(map(len, lines))
        full = [line for line in lines if len(line) > _FULL_LINE * self.fullest]
        filled = Counter(piece.first for line in full for piece in line)
        self.name_column = min(
            (n for n, count in filled.items() if count > 0.7 * len(full)), default=0
        )
        named = [line for line in full if self.name_column in _columns(line)]
        steps = sorted(_y(lower) - _y(upper) for upper, lower in pairwise(named or full))
        self.pitch = steps[len(steps) // 4] if steps else 1.2 * self.em
        self.centred = any(
            _columns(above) & _columns(below) - _columns(line)
            and _y(below) - _y(above) < 1.5 * self.em
            for above, line, below in zip(lines, lines[1:], lines[2:], strict=False)
            if len(line) > _FULL_LINE * self.fullest
        )

    def rows(self, ruled: list[bool]) -> list[tuple[Pieces, list[Pieces]]]:
        """Find the anchors of each band, then split the band between successive anchors."""
        starts = [0, *(n for n in range(1, len(self.lines)) if ruled[n]), len(self.lines)]
        bands = [self.lines[start:end] for start, end in pairwise(starts)]
        anchors = list(map(self._numeric_anchors, bands))
        single = sum(len(found) <= 1 for found in anchors)
        row_ruled = single > len(bands) / 2 and (len(bands) > 2 or bool(self.area.v_rules))
        rows = []
        for band, found in zip(bands, anchors, strict=True):
            is_one_row = row_ruled and len(found) <= 1 and not self._is_list(band)
            found = sorted({*found, *self._text_anchors(band, found, is_one_row)})
            found = found or [max(range(len(band)), key=lambda n: len(band[n]))]
            cuts = [0]
            for upper, lower in pairwise(found):
                cuts.append(self._row_start(band, cuts[-1], upper, lower))
            ends = pairwise([*cuts, len(band)])
            rows += [(band[n], band[a:b]) for n, (a, b) in zip(found, ends, strict=True)]
        return rows

    def _numeric_anchors(self, band: list[Pieces]) -> list[int]:
        """Return the indices of the lines whose numbers or specimen names make them anchors.

        A value that is placed between two rows is shared by them, and is not an anchor.
        """
        named = {n for n, line in enumerate(band) if self._has_name(line)}
        named = named if len(named) > 1 else set()
        found: list[int] = []
        for n, line in enumerate(band):
            is_addition = bool(found) and self._is_annotation(line, band[found[-1]])
            if n in named or (self._values(line) and not is_addition):
                found.append(n)
        for n in sorted((n for n in found if n not in named), key=lambda n: len(band[n])):
            place = found.index(n)
            near = [band[m] for m in found[max(0, place - 1) : place + 2] if m != n]
            own = {p.first for p in band[n] if p.first == self.name_column or self._values([p])}
            is_nameless = self.name_column not in own and len(band[n]) <= self.fullest / 2
            is_shared = is_nameless and near and not any(own & _columns(other) for other in near)
            if is_shared or self._is_between(band[n], near):
                found.remove(n)
        # If no column has two numbers, this is one row whose cells are aligned at different
        # heights.
        used = Counter(p.first for n in found for p in band[n] if self._values([p]))
        is_staggered = len(found) > 1 and not named and max(used.values()) == 1
        return [max(found, key=lambda n: len(band[n]))] if is_staggered else found

    def _values(self, line: Pieces) -> list[str]:
        """Return the line's values in numeric columns."""
        texts = [piece.text.text for piece in line if piece.first in self.numeric]
        return list(filter(_is_quantity, texts))

    def _is_annotation(self, line: Pieces, above: Pieces) -> bool:
        """Return whether the line only adds a scatter or second unit to the numbers above.

        Its values all start with a bracket or ±, or end a range or size that the line above leaves
        open. It has no new specimen name.
        """
        name = next((piece.text.text for piece in line if piece.first == self.name_column), "")
        under = _columns(line) & self.numeric <= _columns(above)
        bracketed = [all(text[0] in "([±" for text in self._values(ln)) for ln in (above, line)]
        is_new = name[:1].isupper() or name[:1].isdigit()
        broken = {piece.first for piece in above if _BROKEN.search(piece.text.text)}
        is_rest = {piece.first for piece in line if self._values([piece])} <= broken
        return under and (bracketed == [False, True] or is_rest) and not is_new

    def _is_between(self, line: Pieces, near: list[Pieces]) -> bool:
        """Return whether a line is too close to its neighbours to be a row of its own.

        Only neighbours that share no column with it count. One must be within 0.75 em of it, or two
        must be closer to each other than both 1.4 pitches and 2.6 em (4.5 for a label to the left
        of the names).
        """
        near = [other for other in near if not _columns(line) & _columns(other)]
        if any(abs(_y(other) - _y(line)) < 0.75 * self.em for other in near):
            return True
        limit = (4.5 if line[0].first < self.name_column else 2.6) * self.em
        return len(near) == 2 and _y(near[1]) - _y(near[0]) < min(1.4 * self.pitch, limit)

    def _is_list(self, band: list[Pieces]) -> bool:
        """Return whether the lines of a band are rows, although they have no numbers.

        They are if every line but a leading label fills all columns (3 or more), and none continues
        another.
        """
        is_headed = len(band) > 1 and _columns(band[0]) == {0}
        full = all(len(line) == self.fullest > 2 for line in band[is_headed:])
        return full and not any(self._continues(*pair) for pair in pairwise(band))

    def _continues(self, upper: Pieces, lower: Pieces) -> bool:
        """Return whether ``lower`` continues ``upper``; a first-column name alone decides."""
        if len(lower) > 1 and lower[0].first == 0 and self.lines[0][0].text.text[0].islower():
            # The first name starts in lower case, so lower case does not show a continuation.
            return False
        return _line_continues(upper, lower[:1] if lower[0].first == 0 else lower)

    def _text_anchors(self, band: list[Pieces], numbered: list[int], is_one_row: bool) -> list[int]:
        """Return the indices of lines that are anchors without numbers: banners and text rows.

        Such a line starts in the first column or the name column, or is a banner. It must not
        continue the line above, and must be spaced like a row.
        ``is_one_row`` means that the rules suggest that the band is a single row.
        """
        found = []
        steps = [_y(lower) - _y(upper) for upper, lower in pairwise(band)]
        names = self.name_column if self.numeric and self.name_column not in self.numeric else 0
        labels = [line for line in band if line[0].first == 0]
        usual = min(self.pitch, median(steps or [0]))
        for n, line in enumerate(band):
            above = steps[n - 1] if n else float("inf")
            below = steps[n] if n < len(steps) else float("inf")
            is_banner = self._is_banner(line, min(above, below))
            if n in numbered or not (line[0].first in (0, names) or is_banner):
                continue
            if n and labels == [line] and line[-1].last < self.name_column and band[n + 1 :]:
                # The band's only label is centred beside its rows.
                is_row = False
            elif is_one_row:
                # Between one pair of rules, only a blank line separates text rows.
                is_spaced = min(above, max(steps, default=0)) > 1.9 * self.em
                is_row = is_spaced and not numbered and len(line) > 1
                is_row |= (
                    n == 0
                    and len(line) == 1
                    and any(ln[0].first == 0 and self._has_name(ln[:1]) for ln in band)
                )
            elif n and self._continues(band[n - 1], line) and above < 1.5 * self.em:
                is_row = False
            elif len(line) > _FULL_LINE * self.fullest or not self.numeric:
                beside = [band[m] for m in (n - 1, n + 1) if m in numbered]
                is_row = above > 0.85 * usual and not self._is_between(line, beside)
            elif len(line) > 1 and line[0].first == names and n:
                is_apart = min(above, below) > 0.85 * self.pitch
                is_row = is_apart and not _line_continues(band[n - 1], line)
            else:
                is_first = line[0].first == 0
                is_row = is_banner or (is_first and self._is_heading(band, n, numbered))
            if is_row:
                found.append(n)
        return found

    def _is_banner(self, line: Pieces, space: float) -> bool:
        """Return whether a line is one text across three columns, or words centred over numbers.

        ``space`` is the distance to the nearer of the lines above and below.
        """
        piece = line[0]
        is_centred = abs(piece.text.x - self.area.box.x) < self.em and space > 0.85 * self.pitch
        is_words = re.search(r"[^\W\d]{3}", piece.text.text)
        is_apart = bool(is_centred and is_words and _columns(line) & self.numeric)
        return len(line) == 1 and (piece.last > piece.first + 1 or is_apart)

    def _has_name(self, line: Pieces) -> bool:
        return any(piece.first < 2 and piece.text in self.area.names for piece in line)

    def _is_heading(self, band: list[Pieces], n: int, numbered: list[int]) -> bool:
        """Return whether the first-column label on line ``n`` heads the rows below it.

        It does not if it is within 0.8 em of another line, or if the next line continues it. Below
        another label, it must be alone on its line, and either start further left than its
        neighbours or be neither indented nor closely spaced.
        """
        line = band[n]
        before = [band[m] for m in numbered if m < n][-1:]
        after = [band[m] for m in numbered if m > n][:1]
        if not after:
            # At the foot of a page, it heads rows on the next page if it is spaced like a row.
            is_last = line is self.lines[-1] and before == band[n - 1 : n] and n > 0
            is_named = is_last and len(line) == 1 and before[0][0].first == 0
            return is_named and _y(line) - _y(before[0]) > max(0.95 * self.pitch, 1.3 * self.em)
        if self._is_between(line, before + after):
            return False
        above, below = _y(line) - _y(band[n - 1]) if n else float("inf"), _y(band[n + 1]) - _y(line)
        if min(above, below) < 0.8 * self.em:
            return False
        if self._continues(line, band[n + 1]) and below < 1.5 * self.em:
            return False
        if n == 0 or not any(piece.first == 0 for piece in band[n - 1]):
            return below > 0.85 * self.pitch or len(line) == 1
        if line[0].text.left < min(band[n - 1][0].text.left, band[n + 1][0].text.left) - 1:
            return len(line) == 1
        is_tight = above < 0.9 * min(self.pitch, below)
        is_hanging = line[0].text.left > max(band[n - 1][0].text.left, band[n + 1][0].text.left) + 1
        is_hanging &= not self._has_name(band[n - 1])
        return len(line) == 1 and not (is_tight or is_hanging)

    def _row_start(self, band: list[Pieces], start: int, upper: int, lower: int) -> int:
        """Return the index of the first line of the lower anchor's row.

        The split with the highest score is chosen. The score rises with the line spacing in ems,
        with agreement with the table's vertical alignment, and if the line fills a column that the
        lower anchor lacks. It falls if the wording continues across the split.

        Args:
            band: The lines between two rules.
            start: The first line of the upper row.
            upper: The upper anchor line.
            lower: The lower anchor line.
        """
        mirrored = 2 * _y(band[upper]) - _y(band[start])
        lacking = _columns(band[upper]) - _columns(band[lower])

        def score(cut: int) -> float:
            space = (_y(band[cut]) - _y(band[cut - 1])) / self.em
            # Cells are aligned at the top or centred. A centred row is symmetric about its anchor.
            is_symmetric = abs(_y(band[cut - 1]) - mirrored) < 0.3 * self.em
            alignment = 0.3 * (cut == lower) + (0.6 if self.centred else 0.2) * is_symmetric
            completes = bool(lacking & _columns(band[cut]))
            return (
                3 * space + alignment + 0.3 * completes - _line_continues(band[cut - 1], band[cut])
            )

        self.centred |= start < upper
        return max(range(upper + 1, lower + 1), key=score)
