"""What surrounds every page: navigation, filters, messages, and a check for new data."""

from collections.abc import Hashable
from importlib import import_module
from pathlib import Path

import streamlit as st

from benchdb.errors import BenchdbError

from . import access, address, filters, text, work
from .store import Store

# Each is a module of views, imported when it is first shown.
_PAGES = ("tracks", "compare", "model", "specimen", "predict", "data", "runs")
_FILTERS = {"tracks": filters.show_track_filters, "predict": filters.show_kind}
_SECONDS_BETWEEN_LOOKS = 3


def show() -> None:
    """Draw the page that the URL asks for."""
    st.set_page_config("benchdb", layout="wide", initial_sidebar_state=256)
    st.html(Path(__file__).with_name("style.css"))
    if "page" not in st.query_params:
        # A link with filters and no page means their leaderboard.
        selects = set(st.query_params) - {"run", "checked"}
        address.write(page="compare" if selects else None)
    page = address.one_of(
        st.segmented_control,
        "Page",
        "page",
        {name: name.title() for name in _PAGES},
        clears=["view"],
        required=True,
        label_visibility="collapsed",
    )
    text.say_what_was_left()
    progress, state = st.container(), None
    with st.container(), text.refusals():
        store = Store.now()
        state = store.state
        with st.sidebar, st.container(gap="xsmall"):
            text.title("benchdb")
            with st.container(gap="xsmall"):
                access.show_lock()
            view = _FILTERS.get(page, filters.show_filters)(store)
        text.use_titles(store.titles(view.selection.run))
        if view.report:
            text.use_titles({**text.titles(), **view.sample.scores.titles})
        import_module(f"{__package__}.views.{page}").show(view)
    with st.container(key="watch"):
        st.session_state["just_drawn"] = True
        _watch(state)
    if "job" in st.session_state:
        work.follow(progress.empty())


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
