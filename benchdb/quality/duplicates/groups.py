"""Joining matching pairs into groups, and choosing the row of each that counts."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED, fields_of
from benchdb.quality.duplicates.converted import converted_pairs
from benchdb.quality.duplicates.matching import Evidence, matching_pairs
from benchdb.quality.duplicates.rounding import Rows
from benchdb.quality.duplicates.similarity import PROFILES, Likeness
from benchdb.quality.flags import Finding


def find_groups(
    tests: pd.DataFrame, kind: str, uncorrected: pd.DataFrame | None = None
) -> tuple[Rows, list[Finding]]:
    """Each row's group, or -1 if it stands alone; and flags on replicates that are identical.

    Rows that were one test as their sources gave them, ``uncorrected``, stay one: or correcting
    a copy would make the test count twice.
    """
    rows = Likeness(tests, kind)
    pairs, alike = _pairs(rows)
    if uncorrected is not None:
        pairs = pd.concat([pairs, _pairs(Likeness(uncorrected, kind))[0]])
    group = _join(pairs, rows.replicate_sets())

    specimens = tests["specimen"].tolist()
    other = dict(
        zip([*alike["a"], *alike["b"]][::-1], [*alike["b"], *alike["a"]][::-1], strict=True)
    )
    message = "Its inputs and result match those of {}. Both count, as replicates."
    return group, [
        Finding(row, "identical-replicate", "info", None, message.format(specimens[twin]))
        for row, twin in sorted(other.items())
    ]


def _pairs(rows: Likeness) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Those that are one test, the most convincing first; and those that are twins."""
    pairs = matching_pairs(rows)
    twins = pairs["evidence"] == Evidence.TWINS
    return pd.concat([pairs[~twins], converted_pairs(rows, pairs[~twins])]), pairs[twins]


def _join(pairs: pd.DataFrame, series_of: Rows) -> Rows:
    """Union-find over the pairs in order, never chaining two replicates through a third row."""
    series = series_of.tolist()
    parent: dict[int, int] = {}
    held: dict[int, set[int]] = {}

    def root(row: int) -> int:
        while (above := parent.get(row, row)) != row:
            parent[row] = parent[above]  # shortens the path for the next search
            row = above
        return row

    for a, b in zip(pairs["a"].tolist(), pairs["b"].tolist(), strict=True):
        first, second = root(a), root(b)
        if first == second:
            continue
        large, small = held.get(first) or {series[a]}, held.get(second) or {series[b]}
        if series[a] != series[b] and not large.isdisjoint(small):
            continue
        if len(large) < len(small):
            first, second, large, small = second, first, small, large
        large |= small
        parent[second] = parent[first] = first
        held[first] = large
        held.pop(second, None)

    group = np.full(len(series), -1, np.intp)
    group[list(parent)] = [root(row) for row in parent]
    return group


def rank_members(
    tests: pd.DataFrame,
    kind: str,
    group: Rows,
    flags: Iterable[Finding],
    checked: Collection[int] = (),
) -> pd.DataFrame:
    """``group`` and ``rank`` of each row that is in a group, by its position. Rank 1 counts.

    First comes the row that is ``checked``, then breaks no bound, then has a result, then has no
    doubt on it, then knows the most inputs, then has the fewest suspect flags, then stands first.
    """
    measured = MEASURED[kind]
    broken, doubted, suspect = np.zeros((3, len(tests)), int)
    for flag in flags:
        broken[flag.row] |= flag.severity == "bound"
        doubted[flag.row] |= flag.severity == "suspect" and flag.field == measured
        suspect[flag.row] += flag.severity == "suspect"
    # The FRP's area mostly restates its sizes, and so tells no more.
    inputs = [f.name for f in fields_of(kind) if f.type != "text" and f.name != "frp_area_mm2"]
    unknown = tests[inputs].isna().sum(axis="columns").to_numpy()
    unchecked = ~np.isin(np.arange(len(tests)), list(checked))
    no_result = tests[measured].isna().to_numpy()
    order = np.lexsort((suspect, unknown, doubted, no_result, broken, unchecked))
    order = order[group[order] >= 0]
    members = pd.DataFrame({"group": group[order]}, index=order)
    return members.assign(rank=members.groupby("group").cumcount() + 1)


def replicates(tests: pd.DataFrame, kind: str) -> Rows:
    """A number shared by the rows of one ``programme`` with equal inputs; -1 for a row alone.

    Give it one row a test. The failure mode is an outcome, and may differ within a group.
    """
    outcomes = (*PROFILES[kind].results, "failure_mode", "crack_angle_deg", "crack_spacing_mm")
    inputs = [f.name for f in fields_of(kind) if f.type != "text" or f.choices]
    keys = tests[["programme", *(name for name in inputs if name not in outcomes)]]
    number = pd.util.hash_pandas_object(keys, index=False).astype(object)
    # Rows that say next to nothing are not known to be alike.
    told = tests[["programme", "fc_mpa", MEASURED[kind]]].notna().all(axis="columns")
    number = number.where(told.to_numpy())
    return np.asarray(pd.factorize(number.where(number.duplicated(keep=False)))[0])
