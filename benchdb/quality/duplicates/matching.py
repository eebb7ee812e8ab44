"""Duplicate matching: find the pairs of rows that are copies of one test.

This is deterministic (rule-based) record linkage, in two steps:

1. Candidate pairs come from blocking and the multi-pass sorted neighbourhood method (Hernández and
   Stolfo 1995, "The merge/purge problem for large databases"). In each block of equal sections,
   the rows are sorted by result or by name, and each is paired with the next `NEIGHBOURS` rows. So
   the number of comparisons stays linear, even when thousands of rows share a section.
2. Each candidate pair is tested against the match rules that `Evidence` lists.
"""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED
from benchdb.quality.duplicates import names
from benchdb.quality.duplicates.rounding import Mask, Rows, relative_difference
from benchdb.quality.duplicates.similarity import SAME_RESULT, RowComparator

NEIGHBOURS = 12
_DISTINCTIVE_DIGITS = 4  # results with fewer digits are too often equal by chance


class Evidence(IntEnum):
    """The rule by which two rows match, strongest first. Every rule needs the same section.

    Here "equal" means equal apart from rounding. `_classify_pairs` has the exact conditions,
    and `series.credible_pairs` drops the matches that the rows around them speak against.

    Attributes:
        NAME_AND_RESULT: The specimen names match and the results are equal.
        NAME_AND_STUDY: In different files, the names match, the stated studies are related and
            the FRP is alike. The results may differ.
        INPUTS_AND_RESULT: The inputs and results are equal, and the rows were copied separately.
        RESULT: In different studies or datasets, the FRP and member are alike, and the results are
            equal in a way that chance is unlikely to explain.
        ROUNDED_RESULT: In different studies or datasets, the inputs are equal, and one row has the
            other's results as whole numbers.
        NAME_AND_OVERLAP: As NAME_AND_STUDY, but in one file, or with no stated study on either
            side. It holds only between datasets that share other tests.
        IDENTICAL_REPLICATES: The inputs are exactly equal and the results are equal, but no rule
            above applies, as within one study. Both rows count, unless a user excludes one.
    """

    NAME_AND_RESULT = 1
    NAME_AND_STUDY = 2
    INPUTS_AND_RESULT = 3
    RESULT = 4
    ROUNDED_RESULT = 5
    NAME_AND_OVERLAP = 6
    IDENTICAL_REPLICATES = 7


def matching_pairs(rows: RowComparator) -> pd.DataFrame:
    """Return the matching pairs as row positions ``a < b`` with their ``evidence``, best first."""
    size, parts = len(rows.block), [np.empty((3, 0), np.intp)]
    for a, b in _candidates(rows):
        if not len(a):
            continue
        evidence = _classify_pairs(rows, a, b)
        parts.append(np.stack([np.minimum(a, b), np.maximum(a, b), evidence])[:, evidence > 0])
    pairs = np.concatenate(parts, axis=1)
    a, b, evidence = pairs[:, np.unique(pairs[0] * size + pairs[1], return_index=True)[1]]
    result = rows.numbers[MEASURED[rows.kind]]
    order = np.lexsort((b, a, relative_difference(result[a], result[b]), evidence))
    return pd.DataFrame({"a": a[order], "b": b[order], "evidence": evidence[order]})


def named_as_copies(rows: RowComparator, a: Rows, b: Rows) -> Mask:
    """Return whether two files give the rows the same name, in related studies."""
    namesakes = rows.same_name(a, b) & (rows.file[a] != rows.file[b])
    return rows.compare_studies(names.related, a, b, namesakes)


