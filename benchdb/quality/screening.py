"""Screening: apply the rules, find duplicates and studies, and store the results.

`compute_screening` does the calculation, and `screen` stores what has changed. Every edit of the
tests calls `screen` in its own transaction. `rescreen` updates a database that an older version
of the rules screened.
"""

import json
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import sqlalchemy as sa

from benchdb.fields import KINDS, fields_of
from benchdb.quality import input_rules, result_rules
from benchdb.quality.consistency_rules import contradictions
from benchdb.quality.duplicates.disagreement import disputes
from benchdb.quality.duplicates.files import files_of
from benchdb.quality.duplicates.groups import find_groups, rank_members
from benchdb.quality.flags import Finding
from benchdb.quality.inclusion import select_current
from benchdb.quality.studies.grouping import find_programmes
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import insert_rows, is_current_row, next_id, read_frame
from benchdb.storage.schema.curation import checks, corrections, groupings, placements, screenings
from benchdb.storage.specimens import load_specimens

RULES_VERSION = 4
"""Increase this when the same tests would be screened differently. The first release had 1.

Since version 4, a restore applies to one revision only: see `inclusion.decisions_in_force`.
"""

_FLAG_COLUMNS = ("revision_id", "code", "severity", "field", "message")
_MEMBER_COLUMNS = ("revision_id", "group_id", "rank")
_GROUPING_COLUMNS = ("specimen_id", "programme", "inferred")
_BATCH = 900  # below every database engine's limit on the parameters of a query
_RESULT_RULES = {
    "bond": result_rules.bond,
    "shear": result_rules.shear,
    "flexure": result_rules.flexure,
}


def check(tests: pd.DataFrame, kind: str) -> list[Finding]:
    """Apply all the screening rules to a table, and return their flags.

    Args:
        tests: Tests of one kind, with all the catalogue's columns. They need not be stored.
        kind: "bond", "shear" or "flexure".
    """
    return list(
        chain(
            _RESULT_RULES[kind](tests),
            input_rules.unusual_values(tests, kind),
            input_rules.misfits(tests),
            contradictions(tests, kind),
            input_rules.rupture_strain(tests),
        )
    )


class ScreeningResult(NamedTuple):
    """The result of screening the current tests of one kind.

    Attributes:
        tests: The screened tests. The other attributes refer to its rows by position.
        findings: The flags, including those about duplicates.
        members: The ``group`` and ``rank`` of each row that has a duplicate.
        programmes: The study (``programme``) of each row, and whether it is ``inferred``.
    """

    tests: pd.DataFrame
    findings: list[Finding]
    members: pd.DataFrame
    programmes: pd.DataFrame


def compute_screening(
    connection: sa.Connection, kind: str, written: pd.DataFrame | None = None
) -> ScreeningResult:
    """Screen the current tests of one kind with the current rules, and write nothing."""
    # Sort by name, so that the duplicates found do not depend on the order of the imports.
    tests = load_specimens(
        connection, kind, columns=[*screened_columns(kind), "assumed"], written=written
    )
    tests = tests.sort_values(["dataset", "study", "specimen"], ignore_index=True)
    tests["file"] = files_of(connection, kind, tests["dataset"])
    findings = check(tests, kind)
    group, replicate_flags = find_groups(tests, kind, uncorrected(connection, tests))
    imported = _import_flags(connection, kind, tests)
    checked = connection.scalars(sa.select(checks.c.revision_id).where(is_current_row(checks)))
    checked_rows = np.flatnonzero(tests["revision_id"].isin(set(checked)))
    corrected = sa.select(corrections.c.specimen_id).where(is_current_row(corrections))
    corrected_rows = np.flatnonzero(tests["specimen_id"].isin(set(connection.scalars(corrected))))
    members = rank_members(tests, kind, group, [*findings, *imported], checked_rows, corrected_rows)
    findings += [*replicate_flags, *disputes(tests, kind, members)]
    placed = sa.select(*placements.c["specimen_id", "programme"]).where(is_current_row(placements))
    user_studies = {row.specimen_id: row.programme for row in connection.execute(placed)}
    return ScreeningResult(
        tests, findings, members, find_programmes(tests, kind, members, user_studies)
    )


def screen(
    connection: sa.Connection, kind: str, change_id: int, *, written: pd.DataFrame | None = None
) -> None:
    """Screen the current tests of one kind, and store the results as part of change ``change_id``.

    Only differences from the stored results are written. A result that no longer holds is marked as
    removed and not deleted, so the results after any past change can still be read. ``written``
    is as for `load_specimens`.
    """
    tests, findings, members, programmes = compute_screening(connection, kind, written)
    revisions = tests["revision_id"].tolist()
    _store_flags(connection, kind, [(revisions[row], *rest) for row, *rest in findings], change_id)
    members = members.join(tests[["revision_id", "specimen_id"]])
    members["group_id"] = members.groupby("group")["specimen_id"].transform("min")
    wanted = zip(*(members[name].tolist() for name in _MEMBER_COLUMNS), strict=True)
    _store_duplicates(connection, kind, list(wanted), change_id)
    _store_groupings(connection, kind, tests.join(programmes), change_id)
    if _stored_rules_version(connection, kind) < RULES_VERSION:
        connection.execute(
            screenings.insert().values(kind=kind, rules=RULES_VERSION, change_id=change_id)
        )


def rescreen(db: Database) -> int | None:
    """Screen again the tests that an older version of the rules screened.

    Returns:
        The number of the change, or None if everything was up to date.
    """
    with db.read() as connection:
        if not outdated_kinds(connection):
            return None
    with db.write() as connection:
        if not (kinds := outdated_kinds(connection)):  # another process came first
            return None
        change = record_change(connection, "screen", {"rules": RULES_VERSION, "kinds": kinds})
        for kind in kinds:
            screen(connection, kind, change)
    return change


