"""The FRP's shear contribution by CNR-DT 200/2004. N and mm.

Equation numbers are those of Bianco, Barros and Monti (2006). ``height`` is min(0.9d, h_w), and
``anchorage`` is L_e·sin β, the height that the FRP needs to develop its debonding strength.
"""

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Mask,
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
from ..bond.cnr2004 import law
from ..concrete import measured_or_derived_fct
from . import heights, web

GAMMA_MODEL = Parameter("gamma_model", 1.2, "Design: the model factor γ_Rd.")


def side_stress(f_fdd: Floats, height: Floats, anchorage: Floats, l_eq: Floats) -> Floats:
    """f_fed of side bonding (Eq. 3.33, 3.34)."""
    z_eq = np.maximum(height - anchorage + l_eq, 0.0)
    # Squaring a negative bracket would give strength back to FRP too short to have any.
    bracket = np.maximum(1 - 0.6 * np.sqrt(l_eq / z_eq), 0.0)
    return np.asarray(f_fdd * z_eq / height * bracket**2)


def u_stress(f_fdd: Floats, height: Floats, anchorage: Floats) -> Floats:
    """f_fed of a U-jacket (Eq. 3.35)."""
    return f_fdd * np.maximum(1 - anchorage / height / 3, 0.0)


def wrap_stress(f_fdd: Floats, height: Floats, anchorage: Floats, at_corner: Floats) -> Floats:
    """f_fed of a full wrap, whose strength at a corner is φ_R·f_fd (Eq. 3.36)."""
    bonded = f_fdd * np.maximum(1 - anchorage / height / 6, 0.0)
    return bonded + np.maximum(at_corner - f_fdd, 0.0) * np.maximum(1 - anchorage / height, 0.0) / 2


def corner_factor(x: Batch, p: Parameters, closed: Mask, equation: str) -> Floats:
    """φ_R of the FRP that is ``closed`` round the beam."""
    x.need("web_width_mm", where=closed)
    factor = 0.2 + 1.6 * np.minimum(web.corner_radius(x, p, closed) / x.web_width_mm, 0.5)
    return step("φ_R", factor, "", equation, "corner factor", where=closed)


def side_shear(frp: web.Frp, stress: Floats, height: Floats, crack: Floats) -> Floats:
    """V_f of side bonding (Eq. 3.30)."""
    return height * stress * 2 * frp.thickness * np.sin(frp.angle) / np.sin(crack) * frp.coverage


def jacket_shear(x: Batch, frp: web.Frp, stress: Floats, crack: Floats) -> Floats:
    """V_f of a U-jacket or wrap (Eq. 3.31). Unlike the other codes' truss, it has no sin²β."""
    x.note(
        ~frp.side & (x.frp_angle_deg != 90),
        "for inclined fibres the guide's equation gives 1/sin²β times the truss's force",
    )
    cotangents = 1 / np.tan(crack) + 1 / np.tan(frp.angle)
    return np.asarray(0.9 * x.depth_mm * stress * 2 * frp.thickness * cotangents * frp.coverage)


def effective_height(x: Batch, frp: web.Frp) -> Floats:
    """z = min(0.9d, h_w)."""
    extent = heights.read_extent(x, frp)
    x.missing(
        np.isinf(extent.bottom) & (extent.top > 0.1 * x.depth_mm),
        "needs frp_height_mm or height_mm",
    )
    height = np.minimum(0.9 * x.depth_mm, extent.bottom - extent.top)
    heights.require_height(x, height)
    return step("z", height, "mm", "", "lesser of 0.9d and the FRP's height")


def anchorage_height(x: Batch, frp: web.Frp, bond_length: Floats, height: Floats) -> Floats:
    """L_e·sin β. The equations presume that it fits within the ``height``."""
    anchorage: Floats = bond_length * np.sin(frp.angle)
    x.extrapolated(anchorage > height, "the FRP is shorter than its effective bond length")
    return anchorage


