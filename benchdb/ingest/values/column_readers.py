"""Parse the cells of one column as numbers, categories or text, and check their range."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from math import isnan, nan
from typing import Any

import numpy as np

from benchdb.fields import IDENTITY, Field
from benchdb.ingest.cells import (
    UNCOMPUTED,
    Cell,
    Cells,
    cell_text,
    is_no_value,
    is_not_given,
    number_text,
)
from benchdb.ingest.formats import limits
from benchdb.ingest.problems import Message, quoted, shell_word
from benchdb.ingest.values.number_parsing import BadCell, Notation, formula_fault
from benchdb.ingest.vocabulary.category_names import standard_spelling
from benchdb.ingest.vocabulary.unit_parsing import Unit, catalogue_unit, convert

_COUNTS = ("frp_count", "u_strip_count")


@dataclass(frozen=True, eq=False)
class Values:
    """The parsed values of a column, NaN where a cell was refused, and the reasons by row."""

    values: np.ndarray
    faults: dict[int, str]


def read_cells(cells: Cells, read: Callable[[Cell], Any], dtype: type = object) -> Values:
    """Apply ``read`` to each distinct cell. A `BadCell` that it raises becomes a fault."""
    values, faults = [], {}
    for code, cell in enumerate(cells.values):
        try:
            values.append(read(cell))
        except BadCell as error:
            values.append(nan)
            faults[code] = Message.of(error)
    rows = np.flatnonzero(np.isin(cells.codes, list(faults))).tolist() if faults else []
    by_row: dict[int, str] = {row: faults[cells.codes[row]] for row in rows}
    return Values(np.array(values, dtype=dtype)[cells.codes], by_row)


@dataclass
class NumberReader:
    """Parses the cells of a numeric field, and converts them to the field's unit.

    Attributes:
        unit: The column's unit, if it is known. A unit typed in a cell takes precedence.
        zero_unknown: Whether 0 means unknown.
        lacked_unit: Set once a number was met whose unit is unknown.
    """

    field: Field
    unit: Unit | None
    notation: Notation
    zero_unknown: bool = False
    lacked_unit: bool = False

    def __post_init__(self) -> None:
        self._stored_unit = catalogue_unit(self.field.unit)

    def __call__(self, cell: Cell) -> float:
        number, typed = self.notation.read(cell)
        if isnan(number) or (number == 0 and self.zero_unknown):
            return nan
        unit = typed or self.unit
        if unit is None and number > 0:
            self.lacked_unit = True
            return nan
        unit = unit or self._stored_unit
        if unit.dimension != self._stored_unit.dimension:
            raise BadCell(f"{quoted(cell_text(cell))} has the wrong unit for {self.field.name}.")
        # Adding zero turns -0 into 0.
        value = convert(number, unit, self._stored_unit) + 0.0
        if fault := range_fault(self.field, value):
            raise BadCell(fault)
        return value


def range_fault(field: Field, value: float) -> str | None:
    """Return why a value, in the field's unit, is impossible; None if it is possible."""
    if 0 < value <= field.maximum:
        whole = field.name not in _COUNTS or value.is_integer()
        return None if whole else f"{number_text(value)} is not a whole number."
    if value == 0:
        if field.zero_ok:
            return None
        remedy = f"If it means unknown, use --zero-unknown {field.name} (or --zero-unknown all)."
        return Message("0 is impossible.", remedy, "zero_unknown")
    shown = f"{value:g} {field.unit}".strip()
    if value < 0:
        return f"{shown} is impossible: it cannot be negative."
    most = f"{number_text(field.maximum)} {field.unit}".strip()
    cause = f"{shown} is impossible: the most is {most}. Is the unit right"
    return Message(f"{cause}?", "Check --unit.", "units", text=f"{cause} (--unit)?")


def read_text(cell: Cell) -> str | None:
    """Return a cell's text unchanged; None if it is blank."""
    text = cell_text(cell)
    if len(text) > limits.TEXT_LENGTH:
        raise BadCell(f"the text is over the limit of {limits.TEXT_LENGTH:,} characters.")
    return text or None


def too_long(name: str) -> str:
    """Return the message for a name that is over the length limit."""
    return (
        f"a name of {len(name):,} characters is over the limit of {limits.NAME_LENGTH}. "
        "Shorten it; a full reference belongs in the column citation."
    )


def read_word(field: Field, cell: Cell, *, exported: bool = False) -> str | float | None:
    """Parse a name, a remark, a category, or yes and no as 1 and 0.

    Args:
        exported: Whether the cell comes from an export; see `standard_spelling`.

    Raises:
        BadCell: If the cell is not a value of the field.
    """
    text = read_text(cell) or ""
    if text == UNCOMPUTED:
        raise BadCell(formula_fault(text))
    if field.name in IDENTITY:
        if isinstance(cell, date) and field.name == "specimen":
            raise BadCell(
                f"the spreadsheet has made a date, {text}, of this name. Retype it as text."
            )
        text = " ".join(text.split())
        if len(text) > limits.NAME_LENGTH:
            raise BadCell(too_long(text))
    if field.name == "specimen":
        return text or None
    if field.type == "text" and not field.choices:
        return None if is_not_given(text) else text
    word = standard_spelling(field, text, exported=exported)
    if word:
        return float(word == "yes") if field.type == "boolean" else word
    if is_no_value(text) and (field.type != "text" or text.casefold() != "none"):
        return nan if field.type == "boolean" else None
    if field.type == "text":
        return text
    words = ", ".join(field.choices or ("yes", "no"))
    raise BadCell(ask_for_word(field, text, f"is not one of {words}"))


def ask_for_word(field: Field, text: str, fault: str) -> Message:
    """Return the message that asks which category a word means. ``fault`` follows the word."""
    option = shell_word(f"{field.name}:{text[:60]}=WORD")
    return Message(f"{quoted(text)} {fault}. Say which it means:", f"--value {option}.", "values")
