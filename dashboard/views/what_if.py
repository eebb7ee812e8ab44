"""Trying a specimen with other inputs. Nothing is stored."""

from typing import Any

import pandas as pd
import streamlit as st

from benchdb.api.what_if import WhatIf
from benchdb.fields import CATALOGUE, Field
from benchdb.storage.specimen_history import SpecimenHistory

from .. import blocks, text
from ..store import Store


def ask(store: Store, specimen: SpecimenHistory) -> WhatIf | None:
    """Offer the inputs that some model reads, and run the models if any is changed."""
    models = [model for model in store.registry.models.values() if model.kind == specimen.kind]
    read = {name for model in models for name in model.inputs}
    fields = sorted(
        (CATALOGUE[name] for name in read & CATALOGUE.keys()), key=lambda field: field.label
    )
    revision = specimen.values["revision_id"]
    chosen = st.multiselect(
        "What if",
        [field.name for field in fields if field.is_numeric or field.choices],
        format_func=lambda name: CATALOGUE[name].title,
        placeholder="What if? Choose inputs to change",
        label_visibility="collapsed",
        select_all=False,
        key=f"what-if-{revision}",
    )
    changes = {}
    for name in chosen:
        stored = None if pd.isna(specimen.values[name]) else specimen.values[name]
        value = field_input(CATALOGUE[name], stored, f"what-if-{revision}-{name}")
        if value != stored:
            changes[name] = value
    if changes:
        with text.refusals():
            return store.remember(
                ("what if", revision, changes),
                lambda: store.bench.what_if(specimen.kind, specimen.values, changes),
            )
    return None


def field_input(field: Field, stored: Any, key: str) -> Any:
    """A widget for one input, which None leaves unknown."""
    if field.type == "number":
        step = 10.0 ** (len(str(int(stored or 10))) - 2)
        return st.number_input(
            field.title, value=stored, step=step, format="%g", key=key, placeholder="Unknown"
        )
    names = {1.0: "yes", 0.0: "no"} if field.type == "boolean" else {c: c for c in field.choices}
    options: dict[Any, str] = {None: "unknown", **names}
    options.setdefault(stored, str(stored))
    index = list(options).index(stored)
    return st.selectbox(field.title, list(options), index, options.__getitem__, key=key)


def show_effect(store: Store, specimen: SpecimenHistory, trial: WhatIf) -> None:
    """Each model's prediction before and after the change."""
    # Computed afresh, so that a stale stored score is not taken for the change's effect.
    before = store.remember(
        ("what if", specimen.values["revision_id"], {}),
        lambda: store.bench.what_if(specimen.kind, specimen.values, {}),
    )
    table = trial.predictions[["model", "status", "reason", "mode"]].assign(
        stored=before.predictions["predicted"], what_if=trial.predictions["predicted"]
    )
    lost = table[table["stored"].notna() & table["what_if"].isna()]
    blocks.table(
        "What if",
        "what-if",
        table,
        ["model", "stored", "what_if", "status", "mode"],
        shown=table.dropna(subset=["stored", "what_if"], how="all"),
        kind=specimen.kind,
        wrap=True,
        caption=[
            "Nothing is stored.",
            *(f"{row.model}: {row.reason}." for row in lost.itertuples()),
        ],
    )
