"""One model's answer for every row of a table."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats, Mask
from benchdb.adapter.status import Status

Texts = NDArray[np.object_]

_ROW_COLUMNS = ("status", "reason", "predicted", "low", "high", "mode", "assumptions")


@dataclass
class Outcome:
    """Arrays of one length. Numbers are NaN and texts "" where there is nothing to say."""

    status: Texts
    reason: Texts
    predicted: Floats
    low: Floats
    high: Floats
    mode: Texts
    assumptions: Texts
    details: dict[str, NDArray[Any]]
    missing_inputs: dict[str, Mask] = field(default_factory=dict, init=False)

    @classmethod
    def blank(cls, size: int, status: Status = Status.OK, reason: str = "") -> Outcome:
        """Rows of one status, with no numbers."""
        return cls(
            status=texts(size, status.value),
            reason=texts(size, reason),
            predicted=np.full(size, np.nan),
            low=np.full(size, np.nan),
            high=np.full(size, np.nan),
            mode=texts(size),
            assumptions=texts(size),
            details={},
        )

    def __len__(self) -> int:
        return len(self.status)

    def take(self, rows: Mask) -> Outcome:
        """These rows alone."""
        details = {name: values[rows] for name, values in self.details.items()}
        part = Outcome(**{n: getattr(self, n)[rows] for n in _ROW_COLUMNS}, details=details)
        part.missing_inputs = {name: lacks[rows] for name, lacks in self.missing_inputs.items()}
        return part

    def place(self, rows: NDArray[np.intp], part: Outcome) -> None:
        """Copy ``part`` into these rows."""
        for name in _ROW_COLUMNS:
            getattr(self, name)[rows] = getattr(part, name)
        for name in self.missing_inputs | part.missing_inputs:
            lacks = self.missing_inputs.setdefault(name, np.zeros(len(self), dtype=bool))
            lacks[rows] = part.missing_inputs.get(name, False)
        for name, values in part.details.items():
            numeric = values.dtype.kind == "f"
            if name not in self.details:
                self.details[name] = np.full(len(self), np.nan if numeric else None)
            elif not numeric:
                self.details[name] = self.details[name].astype(object, copy=False)
            self.details[name][rows] = values


def texts(size: int, text: str = "") -> Texts:
    """An object array that repeats one string."""
    array = np.empty(size, dtype=object)
    array[:] = text
    return array
