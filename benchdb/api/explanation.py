"""One prediction step by step, for a stored specimen or a row of a file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from benchdb.api.prediction import read_for
from benchdb.authoring.explanation import Explanation, work_out
from benchdb.errors import BenchdbError, did_you_mean
from benchdb.fields import CATALOGUE

if TYPE_CHECKING:
    from benchdb.adapter import Model
    from benchdb.api.session import File
    from benchdb.ingest.options import ReadOptions
    from benchdb.ingest.result import Reading
    from benchdb.storage.specimen_history import SpecimenHistory


def explain_row(
    model: Model,
    source: File | pd.DataFrame,
    row: str | int | None = None,
    values: Mapping[str, str | float | bool] | None = None,
    *,
    options: ReadOptions | None = None,
) -> Explanation:
    """Explain a specimen of a file: by name, by position from 1, or else the first.

    Each of ``values`` is a parameter, or a constant for a missing column.
    """
    model, reading = read_for(model, source, values, options)
    index = _find(reading, row)
    specimen = reading.table.loc[index].to_dict()
    specimen["extras"] = reading.extras.loc[index].dropna().to_dict()
    origins = dict.fromkeys(values or (), "set for every row")
    origins |= {name: f'column "{name}"' for name in reading.extras}
    origins |= {c.field: f'column "{c.header}"' for c in reading.columns if c.field and c.position}
    remarks = [(flag.field, flag.message) for flag in reading.flags if flag.row == index]
    name = f"{specimen['specimen']} ({reading.name})"
    explained = work_out(model, name, specimen, _qualified(origins, specimen, remarks))
    count = len(reading.table)
    first = [f"This is the first of {count} specimens."] if row is None and count > 1 else []
    return replace(explained, remarks=(*first, *reading.notices))


def explain_stored(
    model: Model, stored: SpecimenHistory, parameters: Mapping[str, object] | None = None
) -> Explanation:
    """Explain a specimen of the database, and say if its stored score is another."""
    specimen = {**stored.values, "extras": stored.extras}
    if stored.kind != model.kind:
        name = specimen["specimen"]
        raise BenchdbError(f"{name} is a {stored.kind} test, and {model.id} a {model.kind} model.")
    origins = dict.fromkeys(model.inputs, "reported")
    flags = stored.flags[["field", "message"]].itertuples(index=False)
    place = ", ".join(specimen[key] for key in ("study", "dataset") if pd.notna(specimen[key]))
    explained = work_out(
        model.with_parameters(parameters or {}),
        f"{specimen['specimen']} ({place})",
        specimen,
        _qualified(origins, specimen, flags),
    )
    remarks = [f"Inputs from: {specimen['source']}."] if pd.notna(specimen["source"]) else []
    for score in stored.predictions["predicted"][stored.predictions["model"] == model.id].dropna():
        if not math.isclose(score, explained.predicted, rel_tol=1e-6, abs_tol=1e-9):
            why = "the usual parameters" if parameters else "an earlier version of the model"
            remarks.append(f"The stored score, {score:.4g}, comes from {why}.")
    return replace(explained, remarks=tuple(remarks))


def _find(reading: Reading, row: str | int | None) -> int:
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


def _qualified(
    origins: Mapping[str, str], specimen: Mapping[str, Any], remarks: Iterable[Any]
) -> dict[str, str]:
    """The origins, with what the source assumed, and what was converted, corrected or doubted."""
    found = dict(origins)
    for name in str(specimen["assumed"]).split(";"):
        if name.strip() in CATALOGUE:
            found[name.strip()] = "marked as assumed or derived"
    for name, message in remarks:
        if name in CATALOGUE:
            before = found.get(name, "reported")
            found[name] = message if before == "reported" else f"{before.rstrip('.')}. {message}"
    return found
