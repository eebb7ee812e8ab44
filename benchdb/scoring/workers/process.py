"""A worker subprocess that runs function calls, and can hang or crash without harming its parent.

multiprocessing is not used: it would import the user's main script again, and it cannot stop a
single call in a pool.
"""

import io
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from benchdb._util.shutdown import OWN_GROUP, in_background, take_stdin, wait_for_future
from benchdb.adapter.threads import THREAD_VARIABLES

T = TypeVar("T")

# A stored code: never reword it. The predictions table has no column for the cause of an error,
# so this prefix of the reason is all that marks a lost call, in old databases as in new ones.
_LOST_CODE = "the worker "
_SERVE = f"import benchdb.adapter.engine, {__name__} as worker; worker.serve()"
_ONE_THREAD = dict.fromkeys(THREAD_VARIABLES.values(), "1")


@dataclass(frozen=True)
class Lost:
    """A call that gave no answer. ``died`` is True if the process ended by itself."""

    what_happened: str
    died: bool = False

    @property
    def reason(self) -> str:
        """The text to store as the reason for the error."""
        return _LOST_CODE + self.what_happened


def worker_was_lost(reason: str) -> bool:
    """Return whether a stored error came from a lost worker call, and not from the model."""
    return reason.startswith(_LOST_CODE)


class WorkerProcess:
    """One subprocess. It starts at the first call, and again after a timeout or a crash."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop the process permanently, even during another thread's call."""
        self._closed = True
        if process := self._process:
            _reap(process)

    def call(self, function: Callable[[Any], T], argument: object, timeout: float) -> T | Lost:
        """Call ``function(argument)`` in the worker.

        Args:
            function: A function that the worker can import.
            argument: A value that can be pickled.
            timeout: The time limit in seconds, not counting the start of the process.

        Returns:
            The function's result, or `Lost` if it raised, timed out or killed the process.
        """
        if self._closed:
            return Lost("was stopped")
        process = self._process = self._process or _start()
        requests, answers = process.stdin, process.stdout
        assert requests and answers

        def exchange() -> T | Lost:
            pickle.dump((function, argument), requests)
            requests.flush()
            answer: T | Lost = pickle.load(answers)
            return answer

        wait_for_future(in_background(lambda: answers.read(1)))  # start-up time is not limited
        in_time = wait_for_future(outcome := in_background(exchange), timeout)
        if in_time:
            with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
                return outcome.result()
        self._process = None
        code = _reap(process)
        if not in_time:
            return Lost(f"gave no answer within {timeout:g} s and was stopped")
        how = f"signal {-code}" if code < 0 else f"exit code {code}"
        return Lost(f"process died ({how})", died=True)


def _start() -> "subprocess.Popen[bytes]":
    environment = {**_ONE_THREAD, **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    for secret in ("BENCHDB_URL", "BENCHDB_DASHBOARD_SECRET", "PGPASSWORD"):
        environment.pop(secret, None)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=None if sys.__stderr__ else subprocess.DEVNULL,  # pythonw.exe has none
        env=environment,
        **OWN_GROUP,
    )


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """Kill the process and any that it has started, such as a solver."""
    if process.returncode is None:
        with suppress(OSError):
            if sys.platform == "win32":
                subprocess.run(
                    ["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True
                )
            else:
                os.killpg(process.pid, signal.SIGKILL)
    process.kill()


def _reap(process: "subprocess.Popen[bytes]") -> int:
    """Kill the process, close its pipes, and return its exit code."""
    _kill(process)
    code = process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    return code


def serve() -> None:
    """Answer calls until the parent closes the pipe. This is the main loop of the worker."""
    # A model's print() and input() must not touch the pipes.
    requests, answers = os.fdopen(take_stdin(), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # print() must not fail on a character that the code page lacks; stderr escapes those.
    sys.stdout = sys.stderr
    if isinstance(sys.stderr, io.TextIOWrapper) and "PYTHONIOENCODING" not in os.environ:
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    calls: queue.SimpleQueue[tuple[Callable[[Any], Any], Any]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        answers.write(b".")
        answers.flush()
        function, argument = calls.get()
        try:
            answer = pickle.dumps(function(argument))
        except Exception as error:
            answer = pickle.dumps(Lost(f"failed: {error}"))
        sys.stdout.flush()
        answers.write(answer)
