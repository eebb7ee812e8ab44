"""The `Bench` class, which is the Python interface to a database, and `connect`, which opens one.

Each method only calls the function that does the work. Most of those functions are imported inside
the method, so that a short command such as ``benchdb report`` loads only what it uses.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from benchdb.adapter.evidence import Level
from benchdb.adapter.learner import FOLDS
from benchdb.api.arguments import File, Specimens, Warn, as_names
from benchdb.errors import UsageError
from benchdb.fields import KINDS
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.registry.registry import Registry
from benchdb.stats.metrics import DEFAULT_RANKING
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.scores import load_scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import find_track
from benchdb.storage.database import Database
from benchdb.storage.predictions import scored_models, state_token

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd

    from benchdb._util.progress import Progress
    from benchdb.adapter import Model
    from benchdb.api.forecast import Forecast, Planned
    from benchdb.api.learners import Training
    from benchdb.api.what_if import WhatIf
    from benchdb.authoring.explanation import Explanation
    from benchdb.errors import BenchdbError
    from benchdb.fields import Field
    from benchdb.ingest.options import ReadOptions
    from benchdb.ingest.problems import RowFlag
    from benchdb.ingest.report import ImportReport
    from benchdb.ingest.source_to_sheet import Source
    from benchdb.ingest.store.history import UndoReport
    from benchdb.ingest.store.writing import Provenance
    from benchdb.ingest.worksheet.table import Worksheet
    from benchdb.quality.curation.exchange_import import Applied
    from benchdb.quality.curation.records import Seen
    from benchdb.quality.curation.undo import TakenBack
    from benchdb.reporting.figures import PaperFigure
    from benchdb.reporting.my_tests import MyTests
    from benchdb.reporting.track_report import TrackReport
    from benchdb.scoring.costly_progress import CostlyProgress
    from benchdb.scoring.run import RunSummary
    from benchdb.scoring.submissions import Submission
    from benchdb.sources.reports import FetchReport
    from benchdb.stats.calibration import Calibration
    from benchdb.stats.selection.sample import Sample
    from benchdb.stats.selection.scores import Scores
    from benchdb.stats.selection.track import Track
    from benchdb.storage.specimen_history import SpecimenHistory


class Bench:
    """An open database of tests, and the models that predict them. Get one from `connect`.

    These conventions hold for all methods:

    - ``kind`` is the kind of test: "bond", "shear" or "flexure".
    - Measured and predicted values are the bond load in kN, the FRP's share of the shear force in
      kN, or the bending moment in kNm. An input's name ends in its unit, as in ``fc_mpa``.
    - A ratio is measured / predicted, so a ratio above 1 is safe.
    - An empty list of datasets, models or similar names means no restriction.
    - ``run`` is the number of a scoring run. It gives the data and scores as they were after that
      run. The default is the present state.
    - ``progress`` is a function that is called as the work advances.
    - A user's mistake raises `benchdb.BenchdbError`.

    In the examples, ``bench`` is a database on which `init` has been called.

    Args:
        db: The open database.
        plugins: Python files that define more models.
        warn: Called once for each plug-in or variant that cannot be loaded.

    Example:
        >>> with benchdb.connect("lab.sqlite") as bench:
        ...     summary = bench.init()
        ...     board = bench.report(track="nsm-shear")
    """

    # ---- The connection ----

    def __init__(
        self, db: Database, plugins: Iterable[File] = (), *, warn: Warn | None = None
    ) -> None:
        self.db = db
        self._plugins = tuple(plugins)
        self._added = Registry()
        self._warn = warn
        self._warned: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Bench {self.name}>"

    def close(self) -> None:
        """Close the connections to the database. A ``with`` block does this when it ends.

        Example:
            >>> bench.close()
        """
        self.db.close()

    @property
    def name(self) -> str:
        """The path of the database, or its URL without the password.

        Example:
            >>> heading = f"Results from {bench.name}"
        """
        return self.db.name

    @property
    def registry(self) -> Registry:
        """The available models: built-in ones, plug-ins, saved variants and added models.

        Plug-in files are read as they are now, so an edit takes effect at once.

        Example:
            >>> bench.registry.get("bianco2006-pm").kind
            'shear'
        """
        loaded = load_registry(self._plugins, self.db, beside=self._added)
        for failure in loaded.failures:
            if self._warn and failure not in self._warned:
                self._warned.add(failure)
                self._warn(failure)
        return loaded

    def state(self) -> tuple[int, ...]:
        """Return a value that changes whenever the data or the scores do, to use as a cache key.

        Example:
            >>> before = bench.state()
            >>> change = bench.exclude("2S_5LV", "The anchorage slipped")
            >>> bench.state() == before
            False
        """
        with self.db.read() as connection:
            return state_token(connection)

    def backup(
        self, file: File | None = None, *, overwrite: bool = False, progress: Progress | None = None
    ) -> Path:
        """Write a consistent copy of the database, which `benchdb.restore` can load.

        Args:
            file: Where to write it. The default name holds the date and time, in UTC.
            overwrite: Replace the file if it exists.

        Returns:
            The path of the copy.

        Example:
            >>> bench.backup("copy.sqlite").name
            'copy.sqlite'
        """
        from benchdb.storage.backup import backup
        from benchdb.storage.rows import now

        file = file or f"benchdb-{now():%Y%m%dT%H%M%SZ}.sqlite"
        return backup(self.db, file, overwrite=overwrite, progress=progress)

    # ---- Bundled and public tests ----

    def init(self) -> RunSummary:
        """Load the tests that come with benchdb, and score them. It is safe to repeat.

        Returns:
            The summary of the scoring run: see `score`.

        Example:
            >>> bench.init().ok
            True
        """
        self.load_bundled()
        return self.score(trigger="init")

    def load_bundled(self) -> list[ImportReport]:
        """Load the tests that come with benchdb, without scoring them.

        Returns:
            The report of each import: see `ingest`.

        Example:
            >>> reports = bench.load_bundled()
        """
        from benchdb.sources.bundled import load_bundled

        return load_bundled(self.db)

    def fetch(self, *names: str, mirror: File | None = None) -> pd.DataFrame:
        """Download and import public compilations of tests, and score them.

        Args:
            *names: The ids that ``benchdb fetch --list`` shows. The default is all of them.
            mirror: A folder to read ``<source id>/<file>`` from, instead of downloading.

        Returns:
            One row per ``source``, with counts of what became of its rows.

        Example:
            >>> counts = bench.fetch("li-bond")
        """
        from benchdb.sources.reports import account

        reports = self.import_sources(*names, mirror=mirror)
        self.score(trigger="fetch")
        return account(reports)

    def import_sources(
        self, *names: str, mirror: File | None = None, progress: Progress | None = None
    ) -> list[FetchReport]:
        """Do what `fetch` does, with the same arguments, but without scoring.

        Returns:
            A report for each compilation. Its ``lines()`` describe the import in words.

        Example:
            >>> [report] = bench.import_sources("li-bond")
        """
        from benchdb.sources.fetching import fetch

        return fetch(self.db, names or None, mirror=mirror, progress=progress)

    def import_missing_sources(
        self, *, progress: Progress | None = None
    ) -> tuple[list[FetchReport], list[BenchdbError]]:
        """Import the public compilations that have never been imported, without scoring.

        Returns:
            The reports of the imports, and the errors for what could not be obtained. These
            errors are returned, not raised.

        Example:
            >>> reports, errors = bench.import_missing_sources()
        """
        from benchdb.sources.fetching import fetch_missing

        return fetch_missing(self.db, progress=progress)

    # ---- Importing and exporting your own tests ----

    def ingest(
        self,
        source: Source,
        *,
        outlook: bool = True,
        kind: str | None = None,
        dataset: str | None = None,
        options: ReadOptions | None = None,
        dry_run: bool = False,
        skip_invalid: bool = False,
        refused_file: File | None = None,
        provenance: Provenance | None = None,
        flags: Sequence[RowFlag] = (),
        name: str | None = None,
        progress: Progress | None = None,
    ) -> ImportReport:
        """Import tests. A test that is already stored gets a new revision if its values differ.

        Call `score` afterwards, so that reports include the new tests.

        Args:
            source: A path, a DataFrame, or one or more tables from `benchdb.read_document`.
            outlook: Work out what the import means for tracks and models, also in a dry run.
            kind: The kind of test, unless ``options`` gives it.
            dataset: The dataset to store the tests in. If neither this nor ``options`` gives
                one, each row goes to the dataset in its own ``dataset`` column.
            options: How to read the source: its sheet, columns, units and constants.
            dry_run: Check and report, but store nothing.
            skip_invalid: Store the valid rows even if other rows have problems.
            refused_file: A file to write the skipped rows to.
            provenance: The origin, credit and licence to record for the dataset.
            flags: Flags to store with single rows, such as a note on a corrected value.
            name: The source's name in messages and in the history. The default is the file's.

        Returns:
            A report with the counts ``added``, ``changed``, ``unchanged`` and ``refused``, the
            outcome of each row in ``rows``, the ``outlook``, and the ``change`` for `undo`.

        Raises:
            Refused: The source has ``problems``. Nothing is stored. A dry run raises it too.

        Example:
            >>> report = bench.ingest("beams.csv", kind="shear", dataset="lab")
            >>> report.rows["outcome"].tolist()
            ['added', 'added', 'added']
        """
        from benchdb.api.data import with_outlook
        from benchdb.ingest.pipeline import ingest
        from benchdb.ingest.refusal import Refused

        try:
            report = ingest(
                self.db,
                source,
                kind=kind,
                dataset=dataset,
                options=options,
                dry_run=dry_run,
                skip_invalid=skip_invalid,
                refused_file=refused_file,
                provenance=provenance,
                flags=flags,
                name=name,
                progress=progress,
            )
        except Refused as refused:
            if refused.report and outlook and dry_run:
                refused.report = with_outlook(self.db, self.registry, refused.report)
            raise
        return with_outlook(self.db, self.registry, report) if outlook else report

    def worksheet(
        self,
        source: Source,
        *,
        kind: str | None = None,
        options: ReadOptions | None = None,
        name: str | None = None,
    ) -> Worksheet:
        """Read a source into one table in benchdb's own columns, to edit. Nothing is stored.

        Open questions do not stop it. `ingest` takes the table, or its saved file, as it stands.

        Args:
            source: What `ingest` takes. An edited worksheet gives what follows from the edits.
            kind: The kind of test, unless ``options`` gives it.
            options: How to read the source.
            name: The source's name in messages and in the history. The default is the file's.

        Returns:
            The worksheet, with a blank column for each input that tracks and models still need.

        Raises:
            Refused: The source holds no table.

        Example:
            >>> worksheet = bench.worksheet("beams.csv", kind="shear")
            >>> worksheet.table["row_is"].tolist()
            ['test', 'test', 'test']
        """
        from benchdb.api.import_preview import with_needed_columns
        from benchdb.ingest.worksheet.building import make_worksheet

        worksheet = make_worksheet(source, kind=kind, options=options, name=name)
        return with_needed_columns(self.db, self.registry, worksheet)

    def undo(self, number: int | None = None) -> UndoReport | TakenBack:
        """Undo an import, an edit or a decision. An undo is a change too, and can be undone.

        Args:
            number: Its number in `imports` or `corrections`, or an undo's ``change``. The default
                is the last change to the tests that still stands.

        Returns:
            A report. Print it to see what was undone.

        Example:
            >>> report = bench.ingest("beams.csv", kind="shear", dataset="lab")
            >>> undone = bench.undo(report.change)
        """
        from benchdb.ingest.store.history import undo_any

        return undo_any(self.db, number)

    def datasets(self) -> pd.DataFrame:
        """List the datasets.

        Returns:
            One row per dataset and kind, with the numbers of ``specimens`` and ``studies``, and
            the ``origin``, ``credit``, ``licence`` and ``checksum``.

        Example:
            >>> "bianco2006-shear" in set(bench.datasets()["dataset"])
            True
        """
        from benchdb.ingest.store.history import list_datasets

        return list_datasets(self.db)

    def imports(self) -> pd.DataFrame:
        """List the imports.

        Returns:
            One row per import, with its number for `undo` in ``import``, its ``dataset`` and
            ``source``, and the counts ``added``, ``changed``, ``unchanged`` and ``refused``.

        Example:
            >>> history = bench.imports()[["import", "dataset", "added"]]
        """
        from benchdb.ingest.store.history import list_imports

        return list_imports(self.db)

    def export(
        self, kind: str | None = None, *, datasets: Sequence[str] = (), track: str | None = None
    ) -> pd.DataFrame:
        """Return the stored specimens, in a form that `ingest` can read again.

        Args:
            kind: The kind of test. It is not needed with a ``track``.
            datasets: Only these datasets.
            track: Only the tests of this track.

        Returns:
            One row per specimen, with its ``dataset`` and the columns of the data dictionary.
            ``left_out`` is blank exactly where a report on these datasets, or on this track,
            counts the test. ``left_out_reason`` gives the details.

        Example:
            >>> len(bench.export("shear", datasets=["bianco2006-shear"]))
            36
        """
        from benchdb.api.specimen_export import export_with_inclusion

        kind = self.selection(kind, track=track).kind
        return export_with_inclusion(self.db, kind, as_names(datasets), track)

    # ---- Finding specimens and studies ----

    def specimen(
        self,
        specimen: str | int,
        *,
        dataset: str | None = None,
        study: str | None = None,
        kind: str | None = None,
    ) -> SpecimenHistory:
        """Return everything that is stored about one specimen.

        Args:
            specimen: Its name, or its ``specimen_id``.
            dataset, study, kind: Narrow the search for a name, as in `specimen_ids`.

        Returns:
            Its current ``values`` by column name, and tables of its ``revisions``, ``flags``,
            exclusion ``decisions`` and ``predictions``.

        Example:
            >>> bench.specimen("2S_5LV").values["study"]
            'Dias and Barros 2006'
        """
        from benchdb.storage.specimen_history import specimen_history

        [number] = self.specimen_ids(specimen, dataset=dataset, study=study, kind=kind)
        with self.db.read() as connection:
            return specimen_history(connection, number)

    def specimen_ids(
        self,
        specimens: Specimens,
        *,
        dataset: str | None = None,
        study: str | None = None,
        kind: str | None = None,
    ) -> list[int]:
        """Return the ``specimen_id`` of each specimen.

        Args:
            specimens: One or more names or ids. An id is returned as it is.
            dataset: Look for the names in this dataset only.
            study: Look for the names in this study only.
            kind: Look for the names among this kind of test only.

        Raises:
            BenchdbError: A name matches no specimen, or more than one.

        Example:
            >>> first, second = bench.specimen_ids(["2S_3LV", "2S_5LV"], kind="shear")
        """
        from benchdb.api.curation import find_specimen_ids

        return find_specimen_ids(self.db, specimens, dataset=dataset, study=study, kind=kind)

    def studies(self, kind: str | None = None, *, datasets: Sequence[str] = ()) -> pd.DataFrame:
        """List the studies. A study is the group of tests from one test programme.

        Args:
            kind: Only this kind of test.
            datasets: Only the studies that have tests in these datasets.

        Returns:
            One row per study. ``spellings`` are the stated names that were merged into it.
            ``tests`` counts a duplicated test once, and ``rows`` counts every copy. ``inferred``
            marks a series that benchdb inferred because the source names no study.

        Example:
            >>> "Dias and Barros 2006" in set(bench.studies("shear")["study"])
            True
        """
        from benchdb.quality.curation.study_groups import list_studies

        return list_studies(self.db, kind, datasets=as_names(datasets))

    def study(self, name: str, kind: str | None = None) -> pd.DataFrame:
        """List the specimens of one study.

        Args:
            name: The study's name, or one of its spellings.
            kind: Only this kind of test.

        Returns:
            One row per specimen, with ``specimen_id``, ``kind``, ``dataset``, the stated
            ``study``, ``specimen``, the study's name in ``programme``, and ``checked``.

        Example:
            >>> len(bench.study("Barros and Dias 2006"))
            8
        """
        from benchdb.api.curation import study_specimens

        return study_specimens(self.db, name, kind)

    def specimens_of(
        self, study: str, *, dataset: str | None = None, kind: str | None = None
    ) -> list[int]:
        """Return one ``specimen_id`` for each test of a study: that of its preferred copy.

        Args:
            study: A stated study. If no specimen states it, the name of a merged study or of
                an inferred series.
            dataset: Only the copies in this dataset.
            kind: Only this kind of test.

        Example:
            >>> len(bench.specimens_of("Barros and Dias 2006"))
            8
        """
        from benchdb.api.curation import preferred_specimen_ids

        return preferred_specimen_ids(self.db, study, dataset=dataset, kind=kind)

    # ---- Reviewing the quality of the tests ----

    def flags(
        self,
        kind: str | None = None,
        *,
        datasets: Sequence[str] = (),
        severities: Sequence[str] = (),
        codes: Sequence[str] = (),
        specimen_ids: Sequence[int] = (),
    ) -> pd.DataFrame:
        """List suspect values, broken physical bounds and recorded corrections.

        Args:
            kind: Only this kind of test.
            datasets: Only these datasets.
            severities: Only these of "bound", "suspect" and "info".
            codes: Only the flags with these codes.
            specimen_ids: Only these specimens.

        Returns:
            One row per flag, the most severe first, with the specimen, ``severity``, ``code``,
            ``field``, ``message``, and the value before a correction in ``original``.

        Example:
            >>> doubtful = bench.flags("shear", severities=["bound", "suspect"])
        """
        from benchdb.quality.review import list_flags

        return list_flags(
            self.db,
            kind,
            datasets=datasets,
            severities=severities,
            codes=codes,
            specimen_ids=specimen_ids,
        )

    def duplicates(
        self,
        kind: str | None = None,
        *,
        datasets: Sequence[str] = (),
        specimen_ids: Sequence[int] = (),
    ) -> pd.DataFrame:
        """List the groups of specimens that seem to be copies of one test.

        Args:
            kind: Only this kind of test.
            datasets: Only the groups with a copy in these datasets.
            specimen_ids: Only the groups that hold one of these specimens.

        Returns:
            One row per copy, with its ``group`` and ``rank``. ``counts`` marks the copy that
            statistics use when all datasets are selected. ``disagreement`` gives the values
            that differ from the copy of rank 1.

        Example:
            >>> copies = bench.duplicates("shear")[["group", "specimen", "counts"]]
        """
        from benchdb.quality.review import list_duplicates

        return list_duplicates(self.db, kind, datasets=datasets, specimen_ids=specimen_ids)

    def worth_checking(self, kind: str | None = None) -> pd.DataFrame:
        """List the studies that it would be most useful to check against their papers.

        These have flagged values, differ between compilations, or decide a track's answer.

        Args:
            kind: Only this kind of test.

        Returns:
            One row per ``study``, with its numbers of ``tests`` and of ``checked``, ``flagged``
            and ``disputed`` tests, and the reason in ``why``.

        Example:
            >>> priorities = bench.worth_checking("shear")[["study", "why"]]
        """
        from benchdb.api.curation import studies_worth_checking
        from benchdb.reporting.track_report import assess_all

        reports = assess_all(self.scores(kind)) if kind else self.track_reports()
        return studies_worth_checking(self.db, kind, reports)

    def exclude(
        self,
        specimen: Specimens,
        reason: str,
        *,
        dataset: str | None = None,
        study: str | None = None,
        kind: str | None = None,
        revision: Seen = None,
    ) -> int:
        """Leave specimens out of the statistics. They stay stored and scored.

        Args:
            specimen: One or more names or ids.
            reason: Why they are excluded. Reports show it.
            dataset, study, kind: Narrow the search for a name, as in `specimen_ids`.
            revision: The ``revision`` that you saw in `specimen`. If it is no longer the current
                one, nothing is stored. For several specimens, give the revisions by id.

        Returns:
            The number of the change, for `undo`.

        Example:
            >>> change = bench.exclude("2S_5LV", "It slipped", dataset="bianco2006-shear")
        """
        from benchdb.quality.exclusions import exclude

        ids = self.specimen_ids(specimen, dataset=dataset, study=study, kind=kind)
        return exclude(self.db, ids, reason, revision=revision)

    def include(
        self,
        specimen: Specimens,
        reason: str,
        *,
        dataset: str | None = None,
        study: str | None = None,
        kind: str | None = None,
        revision: Seen = None,
    ) -> int:
        """Count specimens that were excluded, broke a physical bound, or were taken for copies.

        The decision holds only for the specimen's present revision.

        Args:
            specimen: One or more names or ids.
            reason: Why they should count.
            dataset, study, kind: Narrow the search for a name, as in `specimen_ids`.
            revision: The ``revision`` that you saw in `specimen`. If it is no longer the current
                one, nothing is stored. For several specimens, give the revisions by id.

        Returns:
            The number of the change, for `undo`.

        Example:
            >>> change = bench.exclude("2S_5LV", "The anchorage slipped")
            >>> change = bench.include("2S_5LV", "It slipped only after the peak load")
        """
        from benchdb.quality.exclusions import restore

        ids = self.specimen_ids(specimen, dataset=dataset, study=study, kind=kind)
        return restore(self.db, ids, reason, revision=revision)

    def exclusions(self, *, specimen_ids: Sequence[int] = ()) -> pd.DataFrame:
        """List the decisions made with `exclude` and `include`, in order.

        Args:
            specimen_ids: Only these specimens.

        Returns:
            One row per decision and specimen, with ``action``, ``reason`` and ``made_at``.
            ``latest`` marks the last decision on each specimen.

        Example:
            >>> change = bench.exclude("2S_5LV", "The anchorage slipped")
            >>> bench.exclusions()["reason"].tolist()
            ['The anchorage slipped']
        """
        from benchdb.quality.exclusions import list_decisions

        return list_decisions(self.db, specimen_ids=specimen_ids)

    def standing(
        self,
        specimen: Specimens,
        *,
        dataset: str | None = None,
        study: str | None = None,
        kind: str | None = None,
    ) -> list[str]:
        """Return a sentence for each specimen: whether it counts in statistics, and if not, why.

        Args:
            specimen: One or more names or ids.
            dataset, study, kind: Narrow the search for a name, as in `specimen_ids`.

        Example:
            >>> [sentence] = bench.standing("2S_5LV")
        """
        from benchdb.quality.exclusions import explain_standing

        ids = self.specimen_ids(specimen, dataset=dataset, study=study, kind=kind)
        return explain_standing(self.db, ids)

    def screen(self) -> int | None:
        """Update flags, duplicates and studies that an older release found. `score` does it too.

        Returns:
            The number of the change, or None if they were up to date.

        Example:
            >>> bench.screen() is None
            True
        """
        from benchdb.quality.screening import rescreen

        return rescreen(self.db)

    @property
    def screened(self) -> bool:
        """Whether the flags, duplicates and studies follow the rules of this release.

        Example:
            >>> bench.screened
            True
        """
        from benchdb.quality.screening import outdated_kinds

        with self.db.read() as connection:
            return not outdated_kinds(connection)

    # ---- Correcting tests and studies ----

    def correct(
        self,
        specimen: str | int,
        values: Mapping[str, Any],
        reason: str,
        *,
        dataset: str | None = None,
        study: str | None = None,
        kind: str | None = None,
        revision: Seen = None,
    ) -> int:
        """Correct a specimen's values. Importing its source again keeps the correction.

        Args:
            specimen: Its name, or its ``specimen_id``.
            values: The new values by column name. A number is in the column's unit. Text is read
                like a cell of a file, so it may give a unit. None or "" makes a value unknown.
            reason: Why the values are corrected.
            dataset, study, kind: Narrow the search for a name, as in `specimen_ids`.
            revision: The ``revision`` that you saw in `specimen`. If it is no longer the current
                one, nothing is stored.

        Returns:
            The number of the change, for `undo`.

        Example:
            >>> change = bench.correct("2S_5LV", {"fc_mpa": "4500 psi"}, "Table 2 of the paper")
            >>> round(float(bench.specimen("2S_5LV").values["fc_mpa"]), 1)
            31.0
        """
        from benchdb.api.curation import correct_specimen

        stored = self.specimen(specimen, dataset=dataset, study=study, kind=kind)
        return correct_specimen(self.db, stored, values, reason, revision)

    def stand_ins(self, specimen: str | int) -> dict[Field, Any]:
        """Return what a specimen's source gave in place of a column, such as a load for a shear.

        `correct` accepts these too, and recomputes what is derived from them.

        Args:
            specimen: Its name, or its ``specimen_id``.

        Returns:
            The values by field. A field has a ``name``, a ``label`` and a ``unit``.

        Example:
            >>> bench.stand_ins("2S_5LV")
            {}
        """
        from benchdb.api.curation import stand_ins_of

        return stand_ins_of(self.db, self.specimen(specimen))

    def check(
        self,
        specimen: Specimens,
        note: str = "",
        *,
        checked: bool = True,
        dataset: str | None = None,
        study: str | None = None,
        kind: str | None = None,
        revision: Seen = None,
    ) -> int:
        """Mark specimens as checked against their original paper. An edit clears the mark.

        Args:
            specimen: One or more names or ids.
            note: What they were checked against, such as a table of the paper.
            checked: False removes the mark.
            dataset, study, kind: Narrow the search for a name, as in `specimen_ids`.
            revision: The ``revision`` that you saw in `specimen`. If it is no longer the current
                one, nothing is stored. For several specimens, give the revisions by id.

        Returns:
            The number of the change, for `undo`.

        Example:
            >>> change = bench.check(bench.specimens_of("Barros and Dias 2006"), "Table 4")
        """
        from benchdb.quality.curation.corrections import mark_checked

        ids = self.specimen_ids(specimen, dataset=dataset, study=study, kind=kind)
        return mark_checked(self.db, ids, note, checked=checked, revision=revision)

    def merge_studies(
        self,
        studies: Sequence[str],
        reason: str = "",
        *,
        name: str | None = None,
        kind: str | None = None,
    ) -> int:
        """Merge several studies into one.

        Args:
            studies: The names of two or more studies.
            reason: Why they are merged.
            name: The name of the merged study. The default is the name of the first.
            kind: Only this kind of test.

        Returns:
            The number of the change, for `undo`.

        Example:
            >>> change = bench.merge_studies(["Dias and Barros 2005", "Dias and Barros 2006"])
        """
        from benchdb.quality.curation.study_groups import merge_studies

        return merge_studies(self.db, as_names(studies), reason, name=name, kind=kind)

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
        """Move some spellings or specimens out of a study, into a new study.

        With neither ``spellings`` nor ``specimens``, each spelling becomes a study of its own.

        Args:
            study: The study's name, or one of its spellings.
            reason: Why it is split.
            spellings: The stated names to move out.
            specimens: The names or ids of the specimens to move out.
            name: The name of the new study.
            kind: Only this kind of test.

        Returns:
            The number of the change, for `undo`.

        Example:
            >>> change = bench.split_study(
            ...     "Barros and Dias 2006", specimens=["B10_VL", "B10_IL"], name="Shallow beams"
            ... )
        """
        from benchdb.api.curation import specimen_ids_in_study
        from benchdb.quality.curation.study_groups import split_study

        return split_study(
            self.db,
            study,
            reason,
            spellings=as_names(spellings),
            specimen_ids=specimen_ids_in_study(self.db, study, specimens, kind),
            name=name,
            kind=kind,
        )

    def corrections(self) -> pd.DataFrame:
        """List every correction, check, exclusion, merge, split, applied file and saved track.

        Returns:
            One row per change, with its ``number`` for `undo`, ``made_at``, ``action``,
            ``what``, ``reason`` and ``undone``. To redo it, undo the change ``undone_in``.

        Example:
            >>> change = bench.check("2S_5LV", "Table 4")
            >>> bench.corrections()["number"].tolist() == [change]
            True
        """
        from benchdb.quality.curation.undo import list_edits

        return list_edits(self.db)

    def export_corrections(
        self, file: File | None = None, *, datasets: Sequence[str] = ()
    ) -> bytes:
        """Export corrections, checks, study groups, exclusions and retractions, for another lab.

        Args:
            file: A .json file to write. By default no file is written.
            datasets: Only these datasets.

        Returns:
            The content of the file, which `apply_corrections` reads.

        Example:
            >>> change = bench.check("2S_5LV", "Table 4")
            >>> content = bench.export_corrections("ours.json")
        """
        from benchdb.api.curation import export_corrections

        return export_corrections(self.db, file, as_names(datasets))

    def apply_corrections(
        self,
        source: File | bytes,
        *,
        name: str | None = None,
        dry_run: bool = False,
        skip_conflicts: bool = False,
    ) -> Applied:
        """Apply a file from `export_corrections`, as one change.

        If any entry conflicts with your data, nothing is stored.

        Args:
            source: The file, or its content.
            name: Its name in messages and in the history. The default is the file's name.
            dry_run: Report what would happen, but store nothing.
            skip_conflicts: Keep your own values where they conflict, and apply the other entries.

        Returns:
            A report with the outcome of each entry in ``entries``, the ``conflicts``, and the
            ``change`` for `undo`, which is None if nothing was stored.

        Example:
            >>> change = bench.check("2S_5LV", "Table 4")
            >>> applied = bench.apply_corrections(bench.export_corrections(), dry_run=True)
            >>> applied.entries["outcome"].tolist()
            ['held']
        """
        from benchdb.api.curation import apply_corrections

        return apply_corrections(
            self.db, source, name=name, dry_run=dry_run, skip_conflicts=skip_conflicts
        )

    # ---- Listing, adding and varying models ----

    def models(self, kind: str | None = None) -> pd.DataFrame:
        """List the available models.

        Args:
            kind: Only the models for this kind of test.

        Returns:
            One row per model, with its id in ``model``, its ``kind``, ``title``, ``citation``,
            safety ``level`` and ``verification``, and whether it is ``costly`` to compute.

        Example:
            >>> "bianco2006-pm" in set(bench.models("shear")["model"])
            True
        """
        from benchdb.scoring.registry.listing import list_models

        return list_models(self.registry, kind)

    def models_by_arrival(self, kind: str) -> list[str]:
        """Return the ids of all models ever scored on this kind of test, the earliest first.

        A new model goes at the end, so charts can use this order to keep each model's colour.

        Example:
            >>> "bianco2006-pm" in bench.models_by_arrival("shear")
            True
        """
        from benchdb.storage.specimen_history import models_by_arrival

        with self.db.read() as connection:
            return models_by_arrival(connection, kind)

    def kind_of(self, model: str, run: int | None = None) -> str:
        """Return the kind of test that a model predicts.

        Args:
            model: The id of an available model, or of a scored one that is no longer installed.

        Example:
            >>> bench.kind_of("oller2005")
            'flexure'
        """
        with self.db.read() as connection:
            scored = scored_models(connection, run=run)
        return (scored.get(model) or self.registry.get(model)).kind

    def verify(self, *models: str) -> pd.DataFrame:
        """Compare what models compute with printed and other expected values.

        Args:
            *models: Their ids. The default is all but the costly models.

        Returns:
            One row per check, with ``model``, ``case``, ``quantity``, ``expected`` and
            ``computed`` in the row's ``unit``, ``tolerance``, ``passed`` and ``known_mismatch``.

        Example:
            >>> checks = bench.verify("bianco2006-pm")
            >>> mismatches = checks[~checks["passed"]]
        """
        from benchdb.api.models import verify_models

        return verify_models(self.registry, models)

    def add_model(self, model: Model) -> None:
        """Add a model that is defined in this process, such as in a notebook.

        benchdb cannot see when its code changes, so each call makes a new version of it. Call
        this again after any change, then call `score`.

        Args:
            model: A `benchdb.adapter.Model`. It replaces an added model with the same id.

        Example:
            >>> from dataclasses import replace
            >>> bench.add_model(replace(bench.registry.get("bianco2006-pm"), id="my-copy"))
            >>> bench.score(models=["my-copy"]).ok
            True
        """
        self._added.remove(model.id)
        self.registry.add(model)  # This raises an error if another model has the id.
        self._added.add(model)

    def save_variant(
        self,
        model: str,
        name: str,
        parameters: Mapping[str, object],
        *,
        fitted_on: Sequence[str] = (),
        note: str = "",
        replace: bool = False,
    ) -> Model:
        """Save a model with other parameter values, to be scored beside the original.

        Args:
            model: The id of the original model.
            name: The id of the variant.
            parameters: The new values by parameter name.
            fitted_on: The datasets that these values were fitted to, if any.
            note: Why these values were chosen.
            replace: Redefine the variant if it exists.

        Returns:
            The variant. It is not scored yet.

        Example:
            >>> bench.save_variant("bianco2006-pm", "weak-bond", {"bond_factor": 0.8}).id
            'weak-bond'
        """
        from benchdb.scoring.registry.variants import save_variant

        return save_variant(
            self.db,
            self.registry,
            name,
            model,
            parameters,
            fitted_on=fitted_on,
            note=note,
            replace=replace,
        )

    def retire(self, model: str) -> None:
        """Remove a variant, or a plug-in that is no longer used, from reports.

        Reports on earlier runs still show it.

        Args:
            model: Its id.

        Example:
            >>> variant = bench.save_variant("bianco2006-pm", "weak-bond", {"bond_factor": 0.8})
            >>> bench.retire("weak-bond")
        """
        from benchdb.scoring.history import retire_model

        self._added.remove(model)
        retire_model(self.db, model)

    # ---- Predicting single specimens, without storing anything ----

    def explain(
        self,
        model: str,
        specimen: str | int | Mapping[str, Any],
        parameters: Mapping[str, object] | None = None,
        *,
        dataset: str | None = None,
        study: str | None = None,
        kind: str | None = None,
    ) -> Explanation:
        """Calculate one prediction step by step.

        Args:
            model: The model's id.
            specimen: The name or the ``specimen_id`` of a stored specimen, or the values of a
                planned one by column name.
            parameters: Values to use instead of the model's own parameter values.
            dataset, study, kind: Narrow the search for a name, as in `specimen_ids`.
                By default the search covers the model's kind of test.

        Returns:
            The ``measured`` and ``predicted`` values in kN or kNm, the ``status``, and tables of
            the ``inputs`` and ``steps``. Its ``render`` method gives text, Markdown or LaTeX.

        Example:
            >>> explanation = bench.explain("bianco2006-pm", "2S_5LV")
            >>> text = explanation.render("markdown")
        """
        from benchdb.api.explanation import explain_planned, explain_stored

        found = self.registry.get(model)
        if isinstance(specimen, Mapping):
            return explain_planned(found, specimen, parameters)
        stored = self.specimen(specimen, dataset=dataset, study=study, kind=kind or found.kind)
        return explain_stored(found, stored, parameters)

    def predict(
        self,
        model: str | Model,
        source: File | pd.DataFrame,
        values: Mapping[str, str | float | bool] | None = None,
        *,
        options: ReadOptions | None = None,
        details: bool = False,
    ) -> pd.DataFrame:
        """Apply a model to the specimens in a file or DataFrame.

        The arguments and the result are those of `benchdb.predict`. This method also knows the
        plug-ins and saved variants, and trains a learner on the tests of this database.

        Example:
            >>> rows = bench.predict("bianco2006-pm", "beams.csv", {"bond_factor": 0.8})
        """
        from benchdb.api import prediction

        return prediction.predict(
            self.trained(model), source, values, options=options, details=details
        )

    def what_if(
        self,
        kind: str,
        specimen: Mapping[str, Any],
        changes: Mapping[str, Any],
        *,
        models: Sequence[str] = (),
    ) -> WhatIf:
        """Predict a specimen with some of its inputs changed.

        Args:
            kind: The kind of test.
            specimen: The specimen's values by column name.
            changes: The new values, in each column's unit. None makes an input unknown.
            models: The ids of the models. The default is all but the costly ones.

        Returns:
            The changed ``values``, and ``predictions`` with one row per model.

        Example:
            >>> beam = bench.specimen("2S_5LV").values
            >>> result = bench.what_if("shear", beam, {"fc_mpa": 50}, models=["bianco2006-pm"])
            >>> result.predictions["model"].tolist()
            ['bianco2006-pm']
        """
        from benchdb.api.what_if import what_if

        return what_if(self.registry, kind, specimen, changes, models=models, db=self.db)

    def forecast(
        self,
        kind: str | Scores,
        source: Planned,
        *,
        models: Sequence[str] = (),
        options: ReadOptions | None = None,
    ) -> Forecast:
        """Predict planned tests, with 90 % prediction intervals from each model's past errors.

        Args:
            kind: The kind of test, or the result of `scores` if you have already loaded it.
            source: A file, a DataFrame, or the values of one specimen by column name.
            models: The ids of the models. The default is all but the costly ones and those
                written for another technique than the specimen's.
            options: How to read the file or DataFrame.

        Returns:
            ``predictions``, with one row per specimen and model, and ``predicted``, ``likely``,
            ``interval_low`` and ``interval_high`` in kN or kNm; the most ``similar`` stored
            tests; and ``notes``. Flexure adds ``plain_capacity`` and ``composite_capacity`` in kNm.
            Where there is no interval, as with under ten past studies, ``warning`` says why.

        Example:
            >>> forecast = bench.forecast("shear", "beams.csv", models=["bianco2006-pm"])
            >>> intervals = forecast.predictions[["specimen", "interval_low", "interval_high"]]
        """
        from benchdb.api.forecast import forecast

        scores = self.scores(kind) if isinstance(kind, str) else kind
        return forecast(self.db, self.registry, scores, source, models=models, options=options)

    # ---- Scoring runs ----

    def score(
        self,
        *,
        models: Sequence[str] = (),
        kind: str | None = None,
        costly: bool = False,
        jobs: int = 1,
        cluster: str | None = None,
        timeout: float | None = None,
        retry_errors: bool = False,
        force: bool = False,
        trigger: str = "manual",
        wait: bool = True,
        background: bool = False,
        progress: Progress | None = None,
    ) -> RunSummary:
        """Compute and store the predictions that are missing or out of date.

        Args:
            models: The ids of the models. The default is all but the costly ones.
            kind: Only this kind of test.
            costly: Score the costly models too.
            jobs: The number of worker processes for costly models and plug-ins.
            cluster: The address of a Dask scheduler, for costly models and for training plug-ins.
            timeout: The seconds that a worker has for a batch, a fold, or one specimen of a
                costly model. The default is 300, or 3600 for a costly model.
            retry_errors: Try again the specimens on which a costly model failed.
            force: Compute up-to-date predictions again. Earlier runs keep their numbers.
            trigger: The label of this run in the history.
            wait: Wait if another run is in progress. If False, that is an error.
            background: Give way to anyone who asks for a costly model, as a schedule does.

        Returns:
            A summary with the run's ``id`` and the counts ``computed`` and ``errors``. A failing
            model raises nothing: check ``ok``, ``model_errors`` and ``load_failures``.

        Example:
            >>> bench.score(kind="shear").ok
            True
        """
        from benchdb.scoring.run import score

        return score(
            self.db,
            self.registry,
            models=as_names(models),
            kind=kind,
            costly=costly,
            jobs=jobs,
            cluster=cluster,
            timeout=timeout,
            retry_errors=retry_errors,
            force=force,
            trigger=trigger,
            wait=wait,
            background=background,
            progress=progress,
        )

    def runs(self, *, limit: int | None = None) -> pd.DataFrame:
        """List the scoring runs, the newest first.

        Args:
            limit: The largest number of runs to list.

        Returns:
            One row per run, with its number in ``run``, ``trigger``, ``status``, ``started_at``,
            ``duration_s``, and the counts ``models``, ``computed`` and ``errors``.

        Example:
            >>> [latest] = bench.runs(limit=1)["run"]
        """
        from benchdb.scoring.history import list_runs

        return list_runs(self.db, limit=limit)

    def run_details(self, run: int) -> pd.DataFrame:
        """Return what the scoring run with this number did.

        Returns:
            One row per model, with its ``version`` and ``state``, the counts ``computed`` and
            ``errors``, and the ``first_error``.

        Example:
            >>> computed = bench.run_details(1)[["model", "computed"]]
        """
        from benchdb.scoring.history import run_details

        return run_details(self.db, run)

    def staleness(self) -> pd.DataFrame:
        """Return whether each model's stored predictions are up to date.

        Returns:
            One row per model, with its ``state`` and the number of ``unscored`` specimens.

        Example:
            >>> bench.staleness().set_index("model").at["bianco2006-pm", "state"]
            'fresh'
        """
        from benchdb.scoring.freshness import staleness

        registry = self.registry
        with self.db.read() as connection:
            return staleness(connection, registry)

    def costly_progress(self) -> list[CostlyProgress]:
        """Return how far each unfinished costly model is, and about how long it still needs.

        Returns:
            One entry per model that has begun, with the counts ``done`` and ``waiting``, its
            ``seconds_per_test``, and whether it is ``running``.

        Example:
            >>> said = [each.sentence() for each in bench.costly_progress()]
        """
        from benchdb.scoring.costly_progress import costly_progress

        return costly_progress(self.db)

    def diff_runs(self, a: int, b: int) -> pd.DataFrame:
        """Return how each model's statistics changed from run ``a`` to run ``b``, and why.

        Returns:
            One row per model that changed, with ``n``, ``mean``, ``cov`` and ``demerit_points``
            for both runs (as ``n_a``, ``n_b`` and so on), and the cause in ``why``.

        Example:
            >>> change = bench.correct("2S_5LV", {"fc_mpa": 45}, "Table 2 of the paper")
            >>> changed = bench.diff_runs(1, bench.score().id)[["model", "why"]]
        """
        from benchdb.stats.run_diff import diff_runs

        return diff_runs(self.db, a, b)

    # ---- Selecting tests and comparing models ----

    def scores(self, kind: str, run: int | None = None) -> Scores:
        """Load all tests and predictions of one kind, to select from them many times.

        Returns:
            The input of `benchdb.stats.select`, which is much faster than `sample`.

        Example:
            >>> scores = bench.scores("shear")
            >>> sample = benchdb.stats.select(scores, bench.selection("shear", where=["fc_mpa<40"]))
        """
        return load_scores(self.db, kind, run, registry=self.registry)

    def selection(
        self,
        kind: str | None = None,
        *,
        datasets: Sequence[str] = (),
        models: Sequence[str] = (),
        studies: Sequence[str] = (),
        failure_modes: Sequence[str] = (),
        techniques: Sequence[str] = (),
        where: Sequence[str] = (),
        named: Sequence[str] = (),
        extrapolated: bool = False,
        excluded: bool = False,
        duplicates: bool = False,
        common: bool = False,
        bound: str = "mid",
        independent: bool = False,
        run: int | None = None,
        track: str | None = None,
        checked: bool = False,
    ) -> Selection:
        """Describe a subset of the tests, without loading it.

        The keyword arguments are the fields of `benchdb.Selection`, which describes each of them.

        Args:
            kind: The kind of test. It is not needed with a ``track``.

        Example:
            >>> bench.selection(track="peeling", where=["fc_mpa>50"]).kind
            'flexure'
        """
        keywords = _selection_keywords(locals())
        if kind is None:
            if not track:
                raise UsageError("Say which tests: a kind, or a track.")
            kind = find_track(track, self.known_tracks(run)).kind
        return Selection(kind, **keywords)

    def sample(
        self,
        kind: str | Selection | None = None,
        *,
        datasets: Sequence[str] = (),
        models: Sequence[str] = (),
        studies: Sequence[str] = (),
        failure_modes: Sequence[str] = (),
        techniques: Sequence[str] = (),
        where: Sequence[str] = (),
        named: Sequence[str] = (),
        extrapolated: bool = False,
        excluded: bool = False,
        duplicates: bool = False,
        common: bool = False,
        bound: str = "mid",
        independent: bool = False,
        run: int | None = None,
        track: str | None = None,
        checked: bool = False,
    ) -> Sample:
        """Load a subset of the tests with the models' ratios, for `benchdb.stats` to analyse.

        The keyword arguments are the fields of `benchdb.Selection`, which describes each of them.

        Args:
            kind: The kind of test, which is not needed with a ``track``. It may also be a whole
                `Selection`. A keyword argument then replaces that field of it.

        Returns:
            The selected ``specimens``, and each model's predictions and ratios on them.

        Example:
            >>> sample = bench.sample("shear", where=["frp_angle_deg<90"])
            >>> table = benchdb.stats.compare(sample, "bianco2006-pm", "bianco2006-dm")
        """
        keywords = _selection_keywords(locals())
        if isinstance(kind, Selection):
            given, blank = Selection(kind.kind, **keywords), Selection(kind.kind)
            changed = (name for name in keywords if getattr(given, name) != getattr(blank, name))
            chosen = dataclasses.replace(kind, **{name: keywords[name] for name in changed})
        else:
            chosen = self.selection(kind, **keywords)
        return load_sample(self.db, chosen, registry=self.registry)

    def report(
        self,
        kind: str | None = None,
        *,
        by: str | None = None,
        rank_by: str = DEFAULT_RANKING,
        highlight: str | None = None,
        datasets: Sequence[str] = (),
        models: Sequence[str] = (),
        studies: Sequence[str] = (),
        failure_modes: Sequence[str] = (),
        techniques: Sequence[str] = (),
        where: Sequence[str] = (),
        named: Sequence[str] = (),
        extrapolated: bool = False,
        excluded: bool = False,
        duplicates: bool = False,
        common: bool = False,
        bound: str = "mid",
        independent: bool = False,
        run: int | None = None,
        track: str | None = None,
        checked: bool = False,
    ) -> pd.DataFrame:
        """Return the leaderboard: each model's statistics of measured / predicted.

        The other keyword arguments are the fields of `benchdb.Selection`, which describes them.

        Args:
            kind: The kind of test. It is not needed with a ``track``.
            by: Split the tests by a text column, such as "failure_mode", or by "predicted_mode".
            rank_by: The statistic to rank by, as for `benchdb.stats.leaderboard`. By default it is
                demerit points, or on some tracks scatter and bias.
            highlight: A dataset. Adds ``own_n``, ``own_mean``, ``own_cov`` and
                ``own_demerit_points`` for its tests, and ``rest_n`` and so on for the others.
                The result is the ``board`` of `my_tests`.

        Returns:
            One row per model (and group), the best first, with ``rank``, ``model``, ``n``, the
            ``mean``, ``cov``, ``p05`` and ``p95`` of the ratios, ``demerit_points``, and the
            ``subset`` in words. Shares, such as ``coverage``, are in percent. A model without a
            rank has the reason in ``unranked``.

        Example:
            >>> board = bench.report("shear", techniques=["NSM"], rank_by="cov")
            >>> summary = board[["model", "n", "mean", "cov", "demerit_points"]]
        """
        from benchdb.stats.leaderboards import leaderboard

        keywords = _selection_keywords(locals())
        if highlight is None:
            return leaderboard(self.sample(kind, **keywords), by=by, rank_by=rank_by)
        if by:
            raise UsageError("A report can highlight a dataset or group the tests, not both.")
        if kind is None and not track:
            fitting = self.selection_for(highlight, run=run)
            kind, keywords["track"] = fitting.kind, None if common else fitting.track
        return self.my_tests(highlight, self.selection(kind, **keywords), rank_by=rank_by).board

    def selection_for(
        self, dataset: str, kind: str | None = None, *, run: int | None = None
    ) -> Selection:
        """Return the tests to compare a dataset with: the track that fits it, or else its kind.

        Args:
            dataset: The dataset's name.
            kind: The kind of test. It is needed only if the dataset holds several kinds.

        Example:
            >>> bench.selection_for("bianco2006-shear").track
            'nsm-shear'
        """
        from benchdb.reporting.my_tests import fitting_selection
        from benchdb.stats.highlight import kind_of_dataset

        return fitting_selection(
            self.scores(kind or kind_of_dataset(self.db, dataset), run), dataset
        )

    def my_tests(
        self, dataset: str, selection: Selection | None = None, *, rank_by: str = DEFAULT_RANKING
    ) -> MyTests:
        """Compare one dataset's tests with each model, and with the other tests.

        Extrapolated predictions always count, and are marked. A selection with no track and no
        technique is narrowed to the dataset's techniques, so that like is compared with like.

        Args:
            dataset: The dataset's name.
            selection: The tests to compare it with. The default is `selection_for` the dataset.
            rank_by: The statistic that orders the models, as in `report`.

        Returns:
            Each model's statistics on both sides in ``models``, the single ``ratios`` and their
            ``table()``, where the tests lie ``beyond`` the others, and what each model ``needs``.

        Example:
            >>> mine = bench.my_tests("bianco2006-shear")
            >>> figures = mine.models[["model", "own_n", "own_mean", "rest_n", "rest_mean"]]
        """
        from benchdb.reporting.my_tests import my_tests
        from benchdb.stats.highlight import kind_of_dataset

        if selection is None:
            scores = self.scores(kind_of_dataset(self.db, dataset))
        else:
            scores = self.scores(selection.kind, selection.run)
        return my_tests(scores, dataset, selection, rank_by=rank_by)

    def figure(
        self,
        name: str,
        selection: Selection | None = None,
        output: File | None = None,
        *,
        highlight: str | None = None,
        width: float = 190,
        grey: bool = False,
        baselines: bool = False,
        against: str | None = None,
        by: str | None = None,
        statistic: str | None = None,
        specimen: str | int | None = None,
        sheet: int | None = None,
        planned: Planned | None = None,
    ) -> PaperFigure:
        """Draw a figure for a paper, with lettering of at least 7 pt at its printed width.

        Args:
            name: "scatter", "ratios", "bands", "trend", "studies", "modes", "intervals",
                "groups", "coverage", "factors", "head-to-head" or "published". Of one test:
                "predictions", "picture" or "forecast".
            selection: The tests and the models. If it names no model, those for the tests'
                technique are drawn; in "trend", "studies" and "modes", only the best. With
                ``highlight`` the default is `selection_for` that dataset.
            output: A .pdf, .svg or .png file to write.
            highlight: A dataset whose tests are marked, selected as in `my_tests`.
            width: The printed width in mm. Journals usually ask for 90 or 190.
            grey: Use greys only.
            baselines: Draw a track's baselines too.
            against: The quantity of "trend". The default is that with the strongest correlation.
            by: The column that "groups" splits the tests by. The default is "failure_mode".
            statistic: What "intervals" shows: "demerit_points" (the default), "cov" or "mean".
            specimen: The name or id of the test in "predictions" and "picture".
            sheet: Which of a model's pictures to draw, counted from 1.
            planned: The test of "forecast", as `forecast` takes it.

        Returns:
            The figure, with its ``caption``, the ``data`` that it draws, and a ``save`` method.

        Example:
            >>> selection = bench.selection(track="nsm-shear", models=["bianco2006-pm"])
            >>> figure = bench.figure("scatter", selection, "scatter.pdf", width=90)
            >>> len(figure.data)
            26
        """
        from benchdb.api.figures import draw_figure
        from benchdb.reporting.figures import Options

        options = Options(
            highlight, baselines or None, against, by, statistic, specimen, sheet, planned
        )
        if selection is None and highlight is None:
            raise UsageError("Say which tests: give a selection, or a dataset to highlight.")
        selection = selection or self.selection_for(str(highlight))
        figure = draw_figure(self.db, self.registry, name, selection, options)
        figure = dataclasses.replace(figure, width=width, grey=grey)
        if output is not None:
            figure.save(output)
        return figure

    def bibtex(self, used_in: Sample | MyTests) -> str:
        """Return BibTeX for the models and datasets of a report.

        The entries hold only what benchdb's citations state. A comment names the missing fields.

        Args:
            used_in: The report's tests, from `sample` or `my_tests`.

        Example:
            >>> "@techreport{bianco2006," in bench.bibtex(bench.sample(track="nsm-shear"))
            True
        """
        from benchdb.reporting.bibliography import bibtex

        return bibtex(used_in, self.datasets())

    def html_report(
        self, selection: Selection, *, by: str | None = None, rank_by: str = DEFAULT_RANKING
    ) -> str:
        """Return a report with tables and charts, as the text of one self-contained HTML page.

        Args:
            selection: The tests to report on, from `selection`.
            by: Add a table that splits the tests by this column.
            rank_by: The statistic to rank by, as in `report`.

        Example:
            >>> from pathlib import Path
            >>> page = bench.html_report(bench.selection("shear", models=["bianco2006-pm"]))
            >>> size = Path("report.html").write_text(page, encoding="utf-8")
        """
        from benchdb.reporting.html_report import html_report

        return html_report(self.db, selection, by=by, rank_by=rank_by, registry=self.registry)

    def predictions(
        self,
        kind: str | None = None,
        *,
        datasets: Sequence[str] = (),
        models: Sequence[str] = (),
        run: int | None = None,
        track: str | None = None,
    ) -> pd.DataFrame:
        """Return the stored predictions, including those that statistics do not count.

        Args:
            kind: The kind of test. It is not needed with a ``track``.
            datasets: Only these datasets.
            models: Only these models.
            track: Only the tests of this track.

        Returns:
            One row per specimen and model, with ``status``, ``reason``, ``measured`` and
            ``predicted`` in kN or kNm, ``ratio``, and whether the row is ``counted``.

        Example:
            >>> len(bench.predictions("shear", models=["bianco2006-pm"]))
            36
        """
        from benchdb.stats.prediction_export import prediction_rows

        kind = self.selection(kind, track=track, run=run).kind
        return prediction_rows(
            self.db, kind, as_names(datasets), as_names(models), run=run, track=track
        )

    def published(self, kind: str, *, headline: bool = False) -> pd.DataFrame:
        """Return statistics as their authors printed them, on tests that benchdb does not hold.

        Args:
            kind: The kind of test.
            headline: Only the main rows, which reports show beside their own figures.

        Returns:
            One row per printed row, with ``label``, ``subset``, ``n``, ``mean``, ``cov``,
            ``demerit_points``, and its source in ``publication`` and ``table_name``.

        Example:
            >>> printed = bench.published("flexure")[["label", "subset", "n", "mean"]]
        """
        from benchdb.sources.published import published_results

        return published_results(self.db, kind, headline=headline)

    # ---- Tracks: fixed sets of tests, each with one question ----

    def tracks(self, *, run: int | None = None, checked: bool = False) -> pd.DataFrame:
        """Return an overview of all tracks.

        Args:
            checked: Use only the tests that were checked against their papers.

        Returns:
            One row per ``track``, with its ``question``, the numbers of tests (``n``) and
            ``studies``, the ``leaders``, the short answer in ``verdict``, and its ``caveats``.

        Example:
            >>> answers = bench.tracks()[["track", "n", "verdict"]]
        """
        from benchdb.reporting.track_report import overview

        return overview(self.track_reports(run=run, checked=checked))

    def track_reports(self, *, run: int | None = None, checked: bool = False) -> list[TrackReport]:
        """Return the report of every track, the built-in ones first. See `track`.

        Args:
            checked: Use only the tests that were checked against their papers.

        Example:
            >>> boards = {report.track.id: report.board for report in bench.track_reports()}
        """
        from benchdb.reporting.track_report import assess_all

        registry = self.registry
        scores = (load_scores(self.db, kind, run, registry=registry) for kind in KINDS)
        return assess_all(*scores, checked=checked)

    def track(
        self,
        name: str,
        *,
        kind: str | None = None,
        datasets: Sequence[str] = (),
        models: Sequence[str] = (),
        studies: Sequence[str] = (),
        failure_modes: Sequence[str] = (),
        techniques: Sequence[str] = (),
        where: Sequence[str] = (),
        named: Sequence[str] = (),
        extrapolated: bool = False,
        excluded: bool = False,
        duplicates: bool = False,
        common: bool = False,
        bound: str = "mid",
        independent: bool = False,
        run: int | None = None,
        checked: bool = False,
    ) -> TrackReport:
        """Return the report of one track.

        The keyword arguments narrow the track. They are the fields of `benchdb.Selection`, which
        describes each of them.

        Args:
            name: The track's id. "name@2" asks for version 2 of a saved track.

        Returns:
            A report with the leaderboard in ``board``, the short answer in ``verdict``, its
            ``caveats``, and the ``sample`` for charts and further analyses.

        Example:
            >>> report = bench.track("nsm-shear", where=["fc_mpa<50"])
            >>> answer, board = report.verdict, report.board
        """
        from benchdb.reporting.track_report import assess

        return assess(self.sample(kind, track=name, **_selection_keywords(locals())))

    def known_tracks(self, run: int | None = None) -> tuple[Track, ...]:
        """Return the definitions of the built-in and saved tracks, including past versions.

        Example:
            >>> "peeling" in [track.id for track in bench.known_tracks()]
            True
        """
        from benchdb.stats.tracks.saving import known_tracks

        return known_tracks(self.db, run)

    def save_track(
        self, name: str, selection: Selection, *, title: str = "", question: str = ""
    ) -> Track:
        """Save a selection as a track, or as the next version of a saved track.

        Args:
            name: The track's id.
            selection: Its tests, from `selection`.
            title: Its name on the dashboard.
            question: The question that it answers.

        Returns:
            The track's definition, with its ``version``.

        Example:
            >>> inclined = bench.selection(track="nsm-shear", where=["frp_angle_deg<90"])
            >>> bench.save_track("inclined", inclined, title="Inclined strips").version
            1
        """
        from benchdb.stats.tracks.saving import save_track

        return save_track(self.db, name, selection, title=title, question=question)

    def remove_track(self, name: str) -> None:
        """Remove a saved track from the list. Its versions stay available, as "name@1" and so on.

        Example:
            >>> track = bench.save_track("nsm", bench.selection("shear", techniques=["NSM"]))
            >>> bench.remove_track("nsm")
        """
        from benchdb.stats.tracks.saving import remove_track

        remove_track(self.db, name)

    # ---- Calibrated, trained and outside models ----

    def calibrate(
        self,
        model: str,
        selection: Selection | None = None,
        *,
        parameters: Sequence[str] = (),
        folds: int = 5,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> Calibration:
        """Refit a model's parameters, and cross-validate the fit by study. Nothing is stored.

        Args:
            model: The model's id.
            selection: The tests to fit to. The default is those of the model's kind.
            parameters: The parameters to fit. The default is all that have bounds.
            folds: The number of groups of studies that are held out in turn.
            seed: The seed of the split into folds.

        Returns:
            The fitted ``values``, a table of the ``parameters``, and a table of the ``errors``
            before the fit, with studies held out, and on the tests that were fitted.

        Example:
            >>> fit = bench.calibrate("nanni2004-shear", parameters=["bond_strength_mpa"])
            >>> list(fit.values)
            ['bond_strength_mpa']
        """
        from benchdb.stats.calibration import calibrate

        return calibrate(
            self.db,
            self.registry,
            model,
            selection,
            parameters=parameters,
            folds=folds,
            seed=seed,
            progress=progress,
        )

    def save_fit(self, fit: Calibration, name: str, *, replace: bool = False) -> Model:
        """Save a calibration as a variant of its model, marked as fitted.

        Args:
            fit: The result of `calibrate`.
            name: The id of the variant.
            replace: Redefine the variant if it exists.

        Returns:
            The variant. It is not scored yet.

        Example:
            >>> fit = bench.calibrate("nanni2004-shear", parameters=["bond_strength_mpa"])
            >>> bench.save_fit(fit, "my-fit").id
            'my-fit'
        """
        return fit.save(self.db, self.registry, name, replace=replace)

    def trained(self, model: str | Model) -> Model:
        """Return a learner trained on all the stored tests. Any other model is returned as it is.

        Args:
            model: A model, or its id.

        Example:
            >>> model = bench.trained("benchdb-eb-bond")
        """
        from benchdb.scoring.learning.training_set import trained

        return trained(self.db, self.registry.get(model) if isinstance(model, str) else model)

    def training(self, sample: Sample, model: str) -> Training:
        """Compare a learner's statistics with studies held out and with a random split.

        Args:
            sample: The tests to compute the statistics on, from `sample`.
            model: The id of a learner that has been scored.

        Returns:
            The table ``splits`` with one row per way of splitting, the fitted ``formula``, and
            ``notes``.

        Example:
            >>> counts = bench.fetch("li-bond")
            >>> splits = bench.training(bench.sample(track="eb-bond"), "benchdb-eb-bond").splits
        """
        from benchdb.api.learners import describe_training

        return describe_training(self.db, sample, model)

    def folds(
        self, sample: Sample, *, folds: int = FOLDS, seed: int = 0, with_inputs: bool = False
    ) -> pd.DataFrame:
        """Return the cross-validation split by study on which learners are scored.

        Use it to train a model elsewhere on the same split, then `submit` its predictions.

        Args:
            sample: The tests to list, from `sample`.
            folds: The number of folds, at least 2.
            seed: The seed of the split, zero or more.
            with_inputs: Add the tests' inputs, and last the measured result to train on.

        Returns:
            One row per test, with ``dataset``, the stated ``study``, ``specimen``, ``fold``
            (counted from 1), and the study that it was grouped in, ``programme``.

        Example:
            >>> sorted(set(bench.folds(bench.sample("shear"), folds=2)["fold"]))
            [1, 2]
        """
        from benchdb.api.learners import list_folds

        return list_folds(self.db, sample, folds=folds, seed=seed, with_inputs=with_inputs)

    def submit(
        self,
        source: File | pd.DataFrame | None = None,
        *,
        model: str,
        kind: str,
        held_out: bool = False,
        column: str | None = None,
        dataset: str | None = None,
        title: str = "",
        citation: str = "",
        level: str = Level.MEAN,
        skip_unmatched: bool = False,
        options: ReadOptions | None = None,
        name: str | None = None,
    ) -> Submission:
        """Store predictions that were made elsewhere, so that reports show them as a model.

        Args:
            source: A file or DataFrame with ``dataset``, ``study``, ``specimen``, and
                ``predicted`` in kN or kNm. Without it, ``column`` names an imported column.
            model: An id for the predictions. They replace an earlier submission with this id.
            kind: The kind of test.
            held_out: Declare that no prediction comes from a fit to its own study. Without
                this, the model is not ranked.
            column: The column that holds the predictions.
            dataset: Only the tests of this dataset.
            title: The model's name on the dashboard.
            citation: Where the model is described.
            level: The safety level: "mean", "nominal", "characteristic" or "design".
            skip_unmatched: Store the rows that match a test, even if other rows do not.
            options: How to read the source.
            name: The source's name in messages. The default is the file's name.

        Returns:
            A report with the number of stored ``predictions``, the ``run``, the ``skipped``
            rows, and ``notes``.

        Raises:
            Unmatched: A row matches no stored test, or more than one. Nothing is stored.

        Example:
            >>> tests = bench.folds(bench.sample(track="nsm-shear"))
            >>> rows = tests[["dataset", "study", "specimen"]].assign(predicted=40.0)
            >>> bench.submit(rows, model="always-40", kind="shear", held_out=True).model
            'always-40'
        """
        from benchdb.scoring.submissions import submit

        return submit(
            self.db,
            self.registry,
            source,
            model=model,
            kind=kind,
            held_out=held_out,
            column=column,
            dataset=dataset,
            title=title,
            citation=citation,
            level=level,
            skip_unmatched=skip_unmatched,
            options=options,
            name=name,
        )


def _selection_keywords(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of a method's arguments that are keyword-only fields of `Selection`."""
    names = [field.name for field in dataclasses.fields(Selection) if field.kw_only]
    return {name: arguments[name] for name in names if name in arguments}


