"""Find what a named figure is drawn from: a selection, one specimen, or a planned test."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from benchdb.adapter.engine import explain
from benchdb.errors import BenchdbError, UsageError
from benchdb.fields import MEASURED
from benchdb.reporting import charts
from benchdb.reporting.figures import FIGURES, PaperFigure
from benchdb.reporting.tables import warnings_of
from benchdb.reporting.wording import in_words

if TYPE_CHECKING:
    from benchdb.adapter import Model
    from benchdb.api.forecast import Forecast
    from benchdb.api.what_if import WhatIf
    from benchdb.reporting.wording import Titles
    from benchdb.storage.specimen_history import SpecimenHistory

OPTIONS = {name: options for name, (_, options) in FIGURES.items()} | {
    "predictions": ("specimen",),
    "picture": ("specimen", "sheet"),
    "forecast": ("planned",),
}
"""Every figure by name, with the options that only some figures take."""


def predictions_figure(
    stored: SpecimenHistory, models: tuple[str, ...], colours: charts.Colours, titles: Titles
) -> PaperFigure:
    """Draw the stored predictions for one specimen, by these models or by all."""
    name, rows = stored.values["specimen"], stored.predictions.dropna(subset="predicted")
    rows = rows[rows["model"].isin(models)] if models else rows
    if rows.empty:
        raise BenchdbError(f"No chosen model has a prediction for {name}.")
    measured = stored.values[MEASURED[stored.kind]]
    caption = f"Predictions for {name}. A hollow dot is an extrapolation, and a bar a range."
    caption += " The dashed line is the test." if pd.notna(measured) else ""
    chart = charts.specimen_chart(rows, measured, stored.kind, colours)
    return PaperFigure(chart, rows, caption, titles)


def picture_figure(
    model: Model, stored: SpecimenHistory, result: WhatIf, sheet: int
) -> PaperFigure:
    """Draw one of the pictures that a model gives of a specimen, counted from 1."""
    name, [row] = stored.values["specimen"], result.predictions.to_dict("records")
    if pd.isna(row["predicted"]):
        raise BenchdbError(f"{model.id} has no prediction for {name}: {row['reason']}.")
    pictures = explain(model, stored.values, row["predicted"], row["details"])
    if not 1 <= sheet <= len(pictures):
        raise UsageError(f"{model.id} has no picture {sheet} of {name}: it draws {len(pictures)}.")
    picture = pictures[sheet - 1]
    caption = f"{name}, by {model.title or model.id}. {picture.title}. {picture.caption}".strip()
    notes = (f"This is picture {sheet} of {len(pictures)}.",) if len(pictures) > 1 else ()
    return PaperFigure(charts.draw_picture(picture), result.predictions, caption, notes=notes)


def forecast_figure(forecast: Forecast, kind: str, colours: charts.Colours) -> PaperFigure:
    """Draw the forecast of one planned test."""
    rows = forecast.predictions
    if (count := rows["specimen"].nunique()) != 1:
        raise UsageError(f"This figure is of one planned test, not {count}.")
    rows = rows.dropna(subset="predicted")
    if rows.empty:
        raise BenchdbError(" ".join(["No model applies.", *forecast.notes[:-1]]))
    titles = dict(zip(rows["model"], rows["title"], strict=True))
    caption = "A tick is a model's prediction, a dot the likely result, a bar its 90 % interval."
    figure = PaperFigure(charts.forecast_chart(rows, kind, colours), rows, caption, titles)
    return replace(figure, notes=tuple(in_words(each, titles) for each in warnings_of(rows)))
