"""Correct a specimen's values, and mark specimens as checked against their paper.

A correction creates a new revision. It is also stored as a rule, so that a later import of the same
wrong value does not reverse it.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError, UsageError
from benchdb.fields import IDENTITY, Field, fields_of
from benchdb.quality.curation.records import (
    count,
    describe,
    end_rows,
    one_line,
    replace_rows,
    require_specimens,
)
from benchdb.quality.curation.values import (
    Value,
    correctable,
    format_value,
    plain,
    same_value,
    validate_value,
)
from benchdb.quality.screening import screen
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import insert_columns, is_current_row, next_id, read_frame
from benchdb.storage.schema.curation import checks, corrections
from benchdb.storage.specimens import select_revisions


class Correction(NamedTuple):
    """A change to one value of one specimen.

    Attributes:
        test: The current revision, in the columns of `select_revisions`.
        field: The corrected field.
        original: The value that the source gave, before this correction and any earlier one.
        value: The new value, or None for unknown.
        reason: The user's reason.
    """

    test: Mapping[Any, Any]
    field: Field
    original: Value
    value: Value
    reason: str

    def __str__(self) -> str:
        before, after = (format_value(self.field, value) for value in (self.original, self.value))
        return f"{self.field.label}: {before} → {after}"


def correct(db: Database, specimen_id: int, values: Mapping[str, Any], reason: str) -> int:
    """Correct values of one specimen, as a new revision.

    If a later import repeats the old value, the corrected value is kept.

    Args:
        db: The database.
        specimen_id: The specimen's id.
        values: The new values by column, in the unit that ends the column's name. None makes a
            value unknown.
        reason: Why, such as the paper's table that has the right value. It is required.

    Returns:
        The number of the change, which `undo.take_back` accepts.

    Raises:
        BenchdbError: A column or value is not allowed, or the specimen has these values already.

    Example:
        >>> correct(db, 12, {"fc_mpa": 36.5}, "Table 2")
    """
    if not (reason := one_line(reason, "reason")):
        raise UsageError("Give a reason, such as the table of the paper that has the right value.")
    if not values:
        raise UsageError("Name at least one value to correct.")
    with db.write() as connection:
        [(kind, tests)] = require_specimens(connection, specimen_id, columns=None).items()
        [test] = tests.to_dict("records")
        wanted = []
        for name, given in values.items():
            field = correctable(kind, name)
            old, new = plain(field, test[name]), validate_value(field, given)
            if not same_value(old, new):
                wanted.append(Correction(test, field, old, new, reason))
        if not wanted:
            raise BenchdbError(f"{describe(test)} has these values already.")
        what = f"Corrected {describe(test)}. {'; '.join(map(str, wanted))}"
        # A fetch skips revisions from any other source, so this source name protects the edit.
        change = record_change(
            connection, "correct", {"what": what, "reason": reason}, kind=kind, source="correction"
        )
        write_corrections(connection, kind, wanted, change)
        screen(connection, kind, change)
    return change


def corrections_in_force(connection: sa.Connection, kind: str) -> list[Correction]:
    """Return the stored corrections whose value the specimen still has."""
    return [
        c for c in _stored_corrections(connection, kind) if same_value(c.value, _current_value(c))
    ]


def keep_corrections(
    connection: sa.Connection, kind: str, table: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Apply the stored corrections to a table that is about to be imported. Nothing is written.

    Args:
        connection: An open connection.
        kind: "bond", "shear" or "flexure".
        table: The new rows, with ``dataset`` and the catalogue's columns.

    Returns:
        The table with the corrected value wherever it repeated the wrong one, and a report with the
        columns ``row, field, given, value, outcome``. The outcome is "kept" if the correction was
        applied. It is "overruled" if the table has a third value, which then replaces it.
    """
    report = []
    if stored := _stored_corrections(connection, kind):
        table = table.copy()
        keys = table[["dataset", "study", "specimen"]].fillna("").itertuples(index=False, name=None)
        rows = dict(zip(keys, table.index, strict=True))
        for each in stored:
            if (row := rows.get(identity(each.test))) is None:
                continue
            name = each.field.name
            given = plain(each.field, table.at[row, name])
            if same_value(given, each.original):
                table.at[row, name] = _to_cell(each.field, each.value)
                table.at[row, "assumed"] = _no_longer_assumed(table.at[row, "assumed"], [name])
                report.append((row, name, given, each.value, "kept"))
            elif not same_value(given, each.value) and same_value(each.value, _current_value(each)):
                report.append((row, name, given, each.value, "overruled"))
    return table, pd.DataFrame(report, columns=["row", "field", "given", "value", "outcome"])


def identity(test: Mapping[Any, Any]) -> tuple[str, str, str]:
    """Return the dataset, stated study and name, which identify a test in any database."""
    return test["dataset"], "" if pd.isna(test["study"]) else test["study"], test["specimen"]


