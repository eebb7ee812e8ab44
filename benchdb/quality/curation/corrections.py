"""Correct a specimen's values, and mark specimens as checked against their paper.

A correction creates a new revision. It is also stored as a rule, so that a later import of the same
wrong value does not reverse it. Values derived from it are recomputed and stored in the same way.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.errors import BenchdbError, UsageError
from benchdb.fields import IDENTITY, fields_of
from benchdb.quality import gains
from benchdb.quality.curation.derived import (
    NO_FORMULAS,
    Flag,
    FlaggedTest,
    Formulas,
    Recomputed,
    with_edits,
)
from benchdb.quality.curation.records import (
    Seen,
    describe,
    describe_all,
    end_rows,
    one_line,
    replace_rows,
    require_specimens,
)
from benchdb.quality.curation.reimport import apply_stored
from benchdb.quality.curation.stored import (
    RECOMPUTED,
    Correction,
    corrections_in_force,
    identity,
    import_flags,
    load_affected,
    store_correction,
)
from benchdb.quality.curation.values import (
    assumed_names,
    format_value,
    new_faults,
    no_longer_assumed,
    plain,
    same_value,
    to_cell,
    validate_value,
)
from benchdb.quality.screening import screen
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import insert_columns, next_id
from benchdb.storage.schema.curation import checks

_MOST_TOLD = 20  # recomputed values that a report lists


def correct(
    db: Database,
    specimen_id: int,
    values: Mapping[str, Any],
    reason: str,
    *,
    formulas: Formulas = NO_FORMULAS,
    revision: Seen = None,
) -> int:
    """Correct values of one specimen, as a new revision.

    If a later import repeats the old value, the corrected value is kept.

    Args:
        db: The database.
        specimen_id: The specimen's id.
        values: The new values by column or stand-in, in the unit that ends its name. None makes a
            value unknown.
        reason: Why, such as the paper's table that has the right value. It is required.
        formulas: They recompute what was derived from these values, in other specimens too.
        revision: The revision that the user saw. If it has changed, nothing is stored.

    Returns:
        The number of the change, which `undo.take_back` accepts.

    Raises:
        BenchdbError: A column or value is not allowed, a derived value would be impossible, an
            import would refuse the result, or the specimen has these values already.

    Example:
        >>> correct(db, 12, {"fc_mpa": 36.5}, "Table 2")
    """
    if (reason := one_line(reason, "reason")) in ("", RECOMPUTED):
        raise UsageError("Give a reason, such as the table of the paper that has the right value.")
    if not values:
        raise UsageError("Name at least one value to correct.")
    with db.write() as connection:
        [(kind, named)] = require_specimens(connection, specimen_id, revision=revision).items()
        tests = load_affected(connection, kind, map(identity, named.to_dict("records")), formulas)
        test = tests[specimen_id].values
        asked = []
        for name, given in values.items():
            field = formulas.field(kind, name)
            old, new = plain(field, test.get(name)), validate_value(field, given)
            asked.append(Correction(test, field, old, new, reason))
        recomputed = formulas.recompute(kind, with_edits(tests, {c.key: c.value for c in asked}))
        _refuse_unless_recomputed(kind, tests, asked, recomputed, formulas)
        following = as_corrections(tests, asked, recomputed)
        for who, _, fault in invalid_after(kind, [*asked, *following]):
            raise BenchdbError(f"{describe(who)}: {fault} Nothing was changed.")
        if all(same_value(c.original, c.value) for c in [*asked, *following]):
            raise BenchdbError(f"{describe(test)} has these values already.")
        # To give a derived value as it is keeps it from being recomputed.
        derived = formulas.derived_fields(tests[specimen_id].flags)
        wanted = [
            c for c in asked if c.field.name in derived or not same_value(c.original, c.value)
        ]
        told = ["; ".join(map(str, wanted)), describe_recomputed(following)]
        if kind == "shear":
            cells: dict[str, dict[int, Any]] = {}
            for c in (*wanted, *following):
                cells.setdefault(c.field.name, {})[c.test["revision_id"]] = to_cell(
                    c.field, c.value
                )
            told.append(gains.note_on_stale_gains(connection, cells))
        what = ". ".join(filter(None, [f"Corrected {describe(test)}", *told]))
        # A fetch skips revisions from any other source, so this source name protects the edit.
        change = record_change(
            connection, "correct", {"what": what, "reason": reason}, kind=kind, source="correction"
        )
        write_corrections(connection, kind, [*wanted, *following], change, formulas)
        screen(connection, kind, change)
    return change


def _refuse_unless_recomputed(
    kind: str,
    tests: Mapping[int, FlaggedTest],
    asked: Sequence[Correction],
    recomputed: Sequence[Recomputed],
    formulas: Formulas,
) -> None:
    """Raise `BenchdbError` if a derived value is impossible, or a stand-in would have no effect."""
    for new in recomputed:
        if new.fault:
            refusal = new.refusal(describe(tests[new.key].values))
            remedy = f"If the correction is right, first correct its {new.field.name}."
            raise BenchdbError(f"{refusal} Nothing was changed. {remedy}")
    used = {cause for new in recomputed for cause in new.causes}
    for each in asked:
        if each.field.name in formulas.stand_ins(kind) and each.key not in used:
            raise BenchdbError(
                f"No value of {describe(each.test)} is derived from {each.field.name}, so "
                "correcting it would change nothing. Correct the stored value itself."
            )


def invalid_after(
    kind: str, edits: Iterable[Correction]
) -> Iterator[tuple[Mapping[Any, Any], Sequence[str], str]]:
    """Yield the test, the columns and the cause of each of the `new_faults` that the edits make."""
    for own in _by_specimen(edits).values():
        test = own[0].test
        for names, fault in new_faults(kind, test, {**test} | {c.field.name: c.value for c in own}):
            yield test, names, fault


def _by_specimen(edits: Iterable[Correction]) -> dict[int, list[Correction]]:
    grouped: dict[int, list[Correction]] = {}
    for each in edits:
        grouped.setdefault(each.test["specimen_id"], []).append(each)
    return grouped


def as_corrections(
    tests: Mapping[int, FlaggedTest], edits: Sequence[Correction], recomputed: Iterable[Recomputed]
) -> list[Correction]:
    """Return a correction for each recomputed value that changes, or whose derivation changes."""
    by_key, following = {each.key: each for each in edits}, []
    for new in recomputed:
        test, name = tests[new.key], new.field.name
        old = plain(new.field, test.values[name])
        if same_value(old, new.value) and new.flag in test.flags:
            continue
        causes = (by_key[cause] for cause in sorted(new.causes))
        why = " ".join(f"{c.test['specimen']}, {c}. {c.reason.rstrip('.')}." for c in causes)
        message = f"It follows a correction. {why}"
        flag = Flag("recomputed", "info", name, message, format_value(new.field, old))
        flags = (new.flag, flag)
        following.append(Correction(test.values, new.field, old, new.value, RECOMPUTED, flags))
    return following


def describe_recomputed(following: Iterable[Correction]) -> str:
    """Return a sentence, without its full stop, on the values that changed; "" if none did."""
    changed = [each for each in following if not same_value(each.original, each.value)]
    told = [f"{each.test['specimen']}, {each}" for each in changed[:_MOST_TOLD]]
    if len(changed) > _MOST_TOLD:
        told.append(f"and {len(changed) - _MOST_TOLD:,} more")
    return f"Recomputed {count(len(changed), 'value')}: {'; '.join(told)}" if changed else ""


def keep_corrections(
    connection: sa.Connection, kind: str, table: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Apply the stored corrections to a table that is about to be imported. Nothing is written.

    A value that was recomputed is kept like a corrected one. To derive it anew from a table whose
    other inputs have changed, use `reimport.apply_stored`.

    Returns:
        The ``table`` and ``report`` of `reimport.Kept`.
    """
    return apply_stored(connection, kind, table, (), NO_FORMULAS)[:2]


