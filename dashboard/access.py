"""Who may change the database."""

import hmac
import os
import threading
import time

import streamlit as st

from benchdb.api.serving import EDITING_VARIABLE, SECRET_VARIABLE, is_loopback

from . import text

_SECONDS_A_WRONG_GUESS = 1.0
# Shared by all visitors, so that opening more tabs does not buy more guesses.
_guessing = threading.Lock()


def may_edit() -> bool:
    """On loopback anyone may, unless the operator set a secret; elsewhere only with the secret."""
    if _asks_for_secret():
        return bool(st.session_state.get("unlocked"))
    return is_loopback(st.get_option("server.address"))


def editing(action: str) -> bool:
    """Whether to offer an action; if not, says why."""
    if not may_edit():
        remedy = (
            "Enter the secret in the sidebar"
            if _asks_for_secret()
            else "Ask its operator to allow editing if you need"
        )
        text.notice(f"This dashboard is read-only. {remedy} to {action}.")
    return may_edit()


def show_lock() -> None:
    """The sidebar's word on editing, and the field for the secret."""
    if not _asks_for_secret():
        text.small("" if may_edit() else "Read-only.")
    elif may_edit():
        st.button("Lock editing", on_click=lambda: st.session_state.pop("unlocked", None))
    else:
        st.text_input("Secret, to edit", type="password", key="secret", on_change=_try_secret)


def _asks_for_secret() -> bool:
    return bool(os.environ.get(EDITING_VARIABLE) and os.environ.get(SECRET_VARIABLE))


def _try_secret() -> None:
    entered, st.session_state["secret"] = st.session_state["secret"], ""
    with _guessing:
        if hmac.compare_digest(entered.encode(), os.fsencode(os.environ[SECRET_VARIABLE])):
            st.session_state["unlocked"] = True
            return
        time.sleep(_SECONDS_A_WRONG_GUESS)
    text.leave_word("That is not the secret.", "error")
