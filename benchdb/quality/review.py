"""List the results of screening as tables: flags, duplicates, and which specimens are left out.

`find_repeats` also previews the duplicates of a new import, among stored tests and its own rows.
"""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.fields import KINDS, MEASURED
from benchdb.quality.duplicates.disagreement import conversions, disagreements
from benchdb.quality.duplicates.files import files_of
from benchdb.quality.duplicates.groups import find_groups
from benchdb.quality.flags import SEVERITIES
from benchdb.quality.inclusion import standing
from benchdb.quality.screening import screened_columns, uncorrected
from benchdb.storage import schema
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.specimens import load_specimens

SPECIMEN_COLUMNS = ["specimen_id", "kind", "dataset", "study", "specimen"]


def list_flags(
    db: Database,
    kind: str | None = None,
    *,
    datasets: Sequence[str] = (),
    severities: Sequence[str] = (),
    codes: Sequence[str] = (),
    specimen_ids: Sequence[int] = (),
) -> pd.DataFrame:
    """List the flags on the current revisions, the most severe first. An empty filter selects all.

    Args:
        db: The database.
        kind: "bond", "shear" or "flexure". None selects all kinds.
        datasets: Names of datasets.
        severities: Any of "bound", "suspect" and "info".
        codes: Names of rules, such as "unit-slip".
        specimen_ids: Ids of specimens.

    Returns:
        One row per flag, with the columns ``specimen_id, kind, dataset, study, specimen, severity,
        code, field, message, original, origin, left_out``. ``original`` is the value before a
        correction, ``origin`` is "screen" or "import", and ``left_out`` is the specimen's status.

    Example:
        >>> list_flags(db, "flexure", severities=["bound"])
    """
    if unknown := [name for name in severities if name not in SEVERITIES]:
        raise UsageError(f"Unknown severity {unknown[0]!r}: choose {', '.join(SEVERITIES)}.")
    flags = schema.flags
    flag_columns = ("severity", "code", "field", "message", "original", "origin")
    query = (
        sa.select(flags.c.revision_id, *flags.c[flag_columns])
        .where(is_current_row(flags))
        .order_by(flags.c.id)
    )
    for column, values in ((flags.c.severity, severities), (flags.c.code, codes)):
        query = query.where(column.in_(values)) if values else query
    with db.read() as connection:
        tests = _load_tests(connection, kind, datasets)
        if len(specimen_ids):
            tests = tests[tests["specimen_id"].isin(specimen_ids)]
        table = tests.merge(read_frame(connection, query), on="revision_id")
    severity_order = table["severity"].map(SEVERITIES.index)
    table = table.assign(severity_order=severity_order).sort_values(
        "severity_order", kind="stable", ignore_index=True
    )
    return table[[*SPECIMEN_COLUMNS, *flag_columns, "left_out"]]


def count_flags(flags: pd.DataFrame) -> pd.DataFrame:
    """Count the specimens that have each flag in each dataset, from a table of `list_flags`."""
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
    """List the groups of rows that are copies of one test.

    Args:
        db: The database.
        kind: "bond", "shear" or "flexure". None selects all kinds.
        datasets: Keep the groups that have a row in these datasets. Empty keeps all.
        specimen_ids: Keep the groups that hold one of these specimens. Empty keeps all.

    Returns:
        One row per copy, with its ``group`` and ``rank``, the columns that identify the specimen,
        and these:

        - ``measured``: the test's result, in kN for bond and shear and in kNm for flexure.
        - ``counts``: true for the copy that is used when all datasets are selected.
        - ``left_out``: "", "excluded" or "bound".
        - ``disagreement``: the values that differ from those of the group's first copy.
        - ``conversion``: a conversion that would explain them, such as cube to cylinder strength.

    Example:
        >>> list_duplicates(db, "flexure", datasets=["njfu-flexure"])
    """
    parts = []
    with db.read() as connection:
        require_datasets(connection, datasets)
        for each in [kind] if kind else KINDS:
            tests = load_with_standing(connection, each, columns=None)
            tests = tests[tests["duplicate_group"].notna()]
            parts.append(_duplicates_table(tests, each, datasets, specimen_ids))
    return pd.concat(parts, ignore_index=True)


def _duplicates_table(
    tests: pd.DataFrame, kind: str, datasets: Sequence[str], specimen_ids: Sequence[int]
) -> pd.DataFrame:
    tests = tests.assign(
        group=tests["duplicate_group"].astype(int), rank=tests["duplicate_rank"].astype(int)
    )
    for column, values in (("dataset", datasets), ("specimen_id", specimen_ids)):
        if len(values):
            tests = tests[tests["group"].isin(tests.loc[tests[column].isin(values), "group"])]
    # Drop a group that has one row left, because a user restored the others as separate tests.
    tests = tests[tests.duplicated("group", keep=False)].sort_values(["group", "rank"])
    first_copies = tests.drop_duplicates("group").set_index("group").loc[tests["group"]]
    counting = tests[tests["left_out"] == ""].drop_duplicates("group").index
    tests = tests.assign(
        counts=tests.index.isin(counting),
        measured=tests[MEASURED[kind]],
        disagreement=pd.array(disagreements(tests, first_copies, kind), dtype="str"),
        conversion=pd.array(conversions(tests, first_copies, kind), dtype="str"),
    )
    status_columns = ["counts", "left_out", "disagreement", "conversion"]
    return tests[["group", "rank", *SPECIMEN_COLUMNS, "measured", *status_columns]]


