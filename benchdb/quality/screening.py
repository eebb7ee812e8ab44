"""Bringing the stored flags, duplicate groups and programmes up to date."""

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
from benchdb.quality.duplicates.groups import find_groups, rank_members
from benchdb.quality.flags import Finding
from benchdb.quality.inclusion import current
from benchdb.quality.studies.grouping import find_programmes
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import alive, insert_rows, next_id, read_frame
from benchdb.storage.schema.curation import checks, corrections, groupings, placements, screenings
from benchdb.storage.specimens import load_specimens

_RESULT_RULES = {
    "bond": result_rules.bond,
    "shear": result_rules.shear,
    "flexure": result_rules.flexure,
}


def check(tests: pd.DataFrame, kind: str) -> list[Finding]:
    """Every flag that they raise on a table with all the catalogue's columns of one kind."""
    return list(
        chain(
            _RESULT_RULES[kind](tests),
            input_rules.unusual_values(tests, kind),
            input_rules.misfits(tests),
            contradictions(tests, kind),
            input_rules.rupture_strain(tests),
        )
    )


RULES = 2
"""Raise it when the screen would judge the same tests differently. The first release's are 1."""

_FLAG_COLUMNS = ("revision_id", "code", "severity", "field", "message")
_MEMBER_COLUMNS = ("revision_id", "group_id", "rank")
_GROUPING_COLUMNS = ("specimen_id", "programme", "inferred")
_BATCH = 900  # under every engine's limit on bound variables


class Verdicts(NamedTuple):
    """What the screen makes of the current tests of one kind, by their rows in ``tests``."""

    tests: pd.DataFrame
    findings: list[Finding]
    members: pd.DataFrame
    programmes: pd.DataFrame


def judge(connection: sa.Connection, kind: str) -> Verdicts:
    """Apply today's rules, and write nothing."""
    # Sorted by name, so that no duplicate depends on the order in which the rows were imported.
    tests = load_specimens(connection, kind, columns=[*screened_columns(kind), "assumed"])
    tests = tests.sort_values(["dataset", "study", "specimen"], ignore_index=True)
    findings = check(tests, kind)
    group, twins = find_groups(tests, kind, _uncorrected(connection, tests))
    imported = _import_flags(connection, kind, tests)
    checked = connection.scalars(sa.select(checks.c.revision_id).where(alive(checks)))
    vouched_for = np.flatnonzero(tests["revision_id"].isin(set(checked)))
    members = rank_members(tests, kind, group, [*findings, *imported], vouched_for)
    findings += [*twins, *disputes(tests, kind, members)]
    placed = sa.select(*placements.c["specimen_id", "programme"]).where(alive(placements))
    by_users = {row.specimen_id: row.programme for row in connection.execute(placed)}
    return Verdicts(tests, findings, members, find_programmes(tests, kind, members, by_users))


def screen(connection: sa.Connection, kind: str, change_id: int) -> None:
    """Screen the current tests of one kind, as part of the change ``change_id``.

    Only what differs from the stored verdicts is written, and what no longer holds is ended, not
    deleted, so the verdicts can be read as they stood after any change.
    """
    tests, findings, members, programmes = judge(connection, kind)
    revisions = tests["revision_id"].tolist()
    _store_flags(connection, kind, [(revisions[row], *rest) for row, *rest in findings], change_id)
    members = members.join(tests[["revision_id", "specimen_id"]])
    members["group_id"] = members.groupby("group")["specimen_id"].transform("min")
    wanted = zip(*(members[name].tolist() for name in _MEMBER_COLUMNS), strict=True)
    _store_members(connection, kind, list(wanted), change_id)
    _store_groupings(connection, kind, tests.join(programmes), change_id)
    if _rules_applied(connection, kind) < RULES:
        connection.execute(screenings.insert().values(kind=kind, rules=RULES, change_id=change_id))


def rescreen(db: Database) -> int | None:
    """Screen again the tests that older rules screened. Gives the change's number, if any."""
    with db.read() as connection:
        if not outdated_kinds(connection):
            return None
    with db.write() as connection:
        if not (kinds := outdated_kinds(connection)):  # another process came first
            return None
        change = record_change(connection, "screen", {"rules": RULES, "kinds": kinds})
        for kind in kinds:
            screen(connection, kind, change)
    return change


