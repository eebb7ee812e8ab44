"""Bounded non-linear least squares on ln(measured / predicted), for calibrating a model.

SciPy's trust-region solver starts twice: from the published values, and from the best of some
random points within the bounds.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchdb.adapter import Model, Parameter, Status, evaluate
from benchdb.adapter.batch import Floats, Mask, as_columns
from benchdb.stats.metrics import ratio_of
from benchdb.stats.selection.selection import Selection

_TRIAL_STARTS = 24
_MOST_STEPS = 60
# A distant optimum must be clearly better to be preferred to the one near the published values.
_CLEARLY_BETTER = 0.99
_STEP = 1e-5
# A weak penalty on leaving the original values. It fixes parameters that the tests do not affect.
_RIDGE = 1e-3


class Fitter:
    """Fits some parameters of one model to any subset of a table of tests.

    Args:
        model: The model, with its original parameter values.
        parameters: The parameters to fit. Each must have bounds.
        tests: The tests, with the model's inputs and ``measured``.
        selection: Says which end of a range to use, and whether extrapolated predictions count.
        seed: The seed of the random starting points.
    """

    def __init__(
        self,
        model: Model,
        parameters: Sequence[Parameter],
        tests: pd.DataFrame,
        selection: Selection,
        seed: int,
    ) -> None:
        self._model, self._selection = model, selection
        self._names = [parameter.name for parameter in parameters]
        self._columns, _ = as_columns(tests, model.inputs)
        self._measured = tests["measured"].to_numpy(float)
        self.low, self.high = np.array([p.bounds for p in parameters], dtype=float).T
        self.original = np.array([model.values[name] for name in self._names], dtype=float)
        draws = np.random.default_rng(seed).random((_TRIAL_STARTS, len(parameters)))
        self._starts = self.low + draws * (self.high - self.low)

    def ratios(self, values: Floats, rows: Mask) -> Floats:
        """Return the ratios with these parameter values; NaN for a test that would not count."""
        model = self._model.with_parameters(dict(zip(self._names, values.tolist(), strict=True)))
        measured = self._measured[rows]
        inputs = {name: column[rows] for name, column in self._columns.items()}
        outcome = evaluate(model, {**inputs, "measured": measured})
        predicted = outcome.predicted
        if self._selection.bound != "mid":
            bound = getattr(outcome, self._selection.bound)
            predicted = np.where(np.isnan(bound), predicted, bound)
        if not self._selection.extrapolated:
            predicted = np.where(outcome.status == Status.OK.value, predicted, np.nan)
        return ratio_of(measured, predicted)

    def fit(self, rows: Mask) -> Floats:
        """Return the best parameter values for these rows, without losing any of them."""
        from scipy.optimize import least_squares

        # One lost test costs more than the original's whole error, so no fit can gain by it.
        penalty = 1 + np.linalg.norm(np.log(self.ratios(self.original, rows)))

        home = self._unit(self.original)

        def errors(values: Floats) -> Floats:
            with np.errstate(divide="ignore"):
                logs = np.log(self.ratios(values, rows))
            return np.where(np.isfinite(logs), logs, penalty)

        def cost(values: Floats) -> float:
            return float(np.sum(errors(values) ** 2))

        def descend(start: Floats) -> Floats:
            found = least_squares(
                lambda unit: np.append(errors(self._values(unit)), _RIDGE * (unit - home)),
                self._unit(start),
                bounds=(1, 2),
                diff_step=1e-7,
                ftol=1e-7,
                max_nfev=_MOST_STEPS,
            )
            return min((start, self._values(found.x)), key=cost)

        best = descend(self.original)
        distant = descend(min(self._starts, key=cost))
        if cost(distant) < _CLEARLY_BETTER * cost(best):
            best = distant
        # A parameter that these tests say nothing about keeps its published value.
        for position in range(len(best)):
            restored = np.where(np.arange(len(best)) == position, self.original, best)
            if cost(restored) <= cost(best) * (1 + 1e-9):
                best = restored
        return best

    def sensitivity(self, values: Floats, rows: Mask) -> Floats:
        """Return the Jacobian: the slope of each test's ln(ratio) per range of each parameter."""
        base, slopes = np.log(self.ratios(values, rows)), []
        for step in np.diag(_STEP * (self.high - self.low)):
            moved = values + step if (values + step <= self.high).all() else values - step
            slopes.append(np.nan_to_num(np.log(self.ratios(moved, rows)) - base) / _STEP)
        return np.column_stack(slopes)

    def _unit(self, values: Floats) -> Floats:
        """Scale the bounds to 1 and 2. With 0 and 1 the solver's first step could be zero."""
        unit: Floats = 1 + (values - self.low) / (self.high - self.low)
        return unit

    def _values(self, unit: Floats) -> Floats:
        values = self.low + (unit - 1) * (self.high - self.low)
        # The solver stops just short of a bound.
        return np.select([unit < 1 + 1e-9, unit > 2 - 1e-9], [self.low, self.high], values)
