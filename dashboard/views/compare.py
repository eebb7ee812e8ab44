"""Compare: every model of a kind against a track's tests, or those that the filters select."""

from dataclasses import replace
from functools import partial

import streamlit as st

from benchdb._util.progress import Progress
from benchdb.api.bench import Bench
from benchdb.fields import CATALOGUE, MEASURED
from benchdb.reporting.hidden_models import hidden_models
from benchdb.stats import Selection

from .. import access, address, blocks, downloads, text, work
from ..filters import KINDS, View
from . import confidence, factors, groups, guidance, overview, published, tracks

_TABS = {
    "overview": "Overview",
    "confidence": "Is it really better?",
    "groups": "By failure mode or group",
    "factors": "Design factors",
}


def show(view: View) -> None:
    """Draw the page."""
    _heading(view)
    hidden = view.remember("hidden", hidden_models)
    guidance.say_what_is_hidden(hidden, {"view": None, "table": "unranked"})
    guidance.warn_if_stale(view)
    downloads.cite(lambda: view.store.bench.bibtex(view.sample))
    has_published = not published.results(view).empty
    with address.tabs(_TABS | ({"published": "Published results"} if has_published else {})) as tab:
        if tab == "published":
            published.show(view)
        elif not guidance.has_ratios(view):
            published.show_headline(view)
        elif tab == "overview":
            overview.show(view)
        elif tab == "confidence":
            confidence.show(view, overview.rank_by(view))
        elif tab == "groups":
            groups.show(view, overview.rank_by(view))
        else:
            factors.show(view)


def _heading(view: View) -> None:
    ratio = f"{CATALOGUE[MEASURED[view.kind]].label}: measured / predicted. Above 1 is safe."
    report, bench = view.report, view.store.bench
    with st.container(horizontal=True, vertical_alignment="center"):
        if report:
            narrowed = view.selection != Selection(
                view.kind, track=view.selection.track, run=view.selection.run
            )
            tags = [tracks.size_of(report), *["narrowed by filters"] * narrowed]
            text.title(report.track.title, beside=ratio, tags=tags)
        else:
            text.title(f"{KINDS[view.kind]} models", beside=ratio)
        if access.may_edit():
            _offer_to_save(bench, view.selection)
        blocks.download(
            "HTML report",
            f"{report.track.id if report else view.kind}-report.html",
            partial(bench.html_report, view.selection, rank_by=overview.rank_by(view)),
            icon=":material/download:",
            type="tertiary",
        )
    if report:
        text.notice(report.verdict)
        st.html(tracks.caveats_of(report))


def _offer_to_save(bench: Bench, selection: Selection) -> None:
    tests = replace(selection, models=(), bound="mid", independent=False, run=None)

    def submit() -> None:
        name, title, question = (
            st.session_state[f"track-{part}"].strip() for part in ("name", "title", "question")
        )

        def save(_: Progress, say: work.Say) -> None:
            track = bench.save_track(name, tests, title=title, question=question)
            say(f"Saved {track.title} as version {track.version}; see the Tracks page.", "success")

        work.start("Saving", save)

    with st.popover("Save as a track", type="tertiary"), st.form("track", border=False):
        st.text_input("Short name", placeholder="thin-sheets", key="track-name")
        st.text_input("Title", key="track-title")
        st.text_input("The question that it answers", key="track-question")
        st.form_submit_button("Save the track", on_click=submit)
