"""Inputs of one test that cannot all be true. The flag cannot say which of them is wrong."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchdb.quality import physical_bounds
from benchdb.quality.flags import Finding, found

_ROUNDING = 1.05

_Rule = tuple[str, pd.Series, pd.Series, str]
"""A field to blame, a size, the most that it can be, and what to say of the two."""


def contradictions(tests: pd.DataFrame, kind: str) -> Iterator[Finding]:
    """Sizes that do not fit together, beyond their rounding."""
    own = {"shear": _web, "flexure": _span}.get(kind)
    for field, size, most, message in (*_materials(tests), *(own(tests) if own else ())):
        broken = size > _ROUNDING * most
        yield from found(broken, "misfit", "suspect", field, message, size=size, most=most)
    if kind == "flexure":
        area, one = tests["frp_area_mm2"], physical_bounds.frp_section(tests)
        product = tests["frp_count"].fillna(1) * one
        yield from found(
            (area / product - 1).abs() > _ROUNDING - 1,
            "area-mismatch",
            "suspect",
            "frp_area_mm2",
            "The FRP area is {area:.4g} mm², but its sizes give {product:.4g} mm².",
            area=area,
            product=product,
        )


def _materials(t: pd.DataFrame) -> Iterator[_Rule]:
    yield (
        "fct_mpa",
        t["fct_mpa"],
        t["fc_mpa"] / 4,
        "The concrete's tensile strength, {size:g} MPa, is over a quarter of its compressive one.",
    )
    yield (
        "groove_depth_mm",
        t["rod_diameter_mm"].fillna(t["frp_width_mm"]).where(t["technique"] != "EB"),
        t["groove_depth_mm"],
        "The strip or rod, {size:g} mm, is deeper than its groove, {most:g} mm.",
    )
    yield (
        "groove_width_mm",
        t["rod_diameter_mm"].fillna(t["frp_thickness_mm"]),
        t["groove_width_mm"],
        "The strip or rod, {size:g} mm, is wider than its groove, {most:g} mm.",
    )
    yield (
        "technique",
        t["groove_depth_mm"].where(t["technique"] == "EB"),
        0 * t["groove_depth_mm"],
        "The FRP is said to be externally bonded, but has a groove {size:g} mm deep.",
    )


def _web(t: pd.DataFrame) -> Iterator[_Rule]:
    # A width that equals the spacing is a common way to write a continuous sheet, at any angle.
    yield (
        "frp_spacing_mm",
        t["frp_width_mm"].where(t["technique"] == "EB"),
        t["frp_spacing_mm"],
        "Strips {size:g} mm wide would overlap at {most:g} mm between centres.",
    )
    yield (
        "frp_height_mm",
        t["frp_top_mm"].where(t["frp_top_mm"] > 0) + t["frp_height_mm"],
        t["height_mm"],
        "The FRP reaches {size:g} mm down a beam that is {most:g} mm high.",
    )


def _span(t: pd.DataFrame) -> Iterator[_Rule]:
    from_area = t["frp_area_mm2"] / t["frp_thickness_mm"]
    width = (t["frp_count"].fillna(1) * t["frp_width_mm"]).fillna(from_area)
    yield (
        "frp_width_mm",
        width.where(t["technique"] == "EB"),
        t["width_mm"],
        "The FRP is {size:.4g} mm wide in all, on a soffit of {most:g} mm.",
    )
    yield (
        "frp_depth_mm",
        t["frp_depth_mm"],
        t["height_mm"] + t["frp_thickness_mm"].fillna(0),
        "The FRP lies {size:g} mm deep, below the soffit.",
    )
    yield (
        "steel_area_mm2",
        t["steel_area_mm2"] + t["top_steel_area_mm2"].fillna(0),
        t["width_mm"] * t["height_mm"] / 2,
        "The bars, {size:g} mm², fill over half the section.",
    )
    supported = t["loading"].notna() & (t["loading"] != "cantilever")
    yield (
        "shear_span_mm",
        t["shear_span_mm"].where(t["loading"] == "4-point"),
        t["span_mm"] / 2,
        "Two loads {size:g} mm from the supports would cross: half the span is {most:g} mm.",
    )
    yield (
        "plate_end_distance_mm",
        t["plate_end_distance_mm"],
        t["span_mm"] / np.where(supported, 2, 1),
        "A plate that ends {size:g} mm from the support has no length within the span.",
    )
