"""`ImportReport`: what an import added, changed and refused."""

from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd

from benchdb._util.plurals import count
from benchdb.ingest.preview import Outlook
from benchdb.ingest.problems import Problem, name_rows
from benchdb.ingest.result import Reading
from benchdb.ingest.store.compare import KEY, describe_differences
from benchdb.ingest.store.row_flags import FlagEdits
from benchdb.quality.screening import check


@dataclass(frozen=True, eq=False)
class ImportReport:
    """What an import did or, in a dry run, would do. Printing it gives a one-line summary.

    Attributes:
        reading: How the source was read.
        datasets: The datasets that its valid rows belong to.
        rows: ``row, dataset, study, specimen, outcome, detail`` for each row of the file. The
            outcome is "added", "changed", "unchanged" or "refused".
        notices: What the user should know about the reading and the changes.
        dry_run: Whether this only shows what would happen.
        change: The import's number, which `undo` takes. None if nothing was written.
        flagged: How many of the rows written are suspect or break a physical bound.
        outlook: What the import means for tracks and models. Only `Bench.ingest` sets it.

    Example:
        >>> report = bench.ingest("beams.csv", kind="flexure", dataset="my-lab", dry_run=True)
        >>> changed = report.rows[report.rows["outcome"] == "changed"]
    """

    reading: Reading
    datasets: tuple[str, ...]
    rows: pd.DataFrame
    notices: tuple[str, ...]
    dry_run: bool
    change: int | None = None
    flagged: int = 0
    outlook: Outlook | None = None

    @property
    def added(self) -> int:
        """The number of new specimens."""
        return self._count("added")

    @property
    def changed(self) -> int:
        """The number of stored specimens whose values or flags differ in the file."""
        return self._count("changed")

    @property
    def unchanged(self) -> int:
        """The number of specimens that were already stored with the same values."""
        return self._count("unchanged")

    @property
    def refused(self) -> int:
        """The number of rows that were refused."""
        return self._count("refused")

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The reasons why rows were refused."""
        return self.reading.problems

    def __str__(self) -> str:
        counts = f"{self.added:,} added, {self.changed:,} changed, {self.unchanged:,} unchanged"
        counts += f", {self.refused:,} refused" if self.refused else ""
        counts += f"; {self.flagged:,} flagged" if self.flagged else ""
        target = f" into {', '.join(self.datasets)}" if self.datasets else ""
        ending = f" (import {self.change})" if self.change else ""
        ending = " (dry run: nothing was stored)" if self.dry_run else ending
        return f"{self.reading.name}{target}: {counts}{ending}."

    def __repr__(self) -> str:
        return f"<ImportReport {self}>"

    def _count(self, outcome: str) -> int:
        return int((self.rows["outcome"] == outcome).sum())


def make_report(
    reading: Reading, table: pd.DataFrame, plan: pd.DataFrame, edits: FlagEdits, *, dry_run: bool
) -> ImportReport:
    """Build the report of an import.

    Args:
        table: The valid rows, with their datasets.
        plan: The result of `compare` for those rows.
        edits: The result of `plan_flags`.
    """
    rows = table[KEY].assign(
        outcome=plan["outcome"],
        detail=[describe_differences(d) if d else "" for d in plan["differences"].tolist()],
    )
    rows.loc[sorted(edits.reflagged), ["outcome", "detail"]] = ["changed", "its flags only"]
    rows.insert(0, "row", reading.row_numbers)
    rows = pd.concat([rows, reading.refusals.assign(outcome="refused")])
    return ImportReport(
        reading,
        tuple(table["dataset"].unique()),
        rows.astype({"outcome": "str", "detail": "str"}).sort_values("row", ignore_index=True),
        (*reading.notices, *_losses(plan, edits)),
        dry_run,
    )


def _losses(plan: pd.DataFrame, edits: FlagEdits) -> list[str]:
    """Return notices of the values and flags that old revisions have and new ones lack."""
    blanked = Counter(
        name
        for differences in plan["differences"].dropna()
        for name, (_, new) in differences.items()
        if pd.isna(new)
    )
    lapsed = Counter((flag.code, flag.field) for flag in edits.lapsed)
    return [
        f"{name} becomes blank in {count(size, 'specimen')}; the earlier revision keeps its value."
        for name, size in blanked.items()
    ] + [
        f"The flag {code} ends on {count(size, 'specimen')} whose {name} changed."
        for (code, name), size in lapsed.items()
    ]


def with_corrections(report: ImportReport, corrected: pd.DataFrame) -> ImportReport:
    """Add notices of the users' corrections that the import keeps or overrules.

    ``corrected`` is the table of affected cells from `keep_corrections`.
    """
    wording = {
        "kept": "The file still has {} that a user has corrected; the correction stands",
        "overruled": "The file has {} in place of a user's correction, which ends",
    }
    notices = []
    for outcome, cells in corrected.groupby("outcome"):
        rows = name_rows(report.reading.row_numbers[cells["row"].unique()].tolist())
        notices.append(f"{wording[outcome].format(count(len(cells), 'value'))} ({rows}).")
    return replace(report, notices=(*report.notices, *notices))


def with_expected_flags(report: ImportReport) -> ImportReport:
    """Add to a dry run's report the flags that screening would give the rows written."""
    reading = report.reading
    rows = report.rows.set_index("row")
    written = rows.index[rows["outcome"].isin(["added", "changed"])]
    chosen = reading.row_numbers.isin(written)
    numbers = reading.row_numbers[chosen].tolist()
    remarks: dict[int, list[str]] = {}
    for flag in reading.flags:
        if flag.severity != "info" and chosen[flag.row]:
            remarks.setdefault(reading.row_numbers[flag.row], []).append(f"Flag: {flag.message}")
    for finding in check(reading.table[chosen].reset_index(drop=True), reading.kind):
        if finding.severity != "info":
            remarks.setdefault(numbers[finding.row], []).append(f"Flag: {finding.message}")
    flags = pd.Series({row: " ".join(each) for row, each in remarks.items()}, dtype="str")
    rows["detail"] = (rows["detail"] + " " + flags.reindex(rows.index).fillna("")).str.strip()
    return replace(report, rows=rows.reset_index(), flagged=len(remarks))
