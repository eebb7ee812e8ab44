"""Query stored predictions and the model versions that made them, now or as of a run."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb._version import METHODS_VERSION
from benchdb.errors import BenchdbError
from benchdb.storage.changes import latest_change
from benchdb.storage.rows import read_frame
from benchdb.storage.schema import model_versions, predictions, run_models, runs

PREDICTION_COLUMNS = ("status", "reason", "predicted", "low", "high", "mode")
PACE = "seconds_per_test"
"""The entry of a costly model's stored declaration that holds its latest pace."""


@dataclass(frozen=True)
class ScoredModel:
    """The version of a model that was scored most recently.

    Attributes:
        id: The model's id.
        kind: The kind of test that it predicts.
        version: The version that the model declares.
        fingerprint: The hash that identifies this version.
        version_id: The id of its row in ``model_versions``.
        run_id: The last run that scored it.
        declaration: The stored result of `benchdb.adapter.declaration`.
    """

    id: str
    kind: str
    version: str
    fingerprint: str
    version_id: int
    run_id: int
    declaration: dict[str, Any]

    @property
    def costly(self) -> bool:
        """Whether the model is declared as costly."""
        return bool(self.declaration.get("costly"))


def scored_models(
    connection: sa.Connection, kind: str | None = None, *, run: int | None = None
) -> dict[str, ScoredModel]:
    """Return the scored models that are not retired, by id, now or as they were after ``run``."""
    last_runs = sa.select(
        run_models.c.model_version_id, sa.func.max(run_models.c.run_id).label("run_id")
    ).group_by(run_models.c.model_version_id)
    last = (last_runs if run is None else last_runs.where(run_models.c.run_id <= run)).subquery()
    query = (
        sa.select(model_versions, run_models.c.run_id, run_models.c.state)
        .join(last, last.c.model_version_id == model_versions.c.id)
        .join(
            run_models,
            (run_models.c.model_version_id == model_versions.c.id)
            & (run_models.c.run_id == last.c.run_id),
        )
        .order_by(run_models.c.run_id)
    )
    latest = {row.model: row for row in connection.execute(query)}
    return {
        name: ScoredModel(
            name,
            row.kind,
            row.version,
            row.fingerprint,
            row.id,
            row.run_id,
            json.loads(row.declaration),
        )
        for name, row in sorted(latest.items())
        if row.state != "retired" and kind in (None, row.kind)
    }


def load_predictions(
    connection: sa.Connection,
    model: ScoredModel,
    *,
    run: int | None = None,
    columns: Sequence[str] = PREDICTION_COLUMNS,
    revision_id: int | None = None,
) -> pd.DataFrame:
    """Return one model's predictions, with a ``revision_id`` column.

    Old revisions are included. Join the result to the specimens to keep the current ones.

    Args:
        connection: An open transaction.
        model: A value from `scored_models`.
        run: Return the predictions as they were after this run. By default, the current ones.
        columns: The columns to read. ``assumptions`` and ``details`` (JSON text) are also
            available.
        revision_id: Return only this revision's prediction.
    """
    query = select_predictions(model, run, columns)
    if revision_id is not None:
        query = query.where(predictions.c.revision_id == revision_id)
    return read_frame(connection, query)


def select_predictions(
    model: ScoredModel, run: int | None, columns: Sequence[str]
) -> sa.Select[*tuple[Any, ...]]:
    """Return the query that `load_predictions` executes."""
    table = predictions
    query = sa.select(table.c.revision_id, *(table.c[name] for name in columns))
    query = query.where(table.c.model_version_id == model.version_id)
    if run is None:
        return query.where(table.c.replaced_in == 0)
    not_yet_replaced = (table.c.replaced_in == 0) | (table.c.replaced_in > run)
    return query.where(table.c.run_id <= run, not_yet_replaced)


def change_scored_by(connection: sa.Connection, run: int) -> int:
    """Return the number of the last change before a run, or 0, for use as ``as_of``.

    Raises:
        BenchdbError: There is no such run.
    """
    row = connection.execute(sa.select(runs.c.change_id).where(runs.c.id == run)).first()
    if row is None:
        raise BenchdbError(f"There is no run {run}. `benchdb runs` lists them.")
    return row.change_id or 0


def methods_of(connection: sa.Connection, run: int | None) -> int:
    """Return the version of the statistical methods of a run, or the current one for None."""
    if run is None:
        return METHODS_VERSION
    return int(connection.execute(sa.select(runs.c.methods).where(runs.c.id == run)).scalar_one())


def state_token(connection: sa.Connection) -> tuple[int, ...]:
    """Return a cheap cache key that changes whenever the data or the scores change."""
    last_run = connection.scalar(sa.select(sa.func.max(runs.c.id))) or 0
    progress = sa.select(sa.func.count(), sa.func.coalesce(sa.func.sum(run_models.c.computed), 0))
    models, computed = connection.execute(progress.where(run_models.c.run_id == last_run)).one()
    return latest_change(connection), last_run, models, computed
