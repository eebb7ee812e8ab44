"""Helpers for a user's edits: load the specimens, write versioned rows, and format short texts.

A versioned row is in force from the change ``added_in`` until the change ``removed_in``. An edit
ends such a row and does not delete it, so past states can still be read.
"""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.errors import BenchdbError, UsageError
from benchdb.fields import KINDS
from benchdb.storage.rows import insert_columns, is_current_row, key_columns
from benchdb.storage.specimens import load_specimens

LONGEST_TEXT = 2000

Seen: TypeAlias = int | Mapping[int, int] | None
"""The number of the revision that a user saw; for several specimens, the numbers by specimen id."""


def require_specimens(
    connection: sa.Connection,
    specimen_ids: int | Iterable[int],
    columns: Sequence[str] | None = (),
    *,
    revision: Seen = None,
) -> dict[str, pd.DataFrame]:
    """Load the current revisions of these specimens.

    Args:
        connection: An open connection.
        specimen_ids: One id or several.
        columns: The catalogue's columns to load. None loads all.
        revision: The revisions that must still be current. None accepts any.

    Returns:
        A table for each kind that has any of the specimens.

    Raises:
        UsageError: No id is given, or a specimen's revision is missing.
        BenchdbError: An id belongs to no current specimen, or its revision has changed.
    """
    given = specimen_ids if isinstance(specimen_ids, Iterable) else [specimen_ids]
    missing = {int(number) for number in given}
    if not missing:
        raise UsageError("Name at least one specimen.")
    found = {}
    for kind in KINDS:
        if missing:
            tests = load_specimens(connection, kind, columns=columns)
            if len(tests := tests[tests["specimen_id"].isin(missing)]):
                found[kind] = tests
                missing -= set(tests["specimen_id"])
    if missing:
        raise BenchdbError(f"There is no specimen with the id {min(missing)}.")
    if revision is not None:
        _refuse_if_changed(pd.concat(found.values()).to_dict("records"), revision)
    return found


def _refuse_if_changed(
    tests: Sequence[Mapping[Any, Any]], revision: int | Mapping[int, int]
) -> None:
    seen = revision if isinstance(revision, Mapping) else {tests[0]["specimen_id"]: revision}
    if any(test["specimen_id"] not in seen for test in tests):
        raise UsageError("Each specimen needs its own revision. Name one specimen at a time.")
    for test in tests:
        if (number := seen[test["specimen_id"]]) != test["revision"]:
            raise BenchdbError(
                f"{describe(test)} has changed since you saw it: it is at revision "
                f"{test['revision']}, not {number}. Nothing was stored. Look at its values again."
            )


def replace_rows(
    connection: sa.Connection, table: sa.Table, columns: Mapping[str, Any], change: int
) -> None:
    """Insert versioned rows, and end the rows in force that have the same keys.

    Args:
        connection: A connection in a write transaction.
        table: A table with ``added_in`` and ``removed_in``.
        columns: The new rows by column. A key is a list; another column may be one value for all.
        change: The number of the change that this is part of.
    """
    end_rows(connection, table, {name: columns[name] for name in key_columns(table)}, change)
    if len(columns[key_columns(table)[0]]):
        insert_columns(connection, table, {**columns, "added_in": change})


def end_rows(
    connection: sa.Connection, table: sa.Table, keys: Mapping[str, Sequence[Any]], change: int
) -> None:
    """Mark the rows in force that have these keys, given by column, as removed by ``change``."""
    same = (table.c[name] == sa.bindparam(f"its_{name}") for name in keys)
    rows = pd.DataFrame(keys).add_prefix("its_").to_dict("records")
    if rows:
        ending = table.update().where(*same, is_current_row(table)).values(removed_in=change)
        connection.execute(ending, [{str(k): v for k, v in row.items()} for row in rows])


def one_line(text: str, what: str) -> str:
    """Clean a user's text into one line that any database can store and a terminal can show.

    Raises:
        BenchdbError: The line is too long. The message calls it ``what``, such as "reason".
    """
    shown = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    line = " ".join("".join(shown).split())
    if len(line) > LONGEST_TEXT:
        raise BenchdbError(f"The {what} is over {LONGEST_TEXT:,} characters long.")
    return line


def describe_all(tests: pd.DataFrame) -> str:
    """Name one specimen for a message, or count several."""
    return describe(tests.iloc[0]) if len(tests) == 1 else count(len(tests), "specimen")


def describe(specimen: Any) -> str:
    """Name a specimen for a message, such as "B2 (id 12, Chan 2001, in yang-flexure)"."""
    study = "" if pd.isna(specimen["study"]) else f"{specimen['study']}, "
    return f"{specimen['specimen']} (id {specimen['specimen_id']}, {study}in {specimen['dataset']})"
