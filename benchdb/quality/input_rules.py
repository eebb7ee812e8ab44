"""Rules on a specimen's inputs: units, usual ranges, and sizes that must fit together."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.fields import Field, fields_of, get_field
from benchdb.quality.flags import Finding, Severity, found

_SLIP = 1000
_FAR = 10  # a slip is this many times outside the usual range, and not merely an odd value
_RUPTURE_STRAINS = (0.002, 0.06)

# The first must not exceed the second.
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
    """Values outside the catalogue's usual range, and among them the likely unit slips."""
    for field in fields_of(kind):
        if field.usual is None:
            continue
        low, high = field.usual
        value = _stated(tests, field)
        # A V_f near zero is a small difference of two loads, not a slip.
        small = (value < low / _FAR) & (field.name != "frp_shear_kn")
        mended = np.where(small, value * _SLIP, value / _SLIP)
        slipped = (small | (value > high * _FAR)) & (low <= mended) & (mended <= high)
        unit = f" {field.unit}" if field.unit else ""
        stated = f"{field.label} is {{value:g}}{unit}"
        # No material is a thousand times stiffer or weaker than its kind; a specimen may be odd.
        severity: Severity = "bound" if field.unit in ("MPa", "GPa") else "suspect"
        message = f"{stated}, likely a unit slip for {{mended:g}}{unit}."
        yield from found(
            slipped, "unit-slip", severity, field.name, message, value=value, mended=mended
        )
        unusual = ((value < low) | (value > high)) & ~slipped
        message = f"{stated}, outside the usual {low:g} to {high:g}."
        yield from found(unusual, "unusual-value", "suspect", field.name, message, value=value)


def _stated(tests: pd.DataFrame, field: Field) -> NDArray[np.float64]:
    """The column, less mere conventions: a continuous sheet may have any width and spacing."""
    value = np.asarray(tests[field.name], float)
    if field.name not in ("frp_width_mm", "frp_spacing_mm") or "frp_spacing_mm" not in tests:
        return value
    pitch = tests["frp_spacing_mm"] * np.sin(np.radians(tests["frp_angle_deg"].fillna(90)))
    return np.where(tests["frp_width_mm"] >= 0.99 * pitch, np.nan, value)


def misfits(tests: pd.DataFrame) -> Iterator[Finding]:
    """A part that is larger than what holds it."""
    for inner, outer, severity in _NESTED:
        if inner in tests and outer in tests:
            message = (
                f"{get_field(inner).label} ({{inner:g}}) exceeds "
                f"{get_field(outer).label.lower()} ({{outer:g}})."
            )
            values = {"inner": tests[inner], "outer": tests[outer]}
            yield from found(
                tests[inner] > tests[outer], "misfit", severity, inner, message, **values
            )


def rupture_strain(tests: pd.DataFrame) -> Iterator[Finding]:
    """A strength and a modulus that no fibre has together."""
    strain = tests["frp_strength_mpa"] / tests["frp_modulus_gpa"] / 1000
    low, high = _RUPTURE_STRAINS
    yield from found(
        ((strain < low) | (strain > high)) & (tests["frp_material"] != "steel"),
        "rupture-strain",
        "suspect",
        "frp_strength_mpa",
        f"The FRP's strength over its modulus is {{percent:.4g}}%; fibres break at {low:.1%} to "
        f"{high:.0%}.",
        percent=100 * strain,
    )
