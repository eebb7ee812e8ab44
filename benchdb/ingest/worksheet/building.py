"""Make the `Worksheet` of a source from what the reader understood of it."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from benchdb.fields import IDENTITY, MEASURED
from benchdb.ingest.cells import Cell, Cells, cell_text, is_no_value, is_numeric
from benchdb.ingest.columns.column import DATASET, EXTRA_PREFIX, Column
from benchdb.ingest.columns.extra_columns import kept_columns, unused_name
from benchdb.ingest.layout.row_types import OTHER_TABLE
from benchdb.ingest.layout.stated_roles import (
    CHECKSUM,
    FIRST_COLUMNS,
    LAST_COLUMNS,
    PROBLEM,
    QUESTION,
    ROW,
    ROW_IS,
    stated_rows,
)
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, Problem, describe, quoted
from benchdb.ingest.reading import Parsed, parse
from benchdb.ingest.refusal import Refused
from benchdb.ingest.roles import (
    CONTROL,
    ROLE_QUESTION,
    SKIP,
    TEST,
    RowNote,
    is_cleared_for_controls,
)
from benchdb.ingest.source_to_sheet import Source
from benchdb.ingest.values.cell_formats import STRUCK
from benchdb.ingest.values.marks import CHOSEN, GUESS, TO_CHECK, UNREAD, Mark, encode
from benchdb.ingest.values.number_parsing import BadCell
from benchdb.ingest.vocabulary.header_matching import split_unit
from benchdb.ingest.vocabulary.unit_parsing import Unit
from benchdb.ingest.worksheet.table import Place, Worksheet
from benchdb.quality.curation.values import results_of

_TEST = RowNote(TEST, "")
_OPEN = ("ambiguous", "needs unit")
_ANSWERS: dict[object, str] = {1.0: "yes", 0.0: "no"}
_REMARKS = ("citation", "source", "assumed", "note")
_FOR_A_LOAD = ("loading", "span_mm", "shear_span_mm")


def make_worksheet(
    source: Source,
    *,
    kind: str | None = None,
    options: ReadOptions | None = None,
    name: str | None = None,
) -> Worksheet:
    """Read a source into a worksheet, whatever questions are open. No database is used.

    The arguments are those of `read_tests`. The source may itself be a worksheet.

    Raises:
        Refused: If the source holds no table.
    """
    parsed = parse(source, kind=kind, options=options, name=name, ask_always=True)
    if not len(parsed.sheet.row_numbers):
        raise Refused(parsed.reading.name, parsed.reading.problems, parsed.reading)
    return _Builder(parsed).worksheet()


class _Builder:
    """Collects the columns of a worksheet. The parser counts only the rows that are not skipped."""

    def __init__(self, parsed: Parsed) -> None:
        self.sheet, self.parser, self.reading = parsed.sheet, parsed.parser, parsed.reading
        self.matcher, self.known = self.parser.matcher, self.parser.known
        self.size = len(self.sheet.row_numbers)
        self.skipped = np.flatnonzero(self.sheet.skipped)
        self.parsed = np.flatnonzero(~self.sheet.skipped)
        self.with_numbers = np.zeros(len(self.skipped), dtype=bool)
        for cells in self.sheet.columns:
            self.with_numbers |= cells.take(self.skipped).each(is_numeric, bool)
        self.values = pd.concat([self.parser.table, self.parser.stand_ins], axis="columns")
        self.cells: dict[str, np.ndarray] = {}
        self.names: dict[Column, str] = {}
        self.marks: dict[Place, Mark] = {}
        self.column_notes: dict[str, str] = {}
        self.choices: dict[str, tuple[str, ...]] = {}
        self.notes = self._row_notes()

    def worksheet(self) -> Worksheet:
        for name in self._fields():
            self._add_field(name)
        self._add_other_columns()
        self._mark_values()
        problems = self._problems()
        self._clear_controls()
        table = self._table(problems)
        asked = {c.title: name for c, name in self.names.items() if c.status in _OPEN}
        of_file = (p for p in self.reading.problems if p.row is None and p.column not in asked)
        tests = self.parser.table.assign(dataset=self.parser.datasets).set_axis(self.parsed)
        worksheet = Worksheet(
            table=table,
            tests=tests[table[ROW_IS].iloc[self.parsed] != SKIP],
            marks=self.marks,
            problems=problems,
            open_columns=tuple(asked.values()),
            questions=tuple(describe(p for p in of_file if not _asks_role(p))),
            column_notes=self.column_notes,
            choices=self.choices,
            needed=(),
            reading=self.reading,
            sheet=self.sheet,
        )
        return worksheet.needing(self._needed())

    def _row_notes(self) -> dict[int, RowNote]:
        """Return the role of each row that is not plainly a test, by its position."""
        notes = {int(self.parsed[row]): note for row, note in self.parser.notes.items()}
        if self.sheet.is_export:
            notes = {}  # a control beam would give its series values that the export lacks
        for flag in self.parser.flags:
            if flag.code == STRUCK:
                notes[int(self.parsed[flag.row])] = RowNote(SKIP, "it is struck through")
        results = [c for c in self.matcher.columns if self.known.results.intersection(c.candidates)]
        given = np.any([c.given.each(_has_value, bool) for c in results], axis=0)
        if given.any() and not self.sheet.is_worksheet:
            notes |= dict.fromkeys(self.parsed[~given].tolist(), RowNote(SKIP, "it has no result"))
        return notes | {row: self.sheet.notes[row] for row in self.skipped.tolist()}

    def _fields(self) -> list[str]:
        """Return the fields and stand-ins to show, with the names and results first."""
        stated = {
            header.name.casefold() for header in self.sheet.headers if self.sheet.is_worksheet
        }
        always = {*IDENTITY, *results_of(self.known.kind), "technique", "assumed", *stated}
        shown = [
            name
            for name in self.known.fields
            if name in always
            or self.parser.faulty.get(name)
            or self.values[name].notna().any()
            or (self.matcher.of(name) and name not in self.known.stand_ins)
        ]
        first = [*IDENTITY, MEASURED[self.known.kind], *sorted(self.known.results)[::-1]]
        first += ["control_specimen", "technique"]
        place = {name: first.index(name) - len(first) for name in first} | dict.fromkeys(
            _REMARKS, 1
        )
        return sorted(shown, key=lambda name: place.get(name, 0))

    def _add_field(self, name: str) -> None:
        """Add a field's column: the parsed values, and for the other rows what their cells say."""
        field, cells = self.known.fields[name], np.full(self.size, None, dtype=object)
        values = self.values[name]
        cells[self.parsed] = values.astype(object).where(values.notna(), None)
        column = self.matcher.of(name)
        if column and column.status not in _OPEN:
            self.names[column] = name
            self.column_notes[name] = _origin(column) if not self.sheet.is_worksheet else ""
            if name in self.known.stand_ins:
                # The parser reads a stand-in only in the rows that need it.
                unread = values.isna().to_numpy()
                cells[self.parsed[unread]] = self._read(column, column.cells.take(unread))
            cells[self.skipped] = self._read(column, self._skipped_cells(column))
        if name in self.parser.options.constants and values.notna().any():
            blank = [row for row in self.skipped[self.with_numbers] if cells[row] is None]
            cells[blank] = self.parser.constant(field)
        if field.type == "boolean":
            cells[:] = [_ANSWERS.get(cell, cell) for cell in cells]
        self.cells[name] = cells

    def _read(self, column: Column, cells: Cells) -> np.ndarray:
        def read(cell: Cell) -> Any:
            try:
                value = self.parser.readers[column](cell)
            except BadCell:
                return self._as_given(cell, column)
            return None if pd.isna(value) else value

        return cells.each(read)

    def _as_given(self, cell: Cell, column: Column) -> str:
        is_converted = column.unit != self.known.unit_of(column.field or "")
        return _with_unit(cell, column.unit if is_converted else None)

    def _skipped_cells(self, column: Column) -> Cells:
        """Return a column's cells in the skipped rows. A heading is shown once, not in each."""
        index = self.matcher.columns.index(column)
        if index >= len(self.sheet.columns) or not len(self.skipped):
            return Cells.repeating("", len(self.skipped))
        cells = self.sheet.columns[index].take(self.skipped)
        return cells if column.field == "specimen" else cells.only(self.with_numbers)

    def _add_other_columns(self) -> None:
        """Add the datasets, the columns that are in question, and those that are only kept."""
        if column := self.matcher.of(DATASET):
            self._add_text(DATASET, column)
        others = {c: c.title for c in self.matcher.columns if c.status in _OPEN}
        others |= {c: name for name, c in kept_columns(self.matcher.columns, self.known).items()}
        reserved = {*self.known.fields, DATASET, *FIRST_COLUMNS, *LAST_COLUMNS}
        for column in (c for c in self.matcher.columns if c in others and c not in self.names):
            name = others[column]
            if name.casefold() in reserved or name.startswith(EXTRA_PREFIX):
                name = EXTRA_PREFIX + name
            self._add_text(name := unused_name(name, self.cells), column)
            if choices := column.candidates if column.status in _OPEN else column.suggestions:
                self._offer(name, column, choices)
            self._add_unit(name, column)

    def _add_text(self, name: str, column: Column) -> None:
        cells = np.full(self.size, None, dtype=object)
        cells[self.parsed] = self.parser.as_text(column.given).each(lambda c: cell_text(c) or None)
        cells[self.skipped] = self._skipped_cells(column).each(lambda c: cell_text(c) or None)
        self.cells[name], self.names[column] = cells, name

    def _add_unit(self, name: str, column: Column) -> None:
        """Write a foreign unit beside each number, so that it survives renaming or copying."""
        unit = column.unit or split_unit(column.title)[1]
        fields = self.choices.get(name, self.known.numbers)
        own = {
            self.known.unit_of(field) for field in fields if unit and self.known.takes(field, unit)
        }
        if own and unit not in own:
            self.cells[name][:] = [cell and _with_unit(cell, unit) for cell in self.cells[name]]

    def _offer(self, name: str, column: Column, choices: tuple[str, ...]) -> None:
        """Let the user say what a column is by renaming it."""
        self.choices[name] = choices
        doubtful = (code for code, each in column.given.formats.items() if each.doubt)
        for row in self.parsed[column.given.rows_of(doubtful)].tolist():
            self.cells[name][row] = TO_CHECK + (self.cells[name][row] or "")
        titles = " or ".join(self.known.fields[choice].title for choice in choices)
        note = f"Not read. If it is {titles}, rename this column to {' or '.join(choices)}."
        if column.unit is None and self.known.unit_of(choices[0]):
            note += " Its unit is unknown, so first convert its numbers to that field's unit."
        self.column_notes[name] = note

    def _mark_values(self) -> None:
        """Mark the cells that were guessed, cleaned or derived. A cell keeps its last mark."""
        for column, name in self.names.items():
            for row in self.parsed.tolist() if column.guess else ():
                self._mark(row, name, GUESS, column.guess)
        rows = self.parsed.tolist()
        stand_ins = self.known.stand_ins.keys() & self.cells.keys() - {"control_specimen"}
        inputs = {each.flag: each.read for each in self.parser.derived}
        for flag in sorted(self.parser.flags, key=lambda f: (f in inputs, f.severity != "info")):
            if flag.code != STRUCK and (flag.severity == "info" or flag not in inputs):
                read = sorted(inputs.get(flag, set()) & stand_ins)
                given = tuple(n for n in read if self.cells[n][rows[flag.row]] is not None)
                place = rows[flag.row], flag.field or ROW
                self._mark(*place, flag.code, flag.message, flag.original, given)
        for name, marks in self.parser.marked.kept.items() if self.parser.marked else ():
            self.marks |= {(rows[row], name): mark for row, mark in marks.items()}
        for row in self.parser.chosen_controls:
            why = "The only control beam with its section, stirrups, series and concrete."
            self._mark(rows[row], "control_specimen", CHOSEN, why)
        for row, note in self.notes.items():
            if note.role == CONTROL:
                self._mark(
                    row,
                    "technique",
                    CHOSEN,
                    "A control beam has no FRP.",
                    self.cells["specimen"][row],
                )

    def _mark(self, row: int, name: str, *about: Any) -> None:
        if (value := "" if name == ROW else self.cells[name][row]) is not None:
            self.marks[row, name] = Mark(value, *about)

    def _problems(self) -> dict[Place, Message]:
        """Return the problems by cell, and mark each cell that could not be read."""
        positions = defaultdict(list)
        for position in self.parsed.tolist():
            positions[self.sheet.row_numbers[position]].append(position)
        names = {column.title: name for column, name in self.names.items()}
        problems: dict[Place, Message] = {}
        for problem in self.reading.problems:
            name = names.get(problem.column or "", problem.column)
            for row in positions.get(problem.row, ()) if not _asks_role(problem) else ():
                if self.notes.get(row, _TEST).role != SKIP:
                    place = row, name if name in self.cells else ROW_IS
                    problems.setdefault(place, Message.of(problem.message))
        for (row, name), why in self.parser.unread_cells.items():
            if (column := self.matcher.of(name)) in self.names and column:
                cell = self._as_given(column.given[row], column)
                self._ask_for_check(int(self.parsed[row]), name, cell, Message.of(why).cause)
        # These cells may stand in the wrong columns.
        shifted = {n: why for r, why in self.sheet.misshapen.items() for n in positions.get(r, ())}
        shifted |= {n: OTHER_TABLE for n, note in self.notes.items() if note.why == OTHER_TABLE}
        for row, why in shifted.items():
            for name in self.known.numbers.intersection(self.names.values()):
                if (cell := self.cells[name][row]) is not None:
                    self._ask_for_check(row, name, cell_text(cell), why)
        return problems

    def _ask_for_check(self, row: int, name: str, text: str, why: str) -> None:
        self.cells[name][row] = TO_CHECK + text.removeprefix(TO_CHECK)
        self._mark(row, name, UNREAD, why)

    def _clear_controls(self) -> None:
        controls = [row for row, note in self.notes.items() if note.role == CONTROL]
        for name in filter(is_cleared_for_controls, self.cells.keys() - {"technique"}):
            self.cells[name][controls] = None
            for row in controls:
                self.marks.pop((row, name), None)

    def _table(self, problems: dict[Place, Message]) -> pd.DataFrame:
        notes = [self.notes.get(row, _TEST) for row in range(self.size)]
        reasons = [QUESTION * note.is_question + note.why for note in notes]
        for (row, name), problem in problems.items():
            place = f"{name}: " if name != ROW_IS else ""
            reasons[row] = f"{reasons[row]} {PROBLEM}{place}{problem.cause}".strip()
        for (row, name), why in self.parser.underived.items():
            if name == "frp_shear_kn" and not reasons[self.parsed[row]]:
                reasons[self.parsed[row]] = f"It has no V_f: {Message.of(why).cause}"
        by_row: list[dict[str, Mark]] = [{} for _ in notes]
        for (row, name), mark in self.marks.items():
            by_row[row][name] = mark
        origin, checksum = self.reading.origin or self.reading.name, self.reading.checksum
        numbers = stated_rows(self.sheet) if self.sheet.is_worksheet else self.sheet.row_numbers
        first = ([n or None for n in numbers.tolist()], [note.role for note in notes], reasons)
        last = (list(map(encode, by_row)), origin + (CHECKSUM + checksum if checksum else ""))
        columns = dict(zip(FIRST_COLUMNS, first, strict=True)) | self.cells
        return pd.DataFrame(columns | dict(zip(LAST_COLUMNS, last, strict=True)), dtype=object)

    def _needed(self) -> list[str]:
        """Return the names and results that are missing, and the inputs that a derivation lacks."""
        lacking = [name for each in self.parser.failures for name in sorted(each.read)]
        has_load = any(each.quantity == "failure_load_kn" for each in self.parser.failures)
        for_a_load = _FOR_A_LOAD * has_load
        tests = self.values[self.values["technique"] != "none"]
        if self.known.kind == "shear" and tests["frp_shear_kn"].isna().any():
            lacking.append("control_specimen")
        if (tests["plies"].notna() & tests["frp_thickness_mm"].isna()).any():
            lacking.append("ply_thickness_mm")
        has_result = tests[[*self.known.results]].notna().any(axis="columns")
        lacking = [
            "specimen",
            *results_of(self.known.kind) * (not has_result.all()),
            *for_a_load,
            *lacking,
        ]
        # A control beam's load needs its loading too.
        return [n for n in lacking if (self.values if n in for_a_load else tests)[n].isna().any()]


def _asks_role(problem: Problem) -> bool:
    return Message.of(problem.message).code == ROLE_QUESTION


def _has_value(cell: Cell) -> bool:
    return not is_no_value(cell_text(cell))


def _with_unit(cell: Cell, unit: Unit | None) -> str:
    """Return a cell as text, with this unit if it is a bare number."""
    text = cell_text(cell)
    is_bare = text[-1:].isdecimal() and is_numeric(text.removeprefix(TO_CHECK))
    return f"{text} {unit.symbol}".strip() if unit and is_bare else text


def _origin(column: Column) -> str:
    """Return sentences on which column of the source a field was read from, and how."""
    detail = f": {column.detail}" if column.detail else ""
    return f"From {quoted(column.title)}{detail}. {column.guess}".strip()
