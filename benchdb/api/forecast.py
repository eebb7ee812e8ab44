"""Forecast planned tests: each model's prediction and interval, and the most similar tests.

This module runs the models, computes a beam's two capacities, and decides whether an interval can
be given. `benchdb.stats.prediction_intervals` has the statistical method.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from benchdb.adapter import Floats, Model, Outcome, Status, evaluate
from benchdb.api.arguments import File
from benchdb.api.prediction import with_extras
from benchdb.api.what_if import checked_values, outcomes
from benchdb.errors import UsageError
from benchdb.fields import MEASURED, fields_of
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import read_tests
from benchdb.scoring.registry.registry import Registry
from benchdb.stats.neighbours import most_similar, with_stirrup_ratio
from benchdb.stats.prediction_intervals import (
    CAPACITY_MARGIN,
    FEWEST_STUDIES,
    LEVEL,
    ROUGH_BELOW_STUDIES,
    WIDEST_INTERVAL,
    Experience,
    Moments,
    PastErrors,
    outside_capacities,
)
from benchdb.stats.selection.scores import CAPACITY_MODEL, Scores
from benchdb.storage.database import Database

Planned: TypeAlias = File | pd.DataFrame | Mapping[str, Any]

_COLUMNS = (
    *("specimen", "model", "title", "level", "status", "reason", "predicted", "mode", "likely"),
    *("interval_low", "interval_high", "n", "studies", "interval_coverage", "warning"),
    *("assumptions", "plain_capacity", "composite_capacity", "origin"),
)
_TECHNIQUES = {"EB": "externally bonded FRP", "NSM": "NSM FRP"}
# A prediction under this share of the model's least for any stored test counts as near zero.
_NEAR_ZERO = 0.5
_METHOD = (
    f"The likely result and its {100 * LEVEL:g} % interval come from the model's ratios of "
    "measured / predicted on other studies' tests of the same technique{which}. Coverage is the "
    "share of those tests inside the interval made without their study."
)
_SIMILAR_BEAMS = (
    ", taking the beams most alike in how much the FRP adds. An interval can pass either "
    "capacity, because real beams do"
)


@dataclass(frozen=True, eq=False)
class Forecast:
    """The forecast of one or more planned tests, as `Bench.forecast` returns it.

    Results are in kN for bond and shear, and in kNm for flexure.

    Attributes:
        predictions: One row per ``specimen`` and ``model``, the narrowest interval first.
            ``predicted`` is the model's own value. ``likely`` is the median result to expect, and
            ``interval_low`` to ``interval_high`` its 90 % prediction interval. They rest on ``n``
            tests from ``studies`` studies, with a leave-one-study-out ``interval_coverage`` in
            percent. If they are NaN, ``warning`` says why. For flexure, ``plain_capacity`` is the
            beam's capacity without FRP (M_0), and ``composite_capacity`` that with perfect bond
            (M_u).
        similar: The ten stored tests most like each specimen, which the column ``planned`` names.
            For flexure, ``frp_gain`` is each test's M_u/M_0.
        notes: Sentences to show with the tables. The last one states the method.

    Example:
        >>> forecast = bench.forecast("shear", "beams.csv", models=["bianco2006-pm"])
        >>> results = forecast.predictions[["specimen", "predicted", "likely", "warning"]]
    """

    predictions: pd.DataFrame
    similar: pd.DataFrame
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
    """Forecast planned tests, and store nothing. `Bench.forecast` describes the arguments."""
    kind = scores.kind
    chosen = [registry.get(name) for name in models] or [
        model for model in registry.models.values() if model.kind == kind and not model.costly
    ]
    if other_kinds := [model.id for model in chosen if model.kind != kind]:
        raise UsageError(f"Not for {kind} tests: {', '.join(other_kinds)}.")
    table, notices = _read(kind, source, options, chosen)
    answers = list(outcomes(registry, chosen, table, db))
    plain, composite = capacities(registry, kind, table)
    table = with_stirrup_ratio(table).assign(
        plain_capacity=plain,
        composite_capacity=composite,
        frp_gain=composite / plain,
        plate_end_limit=_plate_end_limit(registry, kind, table),
    )
    stored = scores.kept(capacities, lambda: capacities(registry, kind, scores.specimens))
    experience_of = cache(partial(Experience, scores, capacities=stored))
    rows, similar = [], []
    omitted: dict[str, Model] = {}
    for position, values in enumerate(table.to_dict("records")):
        technique, study = (
            None if pd.isna(values[n]) else values[n] for n in ("technique", "study")
        )
        experience = experience_of(technique, study)
        unsuited = {m.id: m for m in chosen if not models and _for_other_technique(m, technique)}
        omitted |= unsuited
        used = [(model, outcome) for model, outcome in answers if model.id not in unsuited]
        own = [_row(model, outcome, position, values, experience) for model, outcome in used]
        rows += sorted(own, key=_width)
        inputs = dict.fromkeys(name for model, _ in used for name in model.inputs)
        alike = most_similar(experience.tests, values, inputs)
        similar.append(alike.assign(planned=values["specimen"])[["planned", *alike.columns]])
    predictions = pd.DataFrame(rows, columns=list(_COLUMNS))
    notes = (
        *notices,
        *_omission_note(list(omitted.values())),
        *_failure_notes(predictions),
        _METHOD.format(which=_SIMILAR_BEAMS if kind == "flexure" else ""),
    )
    return Forecast(predictions, pd.concat(similar, ignore_index=True), notes)


def capacities(registry: Registry, kind: str, tests: pd.DataFrame) -> tuple[Floats, Floats]:
    """Return each beam's capacity without FRP (M_0) and with perfect bond (M_u), in kNm.

    Both come from `CAPACITY_MODEL`, so they differ only by what the FRP adds. `Scores` has an M_0
    from a stress block without top bars, which would count those bars as part of the gain.
    A capacity is NaN if an input is missing, or if ``kind`` is not flexure.
    """
    if kind != "flexure" or CAPACITY_MODEL not in registry.models or tests.empty:
        return np.full(len(tests), np.nan), np.full(len(tests), np.nan)
    model = registry.get(CAPACITY_MODEL)
    without_frp = tests.assign(technique="none")
    return evaluate(model, without_frp).predicted, evaluate(model, tests).predicted


def _plate_end_limit(registry: Registry, kind: str, tests: pd.DataFrame) -> Floats | float:
    """Return the beam's moment when the section beyond the plate's end fails; NaN if unknown."""
    if kind != "flexure" or CAPACITY_MODEL not in registry.models:
        return np.nan
    details = evaluate(registry.get(CAPACITY_MODEL), tests).details
    return details.get("bare_section_limit_knm", np.nan)


def _for_other_technique(model: Model, technique: object) -> bool:
    return technique in _TECHNIQUES and model.technique not in ("", technique)


def _read(
    kind: str, source: Planned, options: ReadOptions | None, models: Iterable[Model]
) -> tuple[pd.DataFrame, Sequence[str]]:
    """Return the planned specimens in the standard columns, and the reader's notices."""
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
    """Return one model's row of `Forecast.predictions` for the specimen at position ``at``."""
    row = {name: values[name] for name in ("specimen", "plain_capacity", "composite_capacity")}
    row |= {name: getattr(outcome, name)[at] for name in _COLUMNS if hasattr(outcome, name)}
    row |= {"model": model.id, "title": model.title or model.id, "level": str(model.level)}
    row["origin"] = str(model.origin or "")
    if np.isnan(predicted := row["predicted"]):
        return row | {"warning": ""}
    beam = Moments(values["plain_capacity"], values["composite_capacity"], predicted)
    errors = experience.errors_near(model.id, beam) if beam.known else experience.errors(model.id)
    row |= {"n": errors.n, "studies": errors.studies}
    warnings = []
    if _for_other_technique(model, values["technique"]):
        warnings.append(f"Written for {_TECHNIQUES[model.technique]}.")
    if beyond := experience.beyond(model.id, (*model.inputs, "frp_gain"), values):
        warnings.append(f"Outside the tested range: {'; '.join(beyond)}.")
    elif row["status"] == Status.EXTRAPOLATED:
        warnings.append(f"Extrapolated: {row['reason']}.")
    warnings += _implausible(beam, str(row["mode"] or ""))
    if _has_steel_plate(values) and not experience.tests["plate_yield_mpa"].notna().any():
        warnings.append("No stored test has a steel plate: the past errors are those for FRP.")
    if reason := _why_no_interval(model.id, beam, errors, experience, values["plate_end_limit"]):
        return row | {"warning": " ".join([*warnings, f"No interval, as {reason}."])}
    if model.kind == "flexure" and not beam.known:
        warnings.append("A capacity is unknown, so the interval ignores how much the FRP adds.")
    if predicted * errors.high > (limit := values["plate_end_limit"]):
        warnings.append(f"The section beyond the plate's end should fail at {limit:.1f} kNm.")
    if errors.studies < ROUGH_BELOW_STUDIES:
        warnings.append("The interval is rough, from few studies.")
    return row | {
        "likely": predicted * errors.median,
        "interval_low": predicted * errors.low,
        "interval_high": predicted * errors.high,
        "interval_coverage": errors.coverage,
        "warning": " ".join(warnings),
    }


