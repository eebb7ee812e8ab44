"""Derive the FRP's shear contribution: a beam's total shear minus that of its control beam."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from benchdb.ingest.cells import number_text
from benchdb.ingest.problems import Message, RowFlag, listed, quoted
from benchdb.ingest.roles import ANSWER_IN_WORKSHEET, CONTROL, NO_CONTROL, SKIP
from benchdb.ingest.values.conversions import Derived, Failure
from benchdb.ingest.vocabulary.unit_parsing import rounded
from benchdb.quality.curation.derived import named_control_message

WHICH_CONTROL = "which-control"
"""The code of the problem that asks for a beam's control beam."""

WRONG_CONTROL = "wrong-control"
"""The code of the failure that the control beam which a row names cannot be used."""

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
    table: pd.DataFrame,
    extras: Mapping[str, np.ndarray],
    datasets: pd.Series,
    roles: np.ndarray,
    proposed: Container[int] = (),
) -> tuple[list[Derived], list[Failure]]:
    """Fill blanks of ``frp_shear_kn`` in ``table``, where a beam has exactly one control beam.

    The control beam is the one that the row names, or else the study's only control beam with the
    same section, stirrups, series and concrete. Its name is written to ``control_specimen``.

    Args:
        extras: The extra columns. Some of them tell the series of a study apart.
        roles: The role of each row. A row to skip cannot serve as a control beam.
        proposed: The rows whose named control beam gives way to the only one that fits them.

    Returns:
        The values that were derived, and the reasons where none could be.
    """
    has_total, stated = table["total_shear_kn"].notna(), table["control_specimen"]
    is_control = roles == CONTROL
    wanted = has_total & table["frp_shear_kn"].isna() & ~is_control & (table["technique"] != "none")
    wanted &= stated.str.casefold() != NO_CONTROL
    if not wanted.any() or not (is_control.any() or stated.notna().any()):
        return [], []

    series = [values for name, values in extras.items() if _TELLS_SERIES.search(name)]
    names = ["study", "specimen", "control_specimen", "total_shear_kn", "fc_mpa"]
    beams = table[[*names, *_SECTION, *_STIRRUPS]].assign(dataset=datasets)
    beams["series"] = list(zip(*series, strict=True)) if series else None
    beams["others"] = list(zip(*extras.values(), strict=True)) if extras else [()] * len(beams)
    records = beams.astype(object).where(beams.notna(), None).to_dict("records")
    controls, by_name, concretes = defaultdict(list), {}, defaultdict(set)
    for row in np.flatnonzero(has_total & (roles != SKIP)).tolist():
        beam = records[row]
        study = beam["dataset"], beam["study"]
        by_name[*study, beam["specimen"]] = beam
        if is_control[row]:
            controls[study].append(beam)
        else:
            concretes[study].add(beam["fc_mpa"])

    derived, failures = [], []
    gains, chosen = table["frp_shear_kn"].to_numpy(copy=True), stated.tolist()
    for row in np.flatnonzero(wanted).tolist():
        beam = records[row]
        study, name = (beam["dataset"], beam["study"]), beam["control_specimen"]
        found = (
            [] if name and row not in proposed else _alike(beam, controls[study], concretes[study])
        )
        if name and not (len(found) == 1 and (*study, name) in by_name):
            found = [by_name.get((*study, name))]
        if len(found) == 1 and found[0]:
            chosen[row] = found[0]["specimen"]
        if reason := _why_not_derived(beam, found, controls[study]):
            failures.append(Failure(row, "total_shear_kn", "frp_shear_kn", reason, set()))
        elif found and (control := found[0]):
            gains[row] = rounded(beam["total_shear_kn"] - control["total_shear_kn"])
            flags = _flags(row, beam, control)
            derived += [Derived(f, {"control_specimen"}, f.severity == "info") for f in flags]
    table["frp_shear_kn"], table["control_specimen"] = gains, pd.array(chosen, dtype="str")
    return derived, failures


def _alike(
    beam: Record, controls: list[Record], concretes: set[float | None]
) -> list[Record | None]:
    """Return the control beams that match a beam.

    The concrete chooses among several only if nothing else in the file points to another one.

    Args:
        concretes: The concrete strengths of the study's strengthened beams.
    """
    found = [
        control
        for control in controls
        if all(beam[name] == control[name] for name in (*_STIRRUPS, "series"))
        and all(None in (pair := (beam[n], control[n])) or pair[0] == pair[1] for n in _SECTION)
    ]
    same = [control for control in found if control["fc_mpa"] == beam["fc_mpa"] is not None]
    others = (control for control in found if len(same) == 1 and control is not same[0])
    is_clear = len(same) == 1 and not any(
        _is_rival(beam, same[0], other, concretes) for other in others
    )
    return [*(same if is_clear else found)]


def _is_rival(beam: Record, chosen: Record, other: Record, concretes: set[float | None]) -> bool:
    """Return whether ``other`` may be the beam's control, although ``chosen`` has its concrete."""
    # A control beam that no beam's concrete matches may be of the same batch, tested another day.
    is_spare = other["fc_mpa"] not in concretes and not _unlike(beam["fc_mpa"], other["fc_mpa"])
    marks = ((*each["others"], _prefix(each["specimen"])) for each in (beam, chosen, other))
    return is_spare or any(
        own and own == theirs != ours for own, ours, theirs in zip(*marks, strict=True)
    )


def _prefix(name: str | None) -> str:
    return re.split(r"[-_ ]", name or "")[0]


def _unlike(own: float | None, other: float | None) -> bool:
    return bool(own and other and abs(own / other - 1) > _SAME_CONCRETE)


def _why_not_derived(beam: Record, found: list[Record | None], controls: list[Record]) -> str:
    """Return why no contribution can be derived from the control beams ``found``, or ""."""
    choose = "Name one in a column control_specimen, or give its shear as control_shear_kn."
    if not found:
        return f"no control beam has the same section and stirrups. {choose}" if controls else ""
    if found[0] is None:
        name = quoted(beam["control_specimen"])
        return Message(f"its study has no beam {name} with a total shear.", code=WRONG_CONTROL)
    if found[0] is beam:
        return Message("it names itself as its control, but is not one.", code=WRONG_CONTROL)
    if len(found) > 1:
        names = listed((str(each["specimen"]) for each in found if each), 5)
        cause = f"the control beams {names} all fit. {choose}"
        return Message(cause, ANSWER_IN_WORKSHEET, code=WHICH_CONTROL)
    if beam["total_shear_kn"] < found[0]["total_shear_kn"]:
        return "it carried less than its control beam."
    return ""


def _flags(row: int, beam: Record, control: Record) -> Iterator[RowFlag]:
    name, own, other = control["specimen"], beam["fc_mpa"], control["fc_mpa"]
    message = named_control_message(name, control["total_shear_kn"])
    original = f"{number_text(beam['total_shear_kn'])} kN"
    yield RowFlag(row, "from-control", "info", message, "frp_shear_kn", original)
    if _unlike(own, other):
        message = f"Its concrete has {own:g} MPa, and that of its control beam {name} {other:g}."
        yield RowFlag(row, "unlike-control", "suspect", message, "frp_shear_kn")
