"""The FRP's shear contribution by Chen and Teng (2003). N and mm.

Equation numbers are those of Bianco, Barros and Monti (2006).
"""

from contextlib import nullcontext

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Level,
    Mask,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    least,
    level_parameter,
    step,
    unrecorded,
)

from .. import factors
from ..bond.chenteng2001 import law
from . import heights, web

_DRAFT = "australian-draft"


def debonding_distribution(length_ratio: Floats) -> Floats:
    """D, the mean over the greatest stress along the crack at debonding (Eq. 3.91, corrected)."""
    phase = np.pi * length_ratio / 2
    short = (1 - np.cos(phase)) / (phase * np.sin(phase))
    return np.where(length_ratio <= 1, short, 1 - (np.pi - 2) / (np.pi * length_ratio))


def rupture_distribution(z_top: Floats, z_bottom: Floats) -> Floats:
    """D at rupture, the strain growing linearly from the crack's tip (Eq. 3.96)."""
    return (1 + z_top / z_bottom) / 2


def _check_spacing(x: Batch, p: Parameters, frp: web.Frp, height: Floats) -> None:
    clear = x.frp_spacing_mm - x.frp_width_mm / np.sin(frp.angle)
    widest = np.minimum(height * (1 + 1 / np.tan(frp.angle)) / 2, 300)  # Eq. 3.99
    rule = "clear spacing ≤ min(h_fe·(1 + cot β)/2, 300 mm)"
    web.check_spacing(x, p, frp, clear > widest, rule)


def _debonding(
    x: Batch, p: Parameters, frp: web.Frp, height: Floats
) -> tuple[Floats, Floats, Mask]:
    """f_fe at debonding, L_e, and where bond and not strength sets the greatest stress."""
    bond_length = law.effective_length(frp.modulus, frp.thickness, x.fc_mpa)
    length_ratio = height / np.sin(frp.angle) / np.where(frp.side, 2, 1) / bond_length
    step("λ", length_ratio, "", "3.92, 3.93", "longest bond over L_e")
    alpha = p.alpha if _level(p) == Level.MEAN else p.alpha_design
    step("α", alpha, "", "", "bond coefficient")
    x.note(
        p.source == _DRAFT, "the draft's own α and linear β_L, whatever alpha and short_bond say"
    )
    long_plate = law.debonding_stress(frp.modulus, frp.thickness, x.fc_mpa, frp.coverage, alpha)
    short_bond = "linear" if p.source == _DRAFT else p.short_bond
    bond = long_plate * law.length_factor(length_ratio, short_bond)
    limits = {"debonding": bond, "frp-rupture": p.strength_factor * frp.strength}
    peak = least("σ_max", limits, "MPa", "3.94", "greatest stress at debonding")
    spread = step("D", debonding_distribution(length_ratio), "", "3.91", "its distribution")
    return np.where(frp.wrap, np.inf, spread * peak), bond_length, peak == bond


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x)
    z_top, z_bottom = heights.crack_edges(x, frp)
    height = step("h_fe", z_bottom - z_top, "mm", "3.87", "effective height")
    _check_spacing(x, p, frp, height)
    with unrecorded() if frp.wrap.all() else nullcontext():
        debonding, bond_length, by_bond = _debonding(x, p, frp, height)

    usable = p.strength_factor * np.minimum(frp.strength, p.strain_limit * frp.modulus)
    step("σ_max,r", usable, "MPa", "3.97", "greatest stress at rupture", where=~frp.side)
    spread = rupture_distribution(z_top, z_bottom)
    step("D_r", spread, "", "3.96", "its distribution", where=~frp.side)
    rupture = np.where(frp.side, np.inf, spread * usable)

    limits = {"debonding": debonding, "frp-rupture": rupture}
    stress = least("f_fe", limits, "MPa", "3.90", "effective stress") / factors.factor(p, "gamma")
    step("f_fed", stress, "MPa", "", "over the partial factor", where=factors.is_design(p))
    debonds = debonding < rupture
    x.note(~debonds & (_level(p) != Level.MEAN), web.STRENGTH_AS_GIVEN)
    strain_limited = p.strain_limit * frp.modulus < frp.strength
    return web.result(
        web.truss_shear(frp, stress, height, web.crack_angle(x)),
        "3.85",
        np.select(
            [debonds & by_bond, ~debonds & strain_limited],
            ["debonding", "strain limit"],
            "frp-rupture",
        ),
        effective_strain=stress / frp.modulus,
        effective_height_mm=height,
        effective_length_mm=np.where(frp.wrap, np.nan, bond_length),
    )


