"""Find duplicates whose values a compiler converted, such as from cube to cylinder strength.

Other conversions are from one ply to all plies, from kips to kN, and from a load to half of it.

One such pair of rows proves nothing, because different tests of a parametric study sometimes have
equal results. So the pairs are grouped into patterns. A pattern is all the pairs between the same
two stated studies (or datasets, if none is stated) that show the same conversion. It is accepted if
it has at least 3 distinct results and

    C(n, k) p_1 p_2 ... p_k < 1e-5

Here k is the number of distinct results, n the number of rows that could have matched, and p_i the
chance that pair i agrees so closely if its rows are different tests. The left side has the form of
a union (Bonferroni) bound on the chance of k accidental matches. Each p_i is a rough estimate.
"""

import math

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED
from benchdb.quality.duplicates.rounding import (
    Floats,
    Mask,
    Rows,
    block_numbers,
    relative_difference,
    resolution,
    rounds_to,
)
from benchdb.quality.duplicates.similarity import CONCRETE, SAME_RESULT, SCATTER, RowComparator

CUBE_TO_CYLINDER = (0.74, 0.88)
"""The usual range of cylinder strength over cube strength."""

_SAME_INPUT = 0.025  # 25 mm may stand for an inch
_COARSEST_RESULT = 0.015  # the largest relative difference of results that rounding may explain
_COARSEST_INPUT = 0.1  # the same for inputs
_LOWEST_STRENGTH_RATIO = 0.6  # no conversion changes a concrete strength by more than this
_RATIO_BIN = 0.02  # bin width for the logarithm of a concrete strength, or of a ratio of two
_MOST_PARTNERS = 24  # if more rows than this have an equal result, a match is no evidence
_FEWEST_TIES, _SIGNIFICANCE = 3, 1e-5
_PATTERN_KEYS = ["dataset_study_a", "dataset_study_b", "doubling", "other", "other_ratio"]


def converted_pairs(rows: RowComparator, known: pd.DataFrame) -> pd.DataFrame:
    """Find the converted duplicates that ordinary matching missed.

    Args:
        rows: The tests.
        known: The pairs already matched, as row positions ``a`` and ``b``.

    Returns:
        The new pairs ``a, b``, the closest first.
    """
    pairs = pd.concat([_candidate_pairs(rows, factor) for factor in (1, 2)], ignore_index=True)
    if len(pairs) < _FEWEST_TIES:
        return pairs[["a", "b"]][:0]
    pairs["surprisal"] = _surprisal(rows, pairs)
    batches = pd.DataFrame({"dataset_study": rows.dataset_study, "fc": rows.numbers["fc_mpa"]})
    by_concrete = batches.groupby(["dataset_study", "fc"], dropna=False)
    size = by_concrete["dataset_study"].transform("size").to_numpy()
    # A pattern shares either one pair of concrete strengths, or one ratio of strengths.
    accepted = _beyond_chance(pairs, ["fc_a", "fc_b"], size)
    size = np.bincount(rows.dataset_study)[rows.dataset_study]
    for shift in (0.0, 0.5):  # two sets of bins, so that a ratio on an edge of one is not split
        binned = pairs.assign(bin=np.floor(np.log(pairs["ratio"]) / _RATIO_BIN + shift))
        accepted |= _beyond_chance(binned, ["bin"], size)
    return _best_partners(rows, pairs[accepted], known)


