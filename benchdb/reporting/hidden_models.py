"""The models that a selection keeps out of sight, and the switch that would show them."""

from dataclasses import dataclass, replace

import numpy as np

from benchdb.stats.selection.apply import counted
from benchdb.stats.selection.sample import Sample

# By switch: why models are hidden, and what shows them on the command line.
_SWITCHES = {
    "extrapolated": ("every selected test lies outside {their} range", "--include-extrapolated"),
    "common": ("too few tests would be left in common", "Leaving out --common"),
    "models": ("only some models are chosen", "Leaving out --model"),
    "other_technique": ("{they_are} written for another technique", "--all-columns"),
}


@dataclass(frozen=True)
class HiddenModels:
    """Models that predict some of the selected tests, and are hidden for one reason.

    Attributes:
        switch: What hides them: the field "extrapolated", "common" or "models" of the
            `Selection`, or "other_technique", which a track lists only on request.
        models: Their ids.
    """

    switch: str
    models: tuple[str, ...]

    @property
    def by_a_default(self) -> bool:
        """Whether the user may not expect it: the rules for counting tests hide the models."""
        return self.switch in ("extrapolated", "common")

    @property
    def sentence(self) -> str:
        """How many are hidden and why, for a page to show beside its switch."""
        one = len(self.models) == 1
        why = _SWITCHES[self.switch][0].format(
            their="its" if one else "their", they_are="it is" if one else "they are"
        )
        return f"{len(self.models)} {'model is' if one else 'models are'} hidden, as {why}."

    @property
    def with_option(self) -> str:
        """The `sentence`, and the command-line option that shows the models."""
        them = "it" if len(self.models) == 1 else "them"
        return f"{self.sentence} {_SWITCHES[self.switch][1]} shows {them}."


def hidden_models(sample: Sample) -> list[HiddenModels]:
    """Find the models that could give ratios for a sample's tests, but are not shown.

    Returns:
        One entry for each switch that hides any. A model stands under the first that applies.

    Example:
        >>> for hidden in hidden_models(bench.sample("shear", techniques=["NSM"])):
        ...     print(hidden.sentence, hidden.switch)
    """
    selection, scores = sample.selection, sample.scores
    measured = sample.rows[~np.isnan(sample.measured)]

    def predicts(model: str, *, extrapolated: bool) -> bool:
        values = counted(scores, model, replace(selection, extrapolated=extrapolated))
        return not np.isnan(values[measured]).all()

    found: dict[str, list[str]] = {switch: [] for switch in _SWITCHES}
    able = [model for model in scores.stored.models if predicts(model, extrapolated=True)]
    for model in able:
        if scores.models[model].declaration.get("same_as") in able:
            continue  # An older edition has no row of its own.
        if selection.models and model not in selection.models:
            found["models"].append(model)
        elif not predicts(model, extrapolated=selection.extrapolated):
            found["extrapolated"].append(model)
        elif model not in sample.models:
            # A note says why a model that is in progress is not compared.
            found["common"] += [] if sample.in_progress(model) else [model]
        elif sample.track and sample.methods >= 3 and not selection.models:
            found["other_technique"] += [model] if sample.for_another_technique(model) else []
    return [HiddenModels(switch, tuple(models)) for switch, models in found.items() if models]
