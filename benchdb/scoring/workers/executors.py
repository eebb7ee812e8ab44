"""The executor interface, and the executor that uses this machine's processes."""

import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Protocol

from benchdb._util.shutdown import STEP_S
from benchdb.adapter import Model, Outcome, Status, evaluate
from benchdb.adapter.batch import Columns
from benchdb.scoring.workers.file_tracking import files_read
from benchdb.scoring.workers.process import Lost, WorkerProcess

Step = Callable[[Model, Columns], Outcome]


class Recipe(Protocol):
    """What travels to a worker in place of a model, whose functions cannot."""

    def build(self) -> Model: ...


@dataclass(frozen=True)
class Task:
    """One model on some specimens."""

    recipe: Recipe
    columns: Columns
    size: int
    timeout: float
    step: Step = evaluate
    """What to do with them. It must pickle."""
    opened: set[str] = field(default_factory=set, compare=False)
    """The data files that the model read, once the task has run."""

    def lost(self, how: Lost) -> Outcome:
        return Outcome.blank(self.size, Status.ERROR, how.reason)


class Executor(Protocol):
    """Somewhere to run tasks."""

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
        """Each task's position and outcome, as it finishes. A lost task's rows are errors."""

    def close(self) -> None:
        """Abandon what is unfinished, and free the workers."""


class LocalExecutor:
    """Runs tasks in up to ``jobs`` processes, and calls ``meanwhile`` as it waits for them."""

    def __init__(self, jobs: int = 1, meanwhile: Callable[[], None] = lambda: None) -> None:
        self._meanwhile = meanwhile
        self._workers = [WorkerProcess() for _ in range(jobs)]
        self._idle: queue.LifoQueue[WorkerProcess] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(jobs)

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
        futures = {self._threads.submit(self._run, task): n for n, task in enumerate(tasks)}
        while futures:
            finished = wait(futures, STEP_S, FIRST_COMPLETED).done
            self._meanwhile()
            for future in finished:
                yield futures.pop(future), future.result()

    def close(self) -> None:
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
    """Run a task to its end. A death may not be the model's fault, so it gets a second try."""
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
