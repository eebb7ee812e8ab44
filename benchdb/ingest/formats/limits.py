"""Size limits that refuse a file before it can exhaust the memory."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from benchdb.ingest.formats import limits
from benchdb.ingest.problems import Unreadable

FILE_BYTES = 1_000_000_000
UNPACKED_BYTES = 2_000_000_000
PACKING = 200
"""The largest compression ratio. A real workbook unpacks to some tens of times its size."""
PART_BYTES = 100_000_000
"""The limit for a workbook's table of texts or of styles, which is held in memory whole."""
ROW_BYTES = 8_000_000
ROWS = 1_000_000
COLUMNS = 1_000
CELLS = 100_000_000
TEXT_LENGTH = 32_767
"""The most characters in a workbook's cell, so that anything stored can be exported."""

NAME_LENGTH = 500
"""The most characters in the name of a specimen, study or dataset.

At four bytes a character, this still fits PostgreSQL's indexes.
"""

HEAD_ROWS = 50
"""The number of rows at the top of a file that are searched for the header."""

_SPLIT = "Split it, or save the sheet as CSV."


def check_file(size: int) -> None:
    """Raise `Unreadable` if a file of ``size`` bytes is too large."""
    if size > FILE_BYTES:
        raise Unreadable(f"the file is over the limit of {FILE_BYTES / 1e6:,g} MB. Split it.")


def check_unpacked(size: int, packed: int) -> None:
    """Raise `Unreadable` if a workbook of ``packed`` bytes unpacks to too large a ``size``."""
    if size > UNPACKED_BYTES:
        limit = f"{UNPACKED_BYTES / 1e6:,g} MB"
    elif size > max(PART_BYTES, packed * PACKING):
        limit = f"{PACKING} times its size"
    else:
        return
    raise Unreadable(
        f"the workbook unpacks to {size / 1e6:,.0f} MB, over the limit of {limit}. {_SPLIT}"
    )


def check_part(size: int, what: str) -> None:
    """Raise `Unreadable` if the part of a workbook called ``what`` has too many bytes."""
    if size > PART_BYTES:
        raise Unreadable(f"its {what} are over the limit of {PART_BYTES / 1e6:,g} MB. {_SPLIT}")


def check_row(size: int) -> None:
    """Raise `Unreadable` if a row of ``size`` bytes is too long."""
    if size > ROW_BYTES:
        raise Unreadable(f"one of its rows is over the limit of {ROW_BYTES / 1e6:,g} MB.")


def check_shape(
    rows: int, columns: int = 1, *, head: int = HEAD_ROWS, cells: int | None = None
) -> None:
    """Raise `Unreadable` if a table has too many rows, columns or cells.

    Args:
        head: How many of the rows may be titles and headers, which do not count.
        cells: The number of cells, if it is not ``rows`` × ``columns``.
    """
    for size, limit, what in (
        (rows - head, ROWS, "rows"),
        (columns, COLUMNS, "columns"),
        (rows * columns if cells is None else cells, CELLS, "cells"),
    ):
        if size > limit:
            raise Unreadable(f"the table is over the limit of {limit:,} {what}. Split it.")


_BETWEEN_RECORDS = re.compile(r"\}\s*,?\s*\{")


def measure_delimited(file: io.BufferedIOBase, encoding: str, delimiter: str) -> None:
    """Scan a delimited file without storing it; raise `Unreadable` if it is over a limit."""
    rows = widest = 0
    # The reader reports a stray quotation mark later, with its row.
    with _as_text(file, encoding) as text, suppress(csv.Error):
        for row in filter(any, csv.reader(_lines(text), delimiter=delimiter)):
            rows += 1
            if len(row) > widest or not rows % 1000:
                widest = max(widest, len(row))
                limits.check_shape(rows, widest)
    limits.check_shape(rows, widest)


def measure_json(file: io.BufferedIOBase, encoding: str) -> None:
    """Scan a JSON file without parsing it; raise `Unreadable` if it has too many objects."""
    records = 0
    with _as_text(file, encoding) as text:
        while chunk := text.read(1 << 22):
            records += len(_BETWEEN_RECORDS.findall(chunk))
            limits.check_shape(records, head=0)


def _lines(text: io.TextIOBase) -> Iterator[str]:
    while line := text.readline(limits.ROW_BYTES + 1):
        limits.check_row(len(line))
        yield line


@contextmanager
def _as_text(file: Any, encoding: str) -> Iterator[io.TextIOBase]:
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, "replace", newline="")
    try:
        yield text
    finally:
        text.detach()
