"""Apply a model to the specimens in a file or DataFrame, without a database."""

import os
from collections.abc import Mapping

import pandas as pd

from benchdb.adapter import Model, evaluate
from benchdb.errors import ModelError, did_you_mean
from benchdb.fields import MEASURED
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import read_tests
from benchdb.ingest.result import Reading
from benchdb.ingest.vocabulary.header_matching import vocabulary
from benchdb.stats.metrics import ratio_of


def predict(
    model: Model,
    source: str | os.PathLike[str] | pd.DataFrame,
    values: Mapping[str, str | float | bool] | None = None,
    *,
    options: ReadOptions | None = None,
    details: bool = False,
) -> pd.DataFrame:
    """Return one row of results per specimen. `benchdb.predict` describes the arguments."""
    model, reading = read_for(model, source, values, options)
    table = with_extras(reading)
    outcome = evaluate(model, table)
    measured = table[MEASURED[model.kind]].to_numpy(float)
    rows = pd.DataFrame(
        {
            "dataset": reading.datasets.reset_index(drop=True),
            "study": table["study"],
            "specimen": table["specimen"],
            "model": model.id,
            "status": _text(outcome.status),
            "reason": _text(outcome.reason),
            "measured": measured,
            "predicted": outcome.predicted,
            "low": outcome.low,
            "high": outcome.high,
            "ratio": ratio_of(measured, outcome.predicted),
            "mode": _text(outcome.mode),
            "assumptions": _text(outcome.assumptions),
        }
    )
    if details:
        rows = rows.join(pd.DataFrame(outcome.details), suffixes=("", "_detail"))
    rows.attrs["notices"] = reading.notices
    return rows


def read_for(
    model: Model,
    source: str | os.PathLike[str] | pd.DataFrame,
    values: Mapping[str, str | float | bool] | None = None,
    options: ReadOptions | None = None,
) -> tuple[Model, Reading]:
    """Read the specimens that a model is to predict.

    Each of ``values`` is either a parameter of the model or a constant for a missing column.

    Returns:
        The model with those parameter values, and the specimens with those constants.
    """
    values = values or {}
    columns = vocabulary(model.kind).fields
    for name in values:
        if name not in model.values and name not in columns:
            hint = did_you_mean(name, [*model.values, *columns])
            raise ModelError(f"{name!r} is neither a parameter of {model.id} nor a column.{hint}")
    parameters = {name: value for name, value in values.items() if name in model.values}
    constants = {name: value for name, value in values.items() if name not in parameters}
    options = (options or ReadOptions()).overridden_by(ReadOptions(constants=constants))
    reading = read_tests(source, kind=model.kind, options=options, require_measured=False)
    return model.with_parameters(parameters), reading.using(model.extras)


def with_extras(reading: Reading) -> pd.DataFrame:
    """Return the tests as a model takes them: indexed from 0, with unknown columns as extras."""
    return reading.table.assign(extras=reading.extras_as_json()).reset_index(drop=True)


def _text(values: object) -> pd.Series:
    """Return a text column in which an empty string is a missing value."""
    return pd.Series(values, dtype="str").replace("", None)
