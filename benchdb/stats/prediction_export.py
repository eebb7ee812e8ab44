"""Exporting every stored prediction beside its measurement."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchdb.stats.metrics import ratio_of
from benchdb.stats.selection.apply import select
from benchdb.stats.selection.sample import UNMEASURED, Sample
from benchdb.stats.selection.scores import load_scores
from benchdb.stats.selection.selection import Selection
from benchdb.storage.database import Database

COLUMNS = (
    *("dataset", "study", "specimen", "model", "status", "reason"),
    *(
        "measured",
        "predicted",
        "low",
        "high",
        "ratio",
        "mode",
        "assumptions",
        "left_out",
        "counted",
    ),
)


def prediction_rows(
    db: Database,
    kind: str,
    datasets: Sequence[str] = (),
    models: Sequence[str] = (),
    *,
    run: int | None = None,
    track: str | None = None,
) -> pd.DataFrame:
    """List the predictions, with a row for each specimen and model, whatever its status.

    Args:
        db: The database.
        kind: "bond", "shear" or "flexure".
        datasets: Only these datasets.
        models: Only these models.
        run: As they were after this run.
        track: Only the tests that match this track's filters.

    Returns:
        ``measured`` and ``predicted`` in kN or kNm, and their ``ratio``. A report on the same
        selection uses the rows that are ``counted``. For the others, ``left_out`` says why not.
    """
    scores = load_scores(db, kind, run, assumptions=True)
    sample = select(scores, Selection(kind, datasets=datasets, models=models, run=run, track=track))
    rows = np.union1d(sample.rows, sample.omitted.index)
    specimens = scores.specimens[["dataset", "study", "specimen", "measured"]].take(rows)
    parts = [
        specimens.join(sample.scores.predictions[model]).assign(
            model=model, left_out=_reasons(sample, model)
        )
        for model in sample.models
    ]
    if not parts:
        return pd.DataFrame(columns=list(COLUMNS))
    table = pd.concat(parts, ignore_index=True)
    table["status"] = table["status"].astype("str")
    table["ratio"] = ratio_of(table["measured"].to_numpy(), table["predicted"].to_numpy())
    return table.assign(counted=table["left_out"].isna())[list(COLUMNS)]


def _reasons(sample: Sample, model: str) -> pd.Series:
    """Return why each specimen does not count for a model, by its position in the scores."""
    status = sample.scores.predictions[model]["status"].take(sample.rows).astype("str")
    reasons = status.mask(sample.predicted[model] == 0, "a prediction of zero")
    reasons = reasons.mask(np.isnan(sample.measured), UNMEASURED)
    return pd.concat([sample.omitted, reasons[np.isnan(sample.judged(model))]])
