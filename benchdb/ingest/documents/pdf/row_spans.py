"""Detect vertically merged cells: a name or value printed once for several rows."""

from dataclasses import dataclass
from itertools import pairwise, zip_longest

from benchdb.ingest.documents.cells import continues_text, is_number, is_value
from benchdb.ingest.documents.pdf.area import Area
from benchdb.ingest.documents.pdf.columns import Piece, is_between_rules
from benchdb.ingest.documents.pdf.geometry import Box

_Rows = tuple[int, int]
_SHARED_DOUBT = "it is printed once for a group of rows, and may belong to them all"
"""A range of rows: the first, and the one after the last."""


@dataclass(eq=False)
class Block:
    """The lines of one cell, and the rows that it spans."""

    pieces: list[Piece]
    rows: _Rows
    doubt: str | None = None

    @property
    def y(self) -> float:
        """The midpoint of the first and last baselines."""
        return (self.pieces[0].text.baseline + self.pieces[-1].text.baseline) / 2

    @property
    def text(self) -> str:
        """The text of all the lines."""
        return " ".join(piece.text.text for piece in self.pieces)


class RowSpanFinder:
    """Finds the row spans in a table's body, one column at a time from the left.

    A number spans several rows only where the rules or its position show that it does.
    ``baselines`` has the baseline of each row's anchor line.
    """

    def __init__(self, baselines: list[float], columns: list[Box], area: Area) -> None:
        self.area, self.columns = area, columns
        self.names_reached = False
        """Whether the specimen names have been reached. Group labels come before them."""
        self.baselines = baselines
        self.rules = [
            area.rules_between(upper - 0.3 * area.em, lower - 0.3 * area.em)
            for upper, lower in pairwise(self.baselines)
        ]

    def ruled_rows(self, column: int) -> set[int]:
        """Return the rows, after the first, that have a rule above them in this column."""
        x = self.columns[column].x
        return {
            n for n, rules in enumerate(self.rules, 1) if any(r.left <= x <= r.right for r in rules)
        }

    def find_spans(self, blocks: list[Block], column: int, banners: set[int]) -> list[Block]:
        """Return the blocks of one column with their row spans set.

        Rules and banners divide the column into segments, and no span leaves its segment. A label
        column is one of the first three, is mostly text, and is not after the specimen names. A
        sparse column has blocks in at most 80 % of the rows.

        Args:
            blocks: The column's blocks, from the top.
            column: The column's index.
            banners: The rows in which a banner crosses this column.
        """
        cuts = self.ruled_rows(column)
        cuts |= {0, len(self.baselines), *banners, *(row + 1 for row in banners)}
        segments = list(pairwise(sorted(cuts)))
        inside = {
            (start, end): [block for block in blocks if start <= block.rows[0] < end]
            for start, end in segments
        }
        is_sparse = len(blocks) <= 0.8 * (len(self.baselines) - len(banners))
        text_blocks = sum(not is_number(block.text) for block in blocks)
        is_label = column < 3 and not self.names_reached and text_blocks > len(blocks) / 2
        self.names_reached |= is_label and not is_sparse
        for rows, found in inside.items():
            if found and rows[1] - rows[0] > 1:
                if self._is_merged(rows, found):
                    inside[rows] = [Block([p for block in found for p in block.pieces], rows)]
                elif is_sparse:
                    inside[rows] = self._join_wrapped(found, is_label)
        groups = {rows: found for rows, found in inside.items() if rows[0] not in banners}
        self._set_spans(groups, is_label)
        if not is_label:
            self._share_lone_values(groups, column)
        return [block for found in inside.values() for block in found]

    def _is_merged(self, rows: _Rows, blocks: list[Block]) -> bool:
        """Return whether the blocks are one cell, with rules between its rows in other columns."""
        inner = self.rules[rows[0] : rows[1] - 1]
        is_listed = len(blocks) == rows[1] - rows[0] and all(map(self._is_on_row, blocks))
        is_listed &= not all(continues_text(a.text, b.text) for a, b in pairwise(blocks))
        is_one = len(blocks) == 1 or (
            not any(is_value(block.text) for block in blocks[:-1])
            and all(self._is_next_line(*pair) for pair in pairwise(blocks))
            and not is_listed
        )
        return all(inner) and is_one

    def _is_next_line(self, upper: Block, lower: Block) -> bool:
        """Return whether the lower block starts within 1.5 em of the upper one's end."""
        return lower.pieces[0].text.baseline - upper.pieces[-1].text.baseline < 1.5 * self.area.em

    def _is_on_row(self, block: Block) -> bool:
        """Return whether the first, middle or last baseline is within 0.25 em of its row's."""
        y = self.baselines[block.rows[0]]
        bases = (block.y, block.pieces[0].text.baseline, block.pieces[-1].text.baseline)
        return any(abs(baseline - y) < 0.25 * self.area.em for baseline in bases)

    def _join_wrapped(self, blocks: list[Block], is_label: bool) -> list[Block]:
        """Join blocks that are one wrapped text, such as a study name beside its specimens."""
        whole = blocks[:1]
        for block in blocks[1:]:
            last = whole[-1]
            is_text = not is_value(last.text) and last.text != block.text
            is_off_row = not (self._is_on_row(block) or is_number(block.text))
            continues = (
                is_label and last.text[0].isupper() and continues_text(last.text, block.text)
            )
            if is_text and self._is_next_line(last, block) and (is_off_row or continues):
                whole[-1] = Block(last.pieces + block.pieces, (last.rows[0], block.rows[1]))
            else:
                whole.append(block)
        return whole

    def _set_spans(self, inside: dict[_Rows, list[Block]], is_label: bool) -> None:
        """Set the spans of blocks centred on their rows, and of labels atop ruled segments.

        A block between rows whose span cannot be determined is marked as doubtful.
        """
        blocks = [block for found in inside.values() for block in found]
        centred = {rows: self._centred_ranges(rows, found) for rows, found in inside.items()}
        is_centred_column = all(centred.values()) and any(map(self._is_midway, blocks))
        once_each = len(inside) > 1 and all(len(found) <= 1 for found in inside.values())
        for rows, found in inside.items():
            midway = list(filter(self._is_midway, found))
            is_at_top = bool(found) and found[0].rows[0] == rows[0] and not midway
            if is_label and is_at_top and not self._are_spaced(centred[rows]):
                spans = [rows] * once_each
            else:
                spans = centred[rows] if is_label or is_centred_column or midway else []
            if not spans and found[1:] and all(end - start > 2 for start, end in centred[rows]):
                # Each value is on the middle row of a group, but it may be that row's alone.
                spans = centred[rows]
                for block in found if spans and not self._are_spaced(spans) else ():
                    block.doubt = _SHARED_DOUBT
            for block, span in zip(found, spans, strict=False):
                block.rows = span
            for block in (found if is_label else midway) if midway and not spans else []:
                if block.rows != rows:
                    block.doubt = "it is set between rows, and nothing shows which rows share it"

    def _are_spaced(self, ranges: list[_Rows]) -> bool:
        """Return whether several ranges have evenly spaced rows, and more space between them."""
        steps = [lower - upper for upper, lower in pairwise(self.baselines)]
        inner = [step for start, end in ranges for step in steps[start : end - 1]]
        between = min((steps[start - 1] for start, _ in ranges[1:]), default=0)
        return bool(inner) and max(inner) < 1.03 * min(inner) and between > 1.15 * max(inner)

    def _share_lone_values(self, inside: dict[_Rows, list[Block]], column: int) -> None:
        """Give a value that is alone in its segment to all its rows, or mark it as doubtful.

        Only a value in the middle, or at the top under a rule, can be shared. It is if vertical
        rules close its cell, or if other segments have one value in the same position. Blanks
        elsewhere in the column are evidence against it: they show that a blank can mean no value.
        """
        is_boxed = is_between_rules(column, self.columns, self.area)
        is_ruled = is_boxed or bool(self.ruled_rows(column))
        lone = {
            rows: found[0]
            for rows, found in inside.items()
            if len(found) == 1 < rows[1] - rows[0]
            and ((is_ruled and found[0].rows[0] == rows[0]) or self._is_central(found[0], rows))
        }
        filled = [
            sum(block.rows[1] - block.rows[0] for block in found) / (end - start)
            for (start, end), found in inside.items()
            if (start, end) not in lone
        ]
        has_gaps, is_full = any(0 < share < 1 for share in filled), min(filled, default=1) == 1
        central = [self._is_central(block, rows) for rows, block in lone.items()]
        is_pattern = len(lone) > (1 if is_ruled else 2) and (
            is_boxed or (is_full and len(set(central)) == 1)
        )
        for (rows, block), is_central in zip(lone.items(), central, strict=True):
            is_closed = is_boxed and (is_central or (is_full and len(inside) > 1))
            if block.rows == rows or (not has_gaps and (is_closed or is_pattern)):
                block.rows, block.doubt = rows, None
            elif is_boxed or (len(inside) > 1 and not has_gaps and len(lone) > filled.count(0)):
                block.doubt = _SHARED_DOUBT

    def _is_central(self, block: Block, rows: _Rows) -> bool:
        """Return whether a block is on a middle row of these rows, or between the two of them."""
        first, last = rows[0], rows[1] - 1
        middle = (self.baselines[first] + self.baselines[last]) / 2
        is_near = abs(block.y - middle) < 0.55 * self.area.em
        return is_near or (
            first < block.rows[0] < last and abs(2 * block.rows[0] - first - last) < 2
        )

    def _is_midway(self, block: Block) -> bool:
        """Return whether the block is midway between two rows, within 20 % of their spacing."""
        return not self._is_on_row(block) and any(
            abs(block.y - (upper + lower) / 2) < 0.2 * (lower - upper)
            for upper, lower in pairwise(self.baselines)
        )

    def _centred_ranges(self, rows: _Rows, blocks: list[Block]) -> list[_Rows]:
        """Return the range of rows on which each block is centred, or [] if one does not fit.

        The ranges must cover all of ``rows``. The tolerance is 0.45 em, or 0.55 em for a single
        block.
        """
        start, spans = rows[0], []
        for block, following in zip_longest(blocks, blocks[1:]):
            ends = range(block.rows[1], following.rows[0] + 1) if following else [rows[1]]
            offsets = {
                end: abs((self.baselines[start] + self.baselines[end - 1]) / 2 - block.y)
                for end in ends
            }
            end = min(offsets, key=offsets.__getitem__, default=0)
            if not end or offsets[end] > (0.45 if len(blocks) > 1 else 0.55) * self.area.em:
                return []
            spans.append((start, end))
            start = end
        return spans
