"""Bond strength of a surface-bonded plate by CNR-DT 200 R1/2013. N, mm and MPa."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Case,
    Model,
    Origin,
    Parameter,
    Parameters,
    Picture,
    Result,
    Verification,
    level_parameter,
)

from ...concrete import measured_or_derived_fct
from ...factors import CNR_2013, environmental_factor, factor, need_fibre
from .. import joint
from ..cnr2004.law import length_factor
from . import law


def compute(x: Batch, p: Parameters) -> Result:
    joint.not_for_steel(x)
    modulus, thickness = 1000 * x.frp_modulus_gpa, x.frp_thickness_mm
    fct = measured_or_derived_fct(x)
    k_b = law.width_factor(x.frp_width_mm / x.concrete_width_mm)
    k_g = p.energy_factor * law.k_g(x, p.level)
    energy = law.fracture_energy(x.fc_mpa, fct, k_b, k_g, factor(p, "confidence_factor"))
    stress = law.debonding_stress(modulus, thickness, energy, factor(p, "gamma_debonding"))
    length = law.effective_length(modulus, thickness, energy, p.length_correction)
    length = np.maximum(length, p.least_length_mm)
    force = stress * joint.strip_area(x) * length_factor(x.bond_length_mm / length, "4.5")
    result = joint.plate(x, force, length, environmental_factor(x, p) / factor(p, "gamma_rupture"))
    need_fibre(x, p, result.mode == "frp-rupture")
    return result


def explain(case: Case) -> list[Picture]:
    return joint.strength_against_length(MODEL, case)


MODEL = Model(
    id="cnr2013-bond",
    kind="bond",
    compute=compute,
    version="2",
    explain=explain,
    title="CNR-DT 200 R1/2013, bond",
    citation="National Research Council of Italy (2014), CNR-DT 200 R1/2013, §4.1.2–4.1.3, §10.2",
    required=(*joint.PLATE_ON_PRISM, "fc_mpa"),
    optional=(*joint.OPTIONAL, "fct_mpa", "frp_process"),
    scope=(*joint.EB_ONLY, joint.PLATE_FITS),
    ranges=joint.TESTED_PLATES,
    parameters=(
        level_parameter("mean", "characteristic", "design"),
        Parameter("energy_factor", 1.0, "Multiplies k_G.", bounds=(0.2, 5)),
        Parameter(
            "length_correction",
            law.LENGTH_CORRECTION,
            "Divides l_ed, at every level.",
            bounds=(0.3, 4),
        ),
        Parameter("least_length_mm", 0.0, "A floor on l_ed: 200 is one reading of Eq. 4.1.", "mm"),
        *CNR_2013,
    ),
    equations=(
        r"P = b_f t_f f_{fdd}\, \lambda (2 - \lambda), \quad \lambda = \min(L_b/l_{ed},\ 1)",
        r"f_{fdd} = \frac{1}{\gamma_{f,d}} \sqrt{\frac{2 E_f \Gamma_F}{t_f}}, \quad"
        r" \Gamma_F = \frac{k_b k_G}{FC} \sqrt{f_c f_{ct}}",
        r"k_b = \sqrt{\frac{2 - b_f/b_c}{1 + b_f/b_c}} \ge 1, \quad b_f/b_c \ge 0.25",
        r"l_{ed} = \frac{1}{1.25 f_{bd}} \sqrt{\frac{\pi^2 E_f t_f \Gamma_F}{2}}, \quad"
        r" f_{bd} = \frac{2 \Gamma_F}{0.25}",
    ),
    assumptions=(
        "Every level takes the concrete's mean strengths.",
        "The guide defines no mean bond length: its design formula is used with the mean Γ_F.",
        joint.RUPTURE_CAP,
    ),
    origin=Origin.ORIGINAL,
    current_code=True,
    checks=__file__,
    verification=Verification.PUBLISHED,
    verified_against="Appendix G, a long wet lay-up bond at the design level.",
    sensitive_to={"assumed FRP manufacture": "frp_process"},
)
