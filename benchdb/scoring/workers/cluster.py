"""Run scoring tasks on a Dask cluster."""

import threading
import time
import uuid
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from benchdb._util.extras import needs_extra
from benchdb.adapter import Outcome
from benchdb.errors import BenchdbError
from benchdb.scoring.workers.executors import Task, run_task
from benchdb.scoring.workers.process import Lost, WorkerProcess

CONNECT_TIMEOUT_S = 10
WORKERLESS_PATIENCE_S = 120

_kept = threading.local()


class ClusterExecutor:
    """An `Executor` that uses Dask workers, which need the same benchdb installed.

    Args:
        address: The address of the Dask scheduler.
        meanwhile: Called regularly while waiting. It may raise to stop the run.
    """

    def __init__(self, address: str, meanwhile: Callable[[], None] = lambda: None) -> None:
        try:
            import distributed
        except ImportError:
            raise BenchdbError(needs_extra("A cluster", "cluster")) from None
        self._address, self._meanwhile = address, meanwhile
        connect: Any = distributed.Client
        try:
            self._client = connect(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise BenchdbError(f"No Dask scheduler answers at {address}: {error}") from None

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
        """Yield the position and outcome of each task as it finishes."""
        pool = self._client.get_executor(pure=False)
        run = uuid.uuid4()
        waiting = {pool.submit(_run_in_subprocess, task, run): n for n, task in enumerate(tasks)}
        while waiting:
            for future in self._next_finished(waiting):
                position = waiting.pop(future)
                try:
                    outcome, opened = future.result()
                    tasks[position].opened.update(opened)
                except Exception as error:
                    if self._client.status != "running" or future.cancelled():
                        raise self._gone() from None
                    outcome = tasks[position].lost(Lost(f"was lost on the cluster: {error}"))
                yield position, outcome

    def close(self) -> None:
        """Disconnect from the scheduler."""
        self._client.close()

    def _next_finished(self, futures: Collection[Future[Any]]) -> set[Future[Any]]:
        last_seen = time.monotonic()
        while time.monotonic() - last_seen < WORKERLESS_PATIENCE_S:
            self._meanwhile()
            if finished := wait(futures, timeout=5, return_when=FIRST_COMPLETED).done:
                return finished
            try:
                if self._client.nthreads():
                    last_seen = time.monotonic()
            except Exception:  # a closed client fails in many ways
                raise self._gone() from None
        raise BenchdbError(f"The cluster at {self._address} has no workers.")

    def _gone(self) -> BenchdbError:
        return BenchdbError(f"The Dask scheduler at {self._address} went away.")


def _run_in_subprocess(task: Task, run: uuid.UUID) -> tuple[Outcome, set[str]]:
    """Run a task in a subprocess, which can be stopped at a timeout; a Dask task cannot.

    Starting one is slow, so each Dask thread keeps its own. It is kept for this run only, because
    the code on disk may differ in the next.
    """
    if getattr(_kept, "run", None) != run:
        if hasattr(_kept, "worker"):
            _kept.worker.close()
        _kept.run, _kept.worker = run, WorkerProcess()
    return run_task(task, _kept.worker), task.opened
