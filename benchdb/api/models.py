"""Listing, adding and varying models."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from benchdb.api.session import File, Session, Warn, several
from benchdb.errors import StorageError
from benchdb.quality.exclusions import find_specimen
from benchdb.scoring.history import retire_model
from benchdb.scoring.registry.listing import list_models
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.registry.variants import save_variant
from benchdb.storage.database import Database
from benchdb.storage.specimen_history import models_by_arrival, specimen_history

if TYPE_CHECKING:
    from benchdb.adapter import Model
    from benchdb.authoring.explanation import Explanation


class Models(Session):
    def models(self, kind: str | None = None) -> pd.DataFrame:
        """The models at hand."""
        return list_models(self.registry, kind)

    def models_by_arrival(self, kind: str) -> list[str]:
        """Every model ever scored, earliest first: an order that a new model cannot disturb."""
        with self.db.read() as connection:
            return models_by_arrival(connection, kind)

    def verify(self, *models: str) -> pd.DataFrame:
        """A row a check, expected against computed. By default of all but the costly models."""
        return verify_models(self.registry, models)

    def explain(
        self,
        model: str,
        specimen: str | int,
        parameters: Mapping[str, object] | None = None,
        **where: str | None,
    ) -> Explanation:
        """One prediction step by step. ``dataset`` or ``study`` tell which a name means."""
        from benchdb.api.explanation import explain_stored

        found = self.registry.get(model)
        if isinstance(specimen, str):
            specimen = find_specimen(self.db, specimen, **{"kind": found.kind, **where})
        with self.db.read() as connection:
            stored = specimen_history(connection, int(specimen))
        return explain_stored(found, stored, parameters)

    def add_model(self, model: Model) -> None:
        """Use a model defined in this process. Each call makes a new version of it."""
        self._added.remove(model.id)
        self.registry.add(model)  # refuses an id that is taken
        self._added.add(model)

    def save_variant(
        self, model: str, name: str, parameters: Mapping[str, object], **options: Any
    ) -> Model:
        """Save a model with other parameter values: `benchdb.registry.save_variant`."""
        return save_variant(self.db, self.registry, name, model, parameters, **options)

    def retire(self, model: str) -> None:
        """Take a variant, or a plug-in no longer used, out of reports."""
        self._added.remove(model)
        retire_model(self.db, model)


def verify_models(registry: Registry, names: Sequence[str] = ()) -> pd.DataFrame:
    """`Bench.verify`, with no database."""
    from benchdb.authoring.verification import verify

    named = [registry.get(name) for name in dict.fromkeys(several(names))]
    return verify(named or [model for model in registry.models.values() if not model.costly])


def for_reading(checks: pd.DataFrame) -> pd.DataFrame:
    """Checks with a ``result`` in words, and numbers of any size as five significant digits."""
    result = checks["known_mismatch"].map({True: "known mismatch", False: "FAILED"})
    return checks.assign(
        expected=checks["expected"].map("{:.5g}".format),
        computed=checks["computed"].map("{:.5g}".format, na_action="ignore"),
        tolerance=checks["tolerance"].map("{:.2g}".format),
        result=result.mask(checks["passed"], "agrees"),
    )


def models_at_hand(target: File | None, plugins: Iterable[File], warn: Warn) -> Registry:
    """For work that needs no database, but knows its variants if there is one."""
    if not Database.is_absent(target):
        try:
            with Session(Database.open(target), plugins, warn=warn) as session:
                return session.registry
        except StorageError as error:
            warn(f"saved variants are not at hand. {error}")
    registry = load_registry(plugins)
    for failure in registry.failures:
        warn(failure)
    return registry
