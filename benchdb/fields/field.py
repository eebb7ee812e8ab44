"""`Field`: the declaration of one column of a test."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

KINDS = ("bond", "shear", "flexure")

FieldType = Literal["number", "text", "choice", "boolean"]


@dataclass(frozen=True)
class Field:
    """The declaration of one column of a test.

    Attributes:
        name: The column's name in files, the API and SQL. It ends in the unit, as in ``fc_mpa``.
        label: A short name for people.
        description: What exactly the value is.
        type: "number", "text", "choice" or "boolean".
        kinds: The kinds of test that have this column.
        unit: The unit of stored values, such as "MPa". Empty for a count, a ratio or text.
        symbol: The usual symbol in publications.
        aliases: Other headers that mean this field, besides its name, label and symbol.
        maximum: The largest possible value, in ``unit``. A larger one is refused.
        zero_ok: Whether 0 is possible. Otherwise a value must be above 0, or it is refused.
        usual: The lowest and highest usual value, in ``unit``. A value outside is only suspect.
        choices: The only words that a "choice" takes. A "text" field prefers these spellings, and
            keeps any other.
        added_in: The number of the release that added the field; or a number for each kind, as in
            ``{"flexure": 1, "shear": 2}``. In header matching a newer field gives way to older
            ones, so that existing files are read as before. None means that it is not yet released.

    Example:
        >>> cover = Field("cover_mm", "Cover", "Clear cover.", unit="mm", maximum=500, added_in=1)
        >>> cover.title
        'Cover (mm)'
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
    def typical(self) -> float | str:
        """A value to try a model with: the middle of the usual range, or the first choice."""
        if self.is_numeric:
            low, high = self.usual or (0.0, 0.0)
            return float((low * high) ** 0.5)
        return self.choices[0] if self.choices else "made-up"

    @property
    def is_numeric(self) -> bool:
        """Whether models receive the values as floats. A boolean is 1, 0 or NaN."""
        return self.type in ("number", "boolean")
