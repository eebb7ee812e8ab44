"""Listing programmes, and a user's merges and splits of them."""

from collections.abc import Iterable, Sequence

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.fields import KINDS
from benchdb.quality.curation.records import count, one_line, supersede
from benchdb.quality.inclusion import programmes
from benchdb.quality.review import require_datasets, standing_of
from benchdb.quality.screening import judge, outdated_kinds, screen
from benchdb.quality.studies.name_matching import best_spelling
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import alive
from benchdb.storage.schema.curation import placements

_SAID = ["study", "spellings", "datasets", "tests", "inferred", "kind", "rows", "checked", "basis"]


def list_members(db: Database, kind: str | None = None) -> pd.DataFrame:
    """A row for each specimen: the columns of `standing`, with ``programme, inferred, placed``.

    ``test`` is a number that the copies of a test share.
    """
    with db.read() as connection:
        return _members(connection, kind)


def list_studies(
    db: Database, kind: str | None = None, *, datasets: Sequence[str] = ()
) -> pd.DataFrame:
    """A row for each programme that has tests in these datasets.

    ``spellings`` are the stated names merged into it. ``tests`` counts a repeated test once, and
    ``rows`` each time. ``basis`` is stated, spellings, row order, or user.
    """
    with db.read() as connection:
        require_datasets(connection, datasets)
        rows = _members(connection, kind).dropna(subset="programme")
    if datasets:
        rows = rows[rows["programme"].isin(rows.loc[rows["dataset"].isin(datasets), "programme"])]
    each, spellings = rows.groupby("programme"), _spellings(rows)
    table = pd.DataFrame(
        {
            "spellings": _listed(spellings, "study"),
            "datasets": _listed(rows, "dataset"),
            "tests": each["test"].nunique(),
            "inferred": each["inferred"].any(),
            "kind": _listed(rows, "kind"),
            "rows": each.size(),
            "checked": rows[rows["checked"] == 1].groupby("programme")["test"].nunique(),
        }
    ).fillna({"spellings": "", "checked": 0})
    basis = pd.Series("stated", index=table.index).mask(table["inferred"], "row order")
    basis = basis.mask(
        table.index.isin(spellings["programme"][spellings.duplicated("programme")]), "spellings"
    )
    table["basis"] = basis.mask(each["placed"].any(), "user")
    table = table.astype({"checked": int, "spellings": "str"}).rename_axis("study").reset_index()
    return table.sort_values("study", key=_naturally, ignore_index=True)[_SAID]


def merge_studies(
    db: Database,
    studies: Sequence[str],
    reason: str = "",
    *,
    name: str | None = None,
    kind: str | None = None,
) -> int:
    """Make several programmes one, by default under the first's name. Gives the change's number."""
    with db.write() as connection:
        rows = _members(connection, kind)
        merged = list(dict.fromkeys(programme_named(rows, study) for study in studies))
        if len(merged) < 2:
            raise UsageError("Name at least two different programmes to merge.")
        name = merged[0] if name is None else _new_name(rows, name, merged)
        rows = rows[rows["programme"].isin(merged)].assign(programme=name)
        what = f"Merged {', '.join(merged)} into {name}"
        return _place(connection, "merge", rows, what, reason)


def split_study(
    db: Database,
    study: str,
    reason: str = "",
    *,
    spellings: Sequence[str] = (),
    specimen_ids: Iterable[int] = (),
    name: str | None = None,
    kind: str | None = None,
) -> int:
    """Take some spellings or specimens out of a programme, as one called ``name``.

    With neither, each spelling becomes a programme again. Gives the change's number.
    """
    with db.write() as connection:
        everyone = _members(connection, kind)
        whole = programme_named(everyone, study)
        rows = everyone[everyone["programme"] == whole]
        ids = [int(number) for number in specimen_ids]
        for given, column in ((spellings, "study"), (ids, "specimen_id")):
            if strangers := [each for each in given if each not in set(rows[column])]:
                raise BenchdbError(f"{whole} does not hold the {column} {strangers[0]!r}.")
        leaving = rows["study"].isin(spellings) | rows["specimen_id"].isin(ids)
        if leaving.any():
            # A test's copies go with it, unless they are what the user is telling apart.
            leaving |= rows["test"].isin(rows.loc[rows["specimen_id"].isin(ids), "test"])
            parts = _in_two(everyone, rows, leaving, name)
        elif name is not None:
            raise UsageError("Say which spellings or specimens take the new name.")
        else:
            parts = rows["study"].fillna(whole)
        if parts.nunique() < 2:
            raise BenchdbError(
                f"That would leave {whole} in one piece. Name some of its specimens."
            )
        sizes = (f"{part} ({count(n, 'row')})" for part, n in parts.value_counts().items())
        what = f"Split {whole} into {', '.join(sizes)}"
        return _place(connection, "split", rows.assign(programme=parts), what, reason)


