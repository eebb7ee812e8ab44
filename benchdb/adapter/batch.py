"""The specimens that a model sees, and what it says about them while it computes."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchdb.adapter.status import Status
from benchdb.fields import CATALOGUE

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Columns = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class StatusMark:
    """A status other than ``ok`` that a model gives to some rows, with the reason.

    For ``missing_input``, ``inputs`` names the columns that the model asks for.
    """

    rows: Mask
    status: Status
    reason: str
    inputs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Assumption:
    """Something taken for granted on some rows, with the value taken if there is one."""

    rows: Mask
    text: str
    name: str = ""
    values: NDArray[Any] | None = None


class Batch:
    """A model's declared inputs as read-only arrays, one element a specimen.

    Read a column as ``x.fc_mpa`` or ``x["fc_mpa"]``, in the unit that its name gives. An unknown
    number is NaN, unknown text is "", and a yes/no column is 1, 0 or NaN.
    """

    def __init__(self, columns: Columns, size: int) -> None:
        self._columns = {name: _read_only(values) for name, values in columns.items()}
        self._size = size
        # Built-in models read this name, and renaming it would change their fingerprints.
        self.verdicts: list[StatusMark] = []
        self.assumptions: list[Assumption] = []

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            message = f"{name} is not among the model's required or optional inputs"
            raise AttributeError(message, name=name, obj=self)
        return self._columns[name]

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def known(self, name: str) -> Mask:
        """Rows that have a value in this column."""
        values = self[name]
        return np.asarray(~np.isnan(values) if values.dtype.kind == "f" else values != "")

    def assume(
        self, name: str, value: ArrayLike, why: str, where: ArrayLike = True
    ) -> NDArray[Any]:
        """The column with its gaps filled by ``value``, which is recorded with the prediction.

        ``where`` limits this to the rows that use the column.
        """
        gaps = ~self.known(name) & self._mask(where)
        filled = np.where(gaps, value, self[name])
        self.assumptions.append(Assumption(gaps, why, name, filled))
        return filled

    def as_used(self, name: str) -> NDArray[Any]:
        """The column with what has been assumed for it so far."""
        values = self[name]
        for item in self.assumptions:
            if item.name == name and item.values is not None:
                values = np.where(item.rows, item.values, values)
        return values

    def note(self, where: ArrayLike, text: str) -> None:
        """Record an assumption that is not a column's value."""
        self.assumptions.append(Assumption(self._mask(where), text))

    def need(self, *names: str, where: ArrayLike = True) -> None:
        """Make optional inputs required on some rows: without them a row is ``missing_input``."""
        for name in names:
            gaps = ~self.known(name) & self._mask(where)
            self._mark(gaps, Status.MISSING_INPUT, f"needs {name}", (name,))

    def missing(self, where: ArrayLike, reason: str) -> None:
        """Mark rows ``missing_input``, as in "needs fct_mpa or fc_mpa"."""
        named = tuple(word for word in re.findall(r"\w+", reason) if word in self._columns)
        self._mark(where, Status.MISSING_INPUT, reason, named)

    def not_applicable(self, where: ArrayLike, reason: str) -> None:
        """Mark rows that the model cannot describe. What it returns for them is ignored."""
        self._mark(where, Status.NOT_APPLICABLE, reason)

    def extrapolated(self, where: ArrayLike, reason: str) -> None:
        """Mark rows that are computed, but beyond what the model was made for."""
        self._mark(where, Status.EXTRAPOLATED, reason)

    def failed(self, where: ArrayLike, reason: str) -> None:
        """Mark rows whose calculation did not succeed, such as a solver that did not converge."""
        self._mark(where, Status.ERROR, reason)

    def _mark(
        self, where: ArrayLike, status: Status, reason: str, inputs: tuple[str, ...] = ()
    ) -> None:
        self.verdicts.append(StatusMark(self._mask(where), status, reason, inputs))

    def _mask(self, where: ArrayLike) -> Mask:
        return np.broadcast_to(np.array(where, dtype=bool), (self._size,))


def as_columns(
    table: Any, names: Iterable[str], extras: Mapping[str, type] | None = None
) -> tuple[dict[str, NDArray[Any]], int]:
    """Named columns of a DataFrame or a mapping, typed as models see them, and the row count.

    An absent column is all unknown, and a scalar stands for every row. One of ``extras`` is a
    column of the table, or else an item of its column ``extras``, which holds JSON as stored.
    """
    lengths = [len(table[name]) for name in table if np.ndim(table[name])]
    size = max(lengths, default=1)
    own = _extra_columns(table, extras, size) if extras else {}
    return {
        name: own[name]
        if name in own
        else _typed(table.get(name), size, CATALOGUE[name].is_numeric)
        for name in names
    }, size


def _extra_columns(table: Any, extras: Mapping[str, type], size: int) -> Columns:
    stored = [
        json.loads(cell)
        if isinstance(cell, str) and cell
        else cell
        if isinstance(cell, dict)
        else {}
        for cell in np.broadcast_to(np.asarray(table.get("extras"), dtype=object), (size,))
    ]
    columns = {}
    for name, kind in extras.items():
        cells = table[name] if name in table else [row.get(name) for row in stored]
        texts = _typed(cells, size, numeric=False)
        columns[name] = texts if kind is str else np.array([_number(text) for text in texts])
    return columns


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def _typed(values: Any, size: int, numeric: bool) -> NDArray[Any]:
    if hasattr(values, "to_numpy"):
        values = values.to_numpy(float if numeric else object, na_value=np.nan if numeric else "")
    if numeric:
        typed = np.asarray(values, dtype=float)
    else:
        typed = np.asarray(values)
        if typed.dtype.kind != "U":
            typed = typed.astype(object)
            unknown = np.equal(typed, np.array(None)) | (typed != typed)
            typed = np.where(unknown, "", typed).astype(str)
    return np.broadcast_to(typed, (size,))


def _read_only(values: NDArray[Any]) -> NDArray[Any]:
    view = values.view()
    view.flags.writeable = False
    return view
