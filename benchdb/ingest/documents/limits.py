"""Size limits for documents, and the errors raised while reading one.

A document is untrusted input, so each limit is checked before the work that it limits.
"""

from benchdb.errors import BenchdbError

MAX_BYTES = 100 * 2**20
MAX_MARKUP_BYTES = 30 * 2**20
"""The limit for HTML, XML, LaTeX or pasted text, and for the unpacked XML of a Word file."""
MAX_PAGES = 1000
MAX_PAGE_CHARACTERS = 50_000
MAX_PAGE_PHRASES = 5000
"""A PDF page over either page limit is taken for a map or a plot, and skipped with a notice."""
MAX_COLUMNS = 200
MAX_CELLS = 500_000
"""The limit for all the tables of one document together."""
MAX_ELEMENTS = 2_000_000
"""The limit for the tags, attributes and texts of markup, or the commands and braces of LaTeX."""
MAX_DEPTH = 256
"""The limit for the nesting of HTML elements. The XML parser has the same one."""
MAX_LINES = 500_000
"""The limit for plain text."""


class DocumentError(BenchdbError):
    """A document cannot be read, or does not have the requested table."""


class PageTooFull(Exception):
    """A PDF page exceeds `MAX_PAGE_CHARACTERS` or `MAX_PAGE_PHRASES`."""


def check_size(size: int, limit: int) -> None:
    """Raise `DocumentError` if ``size`` exceeds ``limit``. Both are in bytes."""
    if size > limit:
        raise DocumentError(f"It holds more than the limit of {limit // 2**20} MB.")


def check_count(count: int, limit: int, what: str) -> None:
    """Raise `DocumentError` if there are more than ``limit`` of ``what``, such as "lines"."""
    if count > limit:
        raise DocumentError(f"It has more than the limit of {limit:,} {what}.")


def check_shape(cells: int, columns: int) -> None:
    """Raise `DocumentError` if the number of cells or columns exceeds its limit."""
    if columns > MAX_COLUMNS:
        raise DocumentError(f"A table has more than the limit of {MAX_COLUMNS} columns.")
    if cells > MAX_CELLS:
        raise DocumentError(f"Its tables have more than the limit of {MAX_CELLS:,} cells.")
