"""Interpret ditto marks, number formats, formula errors, and hidden, struck or merged cells."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from benchdb.ingest.cells import (
    UNCOMPUTED,
    Cell,
    CellFormat,
    cell_text,
    is_error,
    is_failed_lookup,
    is_no_value,
    is_numeric,
)
from benchdb.ingest.columns.column import Column
from benchdb.ingest.documents.table import SYMBOL_DOUBT
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.problems import RowFlag, listed, quoted
from benchdb.ingest.values.cell_messages import Findings
from benchdb.ingest.values.number_parsing import formula_fault
from benchdb.ingest.vocabulary.unit_parsing import Unit, catalogue_unit, convert, find_unit, rounded

STRUCK = "struck-out"
"""The flag of a row that a workbook shows struck through."""

_BOUNDING = set("<>≤≥")
_DITTO_WORDS = (
    "ditto",
    "ditto.",
    "idem",
    "ibid",
    "ibid.",
    "do.",
    "-do-",
    "same as above",
    "dito",
    "id.",
    "as above",
)
_DITTOS = {
    *('"', '""', "''", "〃", "″", "”", "“", "„", "’’", '-"-', "同上", "-//-"),
    *(case(word) for word in _DITTO_WORDS for case in (str, str.capitalize, str.upper)),
}
_DITTOS_OR_VALUES = {"same", "Same", "SAME", "//", "↑", "^"}
"""Ditto marks that can also be values: the same side, or a direction."""

_NAMES_SERIES = re.compile(r"series|group|batch", re.IGNORECASE)


def repeat_dittos(column: Column, findings: Findings) -> None:
    """Replace each ditto mark by the cell above it."""
    cells, dittos = column.cells, _DITTOS
    if unsure := _DITTOS_OR_VALUES.intersection(cells.values):
        if repeated := {mark for mark in unsure if not _may_be_value(mark, column)}:
            dittos = dittos | repeated
        if repeated and column.rank >= 0 and not column.guess:
            column.guess = f"{listed(sorted(repeated))} is read as a repeat of the cell above."
    if dittos.isdisjoint(cells.values):
        return
    marks: dict[int, Cell] = {n: "" for n, value in enumerate(cells.values) if value in dittos}
    rows = cells.rows_of(marks)
    column.cells = cells.changed(marks).filled_down(rows)
    findings.note_rows(column, rows & column.cells.filled(), "a ditto mark repeats the cell above.")
    findings.note_rows(column, rows & ~column.cells.filled(), "a ditto mark has nothing above it.")


def fill_down(column: Column, findings: Findings) -> None:
    """Replace each blank by the cell above it, unless a printed rule lies between them."""
    cells = column.cells
    ruled = cells.rows_of(_codes(column, "under_rule"))
    column.cells = cells.filled_down(~cells.filled() & ~ruled)
    findings.note_rows(column, ruled, "left blank, as a rule separates it from the value above.")


def _may_be_value(mark: str, column: Column) -> bool:
    """Return whether a mark can be a direction among angles, or a word among an extra's words."""
    if column.field:
        return column.field.endswith("angle_deg") and not mark.isalpha()
    others = set(column.cells.values) - _DITTOS - _DITTOS_OR_VALUES
    numeric = [is_numeric(cell) for cell in others if not is_no_value(cell_text(cell))]
    holds_numbers = mark.isalpha() and numeric and all(numeric)
    return not (holds_numbers or _NAMES_SERIES.search(column.header.name))


def apply_formats(column: Column, findings: Findings) -> None:
    """Convert cells formatted as percentages, and check other formats against the header.

    If the header states no unit, a unit that the number format prints becomes the column's.
    """
    cells, known = column.cells, findings.matcher.known
    own = known.unit_of(column.field) if column.field in known.fields else None
    stated = column.unit or column.header.meaning(known).unit if cells.formats else None
    plain, percent = catalogue_unit(""), catalogue_unit("%")
    values: dict[int, Cell] = {}
    printed: dict[int, Unit] = {}
    for code, cell_format in cells.formats.items():
        held = cells.values[code]
        if not isinstance(held, float):
            continue
        unit = None if find_unit(cell_format.unit) == plain else find_unit(cell_format.unit)
        shown = rounded(held * cell_format.scale)
        if unit == percent and (own or stated or plain).dimension == "ratio":
            wanted = stated if stated and stated.dimension == "ratio" else plain
            values[code] = convert(shown, percent, wanted) if own or stated else held
        elif own and _BOUNDING.intersection(cell_format.unit):
            findings.faults[column][code] = (
                f"its format shows {cell_format.unit!r}: it is only a bound."
            )
        elif own and (cell_format.scale != 1 or (unit and unit != (stated or unit))):
            findings.faults[column][code] = (
                f"it holds {cell_text(held)} but shows {f'{shown:g} {cell_format.unit}'.strip()}. "
                "Give it a plain number format, in its header's unit."
            )
        elif own and unit and not stated:
            printed[code] = unit
    column.cells = cells.changed(values)
    if len(units := set(printed.values())) == 1 and own:
        column.unit = next((unit for unit in units if unit.dimension == own.dimension), None)
    elif units:
        findings.faults[column] |= dict.fromkeys(printed, "its column shows several units.")
    if own and values and stated == percent:
        findings.note(column, values, "formatted as a percentage, and read as it is shown.")


