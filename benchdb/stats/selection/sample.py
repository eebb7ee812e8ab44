"""A sample: the tests that a selection picks, with the ratios of each model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb._util.plurals import count
from benchdb.adapter.batch import Floats, Mask
from benchdb.errors import BenchdbError
from benchdb.fields.quantities import quantities
from benchdb.stats.demerit_points import BANDS, band_of
from benchdb.stats.metrics import percent
from benchdb.stats.selection.filters import quantity_of, suggestion
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import Track

Positions = NDArray[np.intp]

UNMEASURED = "with no measured value"

# An assumption that fills a smaller share of the tests cannot move the statistics far.
_FEW_BLANKS = 0.25
_IDENTITY = ("specimen_id", "revision_id", "dataset", "study", "specimen")


@dataclass(frozen=True)
class CommonTests:
    """What it cost to keep only the tests that all models score.

    Attributes:
        shared: The number of tests that remain.
        compared: How many tests each compared model scores by itself, the widest model first.
        aside: The same for the models that were set aside.
    """

    shared: int
    compared: dict[str, int]
    aside: dict[str, int]

    def notes(self, name_of: Callable[[str], str] = str) -> tuple[str, ...]:
        """Say this in words. ``name_of`` turns a model's id into what the reader calls it."""
        notes, sizes = [], [f"{n:,} ({name_of(model)})" for model, n in self.compared.items()]
        if self.shared < max(self.compared.values()):
            notes.append(
                f"The models have {self.shared:,} tests in common. Alone, they score from "
                f"{sizes[-1]} to {sizes[0]}."
            )
        if self.aside:
            listed = ", ".join(f"{name_of(model)} (n = {n:,})" for model, n in self.aside.items())
            notes.append(
                f"Not compared, as they would leave too few tests in common: {listed}. "
                "Name the models to compare them anyway."
            )
        return tuple(notes)


@dataclass(frozen=True, eq=False)
class Sample:
    """The selected tests and each model's ratios on them. Get one from `Bench.sample`.

    Every array has one value for each row of ``specimens``. Forces are in kN, and moments in kNm.

    Attributes:
        scores: All the tests of this kind, from which these were selected.
        selection: What was asked for.
        models: The ids of the models.
        rows: The position of each selected specimen in ``scores``.
        ratios: Measured / predicted, by model. NaN for a test that does not count for that model.
        predicted: The predictions at the selection's bound, by model. NaN where they do not count.
        omitted: Why each specimen that matched the filters was left out, by position in ``scores``.
        cautions: What the reader should know about the tests in common, in words.
        track: The track that was selected, if any.
        common: The facts behind ``cautions``.

    Example:
        >>> sample = bench.sample("shear", models=["bianco2006-pm"])
        >>> ratios = sample.points(["fc_mpa"])[["specimen", "fc_mpa", "ratio"]]
    """

    scores: Scores
    selection: Selection
    models: tuple[str, ...]
    rows: Positions
    ratios: dict[str, Floats]
    predicted: dict[str, Floats]
    omitted: pd.Series
    cautions: tuple[str, ...] = ()
    track: Track | None = None
    common: CommonTests | None = None

    @cached_property
    def specimens(self) -> pd.DataFrame:
        """The selected specimens, with the columns of `Scores.specimens`."""
        return self.scores.specimens.take(self.rows).reset_index(drop=True)

    @cached_property
    def measured(self) -> Floats:
        """The test results. NaN for a specimen without one, such as a control beam in shear."""
        return np.asarray(self.scores.array("measured")[self.rows], dtype=float)

    @property
    def subset(self) -> str:
        """The selection in words."""
        track, scores = self.track, self.scores
        words = self.selection.describe(
            f"track {track.id}, version {track.version} ({track.definition})" if track else ""
        )
        if scores.waiting:
            words += f"; as of run {scores.last_run}, before {self.waiting_tests}"
        return words

    @property
    def waiting_tests(self) -> str:
        """The tests that a last complete board does not have yet, in words."""
        return count(self.scores.waiting, "new or edited test")

    @property
    def methods(self) -> int:
        """The version of the statistical methods: that of the track, or else that of the run."""
        return self.track.methods if self.track else self.scores.methods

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
        """List the specimens that were left out, each with its ``reason`` and ``detail``."""
        specimens = self.scores.specimens.take(self.omitted.index)
        reasons = {"reason": self.omitted.to_numpy(), "detail": specimens["left_out_reason"]}
        return specimens[list(_IDENTITY)].assign(**reasons).reset_index(drop=True)

    def ratios_of(self, model: str) -> Floats:
        """Return one model's ratios, or raise an error if it is not in the selection."""
        if model not in self.ratios:
            hint = suggestion(model, self.models)
            raise BenchdbError(f"{model!r} is not among the selection's models.{hint}")
        return self.ratios[model]

    def judged(self, model: str) -> Floats:
        """Return the ratios on which a model is ranked. On a track, predicting 0 gives infinity."""
        ratios = self.ratios_of(model)
        return np.where(self.predicted[model] == 0, np.inf, ratios) if self.track else ratios

    def shared_by(self, *models: str) -> "Sample":
        """Return the sample of the tests that all these models predict. The rest are left out."""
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
        """Mark the tests of the datasets that a model was fitted to, and their duplicates."""
        datasets = self.scores.models[model].declaration.get("fitted_on")
        if not datasets:
            return np.zeros(len(self.rows), dtype=bool)
        own = self.scores.specimens["dataset"].isin(datasets).to_numpy()
        groups = self.scores.array("duplicate_group")
        return np.asarray((own | np.isin(groups, groups[own]))[self.rows])

    def for_another_technique(self, model: str) -> bool:
        """Return whether most of the tests use a technique that the model is not written for."""
        own = self.scores.models[model].declaration.get("technique")
        if not own:
            return False
        other = "NSM" if own == "EB" else "EB"
        return bool(2 * (self.scores.array("technique")[self.rows] == other).sum() > len(self.rows))

    def sensitive_to(self, model: str) -> list[str]:
        """Return the assumptions that a model's scores on these tests depend on strongly."""
        declared = self.scores.models[model].declaration.get("sensitive_to", {})
        counted = self.rows[~np.isnan(self.judged(model))]
        return [
            assumption
            for assumption, column in declared.items()
            if column not in self.scores.specimens
            or pd.isna(self.scores.array(column)[counted]).sum() > _FEW_BLANKS * len(counted)
        ]

    def waiting(self, model: str) -> int:
        """Count the selected specimens that a model has not scored yet."""
        return int(self.scores.unscored(model)[self.rows].sum())

    def in_progress(self, model: str) -> bool:
        """Return whether a model is costly, and has yet to score some selected specimens."""
        return self.scores.in_progress(model, self.rows)

    def stale(self, model: str) -> str:
        """Return why a model's scores are out of date, such as "new tests"; "" if they are not."""
        is_behind = self.waiting(model) and not self.in_progress(model)
        return self.scores.states.get(model) or ("new tests" if is_behind else "")

    def points(
        self, columns: Sequence[str] = (), *, models: Sequence[str] = (), zeros: bool = False
    ) -> pd.DataFrame:
        """List the ratios, with a row for each test and model.

        Args:
            columns: Further columns, derived quantities or extra columns to include.
            models: Only these models. By default, all.
            zeros: Also list the tests that a model predicts as zero. Their ratio is NaN.

        Returns:
            The specimen's names, ``measured``, ``predicted``, ``ratio``, ``band`` and ``status``.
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
