"""The Predict page: forecast a planned test from a form or a file, and list similar tests."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from benchdb.adapter import Model
from benchdb.api.explanation import explain_planned, explain_row
from benchdb.api.forecast import Forecast
from benchdb.authoring.explanation import Explanation
from benchdb.errors import BenchdbError
from benchdb.fields import Field, fields_of
from benchdb.reporting import charts
from benchdb.reporting.labels import label_of, result_of, unit_of
from benchdb.reporting.tables import warnings_of

from .. import access, address, blocks, text
from ..filters import KINDS, View
from . import steps, what_if

T = TypeVar("T")
Planned = tuple[Forecast, Callable[[str | None, Model], Explanation]]
"""A forecast, and what gives a model's calculation for the specimen of a name, or the only one."""

_CATEGORIES = ("technique", "scheme", "frp_shape")
_INPUTS_PER_ROW = 5
_USUALLY_GIVEN = 0.75
_UPLOAD_MB = 5
_SHOWN = (
    *("model", "level", "predicted", "likely", "interval_low", "interval_high", "studies"),
    *("interval_coverage", "mode"),
)
_SIMILAR = ("specimen", "study", "measured", "failure_mode", "frp_gain", "distance", "differs_most")


def show(view: View) -> None:
    """Draw the page."""
    text.title(
        f"Predict a {KINDS[view.kind].lower()} test",
        beside="What to expect, from each model and its errors on other studies.",
    )
    answer = st.container()  # It stands above the form, but is filled from it.
    planned = _from_a_file(view) or _from_the_form(view)
    if planned is None:
        return
    result, explain = planned
    names = {name: name for name in result.predictions["specimen"]}
    chosen = address.one_of(st.selectbox, "Specimen", "planned", names) if len(names) > 1 else ""
    rows, similar = result.predictions, result.similar
    if chosen:
        rows, similar = rows[rows["specimen"] == chosen], similar[similar["planned"] == chosen]
    if len(rows):
        with answer:
            _answer(rows, view.kind)
    _predictions(view, result, rows[rows["predicted"].notna()])
    _sheet(view, rows, partial(explain, chosen or None))
    if len(similar):
        blocks.table(
            "The most similar real tests",
            "similar",
            similar,
            [name for name in _SIMILAR if name in similar],
            kind=view.kind,
            caption=[
                "Distance is the typical gap in the inputs, in standard deviations.",
                *["How much the FRP adds counts for half of it."] * ("frp_gain" in similar),
            ],
            **blocks.opens("specimen", "specimen", similar["specimen_id"]),
        )


def _sheet(view: View, rows: pd.DataFrame, explain: Callable[[Model], Explanation]) -> None:
    """Draw the calculation of one of the models that predict the specimen."""
    registry = view.store.registry
    able = [m for m in rows["model"][rows["predicted"].notna()] if steps.has_steps(registry.get(m))]
    if able:
        name = address.one_of(st.selectbox, "Calculation by", "focus", text.named(able), width=480)
        with text.refusals():
            steps.show(explain(registry.get(name)))


def _from_a_file(view: View) -> Planned | None:
    """Offer a file upload, and return the forecast of its specimens if there is a file."""
    if not access.may_edit():
        return None
    with st.expander("Read the specimens from a file instead"):
        file = st.file_uploader("File of specimens", max_upload_size=_UPLOAD_MB)
    if file is None:
        return None

    def read(use: Callable[[Path], T]) -> T:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "the file")
            path.write_bytes(file.getvalue())
            return use(path)

    forecast = partial(read, partial(view.store.bench.forecast, view.scores))
    return (
        view.store.remember(("forecast", view.kind, file.file_id), forecast),
        lambda specimen, model: read(partial(explain_row, model, row=specimen)),
    )


def _from_the_form(view: View) -> Planned | None:
    """Draw the form, and return the forecast of its values unless all are blank."""
    store, kind = view.store, view.kind
    start = _starting_values(view)
    models = [m for m in store.registry.models.values() if m.kind == kind and not m.costly]
    needed = {*_CATEGORIES, *(name for model in models for name in model.required)}
    given = store.scores(kind).specimens.notna().mean()
    needed |= set(given.index[given > _USUALLY_GIVEN])
    read = {name for model in models for name in model.inputs}
    fields = [f for f in fields_of(kind) if f.name in read and (f.is_numeric or f.choices)]
    with st.form("planned", border=False):
        values = _inputs([f for f in fields if f.name in needed], start)
        with st.expander("More inputs"):
            values |= _inputs([f for f in fields if f.name not in needed], start)
        st.form_submit_button("Predict", type="primary")
    if not any(value is not None for value in values.values()):
        text.small("Enter what you know and leave the rest blank. Nothing is stored.")
        return None
    values["study"] = start.get("study")
    forecast = partial(store.bench.forecast, view.scores, values)
    return (
        store.remember(("forecast", kind, values), forecast),
        lambda _, model: explain_planned(model, values),
    )