def connect(
    target: File | None = None,
    *,
    plugins: Iterable[File] = (),
    create: bool = True,
    warn: Warn | None = None,
) -> Bench:
    """Open a database.

    Args:
        target: The path of a SQLite file, or a ``postgresql://`` URL. The default is the
            environment variable BENCHDB_URL, or else ``benchdb.sqlite`` in the current folder.
        plugins: Python files that define more models. They add to those in BENCHDB_PLUGINS.
        create: Create the database if it does not exist. If False, that is an error.
        warn: Called once for each plug-in or variant that cannot be loaded.

    Returns:
        The open database. Use it in a ``with`` block, or call its ``close`` method.

    Example:
        >>> with benchdb.connect("new.sqlite") as bench:
        ...     bench.datasets().empty
        True
    """
    files = [plugins] if isinstance(plugins, str | PathLike) else plugins
    return Bench(Database.open(target, create=create), files, warn=warn)


def predict(
    model: str | Model,
    source: File | pd.DataFrame,
    values: Mapping[str, str | float | bool] | None = None,
    *,
    options: ReadOptions | None = None,
    details: bool = False,
) -> pd.DataFrame:
    """Apply a model to the specimens in a file or DataFrame. No database is needed.

    Args:
        model: A model, or its id. A learner is trained on the default database, if it exists.
        source: The specimens, in any form that `Bench.ingest` reads. Results may be missing.
        values: By name, values for the model's parameters, or constants for missing columns.
        options: How to read the source: its sheet, columns and units.
        details: Add a column for each of the model's intermediate values.

    Returns:
        One row per specimen, with ``status``, ``reason``, ``measured``, ``predicted``, ``ratio``
        (measured / predicted), the failure ``mode`` and the ``assumptions``. Results are in kN
        for bond and shear, and in kNm for flexure. The table's ``attrs["notices"]`` say how the
        file was read, and which columns were not used.

    Example:
        >>> rows = benchdb.predict("bianco2006-pm", "beams.csv", {"bond_factor": 0.8})
        >>> results = rows[["specimen", "status", "predicted", "ratio"]]
    """
    from benchdb.api import prediction
    from benchdb.api.learners import ready_to_predict

    found = load_registry().get(model) if isinstance(model, str) else model
    return prediction.predict(
        ready_to_predict(None, found), source, values, options=options, details=details
    )
