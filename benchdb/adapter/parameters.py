"""A model's adjustable constants: their declaration, and the values that ``compute`` receives."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from benchdb.errors import ModelError

ParameterValue = float | bool | str

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Parameter:
    """An adjustable constant of a model: a number, a switch or a text choice.

    Attributes:
        name: The name by which ``compute`` reads it, as ``p.name``.
        default: The default value. Its type (number, bool or str) is the parameter's type.
        description: What it means.
        unit: The unit, for display only. Values are not converted.
        bounds: The lowest and highest allowed number. Only a number with bounds can be calibrated.
        choices: The allowed values of a text parameter. If empty, any text is allowed.

    Example:
        >>> Parameter("bond_stress", 10.0, unit="MPa", bounds=(0.5, 30)).parse("12")
        12.0
    """

    name: str
    default: ParameterValue
    description: str = ""
    unit: str = ""
    bounds: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()

    def parse(self, value: object) -> ParameterValue:
        """Convert a value, which may be text, to this parameter's type.

        Raises:
            ModelError: If it cannot be converted, or is outside the bounds or choices.
        """
        text = str(value).strip()
        if isinstance(self.default, bool):
            if text.lower() not in _TRUTH:
                raise ModelError(f"Parameter {self.name} is true or false, not {text!r}.")
            return _TRUTH[text.lower()]
        if isinstance(self.default, str):
            if self.choices and text not in self.choices:
                allowed = ", ".join(self.choices)
                raise ModelError(f"Parameter {self.name} is one of {allowed}, not {text!r}.")
            return text
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ModelError(f"Parameter {self.name} is a number, not {text!r}.")
        if self.bounds and not self.bounds[0] <= number <= self.bounds[1]:
            low, high = self.bounds
            raise ModelError(f"Parameter {self.name} lies from {low:g} to {high:g}, not {text}.")
        return number


class Parameters:
    """The parameter values that ``compute`` receives, read as ``p.name`` or ``p["name"]``.

    Example:
        >>> Parameters({"bond_stress": 10.0}).bond_stress
        10.0
    """

    def __init__(self, values: Mapping[str, ParameterValue]) -> None:
        self.__dict__.update(values)

    def __getattr__(self, name: str) -> Any:
        message = f"{name} is not among the model's declared parameters"
        raise AttributeError(message, name=name, obj=self)

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.__dict__)