def _implausible(beam: Moments, mode: str) -> list[str]:
    """Return a warning if the prediction itself is zero, or outside the beam's two capacities."""
    predicted = float(beam.predicted)
    if predicted == 0 and mode:
        return [f"The model allows the FRP nothing, as {mode.replace('-', ' ')} governs."]
    if not (beam.known and outside_capacities(predicted, beam)):
        return []
    if predicted > beam.composite:
        return ["The prediction exceeds the capacity with perfect bond."]
    return ["The prediction is below the capacity without FRP."]


def _has_steel_plate(values: Mapping[Any, Any]) -> bool:
    return bool(pd.notna(values.get("plate_yield_mpa")))


def _why_no_interval(
    model: str, beam: Moments, errors: PastErrors, experience: Experience, plate_end_limit: float
) -> str:
    """Return the reason to give neither an interval nor a likely result, or "" if there is none."""
    predicted = float(beam.predicted)
    if objection := experience.objection(model):
        return objection
    if errors.studies < FEWEST_STUDIES:
        return (
            f"it takes tests of this technique from {FEWEST_STUDIES} other studies that the model "
            "was not fitted to, and the database has fewer"
        )
    if not beam.known and predicted <= _NEAR_ZERO * experience.least_prediction(model):
        return "the prediction is zero or far below the model's least for any real test"
    if errors.too_wide:
        return (
            f"past errors are so scattered that its ends would differ over {WIDEST_INTERVAL}-fold"
        )
    if beam.known and outside_capacities(predicted * errors.median, beam):
        return "the stored tests are too unlike this beam: they point outside its two capacities"
    if predicted * errors.median > (1 + CAPACITY_MARGIN) * plate_end_limit:
        return f"the section beyond the plate's end fails first, at {plate_end_limit:.1f} kNm"
    return ""


