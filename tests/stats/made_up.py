"""Made-up specimens and predictions, small enough to check without a computer."""

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED, fields_of
from benchdb.stats import Scores, Selection, select
from benchdb.stats.selection.scores import STATUSES
from benchdb.storage.predictions import ScoredModel


def scores_of(measured, models, *, kind="flexure", fitted_on=(), states=None, **columns):
    """``models`` maps an id to its predictions, or to a dict of prediction columns."""
    size = len(measured)
    blanks = {f.name: np.nan if f.is_numeric else None for f in fields_of(kind)}
    specimens = pd.DataFrame(
        {
            **blanks,
            **dict.fromkeys(("specimen_id", "revision_id"), np.arange(size) + 1),
            **dict.fromkeys(("measured", MEASURED[kind]), np.asarray(measured, dtype=float)),
            **dict.fromkeys(("left_out", "left_out_reason", "flags"), ""),
            **dict.fromkeys(("duplicate_group", "duplicate_rank"), np.nan),
            **dict.fromkeys(("doubted", "checked", "inferred"), False),
            "programme": columns.get("study"),
            "dataset": "made-up",
            "specimen": [f"T{number}" for number in range(size)],
            **columns,
        }
    )
    declared = {"fitted_on": list(fitted_on), "verification": "unverified"}
    return Scores(
        kind=kind,
        run=None,
        last_run=1,
        running=False,
        edited_since=False,
        specimens=specimens,
        models={name: ScoredModel(name, kind, "1", name, 1, 1, declared) for name in models},
        predictions={name: _predictions(given, size) for name, given in models.items()},
        states=states or {},
    )


def _predictions(given, size):
    given = given if isinstance(given, dict) else {"predicted": given}
    blanks = {"reason": None, "low": np.nan, "high": np.nan, "mode": None}
    table = pd.DataFrame(blanks | given, index=range(size)).astype({"predicted": float})
    status = given.get("status", np.where(table["predicted"].isna(), "not_applicable", "ok"))
    return table.assign(status=pd.Categorical(status, categories=STATUSES))


def chosen(scores, **options):
    return select(scores, Selection(scores.kind, **options))


def clustered(random, studies=20, size=8, between=0.15, within=0.1):
    """Lognormal ratios with a median of 1, and the study of each."""
    study = np.repeat(np.arange(studies), size)
    logs = random.normal(0, between, studies)[study] + random.normal(0, within, len(study))
    return np.exp(logs), [f"Study {number:03}" for number in study]