def _candidate_pairs(rows: RowComparator, factor: int) -> pd.DataFrame:
    """Return the candidate pairs: their results are equal, or differ by ``factor``.

    The concrete strength may differ. Between two datasets, with equal results, one other input may
    differ too. In the table, ``ratio`` is b's concrete strength over a's, and ``doubling`` is log2
    of b's result over a's. ``other`` and ``other_ratio`` are those of `_differences`.
    """
    a, b = _equal_results(rows, factor)
    two_datasets = rows.dataset[a] != rows.dataset[b]
    one_study = (rows.dataset_study[a] == rows.dataset_study[b]) & (rows.study[a] >= 0)
    keep = rows.same_method(a, b) & (two_datasets if factor > 1 else ~one_study)
    a, b = a[keep], b[keep]
    strength = rows.numbers["fc_mpa"]
    swap = (rows.dataset_study[a] > rows.dataset_study[b]) | (
        (rows.dataset_study[a] == rows.dataset_study[b]) & (strength[a] < strength[b])
    )
    # Orient all pairs the same way, so that one conversion always gives the same ratio.
    a, b = np.where(swap, b, a), np.where(swap, a, b)
    doubling = np.where(swap, -1, 1) * (factor - 1)

    two_datasets = rows.dataset[a] != rows.dataset[b]
    differing, other, other_ratio = _differences(rows, a, b, most=two_datasets & (factor == 1))
    ratio = strength[b] / strength[a]
    lower = np.minimum(ratio, 1 / ratio)
    # One file lists two rows on purpose, so their strengths must clearly differ. If it also names
    # two studies, the ratio must be that of cylinder to cube.
    customary = (CUBE_TO_CYLINDER[0] <= lower) & (lower <= CUBE_TO_CYLINDER[1])
    named = (rows.study[a] >= 0) & (rows.study[b] >= 0)
    converted = two_datasets | np.where(named, customary, lower < 1 - _SAME_INPUT)
    result = rows.numbers[MEASURED[rows.kind]]
    table = {
        "a": a,
        "b": b,
        "dataset_study_a": rows.dataset_study[a],
        "dataset_study_b": rows.dataset_study[b],
        "fc_a": strength[a],
        "fc_b": strength[b],
        "ratio": ratio,
        "result": result[a],
        "doubling": doubling,
        "other": other,
        "other_ratio": other_ratio,
        "difference": relative_difference(result[a] * 2.0**doubling, result[b]),
    }
    return pd.DataFrame(table)[~differing & converted & (lower >= _LOWEST_STRENGTH_RATIO)]


def _equal_results(rows: RowComparator, factor: int) -> tuple[Rows, Rows]:
    """Return the pairs ``a, b`` with the same section and b's result ``factor`` times a's."""
    result = rows.numbers[MEASURED[rows.kind]]
    first, second = (rows.numbers[name] for name in rows.profile.section)
    usable = np.flatnonzero((result > 0) & ~np.isnan(first + second + rows.numbers["fc_mpa"]))
    block = block_numbers(first[usable], second[usable], _SAME_INPUT)
    # Offset each block's log results by 100, so that one sorted search serves all blocks.
    search_key = 100.0 * block + np.log(result[usable])
    order = np.argsort(search_key, kind="stable")
    usable, search_key = usable[order], search_key[order]
    tolerance = np.clip(resolution(result[usable]) / 2, SAME_RESULT, _COARSEST_RESULT)
    window = search_key + math.log(factor) + np.stack([-tolerance, tolerance])
    low, high = np.searchsorted(search_key, window)
    # Expand each row's range of partners, low to high, into one pair per partner.
    partners = np.where(high - low > _MOST_PARTNERS, 0, high - low)
    start = np.repeat(low - np.cumsum(partners) + partners, partners)
    a, b = np.repeat(usable, partners), usable[start + np.arange(len(start))]
    keep = (a != b) & rows.within(dict.fromkeys(rows.profile.section, _SAME_INPUT), a, b)
    return a[keep], b[keep]


def _differences(rows: RowComparator, a: Rows, b: Rows, most: Mask) -> tuple[Mask, Rows, Floats]:
    """Compare each pair's inputs, apart from the concrete and the section.

    Returns:
        Whether more than ``most`` (0 or 1) inputs differ; the position in ``rows.inputs`` of the
        one that differs, or -1; and the logarithm of its ratio, rounded to 0.1.
    """
    count, other, ratio = np.zeros(len(a), int), np.full(len(a), -1), np.zeros(len(a))
    for number, name in enumerate(rows.inputs):
        if name in CONCRETE or name in rows.profile.section:
            continue
        rest = np.flatnonzero(count <= most)
        x, y = rows.numbers[name][a[rest]], rows.numbers[name][b[rest]]
        difference = relative_difference(x, y)
        apart = np.flatnonzero(difference > _SAME_INPUT)
        only_rounded = rounds_to(x[apart], y[apart]) & (difference[apart] < _COARSEST_INPUT)
        apart = apart[~only_rounded]
        count[rest[apart]] += 1
        other[rest[apart]] = number
        ratio[rest[apart]] = np.round(np.log((y[apart] + 1e-9) / (x[apart] + 1e-9)), 1)
    return count > most, other, ratio


