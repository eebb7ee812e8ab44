"""Bond strength of a surface-bonded plate by Lu, Teng, Ye and Jiang (2005). N, mm and MPa."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Case,
    Floats,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Picture,
    Result,
    step,
)

from .. import joint
from ..chenteng2001.law import length_factor
from . import law


def effective_length(stiffness: Floats, stress: Floats, peak: Floats, final: Floats) -> Floats:
    """L_e of the bilinear law: its softening length, then the elastic one that reaches 99 %."""
    rising = np.sqrt(stress / (peak * stiffness))
    falling = np.sqrt(stress / ((final - peak) * stiffness))
    angle = np.arcsin(0.99 * np.sqrt((final - peak) / final))
    tail = falling * np.tan(angle)
    length = angle / falling + np.log((rising + tail) / (rising - tail)) / (2 * rising)
    return step("L_e", length, "mm", "", "effective bond length")


def compute(x: Batch, p: Parameters) -> Result:
    joint.not_for_steel(x)
    stiffness = 1000 * x.frp_modulus_gpa * x.frp_thickness_mm
    ft = law.tensile_strength(x)
    beta_w = law.width_factor(x.frp_width_mm / x.concrete_width_mm)
    stress = law.peak_stress(beta_w, ft)
    peak = step("s_0", 0.0195 * beta_w * ft, "mm", "", "slip at the peak stress")
    energy = p.energy_coefficient * beta_w**2 * np.sqrt(ft)
    step("G_f", energy, "N/mm", "", "fracture energy")
    final = step("s_f", 2 * energy / stress, "mm", "", "final slip")
    x.not_applicable(
        final <= peak, "the concrete is so strong that the law has no softening branch"
    )
    length = effective_length(stiffness, stress, peak, final)
    greatest = x.frp_width_mm * np.sqrt(2 * stiffness * energy)
    return joint.plate(x, greatest * length_factor(x.bond_length_mm / length, "sine"), length)


def explain(case: Case) -> list[Picture]:
    return joint.strength_against_length(MODEL, case)


MODEL = Model(
    id="lu2005-bond",
    kind="bond",
    compute=compute,
    explain=explain,
    title="Lu et al. 2005, bond",
    citation="Lu, Teng, Ye and Jiang (2005), Engineering Structures 27(6), as given in Poot "
    "Cauich et al. (2019), Revista ALCONPAT 9(2), Table 1",
    required=joint.PLATE_ON_PRISM,
    optional=(*joint.OPTIONAL, "fc_mpa", "fct_mpa"),
    scope=(*joint.EB_ONLY, joint.PLATE_FITS),
    ranges=joint.TESTED_PLATES,
    parameters=(Parameter("energy_coefficient", 0.308, "Coefficient of G_f.", bounds=(0.15, 1.5)),),
    equations=(
        r"P = b_f \sqrt{2 E_f t_f G_f}\ \sin\left(\frac{\pi}{2} \min(L_b/L_e,\ 1)\right), \quad"
        r" \beta_w = \sqrt{\frac{2.25 - b_f/b_c}{1.25 + b_f/b_c}}",
        r"\tau_{max} = 1.5 \beta_w f_{ct}, \quad s_0 = 0.0195 \beta_w f_{ct}, \quad"
        r" G_f = 0.308 \beta_w^2 \sqrt{f_{ct}}, \quad s_f = 2 G_f/\tau_{max}",
        r"L_e = a + \frac{1}{2 \lambda_1} \ln\frac{\lambda_1 + \lambda_2 \tan\lambda_2 a}"
        r"{\lambda_1 - \lambda_2 \tan\lambda_2 a}, \quad"
        r" a = \frac{1}{\lambda_2} \arcsin\left(0.99 \sqrt{1 - s_0/s_f}\right)",
        r"\lambda_1 = \sqrt{\frac{\tau_{max}}{s_0 E_f t_f}}, \quad"
        r" \lambda_2 = \sqrt{\frac{\tau_{max}}{(s_f - s_0) E_f t_f}}",
    ),
    assumptions=(
        "The joint fails in the concrete, under an ordinary adhesive.",
        "An unreported f_ct is 0.395 (f_c/0.78)^0.55, which is recalled.",
        joint.RUPTURE_CAP,
    ),
    level=Level.MEAN,
    origin=Origin.REPORT,
    checks=__file__,
    verified_against="Separate arithmetic for each branch.",
)
