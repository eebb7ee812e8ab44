"""Tables whose specimens stand in columns."""

from benchdb.ingest.cells import cell_text
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Grid, HeaderScore
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Unreadable, name_rows

_NAMES = {"specimen", "study"}


def stands_in_columns(grid: Grid, options: ReadOptions, score: HeaderScore) -> bool:
    """Whether a first column names far more of a test's columns than any first row does."""
    if options.specimens_in or options.header_row or len(grid.row_numbers) > limits.COLUMNS:
        return options.specimens_in == "columns"
    rows = range(min(limits.HEAD_ROWS, len(grid.row_numbers)))
    if any({cell_text(cell).lower() for cell in grid.row(index)} > _NAMES for index in rows):
        return False
    across = max(score(grid.row(index)) for index in rows)
    sides = [column for column in grid.columns if any(column.values)][:3]
    # Specimens called B, D and H are no header.
    down = max(
        (score([v for v in side.values if len(cell_text(v)) > 1]) for side in sides), default=0
    )
    return down > across and down >= min(2 * across, across + 3) and down > 1


def turn(grid: Grid) -> Grid:
    """A cell too many or too few would hand every later value to the wrong specimen."""
    if grid.widths is not None:
        several = sum(column.filled() for column in grid.columns) > 1
        widths, numbers = grid.widths[several], grid.row_numbers[several]
        if len(odd := numbers[widths != widths[:1]]):
            raise Unreadable(
                f"specimens stand in columns, but {name_rows(odd.tolist())} and row {numbers[0]} "
                "differ in their number of cells."
            )
    return grid.turned()
