"""The FRP's shear contribution by Mofidi and Chaallal (2011), recalled. N, mm and MPa."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Level,
    Mask,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    Scope,
    least,
    step,
)

from ..limits import governing
from . import heights, stirrups, web

STIRRUP_MODULUS = 200_000.0


def _wrapped(x: Batch) -> Mask:
    return np.asarray((x.scheme == "wrap") & (x.technique != "NSM"))


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x)
    depth = heights.depth_to_steel(x, frp)
    half_described = x.known("stirrup_spacing_mm") | x.known("stirrup_diameter_mm")
    x.need(
        "stirrup_spacing_mm",
        "stirrup_diameter_mm",
        where=half_described & ~x.known("web_steel_ratio"),
    )
    rho_s = step("ρ_s", stirrups.ratio(x, "no stirrups are reported"), "", "", "stirrup ratio")
    rho_f = step("ρ_f", frp.area_per_length / x.web_width_mm, "", "", "FRP ratio")
    rigidity_gpa = (rho_f * frp.modulus + rho_s * STIRRUP_MODULUS) / 1000
    k_c = np.minimum(
        np.where(frp.side, 0.43, 0.6) / np.sqrt(rigidity_gpa), 1 if p.cap_k_c else np.inf
    )
    step("k_c", k_c, "", "", "cracking factor")
    x.extrapolated(k_c > 1, "k_c, the effective share of the depth, exceeds 1: cap_k_c limits it")

    stiffness = frp.modulus * frp.thickness
    length = np.sqrt(stiffness / (2 * 0.53 * np.sqrt(x.fc_mpa)))
    step("L_e", length, "mm", "", "effective bond length")
    share = np.minimum(depth / (frp.free_ends * length * np.sin(frp.angle)), 1.0)
    k_l = step("k_L", share * (2 - share), "", "", "length factor")
    k_w = step("k_w", np.sqrt((2 - frp.coverage) / (1 + frp.coverage)), "", "", "width factor")

    limits = {
        "debonding": p.coefficient * k_c * k_l * k_w * np.sqrt(np.sqrt(x.fc_mpa) / stiffness),
        "frp-rupture": frp.strength / frp.modulus,
    }
    strain = least("ε_fe", limits, "", "", "effective strain")
    crack = web.crack_angle(x, measured=p.measured_crack)
    return web.result(
        web.truss_shear(frp, strain * frp.modulus, depth, crack),
        "",
        governing(limits),
        effective_strain=strain,
        frp_depth_mm=depth,
        effective_length_mm=length,
    )


MODEL = Model(
    id="mofidi2011-shear",
    kind="shear",
    compute=compute,
    version="2",
    title="Mofidi and Chaallal 2011, shear",
    citation="Mofidi, A. and Chaallal, O. (2011), Journal of Composites for Construction 15",
    required=(*web.REQUIRED, "web_width_mm"),
    optional=(*web.OPTIONAL, *stirrups.INPUTS, "crack_angle_deg"),
    scope=(*web.SCOPE, Scope("for FRP that debonds, not full wraps", _wrapped)),
    ranges=web.TESTED,
    parameters=(
        Parameter("coefficient", 0.31, "Of the effective strain.", bounds=(0.1, 1.5)),
        Parameter("cap_k_c", False, "Cap k_c at 1; whether the paper does is unknown."),
        web.MEASURED_CRACK,
    ),
    equations=(
        r"V_f = \frac{2 t_f b_f}{s_f} E_f \varepsilon_{fe} d_f (\cot\theta + \cot\beta) \sin\beta",
        r"\varepsilon_{fe} = 0.31\, k_c k_L k_w \sqrt{\frac{\sqrt{f_c}}{E_f t_f}}"
        r" \le \varepsilon_{fu}, \quad k_w = \sqrt{\frac{2 - r}{1 + r}}, \quad"
        r" r = \frac{b_f}{s_f \sin\beta}",
        r"k_c = \frac{c}{\sqrt{\rho_f E_f + \rho_s E_s}} \ \text{(GPa)}, \quad"
        r" c = 0.6 \ \text{(U)}, \ 0.43 \ \text{(side)}",
        r"k_L = \lambda (2 - \lambda), \quad"
        r" \lambda = \min\left(\frac{d_f}{n L_e \sin\beta},\ 1\right),"
        r" \quad n = 1 \ \text{(U)}, \ 2 \ \text{(side)}, \quad"
        r" L_e = \sqrt{\frac{E_f t_f}{1.06 \sqrt{f_c}}}",
    ),
    assumptions=(
        "k_w takes the share of the web that the FRP covers, so inclined strips tend to a sheet.",
        "Without stirrups, k_c cancels the gain from thicker FRP.",
        "Stirrups have two legs and a modulus of 200 GPa.",
        *web.ASSUMPTIONS,
    ),
    level=Level.NOMINAL,
    origin=Origin.MEMORY,
    checks=web.CHECKS,
    verified_against=web.SEPARATE_ARITHMETIC,
    technique="EB",
)
