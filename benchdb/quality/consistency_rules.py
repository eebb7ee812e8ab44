"""Screening rules for inputs of one test that contradict each other.

An example is a strip that is wider than its groove. These flags are only ``suspect``, because a
rule cannot tell which of the two inputs is wrong.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchdb.quality import physical_bounds
from benchdb.quality.flags import Finding, flag_rows

_ROUNDING = 1.05  # allowance for rounded inputs

_Limit = tuple[str, pd.Series, pd.Series, str]
"""The field to flag, a value, its upper limit, and a message with ``{size}`` and ``{most}``."""


def contradictions(tests: pd.DataFrame, kind: str) -> Iterator[Finding]:
    """Flag values more than 5 % above the limit that other inputs set.

    In flexure, also flag an FRP area that is more than 5 % from count × area of one strip or rod.
    """
    kind_limits = {"shear": _shear_limits, "flexure": _flexure_limits}.get(kind)
    limits = [*_common_limits(tests), *(kind_limits(tests) if kind_limits else ())]
    for field, size, most, message in limits:
        broken = size > _ROUNDING * most
        yield from flag_rows(broken, "misfit", "suspect", field, message, size=size, most=most)
    if kind == "flexure":
        area, single_area = tests["frp_area_mm2"], physical_bounds.frp_section(tests)
        product = tests["frp_count"].fillna(1) * single_area
        yield from flag_rows(
            (area / product - 1).abs() > _ROUNDING - 1,
            "area-mismatch",
            "suspect",
            "frp_area_mm2",
            "The FRP area is {area:.4g} mm², but its sizes give {product:.4g} mm².",
            area=area,
            product=product,
        )


def _common_limits(tests: pd.DataFrame) -> Iterator[_Limit]:
    """Yield the limits on the concrete and the groove, which apply to every kind of test."""
    yield (
        "fct_mpa",
        tests["fct_mpa"],
        tests["fc_mpa"] / 4,
        "The concrete's tensile strength, {size:g} MPa, is over a quarter of its compressive one.",
    )
    yield (
        "groove_depth_mm",
        tests["rod_diameter_mm"].fillna(tests["frp_width_mm"]).where(tests["technique"] != "EB"),
        tests["groove_depth_mm"],
        "The strip or rod, {size:g} mm, is deeper than its groove, {most:g} mm.",
    )
    yield (
        "groove_width_mm",
        tests["rod_diameter_mm"].fillna(tests["frp_thickness_mm"]),
        tests["groove_width_mm"],
        "The strip or rod, {size:g} mm, is wider than its groove, {most:g} mm.",
    )
    yield (
        "technique",
        tests["groove_depth_mm"].where(tests["technique"] == "EB"),
        0 * tests["groove_depth_mm"],
        "The FRP is said to be externally bonded, but has a groove {size:g} mm deep.",
    )


def _shear_limits(tests: pd.DataFrame) -> Iterator[_Limit]:
    """Yield the limits on the FRP's layout on the web of a shear test."""
    # A width that equals the spacing is a common way to write a continuous sheet, at any angle.
    yield (
        "frp_spacing_mm",
        tests["frp_width_mm"].where(tests["technique"] == "EB"),
        tests["frp_spacing_mm"],
        "Strips {size:g} mm wide would overlap at {most:g} mm between centres.",
    )
    yield (
        "frp_height_mm",
        tests["frp_top_mm"].where(tests["frp_top_mm"] > 0) + tests["frp_height_mm"],
        tests["height_mm"],
        "The FRP reaches {size:g} mm down a beam that is {most:g} mm high.",
    )


def _flexure_limits(tests: pd.DataFrame) -> Iterator[_Limit]:
    """Yield the limits on the section and the span of a flexure test."""
    from_area = tests["frp_area_mm2"] / tests["frp_thickness_mm"]
    width = (tests["frp_count"].fillna(1) * tests["frp_width_mm"]).fillna(from_area)
    yield (
        "frp_width_mm",
        width.where(tests["technique"] == "EB"),
        tests["width_mm"],
        "The FRP is {size:.4g} mm wide in all, on a soffit of {most:g} mm.",
    )
    yield (
        "frp_depth_mm",
        tests["frp_depth_mm"],
        tests["height_mm"] + tests["frp_thickness_mm"].fillna(0),
        "The FRP lies {size:g} mm deep, below the soffit.",
    )
    yield (
        "steel_area_mm2",
        tests["steel_area_mm2"] + tests["top_steel_area_mm2"].fillna(0),
        tests["width_mm"] * tests["height_mm"] / 2,
        "The bars, {size:g} mm², fill over half the section.",
    )
    supported = tests["loading"].notna() & (tests["loading"] != "cantilever")
    yield (
        "shear_span_mm",
        tests["shear_span_mm"].where(tests["loading"] == "4-point"),
        tests["span_mm"] / 2,
        "Two loads {size:g} mm from the supports would cross: half the span is {most:g} mm.",
    )
    yield (
        "plate_end_distance_mm",
        tests["plate_end_distance_mm"],
        tests["span_mm"] / np.where(supported, 2, 1),
        "A plate that ends {size:g} mm from the support has no length within the span.",
    )
