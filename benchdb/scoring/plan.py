"""Plan a scoring run: decide which specimens each model must score, and read their inputs."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import sqlalchemy as sa

from benchdb.adapter import Model
from benchdb.adapter.batch import Columns, as_columns
from benchdb.adapter.learner import Learner
from benchdb.adapter.model import declaration
from benchdb.fields import IDENTITY
from benchdb.scoring.freshness import Dependencies, training_digest
from benchdb.scoring.pending import Ids, complete_up_to, current_errors, unscored
from benchdb.scoring.registry.data_files import hashes
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.work import Work
from benchdb.scoring.workers.process import worker_was_lost
from benchdb.storage import schema
from benchdb.storage.predictions import scored_models
from benchdb.storage.rows import read_frame
from benchdb.storage.specimens import select_revisions


def plan(
    connection: sa.Connection,
    registry: Registry,
    models: Sequence[Model],
    run_id: int,
    change: int,
    retry_errors: bool,
    force: bool = False,
) -> list[Work]:
    """Return a `Work` for each model that has something to compute or to report.

    Args:
        connection: An open database connection.
        registry: Gives the fingerprint of each model.
        models: The models to score.
        run_id: The id of this run.
        change: The change to the data that the run scores.
        retry_errors: Whether to retry the errors of costly models. Other errors are always retried.
        force: Whether to compute everything again.
    """
    in_reports = {model.version_id for model in scored_models(connection).values()}
    everything: dict[str, Ids] = {}
    planned = []
    for model in models:
        version_id, dependencies = _version(connection, registry, model, change)
        errors = {} if version_id is None else current_errors(connection, version_id, change)
        if version_id is None or force:
            if model.kind not in everything:
                everything[model.kind] = unscored(connection, model.kind, None, change)
            revisions = everything[model.kind]
        else:
            up_to_date = complete_up_to(connection, version_id) == change
            if up_to_date and version_id in in_reports and not errors:
                continue
            # An error may be temporary, so it is retried. A costly model's own errors are not:
            # that is slow, and they usually recur.
            retried = [
                revision
                for revision, reason in errors.items()
                if retry_errors or not model.costly or worker_was_lost(reason)
            ]
            missing = unscored(connection, model.kind, version_id, change)
            revisions = np.union1d(missing, np.array(retried, dtype=np.int64))
        planned.append(
            Work(run_id, model, dependencies, version_id, revisions, errors, forced=force)
        )
    return planned


def _version(
    connection: sa.Connection, registry: Registry, model: Model, change: int
) -> tuple[int | None, Dependencies]:
    """Return the id of the stored version that matches a model, or None; and its dependencies."""
    code, folder = registry.fingerprint(model.id), registry.folder(model.id)
    versions = schema.model_versions
    query = sa.select(versions).where(versions.c.model == model.id).order_by(versions.c.id.desc())
    stored = {
        row.id: Dependencies.stored(row.fingerprint, json.loads(row.declaration))
        for row in connection.execute(query)
    }
    stored = {
        number: dependencies for number, dependencies in stored.items() if dependencies.code == code
    }
    tests = ""
    if isinstance(model, Learner):
        trained_now = (
            d.tests for n, d in stored.items() if complete_up_to(connection, n) == change
        )
        tests = next(trained_now, "") or training_digest(connection, declaration(model), change)
    for number, dependencies in stored.items():
        if dependencies.tests == tests and dependencies.files_unchanged(folder):
            return number, dependencies
    read_before = {name for dependencies in stored.values() for name in dependencies.files}
    return None, Dependencies(code, tests, hashes(folder, read_before) if folder else {})


@dataclass(frozen=True)
class Inputs:
    """The input columns for several models of one kind, read once for all of them.

    Attributes:
        revisions: The sorted revision ids of the rows.
        columns: The standard columns.
        extras: The extra columns as stored JSON, which each model reads with its own types.
    """

    revisions: Ids
    columns: Columns
    extras: pd.Series | None = None

    def take(self, model: Model, revisions: Ids) -> Columns:
        """Return one model's input columns for these revisions, with ``revision_id``."""
        rows = np.searchsorted(self.revisions, revisions)
        taken = {
            name: self.columns[name][rows] for name in model.inputs if name not in model.extras
        }
        if model.extras and self.extras is not None:
            taken |= as_columns({"extras": self.extras.iloc[rows]}, model.extras, model.extras)[0]
        return {"revision_id": revisions, **taken}


def read_inputs(connection: sa.Connection, works: Sequence[Work]) -> Inputs:
    """Read the inputs for ``works``, which must be of one kind and have revisions to score."""
    kind = works[0].model.kind
    table = schema.tests[kind]
    names = list(dict.fromkeys(name for work in works for name in work.model.stored_inputs))
    if set(names) & {*IDENTITY, "extras"}:
        query = select_revisions(kind, names)
    else:
        query = sa.select(table.c.revision_id, *(table.c[name] for name in names))
    first = min(int(work.revisions[0]) for work in works)
    last = max(int(work.revisions[-1]) for work in works)
    query = query.where(table.c.revision_id.between(first, last)).order_by(table.c.revision_id)
    frame = read_frame(connection, query)
    columns, _ = as_columns(frame, [name for name in names if name != "extras"])
    return Inputs(frame["revision_id"].to_numpy(np.int64), columns, frame.get("extras"))
