"""Keep or end corrections, and what follows from them, when their source is imported again."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError
from benchdb.fields import fields_of
from benchdb.quality.curation.derived import Flag, FlaggedTest, Formulas, Recomputed, with_edits
from benchdb.quality.curation.stored import (
    RECOMPUTED,
    Correction,
    identity,
    import_flags,
    may_be_affected,
    store_correction,
    stored_corrections,
)
from benchdb.quality.curation.values import (
    Value,
    new_faults,
    no_longer_assumed,
    plain,
    same_value,
    to_cell,
)

RESTATED = "restated_corrections"
"""A column of `Kept.table`: by field, the correction to store with the row, or None to end one."""

_REPORT = ["row", "field", "given", "value", "outcome"]


class Kept(NamedTuple):
    """A table that is about to be imported, with the stored corrections applied.

    Attributes:
        table: The rows. If any has a correction, they gain the column `RESTATED`.
        report: ``row, field, given, value, outcome``. The outcome is "kept" if a correction was
            applied. It is "overruled" if the table has a third value, which then replaces it.
        recomputed: The derived values that follow the corrections. Their keys are the rows.
    """

    table: pd.DataFrame
    report: pd.DataFrame
    recomputed: list[Recomputed]


def apply_stored(
    connection: sa.Connection,
    kind: str,
    table: pd.DataFrame,
    flags: Iterable[tuple[int, Flag]],
    formulas: Formulas,
) -> Kept:
    """Apply the stored corrections wherever a table repeats the wrong value. Nothing is written.

    Args:
        connection: An open connection.
        kind: "bond", "shear" or "flexure".
        table: The new rows, with ``dataset`` and the catalogue's columns.
        flags: The reader's flags, each with the label of its row.
        formulas: They recompute the values that the flags mark as derived.

    Raises:
        BenchdbError: A correction makes one of the table's rows or derived values impossible.
    """
    if not (stored := stored_corrections(connection, kind, formulas)):
        return Kept(table, pd.DataFrame(columns=_REPORT), [])
    tests = _flagged_rows(kind, table, flags, stored, formulas)
    rows = {identity(test.values): row for row, test in tests.items()}
    held = {(rows[who], c.field.name): c for c in stored if (who := identity(c.test)) in rows}
    relevant = {cell: c for cell, c in held.items() if _can_apply(c, tests[cell[0]], formulas)}
    given = {
        (row, name): plain(c.field, tests[row].values[name]) for (row, name), c in relevant.items()
    }
    kept: dict[tuple[int, str], Value] = {}
    recomputed: list[Recomputed] = []
    repeated = [cell for cell, c in relevant.items() if same_value(given[cell], c.original)]
    while repeated:
        kept |= {cell: relevant[cell].value for cell in repeated}
        recomputed = formulas.recompute(kind, with_edits(tests, kept))
        # The wrong value that a user corrected may itself have been a recomputed one.
        repeated = [
            cell
            for new in recomputed
            if (cell := (new.key, new.field.name)) in relevant
            and same_value(new.value, relevant[cell].original)
        ]

    table, report = table.copy(), []
    for (row, name), each in relevant.items():
        if (row, name) in kept:
            report.append((row, name, given[row, name], each.value, "kept"))
            if name in table:
                table.at[row, name] = to_cell(each.field, each.value)
            if not each.is_recomputed:
                table.at[row, "assumed"] = no_longer_assumed(table.at[row, "assumed"], [name])
        elif each.is_in_force and not same_value(given[row, name], each.value):
            report.append((row, name, given[row, name], each.value, "overruled"))
    for new in recomputed:
        if new.fault:
            refusal = new.refusal(repr(tests[new.key].values["specimen"]))
            raise BenchdbError(f"{refusal} Check the file, or undo the correction.")
        table.at[new.key, new.field.name] = to_cell(new.field, new.value)
    values = kept | {(new.key, new.field.name): new.value for new in recomputed}
    after = with_edits(tests, values)
    for row in sorted({row for row, _ in values}):
        for _, fault in new_faults(kind, tests[row].values, after[row].values):
            raise BenchdbError(
                f"With its stored corrections, {tests[row].values['specimen']!r} would be invalid. "
                f"{fault} Check the file, or undo the correction."
            )

    restated: dict[int, dict[str, Correction | None]] = defaultdict(dict)
    for (row, name), each in held.items():
        if (row, name) not in kept and not _lasts(connection, kind, each, after[row], formulas):
            restated[row][name] = None
    for new in recomputed:
        source = plain(new.field, tests[new.key].values[new.field.name])
        if not same_value(source, new.value):
            restated[new.key][new.field.name] = Correction(
                {}, new.field, source, new.value, RECOMPUTED
            )
    table[RESTATED] = pd.Series(restated, dtype=object)
    return Kept(table, pd.DataFrame(report, columns=_REPORT), recomputed)


def store_restated(connection: sa.Connection, written: pd.DataFrame, change: int) -> None:
    """Store the column `RESTATED` of the rows that an import has revised."""
    if RESTATED in written:
        for number, restated in (
            written.set_index("specimen_id")[RESTATED].dropna().to_dict().items()
        ):
            for name, new in restated.items():
                store_correction(connection, (int(number), name), new, change)


def _flagged_rows(
    kind: str,
    table: pd.DataFrame,
    flags: Iterable[tuple[int, Flag]],
    stored: Sequence[Correction],
    formulas: Formulas,
) -> dict[int, FlaggedTest]:
    """Return the rows that the corrections may affect, by label, with their flags and stand-ins."""
    affected = table[may_be_affected(table, kind, [identity(each.test) for each in stored])]
    rows = zip(affected.index.tolist(), affected.to_dict("records"), strict=True)
    tests = {row: FlaggedTest(values, []) for row, values in rows}
    for row, flag in flags:
        if row in tests:
            tests[row].flags.append(flag)
    for test in tests.values():
        test.values |= formulas.stand_in_values(kind, test)
    return tests


def _can_apply(stored: Correction, new: FlaggedTest, formulas: Formulas) -> bool:
    """Return whether a new row has the value that a correction is about."""
    name = stored.field.name
    if name in stored.test and not stored.is_in_force:
        return False  # an import overruled it, in a release that did not end it then
    # A value that the table derives is computed anew, since its other inputs may have changed.
    is_derived = stored.is_recomputed and name in formulas.derived_fields(new.flags)
    return name in new.values and not is_derived


def _lasts(
    connection: sa.Connection, kind: str, stored: Correction, new: FlaggedTest, formulas: Formulas
) -> bool:
    """Return whether a specimen has the corrected value both before and after the import."""
    name, old = stored.field.name, stored.test
    if not stored.is_in_force:
        return False
    if name in new.values:
        return same_value(stored.value, plain(stored.field, new.values[name]))
    # The table lacks this stand-in. It lasts as long as the value that was derived from it.
    same = {
        f.name for f in fields_of(kind) if plain(f, old[f.name]) == plain(f, new.values[f.name])
    }
    flags = import_flags(connection, [old["revision_id"]])[old["revision_id"]]
    remaining = FlaggedTest(dict(old), [flag for flag in flags if flag.field in same])
    return name in formulas.stand_in_values(kind, remaining)
