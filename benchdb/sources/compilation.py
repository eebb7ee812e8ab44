"""Shared tools for the readers of public compilations.

`Source` describes a file. `workbook_cells` and `matlab_cells` read its cells. `Compilation` builds
the table in the catalogue's columns, and records each correction and assumption of the reader.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd

from benchdb.ingest.problems import RowFlag
from benchdb.quality.flags import Severity


@dataclass(frozen=True, kw_only=True)
class Source:
    """A public file of tests on GitHub, pinned to a commit and a checksum.

    Attributes:
        id: The source's name, which is also the name of the dataset that it becomes.
        kind: "bond", "shear" or "flexure".
        title: A short description of the tests.
        rows: The number of tests in the file.
        repository: The repository, as "owner/name".
        commit: The hash of the pinned commit.
        file: The file's path in the repository.
        sha256: The checksum that the file must have.
        credit: Who compiled the file.
        licence: The licence that the compiler states.
        reader: The function that converts the file's content.
        host: The server to download from.
    """

    id: str
    kind: str
    title: str
    rows: int
    repository: str
    commit: str
    file: str
    sha256: str
    credit: str
    licence: str
    reader: Callable[[bytes], Compilation] = field(repr=False)
    host: str = "https://raw.githubusercontent.com"

    @property
    def url(self) -> str:
        """The address that the file is downloaded from."""
        return f"{self.host}/{self.repository}/{self.commit}/{quote(self.file)}"


def workbook_cells(content: bytes, sheet: str) -> pd.DataFrame:
    """Read an Excel sheet whose first row is the header. The index is the sheet's row number."""
    from python_calamine import CalamineWorkbook

    rows = CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_name(sheet).to_python()
    # A column without a heading is named by its position, counting from 1.
    header = [text(cell) or str(position) for position, cell in enumerate(rows[0], 1)]
    return pd.DataFrame(rows[1:], columns=header, index=range(2, len(rows) + 1), dtype=object)


def matlab_cells(content: bytes, columns: Sequence[str]) -> pd.DataFrame:
    """Rebuild a sheet from a .mat file, in which MATLAB's ``xlsread`` split numbers from text.

    The 3 header rows are dropped, and ``columns`` names the columns. The index is the sheet's row
    number.
    """
    from scipy.io import loadmat

    arrays = loadmat(BytesIO(content))
    numbers, texts = arrays["TEST_DATABASE_NUM"], arrays["tmpTXT"]
    cells = np.full(texts.shape, np.nan, dtype=object)
    cells[:, : numbers.shape[1]] = numbers
    for place, cell in np.ndenumerate(texts):
        if cell.size:
            cells[place] = str(cell[0])
    return pd.DataFrame(cells[3:], columns=list(columns), index=range(4, len(cells) + 1))


def text(cell: Any) -> str | None:
    """Convert a cell to text with single spaces, or to None if it is empty. 4.0 becomes "4"."""
    if pd.isna(cell):
        return None
    return (f"{cell:.12g}" if isinstance(cell, float) else " ".join(str(cell).split())) or None


def texts(cells: pd.Series) -> pd.Series:
    """Convert each cell of a column with `text`."""
    return pd.Series([text(cell) for cell in cells], cells.index, dtype="str")


def numbers(cells: pd.Series) -> pd.Series:
    """Convert a column to numbers. "", "-" and "NA" become NaN; other text raises `ValueError`."""
    return cells.mask(cells.isin(["", "-", "NA"])).astype(float)


Span = int | tuple[int, int]
"""One row number, or the first and last row numbers of a range (both included)."""


class Compilation:
    """The tests of one file, while a reader converts them to the catalogue's columns.

    A reader copies columns with `take`. It changes a value only through `correct`, so that the
    original is never lost. In the methods, ``where`` is a mask of rows, or True for all rows.

    Attributes:
        cells: The file's own cells, indexed by its row numbers.
        table: The converted tests, with the same index. ``technique`` starts as "EB".
        flags: The reader's flags. The ``row`` of each is the file's row number.
    """

    def __init__(self, cells: pd.DataFrame, source: str) -> None:
        self.cells = cells
        self.table = pd.DataFrame(
            {"source": [f"{source}, row {row}" for row in cells.index], "technique": "EB"},
            index=cells.index,
        )
        self.flags: list[RowFlag] = []

    def rows(self, *spans: Span) -> pd.Series:
        """Return a mask of the rows that have these numbers, or lie in these ranges."""
        ranges = (range(s, s + 1) if isinstance(s, int) else range(s[0], s[1] + 1) for s in spans)
        chosen = [row for span in ranges for row in span]
        return pd.Series(self.table.index.isin(chosen), self.table.index)

    def take(self, columns: Mapping[str, str], *, divide_by: float = 1) -> None:
        """Copy numeric columns from the file to the table.

        Args:
            columns: The file's column name for each catalogue field.
            divide_by: A unit conversion, such as 1000 from MPa to GPa.
        """
        for name, column in columns.items():
            self.table[name] = numbers(self.cells[column]) / divide_by

    def keep(self, *columns: str) -> None:
        """Keep columns of the file that the catalogue lacks, as text named "original <name>"."""
        for column in columns:
            self.table[f"original {column}"] = texts(self.cells[column])

    def flag(
        self,
        where: Any,
        code: str,
        severity: Severity,
        message: str,
        *,
        field: str | None = None,
        original: pd.Series | None = None,
    ) -> None:
        """Add a flag to each selected row.

        Args:
            where: The rows to flag.
            code: The flag's name, such as "possible-repeat".
            severity: "info", "suspect" or "bound".
            message: The text that the user sees.
            field: The column that the flag is about, if any.
            original: A column of the file's values, to store with the flags.
        """
        for row in self.table.index[np.broadcast_to(where, len(self.table))]:
            was = None if original is None else text(original[row])
            self.flags.append(RowFlag(row, code, severity, message, field, was))

    def correct(
        self, where: Any, field: str, value: Any, code: str, severity: Severity, message: str
    ) -> None:
        """Replace ``field`` in the selected rows, and add a flag that keeps the old value.

        ``value`` is one value, a column, or None for unknown. See `flag` for the other arguments.
        """
        self.flag(where, code, severity, message, field=field, original=self.table[field])
        mask = np.broadcast_to(where, len(self.table))
        self.table[field] = self.table[field].mask(mask, np.nan if value is None else value)

    def assume(self, where: Any, field: str) -> None:
        """Record in ``assumed`` that the reader inferred this field in the selected rows."""
        listed = self.table.get("assumed", pd.Series(None, self.table.index, dtype="str"))
        extended = (listed + f"; {field}").fillna(field)
        self.table["assumed"] = listed.mask(np.broadcast_to(where, len(listed)), extended)

    def make_names_unique(self) -> None:
        """Add the row number to a name that an earlier specimen of the same stated study has."""
        self.correct(
            self.table.duplicated(["study", "specimen"]),
            "specimen",
            self.table["specimen"] + " (row " + self.table.index.astype(str) + ")",
            "repeated-name",
            "info",
            "An earlier row of this study has the same name, so the row number was added.",
        )
