"""Match the entries of another laboratory's file with the tests and the retractions here."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import pandas as pd
import sqlalchemy as sa

from benchdb.quality.curation.exchange_export import load_with_edits
from benchdb.quality.curation.exchange_file import Entry
from benchdb.quality.curation.retractions import DecisionHistory, decision_of
from benchdb.quality.curation.stored import identity

Test: TypeAlias = dict[Any, Any]
Outcome: TypeAlias = tuple[str, str]
"""What happens to an entry, and a sentence on it."""

OPEN: Outcome = ("", "")
NEW: Outcome = ("new", "")
HELD: Outcome = ("held", "")
DECIDED_HERE: Outcome = ("conflict", "The same was decided here, and not taken from a file.")


@dataclass(eq=False)
class Proposal:
    """An entry of the file, while it is judged.

    Attributes:
        tests: The tests that it names, in the columns of `load_with_edits`.
        objection: If it would bring back what was retracted here, a sentence that says so.
        decided_again: For a retraction, the ids of the tests on which the file decides it again.
    """

    entry: Entry
    tests: list[Test] = field(default_factory=list)
    outcome: Outcome = OPEN
    objection: str = ""
    decided_again: set[int] = field(default_factory=set)

    @property
    def retracts(self) -> bool:
        """Whether the entry is a retraction."""
        return bool(self.entry.get("retracted"))

    @property
    def members(self) -> list[Entry]:
        """The tests that it names, in the form of a "place" entry's ``members``."""
        if self.entry["action"] == "place":
            return list(self.entry["members"])
        return [self.entry | {"specimens": [self.entry["specimen"]]}]


def find_tests(connection: sa.Connection, kind: str, proposals: Sequence[Proposal]) -> set[int]:
    """Read each proposal's ``tests``, and settle those whose tests are missing.

    Returns:
        The ids of all the checked specimens of this kind.
    """
    named = {member["dataset"] for each in proposals for member in each.members}
    tests = load_with_edits(connection, kind)
    studies: dict[tuple[str, str], dict[str, Test]] = defaultdict(dict)
    for test in tests[tests["dataset"].isin(named)].to_dict("records"):
        dataset, study, specimen = identity(test)
        studies[dataset, study][specimen] = test
    datasets = {dataset for dataset, _ in studies}
    for each in proposals:
        each.tests = []
        members = [member for member in each.members if member["dataset"] in datasets]
        for member in members:
            held = studies[member["dataset"], member["study"] or ""]
            names = list(held) if member["specimens"] is None else member["specimens"]
            each.tests += [held[name] for name in dict.fromkeys(names) if name in held]
            if not each.retracts and not (held and held.keys() >= set(names)):
                each.outcome = "conflict", f"{member['dataset']} has no such test here."
        if each.outcome == OPEN and not each.tests:
            each.outcome = HELD if members else ("absent", "The dataset is not here.")
    return set(tests["specimen_id"][pd.notna(tests["check_note"])])


def compare_with_history(proposals: Sequence[Proposal], history: DecisionHistory) -> None:
    """Note what the file retracts but decides again, and what it would bring back here."""
    made, retracted = (
        {decision_of(p.entry, test) for p in proposals if p.retracts == side for test in p.tests}
        for side in (False, True)
    )
    for each in proposals:
        for test in each.tests:
            decision = decision_of(each.entry, test)
            if not each.retracts:
                objection = history.objection(decision, decided_again=decision in retracted)
                each.objection = each.objection or objection
            elif decision in made:
                each.decided_again.add(test["specimen_id"])
        if each.decided_again and len(each.decided_again) == len(each.tests):
            each.outcome = "held", "They have decided it again since."