def _candidates(rows: RowComparator) -> Iterator[tuple[Rows, Rows]]:
    """Yield batches of candidate pairs: neighbours with close results, or with the same name."""
    strength = rows.numbers["fc_mpa"]
    for name in rows.profile.results:
        result = rows.numbers[name]
        known = ~np.isnan(result)
        # Among many equal results, the concrete strength and the name bring copies together.
        for keys in ((rows.block, result, strength, rows.name), (rows.block, rows.name, result)):
            for a, b in _neighbours(np.flatnonzero(known), *keys):
                close = relative_difference(result[a], result[b]) <= SAME_RESULT
                either = np.flatnonzero(rows.whole[a] != rows.whole[b])
                close[either] |= rows.rounded_results(a[either], b[either])
                yield a[close], b[close]
    named = np.flatnonzero(rows.name >= 0)
    for a, b in _neighbours(named, rows.block, rows.name, rows.study_order):
        namesakes = rows.same_name(a, b) & (rows.dataset[a] != rows.dataset[b])
        yield a[namesakes], b[namesakes]


def _neighbours(chosen: Rows, block: Rows, *keys: np.ndarray) -> Iterator[tuple[Rows, Rows]]:
    """Sort the ``chosen`` rows by block and keys, and pair each with the next rows of its block."""
    order = chosen[np.lexsort([key[chosen] for key in (*reversed(keys), block)])]
    for offset in range(1, NEIGHBOURS + 1):
        a, b = order[:-offset], order[offset:]
        together = block[a] == block[b]
        yield a[together], b[together]


def _classify_pairs(rows: RowComparator, a: Rows, b: Rows) -> Rows:
    """Return the strongest `Evidence` for each pair, or 0 if no rule matches."""
    evidence = np.zeros(len(a), np.intp)
    ties, same_name = rows.tied_results(a, b), rows.same_name(a, b)
    as_whole = rows.rounded_results(a, b)
    possible = np.flatnonzero(((ties > 0) | same_name | as_whole) & rows.same_section(a, b))
    if not len(possible):
        return evidence
    a, b, ties, same_name = a[possible], b[possible], ties[possible], same_name[possible]
    as_whole = as_whole[possible]

    tied, same_frp, same_width = ties > 0, rows.same_frp(a, b), rows.same_width(a, b)
    rounded, exact = rows.inputs_agree(a, b)
    two_datasets = rows.dataset[a] != rows.dataset[b]
    listed_apart = rows.dataset_study[a] != rows.dataset_study[b]
    no_study = (rows.study[a] < 0) | (rows.study[b] < 0)
    uncrowded = ~rows.crowded[a] & ~rows.crowded[b]

    related_studies = rows.compare_studies(names.related, a, b, same_name & two_datasets)
    # If a study is not stated, equal inputs take the place of related studies.
    same_study = (no_study & rounded) | related_studies
    # Replicates come from one table, so they are rounded alike. Inputs that differ only in their
    # rounding were copied into the compilation from two places.
    copied_separately = listed_apart | (no_study & ~exact)
    # Where equal results are common, the results must match exactly.
    exact_results = rows.within(dict.fromkeys(rows.profile.results, 1e-9), a, b)
    reliable_tie = (uncrowded & listed_apart) | exact_results
    plausible = tied & uncrowded & listed_apart & same_frp & rows.within(rows.profile.member, a, b)
    shared_author = rows.compare_studies(names.share_author, a, b, plausible & same_width)
    distinctive = (ties > 1) | shared_author
    if rows.kind != "bond":  # bond tests are so alike that even four digits match by chance
        distinctive |= rows.digits(a, b) >= _DISTINCTIVE_DIGITS

    namesakes = same_name & two_datasets & same_study & (same_frp | same_width)
    # One laboratory may give the same names to the specimens of several batches.
    batches = (rows.file[a] == rows.file[b]) | ((rows.study[a] < 0) & (rows.study[b] < 0))

    rules = {
        Evidence.NAME_AND_RESULT: same_name & tied & (uncrowded | rounded | same_study),
        Evidence.NAME_AND_STUDY: namesakes & ~batches,
        Evidence.INPUTS_AND_RESULT: tied & same_frp & rounded & copied_separately & reliable_tie,
        Evidence.RESULT: plausible & distinctive,
        Evidence.ROUNDED_RESULT: as_whole & same_frp & rounded & listed_apart,
        Evidence.NAME_AND_OVERLAP: namesakes,
        Evidence.IDENTICAL_REPLICATES: tied & same_frp & exact,
    }
    evidence[possible] = np.select(list(rules.values()), list(rules), 0)
    return evidence
