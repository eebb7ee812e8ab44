"""Calibration: refitting a model's parameters, and judging the fit by cross-validation.

The fit minimises Σ ln²(measured / predicted) within the parameters' bounds.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from benchdb._util.progress import Progress
from benchdb.adapter import Model, Parameter
from benchdb.adapter.batch import Floats, Mask
from benchdb.errors import BenchdbError, ModelError, UsageError
from benchdb.scoring.learning.cross_validation import assign_folds
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.cross_validation import cross_validate_fit
from benchdb.stats.diagnostics import zero_warning
from benchdb.stats.fitting import Fitter
from benchdb.stats.metrics import root_mean_square, statistics
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.description import sample_notes
from benchdb.stats.selection.filters import suggestion
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies
from benchdb.storage.database import Database

if TYPE_CHECKING:
    from benchdb.scoring.registry.registry import Registry

_FIGURES = ("n", "mean", "cov", "p05", "demerit_points")
_COLLINEAR = 1e-3


@dataclass(frozen=True, eq=False)
class Calibration:
    """The result of `calibrate`.

    Attributes:
        model: The id of the model that was fitted.
        values: The parameters fitted on all the selected tests, each in its declared unit.
        parameters: A row a parameter: its original and fitted value, its bounds, and its range
            over the folds.
        errors: Statistics of the ratios for the original model, the cross-validated fit ("held
            out") and the fit on its own tests ("fitted"). Judge the fit by the second.
        fitted_on: The datasets that were used.
        subset: The selection in words.
        notes: Whether the fit beats the original, and any warnings.
    """

    model: str
    values: dict[str, float]
    parameters: pd.DataFrame
    errors: pd.DataFrame
    fitted_on: tuple[str, ...]
    subset: str
    notes: tuple[str, ...]

    def table(self) -> pd.DataFrame:
        """Return ``errors``, with each parameter's value as a ``value_<name>`` column."""
        values = {
            f"value_{row.parameter}": self.errors["parameters"].map(
                {"original": row.original, "fitted": row.fitted}
            )
            for row in self.parameters.itertuples()
        }
        return self.errors.assign(**values)

    def save(self, db: Database, registry: Registry, name: str, *, replace: bool = False) -> Model:
        """Store the fit as a variant that is marked as fitted. It is not scored yet."""
        from benchdb.scoring.registry.variants import save_variant

        note = f"Calibrated on {self.errors['n'].max():,} tests: {self.subset}."
        return save_variant(
            db,
            registry,
            name,
            self.model,
            self.values,
            fitted_on=self.fitted_on,
            note=note,
            replace=replace,
        )


def calibrate(
    db: Database,
    registry: Registry,
    model: str,
    selection: Selection | None = None,
    *,
    parameters: Sequence[str] = (),
    folds: int = 5,
    seed: int = 0,
    progress: Progress | None = None,
) -> Calibration:
    """Refit a model's parameters, with k-fold cross-validation by study. Nothing is stored.

    `Bench.calibrate` supplies the first two arguments.

    Args:
        db: The database.
        registry: The installed models.
        model: The model's id. It is used as it is now, on the selected tests that it scores.
        selection: The tests to fit. By default, all of the model's kind.
        parameters: The names of the parameters to fit. By default, all that have bounds.
        folds: The number of folds.
        seed: The seed of the folds and of the solver's starting points.
        progress: Is called as the work advances.

    Returns:
        The fitted values, and the errors before and after.

    Example:
        >>> fit = calibrate(bench.db, bench.registry, "bianco2006-single-strip")
        >>> held_out = fit.errors.set_index("parameters")["log_error"]
    """
    original = registry.get(model)
    selection = selection or Selection(original.kind)
    if selection.kind != original.kind:
        raise UsageError(f"{model} is for {original.kind} tests, not {selection.kind}.")
    if folds < 2:
        raise UsageError("Holding studies out takes at least 2 folds.")
    free = _free_parameters(original, parameters)
    sample = load_sample(db, selection if selection.common else replace(selection, models=()))
    fitter = Fitter(original, free, sample.specimens, selection, Resampling(seed=seed).seed)
    before = fitter.ratios(fitter.original, np.ones(len(sample.rows), dtype=bool))
    if selection.common and sample.models:
        before[np.isnan(sample.ratios[sample.models[0]])] = np.nan
    usable = before > 0
    if usable.sum() <= len(free):
        raise BenchdbError(
            f"{model} scores {usable.sum()} of these tests, too few to fit {len(free)} parameters."
        )

    studies = Studies.of(sample).among(usable)
    fold_of = np.full(len(usable), -1)
    fold_of[usable] = assign_folds(studies.codes, folds, seed)
    held_out, by_fold = cross_validate_fit(fitter, fold_of, progress)
    values = fitter.fit(usable)
    if progress:
        progress("Calibrating", len(by_fold) + 1, len(by_fold) + 1)

    ratios = {"original": before[usable], "held out": held_out[usable]}
    ratios["fitted"] = fitter.ratios(values, usable)
    errors = _errors(ratios, validated=bool(by_fold)).assign(subset=sample.subset)
    slopes = fitter.sensitivity(values, usable)
    fitted_on = tuple(sorted(sample.specimens["dataset"][usable].unique()))
    notes = [*sample_notes(sample), zero_warning(before)]
    if by_fold:
        notes += _conclusion(errors, studies, len(by_fold), int(np.isnan(ratios["held out"]).sum()))
    else:
        stated = sample.specimens["study"][usable].notna().any()
        cause = "there is one study" if stated else "the tests' study is unknown"
        notes.append(f"Nothing could be held out, as {cause}: the fit is untested on new data.")
    if errors["demerit_points"].iloc[-1] > errors["demerit_points"].iloc[0]:
        notes.append("The fit centres the ratios on 1, which here costs demerit points.")
    notes += _cautions(original, sample, usable, slopes)
    return Calibration(
        model,
        {parameter.name: float(value) for parameter, value in zip(free, values, strict=True)},
        _parameter_table(free, fitter, values, by_fold, slopes),
        errors,
        fitted_on,
        sample.subset,
        tuple(filter(None, notes)),
    )


def _free_parameters(model: Model, names: Sequence[str]) -> list[Parameter]:
    if model.costly:
        raise ModelError(
            f"{model.id} is costly, and a fit would run it thousands of times on every test. "
            "Score a few variants of it instead."
        )
    bounded = {
        item.name: item
        for item in model.parameters
        if item.bounds
        and 0 < item.bounds[1] - item.bounds[0] < np.inf
        and not isinstance(item.default, bool | str)
    }
    if not bounded:
        raise ModelError(f"{model.id} declares no parameter with bounds, so none can be fitted.")
    for name in names:
        if name not in bounded:
            hint = suggestion(name, bounded)
            raise ModelError(f"{model.id} has no parameter {name!r} with bounds.{hint}")
    return [bounded[name] for name in dict.fromkeys(names or bounded)]


def _errors(ratios: dict[str, Floats], *, validated: bool) -> pd.DataFrame:
    """Tabulate the three sets of ratios on the same tests: those that the held-out fits score."""
    lost = np.isnan(ratios["held out"]) & validated
    rows = []
    for name, values in ratios.items():
        if name == "held out" and not validated:
            continue
        kept = values[~lost & ~np.isnan(values)]
        figures = statistics(kept)
        rows.append(
            {"parameters": name, **{figure: figures[figure] for figure in _FIGURES}}
            | {"log_error": root_mean_square(np.log(kept))}
            | {"unscorable": int(lost.sum()) if name == "held out" else 0}
        )
    return pd.DataFrame(rows)


def _conclusion(errors: pd.DataFrame, studies: Studies, folds: int, lost: int) -> list[str]:
    was, now = errors["log_error"][:2]
    verdict = "beats the original" if now < was else "does not beat the original"
    if lost:
        verdict = f"cannot score {lost:,} of the tests, so it does not beat the original"
    notes = [
        f"With studies held out in {folds} folds, the fit {verdict}: the root mean square of "
        f"ln(ratio) is {now:.3f} against {was:.3f}."
    ]
    if studies.shortfall:
        notes.append(f"That is weak evidence: {studies.shortfall}.")
    elif studies.independent and studies.unknown.any():
        notes.append("Tests of unknown study were held out singly, which flatters the fit.")
    return notes


def _cautions(model: Model, sample: Sample, usable: Mask, slopes: Floats) -> list[str]:
    notes = []
    if sample.specimens["dataset"][usable].isin(model.fitted_on).any():
        notes.append("The original was fitted to some of these tests, which flatters it.")
    lengths = np.linalg.norm(slopes, axis=0)
    active = slopes[:, lengths > 0] / lengths[lengths > 0]
    if active.shape[1] > 1 and np.linalg.svd(active, compute_uv=False)[-1] < _COLLINEAR:
        notes.append(
            "These tests cannot tell some parameters apart, so other values would fit as well. "
            "Fit fewer of them."
        )
    return notes


def _parameter_table(
    free: Sequence[Parameter], fitter: Fitter, values: Floats, folds: list[Floats], slopes: Floats
) -> pd.DataFrame:
    room = np.minimum(values - fitter.low, fitter.high - values) / (fitter.high - fitter.low)
    remarks = [~slopes.any(axis=0), room < 1e-4]
    return pd.DataFrame(
        {
            "parameter": [parameter.name for parameter in free],
            "unit": [parameter.unit for parameter in free],
            "original": fitter.original,
            "fitted": values,
            "fold_min": np.min(folds, axis=0) if folds else np.nan,
            "fold_max": np.max(folds, axis=0) if folds else np.nan,
            "lower_bound": fitter.low,
            "upper_bound": fitter.high,
            "remark": np.select(remarks, ["no effect on these tests", "at its bound"], ""),
        }
    )
