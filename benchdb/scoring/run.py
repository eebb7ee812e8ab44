"""The `score` function: one scoring run, which computes and stores what is missing or stale."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from itertools import groupby

import sqlalchemy as sa

from benchdb._util.progress import Progress
from benchdb.adapter import Model
from benchdb.adapter.learner import Learner
from benchdb.errors import BenchdbError, UsageError
from benchdb.quality.screening import rescreen
from benchdb.scoring.costly_queue import CostlyQueue, Planner
from benchdb.scoring.history import RunRecord, latest_run
from benchdb.scoring.lock import CostlyLock, is_costly_work_running, scoring_lock
from benchdb.scoring.pending import mark_not_submitted
from benchdb.scoring.plan import plan
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.scorer import BATCH_ROWS, BATCH_TIMEOUT_S, COSTLY_TIMEOUT_S, Scorer, runs_here
from benchdb.scoring.work import Work
from benchdb.scoring.workers.cluster import ClusterExecutor
from benchdb.scoring.workers.executors import Executor, LocalExecutor
from benchdb.storage.changes import latest_change
from benchdb.storage.database import Database
from benchdb.storage.predictions import scored_models

__all__ = ["BATCH_ROWS", "BATCH_TIMEOUT_S", "COSTLY_TIMEOUT_S", "RunSummary", "score"]


@dataclass(frozen=True)
class RunSummary:
    """What a scoring run did.

    Attributes:
        id: The number of the run. If costly work continued in later runs, that of the last.
        computed: The number of specimen and model pairs that were evaluated, whatever their status.
        errors: The number of these models' predictions now in error, from this or earlier runs.
        model_errors: One message for each model that has errors.
        load_failures: One message for each plug-in or variant that could not be loaded.
        left_out: The ids of the costly models that were not asked for.
        untrained: One message for each of the user's learners that could score no test.
        dropped: The ids of the costly models that were changed or retired before they finished.
        recorded: False if background scoring found nothing new, and so added no run to the history.

    Example:
        >>> summary = RunSummary(3, 1200, 0, model_errors=(), load_failures=(), left_out=())
        >>> summary.ok, str(summary)
        (True, 'Run 3: 1,200 predictions computed.')
    """

    id: int
    computed: int
    errors: int
    model_errors: tuple[str, ...]
    load_failures: tuple[str, ...]
    left_out: tuple[str, ...]
    untrained: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    recorded: bool = True

    @property
    def ok(self) -> bool:
        """Whether every model was loaded and none has errors."""
        return not (self.model_errors or self.load_failures)

    def __str__(self) -> str:
        done = f"{self.computed:,} predictions computed" if self.computed else "nothing to compute"
        said = f"Run {self.id}: {done}" if self.recorded else "Nothing new to score"
        return said + (f", {self.errors:,} errors." if self.errors else ".")


def score(
    db: Database,
    registry: Registry,
    *,
    models: Sequence[str] = (),
    kind: str | None = None,
    costly: bool = False,
    jobs: int = 1,
    cluster: str | None = None,
    timeout: float | None = None,
    retry_errors: bool = False,
    force: bool = False,
    trigger: str = "manual",
    wait: bool = True,
    background: bool = False,
    progress: Progress | None = None,
) -> RunSummary:
    """Compute and store the predictions that are missing or stale.

    A fault in a model is not raised. It is stored as an error, and reported in the summary. Costly
    models come last, and other runs do not wait for them.

    Args:
        db: The database.
        registry: The available models, from `load_registry`.
        models: The ids of the models to score. By default, all except the costly ones.
        kind: Score only "bond", "shear" or "flexure" models.
        costly: Whether to include the costly models when none is named.
        jobs: The number of worker processes for costly models and plug-ins.
        cluster: The address of a Dask scheduler, for costly models and the fits of plug-ins.
        timeout: The seconds that a worker has for one batch or fold (by default 300), or for one
            specimen of a costly model (by default 3600).
        retry_errors: Whether to retry the errors of costly models. Other errors are always retried.
        force: Whether to compute fresh scores again. Earlier runs keep their numbers.
        trigger: What started the run, for the history.
        wait: Whether to wait for another run to end. If False, raise BenchdbError instead.
        background: Whether to give way to anyone who asks for a costly model, and to leave the
            costly models to a process that is already computing them.
        progress: Called with a message, the number of predictions done, and their total.

    Returns:
        The counts of predictions and errors, and any messages.

    Raises:
        ModelError: If a named model does not exist.
        UsageError: If ``jobs`` or ``timeout`` is not positive, or no named model is of ``kind``.

    Example:
        >>> from benchdb.scoring.registry.loading import load_registry
        >>> db = Database.open("lab.db")  # made by `benchdb init`
        >>> score(db, load_registry(db=db), kind="bond").ok
        True
        >>> db.close()
    """
    if jobs < 1 or (timeout is not None and timeout <= 0):
        raise UsageError("The number of jobs and the timeout must be above zero.")
    offered = [registry.get(name) for name in dict.fromkeys(models or registry.models)]
    offered = [model for model in offered if kind in (None, model.kind)]
    if models and not offered:
        raise UsageError(f"None of the named models is for {kind} tests.")
    left_out = [] if models or costly else [model.id for model in offered if model.costly]
    chosen = [model for model in offered if model.id not in left_out]

    def priority(model: Model) -> tuple[bool, bool, str]:
        """Sort quick models first, so that their scores do not wait for slow ones."""
        trains = isinstance(model, Learner) and not runs_here(registry, model)
        return model.costly, trains, model.kind

    def planner(reader: sa.Connection, some: Sequence[Model], run: int, change: int) -> list[Work]:
        return plan(reader, registry, some, run, change, retry_errors, force)

    def workers(meanwhile: Callable[[], None]) -> Executor:
        return ClusterExecutor(cluster, meanwhile) if cluster else LocalExecutor(jobs, meanwhile)

    chosen.sort(key=priority)
    record = RunRecord(db, trigger, " ".join(registry.failures))
    queue = CostlyQueue(db, registry, record, planner, timeout, progress)

    with CostlyLock(db, background=background) as costly_lock:
        with ExitStack() as stack:
            confirm_lock = stack.enter_context(scoring_lock(db, wait=wait, progress=progress))
            local = stack.enter_context(closing(LocalExecutor(jobs, confirm_lock)))
            stack.enter_context(record.recording_failure())
            rescreen(db)
            if any(model.costly for model in chosen):
                costly_lock.take_if_free()
            elsewhere = not costly_lock.is_held and is_costly_work_running(db)
            # An empty run would end the run of the costly work, and so add two to the history.
            if background and elsewhere and (idle := _if_nothing_new(db, planner, chosen)):
                return replace(_summary(*idle, registry, left_out), recorded=False)
            change = record.start(beside_costly_work=elsewhere)
            with db.read() as connection:
                works = planner(connection, chosen, record.id, change)
            with db.write() as connection:
                mark_not_submitted(connection, record.id, change)
                for work in works:
                    if not work.revisions.size:
                        work.store(connection, ())

            queued = [work for work in works if _is_queued(work)]
            works = [work for work in works if not _is_queued(work)]
            busy = [work for work in works if work.revisions.size]
            scorer = Scorer(db, registry, busy, change, timeout, progress)
            for (is_costly, trains, _), group in groupby(busy, lambda work: priority(work.model)):
                executor: Executor = local
                if cluster and (is_costly or trains):
                    executor = stack.enter_context(closing(workers(confirm_lock)))
                scorer.score(list(group), executor)
            for work in queued:
                queue.add(work)
            if not (len(queue) and costly_lock.is_held):
                record.finish()
                costly_lock.release()

        if len(queue) and (costly_lock.is_held or not background):
            if not (costly_lock.is_held or wait):
                raise BenchdbError("Another run is computing costly models. Try when it ends.")
            if progress and (quick := sum(work.computed for work in works)):
                progress(f"Run {record.id}: {quick:,} predictions of quick models computed.", 0, 0)
            with record.recording_failure():
                queue.run(costly_lock, workers)

    return replace(
        _summary(record.id, [*works, *queue.works.values()], registry, left_out),
        computed=sum(work.computed for work in works) + queue.computed,
        dropped=tuple(queue.dropped),
    )


def _is_queued(work: Work) -> bool:
    """Return whether it goes specimen by specimen. A learner cannot, even if it is costly."""
    return bool(work.revisions.size) and work.model.costly and not isinstance(work.model, Learner)


def _if_nothing_new(
    db: Database, planner: Planner, models: Sequence[Model]
) -> tuple[int, list[Work]] | None:
    """Return the latest run and the planned work, if that holds only retries and queued tests."""
    with db.read() as connection:
        run, change = latest_run(connection)
        if change != latest_change(connection):
            return None
        reported = {model.version_id for model in scored_models(connection).values()}
        works = planner(connection, models, run, change)
    is_old = all(
        work.version_id in reported
        and (_is_queued(work) or work.errors.keys() >= set(work.revisions.tolist()))
        for work in works
    )
    return (run, works) if is_old else None


def _summary(
    run: int, works: Sequence[Work], registry: Registry, left_out: Sequence[str]
) -> RunSummary:
    return RunSummary(
        id=run,
        computed=sum(work.computed for work in works),
        errors=sum(len(work.errors) for work in works),
        model_errors=tuple(
            f"{work.model.id} erred on {len(work.errors):,} of its specimens: "
            f"{work.errors[min(work.errors)]}"
            for work in works
            if work.errors
        ),
        load_failures=tuple(registry.failures),
        left_out=tuple(left_out),
        untrained=tuple(
            f"{work.model.id} scored no test: {work.trained['why_not']}."
            for work in works
            if "why_not" in work.trained
            and not (work.errors or registry.is_built_in(work.model.id))
        ),
    )
