"""Record the intermediate values of a calculation, for ``benchdb explain``.

`step` and `least` return their value, so they can wrap the expressions that a model already has.
They record only while one prediction is being explained. They need no batch, so any helper function
can call them.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import reduce
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from benchdb.adapter.batch import Floats

_Value = TypeVar("_Value", bound=ArrayLike)

# Models compute in N, mm and radians. Each entry gives the unit to display, and its factor.
_SHOWN_AS = {"N": ("kN", 1e-3), "Nmm": ("kNm", 1e-6), "rad": ("deg", 180 / math.pi)}


@dataclass(frozen=True)
class WorkedStep:
    """One recorded line of a calculation, in display units.

    ``limits`` holds the names and values among which `least` chose. See `step` for the rest.
    """

    symbol: str
    value: float
    unit: str = ""
    equation: str = ""
    meaning: str = ""
    limits: tuple[tuple[str, float], ...] = ()

    @property
    def governs(self) -> str:
        """The name of the smallest limit; "" if there was no choice."""
        return min(self.limits, key=lambda limit: limit[1])[0] if len(self.limits) > 1 else ""


_recorded: ContextVar[list[WorkedStep] | None] = ContextVar("recorded", default=None)


def step(
    symbol: str,
    value: _Value,
    unit: str = "",
    equation: str = "",
    meaning: str = "",
    *,
    where: ArrayLike = True,
) -> _Value:
    """Return ``value`` unchanged, and record it if a prediction is being explained.

    Args:
        symbol: The symbol, written as in "β_w" or "f_fdd,2".
        value: A number, or an array with one element per specimen.
        unit: The unit of ``value``. "N", "Nmm" and "rad" are shown as kN, kNm and degrees.
        equation: The number of the equation in the source.
        meaning: What the value is, in a few words.
        where: The rows to which the step applies. It is not recorded for other rows.

    Example:
        >>> step("P_b", 2.0 * 50 * 200, "N", "4.1", "bond force")
        20000.0
    """
    if (recorded := _recorded.get()) is not None:
        _record(recorded, symbol, value, unit, equation, meaning, where, {})
    return value


def least(
    symbol: str,
    limits: Mapping[str, ArrayLike],
    unit: str = "",
    equation: str = "",
    meaning: str = "",
    *,
    where: ArrayLike = True,
) -> Floats:
    """Return the element-wise minimum of some limits, and record which of them governs.

    Args:
        symbol: The symbol of the result.
        limits: The candidate values by name, all in ``unit``. Infinity means that a limit does not
            apply.
        unit: The unit of the limits, as for `step`.
        equation: The number of the equation in the source.
        meaning: What the result is, in a few words.
        where: The rows for which the step is recorded.

    Example:
        >>> least("P", {"debonding": [20e3, 40e3], "rupture": 30e3}, "N").tolist()
        [20000.0, 30000.0]
    """
    value = np.asarray(reduce(np.minimum, limits.values()), dtype=float)
    if (recorded := _recorded.get()) is not None:
        _record(recorded, symbol, value, unit, equation, meaning, where, limits)
    return value


def steps_wanted() -> bool:
    """Return whether steps are being recorded, so that code can skip work done only for them."""
    return _recorded.get() is not None


@contextmanager
def unrecorded() -> Iterator[None]:
    """Do not record steps inside this ``with`` block, such as the iterations of a solver."""
    with recording(None):
        yield


@contextmanager
def recording(recorded: list[WorkedStep] | None) -> Iterator[None]:
    """Append to a list the steps made inside this ``with`` block, which computes one specimen.

    With None, nothing is recorded.
    """
    token = _recorded.set(recorded)
    try:
        yield
    finally:
        _recorded.reset(token)


def _record(
    recorded: list[WorkedStep],
    symbol: str,
    value: ArrayLike,
    unit: str,
    equation: str,
    meaning: str,
    where: ArrayLike,
    limits: Mapping[str, ArrayLike],
) -> None:
    if np.size(value) != 1 or not np.all(where):
        return
    unit, scale = _SHOWN_AS.get(unit, (unit, 1.0))

    def shown(number: ArrayLike) -> float:
        return scale * float(np.asarray(number).item())

    named = tuple((name, shown(limit)) for name, limit in limits.items())
    finite = tuple(limit for limit in named if math.isfinite(limit[1]))
    line = WorkedStep(symbol, shown(value), unit, equation, meaning, finite)
    if math.isfinite(line.value) and line not in recorded:
        recorded.append(line)
