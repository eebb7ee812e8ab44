"""The conformance suite: checks of behaviour that every model must pass.

It does not check the formula; `verification` does that. Each check function returns a description
of the fault, or "" if the model passes.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchdb.adapter import Batch, Learner, Model, Outcome, Parameters, Status, evaluate, explain
from benchdb.adapter.batch import as_columns
from benchdb.adapter.engine import screen
from benchdb.fields import CATALOGUE, Field
from benchdb.scoring.learning.fitting import rehearsed
from benchdb.sources.bundled import bundled_tests

_COSTLY_ROWS = 2
_SCORED = (Status.OK.value, Status.EXTRAPOLATED.value)


def sample_specimens(model: Model) -> pd.DataFrame:
    """Return the bundled tests, plus made-up copies that reach more of the model's code.

    The bundled tests are all NSM and have unknown values. The copies have the model's inputs
    filled, are relabelled as externally bonded or wrapped, or lack one optional input.
    """
    real = bundled_tests(model.kind)
    sample = real[real["technique"] != "none"].iloc[::3]
    sample = sample.reindex(columns=list(dict.fromkeys([*sample.columns, *model.inputs])))
    # A learner's derived features need columns that it can only declare as optional.
    needed = model.ingredients if isinstance(model, Learner) else (*model.required, "fc_mpa")
    gaps = [name for name in needed if name in CATALOGUE and name in sample]
    filled = sample.assign(**{name: _filled(sample[name], CATALOGUE[name]) for name in gaps})
    filled = filled.assign(**{n: "made-up" if k is str else 1.0 for n, k in model.extras.items()})
    bonded = filled.assign(technique="EB", anchored=0.0)
    copies = {"filled": filled, "as EB": bonded}
    if "scheme" in model.inputs:
        copies |= {
            f"as EB, {scheme}": bonded[::3].assign(scheme=scheme) for scheme in ("U", "wrap")
        }
    for name in model.optional:
        copies[f"without {name}"] = pd.concat([filled[:1], bonded[:1]]).drop(columns=name)
    altered = [
        copy.assign(specimen=copy["specimen"] + f" (made-up: {how})")
        for how, copy in copies.items()
    ]
    return pd.concat([real, *altered], ignore_index=True)


def _filled(values: pd.Series, field: Field) -> pd.Series:
    """Fill unknown values with the geometric mean of the usual range, or the first choice."""
    return values.astype(float if field.is_numeric else object).fillna(field.typical)


def check_model(model: Model, specimens: pd.DataFrame | None = None) -> pd.DataFrame:
    """Run the conformance suite on a model. No database is used.

    The checks are that inputs are declared and unchanged, some specimens are scored, results are
    finite, a batch gives the same results as its single rows, the code is vectorised, an empty
    table works, and the pictures are consistent.

    Args:
        model: The model. A learner is first fitted to the specimens. A costly model is run on two
            specimens only.
        specimens: A table with benchdb's column names and units, including ``specimen`` (and
            ``study`` for a learner). By default, the bundled tests and made-up copies of them.

    Returns:
        One row per check, with the columns ``model``, ``check``, ``passed`` and ``detail``.

    Example:
        >>> model = Model(
        ...     id="demo", kind="bond", required=["bond_length_mm"],
        ...     compute=lambda x, p: x.bond_length_mm / 5,
        ... )
        >>> bool(check_model(model)["passed"].all())
        True
    """
    table = (sample_specimens(model) if specimens is None else specimens).reset_index(drop=True)
    model = rehearsed(model, table)
    if model.costly:
        eligible = screen(model, table).status == Status.OK.value
        table = table[eligible].head(_COSTLY_ROWS).reset_index(drop=True)
    outcome = evaluate(model, table)
    rows = []
    for name, check in _CHECKS.items():
        try:
            with np.errstate(all="ignore"):
                fault = check(model, table, outcome)
        except Exception as error:
            fault = f"{type(error).__name__}: {error}"
        rows.append((model.id, name, not fault, fault))
    return pd.DataFrame(rows, columns=["model", "check", "passed", "detail"])


def _retry_errors(
    model: Model, table: pd.DataFrame, outcome: Outcome, wrapper: Callable[..., Any]
) -> Outcome:
    """Evaluate the rows in error again, calling the model's functions through ``wrapper``."""
    scope = [replace(rule, excludes=partial(wrapper, rule.excludes)) for rule in model.scope]
    wrapped = replace(model, compute=partial(wrapper, model.compute), scope=scope)
    return evaluate(wrapped, table[outcome.status == Status.ERROR.value])


