"""Read the cells of a worksheet as they stand: its headers are field names, and nothing is guessed.

A derived cell that the user has left alone follows its inputs, as a formula would, and a notice
gives each value that changes.
"""

from collections import defaultdict

import numpy as np
import pandas as pd

from benchdb.ingest.cells import Cells, cell_text
from benchdb.ingest.columns.column import DATASET, EXTRA_PREFIX
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.stated_roles import MARKS, ROW, texts_of
from benchdb.ingest.options import KEEP, ReadOptions
from benchdb.ingest.problems import Problem, RowFlag, located, quoted
from benchdb.ingest.roles import CONTROL
from benchdb.ingest.values.cell_messages import Findings
from benchdb.ingest.values.conversions import Derived
from benchdb.ingest.values.marks import CHOSEN, GUESS, TO_CHECK, UNREAD, Mark, by_column
from benchdb.ingest.vocabulary.header_matching import Vocabulary
from benchdb.ingest.vocabulary.unit_parsing import rounded
from benchdb.quality.curation.values import no_longer_assumed

_CHANGES_SHOWN = 20


def literal_options(sheet: Sheet, known: Vocabulary, options: ReadOptions) -> ReadOptions:
    """Return options that map each header of a worksheet to the field of that name, or keep it."""
    names = [header.name.casefold() for header in sheet.headers]
    given = [cells.filled().any() for cells in sheet.columns]
    columns = {}
    for index, (header, name) in enumerate(zip(sheet.headers, names, strict=True)):
        if header.position not in sheet.unread and not header.name.startswith(EXTRA_PREFIX):
            # A user who answers a question by renaming a column leaves its blank twin in place.
            is_read = name in (*known.fields, DATASET) and given[index]
            columns[f"#{header.position}"] = name if is_read else KEEP
    read = set(columns.values())
    for header, is_given in zip(sheet.headers, given, strict=True):
        meant = [name for name in header.meaning(known).fields if name not in known.stand_ins]
        is_kept = columns.get(f"#{header.position}") == KEEP and not options.columns
        if is_given and is_kept and meant and read.isdisjoint(meant):
            advice = f"To use it, rename it to {' or '.join(meant)}, and check its unit."
            sheet.notices.append(f"{quoted(header.title)} is only kept. {advice}")
    marks = by_column(sheet.column(MARKS) or Cells.repeating("", 0))[0].get("fc_mpa", {})
    factors = (_cube_factor(mark) for mark in marks.values() if mark.code == "from-cube")
    factor = next(filter(None, factors), None)
    return ReadOptions(columns=columns, cube_factor=factor).overridden_by(options)


def _cube_factor(mark: Mark) -> float | None:
    """Return the factor with which a cylinder strength was derived."""
    factor = rounded(_number(str(mark.value)) / (_number(mark.original) or np.nan))
    return round(factor, 9) if 0.5 <= factor <= 1 else None


def _number(quantity: str | None) -> float:
    """Return the number of a text such as "110.5 kN"; NaN if it has none."""
    return float(pd.to_numeric((quantity or "").partition(" ")[0], errors="coerce"))


def _is_over_a_control(mark: Mark) -> bool:
    """Return whether a V_f was derived from another row, and not from ``control_shear_kn``."""
    return mark.code == "from-control" and not mark.inputs


def _has_inputs(mark: Mark) -> bool:
    return bool(mark.inputs) or _is_over_a_control(mark)


