"""Stop processes cleanly and keep waits interruptible, on both POSIX and Windows.

Windows cannot send SIGTERM to another process, and its Ctrl-C does not interrupt a wait on a pipe,
socket or lock. So a parent stops a child by closing the child's stdin, and the main thread waits in
short steps.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")

STEP_S = 0.2
"""The longest time, in seconds, that the main thread may block in one wait."""
LIFELINE_VARIABLE = "BENCHDB_STOP_WITH_PARENT"
"""The environment variable that tells a child process to stop when its stdin closes."""

OWN_GROUP: dict[str, Any]
"""Options for `subprocess.Popen` so that the terminal's Ctrl-C does not reach the child."""
if sys.platform == "win32":
    OWN_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP = {"start_new_session": True}


@contextmanager
def sigterm_interrupts() -> Iterator[None]:
    """Treat SIGTERM and Ctrl-Break like Ctrl-C, and ignore a second one while cleaning up.

    If the parent has set `LIFELINE_VARIABLE`, the closing of stdin counts as SIGTERM.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    requests = [getattr(signal, name) for name in ("SIGTERM", "SIGBREAK") if hasattr(signal, name)]

    def interrupt(*_: object) -> None:
        for request in requests:
            signal.signal(request, signal.SIG_IGN)
        raise KeyboardInterrupt

    before = {request: signal.signal(request, interrupt) for request in requests}
    try:
        if os.environ.pop(LIFELINE_VARIABLE, None):
            stop_with_parent()
        yield
    finally:
        for request, handler in before.items():
            signal.signal(request, handler)


def stop_with_parent(grace: float | None = None) -> None:
    """Raise SIGTERM in this process when stdin closes, which happens however the parent ends.

    If ``grace`` is given, the process exits that many seconds later, even if it is still busy.
    """
    parent_pipe = take_stdin()

    def watch() -> None:
        while os.read(parent_pipe, 1024):
            pass
        if sys.platform == "win32":
            signal.raise_signal(signal.SIGTERM)  # os.kill would end the process at once
        else:
            os.kill(os.getpid(), signal.SIGTERM)
        if grace is not None:
            time.sleep(grace)
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def take_stdin() -> int:
    """Move stdin to a new file descriptor and return it. Descriptor 0 becomes the null device.

    On Windows, a blocked read of stdin also blocks anything else that uses it, such as loading a
    DLL.
    """
    moved = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return moved


def stop_child(child: "subprocess.Popen[Any]", grace: float) -> None:
    """Close a child's stdin to stop it. Kill it after ``grace`` seconds, or on Ctrl-C."""
    try:
        if child.stdin:
            child.stdin.close()
        wait_for_future(in_background(child.wait), grace)
    finally:
        child.kill()
        child.wait()


def in_background(function: Callable[[], T]) -> Future[T]:
    """Call a function in a daemon thread, which delays neither Ctrl-C nor the program's exit."""
    outcome: Future[T] = Future()

    def call() -> None:
        try:
            outcome.set_result(function())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=call, daemon=True).start()
    return outcome


def wait_for_future(future: Future[Any], seconds: float = float("inf")) -> bool:
    """Wait up to ``seconds`` for a future, allowing Ctrl-C, and return whether it is done."""
    deadline = time.monotonic() + seconds
    while not future.done() and (left := deadline - time.monotonic()) > 0:
        wait([future], min(left, STEP_S))
    return future.done()