def _surprisal(rows: RowComparator, pairs: pd.DataFrame) -> Floats:
    """Return the surprisal −ln p: p is the chance that two different tests agree this closely.

    p grows with the number of replicates, and is 1 if the result has fewer than 3 digits.
    """
    a, b = pairs["a"].to_numpy(), pairs["b"].to_numpy()
    result = rows.numbers[MEASURED[rows.kind]]
    design = {name: rows.numbers[name] for name in rows.inputs if name not in CONCRETE}
    design |= {
        "fc": np.round(np.log(rows.numbers["fc_mpa"]) / _RATIO_BIN),
        "dataset_study": rows.dataset_study,
    }
    design_label = pd.factorize(pd.util.hash_pandas_object(pd.DataFrame(design), index=False))[0]
    replicate_count = np.bincount(design_label)[design_label]
    step = np.maximum(resolution(result[a]), resolution(result[b]))
    width = np.where(pairs["difference"] <= step / 2, step, np.maximum(step, 2 * SAME_RESULT))
    chance = np.minimum(np.maximum(replicate_count[a], replicate_count[b]) * width / SCATTER, 1)
    return np.where(rows.digits(a, b) >= 3, -np.log(chance), 0)


def _beyond_chance(pairs: pd.DataFrame, keys: list[str], size: Rows) -> Mask:
    """Return whether each pair's pattern has more matches than chance explains.

    ``keys`` are further columns that the pairs of a pattern share. ``size`` gives, for each row,
    the number of rows like it that could have matched.
    """
    pattern = pairs.groupby([*_PATTERN_KEYS, *keys]).ngroup().to_numpy()
    ties = pairs.assign(pattern=pattern, rows=np.minimum(size[pairs["a"]], size[pairs["b"]]))
    ties = ties.sort_values("surprisal").drop_duplicates(["pattern", "result"], keep="last")
    patterns = ties.groupby("pattern").agg(
        ties=("rows", "size"), rows=("rows", "max"), surprisal=("surprisal", "sum")
    )
    patterns = patterns[patterns["ties"] >= _FEWEST_TIES]
    log_combinations = list(
        map(_log_binomial, np.maximum(patterns["rows"], patterns["ties"]), patterns["ties"])
    )
    significant = patterns["surprisal"] - log_combinations > -math.log(_SIGNIFICANCE)
    return np.isin(pattern, patterns.index[significant])


def _best_partners(rows: RowComparator, pairs: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """Keep each row's closest partner in each stated study, unless it has a ``known`` one there."""

    def partner_keys(some: pd.DataFrame) -> Rows:
        """Encode (row, partner's dataset and study) as an integer, for both rows of each pair."""
        a, b = some["a"].to_numpy(), some["b"].to_numpy()
        partner_study = rows.dataset_study[np.stack([b, a])]
        return np.asarray(np.stack([a, b]) + len(rows.dataset_study) * partner_study)

    pairs = pairs[~np.isin(partner_keys(pairs), partner_keys(known)).any(axis=0)]
    usual = pairs.groupby(_PATTERN_KEYS)["ratio"].transform("median")
    # The results decide. A strength ratio near the pattern's median only breaks ties.
    distance = (pairs["difference"] + 1e-3 * (pairs["ratio"] - usual).abs()).round(12).to_numpy()
    keys = partner_keys(pairs).ravel()
    least = pd.Series(np.tile(distance, 2)).groupby(keys).transform("min").to_numpy()
    best = pairs.assign(distance=distance)[(distance == least.reshape(2, -1)).all(axis=0)]
    return best.sort_values(["distance", "a", "b"])[["a", "b"]].drop_duplicates()


def _log_binomial(rows: int, ties: int) -> float:
    """Return the logarithm of the binomial coefficient C(rows, ties)."""
    return math.lgamma(rows + 1) - math.lgamma(ties + 1) - math.lgamma(rows - ties + 1)
