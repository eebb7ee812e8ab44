"""`Grid`: the cells of a file in rows and columns, the common result of every format reader."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from benchdb.ingest.cells import PLAIN, Cell, Cells, is_numeric, to_cell
from benchdb.ingest.formats import limits

HeaderScore = Callable[[Sequence[Any]], int]
"""Counts the fields that a row names. It is used to find the delimiter, sheet and header."""

_BATCH = 250


class Span(NamedTuple):
    """A range of merged cells, by row numbers and column positions counted from 1."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """The non-blank rows of a file, including titles and headers.

    Attributes:
        row_numbers: The number that a spreadsheet shows for each row.
        names: Each header and the groups above it, for formats that keep headers apart from rows.
        widths: The number of cells in each row of a delimited file.
        sheets: The names of all sheets of a workbook.
        header_rows: The number of rows that a document's table marks as its header.
    """

    columns: list[Cells]
    row_numbers: np.ndarray
    names: list[tuple[str, ...]] | None = None
    widths: np.ndarray | None = None
    delimiter: str | None = None
    sheets: tuple[str, ...] = ()
    checksum: str | None = None
    notices: list[str] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    header_rows: int | None = None

    def row(self, index: int) -> list[Cell]:
        """Return the cells of the row at this index, counted from 0."""
        return [column[index] for column in self.columns]

    def spread(self, spans: Iterable[Span]) -> None:
        """Copy the value of each merged cell to its whole range, in place."""
        numbers, copied, filled = self.row_numbers, set(), 0
        for top, left, bottom, right in spans:
            first, end = np.searchsorted(numbers, [top, bottom + 1]).tolist()
            if first == end or numbers[first] != top or not 0 < left <= len(self.columns):
                continue
            origin = self.columns[left - 1]
            value, cell_format = origin[first], origin.formats.get(origin.codes[first])
            if is_numeric(value):
                cell_format = (cell_format or PLAIN)._replace(
                    merged=(end - first > 1, right > left)
                )
            positions = range(left - 1, min(right, len(self.columns)) if value != "" else 0)
            # Overlapping ranges could cause unlimited work, so the total is limited.
            filled += (end - first) * len(positions)
            limits.check_shape(1, 1, cells=filled)
            for position in positions:
                column = self.columns[position]
                if position not in copied:
                    copied.add(position)
                    column = Cells(
                        column.codes.astype(np.int32), [*column.values], {**column.formats}
                    )
                    self.columns[position] = column
                column.codes[first:end] = len(column.values)
                if cell_format:
                    column.formats[len(column.values)] = cell_format
                column.values.append(value)

    def turned(self) -> "Grid":
        """Return the transposed grid. Its rows are numbered by their former column position."""
        limits.check_shape(len(self.columns), len(self.row_numbers))
        rows = range(len(self.row_numbers))
        grid = build_grid(
            (position, [column.shown(row) for row in rows])
            for position, column in enumerate(self.columns, 1)
        )
        places = {number: place for place, number in enumerate(self.row_numbers.tolist(), 1)}
        hidden = (p for n, p in places.items() if any(n in span for span in self.hidden_rows))
        return replace(
            self,
            columns=grid.columns,
            row_numbers=grid.row_numbers,
            widths=None,
            header_rows=None,
            hidden_rows=self.hidden_columns,
            hidden_columns=[range(place, place + 1) for place in hidden],
        )


def build_grid(
    rows: Iterable[tuple[int, Sequence[Any]]], tidy: Callable[[Any], Cell] = to_cell
) -> Grid:
    """Build a grid from numbered rows. Blank rows, blank columns and repeats take no memory.

    Args:
        rows: Pairs of a row number and that row's cells.
        tidy: Converts each distinct value to a `Cell`.
    """
    seen: dict[int, dict[Any, int]] = {}
    parts: dict[int, list[tuple[int, np.ndarray]]] = defaultdict(list)
    numbers: list[int] = []
    widths: list[int] = []
    remaining = ((number, row) for number, row in rows if row.count("") < len(row))
    while batch := list(islice(remaining, _BATCH)):
        stored = len(numbers)
        numbers += [number for number, _ in batch]
        widths += [len(row) for _, row in batch]
        limits.check_shape(len(numbers), max(widths[stored:]), cells=len(numbers) * len(seen))
        for position, cells in enumerate(zip_longest(*(row for _, row in batch), fillvalue="")):
            if cells[0] != "" or cells.count("") < len(cells):
                # A value takes the next code when it is first looked up.
                known = seen.setdefault(position, defaultdict(count(1).__next__, {"": 0}))
                codes = np.fromiter(map(known.__getitem__, cells), np.int32, len(batch))
                parts[position].append((stored, codes))
    columns = [Cells.repeating("", len(numbers))] * max(widths, default=0)
    for position, known in seen.items():
        codes = np.zeros(len(numbers), dtype=np.int32)
        for start, part in parts.pop(position):
            codes[start : start + len(part)] = part
        columns[position] = Cells.of(codes, known, tidy)
    return Grid(columns, np.array(numbers, dtype=int), widths=np.array(widths, dtype=int))
