"""Write a table to a file: CSV, TSV, JSON, Excel, Markdown, LaTeX or plain text."""

import io
import os
import shutil
import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from benchdb._util.file_system import replace_file, why_unwritable
from benchdb._util.table_cells import columns_of
from benchdb._util.table_text import render
from benchdb.errors import BenchdbError, UsageError

SUFFIXES = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".json": "json",
    ".xlsx": "xlsx",
    ".md": "markdown",
    ".tex": "latex",
    ".txt": "table",
}
"""The format for each file suffix."""

_EXCEL_MAX_ROWS = 1_048_575
_EXCEL_MAX_CHARACTERS = 32_767
_MAX_COLUMN_WIDTH = 50


class _ExactFloat(float):
    """A float that is formatted exactly. XlsxWriter writes 16 digits, but a float may need 17."""

    def __format__(self, _: str) -> str:
        return repr(self)


def to_excel(table: pd.DataFrame, *, sheet: str = "Table", notes: Sequence[str] = ()) -> bytes:
    """Return the table as the bytes of an .xlsx file, with any ``notes`` on a second sheet.

    Text is stored in text cells, which are never evaluated as formulas, so it is not escaped.

    Raises:
        BenchdbError: The table has too many rows, or a text is too long, for Excel.
    """
    import xlsxwriter

    if len(table) > _EXCEL_MAX_ROWS:
        raise BenchdbError(f"A sheet holds {_EXCEL_MAX_ROWS:,} rows, not {len(table):,}. Use CSV.")
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        page, bold = book.add_worksheet(sheet), book.add_format({"bold": True})
        page.freeze_panes(1, 0)
        for position, cells in enumerate(columns_of(table)):
            name = str(table.columns[position])
            page.write_string(0, position, name, bold)
            longest = max(len(text) for text in [name, *cells] if isinstance(text, str))
            if longest > _EXCEL_MAX_CHARACTERS:
                raise BenchdbError(f"Column {name} has text too long for a workbook. Use CSV.")
            page.set_column(position, position, min(max(longest, 8) + 2, _MAX_COLUMN_WIDTH))
            for row, cell in enumerate(cells, start=1):
                if isinstance(cell, str):
                    page.write_string(row, position, cell)
                elif isinstance(cell, bool):
                    page.write_boolean(row, position, cell)
                elif cell is not None:
                    page.write_number(row, position, _ExactFloat(cell))
        if notes:
            page = book.add_worksheet("Notes")
            for row, note in enumerate(notes):
                page.write_string(row, 0, note)
    return file.getvalue()


def style_of(path: str | os.PathLike[str]) -> str:
    """Return the format for a file's suffix, or raise `UsageError` if it is not in `SUFFIXES`."""
    style = SUFFIXES.get(Path(path).suffix.lower())
    if style is None:
        raise UsageError(f"{path}: end the name in one of {', '.join(SUFFIXES)}.")
    return style


def to_bytes(
    table: pd.DataFrame,
    style: str,
    *,
    decimals: Mapping[str, int] | None = None,
    notes: Sequence[str] = (),
    caption: str = "",
    label: str = "tab:benchdb",
) -> bytes:
    """Return the content of a table file. ``style`` is "xlsx" or a style of `render`.

    ``decimals`` and ``notes`` are as for `write_table`, ``caption`` and ``label`` as for `render`.
    """
    if style == "xlsx":
        return to_excel(table, notes=notes)
    text = render(
        table, style, decimals=decimals, notes=notes, width=0, caption=caption, label=label
    )
    # Without a byte-order mark, Excel decodes the file with the system's code page.
    needs_bom = style in ("csv", "tsv") and not text.isascii()
    return text.encode("utf-8-sig" if needs_bom else "utf-8")


def write_table(
    table: pd.DataFrame,
    path: str | os.PathLike[str],
    *,
    decimals: Mapping[str, int] | None = None,
    notes: Sequence[str] = (),
) -> None:
    """Write a table to a file, in the format given by the file's suffix.

    An existing file is replaced only when the new content is complete.

    Args:
        table: The data. Its index is not written.
        path: A name ending in .csv, .tsv, .json, .xlsx, .md, .tex or .txt.
        decimals: Decimal places by column name, for .md, .tex and .txt. The other formats keep full
            precision.
        notes: Text to print below the table, or on a second sheet in .xlsx. CSV, TSV and JSON omit
            it.

    Raises:
        UsageError: The suffix is not supported.
        BenchdbError: The file cannot be written.

    Example:
        >>> table = pd.DataFrame({"model": ["a"], "mean": [1.2345]})
        >>> write_table(table, "results.tex", decimals={"mean": 2})
    """
    write_atomically(path, to_bytes(table, style_of(path), decimals=decimals, notes=notes))


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write to a temporary file, then rename it, so that a failure leaves the old file intact.

    Raises:
        BenchdbError: The file cannot be written.
    """
    target = Path(path).resolve()
    partial = target.parent / f".{uuid.uuid4().hex}.partial"
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device must be written to, not replaced.
            target.write_bytes(content)
            return
        try:
            partial.write_bytes(content)
            if target.exists():
                shutil.copymode(target, partial)
            replace_file(partial, target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise BenchdbError(f"{path}: cannot write it: {why_unwritable(error)}.") from error
