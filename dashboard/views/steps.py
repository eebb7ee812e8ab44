"""One model's calculation sheet: its result, steps, inputs and assumptions."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from benchdb.adapter import Model
from benchdb.api.explanation import explain_stored
from benchdb.authoring.explanation import Explanation
from benchdb.storage.specimen_history import SpecimenHistory

from .. import blocks, text


def show_stored(specimen: SpecimenHistory, model: Model) -> DeltaGenerator:
    """`show` the sheet of a stored specimen, as it was tested."""
    if has_steps(model):
        return show(explain_stored(model, specimen))
    why = "takes minutes" if model.costly else "is trained, and each score is of another fit"
    stored = specimen.predictions[specimen.predictions["model"] == model.id]
    text.small(
        f"This model has no calculation sheet here, as it {why}. Its result is in the table below.",
        *(text.plain(f"It assumed: {said}") for said in stored["assumptions"].dropna()),
    )
    return st.container()


def has_steps(model: Model) -> bool:
    """Whether its steps can be computed afresh for a page."""
    return not model.costly and "training" not in model.declared()


def show(explained: Explanation) -> DeltaGenerator:
    """Draw a sheet, and return a place for a picture between its result and its steps."""
    name = explained.model.id
    files = {
        label: (suffix, partial(explained.render, label.lower()))
        for label, suffix in (("Markdown", "md"), ("LaTeX", "tex"), ("Text", "txt"))
    }
    blocks.header("Calculation sheet", f"{name}-steps", files)
    result, *others = explained.sections()
    sections = {section.heading: section for section in others}

    def draw(heading: str) -> None:
        if section := sections.get(heading):
            rows = [
                (what, text.Symbol(symbol), *rest, text.plain(last))
                for what, symbol, *rest, last in section.rows
            ]
            if rows:
                text.table(section.header, rows, numeric=[2])
            else:
                text.bullets(text.plain(line.removeprefix(f"{name}: ")) for line in section.lines)
            for equation in section.equations:
                st.latex(equation, width="content")

    text.bullets(map(text.plain, result.lines))
    place = st.container()
    draw("Steps")
    with st.expander("Its inputs, assumptions, source and equations"):
        for heading in ("Inputs", "Assumptions", "Model"):
            draw(heading)
    return place
