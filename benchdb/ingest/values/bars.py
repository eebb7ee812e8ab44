"""Read reinforcing bars as papers write them, such as "2φ12 + 1φ10" or "3 ϕ 10 (236)"."""

import re
from math import pi
from unicodedata import normalize

from benchdb.ingest.problems import quoted
from benchdb.ingest.values.number_parsing import BadCell
from benchdb.ingest.vocabulary.unit_parsing import Unit, catalogue_unit, convert, find_unit

MM2 = catalogue_unit("mm²")

# The letters are British and Australian grades. After D or #, the number is not the diameter.
_GROUP = re.compile(
    r"([1-9]\d?) ?(?:[×x-]? ?[φΦøØ∅⌀фФTYRHN] ?|[×x-] ?(?=[\d.,]+ ?mm))"
    r"((?:[4-9]|[1-4]\d)(?:[.,]\d\d?)?)(?: ?mm)?"
)
_AREA = r"(?P<area>\d+(?:[.,](?P<decimals>\d+))?) ?(?P<unit>[cm]m\^?2)?"
_WITH_AREA = (
    re.compile(rf"(?P<bars>.+?) ?[(\[=] ?{_AREA} ?[)\]]?"),
    re.compile(rf"{_AREA} ?[(\[] ?(?P<bars>.+?) ?[)\]]"),
)
_LONGEST = 100
_TOLERANCE = 0.02
"""How far a printed area may be from that of the nominal diameters, besides its rounding."""


def area_of_bars(text: str, unit: Unit | None = None) -> tuple[float, str] | None:
    """Return the area of the bars in mm², and a sentence on how it was found.

    An area that is printed beside the bars is checked against them, and then used.

    Args:
        text: Counts and diameters in millimetres, with or without their area.
        unit: The unit of the column, if it is one of areas. Otherwise mm² and cm² are tried.

    Returns:
        None if the text is not a list of bars.

    Raises:
        BadCell: If the printed area is not that of the bars.
    """
    if len(text) > _LONGEST:
        return None
    plain = " ".join(normalize("NFKC", text).replace("–", "-").split())
    printed = next(filter(None, (each.fullmatch(plain) for each in _WITH_AREA)), None)
    bars = printed["bars"] if printed else plain
    groups = [_GROUP.fullmatch(part) for part in re.split(r" ?[+&] ?|, | and ", bars)]
    if not all(groups):
        return None
    area = sum(int(each[1]) * pi * _number(each[2]) ** 2 / 4 for each in groups if each)
    if not printed:
        return area, f"Derived from the nominal diameters of {text}."
    stated = find_unit(printed["unit"] or "") if printed["unit"] else unit
    rounding = 0.5 * 10 ** -len(printed["decimals"] or "")
    for each in [stated] if stated else [MM2, catalogue_unit("cm²")]:
        given = convert(_number(printed["area"]), each, MM2)
        if abs(given - area) <= _TOLERANCE * area + min(convert(rounding, each, MM2), 5):
            return given, f"The area printed in {text}, which agrees with the bars."
    raise BadCell(
        f"{quoted(text)} disagrees with itself: the bars have {area:.0f} mm². "
        "Correct the bars or the area."
    )


def _number(text: str) -> float:
    return float(text.replace(",", "."))