def outdated_kinds(connection: sa.Connection) -> list[str]:
    """Return the kinds that have tests which the current rules have not screened yet."""
    return [
        kind
        for kind in KINDS
        if _stored_rules_version(connection, kind) < RULES_VERSION
        and connection.scalar(select_current(kind, None, schema.revisions.c.id).limit(1))
    ]


def _stored_rules_version(connection: sa.Connection, kind: str) -> int:
    latest = sa.select(sa.func.max(screenings.c.rules)).where(screenings.c.kind == kind)
    return connection.scalar(latest) or 1


def screened_columns(kind: str) -> list[str]:
    """Return a kind's numeric, boolean and categorical columns: all but names and free text."""
    return [field.name for field in fields_of(kind) if field.type != "text" or field.choices]


def uncorrected(connection: sa.Connection, tests: pd.DataFrame) -> pd.DataFrame | None:
    """Return the tests with their numbers as before any correction; None if there was none."""
    query = sa.select(*corrections.c["specimen_id", "field", "original"]).where(
        is_current_row(corrections)
    )
    corrected = read_frame(connection, query)
    corrected["row"] = pd.Index(tests["specimen_id"]).get_indexer(
        pd.Index(corrected["specimen_id"])
    )
    corrected = corrected[
        (corrected["row"] >= 0) & corrected["field"].isin(tests.select_dtypes(float).columns)
    ]
    if corrected.empty:
        return None
    tests = tests.copy()
    for name, of_field in corrected.groupby("field"):
        tests.loc[of_field["row"], name] = np.array(
            [json.loads(v) for v in of_field["original"]], float
        )
    return tests


def _import_flags(connection: sa.Connection, kind: str, tests: pd.DataFrame) -> list[Finding]:
    """Return the suspect and bound flags from imports, which affect the rank among duplicates."""
    flags = schema.flags
    query = _select_in_force(flags, kind, _FLAG_COLUMNS).where(
        flags.c.origin == "import", flags.c.severity != "info"
    )
    position = {revision: row for row, revision in enumerate(tests["revision_id"].tolist())}
    return [
        Finding(position[revision], *rest)
        for revision, *rest in connection.execute(query)
        if revision in position
    ]


def _store_flags(
    connection: sa.Connection, kind: str, wanted: Sequence[tuple[Any, ...]], change: int
) -> None:
    flags = schema.flags
    query = _select_in_force(flags, kind, ("id", *_FLAG_COLUMNS)).where(flags.c.origin == "screen")
    stored = {tuple(flag): number for number, *flag in connection.execute(query)}
    _end_rows(connection, flags.c.id, [stored[flag] for flag in stored.keys() - wanted], change)
    new = (flag for flag in dict.fromkeys(wanted) if flag not in stored)
    rows = ((n, "screen", change, *flag) for n, flag in enumerate(new, next_id(connection, flags)))
    insert_rows(connection, flags, ("id", "origin", "added_in", *_FLAG_COLUMNS), rows)


def _store_duplicates(
    connection: sa.Connection, kind: str, wanted: Sequence[tuple[int, ...]], change: int
) -> None:
    """Update the stored duplicate groups to the ``wanted`` rows."""
    table = schema.duplicates
    stored = {
        tuple(row) for row in connection.execute(_select_in_force(table, kind, _MEMBER_COLUMNS))
    }
    _end_rows(
        connection, table.c.revision_id, [row[0] for row in stored.difference(wanted)], change
    )
    rows = ((change, *row) for row in wanted if row not in stored)
    insert_rows(connection, table, ("added_in", *_MEMBER_COLUMNS), rows)


def _store_groupings(connection: sa.Connection, kind: str, rows: pd.DataFrame, change: int) -> None:
    """Update the stored studies. A row is needed only if inferred, or unlike the stated study."""
    rows = rows[(rows["programme"] != rows["study"]) | rows["inferred"]].dropna(subset="programme")
    wanted = set(zip(*(rows[name].tolist() for name in _GROUPING_COLUMNS), strict=True))
    query = sa.select(*groupings.c[_GROUPING_COLUMNS]).join(schema.specimens)
    query = query.where(is_current_row(groupings), schema.specimens.c.kind == kind)
    stored = {tuple(row) for row in connection.execute(query)}
    _end_rows(connection, groupings.c.specimen_id, [row[0] for row in stored - wanted], change)
    new = ((change, *row) for row in sorted(wanted - stored))
    insert_rows(connection, groupings, ("added_in", *_GROUPING_COLUMNS), new)


def _select_in_force(table: sa.Table, kind: str, columns: tuple[str, ...]) -> sa.Select[Any]:
    """Select the rows of ``table`` that are in force and are about a revision of this kind."""
    of_kind = schema.tests[kind]
    query = sa.select(*table.c[columns]).where(is_current_row(table))
    return query.join(of_kind, of_kind.c.revision_id == table.c.revision_id)


def _end_rows(
    connection: sa.Connection, key: sa.Column[Any], ids: Sequence[int], change: int
) -> None:
    """Mark the rows with these ids as removed by ``change``."""
    table = key.table
    for start in range(0, len(ids), _BATCH):
        chosen = key.in_(ids[start : start + _BATCH]) & is_current_row(table)
        # A row added by this same change was never in force. Delete it, to free its key.
        connection.execute(table.delete().where(chosen, table.c.added_in == change))
        connection.execute(table.update().where(chosen).values(removed_in=change))
