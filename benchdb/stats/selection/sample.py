"""The tests and ratios that a selection picks. Every analysis starts from one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats, Mask
from benchdb.errors import BenchdbError
from benchdb.fields.quantities import quantities
from benchdb.stats.metrics import BANDS, band_of, percent
from benchdb.stats.selection.filters import quantity_of, suggestion
from benchdb.stats.selection.scores import STATUSES, UNSCORED, Scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import Track

Positions = NDArray[np.intp]

UNMEASURED = "with no measured value"

_IDENTITY = ("specimen_id", "revision_id", "dataset", "study", "specimen")


@dataclass(frozen=True, eq=False)
class Sample:
    """What `select` returns. Its arrays run row for row with ``specimens``."""

    scores: Scores
    selection: Selection
    models: tuple[str, ...]
    rows: Positions
    """Where its specimens stand in ``scores``."""
    ratios: dict[str, Floats]
    """By model; NaN for a test that does not count for that model."""
    predicted: dict[str, Floats]
    """By model, at the selection's bound; NaN where the status is not one that counts."""
    omitted: pd.Series
    """Why each specimen that matched the filters was left out, by its position in ``scores``."""
    cautions: tuple[str, ...] = ()
    track: Track | None = None

    @cached_property
    def specimens(self) -> pd.DataFrame:
        """The selected specimens, with the columns of `Scores.specimens`."""
        return self.scores.specimens.take(self.rows).reset_index(drop=True)

    @cached_property
    def measured(self) -> Floats:
        """NaN for a specimen with no measured value, such as a reference beam in shear."""
        return np.asarray(self.scores.array("measured")[self.rows], dtype=float)

    @property
    def subset(self) -> str:
        """The selection in words."""
        track = self.track
        return self.selection.describe(
            f"track {track.id}, version {track.version} ({track.definition})" if track else ""
        )

    @property
    def baselines(self) -> tuple[str, ...]:
        """The ids of a track's baselines. They are among ``scores.models``, but in no registry."""
        return tuple(name for name, m in self.scores.models.items() if "baseline" in m.declaration)

    @property
    def checked_share(self) -> float:
        """The percentage of its tests that have been checked against their original papers."""
        return percent(self.scores.array("checked")[self.rows].sum(), len(self.rows))

    @property
    def left_out(self) -> dict[str, int]:
        """How many specimens were left out, for each reason."""
        return {str(why): int(n) for why, n in self.omitted.value_counts().sort_index().items()}

    def left_out_specimens(self) -> pd.DataFrame:
        """Each specimen that was left out, with the ``reason`` and the user's or rule's words."""
        specimens = self.scores.specimens.take(self.omitted.index)
        reasons = {"reason": self.omitted.to_numpy(), "detail": specimens["left_out_reason"]}
        return specimens[list(_IDENTITY)].assign(**reasons).reset_index(drop=True)

    def ratios_of(self, model: str) -> Floats:
        """One model's ratios, or an error if it is not in the selection."""
        if model not in self.ratios:
            hint = suggestion(model, self.models)
            raise BenchdbError(f"{model!r} is not among the selection's models.{hint}")
        return self.ratios[model]

    def judged(self, model: str) -> Floats:
        """The ratios on which a model is ranked. On a track, predicting zero gives infinity."""
        ratios = self.ratios_of(model)
        return np.where(self.predicted[model] == 0, np.inf, ratios) if self.track else ratios

    def shared_by(self, *models: str) -> "Sample":
        """The tests that all these models are judged on. The rest join those left out."""
        kept = ~np.isnan(np.sum([self.judged(model) for model in models], axis=0))
        if kept.all():
            return self
        lost = pd.Series("not scored by each model compared", index=self.rows[~kept], dtype="str")
        lost[np.isnan(self.measured[~kept])] = UNMEASURED
        return replace(
            self,
            rows=self.rows[kept],
            ratios={name: values[kept] for name, values in self.ratios.items()},
            predicted={name: values[kept] for name, values in self.predicted.items()},
            omitted=pd.concat([self.omitted, lost]).sort_index(),
        )

    def fitted(self, model: str) -> Mask:
        """The tests of the datasets that a model was fitted to, and their copies elsewhere."""
        datasets = self.scores.models[model].declaration.get("fitted_on")
        if not datasets:
            return np.zeros(len(self.rows), dtype=bool)
        own = self.scores.specimens["dataset"].isin(datasets).to_numpy()
        groups = self.scores.array("duplicate_group")
        return np.asarray((own | np.isin(groups, groups[own]))[self.rows])

    def waiting(self, model: str) -> int:
        """How many of its specimens a model has not scored yet."""
        return int(
            (self.scores.outcome(model, "status")[self.rows] == STATUSES.index(UNSCORED)).sum()
        )

    def stale(self, model: str) -> str:
        """Empty for fresh scores; else "new tests", or its state in `Scores.states`."""
        return self.scores.states.get(model) or ("new tests" if self.waiting(model) else "")

    def points(
        self, columns: Sequence[str] = (), *, models: Sequence[str] = (), zeros: bool = False
    ) -> pd.DataFrame:
        """A row for each ratio, with the specimen's ids and any other ``columns`` or quantities.

        ``zeros`` adds the tests that a model predicts as zero, whose ratio is NaN.
        """
        shown = self.specimens[[*_IDENTITY, "failure_mode", "flags", "measured"]].copy()
        for name in columns:
            ours = name in quantities(self.scores.kind)
            if not ours and (name in self.specimens or name in self.scores.extras):
                shown[name] = self.scores.column(name).array[self.rows]
            else:
                shown[name] = quantity_of(self.scores, name).of(self.specimens)
        parts = [self._points(shown, model, zeros) for model in models or self.models]
        if parts:
            return pd.concat(parts, ignore_index=True)
        empty = ("model", "status", "mode", "predicted", "low", "high", "ratio", "band")
        return shown[:0].reindex(columns=[*shown, *empty])

    def _points(self, shown: pd.DataFrame, model: str, zeros: bool) -> pd.DataFrame:
        ratios, predicted = self.ratios_of(model), self.predicted[model]
        wanted = ~np.isnan(ratios) | (zeros & (predicted == 0) & ~np.isnan(self.measured))
        stored = self.scores.predictions[model].take(self.rows[wanted])
        judged = self.judged(model)[wanted]
        bands = np.where(np.isnan(judged), -1, band_of(judged))
        return shown[wanted].assign(
            model=model,
            status=stored["status"].array,
            mode=stored["mode"].array,
            predicted=predicted[wanted],
            low=stored["low"].to_numpy(),
            high=stored["high"].to_numpy(),
            ratio=ratios[wanted],
            band=pd.Categorical.from_codes(bands, [band.label for band in BANDS]),
        )
