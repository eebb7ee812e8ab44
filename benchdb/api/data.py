"""Bringing tests in, and taking them out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from benchdb.api.session import File, Session, several
from benchdb.errors import UsageError
from benchdb.fields import fields_of
from benchdb.ingest.export import export_specimens
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.refusal import Refused
from benchdb.ingest.store.history import list_datasets, list_imports, undo
from benchdb.quality.curation.undo import edit_to_undo, take_back
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import find_track
from benchdb.stats.tracks.saving import known_tracks
from benchdb.storage.database import Database

if TYPE_CHECKING:
    from benchdb.ingest.report import ImportReport
    from benchdb.ingest.source_to_sheet import Source
    from benchdb.ingest.store.history import UndoReport
    from benchdb.quality.curation.undo import TakenBack

UPLOAD_MB = 1000
"""The largest file that a command or a page takes: `benchdb.ingest.formats.limits`."""

_WHO = ["dataset", "study", "specimen"]


class Data(Session):
    def ingest(self, source: Source, *, outlook: bool = True, **options: Any) -> ImportReport:
        """Add or update tests, given ``kind`` and ``dataset``: `benchdb.ingest.ingest`.

        The report's ``outlook`` tells what that means, in a dry run too, unless it is turned off.
        """
        try:
            report = ingest(self.db, source, **options)
        except Refused as refused:
            if refused.report and outlook and options.get("dry_run"):
                refused.report = self._with_outlook(refused.report)
            raise
        return self._with_outlook(report) if outlook else report

    def _with_outlook(self, report: ImportReport) -> ImportReport:
        from benchdb.api.import_preview import look_ahead

        if report.reading.table.empty:
            return report
        return replace(report, outlook=look_ahead(self.db, self.registry, report.reading))

    def undo(self, number: int | None = None) -> UndoReport | TakenBack:
        """Take back an import, a correction, a check, a merge or a split: by default the last."""
        if (edit := edit_to_undo(self.db, number)) is not None:
            return take_back(self.db, edit)
        return undo(self.db, number)

    def datasets(self) -> pd.DataFrame:
        """The datasets, with their origin, credit, licence and checksum."""
        return list_datasets(self.db)

    def imports(self) -> pd.DataFrame:
        """The imports, by the numbers that `undo` takes."""
        return list_imports(self.db)

    def export(
        self, kind: str | None = None, *, datasets: Sequence[str] = (), track: str | None = None
    ) -> pd.DataFrame:
        """Specimens, in a form that `ingest` takes back.

        ``left_out`` is blank just where a report on these datasets, or this track, counts the
        test, and ``left_out_reason`` gives the particulars.
        """
        if track:
            kind = kind or find_track(track, known_tracks(self.db)).kind
        if kind is None:
            raise UsageError("Say which tests: a kind, or a track.")
        table = export_specimens(self.db, kind, several(datasets))
        selection = Selection(kind, datasets=several(datasets), track=track)
        standing = _standing(load_sample(self.db, selection))
        table = table.merge(standing[_WHO], on=_WHO)
        standing = table[_WHO].merge(standing, on=_WHO)
        for place, name in enumerate(("left_out", "left_out_reason"), 1 + len(fields_of(kind))):
            table.insert(place, name, standing[name])
        return table


def _standing(sample: Sample) -> pd.DataFrame:
    tests = sample.scores.specimens
    counted = tests.iloc[sample.rows]
    verdicts = sample.omitted.reindex(tests.index)
    verdicts[counted.index[counted["measured"].isna()]] = "no measured value"
    copies = counted.dropna(subset="duplicate_group").drop_duplicates("duplicate_group")
    names = copies["dataset"] + ", " + (copies["study"] + ", ").fillna("") + copies["specimen"]
    copy_of = tests["duplicate_group"].map(("Repeats " + names).set_axis(copies["duplicate_group"]))
    reasons = tests["left_out_reason"].mask(verdicts == "duplicate", copy_of.astype("str"))
    reasons = reasons.where(verdicts.notna() & (reasons != ""))
    table = tests[_WHO].assign(left_out=verdicts, left_out_reason=reasons)
    return table.loc[np.union1d(sample.rows, sample.omitted.index)]


@contextmanager
def existing_or_scratch(target: File | None) -> Iterator[File | None]:
    """The database for a dry run, which must not create one: this one, or an empty stand-in."""
    if not Database.is_absent(target):
        yield target
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Database.open(Path(folder, "empty"), create=True).close()
        yield Path(folder, "empty")
