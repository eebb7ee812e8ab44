"""What a page says when its numbers are stale, or when there are none."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
import streamlit as st

from benchdb.reporting.hidden_models import HiddenModels
from benchdb.reporting.notes import out_of_date_notes, progress_notes, stale_notes
from benchdb.reporting.track_report import TrackReport
from benchdb.stats import Sample, Selection, select
from benchdb.stats.selection.description import how_to_score, sample_notes

from .. import access, address, text, work
from ..filters import NARROWING, View

NOT_LOADED = "not installed"
"""The state of a model whose scores are stored, but whose code the dashboard was not given."""


def record(view: View) -> list[str]:
    """What a downloaded table must say about the tests behind it."""
    return [*sample_notes(view.sample, plain=True), *stale_notes(view.sample, plain=True)]


def warn_if_stale(view: View) -> None:
    """Say how the scores are out of date, and offer the remedy."""
    notes = view.remember("stale", _stale_notes)
    _offer_rescoring(view, " ".join(notes), notes)
    if unfinished := view.remember("in progress", partial(progress_notes, plain=True)):
        text.small(*unfinished)
    say_how_to_load(view.scores.states, view.sample.models)


def warn_if_any_stale(view: View, reports: Sequence[TrackReport]) -> None:
    """`warn_if_stale`, for many tracks at once."""

    def behind() -> list[tuple[str, str]]:
        return [(each.track.title, " ".join(_stale_notes(each.sample))) for each in reports]

    notes = {
        title: said
        for title, said in view.store.remember(("stale tracks", view.selection), behind)
        if said
    }
    waiting = [each.track.title for each in reports if each.waiting]
    said = []
    if waiting:
        said.append(
            f"New or edited tests wait for scores in: {'; '.join(waiting)}. "
            "Until then, the last complete board is shown."
        )
    if others := [title for title in notes if title not in waiting]:
        said.append(
            f"Some scores are out of date in: {'; '.join(others)}. Each leaderboard says which."
        )
    _offer_rescoring(view, " ".join(said), notes.values())


def _stale_notes(sample: Sample) -> list[str]:
    """The notes on the models that are loaded. For the others, see `say_how_to_load`."""
    loaded = tuple(name for name in sample.models if sample.scores.states.get(name) != NOT_LOADED)
    return out_of_date_notes(replace(sample, models=loaded), plain=True)


def _offer_rescoring(view: View, warning: str, notes: Iterable[str]) -> None:
    """Show a warning, with the button only if one of the notes behind it advises scoring."""
    with st.container():
        if warning:
            with st.container(horizontal=True, vertical_alignment="center"):
                text.notice(warning, "warning")
                if access.may_edit() and any(how_to_score(plain=True) in note for note in notes):
                    st.button("Rescore now", on_click=work.start_rescoring, args=[view.store.bench])


def say_how_to_load(states: Mapping[str, str], models: Iterable[str]) -> None:
    """Name those of the models that have scores but no code here, and say how to load them."""
    if absent := [name for name in models if states.get(name) == NOT_LOADED]:
        names = "; ".join(text.named(absent).values())
        text.notice(
            f"Scored earlier, but not loaded in this dashboard: {names}. "
            "The stored scores are shown, and new tests get none. To load a model, start the "
            "dashboard with its file: benchdb --plugin FILE.py dashboard. "
            f"To remove it: benchdb models retire {absent[0]}."
        )


def say_what_is_hidden(hidden: Iterable[HiddenModels], others: Mapping[str, str | None]) -> None:
    """Say how many models a selection hides and why, each time with the switch that shows them.

    Args:
        hidden: From the library.
        others: The URL's parameters that show the models of another technique on this page.
    """
    switches: dict[str, tuple[str, Mapping[str, str | None]]] = {
        "extrapolated": ("Count extrapolations", {"extrapolated": "1"}),
        "common": ("Score each on its own tests", {"common": None}),
        "models": ("Show every model", {"model": None}),
        "other_technique": ("Show them", others),
    }
    with st.container():
        for each in hidden:
            label, values = switches[each.switch]
            if all(st.query_params.get(k) == v for k, v in values.items()):
                continue
            with st.container(horizontal=True, vertical_alignment="center"):
                text.notice(each.sentence, "warning" if each.by_a_default else "info")
                st.button(label, on_click=partial(address.write, **values))


def has_tests(view: View, *, counted: bool = False) -> bool:
    """Whether the filters leave any test, or any that is ``counted``. If not, says why."""

    def any_in(sample: Sample) -> bool:
        return bool(len(sample.rows) or (not counted and len(sample.omitted)))

    if any_in(view.sample):
        return True
    selection, blank = view.selection, Selection(view.kind)
    fields = {name: field for name, (_, field) in NARROWING.items() if getattr(selection, field)}

    def any_without(*names: str) -> bool:
        cleared = {fields[name]: getattr(blank, fields[name]) for name in names}
        return any_in(select(view.scores, replace(selection, **cleared)))

    own = [name for name in fields if name != "track"]
    if view.scores.specimens.empty:
        text.notice(f"There are no {view.kind} tests yet. Upload yours, or fetch public ones.")
    elif any_without(*own):
        # The smallest sets of filters whose removal brings tests back.
        sets = (combinations(own, size) for size in range(1, len(own) + 1))
        found = next(filter(None, ([s for s in each if any_without(*s)] for each in sets)))
        name_the_filters([name for name in own if any(name in each for each in found)])
        return False
    elif selection.track:
        text.notice("This track has no tests yet. Upload yours, or fetch public ones.")
    else:
        text.notice("Every test is left out. The Data page says why.")
    ways_to_add_tests()
    return False


def name_the_filters(names: Sequence[str]) -> None:
    """Say that these filters, given by parameter, leave no test. Offer to clear each."""
    labels = [f"“{NARROWING[name][0]}”" for name in names]
    cause = f"{' and '.join(labels)} {'together leave' if names[1:] else 'leaves'} no test"
    why = ": none of these has been checked against its paper" * (list(names) == ["checked"])
    text.notice(f"{cause}{why}.", "warning")
    with st.container(horizontal=True):
        for name, label in zip(names, labels, strict=True):
            st.button(f"Clear {label}", on_click=partial(address.write, **{name: None}))


def has_ratios(view: View) -> bool:
    """Whether there is anything to analyse. If not, says what to do next."""
    if not has_tests(view, counted=True):
        return False
    if not all(np.isnan(ratios).all() for ratios in view.sample.ratios.values()):
        return True
    if not view.scores.models:
        text.notice(f"No {view.kind} model has scores yet. Score them on the Runs page.")
        st.button("Go to Runs", on_click=address.go, args=["runs"])
    else:
        text.notice(
            "No model gives a ratio for these tests. The Model page gives each model's reasons."
        )
        text.small(*map(text.plain, sample_notes(view.sample, plain=True)))
        ways_to_add_tests()
    return False


def ways_to_add_tests() -> None:
    """Buttons to the Data page."""
    with st.container(horizontal=True):
        st.button("Upload tests", on_click=lambda: address.go("data", view="add"))
        st.button(
            "Fetch public tests", on_click=lambda: address.go("data", view="add", show="sources")
        )
