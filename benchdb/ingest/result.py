"""`Reading`: the result of reading a file, with its valid rows, refused rows and columns."""

import json
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd

from benchdb.ingest.cells import cell_text, is_not_given
from benchdb.ingest.columns.column import DATASET, LEFT_OUT_COLUMNS, REFUSAL, Column
from benchdb.ingest.formats.grid import Grid
from benchdb.ingest.problems import UNUSED_COLUMNS, Message, Problem, RowFlag, listed, quoted
from benchdb.ingest.values.parsing import Parser
from benchdb.ingest.vocabulary.header_matching import Vocabulary


@dataclass(frozen=True)
class ColumnReading:
    """How one column of the file was read.

    Attributes:
        position: Counted from 1. Options can name the column by "#" and this number.
        header: The header on one line.
        field: The catalogue field or stand-in that it is read as; None if it is not read.
        unit: The unit that its numbers were taken to be in.
        status: "matched", "mapped", "extra", "ignored", "ambiguous" or "needs unit".
        detail: A remark on how it was read, or why it was not.
        suggestions: Fields that it might be.
        example: Its first value.
        codes: The file's own words in a column of categories. ``ReadOptions.values`` can say what
            they mean.
    """

    position: int
    header: str
    field: str | None
    unit: str
    status: str
    detail: str = ""
    suggestions: tuple[str, ...] = ()
    example: str = ""
    codes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """The result of reading a source: its valid rows, its problems, and how it was understood.

    ``table``, ``extras``, ``datasets`` and ``row_numbers`` hold the valid rows. Their index is the
    row's position among all data rows, counted from 0.

    Attributes:
        name: What messages call the source.
        kind: The kind of test.
        checksum: The file's SHA-256; None if the source is not a file.
        table: Every catalogue column, in the unit that ends its name. Unknown values are NaN; yes
            and no are 1 and 0.
        extras: The file's other columns, as text.
        datasets: Each row's dataset, where one is given.
        row_numbers: Each row's number as a spreadsheet shows it.
        refusals: ``row, dataset, study, specimen, detail`` for each refused row.
        refused_rows: Those rows as the file has them, with the reasons, to correct and import.
        problems: The reasons to refuse rows or the whole source.
        columns: How each column was read.
        sheets: The names of a workbook's sheets.
        flags: Flags for what was derived, removed from a cell or struck through.
        notices: What the user should know about how the source was read.
        unused: The headers of the columns that gave no value to ``table``.
        is_export: Whether the file is one of benchdb's exports.
        origin: If the source is a worksheet, the name of what it was made from. ``checksum`` is
            then the checksum of that.

    Example:
        >>> reading = benchdb.read_tests("beams.csv", kind="flexure")
        >>> moments = reading.table["moment_knm"]
        >>> print(reading.column_table(), *reading.notices)
    """

    name: str
    kind: str
    checksum: str | None
    table: pd.DataFrame
    extras: pd.DataFrame
    datasets: pd.Series
    row_numbers: pd.Series
    refusals: pd.DataFrame
    refused_rows: pd.DataFrame
    problems: tuple[Problem, ...]
    columns: tuple[ColumnReading, ...]
    sheets: tuple[str, ...]
    flags: tuple[RowFlag, ...]
    notices: tuple[str, ...]
    unused: tuple[str, ...] = ()
    is_export: bool = False
    origin: str = ""

    def __repr__(self) -> str:
        return f"<Reading {self.name}: {len(self.table)} valid, {len(self.problems)} problems>"

    def using(self, extras: Container[str]) -> "Reading":
        """Return a copy that does not list as unused these extras, which a model reads."""
        unused = tuple(title for title in self.unused if title not in extras)
        notices = [text for text in self.notices if Message.of(text).code != UNUSED_COLUMNS]
        return replace(self, unused=unused, notices=(*notices, *_unused_notice(unused)))

    def column_table(self) -> pd.DataFrame:
        """Return a table of how each column was read, for display."""
        rows = [
            (c.position, c.header, c.example, c.status, c.field, c.unit, _remark(c))
            for c in self.columns
        ]
        names = ["column", "header", "example", "status", "field", "unit", "detail"]
        return pd.DataFrame(rows, columns=names)

    def extras_as_json(self) -> pd.Series:
        """Return each valid row's extras as the JSON object that is stored; NaN if it has none."""
        encode = json.JSONEncoder(ensure_ascii=False).encode
        members = np.full(len(self.extras), "", dtype=object)
        for name, column in self.extras.items():
            codes, texts = pd.factorize(column)
            pairs = [f", {encode(name)}: {encode(text)}" for text in texts.tolist()]
            members += np.array([*pairs, ""], dtype=object)[codes]  # a blank has the code -1
        objects = [f"{{{each[2:]}}}" if each else None for each in members]
        return pd.Series(objects, index=self.table.index, dtype="str")


