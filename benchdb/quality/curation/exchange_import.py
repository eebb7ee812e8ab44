"""Applying another lab's exchange file, in one transaction."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import KINDS
from benchdb.quality.curation.corrections import Correction, identity, write_corrections
from benchdb.quality.curation.exchange_export import with_edits
from benchdb.quality.curation.exchange_file import Entry, digest
from benchdb.quality.curation.records import count, one_line, supersede
from benchdb.quality.curation.values import correctable, plain, same, shown
from benchdb.quality.inclusion import standing
from benchdb.quality.screening import screen
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.schema.curation import checks, placements

Test: TypeAlias = dict[Any, Any]
Outcome: TypeAlias = tuple[str, str]

_NEW: Outcome = ("new", "")
_HELD: Outcome = ("held", "")
_ABSENT: Outcome = ("absent", "The dataset is not here.")
_OTHER_VALUES: Outcome = ("conflict", "The test has other values here than those they saw.")


@dataclass(frozen=True, eq=False)
class Applied:
    """What a file did, or would do. ``change`` is None if nothing was stored."""

    name: str
    entries: pd.DataFrame
    """``outcome, action, kind, dataset, study, specimen, what, detail, reason``. The outcome is
    new, held (already so), absent (its dataset is), or conflict."""
    change: int | None

    @property
    def conflicts(self) -> int:
        """How many entries contradict this database."""
        return int((self.entries["outcome"] == "conflict").sum())

    def __str__(self) -> str:
        counts = self.entries["outcome"].value_counts()
        said = {"new": "new", "held": "already held", "absent": "for datasets that are not here"}
        parts = [f"{counts[outcome]:,} {said[outcome]}" for outcome in said if outcome in counts]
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
) -> Applied:
    """Store all the new entries as one change, or none of them if any conflicts.

    With ``skip_conflicts`` the rest are stored, and this database keeps its own word.
    """
    name = one_line(name, "file's name")
    with db.write() as connection:
        # Tried for real, as a check or a restore is judged on what the corrections leave.
        summary = {"what": f"Applied {name}"}
        change = record_change(connection, "apply", summary, source=f"corrections in {name}")
        outcomes: dict[int, Outcome] = {}
        for kind in KINDS:
            if own := {n: entry for n, entry in enumerate(entries) if entry["kind"] == kind}:
                outcomes |= _Applier(connection, kind, change).apply(own)
        found = {outcome for outcome, _ in outcomes.values()}
        keep = "new" in found and not dry_run and (skip_conflicts or "conflict" not in found)
        if not keep:
            connection.rollback()
    rows = [
        {**entry, "outcome": outcomes[n][0], "detail": outcomes[n][1], "what": _what(entry)}
        for n, entry in enumerate(entries)
    ]
    shown_first = ["outcome", "action", "kind", "dataset", "study", "specimen"]
    table = pd.DataFrame(rows, columns=[*shown_first, "what", "detail", "reason"], dtype="str")
    return Applied(name, table, change if keep else None)


class _Applier:
    """Each step judges an entry against the tests here, and stores it if it is new."""

    def __init__(self, connection: sa.Connection, kind: str, change: int) -> None:
        self.connection, self.kind, self.change = connection, kind, change
        self.studies: dict[tuple[str, str], dict[str, Test]] = {}
        self.datasets: set[str] = set()
        self.corrections: list[Correction] = []
        self.repeats: set[int] = set()
        self.placed: set[int] = set()

    def apply(self, entries: dict[int, Entry]) -> dict[int, Outcome]:
        def run(*actions: str) -> dict[int, Outcome]:
            return {n: self._step(e) for n, e in entries.items() if e["action"] in actions}

        self._load(entries)
        outcomes = run("correct")
        if self.corrections:
            write_corrections(self.connection, self.kind, self.corrections, self.change)
            self._load(entries)
        outcomes |= run("check", "place", "exclude")
        screen(self.connection, self.kind, self.change)
        verdicts = standing(self.connection, self.kind)
        self.repeats = set(verdicts.loc[verdicts["duplicate_rank"] > 1, "revision_id"])
        return outcomes | run("restore")

    def _load(self, entries: dict[int, Entry]) -> None:
        named = {m["dataset"] for entry in entries.values() for m in _members(entry)}
        tests = with_edits(self.connection, self.kind)
        self.studies = defaultdict(dict)
        for test in tests[tests["dataset"].isin(named)].to_dict("records"):
            dataset, study, specimen = identity(test)
            self.studies[dataset, study][specimen] = test
        self.datasets = {dataset for dataset, _ in self.studies}

    def _step(self, entry: Entry) -> Outcome:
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
        steps = {"correct": self._correct, "check": self._check}
        return steps.get(entry["action"], self._decide)(entry, tests[0])

    def _correct(self, entry: Entry, test: Test) -> Outcome:
        field = correctable(self.kind, entry["field"])
        here = plain(field, test[field.name])
        if same(here, entry["value"]):
            return _HELD
        if not same(here, entry["was"]):
            return "conflict", f"Here it is {shown(field, here)}."
        if pd.notna(test["check_note"]):
            return "conflict", f"Here it is checked against the paper as {shown(field, here)}."
        self.corrections.append(Correction(test, field, here, entry["value"], entry["reason"]))
        return _NEW

    def _check(self, entry: Entry, test: Test) -> Outcome:
        if digest(test, self.kind) != entry["digest"]:
            return _OTHER_VALUES
        if pd.notna(test["check_note"]):
            return _HELD
        return self._store(checks, revision_id=[test["revision_id"]], note=entry["reason"])

    def _place(self, entry: Entry, tests: list[Test]) -> Outcome:
        programme, ids = entry["programme"], {test["specimen_id"] for test in tests}
        if others := {t["placed"] for t in tests if pd.notna(t["placed"])} - {programme}:
            return "conflict", f"Here some of its tests were placed in {min(others)}."
        if not self.placed.isdisjoint(ids):
            return "conflict", "The file places some of its tests in another programme too."
        self.placed |= ids
        if not (new := {t["specimen_id"] for t in tests if pd.isna(t["placed"])}):
            return _HELD
        said = {"programme": programme, "reason": entry["reason"]}
        return self._store(placements, specimen_id=sorted(new), **said)

    def _decide(self, entry: Entry, test: Test) -> Outcome:
        action = entry["action"]
        if pd.notna(test["action"]) and test["action"] != action:
            return "conflict", f"Here it was {test['action']}d: {test['reason']}"
        if action == "restore" and digest(test, self.kind) != entry["digest"]:
            return _OTHER_VALUES
        if test["action"] == action:
            return _HELD
        if action == "restore" and test["revision_id"] in self.repeats and not entry["separate"]:
            return "conflict", "Here it repeats another row, and the test would count twice."
        said = {"action": action, "reason": entry["reason"]}
        return self._store(schema.exclusions, specimen_id=[test["specimen_id"]], **said)

    def _store(self, table: sa.Table, **columns: Any) -> Outcome:
        supersede(self.connection, table, columns, self.change)
        return _NEW


def _members(entry: Entry) -> list[Entry]:
    if entry["action"] == "place":
        return list(entry["members"])
    return [entry | {"specimens": [entry["specimen"]]}]


def _what(entry: Entry) -> str:
    if entry["action"] == "correct":
        field = correctable(entry["kind"], entry["field"])
        return str(Correction({}, field, entry["was"], entry["value"], ""))
    if entry["action"] == "place":
        parts = (
            (m["study"] or m["dataset"]) + (" (in part)" if m["specimens"] else "")
            for m in entry["members"]
        )
        return f"One programme, {entry['programme']}: {', '.join(dict.fromkeys(parts))}"
    said = {"check": "Checked against the paper", "exclude": "Left out", "restore": "Counted"}
    return said[entry["action"]]
