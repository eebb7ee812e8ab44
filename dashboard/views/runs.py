"""Runs: what is stale or in progress, rescoring, and the history of runs with their failures."""

from functools import partial

import streamlit as st

from benchdb._util.table_text import markdown_text

from .. import access, address, blocks, text, work
from ..filters import View
from ..store import Store
from . import guidance

_MOST_RUNS = 500


def show(view: View) -> None:
    """Draw the page."""
    store = view.store
    text.title("Runs", beside="A run scores what is new or has changed, in every kind of test.")
    for failure in store.registry.failures:
        text.notice(failure, "error")
    # Not remembered: a run's end changes nothing else.
    runs = store.bench.runs(limit=_MOST_RUNS)
    _freshness(store, erring=bool(runs["errors"][:1].sum()))
    if runs.empty:
        return
    blocks.table(
        "History",
        "runs",
        runs,
        [name for name in runs if name != "message" or runs[name].notna().any()],
        caption=["Click a run for its details."],
        tallest=7,
        **blocks.opens("runs", "inspect", runs["run"]),
    )
    numbers = {str(number): f"Run {number}" for number in runs["run"]}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        run = address.one_of(st.selectbox, "Details of", "inspect", numbers, width=160)
        earlier = {"": "Nothing"} | {n: label for n, label in numbers.items() if int(n) < int(run)}
        since = address.one_of(st.selectbox, "Compared with", "since", earlier, width=160)
        st.button("Open its leaderboard", on_click=lambda: address.go("compare", run=run))
    _details(store, int(run))
    if since:
        _difference(store, int(since), int(run))


def _freshness(store: Store, *, erring: bool) -> None:
    table = store.remember("staleness", store.bench.staleness)
    guidance.say_how_to_load(dict(table[["model", "state"]].to_numpy()), table["model"])
    behind = table[~table["state"].isin(["fresh", guidance.NOT_LOADED])]
    costly = [name for name, model in store.registry.models.items() if model.costly]
    is_costly = behind["model"].isin(costly)
    if stale := int((~is_costly).sum()):
        text.notice(f"Models whose scores are not up to date: {stale}.", "warning")
    else:
        but = ", but for the costly ones below" if len(behind) else ""
        text.notice(f"Every loaded model's scores are up to date{but}.", "success")
    # Not remembered: whether the work is running changes nothing else.
    if unfinished := store.bench.costly_progress():
        text.heading("In progress")
        for each in unfinished:
            st.progress(each.done / each.total, markdown_text(each.sentence(plain=True)))
        text.small("Imports, corrections and other runs need not wait for costly models.")
    if len(behind):
        when = "A costly model runs on a schedule, or when it is named."
        caption = [when if is_costly.any() else ""]
        blocks.table(
            "Waiting", "stale", behind.assign(costly=is_costly), caption=caption, tallest=6
        )
    if not access.editing("rescore"):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        button = st.container(width="content")
        retry = erring and st.checkbox("Try errors again")
        named = (
            st.multiselect(
                "Costly models",
                behind["model"][is_costly],
                placeholder="Add costly models",
                format_func=text.plain,
                label_visibility="collapsed",
                width=420,
            )
            if is_costly.any()
            else []
        )
        quick = [name for name in store.registry.models if name not in costly]
        rescore = partial(
            work.start_rescoring, store.bench, models=[*quick, *named] if named else (), retry=retry
        )
        button.button("Rescore now", type="primary", on_click=rescore)


def _details(store: Store, run: int) -> None:
    details = store.bench.run_details(run)
    for row in details[details["errors"] > 0].itertuples():
        text.notice(
            f"{text.plain(row.model)} erred on {row.errors:,} of its specimens: {row.first_error}",
            "error",
        )
    if details.empty:
        text.small(f"Run {run} had nothing to compute.")
        return
    shown = details.assign(fingerprint=details["fingerprint"].str[:12])
    blocks.table(f"What run {run} did", "run-details", details, shown=shown, tallest=8)


def _difference(store: Store, before: int, after: int) -> None:
    moved = store.remember(("diff", before, after), partial(store.bench.diff_runs, before, after))
    if moved.empty:
        text.small(f"No model's statistics moved between runs {before} and {after}.")
        return
    figures = [f"{name}_{run}" for name in ("n", "mean", "demerit_points") for run in "ab"]
    blocks.table(f"What moved since run {before}", "run-diff", moved, ["model", *figures, "why"])
