"""Specimen: one test's inputs and history, each model's result, and the picture behind it."""

import numpy as np
import pandas as pd
import streamlit as st

from benchdb.adapter import Model, Verification
from benchdb.fields import MEASURED, fields_of
from benchdb.reporting import charts
from benchdb.reporting.labels import shown_value
from benchdb.stats.metrics import ratio_of
from benchdb.stats.selection.scores import STATUSES
from benchdb.storage.specimen_history import SpecimenHistory

from .. import access, address, blocks, text
from ..filters import View
from ..store import Store
from . import correcting, guidance, pictures, review, steps, what_if

_MOST_OFFERED = 3000
_NOT_INPUTS = ("specimen", "study", "citation", "source", "assumed", "note")


def show(view: View) -> None:
    """Draw the page."""
    left, right = st.columns([3, 2], vertical_alignment="center")
    with right:
        number = _choose(view)
    if number is None:
        guidance.has_tests(view)
        return
    specimen = view.store.bench.specimen(number)
    values = specimen.values
    with left:
        study = values["study"] if pd.notna(values["study"]) else ""
        text.title(values["specimen"], beside=study, tags=[values["dataset"], specimen.kind])
    with st.container():  # So that a new warning does not move the page.
        _warn(view, specimen)

    left, right = st.columns([5, 3], gap="medium")
    with right:
        text.heading("Inputs")
        trial = what_if.ask(view.store, specimen)
        text.small("As tested:" if trial else "")
        _inputs(specimen)
        st.button(
            "Plan a test like this",
            on_click=address.go,
            args=["predict"],
            kwargs={"specimen": str(specimen.id), "kind": specimen.kind, "track": None},
        )
    with left:
        if trial:
            what_if.show_effect(view.store, specimen, trial)
        if model := _choose_model(view.store, specimen):
            with steps.show_stored(specimen, model):
                pictures.show(view.store, specimen, trial, model)
    _prediction_chart(view, specimen)
    _results(view, specimen)
    correcting.show(view.store, specimen)
    _provenance(view, specimen)


def _choose(view: View) -> int | None:
    """The URL's specimen, which need not be among the filtered ones that the list offers."""
    sample = view.sample
    rows = np.union1d(sample.rows, sample.omitted.index)
    listed = view.scores.specimens[["specimen_id", "specimen", "study", "measured"]]
    asked = st.query_params.get("specimen", "")
    asked = asked if asked.isdecimal() and len(asked) < 12 else ""
    offered = pd.concat(
        [listed.take(rows[:_MOST_OFFERED]), listed[listed["specimen_id"] == int(asked or 0)]]
    )
    options = {
        str(row.specimen_id): f"{row.specimen} · {row.study} · no. {row.specimen_id}"
        for row in offered.fillna({"study": "unknown study"}).itertuples()
    }
    if asked:
        options.setdefault(asked, f"no. {asked}")
    if not options:
        return None
    measured = offered["specimen_id"][offered["measured"].notna()]
    first = str(measured.iloc[0]) if len(measured) else None
    chosen = address.one_of(
        st.selectbox, "Specimen", "specimen", options, default=first, label_visibility="collapsed"
    )
    if len(rows) > _MOST_OFFERED:
        text.small(
            f"The first {_MOST_OFFERED:,} of {len(rows):,}. Filter, or search on the Data page."
        )
    return int(chosen)


def _choose_model(store: Store, specimen: SpecimenHistory) -> Model | None:
    """The model whose calculation and picture are shown. By default, one with much to show."""
    status = dict(specimen.predictions[["model", "status"]].to_numpy())
    models = [
        model
        for model in store.registry.models.values()
        if model.kind == specimen.kind and (model.id in status or (model.costly and model.explain))
    ]
    if not models:
        return None
    first = min(
        models,
        key=lambda m: (
            status.get(m.id) != "ok",
            status.get(m.id) != "extrapolated",
            not m.explain,
            m.verification != Verification.PUBLISHED,
            m.id,
        ),
    )
    options = text.named(model.id for model in models)
    if (asked := st.query_params.get("focus", "")) in status and asked not in options:
        text.notice(f"{text.plain(asked)} has no code here to show. Its result is in the table.")
    name = address.one_of(
        st.selectbox,
        "Model",
        "focus",
        options,
        default=first.id,
        clears=["sheet"],
        label_visibility="collapsed",
    )
    return store.registry.get(name)


