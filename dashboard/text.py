"""Words on the page. Whatever passes through here stays text, whoever wrote it.

Streamlit reads Markdown in its headings, captions, alerts and most labels, so those take only
our own constants. Names, notes, reasons, errors and URL parameters go through these functions.
"""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Literal

import streamlit as st

from benchdb.errors import BenchdbError
from benchdb.reporting.wording import Titles, in_words

Tone = Literal["info", "success", "warning", "error"]


def use_titles(titles: Titles) -> None:
    """Say what this page calls the models."""
    st.session_state["titles"] = titles


def titles() -> Titles:
    """What this page calls the models, by id."""
    known: Titles = st.session_state.get("titles", {})
    return known


def named(models: Iterable[str]) -> dict[str, str]:
    """The titles of some models, as the options of a choice."""
    return {name: titles().get(name, name) for name in models}


def plain(text: str) -> str:
    """The library's sentence, with titles for ids and labels for columns."""
    return in_words(text, titles())


def title(text: str, *, beside: str = "", tags: Iterable[str] = ()) -> None:
    """A page's heading, with a quieter phrase and tags on the same line."""
    labels = "".join(f'<span class="tag">{escape(tag)}</span>' for tag in tags)
    st.html(
        f'<div class="title"><h2>{escape(text)}</h2><span>{escape(beside)}</span>{labels}</div>'
    )


def heading(text: str) -> None:
    """The heading of a table or figure."""
    st.html(f'<h3 class="heading">{escape(text)}</h3>')


def small(*sentences: str) -> None:
    """A caption."""
    if said := " ".join(filter(None, sentences)):
        st.html(f'<p class="small">{escape(said)}</p>')


def notice(text: str, tone: Tone = "info") -> None:
    """A message in a coloured box."""
    role = "alert" if tone == "error" else "status"
    st.html(f'<div class="notice {tone}" role="{role}">{escape(text)}</div>')


def bullets(items: Iterable[str]) -> None:
    """A list."""
    st.html(f'<ul class="bullets">{"".join(f"<li>{escape(item)}</li>" for item in items)}</ul>')


def facts(pairs: Iterable[tuple[str, str]]) -> None:
    """Names with their values; those without one are left out."""
    rows = (f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>" for name, text in pairs if text)
    st.html(f'<dl class="facts">{"".join(rows)}</dl>')


def table(header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Container[int]) -> None:
    """A table whose cells wrap. The columns at the ``numeric`` positions are aligned right."""

    def line(tag: str, cells: Sequence[str]) -> str:
        starts = (f'{tag} class="number"' if n in numeric else tag for n in range(len(cells)))
        return "".join(f"<{a}>{_marked_up(b)}</{tag}>" for a, b in zip(starts, cells, strict=True))

    lines = [line("th", header), *(line("td", row) for row in rows)]
    st.html(f'<table class="wrapped">{"".join(f"<tr>{each}</tr>" for each in lines)}</table>')


class Symbol(str):
    """A symbol such as "V_f", which `table` sets in italics with its subscript."""


def _marked_up(cell: str) -> str:
    if not isinstance(cell, Symbol):
        return escape(cell)
    marked = re.sub(r"_([^\s/·×()]+)", r"</i><sub>\1</sub><i>", escape(cell))
    return f"<i>{marked}</i>".replace("<i></i>", "")


def figures(items: Iterable[tuple[str, str, str]]) -> None:
    """Headline numbers in a row, each a label, a value and a remark."""
    cards = (
        f"<div><span>{escape(label)}</span><b>{escape(value)}</b><span>{escape(remark)}</span></div>"
        for label, value, remark in items
    )
    st.html(f'<div class="figures">{"".join(cards)}</div>')


@contextmanager
def refusals(tone: Tone = "error") -> Iterator[None]:
    """Show what the library refuses as a message, and carry on with the rest of the page."""
    try:
        yield
    except BenchdbError as error:
        notice(str(error), tone)


def leave_word(text: str, tone: Tone = "success") -> None:
    """Keep a message for the next drawing of the page."""
    st.session_state.setdefault("words", []).append((text, tone))


def say_what_was_left() -> None:
    """Show the messages that `leave_word` kept, until the page is drawn again."""
    if words := st.session_state.pop("words", ()):
        for text, tone in words:
            notice(text, tone)
        st.button("Close", icon=":material/close:", type="tertiary")
