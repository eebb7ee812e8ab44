"""Plate-end shear, with cover rip-off, by Jansze as fib Bulletin 14 gives it. N, mm and MPa."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    level_parameter,
    step,
)

from ... import factors
from ...section.specimens import OPTIONAL, REQUIRED
from ...section.states import at_ultimate
from .. import shared, short_plate
from ..loading import read_diagram
from . import common


def compute(x: Batch, p: Parameters) -> Result:
    shared.assume_unanchored(x)
    beams, diagram = shared.eurocode_specimens(x, p, p.gamma_f), read_diagram(x)
    depth, unplated = x.depth_mm, x.plate_end_distance_mm
    rho = step("ρ_s", x.steel_area_mm2 / (x.width_mm * depth), "", "", "steel ratio")
    span = ((1 - np.sqrt(rho)) ** 2 * depth * unplated**3 / rho) ** 0.25
    step("a_L", span, "mm", "4-17", "fictitious shear span")
    x.extrapolated(unplated == 0, "a plate that reaches the support has no plate-end shear")
    x.extrapolated(
        (diagram.reach <= unplated + depth) | (span >= diagram.reach),
        "valid for a shear span above both L + d and a_L",
    )

    coefficient = 0.15 if factors.is_design(p) else 0.18
    x.note(not factors.is_design(p), "the mean coefficient, 0.18 for 0.15, is recalled")
    concrete = np.cbrt(100 * rho * factors.concrete_strength(x, p))
    tau = coefficient * np.cbrt(3 * depth / span) * (1 + np.sqrt(200 / depth)) * concrete
    step("τ_R", tau, "MPa", "4-16", "shear strength at the plate's end")
    shear = step("V_R", tau * x.width_mm * depth, "N", "4-15", "shear force there")
    result = shared.result_of(
        at_ultimate(beams.section),
        "frp-rupture",
        {"end-debonding": shear / diagram.slope(unplated)},
        debonding_shear_kn=np.where(unplated > 0, shear / 1000, np.nan),
    )
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="fib14-jansze-end",
    kind="flexure",
    compute=compute,
    version="2",
    title="fib Bulletin 14, plate-end shear (Jansze)",
    citation=f"{common.CITATION}, §4.4.2.3",
    required=(*REQUIRED, "plate_end_distance_mm"),
    optional=(*OPTIONAL, "anchored"),
    scope=(*shared.BONDED_FRP, shared.UNANCHORED, shared.REINFORCED),
    ranges=shared.TESTED,
    parameters=(
        level_parameter("design", "mean", description="The mean, 0.18 with f_c, is recalled."),
        Parameter("gamma_f", 1.2, "Design: γ_f on rupture; 1.2 is for well-controlled CFRP."),
        factors.FCK_MARGIN,
        shared.CRUSHING,
    ),
    equations=(
        r"V_R = 0.15 \sqrt[3]{\frac{3d}{a_L}} \left(1 + \sqrt{\frac{200}{d}}\right)"
        r" \sqrt[3]{100 \rho_s f_{ck}}\ b\, d",
        r"a_L = \sqrt[4]{\frac{(1 - \sqrt{\rho_s})^2}{\rho_s} d L^3}, \quad a > L + d, \quad"
        r" a_L < a",
    ),
    assumptions=(shared.CAPPED, shared.EUROCODE_DESIGN, *shared.SECTION_ASSUMPTIONS),
    origin=Origin.ORIGINAL,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
