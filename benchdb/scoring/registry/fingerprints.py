"""Model fingerprints, parameter variants, and the recipe by which a worker rebuilds a model."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from benchdb.adapter import Model, ParameterValue, Verification
from benchdb.adapter.model import declaration
from benchdb.errors import ModelError
from benchdb.scoring.registry.origins import Origin

# Increase this when a change to the adapter or to learning alters stored results.
# Every model is then scored again.
ENGINE_VERSION = 1


def fingerprint_of(model: Model, code: str) -> str:
    """Return the hash of a model's declaration, parameters and ``code``, its source hash."""
    text = json.dumps([ENGINE_VERSION, declaration(model), code], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class Variant:
    """A model's code under another name, with other parameter values.

    Attributes:
        name: The id of the variant.
        base: The id of the original model.
        parameters: The values that the variant sets.
        fitted_on: The datasets to which those values were fitted.
        note: A sentence that is added to the model's assumptions.
    """

    name: str
    base: str
    parameters: Mapping[str, ParameterValue] = field(default_factory=dict)
    fitted_on: tuple[str, ...] = ()
    note: str = ""

    def applied_to(self, model: Model) -> Model:
        """Return this variant of the base ``model``, labelled as unverified."""
        changed = model.with_parameters(self.parameters)
        settings = ", ".join(
            f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
            for name, value in changed.values.items()
            if name in self.parameters
        )
        constants = {item.name for item in model.parameters if item.bounds}
        if any(changed.values[name] != model.values[name] for name in constants):
            # The safety level holds only for the constants of the source.
            changed = replace(changed, level="", level_from=lambda _: "")
        return replace(
            changed,
            id=self.name,
            title=f"{model.title or model.id} ({settings})",
            variant_of=model.id,
            fitted_on=tuple(dict.fromkeys((*model.fitted_on, *self.fitted_on))),
            assumptions=(*model.assumptions, *filter(None, [self.note])),
            # Only the results of the original model were verified.
            verification=Verification.UNVERIFIED,
            checks="",
            verified_against=f"A variant of {model.id}, whose label is: {model.verification}.",
        )


@dataclass(frozen=True)
class Recipe:
    """What a worker needs to rebuild a model, whose functions cannot be pickled."""

    origin: Origin
    model_id: str
    variant: Variant | None
    fingerprint: str

    def build(self) -> Model:
        """Load the model from its origin; raise ModelError if its fingerprint differs."""
        for found in self.origin.load():
            if found.model.id == self.model_id:
                model = self.variant.applied_to(found.model) if self.variant else found.model
                if fingerprint_of(model, found.code) == self.fingerprint:
                    return model
        raise ModelError(f"its copy of {self.model_id} is not the version being scored")
