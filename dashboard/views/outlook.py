"""The preview of an import: its duplicates, the tracks and models that take its tests, and gaps."""

import streamlit as st

from benchdb.api.import_preview import Outlook
from benchdb.ingest.problems import count

from .. import blocks, text
from .reader_words import COLUMNS, SHARED


def show(outlook: Outlook) -> None:
    """Draw the answer, with the counts beneath it."""
    text.heading("What this import means")
    text.bullets(sentences(outlook))
    with st.expander("Each model, and each repeat" if outlook.repeated else "Each model"):
        models = outlook.models.sort_values("tests", ascending=False, kind="stable")
        columns = ["model", "tests", "extrapolated", "reason"]
        blocks.table("Tests that each model takes", "outlook", models, columns, tallest=10)
        if outlook.repeated:
            blocks.table("Stored tests that are repeated", "repeats", outlook.repeats, tallest=10)


def sentences(outlook: Outlook) -> list[str]:
    """The outlook in the page's words."""
    tracks = outlook.tracks[outlook.tracks["tests"] > 0]
    taken = ", ".join(f"{each.title} takes {each.tests:,}" for each in tracks.itertuples())
    sizes = outlook.models["tests"]
    some, every = int((sizes > 0).sum()), int((sizes >= outlook.tests).sum())
    said = [
        outlook.repeats_told(),
        f"Of {count(outlook.tests, 'test')}, {taken}." if taken else "No track takes any test.",
        f"{some} of {count(len(sizes), 'model')} can score tests of this file, and {every} can "
        f"score all of them{' (estimated from a sample)' if outlook.estimated else ''}.",
    ]
    if gap := outlook.gap:
        remedy = (
            f"If the column “{gap.unread}” gives it, choose that under “{COLUMNS}”."
            if gap.unread
            else f"Add a column for it, or give it under “{SHARED}”."
        )
        said.append(f"The column most missed is “{gap.field.label}”: {gap.effect}. {remedy}")
    return said
