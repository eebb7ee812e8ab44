"""The public compilations, and the review of suspect tests."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from benchdb.api.curation import Curation, Specimens
from benchdb.api.session import File
from benchdb.quality.exclusions import exclude, explain_standing, list_decisions, restore
from benchdb.quality.review import list_duplicates, list_flags
from benchdb.quality.screening import outdated_kinds, rescreen
from benchdb.sources.fetching import fetch, fetch_missing
from benchdb.sources.reports import account

if TYPE_CHECKING:
    from benchdb._util.progress import Progress
    from benchdb.errors import BenchdbError
    from benchdb.sources.reports import FetchReport


class Review(Curation):
    def fetch(self, *names: str, mirror: File | None = None) -> pd.DataFrame:
        """Import public compilations, by default all, and score them. Gives their account."""
        reports = self.import_sources(*names, mirror=mirror)
        self.score(trigger="fetch")
        return account(reports)

    def import_sources(
        self, *names: str, mirror: File | None = None, progress: Progress | None = None
    ) -> list[FetchReport]:
        """`fetch` without the scoring."""
        return fetch(self.db, names or None, mirror=mirror, progress=progress)

    def import_missing_sources(
        self, *, progress: Progress | None = None
    ) -> tuple[list[FetchReport], list[BenchdbError]]:
        """Import those never imported. One that cannot be had is returned as an error."""
        return fetch_missing(self.db, progress=progress)

    def flags(self, kind: str | None = None, **filters: Any) -> pd.DataFrame:
        """Suspect values, broken bounds and corrections: `benchdb.quality.list_flags`."""
        return list_flags(self.db, kind, **filters)

    def duplicates(self, kind: str | None = None, **filters: Any) -> pd.DataFrame:
        """Rows that seem to be one test: `benchdb.quality.list_duplicates`."""
        return list_duplicates(self.db, kind, **filters)

    def exclude(self, specimen: Specimens, reason: str, **where: str | None) -> None:
        """Leave specimens out of statistics. ``dataset``, ``study`` or ``kind`` tell which."""
        exclude(self.db, self.specimen_ids(specimen, **where), reason)

    def include(self, specimen: Specimens, reason: str, **where: str | None) -> None:
        """Count specimens that were excluded, out of bounds, or taken for duplicates."""
        restore(self.db, self.specimen_ids(specimen, **where), reason)

    def exclusions(self, *, specimen_ids: Sequence[int] = ()) -> pd.DataFrame:
        """Every `exclude` and `include`, with its reason."""
        return list_decisions(self.db, specimen_ids=specimen_ids)

    def standing(self, specimen: Specimens, **where: str | None) -> list[str]:
        """Whether each specimen counts in statistics, and if not why, in words."""
        return explain_standing(self.db, self.specimen_ids(specimen, **where))

    def screen(self) -> int | None:
        """Bring the verdicts of an older benchdb up to date, as `score` does first."""
        return rescreen(self.db)

    @property
    def screened(self) -> bool:
        """Whether the flags, duplicates and programmes are those of today's rules."""
        with self.db.read() as connection:
            return not outdated_kinds(connection)
