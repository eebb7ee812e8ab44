"""The FRP's shear contribution by fib Bulletin 90. N, mm and MPa.

Read from Mohammadi, Barros and Sena-Cruz's program, which has no equation numbers. It holds the
mean constants of sheets; the others are recalled.
"""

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
    Scope,
    least,
    level_parameter,
    step,
)

from .. import factors
from ..bond.manufacture import precured
from ..concrete import measured_or_derived_fct
from ..limits import governing
from . import heights, web

LONG_TERM = 0.8
# So that a strip exactly at the crack's end counts, however the cotangents round.
_WHOLE = 1e-9


def bond_law(x: Batch, level: str) -> tuple[Floats, Floats]:
    """τ_b1 and s_0."""
    plate = precured(x)
    if level == Level.MEAN:
        c_tau, slip = np.where(plate, 0.53, 0.72), np.where(plate, 0.21, 0.24)
    else:
        c_tau, slip = np.where(plate, 0.37, 0.44), np.where(plate, 0.20, 0.23)
    return c_tau * np.sqrt(x.fc_mpa * measured_or_derived_fct(x)), slip


def corner_factor(radius: Floats) -> Floats:
    """k_R."""
    share = np.minimum(radius / 50, 1.0)
    return np.asarray(0.5 * share * (2 - share))


def sheet_efficiency(fibre_length: Floats, l_e: Floats) -> Floats:
    """η of a continuous sheet: the mean stress along the crack over f_fb."""
    long, short = 1 - l_e / (3 * fibre_length), 2 * fibre_length / (3 * l_e)
    return np.where(fibre_length >= l_e, long, short)


def strip_efficiency(fibre_length: Floats, l_e: Floats, spacing: Floats, rise: Floats) -> Floats:
    """η of strips, each bonded for ``rise`` more than the last."""
    # No case covers a rise above the fibre's length, so the widest spacing covered stands in.
    rise = np.minimum(rise, fibre_length)
    n, m = np.floor(fibre_length / rise + _WHOLE), np.floor(l_e / rise + _WHOLE)
    some_short = 1 - (1 - 2 * m * spacing / (3 * l_e)) * m / n
    all_short = 2 * n * rise / (3 * l_e)
    return np.where(fibre_length >= l_e, np.minimum(some_short, 1.0), all_short)


def crossed_share(crack_span: Floats, spacing: Floats, coverage: Floats) -> Floats:
    """The least FRP that a crack crosses, over the mean. It spans less than one ``spacing``."""
    clear_gap = spacing * (1 - coverage)
    return np.maximum(crack_span - clear_gap, 0.0) / (crack_span * coverage)


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x)
    bonded = ~frp.wrap
    x.note(x.frp_material != "CFRP", "the constants for carbon")
    extent = heights.read_extent(x, frp)
    x.missing(np.isinf(extent.bottom), "needs frp_height_mm or height_mm")
    height = extent.bottom - np.maximum(extent.top, p.crack_tip * x.depth_mm)
    heights.require_height(x, step("h_f", height, "mm", "", "height of FRP that the crack crosses"))
    crack = web.crack_angle(x, measured=p.measured_crack)

    k_r = step("k_R", corner_factor(web.corner_radius(x, p)), "", "", "corner factor")
    rupture = LONG_TERM * k_r * frp.strength / factors.factor(p, "gamma_f")

    tau, slip = bond_law(x, p.level)
    step("τ_b1", tau, "MPa", "", "peak bond stress", where=bonded)
    f_fb = np.sqrt(frp.modulus * slip * tau / frp.thickness)
    step("f_fb", f_fb, "MPa", "", "debonding stress of a long strip", where=bonded)
    l_e = np.pi / 2 * np.sqrt(frp.modulus * frp.thickness * slip / tau)
    step("l_e", l_e, "mm", "", "effective bond length", where=bonded)
    fibre_length = height / np.sin(frp.angle)
    rise = x.frp_spacing_mm / web.inclination(frp, crack)
    of_sheet = sheet_efficiency(fibre_length, l_e)
    of_strips = strip_efficiency(fibre_length, l_e, x.frp_spacing_mm, rise)
    # Our limit: cutting gaps into a sheet cannot make it stronger.
    greatest = of_sheet * web.CONTINUOUS / frp.coverage
    eta = np.where(frp.continuous, of_sheet, np.minimum(of_strips, greatest))
    step("η", eta, "", "", "mean over greatest stress along the crack", where=bonded)
    debonding = np.where(bonded, eta * f_fb / factors.factor(p, "gamma_fb"), np.inf)

    x.note(k_r == 0, "V_f = 0, since the formula gives a sharp corner no strength")
    x.note((rupture < debonding) & (p.level != Level.MEAN), web.STRENGTH_AS_GIVEN)
    limits = {"debonding": debonding, "frp-rupture": rupture}
    stress = least("f_fw", limits, "MPa", "", "effective stress")
    x.note(
        ~frp.continuous & (of_strips > greatest) & (debonding < rupture),
        "η is lowered so that the strips carry no more than a continuous sheet",
    )

    sparse = bonded & ~frp.continuous & (rise > fibre_length * (1 + _WHOLE))
    x.extrapolated(sparse, "the strips' spacing exceeds the crack's span, which no case covers")
    crack_span = fibre_length * web.inclination(frp, crack)
    crossed = np.where(sparse, crossed_share(crack_span, x.frp_spacing_mm, frp.coverage), 1.0)
    step("k_s", crossed, "", "", "least over mean FRP across the crack", where=sparse)
    x.note(crossed == 0, "V_f = 0, since the crack can pass between the strips")
    return web.result(
        crossed * web.truss_shear(frp, stress, height, crack),
        "",
        governing(limits),
        effective_strain=stress / frp.modulus,
        effective_height_mm=height,
        effective_length_mm=np.where(bonded, l_e, np.nan),
    )


