"""What equilibrium and the materials' strengths allow, whatever model one believes.

Each takes a table in catalogue columns, works in N and mm, and gives NaN where it lacks an input.
"""

import numpy as np
import pandas as pd

SCATTER = 1.1
"""Allowance for a specimen's materials being stronger than their reported mean."""

HARDENING = 1.5
"""A generous f_u/f_y, for bars of unknown strength in a beam that no FRP failure cuts short."""


def frp_section(tests: pd.DataFrame) -> pd.Series:
    """Area of one strip or rod, mm²."""
    strip = tests["frp_width_mm"] * tests["frp_thickness_mm"]
    return strip.fillna(np.pi / 4 * tests["rod_diameter_mm"] ** 2)


def frp_area(tests: pd.DataFrame) -> pd.Series:
    """A beam's longitudinal FRP, mm²: as reported, else from its sizes."""
    area = tests["frp_area_mm2"].fillna(tests["frp_count"].fillna(1) * frp_section(tests))
    return area.mask(tests["technique"] == "none", 0.0)


def greatest_moment(tests: pd.DataFrame) -> pd.Series:
    """No section carries more, kNm: the lesser of its tension's and its compression's bound.

    Tension: 1.1 (A_s f_y d + A_f f_fu h), every lever arm reaching the compression face.
    Compression: 1.1 (f_c b h²/2 + A_s' f_y' h), the whole section crushed, about its soffit.
    """
    height = np.fmax(tests["height_mm"], tests["frp_depth_mm"])
    steel, yielding = tests["steel_area_mm2"], tests["steel_yield_mpa"]
    bare = tests["technique"] == "none"
    stress = np.fmax(yielding, tests["steel_strength_mpa"].fillna(HARDENING * yielding.where(bare)))
    bars = (steel * stress * tests["depth_mm"].fillna(height)).mask(steel == 0, 0.0)
    frp = (frp_area(tests) * tests["frp_strength_mpa"] * height).mask(bare, 0.0)

    top_yield = tests["top_steel_yield_mpa"].fillna(yielding)
    # Top bars that go unreported are taken to be as strong as the tension bars.
    top_bars = tests["top_steel_area_mm2"].fillna(steel) * top_yield * height
    concrete = tests["fc_mpa"] * _compression_width(tests) * height**2 / 2
    return SCATTER * np.fmin(bars + frp, concrete + top_bars) / 1e6


def unstrengthened_moment(tests: pd.DataFrame) -> pd.Series:
    """The beam's capacity without FRP or top bars, kNm: A_s f_y (d − a/2).

    The stress block, a = A_s f_y/(0.85 f_c b), is cut at 0.4 d and at the flange's underside, so
    that bars which might not yield are not counted on.
    """
    depth, squash = tests["depth_mm"], 0.85 * tests["fc_mpa"] * _compression_width(tests)
    block = np.minimum(tests["steel_area_mm2"] * tests["steel_yield_mpa"] / squash, 0.4 * depth)
    block = np.fmin(block, tests["flange_thickness_mm"]).where(block.notna())
    return squash * block * (depth - block / 2) / 1e6


def least_concrete_shear(tests: pd.DataFrame) -> pd.Series:
    """Less shear than any reinforced beam carries, kN: half the customary √f_c b_w d/6."""
    return np.sqrt(tests["fc_mpa"]) / 12 * tests["web_width_mm"] * tests["depth_mm"] / 1e3


def greatest_frp_shear(tests: pd.DataFrame) -> pd.Series:
    """The shear of FRP at its full strength across a crack at cot θ = 2.5 on both faces, kN."""
    angle = np.radians(tests["frp_angle_deg"])
    per_length = 2 * frp_section(tests) / tests["frp_spacing_mm"]
    lean = 2.5 * np.sin(angle) + np.abs(np.cos(angle))
    return per_length * tests["frp_strength_mpa"] * tests["height_mm"] * lean / 1e3


def _compression_width(tests: pd.DataFrame) -> pd.Series:
    return np.fmax(tests["width_mm"], tests["flange_width_mm"])
