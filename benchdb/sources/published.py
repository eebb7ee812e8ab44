"""Store and read the model statistics that Oller (2005) published for her peeling tests.

benchdb does not hold those tests, so these figures are shown for comparison and are never ranked.
"""

import csv
from importlib.resources import files
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import fields_of
from benchdb.storage.database import Database
from benchdb.storage.rows import next_id, read_frame
from benchdb.storage.schema import PUBLISHED_FIGURES
from benchdb.storage.schema import published_results as stored

_FILE = "oller2005-published.csv"
_WHOLE_SAMPLE = "all peeling failures"
_COLUMNS = [column for column in stored.c if column.name != "id"]


def load_published(db: Database) -> int:
    """Store the bundled statistics. Return the number of rows written, or 0 if they are current."""
    text = files("benchdb.seed_data").joinpath(_FILE).read_text(encoding="utf-8")
    rows = [_typed(row) for row in csv.DictReader(text.splitlines())]
    ours = stored.c.publication.in_({row["publication"] for row in rows})
    with db.write() as connection:
        present = connection.execute(sa.select(*_COLUMNS).where(ours).order_by(stored.c.id))
        if [dict(row) for row in present.mappings()] == rows:
            return 0
        connection.execute(stored.delete().where(ours))
        numbered = enumerate(rows, start=next_id(connection, stored))
        connection.execute(stored.insert(), [{"id": number, **row} for number, row in numbered])
    return len(rows)


def _typed(row: dict[str, str]) -> dict[str, Any]:
    return {c.name: c.type.python_type(row[c.name]) if row[c.name] else None for c in _COLUMNS}


def published_results(db: Database, kind: str, *, headline: bool = False) -> pd.DataFrame:
    """Return the published statistics for one kind of test, in their printed order.

    Args:
        db: The database.
        kind: "bond", "shear" or "flexure". A kind with no published figures gives an empty table.
        headline: Keep one row per model: its result on the publication's whole sample.

    Returns:
        One row per model and ``subset`` of tests, with ``n``, the printed figures and their
        ``publication``. ``basis`` is a text that says which tests the figures are for.

    Example:
        >>> published_results(db, "flexure", headline=True)
    """
    fields_of(kind)
    with db.read() as connection:
        query = sa.select(*_COLUMNS).where(stored.c.kind == kind).order_by(stored.c.id)
        table = read_frame(connection, query)
    if headline:
        table = table[table["subset"] == _WHOLE_SAMPLE].drop_duplicates(["publication", "label"])
    table["n"] = table["n"].astype("Int64")
    table["basis"] = [f"as published, on her {n} tests" for n in table["n"]]
    order = ["label", "model", "subset", "basis", "n", *PUBLISHED_FIGURES]
    return table[[*order, "publication", "table_name", "note"]].reset_index(drop=True)
