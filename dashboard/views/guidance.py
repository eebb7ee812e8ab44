"""What a page says when its numbers are stale, or when there are none."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import streamlit as st

from benchdb.reporting.notes import stale_notes
from benchdb.reporting.track_report import TrackReport
from benchdb.stats.selection.description import sample_notes

from .. import access, address, filters, text, work
from ..filters import View


def record(view: View) -> list[str]:
    """What a downloaded table must say about the tests behind it."""
    return [*sample_notes(view.sample, plain=True), *stale_notes(view.sample, plain=True)]


def warn_if_stale(view: View) -> None:
    """Say how the scores are out of date, and offer the remedy."""
    _offer_rescoring(view, view.remember("stale", partial(stale_notes, plain=True)))


def warn_if_any_stale(view: View, reports: Sequence[TrackReport]) -> None:
    """`warn_if_stale`, for many tracks at once."""

    def behind() -> list[str]:
        return [each.track.title for each in reports if stale_notes(each.sample)]

    titles = view.store.remember(("stale tracks", view.selection), behind)
    said = f"Some scores are out of date in: {'; '.join(titles)}. Each leaderboard says which."
    _offer_rescoring(view, [said] if titles else [])


def _offer_rescoring(view: View, notes: Sequence[str]) -> None:
    with st.container():
        if notes:
            with st.container(horizontal=True, vertical_alignment="center"):
                text.notice(" ".join(notes), "warning")
                if access.may_edit() and view.selection.run is None:
                    st.button("Rescore now", on_click=work.start_rescoring, args=[view.store.bench])


def has_tests(view: View) -> bool:
    """Whether the filters leave any test. If not, says what to do next."""
    if view.scores.specimens.empty:
        text.notice(f"There are no {view.kind} tests yet. Upload yours, or fetch public ones.")
    elif view.selection.track and not len(view.sample.rows) and not filters.any_set():
        text.notice("This track has no tests yet. Upload yours, or fetch public ones.")
    elif not len(view.sample.rows) + len(view.sample.omitted):
        text.notice("No test matches these filters. Loosen one in the sidebar, or clear them all.")
        st.button("Clear all filters", on_click=filters.clear)
        return False
    else:
        return True
    ways_to_add_tests()
    return False


def has_ratios(view: View) -> bool:
    """Whether there is anything to analyse. If not, says what to do next."""
    if not has_tests(view):
        return False
    if not all(np.isnan(ratios).all() for ratios in view.sample.ratios.values()):
        return True
    if not view.scores.models:
        text.notice(f"No {view.kind} model has scores yet. Score them on the Runs page.")
        st.button("Go to Runs", on_click=address.go, args=["runs"])
    else:
        text.notice(
            "No model gives a ratio for these tests. Loosen a filter, count extrapolations, or "
            "add tests; the Model page gives each model's reasons."
        )
        text.small(*map(text.plain, sample_notes(view.sample, plain=True)))
        ways_to_add_tests()
    return False


def ways_to_add_tests() -> None:
    """Buttons to the Data page."""
    with st.container(horizontal=True):
        st.button("Upload tests", on_click=lambda: address.go("data", view="upload"))
        st.button("Fetch public tests", on_click=lambda: address.go("data", view="sources"))
