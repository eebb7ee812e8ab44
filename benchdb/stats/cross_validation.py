"""How much a random split flatters a learner."""

import json

import numpy as np
import pandas as pd

from benchdb.adapter.learner import HELD_OUT
from benchdb.errors import BenchdbError
from benchdb.stats.metrics import ratio_of, statistics
from benchdb.stats.selection.sample import Sample
from benchdb.storage.database import Database
from benchdb.storage.predictions import load_predictions

_FIGURES = ("n", "mean", "cov", "p05", "demerit_points")


def compare_splits(db: Database, sample: Sample, model: str) -> pd.DataFrame:
    """A learner's figures with studies held out, and on a random split of the very same tests."""
    honest, scored = sample.ratios_of(model), sample.scores.models.get(model)
    if scored is None or scored.declaration.get("training") != HELD_OUT:
        raise BenchdbError(f"{model} is not trained by benchdb, so it has no splits to compare.")
    with db.read() as connection:
        stored = load_predictions(connection, scored, run=sample.scores.run, columns=["details"])
    details = stored.set_index("revision_id")["details"].reindex(sample.specimens["revision_id"])
    predicted = [json.loads(text).get("random_split") for text in details.fillna("{}")]
    flattered = ratio_of(sample.measured, np.array(predicted, dtype=float))
    both = ~np.isnan(honest) & ~np.isnan(flattered)
    rows = []
    for split, ratios in (("studies held out", honest[both]), ("random split", flattered[both])):
        figures = statistics(ratios)
        logs = pd.Series(np.log(ratios[ratios > 0]))
        rows.append({"split": split, **{n: figures[n] for n in _FIGURES}, "log_std": logs.std()})
    return pd.DataFrame(rows).assign(subset=sample.subset)
