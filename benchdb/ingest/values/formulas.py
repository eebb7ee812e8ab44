"""Formulas that derive a catalogue field from the stand-ins of one row.

Each formula returns the value, in the unit of its field, and a sentence on how it was found. It
raises `CannotDerive` if the row does not allow it.
"""

from collections.abc import Callable
from math import isclose, isnan, radians, sin
from typing import Any

import pandas as pd

from benchdb.ingest.problems import Message
from benchdb.ingest.values.bars import area_of_bars
from benchdb.ingest.values.number_parsing import BadCell


class CannotDerive(Exception):
    """A formula needs something that the row does not have."""


class Row:
    """Access to one row of a table at a time. ``read`` collects the columns that a formula uses."""

    def __init__(self, table: pd.DataFrame) -> None:
        self._table, self._position = table, 0
        self._columns: dict[str, list[Any]] = {}
        self.read: set[str] = set()

    def move_to(self, position: int) -> None:
        """Go to the row at this position, and clear ``read``."""
        self._position, self.read = position, set()

    def column(self, name: str) -> list[Any]:
        """Return a whole column as a cached list. Later formulas see changes made to it."""
        if name not in self._columns:
            self._columns[name] = self._table[name].tolist()
        return self._columns[name]

    def __getitem__(self, name: str) -> Any:
        """Return the row's value in a column; NaN if it is unknown."""
        self.read.add(name)
        return self.column(name)[self._position]

    def need(self, *names: str) -> list[float]:
        """Return the values of these columns, or raise `CannotDerive` if one is unknown."""
        values = [self[name] for name in names]
        if unknown := [name for name, value in zip(names, values, strict=True) if isnan(value)]:
            raise CannotDerive(f"that takes {' and '.join(unknown)} too.")
        return values

    @property
    def width(self) -> str:
        """The name of the column with the beam's width."""
        return "width_mm" if "width_mm" in self._table else "web_width_mm"


Result = tuple[float | str, str]
Formula = Callable[[Row], Result]


def thickness_from_plies(row: Row) -> Result:
    """Return t_f = number of plies × thickness of one ply."""
    plies, each = row["plies"], row["ply_thickness_mm"]
    if isnan(plies):
        cause = "a ply's thickness needs the number of plies: a column, or"
        raise _needs_constant(cause, "--set plies=1.")
    return plies * each, f"Thickness is {plies:g} × a ply of {each:g} mm."


def strength_from_cube(factor: float, row: Row) -> Result:
    """Return f_c = factor × cube strength."""
    cube = row["cube_strength_mpa"]
    return factor * cube, f"Cylinder strength is {factor:g} × the cube strength, {cube:g} MPa."


def mean_strength(row: Row) -> Result:
    """Return f_c = f_ck + 8 MPa (EN 1992-1-1)."""
    fck = row["characteristic_strength_mpa"]
    return fck + 8, f"Derived as f_ck + 8 MPa (EN 1992-1-1), with f_ck {fck:g} MPa."


def strength_from_strain(row: Row) -> Result:
    """Return f_fu = E_f·ε_fu."""
    strain, modulus = row.need("rupture_strain", "frp_modulus_gpa")
    return 1000 * modulus * strain, f"Derived as E_f·ε_fu, with ε_fu {100 * strain:g} %."


def modulus_from_strain(row: Row) -> Result:
    """Return E_f = f_fu/ε_fu."""
    strain, strength = row.need("rupture_strain", "frp_strength_mpa")
    return strength / strain / 1000, f"Derived as f_fu/ε_fu, with ε_fu {100 * strain:g} %."


def depth_from_offset(row: Row) -> Result:
    """Return d = h minus the distance from the tension face to the steel."""
    offset, height = row.need("steel_offset_mm", "height_mm")
    return height - offset, f"Derived as h less {offset:g} mm from the tension face to the steel."


def top_of_frp(row: Row) -> Result:
    """Return d_ft = d − d_fv."""
    effective, depth = row.need("frp_effective_depth_mm", "depth_mm")
    return depth - effective, f"Derived as d − d_fv, with d_fv {effective:g} mm."


def two_loads(row: Row) -> Result:
    """Return the loading "4-point", which a distance between two loads implies."""
    return "4-point", f"Derived from two loads {row['load_spacing_mm']:g} mm apart."


def shear_span_from_loads(row: Row) -> Result:
    """Return a = (L − distance between the loads)/2."""
    between, span = row.need("load_spacing_mm", "span_mm")
    return (span - between) / 2, f"Derived from the span, and loads {between:g} mm apart."


def shear_span_from_ratio(row: Row) -> Result:
    """Return a = (a/d)·d."""
    ratio, depth = row.need("shear_span_ratio", "depth_mm")
    return ratio * depth, f"Derived from d, and a/d {ratio:g}."


def plate_end_distance(row: Row) -> Result:
    """Return L_0 = (L − plate length)/2, for a plate centred on the span."""
    length, span = row.need("frp_length_mm", "span_mm")
    if row["loading"] == "cantilever":
        raise CannotDerive("a cantilever's plate is not centred on its span.")
    return (span - length) / 2, f"Derived from a plate of {length:g} mm, centred on the span."


def area_from_bars(row: Row) -> Result:
    """Return A_s from bars written as in 2φ12 + 1φ10 or 3φ10 (236)."""
    try:
        found = area_of_bars(row["tension_bars"])
    except BadCell as error:
        raise CannotDerive(str(error)) from None
    if not found:
        raise CannotDerive("bars are read only as in 2φ12 + 1φ10, in millimetres.")
    return found


