"""Read any source (a file, a DataFrame or a paper's tables) into one `Sheet` of tests."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from benchdb._util.plurals import count
from benchdb.errors import UsageError
from benchdb.ingest.cells import Cells, cell_text, clean_name
from benchdb.ingest.documents.reading import is_document, read_document
from benchdb.ingest.documents.table import Table
from benchdb.ingest.formats.detection import read_file
from benchdb.ingest.formats.document_tables import (
    place_of,
    read_printed,
    symbol_questions,
    table_questions,
)
from benchdb.ingest.formats.grid import Grid
from benchdb.ingest.formats.records import read_frame
from benchdb.ingest.layout.header_detection import find_table, header_score
from benchdb.ingest.layout.join_tables import is_lookup, join_sheets
from benchdb.ingest.layout.row_types import classify_rows
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.side_blocks import set_blocks_apart
from benchdb.ingest.layout.split_cells import split_columns, split_rows
from benchdb.ingest.layout.stated_roles import with_stated_roles
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, Problem, Unreadable
from benchdb.ingest.vocabulary.header_matching import Vocabulary

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Table | Sequence[Table]


def name_of(source: Source, name: str | None) -> str:
    """Return what messages and the history call a source: ``name``, or else its own name."""
    if isinstance(source, str | os.PathLike):
        own = Path(source).name or str(source)
    elif isinstance(source, pd.DataFrame):
        own = "DataFrame"
    else:
        own = _as_tables(source)[0].document or "table"
    return clean_name(name or own)


def open_source(source: Source, options: ReadOptions, known: Vocabulary) -> tuple[Grid, Sheet]:
    """Return the grid that was read from a source, and the table found in it."""
    if isinstance(source, pd.DataFrame):
        grid = read_frame(source)
    elif not isinstance(source, str | os.PathLike):
        return _printed(_as_tables(source), options, known)
    elif options.tables or (is_document(source) and Path(source).is_file()):
        return _printed(_chosen(source, options), options, known)
    else:
        grid = read_file(source, options, header_score(known, options))
    sheet = _table(grid, options, known)
    if sheet.is_worksheet:
        return grid, with_stated_roles(sheet, is_file=grid.checksum is not None)
    sheet = _tests(sheet, options, known, one_study=False)
    return grid, split_rows(sheet, known, options)


def _as_tables(source: object) -> Sequence[Table]:
    tables = [source] if isinstance(source, Table) else source
    if isinstance(tables, list | tuple) and tables and all(isinstance(t, Table) for t in tables):
        return tables
    raise UsageError(
        f"Give a file's path, a DataFrame or a document's tables, not a {type(source).__name__}."
    )


def _chosen(path: str | os.PathLike[str], options: ReadOptions) -> Sequence[Table]:
    """Return the tables of a document that the user chose, or its only table."""
    document, numbers = read_document(path, symbols=options.symbols), options.tables
    if not numbers and len(document.tables) > 1:
        cause = f"this document has {count(len(document.tables), 'table')}."
        remedy = "`benchdb extract` lists them; choose with --table."
        raise Unreadable(Message(cause, remedy, "tables"))
    return [document.table(number) for number in numbers or (1,)]


def _table(grid: Grid, options: ReadOptions, known: Vocabulary) -> Sheet:
    return find_table(grid, options, known, header_score(known, options))


def _tests(sheet: Sheet, options: ReadOptions, known: Vocabulary, *, one_study: bool) -> Sheet:
    """Apply the layout steps to one table."""
    if not sheet.is_export:
        set_blocks_apart(sheet, known, options)
    sheet = classify_rows(sheet, known, options, one_study=one_study)
    return split_columns(sheet, known, options)


def _printed(
    tables: Sequence[Table], options: ReadOptions, known: Vocabulary
) -> tuple[Grid, Sheet]:
    """Read a paper's tables, and add the questions about them as a whole."""
    doubts, symbols = table_questions(tables), symbol_questions(tables)
    questions = [*doubts, *symbols]
    try:
        grid, sheet = _joined(tables, options, known)
    except Unreadable as error:
        if not questions:
            raise
        causes = " ".join(question.cause for question in questions)
        raise Unreadable(Message.of(error).prefixed(f"{causes} As it is read, ")) from None
    if options.accept_doubtful:
        sheet.doubts = [doubt.cause for doubt in doubts]
        sheet.notices += [f"{symbol.cause} It is read so." for symbol in symbols]
    else:
        sheet.problems += map(Problem, questions)
    return grid, sheet


def _joined(tables: Sequence[Table], options: ReadOptions, known: Vocabulary) -> tuple[Grid, Sheet]:
    """Read a paper's tables, and join them."""
    grids = [read_printed(table) for table in tables]
    found = [_table(grid, options, known) for grid in grids]
    if any(sheet.is_worksheet for sheet in found):
        if found[1:]:
            raise Unreadable("a worksheet cannot be joined to another table.")
        return grids[0], with_stated_roles(found[0], is_file=True)
    lookups = [is_lookup(s, [o for o in found if o is not s], known, options) for s in found]
    if all(lookups):
        lookups[max(range(len(found)), key=lambda n: len(found[n].row_numbers))] = False
    # The tables of specimens go first, so that the others have something to be joined to.
    order = sorted(range(len(tables)), key=lookups.__getitem__)
    labels = [tables[index].label for index in order]
    sheets = []
    for index in order:
        table, sheet = tables[index], found[index]
        if not lookups[index]:
            sheet = sheet.named_by_first_column(known, options)
        sheet = _tests(sheet, options, known, one_study=True)
        sheet = split_rows(_with_source(sheet, table), known, options, multiples=False)
        if len(tables) > 1:
            sheet.notices = [
                Message.of(text).prefixed(f"{table.label}: ") for text in sheet.notices
            ]
        sheets.append(sheet)
    joined, *others = sheets
    for place, sheet in enumerate(others, 1):
        pair = " or ".join(labels[:place]), labels[place]
        joined = join_sheets(joined, sheet, pair, known, options)
    if others:
        joined.notices.append(f"Rows are numbered as in {labels[0]}, with any others after them.")
    return grids[0], split_rows(_with_checksums(joined, tables), known, options)


def _with_source(sheet: Sheet, table: Table) -> Sheet:
    """Add each row's table and page to the column "source", after any text it already has."""
    index = _source_index(sheet)
    rows = [None] * len(sheet.row_numbers) if sheet.turned else sheet.row_numbers.tolist()
    places = np.array([place_of(table, row) for row in rows], dtype=object)
    if index is not None:
        places = sheet.columns[index].each(lambda own: f"{cell_text(own)}; " * (own != "")) + places
    return sheet.with_column("source", Cells.listing(places), index)


def _with_checksums(sheet: Sheet, tables: Sequence[Table]) -> Sheet:
    """Add the checksums of the documents to the column "source"."""
    index = _source_index(sheet) or 0
    checksums = dict.fromkeys(table.checksum for table in tables if table.checksum)
    ending = "".join(f"; SHA-256 {checksum}" for checksum in checksums)
    places = sheet.columns[index]
    ended = Cells(places.codes, [cell_text(place) + ending for place in places.values])
    return sheet.with_column("source", ended, index)


def _source_index(sheet: Sheet) -> int | None:
    names = [header.name.casefold() for header in sheet.headers]
    return names.index("source") if "source" in names else None
