"""The test programmes, with ways to merge and split them, and those to check first."""

from functools import partial

import pandas as pd
import streamlit as st

from benchdb._util.plurals import count
from benchdb.api.bench import Bench

from .. import access, address, blocks, text
from ..filters import View
from . import correcting, review

LISTS = {
    "studies": "Studies",
    "check": "Studies to check first",
    "inferred": "Studies inferred from the order of rows",
}
_BASES = {
    "stated": "Its stated name",
    "spellings": "Spellings merged",
    "row order": "Order of the rows",
    "user": "A user",
}


def show(view: View, shown: str) -> None:
    """One programme if the address names it; else one of the `LISTS`."""
    store = view.store
    datasets = view.selection.datasets
    read = partial(store.bench.studies, view.kind, datasets=datasets)
    table = store.remember(("studies", view.kind, datasets), read)
    if (name := st.query_params.get("programme")) in set(table["study"]):
        _programme(view, table[table["study"] == name].iloc[0])
        return
    if not store.remember("screened", lambda: store.bench.screened):
        text.notice("Statistics will use these programmes after the next scoring.")
    if shown == "check":
        correcting.worth_checking(view, table["study"])
        return
    table = table[table["inferred"]] if shown == "inferred" else table
    if table.empty:
        text.notice("There is no such programme.")
        return
    editable = access.may_edit()
    others = [
        "; ".join(n for n in r.spellings.split("; ") if n != r.study) for r in table.itertuples()
    ]
    picked = blocks.table(
        count(len(table), "test programme"),
        "studies",
        table,
        ["study", "tests", "checked", "basis", "spellings", "datasets"],
        shown=table.assign(basis=table["basis"].map(_BASES), spellings=others),
        caption=[
            "Intervals and held-out fits treat the tests of a programme as one group.",
            "Click a row to open it" + (", or tick rows to merge them." if editable else "."),
        ],
        **blocks.opens("data", "programme", table["study"], ticks=editable),
    )
    if len(ticked := table["study"].iloc[picked["selection"]["rows"]]) > 1:
        _merge(store.bench, view.kind, list(ticked))


def _merge(bench: Bench, kind: str, names: list[str]) -> None:
    def submit() -> None:
        name, reason = (st.session_state[key] for key in ("merged-name", "merged-why"))
        edit = partial(bench.merge_studies, names, reason, name=name or None, kind=kind)
        correcting.start(bench, edit)

    with st.form("merge", clear_on_submit=True, enter_to_submit=False):
        text.heading(f"Merge {', '.join(names)}")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("Name, if not the first one's", key="merged-name")
            st.text_input("Reason", key="merged-why")
            st.form_submit_button("Merge", on_click=submit)


def _programme(view: View, programme: pd.Series) -> None:
    bench, name = view.store.bench, programme["study"]
    st.button(
        "All programmes",
        icon=":material/arrow_back:",
        type="tertiary",
        on_click=partial(address.write, programme=None),
    )
    members = view.store.remember(("study", view.kind, name), partial(bench.study, name, view.kind))
    known = view.store.scores(view.kind).specimens
    about = ["specimen_id", "measured", "left_out", "citation"]
    members = members.merge(known[about], on="specimen_id")
    flags = view.store.remember(("flags", view.kind), partial(bench.flags, view.kind))
    doubts = flags[flags["severity"] != "info"].groupby("specimen_id")["message"].agg(" ".join)
    members["message"] = members["specimen_id"].map(doubts).astype("str")
    text.facts(("Paper", citation) for citation in members["citation"].dropna().unique())
    ticked = review.reviewable(
        view,
        f"{name}: {count(programme['tests'], 'test')} in {count(len(members), 'row')}",
        "programme",
        members,
        ["specimen", "study", "dataset", "measured", "checked", "left_out", "message"],
    )
    if access.may_edit():
        _split(bench, view.kind, programme, list(ticked["specimen_id"]))


def _split(bench: Bench, kind: str, programme: pd.Series, ticked: list[int]) -> None:
    split = partial(bench.split_study, programme["study"], kind=kind)

    def submit() -> None:
        name, reason = (st.session_state[key] for key in ("split-name", "split-why"))
        correcting.start(bench, partial(split, reason, specimens=ticked, name=name or None))

    if ticked:
        with st.form("split", clear_on_submit=True, enter_to_submit=False):
            text.heading("Make the ticked tests a programme of their own")
            with st.container(horizontal=True, vertical_alignment="bottom"):
                st.text_input("Its name", key="split-name")
                st.text_input("Reason", key="split-why")
                st.form_submit_button("Split off", on_click=submit)
    elif "; " in programme["spellings"]:
        st.button("Part its spellings", on_click=correcting.start, args=[bench, split])