def _starting_values(view: View) -> dict[str, Any]:
    """Return the values of the specimen that the visitor last looked at, if it is of this kind."""
    asked = st.query_params.get("specimen", "")
    try:
        specimen = view.store.bench.specimen(int(asked[:10])) if asked.isdecimal() else None
    except BenchdbError:
        return {}
    if specimen is None or specimen.kind != view.kind:
        return {}
    with st.container(horizontal=True, vertical_alignment="center"):
        text.small(f"Starting from {specimen.values['specimen']}. Intervals leave its study out.")
        st.button("Start blank", on_click=lambda: address.write(specimen=None), type="tertiary")
    return {name: value for name, value in specimen.values.items() if pd.notna(value)}


def _inputs(fields: list[Field], start: dict[str, Any]) -> dict[str, Any]:
    """Draw an input for each field, and return the values by column."""
    values = {}
    for first in range(0, len(fields), _INPUTS_PER_ROW):
        places = st.columns(_INPUTS_PER_ROW, vertical_alignment="bottom")
        for field, place in zip(fields[first : first + _INPUTS_PER_ROW], places, strict=False):
            with place:
                key = f"planned-{start.get('revision_id')}-{field.name}"
                values[field.name] = what_if.field_input(field, start.get(field.name), key)
    return values


def _answer(rows: pd.DataFrame, kind: str) -> None:
    """Show one specimen's headline figures: the result to expect, and a beam's capacities."""
    figures, unit, symbol = [], unit_of(kind), result_of(kind).split()[0]
    bounded, predicted = rows.dropna(subset="likely"), rows["predicted"].dropna()
    if len(bounded):
        likely, low, high = bounded[["likely", "interval_low", "interval_high"]].median()
        basis = f"median of {len(bounded)} models" if len(bounded) > 1 else "from one model"
        if (bounded["warning"] != "").mean() >= 0.5:
            basis += "; see the warnings below"
        figures += [
            (f"Likely {symbol}", f"{likely:.1f} {unit}", basis),
            ("90 % interval", f"{low:.1f} to {high:.1f} {unit}", basis),
        ]
    elif len(predicted):
        span = " to ".join(dict.fromkeys(f"{v:.1f}" for v in (predicted.min(), predicted.max())))
        figures.append(
            (f"The models predict {symbol}", f"{span} {unit}", "no interval: see why below")
        )
    plain, composite = rows.iloc[0][["plain_capacity", "composite_capacity"]]
    if pd.notna(plain):
        figures.append(("Capacity without FRP", f"{plain:.1f} {unit}", "M₀, by section analysis"))
    if pd.notna(composite) and composite != plain:
        remark = "if the FRP never debonds"
        if composite < plain:
            remark = "the FRP ruptures first, and adds nothing"
        elif pd.notna(plain):
            remark = f"{composite / plain - 1:.0%} more, {remark}".replace("%", " %")
        figures.append(("Fully composite capacity", f"{composite:.1f} {unit}", remark))
    if figures:
        text.figures(figures)


def _predictions(view: View, result: Forecast, rows: pd.DataFrame) -> None:
    """Draw the chart, warnings and table of one specimen's ``rows`` that have a prediction."""
    if rows.empty:
        text.notice(text.plain(" ".join(["No model applies yet.", *result.notes[:-1]])))
        return
    colours = view.store.colours(view.kind)
    has_interval = rows["likely"].notna().any()
    blocks.figure(
        f"{label_of('likely' if has_interval else 'predicted', view.kind)}, by model",
        "forecast-chart",
        charts.forecast_chart(rows, view.kind, colours),
        "Bar: the 90 % interval, narrowest first. Dot: the likely value." if has_interval else "",
        "Tick: the model's own prediction.",
        "Dashed: the beam's capacities." if rows["plain_capacity"].notna().any() else "",
    )
    warnings = [text.plain(warning) for warning in warnings_of(rows)]
    if warnings:
        text.notice("\n".join(warnings), "warning")
    blocks.table(
        "Predictions",
        "forecast",
        result.predictions,
        [name for name in _SHOWN if rows[name].notna().any()],
        shown=rows,
        kind=view.kind,
        caption=result.notes,
        record=warnings,
        wrap=True,
    )
