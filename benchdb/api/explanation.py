"""Explain one prediction step by step, for a stored specimen or for a row of a file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from benchdb.api.prediction import read_for
from benchdb.api.what_if import checked_values
from benchdb.authoring.explanation import Explanation, explain_specimen
from benchdb.errors import BenchdbError, did_you_mean
from benchdb.fields import CATALOGUE, MEASURED

if TYPE_CHECKING:
    from benchdb.adapter import Model
    from benchdb.api.arguments import File
    from benchdb.ingest.options import ReadOptions
    from benchdb.ingest.result import Reading
    from benchdb.storage.specimen_history import SpecimenHistory

# What the values of a stored specimen hold besides, when a planned one starts from them.
_NOT_INPUTS = ("specimen_id", "revision_id", "revision", "dataset", "extras")


def explain_row(
    model: Model,
    source: File | pd.DataFrame,
    row: str | int | None = None,
    values: Mapping[str, str | float | bool] | None = None,
    *,
    options: ReadOptions | None = None,
) -> Explanation:
    """Explain the prediction for one specimen in a file or DataFrame.

    Args:
        model: The model. A learner must already be trained.
        source: The specimens, in any form that `Bench.ingest` reads.
        row: The specimen's name, or its position counted from 1. The default is the first.
        values: By name, values for the model's parameters, or constants for missing columns.
        options: How to read the source.
    """
    model, reading = read_for(model, source, values, options)
    index = _find_row(reading, row)
    specimen = reading.table.loc[index].to_dict()
    specimen["extras"] = reading.extras.loc[index].dropna().to_dict()
    origins = dict.fromkeys(values or (), "set for every row")
    origins |= {name: f'column "{name}"' for name in reading.extras}
    origins |= {c.field: f'column "{c.header}"' for c in reading.columns if c.field and c.position}
    remarks = [(flag.field, flag.message) for flag in reading.flags if flag.row == index]
    name = f"{specimen['specimen']} ({reading.name})"
    explained = explain_specimen(
        model, name, specimen, _annotate_origins(origins, specimen, remarks)
    )
    count = len(reading.table)
    first = [f"This is the first of {count} specimens."] if row is None and count > 1 else []
    return replace(explained, remarks=(*first, *reading.notices))


def explain_stored(
    model: Model, stored: SpecimenHistory, parameters: Mapping[str, object] | None = None
) -> Explanation:
    """Explain the prediction for a stored specimen. A remark says if the stored score differs.

    Args:
        model: The model.
        stored: The result of `Bench.specimen`.
        parameters: Values to use instead of the model's own parameter values.
    """
    specimen = {**stored.values, "extras": stored.extras}
    if stored.kind != model.kind:
        name = specimen["specimen"]
        raise BenchdbError(f"{name} is a {stored.kind} test, and {model.id} a {model.kind} model.")
    origins = dict.fromkeys(model.inputs, "reported")
    flags = stored.flags[["field", "message"]].itertuples(index=False)
    place = ", ".join(specimen[key] for key in ("study", "dataset") if pd.notna(specimen[key]))
    explained = explain_specimen(
        model.with_parameters(parameters or {}),
        f"{specimen['specimen']} ({place})",
        specimen,
        _annotate_origins(origins, specimen, flags),
    )
    remarks = [f"Inputs from: {specimen['source']}."] if pd.notna(specimen["source"]) else []
    for score in stored.predictions["predicted"][stored.predictions["model"] == model.id].dropna():
        if not math.isclose(score, explained.predicted, rel_tol=1e-6, abs_tol=1e-9):
            why = "the usual parameters" if parameters else "an earlier version of the model"
            remarks.append(f"The stored score, {score:.4g}, comes from {why}.")
    return replace(explained, remarks=tuple(remarks))


def explain_planned(
    model: Model, values: Mapping[str, Any], parameters: Mapping[str, object] | None = None
) -> Explanation:
    """Explain the prediction for a specimen that is not stored, given by column name.

    A measured result among the values is ignored, because no such test was made.
    """
    extras = {name: values[name] for name in model.extras if name in values}
    standard = {k: v for k, v in values.items() if k not in extras and k not in _NOT_INPUTS}
    specimen = checked_values(model.kind, standard) | {MEASURED[model.kind]: None}
    name = specimen.get("specimen")
    return explain_specimen(
        model.with_parameters(parameters or {}),
        "Planned specimen" if pd.isna(name) else f"{name} (planned)",
        specimen | extras,
        _annotate_origins({}, {"assumed": None} | specimen, ()),
    )


def _find_row(reading: Reading, row: str | int | None) -> int:
    """Return the table index of the specimen with this name or position."""
    names = reading.table["specimen"]
    if not isinstance(row, str):
        position = 1 if row is None else row
        if not 1 <= position <= len(names):
            raise BenchdbError(
                f"{reading.name} has {len(names)} specimens, so no number {position}."
            )
        return int(names.index[position - 1])
    positions = [number for number, name in enumerate(names, 1) if name == row.strip()]
    if not positions:
        raise BenchdbError(f"{reading.name} has no specimen {row!r}.{did_you_mean(row, names)}")
    if len(positions) > 1:
        listed = ", ".join(map(str, positions))
        raise BenchdbError(f"{reading.name} has several named {row!r}: choose number {listed}.")
    return int(names.index[positions[0] - 1])


def _annotate_origins(
    origins: Mapping[str, str], specimen: Mapping[str, Any], remarks: Iterable[Any]
) -> dict[str, str]:
    """Return each input's origin, noting if it was assumed, converted, corrected or flagged."""
    found = dict(origins)
    for name in str(specimen["assumed"]).split(";"):
        if name.strip() in CATALOGUE:
            found[name.strip()] = "marked as assumed or derived"
    for name, message in remarks:
        if name in CATALOGUE:
            before = found.get(name, "reported")
            found[name] = message if before == "reported" else f"{before.rstrip('.')}. {message}"
    return found
