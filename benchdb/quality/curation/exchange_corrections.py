"""Judge and store another laboratory's corrections, with what follows from them here."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

import sqlalchemy as sa

from benchdb.quality.curation.corrections import (
    as_corrections,
    describe_recomputed,
    invalid_after,
    write_corrections,
)
from benchdb.quality.curation.derived import Formulas, Recomputed, with_edits
from benchdb.quality.curation.exchange_proposals import DECIDED_HERE, HELD, NEW, Outcome, Proposal
from benchdb.quality.curation.retractions import DecisionHistory
from benchdb.quality.curation.stored import (
    RECOMPUTED,
    Correction,
    before_correction,
    identity,
    load_affected,
    stored_corrections,
)
from benchdb.quality.curation.values import format_value, plain, same_value

_Key: TypeAlias = tuple[int, str]


class TheirCorrections:
    """The "correct" entries of one kind of test. They are judged together, as one edit.

    Args:
        proposals: The entries. Their tests must be in the database.
        checked: The ids of the specimens that were checked here against their paper.
    """

    def __init__(
        self,
        connection: sa.Connection,
        kind: str,
        proposals: Sequence[Proposal],
        checked: Container[int],
        history: DecisionHistory,
        formulas: Formulas,
    ) -> None:
        self.connection, self.kind, self.formulas = connection, kind, formulas
        self.checked, self.history = checked, history
        self.keys = {p: (p.tests[0]["specimen_id"], p.entry["field"]) for p in proposals}
        self.tests = load_affected(
            connection, kind, (identity(p.entry) for p in proposals), formulas
        )
        self.ours = {each.key: each for each in stored_corrections(connection, kind, formulas)}
        self.wanted: dict[Proposal, Correction] = {}
        # Columns come before stand-ins, which exist only while a column is derived from them.
        for each in sorted(proposals, key=lambda p: p.entry["field"] in formulas.stand_ins(kind)):
            if each.retracts:
                each.outcome = self._judge_retraction(each)
        self.retracted = self._edits()
        for each in proposals:
            if not each.retracts:
                each.outcome = self._judge(each)

    def store(self, change: int) -> None:
        """Store the new corrections and what follows from them, and complete the outcomes."""
        recomputed = self._recompute()
        wanted = list(self._edits().values())
        following = as_corrections(self.tests, wanted, recomputed)
        if wanted:
            write_corrections(self.connection, self.kind, wanted + following, change, self.formulas)
        causes = {(new.key, new.field.name): new.causes for new in recomputed}
        changed = {each.key for each in following}
        for each, key in self.keys.items():
            if each in self.wanted:
                told = describe_recomputed(c for c in following if key in causes[c.key])
                each.outcome = ("new", told and f"{told}.")
            elif key in changed and each.entry["reason"] == RECOMPUTED and not each.retracts:
                each.outcome = NEW

    def _edits(self) -> dict[_Key, Correction]:
        """Return the ``wanted`` edit of each value. A new correction replaces a retraction."""
        return {each.key: each for each in self.wanted.values()}

    def _judge_retraction(self, proposal: Proposal) -> Outcome:
        """Note in ``wanted`` the return to the source's value, if a file gave the correction."""
        entry, (number, name) = proposal.entry, self.keys[proposal]
        test, field = self.tests[number], self.formulas.field(self.kind, name)
        here, ours = plain(field, test.values.get(name)), self.ours.get((number, name))
        is_derived = name in self.formulas.derived_fields(test.flags)
        if name not in test.values or is_derived or not same_value(here, entry["value"]):
            return HELD
        if not ours or not same_value(here, ours.value):
            if same_value(entry["was"], here):
                return HELD
            return "conflict", f"Here the imported file gives {format_value(field, here)}."
        if not self.history.is_received(entry, test.values):
            return DECIDED_HERE
        if self._is_checked(number, retracting=True):
            return (
                "conflict",
                f"Here it is checked against the paper as {format_value(field, here)}.",
            )
        earlier = before_correction(self.connection, self.kind, ours)
        edit = Correction(test.values, field, here, ours.original, "Retracted", restores=earlier)
        if edit.restored_flags:
            stand_ins = self.formulas.stand_in_values(
                self.kind, replace(earlier, flags=edit.restored_flags)
            )
            test.values.update(stand_ins | test.values)
        self.wanted[proposal] = edit
        return NEW

    def _judge(self, proposal: Proposal) -> Outcome:
        """Compare one entry with the local value, and note it in ``wanted`` if it is new."""
        entry, (number, name) = proposal.entry, self.keys[proposal]
        test, field = self.tests[number], self.formulas.field(self.kind, name)
        retraction = self.retracted.get((number, name))
        flags = retraction.restored_flags if retraction else test.flags
        is_derived = name in self.formulas.derived_fields(flags)
        if name not in test.values:
            return "held", "No value is derived from it here."
        if is_derived and entry["reason"] == RECOMPUTED:
            return "held", "It follows its inputs here."
        here = plain(field, test.values[name])
        if same_value(here, entry["value"]):
            if not is_derived or number in self.checked:
                return HELD
        else:
            ours = None if retraction else self.ours.get((number, name))
            ours = ours if ours and same_value(here, ours.value) else None
            source = retraction.value if retraction else here
            source = ours.original if ours and ours.is_recomputed else source
            if not (same_value(here, entry["was"]) or same_value(source, entry["was"])) or (
                ours and not ours.is_recomputed and entry["reason"] == RECOMPUTED
            ):
                return "conflict", f"Here it is {format_value(field, here)}."
            if self._is_checked(number, retracting=bool(retraction)):
                shown = format_value(field, here)
                return "conflict", f"Here it is checked against the paper as {shown}."
        if proposal.objection:
            return "conflict", proposal.objection
        self.wanted[proposal] = Correction(
            test.values, field, here, entry["value"], entry["reason"]
        )
        return NEW

    def _is_checked(self, number: int, *, retracting: bool) -> bool:
        """Return whether a check protects a specimen. One from a file yields to a retraction."""
        received = self.history.is_received({"action": "check"}, self.tests[number].values)
        return number in self.checked and not (retracting and received)

    def _recompute(self) -> list[Recomputed]:
        """Return what follows from ``wanted``, after the entries that cannot hold have left it."""
        while True:
            self._drop_orphans()
            recomputed = self._following()
            if not (first := next(self._objections(recomputed), None)):
                return recomputed
            for proposal in [p for p, each in self.wanted.items() if each.key in first[0]]:
                self._conflict(proposal, first[1])

    def _following(self) -> list[Recomputed]:
        """Return the derived values that follow from ``wanted``, or that a retraction restores."""
        edits = self._edits()
        tests = with_edits(self.tests, {key: each.value for key, each in edits.items()})
        rederived: dict[int, _Key] = {}
        for (number, name), each in edits.items():
            test = tests[number]
            test.flags += each.restored_flags
            if name in self.formulas.derived_fields(each.restored_flags):
                # Any of its inputs may have changed while the value was not derived.
                test.edited |= test.values.keys() - {"control_specimen"}
                rederived[number] = number, name
        return [
            new._replace(causes=frozenset(c if c in edits else rederived[c[0]] for c in new.causes))
            for new in self.formulas.recompute(self.kind, tests)
        ]

    def _objections(self, recomputed: list[Recomputed]) -> Iterator[tuple[Container[_Key], str]]:
        """Yield the keys of edits that cannot be stored here, with the cause."""
        edits = self._edits()
        for new in recomputed:
            test = self.tests[new.key].values
            if new.fault:
                yield new.causes, str(new.refusal(test["specimen"]))
            is_same = same_value(new.value, plain(new.field, test[new.field.name]))
            retracting = not new.causes.isdisjoint(self.retracted)
            if not is_same and self._is_checked(new.key, retracting=retracting):
                who = test["specimen"]
                yield new.causes, f"It would change {who}, which is checked against the paper here."
        wanted = list(edits.values())
        causes = {(new.key, new.field.name): new.causes for new in recomputed}
        following = as_corrections(self.tests, wanted, recomputed)
        for invalid, names, fault in invalid_after(self.kind, wanted + following):
            keys = {(invalid["specimen_id"], name) for name in names}
            yield keys.union(*(causes.get(key, ()) for key in keys)), fault

    def _drop_orphans(self) -> None:
        """Refuse their recomputed values in a study where one of their corrections conflicts."""
        studies = {
            identity(p.entry)[:2]
            for p in self.keys
            if p.outcome[0] == "conflict" and p.entry["reason"] != RECOMPUTED
        }
        for each in list(self.wanted):
            if each.entry["reason"] == RECOMPUTED and identity(each.entry)[:2] in studies:
                self._conflict(each, "It may follow from a correction that conflicts.")

    def _conflict(self, proposal: Proposal, why: str) -> None:
        del self.wanted[proposal]
        proposal.outcome = ("conflict", why)
