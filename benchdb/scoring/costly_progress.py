"""How far each costly model is, and about how long it still needs."""

from dataclasses import dataclass

import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb._util.progress import duration_in_words
from benchdb.adapter import Status
from benchdb.scoring.lock import is_costly_work_running
from benchdb.scoring.pending import unscored
from benchdb.storage.database import Database
from benchdb.storage.predictions import PACE, scored_models
from benchdb.storage.rows import is_current_row
from benchdb.storage.schema import predictions, revision_spans


@dataclass(frozen=True)
class CostlyProgress:
    """The progress of a costly model that has begun and not finished.

    Attributes:
        model: The model's id.
        title: What pages call it.
        done: The number of tests that it has computed. Those outside its scope are not counted.
        waiting: The number of tests that it has yet to compute.
        seconds_per_test: Its latest pace, with all its workers. None until a test is done.
        running: Whether a process is computing costly models now.

    Example:
        >>> CostlyProgress("fe", "FE", 40, 300, 36.0, running=True).sentence()
        'fe: 40 of 340 tests done, about 3 h left.'
    """

    model: str
    title: str
    done: int
    waiting: int
    seconds_per_test: float | None
    running: bool

    @property
    def total(self) -> int:
        """The tests that are done, and those that wait."""
        return self.done + self.waiting

    @property
    def time_left(self) -> str:
        """The time that it still needs, in words."""
        if self.seconds_per_test is None:
            return "time not known until one is done"
        return f"{duration_in_words(self.seconds_per_test * self.waiting)} left"

    def sentence(self, *, plain: bool = False) -> str:
        """Say this in words. With ``plain``, give the model's title and name no command."""
        name, tests = self.title if plain else self.model, count(self.total, "test")
        said = f"{name}: {self.done:,} of {tests} done, {self.time_left}."
        if self.running:
            return said
        how = "you rescore it" if plain else f"`benchdb score --model {self.model}`"
        return f"{said} It is paused until a scheduled run, or until {how}."


def costly_progress(db: Database) -> list[CostlyProgress]:
    """Return the progress of each costly model that has scores, and tests left to score."""
    with db.read() as connection:
        begun = [
            (model, computed_tests(connection, model.version_id), waiting)
            for model in scored_models(connection).values()
            if model.costly and (waiting := len(unscored(connection, model.kind, model.version_id)))
        ]
    running = bool(begun) and is_costly_work_running(db)
    return [
        CostlyProgress(
            model.id,
            model.declaration.get("title") or model.id,
            done,
            waiting,
            model.declaration.get(PACE),
            running,
        )
        for model, done, waiting in begun
    ]


def computed_tests(connection: sa.Connection, version_id: int) -> int:
    """Count the current tests that a model version has computed, rather than screened out."""
    query = (
        sa.select(sa.func.count())
        .select_from(predictions)
        .join(revision_spans, revision_spans.c.revision_id == predictions.c.revision_id)
        .where(
            predictions.c.model_version_id == version_id,
            predictions.c.replaced_in == 0,
            predictions.c.status.not_in([Status.NOT_APPLICABLE.value, Status.MISSING_INPUT.value]),
            is_current_row(revision_spans, None),
        )
    )
    return connection.scalar(query) or 0
