"""What De Lorenzis' and Nanni's formulas share: a 45° crack, a uniform bond stress and a strain
limit. N, mm and MPa; equation numbers are those of Bianco, Barros and Monti (2006).
"""

import numpy as np

from benchdb.adapter import Batch, Floats, Mask, Parameter, Parameters, step

from . import reinforcement
from .reinforcement import Section

# Found on round bars in square grooves.
ROD_BOND_STRENGTH = 6.9
ROD_STRAIN_LIMIT = 0.004
# Barros and Dias' means of pull-out bending tests on CFRP strips.
STRIP_BOND_STRENGTH = 16.1
STRIP_STRAIN_LIMIT = 0.0059

REQUIRED = (*reinforcement.REQUIRED, "frp_modulus_gpa")
OPTIONAL = (*reinforcement.OPTIONAL, "cover_mm", "depth_mm", "frp_strength_mpa")
PARAMETERS = (
    Parameter("default_cover_mm", 25.0, "The cover of a beam that reports none.", "mm", (0, 75)),
    Parameter(
        "vertical_component",
        False,
        "Multiply by sin β. As published, the force along inclined FRP counts in full.",
    ),
)
ASSUMPTIONS = (
    "The crack is at 45°, whatever was measured, and lies where the FRP resists least.",
    "The bond stress is uniform over the shorter part of every strip or rod that the crack cuts.",
    "The cover at both ends of the FRP carries nothing.",
    "The force along inclined FRP is not projected on the vertical.",
)


def bond_parameters(strength: float, strain: float, prefix: str = "") -> tuple[Parameter, ...]:
    """The two constants of a formula, for the shape that ``prefix`` names if it has several."""
    return (
        Parameter(f"{prefix}bond_strength_mpa", strength, "Average bond strength.", "MPa", (1, 40)),
        Parameter(f"{prefix}strain_limit", strain, "Largest FRP strain.", bounds=(0.0005, 0.02)),
    )


def read_net_height(x: Batch, p: Parameters) -> Floats:
    """d_net, the FRP's height less the cover at both ends (Eq. 3.48 and 3.71)."""
    room = x.height_mm - x.depth_mm
    x.not_applicable(room <= 0, "depth_mm is not less than height_mm: check both")
    why = "not reported: default_cover_mm, or height less depth if smaller"
    cover = x.assume("cover_mm", np.fmin(p.default_cover_mm, room), why)
    net = reinforcement.read_height(x) - 2 * cover
    x.not_applicable(net <= 0, "the FRP's height is no more than twice the cover")
    return step("d_net", np.asarray(net), "mm", "3.48", "FRP height less the covers")


def limit_length(
    x: Batch, section: Section, bond: Floats | float, strain: Floats | float
) -> Floats:
    """The bond length that brings the FRP to its strain limit (Eq. 3.54 and 3.73)."""
    stress = strain * x.frp_modulus_gpa * 1000
    length = np.asarray(stress * section.area / (section.perimeter * bond))
    return step("l_max", length, "mm", "3.54, 3.73", "bond length that reaches the strain limit")


def check_rupture(x: Batch, strain: Floats | float, reached: Mask) -> None:
    """The formulas have no rupture term: they take the strain limit to come first."""
    x.extrapolated(
        reached & (strain * x.frp_modulus_gpa * 1000 > x.frp_strength_mpa),
        "this FRP ruptures below the strain limit, which the formula overlooks",
    )


def check_total_force(x: Batch, section: Section, total: Floats) -> None:
    """Mark a V_f above the vertical force of every strip or rod across the crack at rupture."""
    angle = np.radians(x.frp_angle_deg)
    count = np.ceil(reinforcement.read_height(x) * (1 + 1 / np.tan(angle)) / x.frp_spacing_mm)
    x.extrapolated(
        total > 2 * count * section.area * x.frp_strength_mpa * np.sin(angle),
        "the formula gives more than all the FRP across the crack carries at rupture",
    )


def shear(
    x: Batch, p: Parameters, section: Section, bond: Floats | float, length: Floats
) -> Floats:
    """V_f of both faces from the total bond length on one (Eq. 3.49, 3.61 and 3.68)."""
    projection = np.sin(np.radians(x.frp_angle_deg)) if p.vertical_component else 1.0
    return np.asarray(2 * section.perimeter * bond * length * projection)
