"""Compute costly models one specimen at a time, without holding up other runs.

The queue is worked on without the scoring lock, so any other run can start at once. A result is
stored in the queue's run only while that is the latest run: a later run has ended it, and its
report must not change. The queue then continues in a new run, on the data that the later one
scored.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb._util.progress import Progress
from benchdb.adapter import Model, Outcome, Status, evaluate
from benchdb.adapter.batch import Columns
from benchdb.adapter.engine import screen
from benchdb.scoring.costly_progress import CostlyProgress, computed_tests
from benchdb.scoring.history import RunRecord, latest_run
from benchdb.scoring.lock import CostlyLock, scoring_lock
from benchdb.scoring.plan import Inputs, read_inputs
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.scorer import COSTLY_TIMEOUT_S, note_files
from benchdb.scoring.work import Work
from benchdb.scoring.workers.executors import Executor, Task
from benchdb.storage.database import Database
from benchdb.storage.predictions import PACE, scored_models

QUEUED = "Queued: "
"""Starts the progress message which says that only costly work is left."""

Planner = Callable[[sa.Connection, Sequence[Model], int, int], list[Work]]
"""Takes a connection, the models, a run's id and the change that it scores."""


class _GiveWay(Exception):
    """Someone waits to compute costly models, and this is background work."""


