"""One model's row of a leaderboard."""

import math
from typing import Any

import numpy as np

from benchdb.adapter.batch import Floats
from benchdb.adapter.learner import HELD_OUT, SELF_DECLARED
from benchdb.stats.metrics import percent, root_mean_square, statistics
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.stats.selection.scores import STATUSES
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import losses, rescaled

ERRORS = ("r2", "rmse", "mae", "mape")
GAINS = ("gain_n", "gain_mean", "gain_median", "gain_cov")

LEAST_GAIN = 0.1
"""Of M_0. A smaller predicted gain is within M_0's own error, and a ratio to it is noise."""


class Account:
    """What became of each of a sample's specimens in one model."""

    def __init__(self, sample: Sample, model: str, studies: Studies) -> None:
        scored = sample.scores.models[model]
        self.sample = sample
        self.measured, self.ratios = sample.measured, sample.judged(model)
        self.predicted, self.fitted = sample.predicted[model], sample.fitted(model)
        self.rescaled = rescaled(sample, model, studies)
        self.statuses, self.low, self.high = (
            sample.scores.outcome(model, name)[sample.rows] for name in ("status", "low", "high")
        )
        declared = scored.declaration
        words = ("verification", "level", "origin", "training")
        self.about = {
            "model": model,
            "title": sample.scores.titles[model],
            **{name: declared.get(name) or "" for name in words},
            **{name: bool(declared.get(name)) for name in ("baseline", "current_code")},
            "held_out": declared.get("training") in (HELD_OUT, SELF_DECLARED),
            "version": scored.version,
            "fingerprint": scored.fingerprint[:12],
            "stale": sample.stale(model),
        }

    def of(self, rows: Positions) -> dict[str, Any]:
        """Its figures on some of the tests."""
        ratios, measured, predicted = self.ratios[rows], self.measured[rows], self.predicted[rows]
        counted, known = ~np.isnan(ratios), ~np.isnan(measured)
        ranged = counted & ~np.isnan(self.low[rows])
        inside = (self.low[rows] <= measured) & (measured <= self.high[rows])
        statuses = np.bincount(self.statuses[rows], minlength=len(STATUSES)).tolist()
        extrapolated = counted & (self.statuses[rows] == STATUSES.index("extrapolated"))
        covered = counted if self.sample.track else known & (predicted > 0)
        return {
            **self.about,
            **statistics(ratios),
            **dict(zip(STATUSES, statuses, strict=True)),
            "specimens": len(rows),
            "in_range": percent((ranged & inside).sum(), ranged.sum()),
            "coverage": percent(covered.sum(), known.sum()),
            "zero_predictions": int((known & (predicted == 0)).sum()),
            "zero_measurements": int((ratios == 0).sum()),
            "unmeasured": int((~known).sum()),
            "fitted": bool((counted & self.fitted[rows]).any()),
            "extrapolated_share": percent(extrapolated.sum(), counted.sum()),
            **(self._beyond_the_level(rows[counted]) if counted.any() else {}),
            **(self._gains(rows[counted]) if self.sample.scores.kind == "flexure" else {}),
        }

    def judged_by(self, criterion: str) -> Floats:
        """The ratios from which a figure is computed."""
        return self.rescaled if criterion == "rescaled_points" else self.ratios

    def _beyond_the_level(self, rows: Positions) -> dict[str, float]:
        ratios, measured = self.ratios[rows], self.measured[rows]
        logs = np.sort(np.log(ratios[(ratios > 0) & np.isfinite(ratios)]))
        errors = np.abs(self.predicted[rows] - measured)
        relative = errors[measured > 0] / measured[measured > 0]
        return {
            "log_std": float(logs.std(ddof=1)) if len(logs) > 1 else math.nan,
            "rescaled_points": float(losses("rescaled_points", self.rescaled[rows]).mean()),
            "r2": 1 - np.mean(errors**2) / measured.var() if np.ptp(measured) else math.nan,
            "rmse": root_mean_square(errors),
            "mae": float(errors.mean()),
            "mape": percent(relative.sum(), len(relative)),
        }

    def _gains(self, rows: Positions) -> dict[str, float]:
        plain = self.sample.scores.plain_capacity[self.sample.rows[rows]]
        expected = self.predicted[rows] - plain
        telling = (plain > 0) & (expected >= LEAST_GAIN * plain)
        figures = statistics((self.measured[rows] - plain)[telling] / expected[telling])
        return {name: figures[name.removeprefix("gain_")] for name in GAINS}
