"""Predict one specimen with some of its inputs changed. Nothing is stored."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import pandas as pd

from benchdb.adapter import Learner, Model, Outcome, Status, evaluate
from benchdb.adapter.batch import as_columns
from benchdb.errors import BenchdbError, ModelError, did_you_mean
from benchdb.fields import MEASURED, Field, fields_of
from benchdb.scoring.learning.training_set import load_training_set
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.scorer import BATCH_TIMEOUT_S, COSTLY_TIMEOUT_S, runs_here
from benchdb.scoring.work import details_as_json
from benchdb.scoring.workers.executors import Executor, LocalExecutor, Step, Task
from benchdb.storage.database import Database

_COLUMNS = ("status", "reason", "predicted", "low", "high", "mode", "assumptions")


@dataclass(frozen=True, eq=False)
class WhatIf:
    """A specimen with changed inputs, and each model's prediction for it.

    Attributes:
        values: The inputs by column name. The measured value is None, as no such test was made.
        predictions: One row per ``model``, with ``status``, ``reason``, ``predicted``, ``low`` and
            ``high`` in kN or kNm, ``mode``, ``assumptions`` and ``details``.

    Example:
        >>> result = bench.what_if("shear", bench.specimen("2S_5LV").values, {"fc_mpa": 50})
        >>> result.values["fc_mpa"], result.values["frp_shear_kn"]
        (50, None)
    """

    values: dict[str, Any]
    predictions: pd.DataFrame


def what_if(
    registry: Registry,
    kind: str,
    specimen: Mapping[str, Any],
    changes: Mapping[str, Any],
    *,
    models: Sequence[str] = (),
    db: Database | None = None,
) -> WhatIf:
    """Apply models to a changed specimen. `Bench.what_if` describes the arguments.

    A learner is trained on the tests of ``db``.
    """
    values = {**specimen, **checked_values(kind, changes), MEASURED[kind]: None}

    chosen = [registry.get(name) for name in models] or [
        model for model in registry.models.values() if model.kind == kind and not model.costly
    ]
    table = pd.DataFrame([values])
    rows = [_row(model, outcome) for model, outcome in outcomes(registry, chosen, table, db)]
    return WhatIf(values, pd.DataFrame(rows, columns=["model", *_COLUMNS, "details"]))


def outcomes(
    registry: Registry, models: Iterable[Model], table: pd.DataFrame, db: Database | None
) -> Iterator[tuple[Model, Outcome]]:
    """Yield each model with its outcome on the specimens in ``table``.

    As in scoring, a model that could hang or crash is computed in another process. A learner is
    trained on the tests of ``db``.
    """
    with closing(LocalExecutor()) as workers:
        for model in models:
            step: Step = evaluate
            if db and isinstance(model, Learner):
                with db.read() as connection:
                    step = load_training_set(connection, model)
            yield model, _compute(registry, model, table, step, workers)


def checked_values(kind: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Validate a specimen's values, and return them as a dict.

    Raises:
        BenchdbError: A name is not a column of this kind of test, or a value is impossible.
    """
    fields = {field.name: field for field in fields_of(kind)}
    for name, value in values.items():
        if name not in fields:
            raise BenchdbError(f"{kind} tests have no column {name!r}.{did_you_mean(name, fields)}")
        _refuse_if_impossible(fields[name], value)
    return dict(values)


def _refuse_if_impossible(field: Field, value: Any) -> None:
    if pd.isna(value):
        return
    if field.type == "choice" and value not in field.choices:
        raise BenchdbError(f"{field.label} is one of {', '.join(field.choices)}, not {value!r}.")
    if field.type == "number" and not (
        0 < value <= field.maximum or (value == 0 and field.zero_ok)
    ):
        least = "zero or more" if field.zero_ok else "above zero"
        raise BenchdbError(
            f"{field.title} must be {least} and at most {field.maximum:g}, not {value:g}."
        )


def _compute(
    registry: Registry, model: Model, table: pd.DataFrame, step: Step, workers: Executor
) -> Outcome:
    """Compute one model, in this process or in a worker with a time limit."""
    columns, size = as_columns(table, model.inputs, model.extras)
    recipe = registry.recipe(model.id)
    if recipe is None or runs_here(registry, model):
        try:
            return step(model, columns)
        except ModelError as error:  # a learner that cannot be fitted
            return Outcome.blank(size, Status.ERROR, str(error))
    limit = COSTLY_TIMEOUT_S if model.costly else BATCH_TIMEOUT_S
    [(_, outcome)] = workers.run([Task(recipe, columns, size, limit, step)])
    return outcome


def _row(model: Model, outcome: Outcome) -> tuple[Any, ...]:
    # Convert to JSON and back, so that a picture gets the same details as from the database.
    [details] = details_as_json(outcome)
    return model.id, *(getattr(outcome, name)[0] for name in _COLUMNS), json.loads(details or "{}")
