"""A table as a file."""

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

_MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_WIDEST_COLUMN = 50


class _Exact(float):
    """XlsxWriter formats 16 digits, and a float needs 17 to be read back unchanged."""

    def __format__(self, _: str) -> str:
        return repr(self)


def to_excel(table: pd.DataFrame, *, sheet: str = "Table", notes: Sequence[str] = ()) -> bytes:
    """An xlsx file, with any ``notes`` on a second sheet.

    Text is stored in text cells, which are never run as formulas, so it needs no guard.
    """
    import xlsxwriter

    if len(table) > _MOST_ROWS:
        raise BenchdbError(f"A sheet holds {_MOST_ROWS:,} rows, not {len(table):,}. Use CSV.")
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        page, bold = book.add_worksheet(sheet), book.add_format({"bold": True})
        page.freeze_panes(1, 0)
        for position, cells in enumerate(columns_of(table)):
            name = str(table.columns[position])
            page.write_string(0, position, name, bold)
            longest = max(len(text) for text in [name, *cells] if isinstance(text, str))
            if longest > _LONGEST_TEXT:
                raise BenchdbError(f"Column {name} has text too long for a workbook. Use CSV.")
            page.set_column(position, position, min(max(longest, 8) + 2, _WIDEST_COLUMN))
            for row, cell in enumerate(cells, start=1):
                if isinstance(cell, str):
                    page.write_string(row, position, cell)
                elif isinstance(cell, bool):
                    page.write_boolean(row, position, cell)
                elif cell is not None:
                    page.write_number(row, position, _Exact(cell))
        if notes:
            page = book.add_worksheet("Notes")
            for row, note in enumerate(notes):
                page.write_string(row, 0, note)
    return file.getvalue()


SUFFIXES = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".json": "json",
    ".xlsx": "xlsx",
    ".md": "markdown",
    ".tex": "latex",
    ".txt": "table",
}


def style_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for."""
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
) -> bytes:
    """The content of a file, in a style of `render` or as "xlsx"."""
    if style == "xlsx":
        return to_excel(table, notes=notes)
    text = render(table, style, decimals=decimals, notes=notes, width=0)
    # Without a byte-order mark Excel reads accents and Chinese in the system's code page.
    marked = style in ("csv", "tsv") and not text.isascii()
    return text.encode("utf-8-sig" if marked else "utf-8")


def write_table(
    table: pd.DataFrame,
    path: str | os.PathLike[str],
    *,
    decimals: Mapping[str, int] | None = None,
    notes: Sequence[str] = (),
) -> None:
    """Write the whole table, or nothing, in the format that the suffix names."""
    write_atomically(path, to_bytes(table, style_of(path), decimals=decimals, notes=notes))


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace a file only once its new content is complete."""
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
