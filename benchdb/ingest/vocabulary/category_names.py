"""Recognise the words and abbreviations that reports use for categories, such as "EBR" for "EB"."""

import re
from collections.abc import Iterable
from functools import cache

from benchdb.fields import Field
from benchdb.ingest.cells import half_width, is_no_value, is_not_given

_SPELLINGS = {
    "technique": {
        "EB": "EBR, EB FRP, externally bonded, externally bonded reinforcement, external",
        "NSM": "NSMR, NSM FRP, near surface mounted",
        "none": "unstrengthened, control, reference",
    },
    "frp_material": {
        "CFRP": "C, carbon, carbon fibre, carbon fiber",
        "GFRP": "G, glass, glass fibre, glass fiber, E-glass",
        "AFRP": "A, aramid, kevlar",
        "BFRP": "B, basalt",
        "steel": "steel plate",
    },
    "frp_shape": {
        "strip": "strips, plate, plates, laminate, laminates",
        "sheet": "sheets, fabric, fabrics, continuous",
        "rod": "rods, bar, bars, round bar",
    },
    "frp_process": {
        "wet-layup": "wet, WL, hand layup, in situ, cured in situ",
        "pultruded": "pultrusion, prefabricated, precured, preformed",
    },
    "scheme": {
        "side": "S, sides, side bonded, side bonding, two sides, 2 sides, two sided, 2 sided",
        "U": "U-wrap, U-wrapped, U-wrapping, U-jacket, U-jacketing, U-shaped, U-shape, U-strip, "
        "three sides, 3 sides, three sided, 3 sided",
        "wrap": "W, wrapped, wrapping, full wrap, fully wrapped, full wrapping, complete wrap, "
        "completely wrapped, complete wrapping, closed",
    },
    "loading": {
        "3-point": "3, 3P, 3PB, 3pt, 3PBT, three point, 3 point bending, three point bending",
        "4-point": "4, 4P, 4PB, 4pt, 4PBT, four point, 4 point bending, four point bending",
        "uniform": "UDL, distributed, uniformly distributed",
    },
    "failure_mode": {
        "ic-debonding": "IC, ICD, intermediate crack, intermediate crack debonding, "
        "intermediate crack induced debonding",
        "end-debonding": "PE, PED, plate end, plate end debonding, PE debonding, end peeling",
        "cover-separation": "CCS, CCD, concrete cover separation, cover delamination, "
        "concrete cover delamination, cover rip-off",
        "debonding": "DB, debond, debonded, FRP debonding",
        "frp-rupture": "FR, rupture, fibre rupture, fiber rupture, CFRP rupture, FRP fracture",
        "concrete-crushing": "CC, crushing",
        "shear": "shear failure",
        "flexure": "flexural, flexural failure",
    },
}
# The first release stored these as they were typed, so an export keeps them.
_LATER = {
    "failure_mode": {
        "ic-debonding": "peeling due to cracks, peeling due to the effect of cracks, peeling near "
        "cracks, peeling near flexural or shear cracks, peeling failure cracks, peeling cracks, "
        "crack peeling, peeling at cracks, midspan debonding, flexural crack debonding",
        "end-debonding": "end peeling failure, plate end peeling, laminate end peeling, "
        "peeling at the laminate end, peeling at the plate end, plate end interfacial debonding",
        "plate-end-shear": "PES, plate end shear failure, shear crack at the laminate end",
        "debonding": "peeling, peeling failure, peeling off, laminate peeling, CFRP debonding",
        "frp-rupture": "laminate rupture, plate rupture, rupture of FRP",
        "concrete-crushing": "crushing of concrete",
    },
}
_ANSWERS = {
    "yes": "Y, true, T, 1, anchored, 是",
    "no": "N, false, F, 0, none, unanchored, not anchored, 否",
}
_NOT_IN_BOND = {"cc"}
"""Codes that a bond test keeps as typed. There CC is mostly a cohesive failure of the concrete."""

_SECOND_MEANINGS = {
    ("anchored", "shear flexure"): {"F": "a fan anchor"},
    ("failure_mode", "bond"): {
        "CCS, CCD": "a cohesive failure of the concrete",
        "IC": "a failure at the concrete's interface",
    },
    ("failure_mode", "flexure"): {
        "end peeling, end peeling failure, plate end peeling, laminate end peeling, "
        "peeling at the laminate end, peeling at the plate end": "a separation of the cover",
        "crack peeling, peeling cracks, peeling at cracks, peeling due to cracks": "debonding at a "
        "diagonal shear crack",
    },
}
"""By field and kinds of test, the words that are read as one category but can mean another."""


def standard_spelling(field: Field, text: str, *, exported: bool = False) -> str | None:
    """Return the field's own word for a text ("yes" or "no" for a boolean), or None.

    Args:
        exported: Whether the text comes from an export. Spellings that the first release stored as
            typed are then not recognised, so that they stay as they are.
    """
    return _words(field, exported).get(_key(text))


def second_meaning(field: Field, text: str) -> str | None:
    """Return what else a word can mean in the field's kinds of test, or None."""
    return _second_meanings(field).get(_key(text))


def unclear_words(field: Field, texts: Iterable[str]) -> list[str]:
    """Return the words of a column that its other words put in doubt.

    F is "false" among T and F. Beside "none" or "yes" it is more likely a type of anchor.
    """
    keys = {text: _key(text) for text in texts if text} if field.name == "anchored" else {}
    others = {text for text, key in keys.items() if key not in ("t", "f", "true", "false")}
    # Where nothing says true, a dash is likely to be the column's word for no anchor.
    has_true = not {"t", "true"}.isdisjoint(keys.values())
    rivalled = any(
        keys[text] == "none" or not is_no_value(text) or (is_not_given(text) and not has_true)
        for text in others
    )
    return [text for text, key in keys.items() if key == "f" and rivalled]


@cache
def _second_meanings(field: Field) -> dict[str, str]:
    return {
        _key(word): other
        for (name, kinds), entries in _SECOND_MEANINGS.items()
        if name == field.name and set(field.kinds) <= set(kinds.split())
        for words, other in entries.items()
        for word in words.split(", ")
    }


@cache
def _words(field: Field, exported: bool) -> dict[str, str]:
    others = _ANSWERS if field.type == "boolean" else _SPELLINGS.get(field.name, {})
    pairs = [*others.items(), *({} if exported else _LATER.get(field.name, {})).items()]
    words = {_key(other): word for word, listed in pairs for other in listed.split(", ")}
    if field.kinds == ("bond",):
        words = {key: word for key, word in words.items() if key not in _NOT_IN_BOND}
    return words | {_key(word): word for word in (*others, *field.choices)}


def _key(text: str) -> str:
    text = half_width(text).casefold().removesuffix(".0")
    # Only separators between words are dropped, because "IC?" and "IC+FR" differ from "IC".
    return re.sub(r"(?<=.)[\s_\-‐‑–]+(?=.)|\.$", "", text)
