"""The error for submitted predictions that match no test.

It has its own module so that commands can catch it without importing the file readers.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from benchdb.errors import BenchdbError

if TYPE_CHECKING:
    from benchdb.ingest.problems import Problem


class Unmatched(BenchdbError):
    """Some rows of a submission cannot be assigned to a test, so nothing was stored.

    Attributes:
        problems: What is wrong with those rows.
    """

    def __init__(self, source: str, problems: list[Problem]) -> None:
        self.problems = tuple(problems)
        heading = f"{source} has rows that cannot be used, so nothing was stored:"
        super().__init__("\n  ".join([heading, *map(str, problems)]))
