"""Carry out a planned run: evaluate each model, here or in a worker, and store its outcomes.

Ordinary models run in batches, and learners by cross-validation. For costly models, see
`costly_queue`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchdb._util.progress import Progress
from benchdb.adapter import Model, Outcome, Status, evaluate
from benchdb.adapter.batch import Columns
from benchdb.adapter.learner import Learner
from benchdb.scoring.learning.cross_validation import PredictFolds, folds_to_fit, merge_folds
from benchdb.scoring.learning.training_set import load_training_set
from benchdb.scoring.pending import Ids
from benchdb.scoring.plan import Inputs, read_inputs
from benchdb.scoring.registry import data_files
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.work import Work
from benchdb.scoring.workers.executors import Executor, Step, Task
from benchdb.storage.database import Database

BATCH_ROWS = 10_000
BATCH_TIMEOUT_S = 300.0
COSTLY_TIMEOUT_S = 3600.0


def runs_here(registry: Registry, model: Model) -> bool:
    """Return whether a model runs in this process instead of in a worker.

    Plug-ins and costly models may hang or crash, so they go to a worker if it can rebuild them.
    """
    is_ours = registry.is_built_in(model.id) and not model.costly
    return is_ours or registry.recipe(model.id) is None


def note_files(registry: Registry, work: Work, opened: set[str]) -> None:
    """Add the data files that a plug-in opened while computing to its dependencies."""
    if folder := registry.folder(work.model.id):
        known = work.dependencies.files
        new = data_files.hashes(folder, set(data_files.local_files(folder, opened)) - set(known))
        work.dependencies = replace(work.dependencies, files=known | new)


class Scorer:
    """Evaluates and stores the planned work of one run.

    Args:
        db: The database.
        registry: The available models.
        works: All the work of the run, for the progress total.
        change: The change to the data that the run scores.
        timeout: The seconds that a worker has for one task; None for the defaults.
        progress: Called as predictions are completed.
    """

    def __init__(
        self,
        db: Database,
        registry: Registry,
        works: Sequence[Work],
        change: int,
        timeout: float | None,
        progress: Progress | None,
    ) -> None:
        self._db, self._registry, self._timeout, self._progress = db, registry, timeout, progress
        self._change = change
        self._done, self._total = 0, sum(len(work.revisions) for work in works)

    def score(self, works: Sequence[Work], executor: Executor) -> None:
        """Evaluate and store ``works``, which must all be for one kind of test."""
        if formulas := [work for work in works if not isinstance(work.model, Learner)]:
            with self._db.read() as connection:
                inputs = read_inputs(connection, formulas)
        for work in works:
            self._advance(work.model, 0)
            if isinstance(work.model, Learner):
                self._cross_validate(work, work.model, executor)
            else:
                # One transaction, so that no report sees a model half rescored.
                starts = range(0, len(work.revisions), BATCH_ROWS)
                batches = [work.revisions[start : start + BATCH_ROWS] for start in starts]
                self._store(work, list(self._batches(work, batches, inputs, executor)))

    def _cross_validate(self, work: Work, learner: Learner, executor: Executor) -> None:
        with self._db.read() as connection:
            tests = load_training_set(connection, learner, as_of=self._change)
        split = tests.split
        if tests.fault:
            outcome, formula = Outcome.blank(len(split.folds), Status.ERROR, tests.fault), ""
        else:
            folds = folds_to_fit(learner, split)
            shares = [folds] if runs_here(self._registry, learner) else [[n] for n in folds]
            steps = [PredictFolds(split, share) for share in shares]
            finished = self._run(work, [(step, tests.columns) for step in steps], executor)
            outcome, formula = merge_folds(split, ((steps[n], part) for n, part in finished))
        training_rows = split.teaches & ~np.isnan(outcome.predicted)
        studies = len(np.unique(split.studies[training_rows]))
        work.trained = {"tests": int(training_rows.sum()), "studies": studies, "formula": formula}
        if np.isnan(outcome.predicted).all():
            [(work.trained["why_not"], _)] = Counter(outcome.reason).most_common(1)
        self._store(
            work, [(work.revisions, outcome.take(np.isin(split.revisions, work.revisions)))]
        )
        self._advance(learner, len(work.revisions))

    def _batches(
        self, work: Work, batches: Sequence[Ids], inputs: Inputs, executor: Executor
    ) -> Iterator[tuple[Ids, Outcome]]:
        calls = [(evaluate, inputs.take(work.model, ids)) for ids in batches]
        for position, outcome in self._run(work, calls, executor):
            yield batches[position], outcome
            self._advance(work.model, len(outcome))

    def _run(
        self, work: Work, calls: Sequence[tuple[Step, Columns]], executor: Executor
    ) -> Iterator[tuple[int, Outcome]]:
        """Yield the position and outcome of each call as it finishes."""
        model, recipe = work.model, self._registry.recipe(work.model.id)
        if recipe is None or runs_here(self._registry, model):
            yield from enumerate(step(model, columns) for step, columns in calls)
            return
        limit = self._timeout or (COSTLY_TIMEOUT_S if model.costly else BATCH_TIMEOUT_S)
        tasks = [
            Task(recipe, table, len(table["revision_id"]), limit, step) for step, table in calls
        ]
        for position, outcome in executor.run(tasks):
            note_files(self._registry, work, tasks[position].opened)
            yield position, outcome

    def _store(self, work: Work, parts: Sequence[tuple[Ids, Outcome]]) -> None:
        with self._db.write() as connection:
            work.store(connection, parts)

    def _advance(self, model: Model, rows: int) -> None:
        self._done += rows
        if self._progress:
            self._progress(f"Scoring {model.id}", self._done, self._total)
