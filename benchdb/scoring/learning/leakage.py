"""Extra columns that give a test's result away, whatever they are called."""

import json

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Columns, Floats, as_columns
from benchdb.adapter.learner import Learner
from benchdb.errors import did_you_mean
from benchdb.fields import MEASURED, fields_of
from benchdb.scoring.learning.cross_validation import Split
from benchdb.scoring.learning.fitting import with_typed_extras

# With fewer different results than this, chance alone would convict a column.
_FEWEST = 6
_SETTINGS = 8
# Scatter in logarithms: that of rounding, and that between true replicates.
_ROUNDING, _REPLICATES = 0.02, 0.11
# ... and either must be far below the scatter that is left without the column.
_SHARE_LEFT = 1 / 3


def fault_in_extras(learner: Learner, tests: pd.DataFrame, columns: Columns, split: Split) -> str:
    """Why the learner's extra columns cannot be features; empty if they can."""
    if not learner.extras or tests.empty:
        return ""
    present = {name for text in tests["extras"].dropna().unique() for name in json.loads(text)}
    for name in learner.extras:
        if name not in present:
            hint = did_you_mean(name, [*present, *tests.columns])
            return f"no {learner.kind} test has a column {name!r}.{hint}".rstrip(".")

    typed = with_typed_extras(learner, columns).extras
    numbers, _ = as_columns(columns, [name for name in typed if typed[name] is float], typed)
    inputs = [f.name for f in fields_of(learner.kind) if f.type == "number"]
    inputs = [name for name in inputs if name not in (MEASURED[learner.kind], "total_shear_kn")]
    y = np.where(split.teaches, split.measured, np.nan)
    for name, values in numbers.items():
        rows = np.isfinite(values) & (y > 0)
        if how := _how_it_follows(values[rows], y[rows], tests.loc[rows, inputs]):
            return f"{name} is no feature, as it {how}"
        total = tests.get("total_shear_kn", pd.Series(np.nan, tests.index)).to_numpy(float)
        for other, what in ((total, "total shear"), (total - y, "control beam's shear")):
            if _add_up_to(values[:, None], np.where(np.isnan(y), np.nan, other)):
                return f"{name} is no feature, as it is the {what}"
    if len(numbers) > 1 and _add_up_to(np.column_stack(list(numbers.values())), y):
        return f"{', '.join(numbers)} are no features, as together they give the result"
    return ""


def _how_it_follows(extra: Floats, y: Floats, inputs: pd.DataFrame) -> str:
    """A setting of a test takes a few values. What is read off its result takes more."""
    results, values = len(np.unique(y)), np.unique(extra)
    if results < _FEWEST or len(values) < min(results / 2, _SETTINGS):
        return ""
    if abs(pd.Series(extra).rank().corr(pd.Series(y).rank())) > 0.999:
        return "rises or falls in step with the result"
    log_y, rounding = np.log(y), np.diff(values).min() / np.sqrt(12)
    # What the column may be the logarithm of, and the scatter that its rounding adds.
    readings = [(base * extra, base * rounding) for base in (1, np.log(10))]
    if (extra > 0).all():
        log_extra, blur = np.log(extra), rounding * np.sqrt(np.mean(extra**-2.0))
        if np.std(log_y - log_extra) < min(_REPLICATES, _SHARE_LEFT * np.std(log_y)):
            return "follows the result as closely as a fit to it would"
        readings += [(power * log_extra, abs(power) * blur) for power in (1, -1, 2, 0.5)]
    logs = np.log(inputs.where(inputs > 0)).dropna(axis="columns", how="all")
    logs = logs.fillna(logs.mean()).to_numpy(float)
    most = _SHARE_LEFT * _unexplained(logs, log_y)
    if any(_unexplained(logs, log_y - x) < min(_ROUNDING + 2 * b, most) for x, b in readings):
        return "is the result over some of the test's dimensions, as a stress or strain at failure"
    return ""


def _add_up_to(extras: Floats, target: Floats) -> bool:
    rows = np.isfinite(extras).all(axis=1) & np.isfinite(target)
    if len(np.unique(target[rows])) < _FEWEST + extras.shape[1]:
        return False
    return _unexplained(extras[rows], target[rows]) < 0.005 * float(np.std(target[rows]))


def _unexplained(x: Floats, y: Floats) -> float:
    """The scatter of y about a plane in x, each point left out in turn."""
    u, sizes, _ = np.linalg.svd(np.column_stack([np.ones(len(y)), x]), full_matrices=False)
    u = u[:, sizes > 1e-9 * sizes[0]]
    slack = 1 - np.sum(u**2, axis=1)
    free = slack > 1e-6
    if free.sum() < _FEWEST:
        return np.inf
    return float(np.sqrt(np.mean(((y - u @ (u.T @ y))[free] / slack[free]) ** 2)))
