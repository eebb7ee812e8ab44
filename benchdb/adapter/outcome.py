"""The `Outcome` of evaluating a model on a table: a status and a prediction for every row."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats, Mask
from benchdb.adapter.status import Status

Texts = NDArray[np.object_]

_ROW_COLUMNS = ("status", "reason", "predicted", "low", "high", "mode", "assumptions")


@dataclass
class Outcome:
    """The results of one model, as arrays with one element per row.

    Where there is no value, a number is NaN and a text is "".

    Attributes:
        status: A value of `Status`.
        reason: Why the status is not ``ok``. It is worded for people: do not parse it.
        predicted: The prediction, in kN, or kNm for flexure.
        low: The lower end of the predicted range, in the same unit.
        high: The upper end of the predicted range.
        mode: The governing failure mode.
        assumptions: What the model assumed, separated by semicolons.
        details: The model's intermediate values, by name.
        missing_inputs: For each input that the model asked for and did not get, True for the
            ``missing_input`` rows that lack it. It is not stored in the database.
    """

    status: Texts
    reason: Texts
    predicted: Floats
    low: Floats
    high: Floats
    mode: Texts
    assumptions: Texts
    details: dict[str, NDArray[Any]]

    # A slot, and not a field: released programs read the columns through vars() or asdict().
    __slots__ = ("__dict__", "missing_inputs")

    def __post_init__(self) -> None:
        self.missing_inputs: dict[str, Mask] = {}

    @classmethod
    def blank(cls, size: int, status: Status = Status.OK, reason: str = "") -> Outcome:
        """Return ``size`` rows that share one status and reason, and have no numbers."""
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
        """Return a copy that has only the given rows."""
        details = {name: values[rows] for name, values in self.details.items()}
        part = Outcome(**{n: getattr(self, n)[rows] for n in _ROW_COLUMNS}, details=details)
        part.missing_inputs = {name: lacks[rows] for name, lacks in self.missing_inputs.items()}
        return part

    def place(self, rows: NDArray[np.intp], part: Outcome) -> None:
        """Overwrite the rows at these positions with the rows of ``part``."""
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
    """Return an object array that repeats one string."""
    array = np.empty(size, dtype=object)
    array[:] = text
    return array
