"""Grouped k-fold cross-validation: judging a fit on studies that it has not seen.

Whole studies are assigned to k folds, and each fold is predicted by a fit on the other folds.
Tests of one study resemble each other, so splitting them at random leaks information into the
fit and makes it look better than it is. The folds come from
`benchdb.scoring.learning.cross_validation`, which also cross-validates the trained models.

Reference: Roberts et al. (2017), Cross-validation strategies for data with temporal, spatial,
hierarchical, or phylogenetic structure, Ecography 40(8).
"""

import json

import numpy as np
import pandas as pd

from benchdb._util.progress import Progress
from benchdb.adapter.batch import Floats
from benchdb.adapter.learner import HELD_OUT
from benchdb.errors import BenchdbError
from benchdb.stats.fitting import Fitter
from benchdb.stats.metrics import ratio_of, statistics
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.storage.database import Database
from benchdb.storage.predictions import load_predictions

_FIGURES = ("n", "mean", "cov", "p05", "demerit_points")


def cross_validate_fit(
    fitter: Fitter, fold_of: Positions, progress: Progress | None
) -> tuple[Floats, list[Floats]]:
    """Predict each fold with the parameters that are fitted on the other folds.

    Args:
        fitter: The model and the tests.
        fold_of: Each test's fold from 0, or −1 for a test that is not used.
        progress: Is called before each fit.

    Returns:
        Each test's held-out ratio, and each fold's parameter values. With only one fold nothing
        can be held out: the ratios are NaN and the list is empty.
    """
    count = int(fold_of.max()) + 1
    ratios, fits = np.full(len(fold_of), np.nan), []
    for fold in range(count if count > 1 else 0):
        if progress:
            progress("Calibrating", fold, count + 1)
        fits.append(fitter.fit((fold_of >= 0) & (fold_of != fold)))
        ratios[fold_of == fold] = fitter.ratios(fits[-1], fold_of == fold)
    return ratios, fits


def compare_splits(db: Database, sample: Sample, model: str) -> pd.DataFrame:
    """Show the optimistic bias of a random split, for a model that benchdb trains.

    Returns:
        Two rows of statistics on the same tests: with studies held out, and with a random split.
    """
    by_study, scored = sample.ratios_of(model), sample.scores.models.get(model)
    if scored is None or scored.declaration.get("training") != HELD_OUT:
        raise BenchdbError(f"{model} is not trained by benchdb, so it has no splits to compare.")
    with db.read() as connection:
        stored = load_predictions(connection, scored, run=sample.scores.run, columns=["details"])
    details = stored.set_index("revision_id")["details"].reindex(sample.specimens["revision_id"])
    predicted = [json.loads(text).get("random_split") for text in details.fillna("{}")]
    at_random = ratio_of(sample.measured, np.array(predicted, dtype=float))
    both = ~np.isnan(by_study) & ~np.isnan(at_random)
    rows = []
    for split, ratios in (("studies held out", by_study[both]), ("random split", at_random[both])):
        figures = statistics(ratios)
        logs = pd.Series(np.log(ratios[ratios > 0]))
        rows.append({"split": split, **{n: figures[n] for n in _FIGURES}, "log_std": logs.std()})
    return pd.DataFrame(rows).assign(subset=sample.subset)
