"""Which pairs of rows are one test.

Rows are sorted so that likely pairs fall close together, and each is compared with a fixed number
of neighbours. The work so stays linear even when thousands of rows share a section.
"""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED
from benchdb.quality.duplicates import names
from benchdb.quality.duplicates.rounding import Rows, gap
from benchdb.quality.duplicates.similarity import SAME_RESULT, Likeness

NEIGHBOURS = 12
_TELLING_DIGITS = 4  # a shorter result ties too often by chance


class Evidence(IntEnum):
    """Why two rows look like one test, strongest first."""

    NAME_AND_RESULT = 1
    NAME_AND_STUDY = 2
    INPUTS_AND_RESULT = 3
    RESULT = 4
    TWINS = 5
    """Equal in everything but their names, in one study: replicates, unless a user knows better."""


def matching_pairs(rows: Likeness) -> pd.DataFrame:
    """``a, b, evidence`` for each pair that matches, the most convincing first."""
    size, parts = len(rows.block), [np.empty((3, 0), np.intp)]
    for a, b in _candidates(rows):
        if not len(a):
            continue
        evidence = _weigh(rows, a, b)
        parts.append(np.stack([np.minimum(a, b), np.maximum(a, b), evidence])[:, evidence > 0])
    pairs = np.concatenate(parts, axis=1)
    a, b, evidence = pairs[:, np.unique(pairs[0] * size + pairs[1], return_index=True)[1]]
    result = rows.numbers[MEASURED[rows.kind]]
    order = np.lexsort((b, a, gap(result[a], result[b]), evidence))
    return pd.DataFrame({"a": a[order], "b": b[order], "evidence": evidence[order]})


def _candidates(rows: Likeness) -> Iterator[tuple[Rows, Rows]]:
    strength = rows.numbers["fc_mpa"]
    for name in rows.profile.results:
        result = rows.numbers[name]
        known = ~np.isnan(result)
        # Among many equal results, the concrete strength and the name bring copies together.
        for keys in ((rows.block, result, strength, rows.name), (rows.block, rows.name, result)):
            for a, b in _neighbours(np.flatnonzero(known), *keys):
                close = gap(result[a], result[b]) <= SAME_RESULT
                yield a[close], b[close]
    named = np.flatnonzero(rows.name >= 0)
    for a, b in _neighbours(named, rows.block, rows.name, rows.study_order):
        namesakes = rows.same_name(a, b) & (rows.dataset[a] != rows.dataset[b])
        yield a[namesakes], b[namesakes]


def _neighbours(chosen: Rows, block: Rows, *keys: np.ndarray) -> Iterator[tuple[Rows, Rows]]:
    order = chosen[np.lexsort([key[chosen] for key in (*reversed(keys), block)])]
    for offset in range(1, NEIGHBOURS + 1):
        a, b = order[:-offset], order[offset:]
        together = block[a] == block[b]
        yield a[together], b[together]


def _weigh(rows: Likeness, a: Rows, b: Rows) -> Rows:
    """The evidence on each pair; 0 where there is none."""
    evidence = np.zeros(len(a), np.intp)
    ties, named = rows.tied_results(a, b), rows.same_name(a, b)
    worth = np.flatnonzero(((ties > 0) | named) & rows.same_section(a, b))
    if not len(worth):
        return evidence
    a, b, ties, named = a[worth], b[worth], ties[worth], named[worth]

    tied, frp, width = ties > 0, rows.same_frp(a, b), rows.same_width(a, b)
    rounded, exact = rows.inputs_agree(a, b)
    two_datasets = rows.dataset[a] != rows.dataset[b]
    two_series = rows.series[a] != rows.series[b]
    unattributed = (rows.study[a] < 0) | (rows.study[b] < 0)
    rare = ~rows.crowded[a] & ~rows.crowded[b]

    # With no study to go by, equal names must come with equal inputs.
    same_study = (unattributed & rounded) | rows.studies(names.related, a, b, named & two_datasets)
    # Replicates are copied from one table and written alike. Inputs that differ only in their
    # rounding have reached the compilation by two routes.
    two_routes = two_series | (unattributed & ~exact)
    # Where ties are cheap, the result itself must match to its last digit.
    firm = (rare & two_series) | rows.within(dict.fromkeys(rows.profile.results, 1e-9), a, b)
    plausible = tied & rare & two_series & frp & rows.within(rows.profile.member, a, b)
    telling = (ties > 1) | rows.studies(names.share_author, a, b, plausible & width)
    if rows.kind != "bond":  # whose many near-identical tests tie even to four digits
        telling |= rows.digits(a, b) >= _TELLING_DIGITS

    cases = {
        Evidence.NAME_AND_RESULT: named & tied & (rare | rounded | same_study),
        Evidence.NAME_AND_STUDY: named & two_datasets & same_study & (frp | width),
        Evidence.INPUTS_AND_RESULT: tied & frp & rounded & two_routes & firm,
        Evidence.RESULT: plausible & telling,
        Evidence.TWINS: tied & frp & exact,
    }
    evidence[worth] = np.select(list(cases.values()), list(cases), 0)
    return evidence
