"""What the catalogue says about one column."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

KINDS = ("bond", "shear", "flexure")

FieldType = Literal["number", "text", "choice", "boolean"]


@dataclass(frozen=True)
class Field:
    """One column of a test.

    A number must be above zero (or zero, if ``zero_ok``) and at most ``maximum``: anything else
    is impossible and refused. A value outside ``usual`` is merely suspect. A ``choice`` takes only
    its ``choices``; a ``text`` with ``choices`` prefers those spellings and keeps any other.
    """

    name: str
    label: str
    description: str
    type: FieldType = "number"
    kinds: tuple[str, ...] = KINDS
    unit: str = ""
    symbol: str = ""
    aliases: tuple[str, ...] = ()
    maximum: float = float("inf")
    zero_ok: bool = False
    usual: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    added_in: int | Mapping[str, int] | None = field(default=None, hash=False)

    def release(self, kind: str) -> float:
        """Return the number of the release that added this field to a kind of test.

        The result is infinity if ``added_in`` does not say, so the field counts as the newest.
        """
        number = self.added_in.get(kind) if isinstance(self.added_in, Mapping) else self.added_in
        return inf if number is None else number

    @property
    def title(self) -> str:
        """The label with its unit, for axes and table headers."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def is_numeric(self) -> bool:
        """Whether models see it as floats. A boolean is 1, 0 or NaN."""
        return self.type in ("number", "boolean")