def report_formula_errors(column: Column, findings: Findings) -> None:
    """Report spreadsheet errors. #N/A is unknown; others refuse the row if the column is read."""
    texts = {n: v for n, v in enumerate(column.cells.values) if type(v) is str and v[:1] in "#E"}
    errors = {code: formula_fault(text) for code, text in texts.items() if is_error(text)}
    if column.field:
        findings.faults[column] |= errors
        lookups = (code for code, text in texts.items() if is_failed_lookup(text))
        findings.note(column, lookups, "#N/A, a lookup that found nothing, is read as unknown.")
    else:
        uncomputed = any(texts[code] == UNCOMPUTED for code in errors)
        text = formula_fault(UNCOMPUTED) if uncomputed else "a spreadsheet error is kept as text."
        findings.note(column, errors, text)


def report_formatting(sheet: Sheet, columns: list[Column], findings: Findings) -> None:
    """Report hidden, struck-through, merged and doubtful cells.

    A struck-through row is flagged, so that statistics leave it out. A single struck-through cell
    is read as unknown.
    """
    numbers = findings.row_numbers
    hidden = _within(numbers, sheet.hidden_rows)
    findings.note_rows(None, hidden, "hidden in the sheet, and read like any other.")
    positions = np.array([column.header.position for column in columns], dtype=int)
    unseen = zip(columns, _within(positions, sheet.hidden_columns), strict=True)
    if titles := [
        column.title for column, is_hidden in unseen if is_hidden and not column.is_empty
    ]:
        findings.matcher.notices.append(f"Hidden, and read like any other: {listed(titles)}.")

    for doubt in sheet.doubts:
        findings.flags += [
            RowFlag(n, "doubtful-cell", "suspect", doubt) for n in range(len(numbers))
        ]
        findings.matcher.notices.append(
            f"{doubt} It is read as it stands, and its rows are flagged."
        )

    formatted = [column for column in columns if column.cells.formats]
    struck = {column: column.cells.rows_of(_codes(column, "struck")) for column in formatted}
    withdrawn = _struck_rows(struck, columns, findings)
    message = "The row is struck through in its workbook."
    findings.flags += [
        RowFlag(n, STRUCK, "bound", message) for n in np.flatnonzero(withdrawn).tolist()
    ]
    findings.note_rows(None, withdrawn, "struck through, so left out of statistics until included.")
    for column in formatted:
        remarks = defaultdict(list)
        for code, cell_format in _codes(column, "remark").items():
            remarks[cell_format.remark].append(code)
        for remark, codes in remarks.items():
            findings.note(column, codes, f"{remark}.")
        _report_doubts(column, findings)
        _report_merges(column, findings, turned=sheet.turned)
        if column.field and (alone := struck[column] & ~withdrawn).any():
            findings.note_rows(column, alone, "struck through, so read as unknown.")
            blanked = np.where(alone, len(column.cells.values), column.cells.codes)
            column.cells = replace(column.cells, codes=blanked, values=[*column.cells.values, ""])


def _report_doubts(column: Column, findings: Findings) -> None:
    doubts = {}
    for code, cell_format in _codes(column, "doubt").items():
        # Without the cell's text, all the cells that hold a symbol share one message.
        text = quoted(cell_text(column.cells.values[code]))
        subject = "The cell" if cell_format.doubt == SYMBOL_DOUBT else text
        doubts[code] = f"{subject} is doubtful: {cell_format.doubt.rstrip('.')}."
    if column.field:
        findings.doubt(column, doubts)
    else:
        findings.note(column, doubts, "doubtful, and kept as text.")


def _report_merges(column: Column, findings: Findings, *, turned: bool) -> None:
    """Treat a number as doubtful if it is merged over quantities, or a result over tests.

    Tests may share an input, but not a result.
    """
    known, doubts = findings.matcher.known, {}
    shared = np.bincount(column.cells.codes, minlength=len(column.cells.values)) > 1
    for code, cell_format in column.cells.formats.items() if column.field in known.numbers else ():
        over_tests, over_quantities = cell_format.merged[::-1] if turned else cell_format.merged
        text = quoted(cell_text(column.cells.values[code]))
        if over_quantities:
            doubts[code] = f"{text} is merged over several quantities, and may belong to another."
        elif over_tests and shared[code] and column.field in known.results:
            doubts[code] = f"{text} is merged over several specimens, as a series' mean is."
    if doubts:
        findings.doubt(column, doubts)


def _struck_rows(
    struck: dict[Column, np.ndarray], columns: list[Column], findings: Findings
) -> np.ndarray:
    """Return a mask of the rows whose name, result, or most cells are struck through."""
    rows = np.zeros(len(findings.row_numbers), dtype=bool)
    if not any(each.any() for each in struck.values()):
        return rows
    for column, own in struck.items():
        if column.field in ("specimen", *findings.matcher.known.results):
            rows |= own
    return rows | (2 * sum(struck.values()) > sum(column.cells.filled() for column in columns))


def _codes(column: Column, aspect: str) -> dict[int, CellFormat]:
    """Return, by code, the cell formats in which the attribute ``aspect`` is set."""
    return {
        code: cell_format
        for code, cell_format in column.cells.formats.items()
        if getattr(cell_format, aspect)
    }


def _within(numbers: np.ndarray, ranges: list[range]) -> np.ndarray:
    """Return a mask of the numbers that lie in any of the ranges."""
    ends = np.sort([each.stop for each in ranges])
    starts = np.sort([each.start for each in ranges])
    return np.searchsorted(starts, numbers, "right") > np.searchsorted(ends, numbers, "right")
