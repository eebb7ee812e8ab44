"""Join matching pairs into duplicate groups (union-find), and choose the copy that counts.

When a test is stored more than once, only one copy counts. benchdb prefers, in this order:

1. a copy that a user has checked against the paper;
2. a copy that breaks no physical bound;
3. a copy that has a measured result;
4. a copy with no suspect flag on that result;
5. the copy with the fewest unknown values;
6. a copy that a user has corrected;
7. the copy with the fewest suspect flags;
8. a copy whose result is not rounded to a whole number;
9. the first copy by dataset, stated study and specimen name.

`replicates` finds the opposite case: different tests of one study that have the same inputs.
"""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED, fields_of
from benchdb.quality.duplicates.converted import converted_pairs
from benchdb.quality.duplicates.matching import Evidence, matching_pairs
from benchdb.quality.duplicates.rounding import Rows
from benchdb.quality.duplicates.series import credible_pairs
from benchdb.quality.duplicates.similarity import PROFILES, RowComparator
from benchdb.quality.flags import Finding


def find_groups(
    tests: pd.DataFrame, kind: str, uncorrected: pd.DataFrame | None = None
) -> tuple[Rows, list[Finding]]:
    """Group the rows that are copies of one test.

    Args:
        tests: Tests of one kind, with ``dataset, study, specimen`` and the screened columns. A
            column ``file``, from `files.files_of`, says which datasets came in one file.
        kind: "bond", "shear" or "flexure".
        uncorrected: The same rows before users' corrections. Rows that match there stay in one
            group. Otherwise, correcting one copy would make the test count twice.

    Returns:
        A group number for each row, or -1 if it has no copy; and an ``info`` flag for each
        replicate that is identical to another.
    """
    rows = RowComparator(tests, kind)
    pairs, identical = _pairs(rows)
    if uncorrected is not None:
        pairs = pd.concat([pairs, _pairs(RowComparator(uncorrected, kind))[0]])
    group = _union_find(pairs, rows.replicate_sets())

    specimens = tests["specimen"].tolist()
    other = dict(
        zip(
            [*identical["a"], *identical["b"]][::-1],
            [*identical["b"], *identical["a"]][::-1],
            strict=True,
        )
    )
    message = "Its inputs and result match those of {}. Both count, as replicates."
    return group, [
        Finding(row, "identical-replicate", "info", None, message.format(specimens[partner]))
        for row, partner in sorted(other.items())
    ]


def _pairs(rows: RowComparator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the pairs of duplicates, best first, and the pairs of identical replicates."""
    pairs = credible_pairs(rows, matching_pairs(rows))
    identical = pairs["evidence"] == Evidence.IDENTICAL_REPLICATES
    return pd.concat([pairs[~identical], converted_pairs(rows, pairs[~identical])]), pairs[
        identical
    ]


def _union_find(pairs: pd.DataFrame, replicate_sets: Rows) -> Rows:
    """Join the pairs in order with union-find, and return each row's group, or -1.

    A pair is skipped if it would link two rows of one replicate set through a third row.
    """
    replicate_set = replicate_sets.tolist()
    parent: dict[int, int] = {}
    sets_in_group: dict[int, set[int]] = {}

    def root(row: int) -> int:
        while (above := parent.get(row, row)) != row:
            parent[row] = parent[above]  # shorten the path for the next search
            row = above
        return row

    for a, b in zip(pairs["a"].tolist(), pairs["b"].tolist(), strict=True):
        first, second = root(a), root(b)
        if first == second:
            continue
        large, small = (
            sets_in_group.get(first) or {replicate_set[a]},
            sets_in_group.get(second) or {replicate_set[b]},
        )
        if replicate_set[a] != replicate_set[b] and not large.isdisjoint(small):
            continue
        if len(large) < len(small):
            first, second, large, small = second, first, small, large
        large |= small
        parent[second] = parent[first] = first
        sets_in_group[first] = large
        sets_in_group.pop(second, None)

    group = np.full(len(replicate_set), -1, np.intp)
    group[list(parent)] = [root(row) for row in parent]
    return group


def rank_members(
    tests: pd.DataFrame,
    kind: str,
    group: Rows,
    flags: Iterable[Finding],
    checked: Collection[int] = (),
    corrected: Collection[int] = (),
) -> pd.DataFrame:
    """Rank the copies of each test, in the order of preference at the top of this module.

    Args:
        tests: The tests, sorted by dataset, stated study and name. This order breaks the last tie.
        kind: "bond", "shear" or "flexure".
        group: Each row's group, from `find_groups`.
        flags: The flags on these rows.
        checked: The positions of the rows that were checked against their paper.
        corrected: The positions of the rows that a user has corrected.

    Returns:
        ``group`` and ``rank`` for each row that has a copy, indexed by position. Rank 1 counts.
    """
    measured = MEASURED[kind]
    broken, doubted, suspect = np.zeros((3, len(tests)), int)
    for flag in flags:
        broken[flag.row] |= flag.severity == "bound"
        doubted[flag.row] |= flag.severity == "suspect" and flag.field == measured
        suspect[flag.row] += flag.severity == "suspect"
    # The FRP's area usually follows from its sizes, so it adds no information.
    inputs = [f.name for f in fields_of(kind) if f.type != "text" and f.name != "frp_area_mm2"]
    unknown = tests[inputs].isna().sum(axis="columns").to_numpy()
    unchecked = ~np.isin(np.arange(len(tests)), list(checked))
    uncorrected = ~np.isin(np.arange(len(tests)), list(corrected))
    no_result = tests[measured].isna().to_numpy()
    whole = (tests[measured] % 1 == 0).to_numpy()
    order = np.lexsort(
        (whole, suspect, uncorrected, unknown, doubted, no_result, broken, unchecked)
    )
    order = order[group[order] >= 0]
    members = pd.DataFrame({"group": group[order]}, index=order)
    return members.assign(rank=members.groupby("group").cumcount() + 1)


def replicates(tests: pd.DataFrame, kind: str) -> Rows:
    """Label the replicates: different tests of one study that have equal inputs.

    The failure mode and the cracks are outcomes, so they may differ between replicates.

    Args:
        tests: One row per test, without duplicates, with ``programme`` and the catalogue's columns.
        kind: "bond", "shear" or "flexure".

    Returns:
        A number that is shared by the replicates of one set, or -1 for a test that has none.
    """
    outcomes = (*PROFILES[kind].results, "failure_mode", "crack_angle_deg", "crack_spacing_mm")
    inputs = [f.name for f in fields_of(kind) if f.type != "text" or f.choices]
    keys = tests[["programme", *(name for name in inputs if name not in outcomes)]]
    number = pd.util.hash_pandas_object(keys, index=False).astype(object)
    # Without a study, a concrete strength and a result, a row is not known to be a replicate.
    described = tests[["programme", "fc_mpa", MEASURED[kind]]].notna().all(axis="columns")
    number = number.where(described.to_numpy())
    return np.asarray(pd.factorize(number.where(number.duplicated(keep=False)))[0])
