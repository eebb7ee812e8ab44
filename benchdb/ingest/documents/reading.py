"""Read the tables of a document: the entry points, which choose a reader by file format."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from html.entities import html5
from importlib import import_module
from pathlib import Path

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.doubts import with_doubts
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.table import Document, Region

_READERS = {
    ".pdf": "pdf.read",
    ".docx": "word_tables.read",
    ".html": "html_tables.read_html",
    ".htm": "html_tables.read_html",
    ".xhtml": "html_tables.read_html",
    ".xml": "html_tables.read_xml",
    ".nxml": "html_tables.read_xml",
    ".tex": "latex_tables.read",
}
"""The reader for each suffix. It is imported on use, which keeps start-up fast."""
_PLAIN_TEXT = (".txt", ".md")
SUFFIXES = tuple(_READERS)
_SHORT_NAMES = ("mu", "nu", "pi", "xi", "Pi", "Xi", "pm", "le", "ge", "ne")

Source = str | os.PathLike[str] | bytes


def is_document(path: str | os.PathLike[str]) -> bool:
    """Return whether the file's suffix is that of a document (`SUFFIXES`), such as .pdf."""
    return Path(path).suffix.lower() in _READERS


def read_document(
    source: Source, name: str | None = None, *, symbols: Mapping[str, str] | None = None
) -> Document:
    """Extract the tables from a PDF, Word, HTML, XML, LaTeX or plain-text document.

    Args:
        source: A path, or the file's bytes.
        name: The file name, whose suffix gives the format. It defaults to the path's name. Bytes
            need a name, unless they are a PDF.
        symbols: What each of a PDF's `Table.symbols` prints, by its id: the character, or its name
            in HTML, such as "delta", "pm" or "times".

    Returns:
        A `Document` with the tables, numbered from 1, and notices about what could not be read.
        Cells hold text as printed; no units are converted.

    Raises:
        DocumentError: The file is missing, empty, damaged, too large or of an unknown format.

    Example:
        >>> document = benchdb.read_document("paper.pdf")
        >>> rows = document.table(1).rows()
    """
    name = name or ("document" if isinstance(source, bytes) else Path(source).name)
    with document_errors(name):
        content = _content(source)
        module, _, function = _reader(name, content).partition(".")
        if module not in ("pdf", "word_tables"):
            limits.check_size(len(content), limits.MAX_MARKUP_BYTES)
        read = getattr(import_module(f"{__package__}.{module}"), function)
        found, notices = read(content, _characters(symbols)) if module == "pdf" else read(content)
    checksum = hashlib.sha256(content).hexdigest()
    tables = tuple(
        replace(with_doubts(table), number=number, document=name, checksum=checksum)
        for number, table in enumerate(found, 1)
    )
    return Document(name, checksum, tables, tuple(notices))


def read_pasted(text: str) -> Document:
    r"""Extract a table from text copied from a PDF viewer, web page, spreadsheet or LaTeX source.

    Args:
        text: HTML, LaTeX, or lines with cells separated by tabs, bars, semicolons, commas or
            spaces. The first line may be a caption.

    Returns:
        A `Document` named "pasted.txt". It has no tables if the text has fewer than two rows or
        columns.

    Raises:
        DocumentError: The text is empty, too large or cannot be parsed.

    Example:
        >>> read_pasted("Beam\tV (kN)\nB1\t120").table(1).rows()
        [['Beam', 'V (kN)'], ['B1', '120']]
    """
    return read_document(text.encode(errors="replace"), "pasted.txt")


def page_image(source: Source, region: Region, *, whole: bool = True) -> bytes:
    """Render a PDF page upright, with a table's region outlined.

    Args:
        source: The PDF's path or bytes.
        region: One of `Table.regions`: a page number and a rectangle in points (1/72 inch).
        whole: If false, crop the image to the region and a margin for its caption and notes.

    Returns:
        The bytes of a PNG image. The longer side of the whole page is about 1,700 pixels.

    Raises:
        DocumentError: The PDF cannot be read.

    Example:
        >>> table = read_document("paper.pdf").table(1)
        >>> png = page_image("paper.pdf", table.regions[0], whole=False)
    """
    with document_errors("The document"):
        image: bytes = import_module("benchdb.ingest.documents.pdf").image(
            _content(source), region, whole
        )
    return image


def _characters(symbols: Mapping[str, str] | None) -> dict[str, str]:
    """Return the answers for symbols, with names replaced by characters. fi is a ligature."""
    return {
        symbol: html5.get(f"{text};", text) if text[2:] or text in _SHORT_NAMES else text
        for symbol, text in (symbols or {}).items()
    }


def _content(source: Source) -> bytes:
    if not isinstance(source, bytes):
        with Path(source).open("rb") as file:
            source = file.read(limits.MAX_BYTES + 1)
    limits.check_size(len(source), limits.MAX_BYTES)
    if not source.strip():
        raise DocumentError("It is empty.")
    return source


def _reader(name: str, content: bytes) -> str:
    """Return the reader as "module.function". A PDF is recognised by content, whatever its name."""
    suffix = Path(name).suffix.lower()
    if b"%PDF-" in content[:1024]:
        return _READERS[".pdf"]
    if suffix in _PLAIN_TEXT:
        return "pasted.read"
    if suffix not in _READERS:
        raise DocumentError(f"Tables are read from {', '.join(SUFFIXES + _PLAIN_TEXT)} files.")
    return _READERS[suffix]


@contextmanager
def document_errors(name: str) -> Iterator[None]:
    """Convert read failures to a `DocumentError` that names the document."""
    try:
        yield
    except OSError as error:
        raise DocumentError(f"{name} cannot be read: {error.strerror}.") from None
    except DocumentError as error:
        raise DocumentError(f"{name} cannot be read. {error}") from None
