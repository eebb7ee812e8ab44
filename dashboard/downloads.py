"""The Download menu of a table or figure. A file is made only when its button is pressed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from . import address

Files = Mapping[str, tuple[str, Callable[[], bytes | str]]]
"""By label: a file's suffix, and what makes its content."""

Render = Callable[[str, float, bool], bytes]
"""Makes a figure's file, given the format, the width in mm, and whether it is grey."""

_USUAL_WIDTHS = {"90": "90 mm, one column", "140": "140 mm", "190": "190 mm, two columns"}
_WIDTH_LIMITS = (50, 500)


def button(label: str, file: str, content: Callable[[], bytes | str], **style: Any) -> None:
    """A button for one file."""
    st.download_button(label, content, file, key=f"file-{file}", on_click="ignore", **style)


def cite(bibtex: Callable[[], str] | None) -> None:
    """Say what gives the references of this page's models and tests, for its menus to offer."""
    st.session_state["bibtex"] = bibtex


def menu(name: str, files: Files, render: Render | None = None) -> None:
    """A menu of files, after those of a figure if there is one to ``render``."""
    if bibtex := st.session_state.get("bibtex"):
        files = {**files, "BibTeX": ("bib", bibtex)}
    with st.popover("Download", icon=":material/download:", type="tertiary", key=f"get-{name}"):
        if render:
            _figure_files(name, render)
        for label, (suffix, content) in files.items():
            button(label, f"{name}.{suffix}", content, width="stretch")


@st.fragment
def _figure_files(name: str, render: Render) -> None:
    """The width and the greys are in the URL, so they are chosen once for all figures."""
    width = address.read_number("width", 190, _WIDTH_LIMITS)
    address.write(width=f"{width:g}" if "width" in st.query_params else None)
    address.one_of(
        st.selectbox,
        "Printed width",
        "width",
        _USUAL_WIDTHS | {f"{width:g}": _USUAL_WIDTHS.get(f"{width:g}", f"{width:g} mm")},
        default="190",
        place=name,
        accept_new_options=True,
        help="Choose one, or type a number of mm from {} to {}.".format(*_WIDTH_LIMITS),
    )
    grey = address.switch("Grey", "grey", place=name)
    with st.container(horizontal=True, gap="xsmall"):
        for suffix in ("pdf", "svg", "png"):
            file = f"{name}-{width:g}mm{'-grey' * grey}.{suffix}"
            button(suffix.upper(), file, partial(render, suffix, width, grey), width="stretch")
