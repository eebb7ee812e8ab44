"""Store predictions made outside benchdb, as the scores of a model that benchdb cannot run."""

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
from benchdb.scoring.freshness import Dependencies
from benchdb.scoring.history import recorded_run
from benchdb.scoring.learning.cross_validation import Split
from benchdb.scoring.learning.training_set import load_split
from benchdb.scoring.lock import scoring_lock
from benchdb.scoring.pending import NOT_SUBMITTED, unscored
from benchdb.scoring.registry.fingerprints import fingerprint_of
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.submission_reader import match, read_predictions, stored_column
from benchdb.scoring.unmatched import Unmatched
from benchdb.scoring.work import Work
from benchdb.storage.database import Database
from benchdb.storage.predictions import scored_models
from benchdb.storage.schema import model_versions

# A median ratio beyond this factor suggests a wrong unit: no real model is that inaccurate.
_WRONG_UNIT_FACTOR = 30


@dataclass(frozen=True)
class Submission:
    """What `submit` stored.

    Attributes:
        model: The id under which reports show the predictions.
        run: The number of the run that records the submission.
        predictions: The number of tests that got a prediction.
        skipped: The problems of the rows that were skipped.
        notes: Warnings for the user, such as a suspected wrong unit.
    """

    model: str
    run: int
    predictions: int
    skipped: tuple[Problem, ...]
    notes: tuple[str, ...]

    def __str__(self) -> str:
        return f"Run {self.run}: {self.predictions:,} predictions stored as {self.model}."


@dataclass(frozen=True, kw_only=True)
class _SubmittedModel(Model):
    """The declaration of a submitted model, which has no code."""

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
    """Store outside predictions, replacing any earlier submission for the same model.

    Args:
        db: The database.
        registry: The available models, whose ids cannot be used.
        source: A file or table with the columns ``specimen`` and ``predicted``, and with
            ``dataset`` and ``study`` where names repeat. Predictions are in kN, or kNm for flexure,
            unless the header states a unit.
        model: The id under which reports show the predictions.
        kind: "bond", "shear" or "flexure".
        held_out: The author's statement that no prediction comes from a fit to its own study.
            Without it the model is shown but not ranked.
        column: The column that holds the predictions. Without ``source``, it is an extra column of
            the imported tests.
        dataset: Match only the tests of this dataset.
        title: The name shown in reports.
        citation: The source of the predictions.
        level: Their safety `Level`.
        skip_unmatched: Whether to store the other rows when some match no test, or several.
        options: How to read the file, such as its sheet or delimiter.
        name: The name of the source in messages and in the history.

    Returns:
        What was stored, with any warnings.

    Raises:
        Unmatched: If a row matches no test or several, unless ``skip_unmatched`` is set.
        ModelError: If the id belongs to a model that benchdb runs, or to another kind.

    Example:
        >>> db = Database.open("lab.db")  # made by `benchdb init`
        >>> table = pd.DataFrame({"specimen": ["2S_5LV"], "predicted": [25.0]})
        >>> submit(db, Registry(), table, model="my-fe", kind="shear", held_out=True).predictions
        1
        >>> db.close()
    """
    if source is None and column is None:
        raise UsageError("Give a file of predictions, or the imported column that holds them.")
    submitted = _SubmittedModel(id=model, kind=kind, title=title, citation=citation, level=level)
    with scoring_lock(db):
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
        submitted = replace(submitted, source=reading.name, held_out=held_out)
        message = f"{model} from {reading.name}"
        with recorded_run(db, "submit", message) as (run_id, _), db.write() as connection:
            _store(connection, run_id, submitted, split.revisions, outcome)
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
    work = Work(run_id, model, Dependencies(fingerprint), version_id, revisions, forced=True)
    # A test imported meanwhile has no prediction, and marking the run complete would hide that.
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
    if not 1 / _WRONG_UNIT_FACTOR < ratio < _WRONG_UNIT_FACTOR:
        notes.append(
            f"The median of measured / predicted is {ratio:.3g}. If the unit is not benchdb's, "
            "put it in the header, as in 'predicted (N)', and submit again."
        )
    if not held_out:
        notes.append("It is not declared held out or unfitted, so it is shown but not ranked.")
    return tuple(notes)
