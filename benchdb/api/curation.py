"""A lab's own work on the tests: programmes, corrections and checks, and sharing them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
import pandas as pd

from benchdb._util.table_files import write_atomically
from benchdb.api.analysis import Analysis
from benchdb.api.runs import Runs
from benchdb.api.session import File, several
from benchdb.errors import BenchdbError, UsageError
from benchdb.ingest.reading import inspect_tests
from benchdb.quality.curation.corrections import correct, mark_checked
from benchdb.quality.curation.exchange_export import export_entries
from benchdb.quality.curation.exchange_file import LARGEST_FILE, read_entries, write_entries
from benchdb.quality.curation.exchange_import import apply_entries
from benchdb.quality.curation.study_groups import (
    list_members,
    list_studies,
    merge_studies,
    programme_named,
    split_study,
)
from benchdb.quality.curation.undo import list_edits
from benchdb.quality.curation.values import correctable, plain
from benchdb.quality.exclusions import find_specimen
from benchdb.quality.review import list_flags
from benchdb.reporting.track_report import assess_all
from benchdb.storage.specimen_history import SpecimenHistory, specimen_history

if TYPE_CHECKING:
    from benchdb.quality.curation.exchange_import import Applied

Specimens = str | int | Sequence[str | int]
"""By name, or by ``specimen_id``."""


class Curation(Runs, Analysis):
    """Each edit gives the number of its change, which `undo` takes."""

    def specimen(self, specimen: str | int, **where: str | None) -> SpecimenHistory:
        """One specimen's values, revisions, flags and predictions."""
        [number] = self.specimen_ids(specimen, **where)
        with self.db.read() as connection:
            return specimen_history(connection, number)

    def specimen_ids(self, specimens: Specimens, **where: str | None) -> list[int]:
        """Their ids. ``dataset``, ``study`` or ``kind`` tell which a name means."""
        return [
            find_specimen(self.db, each, **where) if isinstance(each, str) else int(each)
            for each in _listed(specimens)
        ]

    def studies(self, kind: str | None = None, *, datasets: Sequence[str] = ()) -> pd.DataFrame:
        """A row a test programme: `benchdb.quality.list_studies`."""
        return list_studies(self.db, kind, datasets=several(datasets))

    def study(self, name: str, kind: str | None = None) -> pd.DataFrame:
        """The specimens of the programme that has this name or spelling."""
        rows = list_members(self.db, kind)
        rows = rows[rows["programme"] == programme_named(rows, name)]
        columns = ["specimen_id", "kind", "dataset", "study", "specimen", "programme"]
        return rows[columns].assign(checked=rows["checked"] == 1).reset_index(drop=True)

    def specimens_of(
        self, study: str, *, dataset: str | None = None, kind: str | None = None
    ) -> list[int]:
        """The ids in a stated study, or else an inferred series: of each test, the best row."""
        rows = list_members(self.db, kind)
        stated = rows["study"] == study
        rows = rows[stated if stated.any() else rows["programme"] == programme_named(rows, study)]
        if dataset is not None and (rows := rows[rows["dataset"] == dataset]).empty:
            raise BenchdbError(f"{study} has no specimens in {dataset}.")
        return sorted(rows.sort_values("duplicate_rank").drop_duplicates("test")["specimen_id"])

    def merge_studies(self, studies: Sequence[str], reason: str = "", **options: Any) -> int:
        """Make several programmes one: `benchdb.quality.merge_studies`."""
        return merge_studies(self.db, several(studies), reason, **options)

    def split_study(
        self,
        study: str,
        reason: str = "",
        *,
        spellings: Sequence[str] = (),
        specimens: Specimens = (),
        name: str | None = None,
        kind: str | None = None,
    ) -> int:
        """Take spellings or specimens out of a programme. With neither, part all its spellings."""
        given = _listed(specimens)
        ids = [each for each in given if not isinstance(each, str)]
        if names := [each for each in given if isinstance(each, str)]:
            held = self.study(study, kind)
            if strangers := set(names) - set(held["specimen"]):
                raise BenchdbError(f"{study} has no specimen {min(strangers)!r}.")
            ids += list(held.loc[held["specimen"].isin(names), "specimen_id"])
        return split_study(
            self.db,
            study,
            reason,
            spellings=several(spellings),
            specimen_ids=ids,
            name=name,
            kind=kind,
        )

    def correct(
        self, specimen: str | int, values: Mapping[str, Any], reason: str, **where: str | None
    ) -> int:
        """Give a specimen other values, as a new revision that later imports leave standing.

        Text is read as a file's cell is, so "4500 psi" will do. None or "" makes a value unknown.
        """
        history = self.specimen(specimen, **where)
        read = {name: _as_cell(history.kind, name, value) for name, value in values.items()}
        return correct(self.db, history.id, read, reason)

    def check(
        self, specimen: Specimens, note: str = "", *, checked: bool = True, **where: str | None
    ) -> int:
        """Mark specimens as checked against their original paper, until they are edited."""
        ids = self.specimen_ids(specimen, **where)
        return mark_checked(self.db, ids, note, checked=checked)

    def worth_checking(self, kind: str | None = None) -> pd.DataFrame:
        """The programmes that are flagged, disputed between compilations, or decide a track."""
        from benchdb.stats.influence import worth_checking

        doubts = list_flags(self.db, kind, severities=("suspect", "bound"))
        reports = assess_all(self.scores(kind)) if kind else self.track_reports()
        tracks = [(each.sample, each.ranked) for each in reports if each.n]
        return worth_checking(list_members(self.db, kind), doubts, tracks)

    def corrections(self) -> pd.DataFrame:
        """Every correction, check, merge, split and applied file, by its number for `undo`."""
        return list_edits(self.db)

    def export_corrections(
        self, file: File | None = None, *, datasets: Sequence[str] = ()
    ) -> bytes:
        """The corrections, checks, placed studies and exclusions in force, for another lab."""
        if file is not None and Path(file).suffix.lower() != ".json":
            raise UsageError(f"{file}: end the name in .json.")
        entries = export_entries(self.db, datasets=several(datasets))
        content = write_entries(entries)
        if file is not None:
            write_atomically(file, content)
        return content

    def apply_corrections(
        self,
        source: File | bytes,
        *,
        name: str | None = None,
        dry_run: bool = False,
        skip_conflicts: bool = False,
    ) -> Applied:
        """Apply such a file as one change. Any conflict stores nothing, unless it is skipped."""
        if not isinstance(source, bytes):
            name = name or Path(source).name
            with Path(source).open("rb") as file:
                source = file.read(LARGEST_FILE + 1)
        entries = read_entries(source, name := name or "The file")
        return apply_entries(self.db, entries, name, dry_run=dry_run, skip_conflicts=skip_conflicts)


def _listed(specimens: Specimens) -> Sequence[str | int]:
    return [specimens] if isinstance(specimens, str | SupportsIndex) else specimens


def _as_cell(kind: str, name: str, value: Any) -> Any:
    """The value in the catalogue's unit or spelling."""
    field = correctable(kind, name)
    if pd.isna(value) is True or not str(value).strip():
        return None
    if not isinstance(value, str):
        return value.item() if isinstance(value, np.generic) else value
    row = pd.DataFrame({"specimen": ["corrected"], name: [value]})
    reading = inspect_tests(row, kind=kind, require_measured=False)
    if reading.problems:
        raise BenchdbError(f"{field.title}: {reading.problems[0].message}")
    return plain(field, reading.table[name].iloc[0])
