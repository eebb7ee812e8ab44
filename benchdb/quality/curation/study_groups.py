"""List the studies, and let a user merge or split them.

A study is the tests of one test programme, and its "spellings" are the stated studies in it. A
merge or split stores a "placement" for each specimen: the study that the user assigned. Placements
overrule the automatic grouping in `benchdb.quality.studies`.
"""

from collections.abc import Iterable, Sequence

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.fields import KINDS
from benchdb.quality.curation.records import one_line, replace_rows
from benchdb.quality.inclusion import programmes
from benchdb.quality.review import load_with_standing, require_datasets
from benchdb.quality.screening import compute_screening, outdated_kinds, screen
from benchdb.quality.studies.name_matching import best_spelling
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row
from benchdb.storage.schema.curation import placements

_STUDY_COLUMNS = [
    "study",
    "spellings",
    "datasets",
    "tests",
    "inferred",
    "kind",
    "rows",
    "checked",
    "basis",
]


def list_members(db: Database, kind: str | None = None) -> pd.DataFrame:
    """List every specimen with its study.

    Returns:
        The columns of `inclusion.standing`, with ``programme`` (the study), ``inferred``,
        ``placed`` (a user assigned the study) and ``test`` (a number that a test's copies share).
    """
    with db.read() as connection:
        return _members(connection, kind)


def list_studies(
    db: Database, kind: str | None = None, *, datasets: Sequence[str] = ()
) -> pd.DataFrame:
    """List the studies, sorted by name.

    Args:
        db: The database.
        kind: "bond", "shear" or "flexure". None selects all kinds.
        datasets: Keep the studies that have tests in these datasets. Empty keeps all.

    Returns:
        One row per ``study``, with its ``datasets`` and ``kind``, and these columns:

        - ``spellings``: the stated studies that it consists of.
        - ``tests``, ``rows``: its size, counting a duplicated test once, or once for each copy.
        - ``checked``: the number of tests that were checked against their paper.
        - ``inferred``: true if the study of any of its rows is inferred.
        - ``basis``: how it was formed: "stated", "spellings", "row order" or "user".

    Example:
        >>> list_studies(db, "shear")[["study", "tests", "basis"]]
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
    return table.sort_values("study", key=_natural_sort_key, ignore_index=True)[_STUDY_COLUMNS]


def merge_studies(
    db: Database,
    studies: Sequence[str],
    reason: str = "",
    *,
    name: str | None = None,
    kind: str | None = None,
) -> int:
    """Merge several studies into one.

    Args:
        db: The database.
        studies: The names or spellings of at least two different studies.
        reason: Why, for the log.
        name: The merged study's name. The default is the first study's name.
        kind: Merge only the tests of this kind.

    Returns:
        The number of the change.

    Example:
        >>> merge_studies(db, ["Fanning 2000", "Fanning and Kelly 2001"], "The same beams")
    """
    with db.write() as connection:
        rows = _members(connection, kind)
        merged = list(dict.fromkeys(programme_named(rows, study) for study in studies))
        if len(merged) < 2:
            raise UsageError("Name at least two different programmes to merge.")
        name = merged[0] if name is None else _new_name(rows, name, merged)
        rows = rows[rows["programme"].isin(merged)].assign(programme=name)
        what = f"Merged {', '.join(merged)} into {name}"
        return _store_placements(connection, "merge", rows, what, reason)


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
    """Move some spellings or specimens out of a study, into a new study.

    If neither ``spellings`` nor ``specimen_ids`` is given, each spelling becomes a study.

    Args:
        db: The database.
        study: The name or a spelling of the study to split.
        reason: Why, for the log.
        spellings: The stated studies to move.
        specimen_ids: The specimens to move. Their duplicates move with them.
        name: The new study's name. By default it is named after what is moved.
        kind: Split only the tests of this kind.

    Returns:
        The number of the change.

    Example:
        >>> split_study(db, "Yao et al. 2002", spellings=["Yao et al. 2005"])
    """
    with db.write() as connection:
        all_rows = _members(connection, kind)
        whole = programme_named(all_rows, study)
        rows = all_rows[all_rows["programme"] == whole]
        ids = [int(number) for number in specimen_ids]
        for given, column in ((spellings, "study"), (ids, "specimen_id")):
            if unknown := [each for each in given if each not in set(rows[column])]:
                raise BenchdbError(f"{whole} does not hold the {column} {unknown[0]!r}.")
        leaving = rows["study"].isin(spellings) | rows["specimen_id"].isin(ids)
        if leaving.any():
            # Copies move with a chosen specimen. They do not move with a spelling, because the
            # user may be separating the very spellings that those copies joined.
            leaving |= rows["test"].isin(rows.loc[rows["specimen_id"].isin(ids), "test"])
            parts = _names_after_split(all_rows, rows, leaving, name)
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
        return _store_placements(connection, "split", rows.assign(programme=parts), what, reason)


def programme_named(rows: pd.DataFrame, study: str) -> str:
    """Return the name of the study that has this name or spelling.

    Args:
        rows: The table from `list_members`.
        study: The name of a study, or of a stated study in it.

    Raises:
        BenchdbError: No study matches, or the spelling occurs in several.
    """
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
        if each in outdated:  # show what the next screening will store
            screening = compute_screening(connection, each)
            found = screening.programmes.assign(specimen_id=screening.tests["specimen_id"])
        else:
            found = programmes(connection, each)
        parts.append(load_with_standing(connection, each).merge(found, on="specimen_id"))
    rows = pd.concat(parts, ignore_index=True)
    placed = connection.scalars(
        sa.select(placements.c.specimen_id).where(is_current_row(placements))
    )
    return rows.assign(
        placed=rows["specimen_id"].isin(set(placed)),
        test=rows["duplicate_group"].fillna(-rows["specimen_id"]).astype(int),
    )


def _spellings(rows: pd.DataFrame) -> pd.DataFrame:
    """Return each study's spellings, omitting those present only through a few duplicated tests."""
    own = rows.assign(own=rows["duplicate_group"].isna() | rows["placed"])
    held = own.groupby(["kind", "study", "programme"])["own"].agg(["any", "size"]).reset_index()
    most = held["size"] == held.groupby(["kind", "study"])["size"].transform("max")
    elsewhere = held.groupby(["kind", "study"])["any"].transform("any")
    named = held["any"] | (most & ~elsewhere) | (held["study"] == held["programme"])
    return held.loc[named, ["programme", "study"]].drop_duplicates()


