"""Exchanging corrections with another lab."""

from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from benchdb._util.progress import Progress
from benchdb.api.bench import Bench

from .. import access, blocks, text, work
from ..filters import View

_LARGEST_MB = 20
_OUTCOMES = {"conflict": "Conflict", "new": "New", "held": "Already so", "absent": "Not held"}


def show(view: View) -> None:
    """Offer our corrections as a file, and take another lab's."""
    bench = view.store.bench
    text.heading("Exchange corrections with another lab")
    text.small(
        "The file holds the corrected values, checks, merged studies and exclusions, with their "
        "reasons, and those that were taken back. It names the tests and holds none of their "
        "other values."
    )
    blocks.download(
        "Export our corrections",
        "corrections.json",
        bench.export_corrections,
        icon=":material/download:",
    )
    if access.may_edit():
        _apply(view)


def _apply(view: View) -> None:
    bench = view.store.bench
    file = st.file_uploader("Another lab's corrections", ["json"], max_upload_size=_LARGEST_MB)
    if not isinstance(file, UploadedFile):
        return
    content = file.getvalue()
    with text.refusals():
        trial = partial(bench.apply_corrections, content, name=file.name, dry_run=True)
        tried = view.store.remember(("apply", file.file_id), trial)
        entries = tried.entries.sort_values(
            "outcome", key=lambda outcomes: outcomes.map(list(_OUTCOMES).index), kind="stable"
        )
        blocks.table(
            "What it would do",
            "entries",
            entries,
            ["outcome", "dataset", "study", "specimen", "what", "detail", "reason"],
            shown=entries.assign(outcome=entries["outcome"].map(_OUTCOMES)),
        )
        if not (entries["outcome"] == "new").any():
            text.notice("Nothing in this file is left to apply.")
            return
        task = partial(_store, bench, content, file.name, bool(tried.conflicts))
        label = "Keep ours where they conflict, and apply the rest" if tried.conflicts else "Apply"
        st.button(label, on_click=work.start, args=["Applying", task], type="primary")


def _store(
    bench: Bench, content: bytes, name: str, skip: bool, progress: Progress, say: work.Say
) -> None:
    applied = bench.apply_corrections(content, name=name, skip_conflicts=skip)
    say(str(applied), "success" if applied.change else "warning")
    if applied.change:
        work.rescore(bench, progress, say)
