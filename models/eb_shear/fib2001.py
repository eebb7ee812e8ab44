"""The FRP's shear contribution by fib Bulletin 14, with its equation numbers. N and mm."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    least,
    level_parameter,
    step,
)

from .. import factors
from . import web

INTERLOCK_STRAIN = 0.006


def strength_to_stiffness(fc: Floats, modulus: Floats, frp_ratio: Floats) -> Floats:
    """f_cm^(2/3)/(E_f·ρ_f), on which every strain was regressed with E_f in GPa."""
    return fc ** (2 / 3) / (modulus / 1000 * frp_ratio)


def carbon_rupture_strain(index: Floats, ultimate_strain: Floats) -> Floats:
    """Mean ε_fe of CFRP that ruptures (Eq. 5-4a)."""
    return 0.17 * index**0.30 * ultimate_strain


def debonding_strain(index: Floats) -> Floats:
    """Mean ε_fe of side-bonded or U-shaped CFRP that debonds (Eq. 5-4b)."""
    return 0.65e-3 * index**0.56


def aramid_rupture_strain(index: Floats, ultimate_strain: Floats) -> Floats:
    """Mean ε_fe of a full AFRP wrap (Eq. 5-4c)."""
    return 0.048 * index**0.47 * ultimate_strain


def _check_spacing(x: Batch, p: Parameters, frp: web.Frp) -> None:
    tee = x.known("flange_thickness_mm")
    web_depth = np.where(tee, x.depth_mm - x.flange_thickness_mm, 0.9 * x.depth_mm)
    broken = (x.frp_angle_deg == 90) & (x.frp_spacing_mm > web_depth - x.frp_width_mm / 2)
    web.check_spacing(x, p, frp, broken, "s_f ≤ 0.9d − b_f/2 (d − h_fl − b_f/2 in a T-beam)")


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x, credits_anchors=True)
    _check_spacing(x, p, frp)
    aramid_wrap = frp.wrap & (x.frp_material == "AFRP")
    x.extrapolated(~x.known("frp_material"), "scored as CFRP: give frp_material")
    x.extrapolated(
        x.known("frp_material") & (x.frp_material != "CFRP") & ~aramid_wrap,
        "scored as CFRP: the bulletin covers only CFRP, and AFRP in full wraps",
    )

    frp_ratio = step("ρ_f", frp.area_per_length / x.web_width_mm, "", "", "FRP ratio")
    index = strength_to_stiffness(x.fc_mpa, frp.modulus, frp_ratio)
    step("r", index, "", "", "f_cm^(2/3)/(E_f·ρ_f), with E_f in GPa")
    ultimate = frp.strength / frp.modulus
    rupture = np.where(
        aramid_wrap, aramid_rupture_strain(index, ultimate), carbon_rupture_strain(index, ultimate)
    )
    debonding = np.where(frp.wrap | frp.anchored, np.inf, debonding_strain(index))
    debonds = debonding < rupture
    limits = {"debonding": debonding, "frp-rupture": rupture, "ε_fu": ultimate}
    mean = least("ε_f,e", limits, "", "5-4", "mean effective strain")
    x.extrapolated(
        np.minimum(debonding, rupture) > ultimate,
        "so little FRP that the regression passes its rupture strain, used instead",
    )

    reduced = mean
    if factors.level_of(p) != Level.MEAN:
        reduced = step("ε_fk,e", p.characteristic_ratio * mean, "", "5-3", "characteristic strain")
    limited = np.minimum(reduced, INTERLOCK_STRAIN) if p.interlock_limit else reduced
    gamma = np.where(
        debonds, factors.factor(p, "gamma_debonding"), factors.fib14_rupture_factor(x, p)
    )
    factors.need_fibre(x, p, ~debonds)
    strain = limited / gamma
    step("ε_fd,e", strain, "", "", "strain after its cap and γ_f", where=strain < reduced)
    crack = web.crack_angle(x, measured=p.measured_crack)
    shear = web.truss_shear(frp, strain * frp.modulus, 0.9 * x.depth_mm, crack)
    web.check_rupture(x, frp, shear, crack)
    return web.result(
        shear,
        "5-2",
        np.select([limited < reduced, debonds], ["strain limit", "debonding"], "frp-rupture"),
        effective_strain=strain,
        frp_ratio=frp_ratio,
    )


MODEL = Model(
    id="fib14-shear",
    kind="shear",
    compute=compute,
    title="fib Bulletin 14, shear",
    citation="fib Task Group 9.3 (2001), Bulletin 14, §5.1.2",
    version="3",
    required=(*web.REQUIRED, "web_width_mm"),
    optional=(*web.OPTIONAL, "crack_angle_deg"),
    scope=web.SCOPE,
    ranges=web.TESTED,
    parameters=(
        level_parameter("mean", "characteristic", "design"),
        Parameter("interlock_limit", False, "Cap the effective strain at 0.006, before γ_f."),
        web.MEASURED_CRACK,
        web.SPACING_LIMIT,
        factors.DESIGN,
        Parameter("characteristic_ratio", 0.8, "Characteristic over mean strain."),
        Parameter("gamma_debonding", 1.3, "Design: γ_f where debonding governs."),
        factors.APPLICATION,
    ),
    equations=(
        r"V_f = 0.9\, \varepsilon_{fe} E_f \rho_f b_w d\, (\cot\theta + \cot\beta) \sin\beta",
        r"\rho_f = \frac{2 t_f b_f}{b_w s_f}, \quad"
        r" r = \frac{f_{cm}^{2/3}}{E_f \rho_f} \quad (E_f \text{ in GPa})",
        r"\varepsilon_{fe} = 0.17\, r^{0.30} \varepsilon_{fu} \quad"
        r" \text{(CFRP, wrapped or anchored)}",
        r"\varepsilon_{fe} = \min\left(0.65 \times 10^{-3} r^{0.56},\ "
        r"0.17\, r^{0.30} \varepsilon_{fu}\right) \quad \text{(CFRP side, U)}",
        r"\varepsilon_{fe} = 0.048\, r^{0.47} \varepsilon_{fu} \quad \text{(AFRP wrap)}",
    ),
    assumptions=(
        "The FRP acts over 0.9d, whatever its own height.",
        "Fibres that the bulletin does not cover take the CFRP equations, and are extrapolated.",
        "Anchored CFRP acts as a wrap.",
        *web.READING,
        web.NSM_AS_PLATES,
    ),
    level_from=factors.level_of,
    origin=Origin.ORIGINAL,
    checks=web.CHECKS,
    verified_against=web.SEPARATE_ARITHMETIC,
    technique="EB",
)
