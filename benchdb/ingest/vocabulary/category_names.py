"""Recognise the words and abbreviations that reports use for categories, such as "EBR" for "EB"."""

import re
from functools import cache

from benchdb.fields import Field
from benchdb.ingest.cells import half_width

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


def standard_spelling(field: Field, text: str, *, exported: bool = False) -> str | None:
    """Return the field's own word for a text ("yes" or "no" for a boolean), or None.

    Args:
        exported: Whether the text comes from an export. Spellings that the first release stored as
            typed are then not recognised, so that they stay as they are.
    """
    return _words(field, exported).get(_key(text))


@cache
def _words(field: Field, exported: bool) -> dict[str, str]:
    others = _ANSWERS if field.type == "boolean" else _SPELLINGS.get(field.name, {})
    pairs = [*others.items(), *({} if exported else _LATER.get(field.name, {})).items()]
    words = {_key(other): word for word, listed in pairs for other in listed.split(", ")}
    return words | {_key(word): word for word in (*others, *field.choices)}


def _key(text: str) -> str:
    text = half_width(text).casefold().removesuffix(".0")
    # Only separators between words are dropped, because "IC?" and "IC+FR" differ from "IC".
    return re.sub(r"(?<=.)[\s_\-‐‑–]+(?=.)|\.$", "", text)
