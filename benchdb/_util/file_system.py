"""Replacing and moving files, which Windows refuses while any program has them open."""

import time
from contextlib import suppress
from pathlib import Path

_PAUSES_S = (0.05, 0.2, 0.5)
_ACCESS_DENIED, _SHARING_VIOLATION = 5, 32


def replace_file(new: Path, old: Path) -> None:
    """Outlast a virus scanner or an indexer, which holds a file for a moment."""
    for pause in _PAUSES_S:
        with suppress(PermissionError):
            new.replace(old)
            return
        time.sleep(pause)
    new.replace(old)


def why_unwritable(error: OSError) -> str:
    """The cause, in a user's words."""
    if getattr(error, "winerror", None) in (_ACCESS_DENIED, _SHARING_VIOLATION):
        return "it is open in another program, such as Excel, or is read-only"
    return error.strerror or str(error)
