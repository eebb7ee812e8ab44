"""Tell which datasets came in one file. A file lists different tests, whatever their datasets."""

from collections.abc import Collection

import pandas as pd
import sqlalchemy as sa

from benchdb.storage.changes import standing_imports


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
    summaries = (each.summary for each in standing_imports(connection, kind))
    # "datasets" omits those in which the import changed nothing. Earlier releases wrote no more.
    files = [summary.get("listed", summary["datasets"]) for summary in summaries]
    labels: dict[str, str] = {}
    for listed in filter(len, [*files, imported]):
        label = min((labels[name] for name in listed if name in labels), default=min(listed))
        labels = dict.fromkeys(listed, label) | labels
    return datasets.map(labels).fillna(datasets)