def _inputs_are_declared(model: Model, table: pd.DataFrame, outcome: Outcome) -> str:
    # Model itself checks that the declared inputs exist.
    undeclared: list[str] = []

    def watched(function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except AttributeError as error:
            if isinstance(error.obj, Batch | Parameters):
                undeclared.append(f"AttributeError: {error}")
            raise

    _retry_errors(model, table, outcome, watched)
    return next(iter(undeclared), "")


def _scores_something(model: Model, table: pd.DataFrame, outcome: Outcome) -> str:
    if np.isin(outcome.status, _SCORED).any():
        return ""
    commonest = "".join(pd.Series(outcome.reason).mode().head(1))
    return f"no specimen was scored ({commonest}): give some of your own with --file"


def _results_are_finite(model: Model, table: pd.DataFrame, outcome: Outcome) -> str:
    erred = np.flatnonzero(outcome.status == Status.ERROR.value)
    if not erred.size:
        return ""
    return f"{erred.size} erred, first {table['specimen'][erred[0]]}: {outcome.reason[erred[0]]}"


def _inputs_are_unchanged(model: Model, table: pd.DataFrame, outcome: Outcome) -> str:
    """Inputs are read-only, so a model writes to one if it fails only while they are."""

    def with_writable_inputs(function: Callable[..., Any], x: Batch, *rest: Any) -> Any:
        for name in model.inputs:
            x[name].setflags(write=True)  # safe: `evaluate` copies the columns for each batch
        return function(x, *rest)

    retried = _retry_errors(model, table, outcome, with_writable_inputs)
    if (retried.status != Status.ERROR.value).any():
        return "it writes to an input: work on a copy, as in `y = x.fc_mpa * 2`"
    return ""


def _batch_equals_rows(model: Model, table: pd.DataFrame, outcome: Outcome) -> str:
    columns, size = as_columns(table, model.inputs, model.extras)
    for row in range(size):
        alone = evaluate(model, {"row": [row], **{n: v[[row]] for n, v in columns.items()}})
        for name in ("status", "predicted", "low", "high", "mode"):
            one, many = getattr(alone, name)[0], getattr(outcome, name)[row]
            same = one == many if isinstance(one, str) else np.isclose(one, many, 1e-9, 0, True)
            if not same:
                return f"{table['specimen'][row]}: {name} is {one} alone and {many} in a batch"
    return ""


def _takes_whole_batches(model: Model, table: pd.DataFrame, outcome: Outcome) -> str:
    """Detect scalar code: it passes the other checks, but runs row by row, far more slowly."""
    scored = table[np.isin(outcome.status, _SCORED)]
    sizes: list[int] = []

    def counted(x: Batch, p: Parameters) -> np.ndarray:
        sizes.append(len(x))
        return model.compute(x, p)  # type: ignore[return-value]

    if not model.costly:
        evaluate(replace(model, compute=counted), scored)
    return "it fails on arrays: use np.where and np.minimum, not if and min" if sizes[1:] else ""


def _empty_table_works(model: Model, table: pd.DataFrame, outcome: Outcome) -> str:
    return "an empty table gave results" if len(evaluate(model, table.head(0))) else ""


def _pictures_draw(model: Model, table: pd.DataFrame, outcome: Outcome) -> str:
    for row in np.flatnonzero(np.isin(outcome.status, _SCORED))[::7]:
        details = {name: values[row] for name, values in outcome.details.items()}
        for picture in explain(model, table.loc[row].to_dict(), outcome.predicted[row], details):
            for series in picture.series:
                if np.shape(series.x) != np.shape(series.y):
                    return f"{picture.title}: x and y of {series.label} differ in length"
    return ""


_CHECKS: dict[str, Callable[[Model, pd.DataFrame, Outcome], str]] = {
    "inputs exist and are declared": _inputs_are_declared,
    "some specimens are scored": _scores_something,
    "results are finite": _results_are_finite,
    "inputs are unchanged": _inputs_are_unchanged,
    "a batch equals its rows": _batch_equals_rows,
    "it takes whole batches": _takes_whole_batches,
    "an empty batch works": _empty_table_works,
    "its pictures draw": _pictures_draw,
}
