"""Detect and transpose tables whose specimens are in columns."""

from benchdb.ingest.cells import cell_text
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Grid, HeaderScore
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Unreadable, name_rows

_NAMES = {"specimen", "study"}


def is_transposed(grid: Grid, options: ReadOptions, score: HeaderScore) -> bool:
    """Return whether specimens are in columns.

    Unless the options say, they are if one of the first columns names far more fields than any of
    the first rows.
    """
    if options.specimens_in or options.header_row or len(grid.row_numbers) > limits.COLUMNS:
        return options.specimens_in == "columns"
    rows = range(min(limits.HEAD_ROWS, len(grid.row_numbers)))
    if any({cell_text(cell).lower() for cell in grid.row(index)} > _NAMES for index in rows):
        return False
    across = max(score(grid.row(index)) for index in rows)
    sides = [column for column in grid.columns if any(column.values)][:3]
    # Single letters are ignored: specimens called B, D and H are not a header.
    down = max(
        (score([v for v in side.values if len(cell_text(v)) > 1]) for side in sides), default=0
    )
    return down > across and down >= min(2 * across, across + 3) and down > 1


def transpose(grid: Grid) -> Grid:
    """Transpose the grid.

    Raises:
        Unreadable: If delimited rows differ in length. Every later value would then go to the wrong
            specimen.
    """
    if grid.widths is not None:
        several = sum(column.filled() for column in grid.columns) > 1
        widths, numbers = grid.widths[several], grid.row_numbers[several]
        if len(odd := numbers[widths != widths[:1]]):
            raise Unreadable(
                f"specimens stand in columns, but {name_rows(odd.tolist())} and row {numbers[0]} "
                "differ in their number of cells."
            )
    return grid.turned()
