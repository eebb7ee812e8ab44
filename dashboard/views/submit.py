"""Predictions made elsewhere: take the folds away, and bring the predictions back."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import streamlit as st

from benchdb._util.progress import Progress
from benchdb._util.table_files import to_bytes
from benchdb.api.bench import Bench
from benchdb.api.learners import Unmatched
from benchdb.errors import BenchdbError
from benchdb.stats import Selection

from .. import access, address, blocks, text, work
from ..filters import View

_TYPES = ("csv", "tsv", "txt", "xlsx", "xls", "ods", "json")
_FILE, _COLUMN = "A file", "A column of an imported sheet"


@dataclass(frozen=True)
class _Entry:
    kind: str
    model: str
    file: tuple[str, bytes] | None
    column: str | None
    held_out: bool
    skip_unmatched: bool


def show(view: View) -> None:
    """Draw the form."""
    bench = view.store.bench
    text.small(
        "Score a model that lives in Excel, MATLAB or Abaqus. Download the tests with their "
        "inputs, add a column of predictions, and bring the file back. If the model is fitted, "
        "predict each fold by a fit on the other folds."
    )
    tracks = {t.id: t.title for t in view.scores.tracks if t.current and t.kind == view.kind}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = {"": f"All {view.kind} tests"} | tracks
        track = address.one_of(st.selectbox, "Tests to predict", "track", options, width=360)
        tests = View(view.store, Selection(view.kind, track=track or None))
        blocks.download(
            "Tests and folds",
            f"{track or view.kind}-folds.csv",
            lambda: to_bytes(bench.folds(tests.sample, with_inputs=True), "csv"),
            icon=":material/download:",
        )
    if not access.editing("submit predictions"):
        return
    file, column = None, None
    in_file = st.radio("The predictions are in", [_FILE, _COLUMN], horizontal=True) == _FILE
    if in_file:
        if upload := st.file_uploader("File of predictions", _TYPES):
            file = upload.name, upload.getvalue()
        column = st.text_input(
            "Heading of their column", placeholder="predicted", width=360
        ).strip()
    else:
        columns = list(view.scores.extras.select_dtypes(float))
        column = st.selectbox("Column", columns, index=None, placeholder="One that your sheets add")
    model = st.text_input("Model id", placeholder="my-abaqus-runs", width=360).strip()
    held_out = st.checkbox(
        "I declare that the model was not fitted to these tests, or only with each test's study "
        "held out. Without this it is shown, but not ranked."
    )
    skip = st.checkbox("Store the rows that match, even if others do not")
    entry = _Entry(view.kind, model, file, column or None, held_out, skip)
    st.button(
        "Submit predictions",
        type="primary",
        disabled=not (model and (file if in_file else column)),
        on_click=work.start,
        args=["Submitting", partial(_submit, bench, entry)],
    )


def _submit(bench: Bench, entry: _Entry, progress: Progress, say: work.Say) -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        name, path = None, None
        if entry.file:
            name, path = entry.file[0], Path(folder) / "upload"
            path.write_bytes(entry.file[1])
        try:
            stored = bench.submit(
                path,
                name=name,
                model=entry.model,
                kind=entry.kind,
                column=entry.column,
                held_out=entry.held_out,
                skip_unmatched=entry.skip_unmatched,
            )
        except Unmatched as refusal:
            raise BenchdbError(f"{refusal}\nCorrect them, or choose to store the rest.") from None
    say("\n".join([str(stored), *stored.notes]), "success")
    if stored.skipped:
        say("\n".join(f"Skipped {row}" for row in stored.skipped), "warning")
