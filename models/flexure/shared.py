"""What the flexure models have in common: units, scope, and the section at a strain limit."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from benchdb.adapter import (
    Batch,
    Floats,
    Mask,
    Parameter,
    Parameters,
    Range,
    Result,
    Scope,
    least,
    step,
    tested_ranges,
)

from .. import factors
from ..limits import governing
from ..section.rows import Values
from ..section.section import CRUSHING_STRAIN, Concrete, Section
from ..section.specimens import Specimens, has_steel_plate, read_specimens
from ..section.states import State, at_plate_strain
from .loading import require_plate_at_peak

KNM = 1e6
"""N·mm in one kNm."""

CRUSHING = Parameter(
    "crushing_strain", CRUSHING_STRAIN, "Strain at which concrete crushes.", bounds=(0.002, 0.006)
)
GAMMA_F = Parameter("gamma_f", 1.0, "The FRP's partial factor.", bounds=(1.0, 2.0))

_SLENDERNESS = Range("shear_span_mm", 1.6, 13, per="depth_mm", tested=True)
TESTED = (
    *tested_ranges(
        fc_mpa=(7, 80), height_mm=(100, 800), frp_thickness_mm=(0.03, 10), frp_modulus_gpa=(10, 400)
    ),
    _SLENDERNESS,
)
TOO_SHORT = "the plate is too short for the formula: check plate_end_distance_mm and shear_span_mm"
YIELDED_BEFORE_BONDING = "initial_strain is so large that the steel had already yielded"

CHECKS = Path(__file__).with_name("checks.toml")
SEPARATE_ARITHMETIC = (
    "Separate arithmetic for each branch; the section analysis agrees with structuralcodes."
)
SECTION_ASSUMPTIONS = (
    "Plane sections, no concrete tension, elastic-perfectly plastic steel and linear FRP.",
    "Parabola-rectangle concrete with its peak f_c at a strain of 0.002, at any strength.",
    "Shear failure of the beam is not checked.",
)
CAPPED = (
    "The moment is capped at the capacity with perfect bond; debonding at cracks is not checked."
)
END_ON_REQUEST = "The plate's end is checked only with end_check, and anchors are given no credit."
EUROCODE_DESIGN = "The section has its measured strengths, or in design f_ck/1.5 and f_y/1.15."
FITTED_TO_BEAMS = (
    "An empirical fit to beam tests, which the public compilations are likely to repeat."
)


def overpredicts(percent: int) -> str:
    """The warning of a characteristic model, which should overpredict about 5 % of tests."""
    return f"Though characteristic, it overpredicts {percent} % of the public peeling tests."


def _unstrengthened(x: Batch) -> Mask:
    return np.asarray(x.technique == "none")


def _near_surface(x: Batch) -> Mask:
    return np.asarray(x.technique == "NSM")


def _anchored(x: Batch) -> Mask:
    return np.asarray(x.anchored == 1)


def _no_tension_steel(x: Batch) -> Mask:
    return np.asarray(x.steel_area_mm2 == 0)


STRENGTHENED = Scope("the beam is unstrengthened: use full-composite", _unstrengthened)
EXTERNAL = Scope("for externally bonded plates, not NSM: use aci440-17-flexure", _near_surface)
FIBRE = Scope("for FRP, not steel plates: use oller2005 or teng2003-ic", has_steel_plate)
UNANCHORED = Scope("for plates without anchors or transverse wraps", _anchored)
REINFORCED = Scope("for beams with tension steel", _no_tension_steel)
BONDED_FRP = (STRENGTHENED, EXTERNAL, FIBRE)


def specimens(x: Batch, p: Parameters) -> Specimens:
    """The batch's sections, with parabola-rectangle concrete. The model declares `CRUSHING`."""
    beams = read_specimens(x, Concrete(x.fc_mpa, crushing_strain=p.crushing_strain))
    require_plate_at_peak(x)
    mark_deep_beams(x)
    return beams


def mark_deep_beams(x: Batch) -> None:
    """Where the shear span is not given, the span may still show that a beam is deep."""
    longest = np.where(x.loading == "cantilever", x.span_mm, x.span_mm / 2)
    deep = ~x.known("shear_span_mm") & (longest < _SLENDERNESS.low * x.depth_mm)
    x.extrapolated(deep, f"tested for {_SLENDERNESS}")


