"""Data: the tests and their quality, ways to add more, and what has been changed."""

import streamlit as st

from .. import address, text
from ..filters import KINDS, View
from . import exchange, guidance, review, sources, studies, submit, upload

_TABS = {"tests": "Tests", "add": "Add", "history": "History"}
_LISTS = review.STANDINGS | review.SEVERITIES | {"duplicates": "Duplicates"} | studies.LISTS


def show(view: View) -> None:
    """Draw the page."""
    text.title(f"{KINDS[view.kind]} tests")
    with address.tabs(_TABS) as tab:
        if tab == "add":
            _add(view)
        elif tab == "history":
            sources.show_held(view.store)
            exchange.show(view)
        elif guidance.has_tests(view):
            _tests(view)


def _tests(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shown = address.one_of(
            st.selectbox, "Show", "show", _LISTS, clears=["programme"], width=330
        )
        words = shown in review.STANDINGS and address.words("Search names and studies", "search")
    if shown in review.STANDINGS:
        review.browse(view, shown, words or "")
    elif shown in review.SEVERITIES:
        review.flags(view, shown)
    elif shown in studies.LISTS:
        studies.show(view, shown)
    else:
        review.duplicates(view)


def _add(view: View) -> None:
    with st.container():
        upload.show(view.store, view.kind)
    if place := address.section("Public compilations of tests", "sources"):
        with place:
            sources.show_public(view.store)
    if place := address.section("Predictions made elsewhere", "predictions"):
        with place:
            submit.show(view)
