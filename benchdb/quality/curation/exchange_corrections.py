"""Judge and store another laboratory's corrections, with what follows from them here."""

from collections.abc import Container, Iterator, Mapping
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
from benchdb.quality.curation.exchange_file import Entry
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
Outcome: TypeAlias = tuple[str, str]
"""What happens to an entry, and a sentence on it."""

NEW: Outcome = ("new", "")
HELD: Outcome = ("held", "")
DECIDED_HERE: Outcome = ("conflict", "The same was decided here, and not taken from a file.")


class TheirCorrections:
    """The "correct" entries of one kind of test. They are judged together, as one edit.

    Args:
        entries: The entries by position in the file. Their tests must be in the database.
        checked: The ids of the specimens that were checked here against their paper.
        history: The earlier decisions here.
        barred: For an entry that would bring back a retracted correction, the objection.
    """

    def __init__(
        self,
        connection: sa.Connection,
        kind: str,
        entries: Mapping[int, Entry],
        checked: Container[int],
        history: DecisionHistory,
        barred: Mapping[int, str],
        formulas: Formulas,
    ) -> None:
        self.connection, self.kind, self.formulas = connection, kind, formulas
        self.entries, self.checked, self.history, self.barred = entries, checked, history, barred
        self.tests = load_affected(connection, kind, map(identity, entries.values()), formulas)
        ids = {identity(test.values): number for number, test in self.tests.items()}
        self.keys = {n: (ids[identity(entry)], entry["field"]) for n, entry in entries.items()}
        self.ours = {each.key: each for each in stored_corrections(connection, kind, formulas)}
        self.wanted: dict[int, Correction] = {}
        # Columns come before stand-ins, which exist only while a column is derived from them.
        retractions = [n for n, entry in entries.items() if entry.get("retracted")]
        retractions.sort(key=lambda n: entries[n]["field"] in formulas.stand_ins(kind))
        self.outcomes = {n: self._judge_retraction(n) for n in retractions}
        self.retracted = self._edits()
        self.outcomes |= {n: self._judge(n) for n in entries if n not in self.outcomes}

    def store(self, change: int) -> dict[int, Outcome]:
        """Store the new corrections and what follows from them. Return each entry's outcome."""
        recomputed = self._recompute()
        wanted = list(self._edits().values())
        following = as_corrections(self.tests, wanted, recomputed)
        if wanted:
            write_corrections(self.connection, self.kind, wanted + following, change, self.formulas)
        causes = {(new.key, new.field.name): new.causes for new in recomputed}
        changed = {each.key for each in following}
        for n, key in self.keys.items():
            entry = self.entries[n]
            if n in self.wanted:
                told = describe_recomputed(c for c in following if key in causes[c.key])
                self.outcomes[n] = ("new", told and f"{told}.")
            elif key in changed and entry["reason"] == RECOMPUTED and not entry.get("retracted"):
                self.outcomes[n] = NEW
        return self.outcomes

    def _edits(self) -> dict[_Key, Correction]:
        """Return the ``wanted`` edit of each value. A new correction replaces a retraction."""
        return {each.key: each for each in self.wanted.values()}

    def _judge_retraction(self, n: int) -> Outcome:
        """Note in ``wanted`` the return to the source's value, if a file gave the correction."""
        entry, (number, name) = self.entries[n], self.keys[n]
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
        self.wanted[n] = edit
        return NEW

    def _judge(self, n: int) -> Outcome:
        """Compare one entry with the local value, and note it in ``wanted`` if it is new."""
        entry, (number, name) = self.entries[n], self.keys[n]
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
        if n in self.barred:
            return "conflict", self.barred[n]
        self.wanted[n] = Correction(test.values, field, here, entry["value"], entry["reason"])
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
            for n in [n for n, each in self.wanted.items() if each.key in first[0]]:
                self._conflict(n, first[1])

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
            identity(entry)[:2]
            for n, entry in self.entries.items()
            if self.outcomes[n][0] == "conflict" and entry["reason"] != RECOMPUTED
        }
        for n, each in list(self.wanted.items()):
            if self.entries[n]["reason"] == RECOMPUTED and identity(each.test)[:2] in studies:
                self._conflict(n, "It may follow from a correction that conflicts.")

    def _conflict(self, n: int, why: str) -> None:
        del self.wanted[n]
        self.outcomes[n] = ("conflict", why)
