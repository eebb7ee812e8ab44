"""Write new specimens, revisions and the provenance of datasets."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
import sqlalchemy as sa

from benchdb.ingest.store.compare import identities, value_columns
from benchdb.quality.curation.reimport import store_restated
from benchdb.storage import schema
from benchdb.storage.rows import insert_columns, is_current_row, next_id, read_frame
from benchdb.storage.schema import changes, datasets


@dataclass(frozen=True)
class Provenance:
    """Where a dataset comes from. An attribute left as None keeps its stored value.

    Attributes:
        origin: The dataset's web address or publication.
        credit: Who made the dataset.
        licence: The terms under which it may be used.
        checksum: The SHA-256 of its file. An import records that of the file it reads by default.

    Example:
        >>> provenance = Provenance(credit="Our laboratory", licence="CC BY 4.0")
        >>> bench.ingest("beams.csv", kind="flexure", dataset="my-lab", provenance=provenance)
    """

    origin: str | None = None
    credit: str | None = None
    licence: str | None = None
    checksum: str | None = None


def read_provenance(connection: sa.Connection, dataset: int) -> Provenance:
    """Return the stored provenance of the dataset with this id."""
    row = connection.execute(sa.select(datasets).where(datasets.c.id == dataset)).one()
    return Provenance(row.origin, row.credit, row.licence, row.checksum)


def state_provenance(connection: sa.Connection, name: str, given: Provenance) -> None:
    """Store the attributes of ``given`` that are not None for the named dataset."""
    if values := {key: value for key, value in asdict(given).items() if value is not None}:
        connection.execute(datasets.update().where(datasets.c.name == name).values(values))


def note_file(connection: sa.Connection, dataset: int, source: str, checksum: str | None) -> None:
    """Record the file last imported. Its name serves as the origin until a user states one."""
    files = sa.select(changes.c.source).where(changes.c.dataset_id == dataset)
    unstated = datasets.c.origin.is_(None) | datasets.c.origin.in_(files)
    origin = sa.case((unstated, source), else_=datasets.c.origin)
    update = datasets.update().where(datasets.c.id == dataset)
    connection.execute(update.values(origin=origin, checksum=checksum))


def ids_by_name(connection: sa.Connection, table: sa.Table, names: Iterable[str]) -> dict[str, int]:
    """Return the ids of datasets or studies by name, inserting those that are new."""
    known = {row.name: row.id for row in connection.execute(sa.select(table.c.name, table.c.id))}
    wanted = list(dict.fromkeys(names))
    new = [name for name in wanted if name not in known]
    if new:
        numbers = _new_ids(connection, table, len(new))
        insert_columns(connection, table, {"id": numbers, "name": new})
        known.update(zip(new, numbers.tolist(), strict=True))
    return {name: known[name] for name in wanted}


def write_revisions(
    connection: sa.Connection, kind: str, table: pd.DataFrame, replaced: list[int], change: int
) -> pd.DataFrame:
    """Store each row as the current revision of its specimen, and end the corrections it overrules.

    Args:
        replaced: The ids of the revisions that stop being current.
        change: The number of the import.

    Returns:
        ``table`` with each row's ``specimen_id``, ``revision_id`` and ``revision`` number.
    """
    if table.empty:
        return table.assign(specimen_id=0, revision_id=0, revision=0)
    specimens, numbers = _specimens(connection, kind, table)
    revisions = _new_ids(connection, schema.revisions, len(table))
    insert_columns(
        connection,
        schema.revisions,
        {
            "id": revisions,
            "specimen_id": specimens,
            "number": numbers,
            "change_id": change,
            "extras": table["extras"],
        },
    )
    values = {name: table[name] for name in value_columns(kind) if table[name].notna().any()}
    insert_columns(connection, schema.tests[kind], {"revision_id": revisions, **values})
    spans = schema.revision_spans
    if replaced:
        ending = spans.update().where(
            spans.c.revision_id == sa.bindparam("old"), is_current_row(spans)
        )
        connection.execute(ending.values(removed_in=change), [{"old": old} for old in replaced])
    insert_columns(connection, spans, {"revision_id": revisions, "added_in": change})
    written = table.assign(specimen_id=specimens, revision_id=revisions, revision=numbers)
    store_restated(connection, written, change)
    return written


def _specimens(
    connection: sa.Connection, kind: str, table: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's specimen id and next revision number. An undone specimen keeps its id."""
    datasets = ids_by_name(connection, schema.datasets, table["dataset"].unique())
    studies = ids_by_name(connection, schema.studies, table["study"].dropna().unique())
    known = _known_specimens(connection, kind, list(datasets.values()))
    position = identities(known).get_indexer(identities(table))
    new = position < 0
    ids, numbers = np.zeros(len(table), dtype=int), np.ones(len(table), dtype=int)
    ids[~new] = known["id"].to_numpy()[position[~new]]
    numbers[~new] += known["last"].to_numpy()[position[~new]]
    if new.any():
        ids[new] = _new_ids(connection, schema.specimens, int(new.sum()))
        columns = {
            "id": ids[new],
            "dataset_id": _ids(table["dataset"][new], datasets),
            "kind": kind,
            "study_id": _ids(table["study"][new], studies),
            "name": table["specimen"][new],
        }
        insert_columns(connection, schema.specimens, columns)
    return ids, numbers


def _ids(names: pd.Series, ids: dict[str, int]) -> np.ndarray:
    """Return each name's id; NaN for a blank. Each distinct name is looked up only once."""
    codes, distinct = pd.factorize(names)
    return np.asarray(np.array([*map(ids.__getitem__, distinct.tolist()), np.nan])[codes])


def _known_specimens(connection: sa.Connection, kind: str, datasets: list[int]) -> pd.DataFrame:
    specimens, revisions = schema.specimens, schema.revisions
    last = sa.select(sa.func.max(revisions.c.number)).where(
        revisions.c.specimen_id == specimens.c.id
    )
    query = (
        sa.select(
            specimens.c.id,
            schema.datasets.c.name.label("dataset"),
            schema.studies.c.name.label("study"),
            specimens.c.name.label("specimen"),
            last.scalar_subquery().label("last"),
        )
        .select_from(specimens.join(schema.datasets).outerjoin(schema.studies))
        .where(specimens.c.kind == kind, specimens.c.dataset_id.in_(datasets))
    )
    return read_frame(connection, query)


def _new_ids(connection: sa.Connection, table: sa.Table, size: int) -> np.ndarray:
    return np.arange(size) + next_id(connection, table)
