"""Reading one kind's specimens and predictions from the database, in one consistent snapshot."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
import pandas as pd
import sqlalchemy as sa
from numpy.typing import NDArray
from pandas.api.extensions import take

from benchdb._version import METHODS_VERSION
from benchdb.adapter import Status
from benchdb.adapter.batch import Floats, Mask
from benchdb.fields import MEASURED, fields_of
from benchdb.quality.inclusion import programmes, standing
from benchdb.quality.physical_bounds import unstrengthened_moment
from benchdb.scoring.freshness import outdated
from benchdb.scoring.pending import last_complete_run
from benchdb.stats.selection.built_in_tracks import built_in_versions
from benchdb.stats.selection.rules import Rule
from benchdb.stats.selection.track import Track, with_saved
from benchdb.storage import schema
from benchdb.storage.changes import latest_change
from benchdb.storage.database import Database
from benchdb.storage.predictions import (
    PREDICTION_COLUMNS,
    ScoredModel,
    change_scored_by,
    methods_of,
    scored_models,
    select_predictions,
)
from benchdb.storage.rows import read_columns
from benchdb.storage.specimens import load_specimens

if TYPE_CHECKING:
    from benchdb.scoring.registry.registry import Registry


def extra_columns(tests: pd.DataFrame) -> pd.DataFrame:
    """Unpack the user's own columns, which are stored as JSON text.

    A column holds numbers if every value is one, and otherwise words. One that has the name of a
    standard column gets the prefix "extra ".
    """
    stored = tests["extras"].dropna() if "extras" in tests else pd.Series(dtype=object)
    texts = pd.DataFrame(json.loads(f"[{','.join(stored)}]"), index=stored.index)
    columns = {
        f"extra {name}" if name in tests else name: _typed(column) for name, column in texts.items()
    }
    return pd.DataFrame(columns, index=tests.index)


def _typed(texts: pd.Series) -> pd.Series:
    # A dash or "n/a" among numbers is a blank, and must not turn the column into words.
    blank = texts.isna() | texts.astype("str").str.fullmatch(r"(?i)\s*([-–—?]*|n/?a)\s*")
    numbers = pd.to_numeric(texts.mask(blank), errors="coerce").astype(float)
    return (
        numbers if np.isfinite(numbers[~blank]).all() and not blank.all() else texts.astype("str")
    )


T = TypeVar("T")

CAPACITY_MODEL = "full-composite"
UNSCORED = "unscored"
NOT_SCORED = "not scored yet: run `benchdb score`"
"""The reason that goes with the status `UNSCORED`."""
SCORED_LATER = "scored later"
"""The state of a model that `Scores.last_complete` does not have yet."""
STATUSES = (*(status.value for status in Status), UNSCORED)
STATUS = pd.CategoricalDtype(STATUSES)


@dataclass(frozen=True, eq=False)
class Scores:
    """Every specimen of one kind, with each model's predictions. Get it from `Bench.scores`.

    It is shared between the samples that are selected from it, so do not change it.

    Attributes:
        kind: "bond", "shear" or "flexure".
        run: The past run that was asked for, or None for the present state.
        last_run: The run whose scores these are.
        running: Whether that run has not ended yet.
        edited_since: Whether the tests have been edited since that run read them.
        specimens: A row a specimen: its standard columns, ids and ``measured`` result, its study
            (``programme``), its flags, and whether it is left out or a duplicate.
        models: The version of each model that was scored, by id.
        predictions: By model, a row for each row of ``specimens``. A specimen that the model has
            not scored yet has the status "unscored".
        states: Why a model's scores are out of date or missing, by id.
        tracks: Every version of every track, of all kinds.
        source: If a track's baselines have been added, the scores without them.
        methods: The version of the statistical methods: that of ``run``, or else the current one.
        last_complete: While some tests wait for scores, the data and scores of the last run that
            left none waiting.
        waiting: If these scores stand in for the present ones, the number of selected tests that
            wait for scores.
    """

    kind: str
    run: int | None
    last_run: int | None
    running: bool
    edited_since: bool
    specimens: pd.DataFrame
    models: dict[str, ScoredModel]
    predictions: dict[str, pd.DataFrame]
    states: dict[str, str]
    tracks: tuple[Track, ...] = built_in_versions()
    source: Scores | None = field(default=None, repr=False)
    methods: int = METHODS_VERSION
    last_complete: Scores | None = field(default=None, repr=False)
    waiting: int = 0

    @property
    def stored(self) -> Scores:
        """These scores as they were loaded, without baselines."""
        return self.source or self

    @property
    def as_released(self) -> bool:
        """Whether this is a run of the first release, which had version 1 of the methods."""
        return self.methods == 1

    @property
    def quick_models(self) -> list[str]:
        """The models that a plain run scores: those that are installed, and not costly."""
        return [
            name
            for name, model in self.stored.models.items()
            if not (model.costly or model.declaration.get("submitted"))
            and self.states.get(name) != "not installed"
        ]

    def unscored(self, model: str) -> Mask:
        """Mark the specimens that a model has not scored yet."""
        return np.asarray(self.outcome(model, "status") == STATUSES.index(UNSCORED))

    def in_progress(self, model: str, rows: NDArray[np.intp]) -> bool:
        """Return whether a model is costly, and has yet to score some of these specimens."""
        # Runs before version 4 of the methods called such a model stale, and could rank it.
        applies = self.run is None or self.methods >= 4
        return applies and self.models[model].costly and bool(self.unscored(model)[rows].any())

    @cached_property
    def titles(self) -> dict[str, str]:
        """What to call each model, by id. Where two have the same title, the id is added."""
        given = {name: m.declaration.get("title") or name for name, m in self.models.items()}
        every = list(given.values())
        return {
            k: title if every.count(title) == 1 else f"{title} ({k})" for k, title in given.items()
        }

    @property
    def extras(self) -> pd.DataFrame:
        """The user's own columns, with a row for each row of ``specimens``."""
        return self.kept("extras", lambda: extra_columns(self.specimens))

    def column(self, name: str) -> pd.Series:
        """Return a column of ``specimens``, or else one of ``extras``."""
        return self.specimens[name] if name in self.specimens else self.extras[name]

    def kept(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Return ``compute()``, cached under ``key`` for all selections from these scores."""
        known = self.stored._known
        if key not in known:
            known[key] = compute()
        return cast(T, known[key])

    @cached_property
    def _known(self) -> dict[Hashable, object]:
        return {}

    def array(self, name: str) -> NDArray[Any]:
        """Return a column of ``specimens`` as an array."""
        return self.kept(("array", name), lambda: self.specimens[name].to_numpy())

    def outcome(self, model: str, name: str) -> NDArray[Any]:
        """Return a column of a model's predictions; for "status", indices in `STATUSES`."""

        def read() -> NDArray[Any]:
            column = self.predictions[model][name]
            return np.asarray(column.cat.codes) if name == "status" else np.asarray(column, float)

        # A baseline depends on the selection, so it is not cached.
        return self.kept((model, "outcome", name), read) if model in self.stored.models else read()

    def broken(self, rule: Rule) -> Mask:
        """Mark the specimens that a rule leaves out."""
        return self.kept(rule, lambda: rule.excludes(self.specimens).to_numpy(bool))

    @property
    def plain_capacity(self) -> Floats:
        """M_0 of each flexure test in kNm: without FRP, from a rectangular stress block."""
        return self.kept("M_0", lambda: unstrengthened_moment(self.specimens).to_numpy(float))

    @property
    def composite_capacity(self) -> Floats:
        """M_u of each flexure test in kNm, with perfect bond, from `CAPACITY_MODEL`."""
        if CAPACITY_MODEL not in self.predictions:
            return np.full(len(self.specimens), np.nan)
        return self.outcome(CAPACITY_MODEL, "predicted")


def load_scores(
    db: Database,
    kind: str,
    run: int | None = None,
    *,
    registry: Registry | None = None,
    assumptions: bool = False,
) -> Scores:
    """Read one kind's specimens and predictions. This is the slow step of an analysis.

    Args:
        db: The database.
        kind: "bond", "shear" or "flexure".
        run: Read the data and scores as they were after this run.
        registry: The installed models. Only with it can a changed model be noticed, or the
            `Scores.last_complete` be found.
        assumptions: Also read the values that each prediction assumed.
    """
    scores = _read(db, kind, run, registry, assumptions)
    quick = scores.quick_models
    if run is not None or registry is None or not any(scores.unscored(m).any() for m in quick):
        return scores
    with db.read() as connection:
        complete = last_complete_run(connection, quick)
        if complete is None:
            return scores
        states = outdated(connection, scored_models(connection, kind, run=complete), registry)
        is_current = change_scored_by(connection, complete) == latest_change(connection)
    if is_current:  # a run has scored them since the first read
        return _read(db, kind, None, registry, assumptions)
    earlier = _read(db, kind, complete, None, assumptions)
    models = {name: model for name, model in earlier.models.items() if name in scores.models}
    # Its learners were trained on its own tests, so they are not stale.
    states = {name: state for name, state in states.items() if state != "training changed"}
    states |= {name: state for name, state in scores.states.items() if name not in scores.models}
    states |= {name: SCORED_LATER for name in scores.models if name not in models}
    earlier = replace(
        earlier,
        run=None,
        running=False,
        edited_since=True,
        models=models,
        states=states,
        tracks=scores.tracks,
        methods=scores.methods,
    )
    return replace(scores, last_complete=earlier)


def _read(
    db: Database, kind: str, run: int | None, registry: Registry | None, assumptions: bool
) -> Scores:
    names = [field.name for field in fields_of(kind)]
    wanted = (*PREDICTION_COLUMNS, *(["assumptions"] if assumptions else []))
    with db.read() as connection:
        as_of = None if run is None else change_scored_by(connection, run)
        last_run = run or connection.scalar(sa.select(sa.func.max(schema.runs.c.id)))
        scored_change = change_scored_by(connection, last_run) if last_run else 0
        record = connection.execute(schema.runs.select().filter_by(id=last_run)).first()
        edited_since = run is None and scored_change != latest_change(connection)
        specimens = load_specimens(connection, kind, columns=[*names, "extras"], as_of=as_of)
        studies = programmes(connection, kind, as_of=as_of)[["programme", "inferred"]]
        methods = methods_of(connection, run)
        tracks = with_saved(connection, built_in_versions(methods), as_of)
        inclusion = standing(connection, kind, as_of=as_of)
        models = scored_models(connection, kind, run=run)
        states = outdated(connection, models, registry) if run is None else {}
        revisions = pd.Index(specimens["revision_id"])
        predictions = {
            name: _with_gaps(
                read_columns(connection, select_predictions(m, run, wanted)), revisions
            )
            for name, m in models.items()
        }
    inclusion = pd.DataFrame(
        _row_for_row({str(k): v.array for k, v in inclusion.items()}, revisions)
    )
    for name in ("left_out", "left_out_reason", "flags"):
        inclusion[name] = inclusion[name].fillna("").astype("str")
    for name in ("doubted", "checked"):
        inclusion[name] = inclusion[name] == 1
    specimens = pd.concat([specimens, inclusion, studies], axis="columns")
    specimens["measured"] = specimens[MEASURED[kind]]
    for name, model in registry.models.items() if registry and run is None else ():
        if name not in models and model.kind == kind:
            states[name] = "costly" if model.costly else "never scored"
    return Scores(
        kind=kind,
        run=run,
        last_run=last_run,
        running=record is not None and record.status == "running",
        edited_since=edited_since,
        specimens=specimens,
        models=models,
        predictions=predictions,
        states=states,
        tracks=tracks,
        methods=methods,
    )


def _row_for_row(columns: dict[str, Any], revisions: pd.Index) -> dict[str, Any]:
    """Put the columns in the order of these revisions, with blanks where one has no row."""
    stored = np.asarray(columns.pop("revision_id"))
    if np.array_equal(stored, revisions):
        return columns
    rows = pd.Index(stored).get_indexer(revisions)
    return {name: take(column, rows, allow_fill=True) for name, column in columns.items()}


def _with_gaps(stored: dict[str, Any], revisions: pd.Index) -> pd.DataFrame:
    """Return a model's predictions for these revisions, with "unscored" where it has none."""
    columns = _row_for_row(stored, revisions)
    codes, names = columns["status"].factorize()
    if (codes < 0).any():
        columns["reason"][codes < 0] = NOT_SCORED
    places = np.array([STATUSES.index(name) for name in (*names.tolist(), UNSCORED)])
    columns["status"] = pd.Categorical.from_codes(places[codes], dtype=STATUS)
    return pd.DataFrame(columns, copy=False)
