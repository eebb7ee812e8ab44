"""Export stored specimens as a table that `ingest` reads back unchanged."""

import json
from collections.abc import Sequence

import pandas as pd
import sqlalchemy as sa

from benchdb.errors import BenchdbError, did_you_mean
from benchdb.fields import fields_of
from benchdb.ingest.columns.extra_columns import exported_name
from benchdb.ingest.vocabulary.header_matching import vocabulary
from benchdb.storage import schema
from benchdb.storage.database import Database
from benchdb.storage.specimens import load_specimens


def export_specimens(db: Database, kind: str, datasets: Sequence[str] = ()) -> pd.DataFrame:
    """Return the current specimens of one kind of test.

    Args:
        datasets: The datasets to export. The default is all.

    Returns:
        A table of ``dataset``, the catalogue's columns, and then the extra columns as text.

    Raises:
        BenchdbError: If a dataset does not exist.
    """
    fields = fields_of(kind)
    datasets = [datasets] if isinstance(datasets, str) else datasets
    with db.read() as connection:
        known = list(connection.scalars(sa.select(schema.datasets.c.name)))
        for name in datasets:
            if name not in known:
                raise BenchdbError(f"There is no dataset {name!r}.{did_you_mean(name, known)}")
        stored = load_specimens(connection, kind, datasets=datasets)
    table = stored[["dataset", *(field.name for field in fields)]]
    table = table.astype({field.name: "boolean" for field in fields if field.type == "boolean"})
    kept = stored["extras"].dropna()
    extras = pd.DataFrame([json.loads(text) for text in kept], index=kept.index, dtype="str")
    extras.columns = [exported_name(name, vocabulary(kind)) for name in extras.columns]
    return pd.concat([table, extras.reindex(table.index)], axis=1)
