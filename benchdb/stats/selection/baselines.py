"""Baselines: very simple predictions, to show how much a model's mechanics really add.

A baseline is one size of the specimen times a constant. For each study, the constant is the median
of measured / size in the other studies, so the baseline's median ratio is about 1.

Baselines get no rank. Models are compared with them on scatter alone, which is computed from
measured / size, so that the choice of constant cannot matter.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter import Status
from benchdb.adapter.batch import Floats
from benchdb.adapter.learner import HELD_OUT
from benchdb.stats.bias_correction import held_out_factors, held_out_medians
from benchdb.stats.metrics import ratio_of
from benchdb.stats.selection.scores import STATUS, STATUSES, Scores
from benchdb.stats.selection.studies import Studies
from benchdb.storage.predictions import ScoredModel


@dataclass(frozen=True)
class Baseline:
    """One baseline.

    Attributes:
        id: It has a colon, which a model's id cannot have.
        name: What a sentence calls it.
        formula: What a table calls it on a track with version 2 of the methods.
        size: Gives the quantity that the constant multiplies, for each test of the kind.
    """

    id: str
    name: str
    formula: str
    size: Callable[[Scores], Floats | pd.Series]


def _web_area(scores: Scores) -> pd.Series:
    tests = scores.specimens
    return tests.web_width_mm * tests.depth_mm.fillna(tests.frp_height_mm)


_CONSTANT = Baseline(
    "baseline:constant", "a single constant", "one value", lambda s: np.ones(len(s.specimens))
)
BASELINES = {
    "bond": (
        Baseline(
            "baseline:width",
            "a constant times the FRP width",
            "c × FRP width",
            lambda s: s.specimens.frp_width_mm,
        ),
        _CONSTANT,
    ),
    "shear": (
        Baseline("baseline:web", "a constant times the web area", "c × web area", _web_area),
        _CONSTANT,
    ),
    "flexure": (
        Baseline(
            "baseline:geometric",
            "a section analysis without debonding",
            "c × √(plain × composite capacity)",
            lambda s: np.sqrt(s.plain_capacity * s.composite_capacity),
        ),
        Baseline(
            "baseline:plain",
            "a section analysis without the FRP",
            "c × plain capacity",
            lambda s: s.plain_capacity,
        ),
    ),
}


def with_baselines(
    scores: Scores, rows: NDArray[np.intp], studies: Studies, methods: int
) -> Scores:
    """Add the baselines' predictions to the scores, as if they were models.

    Args:
        scores: The tests of one kind.
        rows: The positions of the selected tests, on which the constants are fitted.
        studies: The study of each selected test.
        methods: The version of the methods. Version 2 chose the constant with the fewest points.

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
    held_out = held_out_medians if methods >= 3 else held_out_factors
    for baseline, size in sizes.items():
        declared: dict[str, Any] = {"baseline": True, "name": baseline.name}
        if methods >= 3:
            declared |= {"title": f"Baseline: {baseline.name.removeprefix('a ')}", "level": "mean"}
        else:
            declared |= {"title": f"Baseline: {baseline.formula}", "level": "nominal"}
        ratios = ratio_of(measured, size)
        constants = held_out(ratios, studies.codes)
        if not np.isnan(constants).any():
            declared["training"] = HELD_OUT
        else:
            # With only one study nothing can be held out, so the baseline is marked as fitted.
            # It gets the constant that a test of one more study would get.
            one_more = np.append(np.zeros(len(ratios), dtype=np.intp), 1)
            constants = held_out(np.append(ratios, np.nan), one_more)[-1:]
            declared["fitted_on"] = scores.specimens["dataset"].unique().tolist()
        models[baseline.id] = ScoredModel(baseline.id, scores.kind, "1", "", 0, 0, declared)
        predictions[baseline.id] = _as_stored(size, constants, rows, len(scores.specimens))
    return replace(scores, models=models, predictions=predictions, source=scores)


def ratios_to_size(scores: Scores, baseline: str, rows: NDArray[np.intp]) -> Floats:
    """Return measured / size for some tests: a baseline's ratios before any constant."""
    size = scores.outcome(baseline, "size")
    return ratio_of(scores.array("measured")[rows], size[rows])


def _size(baseline: Baseline, scores: Scores) -> Floats:
    return scores.kept(baseline, lambda: np.asarray(baseline.size(scores), dtype=float))


def _as_stored(size: Floats, constants: Floats, rows: NDArray[np.intp], tests: int) -> pd.DataFrame:
    """Lay out a baseline's predictions as those of a model are, with its ``size`` beside them."""
    predicted, sizes, blank = np.full((3, tests), np.nan)
    predicted[rows], sizes[rows] = size * constants, size
    statuses = [STATUSES.index(each.value) for each in (Status.NOT_APPLICABLE, Status.OK)]
    status = pd.Categorical.from_codes(np.where(np.isnan(predicted), *statuses), dtype=STATUS)
    blanks = dict.fromkeys(("reason", "low", "high", "mode"), blank)
    columns = {"status": status, "predicted": predicted, **blanks, "size": sizes}
    return pd.DataFrame(columns, copy=False)