class MarkedCells:
    """The marked cells of a worksheet's tests, which `Parser` consults as it reads each field.

    Attributes:
        kept: By field and row index, the marks that still hold and that are not made again.
    """

    def __init__(self, sheet: Sheet, findings: Findings) -> None:
        self._sheet, self._findings, self._matcher = sheet, findings, findings.matcher
        self._marks, damaged = by_column(sheet.column(MARKS) or Cells.repeating("", 0))
        for number in sheet.row_numbers[damaged].tolist():
            text = "benchdb's own record is damaged. Clear the cell to store the row as it stands."
            self._matcher.problems.append(Problem(text, number, MARKS))
        self.kept: dict[str, dict[int, Mark]] = defaultdict(dict)
        self.kept[ROW] = self._marks.get(ROW, {})
        self._following: dict[tuple[int, str], Mark] = {}
        self._cleared: dict[tuple[int, str], Mark] = {}
        self._names = set(texts_of(sheet, "specimen"))
        # The mark of a control beam holds its former name, in case the user has renamed it.
        self._names.update(m.original or "" for m in self._marks.get("technique", {}).values())
        self._named_controls = texts_of(sheet, "control_specimen")
        self._review_chosen_controls()
        self._refuse_unchecked()

    def _review_chosen_controls(self) -> None:
        """Keep the control beams that benchdb chose, unless they were renamed or made tests."""
        chosen = self._marks.pop("control_specimen", {})
        if not (chosen and (column := self._matcher.of("control_specimen"))):
            return
        names, notes = texts_of(self._sheet, "specimen"), self._sheet.notes
        outdated = self._names - {names[row] for row, note in notes.items() if note.role == CONTROL}
        is_own, stands = np.ones((2, len(names)), dtype=bool)
        for row, mark in chosen.items():
            if mark.value == self._named_controls[row]:
                is_own[row], stands[row] = False, mark.value not in outdated
                self.kept["control_specimen"] |= {row: mark} if stands[row] else {}
        # The flag of V_f names such a control beam, so it is not stored as an extra too.
        column.cells, column.given = column.cells.only(stands), column.given.only(is_own)

    def _refuse_unchecked(self) -> None:
        for column in (column for column in self._matcher.columns if column.field):
            marks = self._marks.get(column.field or "", {}).values()
            reasons = {mark.value: mark.note for mark in marks if mark.code == UNREAD}
            for code, cell in enumerate(column.cells.values):
                if isinstance(cell, str) and cell.startswith(TO_CHECK):
                    default = f"{quoted(cell)} is to be checked. Type the value, or clear the cell."
                    self._findings.faults[column][code] = reasons.get(cell, default)

    def release(self, name: str, values: np.ndarray) -> None:
        """Blank, in place, the derived values of a field that are to be derived again."""
        for row, mark in self._marks.get(name, {}).items():
            if not mark.fits(values[row]):
                if mark.is_derived and pd.isna(values[row]):
                    self._cleared[row, name] = mark
            elif self._follows(row, mark):
                values[row] = np.nan
                self._following[row, name] = mark
            else:
                self.kept[name][row] = mark

    def _follows(self, row: int, mark: Mark) -> bool:
        """Return whether a cell is made again, because what it was made from is still there."""
        control = self._named_controls[row]
        if mark.code == CHOSEN:
            return True
        if _is_over_a_control(mark):
            is_gone = control not in self._names and f" of {control}, " in mark.note
            return not is_gone
        columns = [self._matcher.of(name) for name in mark.inputs]
        return bool(columns) and all(column and column.cells[row] != "" for column in columns)

    def settle(self, table: pd.DataFrame, derived: list[Derived]) -> list[Derived]:
        """Compare what was derived with what the worksheet showed. Return what stands."""
        # A cell that the user cleared stays blank, unless its inputs now give another value.
        blank = {at for at, mark in self._cleared.items() if mark.fits(table[at[1]].iat[at[0]])}
        for row, name in blank:
            table.at[row, name] = np.nan
            self.kept[name][row] = self._cleared[row, name]
        for name, marks in self.kept.items():
            for row, mark in marks.items():
                if mark.code not in (GUESS, CHOSEN, UNREAD) and (row, name) not in blank:
                    self._keep_flag(table, row, name, mark)
        for name, marks in self.kept.items():
            alone = [n for n, mark in marks.items() if _has_inputs(mark) and (n, name) not in blank]
            if numbers := self._sheet.row_numbers[alone].tolist():
                text = "stored as it stands, although what it was derived from is gone or skipped."
                self._matcher.notices.append(located(text, numbers, name, capital=True))
        self._report_changes(table)
        self._unlist_assumed(table, blank)
        return [each for each in derived if (each.flag.row, each.flag.field) not in blank]

    def _keep_flag(self, table: pd.DataFrame, row: int, name: str, mark: Mark) -> None:
        severity = "suspect" if mark.code == "doubtful-cell" else "info"
        field = None if name == ROW or name in self._matcher.known.stand_ins else name
        self._findings.flags.append(
            RowFlag(row, mark.code, severity, mark.note, field, mark.original)
        )
        if _is_over_a_control(mark):
            total = mark._replace(value=_number(mark.original))
            if not total.fits(float(table["total_shear_kn"].iat[row])):
                text = (
                    "the total shear has changed, and its control beam is not among the rows. "
                    "Type the value, or name another control_specimen."
                )
                number = int(self._sheet.row_numbers[row])
                self._matcher.problems.append(Problem(text, number, name))

    def _report_changes(self, table: pd.DataFrame) -> None:
        changes = defaultdict(list)
        columns = {name: table[name].tolist() for name in self._marks.keys() & {*table}}
        for (row, name), mark in self._following.items():
            if mark.is_derived and not mark.fits(new := columns[name][row]):
                now = "blank" if pd.isna(new) else cell_text(new)
                number = self._sheet.row_numbers[row]
                changes[name].append(f"row {number}: {cell_text(mark.value)} → {now}")
        for name, rows in changes.items():
            more = f" and {len(rows) - _CHANGES_SHOWN:,} more" if rows[_CHANGES_SHOWN:] else ""
            shown = "; ".join(rows[:_CHANGES_SHOWN]) + more
            self._matcher.notices.append(f"{name} follows its inputs, which have changed: {shown}.")

    def _unlist_assumed(self, table: pd.DataFrame, blank: set[tuple[int, str]]) -> None:
        """Take out of ``assumed`` what is no longer derived, or is derived and listed anew."""
        assumed = table["assumed"].tolist()
        for name, marks in self._marks.items():
            for row, mark in marks.items():
                stands = row in self.kept[name] and (row, name) not in blank
                if mark.is_derived and not stands:
                    assumed[row] = no_longer_assumed(assumed[row], [name])
        table["assumed"] = pd.array(assumed, dtype="str")
