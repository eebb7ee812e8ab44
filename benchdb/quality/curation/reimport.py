"""Keep corrections, and what follows from them, when their source is imported again."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError
from benchdb.quality.curation.derived import Flag, FlaggedTest, Formulas, Recomputed, with_edits
from benchdb.quality.curation.stored import (
    Correction,
    identity,
    may_be_affected,
    stored_corrections,
)
from benchdb.quality.curation.values import Value, no_longer_assumed, plain, same_value, to_cell

_REPORT = ["row", "field", "given", "value", "outcome"]


class Kept(NamedTuple):
    """A table that is about to be imported, with the stored corrections applied.

    Attributes:
        table: The rows.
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
        BenchdbError: A correction makes one of the table's derived values impossible.
    """
    if not (stored := stored_corrections(connection, kind, formulas)):
        return Kept(table, pd.DataFrame(columns=_REPORT), [])
    tests = _flagged_rows(kind, table, flags, stored, formulas)
    relevant = _by_cell(tests, stored, formulas)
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
    return Kept(table, pd.DataFrame(report, columns=_REPORT), recomputed)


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


def _by_cell(
    tests: Mapping[int, FlaggedTest], stored: Sequence[Correction], formulas: Formulas
) -> dict[tuple[int, str], Correction]:
    """Return the corrections of values that the table has, by row and field."""
    rows, found = {identity(test.values): row for row, test in tests.items()}, {}
    for each in stored:
        row, name = rows.get(identity(each.test)), each.field.name
        if row is None or name not in tests[row].values:
            continue
        # A value that the table derives is computed anew, since its other inputs may have changed.
        if not (each.is_recomputed and name in formulas.derived_fields(tests[row].flags)):
            found[row, name] = each
    return found
