"""The screen's verdicts as tables for a person to review."""

from collections.abc import Sequence

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.fields import KINDS, MEASURED
from benchdb.quality.duplicates.disagreement import conversions, disagreements
from benchdb.quality.duplicates.groups import find_groups
from benchdb.quality.flags import SEVERITIES
from benchdb.quality.inclusion import standing
from benchdb.quality.screening import screened_columns
from benchdb.storage import schema
from benchdb.storage.database import Database
from benchdb.storage.rows import alive, read_frame
from benchdb.storage.specimens import load_specimens

WHO = ["specimen_id", "kind", "dataset", "study", "specimen"]


def list_flags(
    db: Database,
    kind: str | None = None,
    *,
    datasets: Sequence[str] = (),
    severities: Sequence[str] = (),
    codes: Sequence[str] = (),
    specimen_ids: Sequence[int] = (),
) -> pd.DataFrame:
    """A row for each flag on a current revision, the gravest first. Empty filters let all pass.

    After the specimen's id, kind, dataset, study and name come ``severity, code, field, message,
    original`` (the value before a correction), ``origin`` and the specimen's ``left_out``.
    """
    if unknown := [name for name in severities if name not in SEVERITIES]:
        raise UsageError(f"Unknown severity {unknown[0]!r}: choose {', '.join(SEVERITIES)}.")
    flags = schema.flags
    said = ("severity", "code", "field", "message", "original", "origin")
    query = sa.select(flags.c.revision_id, *flags.c[said]).where(alive(flags)).order_by(flags.c.id)
    for column, values in ((flags.c.severity, severities), (flags.c.code, codes)):
        query = query.where(column.in_(values)) if values else query
    with db.read() as connection:
        tests = _tests(connection, kind, datasets)
        if len(specimen_ids):
            tests = tests[tests["specimen_id"].isin(specimen_ids)]
        table = tests.merge(read_frame(connection, query), on="revision_id")
    gravity = table["severity"].map(SEVERITIES.index)
    table = table.assign(gravity=gravity).sort_values("gravity", kind="stable", ignore_index=True)
    return table[[*WHO, *said, "left_out"]]


def count_flags(flags: pd.DataFrame) -> pd.DataFrame:
    """How many specimens of each dataset have each flag, from the table of `list_flags`."""
    specimens = flags.groupby(["dataset", "severity", "code"], sort=False)["specimen_id"].nunique()
    table = specimens.rename("specimens").reset_index()
    return table.sort_values("dataset", kind="stable", ignore_index=True)


def list_duplicates(
    db: Database,
    kind: str | None = None,
    *,
    datasets: Sequence[str] = (),
    specimen_ids: Sequence[int] = (),
) -> pd.DataFrame:
    """A row for each member of the groups that touch these datasets and specimens.

    ``counts`` marks the row that stands for the test when all datasets are selected, and
    ``disagreement`` gives a row's values against those of rank 1, with any ``conversion`` that
    would explain them.
    """
    parts = []
    with db.read() as connection:
        require_datasets(connection, datasets)
        for each in [kind] if kind else KINDS:
            tests = standing_of(connection, each, columns=None)
            tests = tests[tests["duplicate_group"].notna()]
            parts.append(_groups(tests, each, datasets, specimen_ids))
    return pd.concat(parts, ignore_index=True)


def _groups(
    tests: pd.DataFrame, kind: str, datasets: Sequence[str], specimen_ids: Sequence[int]
) -> pd.DataFrame:
    tests = tests.assign(
        group=tests["duplicate_group"].astype(int), rank=tests["duplicate_rank"].astype(int)
    )
    for column, values in (("dataset", datasets), ("specimen_id", specimen_ids)):
        if len(values):
            tests = tests[tests["group"].isin(tests.loc[tests[column].isin(values), "group"])]
    # A row is left alone in its group once a user has said that the others are other tests.
    tests = tests[tests.duplicated("group", keep=False)].sort_values(["group", "rank"])
    leaders = tests.drop_duplicates("group").set_index("group").loc[tests["group"]]
    counting = tests[tests["left_out"] == ""].drop_duplicates("group").index
    tests = tests.assign(
        counts=tests.index.isin(counting),
        measured=tests[MEASURED[kind]],
        disagreement=pd.array(disagreements(tests, leaders, kind), dtype="str"),
        conversion=pd.array(conversions(tests, leaders, kind), dtype="str"),
    )
    verdicts = ["counts", "left_out", "disagreement", "conversion"]
    return tests[["group", "rank", *WHO, "measured", *verdicts]]


