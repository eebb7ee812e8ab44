"""Symbols that are read as one field, although the literature on concrete has a second meaning.

Each entry says what in a file suggests the second meaning. If the file has such a sign, the user is
asked. If it has none, the symbol is read, and marked as a guess.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

Numbers = Callable[[str], np.ndarray]
"""Returns a field's number in each row of the file, in the field's unit; NaN where unknown."""

Evidence = Callable[[Numbers, np.ndarray], bool | None]
"""Says whether a column's numbers suggest the second meaning (True) or rule it out (False)."""


@dataclass(frozen=True)
class SecondMeaning:
    """Another meaning of some symbols, and the signs of it.

    Attributes:
        symbols: The spellings, separated by commas. A field's name stands for all its spellings.
        other: The second meaning, as it ends the sentence "It can also mean ...".
        beside: The spellings or fields of other columns that suggest it.
        words: A pattern for the headers of other columns that suggest it.
        under: A pattern for the group headers, above the column itself, that suggest it.
        unless: The spellings of other columns that already hold the second meaning.
        numbers: What the numbers show. This counts before the other columns do.
        rare: Whether the second meaning is so rare that the usual reading is not marked as a guess.
    """

    symbols: str
    other: str
    beside: str = ""
    words: str = ""
    under: str = ""
    unless: str = ""
    numbers: Evidence | None = None
    rare: bool = False


def _all(rows: np.ndarray, *needed: np.ndarray) -> bool:
    """Return whether the mask holds wherever the ``needed`` numbers are known, and they are."""
    known = np.isfinite(needed).all(axis=0)
    return bool(known.any() and rows[known].all())


def _only_within(low: float, high: float) -> Evidence:
    """Return the evidence that rules the second meaning out if no number is in this range."""
    return lambda _, own: False if _all((own < low) | (own > high), own) else None


def _below(likely: float, possible: float = inf, times: str = "") -> Evidence:
    """Return the evidence for a second meaning whose numbers are smaller.

    Args:
        likely: Numbers that are all below this suggest it.
        possible: Numbers that are all above this rule it out.
        times: The field that both limits are multiples of, if any.
    """

    def evidence(numbers: Numbers, own: np.ndarray) -> bool | None:
        share = own / numbers(times) if times else own
        if _all(share < likely, share):
            return True
        return False if _all(share > possible, share) else None

    return evidence


def _area_of_strips(numbers: Numbers, own: np.ndarray) -> bool | None:
    """Rule the second meaning out if the area is that of a few whole strips or plies."""
    thickness = np.fmin(numbers("frp_thickness_mm"), numbers("ply_thickness_mm"))
    one = np.fmin(numbers("frp_width_mm") * thickness, np.pi * numbers("rod_diameter_mm") ** 2 / 4)
    strips = own / one
    whole = np.isclose(strips, strips.round().clip(1, 8), rtol=0.02)
    return False if _all(whole, strips) else None


def _varies_for_one_frp(numbers: Numbers, own: np.ndarray) -> bool | None:
    """Suggest a measurement if most tests of one product have a number of their own."""
    rows = np.column_stack([own, numbers("frp_modulus_gpa"), numbers("study")])[~np.isnan(own)]
    if np.isnan(rows[:, 1:]).all():
        return None
    rows = np.nan_to_num(rows, nan=-1)
    distinct, products = (len(np.unique(part, axis=0)) for part in (rows, rows[:, 1:]))
    return (distinct > products and 2 * distinct > len(rows)) or None


def _exceeded_without_frp(numbers: Numbers, own: np.ndarray) -> bool | None:
    """Suggest a share of the shear if every beam without FRP carried far more than this."""
    bare = np.where(numbers("technique") == 0, numbers("total_shear_kn") / own, np.nan)
    return _all(bare > 1.2, bare) or None


_STRANDS = "Aps, fps, fpe, fpi, fpy, fpk, fp0.1k, fp0.1, fse, fpo, σp0, σpe, σcon, Pe, Peff, ρp"
_PRESTRESS = r"pre-?stress|(pre|post)-?tension|strand|tendon"
# Where the FRP has the subscript f, the subscript p is free to mean something else.
_SUBSCRIPT_F = f"{_STRANDS}, Ef, Efrp, ffu, ffrp, Af, Afrp, wf, bfrp, tfrp"
_PRESTRESS_OR_FRP = rf"{_PRESTRESS}|frp.?(width|thickness|area|modulus|strength)"
_FRP_SIZES = "frp_thickness_mm, ply_thickness_mm, rod_diameter_mm"
_SHEAR_SHARES = "Vs, Vsw, Vst, Vsv, Vw, Vsteel, Vstirrup, Vstirrups, VRs, VRds, VRf"
_STIRRUPS_SHARE = r"(steel|stirrups?).*(contribution|share)"
_RESULTS = r"result|observ|measur|at (failure|peak)|experiment"
_OF_LATER_FAILURE = (
    r"under load|(load|loading) (duration|period)|time to failure|^residual (strength|moment)$|"
    r"^(failure|ultimate|peak|max\w*|residual|bond) (bond |applied )?(load|force|capacity)$"
)
_BEFORE_FAILURE = r"^(?!.*(fail|ultimate|peak|max)).*(crack|yield|sustain|service|pre-?load)"

