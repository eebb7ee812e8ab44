"""Apply another laboratory's file of corrections in one transaction, and report any conflicts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.fields import KINDS
from benchdb.quality.curation.derived import NO_FORMULAS, Formulas
from benchdb.quality.curation.exchange_corrections import HELD, NEW, Outcome, TheirCorrections
from benchdb.quality.curation.exchange_export import load_with_edits
from benchdb.quality.curation.exchange_file import Entry, digest
from benchdb.quality.curation.records import one_line, replace_rows
from benchdb.quality.curation.stored import Correction, identity
from benchdb.quality.inclusion import standing
from benchdb.quality.screening import screen
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.schema.curation import checks, placements

Test: TypeAlias = dict[Any, Any]

_ABSENT: Outcome = ("absent", "The dataset is not here.")
_OTHER_VALUES: Outcome = ("conflict", "The test has other values here than those they saw.")


@dataclass(frozen=True, eq=False)
class Applied:
    """The result of applying an exchange file, or of a dry run.

    Attributes:
        name: The file's name.
        entries: One row per entry, with the columns ``outcome, action, kind, dataset, study,
            specimen, what, detail, reason``. The outcome is "new", "held" (the database has this
            edit already), "absent" (its dataset is not in the database) or "conflict".
        change: The number of the change, or None if nothing was stored.
    """

    name: str
    entries: pd.DataFrame
    change: int | None

    @property
    def conflicts(self) -> int:
        """The number of entries that contradict this database."""
        return int((self.entries["outcome"] == "conflict").sum())

    def __str__(self) -> str:
        counts = self.entries["outcome"].value_counts()
        labels = {"new": "new", "held": "already held", "absent": "for datasets that are not here"}
        parts = [
            f"{counts[outcome]:,} {labels[outcome]}" for outcome in labels if outcome in counts
        ]
        parts += [count(self.conflicts, "conflict")] if self.conflicts else []
        stored = f"Stored as change {self.change}." if self.change else "Nothing was stored."
        return f"{self.name}: {', '.join(parts) or 'no entries'}. {stored}"


def apply_entries(
    db: Database,
    entries: Sequence[Entry],
    name: str,
    *,
    dry_run: bool = False,
    skip_conflicts: bool = False,
    formulas: Formulas = NO_FORMULAS,
) -> Applied:
    """Store all the new entries as one change. If any entry conflicts, store none.

    Args:
        db: The database.
        entries: The entries from `exchange_file.read_entries`.
        name: The file's name, for the log.
        dry_run: Report the outcomes, but store nothing.
        skip_conflicts: Store the other entries, and keep the local state where there is a conflict.
        formulas: They recompute what was derived here from the corrected values.

    Returns:
        The outcome of each entry, and the number of the change.

    Example:
        >>> apply_entries(db, read_entries(content, "theirs.json"), "theirs.json", dry_run=True)
    """
    name = one_line(name, "file's name")
    with db.write() as connection:
        # Even a dry run writes and rolls back: checks and restores depend on the corrected values.
        summary = {"what": f"Applied {name}"}
        change = record_change(connection, "apply", summary, source=f"corrections in {name}")
        outcomes: dict[int, Outcome] = {}
        for kind in KINDS:
            if own := {n: entry for n, entry in enumerate(entries) if entry["kind"] == kind}:
                outcomes |= _Applier(connection, kind, change, formulas).apply(own)
        found = {outcome for outcome, _ in outcomes.values()}
        keep = "new" in found and not dry_run and (skip_conflicts or "conflict" not in found)
        if not keep:
            connection.rollback()
    rows = [
        {
            **entry,
            "outcome": outcomes[n][0],
            "detail": outcomes[n][1],
            "what": _describe_entry(entry, formulas),
        }
        for n, entry in enumerate(entries)
    ]
    shown_first = ["outcome", "action", "kind", "dataset", "study", "specimen"]
    table = pd.DataFrame(rows, columns=[*shown_first, "what", "detail", "reason"], dtype="str")
    return Applied(name, table, change if keep else None)


class _Applier:
    """Compares the entries of one kind with the local tests, and stores those that are new."""

    def __init__(
        self, connection: sa.Connection, kind: str, change: int, formulas: Formulas
    ) -> None:
        self.connection, self.kind, self.change = connection, kind, change
        self.formulas = formulas
        self.studies: dict[tuple[str, str], dict[str, Test]] = {}
        self.datasets: set[str] = set()
        self.repeats: set[int] = set()
        self.placed: set[int] = set()

    def apply(self, entries: dict[int, Entry]) -> dict[int, Outcome]:
        """Apply the entries, keyed by position in the file, and return the outcome of each.

        Corrections come first, because checksums cover the corrected values. Restores come last,
        because they depend on the duplicates that the screening then finds.
        """

        def apply_actions(*actions: str) -> dict[int, Outcome]:
            return {n: self._apply_entry(e) for n, e in entries.items() if e["action"] in actions}

        self._load(entries)
        outcomes = apply_actions("correct")
        if found := {n: entries[n] for n, outcome in outcomes.items() if outcome == NEW}:
            checked = {
                test["specimen_id"]
                for study in self.studies.values()
                for test in study.values()
                if pd.notna(test["check_note"])
            }
            theirs = TheirCorrections(self.connection, self.kind, found, checked, self.formulas)
            outcomes |= theirs.store(self.change)
            self._load(entries)
        outcomes |= apply_actions("check", "place", "exclude")
        screen(self.connection, self.kind, self.change)
        status = standing(self.connection, self.kind)
        self.repeats = set(status.loc[status["duplicate_rank"] > 1, "revision_id"])
        return outcomes | apply_actions("restore")

    def _load(self, entries: dict[int, Entry]) -> None:
        named = {m["dataset"] for entry in entries.values() for m in _members(entry)}
        tests = load_with_edits(self.connection, self.kind)
        self.studies = defaultdict(dict)
        for test in tests[tests["dataset"].isin(named)].to_dict("records"):
            dataset, study, specimen = identity(test)
            self.studies[dataset, study][specimen] = test
        self.datasets = {dataset for dataset, _ in self.studies}

    def _apply_entry(self, entry: Entry) -> Outcome:
        """Find the tests that an entry names, and pass them to the method for its action."""
        members = [m for m in _members(entry) if m["dataset"] in self.datasets]
        if not members:
            return _ABSENT
        tests = []
        for member in members:
            held = self.studies[member["dataset"], member["study"] or ""]
            names = list(held) if member["specimens"] is None else member["specimens"]
            if not held or not all(name in held for name in names):
                return "conflict", f"{member['dataset']} has no such test here."
            tests += [held[name] for name in dict.fromkeys(names)]
        if entry["action"] == "place":
            return self._place(entry, tests)
        if entry["action"] == "correct":
            return NEW  # so far: `TheirCorrections` judges the corrections together
        step = self._check if entry["action"] == "check" else self._exclude_or_restore
        return step(entry, tests[0])

    def _check(self, entry: Entry, test: Test) -> Outcome:
        if digest(test, self.kind) != entry["digest"]:
            return _OTHER_VALUES
        if pd.notna(test["check_note"]):
            return HELD
        return self._store(checks, revision_id=[test["revision_id"]], note=entry["reason"])

    def _place(self, entry: Entry, tests: list[Test]) -> Outcome:
        programme, ids = entry["programme"], {test["specimen_id"] for test in tests}
        if others := {t["placed"] for t in tests if pd.notna(t["placed"])} - {programme}:
            return "conflict", f"Here some of its tests were placed in {min(others)}."
        if not self.placed.isdisjoint(ids):
            return "conflict", "The file places some of its tests in another programme too."
        self.placed |= ids
        if not (new := {t["specimen_id"] for t in tests if pd.isna(t["placed"])}):
            return HELD
        columns = {"programme": programme, "reason": entry["reason"]}
        return self._store(placements, specimen_id=sorted(new), **columns)

    def _exclude_or_restore(self, entry: Entry, test: Test) -> Outcome:
        action = entry["action"]
        if pd.notna(test["action"]) and test["action"] != action:
            return "conflict", f"Here it was {test['action']}d: {test['reason']}"
        if action == "restore" and digest(test, self.kind) != entry["digest"]:
            return _OTHER_VALUES
        if test["action"] == action:
            return HELD
        if action == "restore" and test["revision_id"] in self.repeats and not entry["separate"]:
            return "conflict", "Here it repeats another row, and the test would count twice."
        columns = {"action": action, "reason": entry["reason"]}
        return self._store(schema.exclusions, specimen_id=[test["specimen_id"]], **columns)

    def _store(self, table: sa.Table, **columns: Any) -> Outcome:
        replace_rows(self.connection, table, columns, self.change)
        return NEW


def _members(entry: Entry) -> list[Entry]:
    """Return the tests that an entry names, in the form of a "place" entry's ``members``."""
    if entry["action"] == "place":
        return list(entry["members"])
    return [entry | {"specimens": [entry["specimen"]]}]


def _describe_entry(entry: Entry, formulas: Formulas) -> str:
    """Describe an entry in a few words, for the report."""
    if entry["action"] == "correct":
        field = formulas.field(entry["kind"], entry["field"])
        return str(Correction({}, field, entry["was"], entry["value"], ""))
    if entry["action"] == "place":
        parts = (
            (m["study"] or m["dataset"]) + (" (in part)" if m["specimens"] else "")
            for m in entry["members"]
        )
        return f"One programme, {entry['programme']}: {', '.join(dict.fromkeys(parts))}"
    labels = {"check": "Checked against the paper", "exclude": "Left out", "restore": "Counted"}
    return labels[entry["action"]]