def _warn(view: View, specimen: SpecimenHistory) -> None:
    everyone = view.store.scores(specimen.kind).specimens
    for row in everyone[everyone["specimen_id"] == specimen.id].itertuples():
        if row.left_out:
            why = "Excluded by a user" if row.left_out == "excluded" else "Beyond a physical bound"
            text.notice(f"{why}, so left out of statistics: {row.left_out_reason}", "error")
    suspect = specimen.flags["message"][specimen.flags["severity"] == "suspect"]
    if len(suspect):
        text.notice(text.plain(f"Suspect: {' '.join(suspect)}"), "warning")
    if view.selection.run is not None:
        text.notice(
            f"This page shows the specimen as it is now, not as of run {view.selection.run}."
        )


def _inputs(specimen: SpecimenHistory) -> None:
    values = specimen.values
    remarks = {name.strip(): " (assumed)" for name in str(values["assumed"]).split(";")}
    derived = specimen.flags["field"][specimen.flags["code"].str.startswith("from-")]
    remarks |= dict.fromkeys(remarks.keys() & set(derived), " (derived)")
    known = [
        field
        for field in fields_of(specimen.kind)
        if field.name not in _NOT_INPUTS and pd.notna(values[field.name])
    ]
    known.sort(key=lambda field: field.name != MEASURED[specimen.kind])
    text.facts(
        (
            field.label,
            f"{shown_value(field.name, values[field.name])} {field.unit}"
            + remarks.get(field.name, ""),
        )
        for field in known
    )


def _prediction_chart(view: View, specimen: SpecimenHistory) -> None:
    scored = specimen.predictions.dropna(subset="predicted")
    if scored.empty:
        return
    measured = specimen.values[MEASURED[specimen.kind]]
    blocks.figure(
        "Predictions",
        "predictions",
        charts.specimen_chart(scored, measured, specimen.kind, view.store.colours(specimen.kind)),
        "The dashed line is the test." if pd.notna(measured) else "",
        "A hollow dot is an extrapolation; a bar is a predicted range.",
    )


def _results(view: View, specimen: SpecimenHistory) -> None:
    results, scores = specimen.predictions, view.store.scores(specimen.kind)
    waiting = [name for name in scores.models if name not in set(results["model"])]
    stale = [name for name in results["model"] if name in scores.states]
    if results.empty:
        text.notice("No model has scored this specimen yet. Rescore on the Runs page.")
        return
    measured = np.full(len(results), specimen.values[MEASURED[specimen.kind]], dtype=float)
    table = results.drop(columns="details").assign(
        measured=measured, ratio=ratio_of(measured, results["predicted"].to_numpy(float))
    )
    blocks.table(
        "Each model's result",
        "results",
        table,
        ["model", "status", "predicted", "ratio", "mode", "reason"],
        shown=table.sort_values(
            "status", key=lambda status: status.map(STATUSES.index), kind="stable"
        ),
        kind=specimen.kind,
        caption=[
            f"Not scored yet by {'; '.join(waiting)}." if waiting else "",
            f"Stale, as the model has changed or is not loaded: {'; '.join(stale)}."
            if stale
            else "",
        ],
        wrap=True,
    )


def _provenance(view: View, specimen: SpecimenHistory) -> None:
    store, values = view.store, specimen.values
    datasets = store.remember("datasets", store.bench.datasets)
    dataset = datasets[datasets["dataset"] == values["dataset"]][:1].to_dict("records")
    said = {name: values[name] for name in ("citation", "source", "note")}
    said |= {name: row[name] for row in dataset for name in ("origin", "credit", "licence")}
    text.heading("Source")
    text.facts(
        [
            *((name.title(), words) for name, words in said.items() if pd.notna(words)),
            *specimen.extras.items(),
        ]
    )
    if len(specimen.flags):
        blocks.table(
            "Flags",
            "specimen-flags",
            specimen.flags[["severity", "code", "field", "original", "message"]],
            wrap=True,
        )
    twins = store.remember(
        ("duplicates", specimen.kind), lambda: store.bench.duplicates(specimen.kind)
    )
    twins = twins[twins["group"].isin(twins["group"][twins["specimen_id"] == specimen.id])]
    if len(twins):
        blocks.table(
            "Rows that seem to be this test",
            "specimen-duplicates",
            twins,
            ["dataset", "study", "specimen", "measured", "counts"],
            kind=specimen.kind,
            **blocks.opens("specimen", "specimen", twins["specimen_id"]),
        )
        differing = twins[twins["disagreement"].fillna("") != ""]
        text.facts(
            (f"{row.specimen} differs:", text.plain(row.disagreement))
            for row in differing.itertuples()
        )
    blocks.table("Revisions", "revisions", specimen.revisions, wrap=True)
    if len(specimen.decisions):
        note = "A restore holds only for the revision that it was given on."
        blocks.table(
            "Exclusions and restorings", "decisions", specimen.decisions, caption=[note], wrap=True
        )
    if access.may_edit():
        review.decide(store.bench, pd.DataFrame([values]))
