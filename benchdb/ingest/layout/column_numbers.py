"""Remove the numbers that ASCE's journals print in a header: "Load (kN) (6)", or "(1) (2) (3)"."""

from dataclasses import replace

import numpy as np

from benchdb.ingest.cells import Cells, cell_text
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Grid
from benchdb.ingest.options import ReadOptions

_MIN_COLUMNS = 3


def without_column_numbers(grid: Grid, options: ReadOptions) -> tuple[Grid, dict[int, int]]:
    """Return the grid without its column numbers, and those numbers by position from 1.

    Numbers count as such only if they run (1), (2), (3) from the first column over most of the
    columns. So "Eq. (5)" and the replicates "Load (1)" and "Load (2)" stay.
    """
    used = [index for index, column in enumerate(grid.columns) if any(column.values)]
    for row in range(min(limits.HEAD_ROWS, len(grid.row_numbers))):
        texts = [cell_text(grid.columns[index][row]).strip() for index in used]
        names = _names_before_numbers(texts)
        if len(names) < max(min(_MIN_COLUMNS, len(used)), len(used) // 2 + 1, 2):
            continue
        numbers = {index + 1: number for number, index in enumerate(used[: len(names)], 1)}
        if not any(names) and not any(texts[len(names) :]):
            if len(grid.row_numbers) > 1 and grid.row_numbers[row] != options.header_row:
                return _without_rows_like(grid, row, used[:2]), numbers
        elif len(set(names)) > 1:
            columns = list(grid.columns)
            for index, name in zip(used, names, strict=False):
                columns[index] = _renamed(columns[index], row, name)
            return replace(grid, columns=columns), numbers
    return grid, {}


def _names_before_numbers(texts: list[str]) -> list[str]:
    """Return the texts without their numbers, for as long as each ends in its column's number."""
    names = []
    for number, text in enumerate(texts, 1):
        if text == f"-{number}":
            text = f"({number})"  # Excel reads a number in brackets as negative.
        if not text.endswith(f"({number})"):
            break
        names.append(text.removesuffix(f"({number})").rstrip(" ;"))
    return names


def _renamed(column: Cells, row: int, name: str) -> Cells:
    """Return the column with a new text in this row, and wherever the same header is repeated."""
    values = [name if value == column[row] else value for value in column.values]
    return Cells(column.codes, values, column.formats)


def _without_rows_like(grid: Grid, row: int, indices: list[int]) -> Grid:
    """Return the grid without the row of numbers, which each page of a long table repeats."""
    same = [grid.columns[index].codes == grid.columns[index].codes[row] for index in indices]
    kept = ~np.logical_and.reduce(same)
    return replace(
        grid,
        columns=[column.take(kept) for column in grid.columns],
        row_numbers=grid.row_numbers[kept],
        widths=None if grid.widths is None else grid.widths[kept],
        header_rows=grid.header_rows and int(kept[: grid.header_rows].sum()),
    )
