"""Selecting tests, and comparing models on them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from benchdb.api.session import Session, several
from benchdb.errors import UsageError
from benchdb.fields import KINDS
from benchdb.reporting.track_report import assess, assess_all, overview
from benchdb.sources.published import published_results
from benchdb.stats.calibration import Calibration, calibrate
from benchdb.stats.leaderboards import leaderboard
from benchdb.stats.prediction_export import prediction_rows
from benchdb.stats.run_diff import diff_runs
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.scores import Scores, load_scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import Track, find_track
from benchdb.stats.tracks.saving import known_tracks, remove_track, save_track
from benchdb.storage.predictions import scored_models

if TYPE_CHECKING:
    from benchdb.adapter import Model
    from benchdb.reporting.track_report import TrackReport


class Analysis(Session):
    def scores(self, kind: str, run: int | None = None) -> Scores:
        """One read of a kind's tests and predictions, for many calls of `benchdb.stats.select`."""
        return load_scores(self.db, kind, run, registry=self.registry)

    def selection(self, kind: str | None = None, **selection: Any) -> Selection:
        """A `Selection`, whose ``kind`` a ``track`` makes needless."""
        if kind is None:
            if not selection.get("track"):
                raise UsageError("Say which tests: a kind, or a track.")
            known = self.known_tracks(selection.get("run"))
            kind = find_track(selection["track"], known).kind
        return Selection(kind, **selection)

    def sample(self, kind: str | Selection | None = None, **selection: Any) -> Sample:
        """What a `Selection` picks, for the analyses in `benchdb.stats`."""
        chosen = kind if isinstance(kind, Selection) else self.selection(kind, **selection)
        return load_sample(self.db, chosen, registry=self.registry)

    def report(
        self,
        kind: str | None = None,
        *,
        by: str | None = None,
        rank_by: str = "demerit_points",
        **selection: Any,
    ) -> pd.DataFrame:
        """Statistics of measured / predicted, a row a model, on a `Selection`."""
        return leaderboard(self.sample(kind, **selection), by=by, rank_by=rank_by)

    def tracks(self, *, run: int | None = None, checked: bool = False) -> pd.DataFrame:
        """A row a track, with its leaders and verdict."""
        return overview(self.track_reports(run=run, checked=checked))

    def track_reports(self, *, run: int | None = None, checked: bool = False) -> list[TrackReport]:
        """The board, verdict and sample of every track."""
        registry = self.registry
        scores = (load_scores(self.db, kind, run, registry=registry) for kind in KINDS)
        return assess_all(*scores, checked=checked)

    def track(self, name: str, **selection: Any) -> TrackReport:
        """One track's board, verdict and sample. A ``selection`` narrows it."""
        return assess(self.sample(track=name, **selection))

    def known_tracks(self, run: int | None = None) -> tuple[Track, ...]:
        """The definitions of the tracks, past versions included."""
        return known_tracks(self.db, run)

    def save_track(
        self, name: str, selection: Selection, *, title: str = "", question: str = ""
    ) -> Track:
        """Save a selection as a track, or as that track's next version."""
        return save_track(self.db, name, selection, title=title, question=question)

    def remove_track(self, name: str) -> None:
        """Take a saved track off the list."""
        remove_track(self.db, name)

    def html_report(self, selection: Selection, **options: Any) -> str:
        """One self-contained page: `benchdb.html_report.html_report`."""
        from benchdb.reporting.html_report import html_report

        return html_report(self.db, selection, registry=self.registry, **options)

    def predictions(
        self,
        kind: str | None = None,
        *,
        datasets: Sequence[str] = (),
        models: Sequence[str] = (),
        run: int | None = None,
        track: str | None = None,
    ) -> pd.DataFrame:
        """A row for each specimen and model, whatever its status."""
        kind = self.selection(kind, track=track, run=run).kind
        return prediction_rows(
            self.db, kind, several(datasets), several(models), run=run, track=track
        )

    def published(self, kind: str, *, headline: bool = False) -> pd.DataFrame:
        """Statistics as their authors print them, on tests that we do not hold."""
        return published_results(self.db, kind, headline=headline)

    def diff_runs(self, a: int, b: int) -> pd.DataFrame:
        """What moved in each model's statistics from one run to another, and why."""
        return diff_runs(self.db, a, b)

    def kind_of(self, model: str, run: int | None = None) -> str:
        """The kind of test that a model is for, also if it is scored but no longer installed."""
        with self.db.read() as connection:
            scored = scored_models(connection, run=run)
        return (scored.get(model) or self.registry.get(model)).kind

    def calibrate(
        self, model: str, selection: Selection | None = None, **options: Any
    ) -> Calibration:
        """Refit a model's parameters: `benchdb.stats.calibrate`."""
        return calibrate(self.db, self.registry, model, selection, **options)

    def save_fit(self, fit: Calibration, name: str, *, replace: bool = False) -> Model:
        """Keep a calibration as a variant, marked as fitted. It is not scored yet."""
        return fit.save(self.db, self.registry, name, replace=replace)
