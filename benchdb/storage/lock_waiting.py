"""Waiting for a lock: aloud, not for ever, and only until Ctrl-C."""

import logging
import sys
import time
from collections.abc import Callable

from benchdb.errors import StorageError

SILENCE_S = 2.0
PATIENCE_S = 600.0
_PAUSE_S = 0.05

log = logging.getLogger("benchdb.storage")


def wait_until(attempt: Callable[[], object], name: str, holder: Callable[[], str]) -> None:
    """Repeat the attempt until it succeeds. ``holder`` says who has ``name`` locked."""
    # Recording that a run was interrupted must not begin the wait that Ctrl-C has just ended.
    is_stopping = isinstance(sys.exception(), KeyboardInterrupt)
    started, announced = time.monotonic(), False
    while not attempt():
        waited = time.monotonic() - started
        if waited > (SILENCE_S if is_stopping else PATIENCE_S):
            raise StorageError(f"{name}: {holder()} has kept it locked for {waited:.0f} s.")
        if waited > SILENCE_S and not announced:
            announced = True
            log.warning(
                "Waiting up to %g minutes for %s, which is locked by %s. Ctrl-C stops it.",
                *(PATIENCE_S / 60, name, holder()),
            )
        time.sleep(_PAUSE_S)
