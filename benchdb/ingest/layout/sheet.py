"""`Sheet`: the headers of a table and the data rows below them."""

from dataclasses import dataclass, field, replace

import numpy as np

from benchdb.ingest.cells import Cells
from benchdb.ingest.layout.headers import Header
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Problem
from benchdb.ingest.roles import SKIP, RowNote
from benchdb.ingest.vocabulary.header_matching import Vocabulary

_EXPORT_BEGINS = ["specimen", "study", "citation", "source", "assumed", "note"]


@dataclass(eq=False)
class Sheet:
    """The headers of a table, and the data rows below them.

    Attributes:
        row_numbers: The number that a spreadsheet shows for each row.
        title: The line above the header.
        footnotes: The text of the notes in and under the table.
        turned: Whether its rows are the columns of the file.
        misshapen: By row number, what is wrong with the number of cells in a delimited row.
        notes: By row index, the role of each row that is not plainly a test.
        guesses: By position counted from 1, a sentence on a column that the layout has added.
        shared: The positions of the columns that a table of series or materials gave.
        unread: By position counted from 1, why a column is left out unless an option maps it.
        doubts: Why a paper's table may be misread, if the user has accepted it all the same.
    """

    headers: list[Header]
    columns: list[Cells]
    row_numbers: np.ndarray
    notices: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    title: str = ""
    footnotes: str = ""
    turned: bool = False
    misshapen: dict[int, str] = field(default_factory=dict)
    unread: dict[int, str] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    notes: dict[int, RowNote] = field(default_factory=dict)
    guesses: dict[int, str] = field(default_factory=dict)
    shared: set[int] = field(default_factory=set)
    doubts: list[str] = field(default_factory=list)

    @property
    def is_export(self) -> bool:
        """Whether benchdb wrote it. Then each row is a test, and each cell is taken literally."""
        names = [header.name for header in self.headers]
        return names[names[:1] == ["dataset"] :][: len(_EXPORT_BEGINS)] == _EXPORT_BEGINS

    @property
    def is_worksheet(self) -> bool:
        """Whether it is a worksheet, which states the role of each row."""
        return any(header.name == "row_is" for header in self.headers)

    @property
    def is_literal(self) -> bool:
        """Whether nothing in it may be guessed, because it is an export or a worksheet."""
        return self.is_export or self.is_worksheet

    @property
    def skipped(self) -> np.ndarray:
        """A mask of the rows that are certainly not tests."""
        rows = np.zeros(len(self.row_numbers), dtype=bool)
        rows[
            [n for n, note in self.notes.items() if note.role == SKIP and not note.is_question]
        ] = 1
        return rows

    def column(self, name: str) -> Cells | None:
        """Return the cells under exactly this header, or None."""
        pairs = zip(self.headers, self.columns, strict=True)
        return next((cells for header, cells in pairs if header.name == name), None)

    def take(self, rows: np.ndarray) -> "Sheet":
        """Return a sheet with only these rows (indices or a mask)."""
        columns = [column.take(rows) for column in self.columns]
        taken = np.arange(len(self.row_numbers))[rows].tolist() if self.notes else []
        notes = {new: self.notes[old] for new, old in enumerate(taken) if old in self.notes}
        return replace(self, columns=columns, row_numbers=self.row_numbers[rows], notes=notes)

    def tests(self) -> "Sheet":
        """Return the sheet without its skipped rows."""
        return self.take(~skipped) if (skipped := self.skipped).any() else self

    def with_column(self, name: str, cells: Cells, index: int | None = None) -> "Sheet":
        """Return a copy with these cells at ``index``, or else in a new column ``name``."""
        if index is not None:
            return replace(self, columns=[*self.columns[:index], cells, *self.columns[index + 1 :]])
        header = Header(len(self.headers) + 1, name)
        return replace(self, headers=[*self.headers, header], columns=[*self.columns, cells])

    def fields(self, known: Vocabulary, options: ReadOptions) -> list[tuple[str, ...]]:
        """Return the fields that each column may be, judging by its header and the options."""
        found = []
        for header in self.headers:
            mapped = [to for name, to in options.columns.items() if header.answers_to(name)]
            unread = header.position in self.unread
            found.append(tuple(mapped[-1:]) or (() if unread else header.meaning(known).fields))
        return found

    def index_of(self, name: str, known: Vocabulary, options: ReadOptions) -> int | None:
        """Return the index of the column that best matches a field, or None."""
        claims = [
            (-1 if name not in (own := header.meaning(known)).fields else own.rank, index)
            for index, (header, fields) in enumerate(
                zip(self.headers, self.fields(known, options), strict=True)
            )
            if fields == (name,)
        ]
        return min(claims)[1] if claims else None

    def first_in_use(self) -> int:
        """Return the index of the first column that is not empty."""
        return next((n for n, column in enumerate(self.columns) if column.filled().any()), 0)

    def named_by_first_column(self, known: Vocabulary, options: ReadOptions) -> "Sheet":
        """Take the first column as the specimens' names, as papers have it, if none is found."""
        index = self.first_in_use()
        first, named = self.headers[index], self.index_of("specimen", known, options) is not None
        if named or self.fields(known, options)[index]:
            return self
        if first.name:
            self.notices.append(f"The specimens' names are taken from under {first.name!r}.")
        headers = [Header(h.position, "Specimen") if h is first else h for h in self.headers]
        return replace(self, headers=headers)
