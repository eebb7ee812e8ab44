"""`Bench`, put together from its parts, and the ways to get one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from benchdb.api.analysis import Analysis
from benchdb.api.data import Data
from benchdb.api.learners import ready_to_predict
from benchdb.api.models import Models
from benchdb.api.review import Review
from benchdb.api.runs import Runs
from benchdb.api.session import File, Warn
from benchdb.scoring.registry.loading import load_registry
from benchdb.storage.database import Database

if TYPE_CHECKING:
    from benchdb._util.progress import Progress
    from benchdb.adapter import Model
    from benchdb.api.forecast import Forecast, Planned
    from benchdb.api.what_if import WhatIf
    from benchdb.ingest.options import ReadOptions
    from benchdb.ingest.report import ImportReport
    from benchdb.scoring.run import RunSummary
    from benchdb.stats.selection.scores import Scores


class Bench(Data, Review, Models, Runs, Analysis):
    """A database and the models that score it. Get one from `connect`.

    A method's further keyword arguments are those of the function that its docstring names.
    """

    def init(self) -> RunSummary:
        """Load the bundled tests, and score. Safe to repeat."""
        self.load_bundled()
        return self.score(trigger="init")

    def load_bundled(self) -> list[ImportReport]:
        """`init` without the scoring."""
        from benchdb.sources.bundled import load_bundled

        return load_bundled(self.db)

    def what_if(
        self,
        kind: str,
        specimen: Mapping[str, Any],
        changes: Mapping[str, Any],
        *,
        models: Sequence[str] = (),
    ) -> WhatIf:
        """Run the models on a specimen's values with some changed. Nothing is stored."""
        from benchdb.api.what_if import what_if

        return what_if(self.registry, kind, specimen, changes, models=models, db=self.db)

    def forecast(self, kind: str | Scores, source: Planned, **options: Any) -> Forecast:
        """Predict planned tests, with intervals: `benchdb.api.forecast.forecast`.

        ``source`` is a file, a DataFrame, or one specimen's values by column. `scores` that are
        already loaded may stand for the ``kind``.
        """
        from benchdb.api.forecast import forecast

        scores = self.scores(kind) if isinstance(kind, str) else kind
        return forecast(self.db, self.registry, scores, source, **options)

    def backup(
        self, file: File | None = None, *, overwrite: bool = False, progress: Progress | None = None
    ) -> Path:
        """Write a consistent copy, which `benchdb.restore` loads. By default its name is dated."""
        from benchdb.storage.backup import backup
        from benchdb.storage.rows import now

        file = file or f"benchdb-{now():%Y%m%dT%H%M%SZ}.sqlite"
        return backup(self.db, file, overwrite=overwrite, progress=progress)


def connect(
    target: File | None = None,
    *,
    plugins: Iterable[File] = (),
    create: bool = True,
    warn: Warn | None = None,
) -> Bench:
    """Open a path or URL, making the database if need be. The default is the command's."""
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
    """Run a model with no database. Each of ``values`` is a parameter or a constant column."""
    from benchdb.api import prediction

    found = load_registry().get(model) if isinstance(model, str) else model
    return prediction.predict(
        ready_to_predict(None, found), source, values, options=options, details=details
    )
