"""Screening rules for a specimen's inputs: unit errors, range checks and sizes that must fit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.fields import Field, fields_of, get_field
from benchdb.quality.flags import Finding, Severity, flag_rows

_UNIT_FACTOR = 1000  # as between MPa and GPa, N and kN, or mm and m
_FAR = 10  # a unit error is this many times outside the usual range; less is only an odd value
_RUPTURE_STRAINS = (0.002, 0.06)

# In each entry, the first field must not exceed the second.
_NESTED: tuple[tuple[str, str, Severity], ...] = (
    ("depth_mm", "height_mm", "bound"),
    ("flange_thickness_mm", "height_mm", "bound"),
    ("top_steel_depth_mm", "depth_mm", "bound"),
    ("shear_span_mm", "span_mm", "bound"),
    ("frp_top_mm", "height_mm", "bound"),
    ("frp_height_mm", "height_mm", "suspect"),
    ("width_mm", "flange_width_mm", "suspect"),
    ("web_width_mm", "flange_width_mm", "suspect"),
    ("frp_width_mm", "concrete_width_mm", "suspect"),
    ("steel_yield_mpa", "steel_strength_mpa", "suspect"),
)


def unusual_values(tests: pd.DataFrame, kind: str) -> Iterator[Finding]:
    """Flag values outside the usual range that the field catalogue gives.

    A value is a likely unit error ("unit-slip") if it is over 10 times outside the range, and lies
    inside it when multiplied or divided by 1,000. Any other outlier is an "unusual-value".
    """
    for field in fields_of(kind):
        if field.usual is None:
            continue
        low, high = field.usual
        value = _values_to_check(tests, field)
        # A V_f near zero is a small difference of two loads, not a unit error.
        small = (value < low / _FAR) & (field.name != "frp_shear_kn")
        converted = np.where(small, value * _UNIT_FACTOR, value / _UNIT_FACTOR)
        unit_error = (small | (value > high * _FAR)) & (low <= converted) & (converted <= high)
        unit = f" {field.unit}" if field.unit else ""
        stated = f"{field.label} is {{value:g}}{unit}"
        # A strength or modulus cannot be 1,000 times the usual one, but another value may be odd.
        severity: Severity = "bound" if field.unit in ("MPa", "GPa") else "suspect"
        message = f"{stated}, likely a unit slip for {{mended:g}}{unit}."
        yield from flag_rows(
            unit_error, "unit-slip", severity, field.name, message, value=value, mended=converted
        )
        unusual = ((value < low) | (value > high)) & ~unit_error
        message = f"{stated}, outside the usual {low:g} to {high:g}."
        yield from flag_rows(unusual, "unusual-value", "suspect", field.name, message, value=value)


def _values_to_check(tests: pd.DataFrame, field: Field) -> NDArray[np.float64]:
    """Return the column, with NaN for the arbitrary width and spacing of a continuous sheet."""
    value = np.asarray(tests[field.name], float)
    if field.name not in ("frp_width_mm", "frp_spacing_mm") or "frp_spacing_mm" not in tests:
        return value
    pitch = tests["frp_spacing_mm"] * np.sin(np.radians(tests["frp_angle_deg"].fillna(90)))
    return np.where(tests["frp_width_mm"] >= 0.99 * pitch, np.nan, value)


def misfits(tests: pd.DataFrame) -> Iterator[Finding]:
    """Flag a value that exceeds one that must be greater, such as a depth above the height."""
    for inner, outer, severity in _NESTED:
        if inner in tests and outer in tests:
            message = (
                f"{get_field(inner).label} ({{inner:g}}) exceeds "
                f"{get_field(outer).label.lower()} ({{outer:g}})."
            )
            values = {"inner": tests[inner], "outer": tests[outer]}
            yield from flag_rows(
                tests[inner] > tests[outer], "misfit", severity, inner, message, **values
            )


def rupture_strain(tests: pd.DataFrame) -> Iterator[Finding]:
    """Flag a rupture strain f_fu/E_f outside 0.2 % to 6 %, unless the plate is of steel."""
    strain = tests["frp_strength_mpa"] / tests["frp_modulus_gpa"] / 1000
    low, high = _RUPTURE_STRAINS
    yield from flag_rows(
        ((strain < low) | (strain > high)) & (tests["frp_material"] != "steel"),
        "rupture-strain",
        "suspect",
        "frp_strength_mpa",
        f"The FRP's strength over its modulus is {{percent:.4g}}%; fibres break at {low:.1%} to "
        f"{high:.0%}.",
        percent=100 * strain,
    )
