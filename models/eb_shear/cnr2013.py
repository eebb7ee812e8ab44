"""The FRP's shear contribution by CNR-DT 200 R1/2013, with its equation numbers. N, mm and MPa.

Eq. 4.19 and 4.21 to 4.23 are those of 2004. The bond law is new, and side bonding is gone.
"""

import numpy as np

from benchdb.adapter import (
    Batch,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    Scope,
    Verification,
    least,
    level_parameter,
    step,
)

from .. import factors
from ..bond.cnr2013 import law
from ..concrete import measured_or_derived_fct
from . import cnr2004, web


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x, credits_anchors=True)
    closed = frp.wrap | frp.anchored
    height = cnr2004.effective_height(x, frp)
    cnr2004.check_spacing(x, p, frp)

    fct = measured_or_derived_fct(x)
    k_b, k_g = law.width_factor(frp.coverage), p.energy_factor * law.k_g(x, p.level)
    energy = law.fracture_energy(x.fc_mpa, fct, k_b, k_g, factors.factor(p, "confidence_factor"))
    bond = law.debonding_stress(
        frp.modulus, frp.thickness, energy, factors.factor(p, "gamma_debonding")
    )
    f_fd = factors.environmental_factor(x, p) * frp.strength / factors.factor(p, "gamma_rupture")
    f_fdd = least("f_f,max", {"debonding": bond, "frp-rupture": f_fd}, "MPa", "3.2", "peak stress")
    length = np.maximum(law.effective_length(frp.modulus, frp.thickness, energy), p.least_length_mm)
    anchorage = cnr2004.anchorage_height(x, frp, length, height)

    at_corner = cnr2004.corner_factor(x, p, closed, "4.23") * f_fd
    wrapped = cnr2004.wrap_stress(f_fdd, height, anchorage, at_corner)
    stress = np.where(closed, wrapped, cnr2004.u_stress(f_fdd, height, anchorage))
    step("f_fed", stress, "MPa", "4.21", "effective stress", where=~closed)
    step("f_fed", stress, "MPa", "4.22", "effective stress", where=closed)

    crack = web.crack_angle(x, measured=p.measured_crack)
    shear = cnr2004.jacket_shear(x, frp, stress, crack)
    web.check_rupture(x, frp, shear, crack)
    factors.need_fibre(x, p, closed | (f_fdd == f_fd))
    ruptures = (closed & (at_corner > f_fdd)) | (f_fdd == f_fd)
    return web.result(
        shear / factors.factor(p, "gamma_model"),
        "4.19",
        np.where(ruptures, "frp-rupture", "debonding"),
        effective_strain=stress / frp.modulus,
        debonding_stress_mpa=f_fdd,
        effective_length_mm=length,
    )


MODEL = Model(
    id="cnr2013-shear",
    kind="shear",
    compute=compute,
    version="2",
    title="CNR-DT 200 R1/2013, shear",
    citation="National Research Council of Italy (2014), CNR-DT 200 R1/2013, §4.3",
    required=web.REQUIRED,
    optional=(*web.OPTIONAL, "fct_mpa", "frp_process", "corner_radius_mm", "crack_angle_deg"),
    scope=(
        *web.SCOPE,
        Scope("the guide covers U-jackets and wraps only: use cnr2004-shear", web.side_bonded),
    ),
    ranges=web.TESTED,
    parameters=(
        level_parameter("mean", "characteristic", "design"),
        Parameter("energy_factor", 1.0, "Multiplies k_G.", bounds=(0.2, 5)),
        Parameter("least_length_mm", 0.0, "A floor on l_ed: 200 is one reading of Eq. 4.1.", "mm"),
        web.CORNER_RADIUS,
        web.MEASURED_CRACK,
        web.SPACING_LIMIT,
        cnr2004.GAMMA_MODEL,
        *factors.CNR_2013,
    ),
    equations=(
        r"V_f = \frac{0.9 d}{\gamma_{Rd}} f_{fed}\, 2 t_f (\cot\theta + \cot\beta) \frac{b_f}{s_f"
        r" \sin\beta},"
        r" \quad \zeta = \frac{l_{ed} \sin\beta}{\min(0.9d,\ h_w)}",
        r"f_{fed} = f_{fdd} (1 - \zeta/3) \quad \text{(U)}",
        r"f_{fed} = f_{fdd} (1 - \zeta/6) + \frac{\phi_R f_{fd} - f_{fdd}}{2} (1 - \zeta),"
        r" \quad \phi_R = 0.2 + 1.6\, r_c/b_w \quad \text{(wrap)}",
    ),
    assumptions=(
        "f_fdd and l_ed are those of cnr2013-bond, and f_fdd is no more than the FRP's strength.",
        "An anchored U-jacket acts as a wrap, which the guide allows if tests prove the anchors.",
        "Crushing of the struts is not checked.",
        *web.READING,
    ),
    origin=Origin.ORIGINAL,
    current_code=True,
    checks=web.CHECKS,
    verification=Verification.PUBLISHED,
    verified_against="The five U-jackets of Appendix G, at the design level.",
    technique="EB",
)
