"""Exclude specimens from statistics, restore them, and explain whether a specimen counts.

These decisions are the user's, and they overrule the screening.
"""

from collections.abc import Iterable, Sequence

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.fields import MEASURED
from benchdb.quality.curation.records import (
    Seen,
    describe,
    describe_all,
    replace_rows,
    require_specimens,
)
from benchdb.quality.review import SPECIMEN_COLUMNS, list_standing
from benchdb.storage import schema
from benchdb.storage.changes import read_log, record_change, rows_with_origin
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row
from benchdb.storage.specimens import load_specimens


def exclude(
    db: Database, specimen_ids: int | Iterable[int], reason: str, *, revision: Seen = None
) -> int:
    """Leave specimens out of statistics. The exclusion still applies after later edits.

    If the test has another copy, that copy counts instead.

    Args:
        db: The database.
        specimen_ids: One id or several; see `find_specimen`.
        reason: Why. It is required, and reports show it.
        revision: The revisions that the user saw. If one has changed, nothing is stored.

    Returns:
        The number of the change.

    Example:
        >>> exclude(db, find_specimen(db, "2S_5LV"), "The support failed")
    """
    return _store_decision(db, "exclude", specimen_ids, reason, revision)


def restore(
    db: Database, specimen_ids: int | Iterable[int], reason: str, *, revision: Seen = None
) -> int:
    """Count specimens in statistics again, while they have their present revision.

    A restore takes back an exclusion and overrules a physical bound. If the specimen is a duplicate
    and is not excluded, it then counts as a separate test.

    Args:
        db: The database.
        specimen_ids: One id or several; see `find_specimen`.
        reason: Why. It is required, and reports show it.
        revision: The revisions that the user saw. If one has changed, nothing is stored.

    Returns:
        The number of the change.

    Example:
        >>> restore(db, find_specimen(db, "2S_5LV"), "The paper confirms the load")
    """
    return _store_decision(db, "restore", specimen_ids, reason, revision)


def _store_decision(
    db: Database, action: str, specimen_ids: int | Iterable[int], reason: str, revision: Seen
) -> int:
    if not (reason := reason.strip()):
        raise UsageError("Give a reason: reports show why each specimen was left out or restored.")
    with db.write() as connection:
        tests = pd.concat(require_specimens(connection, specimen_ids, revision=revision).values())
        what = f"{action.title()}d {describe_all(tests)}"
        summary = {"what": what, "specimens": len(tests), "reason": reason}
        change = record_change(connection, action, summary)
        columns = {"specimen_id": sorted(tests["specimen_id"]), "action": action, "reason": reason}
        replace_rows(connection, schema.exclusions, columns, change)
    return change


def list_decisions(db: Database, *, specimen_ids: Sequence[int] = ()) -> pd.DataFrame:
    """List every exclusion and restore, oldest first, for these specimens or for all.

    Returns:
        The columns ``specimen_id, kind, dataset, study, specimen, action, reason, change, made_at,
        latest``. ``latest`` is false if the decision was replaced or undone.
    """
    with db.read() as connection:
        rows, log = rows_with_origin(connection, schema.exclusions), read_log(connection)
    # An undo may have put a decision back. Its last row tells whether it stands.
    last = {(row["specimen_id"], row["given_in"]): row for row in rows}
    decisions = pd.DataFrame(
        [
            (specimen, row["action"], row["reason"], n, log[n].made_at, not row["removed_in"])
            for (specimen, n), row in last.items()
        ],
        columns=["specimen_id", "action", "reason", "change", "made_at", "latest"],
    ).astype({"specimen_id": int, "action": "str", "reason": "str", "change": int, "latest": bool})
    decisions["made_at"] = pd.to_datetime(decisions["made_at"], utc=True)
    if len(specimen_ids):
        decisions = decisions[decisions["specimen_id"].isin(specimen_ids)]
    decisions = list_standing(db)[SPECIMEN_COLUMNS].merge(decisions, on="specimen_id")
    return decisions.sort_values(["change", "specimen_id"], ignore_index=True)


def find_specimen(
    db: Database,
    name: str,
    *,
    dataset: str | None = None,
    study: str | None = None,
    kind: str | None = None,
) -> int:
    """Return the id of the one specimen with this name.

    Args:
        db: The database.
        name: The specimen's name, with the same case.
        dataset: Search only this dataset.
        study: Search only this stated study.
        kind: Search only this kind of test.

    Raises:
        BenchdbError: No specimen matches, or several do.

    Example:
        >>> find_specimen(db, "2S_5LV", dataset="bianco2006-shear")
    """
    tests = list_standing(db, kind, datasets=[dataset] if dataset else ())
    if study is not None:
        if not (tests["study"] == study).any():
            hint = did_you_mean(study, tests["study"].dropna().unique())
            raise BenchdbError(f"There is no study {study!r} here.{hint}")
        tests = tests[tests["study"] == study]
    matches = tests[tests["specimen"] == name.strip()]
    if matches.empty:
        hint = did_you_mean(name, tests["specimen"].unique())
        raise BenchdbError(f"There is no specimen {name!r} here.{hint}")
    if len(matches) > 1:
        listed = "".join(f"\n  {describe(match)}" for _, match in matches.head(20).iterrows())
        raise BenchdbError(
            f"{len(matches)} specimens are named {name!r}. Choose with --dataset, --study, --kind "
            f"or --id:{listed}"
        )
    return int(matches["specimen_id"].iloc[0])


def explain_standing(db: Database, specimen_ids: Sequence[int]) -> list[str]:
    """Return a sentence for each specimen that says whether it, or another copy, counts."""
    tests = list_standing(db)
    eligible = tests[(tests["left_out"] == "") & tests["duplicate_group"].notna()]
    counted = eligible.sort_values("duplicate_rank").drop_duplicates("duplicate_group")
    counted = counted.set_index("duplicate_group")
    members, revisions = schema.duplicates, schema.revisions
    with db.read() as connection:
        query = sa.select(revisions.c.specimen_id).join(members).where(is_current_row(members))
        grouped = set(connection.scalars(query))
        asked = tests[tests["specimen_id"].isin(specimen_ids)]
        unmeasured: set[int] = set()
        for kind in asked["kind"].unique():
            results = load_specimens(connection, kind, columns=[MEASURED[kind]])
            unmeasured.update(results["specimen_id"][results[MEASURED[kind]].isna()])
    lines = []
    for _, test in asked.iterrows():
        group = test["duplicate_group"]
        other = counted.loc[group] if group in counted.index else test
        if other["specimen_id"] != test["specimen_id"]:
            state = "is left out, but" if test["left_out"] else "is a duplicate:"
            state += f" the same test counts as {describe(other)}"
        elif test["left_out"]:
            state = "is left out"
        elif test["specimen_id"] in unmeasured:
            state = "has no result to compare with a model"
        elif pd.isna(group) and test["specimen_id"] in grouped:
            state = "counts as a test of its own, beside the row that it was taken to repeat"
        else:
            state = "counts in statistics"
        lines.append(f"{describe(test)} {state}.")
    return lines
