"""`Parser`: build the table of values from matched columns, with a problem for each bad cell."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchdb._util.plurals import count
from benchdb.errors import did_you_mean
from benchdb.fields import IDENTITY, MEASURED, Field, fields_of
from benchdb.ingest.cells import Cell, Cells, cell_text, clean_name, to_cell
from benchdb.ingest.columns.column import DATASET, Column
from benchdb.ingest.columns.extra_columns import kept_columns, unused_name, with_points
from benchdb.ingest.columns.matching import Matcher, wrong_option
from benchdb.ingest.formats import limits
from benchdb.ingest.problems import Message, Problem, located, quoted
from benchdb.ingest.roles import (
    CONTROL,
    SKIP,
    TEST,
    RowNote,
    describes_frp,
    is_cleared_for_controls,
)
from benchdb.ingest.values import column_units
from benchdb.ingest.values.cell_formats import STRUCK
from benchdb.ingest.values.cell_messages import Findings
from benchdb.ingest.values.column_readers import (
    NumberReader,
    read_cells,
    read_text,
    read_word,
    too_long,
)
from benchdb.ingest.values.control_beams import WHICH_CONTROL, WRONG_CONTROL, gains_over_controls
from benchdb.ingest.values.conversions import Derived, Failure, derive
from benchdb.ingest.values.marked_cells import MarkedCells
from benchdb.ingest.values.number_parsing import BadCell, notations
from benchdb.ingest.values.row_roles import gives_no_frp
from benchdb.ingest.vocabulary.header_matching import LATER
from benchdb.ingest.vocabulary.unit_parsing import catalogue_unit

ORIGIN = "from_dataset"
"""The extra column that keeps each row's dataset when several are imported into one."""


def assign_datasets(
    matcher: Matcher,
    size: int,
    extras: dict[str, np.ndarray],
    refuse: Callable[[int, str, str], None],
) -> pd.Series:
    """Return each row's dataset: the one in the options, or else the one in the file's column.

    Args:
        size: The number of rows.
        extras: The extra columns. The file's own dataset column is added if it would be lost.
        refuse: `Parser.refuse`.
    """
    column = matcher.of(DATASET)
    cells = column.cells if column else Cells.repeating("", size)
    stated = pd.Series(cells.each(lambda cell: clean_name(cell_text(cell)) or None), dtype="str")
    if matcher.options.dataset is None:
        for row in np.flatnonzero(stated.isna() & stated.notna().any()).tolist():
            refuse(
                row, DATASET, Message("it is blank.", "Fill it in, or use --dataset.", "dataset")
            )
        for row in np.flatnonzero(stated.str.len() > limits.NAME_LENGTH).tolist():
            refuse(row, DATASET, too_long(stated[row]))
        return stated
    asked = clean_name(matcher.options.dataset)
    if len(asked) > limits.NAME_LENGTH:
        fault = Message(too_long(asked), "", "dataset")
        matcher.refuse(fault.prefixed("The dataset: ", command_words="--dataset: "))
    others = stated.where(stated != asked)
    if column:
        column.detail = f"every row goes to {asked}"
    # The export of one dataset may take any name. In other cases the column holds a fact to keep.
    is_export = [c.title for c in matcher.columns[:3]] == [DATASET, *IDENTITY]
    if column and others.notna().any() and (stated.nunique() > 1 or not is_export):
        name = unused_name(ORIGIN if column.title == DATASET else column.title, extras)
        extras[name] = others.to_numpy()
        cause = (
            f"Every row goes to the dataset {asked}, and the column {quoted(column.title)} is "
            f"kept as {quoted(name)}."
        )
        remedy = "Without --dataset, each row goes to the one it names."
        matcher.notices.append(Message(cause, remedy, "dataset"))
    return pd.Series(asked, index=stated.index, dtype="str")


