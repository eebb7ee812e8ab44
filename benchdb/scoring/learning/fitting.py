"""Fitting a learner: fold by fold to score it, or on all the tests to predict with it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter import Batch, Model, Outcome, Parameters, Result, Status, evaluate
from benchdb.adapter.batch import Columns, Floats, Mask, as_columns
from benchdb.adapter.learner import Learner
from benchdb.errors import ModelError
from benchdb.fields import MEASURED
from benchdb.scoring.learning.cross_validation import Split
from benchdb.scoring.learning.estimators import Fit, has_formula

ALL_TESTS = -1
"""In place of a fold: the fit that holds nothing out, of which only the formula is kept."""

_NEW_CATEGORY = "no test that it learned from has this category, and the estimator refuses it"
_SCORED = (Status.OK.value, Status.EXTRAPOLATED.value)


class _Trainer:
    """A learner's features on some tests, computed once for any number of fits."""

    def __init__(self, learner: Learner, columns: Columns, split: Split) -> None:
        def features(x: Batch, p: Parameters) -> Result:
            return Result(np.ones(len(x)), details=_features(self.learner, x))

        self.learner, self._split = with_typed_extras(learner, columns), split
        self.outcome = evaluate(as_formula(self.learner, compute=features), columns)
        self.usable: Mask = np.isin(self.outcome.status, _SCORED)
        self.x = _table(self.outcome.details, len(self.usable))
        self.outcome.details = {}

    def fit(self, rows: Mask) -> Fit | None:
        """On those of the rows that may teach; None if there are none."""
        rows, learner = rows & self.usable & self._split.teaches, self.learner
        if not rows.any():
            return None
        y, studies = self._split.measured[rows], self._split.studies[rows]
        return Fit(learner.estimator, learner.seed, self.x[rows], y, studies)

    def predict(self, held_out: Mask) -> Outcome | None:
        """Its usable rows, by a fit on all others; None if those teach nothing."""
        rows = held_out & self.usable
        part = self.outcome.take(rows)
        try:
            if not rows.any() or (fitted := self.fit(~held_out)) is None:
                return None
            part.predicted, refused = fitted.predict(self.x[rows])
            if fitted.formula:
                part.details["formula"] = np.full(len(part), fitted.formula, dtype=object)
        except (Exception, SystemExit) as fault:
            return Outcome.blank(len(part), Status.ERROR, _reason(fault))
        for bad, status, reason in (
            (~np.isfinite(part.predicted), Status.ERROR, "the model returned NaN or infinity"),
            (part.predicted < 0, Status.ERROR, "the model returned a negative resistance"),
            (refused, Status.NOT_APPLICABLE, _NEW_CATEGORY),
        ):
            part.place(np.flatnonzero(bad), Outcome.blank(int(bad.sum()), status, reason))
        return part


@dataclass(frozen=True, eq=False)
class HoldOut:
    """A worker's step: predict these folds, each by a fit on the rest. `merge` joins the parts."""

    split: Split
    folds: Sequence[int]

    def __call__(self, learner: Model, columns: Columns) -> Outcome:
        assert isinstance(learner, Learner)
        trainer, split = _Trainer(learner, columns, self.split), self.split
        outcome = trainer.outcome.take(np.ones_like(trainer.usable))
        flattered = outcome.details["random_split"] = np.full(len(outcome), np.nan)
        for fold in self.folds:
            if fold == ALL_TESTS:
                outcome.details["whole"] = np.full(len(outcome), _formula(trainer), dtype=object)
                continue
            rows = np.flatnonzero((split.folds == fold) & trainer.usable)
            part = trainer.predict(split.folds == fold)
            if part is None and rows.size:
                part = evaluate(learner, {name: column[rows] for name, column in columns.items()})
            if part is not None:
                outcome.place(rows, part)
            if part := trainer.predict(split.random_folds == fold):
                flattered[(split.random_folds == fold) & trainer.usable] = part.predicted
        return outcome


def folds_to_fit(learner: Learner, split: Split) -> list[int]:
    """Each fold, and `ALL_TESTS` if that fit has a formula to print."""
    used = np.union1d(split.folds, split.random_folds).tolist()
    return [*used, *([ALL_TESTS] if has_formula(learner.estimator) else [])]


