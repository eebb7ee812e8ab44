"""Read and write the stored corrections, and load the tests that a new correction may affect."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import Field, fields_of
from benchdb.quality.curation.derived import NO_FORMULAS, Flag, FlaggedTest, Formulas
from benchdb.quality.curation.records import end_rows, replace_rows
from benchdb.quality.curation.values import Value, format_value, plain, same_value
from benchdb.storage import schema
from benchdb.storage.changes import rows_with_origin
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.schema.curation import corrections
from benchdb.storage.specimens import load_specimens, select_revisions

RECOMPUTED = "(recomputed from a corrected value)"
"""The reason stored with a value that follows a correction, and that no user gave."""


class Correction(NamedTuple):
    """A change to one value of one specimen.

    Attributes:
        test: The current revision, in the columns of `select_revisions`.
        field: The corrected column or stand-in.
        original: The value that the source gave, before this correction and any earlier one.
        value: The new value, or None for unknown.
        reason: The user's reason, or `RECOMPUTED`.
        flags: For a recomputed value, the flags that say how it is derived now, and why.
        restores: If it retracts a correction, the revision from before that. The value gets its
            flags back from there, and is assumed or derived again if it was then.
    """

    test: Mapping[Any, Any]
    field: Field
    original: Value
    value: Value
    reason: str
    flags: tuple[Flag, ...] = ()
    restores: FlaggedTest | None = None

    @property
    def key(self) -> tuple[int, str]:
        """The specimen's id and the field's name."""
        return self.test["specimen_id"], self.field.name

    @property
    def is_recomputed(self) -> bool:
        """Whether the value only follows another correction."""
        return self.reason == RECOMPUTED

    @property
    def is_given(self) -> bool:
        """Whether a user gave the value, which is then no longer derived or assumed."""
        return not (self.is_recomputed or self.restores)

    @property
    def restored_flags(self) -> list[Flag]:
        """The flags that a retraction gives back to the value."""
        earlier = self.restores.flags if self.restores else []
        return [flag for flag in earlier if flag.field == self.field.name]

    @property
    def is_in_force(self) -> bool:
        """Whether the specimen has this value. A later import may have replaced it."""
        name = self.field.name
        return name in self.test and same_value(self.value, plain(self.field, self.test[name]))

    def __str__(self) -> str:
        before, after = (format_value(self.field, value) for value in (self.original, self.value))
        if same_value(self.original, self.value):
            return f"{self.field.label} stays {after}"
        return f"{self.field.label}: {before} → {after}"


def identity(test: Mapping[Any, Any]) -> tuple[str, str, str]:
    """Return the dataset, stated study and name, which identify a test in any database."""
    return test["dataset"], "" if pd.isna(test["study"]) else test["study"], test["specimen"]


def stored_corrections(
    connection: sa.Connection, kind: str, formulas: Formulas = NO_FORMULAS
) -> list[Correction]:
    """Return the corrections that have not ended, even if the specimen has another value.

    Those of stand-ins are left out unless ``formulas`` knows them.
    """
    spans, revisions = schema.revision_spans, schema.revisions
    fields = {field.name: field for field in fields_of(kind)} | dict(formulas.stand_ins(kind))
    columns = ("field", "original", "value", "reason")
    query = (
        select_revisions(kind)
        .add_columns(*corrections.c[columns])
        .join(spans, (spans.c.revision_id == revisions.c.id) & is_current_row(spans))
        .join(corrections, corrections.c.specimen_id == revisions.c.specimen_id)
        .where(is_current_row(corrections), corrections.c.field.in_(fields))
        .order_by(corrections.c.specimen_id, corrections.c.field)
    )
    rows = read_frame(connection, query).to_dict("records")
    stored = [
        Correction(
            r, fields[r["field"]], json.loads(r["original"]), json.loads(r["value"]), r["reason"]
        )
        for r in rows
    ]
    _with_stand_ins(connection, kind, rows, stored, formulas)
    return stored


def corrections_in_force(
    connection: sa.Connection, kind: str, formulas: Formulas = NO_FORMULAS
) -> list[Correction]:
    """Return the stored corrections whose value the specimen still has."""
    return [each for each in stored_corrections(connection, kind, formulas) if each.is_in_force]


def store_correction(
    connection: sa.Connection, key: tuple[int, str], new: Correction | None, change: int
) -> None:
    """End the stored correction with this `Correction.key`, and store any ``new`` one instead."""
    columns: dict[str, Any] = {"specimen_id": [key[0]], "field": [key[1]]}
    if new is None:
        end_rows(connection, corrections, columns, change)
    else:
        columns |= {"original": json.dumps(new.original), "value": json.dumps(new.value)}
        replace_rows(connection, corrections, columns | {"reason": new.reason}, change)


def before_correction(connection: sa.Connection, kind: str, stored: Correction) -> FlaggedTest:
    """Return a specimen's revision from before this correction and any that it replaced."""
    spans, revisions, (number, name) = schema.revision_spans, schema.revisions, stored.key
    rows = rows_with_origin(connection, corrections, specimen_id=number, field=name)
    change = rows[-1]["given_in"]
    for row in reversed(rows):
        if row["removed_in"] == change and (stored.is_recomputed or row["reason"] != RECOMPUTED):
            change = row["given_in"]
    query = (
        select_revisions(kind)
        .join(spans, (spans.c.revision_id == revisions.c.id) & is_current_row(spans, change - 1))
        .where(revisions.c.specimen_id == number)
    )
    [values] = read_frame(connection, query).to_dict("records")
    return FlaggedTest(
        values, import_flags(connection, [values["revision_id"]])[values["revision_id"]]
    )


