"""Correcting values. A correction is a new revision, and a rule for later imports of the row."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError, UsageError
from benchdb.fields import IDENTITY, Field, fields_of
from benchdb.quality.curation.records import (
    chosen,
    count,
    describe,
    one_line,
    supersede,
    withdraw,
)
from benchdb.quality.curation.values import Value, correctable, plain, possible, same, shown
from benchdb.quality.screening import screen
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import alive, insert_columns, next_id, read_frame
from benchdb.storage.schema.curation import checks, corrections
from benchdb.storage.specimens import select_revisions


class Correction(NamedTuple):
    """``test`` is the current revision, in the columns of `select_revisions`."""

    test: Mapping[Any, Any]
    field: Field
    original: Value
    """What the source gave, before this correction and any earlier one."""
    value: Value
    reason: str

    def __str__(self) -> str:
        before, after = (shown(self.field, value) for value in (self.original, self.value))
        return f"{self.field.label}: {before} → {after}"


def correct(db: Database, specimen_id: int, values: Mapping[str, Any], reason: str) -> int:
    """Give a specimen other values, in the catalogue's units. Gives the change's number.

    None makes a value unknown. A later import that repeats the old value keeps the new one.
    """
    if not (reason := one_line(reason, "reason")):
        raise UsageError("Give a reason, such as the table of the paper that has the right value.")
    if not values:
        raise UsageError("Name at least one value to correct.")
    with db.write() as connection:
        [(kind, tests)] = chosen(connection, specimen_id, columns=None).items()
        [test] = tests.to_dict("records")
        wanted = []
        for name, given in values.items():
            field = correctable(kind, name)
            old, new = plain(field, test[name]), possible(field, given)
            if not same(old, new):
                wanted.append(Correction(test, field, old, new, reason))
        if not wanted:
            raise BenchdbError(f"{describe(test)} has these values already.")
        what = f"Corrected {describe(test)}. {'; '.join(map(str, wanted))}"
        # A fetch leaves alone the rows whose revision came from another source than its own.
        change = record_change(
            connection, "correct", {"what": what, "reason": reason}, kind=kind, source="correction"
        )
        write_corrections(connection, kind, wanted, change)
        screen(connection, kind, change)
    return change


def corrections_in_force(connection: sa.Connection, kind: str) -> list[Correction]:
    """Those whose value the specimen has now."""
    return [c for c in _standing(connection, kind) if same(c.value, _held(c))]


def keep_corrections(
    connection: sa.Connection, kind: str, table: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A table about to be imported, with corrected values wherever it repeats the wrong ones.

    The second table has ``row, field, given, value, outcome``. The outcome is "kept", or
    "overruled" where the table brings a third value, which stands. Nothing is written.
    """
    told = []
    if standing := _standing(connection, kind):
        table = table.copy()
        keys = table[["dataset", "study", "specimen"]].fillna("").itertuples(index=False, name=None)
        rows = dict(zip(keys, table.index, strict=True))
        for each in standing:
            if (row := rows.get(identity(each.test))) is None:
                continue
            name = each.field.name
            given = plain(each.field, table.at[row, name])
            if same(given, each.original):
                table.at[row, name] = _cell(each.field, each.value)
                table.at[row, "assumed"] = _no_longer_assumed(table.at[row, "assumed"], [name])
                told.append((row, name, given, each.value, "kept"))
            elif not same(given, each.value) and same(each.value, _held(each)):
                told.append((row, name, given, each.value, "overruled"))
    return table, pd.DataFrame(told, columns=["row", "field", "given", "value", "outcome"])


def identity(test: Mapping[Any, Any]) -> tuple[str, str, str]:
    """The dataset, study and name, which mean the same in every database."""
    return test["dataset"], "" if pd.isna(test["study"]) else test["study"], test["specimen"]


def write_corrections(
    connection: sa.Connection, kind: str, wanted: Sequence[Correction], change: int
) -> None:
    """Make a revision for each specimen, and record the corrections. The caller screens."""
    earlier = {
        (c.test["specimen_id"], c.field.name): c.original
        for c in corrections_in_force(connection, kind)
    }
    by_specimen: dict[int, list[Correction]] = {}
    for each in wanted:
        number = each.test["specimen_id"]
        original = earlier.get((number, each.field.name), each.original)
        by_specimen.setdefault(number, []).append(each._replace(original=original))
    for number, own in by_specimen.items():
        revision = _revise(connection, kind, own, change)
        _flag(connection, own, revision, change)
        for c in own:
            key: dict[str, Any] = {"specimen_id": [number], "field": [c.field.name]}
            if same(c.original, c.value):  # back at the source's value
                withdraw(connection, corrections, key, change)
            else:
                said = {"original": json.dumps(c.original), "value": json.dumps(c.value)}
                supersede(connection, corrections, key | said | {"reason": c.reason}, change)


