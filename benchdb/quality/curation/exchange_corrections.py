"""Judge and store another laboratory's corrections, with what follows from them here."""

from collections.abc import Container, Mapping
from typing import TypeAlias

import sqlalchemy as sa

from benchdb.quality.curation.corrections import (
    as_corrections,
    describe_recomputed,
    write_corrections,
)
from benchdb.quality.curation.derived import Formulas, Recomputed, with_edits
from benchdb.quality.curation.exchange_file import Entry
from benchdb.quality.curation.stored import (
    RECOMPUTED,
    Correction,
    corrections_in_force,
    identity,
    load_affected,
)
from benchdb.quality.curation.values import format_value, plain, same_value

Outcome: TypeAlias = tuple[str, str]
"""What happens to an entry, and a sentence on it."""

NEW: Outcome = ("new", "")
HELD: Outcome = ("held", "")


class TheirCorrections:
    """The "correct" entries of one kind of test. They are judged together, as one edit.

    Args:
        entries: The entries by position in the file. Their tests must be in the database.
        checked: The ids of the specimens that were checked here against their paper.
    """

    def __init__(
        self,
        connection: sa.Connection,
        kind: str,
        entries: Mapping[int, Entry],
        checked: Container[int],
        formulas: Formulas,
    ) -> None:
        self.connection, self.kind, self.formulas = connection, kind, formulas
        self.entries, self.checked = entries, checked
        self.tests = load_affected(connection, kind, map(identity, entries.values()), formulas)
        ids = {identity(test.values): number for number, test in self.tests.items()}
        self.keys = {n: (ids[identity(entry)], entry["field"]) for n, entry in entries.items()}
        self.ours = {each.key: each for each in corrections_in_force(connection, kind, formulas)}
        self.wanted: dict[int, Correction] = {}
        self.outcomes = {n: self._judge(n) for n in entries}

    def store(self, change: int) -> dict[int, Outcome]:
        """Store the new corrections and what follows from them. Return each entry's outcome."""
        recomputed = self._recompute()
        wanted = list(self.wanted.values())
        following = as_corrections(self.tests, wanted, recomputed)
        if wanted:
            write_corrections(self.connection, self.kind, wanted + following, change, self.formulas)
        causes = {(new.key, new.field.name): new.causes for new in recomputed}
        changed = {each.key for each in following}
        for n, key in self.keys.items():
            if n in self.wanted:
                told = describe_recomputed(c for c in following if key in causes[c.key])
                self.outcomes[n] = ("new", told and f"{told}.")
            elif key in changed and self.entries[n]["reason"] == RECOMPUTED:
                self.outcomes[n] = NEW
        return self.outcomes

    def _judge(self, n: int) -> Outcome:
        """Compare one entry with the local value, and note it in ``wanted`` if it is new."""
        entry, (number, name) = self.entries[n], self.keys[n]
        test, field = self.tests[number], self.formulas.field(self.kind, name)
        is_derived = name in self.formulas.derived_fields(test.flags)
        if name not in test.values:
            return "held", "No value is derived from it here."
        if is_derived and entry["reason"] == RECOMPUTED:
            return "held", "It follows its inputs here."
        here = plain(field, test.values[name])
        if same_value(here, entry["value"]):
            if not is_derived or number in self.checked:
                return HELD
        else:
            ours = self.ours.get((number, name))
            source = ours.original if ours and ours.is_recomputed else here
            if not (same_value(here, entry["was"]) or same_value(source, entry["was"])) or (
                ours and not ours.is_recomputed and entry["reason"] == RECOMPUTED
            ):
                return "conflict", f"Here it is {format_value(field, here)}."
            if number in self.checked:
                shown = format_value(field, here)
                return "conflict", f"Here it is checked against the paper as {shown}."
        self.wanted[n] = Correction(test.values, field, here, entry["value"], entry["reason"])
        return NEW

    def _recompute(self) -> list[Recomputed]:
        """Return what follows from ``wanted``, after the entries that cannot hold have left it."""
        while True:
            self._drop_orphans()
            edits = {each.key: each.value for each in self.wanted.values()}
            recomputed = self.formulas.recompute(self.kind, with_edits(self.tests, edits))
            objections = ((new, self._objection(new)) for new in recomputed)
            if not (first := next((each for each in objections if each[1]), None)):
                return recomputed
            for n in [n for n, each in self.wanted.items() if each.key in first[0].causes]:
                self._conflict(n, first[1])

    def _objection(self, new: Recomputed) -> str:
        """Return why a recomputed value cannot be stored here, or ""."""
        test = self.tests[new.key].values
        if new.fault:
            return str(new.refusal(test["specimen"]))
        if new.key in self.checked and not same_value(
            new.value, plain(new.field, test[new.field.name])
        ):
            return f"It would change {test['specimen']}, which is checked against the paper here."
        return ""

    def _drop_orphans(self) -> None:
        """Refuse their recomputed values in a study where one of their corrections conflicts."""
        studies = {
            identity(entry)[:2]
            for n, entry in self.entries.items()
            if self.outcomes[n][0] == "conflict" and entry["reason"] != RECOMPUTED
        }
        for n, each in list(self.wanted.items()):
            if each.is_recomputed and identity(each.test)[:2] in studies:
                self._conflict(n, "It may follow from a correction that conflicts.")

    def _conflict(self, n: int, why: str) -> None:
        del self.wanted[n]
        self.outcomes[n] = ("conflict", why)
