"""Derive the FRP's shear contribution: a beam's total shear minus that of its control beam."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from benchdb.ingest.cells import number_text
from benchdb.ingest.problems import RowFlag, listed, quoted
from benchdb.ingest.values.conversions import Derived, Failure
from benchdb.ingest.vocabulary.unit_parsing import rounded

_CONTROL_NAME = r"(?i)(?<![a-z])(?:control|ctrl|ref|reference|unstrengthened)(?![a-z])"
_MAYBE_CONTROL = rf"{_CONTROL_NAME}|^CB\d?$|\bCON\b"
_FRP = ["frp_thickness_mm", "frp_width_mm", "rod_diameter_mm", "frp_modulus_gpa"]
_SECTION = (
    *("web_width_mm", "height_mm", "depth_mm", "flange_width_mm", "flange_thickness_mm"),
    *("shear_span_mm", "steel_area_mm2"),
)
# Here a blank may mean that there are none, so it matches only a blank.
_STIRRUPS = ("stirrup_spacing_mm", "stirrup_diameter_mm", "web_steel_ratio")
_TELLS_SERIES = re.compile(r"series|group|batch|stirrup|links?\b|^a/|^(ρ|rho)_?[lsvw]", re.I)
_SAME_CONCRETE = 0.15
"""The relative difference in concrete strength above which a control beam is suspect."""

Record = dict[str, Any]


def gains_over_controls(
    table: pd.DataFrame, extras: Mapping[str, np.ndarray], datasets: pd.Series, struck: np.ndarray
) -> tuple[list[Derived], list[Failure]]:
    """Fill blanks of ``frp_shear_kn`` in ``table``, where a beam has exactly one control beam.

    The control beam is the one that the row names, or else the study's only control beam with the
    same section, stirrups and series.

    Args:
        extras: The extra columns. Some of them tell the series of a study apart.
        struck: A mask of the struck-through rows, which cannot be control beams.

    Returns:
        The values that were derived, and the reasons where none could be.
    """
    has_total = table["total_shear_kn"].notna()
    bare = table[_FRP].isna().all(axis=1)
    named = table["specimen"].str.contains(_CONTROL_NAME, na=False) & bare & ~bare.all()
    is_control = (table["technique"] == "none") | named
    is_control |= table["specimen"] == table["control_specimen"]
    wanted = has_total & table["frp_shear_kn"].isna() & ~is_control
    if not wanted.any() or not (is_control.any() or table["control_specimen"].notna().any()):
        return [], []

    series = {name: values for name, values in extras.items() if _TELLS_SERIES.search(name)}
    names = ["study", "specimen", "control_specimen", "total_shear_kn", "fc_mpa"]
    beams = table[[*names, *_SECTION, *_STIRRUPS]].assign(dataset=datasets, is_control=is_control)
    beams["series"] = list(zip(*series.values(), strict=True)) if series else None
    records = beams.astype(object).where(beams.notna(), None).to_dict("records")
    controls, by_name = defaultdict(list), {}
    for beam in (records[row] for row in np.flatnonzero(has_total & ~struck)):
        by_name[beam["dataset"], beam["study"], beam["specimen"]] = beam
        if beam["is_control"]:
            controls[beam["dataset"], beam["study"]].append(beam)

    derived, failures = [], []
    gains = table["frp_shear_kn"].to_numpy(copy=True)
    for row in np.flatnonzero(wanted).tolist():
        beam = records[row]
        study, stated = (beam["dataset"], beam["study"]), beam["control_specimen"]
        found = [by_name.get((*study, stated))] if stated else _alike(beam, controls[study])
        if reason := _why_not_derived(beam, found, controls[study]):
            failures.append(Failure(row, "total_shear_kn", "frp_shear_kn", reason, set()))
        elif found and (control := found[0]):
            gains[row] = rounded(beam["total_shear_kn"] - control["total_shear_kn"])
            flags = _flags(row, beam, control)
            derived += [Derived(f, {"control_specimen"}, f.severity == "info") for f in flags]
    table["frp_shear_kn"] = gains
    return derived, failures


def controls_given_frp(table: pd.DataFrame, constants: Mapping[str, object]) -> list[str]:
    """Return the specimens named like control beams that the user's constants give FRP to."""
    shares_size = not constants.keys().isdisjoint([*_FRP[:3], "ply_thickness_mm", "frp_area_mm2"])
    if not (shares_size or "technique" in constants):
        return []
    named = table["specimen"].str.contains(_MAYBE_CONTROL, na=False)
    bare = shares_size | table[_FRP[:3]].isna().all(axis=1)
    return list(table.loc[named & bare & (table["technique"] != "none"), "specimen"])


def _alike(beam: Record, controls: list[Record]) -> list[Record | None]:
    """Return the control beams that match a beam, preferring those of the same concrete."""
    found = [
        control
        for control in controls
        if all(beam[name] == control[name] for name in (*_STIRRUPS, "series"))
        and all(None in (pair := (beam[n], control[n])) or pair[0] == pair[1] for n in _SECTION)
    ]
    same_batch = [control for control in found if control["fc_mpa"] == beam["fc_mpa"]]
    return [*(same_batch or found)]


def _why_not_derived(beam: Record, found: list[Record | None], controls: list[Record]) -> str:
    """Return why no contribution can be derived from the control beams ``found``, or ""."""
    choose = "Name one in a column control_specimen, or give its shear as control_shear_kn."
    if not found:
        return f"no control beam has the same section and stirrups. {choose}" if controls else ""
    if found[0] is None:
        return f"its study has no beam {quoted(beam['control_specimen'])} with a total shear."
    if len(found) > 1:
        names = listed((str(each["specimen"]) for each in found if each), 5)
        return f"the control beams {names} all fit. {choose}"
    if beam["total_shear_kn"] < found[0]["total_shear_kn"]:
        return "it carried less than its control beam."
    return ""


def _flags(row: int, beam: Record, control: Record) -> Iterator[RowFlag]:
    name, own, other = control["specimen"], beam["fc_mpa"], control["fc_mpa"]
    message = f"Derived as the total shear less that of {name}, {control['total_shear_kn']:g} kN."
    original = f"{number_text(beam['total_shear_kn'])} kN"
    yield RowFlag(row, "from-control", "info", message, "frp_shear_kn", original)
    if own and other and abs(own / other - 1) > _SAME_CONCRETE:
        message = f"Its concrete has {own:g} MPa, and that of its control beam {name} {other:g}."
        yield RowFlag(row, "unlike-control", "suspect", message, "frp_shear_kn")
