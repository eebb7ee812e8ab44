"""From a file of any kind to its tables."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from benchdb.ingest.documents import limits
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
"""Named and not imported, because each needs a library that may be missing."""
_PLAIN_TEXT = (".txt", ".md")
SUFFIXES = tuple(_READERS)
_LIBRARIES = {"pypdfium2", "PIL", "lxml", "pylatexenc"}

Source = str | os.PathLike[str] | bytes


def is_document(path: str | os.PathLike[str]) -> bool:
    """Whether a file's name says that it is a paper, and not a table of its own."""
    return Path(path).suffix.lower() in _READERS


def read_document(source: Source, name: str | None = None) -> Document:
    """The tables of a file, or of its bytes; then ``name`` must tell the format."""
    name = name or ("document" if isinstance(source, bytes) else Path(source).name)
    with explained(name):
        content = _content(source)
        module, _, function = _reader(name, content).partition(".")
        if module not in ("pdf", "word_tables"):
            limits.check_size(len(content), limits.MAX_MARKUP_BYTES)
        found, notices = getattr(import_module(f"{__package__}.{module}"), function)(content)
    checksum = hashlib.sha256(content).hexdigest()
    tables = tuple(
        replace(table, number=number, document=name, checksum=checksum)
        for number, table in enumerate(found, 1)
    )
    return Document(name, checksum, tables, tuple(notices))


def read_pasted(text: str) -> Document:
    """The table in text copied from a PDF viewer, a web page, a spreadsheet or LaTeX source."""
    return read_document(text.encode(errors="replace"), "pasted.txt")


def page_image(source: Source, region: Region, *, whole: bool = True) -> bytes:
    """A PNG of a PDF's page, upright and with a region outlined; or of its surroundings only."""
    with explained("The document"):
        image: bytes = import_module("benchdb.ingest.documents.pdf").image(
            _content(source), region, whole
        )
    return image


def _content(source: Source) -> bytes:
    if not isinstance(source, bytes):
        with Path(source).open("rb") as file:
            source = file.read(limits.MAX_BYTES + 1)
    limits.check_size(len(source), limits.MAX_BYTES)
    if not source.strip():
        raise DocumentError("It is empty.")
    return source


def _reader(name: str, content: bytes) -> str:
    suffix = Path(name).suffix.lower()
    if b"%PDF-" in content[:1024]:
        return _READERS[".pdf"]
    if suffix in _PLAIN_TEXT:
        return "pasted.read"
    if suffix not in _READERS:
        raise DocumentError(f"Tables are read from {', '.join(SUFFIXES + _PLAIN_TEXT)} files.")
    return _READERS[suffix]


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Turn whatever stops the reading into a message that names the document."""
    try:
        yield
    except ModuleNotFoundError as error:
        if str(error.name).partition(".")[0] not in _LIBRARIES:
            raise
        raise DocumentError(
            'Documents need the extra "documents": pip install ".[documents]" in the checkout.'
        ) from None
    except OSError as error:
        raise DocumentError(f"{name} cannot be read: {error.strerror}.") from None
    except DocumentError as error:
        raise DocumentError(f"{name} cannot be read. {error}") from None