MODEL = Model(
    id="fib90-shear",
    kind="shear",
    compute=compute,
    version="2",
    title="fib Bulletin 90, shear",
    citation="fib Task Group 5.1 (2019), Bulletin 90",
    required=web.REQUIRED,
    optional=(*web.OPTIONAL, "fct_mpa", "frp_process", "corner_radius_mm", "crack_angle_deg"),
    scope=(
        *web.SCOPE,
        Scope("the bulletin covers U-jackets and wraps only: use fib14-shear", web.side_bonded),
    ),
    ranges=web.TESTED,
    parameters=(
        level_parameter("mean", "characteristic", "design"),
        Parameter("crack_tip", 0.0, "FRP above this share of d is left out.", bounds=(0, 0.5)),
        web.CORNER_RADIUS,
        web.MEASURED_CRACK,
        Parameter("gamma_f", 1.25, "Design: γ_f on rupture."),
        Parameter("gamma_fb", 1.5, "Design: γ_fb on debonding."),
    ),
    equations=(
        r"V_f = \frac{2 t_f b_f}{s_f} h_f f_{fw} (\cot\theta + \cot\beta) \sin\beta",
        r"f_{fw} = 0.8\, k_R f_{fu} \ \text{(wrap)}, \quad"
        r" f_{fw} = \min(0.8\, k_R f_{fu},\ \eta f_{fb}) \ \text{(U)}",
        r"k_R = 0.5 \frac{R}{50} \left(2 - \frac{R}{50}\right), \quad R \le 50",
        r"f_{fb} = \sqrt{E_f s_0 \tau_{b1} / t_f}, \quad"
        r" l_e = \frac{\pi}{2} \sqrt{E_f t_f s_0 / \tau_{b1}}, \quad"
        r" \tau_{b1} = c_\tau \sqrt{f_c f_{ct}}",
    ),
    assumptions=(
        "h_f is the FRP's own height: the bulletin's rule for it was not at hand.",
        "The long-term factor 0.8 is kept at every level, and plies do not reduce the thickness.",
        "The strips of a U-jacket carry no more than a continuous sheet of the same FRP.",
        "Where their spacing exceeds the crack's span, the crack lies where it crosses least FRP.",
        *web.READING,
        "Anchors add nothing; an anchored U-jacket is extrapolated.",
    ),
    origin=Origin.MEMORY,
    current_code=True,
    checks=web.CHECKS,
    verified_against=web.SEPARATE_ARITHMETIC,
    technique="EB",
    sensitive_to={"assumed corner radius": "corner_radius_mm"},
)
