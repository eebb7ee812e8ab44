"""What a document may be. It comes from anywhere, so each limit is checked before the work."""

from benchdb.errors import BenchdbError

MAX_BYTES = 100 * 2**20
MAX_MARKUP_BYTES = 30 * 2**20
"""Of HTML, XML, LaTeX or pasted text, and of the unpacked text of a Word file."""
MAX_PAGES = 1000
MAX_PAGE_CHARACTERS = 50_000
MAX_PAGE_PHRASES = 5000
"""A page with more of either is a map or a plot. It is passed over, and named."""
MAX_COLUMNS = 200
MAX_CELLS = 500_000
"""In all the tables of one document."""


class DocumentError(BenchdbError):
    """A document cannot be read, or lacks the table that was asked for."""


class PageTooFull(Exception):
    pass


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise DocumentError(f"It holds more than the limit of {limit // 2**20} MB.")


def check_shape(cells: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise DocumentError(f"A table has more than the limit of {MAX_COLUMNS} columns.")
    if cells > MAX_CELLS:
        raise DocumentError(f"Its tables have more than the limit of {MAX_CELLS:,} cells.")
