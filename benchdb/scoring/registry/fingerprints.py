"""A model's identity, and how another process gets the very same model."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from benchdb.adapter import Model, ParameterValue, Verification
from benchdb.adapter.model import declaration
from benchdb.errors import ModelError
from benchdb.scoring.registry.origins import Origin

# Raise this when a change to the adapter or to learning alters stored results: all are rescored.
ENGINE_VERSION = 1


def fingerprint_of(model: Model, code: str) -> str:
    """The hash of all that produces a prediction: declaration, parameters and source code."""
    text = json.dumps([ENGINE_VERSION, declaration(model), code], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class Variant:
    """Another model's code under a name of its own, with other parameter values."""

    name: str
    base: str
    parameters: Mapping[str, ParameterValue] = field(default_factory=dict)
    fitted_on: tuple[str, ...] = ()
    note: str = ""

    def applied_to(self, model: Model) -> Model:
        changed = model.with_parameters(self.parameters)
        settings = ", ".join(
            f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
            for name, value in changed.values.items()
            if name in self.parameters
        )
        constants = {item.name for item in model.parameters if item.bounds}
        if any(changed.values[name] != model.values[name] for name in constants):
            # A level is a claim about the source's constants, and these are others.
            changed = replace(changed, level="", level_from=lambda _: "")
        return replace(
            changed,
            id=self.name,
            title=f"{model.title or model.id} ({settings})",
            variant_of=model.id,
            fitted_on=tuple(dict.fromkeys((*model.fitted_on, *self.fitted_on))),
            assumptions=(*model.assumptions, *filter(None, [self.note])),
            # What was verified is the original's numbers, and these are others.
            verification=Verification.UNVERIFIED,
            checks="",
            verified_against=f"A variant of {model.id}, whose label is: {model.verification}.",
        )


@dataclass(frozen=True)
class Recipe:
    """All that a worker needs to rebuild a model. Functions do not travel; their origin does."""

    origin: Origin
    model_id: str
    variant: Variant | None
    fingerprint: str

    def build(self) -> Model:
        for found in self.origin.load():
            if found.model.id == self.model_id:
                model = self.variant.applied_to(found.model) if self.variant else found.model
                if fingerprint_of(model, found.code) == self.fingerprint:
                    return model
        raise ModelError(f"its copy of {self.model_id} is not the version being scored")
