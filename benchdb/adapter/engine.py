"""Evaluate one model on a table, so that every row gets a status.

Rows are first screened for scope and required inputs. The remaining rows are computed in one call,
and the results are checked. If the model raises an exception, bisection finds the rows that cause
it, and the other rows keep their predictions.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchdb.adapter.batch import Assumption, Batch, Columns, Floats, Mask, StatusMark, as_columns
from benchdb.adapter.model import Model, Result
from benchdb.adapter.outcome import Outcome, Texts
from benchdb.adapter.parameters import Parameters
from benchdb.adapter.picture import Case, Picture
from benchdb.adapter.status import Status
from benchdb.adapter.threads import one_thread
from benchdb.fields import MEASURED

__all__ = ["Outcome", "evaluate", "evaluate_one", "screen"]

_PRECEDENCE = (Status.NOT_APPLICABLE, Status.MISSING_INPUT, Status.ERROR, Status.EXTRAPOLATED)
# For these statuses only the first reason is kept, because one fault often causes the next.
_ONE_REASON = (Status.NOT_APPLICABLE, Status.ERROR)


class _Sentences:
    """One text per row, built by appending phrases. Rows with equal texts share one string."""

    def __init__(self, size: int) -> None:
        self._distinct = [""]
        self._of_row = np.zeros(size, dtype=np.intp)

    def add(self, rows: Mask, phrases: Sequence[str], which: NDArray[np.intp] | int = 0) -> None:
        """Append a phrase to the text of ``rows``; ``which`` indexes ``phrases`` for each."""
        pairs, pair_of_row = np.unique(
            self._of_row[rows] * len(phrases) + which, return_inverse=True
        )
        self._of_row[rows] = len(self._distinct) + pair_of_row
        for pair in pairs.tolist():
            start, phrase = self._distinct[pair // len(phrases)], phrases[pair % len(phrases)]
            self._distinct.append(f"{start}; {phrase}" if start else phrase)

    def texts(self) -> Texts:
        """Return the text of each row."""
        return np.array(self._distinct, dtype=object)[self._of_row]


def _apply_marks(x: Batch, outcome: Outcome) -> Mask:
    """Give each row its first status in `_PRECEDENCE`; return the rows that keep a prediction."""
    reasons = _Sentences(len(outcome))
    undecided = scored = np.ones(len(outcome), dtype=bool)
    for status in _PRECEDENCE:
        scored = undecided
        hit = np.zeros(len(outcome), dtype=bool)
        for reason, marked in _by_reason(x.verdicts, status).items():
            rows = marked & undecided & ~hit if status in _ONE_REASON else marked & undecided
            reasons.add(rows, [reason])
            hit |= rows
        outcome.status[hit] = status.value
        undecided = undecided & ~hit
    outcome.reason = reasons.texts()
    outcome.missing_inputs = _missing_inputs(x, outcome.status == Status.MISSING_INPUT.value)
    return scored


def _missing_inputs(x: Batch, unscored: Mask) -> dict[str, Mask]:
    """Return, for each input that the model asked for, the ``unscored`` rows that lack it."""
    lacking: dict[str, Mask] = {}
    for mark in x.verdicts:
        for name in mark.inputs:
            if (rows := mark.rows & unscored).any():
                lacking[name] = (rows & ~x.known(name)) | lacking.get(name, False)
    return {name: rows for name, rows in lacking.items() if rows.any()}


def _by_reason(marks: Sequence[StatusMark], status: Status) -> dict[str, Mask]:
    merged: dict[str, Mask] = {}
    for mark in marks:
        if mark.status is status and mark.rows.any():
            merged[mark.reason] = mark.rows | merged.get(mark.reason, False)
    return merged


def describe_assumptions(assumptions: Sequence[Assumption], scored: Mask) -> Texts:
    """Return a text for each ``scored`` row that lists each of its assumptions once."""
    sentences = _Sentences(len(scored))
    said: dict[tuple[str, str], Mask] = {}
    for item in assumptions:
        already = said.setdefault((item.name, item.text), np.zeros_like(scored))
        rows = item.rows & scored & ~already
        if item.values is None:
            sentences.add(rows, [item.text])
        else:
            numeric = item.values.dtype.kind == "f"
            if numeric:
                rows &= ~np.isnan(item.values)
            values, which = np.unique(item.values[rows], return_inverse=True)
            style = ".4g" if numeric else ""
            phrases = [f"{item.name} = {value:{style}} ({item.text})" for value in values.tolist()]
            sentences.add(rows, phrases, which)
        already |= rows
    return sentences.texts()


def evaluate(model: Model, table: Any) -> Outcome:
    """Run a model on every row of a table. No database is used.

    An exception in the model is never raised: the rows that cause it get the status ``error``.
    Neither the model nor its scope is ever called with an empty batch.

    Args:
        model: The model. A `Learner` must be fitted first, as by ``Bench.trained``.
        table: A DataFrame, or a mapping from column names to arrays or scalars. Values are in the
            unit that each column's name gives. An absent column is unknown.

    Returns:
        An `Outcome` with one element per row. Predictions are in kN, or kNm for flexure.

    Example:
        >>> model = Model(
        ...     id="demo", kind="bond", required=["frp_width_mm"],
        ...     compute=lambda x, p: 0.25 * x.frp_width_mm,
        ... )
        >>> outcome = evaluate(model, {"frp_width_mm": [50, None]})
        >>> outcome.predicted.tolist(), outcome.status.tolist()
        ([12.5, nan], ['ok', 'missing_input'])
    """
    columns, size = as_columns(table, model.inputs, model.extras)
    outcome = _screened(model, columns, size)
    eligible = np.flatnonzero(outcome.status == Status.OK.value)
    _isolating_faults(_compute, model, columns, eligible, outcome)
    return outcome


def evaluate_one(model: Model, specimen: Mapping[str, Any]) -> tuple[Outcome, Batch]:
    """Evaluate one specimen; return its outcome and the batch that holds the assumptions."""
    columns, _ = as_columns(specimen, model.inputs, model.extras)
    x = Batch(columns, 1)
    outcome = _screened(model, columns, 1)
    eligible = np.flatnonzero(outcome.status == Status.OK.value)
    _isolating_faults(lambda *_: _compute(model, x), model, columns, eligible, outcome)
    return outcome, x


def screen(model: Model, table: Any) -> Outcome:
    """Check only the scope and the required inputs of a table, as given to `evaluate`.

    The rows that are ``ok`` in the result are those that the model would compute.
    """
    return _screened(model, *as_columns(table, model.inputs, model.extras))


def _screened(model: Model, columns: Columns, size: int) -> Outcome:
    outcome = Outcome.blank(size)
    _isolating_faults(_screen, model, columns, np.arange(size), outcome)
    return outcome


def _isolating_faults(
    step: Callable[[Model, Batch], Outcome],
    model: Model,
    columns: Columns,
    rows: NDArray[np.intp],
    outcome: Outcome,
) -> None:
    """Run a step on ``rows``. If it raises, bisect them to find the rows that cause it."""
    if not rows.size:
        return
    batch = Batch({name: values[rows] for name, values in columns.items()}, rows.size)
    try:
        with np.errstate(all="ignore"):
            outcome.place(rows, step(model, batch))
        return
    except (Exception, SystemExit) as fault:
        reason = " ".join(f"{type(fault).__name__}: {fault}".replace("\0", " ").split())
    if rows.size == 1:
        outcome.place(rows, Outcome.blank(1, Status.ERROR, reason))
        return
    for half in np.array_split(rows, 2):
        _isolating_faults(step, model, columns, half, outcome)


def _screen(model: Model, x: Batch) -> Outcome:
    for rule in model.scope:
        x.not_applicable(rule.excludes(x), rule.reason)
    x.need(*model.required)
    outcome = Outcome.blank(len(x))
    _apply_marks(x, outcome)
    return outcome


def _thread_limit(model: Model) -> AbstractContextManager[None]:
    return one_thread() if model.costly else nullcontext()


def _compute(model: Model, x: Batch) -> Outcome:
    with _thread_limit(model):
        returned = model.compute(x, Parameters(model.values))
    result = returned if isinstance(returned, Result) else Result(returned)
    predicted, low, high = _numbers(result, len(x))

    x.failed(~np.isfinite(predicted), "the model returned NaN or infinity")
    x.failed((predicted < 0) | (low < 0), "the model returned a negative resistance")
    if result.low is not None:
        ordered = np.isfinite(high) & (low <= predicted) & (predicted <= high)
        x.failed(~ordered, "the model's range does not hold its prediction")
    for limits in model.ranges:
        x.extrapolated(limits.excludes(x), limits.reason)

    outcome = Outcome.blank(len(x))
    scored = _apply_marks(x, outcome)
    outcome.predicted = np.where(scored, predicted, np.nan)
    outcome.low = np.where(scored, low, np.nan)
    outcome.high = np.where(scored, high, np.nan)
    if result.mode is not None:
        modes = np.broadcast_to(np.asarray(result.mode, dtype=str), (len(x),))
        outcome.mode[scored] = modes[scored]
    outcome.assumptions = describe_assumptions(x.assumptions, scored)
    # A failed row keeps its details: the curve of an analysis that stopped early shows why.
    kept = scored | (outcome.status == Status.ERROR.value)
    outcome.details = {name: _detail(values, kept) for name, values in result.details.items()}
    return outcome


def _numbers(result: Result, size: int) -> tuple[Floats, Floats, Floats]:
    """Return the predicted, low and high values, checked for type and shape."""

    def checked(values: ArrayLike | None, name: str) -> Floats:
        if values is None or np.iscomplexobj(values):
            raise TypeError(f"the model returned no real numbers for {name}")
        array: Floats = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
        if array.shape != (size,):
            raise ValueError(f"{name} has shape {array.shape}, not one value a specimen")
        return array

    if result.low is None and result.high is None:
        no_range = np.full(size, np.nan)
        return checked(result.predicted, "predicted"), no_range, no_range
    low, high = checked(result.low, "low"), checked(result.high, "high")
    if result.predicted is None:
        return (low + high) / 2, low, high
    return checked(result.predicted, "predicted"), low, high


def _detail(values: ArrayLike, kept: Mask) -> NDArray[Any]:
    array = np.broadcast_to(np.asarray(values), kept.shape)
    if array.dtype.kind in "fiu":
        return np.where(kept, array, np.nan)
    return np.where(kept, array.astype(object), np.array(None))


def explain(
    model: Model, specimen: Mapping[str, Any], predicted: float, details: Mapping[str, Any]
) -> list[Picture]:
    """Return the plots that a model draws for one prediction.

    For the written steps of a calculation, use ``Bench.explain``.

    Args:
        model: The model. If it declares no ``explain`` function, the result is empty.
        specimen: The inputs by column name, and the measured result if there is one.
        predicted: The prediction, in kN, or kNm for flexure.
        details: This specimen's values from `Result.details`.

    Example:
        >>> from benchdb.adapter import Series
        >>> def draw(case):
        ...     point = Series("test", [case.predicted], [case.measured], "points")
        ...     return [Picture("Load", "Predicted (kN)", "Measured (kN)", (point,))]
        >>> model = Model(id="demo", kind="bond", compute=lambda x, p: [10.0], explain=draw)
        >>> explain(model, {"load_kn": 12.0}, 10.0, {})[0].series[0].y
        [12.0]
    """
    if model.explain is None:
        return []
    columns, size = as_columns(specimen, (*model.inputs, MEASURED[model.kind]), model.extras)
    measured = float(columns.pop(MEASURED[model.kind])[0])
    case = Case(Batch(columns, size), Parameters(model.values), measured, predicted, details)
    with np.errstate(all="ignore"), _thread_limit(model):
        return list(model.explain(case))
