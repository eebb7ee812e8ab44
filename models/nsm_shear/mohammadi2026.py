"""Mohammadi, Barros and Sena-Cruz's regression for NSM shear, from their design application.

N, mm and MPa. The regressions take angles in degrees.
"""

from dataclasses import dataclass

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Range,
    Result,
    level_parameter,
    step,
)

from ..eb_shear import stirrups
from . import reinforcement
from .reinforcement import GROOVE_EXTRA_DEPTH, SCOPE, Section, read_height, read_section


@dataclass(frozen=True)
class Terms:
    """What the regressions read. ``frp`` is ρ_f·E_f, ``stirrups`` ρ_sw·f_yw and ``steel`` ρ_l."""

    fc: Floats
    frp: Floats
    stirrups: Floats
    steel: Floats
    length: Floats
    angle: Floats
    groove: Floats


def of_laminates(t: Terms) -> tuple[Floats, Floats, Floats]:
    """θ, κ and the mean ε_fe."""
    crack = 0.61 * (40.5 * t.steel**-0.05 + 1.35 * t.stirrups**2.8)
    crack = crack * (1 + 0.001 * t.fc) * (1 + 0.00043 * t.length) * (1 + 0.00005 * t.frp)
    kappa = (0.063 * t.fc + 0.59) * (0.0044 * t.length + 1.98) * (1.52 - 0.0053 * t.angle)
    kappa = kappa * (0.0036 * t.groove + 0.27) * (0.44 - 3.1 * t.steel) * (0.00031 * t.frp + 0.921)
    return crack, kappa, 0.103 * kappa * t.frp**-0.665


def of_bars(t: Terms) -> tuple[Floats, Floats, Floats]:
    """θ, κ and the mean ε_fe."""
    crack = 3.85 * (5.8 * t.steel**-0.08 + 0.32 * t.stirrups**1.7)
    crack = crack * (1 + 0.00024 * t.fc) * (1 + 0.00067 * t.length) * (1 + 0.000012 * t.frp)
    kappa = (0.00028 * t.length + 0.41) * (1.73 - 0.0071 * t.angle) * (0.15 * t.groove + 0.22)
    kappa = kappa * (7.4 * t.steel + 1.38) * (0.52 - 0.00012 * t.frp)
    return crack, kappa, 0.027 * kappa * t.frp**-0.52


def compute(x: Batch, p: Parameters) -> Result:
    section, height = read_section(x), read_height(x)
    terms = _read_terms(x, p, section, height)
    crack, kappa, strain = np.where(section.is_rod, of_bars(terms), of_laminates(terms))
    step("θ", crack, "deg", "", "crack angle")
    step("κ", kappa, "", "", "strain modifier")
    step("ε_fe", strain, "", "", "mean effective strain")
    x.not_applicable(
        (crack >= 90) | (kappa <= 0), "the regressions break down for so much steel or FRP"
    )
    x.not_applicable(crack + x.frp_angle_deg >= 180, "the FRP and the crack add to 180° or more")
    x.extrapolated(crack > 45, "the regression gives a crack steeper than 45°")
    x.extrapolated(
        strain * 1000 * x.frp_modulus_gpa > x.frp_strength_mpa,
        "this FRP ruptures below the effective strain, which the formula overlooks",
    )
    if p.level != Level.MEAN:
        strain = strain * np.where(section.is_rod, 0.592, 0.676)
        step("ε_fek", strain, "", "", "characteristic effective strain")
    gamma: Floats | float = 1.0
    if p.level == Level.DESIGN:
        gamma = np.where(section.is_rod, 0.22 * p.beta_t + 0.41, 0.15 * p.beta_t + 0.65)
        step("γ_fb", gamma, "", "", "partial factor")

    angle = np.radians(x.frp_angle_deg)
    truss = (1 / np.tan(np.radians(crack)) + 1 / np.tan(angle)) * np.sin(angle)
    shear = terms.frp * strain * x.web_width_mm * height * truss / gamma
    step("V_f", shear, "N", "", "shear that the FRP carries")
    return Result(shear / 1000, details={"effective_strain": strain})


def _read_terms(x: Batch, p: Parameters, section: Section, height: Floats) -> Terms:
    ratio = step("ρ_f", 2 * section.area / (x.web_width_mm * x.frp_spacing_mm), meaning="FRP ratio")
    x.extrapolated((ratio < 0.0001) | (ratio > 0.01), "valid for an FRP ratio from 0.01 to 1 %")
    cut = np.where(section.is_rod, 1.5 * x.rod_diameter_mm, x.frp_width_mm + GROOVE_EXTRA_DEPTH)
    why = f"{GROOVE_EXTRA_DEPTH:g} mm deeper than a strip, or 1.5 diameters of a rod"
    length = height / (4 * np.sin(np.radians(x.frp_angle_deg)))
    return Terms(
        fc=x.fc_mpa,
        frp=step("R", ratio * 1000 * x.frp_modulus_gpa, "MPa", "", "FRP ratio times modulus"),
        stirrups=step("S", _stirrup_stress(x), "MPa", "", "stirrup ratio times yield strength"),
        steel=step("ρ_l", _steel_ratio(x, p), meaning="tension steel ratio"),
        length=step("L_R", length, "mm", "", "mean bond length"),
        angle=x.frp_angle_deg,
        groove=x.assume("groove_depth_mm", cut, why),
    )


