"""Raw cells and columns of a file, and helpers that clean and classify their text."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

Cell = str | float | date
"""The value of one cell. A blank cell is the empty string."""

_INVISIBLE = dict.fromkeys(map(ord, "\0\u00ad\u200b\u2060\ufeff"))
_TIDY = _INVISIBLE | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " ")
_HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("−"): ord("-")}
_NOT_GIVEN = re.compile(r"[-–—―−－]*|n/a|n\.a\.?", re.IGNORECASE)
_NO_VALUE = re.compile(
    r"na|nan|null|none|unknown|n[/.]?r\.?|n\.?d\.?|not (reported|given|available)|[?/\\]|<na>",
    re.IGNORECASE,
)


UNCOMPUTED = "#NOT COMPUTED"
"""The text that replaces a formula which was saved without its result."""

_FAILED_LOOKUP = re.compile(r"#(N/A|NV|N/D|N/B|Н/Д)", re.IGNORECASE)
_ERROR = re.compile(rf"#[¡¿]?[^\W\d][\w/]*[!?]|###+|Err:\d+|{UNCOMPUTED}")


class CellFormat(NamedTuple):
    """The formatting of a cell, where it affects the meaning of the value.

    Attributes:
        struck: Whether the cell is struck through.
        unit: The text that the number format prints after the number.
        scale: The number shown divided by the number stored: 100 for a percentage.
        raised: Whether its superscripts are formatted as such. Then they are footnote marks, and
            not typed characters.
        doubt: Why the text may differ from what the page prints.
        remark: Something to tell the user about the cell.
        merged: Whether a number is merged over several rows, and over several columns.
        under_rule: Whether it is blank, and a printed rule separates it from the value above.
    """

    struck: bool = False
    unit: str = ""
    scale: float = 1
    raised: bool = False
    doubt: str = ""
    remark: str = ""
    merged: tuple[bool, bool] = (False, False)
    under_rule: bool = False


PLAIN = CellFormat()


class FormattedCell(NamedTuple):
    """A cell's value together with its formatting. Format readers use it for non-plain cells."""

    value: Any
    cell_format: CellFormat


@dataclass(frozen=True, eq=False)
class Cells:
    """A column of cells, stored so that each distinct value is parsed only once.

    Attributes:
        codes: For each row, the position of its value in ``values``.
        values: The distinct values.
        formats: The formatting of the values that are not plain, by code.
    """

    codes: np.ndarray
    values: list[Cell]
    formats: dict[int, CellFormat] = field(default_factory=dict)

    @classmethod
    def repeating(cls, value: Cell, size: int) -> Cells:
        """Return a column with the same value in each of ``size`` rows."""
        return cls(np.broadcast_to(np.int8(0), size), [value])

    @classmethod
    def of(
        cls, codes: np.ndarray, items: Iterable[Any], tidy: Callable[[Any], Cell] | None = None
    ) -> Cells:
        """Build a column from codes and distinct items, which may be `FormattedCell`.

        ``tidy`` converts each item to a `Cell`. The default is `to_cell`.
        """
        items = list(items)
        formats = {
            code: item.cell_format for code, item in enumerate(items) if type(item) is FormattedCell
        }
        for code in formats:
            items[code] = items[code].value
        return cls(codes, list(map(tidy or to_cell, items)), formats)

    @classmethod
    def listing(cls, items: Iterable[Any]) -> Cells:
        """Build a column from one item for each row."""
        seen: dict[Any, int] = {}
        codes = [seen.setdefault(item, len(seen)) for item in items]
        return cls.of(np.array(codes, dtype=np.intp), seen)

    def __getitem__(self, row: int) -> Cell:
        value: Cell = self.values[self.codes[row]]
        return value

    def shown(self, row: int) -> Cell | FormattedCell:
        """Return a row's value, with its formatting if it has any."""
        cell_format = self.formats.get(self.codes[row])
        return FormattedCell(self[row], cell_format) if cell_format else self[row]

    def take(self, rows: np.ndarray) -> Cells:
        """Return the given rows (indices or a mask), dropping values that they do not use."""
        if self.values == [""] and not self.formats:
            return Cells.repeating("", len(self.codes[rows]))
        codes, found = pd.factorize(self.codes[rows])
        used = found.tolist()
        kept = enumerate(used) if self.formats else ()
        formats = {new: self.formats[old] for new, old in kept if old in self.formats}
        return Cells(codes, [self.values[code] for code in used], formats)

    def each(self, function: Callable[[Cell], Any], dtype: type = object) -> np.ndarray:
        """Apply a function once to each distinct value, and return its result for each row."""
        results: np.ndarray = np.array([function(value) for value in self.values], dtype=dtype)
        return results[self.codes]  # type: ignore[no-any-return]

    def rows_of(self, codes: Iterable[int]) -> np.ndarray:
        """Return a mask of the rows that have one of these codes."""
        chosen = np.zeros(len(self.values), dtype=bool)
        chosen[list(codes)] = True
        return chosen[self.codes]  # type: ignore[no-any-return]

    def filled(self) -> np.ndarray:
        """Return a mask of the rows that are not blank."""
        return ~self.rows_of(code for code, value in enumerate(self.values) if value == "")

    def changed(self, values: Mapping[int, Cell]) -> Cells:
        """Return a copy in which the values with these codes are replaced."""
        if not values:
            return self
        return replace(self, values=[values.get(n, old) for n, old in enumerate(self.values)])

    def only(self, rows: np.ndarray) -> Cells:
        """Return a copy that is blank outside the rows of this mask."""
        codes = np.where(rows, self.codes.astype(np.intp), len(self.values))
        return Cells(codes, [*self.values, ""], self.formats).take(np.arange(len(rows)))

    def filled_down(self, gaps: np.ndarray | None = None) -> Cells:
        """Copy the cell above into each row of the mask ``gaps``; by default, blank rows."""
        own = self.filled() if gaps is None else ~gaps
        return self.take(np.maximum.accumulate(np.where(own, np.arange(len(own)), 0)))


