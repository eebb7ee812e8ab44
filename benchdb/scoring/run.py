"""A scoring run: compute what is missing or stale, and store it."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import groupby

from benchdb._util.progress import Progress
from benchdb.adapter import Model
from benchdb.adapter.learner import Learner
from benchdb.errors import UsageError
from benchdb.quality.screening import rescreen
from benchdb.scoring.history import recorded_run
from benchdb.scoring.lock import scoring_turn
from benchdb.scoring.pending import pass_over_submissions
from benchdb.scoring.plan import plan
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.scorer import BATCH_ROWS, BATCH_TIMEOUT_S, COSTLY_TIMEOUT_S, Scorer, runs_here
from benchdb.scoring.workers.cluster import ClusterExecutor
from benchdb.scoring.workers.executors import Executor, LocalExecutor
from benchdb.storage.database import Database

__all__ = ["BATCH_ROWS", "BATCH_TIMEOUT_S", "COSTLY_TIMEOUT_S", "RunSummary", "score"]


@dataclass(frozen=True)
class RunSummary:
    """What a run did. ``errors`` counts every error that stands, new or not."""

    id: int
    computed: int
    errors: int
    model_errors: tuple[str, ...]
    """A line for each model that erred."""
    load_failures: tuple[str, ...]
    """A line for each plug-in or variant that could not be loaded."""
    left_out: tuple[str, ...]
    """The costly models that were not asked for."""
    untrained: tuple[str, ...] = ()
    """A line for each of the user's learners that could score no test."""

    @property
    def ok(self) -> bool:
        """Whether every model loaded and none erred."""
        return not (self.model_errors or self.load_failures)

    def __str__(self) -> str:
        done = f"{self.computed:,} predictions computed" if self.computed else "nothing to compute"
        return f"Run {self.id}: {done}" + (f", {self.errors:,} errors." if self.errors else ".")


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
    progress: Progress | None = None,
) -> RunSummary:
    """Score the named models; by default all but the costly ones, which ``costly`` adds.

    Costly models and plug-ins run in ``jobs`` worker processes; costly ones and plug-ins' fits on a
    Dask ``cluster`` if there is one. ``timeout`` is the seconds a worker has for a batch, a fold,
    or one specimen of a costly model. ``force`` computes again what looks fresh; earlier runs keep
    their numbers. If another run is under way this one waits, unless ``wait`` is off.
    """
    if jobs < 1 or (timeout is not None and timeout <= 0):
        raise UsageError("The number of jobs and the timeout must be above zero.")
    offered = [registry.get(name) for name in dict.fromkeys(models or registry.models)]
    offered = [model for model in offered if kind in (None, model.kind)]
    if models and not offered:
        raise UsageError(f"None of the named models is for {kind} tests.")
    left_out = [] if models or costly else [model.id for model in offered if model.costly]
    chosen = [model for model in offered if model.id not in left_out]

    def turn(model: Model) -> tuple[bool, bool, str]:
        """The quick ones first, so that their scores do not wait for the slow ones'."""
        trains = isinstance(model, Learner) and not runs_here(registry, model)
        return model.costly, trains, model.kind

    chosen.sort(key=turn)

    with ExitStack() as stack:
        confirm_turn = stack.enter_context(scoring_turn(db, wait=wait, progress=progress))
        local = stack.enter_context(closing(LocalExecutor(jobs, confirm_turn)))
        rescreen(db)
        failures = " ".join(registry.failures)
        run_id, change = stack.enter_context(recorded_run(db, trigger, failures))
        with db.read() as connection:
            works = plan(connection, registry, chosen, run_id, change, retry_errors, force)
        with db.write() as connection:
            pass_over_submissions(connection, run_id, change)
            for work in works:
                if not work.revisions.size:
                    work.store(connection, ())

        busy = [work for work in works if work.revisions.size]
        scorer = Scorer(db, registry, busy, change, timeout, progress)
        for (is_costly, trains, _), group in groupby(busy, lambda work: turn(work.model)):
            executor: Executor = local
            if cluster and (is_costly or trains):
                executor = stack.enter_context(closing(ClusterExecutor(cluster, confirm_turn)))
            scorer.score(list(group), executor)

    erring = [
        f"{work.model.id} erred on {len(work.errors):,} of its specimens: "
        f"{work.errors[min(work.errors)]}"
        for work in works
        if work.errors
    ]
    return RunSummary(
        id=run_id,
        computed=sum(work.computed for work in works),
        errors=sum(len(work.errors) for work in works),
        model_errors=tuple(erring),
        load_failures=tuple(registry.failures),
        left_out=tuple(left_out),
        untrained=tuple(
            f"{work.model.id} scored no test: {work.trained['why_not']}."
            for work in works
            if "why_not" in work.trained
            and not (work.errors or registry.is_built_in(work.model.id))
        ),
    )
