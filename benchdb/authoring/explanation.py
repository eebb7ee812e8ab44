"""Explain one prediction as a worked calculation, from the steps that the model's code records."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from benchdb.adapter import Batch, Model
from benchdb.adapter.engine import evaluate_one
from benchdb.adapter.steps import WorkedStep, recording
from benchdb.authoring import typesetting
from benchdb.authoring.typesetting import Section, number
from benchdb.errors import BenchdbError
from benchdb.fields import CATALOGUE, MEASURED, Field

_INPUT_COLUMNS = ["name", "label", "symbol", "value", "unit", "origin"]
_STEP_COLUMNS = ["symbol", "meaning", "equation", "value", "unit", "governs", "limits"]


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """The worked calculation of one prediction. Print it, or call `render`.

    Resistances are in kN, or kNm for flexure, and are NaN where there is no value.

    Attributes:
        model: The model, with the parameter values that were used.
        specimen: The name of the specimen.
        status: A value of `Status`.
        reason: Why the status is not ``ok``.
        measured: The test result.
        predicted: The prediction.
        low: The lower end of the predicted range.
        high: The upper end of the predicted range.
        governs: The governing failure mode or limit.
        inputs: One row per input: ``name, label, symbol, value, unit, origin``.
        steps: One row per step: ``symbol, meaning, equation, value, unit, governs, limits``.
        assumptions: What was assumed for this specimen, other than input values.
        remarks: Further sentences, shown under the result.
    """

    model: Model
    specimen: str
    status: str
    reason: str
    measured: float
    predicted: float
    low: float
    high: float
    governs: str
    inputs: pd.DataFrame
    steps: pd.DataFrame
    assumptions: tuple[str, ...]
    remarks: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return self.render()

    def _repr_markdown_(self) -> str:
        return self.render("markdown")

    def render(self, style: str = "text") -> str:
        """Return the whole calculation as one string.

        Args:
            style: "text", "markdown", "json", or "latex" for a complete document.
        """
        if style == "json":
            tables = {name: getattr(self, name).to_dict("records") for name in ("inputs", "steps")}
            plain = {
                name: None if value != value else value
                for name, value in vars(self).items()
                if name not in tables
            }
            whole = plain | {"model": self.model.id, "level": self.model.level} | tables
            return json.dumps(whole, indent=2, ensure_ascii=False) + "\n"
        if style not in typesetting.STYLES:
            styles = ", ".join([*typesetting.STYLES, "json"])
            raise BenchdbError(f"An explanation is written as one of {styles}, not {style!r}.")
        title = f"{self.specimen}, by {self.model.title or self.model.id}"
        return typesetting.STYLES[style](title, self.sections())

    def sections(self) -> list[Section]:
        """Return the sections of the calculation in order, starting with the result."""
        model = self.model
        inputs = [
            (row.label, row.symbol, _shown(row.value), row.unit, row.origin)
            for row in self.inputs.itertuples()
        ]
        steps = [
            (_meaning(row), row.symbol, number(row.value), row.unit, row.equation)
            for row in self.steps.itertuples()
        ]
        settings = ", ".join(f"{name} = {_shown(value)}" for name, value in model.values.items())
        found = [
            Section("Prediction", [*self._result(), *self.remarks]),
            Section("Inputs", header=("Input", "Symbol", "Value", "Unit", "Origin"), rows=inputs),
            Section("Steps", header=("Step", "Symbol", "Value", "Unit", "Eq."), rows=steps),
            Section("Assumptions", [*self.assumptions, *model.assumptions]),
            Section(
                "Model", [*_about(model), *filter(None, [settings])], equations=model.equations
            ),
        ]
        return [section for section in found if section.lines or section.rows]

    def _result(self) -> list[str]:
        status = f"{self.status.replace('_', ' ').capitalize()}: {self.reason}."
        if np.isnan(self.predicted):
            return [f"No prediction. {status}"]
        result = CATALOGUE[MEASURED[self.model.kind]]
        said = f"{result.label}: {number(self.predicted)} {result.unit}"
        if not np.isnan(self.low):
            said += f", in a range from {number(self.low)} to {number(self.high)}"
        lines = [said + (f", at the {self.model.level} level." if self.model.level else ".")]
        if self.governs:
            lines.append(f"What governs: {self.governs}.")
        if not np.isnan(self.measured):
            ratio = self.measured / self.predicted if self.predicted else None
            compared = f" Measured over predicted: {ratio:.2f}." if ratio is not None else ""
            lines.append(f"Measured: {number(self.measured)} {result.unit}.{compared}")
        if self.reason:
            lines.append(status)
        return lines if len(self.steps) else [*lines, "This model records no steps."]


def explain_specimen(
    model: Model, name: str, specimen: Mapping[str, Any], origins: Mapping[str, str]
) -> Explanation:
    """Compute one specimen again, recording the steps.

    Args:
        model: The model to explain.
        name: The name of the specimen, for the title.
        specimen: Its values, by column.
        origins: Where each value came from, by column. The default is "given".

    Raises:
        BenchdbError: If the model is trained, and so has no steps.
    """
    if "training" in model.declared():
        raise BenchdbError(
            f"{model.id} is trained, so each score comes from another fit and has no steps. "
            f"`benchdb training {model.id}` shows what it learned."
        )
    recorded: list[WorkedStep] = []
    with recording(recorded):
        outcome, x = evaluate_one(model, specimen)
    scored = not np.isnan(outcome.predicted[0])
    steps = [
        asdict(line) | {"governs": line.governs, "limits": dict(line.limits)}
        for line in recorded
        if scored  # Without a prediction, the steps would mislead.
    ]
    last_choice = next((line["governs"] for line in steps[::-1] if line["governs"]), "")
    notes = (item.text for item in x.assumptions if scored and item.rows[0] and not item.name)
    measured = specimen.get(MEASURED[model.kind])
    return Explanation(
        model=model,
        specimen=name,
        status=outcome.status[0],
        reason=outcome.reason[0],
        measured=np.nan if measured is None else float(measured),
        predicted=float(outcome.predicted[0]),
        low=float(outcome.low[0]),
        high=float(outcome.high[0]),
        governs=outcome.mode[0] or last_choice,
        inputs=pd.DataFrame(_inputs(model, x, origins), columns=_INPUT_COLUMNS),
        steps=pd.DataFrame(steps, columns=_STEP_COLUMNS),
        assumptions=tuple(f"This specimen: {note}." for note in dict.fromkeys(notes)),
    )


def _inputs(model: Model, x: Batch, origins: Mapping[str, str]) -> list[tuple[Any, ...]]:
    assumed: dict[str, tuple[Any, str]] = {}
    for item in x.assumptions:
        if item.values is not None and item.rows[0] and pd.notna(item.values[0]):
            assumed.setdefault(item.name, (item.values[0], f"assumed by the model: {item.text}"))
    rows = []
    for name in model.inputs:
        if x.known(name)[0]:
            value, origin = x[name][0], origins.get(name, "given")
        elif name in assumed:
            value, origin = assumed[name]
        else:
            continue
        field = Field(name, name, "") if name in model.extras else CATALOGUE[name]
        value = bool(value) if field.type == "boolean" else value.item()
        rows.append((name, field.label, field.symbol, value, field.unit, origin))
    return rows


def _meaning(step: Any) -> str:
    """Return the description of a step, with the limits that it chose among, if any."""
    if not step.governs:
        return str(step.meaning)
    others = ", ".join(
        f"{name} gives {number(limit)}"
        for name, limit in step.limits.items()
        if name != step.governs
    )
    return f"{step.meaning or 'least'}: {step.governs} governs ({others})"


def _about(model: Model) -> list[str]:
    origin = f"Equations from {model.origin.phrase}. " if model.origin else ""
    source = f"{model.id}: {model.citation.rstrip('.')}." if model.citation else model.id
    return [source, f"{origin}Verification: {model.verification}."]


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
