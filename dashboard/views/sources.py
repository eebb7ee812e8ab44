"""Where the tests come from: the public compilations, the datasets held, and their changes."""

from functools import partial

import pandas as pd
import streamlit as st

from benchdb._util.progress import Progress
from benchdb.api.bench import Bench
from benchdb.sources.catalogue import SOURCES

from .. import access, blocks, text, work
from ..store import Store

_OUTCOMES = ("added", "changed", "unchanged", "refused")


def show_public(store: Store) -> None:
    """Each public compilation with its credit, and a button to fetch it."""
    bench, editable = store.bench, access.editing("fetch these")
    held = set(store.remember("datasets", bench.datasets)["dataset"])

    def offer(label: str, names: list[str]) -> None:
        task = partial(_fetch, bench, names)
        st.button(
            label,
            on_click=work.start,
            args=["Fetching", task],
            disabled=not editable,
            key=f"fetch-{label}-{names[0]}",
        )

    with st.container(horizontal=True, vertical_alignment="center"):
        text.small(
            "Other people's compilations, downloaded from their repositories when you ask and "
            "checked against a pinned checksum. Credit the compilers, and the original papers."
        )
        offer("Fetch all", list(SOURCES))
    for source in SOURCES.values():
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            with st.container(gap="xxsmall"):
                text.heading(f"{source.id}: {source.title}")
                text.small(
                    f"{source.rows:,} {source.kind} tests.",
                    "Imported." if source.id in held else "",
                    f"{source.credit.rstrip('.')}. Licence: {source.licence}.",
                )
            offer("Fetch again" if source.id in held else "Fetch", [source.id])


def _fetch(bench: Bench, names: list[str], progress: Progress, say: work.Say) -> None:
    say("\n".join(map(str, bench.import_sources(*names, progress=progress))), "success")
    work.rescore(bench, progress, say)


def show_held(store: Store) -> None:
    """The datasets with their provenance, and every import and edit, with a way to undo it."""
    bench = store.bench
    datasets = store.remember("datasets", bench.datasets)
    if len(datasets):
        columns = ["dataset", "kind", "specimens", "studies", "credit", "licence", "origin"]
        blocks.table("Datasets of every kind", "datasets", datasets, columns, wrap=True)
    changes = store.remember("changes", partial(_changes, bench))
    if changes.empty:
        text.notice("Nothing has been imported yet. Upload tests, or fetch the public ones.")
        return
    columns = ["number", "made_at", "undone", "what", "reason"]
    blocks.table("Imports and edits of every kind", "changes", changes, columns)
    if access.may_edit():
        standing, undone = changes[~changes["undone"]], changes[changes["undone"]]
        _offer(bench, "Change to take back", "Undo", standing.set_index("number", drop=False))
        _offer(bench, "Change to bring back", "Redo", undone.set_index("undone_in"))


def _offer(bench: Bench, label: str, verb: str, changes: pd.DataFrame) -> None:
    """A choice among changes, whose index is the number to undo for each."""
    names = (changes["number"].astype(str) + ": " + changes["what"]).to_dict()
    if names:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            number = st.selectbox(label, list(names), None, names.__getitem__)
            task = partial(_undo, bench, number)
            st.button(verb, on_click=work.start, args=["Undoing", task], disabled=number is None)


def _changes(bench: Bench) -> pd.DataFrame:
    """The imports and the edits in one list, the latest first. They share one row of numbers."""
    imports = bench.imports().rename(columns={"import": "number"})
    imports["what"] = [
        f"Imported {row['source']} into {row['dataset']}: "
        + ", ".join(f"{row[name]:,} {name}" for name in _OUTCOMES if row[name])
        for row in imports.to_dict("records")
    ]
    changes = pd.concat([imports, bench.corrections()], ignore_index=True)
    changes = changes.astype({"undone": bool, "number": int, "reason": "str"})
    return changes.assign(made_at=pd.to_datetime(changes["made_at"], utc=True)).sort_values(
        "number", ascending=False
    )


def _undo(bench: Bench, number: int | None, progress: Progress, say: work.Say) -> None:
    say(str(bench.undo(number)), "success")
    work.rescore(bench, progress, say)
