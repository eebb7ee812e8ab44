"""One specimen with other inputs, through the models. Nothing is stored."""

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
    """A specimen that was never tested, and what the models make of it."""

    values: dict[str, Any]
    predictions: pd.DataFrame
    """A row a model, in the columns of `SpecimenHistory.predictions`."""


def what_if(
    registry: Registry,
    kind: str,
    specimen: Mapping[str, Any],
    changes: Mapping[str, Any],
    *,
    models: Sequence[str] = (),
    db: Database | None = None,
) -> WhatIf:
    """Run the named models, by default all but the costly ones, on the changed specimen.

    None makes an input unknown. The result has no measured value: no test was made on it.
    A learner is fitted on the tests of ``db``.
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
    """Each model's answer. As in scoring, code that may hang or die runs in another process."""
    with closing(LocalExecutor()) as workers:
        for model in models:
            step: Step = evaluate
            if db and isinstance(model, Learner):
                with db.read() as connection:
                    step = load_training_set(connection, model)
            yield model, _run(registry, model, table, step, workers)


def checked_values(kind: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values, unless one is of no column of this kind of test, or is impossible."""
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


def _run(
    registry: Registry, model: Model, table: pd.DataFrame, step: Step, workers: Executor
) -> Outcome:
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
    # Through JSON, so that a picture gets its details just as it would from the database.
    [details] = details_as_json(outcome)
    return model.id, *(getattr(outcome, name)[0] for name in _COLUMNS), json.loads(details or "{}")
