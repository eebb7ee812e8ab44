"""Train learners (models that are fitted to the tests), and describe their cross-validation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from benchdb.adapter.learner import Learner
from benchdb.adapter.learner_features import NOT_INPUTS
from benchdb.errors import BenchdbError, UsageError
from benchdb.fields import MEASURED, fields_of
from benchdb.scoring.learning.training_set import load_split, trained
from benchdb.scoring.unmatched import Unmatched
from benchdb.storage.database import Database
from benchdb.storage.predictions import change_scored_by

if TYPE_CHECKING:
    from benchdb.adapter import Model
    from benchdb.api.arguments import File, Warn
    from benchdb.stats.selection.sample import Sample

__all__ = ["Training", "Unmatched", "ready_to_predict"]


@dataclass(frozen=True, eq=False)
class Training:
    """How a learner was trained, and how its statistics depend on the cross-validation split.

    Attributes:
        splits: One row per ``split`` (studies held out, or random), with ``n``, the ``mean``,
            ``cov`` and ``log_std`` of measured / predicted, and ``demerit_points``.
        formula: The formula fitted to all the tests. Empty if the estimator cannot print one.
        notes: Sentences on the training set and on the two splits.

    Example:
        >>> counts = bench.fetch("li-bond")
        >>> training = bench.training(bench.sample(track="eb-bond"), "benchdb-eb-bond")
        >>> scatter = training.splits[["split", "n", "cov"]]
    """

    splits: pd.DataFrame
    formula: str
    notes: tuple[str, ...]


def describe_training(db: Database, sample: Sample, model: str) -> Training:
    """Return a scored learner's formula, and its statistics on a sample under both splits."""
    from benchdb.stats.cross_validation import compare_splits

    splits = compare_splits(db, sample, model)
    declared = sample.scores.models[model].declaration
    settings, learned = declared["learner"], declared.get("trained", {})
    notes = (
        f"Trained on {learned.get('tests', 0):,} tests of {learned.get('studies', 0):,} "
        f"studies, in {settings['folds']} folds with seed {settings['seed']}.",
        "Its score is the one with studies held out. A random split leaves a test's companions "
        "in the training set, as most papers do.",
    )
    return Training(splits, learned.get("formula", ""), notes)


def list_folds(
    db: Database, sample: Sample, *, folds: int, seed: int, with_inputs: bool = False
) -> pd.DataFrame:
    """Return the fold, counted from 1, of each test in a sample. See `Bench.folds`."""
    if folds < 2 or seed < 0:
        raise UsageError("It takes at least 2 folds, and a seed of zero or more.")
    kind, run = sample.scores.kind, sample.scores.run
    with db.read() as connection:
        as_of = None if run is None else change_scored_by(connection, run)
        tests, split = load_split(connection, kind, folds=folds, seed=seed, as_of=as_of)
    tests = tests.assign(fold=split.folds + 1).set_index("revision_id")
    if not sample.specimens["revision_id"].isin(tests.index).all():
        raise BenchdbError("The tests have been edited since they were selected. Ask again.")
    chosen = tests.loc[sample.specimens["revision_id"]].reset_index(drop=True)
    table = chosen[["dataset", "study", "specimen", "fold", "programme"]]
    if not with_inputs:
        return table
    given = sample.specimens.dropna(axis="columns", how="all")
    inputs = [f.name for f in fields_of(kind) if f.name in given and f.name not in NOT_INPUTS]
    return table.join(sample.specimens[[*inputs, MEASURED[kind]]])


def ready_to_predict(target: File | None, model: Model, warn: Warn | None = None) -> Model:
    """Return a model that can predict new specimens, for a caller with no open database.

    Args:
        target: The database whose tests train a learner. None means the default database.
        model: Any model. One that is not a learner is returned as it is.
        warn: Called if the database does not exist. The learner is then returned untrained.
    """
    if not isinstance(model, Learner):
        return model
    if Database.is_absent(target):
        if warn:
            warn(f"{model.id} learns from a database's tests, and there is no database.")
        return model
    with Database.open(target) as db:
        return trained(db, model)
