"""Find which of a laboratory's decisions were retracted, and which came from another one's file.

Nothing is stored for this: it follows from the versioned rows and the log of changes.
"""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import sqlalchemy as sa

from benchdb.quality.curation.exchange_file import Entry, digest
from benchdb.quality.curation.stored import identity
from benchdb.quality.inclusion import decision_history
from benchdb.storage import schema
from benchdb.storage.changes import Change, read_log, rows_with_origin
from benchdb.storage.rows import read_frame
from benchdb.storage.schema.curation import checks, corrections, placements
from benchdb.storage.specimens import load_specimens, select_revisions

Decision: TypeAlias = tuple[Any, ...]
"""What was decided on which test, in terms that are the same in any database."""


def decision_of(entry: Entry, test: Mapping[Any, Any]) -> Decision:
    """Return what an entry decides on one of its tests. Its reason plays no part."""
    value = entry.get("value")
    details = (entry.get(key) for key in ("field", "digest", "programme"))
    shown = f"{value:.9g}" if isinstance(value, float) else value
    return entry["action"], *identity(test), *details, shown


class Retraction(NamedTuple):
    """A decision that was undone or replaced.

    Attributes:
        test: The specimen's id, dataset, study and name.
        entry: The entry's ``action``, ``reason`` and details, without the test's name.
        change: The change that last retracted it.
        stands: False if it was decided again afterwards.
    """

    test: Mapping[Any, Any]
    entry: Entry
    change: Change
    stands: bool


class DecisionHistory:
    """The past decisions on the current tests of one kind.

    Attributes:
        retractions: The decisions that a user or an applied file ever retracted.
    """

    def __init__(self, connection: sa.Connection, kind: str) -> None:
        log = read_log(connection)
        rows = [
            (decision_of(entry, test), row, test, entry)
            for row, test, entry in _rows_as_entries(connection, kind)
            if not _is_undone_file(log[row["given_in"]])
        ]
        self._received = {
            _subject(entry, row)
            for _, row, _, entry in rows
            if row["removed_in"] is None and log[row["given_in"]].action == "apply"
        }
        written = {(decision, row["added_in"]) for decision, row, _, _ in rows}
        last_written = {decision: row["added_in"] for decision, row, _, _ in rows}
        self.retractions: dict[Decision, Retraction] = {}
        for decision, row, test, entry in sorted(rows, key=lambda each: each[1]["removed_in"] or 0):
            end = log.get(row["removed_in"])
            if end and (decision, end.id) not in written and _retracts(end, log[end.chain[0]]):
                stands = last_written[decision] < end.id
                self.retractions[decision] = Retraction(test, entry, end, stands)

    def is_received(self, entry: Entry, test: Mapping[Any, Any]) -> bool:
        """Return whether the test's present decision of the entry's action came from a file."""
        return _subject(entry, test) in self._received

    def objection(self, decision: Decision, *, decided_again: bool) -> str:
        """Return why a file may not bring this decision back, or "".

        Args:
            decision: What an entry of the file decides.
            decided_again: Whether the other laboratory knew it as retracted, and made it again.
        """
        retraction = self.retractions.get(decision)
        if not retraction or not retraction.stands:
            return ""
        if decided_again and retraction.change.action == "apply":
            return ""
        return f"Here it was retracted, in change {retraction.change.id}."


def _is_undone_file(change: Change) -> bool:
    return change.action == "apply" and change.undone_in is not None


def _retracts(change: Change, original: Change) -> bool:
    """Return whether a change retracts what it ends. ``original`` is the first of its chain."""
    if original.action == "apply":
        return change is original and not change.undone_in
    return original.action != "import"


def _subject(entry: Entry, ids: Mapping[Any, Any]) -> tuple[str, int, str | None]:
    key = "revision_id" if entry["action"] == "check" else "specimen_id"
    return entry["action"], ids[key], entry.get("field")


def _rows_as_entries(
    connection: sa.Connection, kind: str
) -> Iterator[tuple[dict[str, Any], Mapping[Any, Any], Entry]]:
    """Yield each past and present row of a decision, with its test and its `Retraction.entry`."""
    current = load_specimens(connection, kind, columns=())
    found = [
        *(
            (row, {"action": "correct", "field": row["field"], **_values(row)})
            for row in rows_with_origin(connection, corrections)
        ),
        *(
            (row, {"action": "place", "programme": row["programme"]})
            for row in rows_with_origin(connection, placements)
        ),
    ]
    seen = _revisions_decided_on(connection, kind)
    flags = schema.flags
    bound = set(connection.scalars(sa.select(flags.c.revision_id).filter_by(severity="bound")))
    for row in rows_with_origin(connection, checks):
        if test := seen.get(row["revision_id"]):
            row |= {"specimen_id": test["specimen_id"], "reason": row["note"]}
            found.append((row, {"action": "check", "digest": digest(test, kind)}))
    for row in decision_history(connection):
        test = seen.get(row["revision_id"])
        if row["action"] == "exclude":
            found.append((row, {"action": "exclude"}))
        elif test and (row["separates"] or row["revision_id"] in bound):  # no other is exported
            details = {"digest": digest(test, kind), "separate": row["separates"]}
            found.append((row, {"action": "restore", **details}))
    named = current[current["specimen_id"].isin({row["specimen_id"] for row, _ in found})]
    tests = {test["specimen_id"]: test for test in named.to_dict("records")}
    for row, entry in found:
        if test := tests.get(row["specimen_id"]):
            yield row, test, {**entry, "reason": row["reason"]}


def _values(correction: Mapping[str, Any]) -> dict[str, Any]:
    return {"was": json.loads(correction["original"]), "value": json.loads(correction["value"])}


def _revisions_decided_on(connection: sa.Connection, kind: str) -> dict[int, Mapping[Any, Any]]:
    """Return by id the revisions that were ever checked, and those of restored specimens."""
    revisions = schema.revisions
    restored = sa.select(schema.exclusions.c.specimen_id).filter_by(action="restore")
    wanted = revisions.c.id.in_(sa.select(checks.c.revision_id)) | revisions.c.specimen_id.in_(
        restored
    )
    rows = read_frame(connection, select_revisions(kind).where(wanted)).to_dict("records")
    return {row["revision_id"]: row for row in rows}
