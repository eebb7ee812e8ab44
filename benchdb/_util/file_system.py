"""Replace files and explain write errors, allowing for file locking on Windows."""

import time
from contextlib import suppress
from pathlib import Path

_PAUSES_S = (0.05, 0.2, 0.5)
_ACCESS_DENIED, _SHARING_VIOLATION = 5, 32


def replace_file(new: Path, old: Path) -> None:
    """Rename ``new`` to ``old``, replacing it, and retry briefly if permission is denied.

    Windows refuses while any program has the file open, as a virus scanner or indexer may for a
    moment.
    """
    for pause in _PAUSES_S:
        with suppress(PermissionError):
            new.replace(old)
            return
        time.sleep(pause)
    new.replace(old)


def why_unwritable(error: OSError) -> str:
    """Return the cause of a write error in plain words, for use in a message."""
    if getattr(error, "winerror", None) in (_ACCESS_DENIED, _SHARING_VIOLATION):
        return "it is open in another program, such as Excel, or is read-only"
    return error.strerror or str(error)
