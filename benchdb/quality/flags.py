"""What a rule says about the rows that break it."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

Severity = Literal["info", "suspect", "bound"]
"""``info`` and ``suspect`` are only shown; a ``bound`` row is left out of statistics by default."""

SEVERITIES: tuple[Severity, ...] = ("bound", "suspect", "info")


class Finding(NamedTuple):
    """One flag, on the row at this position of a table."""

    row: int
    code: str
    severity: Severity
    field: str | None
    message: str


def found(
    where: Any, code: str, severity: Severity, field: str | None, message: str, **values: Any
) -> Iterator[Finding]:
    """A finding for each row ``where`` is true, with the row's ``values`` put into the message."""
    rows = np.flatnonzero(where)
    columns = {name: np.asarray(column)[rows].tolist() for name, column in values.items()}
    for position, row in enumerate(rows.tolist()):
        text = message.format(**{name: column[position] for name, column in columns.items()})
        yield Finding(row, code, severity, field, text)
