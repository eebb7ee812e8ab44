"""Scoring, and the history of its runs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from benchdb.api.learners import Learners
from benchdb.api.session import several
from benchdb.scoring.freshness import staleness
from benchdb.scoring.history import list_runs, run_details
from benchdb.scoring.run import score

if TYPE_CHECKING:
    from benchdb.scoring.run import RunSummary


class Runs(Learners):
    def score(self, *, models: Sequence[str] = (), **options: Any) -> RunSummary:
        """Compute what is missing or stale: `benchdb.scoring.score`."""
        return score(self.db, self.registry, models=several(models), **options)

    def runs(self, *, limit: int | None = None) -> pd.DataFrame:
        """The scoring runs, newest first."""
        return list_runs(self.db, limit=limit)

    def run_details(self, run: int) -> pd.DataFrame:
        """What one run did, a row a model."""
        return run_details(self.db, run)

    def staleness(self) -> pd.DataFrame:
        """Whether each model's scores are up to date."""
        registry = self.registry
        with self.db.read() as connection:
            return staleness(connection, registry)