class CostlyQueue:
    """The specimens that costly models have yet to compute.

    Args:
        db: The database.
        registry: The available models.
        record: Records the runs in which the results are stored.
        planner: Plans the work again, when the queue continues in a new run.
        timeout: The seconds that a worker has for one specimen; None for the default.
        progress: Called as specimens are completed.

    Attributes:
        works: The latest work of each model, by id.
        computed: The number of predictions stored, in all runs.
        dropped: The ids of the models that were changed or retired meanwhile.
    """

    def __init__(
        self,
        db: Database,
        registry: Registry,
        record: RunRecord,
        planner: Planner,
        timeout: float | None,
        progress: Progress | None,
    ) -> None:
        self._db, self._registry, self._record, self._planner = db, registry, record, planner
        self._timeout, self._progress = timeout or COSTLY_TIMEOUT_S, progress or (lambda *_: None)
        self.works: dict[str, Work] = {}
        self.computed = 0
        self.dropped: list[str] = []
        self._inputs: dict[str, Inputs] = {}
        # By model: the revisions that wait, as an ordered set, and those that this queue stored.
        self._waiting: dict[str, dict[int, None]] = {}
        self._stored: dict[str, set[int]] = defaultdict(set)
        self._done: Counter[str] = Counter()

    def __len__(self) -> int:
        return sum(map(len, self._waiting.values()))

    def add(self, work: Work) -> None:
        """Store the specimens that the model cannot take, and queue the others.

        The caller must hold the scoring lock. Specimens that are new to the queue go first.
        """
        name = work.model.id
        with self._db.read() as connection:
            self._inputs[name] = inputs = read_inputs(connection, [work])
        screened = screen(work.model, inputs.take(work.model, work.revisions))
        eligible = screened.status == Status.OK.value
        queued, before = work.revisions[eligible].tolist(), self._waiting.get(name, {})
        with self._db.write() as connection:
            work.store(connection, [(work.revisions[~eligible], screened.take(~eligible))])
            assert work.version_id is not None
            work.pace = scored_models(connection)[name].declaration.get(PACE)
            if not work.forced:
                retried = len(work.errors.keys() & queued)
                self._done[name] = computed_tests(connection, work.version_id) - retried
        self.works[name] = work
        self.computed += work.computed
        self._stored[name].update(work.revisions[~eligible].tolist())
        self._waiting[name] = dict.fromkeys(sorted(queued, key=before.__contains__))

    def run(self, lock: CostlyLock, workers: Callable[[Callable[[], None]], Executor]) -> None:
        """Compute the queue. The caller must not hold the scoring lock.

        Args:
            lock: The lock on costly work, which is waited for if it is not yet held.
            workers: Makes an executor from the function that it must call while it waits.
        """

        def meanwhile() -> None:
            lock.confirm()
            if lock.must_give_way():
                raise _GiveWay

        while len(self):
            if not lock.is_held:
                lock.take(self._progress)
                self._continue_in_new_run()
                continue
            self._announce()
            with (
                suppress(_GiveWay),
                self._db.writing_only_if(lock.confirm),
                closing(workers(meanwhile)) as executor,
            ):
                while len(self):
                    self._compute(next(filter(self._waiting.get, self._waiting)), executor)
            self._record.finish()
            lock.release()
        self._record.finish()

    def _compute(self, name: str, executor: Executor) -> None:
        """Compute one model's waiting specimens, and any that join them meanwhile."""
        started, outcomes = time.monotonic(), self._outcomes(self.works[name].model, executor)
        for finished, (revision, outcome, opened) in enumerate(outcomes, 1):
            self._store(name, revision, outcome, opened, (time.monotonic() - started) / finished)
            if name not in self._waiting:
                return
            now = self._progress_of(name)
            label = f"Scoring {name}" + (f", {now.time_left}" if now.waiting else "")
            self._progress(label, now.done, now.total)

    def _outcomes(
        self, model: Model, executor: Executor
    ) -> Iterator[tuple[int, Outcome, set[str]]]:
        """Yield each revision as it finishes, with its outcome and the files that were read."""
        under_way: set[int] = set()

        def specimens() -> Iterator[tuple[int, Columns]]:
            while free := next((r for r in self._waiting[model.id] if r not in under_way), None):
                under_way.add(free)
                yield free, self._inputs[model.id].take(model, np.array([free]))

        if (recipe := self._registry.recipe(model.id)) is None:
            yield from ((n, evaluate(model, columns), set()) for n, columns in specimens())
            return
        sent: list[tuple[int, Task]] = []

        def tasks() -> Iterator[Task]:
            for revision, columns in specimens():
                sent.append((revision, Task(recipe, columns, 1, self._timeout)))
                yield sent[-1][1]

        for position, outcome in executor.run(tasks()):
            revision, task = sent[position]
            under_way.remove(revision)
            yield revision, outcome, task.opened

    def _store(
        self, name: str, revision: int, outcome: Outcome, opened: set[str], pace: float
    ) -> None:
        """Store one result, unless its specimen or its model has changed meanwhile."""
        while revision in self._waiting.get(name, ()):
            with self._db.write() as connection:
                if is_latest := latest_run(connection)[0] == self._record.id:
                    work = self.works[name]
                    work.pace = round(pace, 3)
                    note_files(self._registry, work, opened)
                    work.store(connection, [(np.array([revision]), outcome)])
            if is_latest:
                del self._waiting[name][revision]
                self._stored[name].add(revision)
                self._done[name] += 1
                self.computed += 1
            else:
                self._continue_in_new_run()

    def _continue_in_new_run(self) -> None:
        """Plan again on the data of the latest run, and start a run if anything is left."""
        with scoring_lock(self._db):
            with self._db.read() as connection:
                last, change = latest_run(connection)
                reported = {model.version_id for model in scored_models(connection).values()}
                models = [self.works[name].model for name in self._waiting]
                planned = {
                    w.model.id: w for w in self._planner(connection, models, last + 1, change)
                }
            left = []
            for name in list(self._waiting):
                version, work = self.works[name].version_id, planned.get(name)
                if version not in reported or (work and work.version_id != version):
                    self.dropped.append(name)
                    del self._waiting[name], self.works[name]
                elif work and (rest := np.setdiff1d(work.revisions, [*self._stored[name]])).size:
                    left.append(replace(work, revisions=rest))
                else:
                    self._waiting[name] = {}
                    self.works[name].errors = work.errors if work else {}
            if left:
                self._record.start(change)
            for work in left:
                self.add(work)

    def _announce(self) -> None:
        queued = (self._progress_of(name) for name, waiting in self._waiting.items() if waiting)
        said = (f"{count(m.waiting, 'test')} for {m.model}, {m.time_left}" for m in queued)
        self._progress(f"{QUEUED}{'; '.join(said)}. Other runs need not wait for this.", 0, 0)

    def _progress_of(self, name: str) -> CostlyProgress:
        work, waiting = self.works[name], len(self._waiting[name])
        return CostlyProgress(name, work.model.title, self._done[name], waiting, work.pace, True)
