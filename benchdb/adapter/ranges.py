"""Validity ranges of a model's inputs. A specimen outside one is marked ``extrapolated``."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np

from benchdb.adapter.batch import Batch, Mask


@dataclass(frozen=True)
class Range:
    """The validity range of an input. A specimen outside it is computed, but ``extrapolated``.

    Attributes:
        name: The input column.
        low: The lowest valid value, inclusive, in the column's unit.
        high: The highest valid value, inclusive.
        per: Another input. The range then applies to the ratio ``name / per``.
        tested: False if the model's source states the range. True if it only spans the tests on
            which the model has been scored.

    Example:
        >>> Range("fc_mpa", 15, 60).reason
        'valid for fc_mpa from 15 to 60'
        >>> str(Range("shear_span_mm", low=2.5, per="depth_mm"))
        'shear_span_mm/depth_mm from 2.5'
    """

    name: str
    low: float = -math.inf
    high: float = math.inf
    _: KW_ONLY
    per: str = ""
    tested: bool = False

    def __str__(self) -> str:
        quantity = "/".join(self.inputs)
        if self.low == -math.inf:
            return f"{quantity} up to {self.high:g}"
        if self.high == math.inf:
            return f"{quantity} from {self.low:g}"
        return f"{quantity} from {self.low:g} to {self.high:g}"

    @property
    def inputs(self) -> tuple[str, ...]:
        """The columns that it reads."""
        return (self.name, self.per) if self.per else (self.name,)

    @property
    def reason(self) -> str:
        """The reason that is stored for a specimen outside the range."""
        return f"{'tested' if self.tested else 'valid'} for {self}"

    def excludes(self, x: Batch) -> Mask:
        """Return True for rows outside the range. Assumed values count; unknown ones do not."""
        values = x.as_used(self.name) / (x.as_used(self.per) if self.per else 1)
        return np.asarray((values < self.low) | (values > self.high))


def tested_ranges(**spans: tuple[float, float]) -> tuple[Range, ...]:
    """Return the ranges of the tests on which a model has been scored.

    Args:
        **spans: The lowest and highest value of each column, in the column's unit.

    Example:
        >>> tested_ranges(fc_mpa=(8, 75))[0].reason
        'tested for fc_mpa from 8 to 75'
    """
    return tuple(Range(name, low, high, tested=True) for name, (low, high) in spans.items())
