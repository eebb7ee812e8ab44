"""Repeats that a compiler has converted: cube to cylinder strength, one ply to all, kips to kN.

One such pair of rows proves nothing, as neighbours in a parametric study also tie now and then.
A run of pairs between two sources, all converted alike, is accepted if chance cannot explain it.
"""

import math

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED
from benchdb.quality.duplicates.rounding import Floats, Mask, Rows, blocks, decimals, gap, rounds_to
from benchdb.quality.duplicates.similarity import SAME_RESULT, Likeness

CUBE_TO_CYLINDER = (0.74, 0.88)

_SAME_INPUT = 0.025  # 25 mm may stand for an inch
_COARSEST_RESULT = 0.015
_WIDEST_STRENGTH = 0.6
_RATIO_BIN = 0.02
_MOST_PARTNERS = 24  # among more equal results than this, one more is no evidence
_SCATTER = 0.25  # two true replicates agree within x of their result with a chance of x/0.25
_FEWEST_TIES, _CHANCE = 3, 1e-5
_CONCRETE = ("fc_mpa", "fct_mpa", "concrete_modulus_gpa")  # the last two are mostly from the first
_RUN = ["source_a", "source_b", "doubling", "other", "other_ratio"]


def converted_pairs(rows: Likeness, known: pd.DataFrame) -> pd.DataFrame:
    """``a, b`` for each such repeat that the ``known`` pairs lack, the closest first."""
    pairs = pd.concat([_near_copies(rows, factor) for factor in (1, 2)], ignore_index=True)
    if len(pairs) < _FEWEST_TIES:
        return pairs[["a", "b"]][:0]
    pairs["surprise"] = _surprise(rows, pairs)
    batches = pd.DataFrame({"source": rows.series, "fc": rows.numbers["fc_mpa"]})
    size = batches.groupby(["source", "fc"], dropna=False)["source"].transform("size").to_numpy()
    # One concrete under two strengths, or many concretes under one factor.
    accepted = _beyond_chance(pairs, ["fc_a", "fc_b"], size)
    size = np.bincount(rows.series)[rows.series]
    for shift in (0.0, 0.5):  # so that a factor on a bin's edge lies whole in another
        binned = pairs.assign(bin=np.floor(np.log(pairs["ratio"]) / _RATIO_BIN + shift))
        accepted |= _beyond_chance(binned, ["bin"], size)
    return _best_partners(rows, pairs[accepted], known)


def _near_copies(rows: Likeness, factor: int) -> pd.DataFrame:
    """Pairs with one result, but for this factor, and at most two inputs that differ."""
    a, b = _equal_results(rows, factor)
    two_datasets = rows.dataset[a] != rows.dataset[b]
    one_study = (rows.series[a] == rows.series[b]) & (rows.study[a] >= 0)
    keep = rows.same_method(a, b) & (two_datasets if factor > 1 else ~one_study)
    a, b = a[keep], b[keep]
    strength = rows.numbers["fc_mpa"]
    swap = (rows.series[a] > rows.series[b]) | (
        (rows.series[a] == rows.series[b]) & (strength[a] < strength[b])
    )
    a, b, doubling = (
        np.where(swap, b, a),
        np.where(swap, a, b),
        np.where(swap, -1, 1) * (factor - 1),
    )

    two_datasets = rows.dataset[a] != rows.dataset[b]
    differing, other, other_ratio = _differences(rows, a, b, most=two_datasets & (factor == 1))
    ratio = strength[b] / strength[a]
    lower = np.minimum(ratio, 1 / ratio)
    # A file that names two studies, or lists two rows, tells them apart on purpose.
    customary = (CUBE_TO_CYLINDER[0] <= lower) & (lower <= CUBE_TO_CYLINDER[1])
    named = (rows.study[a] >= 0) & (rows.study[b] >= 0)
    converted = two_datasets | np.where(named, customary, lower < 1 - _SAME_INPUT)
    result = rows.numbers[MEASURED[rows.kind]]
    table = {
        **{"a": a, "b": b, "source_a": rows.series[a], "source_b": rows.series[b]},
        **{"fc_a": strength[a], "fc_b": strength[b], "ratio": ratio, "result": result[a]},
        **{"doubling": doubling, "other": other, "other_ratio": other_ratio},
        "gap": gap(result[a] * 2.0**doubling, result[b]),
    }
    return pd.DataFrame(table)[~differing & converted & (lower >= _WIDEST_STRENGTH)]