def _width(row: Mapping[str, Any]) -> tuple[bool, float]:
    """Return a sort key: narrow intervals first, then no interval, then no prediction."""
    low, high = row.get("interval_low", np.nan), row.get("interval_high", np.nan)
    return np.isnan(row["predicted"]), high / low if low > 0 else np.inf


def _omission_note(models: Sequence[Model]) -> Iterator[str]:
    """Yield one note on the models that were left out as being for another technique, if any."""
    if models:
        written_for = " or ".join(sorted({_TECHNIQUES[model.technique] for model in models}))
        yield (
            f"Models left out because they are written for another technique ({written_for}): "
            f"{len(models)}. To get one, name it with benchdb forecast --model ID."
        )


def _failure_notes(predictions: pd.DataFrame) -> Iterator[str]:
    """Yield notes on the models that lack an input or that failed."""
    waiting = predictions[predictions["status"] == Status.MISSING_INPUT].drop_duplicates("model")
    needs = Counter(need for reason in waiting["reason"] for need in reason.split("; "))
    if needs:
        listed = "; ".join(f"{need} ({count})" for need, count in needs.most_common(4))
        yield f"Models that lack an input: {len(waiting)}. Most often: {listed}."
    for row in predictions[predictions["status"] == Status.ERROR].itertuples():
        yield f"{row.model} failed on {row.specimen}: {row.reason}."
