"""De Lorenzis and Nanni (2001) for NSM rods, with Barros and Dias' (2005) adaptation to strips.

N, mm and MPa. Equation numbers are those of Bianco, Barros and Monti (2006), §3.4.

The forms for 45° are those for vertical rods with another ``span``, the length of beam over which
rods meet the crack: d_net at 90° and 2·d_net at 45°.
"""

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
    Scope,
    least,
    level_parameter,
    step,
)

from ..concrete import MEAN_MINUS_CHARACTERISTIC
from . import uniform_bond
from .reinforcement import RANGES, REPORT, SCOPE, read_section

_REDUCTION_FACTOR = 0.7  # Eq. 3.45
# 4·√f_c in psi (Eq. 3.46), for f_c in MPa.
_SHEAR_LIMIT = 4 * 0.00689476**0.5


def least_total_length(span: Floats, spacing: Floats, angle: Floats) -> Floats:
    """L_tot,min (Eq. 3.50 and 3.51 for vertical rods, Eq. 3.52 and 3.53 at 45°)."""
    along_axis = np.where(spacing >= span / 3, span - spacing, 2 * span - 4 * spacing)
    return np.asarray(along_axis * np.sin(angle))


def rods_at_strain_limit(span: Floats, spacing: Floats) -> Floats:
    """The multiple of one rod's limit force in V_f2 (Eq. 3.57 to 3.60, and 3.62 to 3.65).

    Eq. 3.58 is printed for spacings up to d_net/3. It is taken up to d_net/2, where it meets
    Eq. 3.57, as its counterpart for 45° is.
    """
    return np.where(spacing >= span / 2, 1.0, (3 * span - 4 * spacing) / span)


def compute(x: Batch, p: Parameters) -> Result:
    """The lesser of V_f1, by debonding, and V_f2, at the strain limit."""
    section = read_section(x)
    bond = np.where(section.is_rod, p.rod_bond_strength_mpa, p.strip_bond_strength_mpa)
    strain = np.where(section.is_rod, p.rod_strain_limit, p.strip_strain_limit)
    spacing = x.frp_spacing_mm
    span = uniform_bond.read_net_height(x, p) * np.where(x.frp_angle_deg == 45, 2, 1)
    covered = (
        "the closed forms cover spacings from 1/4 to 1 of the FRP's height less twice the cover "
        "(1/2 to 2 at 45°); nanni2004-shear takes any spacing"
    )
    x.not_applicable(spacing < span / 4, f"frp_spacing_mm is too close: {covered}")
    x.not_applicable(spacing > span, f"frp_spacing_mm is too wide: {covered}")

    bonded = least_total_length(span, spacing, np.radians(x.frp_angle_deg))
    step("L_tot,min", bonded, "mm", "3.50–3.53", "least total bond length")
    limit = uniform_bond.limit_length(x, section, bond, strain)
    limited = limit * rods_at_strain_limit(span, spacing)
    # Where Eq. 3.55 and 3.56 waive V_f2 it is the larger anyway, so they need no branch.
    debonding = uniform_bond.shear(x, p, section, bond, bonded)
    strained = uniform_bond.shear(x, p, section, bond, limited)
    step("V_f1", debonding, "N", "3.49", "shear at debonding")
    step("V_f2", strained, "N", "3.61", "shear at the strain limit")
    uniform_bond.check_rupture(x, strain, strained < debonding)

    limits = {"debonding": debonding, "strain limit": strained}
    shear = least("V_f", limits, "N", "", "shear that the FRP carries")
    uniform_bond.check_total_force(x, section, shear)
    mode = np.where(strained < debonding, "strain limit", "debonding")
    if _level(p) == Level.DESIGN:
        most = _shear_limit(x)
        mode = np.where(most < shear, "shear limit", mode)
        shear = least("V_f,lim", {"FRP": shear, "shear limit": most}, "N", "3.46", "limited shear")
        shear = step("V_fd", _REDUCTION_FACTOR * shear, "N", "3.45", "design shear")
    details = {"debonding_kn": debonding / 1000, "strain_limit_kn": strained / 1000}
    return Result(shear / 1000, mode=mode, details=details)


def _level(p: Parameters) -> str:
    return Level.DESIGN if p.design else str(p.level)


def _shear_limit(x: Batch) -> Floats:
    """Eq. 3.46."""
    x.need("fc_mpa", "web_width_mm", "depth_mm")
    x.note(True, f"f_ck taken as fc_mpa less {MEAN_MINUS_CHARACTERISTIC:g} MPa")
    fck = x.fc_mpa - MEAN_MINUS_CHARACTERISTIC
    x.not_applicable(fck <= 0, "fc_mpa is too low to give a characteristic strength")
    return np.asarray(_SHEAR_LIMIT * np.sqrt(fck) * x.web_width_mm * x.depth_mm)


def _other_angle(x: Batch) -> Mask:
    return x.known("frp_angle_deg") & ~np.isin(x.frp_angle_deg, (45, 90))


DE_LORENZIS = Model(
    id="delorenzis2001-shear",
    kind="shear",
    compute=compute,
    version="2",
    title="De Lorenzis and Nanni 2001",
    citation="De Lorenzis, L. and Nanni, A. (2001). Shear strengthening of reinforced concrete "
    "beams with near-surface mounted fiber-reinforced polymer rods. ACI Structural Journal 98(1), "
    f"60-68. As given in {REPORT}, §3.4.",
    required=uniform_bond.REQUIRED,
    optional=(*uniform_bond.OPTIONAL, "web_width_mm"),
    scope=(
        *SCOPE,
        Scope(
            "the closed forms are for FRP at 45° or 90°; nanni2004-shear takes other angles",
            _other_angle,
        ),
    ),
    ranges=RANGES,
    parameters=(
        level_parameter("nominal", "design"),
        *uniform_bond.bond_parameters(
            uniform_bond.ROD_BOND_STRENGTH, uniform_bond.ROD_STRAIN_LIMIT, "rod_"
        ),
        *uniform_bond.bond_parameters(
            uniform_bond.STRIP_BOND_STRENGTH, uniform_bond.STRIP_STRAIN_LIMIT, "strip_"
        ),
        *uniform_bond.PARAMETERS,
        Parameter(
            "design", False, "The design level: the limit of Eq. 3.46, then the factor of 0.7."
        ),
    ),
    equations=(
        r"V_f = \min\{V_{f1};\ V_{f2}\}, \quad V_{f1} = 2\,p_f\,\tau_b\,L_{tot,min}",
        r"L_{tot,min} = \sin\beta \begin{cases} D - s_f & D/3 \le s_f \le D \\ "
        r"2D - 4s_f & D/4 \le s_f < D/3 \end{cases}",
        r"V_{f2} = 2\,\varepsilon_{fe} E_f A_f \begin{cases} 1 & D/2 \le s_f \le D \\ "
        r"(3D - 4s_f)/D & D/4 \le s_f < D/2 \end{cases}",
        r"D = (h_w - 2c)(1 + \cot\beta), \quad \beta = 45^\circ \text{ or } 90^\circ",
    ),
    assumptions=(
        *uniform_bond.ASSUMPTIONS,
        "Rods take 6.9 MPa and 4 ‰; strips take Barros and Dias' 16.1 MPa and 5.9 ‰.",
    ),
    level_from=_level,
    origin=Origin.REPORT,
    checks=__file__,
    verified_against="The report prints no values. Tests check each branch against separate "
    "arithmetic, and L_tot,min against a search over the crack's positions.",
    fitted_on=("bianco2006-bond",),
    sensitive_to={"assumed cover": "cover_mm"},
)
