"""Baselines: very simple predictions, to show how much a model's mechanics really add.

A baseline is one size of the specimen times a constant. For each study the constant is fitted on
the other studies, by `benchdb.stats.bias_correction`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter import Status
from benchdb.adapter.batch import Floats
from benchdb.adapter.learner import HELD_OUT
from benchdb.stats.bias_correction import held_out_factors, in_sample_factor
from benchdb.stats.metrics import ratio_of
from benchdb.stats.selection.scores import STATUS, STATUSES, Scores
from benchdb.stats.selection.studies import Studies
from benchdb.storage.predictions import ScoredModel


@dataclass(frozen=True)
class Baseline:
    """One baseline. Its id has a colon, which a model's id cannot have."""

    id: str
    title: str
    size: Callable[[Scores], Floats | pd.Series]


def _web_area(scores: Scores) -> pd.Series:
    tests = scores.specimens
    return tests.web_width_mm * tests.depth_mm.fillna(tests.frp_height_mm)


_CONSTANT = Baseline("baseline:constant", "one value", lambda s: np.ones(len(s.specimens)))
BASELINES = {
    "bond": (
        Baseline("baseline:width", "c × FRP width", lambda s: s.specimens.frp_width_mm),
        _CONSTANT,
    ),
    "shear": (Baseline("baseline:web", "c × web area", _web_area), _CONSTANT),
    "flexure": (
        Baseline(
            "baseline:geometric",
            "c × √(plain × composite capacity)",
            lambda s: np.sqrt(s.plain_capacity * s.composite_capacity),
        ),
        Baseline("baseline:plain", "c × plain capacity", lambda s: s.plain_capacity),
    ),
}


def with_baselines(scores: Scores, rows: NDArray[np.intp], studies: Studies) -> Scores:
    """Add the baselines' predictions to the scores, as if they were models.

    Args:
        scores: The tests of one kind.
        rows: The positions of the selected tests, on which the constants are fitted.
        studies: The study of each selected test.

    Returns:
        New scores. A baseline has no prediction for a test that lacks its size.
    """
    scores = scores.stored
    sizes = {each: _size(each, scores)[rows] for each in BASELINES[scores.kind]}
    sizes = {each: np.where(size > 0, size, np.nan) for each, size in sizes.items()}
    if all(np.isnan(size).any() for size in sizes.values()):
        sizes[_CONSTANT] = np.ones(len(rows))
    measured = scores.array("measured")[rows]
    models, predictions = dict(scores.models), dict(scores.predictions)
    for baseline, size in sizes.items():
        ratios = ratio_of(measured, size)
        factors = held_out_factors(ratios, studies.codes)
        declared = {"title": f"Baseline: {baseline.title}", "level": "nominal", "baseline": True}
        if not np.isnan(factors).any():
            declared["training"] = HELD_OUT
        else:
            # With only one study, nothing can be held out. It is then marked as fitted.
            factors = in_sample_factor(ratios)
            declared["fitted_on"] = scores.specimens["dataset"].unique().tolist()
        models[baseline.id] = ScoredModel(baseline.id, scores.kind, "1", "", 0, 0, declared)
        predictions[baseline.id] = _as_stored(size * factors, rows, len(scores.specimens))
    return replace(scores, models=models, predictions=predictions, source=scores)


def _size(baseline: Baseline, scores: Scores) -> Floats:
    return scores.kept(baseline, lambda: np.asarray(baseline.size(scores), dtype=float))


def _as_stored(values: Floats, rows: NDArray[np.intp], size: int) -> pd.DataFrame:
    """Lay out a baseline's predictions as those of a model are."""
    predicted, blank = np.full(size, np.nan), np.full(size, np.nan)
    predicted[rows] = values
    statuses = [STATUSES.index(each.value) for each in (Status.NOT_APPLICABLE, Status.OK)]
    status = pd.Categorical.from_codes(np.where(np.isnan(predicted), *statuses), dtype=STATUS)
    blanks = dict.fromkeys(("reason", "low", "high", "mode"), blank)
    return pd.DataFrame({"status": status, "predicted": predicted, **blanks}, copy=False)