def _listed(rows: pd.DataFrame, column: str) -> pd.Series:
    """Join the distinct values of ``column`` for each study."""
    distinct = rows[["programme", column]].drop_duplicates().sort_values(column)
    return distinct.groupby("programme")[column].agg("; ".join)


def _natural_sort_key(names: pd.Series) -> pd.Series:
    """Return keys for a natural sort, in which "row 98" comes before "row 100"."""
    return names.str.casefold().str.replace(r"\d+", lambda n: n[0].zfill(9), regex=True)


def _names_after_split(
    all_rows: pd.DataFrame, rows: pd.DataFrame, leaving: pd.Series, name: str | None
) -> pd.Series:
    """Return the study name of each row after the ``leaving`` rows are split off."""
    whole = rows["programme"].iloc[0]
    if leaving.all():
        raise BenchdbError(f"That is the whole of {whole}: leave something in it.")
    gone, kept = (set(rows.loc[part, "study"].dropna()) for part in (leaving, ~leaving))
    rest = best_spelling(kept) if kept and whole in gone - kept else whole
    if name is None:
        first = rows.loc[leaving, "specimen"].iloc[0]
        name = best_spelling(gone - kept) if gone - kept else f"{whole}, part with {first}"
    return pd.Series(rest, index=rows.index).mask(leaving, _new_name(all_rows, name, [whole]))


def _new_name(rows: pd.DataFrame, name: str, replaced: Sequence[str]) -> str:
    """Clean a study's new name, and refuse it if a study that is not ``replaced`` has it."""
    if not (name := one_line(name, "name")):
        raise UsageError("The programme's name is empty.")
    if name not in replaced and (rows["programme"] == name).any():
        raise BenchdbError(f"{name} is another programme already. Choose a name of its own.")
    return name


def _store_placements(
    connection: sa.Connection, action: str, rows: pd.DataFrame, what: str, reason: str
) -> int:
    """Store each row's ``programme`` as a placement, screen again, and return the change number."""
    reason = one_line(reason, "reason")
    change = record_change(connection, action, {"what": what, "reason": reason})
    columns = {name: rows[name].tolist() for name in ("specimen_id", "programme")}
    replace_rows(connection, placements, {**columns, "reason": reason}, change)
    for kind in rows["kind"].unique():
        screen(connection, kind, change)
    return change