def merge(split: Split, parts: Iterable[tuple[HoldOut, Outcome]]) -> tuple[Outcome, str]:
    """Each test's held-out outcome, and the formula of the fit on all tests."""
    merged, formula = Outcome.blank(len(split.folds)), ""
    flattered = np.full(len(merged), np.nan)
    for step, part in parts:
        formula = part.details.pop("whole", [formula])[0]
        if (values := part.details.pop("random_split", None)) is not None:
            flattered = np.where(np.isin(split.random_folds, step.folds), values, flattered)
        rows = np.isin(split.folds, step.folds)
        merged.place(np.flatnonzero(rows), part.take(rows))
    scored = np.isin(merged.status, _SCORED)
    merged.details["fold"] = np.where(scored, split.folds + 1.0, np.nan)
    merged.details["random_split"] = np.where(scored, flattered, np.nan)
    return merged, formula


def fit(learner: Learner, columns: Columns, split: Split) -> Model:
    """An ordinary model, from a fit on every test that may teach."""
    trainer = _Trainer(learner, columns, split)
    learner = trainer.learner
    try:
        fitted = trainer.fit(trainer.usable)
    except Exception as fault:
        raise ModelError(f"{learner.id} could not be fitted. {_reason(fault)}") from fault
    if fitted is None:
        return as_formula(learner)
    seen = trainer.x[trainer.usable & split.teaches].select_dtypes("number")

    def compute(x: Batch, p: Parameters) -> Result:
        table = _table(_features(learner, x), len(x))
        usable = np.ones(len(x), dtype=bool)
        for verdict in x.verdicts:
            usable &= ~verdict.rows
        predicted, refused = np.full(len(x), np.nan), np.zeros(len(x), dtype=bool)
        predicted[usable], refused[usable] = fitted.predict(table[usable])
        x.not_applicable(refused, _NEW_CATEGORY)
        for name, values in seen.items():
            low, high = values.min(), values.max()
            outside = (table[name] < low) | (table[name] > high)
            x.extrapolated(outside, f"it learned from {name} from {low:.4g} to {high:.4g}")
        return Result(predicted, details={"formula": fitted.formula} if fitted.formula else {})

    return as_formula(learner, compute=compute)


def rehearsed(model: Model, tests: pd.DataFrame) -> Model:
    """A learner fitted on a table as it stands, to try it out. Any other model is itself."""
    if not isinstance(model, Learner):
        return model
    measured = as_columns(tests, [MEASURED[model.kind]])[0][MEASURED[model.kind]]
    alike = np.zeros(len(tests), dtype=np.intp)
    studies = pd.factorize(tests["study"], use_na_sentinel=False)[0]
    split = Split(np.arange(len(tests)), measured, ~np.isnan(measured), studies, alike, alike)
    return fit(model, as_columns(tests, model.inputs, model.extras)[0], split)


def as_formula(learner: Learner, **changes: Any) -> Model:
    """The learner's declaration as a plain model's."""
    declared = {field.name: getattr(learner, field.name) for field in fields(Model) if field.init}
    return replace(Model(**declared), **changes)


def with_typed_extras(learner: Learner, columns: Columns) -> Learner:
    """The learner, reading as numbers each extra column that mostly holds them."""
    words = [name for name, kind in learner.extras.items() if kind is str]
    texts, _ = as_columns(columns, words, learner.extras)
    numbers, _ = as_columns(columns, words, dict.fromkeys(words, float))
    numeric = [n for n in words if 2 * np.isfinite(numbers[n]).sum() > (texts[n] != "").sum()]
    extras = {**learner.extras, **dict.fromkeys(numeric, float)}
    return replace(learner, extras=extras) if numeric else learner


def _features(learner: Learner, x: Batch) -> dict[str, NDArray[Any]]:
    return {feature.name: feature.values(x) for feature in learner.resolved}


def _table(features: Columns, size: int) -> pd.DataFrame:
    def typed(values: NDArray[Any]) -> Floats | pd.Series:
        return (
            values if values.dtype.kind == "f" else pd.Series(values, dtype="str").replace("", None)
        )

    return pd.DataFrame({name: typed(values) for name, values in features.items()}, range(size))


def _formula(trainer: _Trainer) -> str:
    try:
        fitted = trainer.fit(trainer.usable)
        return fitted.formula if fitted else ""
    except Exception:  # the folds' errors tell why
        return ""


def _reason(fault: BaseException) -> str:
    return " ".join(f"{type(fault).__name__}: {fault}".replace("\0", " ").split())
