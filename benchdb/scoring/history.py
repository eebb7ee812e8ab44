"""Record and list scoring runs, and retire models from reports."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

import pandas as pd
import sqlalchemy as sa

from benchdb._version import METHODS_VERSION, __version__
from benchdb.errors import ModelError, StorageError, did_you_mean
from benchdb.scoring.lock import is_being_scored, is_costly_work_running, scoring_lock
from benchdb.storage.changes import latest_change
from benchdb.storage.database import Database
from benchdb.storage.predictions import change_scored_by, scored_models
from benchdb.storage.rows import next_id, now, read_frame
from benchdb.storage.schema import model_variants, model_versions, run_models, runs

_HAS_COSTLY_WORK = sa.exists().where(
    run_models.c.run_id == runs.c.id, run_models.c.state == "partial"
)


class RunRecord:
    """Records the start and end of a process's runs. Costly work may take several in turn.

    Args:
        db: The database.
        trigger: What started the runs, such as "manual" or "submit".
        message: A note to store with each.

    Attributes:
        id: The id of the latest of them, or 0 before the first.
    """

    def __init__(self, db: Database, trigger: str, message: str = "") -> None:
        self._db, self._trigger, self._message = db, trigger, message
        self.id, self._is_open = 0, False

    def start(self, change: int | None = None, *, beside_costly_work: bool = False) -> int:
        """Start a run, which ends all earlier ones. The caller must hold the scoring lock.

        Args:
            change: The change to the data that it scores. By default, the latest.
            beside_costly_work: Whether another process is computing costly models.

        Returns:
            The change that it scores.
        """
        with self._db.write() as connection:
            run_id = next_id(connection, runs)
            change = latest_change(connection) if change is None else change
            unended = runs.update().where(runs.c.status == "running")
            if beside_costly_work:
                note = f"Gave way to run {run_id}. Its costly models continue in a later run."
                connection.execute(
                    unended.where(_HAS_COSTLY_WORK).values(
                        status="finished",
                        finished_at=now(),
                        message=sa.func.coalesce(runs.c.message, note),
                    )
                )
            # This process holds the lock, so any other run still marked as running has died.
            connection.execute(unended.values(status="interrupted"))
            connection.execute(
                runs.insert().values(
                    id=run_id,
                    trigger=self._trigger,
                    status="running",
                    started_at=now(),
                    change_id=change or None,
                    software=f"benchdb {__version__}",
                    methods=METHODS_VERSION,
                    message=self._message or None,
                )
            )
        self.id, self._is_open = run_id, True
        return change

    def finish(self, status: str = "finished", **values: str) -> None:
        """Record the end of the run, unless it has ended already."""
        if self._is_open:
            with self._db.write() as connection:
                this_run = runs.update().where(runs.c.id == self.id, runs.c.status != "finished")
                connection.execute(this_run.values(finished_at=now(), status=status, **values))
            self._is_open = False

    @contextmanager
    def recording_failure(self) -> Iterator[None]:
        """End the run as failed or interrupted if the block raises."""
        try:
            yield
        except BaseException as error:
            with suppress(StorageError):
                if isinstance(error, Exception):
                    self.finish("failed", message=str(error))
                else:
                    self.finish("interrupted")
            raise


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
    record = RunRecord(db, trigger, message)
    change = record.start(beside_costly_work=is_costly_work_running(db))
    with record.recording_failure():
        yield record.id, change
    record.finish()


def latest_run(connection: sa.Connection) -> tuple[int, int]:
    """Return the id of the latest run and the change that it scored, or zeros if there is none."""
    row = connection.execute(runs.select().order_by(runs.c.id.desc()).limit(1)).first()
    return (row.id, row.change_id or 0) if row else (0, 0)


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
    if (table["status"] == "running").any() and not _is_a_run_alive(db):
        # Read again: the run may have finished normally since the first read.
        seen = table["run"].max()
        with db.read() as connection:
            table = read_frame(connection, query)
        is_dead = (table["status"] == "running") & (table["run"] <= seen)
        table["status"] = table["status"].mask(is_dead, "interrupted")
    duration = (table.pop("finished_at") - table["started_at"]).dt.total_seconds()
    table.insert(4, "duration_s", duration.round(2))
    table["started_at"] = table["started_at"].dt.floor("s")
    return table


def _is_a_run_alive(db: Database) -> bool:
    if is_being_scored(db):
        return True
    with db.read() as connection:
        query = sa.select(runs.c.id).where(runs.c.status == "running", _HAS_COSTLY_WORK)
        is_costly = connection.scalar(query) is not None
    return is_costly and is_costly_work_running(db)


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
