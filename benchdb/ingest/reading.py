"""From a file, a DataFrame or a paper's tables to a validated table in the catalogue's columns."""

import numpy as np

from benchdb.errors import UsageError
from benchdb.ingest.columns.matching import Matcher
from benchdb.ingest.formats.grid import Grid
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, Problem, Unreadable
from benchdb.ingest.refusal import Refused
from benchdb.ingest.result import Reading, assemble
from benchdb.ingest.source_to_sheet import Source, name_of, open_source
from benchdb.ingest.values import validation
from benchdb.ingest.values.cell_messages import Findings
from benchdb.ingest.values.cleaning import tidy_cells
from benchdb.ingest.values.parsing import Parser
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
    """Read and validate tests, with no database. Any problem raises `Refused`.

    ``source`` is a path, a DataFrame, or a document's table or list of tables to join. ``name`` is
    what messages call it: by default, the file's name.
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
    """Like `read_tests`, but problems are listed in the result and not raised.

    ``predicted`` says that the file's results are a model's, and so may be zero.
    """
    options = options or ReadOptions()
    kind = kind or options.kind
    if kind is None:
        cause, remedy = "Name the kind of test", "--kind bond, shear or flexure."
        raise UsageError(Message(f"{cause}.", remedy, "kind", text=f"{cause}, with {remedy}"))
    name, known = name_of(source, name), vocabulary(kind)
    try:
        grid, sheet = open_source(source, options, known)
        matcher = Matcher(known, options, problems=sheet.problems, notices=sheet.notices)
        matcher.match(sheet)
        parser = Parser(tidy_cells(sheet, matcher), grid.delimiter, predicted)
    except Unreadable as error:
        return _nothing(name, known, Message.of(error), error.sheets)
    except MemoryError:
        return _nothing(name, known, "it is too large for this computer's memory. Split it.")
    validation.check_required(parser, require_measured=require_measured)
    validation.check_depths(parser)
    validation.check_proportions(parser)
    validation.check_identities(parser)
    return assemble(name, grid, parser, sheet.misshapen)


def _nothing(name: str, known: Vocabulary, why: str, sheets: tuple[str, ...] = ()) -> Reading:
    grid = Grid([], np.array([], dtype=int), sheets=sheets)
    matcher = Matcher(known, ReadOptions(), problems=[Problem(why)])
    return assemble(name, grid, Parser(Findings(matcher, grid.row_numbers)), {})
