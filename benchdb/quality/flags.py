"""The flag that a screening rule raises on a row, and the three severities of a flag."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

Severity = Literal["info", "suspect", "bound"]
"""``info`` is a remark, and ``suspect`` asks for a check; both rows count in statistics.
``bound`` means that the row breaks a physical bound, and it is left out by default."""

SEVERITIES: tuple[Severity, ...] = ("bound", "suspect", "info")


class Finding(NamedTuple):
    """One flag on one row, before it is stored.

    Attributes:
        row: The position of the row in the screened table.
        code: The name of the rule, such as "unit-slip".
        severity: See `Severity`.
        field: The column that is in doubt, or None if the flag is about the whole row.
        message: The text that the user sees.
    """

    row: int
    code: str
    severity: Severity
    field: str | None
    message: str


def flag_rows(
    where: Any, code: str, severity: Severity, field: str | None, message: str, **values: Any
) -> Iterator[Finding]:
    """Yield a finding for each row that breaks a rule.

    Args:
        where: A boolean mask that is true for the rows to flag.
        code: The name of the rule.
        severity: See `Severity`.
        field: The column that is in doubt, or None.
        message: A `str.format` template.
        **values: Columns as long as ``where``. Each flagged row's values fill the template.
    """
    rows = np.flatnonzero(where)
    columns = {name: np.asarray(column)[rows].tolist() for name, column in values.items()}
    for position, row in enumerate(rows.tolist()):
        text = message.format(**{name: column[position] for name, column in columns.items()})
        yield Finding(row, code, severity, field, text)
