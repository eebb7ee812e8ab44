"""Verify a model against expected values, such as the worked examples in its source.

The values are kept in a TOML file beside the model's code. docs/plugins.md gives the format.
"""

import csv
import math
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from benchdb.adapter import Model, evaluate
from benchdb.adapter.steps import WorkedStep, recording
from benchdb.errors import ModelError, did_you_mean
from benchdb.fields import CATALOGUE, MEASURED, fields_of

BASES = ("printed", "peer", "back-calculated", "calculated")
_NEEDED = ("model", "origin", "basis", "expected", "tolerance")
_KEYS = (*_NEEDED, "specimen", "inputs", "parameters", "table", "mismatch")


@dataclass(frozen=True)
class Check:
    """One expected value.

    Attributes:
        origin: Where the value comes from, such as a table in a paper.
        basis: One of `BASES`.
        case: The name of the specimen or example.
        inputs: The specimen's values, by column.
        parameters: The parameter values to use.
        quantity: "predicted", "low", "high", the symbol of a step, or the name of a detail.
        expected: The expected value.
        tolerance: The allowed absolute difference, in the unit of ``expected``.
        mismatch: Why the check is known to fail; "" if it should pass.
    """

    origin: str
    basis: str
    case: str
    inputs: Mapping[str, Any]
    parameters: Mapping[str, Any]
    quantity: str
    expected: float
    tolerance: float
    mismatch: str


def checks_of(model: Model) -> list[Check]:
    """Read a model's checks, in the order of its file. Raise ModelError if it is invalid."""
    if not model.checks:
        return []
    file = Path(model.checks).with_suffix(".toml")
    try:
        content = tomllib.loads(file.read_text("utf-8-sig"))
    except (OSError, ValueError) as fault:
        raise ModelError(f"{model.id}: cannot read its checks in {file}: {fault}") from None
    checks: list[Check] = []
    for number, entry in enumerate(content.get("check", []), 1):
        try:
            _require_keys(entry)
            if model.id in (
                [entry["model"]] if isinstance(entry["model"], str) else entry["model"]
            ):
                checks += _expanded(model, entry, content.get("specimens", {}))
        except (ModelError, ValueError, TypeError, AttributeError) as fault:
            raise ModelError(f"{file}, check {number}: {fault}") from None
    return checks


def _require_keys(entry: Mapping[str, Any]) -> None:
    for key in entry:
        if key not in _KEYS:
            raise ValueError(f"a check has no key {key!r}.{did_you_mean(key, _KEYS)}")
    if absent := [key for key in _NEEDED if key not in entry]:
        raise ValueError(f"it needs {', '.join(absent)}.")
    if entry["basis"] not in BASES:
        raise ValueError(f"basis is one of {', '.join(BASES)}, not {entry['basis']!r}.")


def _expanded(model: Model, entry: Mapping[str, Any], specimens: Any) -> Iterator[Check]:
    """Yield one `Check` for each case and quantity of a ``[[check]]`` entry."""
    name = entry.get("specimen", "")
    if name and name not in specimens:
        raise ValueError(f"the file has no [specimens.{name}].")
    for row, expected in _rows(entry):
        case, mismatch = row.pop("case", name), row.pop("mismatch", entry.get("mismatch", ""))
        parameters = {key: row.pop(key) for key in model.values if key in row}
        inputs = {**specimens.get(name, {}), **entry.get("inputs", {}), **row}
        parameters = {**entry.get("parameters", {}), **parameters}
        model.with_parameters(parameters)  # refuses a wrong name or value
        inputs = {key: _typed(model, key, value) for key, value in inputs.items()}
        for quantity, value in expected.items():
            yield Check(
                origin=entry["origin"],
                basis=entry["basis"],
                case=str(case),
                inputs=inputs,
                parameters=parameters,
                quantity=quantity,
                expected=float(value),
                tolerance=_absolute(entry["tolerance"], float(value)),
                mismatch=mismatch,
            )