def _equal_results(rows: Likeness, factor: int) -> tuple[Rows, Rows]:
    """Pairs of one section, in which b's result is ``factor`` times a's."""
    result = rows.numbers[MEASURED[rows.kind]]
    first, second = (rows.numbers[name] for name in rows.profile.section)
    usable = np.flatnonzero((result > 0) & ~np.isnan(first + second + rows.numbers["fc_mpa"]))
    # One sorted axis for all blocks, each far enough along it to be clear of the others.
    place = 100.0 * blocks(first[usable], second[usable], _SAME_INPUT) + np.log(result[usable])
    order = np.argsort(place, kind="stable")
    usable, place = usable[order], place[order]
    reach = np.clip(_step(result[usable]) / 2, SAME_RESULT, _COARSEST_RESULT)
    low, high = np.searchsorted(place, place + math.log(factor) + np.stack([-reach, reach]))
    partners = np.where(high - low > _MOST_PARTNERS, 0, high - low)
    start = np.repeat(low - np.cumsum(partners) + partners, partners)
    a, b = np.repeat(usable, partners), usable[start + np.arange(len(start))]
    keep = (a != b) & rows.within(dict.fromkeys(rows.profile.section, _SAME_INPUT), a, b)
    return a[keep], b[keep]


def _differences(rows: Likeness, a: Rows, b: Rows, most: Mask) -> tuple[Mask, Rows, Floats]:
    """Whether more than ``most`` inputs differ beside the concrete; else which, and by what."""
    count, other, ratio = np.zeros(len(a), int), np.full(len(a), -1), np.zeros(len(a))
    for number, name in enumerate(rows.inputs):
        if name in _CONCRETE or name in rows.profile.section:
            continue
        rest = np.flatnonzero(count <= most)
        x, y = rows.numbers[name][a[rest]], rows.numbers[name][b[rest]]
        apart = np.flatnonzero(gap(x, y) > _SAME_INPUT)
        apart = apart[~(rounds_to(x[apart], y[apart]) & (gap(x[apart], y[apart]) < 0.1))]
        count[rest[apart]] += 1
        other[rest[apart]] = number
        ratio[rest[apart]] = np.round(np.log((y[apart] + 1e-9) / (x[apart] + 1e-9)), 1)
    return count > most, other, ratio


def _surprise(rows: Likeness, pairs: pd.DataFrame) -> Floats:
    """−ln of the chance that each pair's results agree so well, were they different tests."""
    a, b = pairs["a"].to_numpy(), pairs["b"].to_numpy()
    result = rows.numbers[MEASURED[rows.kind]]
    design = {name: rows.numbers[name] for name in rows.inputs if name not in _CONCRETE}
    design |= {"fc": np.round(np.log(rows.numbers["fc_mpa"]) / _RATIO_BIN), "source": rows.series}
    cell = pd.factorize(pd.util.hash_pandas_object(pd.DataFrame(design), index=False))[0]
    alike = np.bincount(cell)[cell]
    step = np.maximum(_step(result[a]), _step(result[b]))
    width = np.where(pairs["gap"] <= step / 2, step, np.maximum(step, 2 * SAME_RESULT))
    chance = np.minimum(np.maximum(alike[a], alike[b]) * width / _SCATTER, 1)
    return np.where(rows.digits(a, b) >= 3, -np.log(chance), 0)


def _beyond_chance(pairs: pd.DataFrame, keys: list[str], size: Rows) -> Mask:
    """Whether each pair's run has too many ties, for the rows that could have tied."""
    run = pairs.groupby([*_RUN, *keys]).ngroup().to_numpy()
    ties = pairs.assign(run=run, rows=np.minimum(size[pairs["a"]], size[pairs["b"]]))
    ties = ties.sort_values("surprise").drop_duplicates(["run", "result"], keep="last")
    runs = ties.groupby("run").agg(
        ties=("rows", "size"), rows=("rows", "max"), surprise=("surprise", "sum")
    )
    runs = runs[runs["ties"] >= _FEWEST_TIES]
    ways = list(map(_log_ways, np.maximum(runs["rows"], runs["ties"]), runs["ties"]))
    return np.isin(run, runs.index[runs["surprise"] - ways > -math.log(_CHANCE)])


def _best_partners(rows: Likeness, pairs: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """A row repeats one test of each source: the one that it is known to, or else the closest."""

    def claims(some: pd.DataFrame) -> Rows:
        a, b = some["a"].to_numpy(), some["b"].to_numpy()
        return np.asarray(np.stack([a, b]) + len(rows.series) * rows.series[np.stack([b, a])])

    pairs = pairs[~np.isin(claims(pairs), claims(known)).any(axis=0)]
    usual = pairs.groupby(_RUN)["ratio"].transform("median")
    distance = (pairs["gap"] + 1e-3 * (pairs["ratio"] - usual).abs()).round(12).to_numpy()
    claimed = claims(pairs).ravel()
    least = pd.Series(np.tile(distance, 2)).groupby(claimed).transform("min").to_numpy()
    best = pairs.assign(distance=distance)[(distance == least.reshape(2, -1)).all(axis=0)]
    return best.sort_values(["distance", "a", "b"])[["a", "b"]].drop_duplicates()


def _log_ways(rows: int, ties: int) -> float:
    return math.lgamma(rows + 1) - math.lgamma(ties + 1) - math.lgamma(rows - ties + 1)


def _step(result: Floats) -> Floats:
    """The last digit that each is written with, as a share of it."""
    return np.asarray(10.0 ** -decimals(result) / result)