def write_corrections(
    connection: sa.Connection,
    kind: str,
    wanted: Sequence[Correction],
    change: int,
    formulas: Formulas = NO_FORMULAS,
) -> None:
    """Store corrections and a new revision of each specimen. The caller must screen afterwards."""
    earlier = {c.key: c.original for c in corrections_in_force(connection, kind, formulas)}
    from_source = (c._replace(original=earlier.get(c.key, c.original)) for c in wanted)
    for number, edits in _by_specimen(from_source).items():
        # A value that is back at the source's needs no rule, unless it must not be derived again.
        derived = _once_derived(connection, number, formulas)
        last = {c.key: c for c in edits}  # a retracted value may be recomputed too
        rules = [
            c
            for c in last.values()
            if not (c.restores or same_value(c.original, c.value))
            or (c.is_given and c.field.name in derived)
        ]
        revision = _write_revision(connection, kind, edits, change)
        _write_flags(connection, _new_flags(connection, kind, edits, rules), revision, change)
        for key, c in last.items():
            store_correction(connection, key, c if c in rules else None, change)


def _once_derived(connection: sa.Connection, specimen_id: int, formulas: Formulas) -> set[str]:
    """Return the fields that are derived in any revision of a specimen."""
    flags, revisions = schema.flags, schema.revisions
    query = sa.select(*flags.c[Flag._fields]).join(revisions)
    rows = connection.execute(query.where(revisions.c.specimen_id == specimen_id))
    return formulas.derived_fields(Flag(*row) for row in rows)


