"""Find the specimen revisions that a model version has not scored, or has scored with an error."""

from collections.abc import Collection
from itertools import groupby
from typing import Any

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from benchdb.adapter import Status
from benchdb.storage.predictions import scored_models
from benchdb.storage.rows import insert_columns, is_current_row, read_frame
from benchdb.storage.schema import (
    model_versions,
    predictions,
    revision_spans,
    revisions,
    run_models,
    runs,
    tests,
)

Ids = NDArray[np.int64]

NOT_SUBMITTED = "no prediction was submitted for it"


def complete_up_to(connection: sa.Connection, version_id: int) -> int | None:
    """Return the last change at which this version had scored every specimen, or None."""
    query = (
        sa.select(sa.func.coalesce(runs.c.change_id, 0))
        .select_from(run_models.join(runs))
        .where(run_models.c.model_version_id == version_id, run_models.c.state == "complete")
        .order_by(run_models.c.run_id.desc())
        .limit(1)
    )
    change: int | None = connection.scalar(query)
    return change


def last_complete_run(connection: sa.Connection, models: Collection[str]) -> int | None:
    """Return the latest run after which these models had scored all its data, or None.

    A model that had not been scored by then does not count, but at least one must have been.
    """
    query = (
        sa.select(runs.c.id, runs.c.change_id, model_versions.c.model, run_models.c.state)
        .select_from(runs.outerjoin(run_models).outerjoin(model_versions))
        .order_by(runs.c.id)
    )
    found, complete_at = None, {}
    for (run, change), rows in groupby(connection.execute(query), lambda row: tuple(row[:2])):
        for row in (row for row in rows if row.model in models):
            complete_at[row.model] = change
            if row.state == "retired":
                del complete_at[row.model]
        if set(complete_at.values()) == {change}:
            found = run
    return found


def unscored(
    connection: sa.Connection, kind: str, version_id: int | None, as_of: int | None = None
) -> Ids:
    """Return the sorted ids of the current revisions that a model version has not scored.

    Args:
        connection: An open database connection.
        kind: The kind of test.
        version_id: The model version. None means a new version, for which all are returned.
        as_of: The change at which revisions count as current. By default, the latest.
    """
    spans = revision_spans
    query: sa.Select[Any] = sa.select(spans.c.revision_id).where(is_current_row(spans, as_of))
    query = query.where(sa.exists().where(tests[kind].c.revision_id == spans.c.revision_id))
    if version_id is not None:
        # Look only at revisions added since the last complete run. This keeps rescoring fast.
        query = query.where(
            spans.c.added_in > (complete_up_to(connection, version_id) or 0),
            ~sa.exists().where(
                predictions.c.model_version_id == version_id,
                predictions.c.revision_id == spans.c.revision_id,
            ),
        )
    return np.sort(read_frame(connection, query)["revision_id"].to_numpy(np.int64))


def current_errors(connection: sa.Connection, version_id: int, as_of: int) -> dict[int, str]:
    """Return the reason for each error of this version, by the id of a current revision."""
    query = (
        sa.select(predictions.c.revision_id, predictions.c.reason)
        .join(revision_spans, revision_spans.c.revision_id == predictions.c.revision_id)
        .where(
            # A literal, or the planner could not use the partial index.
            predictions.c.status == sa.literal_column("'error'"),
            predictions.c.model_version_id == version_id,
            predictions.c.replaced_in == 0,
            is_current_row(revision_spans, as_of),
        )
    )
    return {row.revision_id: row.reason for row in connection.execute(query)}


def mark_not_submitted(connection: sa.Connection, run_id: int, as_of: int) -> None:
    """Mark tests added after a submission as ``not_applicable`` for that submitted model.

    A test that had a submitted prediction and was then edited stays unscored, and so is stale.
    """
    for model in scored_models(connection).values():
        if not model.declaration.get("submitted"):
            continue
        other = revisions.alias()
        of_predicted_tests = (
            sa.select(other.c.id)
            .select_from(predictions.join(revisions))
            .join(other, other.c.specimen_id == revisions.c.specimen_id)
            .where(predictions.c.model_version_id == model.version_id)
            .where(predictions.c.predicted.is_not(None))
        )
        waiting = unscored(connection, model.kind, model.version_id, as_of)
        if waiting.size:
            new = np.setdiff1d(waiting, connection.scalars(of_predicted_tests).all())
            row = {"model_version_id": model.version_id, "replaced_in": 0, "run_id": run_id}
            why = {"status": Status.NOT_APPLICABLE.value, "reason": NOT_SUBMITTED}
            insert_columns(connection, predictions, {"revision_id": new, **row, **why})
