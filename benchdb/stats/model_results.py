"""One model's results on a sample, and its row of a leaderboard."""

from functools import cached_property
from typing import Any

import numpy as np

from benchdb.adapter.batch import Floats
from benchdb.adapter.learner import HELD_OUT, SELF_DECLARED
from benchdb.stats.bias_correction import held_out_factors
from benchdb.stats.metrics import (
    METRICS,
    Predictions,
    Ratios,
    evaluate_metrics,
    percent,
)
from benchdb.stats.selection.baselines import ratios_to_size
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.stats.selection.scores import STATUSES
from benchdb.stats.selection.studies import Studies

Row = dict[str, Any]


class ModelResults:
    """One model's prediction, status and ratio for each test of a sample.

    Args:
        sample: The selected tests.
        model: The model's id.
        studies: The study of each of the sample's tests.
    """

    def __init__(self, sample: Sample, model: str, studies: Studies) -> None:
        self.sample, self.model, self.studies = sample, model, studies
        self.ratios, self.predicted = sample.judged(model), sample.predicted[model]
        self.fitted = sample.fitted(model)
        self.statuses, self.low, self.high = (
            sample.scores.outcome(model, name)[sample.rows] for name in ("status", "low", "high")
        )

    @cached_property
    def rescaled(self) -> Floats:
        """The ratios after the bias correction."""
        if self.model in self.sample.baselines and self.sample.methods < 3:
            return np.where(self.fitted, np.nan, self.ratios)  # Its constant was this correction.
        ratios = self._without_constant
        return np.asarray(ratios / held_out_factors(ratios, self.studies.codes))

    def ratios_for(self, metric: str) -> Floats:
        """Return the ratios from which a metric's per-test loss is computed."""
        if METRICS[metric].rescaled:
            return self.rescaled
        return self._without_constant if metric == "log_std" else self.ratios

    @cached_property
    def _without_constant(self) -> Floats:
        """A baseline's constant differs a little by study, which must not add to its scatter."""
        if self.model in self.sample.baselines and self.sample.methods >= 3:
            return ratios_to_size(self.sample.scores, self.model, self.sample.rows)
        return self.ratios

    def row(self, tests: Positions) -> Row:
        """Return the model's leaderboard row for some of the sample's tests, without a rank."""
        ratios, predicted = self.ratios[tests], self.predicted[tests]
        measured = self.sample.measured[tests]
        counted, known = ~np.isnan(ratios), ~np.isnan(measured)
        ranged = counted & ~np.isnan(self.low[tests])
        inside = (self.low[tests] <= measured) & (measured <= self.high[tests])
        statuses = np.bincount(self.statuses[tests], minlength=len(STATUSES)).tolist()
        extrapolated = counted & (self.statuses[tests] == STATUSES.index("extrapolated"))
        covered = counted if self.sample.track else known & (predicted > 0)
        return {
            **self._description,
            **self._metrics(tests[counted]),
            **dict(zip(STATUSES, statuses, strict=True)),
            "specimens": len(tests),
            "in_range": percent((ranged & inside).sum(), ranged.sum()),
            "coverage": percent(covered.sum(), known.sum()),
            "zero_predictions": int((known & (predicted == 0)).sum()),
            "zero_measurements": int((ratios == 0).sum()),
            "unmeasured": int((~known).sum()),
            "fitted": bool((counted & self.fitted[tests]).any()),
            "extrapolated_share": percent(extrapolated.sum(), counted.sum()),
        }

    def _metrics(self, tests: Positions) -> dict[str, float]:
        sample, kind = self.sample, self.sample.scores.kind
        plain = np.full(len(tests), np.nan)
        if kind == "flexure":
            plain = sample.scores.plain_capacity[sample.rows[tests]]
        elif kind == "shear":
            plain = (
                sample.scores.array("total_shear_kn")[sample.rows[tests]] - sample.measured[tests]
            )
        data = Predictions(
            self.ratios[tests],
            sample.measured[tests],
            self.predicted[tests],
            self.rescaled[tests],
            plain,
        )
        metrics = (m for m in METRICS.values() if m.kind in (None, kind))
        values = evaluate_metrics(metrics, data)
        if self._without_constant is not self.ratios:
            values |= evaluate_metrics([METRICS["log_std"]], Ratios(self._without_constant[tests]))
        return values

    @cached_property
    def _description(self) -> Row:
        """The columns that describe the model, which are the same for every group of tests."""
        scored = self.sample.scores.models[self.model]
        declared = scored.declaration
        words = ("verification", "level", "origin", "training")
        return {
            "model": self.model,
            "title": self.sample.scores.titles[self.model],
            **{name: declared.get(name) or "" for name in words},
            **{name: bool(declared.get(name)) for name in ("baseline", "current_code")},
            "held_out": declared.get("training") in (HELD_OUT, SELF_DECLARED),
            "version": scored.version,
            "fingerprint": scored.fingerprint[:12],
            "stale": self.sample.stale(self.model),
            "sensitive_to": ", ".join(self.sample.sensitive_to(self.model)),
        }
