"""Worksheets, number formats and rich text: the parts that all workbook readers share."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from benchdb.ingest.cells import PLAIN, CellFormat, FormattedCell, column_letter
from benchdb.ingest.documents.superscripts import written
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Span

Row = tuple[int, list[Any]]
"""A row's number and its cells."""


@dataclass
class Worksheet:
    """One sheet of a workbook. Iterating ``rows`` reads it, and fills in the lists below."""

    name: str
    visible: bool
    rows: Iterator[Row] = field(default_factory=lambda: iter(()))
    merged: list[Span] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def without_strays(self) -> Iterable[Row]:
        """Yield the rows, dropping a few isolated cells that lie beyond the column limit."""
        strays: list[str] = []
        for number, row in self.rows:
            if len(row) > limits.COLUMNS:
                far = [n for n, cell in enumerate(row, 1) if n > limits.COLUMNS and cell != ""]
                strays += [f"{column_letter(position)}{number}" for position in far]
                if far and (len(strays) > 20 or row[limits.COLUMNS - 1] != ""):
                    limits.check_shape(1, far[-1])
                del row[limits.COLUMNS :]
                while row and row[-1] == "":
                    row.pop()
            yield number, row
        if strays:
            self.notices.append(f"Left out, as lying far from the table: {', '.join(strays)}.")


_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_PADDING = re.compile(r"\[(?![hms]+\])[^\]]*\]|[_*].")
_BUILT_IN = {9: "0%", 10: "0%", 46: "[h]"} | dict.fromkeys(
    [*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)], "d"
)


class Style(NamedTuple):
    """A cell style.

    Attributes:
        cell_format: The formatting of a number in this style.
        calendar: "date" or "duration" if a number in this style is one; otherwise empty.
    """

    cell_format: CellFormat = PLAIN
    calendar: str = ""

    def number(self, value: float, *, from_1904: bool = False) -> Any:
        """Return the cell for a number. ``from_1904`` is the workbook's date system."""
        if self.calendar and 0 <= value < 2_900_000:
            return self.text(_date_or_time(value, self.calendar, from_1904))
        return value if self.cell_format == PLAIN else FormattedCell(value, self.cell_format)

    def text(self, value: Any) -> Any:
        """Return the cell for a value that is not a number. Rich text keeps its own formatting."""
        plain = not self.cell_format.struck or value == "" or type(value) is FormattedCell
        return value if plain else FormattedCell(value, CellFormat(struck=True))


class TextPiece(NamedTuple):
    """A piece of text in one font. ``script`` is 1 for a superscript and -1 for a subscript."""

    text: str
    script: int = 0
    struck: bool = False


def number_style(code: str | int, *, struck: bool) -> Style:
    """Return the style for an Excel format code, or for the number of a built-in format."""
    code = _BUILT_IN.get(code, "") if isinstance(code, int) else code
    bare = _PADDING.sub("", _LITERAL.sub("", code)).partition(";")[0].lower()
    bare = bare.replace("general", "0")
    if re.search("[dmyhs]", bare) and (":" in bare or not re.search("[0#?]", bare)):
        return Style(CellFormat(struck), "duration" if "[" in bare else "date")
    literals = _LITERAL.findall(code.partition(";")[0])
    unit = "%" if "%" in bare else "".join(map("".join, literals)).strip()
    # Each comma after the last digit shows the number a thousand times smaller.
    thousands = re.search(r"[0#?](,+)(?![,0#?])", bare)
    scale = 100 ** bare.count("%") / 1000 ** len(thousands[1] if thousands else "")
    remark = "its format shows nothing" if code.startswith(";") else ""
    return Style(CellFormat(struck, unit, scale, remark=remark))


def rich_text(pieces: Iterable[TextPiece]) -> str | FormattedCell:
    """Join pieces of formatted text into one cell.

    Superscripts stay raised, so that 28¹ does not become 281. Struck-through text beside other text
    is left out, because the other text has replaced it.
    """
    pieces = [piece for piece in pieces if piece.text]
    struck = "".join(piece.text for piece in pieces if piece.struck).strip()
    standing = [piece for piece in pieces if not piece.struck]
    replaced = bool(struck) and any(piece.text.strip() for piece in standing)
    text = written((piece.text, piece.script) for piece in (standing if replaced else pieces))
    cell_format = CellFormat(
        struck=bool(struck) and not replaced,
        raised=any(piece.script > 0 for piece in pieces),
        remark=f"{struck!r} is struck through in it, and left out" if replaced else "",
    )
    return text if cell_format == PLAIN else FormattedCell(text, cell_format)


def _date_or_time(serial: float, calendar: str, from_1904: bool) -> Any:
    """Convert a spreadsheet's serial number of days to a date, a time or a duration."""
    elapsed = timedelta(seconds=round(serial * 86400))
    if calendar == "duration":
        return str(elapsed)
    # Excel counts a 29 February 1900.
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (serial < 60))
    return str((epoch + elapsed).time()) if serial < 1 else epoch + elapsed
