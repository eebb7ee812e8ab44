"""`Worksheet`: the tests of a source as one table in benchdb's columns, to edit and import."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from benchdb._util.plurals import count
from benchdb._util.table_files import style_of, to_bytes, write_atomically
from benchdb.errors import UsageError
from benchdb.ingest.cells import cell_text
from benchdb.ingest.columns.extra_columns import unused_name
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.stated_roles import PROBLEM, QUESTION, ROW_IS, WHY
from benchdb.ingest.problems import Message, Problem, describe, quoted
from benchdb.ingest.result import Reading
from benchdb.ingest.roles import CONTROL, SKIP, TEST, is_cleared_for_controls
from benchdb.ingest.values.marks import Mark
from benchdb.ingest.vocabulary.header_matching import vocabulary
from benchdb.ingest.worksheet.workbook import to_workbook

Place = tuple[int, str]
"""A cell of a worksheet: its row's position from 0, and its column."""


class Edit(NamedTuple):
    """A value for a column of a worksheet, in the rows at these positions or else in all."""

    column: str
    value: str | float | None
    rows: Sequence[int] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Worksheet:
    """A source as benchdb understands it, with a row for each of its rows.

    Change any cell of ``table``, and give the table to `Bench.ingest`: it is stored as it stands.
    Give it to `Bench.worksheet` to see first what follows from the changes.

    Attributes:
        table: ``row`` (in the source), ``row_is`` ("test", "control" or "skip") and ``why``; the
            fields under their own names and in the catalogue's units; the source's other columns;
            and benchdb's own records, ``marks`` and ``read_from``.
        tests: The tests and control beams as models take them, indexed like ``table``.
        marks: What each derived or guessed cell came from.
        problems: Why a cell refuses its row.
        open_columns: The columns that are not read until the user says what they are.
        questions: What else is open about the source as a whole.
        column_notes: What each column was read from, or the question about it.
        choices: For a column that is not read, the fields that it may be.
        needed: The columns whose blanks keep tests out of a track or away from models.
        reading: How the source was read.
        sheet: The source's own cells. See `source`.

    Example:
        >>> table = bench.worksheet("beams.csv", kind="shear").table
        >>> table["anchored"] = "no"
        >>> report = bench.ingest(table, kind="shear", dataset="lab")
    """

    table: pd.DataFrame
    tests: pd.DataFrame
    marks: Mapping[Place, Mark]
    problems: Mapping[Place, Message]
    open_columns: tuple[str, ...]
    questions: tuple[Message, ...]
    column_notes: Mapping[str, str]
    choices: Mapping[str, tuple[str, ...]]
    needed: tuple[str, ...]
    reading: Reading
    sheet: Sheet

    @cached_property
    def source(self) -> pd.DataFrame:
        """The source's own cells as text, under its own headers and row numbers."""
        columns: dict[str, object] = {}
        for header, cells in zip(self.sheet.headers, self.sheet.columns, strict=True):
            columns[unused_name(header.label, columns)] = cells.each(cell_text)
        return pd.DataFrame(columns, index=self.sheet.row_numbers)

    @property
    def open_rows(self) -> list[int]:
        """The positions of the rows whose role is only a proposal."""
        return list(self.table.index[self.table[WHY].str.startswith(QUESTION)])

    def rows_for(self, name: str) -> pd.Series:
        """Return a mask of the rows that can have a value in a column. A control has no FRP."""
        roles = self.table[ROW_IS]
        return roles == TEST if is_cleared_for_controls(name) else roles != SKIP

    def edited(self, edits: Iterable[Edit]) -> pd.DataFrame:
        """Return a copy of ``table`` with these edits. A new role clears the row's ``why``."""
        table, fields = self.table.copy(), vocabulary(self.reading.kind).fields
        for name, value, rows in edits:
            if name not in table and name in fields:
                table[name] = None
            if name in table:
                table.loc[table.index if rows is None else rows, name] = value
            if name == ROW_IS:
                table.loc[table.index if rows is None else rows, WHY] = ""
        return table

    def row_problems(self, numbers: Sequence[int], *, titles: bool = False) -> list[Message]:
        """Return a line for each problem of the cells.

        Args:
            numbers: What to call each row.
            titles: Call each column by its title, not its name.
        """
        fields = vocabulary(self.reading.kind).fields if titles else {}
        return describe(
            Problem(why.cause, numbers[n], fields[name].title if name in fields else name)
            for (n, name), why in self.problems.items()
        )

    def to_do(self) -> list[str]:
        """Return a line for each thing to do in the saved file, with that file's row numbers."""
        table = self.table
        lines = [f"Column {quoted(name)}: {self.column_notes[name]}" for name in self.choices]
        lines += self.questions
        rows = [
            Problem(table[WHY][n].partition(PROBLEM)[0].strip(), n + 2, ROW_IS)
            for n in self.open_rows
        ]
        lines += [*describe(rows), *self.row_problems(range(2, len(table) + 2))]
        return (
            [*lines, f"Fill in, where known: {', '.join(self.needed)}."] if self.needed else lines
        )

    def __str__(self) -> str:
        sizes = self.table[ROW_IS].value_counts()
        parts = [count(sizes.get(TEST, 0), "test")]
        parts += [count(sizes[CONTROL], "control beam")] if CONTROL in sizes else []
        parts += [f"{count(sizes[SKIP], 'row')} skipped"] if SKIP in sizes else []
        return f"{self.reading.name}: {', '.join(parts)}."

    def __repr__(self) -> str:
        return f"<Worksheet {self}>"

    def needing(self, names: Iterable[str]) -> "Worksheet":
        """Return a copy that lists these columns as needed, with a blank one for each it lacks."""
        needed, table = tuple(dict.fromkeys([*self.needed, *names])), self.table.copy()
        results = vocabulary(self.reading.kind).results | {
            "specimen",
            "study",
            "control_specimen",
            "technique",
        }
        place = 1 + max(n for n, name in enumerate(table.columns) if name in results)
        for name in reversed([name for name in needed if name not in table]):
            table.insert(place, name, pd.Series([None] * len(table), dtype=object))
        return replace(self, table=table, needed=needed)

    def to_bytes(self, style: str) -> bytes:
        """Return the content of a file. ``style`` is "xlsx", "csv" or "tsv".

        A workbook has drop-down lists, and shows the marks as colours and notes.
        """
        if style == "xlsx":
            notes = {
                place: mark.note for place, mark in self.marks.items() if place[1] in self.table
            }
            return to_workbook(
                self.table,
                vocabulary(self.reading.kind).fields,
                colours=self._colours(),
                notes=notes | {place: problem.cause for place, problem in self.problems.items()},
                column_notes=self.column_notes,
                choices=self.choices,
            )
        if style not in ("csv", "tsv"):
            raise UsageError("A worksheet's name ends in .xlsx, .csv or .tsv.")
        return to_bytes(self.table, style)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the worksheet to an .xlsx, .csv or .tsv file, which `Bench.ingest` takes back."""
        write_atomically(path, self.to_bytes(style_of(path)))

    def _colours(self) -> dict[Place, str]:
        table = self.table
        blanks = {name: self.rows_for(name) & table[name].isna() for name in self.needed}
        colours = {(row, name): "needed" for name in blanks for row in table.index[blanks[name]]}
        colours |= dict.fromkeys(self.marks, "marked")
        asked = [(row, name) for row in self.open_rows for name in (ROW_IS, WHY)]
        return colours | dict.fromkeys([*self.problems, *asked], "open")
