"""From stated studies, inferred series, duplicates and users' placements to programmes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from benchdb.quality.duplicates.rounding import components
from benchdb.quality.studies.inferred_series import MOULDS, find_series
from benchdb.quality.studies.name_matching import Study, best_spelling, same_programme


def find_programmes(
    tests: pd.DataFrame, kind: str, members: pd.DataFrame, placed: Mapping[int, str]
) -> pd.DataFrame:
    """Each row's ``programme``, and whether that is ``inferred``.

    ``members`` has the ``group`` and ``rank`` of duplicates, by row. ``placed`` is the programme
    that a user gave, by specimen id.
    """
    rows = tests[["specimen_id", "dataset", "study"]].assign(
        test=members["group"].reindex(tests.index).fillna(-1 - tests.index.to_series()).astype(int),
        rank=members["rank"],
        section=pd.util.hash_pandas_object(tests[MOULDS[kind]].round(), index=False),
        placed=tests["specimen_id"].map(placed).astype("str"),
    )
    unnamed, repeated = rows["study"].isna().any(), len(members) > 0
    rows["unit"] = rows["study"].fillna(_series(tests, kind)) if unnamed else rows["study"]
    merged = _merged_spellings(rows.dropna(subset="study"))
    rows["found"] = rows["study"].map(merged).astype("str").fillna(rows["unit"])
    if unnamed and repeated:
        rows["found"] = _join_series(rows)

    programme = rows["placed"]
    if programme.notna().any():  # tests imported since follow those that they would have joined
        for key in ("unit", "found"):
            programme = programme.fillna(rows[key].map(_commonest(rows, key, "placed")))
    programme = programme.fillna(rows["found"])
    if repeated:
        programme = _follow_copies(rows.assign(programme=programme))

    respelt = rows["study"].isin([n for pair in merged.items() for n in pair])
    guessed = tests["assumed"].str.contains(r"\bstudy\b", na=False)  # by a source's reader
    inferred = (respelt | guessed | (programme != rows["study"])) & programme.notna()
    return pd.DataFrame({"programme": programme, "inferred": inferred & rows["placed"].isna()})


def _series(tests: pd.DataFrame, kind: str) -> pd.Series:
    """For rows with no study, a name after the first row of their series."""
    found = pd.Series(index=tests.index, dtype="str")
    unnamed = tests[tests["study"].isna()].sort_values("specimen_id")
    for dataset, rows in unnamed.groupby("dataset"):
        series = find_series(rows, kind)
        first = rows["specimen"].groupby(series).transform("first")
        found[rows.index] = (f"{dataset} series at " + first).where(series >= 0)
    return found


def _merged_spellings(stated: pd.DataFrame) -> dict[str, str]:
    """The programme of each study that is known by another's name."""
    told = [stated[name].to_numpy() for name in ("test", "dataset", "section")]
    where = {str(name): rows for name, rows in stated.groupby("study").indices.items()}
    studies = {
        name: Study(name, *(frozenset(column[rows].tolist()) for column in told))
        for name, rows in where.items()
    }
    merged = {}
    for spellings in _linked(list(same_programme(studies))):
        best = best_spelling(spellings)
        merged.update({name: best for name in spellings if name != best})
    return merged


def _join_series(rows: pd.DataFrame) -> pd.Series:
    """A series joins the one programme that holds the most of its tests, if half of either's."""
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

    # Each series has one partner and no stated study has any, so no two of those are joined.
    stated, joined = set(held.loc[held["stated"], "found"]), {}
    for group in _linked(list(zip(best["found"], best["found_by"], strict=True))):
        leader = min(group, key=lambda name: (name not in stated, -size[name], name))
        joined.update(dict.fromkeys(group, leader))
    return rows["found"].map(joined).astype("str").fillna(rows["found"])


def _follow_copies(rows: pd.DataFrame) -> pd.Series:
    """The rows of one test share a programme, unless a user has parted them."""
    copies = rows[rows["test"] >= 0].dropna(subset="programme")
    order = np.lexsort((copies["rank"], copies["study"].isna(), copies["placed"].isna()))
    leaders = copies.iloc[order].drop_duplicates("test").set_index("test")["programme"]
    return rows["placed"].fillna(rows["test"].map(leaders).astype("str")).fillna(rows["programme"])


def _commonest(rows: pd.DataFrame, key: str, column: str) -> pd.Series:
    counts = rows.groupby([key, column]).size().sort_values(ascending=False, kind="stable")
    return counts.reset_index().drop_duplicates(key).set_index(key)[column]


def _linked(pairs: list[tuple[str, str]]) -> list[list[str]]:
    """The sets of names that these pairs connect."""
    codes, names = pd.factorize(np.array(pairs, dtype=object).ravel())
    group = components(len(names), codes[0::2], codes[1::2])
    return [list(members) for _, members in pd.Series(names).groupby(group)]
