"""Find the captioned tables in the plain text or Markdown of a whole paper."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import takewhile

from benchdb._util.plurals import count
from benchdb.ingest.documents import limits
from benchdb.ingest.documents.boundaries import choose_captions, separate_tables
from benchdb.ingest.documents.captions import is_figure_caption, label_of
from benchdb.ingest.documents.cells import PLAIN, CellBuilder, is_number, is_value, lay_out_cells
from benchdb.ingest.documents.latex_text import add_latex
from benchdb.ingest.documents.table import Cell, Table
from benchdb.ingest.documents.text_columns import aligned_table, in_reading_order, is_prose
from benchdb.ingest.documents.text_rows import (
    RULE,
    split_at_gaps,
    split_at_spaces,
    split_delimited,
    to_cells,
)

_LINE_NUMBER = re.compile(r"\s*(?:\d{1,4}(?:\s+|$))?[#>\s]*")
_MAY_BE_CAPTION = re.compile(r"[\s\d#>*_]*+[^\W\da-z]")
_CAPTION_BESIDE_TEXT = re.compile(r"\S {3,}((?:Table|TABLE) \S.*)")
_DIGITS = re.compile(r"(?<![^\s,;])[-−]?\d[\d.]*(?![^\s,;])")
_MARKUP = re.compile(r"(\$[^$]+\$|[_^]\{[^{}]*\}|</?(?:[ibu]|em|su[bp]|br) ?/?>)")
_LEVELS = {"<sup>": 1, "<sub>": -1, "</sup>": 0, "</sub>": 0}
_LEFT_OVER = "the line directly beneath it is left out, and may be a part of it"
_MAX_NOTE_LINES = 6
_MAX_WORDY_ROW = 150
_SAMPLE = 300
"""The number of characters by which a line is judged."""
_MAX_CAPTION_LINES = 4
_LINES_BETWEEN_PAGES = 12


class _Kind(Enum):
    BLANK = auto()
    CAPTION = auto()
    DELIMITED = auto()
    ALIGNED = auto()
    PROSE = auto()
    OTHER = auto()


@dataclass
class _Block:
    """The lines of a possible table, from ``start`` up to but not including ``end``."""

    kind: _Kind
    start: int
    end: int


def is_paper(lines: list[str]) -> bool:
    """Return whether these non-blank lines hold more than one table with its caption and a note."""
    return _sentences(lines) > 2 or is_mostly_prose(lines) or any(map(_caption_in, lines[1:]))


def is_mostly_prose(lines: list[str]) -> bool:
    """Return whether these non-blank lines have more sentences than a table's notes would."""
    return _sentences(lines) > min(_MAX_NOTE_LINES, len(lines) / 2)