def find_repeats(connection: sa.Connection, kind: str, table: pd.DataFrame) -> pd.DataFrame:
    """Find the tests that a table's rows would duplicate if imported. Nothing is written.

    Args:
        connection: An open connection.
        kind: "bond", "shear" or "flexure".
        table: The new rows, with ``dataset`` and the catalogue's columns.

    Returns:
        One row for each new row and each dataset that already holds its test, and one for each new
        row that repeats an earlier one. It is indexed like ``table``.

        - ``specimen_id, dataset, study, specimen`` identify the repeated test. The id is 0 for a
          row of ``table``.
        - ``disagreement`` and ``conversion`` compare the new row with it, as in `list_duplicates`.
        - ``in_file`` is "" for a stored test. Otherwise it names both rows, the new one first.
    """
    identity, columns = ["dataset", "study", "specimen"], screened_columns(kind)
    stored = load_specimens(connection, kind, columns=columns)
    new = table[[*identity, *columns]].astype(stored.dtypes[[*identity, *columns]].to_dict())
    replaced = pd.MultiIndex.from_frame(new[identity].fillna(""))
    stored = stored[~pd.MultiIndex.from_frame(stored[identity].fillna("")).isin(replaced)]
    # Use the same order as the screening, so that the same duplicates are found.
    tests = pd.concat([new, stored], ignore_index=True).sort_values(identity)
    tests["file"] = files_of(connection, kind, tests["dataset"], new["dataset"].unique())
    ordered = tests.reset_index(drop=True)
    # New rows have no id yet, and get negative ones.
    ordered["specimen_id"] = ordered["specimen_id"].fillna(-1 - ordered.index.to_series())
    group = find_groups(ordered, kind, uncorrected(connection, ordered))[0] if len(new) else -1
    grouped = tests.assign(group=group, row=tests.index).query("group >= 0")
    own = grouped.loc[grouped["row"] < len(new), ["group", "row"]].sort_values("row")
    held = grouped[grouped["row"] >= len(new)].drop_duplicates(["group", "dataset"])
    partners = pd.concat([own.drop_duplicates("group"), held[["group", "row"]]])
    pairs = own.merge(partners, on="group").query("row_x != row_y").sort_values(["row_x", "row_y"])
    new_rows, repeated = tests.loc[pairs["row_x"]], tests.loc[pairs["row_y"]]
    found = repeated[["specimen_id", *identity]].fillna({"specimen_id": 0})
    found = found.astype({"specimen_id": int}).set_axis(table.index[pairs["row_x"].to_numpy()])
    records = (rows[["specimen_id", *identity]].to_dict("records") for rows in (new_rows, repeated))
    in_file = [
        _name_both(row, other) if pd.isna(other["specimen_id"]) else ""
        for row, other in zip(*records, strict=True)
    ]
    return found.assign(
        disagreement=pd.array(disagreements(new_rows, repeated, kind), dtype="str"),
        conversion=pd.array(conversions(new_rows, repeated, kind), dtype="str"),
        in_file=pd.array(in_file, dtype="str"),
    )


def _name_both(first: dict[Any, Any], second: dict[Any, Any]) -> str:
    """Name two rows, with their studies and datasets where those differ."""
    differing = [key for key in ("study", "dataset") if first[key] != second[key]]

    def name(row: dict[Any, Any]) -> str:
        where = ", ".join(row[key] for key in differing if pd.notna(row[key]))
        return f"{row['specimen']!r} ({where})" if where else repr(row["specimen"])

    return f"{name(first)} repeats {name(second)}"


def list_standing(
    db: Database, kind: str | None = None, *, datasets: Sequence[str] = ()
) -> pd.DataFrame:
    """List every specimen with its inclusion status, in the columns of `inclusion.standing`."""
    with db.read() as connection:
        tests = _load_tests(connection, kind, datasets)
    status_columns = ["left_out", "left_out_reason", "duplicate_group", "duplicate_rank", "flags"]
    return tests[[*SPECIMEN_COLUMNS, *status_columns, "doubted", "checked"]]


def _load_tests(
    connection: sa.Connection, kind: str | None, datasets: Sequence[str]
) -> pd.DataFrame:
    require_datasets(connection, datasets)
    parts = [load_with_standing(connection, each, datasets) for each in ([kind] if kind else KINDS)]
    return pd.concat(parts, ignore_index=True)


def load_with_standing(
    connection: sa.Connection,
    kind: str,
    datasets: Sequence[str] = (),
    columns: Sequence[str] | None = (),
) -> pd.DataFrame:
    """Load the current tests of one kind, with the columns of `inclusion.standing` added.

    Args:
        connection: An open connection.
        kind: "bond", "shear" or "flexure".
        datasets: Load only these datasets. Empty loads all.
        columns: The catalogue's columns to load. None loads all.
    """
    tests = load_specimens(connection, kind, datasets=datasets, columns=columns).assign(kind=kind)
    tests = tests.merge(standing(connection, kind), on="revision_id", how="left")
    return tests.fillna(
        {"left_out": "", "left_out_reason": "", "flags": "", "doubted": 0, "checked": 0}
    )


def require_datasets(connection: sa.Connection, names: Sequence[str]) -> None:
    """Raise `BenchdbError` if any of these datasets does not exist."""
    known = connection.scalars(sa.select(schema.datasets.c.name)).all()
    for name in names:
        if name not in known:
            raise BenchdbError(f"There is no dataset {name!r}.{did_you_mean(name, known)}")