# fmt: off
SECOND_MEANINGS: dict[str, tuple[SecondMeaning, ...]] = {
    "all": (
        SecondMeaning("load, P, F, test load, test moment", "a sustained or a cracking load",
                      words=_OF_LATER_FAILURE, under=_BEFORE_FAILURE),
        SecondMeaning("Pmax, Fmax, Nmax, Vmax, Mmax, max load, maximum load",
                      "the upper load of a fatigue test",
                      beside="Pmin, Fmin, Nmin, Vmin, Mmin, min load, minimum load", rare=True),
        SecondMeaning("εfu, εuf, εfrp u, εLu, frp ultimate strain", "the strain at failure",
                      under=_RESULTS, numbers=_varies_for_one_frp),
        SecondMeaning("rupture_strain", "the strain at failure",
                      under=_RESULTS, numbers=_varies_for_one_frp, rare=True),
        SecondMeaning("σfu", "the FRP's stress at failure",
                      under=_RESULTS, numbers=_varies_for_one_frp),
        SecondMeaning("test mode", "the way of loading"),
    ),
    "bond": (
        SecondMeaning("debonding load", "the load at which debonding begins",
                      words=_OF_LATER_FAILURE),
        SecondMeaning("Nu", "a calculated capacity"),
    ),
    "beam": (
        # The ranges take in prestressing bars, wires and strands.
        SecondMeaning("fpu", "the prestressing steel's strength", _SUBSCRIPT_F, _PRESTRESS_OR_FRP,
                      _PRESTRESS, numbers=_only_within(1000, 2200)),
        SecondMeaning("Ep", "the prestressing steel's modulus", f"{_STRANDS}, frp_modulus_gpa",
                      _PRESTRESS, _PRESTRESS, unless="Eps", numbers=_only_within(185, 210)),
        SecondMeaning("EL", "the longitudinal steel's modulus", "fyl, fly", unless="Es",
                      numbers=_only_within(185, 215)),
        SecondMeaning("h0", "the notional size for creep and shrinkage", "RH",
                      r"creep|shrinkage", numbers=_below(0, 0.7, times="height_mm")),
        SecondMeaning("nl", "the number of stirrup legs or of longitudinal bars", "φl, Asv1",
                      under=r"steel|bars"),
        SecondMeaning("number of sheets", "the number of sheets side by side"),
    ),
    "flexure": (
        SecondMeaning("Ap", "the prestressing steel's area", f"{_STRANDS}, {_FRP_SIZES}",
                      _PRESTRESS, _PRESTRESS, unless="Aps", numbers=_area_of_strips),
        SecondMeaning("dp", "the prestressing steel's depth", _SUBSCRIPT_F, _PRESTRESS_OR_FRP,
                      _PRESTRESS, unless="dps", numbers=_below(0, 0.92, times="height_mm")),
        SecondMeaning("AL", "the longitudinal steel's area", f"fyl, fly, {_FRP_SIZES}",
                      unless="steel_area_mm2", numbers=_area_of_strips),
        SecondMeaning("dL, dfrp", "a bar's diameter", numbers=_below(0, 40)),
        SecondMeaning("εini", "the FRP's prestrain", words=_PRESTRESS, under=_PRESTRESS),
        SecondMeaning("Lp", "the length of the plastic hinge", "θp", r"hinge",
                      numbers=_below(1, 2, times="height_mm")),
        SecondMeaning("unbonded length", "a length left unbonded at midspan",
                      words=r"partial", numbers=_only_within(300, inf)),
        SecondMeaning("load span, loading span", "the span between the supports",
                      unless="span_mm"),
        SecondMeaning("no of strips, number of plates, no of plates", "the number of anchors",
                      under=r"anchor|\bU\b|wrap|transverse", rare=True),
        SecondMeaning("number of laminates, no of laminates", "the number of layers",
                      unless="plies"),
        SecondMeaning("ρf", "a ratio over b·h, or that of FRP bars in the concrete"),
    ),
    "shear": (
        SecondMeaning("Vcon", "the concrete's share of the shear", _SHEAR_SHARES, _STIRRUPS_SHARE,
                      unless="Vc", numbers=_exceeded_without_frp),
        SecondMeaning("VRC", "a calculated share of the shear", _SHEAR_SHARES, _STIRRUPS_SHARE,
                      numbers=_exceeded_without_frp),
        SecondMeaning("Vf, Vfrp", "a calculated share of the shear", "Vn, φVn", rare=True),
        # A beam that is made to fail in shear has more than 1 % of tension steel, as a rule.
        SecondMeaning("ρs, steel ratio", "the stirrup ratio", unless="web_steel_ratio",
                      numbers=_below(0.006, 0.012)),
        SecondMeaning("ρf", "the ratio of longitudinal FRP", under=r"longitudinal|flexur",
                      rare=True),
        SecondMeaning("αf", "the modular ratio E_f/E_c", "αE, αs", numbers=_below(0, 19)),
        SecondMeaning("deff", "the FRP's effective depth", unless="frp_effective_depth_mm"),
        SecondMeaning("Asw, Asv, Av, Afv, Afw", "the area of one leg", "legs, number of legs",
                      rare=True),
    ),
}
"""The entries by kind of test, as in `symbols`."""
# fmt: on
