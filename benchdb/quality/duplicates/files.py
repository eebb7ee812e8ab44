"""Tell which datasets came in one file. A file lists different tests, whatever their datasets."""

import json
from collections.abc import Collection

import pandas as pd
import sqlalchemy as sa

from benchdb.storage.schema import changes


def files_of(
    connection: sa.Connection, kind: str, datasets: pd.Series, imported: Collection[str] = ()
) -> pd.Series:
    """Return a label for each row, shared by the datasets that one file brought.

    Only a dataset's first import counts. So importing an export of the database joins none.

    Args:
        connection: An open connection.
        kind: "bond", "shear" or "flexure".
        datasets: Each row's dataset.
        imported: The datasets of a file that is about to be imported.
    """
    undone = sa.select(changes.c.undoes).where(changes.c.undoes.is_not(None))
    query = sa.select(changes.c.summary).where(
        changes.c.action == "import", changes.c.kind == kind, changes.c.id.not_in(undone)
    )
    summaries = (json.loads(text) for text in connection.scalars(query.order_by(changes.c.id)))
    # "datasets" omits those in which the import changed nothing. Earlier releases wrote no more.
    files = [summary.get("listed", summary["datasets"]) for summary in summaries]
    labels: dict[str, str] = {}
    for listed in filter(len, [*files, imported]):
        label = min((labels[name] for name in listed if name in labels), default=min(listed))
        labels = dict.fromkeys(listed, label) | labels
    return datasets.map(labels).fillna(datasets)
