"""Apply another laboratory's file of corrections in one transaction, and report any conflicts."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.fields import KINDS
from benchdb.quality.curation.derived import NO_FORMULAS, Formulas
from benchdb.quality.curation.exchange_corrections import TheirCorrections
from benchdb.quality.curation.exchange_file import Entry, digest
from benchdb.quality.curation.exchange_proposals import (
    DECIDED_HERE,
    HELD,
    NEW,
    OPEN,
    Outcome,
    Proposal,
    compare_with_history,
    find_tests,
)
from benchdb.quality.curation.exchange_studies import retract_placements, store_placements
from benchdb.quality.curation.records import end_rows, one_line, replace_rows
from benchdb.quality.curation.retractions import DecisionHistory
from benchdb.quality.curation.stored import Correction
from benchdb.quality.inclusion import standing
from benchdb.quality.screening import screen
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.schema.curation import checks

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
    proposals = [Proposal(entry) for entry in entries]
    with db.write() as connection:
        # Even a dry run writes and rolls back: checks and restores depend on the corrected values.
        summary = {"what": f"Applied {name}"}
        change = record_change(connection, "apply", summary, source=f"corrections in {name}")
        for kind in KINDS:
            if own := [each for each in proposals if each.entry["kind"] == kind]:
                _Applier(connection, kind, change, formulas).apply(own)
        found = {each.outcome[0] for each in proposals}
        keep = "new" in found and not dry_run and (skip_conflicts or "conflict" not in found)
        if not keep:
            connection.rollback()
    rows = [
        {
            **each.entry,
            "action": "retract" if each.retracts else each.entry["action"],
            "outcome": each.outcome[0],
            "detail": each.outcome[1],
            "what": "Retracted: " * each.retracts + _describe_entry(each.entry, formulas),
        }
        for each in proposals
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

    def apply(self, proposals: Sequence[Proposal]) -> None:
        """Give each proposal its outcome, and store the new ones.

        Retractions come first. Corrections come next, because checksums cover the corrected values.
        Restores come last, because they depend on the duplicates that the screening then finds.
        """

        def still_open(*actions: str) -> list[Proposal]:
            return [p for p in proposals if p.outcome == OPEN and p.entry["action"] in actions]

        connection, kind, change = self.connection, self.kind, self.change
        places = still_open("place")
        checked = find_tests(connection, kind, proposals)
        compare_with_history(proposals, self.history)
        for each in still_open("check", "exclude", "restore"):
            if each.retracts:
                each.outcome = self._retract(each)
        retract_placements(connection, places, self.history, change)
        if any(each.outcome == NEW for each in proposals):
            screen(connection, kind, change)
            checked = find_tests(connection, kind, proposals)

        if found := still_open("correct"):
            TheirCorrections(connection, kind, found, checked, self.history, self.formulas).store(
                change
            )
            find_tests(connection, kind, proposals)
        for each in still_open("check"):
            each.outcome = self._check(each)
        store_placements(connection, kind, places, change)
        for each in still_open("exclude"):
            each.outcome = self._exclude_or_restore(each)
        screen(connection, kind, change)
        status = standing(connection, kind)
        repeats = set(status.loc[status["duplicate_rank"] > 1, "revision_id"])
        for each in still_open("restore"):
            each.outcome = self._exclude_or_restore(each, repeats)

    def _retract(self, proposal: Proposal) -> Outcome:
        """End a check, an exclusion or a restore, if it applies here and came from a file."""
        entry, [test] = proposal.entry, proposal.tests
        is_check = entry["action"] == "check"
        applies = pd.notna(test["check_note"]) if is_check else test["action"] == entry["action"]
        if not applies or entry.get("digest") not in (None, digest(test, self.kind)):
            return HELD
        if not self.history.is_received(entry, test):
            return DECIDED_HERE
        table, key = (checks, "revision_id") if is_check else (schema.exclusions, "specimen_id")
        end_rows(self.connection, table, {key: [test[key]]}, self.change)
        return NEW

    def _check(self, proposal: Proposal) -> Outcome:
        entry, [test] = proposal.entry, proposal.tests
        if digest(test, self.kind) != entry["digest"]:
            return _OTHER_VALUES
        if pd.notna(test["check_note"]):
            return HELD
        return self._store(
            proposal, checks, revision_id=[test["revision_id"]], note=entry["reason"]
        )

    def _exclude_or_restore(self, proposal: Proposal, repeats: Container[int] = ()) -> Outcome:
        entry, [test] = proposal.entry, proposal.tests
        action = entry["action"]
        if pd.notna(test["action"]) and test["action"] != action:
            return "conflict", f"Here it was {test['action']}d: {test['reason']}"
        if action == "restore" and digest(test, self.kind) != entry["digest"]:
            return _OTHER_VALUES
        if test["action"] == action:
            return HELD
        if test["revision_id"] in repeats and not entry["separate"]:
            return "conflict", "Here it repeats another row, and the test would count twice."
        columns = {"action": action, "reason": entry["reason"]}
        return self._store(
            proposal, schema.exclusions, specimen_id=[test["specimen_id"]], **columns
        )

    def _store(self, proposal: Proposal, table: sa.Table, **columns: Any) -> Outcome:
        if proposal.objection:
            return "conflict", proposal.objection
        replace_rows(self.connection, table, columns, self.change)
        return NEW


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