@dataclass
class Parser:
    """Parses one file, on construction, into ``table``, ``extras`` and ``datasets``.

    Its problems and notices are added to the matcher's.

    Attributes:
        predicted: Whether the results are predictions, which may be zero.
        notes: By position, the rows that are control beams, or whose role is in question.
        marked: The marked cells, if the file is a worksheet.
        asks: Whether a beam is refused if its control beam is in question.
        stand_ins: The values of the stand-ins, in the rows that need them.
        readers: The function that read the cells of each column.
        unread_cells: By position and field, why a cell could not be read.
        chosen_controls: The positions of the beams whose control beam the file does not name.
        faulty: By field, the positions of the rows whose cell was refused.
        used: The columns that a value was derived from.
        underived: By row and field, why no value could be derived.
    """

    findings: Findings
    delimiter: str | None = None
    predicted: bool = False
    notes: dict[int, RowNote] = field(default_factory=dict)
    marked: MarkedCells | None = None
    asks: bool = False
    readers: dict[Column, Callable[[Cell], Any]] = field(default_factory=dict)
    unread_cells: dict[tuple[int, str], str] = field(default_factory=dict)
    chosen_controls: list[int] = field(default_factory=list)
    faulty: dict[str, set[int]] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    underived: dict[tuple[int, str], str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.matcher, self.row_numbers = self.findings.matcher, self.findings.row_numbers
        self.options, self.known = self.matcher.options, self.matcher.known
        self.kind, self.flags = self.known.kind, self.findings.flags
        self.struck = np.zeros(len(self.row_numbers), dtype=bool)
        self.struck[[flag.row for flag in self.flags if flag.code == STRUCK]] = True
        self._roles = np.full(len(self.row_numbers), TEST, dtype=object)
        self._roles[list(self.notes)] = [note.role for note in self.notes.values()]
        self._controls = (self._roles == CONTROL) & (not self.matcher.is_export)
        numeric = [column for column in self.matcher.columns if column.field in self.known.numbers]
        cells = (column.cells.values for column in numeric)
        found = notations(cells, self.options.decimal, self.delimiter)
        self._notations = dict(zip(numeric, found, strict=True))
        names = (name for name in self.options.zero_unknown if name != "all")
        self._zero_unknown = [c for name in names for c in self.matcher.named(name, "zero_unknown")]
        self._unused_cells: dict[tuple[str, str], list[int]] = defaultdict(list)

        self.table = self._values()
        column_units.ask_for_units(self.matcher)
        self.extras = self._extras()
        self.datasets = assign_datasets(self.matcher, len(self.table), self.extras, self.refuse)
        self.derived, self.failures = self._derive()
        self._record(self.derived, self.failures)
        for (title, text), rows in self._unused_cells.items():
            numbers = self.row_numbers[rows].tolist()
            self.matcher.notices.append(located(text, numbers, title, capital=True))
        self.stand_ins = self.table[list(self.known.stand_ins)]
        self.table = self.table[[each.name for each in fields_of(self.kind)]]

    def refuse(self, row: int, name: str, message: str) -> None:
        """Refuse the row at this position for the value of a field."""
        self.faulty.setdefault(name, set()).add(row)
        problem = Problem(message, int(self.row_numbers[row]), self._title(name))
        self.matcher.problems.append(problem)

    def _derive(self) -> tuple[list[Derived], list[Failure]]:
        """Fill the blanks of ``table`` that other cells can give."""
        derived, failures = derive(self.table, self.known, self.options.cube_factor)
        if self.kind == "shear" and not self.matcher.is_export:
            before = self.table["control_specimen"]
            roles = np.where(self.struck, SKIP, self._roles)
            proposed = self.marked.kept["control_specimen"] if self.marked else ()
            gains, unknown = gains_over_controls(
                self.table, self.extras, self.datasets, roles, proposed
            )
            after = self.table["control_specimen"]
            self.chosen_controls = np.flatnonzero(after.notna() & (after != before)).tolist()
            derived, failures = derived + gains, failures + unknown
        return self.marked.settle(self.table, derived) if self.marked else derived, failures

    def _title(self, name: str) -> str:
        column = self.matcher.of(name)
        return column.title if column else name

    def _values(self) -> pd.DataFrame:
        """Return a table of every catalogue field and stand-in, with constants filled in."""
        for name in sorted(self.options.constants.keys() - self.known.fields.keys()):
            hint = did_you_mean(name, self.known.fields)
            fault = f"names {quoted(name)}, which this kind of test lacks.{hint}"
            self.matcher.refuse(wrong_option("constants", fault))
        values: dict[str, np.ndarray] = {}
        for name, each in self.known.fields.items():
            needed = None
            given = self.matcher.of(name) or name in self.options.constants
            if given and (stand_in := self.known.stand_ins.get(name)):
                needed = np.any([pd.isna(values[target]) for target in stand_in.targets], axis=0)
                for other in stand_in.unless:
                    needed &= pd.isna(values[other])
            values[name] = self._field(each, needed)
        return pd.DataFrame(
            {
                name: column if column.dtype == float else pd.array(column, dtype="str")
                for name, column in values.items()
            }
        )

    def _field(self, each: Field, needed: np.ndarray | None) -> np.ndarray:
        """Return one field's values. ``needed`` masks the rows in which a stand-in is read."""
        dtype = float if each.is_numeric else object
        values: np.ndarray = np.full(len(self.row_numbers), np.nan, dtype=dtype)
        if column := self.matcher.of(each.name):
            values = self._column(each, column, self._rows_to_read(each, column, needed))
        if self.marked:
            self.marked.release(each.name, values)
        if each.name == "technique":
            values[self._controls] = "none"
        if each.name in self.options.constants:
            blank = pd.isna(values) if needed is None else pd.isna(values) & needed
            blank &= ~(self._controls & is_cleared_for_controls(each.name))
            values[blank] = self.constant(each)
            if column:
                filled = count(int(blank.sum()), "blank cell")
                notice = Message(f"fills {filled} of {quoted(column.title)} only.")
                self.matcher.notices.append(
                    notice.prefixed("The shared value ", command_words="--set ")
                )
        return values

    def _rows_to_read(
        self, each: Field, column: Column, needed: np.ndarray | None
    ) -> np.ndarray | None:
        """Narrow ``needed`` by the cells in which a control beam says that it has no FRP."""
        if not (self._controls.any() and describes_frp(each.name)):
            return needed
        if needed is not None or column.is_shared:
            return np.asarray(~self._controls & (True if needed is None else needed))
        return np.asarray(~(self._controls & column.cells.each(gives_no_frp, bool)))

    def _column(self, each: Field, column: Column, needed: np.ndarray | None) -> np.ndarray:
        cells = column.cells if needed is None else column.cells.only(needed)
        reader = self._number_reader(each, column) if each.type == "number" else None
        word = partial(read_word, each, exported=self.matcher.is_export)
        self.readers[column] = reader or word
        read = read_cells(cells, reader or word, float if each.is_numeric else object)
        found = self.findings.faults[column]
        rows = column.cells.rows_of(found) & (True if needed is None else needed)
        faults = read.faults | {
            n: found[column.cells.codes[n]] for n in np.flatnonzero(rows).tolist()
        }
        if faults and self.matcher.is_tentative(column):
            column.keep(f"not every cell is a value of {each.name}")
            self.matcher.notices.append(f"{quoted(column.title)} is only kept: {column.detail}.")
            read.values[:] = np.nan
            return read.values
        for row, message in faults.items():
            if self._is_optional(each.name):
                read.values[row] = np.nan
                notice = Message.of(message).prefixed("not used, as ")
                self._unused_cells[column.title, notice].append(row)
            else:
                self.unread_cells[row, each.name] = message
                self.refuse(row, each.name, message)
        if reader and reader.lacked_unit:
            column.status = "needs unit"
            is_later = column.rank == LATER or self.matcher.is_tentative(column)
            if is_later and each.name not in self.known.results:
                read.values[:] = np.nan
                column_units.keep_without_unit(column, each, self.matcher)
        else:
            column_units.describe_column(column, each, cells, read.values, reader, self.matcher)
        return read.values

    def _is_optional(self, name: str) -> bool:
        """Return whether a bad value of this field gives only a notice, and refuses no row."""
        return name in self.known.stand_ins and not self.known.stand_ins[name].strict

    def _number_reader(self, each: Field, column: Column) -> NumberReader:
        if self.predicted and each.name == MEASURED[self.kind]:
            each = replace(each, zero_ok=True)
        notation = self._notations[column]
        unstated = column.unit is None and not column.unit_unclear
        options = self.options
        if self.matcher.is_tentative(column):
            # Options written for an earlier release say nothing about this column's unit.
            options = replace(options, default_units=False)
        if unstated and column_units.unit_is_known(each, column, notation, options):
            column.unit = catalogue_unit(each.unit)
        everywhere = "all" in self.options.zero_unknown and not each.zero_ok
        return NumberReader(each, column.unit, notation, everywhere or column in self._zero_unknown)

    def constant(self, each: Field) -> object:
        """Return the value that the options give a field in every row."""
        cell = to_cell(self.options.constants[each.name])
        try:
            if each.type != "number":
                return read_word(each, cell)
            (notation,) = notations([[cell]], None, None)
            return NumberReader(each, catalogue_unit(each.unit), notation)(cell)
        except BadCell as error:
            fault = Message.of(error).prefixed(f"{each.name}: ")
            self.matcher.refuse(fault.prefixed("The shared value ", command_words="--set "))
            return np.nan

    def as_text(self, cells: Cells) -> Cells:
        """Return the cells of a column that is not read, with decimal points for decimal commas."""
        commas = any(notation.mark == "," for notation in self._notations.values())
        return with_points(cells) if commas else cells

    def _extras(self) -> dict[str, np.ndarray]:
        extras = {}
        for name, column in kept_columns(self.matcher.columns, self.known).items():
            read = read_cells(self.as_text(column.given), read_text)
            extras[name] = read.values
            for row, message in read.faults.items():
                self.refuse(row, column.title, message)
        return extras

    def _record(self, derived: list[Derived], failures: list[Failure]) -> None:
        """Flag derived values, list the assumptions in ``assumed``, and report failures."""
        assumed = self.table["assumed"].tolist() if derived else []
        for flag, read, is_assumed in derived:
            self.flags.append(flag)
            self.used |= read
            if is_assumed:
                before = assumed[flag.row] if isinstance(assumed[flag.row], str) else ""
                assumed[flag.row] = f"{before}; {flag.field}".removeprefix("; ")
        if derived:
            self.table["assumed"] = pd.array(assumed, dtype="str")
            column_units.report_derived([each.flag for each in derived], self.matcher)
        undecided = self.matcher.undecided()
        # In another file, a column headed "Control" may hold something else than names.
        refusing = (WHICH_CONTROL, WRONG_CONTROL) if self.marked else (WHICH_CONTROL,)
        for row, quantity, target, reason, read in failures:
            if self.asks and Message.of(reason).code in refusing:
                self.refuse(row, "control_specimen", reason)
            elif quantity not in self.known.stand_ins or self._is_optional(quantity):
                notice = Message.of(reason).prefixed(f"it gives no {target}: ")
                self._unused_cells[self._title(quantity), notice].append(row)
                self.underived[row, target] = reason
            elif read & undecided or any(row in self.faulty.get(name, ()) for name in read):
                # If an input has a problem of its own, that is the one to report.
                self.faulty.setdefault(quantity, set()).add(row)
            else:
                self.refuse(row, quantity, reason)
