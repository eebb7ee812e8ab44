"""Parse numbers as people type them: decimal commas, grouped thousands, and a unit after them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from math import nan
from unicodedata import normalize

from benchdb.ingest.cells import UNCOMPUTED, Cell, cell_text, half_width, is_error, is_no_value
from benchdb.ingest.problems import Message, quoted
from benchdb.ingest.vocabulary.unit_parsing import Unit, find_unit

_NUMBER = re.compile(r"([+-]?)([.,]?[0-9](?:[0-9.,'’ ]*[0-9])?\.?)([eE][+-]?[0-9]+)? ?(.*)", re.S)
# A fast path: nearly every cell is one of these, and cannot be read as grouped thousands.
_WHOLE = re.compile(r"[0-9]+")
_POINTED = re.compile(r"[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_POWER = re.compile(r"(?<=\d) ?[×x·] ?10(?:(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|\^([-−]?\d+))")
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_NAMES = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_WRITTEN = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}'’ ])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]*)?"
    )
    for mark, other in _OTHER.items()
}


class BadCell(ValueError):
    """A cell is not a valid value of its column."""


@dataclass(frozen=True)
class Notation:
    """What the points and commas in one column mean."""

    mark: str | None
    """The decimal mark; None if nothing shows which it is."""
    grouped: bool = False
    """Whether the other mark is known to separate thousands."""

    def read(self, cell: Cell) -> tuple[float, Unit | None]:
        """Return the number (NaN if unknown) and any unit typed after it, or raise `BadCell`."""
        if isinstance(cell, float):
            return cell, None
        text = cell_text(cell)
        if _WHOLE.fullmatch(text) or (self.mark != "," and _POINTED.fullmatch(text)):
            return float(text), None
        if is_no_value(text):
            return nan, None
        typed = _POWER.sub(lambda power: "e" + normalize("NFKC", power[1] or power[2]), text)
        found = _NUMBER.fullmatch(half_width(typed)) if isinstance(cell, str) else None
        unit = find_unit(found[4]) if found and found[4] else None
        marks = _possible_marks(found[2], bool(found[3])) if found else ""
        if not found or not marks or (found[4] and not (unit and unit.symbol)):
            raise BadCell(_not_a_number(cell))
        sign, digits, exponent, _ = found.groups("")
        mark = self._mark_of(text, digits, marks)
        plain = re.sub(rf"[^0-9{mark}]", "", digits).replace(",", ".")
        return float(sign + plain + exponent), unit

    def _mark_of(self, text: str, digits: str, marks: str) -> str:
        """Return the decimal mark to read a number with, or raise `BadCell` if that is unclear."""
        if either := len(marks) == 2 and _EITHER.fullmatch(digits):
            if self.mark is None or (self.mark != either[1] and not self.grouped):
                cause = (
                    f"{quoted(text)} is ambiguous: the {_NAMES[either[1]]} may be a decimal mark "
                    "or separate thousands."
                )
                remedy = (
                    "Write it another way, or give a file's decimal mark "
                    "with --decimal . or --decimal ,"
                )
                raise BadCell(Message(cause, remedy, "decimal"))
        elif self.mark and self.mark not in marks:
            cause = (
                f"{quoted(text)} has a decimal {_NAMES[marks]}, but the column is read with "
                f"decimal {_NAMES[self.mark]}s."
            )
            raise BadCell(Message(cause, "Correct the cell, or check --decimal.", "decimal"))
        return self.mark or marks[0]


def notations(
    columns: Iterable[list[Cell]], decimal: str | None, delimiter: str | None
) -> list[Notation]:
    """Infer each column's notation from its own numbers, or else from the whole file's.

    Args:
        columns: The distinct values of each numeric column.
        decimal: The decimal mark that the user gave, which overrides the evidence.
        delimiter: The file's delimiter.
    """
    evidence = [_evidence(values) for values in columns]
    if decimal:
        return [Notation(decimal, grouped=True)] * len(evidence)
    overall = sum(evidence, Counter())
    used = [mark for mark in _OTHER if overall[mark]]
    # Semicolons are used in countries where 1.250 means 1250, so a point is not assumed.
    shared = used[0] if len(used) == 1 else None if used or delimiter == ";" else "."
    found = []
    for own in evidence:
        mark = max(_OTHER, key=own.__getitem__) if own["."] or own[","] else shared
        found.append(Notation(mark, grouped=len(used) == 1 and overall["grouped"] > 0))
    return found


def _evidence(values: list[Cell]) -> Counter[str]:
    """Count the cells that prove each decimal mark, and those that also group thousands."""
    proofs = []
    for text in values:
        if not isinstance(text, str) or text.isdecimal():
            continue
        if _POINTED.fullmatch(text):
            proofs.append(".")
        elif found := _NUMBER.fullmatch(half_width(text)):
            marks = _possible_marks(found[2], bool(found[3]))
            if len(marks) == 1 and (not found[4] or find_unit(found[4])):
                proofs += [marks, "grouped"] if _OTHER[marks] in found[2] else [marks]
    return Counter(proofs)


def _possible_marks(digits: str, has_exponent: bool) -> str:
    """Return the decimal marks with which these digits are a valid number."""
    if has_exponent and (either := _EITHER.fullmatch(digits)):
        return either[1]
    return "".join(mark for mark, written in _WRITTEN.items() if written.fullmatch(digits))


def _not_a_number(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell_text(cell)} is a date, not a number. The spreadsheet may have converted it."
    return formula_fault(cell) if is_error(cell) else f"{quoted(cell)} is not a number."


def formula_fault(text: str) -> str:
    """Return the message for a cell whose formula gave no value."""
    if text == UNCOMPUTED:
        return "a formula has no saved result. Open the workbook in a spreadsheet and save it."
    return f"{quoted(text)} is a spreadsheet error. Repair the formula, or clear the cell."