def check_spacing(x: Batch, p: Parameters, frp: web.Frp) -> None:
    """The rule for strips, in both editions."""
    width = x.frp_width_mm
    widest = np.minimum(np.minimum(0.5 * x.depth_mm, 3 * width), width + 200)
    broken = (width < 50) | (width > 250) | (x.frp_spacing_mm * np.sin(frp.angle) > widest)
    rule = "50 ≤ b_f ≤ 250 mm and s_f·sin β ≤ min(d/2, 3b_f, b_f + 200 mm)"
    web.check_spacing(x, p, frp, broken, rule)


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x)
    height = effective_height(x, frp)
    check_spacing(x, p, frp)

    fct = measured_or_derived_fct(x)
    # Full coverage puts k_f on its floor of 1, whatever the width.
    k_f = law.width_factor(
        np.nan_to_num(x.frp_width_mm), np.where(frp.continuous, 1.0, frp.coverage)
    )
    energy = law.fracture_energy(factors.concrete_strength(x, p), fct, k_f, p.k_g)
    gamma = factors.factor(p, "gamma_debonding") * np.sqrt(factors.factor(p, "gamma_concrete"))
    f_fd = factors.environmental_factor(x, p) * frp.strength / factors.factor(p, "gamma_rupture")
    bond = law.debonding_stress(frp.modulus, frp.thickness, energy) / gamma
    f_fdd = least("f_f,max", {"debonding": bond, "frp-rupture": f_fd}, "MPa", "3.38", "peak stress")

    bond_length = law.effective_length(frp.modulus, frp.thickness, fct)
    anchorage = anchorage_height(x, frp, bond_length, height)
    l_eq = p.debonding_slip / (f_fdd / frp.modulus) * np.sin(frp.angle)
    step("l_eq", l_eq, "mm", "3.34", "length equivalent to the slip", where=frp.side)
    at_corner = corner_factor(x, p, frp.wrap, "3.37") * f_fd
    stress = np.select(
        [frp.side, frp.wrap],
        [
            side_stress(f_fdd, height, anchorage, l_eq),
            wrap_stress(f_fdd, height, anchorage, at_corner),
        ],
        u_stress(f_fdd, height, anchorage),
    )
    step("f_fed", stress, "MPa", "3.33, 3.35, 3.36", "effective stress")

    crack = web.crack_angle(x, measured=p.measured_crack)
    shear = np.where(
        frp.side,
        side_shear(frp, stress, height, crack),
        jacket_shear(x, frp, stress, crack),
    )
    web.check_rupture(x, frp, shear, crack)
    factors.need_fibre(x, p, frp.wrap | (f_fdd == f_fd))
    ruptures = (frp.wrap & (at_corner > f_fdd)) | (f_fdd == f_fd)
    return web.result(
        shear / factors.factor(p, "gamma_model"),
        "3.30, 3.31",
        np.where(ruptures, "frp-rupture", "debonding"),
        effective_strain=stress / frp.modulus,
        debonding_stress_mpa=f_fdd,
        effective_length_mm=bond_length,
    )


MODEL = Model(
    id="cnr2004-shear",
    kind="shear",
    compute=compute,
    version="2",
    title="CNR-DT 200/2004, shear",
    citation=f"National Research Council of Italy (2004), CNR-DT 200, {web.AS_GIVEN_BY}, §3.3",
    required=web.REQUIRED,
    optional=(*web.OPTIONAL, "fct_mpa", "corner_radius_mm", "crack_angle_deg"),
    scope=web.SCOPE,
    ranges=(law.SOUND_CONCRETE, *web.TESTED),
    parameters=(
        level_parameter("characteristic", "design"),
        law.K_G,
        Parameter("debonding_slip", 0.2, "Slip at debonding, δ_fu.", "mm", bounds=(0.02, 2)),
        web.CORNER_RADIUS,
        web.MEASURED_CRACK,
        web.SPACING_LIMIT,
        factors.DESIGN,
        GAMMA_MODEL,
        Parameter("gamma_debonding", 1.2, "Design: γ_f against debonding."),
        Parameter("gamma_rupture", 1.1, "Design: γ_f against rupture."),
        Parameter("gamma_concrete", 1.5, "Design: γ_c."),
        factors.EXPOSURE,
        factors.FCK_MARGIN,
    ),
    equations=(
        r"V_f = z f_{fe}\, 2 t_f \frac{\sin\beta}{\sin\theta} \frac{b_f}{s_f \sin\beta},"
        r" \quad z = \min(0.9d, h_w) \quad \text{(side)}",
        r"V_f = 0.9 d f_{fe}\, 2 t_f (\cot\theta + \cot\beta) \frac{b_f}{s_f \sin\beta}"
        r" \quad \text{(U, wrap)}",
        r"f_{fe} = f_{fdd} \frac{z_{eq}}{z} \left(1 - 0.6 \sqrt{l_{eq}/z_{eq}}\right)^2"
        r" \quad \text{(side)}",
        r"z_{eq} = z - L_e \sin\beta + l_{eq}, \quad"
        r" l_{eq} = \frac{\delta_{fu} E_f}{f_{fdd}} \sin\beta",
        r"f_{fe} = f_{fdd} \left(1 - \frac{L_e \sin\beta}{3z}\right) \quad \text{(U)}",
        r"f_{fe} = f_{fdd} \left(1 - \frac{L_e \sin\beta}{6z}\right) + \frac{\phi_R f_{fu}"
        r" - f_{fdd}}{2} \left(1 - \frac{L_e \sin\beta}{z}\right) \quad \text{(wrap)}",
        *law.EQUATIONS,
    ),
    assumptions=(
        "h_w is the FRP's own height.",
        "A strip draws on concrete as wide as its spacing; a continuous sheet has k_f = 1.",
        "The debonding strength is no more than the FRP's tensile strength.",
        "The mean strength stands for f_ck, except in design; k_G = 0.03 is characteristic.",
        *web.ASSUMPTIONS,
    ),
    level_from=factors.level_of,
    origin=Origin.REPORT,
    checks=web.CHECKS,
    verified_against=web.SEPARATE_ARITHMETIC,
    technique="EB",
)
