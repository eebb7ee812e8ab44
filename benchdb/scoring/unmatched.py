"""The refusal of a submission, apart from the readers that most commands need not load."""

from __future__ import annotations

from typing import TYPE_CHECKING

from benchdb.errors import BenchdbError

if TYPE_CHECKING:
    from benchdb.ingest.problems import Problem


class Unmatched(BenchdbError):
    """Rows of a submission that give no test a prediction. Nothing was stored."""

    def __init__(self, source: str, problems: list[Problem]) -> None:
        self.problems = tuple(problems)
        heading = f"{source} has rows that cannot be used, so nothing was stored:"
        super().__init__("\n  ".join([heading, *map(str, problems)]))
