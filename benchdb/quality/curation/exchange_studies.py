"""Judge and store another laboratory's merges and splits: the "place" entries of its file."""

from collections.abc import Sequence

import pandas as pd
import sqlalchemy as sa

from benchdb.quality.curation.exchange_proposals import DECIDED_HERE, HELD, NEW, OPEN, Proposal
from benchdb.quality.curation.records import end_rows, replace_rows
from benchdb.quality.curation.retractions import DecisionHistory
from benchdb.quality.curation.stored import identity
from benchdb.quality.inclusion import programmes
from benchdb.storage.schema.curation import placements


def retract_placements(
    connection: sa.Connection, proposals: Sequence[Proposal], history: DecisionHistory, change: int
) -> None:
    """End the placements that the file retracts, if they came from a file."""
    ending = {}
    for each in (p for p in proposals if p.retracts and p.outcome == OPEN):
        tests = [
            test
            for test in each.tests
            if test["placed"] == each.entry["programme"]
            and test["specimen_id"] not in each.decided_again
        ]
        ending[each] = [test["specimen_id"] for test in tests]
        if all(history.is_received(each.entry, test) for test in tests):
            each.outcome = NEW if tests else HELD
        else:
            each.outcome = DECIDED_HERE
    for each in _accepted(list(ending), list(ending)):
        end_rows(connection, placements, {"specimen_id": ending[each]}, change)


def store_placements(
    connection: sa.Connection, kind: str, proposals: Sequence[Proposal], change: int
) -> None:
    """Store the placements that contradict no study here."""
    studies, taken, adding = programmes(connection, kind), set[int](), {}
    for each in (p for p in proposals if p.outcome == OPEN):
        name, ids = each.entry["programme"], {test["specimen_id"] for test in each.tests}
        adding[each] = sorted({t["specimen_id"] for t in each.tests if pd.isna(t["placed"])})
        namesakes = set(studies["specimen_id"][studies["programme"] == name])
        if others := {t["placed"] for t in each.tests if pd.notna(t["placed"])} - {name}:
            each.outcome = "conflict", f"Here some of its tests were placed in {min(others)}."
        elif not taken.isdisjoint(ids):
            each.outcome = "conflict", "The file places some of its tests in another programme too."
        elif namesakes and namesakes.isdisjoint(ids):
            each.outcome = "conflict", f"Here {name} is another study, with none of these tests."
        elif not adding[each]:
            each.outcome = HELD
        else:
            each.outcome = ("conflict", each.objection) if each.objection else NEW
        taken |= ids
    for each in _accepted(list(adding), proposals):
        columns = {name: each.entry[name] for name in ("programme", "reason")}
        replace_rows(connection, placements, {"specimen_id": adding[each], **columns}, change)


def _accepted(judged: Sequence[Proposal], related: Sequence[Proposal]) -> list[Proposal]:
    """Return the new proposals that share no stated study with a conflict, and refuse the others.

    A test with no placement follows the rest of its stated study, so half a split would move it.
    """
    stated = {p: {identity(test)[1] or test["dataset"] for test in p.tests} for p in related}
    while True:
        failed = {name for p in related if p.outcome[0] == "conflict" for name in stated[p]}
        new = [each for each in judged if each.outcome == NEW]
        if not (refused := [each for each in new if stated[each] & failed]):
            return new
        for each in refused:
            each.outcome = "conflict", "Another part of its study conflicts."
