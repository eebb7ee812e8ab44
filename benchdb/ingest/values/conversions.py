"""Derive missing fields from stand-ins, such as cylinder strength from cube strength."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchdb.fields import Field
from benchdb.ingest.cells import cell_text
from benchdb.ingest.problems import Message, RowFlag
from benchdb.ingest.values import formulas
from benchdb.ingest.values.column_readers import range_fault
from benchdb.ingest.values.formulas import CannotDerive, Formula
from benchdb.ingest.vocabulary.header_matching import Vocabulary
from benchdb.ingest.vocabulary.unit_parsing import rounded

CUBE_FACTOR = 0.8
"""Cylinder strength divided by cube strength, unless the user gives another factor."""


class Derived(NamedTuple):
    """A derived value: its flag, and the columns that were read to derive it."""

    flag: RowFlag
    read: set[str]
    assumed: bool = True
    """Whether the row's ``assumed`` lists it. Values from strict stand-ins are only flagged."""


class Failure(NamedTuple):
    """Why a stand-in gave no value in one row, and the columns that were read in the attempt."""

    row: int
    quantity: str
    target: str
    reason: str
    read: set[str]


def steps(cube_factor: float) -> Iterator[tuple[str, str, str, Formula]]:
    """Yield (stand-in, target, flag code, formula), each after the steps that it may depend on."""
    f = formulas
    yield "ply_thickness_mm", "frp_thickness_mm", "from-plies", f.thickness_from_plies
    yield "cube_strength_mpa", "fc_mpa", "from-cube", partial(f.strength_from_cube, cube_factor)
    yield "characteristic_strength_mpa", "fc_mpa", "from-characteristic", f.mean_strength
    yield "rupture_strain", "frp_strength_mpa", "from-strain", f.strength_from_strain
    yield "rupture_strain", "frp_modulus_gpa", "from-strain", f.modulus_from_strain
    yield "steel_offset_mm", "depth_mm", "from-depth", f.depth_from_offset
    yield "frp_effective_depth_mm", "frp_top_mm", "from-depth", f.top_of_frp
    yield "load_spacing_mm", "loading", "from-spans", f.two_loads
    yield "load_spacing_mm", "shear_span_mm", "from-spans", f.shear_span_from_loads
    yield "shear_span_ratio", "shear_span_mm", "from-ratio", f.shear_span_from_ratio
    yield "frp_length_mm", "plate_end_distance_mm", "from-spans", f.plate_end_distance
    yield "tension_bars", "steel_area_mm2", "from-bars", f.area_from_bars
    for ratio, area in (
        ("tension_steel_ratio", "steel_area_mm2"),
        ("top_steel_ratio", "top_steel_area_mm2"),
        ("frp_area_ratio", "frp_area_mm2"),
    ):
        yield ratio, area, "from-ratio", partial(f.area_from_ratio, ratio)
    yield "frp_pitch_mm", "frp_spacing_mm", "from-pitch", f.spacing_along_axis
    yield "frp_shear_area_mm2", "frp_thickness_mm", "from-area", f.thickness_from_area
    yield "frp_area_ratio", "frp_thickness_mm", "from-ratio", f.thickness_from_ratio
    yield "stirrup_area_mm2", "web_steel_ratio", "from-area", f.web_steel_ratio
    yield "failure_load_kn", "moment_knm", "from-load", f.moment_from_load
    yield "failure_shear_kn", "moment_knm", "from-shear", f.moment_from_shear
    yield "failure_load_kn", "total_shear_kn", "from-load", f.shear_from_load
    yield "control_shear_kn", "frp_shear_kn", "from-control", f.gain_over_control


def evaluate(formula: Formula, row: formulas.Row, target: Field) -> formulas.Result:
    """Apply a formula to a row. Raise `CannotDerive` if the value is impossible for ``target``."""
    value, message = formula(row)
    if not isinstance(value, str):
        value = rounded(value)
        if fault := range_fault(target, value):
            raise CannotDerive(Message.of(fault).prefixed(f"{message} "))
    return value, message


def stand_in_text(stand_in: Field, value: float | str) -> str:
    """Return a stand-in's value with its unit, as a flag's ``original`` holds it."""
    return f"{cell_text(value)} {stand_in.unit}".strip()


def derive(
    table: pd.DataFrame, known: Vocabulary, cube_factor: float | None
) -> tuple[list[Derived], list[Failure]]:
    """Fill blanks of the catalogue's columns in ``table`` from stand-ins, in place.

    Returns:
        The values that were derived, and the failures whose target is still blank.
    """
    derived, failures = [], []
    row = formulas.Row(table)
    for quantity, target, code, formula in steps(cube_factor or CUBE_FACTOR):
        if quantity not in known.stand_ins or target not in known.fills(quantity):
            continue
        if not (rows := np.flatnonzero(table[quantity].notna() & table[target].isna()).tolist()):
            continue
        given, values = row.column(quantity), row.column(target)
        for position in rows:
            row.move_to(position)
            try:
                value, message = evaluate(formula, row, known.fields[target])
            except CannotDerive as lack:
                failures.append(Failure(position, quantity, target, Message.of(lack), row.read))
                continue
            values[position] = value
            original = stand_in_text(known.fields[quantity], given[position])
            flag = RowFlag(position, code, "info", message, target, original)
            derived.append(
                Derived(flag, row.read | {quantity}, not known.stand_ins[quantity].strict)
            )
        table[target] = pd.Series(values, table.index, dtype=table[target].dtype)
    return derived, [each for each in failures if pd.isna(row.column(each.target)[each.row])]
