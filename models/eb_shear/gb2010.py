"""The FRP's shear contribution by GB 50608-2010. N, mm and MPa.

Read from Yang's FRP_reliability, which has no equation numbers and no values for γ_f and γ_b.
"""

import numpy as np

from benchdb.adapter import Batch, Level, Model, Origin, Parameters, Result, least, step

from .. import factors
from ..bond.lu2005.law import width_factor
from ..concrete import gb_fct
from ..limits import governing
from . import heights, web


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x)
    bonded, sine = ~frp.wrap, np.sin(frp.angle)
    z_top, z_bottom = heights.crack_edges(x, frp)
    height = step("h_fe", z_bottom - z_top, "mm", "", "effective height")
    ft = gb_fct(x)

    tau = 1.2 * width_factor(frp.coverage) * ft / p.gamma_b
    step("τ_b", tau, "MPa", "", "mean bond stress", where=bonded)
    q = sine * np.sqrt(frp.modulus * frp.thickness)
    k_f = np.where(frp.side, 1.0, 1.3) * q / (q + 0.3 * height * ft)
    step("K_f", k_f, "", "", "debonding coefficient", where=bonded)
    # The code's V_f = K_f·τ_b·(b_f/s_f)·h_fe²·(sin β + cos β), as a stress in the truss.
    debonding = np.where(bonded, k_f * tau * height / (2 * frp.thickness), np.inf)

    x.need("web_width_mm", where=frp.wrap)
    stiffness = frp.area_per_length / x.web_width_mm * frp.modulus / (ft * sine)
    step("λ_Ef", stiffness, "", "", "FRP's stiffness over the concrete's strength", where=frp.wrap)
    rupture = np.where(frp.wrap, 8 / (np.sqrt(stiffness) + 10), 1.0) * frp.strength / p.gamma_f
    x.note(bonded & (debonding > rupture), "the stress is capped at f_fu, which the code omits")

    limits = {"debonding": debonding, "frp-rupture": rupture}
    stress = least("σ_f", limits, "MPa", "", "effective stress")
    return web.result(
        web.truss_shear(frp, stress, height, web.crack_angle(x)),
        "",
        governing(limits),
        effective_strain=stress / frp.modulus,
        effective_height_mm=height,
    )


MODEL = Model(
    id="gb50608-shear",
    kind="shear",
    compute=compute,
    title="GB 50608-2010, shear",
    citation="GB 50608-2010, Technical code for infrastructure application of FRP composites",
    required=web.REQUIRED,
    optional=(*web.OPTIONAL, "fct_mpa"),
    scope=web.SCOPE,
    ranges=web.TESTED,
    parameters=factors.GB_2010,
    equations=(
        r"V_f = K_f \tau_b \frac{b_f}{s_f} h_{fe}^2 (\sin\beta + \cos\beta), \quad"
        r" \tau_b = 1.2\, \beta_w f_t \quad \text{(side, U)}",
        r"K_f = \frac{\phi\, q}{q + 0.3\, h_{fe} f_t}, \quad q = \sin\beta \sqrt{E_f t_f}, \quad"
        r" \phi = 1.3 \ \text{(U)}, \ 1 \ \text{(side)}",
        r"V_f = \frac{2 t_f b_f}{s_f} \frac{8 f_{fu}}{\sqrt{\lambda} + 10} h_{fe} (\sin\beta +"
        r" \cos\beta),"
        r" \quad \lambda = \frac{\rho_f E_f}{f_t \sin\beta} \quad \text{(wrap)}",
    ),
    assumptions=(
        "h_fe is 0.9d less the bare web above and below the FRP.",
        "A side or U scheme may exceed a wrap, but not the FRP's strength.",
        *web.ASSUMPTIONS,
    ),
    level=Level.NOMINAL,
    origin=Origin.IMPLEMENTATION,
    current_code=True,
    checks=web.CHECKS,
    verified_against=web.SEPARATE_ARITHMETIC,
    technique="EB",
)
