"""What surrounds every page: navigation, filters, messages, and a check for new data."""

from collections.abc import Hashable
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import streamlit as st

from benchdb.errors import BenchdbError

from . import access, address, downloads, filters, old_links, text, work
from .store import Store

# Each is a module of views, imported when it is first shown.
_PAGES = {
    "tracks": "Tracks",
    "dataset": "My tests",
    "compare": "Compare",
    "model": "Model",
    "specimen": "Specimen",
    "predict": "Predict",
    "data": "Data",
    "runs": "Runs",
}
_SECONDS_BETWEEN_LOOKS = 3


def show() -> None:
    """Draw the page that the URL asks for."""
    st.set_page_config("benchdb", layout="wide", initial_sidebar_state=256)
    st.html(Path(__file__).with_name("style.css"))
    old_links.update()
    downloads.cite(None)
    page = address.segments("Page", "page", _PAGES, clears=["view", "show"])
    # It floats, so that it is seen however far the page is scrolled.
    with st.container(key="messages", gap="xsmall"):
        text.say_what_was_left()
        progress, state = st.container(), None
    with st.container(), text.refusals():
        store = Store.now()
        state = store.state
        with st.sidebar, st.container(gap="xsmall"):
            text.title("benchdb")
            with st.container(gap="xsmall"):
                access.show_lock()
            view = _sidebar(page, store)
        text.use_titles(store.titles(view.selection.run))
        if view.report:
            text.use_titles({**text.titles(), **view.sample.scores.titles})
        import_module(f"{__package__}.views.{page}").show(view)
    with st.container(key="watch"):
        st.session_state["just_drawn"] = True
        _watch(state)
        _start_at_the_top(page)
    if "job" in st.session_state:
        work.follow(progress.empty())


def _sidebar(page: str, store: Store) -> filters.View:
    """Draw only the filters that change what this page shows."""
    if page in ("tracks", "runs"):
        return filters.show_track_filters(store, drawn=page == "tracks")
    if page == "dataset":
        return filters.show_dataset(store)
    if page == "predict" or (page == "data" and st.query_params.get("view") in ("add", "history")):
        return filters.show_kind(store)
    return replace(filters.show_filters(store), ranks=page in ("compare", "model"))


def _start_at_the_top(page: str) -> None:
    """Scroll up on a new page or specimen. The script runs again only when its text changes."""
    place = hash((page, page == "specimen" and st.query_params.get("specimen")))
    scroll = "document.querySelector('[data-testid=stMain]').scrollTo(0, 0)"
    st.html(f"<script>{scroll} // {place}</script>", unsafe_allow_javascript=True)


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _watch(drawn: Hashable) -> None:
    """Redraw when the data, the scores or a model have changed, or the database is back."""
    if st.session_state.pop("just_drawn", False):
        return
    try:
        changed = Store.now().state != drawn
    except BenchdbError:
        changed = drawn is not None
    if changed and "job" not in st.session_state:
        st.rerun()
