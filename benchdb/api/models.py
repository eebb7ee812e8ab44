"""Load the available models, and verify them against expected values. No database is needed."""

from collections.abc import Iterable, Sequence

import pandas as pd

from benchdb.api.arguments import File, Warn, as_names
from benchdb.errors import StorageError
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.registry.registry import Registry
from benchdb.storage.database import Database


def verify_models(registry: Registry, names: Sequence[str] = ()) -> pd.DataFrame:
    """Verify the named models, or by default all but the costly ones. See `Bench.verify`."""
    from benchdb.authoring.verification import verify

    named = [registry.get(name) for name in dict.fromkeys(as_names(names))]
    return verify(named or [model for model in registry.models.values() if not model.costly])


def for_reading(checks: pd.DataFrame) -> pd.DataFrame:
    """Format the result of `verify_models`: add a ``result`` in words, and round the numbers."""
    result = checks["known_mismatch"].map({True: "known mismatch", False: "FAILED"})
    return checks.assign(
        expected=checks["expected"].map("{:.5g}".format),
        computed=checks["computed"].map("{:.5g}".format, na_action="ignore"),
        tolerance=checks["tolerance"].map("{:.2g}".format),
        result=result.mask(checks["passed"], "agrees"),
    )


def models_at_hand(target: File | None, plugins: Iterable[File], warn: Warn) -> Registry:
    """Load the built-in models and plug-ins, and the saved variants if there is a database.

    Args:
        target: The database. None means the default one. It is never created.
        plugins: Python files that define more models.
        warn: Called for each model that cannot be loaded, and if the database cannot be read.
    """
    plugins = tuple(plugins)
    registry = None
    if not Database.is_absent(target):
        try:
            with Database.open(target) as db:
                registry = load_registry(plugins, db)
        except StorageError as error:
            warn(f"saved variants are not at hand. {error}")
    if registry is None:
        registry = load_registry(plugins)
    for failure in dict.fromkeys(registry.failures):
        warn(failure)
    return registry