def _write_revision(
    connection: sa.Connection, kind: str, edits: Sequence[Correction], change: int
) -> int:
    """Store a new current revision with one specimen's corrections, and return its id."""
    test, revisions = edits[0].test, schema.revisions
    values = {f.name: test[f.name] for f in fields_of(kind) if f.name not in IDENTITY}
    given = [c.field.name for c in edits if c.is_given]
    values["assumed"] = no_longer_assumed(values["assumed"], given)
    for c in edits:
        if c.restores and c.field.name in assumed_names(c.restores.values["assumed"]):
            values["assumed"] = "; ".join(
                dict.fromkeys([*assumed_names(values["assumed"]), c.field.name])
            )
    values |= {c.field.name: to_cell(c.field, c.value) for c in edits if c.field.name in values}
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


def _new_flags(
    connection: sa.Connection, kind: str, edits: Sequence[Correction], rules: Sequence[Correction]
) -> list[Flag]:
    """Return the import flags that still hold after one specimen's edits, and the edits' own."""
    revision = edits[0].test["revision_id"]
    computed = [c for c in edits if c.is_recomputed and c.flags]
    replaced = {c.field.name for c in edits if c not in computed}
    outdated = {(flag.code, flag.field) for c in computed for flag in c.flags}
    if "control_specimen" in replaced:
        outdated.add(("unlike-control", "frp_shear_kn"))
    flags = [f for f in import_flags(connection, [revision])[revision] if f.field not in replaced]
    flags += [flag for c in edits for flag in c.restored_flags]
    flags = [flag for flag in flags if (flag.code, flag.field) not in outdated]
    columns = {field.name for field in fields_of(kind)}
    for c in edits:
        name, original = c.field.name, format_value(c.field, c.original)
        if c in computed:
            flags += c.flags
        elif c in rules and name in columns:  # a stand-in's is told with what follows from it
            flags.append(Flag("corrected", "info", name, f"{c}. {c.reason}", original))
    return flags


def _write_flags(
    connection: sa.Connection, flags: Sequence[Flag], revision: int, change: int
) -> None:
    shared = {"revision_id": revision, "origin": "import", "added_in": change}
    for number, flag in enumerate(flags, next_id(connection, schema.flags)):
        connection.execute(schema.flags.insert().values(id=number, **flag._asdict(), **shared))


def mark_checked(
    db: Database,
    specimen_ids: int | Iterable[int],
    note: str = "",
    *,
    checked: bool = True,
    revision: Seen = None,
) -> int:
    """Record that the specimens' current values agree with their paper, or remove that mark.

    The mark belongs to a revision, so any edit clears it. Among the copies of one test, a checked
    copy is the one that counts.

    Args:
        db: The database.
        specimen_ids: One id or several.
        note: What was checked, such as the paper's tables.
        checked: False removes the mark.
        revision: The revisions that the user saw. If one has changed, nothing is stored.

    Returns:
        The number of the change.

    Example:
        >>> mark_checked(db, [12, 13], "Tables 2 and 4")
    """
    note = one_line(note, "note")
    with db.write() as connection:
        by_kind = require_specimens(connection, specimen_ids, revision=revision)
        tests = pd.concat(by_kind.values())
        what = f"Marked {describe_all(tests)} as {'checked' if checked else 'not checked'}"
        change = record_change(connection, "check", {"what": what, "reason": note})
        keys = {"revision_id": tests["revision_id"].tolist()}
        if checked:
            replace_rows(connection, checks, {**keys, "note": note}, change)
        else:
            end_rows(connection, checks, keys, change)
        for kind in by_kind:
            screen(connection, kind, change)
    return change
