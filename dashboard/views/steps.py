"""One model's calculation for a specimen, step by step."""

from collections.abc import Sequence
from functools import partial
from html import escape

import streamlit as st

from benchdb.api.explanation import explain_stored
from benchdb.storage.specimen_history import SpecimenHistory

from .. import address, blocks, text
from ..store import Store

_STYLE = """<style>
.calculation { border-collapse: collapse; font-size: 0.92rem; width: 100%; }
.calculation th { opacity: 0.72; font-weight: 400; text-align: left; }
.calculation :is(th, td) { padding: 0.2rem 0.45rem; border-bottom: 1px solid #7f869435; }
.calculation :is(th, td):nth-child(3) { text-align: right; font-variant-numeric: tabular-nums; }
</style>"""


def show(store: Store, specimen: SpecimenHistory) -> None:
    """Draw the steps of a model that has scored the specimen, as it was tested."""
    scored = specimen.predictions.dropna(subset="predicted").set_index("model")["status"]
    stored = store.scores(specimen.kind).models
    # Steps are computed afresh: not by a model that takes minutes, or that is a different fit now.
    models = [
        model
        for model in map(store.registry.models.get, scored.index)
        if model and not model.costly and "training" not in stored[model.id].declaration
    ]
    if not models:
        return
    models.sort(key=lambda model: (scored[model.id] != "ok", not model.current_code, model.id))
    options = {model.id: model.title or model.id for model in models}
    focus = st.query_params.get("focus")
    top = st.container()
    name = address.one_of(
        st.selectbox,
        "Model of the calculation",
        "steps",
        options,
        default=focus if focus in options else None,
        label_visibility="collapsed",
        width=460,
    )
    explained = explain_stored(store.registry.get(name), specimen)
    files = {
        label: (suffix, partial(explained.render, label.lower()))
        for label, suffix in (("Markdown", "md"), ("LaTeX", "tex"), ("Text", "txt"))
    }
    with top:
        blocks.header("The calculation, step by step", f"{name}-steps", files)
    sections = {section.heading: section for section in explained.sections()}
    text.bullets(map(text.plain, sections["Result"].lines))
    for heading, column in zip(("Inputs", "Steps"), st.columns(2, gap="medium"), strict=True):
        if heading in sections:
            column.html(_table(sections[heading].header, sections[heading].rows))
    with st.expander("Assumptions, source and equations"):
        if "Assumptions" in sections:
            text.bullets(map(text.plain, sections["Assumptions"].lines))
        text.bullets(line.removeprefix(f"{name}: ") for line in sections["Model"].lines)
        for equation in sections["Model"].equations:
            st.latex(equation, width="content")


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)]
    for row in rows:
        what, symbol, *rest = map(escape, (*row[:-1], text.plain(row[-1])))
        base, _, index = symbol.partition("_")
        cells = (what, f"<i>{base}</i><sub>{index}</sub>", *rest)
        lines.append("".join(f"<td>{cell}</td>" for cell in cells))
    return f'{_STYLE}<table class="calculation">{"".join(f"<tr>{x}</tr>" for x in lines)}</table>'
