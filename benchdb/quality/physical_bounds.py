"""Physical bounds on a test's result, from equilibrium and the strengths of the materials.

The bounds use no benchmarked model, so that leaving out tests favours none. Each function takes a
table in the catalogue's columns and returns one value per row, or NaN where an input is missing.
In the formulas, lengths are in mm, areas in mm² and stresses in MPa.

Symbols:
    b, b_w, h, d: Compression width (the flange's, if wider), web width, height, effective depth.
    f_c: Compressive strength of the concrete.
    A_s, f_y: Area and yield strength of the tension bars. A_s', f_y' are those of the top bars.
    A_f, f_fu: Area and tensile strength of the FRP.
"""

import numpy as np
import pandas as pd

STRENGTH_ALLOWANCE = 1.1
"""Factor that allows for materials being stronger than their reported mean."""

HARDENING = 1.5
"""A high estimate of f_u/f_y, for bars of unknown tensile strength in an unstrengthened beam.
There the bars can harden, because no failure of the FRP ends the test early."""


def frp_section(tests: pd.DataFrame) -> pd.Series:
    """Return the area of one strip (width × thickness) or one rod (π D²/4), in mm²."""
    strip = tests["frp_width_mm"] * tests["frp_thickness_mm"]
    return strip.fillna(np.pi / 4 * tests["rod_diameter_mm"] ** 2)


def frp_area(tests: pd.DataFrame) -> pd.Series:
    """Return a beam's longitudinal FRP area A_f, in mm².

    It is the reported area, or else count × `frp_section`. It is 0 for an unstrengthened beam.
    """
    area = tests["frp_area_mm2"].fillna(tests["frp_count"].fillna(1) * frp_section(tests))
    return area.mask(tests["technique"] == "none", 0.0)


def greatest_moment(tests: pd.DataFrame) -> pd.Series:
    """Return the upper bound on a section's bending moment, in kNm.

        M_max = 1.1 min(A_s f_s d + A_f f_fu h,  f_c b h²/2 + A_s' f_y' h)

    The first term is the limit in tension: every lever arm reaches the compression face. The second
    is the limit in compression: the whole section is crushed, with moments taken about the soffit.

    f_s is the bars' tensile strength. If that is unknown, f_s is f_y, or 1.5 f_y in an
    unstrengthened beam. h is the FRP's depth if that is greater than the beam's height. If one term
    lacks an input, the other term is used alone.
    """
    height = np.fmax(tests["height_mm"], tests["frp_depth_mm"])
    steel_area, yield_strength = tests["steel_area_mm2"], tests["steel_yield_mpa"]
    unstrengthened = tests["technique"] == "none"
    stress = np.fmax(
        yield_strength,
        tests["steel_strength_mpa"].fillna(HARDENING * yield_strength.where(unstrengthened)),
    )
    bars = (steel_area * stress * tests["depth_mm"].fillna(height)).mask(steel_area == 0, 0.0)
    frp = (frp_area(tests) * tests["frp_strength_mpa"] * height).mask(unstrengthened, 0.0)

    top_yield = tests["top_steel_yield_mpa"].fillna(yield_strength)
    # If the top bars are not reported, assume that they equal the tension bars.
    top_bars = tests["top_steel_area_mm2"].fillna(steel_area) * top_yield * height
    concrete = tests["fc_mpa"] * _compression_width(tests) * height**2 / 2
    return STRENGTH_ALLOWANCE * np.fmin(bars + frp, concrete + top_bars) / 1e6


def unstrengthened_moment(tests: pd.DataFrame) -> pd.Series:
    """Return the beam's moment capacity without FRP or top bars, in kNm.

        M_0 = 0.85 f_c b a (d − a/2),  a = min(A_s f_y/(0.85 f_c b), 0.4 d, flange thickness)

    This is the rectangular (Whitney) stress block, and equals A_s f_y (d − a/2) if neither limit on
    a applies. The limits keep M_0 low where the bars might not yield.
    """
    depth, force_per_depth = tests["depth_mm"], 0.85 * tests["fc_mpa"] * _compression_width(tests)
    block = np.minimum(
        tests["steel_area_mm2"] * tests["steel_yield_mpa"] / force_per_depth, 0.4 * depth
    )
    block = np.fmin(block, tests["flange_thickness_mm"]).where(block.notna())
    return force_per_depth * block * (depth - block / 2) / 1e6


def least_concrete_shear(tests: pd.DataFrame) -> pd.Series:
    """Return the lower bound on the shear strength of a reinforced concrete beam, in kN.

        V_min = √f_c b_w d/12

    This is half of √f_c b_w d/6, the customary strength of a beam without stirrups.
    """
    return np.sqrt(tests["fc_mpa"]) / 12 * tests["web_width_mm"] * tests["depth_mm"] / 1e3


def greatest_frp_shear(tests: pd.DataFrame) -> pd.Series:
    """Return the upper bound on the FRP's contribution to the shear strength, in kN.

        V_f,max = (2 A_1/s_f) f_fu h (2.5 sin β + |cos β|)

    This is the truss analogy with a crack at cot θ = 2.5, and with the FRP on both faces at its
    full strength. A_1 is the area of one strip or rod, s_f the spacing, and β the fibres' angle to
    the beam's axis.
    """
    angle = np.radians(tests["frp_angle_deg"])
    area_per_length = 2 * frp_section(tests) / tests["frp_spacing_mm"]
    inclination = 2.5 * np.sin(angle) + np.abs(np.cos(angle))
    return area_per_length * tests["frp_strength_mpa"] * tests["height_mm"] * inclination / 1e3


def _compression_width(tests: pd.DataFrame) -> pd.Series:
    return np.fmax(tests["width_mm"], tests["flange_width_mm"])
