"""Dealing studies into folds."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats, Mask

Codes = NDArray[np.intp]


def assign_folds(
    studies: Codes,
    folds: int,
    seed: int,
    *,
    strata: Codes | None = None,
    counts: Mask | None = None,
) -> Codes:
    """Each test's fold. The studies come in seeded order, and each joins the smallest fold.

    With ``strata`` it joins the fold that has least of its own stratum, so that a small one is
    spread too. Only the tests that ``counts`` marks make up a fold's size.
    """
    sizes = np.bincount(studies, counts)
    stratum_of = np.zeros(len(sizes), dtype=np.intp)
    if strata is not None:
        np.maximum.at(stratum_of, studies, strata)
    filled = np.zeros((stratum_of.max(initial=0) + 1, min(folds, len(sizes))))
    total, fold_of = filled.sum(axis=0), np.zeros(len(sizes), dtype=np.intp)
    for study in np.random.default_rng(seed).permutation(len(sizes)):
        own = filled[stratum_of[study]]
        fold_of[study] = fold = np.lexsort((total, own))[0]
        own[fold] += sizes[study]
        total[fold] += sizes[study]
    return fold_of[studies]


def random_folds(counts: Mask, folds: int, seed: int) -> Codes:
    """Each test's fold when no notice is taken of studies."""
    order = np.random.default_rng(seed).permutation(len(counts))
    order = order[np.argsort(~counts[order], kind="stable")]
    return np.argsort(order) % folds


@dataclass(frozen=True, eq=False)
class Split:
    """Every current test of one kind, in the order of its revisions, with its fold."""

    revisions: NDArray[np.int64]
    measured: Floats
    teaches: Mask
    """The tests that a fit may see: measured, not left out, and one copy of each."""
    studies: Codes
    folds: Codes
    random_folds: Codes
    """The same number of folds, dealt test by test: the split that flatters."""

    @property
    def digest(self) -> str:
        """Differs whenever a held-out prediction could. With nothing to learn from, none can."""
        total = hashlib.sha256()
        if self.teaches.any():
            for values in (self.revisions, self.teaches, self.studies, self.folds):
                total.update(values.astype("<i8").tobytes())
        return total.hexdigest()
