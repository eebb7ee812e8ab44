"""Collect the notices, flags and faults that concern single cells."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from benchdb.ingest.cells import cell_text
from benchdb.ingest.columns.column import Column
from benchdb.ingest.columns.matching import Matcher
from benchdb.ingest.problems import Message, RowFlag, located


class Findings:
    """Collects what reading finds in cells. A cell is identified by its code in `Cells`."""

    def __init__(self, matcher: Matcher, row_numbers: np.ndarray) -> None:
        self.matcher, self.row_numbers = matcher, row_numbers
        self.flags: list[RowFlag] = []
        self.faults: dict[Column, dict[int, str]] = defaultdict(dict)
        """By column and code, why a value cannot be read."""

    def note_rows(self, column: Column | None, rows: np.ndarray, text: str) -> None:
        """Add a notice about the rows of this mask, if there are any."""
        if numbers := list(dict.fromkeys(self.row_numbers[rows].tolist())):
            title = column.title if column else None
            self.matcher.notices.append(located(text, numbers, title, capital=True))

    def note(self, column: Column, codes: Iterable[int], text: str) -> None:
        """Add a notice about the rows that have one of these codes."""
        self.note_rows(column, column.cells.rows_of(codes), text)

    def flag(self, column: Column, messages: dict[int, str], code: str, severity: str) -> None:
        """Flag the rows whose cells have a message, and store the cell's text with the flag.

        Args:
            messages: The message for each cell, by the cell's code.
            code: The flag's own code, such as "doubtful-cell".
        """
        cells, known = column.cells, self.matcher.known
        name = column.field if column.field not in known.stand_ins else None
        self.flags += [
            RowFlag(row, code, severity, messages[cells.codes[row]], name, cell_text(cells[row]))
            for row in np.flatnonzero(cells.rows_of(messages)).tolist()
        ]

    def doubt(self, column: Column, reasons: dict[int, str]) -> None:
        """Refuse these cells, or flag them if the user has accepted doubtful cells."""
        if self.matcher.options.accept_doubtful:
            self.flag(column, reasons, "doubtful-cell", "suspect")
            self.note(column, reasons, "doubtful, read as it stands, and flagged.")
        else:
            remedy = "Correct it, or read it as it stands with --accept-doubtful."
            self.faults[column] |= {
                code: Message(why, remedy, "accept_doubtful") for code, why in reasons.items()
            }
