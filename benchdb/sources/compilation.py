"""A compilation on its way into catalogue columns, with a record of every liberty taken."""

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
    """Someone else's file of tests, pinned to a commit and a checksum."""

    id: str
    """Also the name of the dataset that it becomes."""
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
        """Where the file is downloaded from."""
        return f"{self.host}/{self.repository}/{self.commit}/{quote(self.file)}"


def workbook_cells(content: bytes, sheet: str) -> pd.DataFrame:
    """A worksheet whose first row is its header."""
    from python_calamine import CalamineWorkbook

    rows = CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_name(sheet).to_python()
    # A column without a heading goes by its position.
    header = [text(cell) or str(position) for position, cell in enumerate(rows[0], 1)]
    return pd.DataFrame(rows[1:], columns=header, index=range(2, len(rows) + 1), dtype=object)


def matlab_cells(content: bytes, columns: Sequence[str]) -> pd.DataFrame:
    """The sheet that MATLAB's ``xlsread`` split into numbers and text, less its 3 header rows."""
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
    """A cell as text with single spaces, or None if it is empty. The number 4 is "4"."""
    if pd.isna(cell):
        return None
    return (f"{cell:.12g}" if isinstance(cell, float) else " ".join(str(cell).split())) or None


def texts(cells: pd.Series) -> pd.Series:
    """A column as text."""
    return pd.Series([text(cell) for cell in cells], cells.index, dtype="str")


def numbers(cells: pd.Series) -> pd.Series:
    """A column as numbers. The compilers' marks for nothing are NaN; any other text raises."""
    return cells.mask(cells.isin(["", "-", "NA"])).astype(float)


Span = int | tuple[int, int]
"""A row's number, or those of a first and a last row."""


class Compilation:
    """The tests of one file, indexed by its row numbers.

    A reader copies columns with `take` and changes a value only through `correct`, so that the
    original is never lost.
    """

    def __init__(self, cells: pd.DataFrame, source: str) -> None:
        self.cells = cells
        self.table = pd.DataFrame(
            {"source": [f"{source}, row {row}" for row in cells.index], "technique": "EB"},
            index=cells.index,
        )
        self.flags: list[RowFlag] = []
        """Their ``row`` is the file's row number."""

    def rows(self, *spans: Span) -> pd.Series:
        """A mask of the rows with these numbers."""
        ranges = (range(s, s + 1) if isinstance(s, int) else range(s[0], s[1] + 1) for s in spans)
        chosen = [row for span in ranges for row in span]
        return pd.Series(self.table.index.isin(chosen), self.table.index)

    def take(self, columns: Mapping[str, str], *, divide_by: float = 1) -> None:
        """Copy numbers from the file's columns (the values) to the catalogue's (the keys)."""
        for name, column in columns.items():
            self.table[name] = numbers(self.cells[column]) / divide_by

    def keep(self, *columns: str) -> None:
        """Keep columns that the catalogue lacks, under names that no catalogue column has."""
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
        """Say something about the rows ``where`` is true."""
        for row in self.table.index[np.broadcast_to(where, len(self.table))]:
            was = None if original is None else text(original[row])
            self.flags.append(RowFlag(row, code, severity, message, field, was))

    def correct(
        self, where: Any, field: str, value: Any, code: str, severity: Severity, message: str
    ) -> None:
        """Replace a value, or with None make it unknown. The flag keeps what the file said."""
        self.flag(where, code, severity, message, field=field, original=self.table[field])
        mask = np.broadcast_to(where, len(self.table))
        self.table[field] = self.table[field].mask(mask, np.nan if value is None else value)

    def assume(self, where: Any, field: str) -> None:
        """Mark a value as the reader's inference and not the compiler's word."""
        listed = self.table.get("assumed", pd.Series(None, self.table.index, dtype="str"))
        extended = (listed + f"; {field}").fillna(field)
        self.table["assumed"] = listed.mask(np.broadcast_to(where, len(listed)), extended)

    def tell_namesakes_apart(self) -> None:
        """Add its row number to a name that an earlier specimen of the same study has."""
        self.correct(
            self.table.duplicated(["study", "specimen"]),
            "specimen",
            self.table["specimen"] + " (row " + self.table.index.astype(str) + ")",
            "repeated-name",
            "info",
            "An earlier row of this study has the same name, so the row number was added.",
        )
