"""The picture that a model, built in or a plug-in, draws to explain one prediction."""

from typing import Any

import pandas as pd
import streamlit as st

from benchdb._util.progress import Progress
from benchdb.adapter import Model, explain
from benchdb.api.what_if import WhatIf
from benchdb.reporting import charts
from benchdb.reporting.labels import shown_value, unit_of
from benchdb.storage.specimen_history import SpecimenHistory

from .. import access, address, blocks, text, work
from ..store import Store

_WIDTH = 560


def show(store: Store, specimen: SpecimenHistory, trial: WhatIf | None, model: Model) -> None:
    """Draw a model's pictures, if it has any, of the specimen as tested or as changed."""
    source, name = trial or specimen, model.id
    result = {row["model"]: row for row in source.predictions.to_dict("records")}.get(name)
    if not (model.explain and _has_something(result, model)):
        return
    if not trial and name in store.scores(specimen.kind).states and result:
        text.notice(
            f"{model.title or name} has changed since it scored this specimen. Rescore to draw it.",
            "warning",
        )
        return
    if result is None:
        result = _on_request(store, model, source.values)
    if result is not None:
        _draw(model, source.values, result, "What if: " if trial else "")


def _has_something(result: dict[str, Any] | None, model: Model) -> bool:
    if result is None:
        return model.costly
    return bool(
        pd.notna(result["predicted"]) or (result["status"] == "error" and result["details"])
    )


def _on_request(store: Store, model: Model, values: dict[str, Any]) -> dict[str, Any] | None:
    """A costly model's result for these values, once the user has asked for it."""
    asked = repr((store.registry.fingerprint(model.id), values))
    answers: dict[str, dict[str, Any]] = st.session_state.setdefault("costly", {})

    def run(_: Progress, __: work.Say) -> None:
        trial = store.bench.what_if(model.kind, values, {}, models=[model.id])
        answers[asked] = trial.predictions.iloc[0].to_dict()

    if asked not in answers and access.editing("run a costly model"):
        text.small("This model is costly, and has no result for these inputs.")
        st.button(
            "Run it now, storing nothing", on_click=work.start, args=["Running the model", run]
        )
    return answers.get(asked)


def _draw(model: Model, values: dict[str, Any], result: dict[str, Any], prefix: str) -> None:
    if pd.isna(result["predicted"]):
        text.notice(text.plain(f"No prediction: {result['reason']}"), "warning")
        if not _has_something(result, model):
            return
    try:
        drawn = [
            (picture, charts.draw_picture(picture, width=_WIDTH))
            for picture in explain(model, values, result["predicted"], result["details"])
        ]
    except (Exception, SystemExit) as fault:
        text.notice(
            f"{text.plain(model.id)} could not draw its picture. {type(fault).__name__}: {fault}",
            "warning",
        )
        return
    titles = {str(n): f"Picture {n} of {len(drawn)}" for n in range(1, len(drawn) + 1)}
    if len(drawn) > 1:
        address.one_of(
            st.selectbox, "Sheet", "sheet", titles, label_visibility="collapsed", width=170
        )
    if drawn:
        picture, chart = drawn[int(address.read("sheet", list(titles))) - 1]
        blocks.figure(
            prefix + picture.title, "picture", chart, picture.caption, *_verdict(model, result)
        )


def _verdict(model: Model, result: dict[str, Any]) -> list[str]:
    if pd.isna(result["predicted"]):
        return []
    said = [f"Prediction: {shown_value('predicted', result['predicted'])} {unit_of(model.kind)}."]
    for label, name in (("Mode", "mode"), ("Extrapolated", "reason")):
        if pd.notna(result[name]) and result[name]:
            said.append(f"{label}: {result[name]}.")
    return said
