"""Judge a matching pair by the other tests of its two series: different results count against it.

A series is here the rows of one stated study in one dataset. If one series copies another, nearly
all their tests with equal inputs also have equal results. If it repeats the experiment, only a few
do, by chance. Each such test adds a match weight, the logarithm of a likelihood ratio, to the pair
of series:

    ln(0.95/p) if its result matches, where p is the chance of that between true replicates;
    ln(0.05) if it does not.

The matches stand if the sum is at least ln 10, or if no result differs and none was rounded to a
whole number. Rounded results among very many similar tests need ln 100,000. The chances are rough
estimates.
"""

import math

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED
from benchdb.quality.duplicates.matching import Evidence, named_as_copies
from benchdb.quality.duplicates.rounding import Floats, Mask, Rows, resolution
from benchdb.quality.duplicates.similarity import CONCRETE, SCATTER, RowComparator, row_labels

_COPIED_RIGHTLY = 0.95  # the share of a copy's results that match
_LEAST_WEIGHT, _LEAST_IN_A_CROWD = math.log(10), math.log(1e5)
# Two datasets overlap if this many namesakes, and this share of them, have equal results.
_FEWEST_TIES, _LEAST_SHARE = 3, 0.25


def credible_pairs(rows: RowComparator, pairs: pd.DataFrame) -> pd.DataFrame:
    """Return the pairs of `matching.matching_pairs` that their series do not speak against."""
    a, b, evidence = (pairs[name].to_numpy() for name in ("a", "b", "evidence"))
    if not (apart := rows.dataset_study[a] != rows.dataset_study[b]).any():
        return pairs
    overlapping = _in_overlapping_datasets(rows, a, b, evidence)
    keep = overlapping | (evidence != Evidence.NAME_AND_OVERLAP)
    # Compilers dispute results, so namesakes from two compilations need no equal ones.
    settled = overlapping | named_as_copies(rows, a, b) | (evidence == Evidence.NAME_AND_STUDY)
    judged = np.flatnonzero(keep & apart & (evidence != Evidence.IDENTICAL_REPLICATES))
    if len(judged):
        weight, differing = _weigh(rows, a[judged], b[judged], settled[judged])
        rounded = evidence[judged] == Evidence.ROUNDED_RESULT
        crowded = rounded & (rows.crowded[a] | rows.crowded[b])[judged]
        least = np.where(crowded, _LEAST_IN_A_CROWD, _LEAST_WEIGHT)
        keep[judged] = settled[judged] | (weight >= least) | ((differing == 0) & ~rounded)
    return pairs[keep]


def _in_overlapping_datasets(rows: RowComparator, a: Rows, b: Rows, evidence: Rows) -> Mask:
    """Mask the namesakes from two datasets that clearly hold copies of each other's tests."""
    namesakes = rows.same_name(a, b) & (rows.dataset[a] != rows.dataset[b])
    tied = namesakes & (evidence == Evidence.NAME_AND_RESULT) & (rows.digits(a, b) >= 3)
    datasets = _pair_labels(rows.dataset[a], rows.dataset[b])
    ties, total = (np.bincount(datasets, each)[datasets] for each in (tied, namesakes))
    return np.asarray(namesakes & (ties >= _FEWEST_TIES) & (ties >= _LEAST_SHARE * total))


def _weigh(rows: RowComparator, a: Rows, b: Rows, settled: Mask) -> tuple[Floats, Floats]:
    """Return, for each pair, the match weight of its two series and how many results differ."""
    swap = rows.dataset_study[a] > rows.dataset_study[b]
    a, b = np.where(swap, b, a), np.where(swap, a, b)
    series = _pair_labels(rows.dataset_study[a], rows.dataset_study[b])
    involved = np.isin(rows.dataset_study, rows.dataset_study[np.concatenate([a, b])])
    design = pd.DataFrame({n: rows.numbers[n][involved] for n in rows.inputs if n not in CONCRETE})
    alike, namesake = np.full((2, len(involved)), -1)
    alike[involved] = row_labels(design.assign(fc=np.round(rows.numbers["fc_mpa"][involved])))
    namesake[involved] = row_labels(design.assign(name=rows.name[involved]))
    namesake[rows.name < 0] = -1

    # A row may match several replicates, but it is one piece of evidence.
    once = np.minimum(*(_distinct(series, side) for side in (a, b)))
    share = once / np.bincount(series)
    # V_f is a difference of two beams' shears, so it scatters by as much as the total does.
    results = (rows.numbers[name] for name in rows.profile.results)
    step = np.fmin.reduce(
        [np.maximum(resolution(each[a]), resolution(each[b])) for each in results]
    )
    chance = np.where(rows.same_name(a, b), 1, _replicates(rows, alike, a, b)) * step / SCATTER
    weights = np.log(_COPIED_RIGHTLY / np.minimum(np.nan_to_num(chance, nan=1), _COPIED_RIGHTLY))
    weight = share * np.bincount(
        series, np.where(settled & (rows.tied_results(a, b) == 0), 0, weights)
    )
    comparable = np.maximum(*(_comparable(rows, key, a, b, series) for key in (alike, namesake)))
    differing = np.maximum(comparable - once, 0)
    weight += differing * math.log(1 - _COPIED_RIGHTLY)
    return weight[series], differing[series]


def _comparable(rows: RowComparator, key: Rows, a: Rows, b: Rows, series: Rows) -> Floats:
    """Count the tests with a result that have a counterpart by ``key``, by pair of series."""
    usable = (key >= 0) & ~np.isnan(rows.numbers[MEASURED[rows.kind]])
    tests = pd.DataFrame({"own": rows.dataset_study[usable], "key": key[usable]})
    counts = tests.value_counts(sort=False).rename("tests").reset_index()
    first = np.unique(series, return_index=True)[1]
    one, two = rows.dataset_study[a[first]], rows.dataset_study[b[first]]
    # Start from the smaller series, since the other may be a whole compilation without studies.
    size = np.bincount(rows.dataset_study)
    own = np.where(size[one] <= size[two], one, two)
    both = pd.DataFrame({"series": series[first], "own": own, "other": one + two - own})
    both = both.merge(counts).merge(counts.set_axis(["other", "key", "others"], axis="columns"))
    shared = np.minimum(both["tests"], both["others"])
    return np.asarray(np.bincount(both["series"], shared, len(first)), float)


def _replicates(rows: RowComparator, alike: Rows, a: Rows, b: Rows) -> Rows:
    """Return how many tests of one series are like each pair's, in the series that has more."""
    label = pd.factorize(rows.dataset_study * (len(alike) + 1) + alike)[0]
    size = np.bincount(label)[label]
    return np.asarray(np.maximum(size[a], size[b]))


def _distinct(series: Rows, members: Rows) -> Rows:
    """Count the distinct ``members`` of each pair of series."""
    return np.bincount(np.unique(np.stack([series, members]), axis=1)[0])


def _pair_labels(x: Rows, y: Rows) -> Rows:
    """Return a label, from 0 up, for each unordered pair of codes."""
    low, high = np.minimum(x, y), np.maximum(x, y)
    return np.asarray(pd.factorize(low * (high.max() + 1) + high)[0])
