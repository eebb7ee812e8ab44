"""Widgets whose values live in the page's URL, so that a view can be sent to a colleague.

The URL is the only state: a widget is set from it before each drawing and writes to it when it
changes. A value at its default is left out.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

Value = str | Sequence[str] | None


def read(name: str, options: Sequence[str], default: str | None = None) -> str:
    """The URL's value if it is one of the options; else the default, or the first of them."""
    value = st.query_params.get(name)
    if value is not None and value in options:
        return value
    return options[0] if default is None else default


def read_number(name: str, default: float, limits: tuple[float, float]) -> float:
    """The URL's number if it is within the limits; else the default."""
    try:
        value = float(st.query_params.get(name, "").removesuffix("mm"))
    except ValueError:
        return default
    return value if limits[0] <= value <= limits[1] else default


def write(**values: Value) -> None:
    """Change the URL. None or an empty list removes a parameter."""
    for name, value in values.items():
        if not value:
            st.query_params.pop(name, None)
        else:
            st.query_params[name] = value


def go(page: str, **values: Value) -> None:
    """Turn to another page, keeping the filters."""
    if st.query_params.get("page") != page:
        write(page=page, view=None, show=None)
    write(**values)


def one_of(
    widget: Callable[..., Any],
    label: str,
    name: str,
    options: Mapping[str, str],
    *,
    default: str | None = None,
    clears: Sequence[str] = (),
    place: str = "",
    **style: Any,
) -> str:
    """A choice among ``options``, which map values to labels. Changing it ``clears`` others.

    A choice that stands on a page more than once needs a name for each ``place``.
    """
    value = read(name, list(options), default)
    key = _set_from_url(name + place, value)

    def store() -> None:
        write(**dict.fromkeys(clears), **{name: st.session_state[key]})

    widget(
        label,
        list(options),
        format_func=lambda v: options.get(v, v),
        key=key,
        on_change=store,
        **style,
    )
    return value


def segments(label: str, name: str, options: Mapping[str, str], **more: Any) -> str:
    """`one_of`, as a row of buttons that needs no visible label."""
    style: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
    return one_of(st.segmented_control, label, name, options, **style, **more)


def several_of(
    label: str, name: str, options: Sequence[str], *, placeholder: str = "All", **style: Any
) -> tuple[str, ...]:
    """Any number of options. What the URL names is kept even if unknown, and so seen to be."""
    values = list(dict.fromkeys(filter(None, st.query_params.get_all(name))))
    key = _set_from_url(name, values)
    st.multiselect(
        label,
        list(dict.fromkeys([*options, *values])),
        key=key,
        on_change=lambda: write(**{name: st.session_state[key]}),
        placeholder=placeholder,
        select_all=False,
        **style,
    )
    return tuple(values)


def switch(label: str, name: str, *, help: str | None = None, place: str = "") -> bool:
    """A yes or no that is no unless the URL says otherwise."""
    value = st.query_params.get(name, "").lower() in ("1", "true", "yes")
    key = _set_from_url(name + place, value)
    st.checkbox(
        label,
        key=key,
        on_change=lambda: write(**{name: "1" if st.session_state[key] else None}),
        help=help,
    )
    return value


def words(label: str, name: str) -> str:
    """A line of text."""
    value = st.query_params.get(name, "")
    key = _set_from_url(name, value)
    st.text_input(label, key=key, on_change=lambda: write(**{name: st.session_state[key]}))
    return value.strip()


def number(
    label: str, name: str, default: float, limits: tuple[float, float], *, step: float
) -> float:
    """A number within limits."""
    value = read_number(name, default, limits)
    key = _set_from_url(name, value)
    st.number_input(
        label,
        *limits,
        step=step,
        key=key,
        on_change=lambda: write(**{name: f"{st.session_state[key]:.10g}"}),
    )
    return value


def section(label: str, name: str) -> DeltaGenerator | None:
    """A part of a page that opens on a click, one at a time. Gives its place if it is open."""
    is_open = st.query_params.get("show") == name
    key = _set_from_url(f"show-{name}", is_open)
    place = st.expander(
        label,
        is_open,
        key=key,
        on_change=lambda: write(show=name if st.session_state[key] else None),
    )
    return place if is_open else None


@contextmanager
def tabs(labels: Mapping[str, str]) -> Iterator[str]:
    """Tabs, of which only the open one is computed. Gives its name, and draws inside it."""
    value = read("view", list(labels))
    names = {label: name for name, label in labels.items()}
    key = _set_from_url(f"view-{next(iter(labels))}", labels[value])
    drawn = st.tabs(
        list(names), key=key, on_change=lambda: write(view=names[st.session_state[key]], show=None)
    )
    with drawn[list(labels).index(value)]:
        yield value


def _set_from_url(name: str, value: object) -> str:
    key = f"url-{name}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return key