def write_corrections(
    connection: sa.Connection, kind: str, wanted: Sequence[Correction], change: int
) -> None:
    """Store corrections and a new revision of each specimen. The caller must screen afterwards."""
    earlier = {
        (c.test["specimen_id"], c.field.name): c.original
        for c in corrections_in_force(connection, kind)
    }
    by_specimen: dict[int, list[Correction]] = {}
    for each in wanted:
        number = each.test["specimen_id"]
        original = earlier.get((number, each.field.name), each.original)
        by_specimen.setdefault(number, []).append(each._replace(original=original))
    for number, edits in by_specimen.items():
        revision = _write_revision(connection, kind, edits, change)
        _write_flags(connection, edits, revision, change)
        for c in edits:
            key: dict[str, Any] = {"specimen_id": [number], "field": [c.field.name]}
            if same_value(c.original, c.value):  # back at the source's value
                end_rows(connection, corrections, key, change)
            else:
                values = {"original": json.dumps(c.original), "value": json.dumps(c.value)}
                replace_rows(connection, corrections, key | values | {"reason": c.reason}, change)


def _write_revision(
    connection: sa.Connection, kind: str, edits: Sequence[Correction], change: int
) -> int:
    """Store a new current revision with one specimen's corrections, and return its id."""
    test, revisions = edits[0].test, schema.revisions
    values = {f.name: test[f.name] for f in fields_of(kind) if f.name not in IDENTITY}
    values["assumed"] = _no_longer_assumed(values["assumed"], [c.field.name for c in edits])
    values |= {c.field.name: _to_cell(c.field, c.value) for c in edits}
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
    end_rows(connection, schema.revision_spans, {"revision_id": [test["revision_id"]]}, change)
    insert_columns(connection, schema.revision_spans, {"revision_id": number, "added_in": change})
    return number


def _write_flags(
    connection: sa.Connection, edits: Sequence[Correction], revision: int, change: int
) -> None:
    """Copy the import flags on uncorrected fields to the new revision, and flag each correction."""
    flags, names = schema.flags, {c.field.name for c in edits}
    query = sa.select(*flags.c["code", "severity", "field", "message", "original"]).where(
        flags.c.revision_id == edits[0].test["revision_id"],
        flags.c.origin == "import",
        is_current_row(flags),
    )
    old = connection.execute(query.order_by(flags.c.id)).mappings()
    new_flags = [dict(flag) for flag in old if flag["field"] not in names] + [
        {
            "code": "corrected",
            "severity": "info",
            "field": c.field.name,
            "message": f"{c}. {c.reason}",
            "original": format_value(c.field, c.original),
        }
        for c in edits
        if not same_value(c.original, c.value)
    ]
    shared = {"revision_id": revision, "origin": "import", "added_in": change}
    for number, flag in enumerate(new_flags, next_id(connection, flags)):
        connection.execute(flags.insert().values(id=number, **flag, **shared))


def _stored_corrections(connection: sa.Connection, kind: str) -> list[Correction]:
    """Return the corrections that were not withdrawn, even if an import has changed the value."""
    spans, revisions = schema.revision_spans, schema.revisions
    columns = ("field", "original", "value", "reason")
    query = (
        select_revisions(kind)
        .add_columns(*corrections.c[columns])
        .join(spans, (spans.c.revision_id == revisions.c.id) & is_current_row(spans))
        .join(corrections, corrections.c.specimen_id == revisions.c.specimen_id)
        .where(is_current_row(corrections))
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


def _current_value(correction: Correction) -> Value:
    return plain(correction.field, correction.test[correction.field.name])


def _to_cell(field: Field, value: Value) -> Any:
    if value is None:
        return float("nan")
    return float(value) if field.is_numeric else value


def _no_longer_assumed(assumed: Any, names: Sequence[str]) -> Any:
    """Remove these field names from the list in an ``assumed`` cell."""
    listed = [] if pd.isna(assumed) else [name.strip() for name in assumed.split(";")]
    rest = [name for name in listed if name not in names]
    return assumed if rest == listed else "; ".join(rest) or None


def mark_checked(
    db: Database, specimen_ids: int | Iterable[int], note: str = "", *, checked: bool = True
) -> int:
    """Record that the specimens' current values agree with their paper, or remove that mark.

    The mark belongs to a revision, so any edit clears it. Among the copies of one test, a checked
    copy is the one that counts.

    Args:
        db: The database.
        specimen_ids: One id or several.
        note: What was checked, such as the paper's tables.
        checked: False removes the mark.

    Returns:
        The number of the change.

    Example:
        >>> mark_checked(db, [12, 13], "Tables 2 and 4")
    """
    note = one_line(note, "note")
    with db.write() as connection:
        by_kind = require_specimens(connection, specimen_ids)
        tests = pd.concat(by_kind.values())
        who = describe(tests.iloc[0]) if len(tests) == 1 else count(len(tests), "specimen")
        what = f"Marked {who} as {'checked' if checked else 'not checked'}"
        change = record_change(connection, "check", {"what": what, "reason": note})
        keys = {"revision_id": tests["revision_id"].tolist()}
        if checked:
            replace_rows(connection, checks, {**keys, "note": note}, change)
        else:
            end_rows(connection, checks, keys, change)
        for kind in by_kind:
            screen(connection, kind, change)
    return change
