"""The `Registry`: the available models by id, with their fingerprints and origins."""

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
    """The available models. `load_registry` returns one that is filled.

    Attributes:
        models: The models, by id.
        failures: One message for each plug-in or variant that could not be loaded.
    """

    def __init__(self) -> None:
        self.models: dict[str, Model] = {}
        self.failures: list[str] = []
        self._entries: dict[str, _Entry] = {}

    def copy(self) -> "Registry":
        """Return another registry with the same models, and no failures."""
        other = Registry()
        other.models, other._entries = dict(self.models), dict(self._entries)
        return other

    def get(self, model_id: str) -> Model:
        """Return a model by id, or raise ModelError with a suggestion of a similar id."""
        if model_id not in self.models:
            hint = did_you_mean(model_id, self.models) or (
                " `benchdb models` lists them. Submitted predictions appear in reports only."
            )
            raise ModelError(f"There is no model {model_id!r}.{hint}")
        return self.models[model_id]

    def fingerprint(self, model_id: str) -> str:
        """Return the hash that identifies the current version of a model."""
        return self._entry(model_id).fingerprint

    def is_built_in(self, model_id: str) -> bool:
        """Return whether the model's code is part of benchdb."""
        origin = self._entry(model_id).origin
        return origin is not None and origin.built_in

    def folder(self, model_id: str) -> Path | None:
        """Return the folder of the model's plug-in file; None if it has no such file."""
        origin = self._entry(model_id).origin
        return origin.folder if isinstance(origin, PluginFile) else None

    def recipe(self, model_id: str) -> Recipe | None:
        """Return how a worker can rebuild the model; None if it exists only in this process."""
        entry = self._entry(model_id)
        if entry.origin is None:
            return None
        base = entry.variant.base if entry.variant else model_id
        return Recipe(entry.origin, base, entry.variant, entry.fingerprint)

    def add(self, model: Model, *, code: str | None = None, origin: Origin | None = None) -> None:
        """Register a model.

        Args:
            model: The model. If its id is taken, ModelError is raised.
            code: A hash of its source code. Without one, it is a new version each time it is added.
            origin: Where a worker can load it from. Without one, it runs in this process.
        """
        self._put(model, code or uuid.uuid4().hex, origin, None)

    def add_variant(self, variant: Variant) -> None:
        """Register a variant of a model that is already registered."""
        base = self._entry(variant.base)
        self._put(variant.applied_to(self.get(variant.base)), base.code, base.origin, variant)

    def is_saved_variant(self, model_id: str) -> bool:
        """Return whether the model is a variant saved in the database, not defined in code."""
        return model_id in self.models and self._entry(model_id).variant is not None

    def remove(self, model_id: str) -> None:
        """Remove a model, if it is registered."""
        self.models.pop(model_id, None)
        self._entries.pop(model_id, None)

    def _entry(self, model_id: str) -> _Entry:
        return self._entries[self.get(model_id).id]

    def _put(self, model: Model, code: str, origin: Origin | None, variant: Variant | None) -> None:
        if model.id in self.models:
            raise ModelError(f"The model id {model.id!r} is taken: choose another.")
        self._entries[model.id] = _Entry(code, fingerprint_of(model, code), origin, variant)
        self.models[model.id] = model
