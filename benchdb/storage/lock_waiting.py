"""Wait for a database lock, with a message, a time limit and support for Ctrl-C."""

import logging
import sys
import time
from collections.abc import Callable

from benchdb.errors import StorageError

WARN_AFTER_S = 2.0
"""Seconds to wait before telling the user."""
TIMEOUT_S = 600.0
"""Seconds to wait before giving up."""
_PAUSE_S = 0.05

log = logging.getLogger("benchdb.storage")


def wait_until(attempt: Callable[[], object], name: str, holder: Callable[[], str]) -> None:
    """Repeat an attempt to take a lock until it succeeds.

    Args:
        attempt: Tries once, and returns a true value on success.
        name: The database's name, for messages.
        holder: Returns a description of who has the lock, for messages.

    Raises:
        StorageError: The time limit has passed.
    """
    # After Ctrl-C, recording the interrupted run must not start another long wait.
    is_stopping = isinstance(sys.exception(), KeyboardInterrupt)
    started, announced = time.monotonic(), False
    while not attempt():
        waited = time.monotonic() - started
        if waited > (WARN_AFTER_S if is_stopping else TIMEOUT_S):
            raise StorageError(f"{name}: {holder()} has kept it locked for {waited:.0f} s.")
        if waited > WARN_AFTER_S and not announced:
            announced = True
            log.warning(
                "Waiting up to %g minutes for %s, which is locked by %s. Ctrl-C stops it.",
                *(TIMEOUT_S / 60, name, holder()),
            )
        time.sleep(_PAUSE_S)
