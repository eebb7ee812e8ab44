"""Long work, in a thread of its own: a click, or a closed tab, must not cut a run short."""

import logging
import threading
from collections.abc import Callable, Sequence
from typing import cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from benchdb._util.progress import Progress
from benchdb._util.table_text import markdown_text
from benchdb.api.bench import Bench
from benchdb.errors import BenchdbError

from . import access, filters, text

Say = Callable[[str, text.Tone], None]
Task = Callable[[Progress, Say], None]


class _Job(threading.Thread):
    def __init__(self, label: str, task: Task) -> None:
        super().__init__(daemon=True)
        self.step = (label, 0, 0)
        self.words: list[tuple[str, text.Tone]] = []
        self.dataset: tuple[str, str] | None = None
        self._task = task

    def run(self) -> None:
        try:
            self._task(self._advance, lambda *word: self.words.append(word))
        except BenchdbError as error:
            self.words.append((str(error), "error"))
        except Exception:
            logging.getLogger(__name__).exception("A dashboard task failed")
            self.words.append(("That failed. The server's log has the cause.", "error"))

    def _advance(self, label: str, done: int, total: int) -> None:
        self.step = (label, done, total)


def start(label: str, task: Task) -> None:
    """Begin work that only an editor may ask for. Every change to the database comes this way."""
    if not access.may_edit():
        text.leave_word("This dashboard is read-only.", "error")
    elif "job" in st.session_state:
        text.leave_word("Wait for the work in hand to finish, then try again.", "warning")
    else:
        st.session_state["job"] = job = _Job(label, task)
        job.start()


def open_dataset_when_done(name: str, kind: str) -> None:
    """Called by a task: when it ends, take its visitor to this dataset's page."""
    cast(_Job, threading.current_thread()).dataset = name, kind


def follow(place: DeltaGenerator) -> None:
    """Show the progress of this visitor's work, if any, and redraw the page when it ends."""
    job: _Job | None = st.session_state.get("job")
    if job is None:
        return
    while job.is_alive():
        label, done, total = job.step
        count = f": {done:,} of {total:,}" if total else ""
        place.progress(min(done / total, 1.0) if total else 0.0, markdown_text(label) + count)
        job.join(0.2)
    for word in st.session_state.pop("job").words:
        text.leave_word(*word)
    if job.dataset:
        filters.open_dataset(*job.dataset)
    st.rerun()


def rescore(
    bench: Bench, progress: Progress, say: Say, *, models: Sequence[str] = (), retry: bool = False
) -> None:
    """Score with the models' code as it is now."""
    summary = bench.score(
        models=models,
        retry_errors=retry,
        trigger="dashboard",
        progress=progress,
    )
    lines = [str(summary), *summary.load_failures, *summary.model_errors, *summary.untrained]
    lines += [f"{name} was not finished: it was changed or retired." for name in summary.dropped]
    say("\n".join(lines), "success" if summary.ok else "warning")


def start_rescoring(bench: Bench, *, models: Sequence[str] = (), retry: bool = False) -> None:
    """`rescore`, as work of its own."""
    start(
        "Scoring", lambda progress, say: rescore(bench, progress, say, models=models, retry=retry)
    )
