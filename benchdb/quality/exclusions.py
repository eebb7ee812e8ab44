"""A user's last word on a specimen: leave it out, or count it whatever the screen says."""

from collections.abc import Iterable, Sequence

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.quality.curation.records import chosen, describe, supersede
from benchdb.quality.review import WHO, list_standing
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import alive, read_frame


def exclude(db: Database, specimen_ids: int | Iterable[int], reason: str) -> int:
    """Leave specimens out of statistics, through later edits too. Gives the change's number."""
    return _decide(db, "exclude", specimen_ids, reason)


def restore(db: Database, specimen_ids: int | Iterable[int], reason: str) -> int:
    """Count specimens again. Gives the change's number.

    It takes back an exclusion and overrules a physical bound. On a specimen that is not excluded
    it also overrules a duplicate verdict. It holds until the specimen is edited.
    """
    return _decide(db, "restore", specimen_ids, reason)


def _decide(db: Database, action: str, specimen_ids: int | Iterable[int], reason: str) -> int:
    if not (reason := reason.strip()):
        raise UsageError("Give a reason: reports show why each specimen was left out or restored.")
    with db.write() as connection:
        ids = sorted(pd.concat(chosen(connection, specimen_ids).values())["specimen_id"])
        change = record_change(connection, action, {"specimens": len(ids), "reason": reason})
        columns = {"specimen_id": ids, "action": action, "reason": reason}
        supersede(connection, schema.exclusions, columns, change)
    return change


def list_decisions(db: Database, *, specimen_ids: Sequence[int] = ()) -> pd.DataFrame:
    """Every exclusion and restore in order, with ``action, reason, change, made_at, latest``."""
    table, changes = schema.exclusions, schema.changes
    query = sa.select(
        *table.c["specimen_id", "action", "reason"],
        table.c.added_in.label("change"),
        changes.c.made_at,
        alive(table).label("latest"),
    ).join(changes, changes.c.id == table.c.added_in)
    with db.read() as connection:
        decisions = read_frame(connection, query).astype({"latest": bool})
    if len(specimen_ids):
        decisions = decisions[decisions["specimen_id"].isin(specimen_ids)]
    decisions = list_standing(db)[WHO].merge(decisions, on="specimen_id")
    return decisions.sort_values(["change", "specimen_id"], ignore_index=True)


def find_specimen(
    db: Database,
    name: str,
    *,
    dataset: str | None = None,
    study: str | None = None,
    kind: str | None = None,
) -> int:
    """The id of the one specimen with this name. The other arguments narrow the search."""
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
    """A sentence for each specimen, on whether it counts and what counts in its place."""
    tests = list_standing(db)
    eligible = tests[(tests["left_out"] == "") & tests["duplicate_group"].notna()]
    counted = eligible.sort_values("duplicate_rank").drop_duplicates("duplicate_group")
    counted = counted.set_index("duplicate_group")
    members, revisions = schema.duplicates, schema.revisions
    with db.read() as connection:
        query = sa.select(revisions.c.specimen_id).join(members).where(alive(members))
        grouped = set(connection.scalars(query))
    lines = []
    for _, test in tests[tests["specimen_id"].isin(specimen_ids)].iterrows():
        group = test["duplicate_group"]
        other = counted.loc[group] if group in counted.index else test
        if other["specimen_id"] != test["specimen_id"]:
            state = "is left out, but" if test["left_out"] else "is a duplicate:"
            state += f" the same test counts as {describe(other)}"
        elif test["left_out"]:
            state = "is left out"
        elif pd.isna(group) and test["specimen_id"] in grouped:
            state = "counts as a test of its own, beside the row that it was taken to repeat"
        else:
            state = "counts in statistics"
        lines.append(f"{describe(test)} {state}.")
    return lines
