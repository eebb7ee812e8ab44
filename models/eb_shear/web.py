"""The FRP on a beam's web, read once into the terms that every model uses. N, mm, radians."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from benchdb.adapter import (
    Batch,
    Floats,
    Mask,
    Parameter,
    Parameters,
    Range,
    Result,
    Scope,
    step,
    tested_ranges,
)

AS_GIVEN_BY = "as given by Bianco, Barros and Monti (2006), report 06-DEC/E-18, University of Minho"
CHECKS = Path(__file__).with_name("checks.toml")
SEPARATE_ARITHMETIC = "Separate arithmetic for each branch."

REQUIRED = (
    "technique",
    "depth_mm",
    "fc_mpa",
    "frp_thickness_mm",
    "frp_modulus_gpa",
    "frp_strength_mpa",
    "frp_angle_deg",
)
OPTIONAL = (
    *("scheme", "frp_shape", "frp_material", "frp_width_mm", "frp_spacing_mm", "anchored"),
    *("frp_top_mm", "frp_height_mm", "height_mm", "flange_thickness_mm"),
    *("web_width_mm", "shear_span_mm"),
)

TESTED = (
    *tested_ranges(
        fc_mpa=(12, 72),
        depth_mm=(60, 1100),
        frp_thickness_mm=(0.04, 6),
        frp_modulus_gpa=(11, 640),
        frp_angle_deg=(30, 90),
    ),
    Range("shear_span_mm", 1.1, 5, per="depth_mm", tested=True),
)
SPACING_LIMIT = Parameter(
    "spacing_limit", False, "Strips that break the detailing rule are extrapolated, not just noted."
)
MEASURED_CRACK = Parameter("measured_crack", False, "Use a measured crack angle in place of 45°.")
CORNER_RADIUS = Parameter(
    "corner_radius", 20.0, "Stands in for an unreported corner radius.", "mm", bounds=(0, 500)
)
READING = ("A sheet with neither width nor spacing is continuous.",)
NSM_AS_PLATES = (
    "An NSM strip is laid flat as a side-bonded plate of the same section, and is extrapolated."
)
ASSUMPTIONS = (
    *READING,
    NSM_AS_PLATES,
    "Anchors add nothing; an anchored side or U scheme is extrapolated.",
)

# Tables round a continuous sheet's spacing, as in 1.41 for a unit width at 45°.
_ROUNDING = 0.01
CONTINUOUS = 1 - _ROUNDING
"""The coverage above which FRP counts as a continuous sheet."""


def _unstrengthened(x: Batch) -> Mask:
    return np.asarray(x.technique == "none")


def _rods(x: Batch) -> Mask:
    return np.asarray(x.frp_shape == "rod")


def _steel(x: Batch) -> Mask:
    return np.asarray(x.frp_material == "steel")


def _horizontal_fibres(x: Batch) -> Mask:
    return np.asarray(x.frp_angle_deg == 0)


def side_bonded(x: Batch) -> Mask:
    """FRP that turns no corner. NSM strips are read as such."""
    return np.asarray((x.scheme == "side") | (x.technique == "NSM"))


STRENGTH_AS_GIVEN = "the FRP's strength is taken as characteristic"
SCOPE = (
    Scope("an unstrengthened beam has no FRP contribution", _unstrengthened),
    Scope("rods are not bonded plates: use an NSM model such as bianco2006-pm", _rods),
    Scope("the method is for FRP, not steel plates", _steel),
    Scope("fibres along the beam's axis carry no shear in a truss model", _horizontal_fibres),
)


@dataclass(frozen=True)
class Frp:
    """The reinforcement of one face. ``coverage`` is the share of the face that it covers."""

    side: Mask
    wrap: Mask
    anchored: Mask
    thickness: Floats
    modulus: Floats
    strength: Floats
    angle: Floats
    coverage: Floats

    @property
    def continuous(self) -> Mask:
        """Sheets with no gaps between them."""
        return self.coverage > CONTINUOUS

    @property
    def free_ends(self) -> Floats:
        """The ends of a fibre from which it can debond."""
        return np.select([self.wrap, self.side], [0.0, 2.0], 1.0)

    @property
    def area_per_length(self) -> Floats:
        """A_fv/s_f: the section on both faces for each mm of the beam's axis."""
        return 2 * self.thickness * self.coverage * np.sin(self.angle)


def read_frp(x: Batch, *, credits_anchors: bool = False) -> Frp:
    """The FRP's scheme, material and layout."""
    _check_depths(x)
    nsm = x.technique == "NSM"
    x.extrapolated(nsm, "NSM strips are scored as side-bonded plates of equal area")
    x.need("scheme", where=~nsm)
    wrap = ~nsm & (x.scheme == "wrap")
    anchored = ~wrap & (x.anchored == 1)
    if credits_anchors:
        x.note(anchored, "the anchors are taken as fully effective, so the FRP acts as a wrap")
    else:
        x.extrapolated(anchored, "the method gives no credit for anchors")
    angle = np.radians(x.frp_angle_deg)
    return Frp(
        side=side_bonded(x),
        wrap=wrap,
        anchored=anchored,
        thickness=x.frp_thickness_mm,
        modulus=1000 * x.frp_modulus_gpa,
        strength=x.frp_strength_mpa,
        angle=angle,
        coverage=_coverage(x, angle, nsm),
    )


