"""`read_tests` and `inspect_tests`: read and validate tests, without a database."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchdb.errors import UsageError
from benchdb.ingest.columns.matching import Matcher
from benchdb.ingest.formats.grid import Grid
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.stated_roles import origin_of
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import OPEN_SYMBOL, Message, Problem, Unreadable
from benchdb.ingest.refusal import Refused
from benchdb.ingest.result import Reading, assemble
from benchdb.ingest.source_to_sheet import Source, name_of, open_source
from benchdb.ingest.values import validation
from benchdb.ingest.values.cell_messages import Findings
from benchdb.ingest.values.cleaning import clean_cells
from benchdb.ingest.values.marked_cells import MarkedCells, literal_options
from benchdb.ingest.values.parsing import Parser
from benchdb.ingest.values.row_roles import decide_roles
from benchdb.ingest.vocabulary.header_matching import Vocabulary, vocabulary

__all__ = ["Source", "inspect_tests", "read_tests"]


def read_tests(
    source: Source,
    *,
    kind: str | None = None,
    options: ReadOptions | None = None,
    require_measured: bool = True,
    name: str | None = None,
) -> Reading:
    """Read and validate tests, without a database.

    Args:
        source: A path (CSV, TSV, xlsx, xls, ods, JSON or a paper), a DataFrame, or a document's
            table or list of tables to join.
        kind: "bond", "shear" or "flexure". The default is that of ``options``.
        options: How to read the source.
        require_measured: Whether each row needs a measured result. Set it to False for specimens
            that are only to be predicted.
        name: What messages call the source. The default is the file's name.

    Returns:
        The reading. Its ``table`` has the catalogue's columns, each in the unit that ends its name.

    Raises:
        Refused: If the source has any problem. It lists all of them.
        UsageError: If no kind is given.

    Example:
        >>> tests = pd.DataFrame({"Specimen": ["Made-up-1"], "Pu (N)": [12500]})
        >>> read_tests(tests, kind="bond").table["load_kn"].tolist()
        [12.5]
    """
    reading = inspect_tests(
        source, kind=kind, options=options, require_measured=require_measured, name=name
    )
    if reading.problems:
        raise Refused(reading.name, reading.problems, reading)
    return reading


def inspect_tests(
    source: Source,
    *,
    kind: str | None = None,
    options: ReadOptions | None = None,
    require_measured: bool = True,
    name: str | None = None,
    predicted: bool = False,
) -> Reading:
    """Read tests like `read_tests`, but list the problems in the result and do not raise them.

    Args:
        source: A path, a DataFrame, or a document's table or list of tables to join.
        kind: "bond", "shear" or "flexure". The default is that of ``options``.
        options: How to read the source.
        require_measured: Whether each row needs a measured result.
        name: What messages call the source. The default is the file's name.
        predicted: Whether the results are a model's predictions, which may be zero.

    Returns:
        The reading, with the rows that were not refused in ``table``, in the catalogue's units. Do
        not rely on them if a problem has no ``row``: that refuses the whole source.

    Example:
        >>> tests = pd.DataFrame({"specimen": ["Made-up-1", "Made-up-2"], "load_kn": [12.5, -1]})
        >>> print(*inspect_tests(tests, kind="bond").problems)
        row 2, column 'load_kn': -1 kN is impossible: it cannot be negative.
    """
    how = {"require_measured": require_measured, "predicted": predicted}
    reading = parse(source, kind=kind, options=options, name=name, **how).reading
    # The answers change headers and cells, so other problems wait until they are given.
    symbols = [p for p in reading.problems if Message.of(p.message).code == OPEN_SYMBOL]
    return replace(reading, problems=tuple(symbols)) if symbols else reading


class Parsed(NamedTuple):
    """A source with all its rows, the parser of those that are not skipped, and the result."""

    sheet: Sheet
    parser: Parser
    reading: Reading


def parse(
    source: Source,
    *,
    kind: str | None,
    options: ReadOptions | None,
    name: str | None,
    require_measured: bool = True,
    predicted: bool = False,
    ask_always: bool = False,
) -> Parsed:
    """Do the work of `inspect_tests`. See `decide_roles` for ``ask_always``."""
    options = options or ReadOptions()
    kind = kind or options.kind
    if kind is None:
        cause, remedy = "Name the kind of test", "--kind bond, shear or flexure."
        raise UsageError(Message(f"{cause}.", remedy, "kind", text=f"{cause}, with {remedy}"))
    name, known = name_of(source, name), vocabulary(kind)
    try:
        grid, sheet = open_source(source, options, known)
        tests = sheet.tests()
        if sheet.is_worksheet:
            options = literal_options(sheet, known, options)
        matcher = Matcher(known, options, problems=sheet.problems, notices=sheet.notices)
        matcher.match(tests)
        findings = clean_cells(tests, matcher)
        notes = decide_roles(tests, matcher, asks=require_measured, ask_always=ask_always)
        marked = MarkedCells(tests, findings) if sheet.is_worksheet else None
        parser = Parser(findings, grid.delimiter, predicted, notes, marked, asks=require_measured)
    except Unreadable as error:
        return _failed(name, known, Message.of(error), error.sheets)
    except MemoryError:
        return _failed(name, known, "it is too large for this computer's memory. Split it.")
    validation.check_required(parser, require_measured=require_measured)
    validation.check_depths(parser)
    validation.check_proportions(parser)
    validation.check_identities(parser)
    reading = assemble(name, grid, parser, sheet.misshapen)
    if sheet.is_worksheet:
        origin, checksum = origin_of(sheet) or (name, reading.checksum)
        reading = replace(reading, origin=origin, checksum=checksum)
    return Parsed(sheet, parser, reading)


def _failed(name: str, known: Vocabulary, why: str, sheets: tuple[str, ...] = ()) -> Parsed:
    """Return an empty reading whose only problem is ``why``."""
    grid = Grid([], np.array([], dtype=int), sheets=sheets)
    matcher = Matcher(known, ReadOptions(), problems=[Problem(why)])
    parser = Parser(Findings(matcher, grid.row_numbers))
    return Parsed(Sheet([], [], grid.row_numbers), parser, assemble(name, grid, parser, {}))