def find_repeats(connection: sa.Connection, kind: str, table: pd.DataFrame) -> pd.DataFrame:
    """The stored tests that the rows of a table would repeat once imported. Nothing is written.

    ``table`` has ``dataset`` and the catalogue's columns. The result has its index, and a row for
    each dataset that holds a row's test: ``specimen_id, dataset, study, specimen`` of the stored
    one, and the new row's ``disagreement`` and ``conversion``.
    """
    who, columns = ["dataset", "study", "specimen"], screened_columns(kind)
    stored = load_specimens(connection, kind, columns=columns)
    new = table[[*who, *columns]].astype(stored.dtypes[[*who, *columns]].to_dict())
    replaced = pd.MultiIndex.from_frame(new[who].fillna(""))
    stored = stored[~pd.MultiIndex.from_frame(stored[who].fillna("")).isin(replaced)]
    tests = pd.concat([new, stored], ignore_index=True).sort_values(who)  # as the screen sorts
    group = find_groups(tests.reset_index(drop=True), kind)[0] if len(stored) else -1
    tests = tests.assign(group=group, row=tests.index)
    is_new, grouped = tests["row"] < len(new), tests["group"] >= 0
    held = tests[grouped & ~is_new].drop_duplicates(["group", "dataset"])
    pairs = tests.loc[grouped & is_new, ["group", "row"]].merge(held[["group", "row"]], on="group")
    pairs = pairs.sort_values(["row_x", "row_y"])
    own, theirs = tests.loc[pairs["row_x"]], tests.loc[pairs["row_y"]]
    found = theirs[["specimen_id", *who]].astype({"specimen_id": int})
    return found.set_axis(table.index[pairs["row_x"].to_numpy()]).assign(
        disagreement=pd.array(disagreements(own, theirs, kind), dtype="str"),
        conversion=pd.array(conversions(own, theirs, kind), dtype="str"),
    )


def list_standing(
    db: Database, kind: str | None = None, *, datasets: Sequence[str] = ()
) -> pd.DataFrame:
    """A row for each specimen, with the columns of `standing`."""
    with db.read() as connection:
        tests = _tests(connection, kind, datasets)
    verdicts = ["left_out", "left_out_reason", "duplicate_group", "duplicate_rank", "flags"]
    return tests[[*WHO, *verdicts, "doubted", "checked"]]


def _tests(connection: sa.Connection, kind: str | None, datasets: Sequence[str]) -> pd.DataFrame:
    require_datasets(connection, datasets)
    parts = [standing_of(connection, each, datasets) for each in ([kind] if kind else KINDS)]
    return pd.concat(parts, ignore_index=True)


def standing_of(
    connection: sa.Connection,
    kind: str,
    datasets: Sequence[str] = (),
    columns: Sequence[str] | None = (),
) -> pd.DataFrame:
    """The current tests with these catalogue columns (None for all), and those of `standing`."""
    tests = load_specimens(connection, kind, datasets=datasets, columns=columns).assign(kind=kind)
    tests = tests.merge(standing(connection, kind), on="revision_id", how="left")
    return tests.fillna(
        {"left_out": "", "left_out_reason": "", "flags": "", "doubted": 0, "checked": 0}
    )


def require_datasets(connection: sa.Connection, names: Sequence[str]) -> None:
    """Refuse a name that no dataset has."""
    known = connection.scalars(sa.select(schema.datasets.c.name)).all()
    for name in names:
        if name not in known:
            raise BenchdbError(f"There is no dataset {name!r}.{did_you_mean(name, known)}")
