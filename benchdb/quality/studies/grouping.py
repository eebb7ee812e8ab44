"""Assign each test to a study (the column ``programme``).

The steps are:

1. Start from the stated study. A row that has none gets an inferred series.
2. Merge the stated studies that are one study: the connected components of the matching names.
3. Join an inferred series to the study or series that holds copies of many of its tests.
4. Apply the user's merges and splits, which overrule the steps above.
5. Give all the copies of a test the same study, unless a user has separated them.
"""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from benchdb.quality.duplicates.rounding import connected_components
from benchdb.quality.studies.inferred_series import SIZE_FIELDS, find_series
from benchdb.quality.studies.name_matching import StatedStudy, best_spelling, matching_studies


def find_programmes(
    tests: pd.DataFrame, kind: str, members: pd.DataFrame, placed: Mapping[int, str]
) -> pd.DataFrame:
    """Return the study of each test.

    Args:
        tests: Tests of one kind, indexed by position, with their screened columns and ``assumed``.
        kind: "bond", "shear" or "flexure".
        members: The ``group`` and ``rank`` of the rows that have duplicates, by position.
        placed: The study that a user assigned, by specimen id.

    Returns:
        ``programme`` and ``inferred`` for each row. ``inferred`` is true if the study comes from
        merged names, a series, a copy of the test or a source's reader, and no user assigned it.
    """
    rows = tests[["specimen_id", "dataset", "study"]].assign(
        test=members["group"].reindex(tests.index).fillna(-1 - tests.index.to_series()).astype(int),
        rank=members["rank"],
        section=pd.util.hash_pandas_object(tests[SIZE_FIELDS[kind]].round(), index=False),
        placed=tests["specimen_id"].map(placed).astype("str"),
    )
    unnamed, repeated = rows["study"].isna().any(), len(members) > 0
    rows["stated_or_series"] = (
        rows["study"].fillna(_name_series(tests, kind)) if unnamed else rows["study"]
    )
    merged = _merged_spellings(rows.dropna(subset="study"))
    rows["found"] = rows["study"].map(merged).astype("str").fillna(rows["stated_or_series"])
    if unnamed and repeated:
        rows["found"] = _join_series(rows)

    programme = rows["placed"]
    if programme.notna().any():  # tests imported later follow the user's choice for their study
        for key in ("stated_or_series", "found"):
            programme = programme.fillna(rows[key].map(_commonest(rows, key, "placed")))
    programme = programme.fillna(rows["found"])
    if repeated:
        programme = _share_study_between_copies(rows.assign(programme=programme))

    respelt = rows["study"].isin([n for pair in merged.items() for n in pair])
    # ``assumed`` lists the names of the fields that a source's reader inferred.
    guessed = tests["assumed"].str.contains(r"\bstudy\b", na=False)
    inferred = (respelt | guessed | (programme != rows["study"])) & programme.notna()
    return pd.DataFrame({"programme": programme, "inferred": inferred & rows["placed"].isna()})


def _name_series(tests: pd.DataFrame, kind: str) -> pd.Series:
    """Infer series for the rows with no stated study, and name each after its first specimen."""
    found = pd.Series(index=tests.index, dtype="str")
    unnamed = tests[tests["study"].isna()].sort_values("specimen_id")
    for dataset, rows in unnamed.groupby("dataset"):
        series = find_series(rows, kind)
        first = rows["specimen"].groupby(series).transform("first")
        found[rows.index] = (f"{dataset} series at " + first).where(series >= 0)
    return found


def _merged_spellings(stated: pd.DataFrame) -> dict[str, str]:
    """Map each stated study that is merged under another name to that name."""
    codes, names = pd.factorize(stated["study"], sort=True)
    order, ends = np.argsort(codes), np.cumsum(np.bincount(codes)).tolist()
    columns = [stated[name].to_numpy()[order].tolist() for name in ("test", "dataset", "section")]
    studies = {
        name: StatedStudy(name, *[frozenset(column[start:end]) for column in columns])
        for name, (start, end) in zip(names.tolist(), pairwise([0, *ends]), strict=True)
    }
    merged = {}
    for spellings in _name_components(list(matching_studies(studies))):
        best = best_spelling(spellings)
        merged.update({name: best for name in spellings if name != best})
    return merged


def _join_series(rows: pd.DataFrame) -> pd.Series:
    """Join each inferred series to the study or series that holds the most of its tests.

    They must share at least half of the smaller one's tests. A stated study is preferred.
    """
    held = rows.assign(stated=rows["study"].notna())[["found", "test", "stated"]]
    held = held.dropna().drop_duplicates()
    size = held["found"].value_counts()
    pairs = held[~held["stated"] & (held["test"] >= 0)].merge(held, on="test", suffixes=("", "_by"))
    pairs = pairs[pairs["found"] != pairs["found_by"]]
    shared = pairs.value_counts(["found", "found_by", "stated_by"]).reset_index()
    smaller = np.minimum(shared["found"].map(size), shared["found_by"].map(size))
    shared = shared[2 * shared["count"] >= smaller]
    order = {"stated_by": False, "count": False, "found_by": True}
    best = shared.sort_values(list(order), ascending=list(order.values())).drop_duplicates("found")

    # Each series chooses one partner and a stated study chooses none. So no component can hold
    # two stated studies.
    stated, joined = set(held.loc[held["stated"], "found"]), {}
    for group in _name_components(list(zip(best["found"], best["found_by"], strict=True))):
        leader = min(group, key=lambda name: (name not in stated, -size[name], name))
        joined.update(dict.fromkeys(group, leader))
    return rows["found"].map(joined).astype("str").fillna(rows["found"])


def _share_study_between_copies(rows: pd.DataFrame) -> pd.Series:
    """Give the copies of a test one study, but keep any study that a user assigned.

    The study is that of a copy that a user placed, or else of one with a stated study. The rank
    breaks ties.
    """
    copies = rows[rows["test"] >= 0].dropna(subset="programme")
    order = np.lexsort((copies["rank"], copies["study"].isna(), copies["placed"].isna()))
    leaders = copies.iloc[order].drop_duplicates("test").set_index("test")["programme"]
    return rows["placed"].fillna(rows["test"].map(leaders).astype("str")).fillna(rows["programme"])


def _commonest(rows: pd.DataFrame, key: str, column: str) -> pd.Series:
    """Return the most frequent value of ``column`` for each value of ``key``."""
    counts = rows.groupby([key, column]).size().sort_values(ascending=False, kind="stable")
    return counts.reset_index().drop_duplicates(key).set_index(key)[column]


def _name_components(pairs: list[tuple[str, str]]) -> list[list[str]]:
    """Return the connected components of the graph whose edges are these pairs of names."""
    codes, names = pd.factorize(np.array(pairs, dtype=object).ravel())
    group = connected_components(len(names), codes[0::2], codes[1::2])
    return [list(members) for _, members in pd.Series(names).groupby(group)]
