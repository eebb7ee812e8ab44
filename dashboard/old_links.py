"""Links that earlier releases gave out, rewritten to today's pages."""

import streamlit as st

from . import address

# Each former tab of the Data page: today's tab, and what to show in it.
_DATA_TABS = {
    "browse": ("tests", None),
    "flags": ("tests", "doubtful"),
    "duplicates": ("tests", "duplicates"),
    "studies": ("tests", "studies"),
    "upload": ("add", None),
    "paper": ("add", None),
    "sources": ("add", "sources"),
    "predictions": ("add", "predictions"),
    "corrections": ("history", None),
    "datasets": ("history", None),
}
# The parameter in which a former tab kept its own choice of rows.
_CHOICES = {"browse": "standing", "flags": "severity", "studies": "studies"}


def update() -> None:
    """Rewrite the URL, if it is an old one."""
    url = st.query_params
    if "page" not in url and set(url) - {"run", "checked"}:
        # A link with filters and no page means their leaderboard.
        address.write(page="compare")
    tab = url.get("view", "browse")
    if url.get("page") == "data" and tab in _DATA_TABS and ("view" in url or "standing" in url):
        view, show = _DATA_TABS[tab]
        chosen = url.get(_CHOICES.get(tab, ""), "all")
        address.write(view=view, show=show if chosen == "all" else chosen)
        address.write(**dict.fromkeys(_CHOICES.values()))
    if url.pop("all_columns", None):
        address.write(table="all")
    if url.pop("all_models", None):
        address.write(draw="*")
    models = [url.pop(name, None) for name in ("steps", "picture")]
    if url.get("page") == "specimen" and any(models):
        address.write(focus=models[0] or models[1])
