"""Planning a test: every model's prediction with an interval, and the tests most like it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from benchdb.adapter import Model, Outcome, Status
from benchdb.api.arguments import File
from benchdb.api.prediction import with_extras
from benchdb.api.what_if import checked_values, outcomes
from benchdb.errors import UsageError
from benchdb.fields import MEASURED, fields_of
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import read_tests
from benchdb.scoring.registry.registry import Registry
from benchdb.stats.neighbours import most_similar
from benchdb.stats.prediction_intervals import FEWEST_STUDIES, LEVEL, Experience, PastErrors
from benchdb.stats.selection.scores import Scores
from benchdb.storage.database import Database

Planned: TypeAlias = File | pd.DataFrame | Mapping[str, Any]

_COLUMNS = (
    *("specimen", "model", "title", "level", "status", "reason", "predicted", "mode", "likely"),
    *("interval_low", "interval_high", "n", "studies", "interval_coverage", "warning"),
    "assumptions",
)
_ROUGH_BELOW_STUDIES = 15
_METHOD = (
    f"The likely result and its {100 * LEVEL:g} % interval are the prediction times the model's "
    "percentiles of measured / predicted, on other studies' tests of the same "
    "technique. Coverage is the share of those tests inside the interval made without their study."
)


@dataclass(frozen=True, eq=False)
class Forecast:
    """What `Bench.forecast` returns."""

    predictions: pd.DataFrame
    """A row a specimen and model, the narrowest interval first."""
    similar: pd.DataFrame
    """The ten real tests most like each specimen, which the column ``planned`` names."""
    notes: tuple[str, ...]


def forecast(
    db: Database,
    registry: Registry,
    scores: Scores,
    source: Planned,
    *,
    models: Sequence[str] = (),
    options: ReadOptions | None = None,
) -> Forecast:
    """Run the named models, by default all but the costly ones, on specimens. Nothing is stored."""
    kind = scores.kind
    chosen = [registry.get(name) for name in models] or [
        model for model in registry.models.values() if model.kind == kind and not model.costly
    ]
    if strangers := [model.id for model in chosen if model.kind != kind]:
        raise UsageError(f"Not for {kind} tests: {', '.join(strangers)}.")
    table, notices = _read(kind, source, options, chosen)
    answers = list(outcomes(registry, chosen, table, db))
    inputs = dict.fromkeys(name for model in chosen for name in model.inputs)
    experience_of = cache(partial(Experience, scores))
    rows, similar = [], []
    for position, values in enumerate(table.to_dict("records")):
        technique, study = (
            None if pd.isna(values[n]) else values[n] for n in ("technique", "study")
        )
        experience = experience_of(technique, study)
        own = [_row(m, outcome, position, values, experience) for m, outcome in answers]
        rows += sorted(own, key=_width)
        alike = most_similar(experience.tests, values, inputs)
        similar.append(alike.assign(planned=values["specimen"])[["planned", *alike.columns]])
    predictions = pd.DataFrame(rows, columns=list(_COLUMNS))
    notes = (*notices, *_left_out(predictions), _METHOD)
    return Forecast(predictions, pd.concat(similar, ignore_index=True), notes)


def _read(
    kind: str, source: Planned, options: ReadOptions | None, models: Iterable[Model]
) -> tuple[pd.DataFrame, Sequence[str]]:
    if isinstance(source, Mapping):
        values = {"specimen": "planned"} | checked_values(kind, source)
        table = pd.DataFrame([values]).reindex(columns=[field.name for field in fields_of(kind)])
        return table.assign(**{MEASURED[kind]: np.nan}), ()
    name = "The planned test" if isinstance(source, pd.DataFrame) else None
    reading = read_tests(source, kind=kind, options=options, require_measured=False, name=name)
    reading = reading.using({name for model in models for name in model.extras})
    return with_extras(reading), reading.notices


def _row(
    model: Model, outcome: Outcome, at: int, values: Mapping[Any, Any], experience: Experience
) -> dict[str, Any]:
    row = {"specimen": values["specimen"], "model": model.id, "title": model.title or model.id}
    row |= {name: getattr(outcome, name)[at] for name in _COLUMNS if hasattr(outcome, name)}
    row |= {"level": str(model.level), "warning": ""}
    if np.isnan(predicted := row["predicted"]):
        return row
    errors = experience.errors(model.id)
    scale = predicted or np.nan
    warnings = [_about_the_interval(predicted, errors, experience.objection(model.id))]
    if beyond := experience.beyond(model.id, model.inputs, values):
        warnings.insert(0, f"Outside the tested range: {'; '.join(beyond)}.")
    elif row["status"] == Status.EXTRAPOLATED:
        warnings.insert(0, f"Extrapolated: {row['reason']}.")
    return row | {
        "likely": scale * errors.median,
        "interval_low": scale * errors.low,
        "interval_high": scale * errors.high,
        "n": errors.n,
        "studies": errors.studies,
        "interval_coverage": errors.coverage,
        "warning": " ".join(filter(None, warnings)),
    }


def _about_the_interval(predicted: float, errors: PastErrors, objection: str) -> str:
    if objection or not predicted:
        return f"No interval, as {objection or 'no ratio scales a prediction of zero'}."
    if errors.studies < FEWEST_STUDIES:
        return f"No interval: it takes {FEWEST_STUDIES} other studies that it was not fitted to."
    return "The interval is rough, from few studies." * (errors.studies < _ROUGH_BELOW_STUDIES)


def _width(row: Mapping[str, Any]) -> tuple[bool, float]:
    low, high = row.get("interval_low", np.nan), row.get("interval_high", np.nan)
    return np.isnan(row["predicted"]), high / low if low > 0 else np.inf


def _left_out(predictions: pd.DataFrame) -> Iterator[str]:
    waiting = predictions[predictions["status"] == Status.MISSING_INPUT].drop_duplicates("model")
    needs = Counter(need for reason in waiting["reason"] for need in reason.split("; "))
    if needs:
        listed = "; ".join(f"{need} ({count})" for need, count in needs.most_common(4))
        yield f"Models that lack an input: {len(waiting)}. Most often: {listed}."
    for row in predictions[predictions["status"] == Status.ERROR].itertuples():
        yield f"{row.model} failed on {row.specimen}: {row.reason}."
