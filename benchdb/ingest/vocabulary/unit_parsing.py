"""Unit parsing: recognise the spellings of units in reports, and convert them with Pint."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple


class Unit(NamedTuple):
    """A unit of measurement.

    Attributes:
        symbol: How messages write it. Empty for a plain ratio.
        dimension: Such as "length" or "stress". Units of one dimension can be converted.
        definition: The unit as a Pint expression.
    """

    symbol: str
    dimension: str
    definition: str


_LENGTHS = {
    "mm": ("mm", "millimetre millimeter millimetres millimeters 毫米"),
    "cm": ("cm", "centimetre centimeter centimetres centimeters"),
    "m": ("m", "metre meter metres meters"),
    "in": ("inch", 'inch inches "'),
    "ft": ("foot", "foot feet"),
    "μm": ("micrometer", "um micron microns"),
}
_FORCES = {
    "N": ("N", "newton newtons"),
    "kN": ("kN", "kilonewton kilonewtons"),
    "MN": ("MN", ""),
    "daN": ("daN", ""),
    "kgf": ("kgf", ""),
    "lbf": ("lbf", "lb lbs pound pounds"),
    "kip": ("kip", "kips k"),
}
_OTHERS = {
    "stress": {
        **{name: (name, "") for name in ("Pa", "kPa", "MPa", "GPa", "psi", "ksi")},
        "Msi": ("megapsi", "mpsi"),
        "kgf/cm²": ("kgf/cm**2", "kg/cm2"),
    },
    "angle": {"deg": ("degree", "° o degree degrees"), "rad": ("radian", "radian radians")},
    "ratio": {
        "": ("dimensionless", "mm/mm in/in"),
        "%": ("percent", "percent"),
        "‰": ("0.1 percent", "permille mm/m"),
        "με": ("ppm", "ue microstrain microstrains"),
    },
}


def find_unit(text: str) -> Unit | None:
    """Parse a unit, in any letter case and with or without brackets; None if it is not one.

    For a pair such as "kips (kN)" the first is returned. The second is the unit of the numbers in
    brackets.
    """
    if len(text) >= 30:
        return None
    # "Lb (mm)" is a length with its unit, not pound-millimetres.
    return first_of_unit_pair(text) if re.search(r"\w\s*[(\[]", text) else _UNITS.get(_key(text))


def first_of_unit_pair(text: str) -> Unit | None:
    """Return the first unit of a pair such as "kips (kN)"; None for any other text."""
    first, _, second = text.strip("([ ").partition("(")
    one, other = _UNITS.get(_key(first)), _UNITS.get(_key(second))
    two = (
        one
        and other
        and "" != one.symbol != other.symbol != ""
        and one.dimension == other.dimension
    )
    return one if two else None


def catalogue_unit(symbol: str) -> Unit:
    """Return the `Unit` for a field's ``unit`` text. Empty text is a plain ratio."""
    return _UNITS[_key(symbol)]


def convert(number: float, given: Unit, wanted: Unit) -> float:
    """Convert a number to another unit of the same dimension."""
    return number if given == wanted else rounded(number * _factor(given, wanted))


def rounded(number: float) -> float:
    """Round to 13 significant digits, to remove floating-point noise: 3 × 0.1 gives 0.3."""
    return float(f"{number:.13g}")


@cache
def _factor(given: Unit, wanted: Unit) -> float:
    quantity = _pint().Quantity
    return float(
        (quantity(f"1 * {given.definition}") / quantity(f"1 * {wanted.definition}")).to("").m
    )


@cache
def _pint() -> Any:
    # Pint is slow to import, and most files need no conversion.
    import pint

    return pint.UnitRegistry()


def _key(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\s.·⋅∙•*×^_()\[\]{}-]", "", text)


def _spellings() -> Iterator[tuple[str, Unit]]:
    """Yield every spelling with its unit, including compound areas, moments and stresses."""

    def simple(dimension: str, units: dict[str, tuple[str, str]]) -> list[tuple[str, Unit]]:
        return [
            (spelling, Unit(symbol, dimension, definition))
            for symbol, (definition, others) in units.items()
            for spelling in (symbol, *others.split())
        ]

    lengths, forces = simple("length", _LENGTHS), simple("force", _FORCES)
    for by, length in lengths:
        area = Unit(f"{length.symbol}²", "area", f"{length.definition}**2")
        yield from ((spelling, area) for spelling in (f"{by}2", f"sq{by}"))
        for name, force in forces:
            if length.symbol == "μm" or (name == "k" and by not in ("in", "ft")):
                continue
            product = f"{force.definition} * {length.definition}"
            moment = Unit(f"{force.symbol}·{length.symbol}", "moment", product)
            yield name + by, moment
            if length.symbol in ("in", "ft"):
                yield by + name, moment
            quotient = f"{force.definition} / {area.definition}"
            yield f"{name}/{by}2", Unit(f"{force.symbol}/{area.symbol}", "stress", quotient)
    yield from lengths + forces
    for dimension, units in _OTHERS.items():
        yield from simple(dimension, units)


_UNITS = {_key(spelling): unit for spelling, unit in _spellings()}
_UNITS["n/mm2"] = _UNITS["mpa"]
