"""Collect everything stored about one specimen, and list models in the order first scored."""

import json
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError
from benchdb.fields import IDENTITY, fields_of
from benchdb.storage import schema
from benchdb.storage.changes import read_log
from benchdb.storage.predictions import PREDICTION_COLUMNS, load_predictions, scored_models
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.schema.curation import checks
from benchdb.storage.specimens import select_revisions

_LARGEST_ID = 2**31 - 1


@dataclass(frozen=True, eq=False)
class SpecimenHistory:
    """A specimen's current values, with its revisions, flags, exclusions and predictions."""

    id: int
    kind: str
    values: dict[str, Any]
    """The current revision, in the columns of `select_revisions`."""
    extras: dict[str, str]
    """The columns of its imported file that are not in the field catalogue."""
    revisions: pd.DataFrame
    """``revision, made_at, file, changed, current``, newest first."""
    flags: pd.DataFrame
    """``severity, code, field, message, original``."""
    decisions: pd.DataFrame
    """``made_at, action, reason, revision, undone`` for each exclusion or restore, newest first."""
    predictions: pd.DataFrame
    """A row for each model that has scored it; ``details`` holds dicts."""
    checked: str | None = None
    """The note from checking this revision against its paper, or None if it is unchecked."""
    corrected_in: int | None = None
    """The change that made this revision, if it was a correction."""


def specimen_history(connection: sa.Connection, specimen_id: int) -> SpecimenHistory:
    """Return a specimen's history.

    Raises:
        BenchdbError: No current specimen has this id.
    """
    revisions, spans, changes = schema.revisions, schema.revision_spans, schema.changes
    current = (
        sa.select(schema.specimens.c.kind, revisions.c.id)
        .select_from(schema.specimens.join(revisions).join(spans))
        .where(revisions.c.specimen_id == specimen_id, is_current_row(spans))
    )
    found = connection.execute(current).first() if 0 < specimen_id <= _LARGEST_ID else None
    if found is None:
        raise BenchdbError(f"There is no specimen {specimen_id}; its import may have been undone.")
    kind, revision_id = found

    every_revision = read_frame(
        connection,
        select_revisions(kind)
        .add_columns(changes.c.made_at, changes.c.source.label("file"))
        .join(changes, changes.c.id == revisions.c.change_id)
        .where(revisions.c.specimen_id == specimen_id)
        .order_by(revisions.c.number),
    )
    is_current = every_revision["revision_id"] == revision_id
    values = every_revision[is_current].drop(columns=["made_at", "file"]).iloc[0].to_dict()
    log = every_revision[["revision", "made_at", "file"]].assign(
        changed=_what_changed(every_revision, kind), current=is_current
    )
    checked = sa.select(checks.c.note).where(is_current_row(checks))
    corrected = sa.select(changes.c.id).join(revisions).where(changes.c.action == "correct")
    return SpecimenHistory(
        id=specimen_id,
        kind=kind,
        extras=_parsed(values.pop("extras")),
        values=values,
        revisions=log[::-1].reset_index(drop=True),
        flags=_flags(connection, revision_id),
        decisions=_decisions(connection, specimen_id),
        predictions=_predictions(connection, kind, revision_id),
        checked=connection.scalar(checked.where(checks.c.revision_id == revision_id)),
        corrected_in=connection.scalar(corrected.where(revisions.c.id == revision_id)),
    )


def models_by_arrival(connection: sa.Connection, kind: str) -> list[str]:
    """Return the ids of all models ever scored for a kind, in the order first scored.

    Adding a model does not change the positions of the others.
    """
    versions = schema.model_versions
    query = sa.select(versions.c.model).where(versions.c.kind == kind).group_by(versions.c.model)
    return list(connection.scalars(query.order_by(sa.func.min(versions.c.id))))


def _what_changed(revisions: pd.DataFrame, kind: str) -> list[str]:
    """Describe, for each revision, the values that differ from the previous revision."""
    names = [field.name for field in fields_of(kind) if field.name not in IDENTITY]
    rows = [
        {name: row[name] for name in names if pd.notna(row[name])} | _parsed(row["extras"])
        for row in revisions.to_dict("records")
    ]
    return ["first entry"] + [
        "; ".join(
            f"{name}: {_shown(old.get(name))} → {_shown(new.get(name))}"
            for name in old | new
            if old.get(name) != new.get(name)
        )
        for old, new in pairwise(rows)
    ]


def _shown(value: object) -> str:
    return "blank" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _flags(connection: sa.Connection, revision_id: int) -> pd.DataFrame:
    flags = schema.flags
    query = sa.select(*flags.c["severity", "code", "field", "message", "original"])
    query = query.where(flags.c.revision_id == revision_id, is_current_row(flags))
    return read_frame(connection, query.order_by(flags.c.id))


def _decisions(connection: sa.Connection, specimen_id: int) -> pd.DataFrame:
    exclusions, changes = schema.exclusions, schema.changes
    revisions, spans = schema.revisions, schema.revision_spans
    query = (
        sa.select(changes.c.made_at, exclusions.c.action, exclusions.c.reason)
        .join_from(exclusions, changes, changes.c.id == exclusions.c.added_in)
        .add_columns(revisions.c.number.label("revision"), changes.c.id)
        .join(revisions, revisions.c.specimen_id == exclusions.c.specimen_id)
        .join(spans, (spans.c.revision_id == revisions.c.id) & is_current_row(spans, changes.c.id))
        .where(exclusions.c.specimen_id == specimen_id, changes.c.undoes.is_(None))
    )
    table = read_frame(connection, query.order_by(changes.c.id.desc()))
    log = read_log(connection) if len(table) else {}
    undone = [log[number].undone_in is not None for number in table.pop("id")]
    return table.assign(undone=pd.array(undone, dtype=bool))


def _predictions(connection: sa.Connection, kind: str, revision_id: int) -> pd.DataFrame:
    columns = (*PREDICTION_COLUMNS, "assumptions", "details")
    rows = [
        {**row, "model": model.id, "details": _parsed(row["details"])}
        for model in scored_models(connection, kind).values()
        for row in load_predictions(
            connection, model, columns=columns, revision_id=revision_id
        ).to_dict("records")
    ]
    return pd.DataFrame(rows, columns=["model", *columns])


def _parsed(text: object) -> dict[str, Any]:
    return dict(json.loads(text)) if isinstance(text, str) else {}
