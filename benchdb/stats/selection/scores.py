"""One consistent read of a kind's specimens and predictions."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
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
from benchdb.stats.selection.built_in_tracks import BUILT_IN
from benchdb.stats.selection.rules import Rule
from benchdb.stats.selection.track import Track, with_saved
from benchdb.storage import schema
from benchdb.storage.changes import latest_change
from benchdb.storage.database import Database
from benchdb.storage.predictions import (
    PREDICTION_COLUMNS,
    ScoredModel,
    change_scored_by,
    scored_models,
    select_predictions,
)
from benchdb.storage.rows import read_columns
from benchdb.storage.specimens import load_specimens

if TYPE_CHECKING:
    from benchdb.scoring.registry.registry import Registry


def extra_columns(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests' extra columns, row for row. One named like a column of ours gets "extra "."""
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
STATUSES = (*(status.value for status in Status), UNSCORED)
STATUS = pd.CategoricalDtype(STATUSES)


@dataclass(frozen=True, eq=False)
class Scores:
    """Every specimen of one kind, and one version of each model's predictions. Do not alter it."""

    kind: str
    run: int | None
    """The run that was asked for; None for the present."""
    last_run: int | None
    """The run whose scores these are."""
    running: bool
    """Whether that run has yet to end."""
    edited_since: bool
    """Whether the data have been edited since that run read them."""
    specimens: pd.DataFrame
    """The catalogue's columns, the ids, ``measured``, and `quality.standing` and `programmes`."""
    models: dict[str, ScoredModel]
    predictions: dict[str, pd.DataFrame]
    """By model, row for row with ``specimens``. A specimen that is waiting is ``unscored``."""
    states: dict[str, str]
    """What `benchdb.scoring.outdated` says of a model; or never scored, or (unrun) costly."""
    tracks: tuple[Track, ...] = BUILT_IN
    """Every version of every track, of any kind."""
    source: Scores | None = field(default=None, repr=False)
    """Where a track's baselines have joined the models: the scores without them."""
    methods: int = METHODS_VERSION
    """The version of the statistical methods: that of ``run``, or else the current one."""

    @property
    def stored(self) -> Scores:
        """These scores as they were loaded."""
        return self.source or self

    @property
    def as_released(self) -> bool:
        """Whether this is a run of the first release, which had version 1 of the methods."""
        return self.methods == 1

    @cached_property
    def titles(self) -> dict[str, str]:
        """By id: what to call each model, with the id added where two would read alike."""
        given = {name: m.declaration.get("title") or name for name, m in self.models.items()}
        every = list(given.values())
        return {
            k: title if every.count(title) == 1 else f"{title} ({k})" for k, title in given.items()
        }

    @property
    def extras(self) -> pd.DataFrame:
        """Users' own columns, row for row with ``specimens``: numbers as floats, else words."""
        return self.kept("extras", lambda: extra_columns(self.specimens))

    def column(self, name: str) -> pd.Series:
        """A column of ``specimens``, or else an extra one."""
        return self.specimens[name] if name in self.specimens else self.extras[name]

    def kept(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Something of the stored scores, computed once for all their selections."""
        known = self.stored._known
        if key not in known:
            known[key] = compute()
        return cast(T, known[key])

    @cached_property
    def _known(self) -> dict[Hashable, object]:
        return {}

    def array(self, name: str) -> NDArray[Any]:
        """A column of ``specimens``."""
        return self.kept(("array", name), lambda: self.specimens[name].to_numpy())

    def outcome(self, model: str, name: str) -> NDArray[Any]:
        """A column of numbers of a model's predictions; of "status", its places in `STATUSES`."""

        def read() -> NDArray[Any]:
            column = self.predictions[model][name]
            return np.asarray(column.cat.codes) if name == "status" else np.asarray(column, float)

        # A baseline differs from one selection to the next.
        return self.kept((model, "outcome", name), read) if model in self.stored.models else read()

    def broken(self, rule: Rule) -> Mask:
        """The specimens that a rule leaves out."""
        return self.kept(rule, lambda: rule.excludes(self.specimens).to_numpy(bool))

    @property
    def plain_capacity(self) -> Floats:
        """M_0 of each flexure test: its capacity without FRP, from a rectangular stress block."""
        return self.kept("M_0", lambda: unstrengthened_moment(self.specimens).to_numpy(float))

    @property
    def composite_capacity(self) -> Floats:
        """M_u of each flexure test, with perfect bond; NaN until `CAPACITY_MODEL` has scored it."""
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
    """The slow step, worth caching. Only with a ``registry`` can it tell that a model changed."""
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
        tracks = with_saved(connection, BUILT_IN, as_of)
        verdicts = standing(connection, kind, as_of=as_of)
        models = scored_models(connection, kind, run=run)
        states = outdated(connection, models, registry) if run is None else {}
        revisions = pd.Index(specimens["revision_id"])
        predictions = {
            name: _with_gaps(
                read_columns(connection, select_predictions(m, run, wanted)), revisions
            )
            for name, m in models.items()
        }
    verdicts = pd.DataFrame(_row_for_row({str(k): v.array for k, v in verdicts.items()}, revisions))
    for name in ("left_out", "left_out_reason", "flags"):
        verdicts[name] = verdicts[name].fillna("").astype("str")
    for name in ("doubted", "checked"):
        verdicts[name] = verdicts[name] == 1
    specimens = pd.concat([specimens, verdicts, studies], axis="columns")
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
        methods=record.methods if record and run is not None else METHODS_VERSION,
    )


def _row_for_row(columns: dict[str, Any], revisions: pd.Index) -> dict[str, Any]:
    """The other columns for these revisions, blank where they have no row."""
    stored = np.asarray(columns.pop("revision_id"))
    if np.array_equal(stored, revisions):
        return columns
    rows = pd.Index(stored).get_indexer(revisions)
    return {name: take(column, rows, allow_fill=True) for name, column in columns.items()}


def _with_gaps(stored: dict[str, Any], revisions: pd.Index) -> pd.DataFrame:
    columns = _row_for_row(stored, revisions)
    codes, names = columns["status"].factorize()
    if (codes < 0).any():
        columns["reason"][codes < 0] = "not scored yet: run `benchdb score`"
    places = np.array([STATUSES.index(name) for name in (*names.tolist(), UNSCORED)])
    columns["status"] = pd.Categorical.from_codes(places[codes], dtype=STATUS)
    return pd.DataFrame(columns, copy=False)
