"""Marks: what a worksheet's cell came from. They travel in a column, so rows can be sorted."""

import json
from collections import defaultdict
from collections.abc import Mapping
from math import isclose
from typing import NamedTuple

import numpy as np

from benchdb.ingest.cells import Cells, cell_text

GUESS = "guess"
"""The code of a cell that the reader chose, where another reading is possible."""

CHOSEN = "chosen"
"""The code of a cell that follows from the roles of the rows."""

UNREAD = "unread"
"""The code of a cell that could not be read."""

TO_CHECK = "check: "
"""Begins a cell that could not be read. Such a cell is refused until the user retypes it."""


class Mark(NamedTuple):
    """Where the value of a cell came from.

    Attributes:
        value: The value as benchdb wrote it. A cell with another value is the user's own.
        code: `GUESS`, `CHOSEN`, `UNREAD`, or the code of a flag. That of a derived value begins
            with "from-".
        note: A sentence for the user.
        original: The cell or the quantity that the value was made from.
        inputs: The stand-ins that it was derived from.
    """

    value: float | str
    code: str
    note: str
    original: str | None = None
    inputs: tuple[str, ...] = ()

    @property
    def is_derived(self) -> bool:
        """Whether the value was computed from other cells."""
        return self.code.startswith("from-")

    @property
    def is_shown(self) -> bool:
        """Whether the cell is shown as marked. One that could not be read speaks for itself."""
        return self.code != UNREAD and self.value != "none"

    def fits(self, value: object) -> bool:
        """Return whether a cell still has this value. A spreadsheet may drop the last digits."""
        if isinstance(value, float) and not isinstance(self.value, str):
            return isclose(value, self.value, rel_tol=1e-6)
        return value == self.value


def encode(marks: Mapping[str, Mark]) -> str:
    """Return the marks of one row, by column, as the JSON text of its cell."""
    entries = {
        name: {key: part for key, part in mark._asdict().items() if part or key == "value"}
        for name, mark in marks.items()
    }
    return json.dumps(entries, ensure_ascii=False) if entries else ""


def decode(text: str) -> dict[str, Mark]:
    """Undo `encode`.

    Raises:
        ValueError: If the text is not such a cell.
    """
    try:
        marks = {name: Mark(**entry) for name, entry in json.loads(text or "{}").items()}
        marks = {name: mark._replace(inputs=tuple(mark.inputs)) for name, mark in marks.items()}
    except (TypeError, AttributeError, RecursionError) as error:
        raise ValueError(text) from error
    for value, code, note, original, inputs in marks.values():
        texts = (code, note, original or "", *inputs)
        if not (isinstance(value, str | int | float) and all(type(t) is str for t in texts)):
            raise ValueError(text)
    return marks


def by_column(cells: Cells) -> tuple[dict[str, dict[int, Mark]], list[int]]:
    """Return the marks of a worksheet by column and row index, and the rows with damaged marks."""
    decoded: list[dict[str, Mark] | None] = []
    for cell in cells.values:
        try:
            decoded.append(decode(cell_text(cell)))
        except ValueError:
            decoded.append(None)
    marks: dict[str, dict[int, Mark]] = defaultdict(dict)
    for row, code in enumerate(cells.codes.tolist()):
        for name, mark in (decoded[code] or {}).items():
            marks[name][row] = mark
    damaged = cells.rows_of(code for code, found in enumerate(decoded) if found is None)
    return marks, np.flatnonzero(damaged).tolist()
