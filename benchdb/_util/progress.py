"""Report the progress of long tasks: a bar on a terminal, and plain lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[str, int, int], None]
"""A callback that takes a label, the amount done, and the total (0 if unknown)."""

_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def show_progress() -> Iterator[Progress]:
    """Yield a `Progress` callback that writes to stderr."""
    if not sys.stderr.isatty():
        yield _log_lines()
        return

    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("", total=None, visible=False)
        yield lambda label, done, total: bar.update(
            task, description=label, completed=done, total=total or None, visible=True
        )


def duration_in_words(seconds: float) -> str:
    """Return an estimated time, rounded as a person would say it, such as "about 3.5 h"."""
    minutes, hours = round(seconds / 60), seconds / 3600
    if seconds < 60:
        return "under a minute"
    if minutes < 90:
        return f"about {minutes if minutes < 20 else 5 * round(minutes / 5)} min"
    if hours < 48:
        return f"about {round(2 * hours) / 2 if hours < 10 else round(hours):g} h"
    return f"about {hours / 24:.0f} days"


def _log_lines() -> Progress:
    """Return a callback that prints a line at most every `_SECONDS_BETWEEN_LINES`."""
    last = time.monotonic()

    def log(label: str, done: int, total: int) -> None:
        nonlocal last
        # Always print a step of unknown length: no other update may follow for a long time.
        if not total or time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            print(f"{label}: {done} of {total}" if total else label, file=sys.stderr, flush=True)

    return log
