"""Grouped k-fold cross-validation by study, which is how learners are scored.

Tests of one study share materials, a rig and a laboratory. If some are training rows and others are
predicted, information leaks between them and the error has an optimistic bias. So each study goes
whole into one of k folds, and test i is predicted by a fit to all the other folds:

    predicted_i = f_k(x_i), where k is the fold of i and f_k is fitted without fold k.

Ordinary (ungrouped) k-fold cross-validation is run beside it, only to show the size of that bias.

Where the folds are used:

- `training_set.load_split` makes them for scoring, and for ``benchdb folds``.
- `scoring.scorer` runs `PredictFolds` and `merge_folds` to score a learner.
- `stats.calibration` calls `assign_folds` to cross-validate calibrated parameters.
- `stats.cross_validation` compares the grouped and the ungrouped predictions.

Reference: Roberts et al. (2017), "Cross-validation strategies for data with temporal, spatial,
hierarchical, or phylogenetic structure", Ecography 40(8), 913-929.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter import Model, Outcome, Status, evaluate
from benchdb.adapter.batch import Columns, Floats, Mask
from benchdb.adapter.learner import Learner
from benchdb.scoring.learning.estimators import Codes, has_formula
from benchdb.scoring.learning.fitting import Targets, Trainer

ALL_TESTS = -1
"""A fold number for the fit that holds nothing out. Only the formula of that fit is kept."""


def assign_folds(
    studies: Codes,
    folds: int,
    seed: int,
    *,
    strata: Codes | None = None,
    counts: Mask | None = None,
) -> Codes:
    """Assign whole studies to folds of about equal size.

    The studies are shuffled, and each in turn joins the fold that is smallest so far.

    Args:
        studies: The study number of each test, counted from 0.
        folds: The number of folds. Fewer are used if there are fewer studies.
        seed: The seed of the shuffle.
        strata: The stratum number of each test. A study then joins the fold with the fewest tests
            of its own stratum, so that a small stratum is also spread over the folds.
        counts: True for the tests that count towards the size of a fold. By default, all do.

    Returns:
        The fold of each test, counted from 0.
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
    """Return a random fold for each test, ignoring studies (ordinary k-fold).

    The tests that ``counts`` marks are spread evenly over the folds.
    """
    order = np.random.default_rng(seed).permutation(len(counts))
    order = order[np.argsort(~counts[order], kind="stable")]
    return np.argsort(order) % folds


@dataclass(frozen=True, eq=False)
class Split:
    """All current tests of one kind with their folds, in the order of their revision ids.

    Attributes:
        revisions: The revision id of each test.
        measured: The measured result, in kN or kNm; NaN if there is none.
        teaches: True for the training rows: tests that are measured and not left out of reports,
            with one copy of each duplicate.
        studies: The study number of each test.
        folds: The fold of each test, grouped by study.
        random_folds: The fold of each test in the ungrouped split, which has an optimistic bias.
    """

    revisions: NDArray[np.int64]
    measured: Floats
    teaches: Mask
    studies: Codes
    folds: Codes
    random_folds: Codes

    @property
    def targets(self) -> Targets:
        """The part of the split that a fit needs."""
        return Targets(self.measured, self.teaches, self.studies)

    @property
    def digest(self) -> str:
        """A hash that changes whenever a held-out prediction could change.

        Without training rows no prediction can change, so the hash is then constant.
        """
        total = hashlib.sha256()
        if self.teaches.any():
            for values in (self.revisions, self.teaches, self.studies, self.folds):
                total.update(values.astype("<i8").tobytes())
        return total.hexdigest()


@dataclass(frozen=True, eq=False)
class PredictFolds:
    """A worker's step that predicts some folds, each from a fit to all the other folds.

    Call it with a learner and the columns of all tests. The outcome has a row for every test, but
    only the rows of ``folds`` are predicted. `merge_folds` joins the outcomes of several steps.
    """

    split: Split
    folds: Sequence[int]

    def __call__(self, learner: Model, columns: Columns) -> Outcome:
        assert isinstance(learner, Learner)
        trainer, split = Trainer(learner, columns, self.split.targets), self.split
        outcome = trainer.outcome.take(np.ones_like(trainer.usable))
        by_random_split = outcome.details["random_split"] = np.full(len(outcome), np.nan)
        for fold in self.folds:
            if fold == ALL_TESTS:
                outcome.details["whole"] = np.full(
                    len(outcome), _formula_of_all_tests(trainer), dtype=object
                )
                continue
            rows = np.flatnonzero((split.folds == fold) & trainer.usable)
            part = trainer.predict(split.folds == fold)
            if part is None and rows.size:
                part = evaluate(learner, {name: column[rows] for name, column in columns.items()})
            if part is not None:
                outcome.place(rows, part)
            if part := trainer.predict(split.random_folds == fold):
                by_random_split[(split.random_folds == fold) & trainer.usable] = part.predicted
        return outcome


def folds_to_fit(learner: Learner, split: Split) -> list[int]:
    """Return the fold numbers, plus `ALL_TESTS` if the estimator has a formula to print."""
    used = np.union1d(split.folds, split.random_folds).tolist()
    return [*used, *([ALL_TESTS] if has_formula(learner.estimator) else [])]


def merge_folds(split: Split, parts: Iterable[tuple[PredictFolds, Outcome]]) -> tuple[Outcome, str]:
    """Join the outcomes of `PredictFolds` steps.

    Returns:
        The out-of-fold outcome of every test, and the formula of the fit to all tests ("" if there
        is none). The details hold ``fold``, counted from 1, and ``random_split``, the prediction
        from the ungrouped split.
    """
    merged, formula = Outcome.blank(len(split.folds)), ""
    by_random_split = np.full(len(merged), np.nan)
    for step, part in parts:
        formula = part.details.pop("whole", [formula])[0]
        if (values := part.details.pop("random_split", None)) is not None:
            by_random_split = np.where(
                np.isin(split.random_folds, step.folds), values, by_random_split
            )
        rows = np.isin(split.folds, step.folds)
        merged.place(np.flatnonzero(rows), part.take(rows))
    scored = np.isin(merged.status, (Status.OK.value, Status.EXTRAPOLATED.value))
    merged.details["fold"] = np.where(scored, split.folds + 1.0, np.nan)
    merged.details["random_split"] = np.where(scored, by_random_split, np.nan)
    return merged, formula


def _formula_of_all_tests(trainer: Trainer) -> str:
    try:
        fitted = trainer.fit(trainer.usable)
        return fitted.formula if fitted else ""
    except Exception:  # the errors of the folds report the cause
        return ""
