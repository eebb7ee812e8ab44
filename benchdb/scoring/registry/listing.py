"""List and describe models for ``benchdb models`` and ``benchdb models show``."""

import textwrap
from collections.abc import Iterable

import pandas as pd

from benchdb.adapter import Model, Parameter
from benchdb.adapter.learner import Learner
from benchdb.scoring.registry.registry import Registry

_WRAPPER = textwrap.TextWrapper(100, initial_indent="  ", subsequent_indent="    ")
_COLUMNS = (
    *("model", "kind", "version", "verification", "title", "citation"),
    *("costly", "variant_of", "fitted_on", "fingerprint"),
    *("level", "origin", "current_code"),
)


def list_models(registry: Registry, kind: str | None = None) -> pd.DataFrame:
    """Return a table with one row per model, of one ``kind`` or of all, sorted by kind and id."""
    rows = [
        (
            *(m.id, m.kind, str(m.version), str(m.verification), m.title, m.citation),
            *(m.costly, m.variant_of, "; ".join(m.fitted_on), registry.fingerprint(m.id)),
            *(str(m.level), str(m.origin or ""), m.current_code and not m.variant_of),
        )
        for m in registry.models.values()
        if kind in (None, m.kind)
    ]
    return pd.DataFrame(rows, columns=_COLUMNS).sort_values(["kind", "model"], ignore_index=True)


def describe(model: Model) -> str:
    """Return a model's declaration as plain text."""
    sections: dict[str, Iterable[str]] = {
        "Source": [
            model.citation,
            f"Equations from {model.origin.phrase}." if model.origin else "",
        ],
        "Level": [model.level],
        "Verification": [str(model.verification), model.verified_against],
        "Fitted on": model.fitted_on,
        "Training": _training(model) if isinstance(model, Learner) else (),
        "Needs": [", ".join(model.required)],
        "Uses if known": [", ".join(model.optional)],
        "Not applicable when": [rule.reason for rule in model.scope],
        "Valid for (the source's range)": [str(r) for r in model.ranges if not r.tested],
        "Tested for (the tests scored)": [str(r) for r in model.ranges if r.tested],
        "Parameters": map(_parameter, model.parameters),
        "Assumptions": model.assumptions,
    }
    traits = f"{model.kind}, version {model.version}" + (", costly" if model.costly else "")
    lines = [f"{model.id} ({traits}): {model.title}"]
    for heading, items in sections.items():
        if body := [_WRAPPER.fill(item) for item in items if item]:
            lines += ["", heading, *body]
    return "\n".join(lines)


def _training(learner: Learner) -> list[str]:
    declared = learner.declared()["learner"]
    narrowed = (f"{name} {' or '.join(values)}" for name, values in learner.learns_from.items())
    return [
        f"{declared['estimator']} on {', '.join(declared['features'])}.",
        *(f"It learns only from tests of {condition}." for condition in narrowed),
        f"Studies are held out in {learner.folds} folds, with seed {learner.seed}. "
        f"`benchdb training {learner.id}` shows the fit.",
    ]


def _parameter(item: Parameter) -> str:
    limits = f"{item.bounds[0]:g} to {item.bounds[1]:g}" if item.bounds else ", ".join(item.choices)
    setting = f"{item.name} = {item.default} {item.unit}".strip()
    return f"{setting}{f' ({limits})' if limits else ''}. {item.description}"
