"""Bond strength of an NSM strip by Zhang, Teng and Yu (2014). N, mm and MPa."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Case,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Picture,
    Result,
    step,
)

from ..nsm_shear.reinforcement import GROOVE_EXTRA_DEPTH, GROOVE_EXTRA_WIDTH
from . import joint


def compute(x: Batch, p: Parameters) -> Result:
    joint.made_for(x, "CFRP")
    deeper = f"{GROOVE_EXTRA_DEPTH:g} mm deeper than the strip"
    wider = f"{GROOVE_EXTRA_WIDTH:g} mm wider than the strip"
    depth = x.assume("groove_depth_mm", x.frp_width_mm + GROOVE_EXTRA_DEPTH, deeper)
    width = x.assume("groove_width_mm", x.frp_thickness_mm + GROOVE_EXTRA_WIDTH, wider)
    x.not_applicable(
        (depth < x.frp_width_mm) | (width < x.frp_thickness_mm),
        "the strip does not fit on edge in its groove: check groove_depth_mm and groove_width_mm",
    )
    aspect = step("γ", depth / width, "", "", "groove's depth over its width")
    contour = step("C", 2 * depth + width, "mm", "", "length of the failure contour")
    stress = step("τ_max", 1.15 * aspect**0.138 * x.fc_mpa**0.613, "MPa", "", "peak bond stress")
    energy = p.energy_coefficient * aspect**0.422 * x.fc_mpa**0.619
    step("G_f", energy, "N/mm", "", "fracture energy")
    rigidity = 1000 * x.frp_modulus_gpa * joint.strip_area(x)
    length = 1.66 / np.sqrt(stress**2 * contour / (2 * energy * rigidity))
    step("L_e", length, "mm", "", "effective bond length")
    ratio = np.minimum(x.bond_length_mm / length, 1.0)
    beta_l = step("β_L", ratio * (2.08 - 1.08 * ratio), "", "", "length factor")
    return joint.plate(x, beta_l * np.sqrt(2 * energy * rigidity * contour), length)


def explain(case: Case) -> list[Picture]:
    return joint.strength_against_length(MODEL, case)


MODEL = Model(
    id="zhang2014-bond",
    kind="bond",
    compute=compute,
    explain=explain,
    title="Zhang, Teng and Yu 2014, NSM bond",
    citation="Zhang, Teng and Yu (2014), Journal of Composites for Construction 18(3)",
    required=(*joint.STRIP, "frp_modulus_gpa", "fc_mpa"),
    optional=(*joint.OPTIONAL, "groove_depth_mm", "groove_width_mm"),
    scope=(*joint.NSM_ONLY, joint.NO_RODS),
    ranges=(joint.TESTED_GROOVE_CONCRETE, *joint.TESTED_GROOVE_STRIPS),
    parameters=(Parameter("energy_coefficient", 0.4, "Coefficient of G_f.", bounds=(0.05, 2)),),
    equations=(
        r"P = \beta_L \sqrt{2 G_f E_f b_f t_f C}, \quad C = 2 h_g + b_g, \quad \gamma = h_g/b_g",
        r"G_f = 0.40\, \gamma^{0.422} f_c^{0.619}, \quad"
        r" \tau_{max} = 1.15\, \gamma^{0.138} f_c^{0.613}",
        r"\beta_L = \lambda (2.08 - 1.08 \lambda), \quad \lambda = \min(L_b/L_e,\ 1), \quad"
        r" L_e = \frac{1.66}{\tau_{max}} \sqrt{\frac{2 G_f E_f b_f t_f}{C}}",
    ),
    assumptions=(
        "One strip, far from any edge, fails in the concrete beside its adhesive.",
        joint.RUPTURE_CAP,
    ),
    level=Level.MEAN,
    origin=Origin.MEMORY,
    checks=__file__,
    verified_against="Separate arithmetic; G_f and τ_max agree with the authors' bond–slip law.",
    sensitive_to={"assumed groove size": "groove_depth_mm"},
)
