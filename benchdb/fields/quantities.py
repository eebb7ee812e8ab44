"""Quantities to plot ratios against: numeric fields, and values derived from them such as a/d."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.errors import BenchdbError, did_you_mean
from benchdb.fields import fields_of


@dataclass(frozen=True)
class Quantity:
    """A number that can be computed for each specimen.

    Attributes:
        compute: Takes a table of specimens and returns a value for each, in ``unit``.
        formula: The formula as text. Empty for a field of the catalogue.
    """

    name: str
    label: str
    unit: str
    compute: Callable[[pd.DataFrame], pd.Series]
    formula: str = ""

    @property
    def title(self) -> str:
        """The label with its unit, for an axis."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def of(self, specimens: pd.DataFrame) -> NDArray[np.float64]:
        """Return the value for each specimen; NaN where an input is unknown."""
        values = self.compute(specimens).to_numpy(float)
        return np.where(np.isfinite(values), values, np.nan)


def _one_piece_area(t: pd.DataFrame) -> pd.Series:
    """Return the cross-section area of one strip or rod, in mm²."""
    rod = np.pi * t.rod_diameter_mm**2 / 4
    return (t.frp_width_mm * t.frp_thickness_mm).mask(t.frp_shape == "rod").fillna(rod)


def _longitudinal_area(t: pd.DataFrame) -> pd.Series:
    """Return the area of all longitudinal FRP, in mm²; 0 for an unstrengthened beam."""
    area = t.frp_area_mm2.fillna(t.frp_count.fillna(1) * _one_piece_area(t))
    return area.mask(t.technique == "none", 0.0)


def _web_frp_ratio(t: pd.DataFrame) -> pd.Series:
    """Return ρ_f = 2 A_f / (b_w s_f sin β), as a plain ratio."""
    spacing_across = t.frp_spacing_mm * np.sin(np.radians(t.frp_angle_deg))
    return 2 * _one_piece_area(t) / (t.web_width_mm * spacing_across)


_FRP = (
    Quantity(
        "frp_stiffness",
        "FRP stiffness per width",
        "kN/mm",
        lambda t: t.frp_modulus_gpa * t.frp_thickness_mm,
        "E_f t_f",
    ),
    Quantity(
        "frp_rupture_strain",
        "FRP rupture strain",
        "‰",
        lambda t: t.frp_strength_mpa / t.frp_modulus_gpa,
        "f_fu / E_f",
    ),
)
_SLENDERNESS = Quantity(
    "a_over_d", "Shear span to depth", "", lambda t: t.shear_span_mm / t.depth_mm, "a / d"
)
_DERIVED = {
    "bond": (
        *_FRP,
        Quantity(
            "frp_axial_stiffness",
            "FRP axial stiffness",
            "kN",
            lambda t: t.frp_modulus_gpa * _one_piece_area(t),
            "E_f A_f",
        ),
        Quantity(
            "width_ratio",
            "FRP width to concrete width",
            "",
            lambda t: t.frp_width_mm / t.concrete_width_mm,
            "b_f / b_c",
        ),
    ),
    "shear": (
        _SLENDERNESS,
        *_FRP,
        Quantity(
            "frp_ratio",
            "FRP shear reinforcement ratio",
            "%",
            lambda t: 100 * _web_frp_ratio(t),
            "ρ_f = 2 A_f / (b_w s_f sin β)",
        ),
        Quantity(
            "frp_rigidity",
            "FRP rigidity",
            "MPa",
            lambda t: 1000 * t.frp_modulus_gpa * _web_frp_ratio(t),
            "E_f ρ_f",
        ),
        Quantity(
            "stirrup_ratio",
            "Stirrup ratio",
            "%",
            lambda t: (100 * t.web_steel_ratio).fillna(
                50 * np.pi * t.stirrup_diameter_mm**2 / (t.web_width_mm * t.stirrup_spacing_mm)
            ),
            "As given, else for two legs: 2 (π φ_w² / 4) / (b_w s_w)",
        ),
    ),
    "flexure": (
        _SLENDERNESS,
        *_FRP,
        Quantity(
            "steel_ratio",
            "Tension steel ratio",
            "%",
            lambda t: 100 * t.steel_area_mm2 / (t.width_mm * t.depth_mm),
            "A_s / (b d)",
        ),
        Quantity(
            "frp_ratio",
            "FRP ratio",
            "%",
            lambda t: 100 * _longitudinal_area(t) / (t.width_mm * t.depth_mm),
            "A_f / (b d)",
        ),
        Quantity(
            "frp_axial_stiffness",
            "FRP axial stiffness",
            "kN",
            lambda t: t.frp_modulus_gpa * _longitudinal_area(t),
            "E_f A_f",
        ),
        Quantity(
            "width_ratio",
            "FRP width to beam width",
            "",
            lambda t: t.frp_count.fillna(1) * t.frp_width_mm / t.width_mm,
            "n_f b_f / b",
        ),
        Quantity(
            "plate_end_ratio",
            "Plate-end distance to shear span",
            "",
            lambda t: t.plate_end_distance_mm / t.shear_span_mm,
            "L_0 / a",
        ),
    ),
}


def quantities(kind: str) -> dict[str, Quantity]:
    """Return the quantities of a kind of test by name: derived ones, then numeric fields."""
    columns = [
        Quantity(field.name, field.label, field.unit, itemgetter(field.name))
        for field in fields_of(kind)
        if field.type == "number"
    ]
    return {quantity.name: quantity for quantity in (*_DERIVED[kind], *columns)}


def get_quantity(kind: str, name: str) -> Quantity:
    """Return one quantity, or raise `BenchdbError` with a suggestion of what was meant."""
    known = quantities(kind)
    if name not in known:
        derived = ", ".join(quantity.name for quantity in _DERIVED[kind])
        hint = did_you_mean(name, known) or f" Give a numeric column, or one of {derived}."
        raise BenchdbError(f"{kind.title()} tests have no quantity {name!r}.{hint}")
    return known[name]
