"""Read CSV, TSV and other delimited text, and detect the delimiter."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from benchdb._util.table_cells import unguard_text
from benchdb.ingest.cells import Cells, clean_text
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Grid, HeaderScore, build_grid
from benchdb.ingest.problems import Unreadable

_DELIMITERS = ",;\t|"
_LONG = 200_000
"""From this many characters on, reading with pandas is worth trying."""

_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ ,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
# Not str.splitlines, which also breaks at characters that a cell may hold.
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def read_delimited(text: str, delimiter: str | None, score: HeaderScore) -> Grid:
    """Parse delimited text. As in a spreadsheet, a cell with line breaks stays in one row."""
    delimiter = find_delimiter(text, delimiter, score)
    if hint := _EXCEL_HINT.match(text):
        text = "\n" + text[hint.end() :]
    try:
        grid = _read_plain(text, delimiter) or build_grid(
            enumerate(_rows(text, delimiter), 1), _tidy
        )
    except Unreadable:
        # Spaces after a closing quote are harmless; any other stray quote may swallow rows.
        tight = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', text)
        if tight == text:
            raise
        grid = build_grid(enumerate(_rows(tight, delimiter), 1), _tidy)
    grid.delimiter = delimiter
    return grid


def _read_plain(text: str, delimiter: str) -> Grid | None:
    """Read a long, regular file with pandas, which is several times faster; else return None.

    It is regular if it has no quotation marks, no blank rows, and equally many cells in each row.
    """
    if (
        len(text) < _LONG
        or not delimiter.isascii()
        or delimiter == " "
        or any(map(text.__contains__, '"\0\ufeff'))
    ):
        return None
    try:
        table = pd.read_csv(
            io.StringIO(text),
            sep=delimiter,
            header=None,
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError):
        return None
    size, width = table.shape
    limits.check_shape(size, width, cells=size * width)
    raw = [
        Cells(cells.cat.codes.to_numpy(), cells.cat.categories.tolist())
        for _, cells in table.items()
    ]
    longest = max(len(value) for cells in raw for value in cells.values)
    is_regular = text.count(delimiter) == size * (width - 1) and longest <= csv.field_size_limit()
    if not (is_regular and np.any([cells.filled() for cells in raw], axis=0).all()):
        return None
    columns = [Cells.of(cells.codes.astype(np.int32), cells.values, _tidy) for cells in raw]
    return Grid(columns, np.arange(1, size + 1), widths=np.full(size, width))


def find_delimiter(start: str, given: str | None, score: HeaderScore) -> str:
    """Return the ``given`` delimiter, or else detect it from the start of the file."""
    if given:
        return "\t" if given in ("tab", "\\t") else given
    if hint := _EXCEL_HINT.match(start):
        return hint[1]
    return max(_DELIMITERS, key=lambda mark: _fit(start, mark, score))


def _tidy(cell: str) -> str:
    text = clean_text(cell)
    return unguard_text(text).strip() if text.startswith("'") else text


def _rows(text: str, delimiter: str, *, strict: bool = True) -> Iterator[list[str]]:
    lines = (found[0] for found in _LINE.finditer(text))
    done = 0
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict):
            done += 1
            yield row
    except csv.Error as error:
        raise Unreadable(
            f"row {done + 1} has a quotation mark that is not closed where its cell ends, or a "
            f'cell of enormous length ({error}). A quotation mark inside a cell is written "".'
        ) from error


def _fit(text: str, delimiter: str, score: HeaderScore) -> tuple[int, int]:
    """Score a delimiter: first by the known headers it yields, then by the median row width."""
    try:
        rows = list(islice(filter(any, _rows(text, delimiter, strict=False)), limits.HEAD_ROWS))
    except Unreadable:
        return -1, 0
    if not rows:
        return 1, 0  # nothing but this delimiter
    widths = sorted(map(len, rows))
    return max(map(score, rows)), widths[(len(widths) - 1) // 2]
