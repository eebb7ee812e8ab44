"""Query specimens and their values, now or as of an earlier change."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import IDENTITY, fields_of
from benchdb.storage import schema
from benchdb.storage.rows import is_current_row, next_id, read_frame

_MANY_COLUMNS, _MANY_REVISIONS = 10, 10_000


def select_revisions(kind: str, columns: Iterable[str] | None = None) -> sa.Select[Any]:
    """Return a query for all revisions of one kind of test, including old ones.

    Its columns are ``specimen_id, revision_id, revision, dataset, study, specimen``, followed by
    the catalogue fields named in ``columns``. The default is all fields and ``extras``.
    """
    known = [field.name for field in fields_of(kind)]
    values, revisions, specimens = schema.tests[kind], schema.revisions, schema.specimens
    names = [*known, "extras"] if columns is None else dict.fromkeys(columns)
    return (
        sa.select(
            revisions.c.specimen_id,
            values.c.revision_id,
            revisions.c.number.label("revision"),
            schema.datasets.c.name.label("dataset"),
            schema.studies.c.name.label("study"),
            specimens.c.name.label("specimen"),
            *(
                revisions.c.extras if name == "extras" else values.c[name]
                for name in names
                if name not in IDENTITY
            ),
        )
        .select_from(values)
        .join(revisions, revisions.c.id == values.c.revision_id)
        .join(specimens, specimens.c.id == revisions.c.specimen_id)
        .join(schema.datasets, schema.datasets.c.id == specimens.c.dataset_id)
        .outerjoin(schema.studies, schema.studies.c.id == specimens.c.study_id)
    )


def load_specimens(
    connection: sa.Connection,
    kind: str,
    *,
    datasets: Sequence[str] = (),
    columns: Iterable[str] | None = None,
    as_of: int | None = None,
) -> pd.DataFrame:
    """Return the current revision of each specimen of one kind, ordered by ``specimen_id``.

    Args:
        connection: An open transaction.
        kind: "bond", "shear" or "flexure".
        datasets: The names of the datasets to read. By default, all.
        columns: The catalogue fields to read. By default, all of them and ``extras``.
        as_of: Read the data as it was after the change with this number.

    Returns:
        The columns of `select_revisions`. Unknown values are NaN; yes and no are 1 and 0.
    """
    spans = schema.revision_spans
    query = select_revisions(kind, columns)
    query = query.join(spans, spans.c.revision_id == schema.revisions.c.id)
    query = query.where(is_current_row(spans, as_of))
    if datasets:
        query = query.where(schema.datasets.c.name.in_(datasets))
    table = read_frame(
        connection, query, blank=() if datasets else _blank_columns(connection, kind, query)
    )
    return table.sort_values("specimen_id", ignore_index=True)


def _blank_columns(connection: sa.Connection, kind: str, query: sa.Select[Any]) -> set[str]:
    """Return the query's value columns that no revision fills, if it is worth finding them.

    Most of the catalogue's columns are blank in a typical file, and fetching a blank takes about
    as long as fetching a number.
    """
    values = schema.tests[kind]
    names = [column.name for column in query.selected_columns if column.name in values.c]
    if len(names) < _MANY_COLUMNS or next_id(connection, schema.revisions) < _MANY_REVISIONS:
        return set()
    counts = connection.execute(sa.select(*(sa.func.count(values.c[n]) for n in names))).one()
    # With no rows at all, the id must still be read as an integer.
    return {name for name, count in zip(names, counts, strict=True) if not count} - {"revision_id"}
