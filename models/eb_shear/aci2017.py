"""The FRP's shear contribution by ACI 440.2R-17. N, mm and MPa."""

from collections.abc import Mapping

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Model,
    Origin,
    Parameter,
    Parameters,
    Range,
    Result,
    Verification,
    least,
    level_parameter,
    step,
)

from .. import factors
from ..limits import governing
from . import heights, stirrups, web

GREATEST_SHARE_OF_RUPTURE = 0.75
_INCH, _PSI = 25.4, 0.00689475729
# The constants of L_e, k_1 and κ_v. The guide rounded them when it converted its equations to SI.
_CONSTANTS = {
    "SI": (23_300, 27, 11_900),
    "inch-pound": (2500 * _INCH * (_INCH * _PSI) ** 0.58, 4000 * _PSI, 468 * _INCH),
}
_NUMBERS = {
    "L_e": "11.4.1.2c",
    "k_1": "11.4.1.2d",
    "k_2": "11.4.1.2e",
    "κ_v": "11.4.1.2b",
    "ε_fe": "11.4.1.1, 11.4.1.2a",
    "V_f": "11.4a, 11.4.3",
}


def _room_for_frp(x: Batch, fc: Floats) -> Floats:
    """What the limit on V_s + V_f leaves after the stirrups; infinite if it cannot be checked."""
    checked = x.known("web_width_mm")
    x.note(~checked, "the limit on V_s + V_f is not checked without web_width_mm")
    steel = stirrups.ratio(x, "V_s = 0 in the limit on V_s + V_f") * x.stirrup_yield_mpa
    x.note(
        checked
        & ~x.known("stirrup_yield_mpa")
        & (x.known("stirrup_spacing_mm") | (x.web_steel_ratio > 0)),
        "V_s = 0 in the limit on V_s + V_f, without stirrup_yield_mpa",
    )
    room = (0.66 * np.sqrt(fc) - np.nan_to_num(steel)) * x.web_width_mm * x.depth_mm
    return np.where(checked, np.maximum(room, 0.0), np.inf)


def contribution(x: Batch, p: Parameters, frp: web.Frp, numbers: Mapping[str, str]) -> Result:
    """V_f, which is the same in every edition. ``numbers`` are the edition's equation numbers."""
    depth = heights.depth_to_steel(x, frp)
    fc = factors.concrete_strength(x, p)
    ultimate = factors.environmental_factor(x, p) * frp.strength / frp.modulus
    step("ε_fu", ultimate, "", "", "rupture strain")

    bonded = ~frp.wrap
    c_length, c_concrete, c_strain = _CONSTANTS[p.constants]
    length = c_length / (frp.thickness * frp.modulus) ** 0.58
    step("L_e", length, "mm", numbers["L_e"], "active bond length", where=bonded)
    k_1 = step(
        "k_1", (fc / c_concrete) ** (2 / 3), "", numbers["k_1"], "concrete factor", where=bonded
    )
    k_2 = np.maximum(depth - frp.free_ends * length, 0.0) / depth
    step("k_2", k_2, "", numbers["k_2"], "scheme factor", where=bonded)
    x.note(k_2 == 0, "V_f = 0, since the FRP is too shallow to be anchored (k_2 ≤ 0)")
    kappa = k_1 * k_2 * length / (c_strain * ultimate)
    step("κ_v", kappa, "", numbers["κ_v"], "bond-reduction coefficient", where=bonded)
    limits = {
        "debonding": np.where(bonded, kappa * ultimate, np.inf),
        "frp-rupture": GREATEST_SHARE_OF_RUPTURE * ultimate,
        "strain limit": p.strain_limit,
    }
    strain = least("ε_fe", limits, "", numbers["ε_fe"], "effective strain")

    stress = step("f_fe", strain * frp.modulus, "MPa", "", "effective stress")
    truss = web.truss_shear(frp, stress, depth, web.crack_angle(x))
    room = _room_for_frp(x, fc) if p.total_limit else np.inf
    shear = least(
        "V_f", {"truss": truss, "limit on V_s + V_f": room}, "N", numbers["V_f"], "FRP's share"
    )
    psi = np.where(frp.wrap, factors.factor(p, "psi_wrap"), factors.factor(p, "psi_bonded"))
    reduced = factors.factor(p, "phi") * psi * shear
    step("φψ_fV_f", reduced, "N", "", "design share", where=factors.is_design(p))
    mode = np.where(shear < truss, "concrete-crushing", governing(limits))
    factors.need_fibre(x, p, mode == "frp-rupture")
    return Result(
        reduced / 1000,
        mode=mode,
        details={
            "effective_strain": strain,
            "frp_depth_mm": depth,
            "effective_length_mm": np.where(bonded, length, np.nan),
        },
    )


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x)
    too_wide = x.frp_spacing_mm > np.minimum(x.depth_mm / 2, 600)
    web.check_spacing(x, p, frp, too_wide, "s_f ≤ min(d/2, 600 mm)")
    return contribution(x, p, frp, _NUMBERS)


