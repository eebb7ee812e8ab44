"""Detect a file's format from its content, and call the reader for that format."""

import hashlib
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import cast

from benchdb.ingest.formats import limits
from benchdb.ingest.formats.delimited import find_delimiter, read_delimited
from benchdb.ingest.formats.encoding import decode, stated_encoding
from benchdb.ingest.formats.grid import Grid, HeaderScore
from benchdb.ingest.formats.limits import measure_delimited, measure_json
from benchdb.ingest.formats.records import looks_like_json, read_json
from benchdb.ingest.formats.workbooks.sheet_choice import is_workbook, read_workbook
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, Unreadable

_NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"MATLAB": "a MATLAB file",
    b"SQLite format": "a database",
    b"PAR1": "a Parquet file",
}
_HEAD_BYTES = 1 << 20
_SMALL_BYTES = 16_000_000
"""Up to this size, a delimited file is checked against the limits while it is read."""


def read_file(path: str | os.PathLike[str], options: ReadOptions, score: HeaderScore) -> Grid:
    """Read a file into a grid, with its SHA-256 checksum.

    The content decides the format, because file extensions are often wrong.

    Raises:
        Unreadable: If the file cannot be opened, is too large, or is not a table.
    """
    try:
        with _opened(Path(path)) as file:
            grid = _read(file, Path(path).suffix.lower(), options, score)
            file.seek(0)
            grid.checksum = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise Unreadable(f"cannot read it: {error.strerror}.") from error
    return grid


def _read(file: io.BufferedIOBase, suffix: str, options: ReadOptions, score: HeaderScore) -> Grid:
    head = file.read(_HEAD_BYTES)
    if len(head) < _HEAD_BYTES and not head.strip():
        raise Unreadable("the file is empty.")
    for signature, what in _NOT_TABLES.items():
        if head.startswith(signature) and not head[:4096].isascii():
            raise _unsupported(what)
    if is_workbook(head):
        return read_workbook(file, options.sheet, score)

    encoding = stated_encoding(head, options.encoding) or "latin-1"
    try:
        start = head.decode(encoding, "replace").lstrip()
    except LookupError:
        raise Unreadable(f"there is no encoding {encoding!r}; try cp1252 or gb18030.") from None
    if start[:20].lower().startswith(("<!doctype", "<html", "<?xml", "<table", "%pdf")):
        raise _unsupported("a web page or a document")
    if start.count("\0", 0, 4096) > len(start[:4096]) / 10:
        raise _unsupported("not a text file or a workbook")
    is_json = looks_like_json(start) or (start[:1] in "/[{" and suffix == ".json")
    if is_json:
        measure_json(file, encoding)
    elif file.seek(0, io.SEEK_END) > _SMALL_BYTES:
        measure_delimited(file, encoding, find_delimiter(start, options.delimiter, score))

    file.seek(0)
    text, notices = decode(file.read(), options.encoding)
    grid = read_json(text, score) if is_json else read_delimited(text, options.delimiter, score)
    grid.notices += notices
    return grid


def _unsupported(what: str) -> Unreadable:
    """Return the error for a file that is ``what``, and not in a format that can be read."""
    cause = f"this is {what}. Give a CSV, TSV, xlsx, xls, ods or JSON file; or a paper"
    return Unreadable(Message(f"{cause}:", "--table.", "tables", text=f"{cause}, with --table."))


@contextmanager
def _opened(path: Path) -> Iterator[io.BufferedIOBase]:
    if path.is_dir():
        raise _unsupported("a folder")
    limits.check_file(path.stat().st_size)
    with path.open("rb") as file:
        if path.is_file():
            yield file
            return
        # A pipe has no known size and cannot be read twice, so it is copied.
        with TemporaryFile() as copy:
            while chunk := file.read(_HEAD_BYTES):
                copy.write(chunk)
                limits.check_file(copy.tell())
            copy.seek(0)
            yield cast("io.BufferedIOBase", copy)
