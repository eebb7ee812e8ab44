"""Correcting a specimen and marking it as checked; and the studies to check first."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from benchdb._util.progress import Progress
from benchdb.api.bench import Bench
from benchdb.fields import IDENTITY, MEASURED, Field, fields_of
from benchdb.storage.specimen_history import SpecimenHistory

from .. import access, blocks, text, work
from ..filters import View
from ..store import Store

Edit = Callable[[], int]


def start(bench: Bench, edit: Edit, *, corrects: int | None = None) -> None:
    """Make an edit that gives its change's number, and say what it did. Score what it corrects."""

    def task(progress: Progress, say: work.Say) -> None:
        change = edit()
        say(f"{bench.corrections().set_index('number').at[change, 'what']}.", "success")
        if corrects:
            say(" ".join(bench.standing(corrects)), "info")
            work.rescore(bench, progress, say)

    work.start("Saving", task)


def _undo(bench: Bench, change: int) -> None:
    """Take back an edit. Earlier revisions keep their predictions, so nothing needs scoring."""
    work.start("Undoing", lambda _, say: say(str(bench.undo(change)), "success"))


def show(store: Store, specimen: SpecimenHistory) -> None:
    """Whether the specimen has been checked, and for an editor the ways to check and correct it."""
    bench, checked = store.bench, specimen.checked is not None
    text.heading("Check against the paper")
    if checked:
        text.notice(f"Checked against its original paper. {specimen.checked}", "success")
    else:
        text.small("Nobody has checked these values against the original paper.")
    if not access.may_edit():
        return
    left, right = st.columns([3, 2], gap="medium")
    with left:
        correction(store, specimen)
    with right:
        seen = specimen.values["revision"]
        check = partial(bench.check, specimen.id, revision=seen)
        if checked:
            st.button("Clear the mark", on_click=start, args=[bench, partial(check, checked=False)])
        else:
            key = f"check-{specimen.values['revision_id']}"
            # A form, as typing would otherwise redraw the page with values that nobody has read.
            with st.form(f"{key}-form", enter_to_submit=False, border=False):
                st.text_input("Where the paper gives them", key=key, placeholder="Such as Table 3")
                st.form_submit_button(
                    "Mark as checked",
                    on_click=lambda: start(bench, partial(check, st.session_state[key])),
                )
        text.small("Any edit clears the mark.")


def correction(store: Store, specimen: SpecimenHistory) -> None:
    """A form to correct some of a specimen's values, and to undo that."""
    fields = {f.name: f for f in fields_of(specimen.kind) if f.name not in (*IDENTITY, "assumed")}
    bench, seen = store.bench, specimen.values["revision"]
    stand_ins = store.remember(("stand-ins", specimen.id), partial(bench.stand_ins, specimen.id))
    fields |= {field.name: field for field in stand_ins}
    stored = specimen.values | {field.name: value for field, value in stand_ins.items()}
    order = sorted(fields, key=lambda name: (name != MEASURED[specimen.kind], fields[name].label))
    key = f"correct-{specimen.values['revision_id']}"
    names = st.multiselect(
        "Correct a value",
        order,
        format_func=lambda name: fields[name].title,
        placeholder="Choose the values that the paper gives otherwise",
        select_all=False,
        key=key,
    )
    shown = {name: _as_typed(fields[name], stored[name]) for name in names}

    def submit() -> None:
        state = st.session_state
        typed = {name: state[f"{key}-{name}"] or "" for name in names}
        values = {name: value for name, value in typed.items() if value != shown[name]}
        edit = partial(bench.correct, specimen.id, values, state[f"{key}-why"], revision=seen)
        start(bench, edit, corrects=specimen.id)

    if names:
        with st.form(f"{key}-form", enter_to_submit=False):
            for name in names:
                _input(fields[name], shown[name], f"{key}-{name}")
            st.text_input("Reason for the correction", key=f"{key}-why")
            st.form_submit_button("Correct and score", on_click=submit, type="primary")
    if change := specimen.corrected_in:
        st.button("Undo the last correction", on_click=_undo, args=[bench, change])


def _as_typed(field: Field, value: Any) -> str:
    if pd.isna(value):
        return ""
    if field.type == "boolean":
        return "yes" if value else "no"
    return f"{value:.10g}" if field.is_numeric else str(value)


def _input(field: Field, value: str, key: str) -> None:
    if choices := ("yes", "no") if field.type == "boolean" else field.choices:
        options = list(dict.fromkeys(["", *choices, value]))
        st.selectbox(field.title, options, options.index(value), lambda v: v or "unknown", key=key)
    else:
        st.text_input(field.title, value, key=key, placeholder="Unknown")


def worth_checking(view: View, among: pd.Series) -> None:
    """The programmes whose checking would matter most."""
    store = view.store
    read = partial(store.bench.worth_checking, view.kind)
    table = store.remember(("worth checking", view.kind), read)
    table = table[table["study"].isin(among)]
    if table.empty:
        text.notice("No study is flagged or disputed, and none decides a track.", "success")
        return
    titles = {track.id: track.title for track in view.scores.tracks}
    decides = ["; ".join(titles.get(n, n) for n in ids.split("; ")) for ids in table["decides"]]
    blocks.table(
        "Studies to check first",
        "worth-checking",
        table,
        ["study", "tests", "checked", "disputed", "flagged", "swing", "decides"],
        shown=table.assign(decides=decides).round({"swing": 1}),
        caption=[
            "A study decides a track if another model has the fewest points without it. Disputed "
            "tests differ between compilations. Click a row to see its specimens."
        ],
        **blocks.opens("data", "programme", table["study"]),
    )
