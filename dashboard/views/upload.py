"""Adding tests: choose a spreadsheet, a paper or a paste, edit its worksheet, and import it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from benchdb._util.plurals import count
from benchdb._util.progress import Progress
from benchdb.api import papers
from benchdb.api.bench import Bench
from benchdb.api.data import UPLOAD_MB
from benchdb.errors import UsageError
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import Source, inspect_tests
from benchdb.ingest.refusal import Refused
from benchdb.ingest.report import ImportReport
from benchdb.ingest.result import Reading
from benchdb.ingest.templates import template
from benchdb.ingest.worksheet.table import Worksheet

from .. import access, blocks, text, work
from ..store import Store
from . import mapping, paper, worksheet
from .reader_words import DATASET, HOW, in_page_words

_SHEETS = ("csv", "tsv", "txt", "xlsx", "xls", "ods", "json")
_TYPES = [*_SHEETS, *(suffix.lstrip(".") for suffix in papers.SUFFIXES)]
_MOST_NAMED = 8


@dataclass
class _Upload:
    """An uploaded file on disk, under a name of ours, for as long as anything refers to it."""

    id: str
    name: str
    document: papers.Document | None = None
    last_answered: tuple[paper.Answers, papers.Document] | None = None
    folder: TemporaryDirectory[str] = field(
        default_factory=partial(TemporaryDirectory, ignore_cleanup_errors=True)
    )

    @property
    def path(self) -> Path:
        return Path(self.folder.name) / "upload"

    def answered(self, answers: paper.Answers) -> papers.Document:
        """Return the document as read with these symbols. The last reading is kept."""
        if not self.last_answered or self.last_answered[0] != answers:
            document = papers.read_document(self.path, self.name, symbols=dict(answers))
            self.last_answered = answers, document
        return self.last_answered[1]


def show(store: Store, kind: str) -> None:
    """Draw the tab."""
    with st.container(horizontal=True, vertical_alignment="center"):
        text.small(
            f"Add {kind} tests from your own spreadsheet, or from the tables of a paper. "
            "For another kind of test, change it in the sidebar."
        )
        content = partial(template, kind, style="xlsx")
        blocks.download("Template", f"{kind}-template.xlsx", content, icon=":material/download:")
    if access.editing("upload tests"):
        # New keys are the only way to empty the widgets once a file is in.
        imported: list[str] = st.session_state.setdefault("imported", [])
        with text.refusals():
            if upload := _choose(len(imported)):
                _take_in(store, kind, upload, partial(imported.append, upload.id))


def _choose(round_: int) -> _Upload | None:
    left, right = st.columns(2)
    file = left.file_uploader(
        "Spreadsheet or paper", _TYPES, key=f"file-{round_}", max_upload_size=UPLOAD_MB
    )
    pasted = right.text_area(
        "Or paste a table",
        height=68,
        placeholder="From a PDF viewer, a web page, a spreadsheet or LaTeX",
        disabled=file is not None,
        key=f"pasted-{round_}",
    )
    state = st.session_state
    if not isinstance(file, UploadedFile):
        state.pop("upload", None)
        if not pasted.strip():
            return None
        document = papers.read_pasted(pasted)
        return _Upload(f"{document.checksum}-{round_}", document.name, document)
    # Kept for this visitor alone, and only for as long as the file is.
    if "upload" not in state or state["upload"].id != file.file_id:
        upload = _Upload(file.file_id, file.name)
        upload.path.write_bytes(file.getbuffer())
        if Path(file.name).suffix.lower() in papers.SUFFIXES:
            with st.spinner("Looking for tables"):
                upload.document = papers.read_document(upload.path, file.name)
        state["upload"] = upload
    chosen: _Upload = state["upload"]
    return chosen


def _take_in(store: Store, kind: str, upload: _Upload, done: Callable[[], object]) -> None:
    tables = paper.pick(upload.document, upload.id, upload.answered) if upload.document else None
    if tables == []:
        return
    source: Source = tables or upload.path
    key = f"{upload.id}-{kind}-{[table.number for table in tables or ()]}"
    version = key, hash(tuple(tables or ()))

    def inspect(options: ReadOptions) -> Reading:
        read = partial(inspect_tests, source, kind=kind, options=options, name=upload.name)
        return store.remember(("inspect", version, options), read)

    def read(options: ReadOptions) -> Worksheet:
        return store.bench.worksheet(source, kind=kind, options=options, name=upload.name)

    questions, grid, ending = st.container(gap="xsmall"), st.container(gap="xsmall"), st.container()
    how = st.expander(HOW)
    options = mapping.ask(key, kind, inspect, questions, how, paper=bool(tables))
    if tables:
        with ending:
            options = paper.cited(options, inspect(options), key)
    try:
        first = store.remember(("worksheet", version, options), partial(read, options))
    except Refused as refusal:
        with questions:
            text.notice("\n".join(in_page_words(p.message) for p in refusal.problems), "error")
        return
    with how:
        text.bullets(map(in_page_words, first.reading.notices))
    with questions:
        # The doubts about a paper's tables already stand above, beside their check box.
        if others := [q for q in first.questions if q not in papers.table_questions(tables or ())]:
            text.notice("\n".join(map(in_page_words, others)), "warning")
    is_unchecked = any(table.doubt for table in tables or ()) and not options.accept_doubtful
    with grid:
        beside = partial(paper.show, tables, upload.path, key) if tables else None
        edited = worksheet.edit(store, first, key, beside)
    with ending:
        _finish(store, first, edited, options.dataset, key, done, is_unchecked=is_unchecked)


def _finish(
    store: Store,
    first: Worksheet,
    edited: Worksheet,
    dataset: str | None,
    key: str,
    done: Callable[[], object],
    *,
    is_unchecked: bool,
) -> None:
    """Draw what the import would do, and the button that starts it."""
    reading, own = edited.reading, "dataset" in edited.table
    summary = st.container(gap="xsmall")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            DATASET,
            dataset or ("" if own else Path(reading.origin).stem),
            placeholder="As the file's dataset column says" if own else "A name is needed",
            help="A new name makes a dataset. An existing one gets these tests added or revised.",
            key=f"dataset-{key}-{dataset}",
            width=320,
        ).strip()
        ingest = partial(
            store.bench.ingest,
            edited.table,
            kind=reading.kind,
            dataset=name or None,
            name=reading.name,
        )
        is_open = is_unchecked or bool(first.open_columns or edited.open_rows or reading.problems)
        report = None
        with summary:
            if is_open:
                text.small(
                    "Before the import, answer any open question, and mend or skip refused rows."
                )
            else:
                report = _dry_run(store, edited, name, ingest)
        st.button(
            "Import and score",
            type="primary",
            disabled=not (report and (report.added or report.changed)),
            on_click=work.start,
            args=["Importing", partial(_import, store.bench, ingest, done)],
        )
        content = partial(edited.to_bytes, "xlsx")
        blocks.download("Continue in Excel", "worksheet.xlsx", content, type="tertiary")


def _dry_run(
    store: Store, edited: Worksheet, dataset: str, ingest: Callable[..., ImportReport]
) -> ImportReport | None:
    """Say what the import would do; or why it cannot be done, and return None."""
    kept = st.session_state.get("dry run", [None])
    if kept[0] is not edited or kept[1] != (store.state, dataset):
        try:
            report = ingest(dry_run=True)
        except (Refused, UsageError) as error:
            text.notice(in_page_words(error), "error")
            return None
        ratios = papers.preview_ratios(store.registry, edited.reading)
        suspects = ratios[ratios["suspect"]].drop_duplicates("row")["specimen"].tolist()
        kept = st.session_state["dry run"] = edited, (store.state, dataset), report, suspects
    report, suspects = cast(tuple[ImportReport, list[str]], kept[2:])
    if suspects:
        more = f" and {len(suspects) - _MOST_NAMED} more" if suspects[_MOST_NAMED:] else ""
        text.notice(
            f"Every model is out by a factor of two for {', '.join(suspects[:_MOST_NAMED])}{more}. "
            "Look again at the digits and the units.",
            "warning",
        )
    text.bullets(_sentences(report))
    return report


def _sentences(report: ImportReport) -> list[str]:
    sizes = {name: getattr(report, name) for name in ("added", "changed", "unchanged", "flagged")}
    said = [f"Would be {', '.join(f'{name}: {size:,}' for name, size in sizes.items() if size)}."]
    # The reading's own notices are about the worksheet, which is in view.
    said += map(in_page_words, report.notices[len(report.reading.notices) :])
    if outlook := report.outlook:
        tracks = outlook.tracks[outlook.tracks["tests"] > 0]
        taken = [f"{each.title} takes {count(each.tests, 'test')}" for each in tracks.itertuples()]
        said += [f"{', '.join(taken)}." if taken else "No track takes any test yet."]
        said += [outlook.repeats_told()]
    return said


def _import(
    bench: Bench,
    ingest: Callable[..., ImportReport],
    done: Callable[[], object],
    progress: Progress,
    say: work.Say,
) -> None:
    report = ingest(progress=progress, outlook=False)
    done()
    say(str(report), "success")
    work.open_dataset_when_done(report.datasets[0], report.reading.kind)
    work.rescore(bench, progress, say)
