"""The `Executor` interface for scoring tasks, and its implementation with local processes."""

import queue
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from itertools import islice
from typing import Protocol

from benchdb._util.shutdown import STEP_S
from benchdb.adapter import Model, Outcome, Status, evaluate
from benchdb.adapter.batch import Columns
from benchdb.scoring.workers.file_tracking import files_read
from benchdb.scoring.workers.process import Lost, WorkerProcess

Step = Callable[[Model, Columns], Outcome]


class Recipe(Protocol):
    """What is sent to a worker in place of a model, whose functions cannot be pickled."""

    def build(self) -> Model:
        """Rebuild the model in the worker."""


@dataclass(frozen=True)
class Task:
    """One model to run on some specimens.

    Attributes:
        recipe: Rebuilds the model in the worker.
        columns: The inputs of the specimens.
        size: The number of specimens.
        timeout: The time limit, in seconds.
        step: The function to call with the model and the columns. It must be picklable.
        opened: The data files that the model read. It is filled when the task has run.
    """

    recipe: Recipe
    columns: Columns
    size: int
    timeout: float
    step: Step = evaluate
    opened: set[str] = field(default_factory=set, compare=False)

    def lost(self, how: Lost) -> Outcome:
        """Return an outcome in which every row is an error, because the worker gave no answer."""
        return Outcome.blank(self.size, Status.ERROR, how.reason)


class Executor(Protocol):
    """Runs tasks in other processes."""

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Outcome]]:
        """Yield each task's position and outcome as it finishes. A lost task gives errors.

        Tasks are drawn only as workers need them, so the caller can still change the later ones.
        """

    def close(self) -> None:
        """Abandon unfinished tasks, and free the workers."""


class LocalExecutor:
    """An `Executor` that uses processes on this machine.

    Args:
        jobs: The greatest number of processes.
        meanwhile: Called regularly while waiting. It may raise to stop the run.
    """

    def __init__(self, jobs: int = 1, meanwhile: Callable[[], None] = lambda: None) -> None:
        self._meanwhile = meanwhile
        self._workers = [WorkerProcess() for _ in range(jobs)]
        self._idle: queue.LifoQueue[WorkerProcess] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(jobs)

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Outcome]]:
        """Yield the position and outcome of each task as it finishes."""
        unsent = enumerate(tasks)
        futures: dict[Future[Outcome], int] = {}
        while True:
            for position, task in islice(unsent, len(self._workers) - len(futures)):
                futures[self._threads.submit(self._run, task)] = position
            if not futures:
                return
            for future in wait(futures, STEP_S, FIRST_COMPLETED).done:
                yield futures.pop(future), future.result()
            self._meanwhile()

    def close(self) -> None:
        """Abandon unfinished tasks, and stop the processes."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()

    def _run(self, task: Task) -> Outcome:
        worker = self._idle.get()
        try:
            return run_task(task, worker)
        finally:
            self._idle.put(worker)


def run_task(task: Task, worker: WorkerProcess) -> Outcome:
    """Run a task in a worker. If the worker dies, retry once: the model may not be the cause."""
    answer = worker.call(_evaluate, task, task.timeout)
    if isinstance(answer, Lost) and answer.died:
        answer = worker.call(_evaluate, task, task.timeout)
    if isinstance(answer, Lost):
        return task.lost(answer)
    outcome, opened = answer
    task.opened.update(opened)
    return outcome


def _evaluate(task: Task) -> tuple[Outcome, set[str]]:
    model = task.recipe.build()
    with files_read() as opened:
        outcome = task.step(model, task.columns)
    return outcome, opened
