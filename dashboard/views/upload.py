"""Uploading tests: choose a file, settle its columns, preview, import and score."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from benchdb._util.progress import Progress
from benchdb._util.table_files import to_bytes
from benchdb.api.bench import Bench
from benchdb.api.data import UPLOAD_MB
from benchdb.errors import UsageError
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, count, describe
from benchdb.ingest.reading import inspect_tests
from benchdb.ingest.refusal import Refused
from benchdb.ingest.report import ImportReport
from benchdb.ingest.result import Reading
from benchdb.ingest.templates import template

from .. import access, blocks, text, work
from ..store import Store
from . import mapping, outlook
from .reader_words import in_page_words

_TYPES = ("csv", "tsv", "txt", "xlsx", "xls", "ods", "json")
_PROBLEMS_SHOWN = 12
_ROW = ["row", "study", "specimen"]


@dataclass
class _Upload:
    """An uploaded file on disk, under a name of ours, for as long as anything refers to it."""

    id: str
    name: str
    folder: TemporaryDirectory[str] = field(
        default_factory=partial(TemporaryDirectory, ignore_cleanup_errors=True)
    )
    imported: bool = False

    @property
    def path(self) -> Path:
        return Path(self.folder.name) / "upload"


def show(store: Store, kind: str) -> None:
    """Draw the tab."""
    with st.container(horizontal=True, vertical_alignment="center"):
        text.small(
            f"Upload {kind} tests in your own layout, or start from a template. "
            "For another kind of test, change it in the sidebar."
        )
        for label, style in (("Workbook template", "xlsx"), ("CSV template", "csv")):
            content = partial(template, kind, style=style)
            blocks.download(label, f"{kind}-template.{style}", content, icon=":material/download:")
    if not access.editing("upload tests"):
        return
    upload = _choose_file()
    if upload is None:
        return

    def inspect(options: ReadOptions) -> Reading:
        read = partial(inspect_tests, upload.path, kind=kind, options=options, name=upload.name)
        return store.remember(("inspect", upload.id, kind, options), read)

    options = mapping.ask(f"{upload.id}-{kind}", upload.name, kind, inspect)
    finish(
        store,
        upload.id,
        upload.path,
        upload.name,
        options,
        lambda: setattr(upload, "imported", True),
    )


def finish(
    store: Store,
    key: Hashable,
    source: Any,
    name: str,
    options: ReadOptions,
    done: Callable[[], object],
    **more: Any,
) -> ImportReport | None:
    """Draw a dry run of ``source``, which ``key`` stands for, and the button that imports it.

    ``done`` is called once it is in, and ``more`` goes to `Bench.ingest`.
    """
    ingest = partial(store.bench.ingest, source, options=options, name=name, **more)
    reading, report = store.remember(("dry run", key, options), partial(_dry_run, ingest))
    _findings(reading, report)
    mapping.show_columns(reading, options)
    if report is None:
        return None
    _preview(report)
    if report.outlook:
        outlook.show(report.outlook)
    if report.added or report.changed:
        skip = bool(report.refused) and st.checkbox(
            f"Import the valid rows, and leave out the {report.refused:,} refused"
        )
        st.button(
            "Import and score",
            type="primary",
            disabled=bool(report.refused) and not skip,
            on_click=work.start,
            args=[
                "Importing",
                partial(_import, store.bench, partial(ingest, skip_invalid=skip), done),
            ],
        )
    return report


def _choose_file() -> _Upload | None:
    state = st.session_state
    if "upload" in state and state["upload"].imported:
        # A new key is the only way to empty the widget.
        state["uploads"] = state.get("uploads", 0) + 1
    key = f"file-{state.get('uploads', 0)}"
    file = st.file_uploader("File of tests", _TYPES, key=key, max_upload_size=UPLOAD_MB)
    if not isinstance(file, UploadedFile):
        state.pop("upload", None)
        return None
    if "upload" not in state or state["upload"].id != file.file_id:
        state["upload"] = _Upload(file.file_id, file.name)
        state["upload"].path.write_bytes(file.getbuffer())
    upload: _Upload = state["upload"]
    return upload


def _dry_run(ingest: Callable[..., ImportReport]) -> tuple[Reading, ImportReport | None]:
    try:
        report = ingest(dry_run=True)
    except Refused as refusal:
        if refusal.reading is None:
            raise
        return refusal.reading, refusal.report
    except UsageError as error:
        raise UsageError(in_page_words(error)) from error
    return report.reading, report


def _findings(reading: Reading, report: ImportReport | None) -> None:
    if lines := describe(reading.problems):
        more = [f"and {len(lines) - _PROBLEMS_SHOWN:,} more."] * (len(lines) > _PROBLEMS_SHOWN)
        shown = map(in_page_words, lines[:_PROBLEMS_SHOWN])
        text.notice("\n".join([*shown, *more]), "error")
    if notices := (report or reading).notices:
        text.notice("\n".join(map(in_page_words, notices)))


def _preview(report: ImportReport) -> None:
    reading = report.reading
    outcomes = ("added", "changed", "unchanged", "refused")
    text.figures((f"Would be {name}", f"{getattr(report, name):,}", "") for name in outcomes)
    values = reading.table.assign(row=reading.row_numbers)
    known = [name for name in values if name in _ROW or values[name].notna().any()]
    rows = report.rows.merge(values[known], on=_ROW, how="left")
    # The detail of a refused row is in the command line's words, so it is built again.
    reasons: dict[int | None, list[str]] = defaultdict(list)
    for problem in reading.problems:
        column = f"{problem.column}: " if problem.column else ""
        reasons[problem.row].append(in_page_words(Message.of(problem.message).prefixed(column)))
    rows["detail"] = [
        " ".join(reasons.get(row, ())) or in_page_words(detail)
        for row, detail in zip(rows["row"], rows["detail"].fillna(""), strict=True)
    ]
    blocks.table(
        f"Preview: {count(len(rows), 'row')}, in benchdb's units", "preview", rows, tallest=7
    )
    if report.refused:
        refused = partial(to_bytes, reading.refused_rows, "csv")
        blocks.download(
            "Refused rows, to correct", "refused.csv", refused, icon=":material/download:"
        )


def _import(
    bench: Bench,
    ingest: Callable[..., ImportReport],
    done: Callable[[], object],
    progress: Progress,
    say: work.Say,
) -> None:
    report = ingest(progress=progress)
    done()
    flagged = f" Flagged: {report.flagged:,}; see the Flags tab." if report.flagged else ""
    meaning = outlook.sentences(report.outlook) if report.outlook else []
    say("\n".join([f"{report}{flagged}", *meaning]), "success")
    work.rescore(bench, progress, say)
