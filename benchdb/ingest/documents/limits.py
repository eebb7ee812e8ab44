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


class DocumentError(BenchdbError):
    """A document cannot be read, or does not have the requested table."""


class PageTooFull(Exception):
    """A PDF page exceeds `MAX_PAGE_CHARACTERS` or `MAX_PAGE_PHRASES`."""


def check_size(size: int, limit: int) -> None:
    """Raise `DocumentError` if ``size`` exceeds ``limit``. Both are in bytes."""
    if size > limit:
        raise DocumentError(f"It holds more than the limit of {limit // 2**20} MB.")


def check_shape(cells: int, columns: int) -> None:
    """Raise `DocumentError` if the number of cells or columns exceeds its limit."""
    if columns > MAX_COLUMNS:
        raise DocumentError(f"A table has more than the limit of {MAX_COLUMNS} columns.")
    if cells > MAX_CELLS:
        raise DocumentError(f"Its tables have more than the limit of {MAX_CELLS:,} cells.")