def outdated_kinds(connection: sa.Connection) -> list[str]:
    """The kinds that have tests, and that today's rules have yet to screen."""
    return [
        kind
        for kind in KINDS
        if _rules_applied(connection, kind) < RULES
        and connection.scalar(current(kind, None, schema.revisions.c.id).limit(1))
    ]


def _rules_applied(connection: sa.Connection, kind: str) -> int:
    latest = sa.select(sa.func.max(screenings.c.rules)).where(screenings.c.kind == kind)
    return connection.scalar(latest) or 1


def screened_columns(kind: str) -> list[str]:
    """The catalogue's numbers and categories: all but names and free text."""
    return [field.name for field in fields_of(kind) if field.type != "text" or field.choices]


def _uncorrected(connection: sa.Connection, tests: pd.DataFrame) -> pd.DataFrame | None:
    """The tests with the numbers that their sources gave; None if none has been corrected."""
    query = sa.select(*corrections.c["specimen_id", "field", "original"]).where(alive(corrections))
    made = read_frame(connection, query)
    made["row"] = pd.Index(tests["specimen_id"]).get_indexer(pd.Index(made["specimen_id"]))
    made = made[(made["row"] >= 0) & made["field"].isin(tests.select_dtypes(float).columns)]
    if made.empty:
        return None
    tests = tests.copy()
    for name, own in made.groupby("field"):
        tests.loc[own["row"], name] = np.array([json.loads(v) for v in own["original"]], float)
    return tests


def _import_flags(connection: sa.Connection, kind: str, tests: pd.DataFrame) -> list[Finding]:
    """The doubts that readers raised, which bear on a row's rank among its duplicates."""
    flags = schema.flags
    query = _live(flags, kind, _FLAG_COLUMNS).where(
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
    query = _live(flags, kind, ("id", *_FLAG_COLUMNS)).where(flags.c.origin == "screen")
    stored = {tuple(flag): number for number, *flag in connection.execute(query)}
    _end(connection, flags.c.id, [stored[flag] for flag in stored.keys() - wanted], change)
    new = (flag for flag in dict.fromkeys(wanted) if flag not in stored)
    rows = ((n, "screen", change, *flag) for n, flag in enumerate(new, next_id(connection, flags)))
    insert_rows(connection, flags, ("id", "origin", "added_in", *_FLAG_COLUMNS), rows)


def _store_members(
    connection: sa.Connection, kind: str, wanted: Sequence[tuple[int, ...]], change: int
) -> None:
    table = schema.duplicates
    stored = {tuple(row) for row in connection.execute(_live(table, kind, _MEMBER_COLUMNS))}
    _end(connection, table.c.revision_id, [row[0] for row in stored.difference(wanted)], change)
    rows = ((change, *row) for row in wanted if row not in stored)
    insert_rows(connection, table, ("added_in", *_MEMBER_COLUMNS), rows)


def _store_groupings(connection: sa.Connection, kind: str, rows: pd.DataFrame, change: int) -> None:
    rows = rows[(rows["programme"] != rows["study"]) | rows["inferred"]].dropna(subset="programme")
    wanted = set(zip(*(rows[name].tolist() for name in _GROUPING_COLUMNS), strict=True))
    query = sa.select(*groupings.c[_GROUPING_COLUMNS]).join(schema.specimens)
    query = query.where(alive(groupings), schema.specimens.c.kind == kind)
    stored = {tuple(row) for row in connection.execute(query)}
    _end(connection, groupings.c.specimen_id, [row[0] for row in stored - wanted], change)
    new = ((change, *row) for row in sorted(wanted - stored))
    insert_rows(connection, groupings, ("added_in", *_GROUPING_COLUMNS), new)


def _live(table: sa.Table, kind: str, columns: tuple[str, ...]) -> sa.Select[Any]:
    """The rows that stand now, about any revision of one kind."""
    of_kind = schema.tests[kind]
    query = sa.select(*table.c[columns]).where(alive(table))
    return query.join(of_kind, of_kind.c.revision_id == table.c.revision_id)


def _end(connection: sa.Connection, key: sa.Column[Any], ids: Sequence[int], change: int) -> None:
    table = key.table
    for start in range(0, len(ids), _BATCH):
        chosen = key.in_(ids[start : start + _BATCH]) & alive(table)
        # What this same change added never stood, and its key must be free for the replacement.
        connection.execute(table.delete().where(chosen, table.c.added_in == change))
        connection.execute(table.update().where(chosen).values(removed_in=change))