def _revise(connection: sa.Connection, kind: str, own: Sequence[Correction], change: int) -> int:
    test, revisions = own[0].test, schema.revisions
    values = {f.name: test[f.name] for f in fields_of(kind) if f.name not in IDENTITY}
    values["assumed"] = _no_longer_assumed(values["assumed"], [c.field.name for c in own])
    values |= {c.field.name: _cell(c.field, c.value) for c in own}
    number = next_id(connection, revisions)
    last = sa.select(sa.func.max(revisions.c.number)).filter_by(specimen_id=test["specimen_id"])
    header = {
        "id": number,
        "specimen_id": test["specimen_id"],
        "number": connection.execute(last).scalar_one() + 1,
        "change_id": change,
        "extras": [test["extras"]],
    }
    insert_columns(connection, revisions, header)
    cells = {name: [value] for name, value in values.items()}
    insert_columns(connection, schema.tests[kind], {"revision_id": number, **cells})
    withdraw(connection, schema.revision_spans, {"revision_id": [test["revision_id"]]}, change)
    insert_columns(connection, schema.revision_spans, {"revision_id": number, "added_in": change})
    return number


def _flag(connection: sa.Connection, own: Sequence[Correction], revision: int, change: int) -> None:
    """What readers said of the other values still holds; what they said of these does not."""
    flags, names = schema.flags, {c.field.name for c in own}
    query = sa.select(*flags.c["code", "severity", "field", "message", "original"]).where(
        flags.c.revision_id == own[0].test["revision_id"], flags.c.origin == "import", alive(flags)
    )
    old = connection.execute(query.order_by(flags.c.id)).mappings()
    said = [dict(flag) for flag in old if flag["field"] not in names] + [
        {
            "code": "corrected",
            "severity": "info",
            "field": c.field.name,
            "message": f"{c}. {c.reason}",
            "original": shown(c.field, c.original),
        }
        for c in own
        if not same(c.original, c.value)
    ]
    shared = {"revision_id": revision, "origin": "import", "added_in": change}
    for number, flag in enumerate(said, next_id(connection, flags)):
        connection.execute(flags.insert().values(id=number, **flag, **shared))


def _standing(connection: sa.Connection, kind: str) -> list[Correction]:
    spans, revisions = schema.revision_spans, schema.revisions
    said = ("field", "original", "value", "reason")
    query = (
        select_revisions(kind)
        .add_columns(*corrections.c[said])
        .join(spans, (spans.c.revision_id == revisions.c.id) & alive(spans))
        .join(corrections, corrections.c.specimen_id == revisions.c.specimen_id)
        .where(alive(corrections))
        .order_by(corrections.c.specimen_id, corrections.c.field)
    )
    return [
        Correction(
            row,
            correctable(kind, row["field"]),
            json.loads(row["original"]),
            json.loads(row["value"]),
            row["reason"],
        )
        for row in read_frame(connection, query).to_dict("records")
    ]


def _held(correction: Correction) -> Value:
    return plain(correction.field, correction.test[correction.field.name])


def _cell(field: Field, value: Value) -> Any:
    if value is None:
        return float("nan")
    return float(value) if field.is_numeric else value


def _no_longer_assumed(assumed: Any, names: Sequence[str]) -> Any:
    listed = [] if pd.isna(assumed) else [name.strip() for name in assumed.split(";")]
    rest = [name for name in listed if name not in names]
    return assumed if rest == listed else "; ".join(rest) or None


def mark_checked(
    db: Database, specimen_ids: int | Iterable[int], note: str = "", *, checked: bool = True
) -> int:
    """Say that the present values are the paper's, or take that back. Gives the change's number.

    The mark belongs to a revision, so any edit clears it. Among the rows of one test, a checked
    one counts.
    """
    note = one_line(note, "note")
    with db.write() as connection:
        by_kind = chosen(connection, specimen_ids)
        tests = pd.concat(by_kind.values())
        who = describe(tests.iloc[0]) if len(tests) == 1 else count(len(tests), "specimen")
        what = f"Marked {who} as {'checked' if checked else 'not checked'}"
        change = record_change(connection, "check", {"what": what, "reason": note})
        keys = {"revision_id": tests["revision_id"].tolist()}
        if checked:
            supersede(connection, checks, {**keys, "note": note}, change)
        else:
            withdraw(connection, checks, keys, change)
        for kind in by_kind:
            screen(connection, kind, change)
    return change
