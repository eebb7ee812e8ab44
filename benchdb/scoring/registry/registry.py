"""The models at hand, each under its id."""

import uuid
from dataclasses import dataclass
from pathlib import Path

from benchdb.adapter import Model
from benchdb.errors import ModelError, did_you_mean
from benchdb.scoring.registry.fingerprints import Recipe, Variant, fingerprint_of
from benchdb.scoring.registry.origins import Origin, PluginFile


@dataclass(frozen=True)
class _Entry:
    code: str
    fingerprint: str
    origin: Origin | None
    variant: Variant | None


class Registry:
    """Models by id, and a message for each plug-in or variant that could not be loaded."""

    def __init__(self) -> None:
        self.models: dict[str, Model] = {}
        self.failures: list[str] = []
        self._entries: dict[str, _Entry] = {}

    def copy(self) -> "Registry":
        """Another registry with the same models."""
        other = Registry()
        other.models, other._entries = dict(self.models), dict(self._entries)
        return other

    def get(self, model_id: str) -> Model:
        """One model, or an error that suggests what was meant."""
        if model_id not in self.models:
            hint = did_you_mean(model_id, self.models) or (
                " `benchdb models` lists them. Submitted predictions appear in reports only."
            )
            raise ModelError(f"There is no model {model_id!r}.{hint}")
        return self.models[model_id]

    def fingerprint(self, model_id: str) -> str:
        """What a stored prediction must carry to count as this model's."""
        return self._entry(model_id).fingerprint

    def is_built_in(self, model_id: str) -> bool:
        """Whether its code came with benchdb."""
        origin = self._entry(model_id).origin
        return origin is not None and origin.built_in

    def folder(self, model_id: str) -> Path | None:
        """Where its plug-in file lies; None for any other model."""
        origin = self._entry(model_id).origin
        return origin.folder if isinstance(origin, PluginFile) else None

    def recipe(self, model_id: str) -> Recipe | None:
        """How a worker rebuilds it; None for a model that exists only in this process."""
        entry = self._entry(model_id)
        if entry.origin is None:
            return None
        base = entry.variant.base if entry.variant else model_id
        return Recipe(entry.origin, base, entry.variant, entry.fingerprint)

    def add(self, model: Model, *, code: str | None = None, origin: Origin | None = None) -> None:
        """Register a model. Without a hash of its code it counts as a new version every time."""
        self._put(model, code or uuid.uuid4().hex, origin, None)

    def add_variant(self, variant: Variant) -> None:
        """Register a variant of a model that is already here."""
        base = self._entry(variant.base)
        self._put(variant.applied_to(self.get(variant.base)), base.code, base.origin, variant)

    def is_saved_variant(self, model_id: str) -> bool:
        """Whether it is kept in the database, not in code."""
        return model_id in self.models and self._entry(model_id).variant is not None

    def remove(self, model_id: str) -> None:
        """Forget a model, if it is here."""
        self.models.pop(model_id, None)
        self._entries.pop(model_id, None)

    def _entry(self, model_id: str) -> _Entry:
        return self._entries[self.get(model_id).id]

    def _put(self, model: Model, code: str, origin: Origin | None, variant: Variant | None) -> None:
        if model.id in self.models:
            raise ModelError(f"The model id {model.id!r} is taken: choose another.")
        self._entries[model.id] = _Entry(code, fingerprint_of(model, code), origin, variant)
        self.models[model.id] = model
