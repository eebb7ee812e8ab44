"""The `Batch` that a model computes on: its inputs, and the statuses and assumptions it records."""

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
    """An assumption that a model made for some rows.

    If it fills a column, ``name`` is the column and ``values`` is the column after filling.
    """

    rows: Mask
    text: str
    name: str = ""
    values: NDArray[Any] | None = None


class Batch:
    """A model's declared inputs as read-only arrays, with one element per specimen.

    This is the ``x`` in ``compute(x, p)``. Read a column as ``x.fc_mpa`` or ``x["fc_mpa"]``, in the
    unit that its name gives. An unknown number is NaN, unknown text is "", and a yes/no column
    holds 1, 0 or NaN. Reading an input that the model did not declare raises AttributeError.

    In the methods, ``where`` is a boolean array with one element per specimen, or one boolean for
    all. If a row gets several statuses, the first of these applies: ``not_applicable``,
    ``missing_input``, ``error``, ``extrapolated``.

    Args:
        columns: The arrays, by column name.
        size: The number of specimens.

    Example:
        >>> x = Batch({"fc_mpa": np.array([30.0, np.nan])}, 2)
        >>> x.known("fc_mpa").tolist()
        [True, False]
        >>> x.assume("fc_mpa", 25.0, "a typical strength").tolist()
        [30.0, 25.0]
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
        """Return True for each row that has a value in the column ``name``.

        Example:
            >>> Batch({"technique": np.array(["EB", ""])}, 2).known("technique").tolist()
            [True, False]
        """
        values = self[name]
        return np.asarray(~np.isnan(values) if values.dtype.kind == "f" else values != "")

    def assume(
        self, name: str, value: ArrayLike, why: str, where: ArrayLike = True
    ) -> NDArray[Any]:
        """Return a column with its unknown values filled, and record the assumption.

        The assumed value is stored with the prediction. Neither ``x[name]`` nor the specimen
        changes.

        Args:
            name: The column to fill.
            value: One value, or one per specimen, in the column's unit.
            why: The reason, which is shown with the prediction.
            where: The rows that use the column. Other rows are not filled.

        Example:
            >>> x = Batch({"frp_angle_deg": np.array([45.0, np.nan])}, 2)
            >>> x.assume("frp_angle_deg", 90, "vertical fibres").tolist()
            [45.0, 90.0]
        """
        gaps = ~self.known(name) & self._mask(where)
        filled = np.where(gaps, value, self[name])
        self.assumptions.append(Assumption(gaps, why, name, filled))
        return filled

    def as_used(self, name: str) -> NDArray[Any]:
        """Return the column ``name``, including the values assumed for it so far.

        Example:
            >>> x = Batch({"fc_mpa": np.array([np.nan])}, 1)
            >>> _ = x.assume("fc_mpa", 25, "a typical strength")
            >>> x.as_used("fc_mpa").tolist()
            [25.0]
        """
        values = self[name]
        for item in self.assumptions:
            if item.name == name and item.values is not None:
                values = np.where(item.rows, item.values, values)
        return values

    def note(self, where: ArrayLike, text: str) -> None:
        """Record an assumption that is not the value of a column.

        Args:
            where: The rows to which it applies.
            text: The assumption, which is shown with the prediction.

        Example:
            >>> x = Batch({"frp_material": np.array(["GFRP"])}, 1)
            >>> x.note(x.frp_material != "CFRP", "the constants for carbon")
        """
        self.assumptions.append(Assumption(self._mask(where), text))

    def need(self, *names: str, where: ArrayLike = True) -> None:
        """Require optional inputs on some rows. A row that lacks one is ``missing_input``.

        Args:
            *names: The columns, all of which are needed.
            where: The rows that need them.

        Example:
            >>> x = Batch({"technique": np.array(["NSM"]), "groove_depth_mm": np.array([15.0])}, 1)
            >>> x.need("groove_depth_mm", where=x.technique == "NSM")
        """
        for name in names:
            gaps = ~self.known(name) & self._mask(where)
            self._mark(gaps, Status.MISSING_INPUT, f"needs {name}", (name,))

    def missing(self, where: ArrayLike, reason: str) -> None:
        """Mark rows ``missing_input``, for a requirement that `need` cannot express.

        Args:
            where: The rows that lack something.
            reason: What they need. Write the column names in it: each declared input that it names
                and that a row lacks is listed in `Outcome.missing_inputs`.

        Example:
            >>> x = Batch({"fct_mpa": np.array([np.nan]), "fc_mpa": np.array([30.0])}, 1)
            >>> x.missing(~x.known("fct_mpa") & ~x.known("fc_mpa"), "needs fct_mpa or fc_mpa")
        """
        named = tuple(word for word in re.findall(r"\w+", reason) if word in self._columns)
        self._mark(where, Status.MISSING_INPUT, reason, named)

    def not_applicable(self, where: ArrayLike, reason: str) -> None:
        """Mark rows that the model cannot describe. Its results for them are ignored.

        Args:
            where: The rows to mark.
            reason: Why, as shown to the user. A row keeps only its first such reason.

        Example:
            >>> x = Batch({"anchored": np.array([1.0, 0.0])}, 2)
            >>> x.not_applicable(x.anchored == 1, "the FRP is anchored")
        """
        self._mark(where, Status.NOT_APPLICABLE, reason)

    def extrapolated(self, where: ArrayLike, reason: str) -> None:
        """Mark rows that are beyond what the model was made for. They keep their prediction.

        Args:
            where: The rows to mark.
            reason: Why, as shown to the user.

        Example:
            >>> x = Batch({"frp_material": np.array(["GFRP"])}, 1)
            >>> x.extrapolated(x.frp_material != "CFRP", "calibrated for carbon only")
        """
        self._mark(where, Status.EXTRAPOLATED, reason)

    def failed(self, where: ArrayLike, reason: str) -> None:
        """Mark rows whose calculation did not succeed. They get the status ``error``.

        Args:
            where: The rows to mark.
            reason: Why, as shown to the user. A row keeps only its first such reason.

        Example:
            >>> x, residual = Batch({}, 2), np.array([1e-9, 0.3])
            >>> x.failed(residual > 1e-6, "the solver did not converge")
        """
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
    """Convert columns of a table to the arrays that models read.

    Args:
        table: A DataFrame or a mapping. An absent column is unknown in every row, and a scalar
            applies to every row.
        names: The columns to return.
        extras: The type (float or str) of each of the user's own columns. Each is read from the
            table's column of that name, or else from the JSON in its column ``extras``.

    Returns:
        The arrays by name, and the number of rows.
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
        _parse_extras(cell)
        for cell in np.broadcast_to(np.asarray(table.get("extras"), dtype=object), (size,))
    ]
    columns = {}
    for name, kind in extras.items():
        cells = table[name] if name in table else [row.get(name) for row in stored]
        texts = _typed(cells, size, numeric=False)
        columns[name] = texts if kind is str else np.array([_number(text) for text in texts])
    return columns


def _parse_extras(cell: object) -> Any:
    if isinstance(cell, str) and cell:
        return json.loads(cell)
    return cell if isinstance(cell, dict) else {}


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def _typed(values: Any, size: int, numeric: bool) -> NDArray[Any]:
    """Return a float array with NaN for unknown values, or a text array with "" for them."""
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