def _remark(column: ColumnReading) -> str:
    return f"{' or '.join(column.suggestions)}?" if column.suggestions else column.detail


def assemble(name: str, grid: Grid, parser: Parser, misshapen: dict[int, str]) -> Reading:
    """Build the `Reading`, separating valid rows from refused ones.

    ``misshapen`` gives, by row number, the message for each row with a wrong number of cells.
    """
    matcher, numbers, table = parser.matcher, parser.row_numbers, parser.table
    # The cells of a misshapen row are in the wrong columns, so its other problems are dropped.
    problems = [problem for problem in matcher.problems if problem.row not in misshapen]
    problems += [Problem(misshapen[row], row) for row in numbers.tolist() if row in misshapen]
    problems.sort(key=lambda problem: problem.row or 0)
    reasons = {
        row: " ".join(f"{p.column}: {p.message}" if p.column else p.message for p in group)
        for row, group in groupby(problems, lambda problem: problem.row)
        if row is not None
    }
    refused = np.isin(numbers, list(reasons))
    details = [reasons[number] for number in numbers[refused].tolist()]
    unused = _unused(parser)
    refusals = table.loc[refused, ["study", "specimen"]].assign(detail=details)
    refusals.insert(0, "dataset", parser.datasets[refused])
    refusals.insert(0, "row", numbers[refused])
    return Reading(
        name=name,
        kind=parser.kind,
        checksum=grid.checksum,
        table=table[~refused],
        extras=pd.DataFrame(parser.extras, table.index, dtype="str")[~refused],
        datasets=parser.datasets[~refused],
        row_numbers=pd.Series(numbers)[~refused],
        refusals=refusals,
        refused_rows=_as_given(parser, refused, details),
        problems=tuple(problems),
        columns=tuple(_described(c) for c in matcher.columns if c.header.name or not c.is_empty),
        sheets=grid.sheets,
        flags=tuple(flag for flag in parser.flags if not refused[flag.row]),
        notices=(*matcher.notices, *_guesses(matcher.columns), *_unused_notice(unused)),
        unused=unused,
        is_export=matcher.is_export,
    )


def _guesses(columns: list[Column]) -> list[str]:
    return [f"Column {quoted(column.title)}: {column.guess}" for column in columns if column.guess]


def _unused_notice(titles: Sequence[str]) -> list[str]:
    """Return a list with one notice that names all these columns; empty if there are none."""
    return (
        [Message(f"Not used: {listed(titles, len(titles))}.", code=UNUSED_COLUMNS)]
        if titles
        else []
    )


def _unused(parser: Parser) -> tuple[str, ...]:
    """Return the headers of the non-empty columns that gave no value to the table."""
    return tuple(
        column.header.label if column.is_prediction else column.title
        for column in parser.matcher.columns
        if column.header.name not in (REFUSAL, *LEFT_OUT_COLUMNS)
        # Columns that the layout leaves out have their own notice.
        and not (column.status == "ignored" and column.detail)
        and column.given.filled().any()
        and (
            column.status in ("extra", "ignored")
            or column.field in parser.known.stand_ins.keys() - parser.used - parser.faulty.keys()
        )
    )


def _as_given(parser: Parser, rows: np.ndarray, details: list[str]) -> pd.DataFrame:
    """Return the refused rows as the file has them, with a column of reasons."""
    columns = [column for column in parser.matcher.columns if column.header.name != REFUSAL]
    cells = [column.given.take(rows).each(cell_text).tolist() for column in columns]
    numbers = parser.row_numbers[rows].tolist()
    cells.append([f"Row {row}: {reason}" for row, reason in zip(numbers, details, strict=True)])
    headers = [_on_one_line(column, parser.known) for column in columns]
    return pd.DataFrame(zip(*cells, strict=True), columns=[*headers, REFUSAL], dtype="str")


def _on_one_line(column: Column, known: Vocabulary) -> str:
    """Return a one-line header that means the same as the column's header under its groups."""
    if not column.header.name:
        return ""
    alone = known.meaning(column.title).field
    if (
        not column.header.above
        or alone == column.field
        or column.status == "mapped"
        or column.field == DATASET
    ):
        return column.title
    if not column.field:
        return column.header.label
    unit = f" ({column.unit.symbol})" if column.unit and column.unit.symbol else ""
    return known.fields[column.field].label + unit


def _described(column: Column) -> ColumnReading:
    texts = (cell_text(value) for value in column.given.values)
    example = next((text for text in texts if not is_not_given(text)), "")
    return ColumnReading(
        position=column.header.position,
        header=column.title,
        field=column.field,
        unit=column.unit.symbol if column.unit and column.status != "extra" else "",
        status=column.status,
        detail=column.detail,
        suggestions=column.suggestions,
        codes=column.codes,
        example=example if len(example) <= 30 else f"{example[:27]}...",
    )
