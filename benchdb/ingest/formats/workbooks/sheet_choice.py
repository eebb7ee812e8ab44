"""Open a workbook, choose the sheet that holds the tests, and read it into a `Grid`."""

import io
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice

from benchdb.errors import BenchdbError
from benchdb.ingest.cells import FormattedCell
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Grid, HeaderScore, build_grid
from benchdb.ingest.formats.workbooks.ods import OdsReader
from benchdb.ingest.formats.workbooks.sheet_cells import Worksheet
from benchdb.ingest.formats.workbooks.xlsx import XlsxReader
from benchdb.ingest.problems import Message, Unreadable, quoted
from benchdb.ingest.vocabulary.symbols import says_computed

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Return whether the content starts like an xlsx, ods or xls file."""
    return content.startswith((_ZIP, _OLE))


def read_workbook(file: io.BufferedIOBase, sheet: str | None, score: HeaderScore) -> Grid:
    """Read the named sheet, or else the only one that holds tests.

    A merged cell is copied to its whole range.

    Raises:
        Unreadable: If the file is damaged, or the sheet is missing or cannot be chosen.
    """
    try:
        return _read(_opened(file), sheet, score)
    except (BenchdbError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail in any of three parsers, in any way
        raise Unreadable(
            f"it is damaged, protected by a password, or not a workbook ({error})."
        ) from error


def _opened(file: io.BufferedIOBase) -> Callable[[], Iterator[Worksheet]]:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    if file.read(len(_OLE)) == _OLE:
        from benchdb.ingest.formats.workbooks.xls import XlsReader

        file.seek(0)
        return XlsReader(file.read()).pages
    archive = zipfile.ZipFile(file)
    limits.check_unpacked(sum(part.file_size for part in archive.infolist()), size)
    return (OdsReader if "content.xml" in archive.namelist() else XlsxReader)(archive).pages


def _read(pages: Callable[[], Iterator[Worksheet]], sheet: str | None, score: HeaderScore) -> Grid:
    surveyed = [(page, None if sheet else _score(page, score)) for page in pages()]
    names = tuple(page.name for page, _ in surveyed)
    try:
        shown = [each for each in surveyed if each[0].visible] or surveyed
        scores = {page.name: points for page, points in shown}
        chosen = _named(sheet, names) if sheet else _with_tests(scores)
        remaining = pages()
        page = next(page for page in remaining if page.name == chosen)
        grid = build_grid(page.without_strays())
    except Unreadable as error:
        error.sheets = names
        raise
    grid.spread(page.merged)
    grid.sheets, grid.widths, grid.notices = names, None, page.notices
    grid.hidden_rows, grid.hidden_columns = page.hidden_rows, page.hidden_columns
    if says_computed(chosen):
        grid.notices.append(f"The sheet is called {quoted(chosen)}: are its results measured?")
    if len(names) > 1 and not sheet:
        cause, remedy = f"Read the sheet {quoted(chosen)}", "--sheet chooses another."
        grid.notices.append(Message(f"{cause}.", remedy, "sheet", text=f"{cause}; {remedy}"))
    return grid


def _score(page: Worksheet, score: HeaderScore) -> tuple[int, int] | None:
    """Return the best header score of the first rows and of the first columns; None if empty."""
    filled = (row[: limits.COLUMNS] for _, row in page.rows if any(row))
    try:
        head = [
            [cell.value if isinstance(cell, FormattedCell) else cell for cell in row]
            for row in islice(filled, limits.HEAD_ROWS)
        ]
    except Unreadable:
        return 0, 0  # over a limit, which matters only if it is the sheet to read
    sides = ([row[position] for row in head if len(row) > position] for position in range(2))
    return (max(map(score, head)), max(map(score, sides))) if head else None


def _named(wanted: str, names: tuple[str, ...]) -> str:
    """Return the sheet that a name, or a number counted from 1, refers to."""
    for name in sorted(names, key=lambda name: name != wanted):
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise Unreadable(f"there is no sheet {quoted(wanted)}, only {', '.join(map(quoted, names))}.")


def _with_tests(scores: dict[str, tuple[int, int] | None]) -> str:
    """Return the only sheet whose header scores suggest tests, or raise `Unreadable`."""
    filled = {name: points for name, points in scores.items() if points is not None}
    across, down = ([name for name in filled if filled[name][way] > 1] for way in (0, 1))
    candidates = across or down or [*filled] or [*scores][:1]
    if not candidates:
        raise Unreadable("it is empty.")
    if len(candidates) > 1:
        listed = ", ".join(map(quoted, candidates))
        cause = f"the sheets {listed} could each hold the tests."
        raise Unreadable(Message(cause, "Choose with --sheet.", "sheet"))
    return candidates[0]