def programme_named(rows: pd.DataFrame, study: str) -> str:
    """The programme among the rows of `list_members` that has this name or spelling."""
    if (rows["programme"] == study).any():
        return study
    spellings = _spellings(rows)
    found = sorted(spellings.loc[spellings["study"] == study, "programme"])
    if len(found) > 1:
        raise BenchdbError(f"{study} lies in several programmes: {', '.join(found)}. Name one.")
    if not found:
        hint = did_you_mean(study, {*rows["programme"].dropna(), *spellings["study"]})
        raise BenchdbError(f"There is no study {study!r}.{hint}")
    return str(found[0])


def _members(connection: sa.Connection, kind: str | None) -> pd.DataFrame:
    outdated, parts = outdated_kinds(connection), []
    for each in [kind] if kind else KINDS:
        if each in outdated:  # what the next screening will store
            verdicts = judge(connection, each)
            found = verdicts.programmes.assign(specimen_id=verdicts.tests["specimen_id"])
        else:
            found = programmes(connection, each)
        parts.append(standing_of(connection, each).merge(found, on="specimen_id"))
    rows = pd.concat(parts, ignore_index=True)
    placed = connection.scalars(sa.select(placements.c.specimen_id).where(alive(placements)))
    return rows.assign(
        placed=rows["specimen_id"].isin(set(placed)),
        test=rows["duplicate_group"].fillna(-rows["specimen_id"]).astype(int),
    )


def _spellings(rows: pd.DataFrame) -> pd.DataFrame:
    """``programme, study``, but for a study that is there only by a few repeated tests."""
    own = rows.assign(own=rows["duplicate_group"].isna() | rows["placed"])
    held = own.groupby(["kind", "study", "programme"])["own"].agg(["any", "size"]).reset_index()
    most = held["size"] == held.groupby(["kind", "study"])["size"].transform("max")
    elsewhere = held.groupby(["kind", "study"])["any"].transform("any")
    named = held["any"] | (most & ~elsewhere) | (held["study"] == held["programme"])
    return held.loc[named, ["programme", "study"]].drop_duplicates()


def _listed(rows: pd.DataFrame, column: str) -> pd.Series:
    distinct = rows[["programme", column]].drop_duplicates().sort_values(column)
    return distinct.groupby("programme")[column].agg("; ".join)


def _naturally(names: pd.Series) -> pd.Series:
    """So that row 98 comes before row 100."""
    return names.str.casefold().str.replace(r"\d+", lambda n: n[0].zfill(9), regex=True)


def _in_two(
    everyone: pd.DataFrame, rows: pd.DataFrame, leaving: pd.Series, name: str | None
) -> pd.Series:
    whole = rows["programme"].iloc[0]
    if leaving.all():
        raise BenchdbError(f"That is the whole of {whole}: leave something in it.")
    gone, kept = (set(rows.loc[part, "study"].dropna()) for part in (leaving, ~leaving))
    rest = best_spelling(kept) if kept and whole in gone - kept else whole
    if name is None:
        first = rows.loc[leaving, "specimen"].iloc[0]
        name = best_spelling(gone - kept) if gone - kept else f"{whole}, part with {first}"
    return pd.Series(rest, index=rows.index).mask(leaving, _new_name(everyone, name, [whole]))


def _new_name(rows: pd.DataFrame, name: str, replaced: Sequence[str]) -> str:
    if not (name := one_line(name, "name")):
        raise UsageError("The programme's name is empty.")
    if name not in replaced and (rows["programme"] == name).any():
        raise BenchdbError(f"{name} is another programme already. Choose a name of its own.")
    return name


def _place(
    connection: sa.Connection, action: str, rows: pd.DataFrame, what: str, reason: str
) -> int:
    reason = one_line(reason, "reason")
    change = record_change(connection, action, {"what": what, "reason": reason})
    columns = {name: rows[name].tolist() for name in ("specimen_id", "programme")}
    supersede(connection, placements, {**columns, "reason": reason}, change)
    for kind in rows["kind"].unique():
        screen(connection, kind, change)
    return change
