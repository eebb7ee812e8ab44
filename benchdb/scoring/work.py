"""One model's part of a scoring run: the revisions to score, and the storing of its predictions."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd
import sqlalchemy as sa

from benchdb.adapter import Model, Outcome, Status
from benchdb.adapter.model import declaration
from benchdb.scoring.freshness import Dependencies
from benchdb.scoring.pending import Ids
from benchdb.storage.predictions import PACE
from benchdb.storage.rows import insert_rows, next_id
from benchdb.storage.schema import model_versions, predictions, run_models

_STORED = (
    *("model_version_id", "revision_id", "replaced_in", "run_id", "status", "reason"),
    *("predicted", "low", "high", "mode", "assumptions", "details"),
)


@dataclass
class Work:
    """The work of one model version in one run.

    Attributes:
        run_id: The id of the run.
        model: The model.
        dependencies: What its predictions depend on.
        version_id: The id of the stored model version; None until a new version is stored.
        revisions: The sorted ids of the specimen revisions to score.
        errors: The reason for each current error, by revision id, from this run or earlier ones.
        computed: The number of revisions done so far.
        forced: Whether new outcomes replace the stored ones.
        trained: For a learner, the numbers of training rows and studies, and its formula.
        pace: For a costly model, the seconds from one result to the next.
    """

    run_id: int
    model: Model
    dependencies: Dependencies
    version_id: int | None
    revisions: Ids
    errors: dict[int, str] = field(default_factory=dict)
    computed: int = 0
    forced: bool = False
    trained: dict[str, Any] = field(default_factory=dict)
    pace: float | None = None

    def __post_init__(self) -> None:
        # The fingerprint is fixed now. Data files found later are added to the declaration only.
        self._fingerprint = self.dependencies.fingerprint
        self._stored = self._additions()

    def store(self, connection: sa.Connection, parts: Iterable[tuple[Ids, Outcome]]) -> None:
        """Write predictions and this model's totals for the run, in the caller's transaction.

        Args:
            connection: A connection that is open for writing.
            parts: Pairs of revision ids and their outcome.
        """
        if self.version_id is None:
            self.version_id = self._store_version(connection)
        elif self._additions() != self._stored:
            this_version = model_versions.update().filter_by(id=self.version_id)
            connection.execute(this_version.values(declaration=self._declaration()))
        self._stored = self._additions()
        for revisions, outcome in parts:
            repeated = self._retire_replaced(connection, revisions, outcome)
            rows: Iterable[tuple[Any, ...]] = self._rows(revisions, outcome)
            if repeated:
                rows = (row for row in rows if row[1] not in repeated)
            insert_rows(connection, predictions, _STORED, rows)
            erred = outcome.status == Status.ERROR.value
            self.errors.update(zip(revisions[erred].tolist(), outcome.reason[erred], strict=True))
            self.computed += len(revisions)
        self._store_totals(connection)

    def _additions(self) -> dict[str, Any]:
        """Return the entries that scoring adds to the model's stored declaration."""
        found = {"trained": self.trained or None, PACE: self.pace}
        return self.dependencies.declared | {k: v for k, v in found.items() if v is not None}

    def _declaration(self) -> str:
        return json.dumps(declaration(self.model) | self._additions(), ensure_ascii=False)

    def _store_version(self, connection: sa.Connection) -> int:
        number = next_id(connection, model_versions)
        connection.execute(
            model_versions.insert().values(
                id=number,
                model=self.model.id,
                kind=self.model.kind,
                version=str(self.model.version),
                fingerprint=self._fingerprint,
                declaration=self._declaration(),
            )
        )
        return number

    def _retire_replaced(self, connection: sa.Connection, ids: Ids, outcome: Outcome) -> set[int]:
        """Mark superseded predictions as replaced; return the revisions with an unchanged error."""
        repeated, replaced = set(), set(ids.tolist() if self.forced else ())
        for row in np.flatnonzero(np.isin(ids, list(self.errors))):
            revision = int(ids[row])
            before = (Status.ERROR.value, self.errors.pop(revision))
            if (outcome.status[row], outcome.reason[row]) == before:
                repeated.add(revision)
            replaced.add(revision)
        if retired := [{"revision": revision} for revision in sorted(replaced - repeated)]:
            retire = predictions.update().where(
                predictions.c.model_version_id == self.version_id,
                predictions.c.revision_id == sa.bindparam("revision"),
                predictions.c.replaced_in == 0,
            )
            connection.execute(retire.values(replaced_in=self.run_id), retired)
        return repeated

    def _rows(self, revisions: Ids, outcome: Outcome) -> Iterator[tuple[Any, ...]]:
        return zip(
            repeat(self.version_id),
            revisions.tolist(),
            repeat(0),
            repeat(self.run_id),
            outcome.status.tolist(),
            _or_null(outcome.reason, outcome.reason == ""),
            *(_or_null(n, np.isnan(n)) for n in (outcome.predicted, outcome.low, outcome.high)),
            _or_null(outcome.mode, outcome.mode == ""),
            _or_null(outcome.assumptions, outcome.assumptions == ""),
            details_as_json(outcome),
        )

    def _store_totals(self, connection: sa.Connection) -> None:
        key = {"run_id": self.run_id, "model_version_id": self.version_id}
        connection.execute(run_models.delete().filter_by(**key))
        connection.execute(
            run_models.insert().values(
                **key,
                state="complete" if self.computed == len(self.revisions) else "partial",
                computed=self.computed,
                errors=len(self.errors),
                first_error=self.errors[min(self.errors)] if self.errors else None,
            )
        )


def _or_null(values: Any, unknown: Any) -> Iterable[Any]:
    if unknown.all():
        return repeat(None, len(values))
    cells: list[Any] = (
        np.where(unknown, np.array(None), values) if unknown.any() else values
    ).tolist()
    return cells


def details_as_json(outcome: Outcome) -> list[str | None]:
    """Return each row's details as a JSON object, or None for a row that has none."""
    cells = np.full(len(outcome), None)
    details = pd.DataFrame(outcome.details).dropna(how="all")
    if len(details):
        text = details.to_json(
            orient="records", lines=True, double_precision=15, default_handler=str
        )
        cells[details.index] = text.splitlines()
    return list(cells.tolist())