def _level(p: Parameters) -> str:
    level = factors.level_of(p)
    return Level.CHARACTERISTIC if level == Level.MEAN and p.source == _DRAFT else level


MODEL = Model(
    id="chenteng2003-shear",
    kind="shear",
    compute=compute,
    title="Chen and Teng 2003, shear",
    citation=f"Chen and Teng (2003), Construction and Building Materials 17, {web.AS_GIVEN_BY}, "
    "§3.6",
    version="2",
    required=web.REQUIRED,
    optional=web.OPTIONAL,
    scope=web.SCOPE,
    ranges=(law.THIN_PLATES, *web.TESTED),
    parameters=(
        level_parameter("mean", "characteristic", "design"),
        Parameter(
            "source",
            "paper",
            "The Australian draft takes the characteristic α and a linear β_L.",
            choices=("paper", _DRAFT),
        ),
        law.ALPHA,
        law.short_bond_parameter("sine"),
        Parameter("strength_factor", 0.8, "Usable share of the FRP's strength.", bounds=(0.2, 1)),
        Parameter("strain_limit", 0.015, "Greatest usable strain ε_max.", bounds=(0.001, 0.05)),
        web.SPACING_LIMIT,
        factors.DESIGN,
        Parameter("alpha_design", law.CHARACTERISTIC_ALPHA, "α below the mean level."),
        Parameter("gamma", 1.25, "Design: the partial factor."),
    ),
    equations=(
        r"V_f = 2 D \sigma_{max} t_f b_f \frac{h_{fe} (\sin\beta + \cos\beta)}{s_f},"
        r" \quad h_{fe} = z_b - z_t",
        r"\sigma_{max} = \min\left(0.8 f_{fu},\ \alpha \beta_f \beta_L \sqrt{E_f \sqrt{f_c} / t_f}"
        r"\right) \quad \text{(debonding)}",
        r"D = \frac{2}{\pi\lambda} \frac{1 - \cos(\pi\lambda/2)}{\sin(\pi\lambda/2)}"
        r" \ (\lambda \le 1), \quad D = 1 - \frac{\pi - 2}{\pi\lambda} \ (\lambda > 1)",
        r"\lambda = \frac{h_{fe}}{L_e \sin\beta} \ \text{(U)}, \quad"
        r" \lambda = \frac{h_{fe}}{2 L_e \sin\beta} \ \text{(side)}, \quad"
        r" L_e = \sqrt{E_f t_f / \sqrt{f_c}}",
        r"\beta_f = \sqrt{\frac{2 - b_f/(s_f \sin\beta)}{1 + b_f/(s_f \sin\beta)}}, \quad"
        r" \beta_L = \sin\left(\frac{\pi}{2} \min(\lambda, 1)\right)",
        r"\sigma_{max} = 0.8 \min(f_{fu},\ \varepsilon_{max} E_f), \quad"
        r" D = \frac{1 + z_t/z_b}{2} \quad \text{(rupture)}",
    ),
    assumptions=(
        "The crack is at 45° and ends 0.1d below the compression face.",
        "Side bonding debonds, a wrap ruptures, and a U-jacket takes the weaker of the two.",
        *web.ASSUMPTIONS,
    ),
    level_from=_level,
    origin=Origin.REPORT,
    checks=web.CHECKS,
    verified_against="Separate arithmetic for each branch, and D by numerical integration.",
    technique="EB",
)