def _typed(model: Model, name: str, value: Any) -> Any:
    numeric = {column.name: column.is_numeric for column in fields_of(model.kind)}
    numeric |= {extra: kind is float for extra, kind in model.extras.items()}
    if name not in numeric:
        raise ValueError(
            f"{model.kind} tests have no column {name!r}.{did_you_mean(name, numeric)}"
        )
    try:
        return float(value) if numeric[name] else value
    except ValueError:
        raise ValueError(f"{name} is a number, not {value!r}.") from None


def _rows(entry: Mapping[str, Any]) -> Iterator[tuple[dict[str, Any], Mapping[str, Any]]]:
    """Yield the settings and the expected values of each case in an entry."""
    expected = entry["expected"]
    if "table" not in entry:
        yield {}, expected if isinstance(expected, dict) else {"predicted": expected}
        return
    header, *lines = csv.reader(entry["table"].strip().splitlines(), skipinitialspace=True)
    names = [name.strip() for name in header]
    if not isinstance(expected, list) or set(expected) - set(names):
        raise ValueError("with a table, expected lists those of its columns that are results.")
    for line in lines:
        if len(line) > len(names):
            raise ValueError(f"the table's row {line[0]!r} has more cells than its header.")
        row = {name: cell.strip() for name, cell in zip(names, line, strict=False) if cell.strip()}
        values = {name: row.pop(name) for name in expected if name in row}
        yield row, values


def _absolute(tolerance: float | str, expected: float) -> float:
    if isinstance(tolerance, str) and tolerance.endswith("%"):
        return abs(expected) * float(tolerance[:-1]) / 100
    return float(tolerance)


COLUMNS = (
    *("model", "origin", "basis", "case", "quantity", "unit"),
    *("expected", "computed", "tolerance", "passed", "known_mismatch", "note"),
)


def verify(models: Iterable[Model]) -> pd.DataFrame:
    """Compute every check of these models, and compare it with the expected value.

    Returns:
        One row per check, with the `COLUMNS`. ``expected``, ``computed`` and ``tolerance`` are in
        ``unit``. ``note`` explains a failure.
    """
    rows = [row for model in models for row in _results(model)]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"passed": bool, "known_mismatch": bool})


def _results(model: Model) -> Iterator[tuple[object, ...]]:
    for _, alike in groupby(checks_of(model), lambda check: (check.inputs, check.parameters)):
        checks = list(alike)
        values, reason = _quantities(model, checks[0])
        for check in checks:
            computed, unit = values.get(check.quantity, (math.nan, ""))
            fault = ""
            if math.isnan(computed):
                hint = did_you_mean(check.quantity, values)
                fault = reason or f"The model gives no {check.quantity}.{hint}"
            yield (
                *(model.id, check.origin, check.basis, check.case, check.quantity, unit),
                *(check.expected, computed, check.tolerance),
                abs(computed - check.expected) <= check.tolerance,
                bool(check.mismatch) and not fault,
                fault or check.mismatch,
            )


def _quantities(model: Model, check: Check) -> tuple[dict[str, tuple[float, str]], str]:
    """Return each computed number with its unit, and the reason if there is no prediction."""
    steps: list[WorkedStep] = []
    with recording(steps):
        outcome = evaluate(model.with_parameters(check.parameters), check.inputs)
    values = {
        name: (float(column[0]), "")
        for name, column in outcome.details.items()
        if isinstance(column[0], Real)
    }
    values |= {line.symbol: (line.value, line.unit) for line in steps}
    unit = CATALOGUE[MEASURED[model.kind]].unit
    values |= {name: (getattr(outcome, name)[0], unit) for name in ("predicted", "low", "high")}
    unscored = math.isnan(outcome.predicted[0])
    return values, f"{outcome.status[0]}: {outcome.reason[0]}" if unscored else ""
