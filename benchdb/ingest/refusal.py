"""`Refused`: the error that lists every problem found in a file."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from benchdb._util.plurals import count
from benchdb.errors import BenchdbError
from benchdb.ingest.problems import Problem, describe

if TYPE_CHECKING:
    from benchdb.ingest.report import ImportReport
    from benchdb.ingest.result import Reading


class Refused(BenchdbError):
    """The input was refused, and nothing was stored.

    Attributes:
        source: The name of the file or other source.
        problems: Every `Problem` found, each with its message, row and column.
        reading: How far the source was understood; None if reading did not get that far.
        report: What the valid rows would have done; None if the import did not get that far.

    Example:
        >>> try:
        ...     benchdb.read_tests("beams.csv", kind="flexure")
        ... except benchdb.Refused as refusal:
        ...     rows = [problem.row for problem in refusal.problems]
    """

    def __init__(
        self,
        source: str,
        problems: Iterable[Problem],
        reading: Reading | None = None,
        report: ImportReport | None = None,
    ) -> None:
        self.source = source
        self.problems = tuple(problems)
        self.reading = reading
        self.report = report
        lines = describe(self.problems)
        if len(lines) == 1:
            super().__init__(f"{source}: {lines[0]}")
        else:
            heading = f"{source} has {count(len(self.problems), 'problem')}:"
            super().__init__("\n  ".join([heading, *lines]))

    def __reduce__(self) -> tuple[type[Refused], tuple[object, ...]]:
        return Refused, (self.source, self.problems)
