"""The columns of a worksheet that are no fields, and the roles that they give its rows."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from benchdb.ingest.cells import Cells, cell_text, clean_name, is_no_value
from benchdb.ingest.layout.headers import Header
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.problems import Problem, located, name_rows, quoted
from benchdb.ingest.roles import CONTROL, ROLES, SKIP, TEST, RowNote, is_cleared_for_controls
from benchdb.ingest.vocabulary.header_matching import split_unit

FIRST_COLUMNS = ROW, ROW_IS, WHY = "row", "row_is", "why"
LAST_COLUMNS = MARKS, READ_FROM = "marks", "read_from"

QUESTION = "Question: "
"""Begins the ``why`` of a row whose role is only a proposal."""

PROBLEM = "To mend: "
"""In ``why``, this begins each problem of the row. They are found anew at every reading."""

CHECKSUM = "; SHA-256 "
"""In ``read_from``, this stands between the source's name and its checksum."""


def with_stated_roles(sheet: Sheet, *, is_file: bool) -> Sheet:
    """Return a worksheet with notes from ``row_is``, and without FRP on its control beams.

    Args:
        is_file: Whether messages can use a spreadsheet's row numbers. Otherwise they use ``row``.
    """
    if not is_file and (stated := stated_rows(sheet)).all():
        sheet = replace(sheet, row_numbers=stated)
    own = (*FIRST_COLUMNS, *LAST_COLUMNS)
    sheet.unread |= {
        h.position: "it belongs to the worksheet" for h in sheet.headers if h.name in own
    }
    roles, reasons = (texts_of(sheet, name) for name in (ROW_IS, WHY))
    asked: dict[str, list[int]] = defaultdict(list)
    for row, (typed, why) in enumerate(zip(roles, reasons, strict=True)):
        role, number = typed.casefold(), int(sheet.row_numbers[row])
        if role not in ROLES:
            what = f"{quoted(typed)} is not" if typed else "it is blank, but must be"
            sheet.problems.append(Problem(f"{what} test, control or skip.", number, ROW_IS))
        elif role != TEST or why.startswith(QUESTION):
            sheet.notes[row] = RowNote(role, why.partition(PROBLEM)[0].strip())
            asked[role] += [number] * why.startswith(QUESTION)
    for role, numbers in asked.items():
        if numbers:
            text = f"in question, and taken as the worksheet says: {role}."
            sheet.notices.append(located(text, numbers, None, capital=True))
    if (skipped := sheet.skipped).any():
        numbers = sheet.row_numbers[skipped].tolist()
        sheet.notices.append(f"Left out {name_rows(numbers)}: the worksheet says {SKIP}.")
    sheet.columns = list(map(_without_unit, sheet.headers, sheet.columns))
    return _without_frp(sheet, np.array([role.casefold() == CONTROL for role in roles], dtype=bool))


def _without_unit(header: Header, cells: Cells) -> Cells:
    """Remove from the cells the unit that their header states. A worksheet writes it in both."""
    if not (unit := split_unit(header.name)[1]):
        return cells
    texts = ((code, cell) for code, cell in enumerate(cells.values) if isinstance(cell, str))
    return cells.changed({code: text.removesuffix(f" {unit.symbol}") for code, text in texts})


def _without_frp(sheet: Sheet, controls: np.ndarray) -> Sheet:
    """Clear the FRP cells of control beams, so that a user can fill a whole column."""
    cleared = []
    for index, header in enumerate(sheet.headers if controls.any() else ()):
        name, cells = header.name.casefold(), sheet.columns[index]
        if is_cleared_for_controls(name):
            if not all(is_no_value(cell_text(cell)) for cell in cells.take(controls).values):
                cleared.append(name)
            sheet = sheet.with_column(name, cells.only(~controls), index)
    if cleared:
        sheet.notices.append(f"A control beam has no FRP, so it gets no {', '.join(cleared)}.")
    return sheet


def texts_of(sheet: Sheet, name: str) -> list[str]:
    """Return the text of each cell under a header; blanks if there is no such column."""
    cells = sheet.column(name) or Cells.repeating("", len(sheet.row_numbers))
    return list(cells.each(cell_text).tolist())


def stated_rows(sheet: Sheet) -> np.ndarray:
    """Return the number that each row had in its source; 0 for a row that the user has added."""
    texts = (text.removesuffix(".0") for text in texts_of(sheet, ROW))
    return np.array([int(t) if t.isdecimal() and len(t) < 10 else 0 for t in texts], dtype=int)


def origin_of(sheet: Sheet) -> tuple[str, str | None] | None:
    """Return the name and checksum of the one source that a worksheet was made from, or None."""
    sources = set(texts_of(sheet, READ_FROM)) - {""}
    if len(sources) != 1:
        return None
    name, _, checksum = sources.pop().partition(CHECKSUM)
    return clean_name(name), checksum if len(checksum) == 64 else None