def load_affected(
    connection: sa.Connection, kind: str, named: Iterable[tuple[str, str, str]], formulas: Formulas
) -> dict[int, FlaggedTest]:
    """Load the tests with these identities, and those that `may_be_affected`, by specimen id."""
    wanted = set(named)
    tests = load_specimens(connection, kind, datasets=sorted({each[0] for each in wanted}))
    rows = tests[may_be_affected(tests, kind, wanted)].to_dict("records")
    stored = stored_corrections(connection, kind, formulas)
    flagged = _with_stand_ins(connection, kind, rows, stored, formulas)
    return {test.values["specimen_id"]: test for test in flagged}


def may_be_affected(
    tests: pd.DataFrame, kind: str, named: Collection[tuple[str, str, str]]
) -> pd.Series:
    """Mask the tests with these identities. In shear, a control beam affects its whole study."""
    columns = ["dataset", "study"] if kind == "shear" else ["dataset", "study", "specimen"]
    keys = pd.MultiIndex.from_frame(tests[columns].fillna(""))
    return pd.Series(keys.isin({each[: len(columns)] for each in named}), tests.index)


def import_flags(connection: sa.Connection, revisions: Collection[int]) -> dict[int, list[Flag]]:
    """Return the import flags of these revisions, by revision id."""
    found: dict[int, list[Flag]] = defaultdict(list)
    if wanted := set(revisions):
        flags = schema.flags
        query = sa.select(flags.c.revision_id, *flags.c[Flag._fields]).where(
            flags.c.revision_id.between(min(wanted), max(wanted)),
            flags.c.origin == "import",
            is_current_row(flags),
        )
        for revision, *flag in connection.execute(query.order_by(flags.c.id)):
            if revision in wanted:
                found[revision].append(Flag(*flag))
    return found


def _with_stand_ins(
    connection: sa.Connection,
    kind: str,
    rows: list[dict[Any, Any]],
    stored: Iterable[Correction],
    formulas: Formulas,
) -> list[FlaggedTest]:
    """Add each row's stand-ins to it, in place, and return the rows with their flags."""
    sources: dict[int, dict[str, Value]] = defaultdict(dict)
    for each in stored:
        if each.is_in_force:
            sources[each.test["specimen_id"]][each.field.name] = each.original
    flags = import_flags(connection, [row["revision_id"] for row in rows])
    tests = [
        FlaggedTest(row, flags[row["revision_id"]], sources[row["specimen_id"]]) for row in rows
    ]
    for test in tests:
        test.values |= formulas.stand_in_values(kind, test)
    return tests
