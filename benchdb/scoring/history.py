"""Record and list scoring runs, and retire models from reports."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

import pandas as pd
import sqlalchemy as sa

from benchdb._version import METHODS_VERSION, __version__
from benchdb.errors import ModelError, StorageError, did_you_mean
from benchdb.scoring.lock import is_being_scored, scoring_lock
from benchdb.storage.changes import latest_change
from benchdb.storage.database import Database
from benchdb.storage.predictions import change_scored_by, scored_models
from benchdb.storage.rows import next_id, now, read_frame
from benchdb.storage.schema import model_variants, model_versions, run_models, runs


@contextmanager
def recorded_run(db: Database, trigger: str, message: str = "") -> Iterator[tuple[int, int]]:
    """Record the start and end of a run. The caller must hold the scoring lock.

    Args:
        db: The database.
        trigger: What started the run, such as "manual" or "submit".
        message: A note to store with the run.

    Yields:
        The id of the run, and the id of the latest change to the data, which is what it scores.
    """
    with db.write() as connection:
        # This process holds the lock, so any run still marked as running has died.
        abandoned = runs.update().where(runs.c.status == "running")
        connection.execute(abandoned.values(status="interrupted"))
        run_id, change = next_id(connection, runs), latest_change(connection)
        connection.execute(
            runs.insert().values(
                id=run_id,
                trigger=trigger,
                status="running",
                started_at=now(),
                change_id=change or None,
                software=f"benchdb {__version__}",
                methods=METHODS_VERSION,
                message=message or None,
            )
        )
    try:
        yield run_id, change
    except BaseException as error:
        with suppress(StorageError):
            if isinstance(error, Exception):
                _finish(db, run_id, status="failed", message=str(error))
            else:
                _finish(db, run_id, status="interrupted")
        raise
    _finish(db, run_id, status="finished")


def _finish(db: Database, run_id: int, **values: str) -> None:
    with db.write() as connection:
        this_run = runs.update().where(runs.c.id == run_id)
        connection.execute(this_run.values(finished_at=now(), **values))


def list_runs(db: Database, *, limit: int | None = None) -> pd.DataFrame:
    """Return the runs, newest first, and at most ``limit`` of them.

    ``errors`` counts the predictions of the run's models that were in error when it ended. A run
    whose process has died is shown as "interrupted".
    """
    query = (
        sa.select(
            runs.c.id.label("run"),
            *(runs.c[name] for name in ("trigger", "status", "started_at", "finished_at")),
            sa.func.count(run_models.c.run_id).label("models"),
            *(
                sa.func.coalesce(sa.func.sum(run_models.c[name]), 0).label(name)
                for name in ("computed", "errors")
            ),
            sa.func.coalesce(runs.c.message, sa.func.min(run_models.c.first_error)).label(
                "message"
            ),
            runs.c.software,
            runs.c.methods,
        )
        .outerjoin(run_models)
        .group_by(runs.c.id)
        .order_by(runs.c.id.desc())
        .limit(limit)
    )
    with db.read() as connection:
        table = read_frame(connection, query)
    if (table["status"] == "running").any() and not is_being_scored(db):
        # Read again: the run may have finished normally since the first read.
        with db.read() as connection:
            table = read_frame(connection, query)
        table["status"] = table["status"].replace("running", "interrupted")
    duration = (table.pop("finished_at") - table["started_at"]).dt.total_seconds()
    table.insert(4, "duration_s", duration.round(2))
    table["started_at"] = table["started_at"].dt.floor("s")
    return table


def run_details(db: Database, run: int) -> pd.DataFrame:
    """Return one row per model of a run. Models that were already up to date are not listed."""
    query = (
        sa.select(
            *(model_versions.c[name] for name in ("model", "kind", "version", "fingerprint")),
            *(run_models.c[name] for name in ("state", "computed", "errors", "first_error")),
        )
        .select_from(run_models.join(model_versions))
        .where(run_models.c.run_id == run)
        .order_by(model_versions.c.kind, model_versions.c.model)
    )
    with db.read() as connection:
        change_scored_by(connection, run)
        return read_frame(connection, query)


def last_started(db: Database, trigger: str) -> datetime | None:
    """Return when the last finished run with this trigger began, in UTC; None if none did."""
    query = sa.select(sa.func.max(runs.c.started_at)).filter_by(trigger=trigger, status="finished")
    with db.read() as connection:
        started: datetime | None = connection.scalar(query)
    return started.replace(tzinfo=UTC) if started else None


def retire_model(db: Database, model_id: str) -> None:
    """Remove a model from reports, and delete it if it is a saved variant.

    This is recorded as a run, so that the reports of earlier runs still show the model.

    Raises:
        ModelError: If the model is neither scored nor a saved variant.
    """
    this_variant = model_variants.c.name == model_id
    with scoring_lock(db):
        with db.read() as connection:
            scored = scored_models(connection)
            saved = connection.execute(sa.select(model_variants).where(this_variant)).first()
        if model_id not in scored and not saved:
            hint = did_you_mean(model_id, scored)
            raise ModelError(f"{model_id!r} is neither scored nor a saved variant.{hint}")
        with recorded_run(db, "retire", f"Retired {model_id}") as (run_id, _), db.write() as writer:
            writer.execute(model_variants.delete().where(this_variant))
            if model_id in scored:
                entry = {"run_id": run_id, "model_version_id": scored[model_id].version_id}
                writer.execute(
                    run_models.insert().values(**entry, state="retired", computed=0, errors=0)
                )