def factored(
    beams: Specimens, *, concrete: Values = 1.0, steel: float = 1.0, rupture: Values = 1.0
) -> Specimens:
    """The beams with their concrete's and bars' strengths and the rupture strain divided."""
    old = beams.section
    section = replace(
        old,
        concrete=replace(old.concrete, strength=old.concrete.strength / concrete),
        steel=replace(old.steel, yield_stress=old.steel.yield_stress / steel),
        top_steel=replace(old.top_steel, yield_stress=old.top_steel.yield_stress / steel),
        rupture_strain=old.rupture_strain / rupture,
    )
    step(
        "f_cd",
        section.concrete.strength,
        "MPa",
        "",
        "design strength of the concrete",
        where=concrete != 1,
    )
    step("f_yd", section.steel.yield_stress, "MPa", "", "design yield strength", where=steel != 1)
    return replace(beams, section=section)


def eurocode_specimens(
    x: Batch, p: Parameters, rupture: Values, long_term: float = 1.0
) -> Specimens:
    """`specimens`, in design with Eurocode 2's factors, its α_cc being ``long_term``."""
    beams = specimens(x, p)
    if not factors.is_design(p):
        return beams
    x.note(True, "the strengths of the bars and the FRP are taken as characteristic")
    fcd = long_term * factors.characteristic_strength(x, p) / 1.5
    return factored(beams, concrete=x.fc_mpa / fcd, steel=1.15, rupture=rupture)


def assume_unanchored(x: Batch) -> None:
    """Record that a plate is taken to have no anchorage where the test does not say."""
    x.note(~x.known("anchored"), "anchorage is not reported: taken as none")


def ignore_anchorage(x: Batch) -> None:
    """Record that a code's strain limit gives no credit for anchorage."""
    x.note(x.anchored == 1, "the anchorage is given no credit")


def width_ratio(x: Batch, beams: Specimens) -> Floats:
    """The plate's width over the tension face's, for the width factors of bond models."""
    ratio = beams.plate_width / x.width_mm
    x.note(ratio > 1, "the plate is wider than the tension face: width ratio taken as 1")
    return np.asarray(np.minimum(ratio, 1.0))


def at_debonding(
    section: Section, debonding_strain: Values, equation: str = "", end: Values = np.inf
) -> Result:
    """The first of debonding, FRP rupture, crushing, and the moment at which the ``end`` peels."""
    limits = {"frp-rupture": section.rupture_strain, "ic-debonding": debonding_strain}
    strain = least("ε_fd", limits, "", equation, "limit on the FRP's strain")
    return result_of(at_plate_strain(section, strain), governing(limits), {"end-debonding": end})


def record(state: State, where: ArrayLike = True) -> None:
    """Note the steps of a section's analysis."""
    plated = (state.plate_force > 0) & np.asarray(where)
    step("x", state.neutral_axis, "mm", "", "depth of the neutral axis", where=where)
    step("ε_c", state.curvature * state.neutral_axis, "", "", "shortening of the top", where=where)
    step("ε_s", state.steel_strain, "", "", "strain at the tension steel", where=where)
    step("ε_f", state.plate_strain, "", "", "strain of the plate", where=plated)
    step("F_f", state.plate_force, "N", "", "force in the plate", where=plated)


def result_of(
    state: State,
    plate_mode: ArrayLike,
    sooner: Mapping[str, Values] | None = None,
    **details: ArrayLike,
) -> Result:
    """A state as a prediction, unless a failure's moment in ``sooner`` is less.

    ``plate_mode`` names the state's failure where the concrete holds.
    """
    limits = {"the section's capacity": state.moment, **(sooner or {})}
    first = governing(limits)
    reached = first == "the section's capacity"
    record(state, where=reached)
    moment = least("M", limits, "Nmm", "", "greatest moment in the beam")
    own_mode = np.where(state.crushed, "concrete-crushing", plate_mode)
    return Result(
        moment / KNM,
        mode=np.where(reached, own_mode, first),
        details={
            "neutral_axis_mm": np.where(reached, state.neutral_axis, np.nan),
            "plate_strain": np.where(reached, state.plate_strain, np.nan),
            **details,
        },
    )
