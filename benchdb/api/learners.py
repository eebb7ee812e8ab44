"""Models that are trained, by benchdb or elsewhere."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from benchdb.adapter.learner import FOLDS, Learner
from benchdb.api.session import File, Session, Warn
from benchdb.errors import BenchdbError, UsageError
from benchdb.scoring.learning.training_set import load_split, trained
from benchdb.scoring.submissions import submit
from benchdb.scoring.unmatched import Unmatched
from benchdb.storage.database import Database
from benchdb.storage.predictions import change_scored_by

if TYPE_CHECKING:
    from benchdb.adapter import Model
    from benchdb.scoring.submissions import Submission
    from benchdb.stats.selection.sample import Sample

__all__ = ["Learners", "Training", "Unmatched", "ready_to_predict"]


@dataclass(frozen=True, eq=False)
class Training:
    """How a learner was trained, and what holding studies out costs it."""

    splits: pd.DataFrame
    """Its figures with studies held out, and on a random split."""
    formula: str
    """Of the fit on all the tests; empty for an estimator that cannot print one."""
    notes: tuple[str, ...]


class Learners(Session):
    def trained(self, model: str | Model) -> Model:
        """A learner after a fit on all the tests. Any other model is returned as it is."""
        return trained(self.db, self.registry.get(model) if isinstance(model, str) else model)

    def predict(
        self,
        model: str | Model,
        source: File | pd.DataFrame,
        values: Mapping[str, str | float | bool] | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """As `benchdb.predict`, with this database's variants, and its tests to learn from."""
        from benchdb.api import prediction

        return prediction.predict(self.trained(model), source, values, **options)

    def training(self, sample: Sample, model: str) -> Training:
        """A scored learner's formula, and its figures on a sample under both splits."""
        from benchdb.stats.cross_validation import compare_splits

        splits = compare_splits(self.db, sample, model)
        declared = sample.scores.models[model].declaration
        how, learned = declared["learner"], declared.get("trained", {})
        notes = (
            f"Trained on {learned.get('tests', 0):,} tests of {learned.get('studies', 0):,} "
            f"studies, in {how['folds']} folds with seed {how['seed']}.",
            "Its score is the one with studies held out. A random split leaves a test's companions "
            "in the training set, as most papers do.",
        )
        return Training(splits, learned.get("formula", ""), notes)

    def folds(self, sample: Sample, *, folds: int = FOLDS, seed: int = 0) -> pd.DataFrame:
        """The fold of each of a sample's tests, from 1: the split on which learners are scored."""
        if folds < 2 or seed < 0:
            raise UsageError("It takes at least 2 folds, and a seed of zero or more.")
        kind, run = sample.scores.kind, sample.scores.run
        with self.db.read() as connection:
            as_of = None if run is None else change_scored_by(connection, run)
            tests, split = load_split(connection, kind, folds=folds, seed=seed, as_of=as_of)
        tests = tests.assign(fold=split.folds + 1).set_index("revision_id")
        if not sample.specimens["revision_id"].isin(tests.index).all():
            raise BenchdbError("The tests have been edited since they were selected. Ask again.")
        chosen = tests.loc[sample.specimens["revision_id"]].reset_index(drop=True)
        return chosen[["dataset", "study", "specimen", "fold", "programme"]]

    def submit(self, source: File | pd.DataFrame | None = None, **options: Any) -> Submission:
        """Store predictions made elsewhere as a ``model`` of a ``kind``: `scoring.submit`."""
        return submit(self.db, self.registry, source, **options)


def ready_to_predict(target: File | None, model: Model, warn: Warn | None = None) -> Model:
    """For work that needs no database: a learner is fitted on this one's tests, if it exists."""
    if not isinstance(model, Learner):
        return model
    if Database.is_absent(target):
        if warn:
            warn(f"{model.id} learns from a database's tests, and there is no database.")
        return model
    with Database.open(target) as db:
        return trained(db, model)