def _check_depths(x: Batch) -> None:
    """Mark depths that cannot all be true."""
    x.not_applicable(x.depth_mm >= x.height_mm, "depth_mm is not less than height_mm: check both")
    x.not_applicable(
        x.flange_thickness_mm >= x.depth_mm, "flange_thickness_mm leaves no web: check depth_mm"
    )
    x.not_applicable(
        x.frp_top_mm >= x.depth_mm, "frp_top_mm is not above the tension steel: check both"
    )
    x.extrapolated(
        (x.scheme != "side")
        & (x.technique == "EB")
        & ((1 + _ROUNDING) * (x.frp_top_mm + x.frp_height_mm) < x.depth_mm),
        "a U or wrap that ends above the tension steel: check scheme and frp_height_mm",
    )
    lower_edge = np.nan_to_num(x.frp_top_mm) + np.nan_to_num(x.frp_height_mm)
    x.not_applicable(
        lower_edge > (1 + _ROUNDING) * x.height_mm,
        "the FRP reaches below the soffit: check frp_top_mm, frp_height_mm and height_mm",
    )


def _coverage(x: Batch, angle: Floats, nsm: Mask) -> Floats:
    neither = ~x.known("frp_width_mm") & ~x.known("frp_spacing_mm") & ~nsm
    sheet = neither & (x.frp_shape == "sheet")
    x.note(sheet, "a continuous sheet, since it has no width or spacing")
    x.missing(
        neither & ~sheet,
        "needs frp_width_mm and frp_spacing_mm, or frp_shape = sheet if the FRP is continuous",
    )
    x.need("frp_width_mm", "frp_spacing_mm", where=~neither)
    coverage = x.frp_width_mm / (x.frp_spacing_mm * np.sin(angle))
    overlap = coverage > 1 + _ROUNDING
    # Many tables give a continuous sheet equal width and spacing, whatever its angle.
    x.note(overlap, "a continuous sheet, since its width equals its spacing")
    x.not_applicable(
        overlap & (np.abs(x.frp_width_mm / x.frp_spacing_mm - 1) > _ROUNDING),
        "the strips would overlap: frp_spacing_mm is centre to centre along the beam, and "
        "frp_width_mm across the fibres",
    )
    return np.where(sheet, 1.0, np.minimum(coverage, 1.0))


def corner_radius(x: Batch, p: Parameters, where: ArrayLike = True) -> Floats:
    """The radius of the corners that the FRP turns. The model declares `CORNER_RADIUS`."""
    x.not_applicable(
        2 * x.corner_radius_mm > x.web_width_mm,
        "corner_radius_mm is over half of web_width_mm: check both",
    )
    why = f"not reported: a corner radius of {p.corner_radius:g} mm"
    return x.assume("corner_radius_mm", p.corner_radius, why, where)


def crack_angle(x: Batch, *, measured: bool = False) -> Floats:
    """θ: 45°, as every code takes it, unless the measured angle is asked for."""
    degrees = np.full(len(x), 45.0)
    if measured:
        degrees = x.assume("crack_angle_deg", 45.0, "the code's default")
    x.not_applicable(
        degrees + x.frp_angle_deg >= 180,
        "the fibres lean with the crack and are not stretched by it: check frp_angle_deg",
    )
    return np.asarray(np.radians(degrees))


def inclination(frp: Frp, crack: Floats) -> Floats:
    """(cot θ + cot β)·sin β, which is sin β + cos β for a crack at 45°."""
    return np.asarray((1 / np.tan(crack) + 1 / np.tan(frp.angle)) * np.sin(frp.angle))


def truss_shear(frp: Frp, stress: Floats, height: Floats, crack: Floats) -> Floats:
    """V_f of a Mörsch truss whose ties, over this height, carry this stress."""
    area = step("A_fv/s_f", frp.area_per_length, "mm", "", "FRP on both faces, per mm of beam")
    return np.asarray(area * stress * height * inclination(frp, crack))


def check_rupture(x: Batch, frp: Frp, shear: Floats, crack: Floats) -> None:
    """Mark a V_f that the FRP cannot carry. A formula that is not a truss over it may give one."""
    top = np.where(x.known("frp_top_mm") | frp.wrap, x.frp_top_mm, x.flange_thickness_mm)
    soffit = np.where(x.known("height_mm"), x.height_mm, x.depth_mm)
    height = np.where(x.known("frp_height_mm"), x.frp_height_mm, soffit - np.nan_to_num(top))
    x.extrapolated(
        shear > frp.area_per_length * frp.strength * height * inclination(frp, crack),
        "the formula gives more than all the FRP across the crack carries at rupture",
    )


def result(shear: Floats, equation: str, mode: ArrayLike, **details: ArrayLike) -> Result:
    """V_f in N as a prediction."""
    step("V_f", shear, "N", equation, "FRP's share of the shear strength")
    return Result(shear / 1000, mode=mode, details=details)


def check_spacing(x: Batch, p: Parameters, frp: Frp, broken: Mask, rule: str) -> None:
    """Record, or mark as extrapolated, the discrete strips that break a detailing rule."""
    report = x.extrapolated if p.spacing_limit else x.note
    report(broken & ~frp.continuous, f"the strips break the detailing rule {rule}")
