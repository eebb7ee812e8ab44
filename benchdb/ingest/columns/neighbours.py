"""`Neighbours`: what the other columns of a file show about the meaning of one column."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from benchdb.ingest.cells import Cell, cell_text, is_no_value
from benchdb.ingest.columns.column import Column
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.vocabulary import symbols
from benchdb.ingest.vocabulary.category_names import standard_spelling
from benchdb.ingest.vocabulary.header_matching import Vocabulary, header_key, split_unit
from benchdb.ingest.vocabulary.unit_parsing import convert

_LEADING_NUMBER = re.compile(r"[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]{1,2})?")
_THOUSANDS = re.compile(r"^([1-9][0-9]{0,2})[ ,'](?=[0-9]{3}\b)")


@dataclass
class Neighbours:
    """The columns of one file while they are matched, before their cells are parsed."""

    columns: list[Column]
    known: Vocabulary
    options: ReadOptions

    def find(self, column: Column, spellings: str, words: str = "") -> str | None:
        """Return the header of another column that fits, or None. Predictions do not count.

        Args:
            spellings: Spellings or fields, separated by commas. A constant can give a field too.
            words: A pattern for the header without its unit.
        """
        wanted = set(filter(None, spellings.split(", ")))
        keys = set(map(header_key, wanted))
        for other in self.columns if wanted or words else ():
            name = split_unit(other.header.name)[0]
            fits = other.field in wanted or header_key(name) in keys
            if (
                other is not column
                and (fits or (words and re.search(words, name, re.IGNORECASE)))
                and not any(map(symbols.says_predicted, other.header.parts))
                and not other.is_empty
            ):
                return other.title
        return min(wanted.intersection(self.options.constants), default=None)

    def numbers(self, name: str) -> np.ndarray:
        """Return a field's number in each row, as `numbers_in` does; NaN if no column gives it.

        Studies are numbered. The technique is 0 for a beam without FRP, and else 1.
        """
        column = self._of(name)
        if column is None:
            return np.full(len(self.columns[0].cells.codes), np.nan)
        if name == "technique":
            word = partial(standard_spelling, self.known.fields[name])
            return column.cells.each(lambda cell: word(cell_text(cell)) != "none", float)
        return column.cells.codes.astype(float) if name == "study" else self.numbers_in(column)

    def numbers_in(self, column: Column) -> np.ndarray:
        """Return the number that each cell begins with, in the unit of the column's field.

        The numbers serve only as evidence. A column that states no unit is left as it is.
        """
        own = self.known.unit_of(column.field or "")
        factor = 1.0
        if own and column.unit and column.unit.dimension == own.dimension:
            factor = convert(1, column.unit, own)
        numbers = factor * column.cells.each(_leading_number, float)
        return np.where(numbers > 0, numbers, np.nan)

    def agree(self, first: Column, second: Column) -> bool:
        """Return whether two columns hold the same numbers. Another unit allows for rounding."""
        one, other = self.numbers_in(first), self.numbers_in(second)
        tolerance = 0.01 if first.unit and second.unit and first.unit != second.unit else 0
        same = np.allclose(one, other, rtol=tolerance, equal_nan=True)
        return bool(same and not np.isnan(one).all())

    def is_idle(self, column: Column) -> bool:
        """Return whether the column is a stand-in that no row needs."""
        stand_in = self.known.stand_ins.get(column.field or "")
        return stand_in is not None and (
            all(map(self._is_complete, stand_in.targets))
            or any(map(self._is_complete, stand_in.unless))
        )

    def _is_complete(self, name: str) -> bool:
        column = self._of(name)
        return name in self.options.constants or (
            column is not None and not any(map(is_no_value, map(cell_text, column.cells.values)))
        )

    def _of(self, name: str) -> Column | None:
        given = [column for column in self.columns if column.field == name]
        return min(given, key=lambda column: column.rank, default=None)


def _leading_number(cell: Cell) -> float:
    if isinstance(cell, float):
        return cell
    found = isinstance(cell, str) and _LEADING_NUMBER.match(_THOUSANDS.sub(r"\1", cell))
    return float(found[0].replace(",", ".")) if found else np.nan
