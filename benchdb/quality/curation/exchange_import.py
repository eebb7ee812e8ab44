"""Apply another laboratory's file of corrections in one transaction, and report any conflicts."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.fields import KINDS
from benchdb.quality.curation.derived import NO_FORMULAS, Formulas
from benchdb.quality.curation.exchange_corrections import (
    DECIDED_HERE,
    HELD,
    NEW,
    Outcome,
    TheirCorrections,
)
from benchdb.quality.curation.exchange_export import load_with_edits
from benchdb.quality.curation.exchange_file import Entry, digest
from benchdb.quality.curation.records import end_rows, one_line, replace_rows
from benchdb.quality.curation.retractions import Decision, DecisionHistory, decision_of
from benchdb.quality.curation.stored import Correction, identity
from benchdb.quality.inclusion import programmes, standing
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
            edit already), "absent" (its dataset is not in the database) or "conflict". The action
            of a retraction is "retract".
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
            "action": "retract" if entry.get("retracted") else entry["action"],
            "what": "Retracted: " * entry.get("retracted", False)
            + _describe_entry(entry, formulas),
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
        self.history = DecisionHistory(connection, kind)
        self.entries: dict[int, Entry] = {}
        self.outcomes: dict[int, Outcome] = {}
        self.tests: dict[int, list[Test]] = {}
        self.barred: dict[int, str] = {}
        self.checked: set[int] = set()
        self.repeats: set[int] = set()
        self.placed: set[int] = set()
        self.decided_again: set[Decision] = set()

    def apply(self, entries: dict[int, Entry]) -> dict[int, Outcome]:
        """Apply the entries, keyed by position in the file, and return the outcome of each.

        Retractions come first. Corrections come next, because checksums cover the corrected values.
        Restores come last, because they depend on the duplicates that the screening then finds.
        """
        self.entries = entries
        self._load()
        self._compare_with_history()
        self._apply_each(self._retract, "check", "exclude", "restore", retracted=True)
        self._apply_placements(self._judge_unplacing, retracted=True)
        if "new" in {outcome for outcome, _ in self.outcomes.values()}:
            screen(self.connection, self.kind, self.change)
            self._load()
        found = self._open("correct", retracted=True) | self._open("correct")
        if found:
            theirs = TheirCorrections(
                self.connection,
                self.kind,
                found,
                self.checked,
                self.history,
                self.barred,
                self.formulas,
            )
            self.outcomes |= theirs.store(self.change)
            self._load()
        self._apply_each(self._check, "check")
        self._apply_placements(self._judge_placing)
        self._apply_each(self._exclude_or_restore, "exclude")
        screen(self.connection, self.kind, self.change)
        status = standing(self.connection, self.kind)
        self.repeats = set(status.loc[status["duplicate_rank"] > 1, "revision_id"])
        self._apply_each(self._exclude_or_restore, "restore")
        return self.outcomes

    def _load(self) -> None:
        """Read the ``tests`` of each entry. One whose tests are missing gets its outcome."""
        named = {m["dataset"] for entry in self.entries.values() for m in _members(entry)}
        tests = load_with_edits(self.connection, self.kind)
        self.checked = set(tests.dropna(subset="check_note")["specimen_id"])
        studies: dict[tuple[str, str], dict[str, Test]] = defaultdict(dict)
        for test in tests[tests["dataset"].isin(named)].to_dict("records"):
            dataset, study, specimen = identity(test)
            studies[dataset, study][specimen] = test
        datasets = {dataset for dataset, _ in studies}
        for n, entry in self.entries.items():
            self.tests[n] = []
            if not (members := [m for m in _members(entry) if m["dataset"] in datasets]):
                self.outcomes[n] = _ABSENT
            for member in members:
                held = studies[member["dataset"], member["study"] or ""]
                names = list(held) if member["specimens"] is None else member["specimens"]
                self.tests[n] += [held[name] for name in dict.fromkeys(names) if name in held]
                if not entry.get("retracted") and not (held and held.keys() >= set(names)):
                    self.outcomes[n] = "conflict", f"{member['dataset']} has no such test here."
            if not self.tests[n]:
                self.outcomes.setdefault(n, HELD)

    def _compare_with_history(self) -> None:
        """Find what the file retracts and decides again, and what was retracted here."""
        decisions = {
            n: {decision_of(e, test) for test in self.tests[n]} for n, e in self.entries.items()
        }
        retractions = {n for n, entry in self.entries.items() if entry.get("retracted")}
        made = {each for n in decisions.keys() - retractions for each in decisions[n]}
        self.decided_again = made & {each for n in retractions for each in decisions[n]}
        for n, own in decisions.items():
            if n not in retractions:
                objections = (
                    self.history.objection(d, decided_again=d in self.decided_again) for d in own
                )
                if objection := max(objections, default=""):
                    self.barred[n] = objection
            elif own and own <= self.decided_again:
                self.outcomes[n] = "held", "They have decided it again since."

    def _open(self, *actions: str, retracted: bool = False) -> dict[int, Entry]:
        """Return the entries with these actions that have no outcome yet."""
        return {
            n: entry
            for n, entry in self.entries.items()
            if n not in self.outcomes
            and entry["action"] in actions
            and entry.get("retracted", False) == retracted
        }

    def _apply_each(
        self, step: Callable[[int, Entry, Test], Outcome], *actions: str, retracted: bool = False
    ) -> None:
        for n, entry in self._open(*actions, retracted=retracted).items():
            self.outcomes[n] = step(n, entry, self.tests[n][0])

    def _retract(self, _: int, entry: Entry, test: Test) -> Outcome:
        """End a check, an exclusion or a restore, if it applies here and came from a file."""
        is_check = entry["action"] == "check"
        applies = pd.notna(test["check_note"]) if is_check else test["action"] == entry["action"]
        if not applies or entry.get("digest") not in (None, digest(test, self.kind)):
            return HELD
        if not self.history.is_received(entry, test):
            return DECIDED_HERE
        table, key = (checks, "revision_id") if is_check else (schema.exclusions, "specimen_id")
        end_rows(self.connection, table, {key: [test[key]]}, self.change)
        return NEW

    def _check(self, n: int, entry: Entry, test: Test) -> Outcome:
        if digest(test, self.kind) != entry["digest"]:
            return _OTHER_VALUES
        if pd.notna(test["check_note"]):
            return HELD
        return self._store(n, checks, revision_id=[test["revision_id"]], note=entry["reason"])

    def _exclude_or_restore(self, n: int, entry: Entry, test: Test) -> Outcome:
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
        return self._store(n, schema.exclusions, specimen_id=[test["specimen_id"]], **columns)

    def _store(self, n: int, table: sa.Table, **columns: Any) -> Outcome:
        if n in self.barred:
            return "conflict", self.barred[n]
        replace_rows(self.connection, table, columns, self.change)
        return NEW

    def _apply_placements(
        self, judge: Callable[[int, Entry], tuple[Outcome, set[int]]], *, retracted: bool = False
    ) -> None:
        """Store or end the placements that ``judge`` accepts, as an outcome and specimens' ids.

        The parts of a stated study stand or fall together, since a test with no placement follows
        the others of its stated study.
        """
        judged = {n: judge(n, e) for n, e in self._open("place", retracted=retracted).items()}
        self.outcomes |= {n: outcome for n, (outcome, _) in judged.items()}
        studies = {
            n: {identity(test)[1] or test["dataset"] for test in self.tests[n]}
            for n, entry in self.entries.items()
            if entry["action"] == "place" and (entry.get("retracted") or not retracted)
        }
        new = {n for n in judged if self.outcomes[n] == NEW}
        while True:
            failed = {
                name for n in studies if self.outcomes[n][0] == "conflict" for name in studies[n]
            }
            if not (falling := {n for n in new if studies[n] & failed}):
                break
            self.outcomes |= dict.fromkeys(
                falling, ("conflict", "Another part of its study conflicts.")
            )
            new -= falling
        for n in sorted(new):
            key = {"specimen_id": sorted(judged[n][1])}
            if retracted:
                end_rows(self.connection, placements, key, self.change)
            else:
                columns = {name: self.entries[n][name] for name in ("programme", "reason")}
                replace_rows(self.connection, placements, key | columns, self.change)

    def _judge_unplacing(self, n: int, entry: Entry) -> tuple[Outcome, set[int]]:
        tests = [
            test
            for test in self.tests[n]
            if test["placed"] == entry["programme"]
            and decision_of(entry, test) not in self.decided_again
        ]
        if not all(self.history.is_received(entry, test) for test in tests):
            return DECIDED_HERE, set()
        return NEW if tests else HELD, {test["specimen_id"] for test in tests}

    @cached_property
    def _studies(self) -> pd.DataFrame:
        return programmes(self.connection, self.kind)

    def _judge_placing(self, n: int, entry: Entry) -> tuple[Outcome, set[int]]:
        name, tests = entry["programme"], self.tests[n]
        ids = {test["specimen_id"] for test in tests}
        new = {test["specimen_id"] for test in tests if pd.isna(test["placed"])}
        namesakes = set(self._studies["specimen_id"][self._studies["programme"] == name])
        if others := {t["placed"] for t in tests if pd.notna(t["placed"])} - {name}:
            objection = f"Here some of its tests were placed in {min(others)}."
        elif not self.placed.isdisjoint(ids):
            objection = "The file places some of its tests in another programme too."
        elif namesakes and namesakes.isdisjoint(ids):
            objection = f"Here {name} is another study, which has none of these tests."
        else:
            objection = self.barred.get(n, "") if new else ""
        self.placed |= ids
        return ("conflict", objection) if objection else NEW if new else HELD, new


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
