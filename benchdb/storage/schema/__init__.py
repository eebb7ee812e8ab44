"""The SQL table definitions. Only Alembic creates tables; a test checks that they match.

`data` defines the tests, `curation` the corrections, study groups and saved tracks, and `scores`
the models and predictions. `columns` has the parts that they share.

Test data is never overwritten. Each edit is a numbered row of ``changes``. Every row that an edit
can affect has ``added_in`` and ``removed_in``, so the data can be read as it was after any change.
Times are UTC. JSON is stored as plain text, so that it is the same on every engine.
"""

import pkgutil
from importlib import import_module

from benchdb.storage.schema.columns import VERSION_TABLE, metadata
from benchdb.storage.schema.data import (
    changes,
    datasets,
    duplicates,
    exclusions,
    flags,
    revision_spans,
    revisions,
    specimens,
    studies,
    tests,
)
from benchdb.storage.schema.scores import (
    PUBLISHED_FIGURES,
    model_variants,
    model_versions,
    predictions,
    published_results,
    run_models,
    runs,
)

__all__ = [
    "PUBLISHED_FIGURES",
    "VERSION_TABLE",
    "changes",
    "datasets",
    "duplicates",
    "exclusions",
    "flags",
    "metadata",
    "model_variants",
    "model_versions",
    "predictions",
    "published_results",
    "revision_spans",
    "revisions",
    "run_models",
    "runs",
    "specimens",
    "studies",
    "tests",
]

# A backup copies the tables in `metadata`, so every module's tables must be registered there.
for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
