"""A file as it was understood."""

import json
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd

from benchdb.ingest.cells import cell_text
from benchdb.ingest.columns.column import DATASET, REFUSAL, STANDING, Column
from benchdb.ingest.formats.grid import Grid
from benchdb.ingest.problems import UNUSED_COLUMNS, Message, Problem, RowFlag, listed
from benchdb.ingest.values.parsing import Parser
from benchdb.ingest.vocabulary.header_matching import Vocabulary


@dataclass(frozen=True)
class ColumnReading:
    """How one column of the file was read."""

    position: int
    """Counted from 1. Options can call the column "#" and this number."""
    header: str
    field: str | None
    """The catalogue column or convertible quantity; None if it is kept as it is or ignored."""
    unit: str
    """The unit that its numbers were taken to be in."""
    status: str
    """matched, mapped, extra, ignored, ambiguous or needs unit."""
    detail: str = ""
    suggestions: tuple[str, ...] = ()
    """Fields that it might be."""
    example: str = ""
    codes: tuple[str, ...] = ()
    """The file's own words in a column of categories, which ``ReadOptions.values`` can explain."""


@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """The valid rows of a file, indexed by their position among its data rows, and the rest."""

    name: str
    kind: str
    checksum: str | None
    table: pd.DataFrame
    """Every catalogue column. Unknown values are NaN; yes and no are 1 and 0."""
    extras: pd.DataFrame
    """The file's other columns, as text."""
    datasets: pd.Series
    row_numbers: pd.Series
    refusals: pd.DataFrame
    """``row, dataset, study, specimen, detail`` for each refused row."""
    refused_rows: pd.DataFrame
    """Those rows as the file has them, with the reasons: to be corrected and imported."""
    problems: tuple[Problem, ...]
    columns: tuple[ColumnReading, ...]
    sheets: tuple[str, ...]
    flags: tuple[RowFlag, ...]
    """What was derived, set aside or struck through."""
    notices: tuple[str, ...]
    unused: tuple[str, ...] = ()
    """The headers of the columns that gave no value to ``table``."""
    is_export: bool = False

    def __repr__(self) -> str:
        return f"<Reading {self.name}: {len(self.table)} valid, {len(self.problems)} problems>"

    def using(self, extras: Container[str]) -> "Reading":
        """As it is for a model that reads these extra columns: they are no longer unused."""
        unused = tuple(title for title in self.unused if title not in extras)
        notices = [text for text in self.notices if Message.of(text).code != UNUSED_COLUMNS]
        return replace(self, unused=unused, notices=(*notices, *_unused_notice(unused)))

    def column_table(self) -> pd.DataFrame:
        """How each column was read, for showing."""
        rows = [
            (c.position, c.header, c.example, c.status, c.field, c.unit, _remark(c))
            for c in self.columns
        ]
        names = ["column", "header", "example", "status", "field", "unit", "detail"]
        return pd.DataFrame(rows, columns=names)

    def extras_as_json(self) -> pd.Series:
        """Each valid row's extras as they are stored."""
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
    """Part the valid rows from the refused ones."""
    matcher, numbers, table = parser.matcher, parser.row_numbers, parser.table
    # The cells of a misshapen row are in the wrong columns, so nothing else is said of them.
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
        notices=(*matcher.notices, *_unused_notice(unused)),
        unused=unused,
        is_export=matcher.is_export,
    )


def _unused_notice(titles: Sequence[str]) -> list[str]:
    """A notice that names every one of these columns; none if there are none."""
    return (
        [Message(f"Not used: {listed(titles, len(titles))}.", code=UNUSED_COLUMNS)]
        if titles
        else []
    )


def _unused(parser: Parser) -> tuple[str, ...]:
    return tuple(
        column.header.label if column.is_prediction else column.title
        for column in parser.matcher.columns
        if column.header.name not in (REFUSAL, *STANDING)
        # What the layout leaves out has a notice of its own.
        and not (column.status == "ignored" and column.detail)
        and column.given.filled().any()
        and (
            column.status in ("extra", "ignored")
            or column.field in parser.known.stand_ins.keys() - parser.used - parser.faulty.keys()
        )
    )


def _as_given(parser: Parser, rows: np.ndarray, details: list[str]) -> pd.DataFrame:
    columns = [column for column in parser.matcher.columns if column.header.name != REFUSAL]
    cells = [column.given.take(rows).each(cell_text).tolist() for column in columns]
    numbers = parser.row_numbers[rows].tolist()
    cells.append([f"Row {row}: {reason}" for row, reason in zip(numbers, details, strict=True)])
    headers = [_on_one_line(column, parser.known) for column in columns]
    return pd.DataFrame(zip(*cells, strict=True), columns=[*headers, REFUSAL], dtype="str")


def _on_one_line(column: Column, known: Vocabulary) -> str:
    """A header that means alone what it meant under its groups."""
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
    example = next((cell_text(value) for value in column.given.values if value != ""), "")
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
