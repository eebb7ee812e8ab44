"""Find what a named figure is drawn from: a selection, one specimen, or a planned test."""

import pandas as pd

from benchdb.adapter import Model
from benchdb.adapter.engine import explain
from benchdb.api.curation import find_specimen_ids
from benchdb.api.forecast import Forecast, forecast
from benchdb.api.what_if import WhatIf, what_if
from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.fields import MEASURED
from benchdb.reporting import charts
from benchdb.reporting.figures import FIGURES, Options, PaperFigure, Subject, draw
from benchdb.reporting.tables import warnings_of
from benchdb.reporting.wording import Titles, in_words
from benchdb.scoring.registry.registry import Registry
from benchdb.sources.published import published_results
from benchdb.stats.highlight import Highlight
from benchdb.stats.selection.apply import beside_baselines, scores_for_board, select
from benchdb.stats.selection.scores import load_scores
from benchdb.stats.selection.selection import Selection
from benchdb.storage.database import Database
from benchdb.storage.specimen_history import SpecimenHistory, models_by_arrival, specimen_history

OPTIONS = {name: options for name, (_, options) in FIGURES.items()} | {
    "predictions": ("specimen",),
    "picture": ("specimen", "sheet"),
    "forecast": ("planned",),
}
"""Every figure by name, with the `Options` that it takes."""


def draw_figure(
    db: Database, registry: Registry, name: str, selection: Selection, options: Options
) -> PaperFigure:
    """Draw a figure by its name. `Bench.figure` describes the arguments."""
    _refuse_unknown(name, options)
    kind, models = selection.kind, tuple(selection.models)
    scores = load_scores(db, kind, selection.run, registry=registry)
    with db.read() as connection:
        colours = charts.model_colours([*models_by_arrival(connection, kind), *registry.models])
    if name in FIGURES:
        dataset = options.highlight
        marked = None if dataset is None else Highlight.of(scores, dataset, selection)
        ranked = scores_for_board(scores, selection)
        sample = marked.sample if marked else beside_baselines(select(ranked, selection))
        colours |= dict.fromkeys(sample.baselines, charts.GREY)
        printed = published_results(db, kind, headline=True)
        return draw(name, Subject(sample, colours, options, marked, printed))
    if selection.run is not None:
        raise UsageError(f"The figure {name} shows the present state, not that of a past run.")
    if name == "forecast":
        if options.planned is None:
            raise UsageError("The figure forecast needs a planned test.")
        planned = forecast(db, registry, scores, options.planned, models=models)
        return _forecast(planned, kind, colours)
    stored = _specimen(db, name, selection, options.specimen)
    if name == "predictions":
        return _predictions(stored, select(scores, selection).models, colours, scores.titles)
    if len(models) != 1:
        raise UsageError("The figure picture needs one model.")
    result = what_if(registry, kind, stored.values, {}, models=models, db=db)
    sheet = 1 if options.sheet is None else options.sheet
    return _picture(registry.get(models[0]), stored, result, sheet)


def _refuse_unknown(name: str, options: Options) -> None:
    """Raise `UsageError` unless there is such a figure, and it takes each option that is given."""
    if name not in OPTIONS:
        hint = did_you_mean(name, OPTIONS) or f" Choose from {', '.join(OPTIONS)}."
        raise UsageError(f"There is no figure {name!r}.{hint}")
    for option, value in vars(options).items():
        if value is not None and option not in OPTIONS[name]:
            others = ", ".join(other for other, taken in OPTIONS.items() if option in taken)
            raise UsageError(f"The option {option} is not for {name}, but for: {others}.")


def _specimen(
    db: Database, name: str, selection: Selection, specimen: str | int | None
) -> SpecimenHistory:
    """Find a specimen. A selection of one dataset or study narrows the search for its name."""
    if specimen is None:
        raise UsageError(f"The figure {name} needs a specimen.")
    dataset, study = (
        s[0] if len(s) == 1 else None for s in (selection.datasets, selection.studies)
    )
    [number] = find_specimen_ids(db, specimen, dataset=dataset, study=study, kind=selection.kind)
    with db.read() as connection:
        return specimen_history(connection, number)


def _predictions(
    stored: SpecimenHistory, models: tuple[str, ...], colours: charts.Colours, titles: Titles
) -> PaperFigure:
    """Draw the stored predictions for one specimen by these models."""
    name, rows = stored.values["specimen"], stored.predictions.dropna(subset="predicted")
    rows = rows[rows["model"].isin(models)]
    if rows.empty:
        raise BenchdbError(f"No chosen model has a prediction for {name}.")
    measured = stored.values[MEASURED[stored.kind]]
    caption = f"Predictions for {name}. A hollow dot is an extrapolation, and a bar a range."
    caption += " The dashed line is the test." if pd.notna(measured) else ""
    chart = charts.specimen_chart(rows, measured, stored.kind, colours)
    return PaperFigure(chart, rows, caption, titles)


def _picture(model: Model, stored: SpecimenHistory, result: WhatIf, sheet: int) -> PaperFigure:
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


def _forecast(planned: Forecast, kind: str, colours: charts.Colours) -> PaperFigure:
    """Draw the forecast of one planned test."""
    rows = planned.predictions
    if (count := rows["specimen"].nunique()) != 1:
        raise UsageError(f"This figure is of one planned test, not {count}.")
    rows = rows.dropna(subset="predicted")
    if rows.empty:
        raise BenchdbError(" ".join(["No model applies.", *planned.notes[:-1]]))
    titles = dict(zip(rows["model"], rows["title"], strict=True))
    caption = "A tick is a model's prediction, a dot the likely result, a bar its 90 % interval."
    notes = tuple(in_words(each, titles) for each in warnings_of(rows))
    chart = charts.forecast_chart(rows, kind, colours)
    return PaperFigure(chart, rows, caption, titles, notes=notes)