def _sentences(lines: list[str]) -> int:
    """Count the lines of prose in a sample of 1,000. A short one with a number may be a row."""
    sample = lines[:: len(lines) // 1000 + 1]
    prose = (
        line for line in sample if all(map(is_prose, split_at_gaps(line))) and "\t" not in line
    )
    return sum(len(line) > _MAX_WORDY_ROW or not _DIGITS.search(line) for line in prose)


def read(text: str) -> tuple[list[Table], list[str]]:
    """Return a paper's tables, and notices about captions without rows and the reverse."""
    return _Paper(text).read()


class _Paper:
    """The lines of a paper, each with its kind."""

    def __init__(self, text: str) -> None:
        self._lines = in_reading_order(text)
        self._kinds = list(map(_kind_of, self._lines))

    def read(self) -> tuple[list[Table], list[str]]:
        """Return the tables and the notices. Among prose, a table needs a caption."""
        blocks = list(self._blocks())
        nearby = [(self._caption_above(block), self._caption_below(block)) for block in blocks]
        is_strict = self._kinds.count(_Kind.PROSE) > _MAX_NOTE_LINES
        kinds = set(self._kinds)
        chosen, left_out = [], 0
        for block, caption in zip(blocks, choose_captions(nearby), strict=True):
            has_data = sum(any(map(is_number, _pieces(row)[1:])) for row in self._rows(block)) > 1
            is_plain = has_data and block.kind is _Kind.DELIMITED and _Kind.CAPTION not in kinds
            if caption or is_plain or (has_data and not is_strict):
                chosen.append((block, caption))
            else:
                left_out += has_data and block.kind is _Kind.DELIMITED
        tables = separate_tables(self._table(*each) for each in chosen)
        found = {table.label.casefold() for table in tables}
        notices = [
            f"{label} has a caption, but no rows in columns were found at it: read the PDF instead."
            for label in dict.fromkeys(map(label_of, self._all_captions()))
            if label and " " in label and label.casefold() not in found
        ]
        if left_out:
            notices.append(
                f"{count(left_out, 'table')} without a caption left out: paste each by itself."
            )
        if not tables and not notices:
            notices.append("It reads as prose, and has no table's caption: paste the table alone.")
        return tables, notices

    def _all_captions(self) -> Iterator[str]:
        """Yield every caption, including any that stands to the right of other text."""
        for line, kind in zip(self._lines, self._kinds, strict=True):
            if kind is _Kind.CAPTION:
                yield _caption_in(line)
            elif beside := _CAPTION_BESIDE_TEXT.search(line):
                yield beside[1]

    def _table(self, block: _Block, caption_line: int) -> Table:
        """Convert a block. ``caption_line`` counts from 1, and is 0 if it has no caption."""
        table = _convert(self._rows(block), block.kind)
        caption = [_caption_in(self._lines[caption_line - 1])] if caption_line else []
        if 0 < caption_line <= block.start:
            caption += map(_without_line_number, self._lines[caption_line : block.start])
        doubt = table.doubt or self._doubt_about_end(block)
        return replace(table, caption=_cell(" ".join(caption)).text, doubt=doubt)

    def _rows(self, block: _Block) -> list[str]:
        lines = self._lines[block.start : block.end]
        return [line for line in lines if line.strip() and not RULE.fullmatch(line)]

    def _blocks(self) -> Iterator[_Block]:
        number = 0
        while number < len(self._lines):
            kind = self._kinds[number]
            block = _Block(kind, number, number)
            if kind in (_Kind.DELIMITED, _Kind.ALIGNED):
                block.end = self._end(block)
                block.start -= self._lacks_header(block)
            elif kind is _Kind.CAPTION:
                block = self._spaced_block(number + 1)
            if len(self._rows(block)) > 1:
                yield block
            number = max(number + 1, block.end)

    def _lacks_header(self, block: _Block) -> bool:
        """Return whether the header is the line above, with only single spaces in it."""
        is_data = any(map(is_number, _pieces(self._lines[block.start])))
        above = self._kinds[block.start - 1] if block.start else None
        return block.kind is _Kind.ALIGNED and is_data and above is _Kind.OTHER

    def _end(self, block: _Block) -> int:
        """Return the end of a run of rows. It may have banners, wrapped cells and blank lines."""
        end, blanks, others = block.start + 1, 0, 0
        for number in range(end, len(self._lines)):
            line, kind = self._lines[number], self._kinds[number]
            if kind is _Kind.BLANK:
                blanks += not RULE.fullmatch(line)
            elif kind is _Kind.OTHER:
                others += 1
            elif kind is not block.kind or (blanks and not self._is_like(number, end - 1, others)):
                break
            else:
                end, blanks, others = number + 1, 0, 0
            if blanks > 2 or others > 3 or line == "\f":
                break
        return end

    def _is_like(self, number: int, row: int, between: int = 0) -> bool:
        """Return whether a line seems to be a further row of the table that ``row`` is in."""
        cells, known = _pieces(self._lines[number]), _pieces(self._lines[row])
        is_data = any(map(is_number, cells))
        if between > 1:
            return False
        if not any(map(is_number, known)):
            return not between or is_data
        return is_data and len(cells) > max(1, len(known) / 2)

    def _spaced_block(self, after: int) -> _Block:
        """Return the rows after a caption whose cells only single spaces separate, if any."""
        numbers = range(after, min(after + _MAX_CAPTION_LINES + 1, len(self._lines)))
        near = takewhile(lambda n: self._kinds[n] in (_Kind.BLANK, _Kind.OTHER), numbers)
        start = end = next((n for n in near if self._is_spaced_row(n) and n > after), after)
        while end < len(self._lines) and self._is_spaced_row(end):
            end += 1
        has_header = (
            self._kinds[start - 1] is _Kind.OTHER and len(_words(self._lines[start - 1])) > 1
        )
        if has_header and end - start > 1:
            return _Block(_Kind.OTHER, start - 1, end)
        return _Block(_Kind.OTHER, after, after)

    def _is_spaced_row(self, number: int) -> bool:
        words = _words(self._lines[number])
        return self._kinds[number] is _Kind.OTHER and any(map(is_number, words[1:]))

    def _caption_above(self, block: _Block) -> int:
        """Return the line, from 1, of a caption that ends above a block, or 0."""
        numbers = range(block.start - 1, max(-1, block.start - _LINES_BETWEEN_PAGES), -1)
        filled = [n for n in numbers if self._kinds[n] is not _Kind.BLANK][:_MAX_CAPTION_LINES]
        for further_lines, number in enumerate(filled):
            if self._kinds[number] is _Kind.CAPTION:
                caption = _caption_in(self._lines[number])
                # A blank line ends a caption, unless the caption is only a label so far.
                blanks = filled[0] - number - further_lines
                return number + 1 if blanks <= (caption.rstrip(".:") == label_of(caption)) else 0
            if self._kinds[number] not in (_Kind.PROSE, _Kind.OTHER):
                break
        return 0

    def _caption_below(self, block: _Block) -> int:
        """Return the line, from 1, of a caption directly below a block, or 0."""
        following = self._following(block)[:1]
        return next((n + 1 for n in following if self._kinds[n] is _Kind.CAPTION), 0)

    def _following(self, block: _Block) -> list[int]:
        numbers = range(block.end, min(block.end + _LINES_BETWEEN_PAGES, len(self._lines)))
        return [number for number in numbers if self._kinds[number] is not _Kind.BLANK]

    def _doubt_about_end(self, block: _Block) -> str | None:
        """Return a doubt if a row, or part of one, may be left over beneath the block."""
        last, *after = self._lines[block.end - 1 : block.end + 1]
        if block.kind is _Kind.ALIGNED and "".join(after).strip().isdecimal():
            return _LEFT_OVER
        for number in self._following(block):
            line, kind = self._lines[number], self._kinds[number]
            if kind is _Kind.CAPTION:
                break
            is_row = kind is block.kind and any(map(is_number, _pieces(line)))
            if is_row and len(_pieces(line)) == len(_pieces(last)) > 1:
                return "more rows like its own stand further down, and are left out"
            is_note = line.lstrip()[:1] in "*†‡^([$" or line.lstrip().startswith("Note")
            is_text = kind is _Kind.PROSE and block.kind is not _Kind.OTHER
            if number == block.end and not (is_text or is_note):
                return _LEFT_OVER
        return None


def _convert(lines: list[str], kind: _Kind) -> Table:
    if kind is _Kind.ALIGNED:
        table = aligned_table(lines)
        if any(map(is_prose, (cell for line in lines for cell in split_at_gaps(line)))):
            return replace(table, doubt="sentences stand in or beside it")
        return table
    split = split_delimited(lines) or split_at_spaces(lines)
    table = Table(lay_out_cells(to_cells(split, _cell)))
    if kind is _Kind.OTHER and len(set(map(len, split))) > 1:
        return replace(table, doubt="only single spaces separate its columns")
    return replace(table, doubt=_shifted_row(table))


def _shifted_row(table: Table) -> str | None:
    """Return a doubt if one row has its name in the second column, which otherwise has numbers."""
    starts = [(row[0].text, row[1].text) for row in table.cells if len(row) > 1]
    odd = [n for n, (name, text) in enumerate(starts, 1) if not name and not is_value(text or "-")]
    for number in odd[-1:]:
        below = starts[number:]
        is_data = sum(is_number(cell.text) for cell in table.cells[number - 1]) > 1
        if is_data and below and all(name and is_value(text) for name, text in below):
            return f"row {number} seems to be shifted one column to the right"
    return None


def _cell(text: str) -> Cell:
    """Convert a cell's text. Converters of papers write formulas as LaTeX, and marks as HTML."""
    content, style = CellBuilder(), PLAIN
    text = re.sub(r"^\s*\*\*([^*]+)\*\*\s*$", r"\1", text)
    for position, part in enumerate(_MARKUP.split(text)):
        if position % 2 == 0:
            content.add(part, style)
        elif part.startswith("<br"):
            content.break_line()
        elif part.startswith("<"):
            style = style._replace(level=_LEVELS.get(part, style.level))
        else:
            add_latex(content, part, style)
    return content.cell()


def _kind_of(line: str) -> _Kind:
    if _caption_in(line):
        return _Kind.CAPTION
    text = line.strip()
    if not text or (text.isdecimal() and "\t" not in line) or RULE.fullmatch(line):
        return _Kind.BLANK
    if _is_delimited(line):
        return _Kind.DELIMITED
    if is_figure_caption(text) or is_prose(line):
        return _Kind.PROSE
    return _Kind.ALIGNED if "  " in text else _Kind.OTHER


def _is_delimited(line: str) -> bool:
    return "\t" in line or line.lstrip().startswith("|") or " | " in line


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s,;]+", line[:_SAMPLE])


def _pieces(line: str) -> list[str]:
    pieces = re.split(r"\t|\|| {2,}", line.strip(" |"), maxsplit=limits.MAX_COLUMNS)
    return [piece.strip() for piece in pieces]


def _without_line_number(line: str) -> str:
    return _LINE_NUMBER.sub("", line, count=1).strip()


def _caption_in(line: str) -> str:
    """Return the line as a caption, without a manuscript's line number and emphasis, or ""."""
    if not _MAY_BE_CAPTION.match(line):
        return ""
    text = _without_line_number(line[:_SAMPLE]).replace("**", "").lstrip("*_")
    if not label_of(" ".join(text.split()[:4])) or any(map(is_number, _pieces(text)[1:])):
        return ""
    return " ".join(_without_line_number(line).replace("**", "").strip("*_").split())