def _steel_ratio(x: Batch, p: Parameters) -> Floats:
    given = x.known("steel_area_mm2")
    x.need("depth_mm", where=given)
    x.note(~given, f"a tension steel ratio of {p.default_steel_ratio:g}, without steel_area_mm2")
    ratio = np.where(given, x.steel_area_mm2 / (x.web_width_mm * x.depth_mm), p.default_steel_ratio)
    x.not_applicable(ratio == 0, "the model is for beams with tension steel")
    x.extrapolated((ratio < 0.001) | (ratio > 0.04), "valid for a steel ratio from 0.1 to 4 %")
    return np.asarray(ratio)


def _stirrup_stress(x: Batch) -> Floats:
    some = x.known("stirrup_spacing_mm") | x.known("stirrup_diameter_mm")
    x.need("stirrup_spacing_mm", "stirrup_diameter_mm", where=some & ~x.known("web_steel_ratio"))
    ratio = stirrups.ratio(x, "no stirrups are reported")
    x.need("stirrup_yield_mpa", where=ratio > 0)
    return np.where(ratio > 0, ratio * x.stirrup_yield_mpa, 0.0)


MOHAMMADI = Model(
    id="mohammadi2026-nsm",
    kind="shear",
    compute=compute,
    title="Mohammadi, Barros and Sena-Cruz 2026",
    citation="Mohammadi, Barros and Sena-Cruz, Reliability Based Design Model for RC Beams Shear "
    "Strengthened with NSM FRP, the authors' application, March 2026",
    required=(*reinforcement.REQUIRED, "fc_mpa", "web_width_mm", "frp_modulus_gpa"),
    optional=(
        *reinforcement.OPTIONAL,
        *("frp_strength_mpa", "groove_depth_mm", "depth_mm", "steel_area_mm2"),
        *(*stirrups.INPUTS, "stirrup_yield_mpa"),
    ),
    scope=SCOPE,
    # What the application accepts. The range of its calibration is not stated.
    ranges=(
        Range("fc_mpa", 20, 100),
        Range("frp_angle_deg", 45, 90),
        Range("frp_height_mm", 100, 1000),
        Range("frp_modulus_gpa", 100, 300),
        Range("groove_depth_mm", 5, 40),
        Range("web_steel_ratio", high=0.01),
    ),
    parameters=(
        level_parameter("mean", "characteristic", "design"),
        Parameter("beta_t", 3.8, "Design: the target reliability index.", bounds=(3.2, 3.8)),
        Parameter("default_steel_ratio", 0.028, "ρ_l of a beam that reports no steel."),
    ),
    equations=(
        r"V_f = R\, \varepsilon_{fe} b_w h_w (\cot\theta + \cot\beta) \sin\beta, \quad"
        r" R = \frac{2 A_f E_f}{b_w s_f}, \quad S = \rho_{sw} f_{yw}, \quad"
        r" L_R = \frac{h_w}{4 \sin\beta}",
        r"\text{Strips:}\ \varepsilon_{fe} = 0.103\, \kappa R^{-0.665}; \quad"
        r" \text{rods:}\ \varepsilon_{fe} = 0.027\, \kappa R^{-0.52}",
        r"\text{Strips:}\ \theta = 0.61 (40.5 \rho_l^{-0.05} + 1.35 S^{2.8})(1 + 0.001 f_c)"
        r"(1 + 0.00043 L_R)(1 + 0.00005 R)",
        r"\kappa = (0.063 f_c + 0.59)(0.0044 L_R + 1.98)(1.52 - 0.0053 \beta)(0.0036 h_g + 0.27)"
        r"(0.44 - 3.1 \rho_l)(0.00031 R + 0.921)",
        r"\text{Rods:}\ \theta = 3.85 (5.8 \rho_l^{-0.08} + 0.32 S^{1.7})(1 + 0.00024 f_c)"
        r"(1 + 0.00067 L_R)(1 + 0.000012 R)",
        r"\kappa = (0.00028 L_R + 0.41)(1.73 - 0.0071 \beta)(0.15 h_g + 0.22)(7.4 \rho_l + 1.38)"
        r"(0.52 - 0.00012 R)",
    ),
    assumptions=(
        "The application does not define ρ_f. It is taken without sin β, which gives a truss.",
        "The crack's angle is the regression's, whatever was measured.",
        "Design leaves out the authors' further factor on the whole beam's resistance.",
    ),
    origin=Origin.ORIGINAL,
    checks=__file__,
    verified_against="Separate arithmetic for strips and rods, at each level.",
    # Its calibration tests are not listed, but these come from the authors' own laboratory.
    fitted_on=("bianco2006-shear",),
    sensitive_to={"assumed steel ratio": "steel_area_mm2"},
)