def to_cell(value: Any) -> Cell:
    """Convert any value from a workbook, a JSON file or a DataFrame to a `Cell`."""
    if isinstance(value, str):
        return clean_text(value)
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, float | np.floating | Decimal):
        return "" if value != value else float(value)
    if isinstance(value, int | np.integer):
        return float(value) if abs(int(value)) < 2**53 else str(value)
    if isinstance(value, list | dict):
        return clean_text(json.dumps(value, ensure_ascii=False, default=str))
    if pd.isna(value) is True:
        return ""
    return value if isinstance(value, date) else clean_text(str(value))


def clean_text(text: str) -> str:
    """Remove the stray spaces and invisible characters that copying leaves in text."""
    if text.isascii() and text.isprintable():
        return text.strip()
    text = text.encode("utf-8", "replace").decode().translate(_TIDY)
    return unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", text)).strip()


def clean_name(text: str) -> str:
    """Clean a name, and put it on one line with single spaces."""
    return " ".join(clean_text(text).split())


def half_width(text: str) -> str:
    """Convert East Asian full-width characters to ASCII. Unlike NFKC, this leaves 12² alone."""
    return text.translate(_HALF_WIDTH)


def cell_text(cell: Cell) -> str:
    """Return a cell as text. A date at midnight is written without its time."""
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    return number_text(cell) if isinstance(cell, float) else str(cell)


def number_text(number: float) -> str:
    """Return the shortest text that reads back as this number."""
    return repr(float(number)).removesuffix(".0")


def is_not_given(text: str) -> bool:
    """Return whether the text is blank, a dash, n/a or #N/A."""
    return bool(_NOT_GIVEN.fullmatch(text)) or is_failed_lookup(text)


def is_failed_lookup(cell: Cell) -> bool:
    """Return whether the cell is the spreadsheet error #N/A, or a translation of it."""
    return isinstance(cell, str) and cell[:1] == "#" and bool(_FAILED_LOOKUP.fullmatch(cell))


def is_error(cell: Cell) -> bool:
    """Return whether the cell is any other spreadsheet error, such as #REF!."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def is_numeric(cell: Cell) -> bool:
    """Return whether the cell is a number or a date, or is text that begins with a number."""
    return not isinstance(cell, str) or bool(re.match(r"\s*[-+−]?[.,]?\d", cell))


def is_no_value(text: str) -> bool:
    """Return whether the text means that a number or a category is unknown.

    Unlike `is_not_given`, this accepts NA, null and similar words, which could be a specimen's
    name.
    """
    return is_not_given(text) or bool(_NO_VALUE.fullmatch(text))


def column_letter(position: int) -> str:
    """Return a spreadsheet's letters for the column at this position, counted from 1."""
    rest, last = divmod(position - 1, 26)
    return (column_letter(rest) if rest else "") + chr(ord("A") + last)
