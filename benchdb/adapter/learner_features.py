"""Resolve a learner's features, and reject those that would leak the test's result.

A feature must be known before the test. This module judges by name.
`benchdb.scoring.learning.leakage` also examines the values of extra columns.
"""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter.batch import Batch, Floats
from benchdb.adapter.engine import evaluate
from benchdb.adapter.model import Model
from benchdb.adapter.status import Status
from benchdb.adapter.steps import unrecorded
from benchdb.errors import ModelError
from benchdb.fields import CATALOGUE, MEASURED, fields_of

_RESULTS = (*MEASURED.values(), "total_shear_kn", "failure_mode", "crack_angle_deg")
_RESULTS += ("measured", "predicted", "ratio")
_LABELS = ("dataset", "study", "programme", "specimen", "citation", "source", "assumed", "note")
NOT_INPUTS = (*_RESULTS, *_LABELS)
"""What is known only after a test, and its names and remarks."""

# Words in an extra column's name that suggest a result. A force applied beforehand is allowed.
_OUTCOME = re.compile(
    r"\b(fail\w*|pred(ict\w*)?|calc(ulated)?|deflection|result|[pvm] ?(u|ult|max|exp|test))\b"
)
_FORCE = re.compile(r"\b(kn|knm|kips?|load|force|moment|capacity|resistance)\b")
_APPLIED_BEFOREHAND = re.compile(
    r"\b(pre ?(stress|load|tension|crack)\w*|sustained|axial|initial|clamping|rate|type|cycles)\b"
)
_TYPO = 0.9  # the difflib similarity from which a name counts as a misspelt column


@dataclass(frozen=True)
class Feature:
    """One column of the table X that an estimator receives.

    Attributes:
        name: The name of the column in X.
        inputs: The specimen columns that it reads.
        values: Computes it for a batch, and marks the rows that lack a required feature.
        required: Whether a test without it is left unscored.
        definition: How it is computed; "" for a column that is used as it is.
        needs: The inputs without which it has no value.
    """

    name: str
    inputs: tuple[str, ...]
    values: Callable[[Batch], NDArray[Any]]
    required: bool
    definition: str = ""
    needs: tuple[str, ...] = ()


def feature_of(kind: str, item: str | Model, extras: Container[str], *, required: bool) -> Feature:
    """Return the feature for a name or a model.

    Args:
        kind: The kind of test.
        item: A column, a derived quantity or a model. Any other name is taken as an extra column.
        extras: The declared extra columns, which are never treated as misspellings.
        required: Whether a test without the feature is left unscored.

    Raises:
        ModelError: If the item is a result or a label, or looks like a misspelt column.
    """
    from benchdb.fields.quantities import quantities

    if isinstance(item, Model):
        return _prediction(kind, item, required)
    if not isinstance(item, str):
        raise ModelError(f"a feature is a name or a model, not a {type(item).__name__}.")
    if item in _RESULTS:
        raise ModelError(f"{item} is the test's result, or shows in it, so it is no feature.")
    if item in _LABELS:
        raise ModelError(f"{item} names or annotates a test, so it is no feature.")
    columns = [column.name for column in fields_of(kind)]
    if item in columns:
        return Feature(item, (item,), itemgetter(item), required, needs=(item,))
    derived = quantities(kind)
    if item in derived:
        inputs = _read_by(derived[item].compute)
        values = partial(_derived, derived[item], inputs, required)
        return Feature(item, inputs, values, required, derived[item].formula)
    if item in CATALOGUE:
        raise ModelError(f"{kind} tests have no column {item!r}.")
    close = get_close_matches(item, [*columns, *derived], n=1, cutoff=_TYPO)
    if close and item not in extras:
        raise ModelError(
            f"{kind} tests have no column {item!r}. Did you mean {close[0]}? If it is a column of "
            f"your own, add extras={{{item!r}: float}}."
        )
    if _sounds_like_a_result(item):
        raise ModelError(
            f"by its name, {item} holds a test's result or a prediction of it, so it is no "
            "feature. If it was known before the test, import it under another name."
        )
    return Feature(item, (item,), itemgetter(item), required, needs=(item,))


def _sounds_like_a_result(name: str) -> bool:
    words = " ".join(re.findall(r"[^\W_]+", name.casefold()))
    is_force = _FORCE.search(words) and not _APPLIED_BEFOREHAND.search(words)
    return bool(_OUTCOME.search(words) or is_force)


def _derived(quantity: Any, inputs: tuple[str, ...], required: bool, x: Batch) -> Floats:
    import pandas as pd

    values: Floats = quantity.of(pd.DataFrame({name: x[name] for name in inputs}))
    if required:
        x.missing(np.isnan(values), f"needs {quantity.name} ({quantity.formula})")
    return values


def _read_by(compute: Callable[[Any], Any]) -> tuple[str, ...]:
    """Return the columns that a derived quantity reads, by calling it on a recording table."""
    import pandas as pd

    read: dict[str, None] = {}

    class Watched:
        def __getitem__(self, name: str) -> pd.Series:
            read[name] = None
            return pd.Series([np.nan if CATALOGUE[name].is_numeric else ""])

        __getattr__ = __getitem__

    compute(Watched())
    if leaked := [name for name in read if name in _RESULTS]:
        raise ModelError(f"a quantity derived from {leaked[0]} is no feature.")
    return tuple(read)


def _prediction(kind: str, model: Model, required: bool) -> Feature:
    """Return the feature whose value is another model's prediction."""
    if model.kind != kind:
        raise ModelError(f"{model.id} is for {model.kind} tests, so it is no feature here.")
    if model.fitted_on:
        raise ModelError(
            f"{model.id} was fitted to {', '.join(model.fitted_on)}, so its prediction would "
            "carry those tests' results into every fold."
        )
    if "failure_mode" in model.inputs:
        raise ModelError(f"{model.id} reads the observed failure mode, so it is no feature.")
    inputs = tuple(name for name in model.inputs if name not in _RESULTS)

    def values(x: Batch) -> Floats:
        with unrecorded():
            outcome = evaluate(model, {"rows": np.arange(len(x)), **{n: x[n] for n in inputs}})
        x.note(outcome.assumptions != "", "whatever the models that it builds on assume")
        unscored = np.isnan(outcome.predicted)
        for reason in dict.fromkeys(outcome.reason[unscored]) if required else ():
            rows = unscored & (outcome.reason == reason)
            x.missing(rows & (outcome.status == Status.MISSING_INPUT.value), reason)
            x.not_applicable(rows & (outcome.status != Status.MISSING_INPUT.value), reason)
        return outcome.predicted

    needs = tuple(name for name in model.required if name in inputs)
    return Feature(model.id, inputs, values, required, f"{model.title} {model.values}", needs)
