"""The rows that a name or a value reaches over, though it is printed once."""

from dataclasses import dataclass
from itertools import pairwise, zip_longest

from benchdb.ingest.documents.cells import is_number, is_value, runs_on
from benchdb.ingest.documents.pdf.area import Area
from benchdb.ingest.documents.pdf.columns import Piece
from benchdb.ingest.documents.pdf.geometry import Box

_Rows = tuple[int, int]
"""A first row, and the row after the last."""


@dataclass(eq=False)
class Block:
    """The lines of one cell."""

    pieces: list[Piece]
    rows: _Rows
    doubt: str | None = None

    @property
    def y(self) -> float:
        return (self.pieces[0].text.base + self.pieces[-1].text.base) / 2

    @property
    def text(self) -> str:
        return " ".join(piece.text.text for piece in self.pieces)


class Sharing:
    """A number is spread only where rules or its place prove it. ``ys`` are the baselines."""

    def __init__(self, ys: list[float], columns: list[Box], area: Area) -> None:
        self.area, self.columns = area, columns
        self.named = False
        """Whether the specimens' names are passed. Only columns before them name groups."""
        self.ys = ys
        self.rules = [
            area.rules_between(upper - 0.3 * area.em, lower - 0.3 * area.em)
            for upper, lower in pairwise(self.ys)
        ]

    def spread(self, blocks: list[Block], column: int, banners: set[int]) -> list[Block]:
        x = self.columns[column].x
        cuts = {
            n for n, rules in enumerate(self.rules, 1) if any(r.left <= x <= r.right for r in rules)
        }
        cuts |= {0, len(self.ys), *banners, *(row + 1 for row in banners)}
        segments = list(pairwise(sorted(cuts)))
        inside = {
            (start, end): [block for block in blocks if start <= block.rows[0] < end]
            for start, end in segments
        }
        is_sparse = len(blocks) <= 0.8 * (len(self.ys) - len(banners))
        worded = sum(not is_number(block.text) for block in blocks)
        is_label = column < 3 and not self.named and worded > len(blocks) / 2
        self.named |= is_label and not is_sparse
        for rows, found in inside.items():
            if found and rows[1] - rows[0] > 1:
                if self._is_merged(rows, found):
                    inside[rows] = [Block([p for block in found for p in block.pieces], rows)]
                elif is_sparse:
                    inside[rows] = self._unwrapped(found, is_label)
        self._share(
            {rows: found for rows, found in inside.items() if rows[0] not in banners}, is_label
        )
        return [block for found in inside.values() for block in found]

    def _is_merged(self, rows: _Rows, blocks: list[Block]) -> bool:
        """Rules part these rows in other columns, and not in this one."""
        inner = self.rules[rows[0] : rows[1] - 1]
        is_listed = len(blocks) == rows[1] - rows[0] and all(map(self._is_on_row, blocks))
        is_listed &= not all(runs_on(a.text, b.text) for a, b in pairwise(blocks))
        is_one = len(blocks) == 1 or (
            not any(is_value(block.text) for block in blocks[:-1])
            and all(self._is_next_line(*pair) for pair in pairwise(blocks))
            and not is_listed
        )
        return all(inner) and is_one

    def _is_next_line(self, upper: Block, lower: Block) -> bool:
        return lower.pieces[0].text.base - upper.pieces[-1].text.base < 1.5 * self.area.em

    def _is_on_row(self, block: Block) -> bool:
        y = self.ys[block.rows[0]]
        bases = (block.y, block.pieces[0].text.base, block.pieces[-1].text.base)
        return any(abs(base - y) < 0.25 * self.area.em for base in bases)

    def _unwrapped(self, blocks: list[Block], is_label: bool) -> list[Block]:
        """A study's name may wrap beside the rows of its specimens."""
        whole = blocks[:1]
        for block in blocks[1:]:
            last = whole[-1]
            is_text = not is_value(last.text) and last.text != block.text
            is_adrift = not (self._is_on_row(block) or is_number(block.text))
            continues = is_label and last.text[0].isupper() and runs_on(last.text, block.text)
            if is_text and self._is_next_line(last, block) and (is_adrift or continues):
                whole[-1] = Block(last.pieces + block.pieces, (last.rows[0], block.rows[1]))
            else:
                whole.append(block)
        return whole

    def _share(self, inside: dict[_Rows, list[Block]], is_label: bool) -> None:
        """Spread what is set in the middle of its rows, and a name at the top of ruled ones."""
        blocks = [block for found in inside.values() for block in found]
        tiled = {rows: self._centred(rows, found) for rows, found in inside.items()}
        # One number in the middle of three rows may be there by chance; a column of them is not.
        is_proven = sum(end - start > 1 for start, end in inside) > 2 and len(blocks) == len(inside)
        is_habit = all(tiled.values()) and (is_proven or any(map(self._is_midway, blocks)))
        once_each = len(inside) > 1 and all(len(found) <= 1 for found in inside.values())
        for rows, found in inside.items():
            midway = list(filter(self._is_midway, found))
            hangs = bool(found) and found[0].rows[0] == rows[0] and not midway
            if is_label and hangs:
                tiles = [rows] * once_each
            else:
                tiles = tiled[rows] if is_label or is_habit or midway else []
            for block, tile in zip(found, tiles, strict=False):
                block.rows = tile
            for block in (found if is_label else midway) if midway and not tiles else []:
                if block.rows != rows:
                    block.doubt = "it is set between rows, and nothing shows which rows share it"

    def _is_midway(self, block: Block) -> bool:
        return not self._is_on_row(block) and any(
            abs(block.y - (upper + lower) / 2) < 0.2 * (lower - upper)
            for upper, lower in pairwise(self.ys)
        )

    def _centred(self, rows: _Rows, blocks: list[Block]) -> list[_Rows]:
        """The runs of rows in whose middles the blocks stand, if these use up every row."""
        start, tiles = rows[0], []
        for block, following in zip_longest(blocks, blocks[1:]):
            ends = range(block.rows[1], following.rows[0] + 1) if following else [rows[1]]
            misses = {end: abs((self.ys[start] + self.ys[end - 1]) / 2 - block.y) for end in ends}
            end = min(misses, key=misses.__getitem__, default=0)
            if not end or misses[end] > (0.45 if len(blocks) > 1 else 0.55) * self.area.em:
                return []
            tiles.append((start, end))
            start = end
        return tiles
