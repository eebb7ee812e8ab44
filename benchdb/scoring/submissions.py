"""Predictions made elsewhere, kept as the scores of a model that benchdb cannot run."""

import hashlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import sqlalchemy as sa

from benchdb.adapter import Level, Model, Outcome, Status
from benchdb.adapter.learner import NOT_DECLARED, SELF_DECLARED
from benchdb.errors import BenchdbError, ModelError, UsageError
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Problem
from benchdb.ingest.source_to_sheet import Source
from benchdb.scoring.freshness import Dependence
from benchdb.scoring.history import recorded_run
from benchdb.scoring.learning.cross_validation import Split
from benchdb.scoring.learning.training_set import load_split
from benchdb.scoring.lock import scoring_turn
from benchdb.scoring.pending import NOT_SUBMITTED, unscored
from benchdb.scoring.registry.fingerprints import fingerprint_of
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.submission_reader import match, read_predictions, stored_column
from benchdb.scoring.unmatched import Unmatched
from benchdb.scoring.work import Work
from benchdb.storage.database import Database
from benchdb.storage.predictions import scored_models
from benchdb.storage.schema import model_versions

# No model is this far out on half of its tests, but a column in another unit is.
_ANOTHER_UNIT = 30


@dataclass(frozen=True)
class Submission:
    """What `submit` stored."""

    model: str
    run: int
    predictions: int
    skipped: tuple[Problem, ...]
    notes: tuple[str, ...]

    def __str__(self) -> str:
        return f"Run {self.run}: {self.predictions:,} predictions stored as {self.model}."


@dataclass(frozen=True, kw_only=True)
class _Elsewhere(Model):
    source: str = ""
    held_out: bool = False
    compute: Any = None

    def declared(self) -> dict[str, Any]:
        training = SELF_DECLARED if self.held_out else NOT_DECLARED
        return {"training": training, "submitted": self.source}


def submit(
    db: Database,
    registry: Registry,
    source: Source | None = None,
    *,
    model: str,
    kind: str,
    held_out: bool = False,
    column: str | None = None,
    dataset: str | None = None,
    title: str = "",
    citation: str = "",
    level: str = Level.MEAN,
    skip_unmatched: bool = False,
    options: ReadOptions | None = None,
    name: str | None = None,
) -> Submission:
    """Store predictions from a file, or with no file from an extra ``column`` of imported tests.

    They replace an earlier submission of that ``model``. ``held_out`` is their author's word that
    none comes from a fit to its own study; without it they are not ranked. A row that matches no
    test, or several, raises `Unmatched`, unless ``skip_unmatched`` stores the others.
    """
    if source is None and column is None:
        raise UsageError("Give a file of predictions, or the imported column that holds them.")
    elsewhere = _Elsewhere(id=model, kind=kind, title=title, citation=citation, level=level)
    with scoring_turn(db):
        with db.read() as connection:
            _refuse_a_taken_id(connection, registry, model, kind)
            tests, split = load_split(connection, kind, columns=["extras"])
        offered = _of_dataset(tests, dataset, kind)
        if source is None:
            assert column is not None
            source, name = stored_column(offered, column), f"the column {column}"
        reading = read_predictions(source, kind, column, options or ReadOptions(), name)
        given, problems = match(reading, offered)
        predicted = pd.Series(given, dtype=float).reindex(split.revisions).to_numpy()
        known = ~np.isnan(predicted)
        if problems and not (skip_unmatched and known.any()):
            raise Unmatched(reading.name, problems)
        if not known.any():
            raise BenchdbError(f"{reading.name} holds no prediction.")

        outcome = Outcome.blank(len(known), Status.NOT_APPLICABLE, NOT_SUBMITTED)
        outcome.place(np.flatnonzero(known), Outcome.blank(int(known.sum())))
        outcome.predicted = predicted
        elsewhere = replace(elsewhere, source=reading.name, held_out=held_out)
        message = f"{model} from {reading.name}"
        with recorded_run(db, "submit", message) as (run_id, _), db.write() as connection:
            _store(connection, run_id, elsewhere, split.revisions, outcome)
    notes = _notes(predicted, split, blank=len(given) - int(known.sum()), held_out=held_out)
    return Submission(model, run_id, int(known.sum()), tuple(problems), notes)


def _refuse_a_taken_id(connection: sa.Connection, registry: Registry, name: str, kind: str) -> None:
    scored = scored_models(connection).get(name)
    if name in registry.models or (scored and not scored.declaration.get("submitted")):
        raise ModelError(f"{name} is a model that benchdb runs: give the predictions another id.")
    if scored and scored.kind != kind:
        raise ModelError(f"{name} already predicts {scored.kind} tests: choose another id.")


def _of_dataset(tests: pd.DataFrame, dataset: str | None, kind: str) -> pd.DataFrame:
    if dataset is not None and not (tests["dataset"] == dataset).any():
        known = ", ".join(sorted(tests["dataset"].unique())) or "none"
        raise BenchdbError(f"No {kind} test is in a dataset {dataset!r}. There are: {known}.")
    return tests if dataset is None else tests[tests["dataset"] == dataset]


def _store(
    connection: sa.Connection, run_id: int, model: Model, revisions: np.ndarray, outcome: Outcome
) -> None:
    content = hashlib.sha256(revisions.tobytes() + outcome.predicted.tobytes()).hexdigest()
    fingerprint = fingerprint_of(model, content)
    same = sa.select(model_versions.c.id).filter_by(model=model.id, fingerprint=fingerprint)
    version_id = connection.scalar(same)
    work = Work(run_id, model, Dependence(fingerprint), version_id, revisions, forced=True)
    # A test imported meanwhile has no prediction, which a complete account would hide.
    if not np.array_equal(unscored(connection, model.kind, None), revisions):
        raise BenchdbError("The tests were edited meanwhile. Submit the predictions again.")
    work.store(connection, [(revisions, outcome)])


def _notes(predicted: np.ndarray, split: Split, *, blank: int, held_out: bool) -> tuple[str, ...]:
    notes = []
    if blank:
        notes.append(f"Rows with no prediction: {blank:,}.")
    if uncounted := int((~np.isnan(predicted) & ~split.teaches).sum()):
        notes.append(
            f"Of tests that reports leave out (copies, excluded or unmeasured): {uncounted:,}."
        )
    paired = (predicted > 0) & (split.measured > 0)
    ratio = np.median(split.measured[paired] / predicted[paired]) if paired.any() else 1.0
    if not 1 / _ANOTHER_UNIT < ratio < _ANOTHER_UNIT:
        notes.append(
            f"The median of measured / predicted is {ratio:.3g}. If the unit is not benchdb's, "
            "put it in the header, as in 'predicted (N)', and submit again."
        )
    if not held_out:
        notes.append("It is not declared held out or unfitted, so it is shown but not ranked.")
    return tuple(notes)