PHI = Parameter("phi", 0.75, "Design: the strength-reduction factor φ.")

MODEL = Model(
    id="aci440-17-shear",
    kind="shear",
    compute=compute,
    version="2",
    title="ACI 440.2R-17, shear",
    citation="ACI Committee 440 (2017), ACI 440.2R-17, chapter 11",
    required=web.REQUIRED,
    optional=(*web.OPTIONAL, *stirrups.INPUTS, "stirrup_yield_mpa"),
    scope=web.SCOPE,
    ranges=(Range("fc_mpa", low=17), *web.TESTED),
    parameters=(
        level_parameter("nominal", "design"),
        Parameter("strain_limit", 0.004, "Cap on the effective strain.", bounds=(0.001, 0.02)),
        Parameter("total_limit", True, "Limit V_s + V_f."),
        Parameter("constants", "SI", "The SI ones give about 2 % more.", choices=tuple(_CONSTANTS)),
        web.SPACING_LIMIT,
        PHI,
        Parameter("psi_wrap", 0.95, "Design: ψ_f of a full wrap."),
        Parameter("psi_bonded", 0.85, "Design: ψ_f of a side or U scheme."),
        factors.EXPOSURE,
        factors.FCK_MARGIN,
    ),
    equations=(
        r"V_f = \frac{2 t_f b_f}{s_f} E_f \varepsilon_{fe} (\sin\beta + \cos\beta)\, d_f"
        r" \le 0.66 \sqrt{f_c}\, b_w d - V_s",
        r"\varepsilon_{fe} = \min(0.004,\ 0.75\,\varepsilon_{fu}) \quad \text{(wrap)}",
        r"\varepsilon_{fe} = \min\left(0.004,\ 0.75\,\varepsilon_{fu},\ "
        r"\frac{k_1 k_2 L_e}{11900}\right) \quad \text{(side, U)}",
        r"L_e = \frac{23300}{(t_f E_f)^{0.58}}, \quad k_1 = \left(\frac{f_c}{27}\right)^{2/3}",
        r"k_2 = \frac{d_f - L_e}{d_f} \ \text{(U)}, \quad"
        r" k_2 = \frac{d_f - 2 L_e}{d_f} \ \text{(side)}",
    ),
    assumptions=(
        "The equation numbers of the 2017 edition are recalled.",
        "The crack is at 45°, and d_f runs from the top of the FRP to the tension steel.",
        "Where k_2 ≤ 0 the prediction is zero.",
        *web.ASSUMPTIONS,
    ),
    origin=Origin.IMPLEMENTATION,
    current_code=True,
    checks=web.CHECKS,
    verification=Verification.PEER,
    verified_against="A U-wrap in a third party's calculation sheet. The guide was not seen.",
    technique="EB",
)