def area_from_ratio(name: str, row: Row) -> Result:
    """Return the area ρ·b·d, where ρ is the column ``name``."""
    ratio, width, depth = row.need(name, row.width, "depth_mm")
    return ratio * width * depth, f"Derived as ρ·b·d, with ρ {100 * ratio:g} %."


def spacing_along_axis(row: Row) -> Result:
    """Return s_f = p_f/sin β, where p_f is the spacing across the fibres."""
    pitch, angle = row.need("frp_pitch_mm", "frp_angle_deg")
    if not 0 < angle < 180:
        raise CannotDerive("the fibres run along the beam.")
    message = f"Derived as p_f/sin β, with p_f {pitch:g} mm across the fibres."
    return pitch / sin(radians(angle)), message


def thickness_from_area(row: Row) -> Result:
    """Return t_f = A_fv/(2 w_f)."""
    area, width = row.need("frp_shear_area_mm2", "frp_width_mm")
    return area / width / 2, f"Derived as A_fv/(2 w_f), with A_fv {area:g} mm²."


def thickness_from_ratio(row: Row) -> Result:
    """Return t_f from ρ_f = 2 t_f·w_f/(b_w·s_f), for fibres at 90° only."""
    ratio, web, angle = row.need("frp_area_ratio", "web_width_mm", "frp_angle_deg")
    if angle != 90:
        raise CannotDerive("for inclined fibres, the codes define that ratio differently.")
    if row["frp_shape"] == "sheet" and isnan(row["frp_spacing_mm"]):
        return ratio * web / 2, f"Derived from a sheet's ρ_f = 2 t_f/b_w, {100 * ratio:g} %."
    width, spacing = row.need("frp_width_mm", "frp_spacing_mm")
    message = f"Derived from ρ_f = 2 t_f·w_f/(b_w·s_f), {100 * ratio:g} %."
    return ratio * web * spacing / width / 2, message


def web_steel_ratio(row: Row) -> Result:
    """Return ρ_sw = A_sw/(b_w·s_w)."""
    if row["stirrup_area_mm2"] == 0:
        return 0.0, "Derived from a stirrup area of 0."
    area, web, spacing = row.need("stirrup_area_mm2", "web_width_mm", "stirrup_spacing_mm")
    return area / web / spacing, f"Derived as A_sw/(b_w·s_w), with A_sw {area:g} mm²."


def moment_from_load(row: Row) -> Result:
    """Return the greatest moment from the total load, by the statics of the loading scheme."""
    load, loading = row["failure_load_kn"], _loading(row, "a moment")
    span, a = row["span_mm"], row["shear_span_mm"]
    if loading == "multi-point":
        raise CannotDerive("a multi-point load does not tell the moment. Give moment_knm.")
    # Lever arms (moment / total load). The first whose lengths are known is used.
    levers = {
        "3-point": [
            (a * (span - a) / span, "P·a·(L − a)/L"),
            (span / 4, "P·L/4, taking the load at midspan"),
            (a / 2, "P·a/2, taking the load at midspan"),
        ],
        "4-point": [(a / 2, "P·a/2")],
        "uniform": [(span / 8, "P·L/8")],
        "cantilever": [(a, "P·a"), (span, "P·L, taking the load at the tip")],
    }
    for lever, formula in levers[loading]:
        if not isnan(lever):
            message = f"Moment is {formula}, for a total {loading} load P of {load:g} kN."
            return load * lever / 1000, message
    length = "span_mm" if loading == "uniform" else "shear_span_mm"
    raise CannotDerive(f"a {loading} load gives a moment only with {length}.")


def moment_from_shear(row: Row) -> Result:
    """Return M = V·a, for point loads."""
    if row["loading"] in ("uniform", "multi-point"):
        raise CannotDerive(f"the shear varies along a span under a {row['loading']} load.")
    shear, a = row.need("failure_shear_kn", "shear_span_mm")
    return shear * a / 1000, f"Derived as V·a, with V {shear:g} kN."


def shear_from_load(row: Row) -> Result:
    """Return the shear force from the total load, by the statics of the loading scheme."""
    load, loading = row["failure_load_kn"], _loading(row, "a shear force")
    if loading == "3-point":
        span, a = row.need("span_mm", "shear_span_mm")
        share, formula = (span - a) / span, "P·(L − a)/L"
    elif loading == "multi-point":
        raise CannotDerive("a multi-point load does not tell the shear.")
    else:
        share, formula = (1, "P") if loading == "cantilever" else (0.5, "P/2")
    return load * share, f"Derived as {formula}, for a total {loading} load P of {load:g} kN."


def gain_over_control(row: Row) -> Result:
    """Return V_f = total shear minus the total shear of the control beam."""
    control, total = row.need("control_shear_kn", "total_shear_kn")
    if total < control:
        raise CannotDerive("it carried less than its control beam.")
    return total - control, f"Derived as the total shear less the control beam's {control:g} kN."


def _loading(row: Row, wanted: str) -> str:
    """Return the row's loading scheme. ``wanted`` names the result for the error message."""
    if isinstance(row["loading"], str):
        return str(row["loading"])
    # With the load at midspan, three and four points are the same test.
    if isclose(2 * row["shear_span_mm"], row["span_mm"]):
        return "3-point"
    cause = f"a load gives {wanted} only with its loading scheme: a column, or"
    raise _needs_constant(cause, "such as --set loading=4-point.")


def _needs_constant(cause: str, remedy: str) -> CannotDerive:
    """Return the error for an input that a constant can give. ``cause`` ends with "or"."""
    return CannotDerive(
        Message(f"{cause} a shared value.", remedy, "constants", text=f"{cause} {remedy}")
    )
