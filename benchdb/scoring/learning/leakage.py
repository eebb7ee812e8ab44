"""Detect target leakage: extra columns whose values reveal a test's result, whatever their names.

With y the measured result, a numeric extra column e is rejected if any of these holds:

1. It is monotonic in y: Spearman's rank correlation exceeds 0.999 in magnitude.
2. It is proportional to y: the standard deviation of ln(y / e) is below that of replicate tests.
3. It is y scaled by the test's dimensions, such as a stress at failure: a linear regression on the
   logarithms of the inputs explains ln(y / e) to within rounding. Some powers of e, and e as a
   logarithm, are tried too.
4. It is linear in the total shear or the control beam's shear, or y is linear in all the numeric
   extra columns together.

Regressions are judged by their leave-one-out error, sqrt(PRESS / n), where PRESS = Σ (r_i / (1 -
h_ii))² for residuals r and leverages h. The thresholds are benchdb's own.

Reference for PRESS: Allen (1974), "The relationship between variable selection and data
augmentation and a method for prediction", Technometrics 16(1), 125-127.
"""

import json

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Columns, Floats, as_columns
from benchdb.adapter.learner import Learner
from benchdb.errors import did_you_mean
from benchdb.fields import MEASURED, fields_of
from benchdb.scoring.learning.cross_validation import Split
from benchdb.scoring.learning.fitting import with_typed_extras

# With fewer distinct results than this, a column could match them by chance.
_MIN_RESULTS = 6
# A test setting takes few distinct values. A column with fewer than this, and with fewer than half
# as many as the result has, is taken to be a setting.
_MAX_SETTINGS = 8
_MONOTONIC_CORRELATION = 0.999
# The relative error below which a linear relation counts as exact.
_EXACT_FIT = 0.005
# Standard deviations of logarithms: that caused by rounding, and that between replicate tests.
_ROUNDING, _REPLICATES = 0.02, 0.11
# A leak must also reduce the scatter to this share of what it is without the column.
_SHARE_LEFT = 1 / 3


def fault_in_extras(learner: Learner, tests: pd.DataFrame, columns: Columns, split: Split) -> str:
    """Return why the learner's extra columns cannot be features, or "" if they can.

    Args:
        learner: The learner.
        tests: All tests of its kind, with every standard column and ``extras``.
        columns: The learner's inputs for those tests.
        split: Their measured results and training rows.
    """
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
        if how := _describe_leak(values[rows], y[rows], tests.loc[rows, inputs]):
            return f"{name} is no feature, as it {how}"
        total = tests.get("total_shear_kn", pd.Series(np.nan, tests.index)).to_numpy(float)
        for other, what in ((total, "total shear"), (total - y, "control beam's shear")):
            if _is_linear_in(values[:, None], np.where(np.isnan(y), np.nan, other)):
                return f"{name} is no feature, as it is the {what}"
    if len(numbers) > 1 and _is_linear_in(np.column_stack(list(numbers.values())), y):
        return f"{', '.join(numbers)} are no features, as together they give the result"
    return ""


def _describe_leak(extra: Floats, y: Floats, inputs: pd.DataFrame) -> str:
    """Return how an extra column reveals the result ``y``, or "" if it does not seem to."""
    results, values = len(np.unique(y)), np.unique(extra)
    if results < _MIN_RESULTS or len(values) < min(results / 2, _MAX_SETTINGS):
        return ""
    if abs(pd.Series(extra).rank().corr(pd.Series(y).rank())) > _MONOTONIC_CORRELATION:
        return "rises or falls in step with the result"
    log_y, rounding = np.log(y), np.diff(values).min() / np.sqrt(12)
    # Ways to turn the column into a natural logarithm, each with the scatter that rounding adds.
    candidates = [(base * extra, base * rounding) for base in (1, np.log(10))]
    if (extra > 0).all():
        log_extra, log_rounding = np.log(extra), rounding * np.sqrt(np.mean(extra**-2.0))
        if np.std(log_y - log_extra) < min(_REPLICATES, _SHARE_LEFT * np.std(log_y)):
            return "follows the result as closely as a fit to it would"
        candidates += [(power * log_extra, abs(power) * log_rounding) for power in (1, -1, 2, 0.5)]
    logs = np.log(inputs.where(inputs > 0)).dropna(axis="columns", how="all")
    logs = logs.fillna(logs.mean()).to_numpy(float)
    most = _SHARE_LEFT * _leave_one_out_error(logs, log_y)
    if any(
        _leave_one_out_error(logs, log_y - x) < min(_ROUNDING + 2 * b, most) for x, b in candidates
    ):
        return "is the result over some of the test's dimensions, as a stress or strain at failure"
    return ""


def _is_linear_in(extras: Floats, target: Floats) -> bool:
    """Return whether ``target`` is almost exactly a linear function of the ``extras``."""
    rows = np.isfinite(extras).all(axis=1) & np.isfinite(target)
    if len(np.unique(target[rows])) < _MIN_RESULTS + extras.shape[1]:
        return False
    return _leave_one_out_error(extras[rows], target[rows]) < _EXACT_FIT * float(
        np.std(target[rows])
    )


def _leave_one_out_error(x: Floats, y: Floats) -> float:
    """Return the leave-one-out RMS error of regressing y on x; infinity with too few points."""
    u, singular_values, _ = np.linalg.svd(
        np.column_stack([np.ones(len(y)), x]), full_matrices=False
    )
    u = u[:, singular_values > 1e-9 * singular_values[0]]
    one_minus_leverage = 1 - np.sum(u**2, axis=1)
    free = one_minus_leverage > 1e-6
    if free.sum() < _MIN_RESULTS:
        return np.inf
    return float(np.sqrt(np.mean(((y - u @ (u.T @ y))[free] / one_minus_leverage[free]) ** 2)))
