"""Stand-ins: quantities that a file may give in place of a field, such as cube strength.

`benchdb.ingest.values.conversions` derives the fields from them.
"""

from dataclasses import dataclass
from typing import Any

from benchdb.fields import KINDS, Field, get_field


@dataclass(frozen=True)
class StandIn:
    """A quantity from which catalogue fields can be derived.

    Attributes:
        targets: The fields that it can give. It is read only in rows where one of them is blank.
        unless: It is also read only in rows where all of these fields are blank.
        strict: Whether a row is refused if the target cannot be derived. Otherwise there is only a
            notice.
    """

    field: Field
    targets: tuple[str, ...]
    unless: tuple[str, ...] = ()
    strict: bool = False


def _given(
    name: str,
    label: str,
    spellings: str,
    targets: str,
    *,
    unless: str = "",
    strict: bool = False,
    **more: Any,
) -> StandIn:
    """Declare a stand-in. Commas separate ``spellings``; spaces separate lists of fields."""
    unit = {"mm": "mm", "mm2": "mm²", "mpa": "MPa", "kn": "kN"}.get(name.rpartition("_")[2], "")
    aliases = tuple(filter(None, spellings.split(", ")))
    field = Field(name, label, "", unit=unit, aliases=aliases, **{"maximum": 1e5} | more)
    return StandIn(field, tuple(targets.split()), tuple(unless.split()), strict)


_LOADS = "load, ultimate load, peak load, maximum load, max load, total load, Pu, Pmax, Pult, Fmax"
_STEEL_RATIOS = (
    "ρs, ρl, ρsl, steel ratio, longitudinal steel ratio, longitudinal reinforcement ratio, "
    "tensile reinforcement ratio, tension reinforcement ratio"
)
_FRP_RATIOS = "ρf, ρfrp, frp ratio, frp reinforcement ratio"
_FRP_SIZES = "frp_thickness_mm ply_thickness_mm rod_diameter_mm"

# fmt: off
_ALL = (
    _given("plies", "Plies", "layers, number of plies, number of layers, no of plies, "
           "no of layers, n plies, n layers, frp plies, frp layers, ply count",
           "frp_thickness_mm", strict=True, maximum=100),
    _given("ply_thickness_mm", "Ply thickness", "t_ply, layer thickness, thickness per ply, "
           "thickness per layer, frp ply thickness, tf per ply, tf ply, tf1",
           "frp_thickness_mm", strict=True, maximum=100),
    _given("cube_strength_mpa", "Cube strength", "f_cu, fc cube, fcm cube, fcube, "
           "concrete cube strength", "fc_mpa", strict=True, maximum=400),
    _given("characteristic_strength_mpa", "Characteristic cylinder strength", "", "fc_mpa"),
    _given("rupture_strain", "FRP rupture strain", "εfu, ε*fu, εfum, εLu, εfrp u, εuf, "
           "frp ultimate strain, ultimate tensile strain, elongation at break",
           "frp_strength_mpa frp_modulus_gpa", maximum=0.1),
)
_BEAM = (
    _given("steel_offset_mm", "Tension face to the steel's centroid", "", "depth_mm"),
    _given("shear_span_ratio", "Shear span to effective depth", "a/d, av/d, a/h0, Lshear/d, "
           "a/d ratio, shear span to depth ratio, shear span/depth", "shear_span_mm", maximum=50),
    _given("tension_steel_ratio", "Tension steel ratio", _STEEL_RATIOS, "steel_area_mm2",
           maximum=0.1, zero_ok=True),
    _given("tension_bars", "Tension bars, such as 2φ12", "tension steel, tension reinforcement, "
           "tensile reinforcement, bottom bars, bottom reinforcement, bottom steel",
           "steel_area_mm2", type="text"),
)
_FLEXURE = (
    _given("failure_load_kn", "Failure load", f"{_LOADS}, P, Pexp, Pu exp, Ptest", "moment_knm",
           strict=True),
    _given("failure_shear_kn", "Shear force at failure", "Vexp, Vu exp, Vtest, Vu test, "
           "ultimate shear force", "moment_knm"),
    _given("load_spacing_mm", "Distance between the two loads", "load spacing, load span, "
           "loading span, constant moment length, constant moment region, distance between loads",
           "shear_span_mm loading"),
    _given("top_steel_ratio", "Top steel ratio", "ρ', ρs', ρsc, compression steel ratio",
           "top_steel_area_mm2", maximum=0.1, zero_ok=True),
    _given("frp_area_ratio", "FRP ratio, over b·d", _FRP_RATIOS, "frp_area_mm2",
           unless=_FRP_SIZES, maximum=0.1),
    _given("frp_length_mm", "FRP length", "Lp, LL, Lfrp, plate length, laminate length",
           "plate_end_distance_mm"),
)
_SHEAR = (
    _given("frp_effective_depth_mm", "Top of FRP to the tension steel", "dfv, frp effective depth, "
           "effective depth of frp", "frp_top_mm"),
    _given("frp_pitch_mm", "FRP spacing across the fibres", "pf", "frp_spacing_mm"),
    _given("frp_shear_area_mm2", "Area of a strip's two legs", "Afv, Afw", "frp_thickness_mm",
           unless=_FRP_SIZES),
    _given("frp_area_ratio", "FRP ratio, over the web", f"{_FRP_RATIOS}, ρfw, ρfv",
           "frp_thickness_mm", unless=_FRP_SIZES, maximum=0.1),
    _given("stirrup_area_mm2", "Area of a stirrup's legs", "Asw, Asv, Av", "web_steel_ratio",
           zero_ok=True),
    _given("failure_load_kn", "Failure load", _LOADS, "total_shear_kn", unless="frp_shear_kn"),
    _given("loading", "Loading", ", ".join(get_field("loading").aliases), "total_shear_kn",
           unless="frp_shear_kn", type="choice", choices=get_field("loading").choices),
    _given("span_mm", "Span", "span length, clear span", "total_shear_kn", unless="frp_shear_kn"),
    _given("control_shear_kn", "Total shear of the control beam", "Vref, Vu ref, Vcontrol, "
           "Vu control, Vcon, Vu0, VRC", "frp_shear_kn"),
    _given("control_specimen", "Control beam", "reference beam, reference specimen, control",
           "frp_shear_kn", type="text"),
)
# fmt: on

STAND_INS = {
    kind: {each.field.name: each for each in (*_ALL, *own)}
    for kind, own in zip(KINDS, ((), _BEAM + _SHEAR, _BEAM + _FLEXURE), strict=True)
}
"""The stand-ins by kind of test, and then by name."""

MAX_PLAIN_RATIO = {
    "initial_strain": 0.01,
    "rupture_strain": 0.06,
    "tension_steel_ratio": 0.06,
    "top_steel_ratio": 0.05,
    "frp_area_ratio": 0.015,
    "web_steel_ratio": 0.03,
}
"""With no unit stated, larger values of these ratios may be percentages."""
