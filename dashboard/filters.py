"""The sidebar's filters, which every page shares, and the view of the data that they give."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import pandas as pd
import streamlit as st

from benchdb.reporting import charts
from benchdb.reporting.track_report import TrackReport, assess
from benchdb.stats import Sample, Scores, Selection, Track, select
from benchdb.stats.selection.apply import scores_for_board
from benchdb.stats.selection.filters import labels
from benchdb.stats.selection.selection import NAMED_SELECTIONS
from benchdb.stats.selection.track import find_track

from . import address
from .store import Store

T = TypeVar("T")

KINDS = {"shear": "Shear", "flexure": "Flexure", "bond": "Bond"}

# The URL's parameter, which is also the column; the label; and the Selection's field.
_LISTS = (
    ("dataset", "Datasets", "datasets"),
    ("technique", "Techniques", "techniques"),
    ("failure_mode", "Observed failure modes", "failure_modes"),
    ("study", "Studies", "studies"),
)
_RARE = ("where", "named", "excluded", "duplicates", "independent", "bound", "run")
FILTERS = ("model", "checked", *(name for name, _, _ in _LISTS), "common", "extrapolated", *_RARE)
_OF_ONE_KIND = (
    *(name for name, _, _ in _LISTS),
    *("track", "model", "where", "named", "focus", "specimen", "against", "by", "a", "b"),
    *("programme", "draw", "among", "part", "others"),
)
NARROWING = {
    "checked": ("Checked tests only", "checked"),
    **{name: (label, field) for name, label, field in _LISTS},
    "where": ("Conditions", "where"),
    "named": ("Keep only", "named"),
    "track": ("Track", "track"),
}
"""The filters that leave tests out, by parameter: the label, and the Selection's field."""
_BOUNDS = {"mid": "The prediction", "low": "Lower bound", "high": "Upper bound"}


@dataclass(frozen=True, eq=False)
class View:
    """The data as the filters show it.

    With ``ranks``, a track whose new tests wait for scores shows its last complete board.
    """

    store: Store
    selection: Selection
    ranks: bool = False

    @property
    def kind(self) -> str:
        return self.selection.kind

    @cached_property
    def scores(self) -> Scores:
        scores = self.store.scores(self.kind, self.selection.run)
        return scores_for_board(scores, self.selection) if self.ranks else scores

    @property
    def colours(self) -> dict[str, str]:
        baselines = self.sample.baselines if self.selection.track else ()
        return self.store.colours(self.kind) | dict.fromkeys(baselines, charts.GREY)

    @cached_property
    def report(self) -> TrackReport | None:
        """What is said of the track, if one is chosen."""
        if not self.selection.track:
            return None
        return self.store.remember(
            (self._key, "report"), lambda: assess(select(self.scores, self.selection))
        )

    @cached_property
    def sample(self) -> Sample:
        """Raises a `BenchdbError` if the URL names something that is not there."""
        return self.report.sample if self.report else select(self.scores, self.selection)

    def remember(self, key: Hashable, analyse: Callable[[Sample], T]) -> T:
        """An analysis of the sample, computed once for these filters."""
        return self.store.remember((self._key, key), lambda: analyse(self.sample))

    @property
    def _key(self) -> Hashable:
        return self.selection, self.scores.waiting


def show_filters(store: Store) -> View:
    """Draw the filters."""
    known = store.remember("tracks", store.bench.known_tracks)
    asked = find_track(name, known) if (name := st.query_params.get("track", "")) else None
    if asked:
        address.write(kind=asked.kind)
    kind = show_kind(store).kind
    offered = {each.id: each.title for each in known if each.current and each.kind == kind}
    offered |= {name: f"{asked.title}, version {asked.version}"} if asked and "@" in name else {}
    track = address.one_of(st.selectbox, "Track", "track", {"": "Free selection"} | offered)
    scores = store.scores(kind)
    options = store.remember(("options", kind), lambda: _options(scores.specimens))
    models = address.several_of(
        "Models",
        "model",
        list(scores.models),
        format_func=lambda name: scores.titles.get(name, name),
    )
    lists = {field: address.several_of(label, name, options[name]) for name, label, field in _LISTS}
    # A track fixes both: its tests are the same for every model, and extrapolations count.
    common = not track and address.switch(
        "Common tests only",
        "common",
        help="Compare the models on the tests that all of them score, not each on its own.",
    )
    extrapolated = not track and address.switch(
        "Count extrapolations",
        "extrapolated",
        help="Count predictions made outside a model's validity range.",
    )
    checked = _checked()
    with st.expander("More filters", expanded=any(name in st.query_params for name in _RARE)):
        where = address.several_of(
            "Conditions",
            "where",
            (),
            placeholder="None",
            accept_new_options=True,
            help="Type a condition on a column or derived quantity, such as `fc_mpa<=60`.",
        )
        named = _named_selections(kind)
        excluded = address.switch(
            "Count excluded tests",
            "excluded",
            help="Those that a user excluded, and those that break a physical bound.",
        )
        duplicates = address.switch("Count duplicates", "duplicates")
        independent = address.switch(
            "Unknown studies are independent",
            "independent",
            help="For intervals, take each test of unknown study as a study of its own.",
        )
        bound = address.one_of(st.selectbox, "Of a predicted range, use", "bound", _BOUNDS)
        run = _run(store)
    if any(name in st.query_params for name in FILTERS):
        st.button("Clear filters", on_click=_clear, type="tertiary", icon=":material/close:")
    selection = Selection(
        kind,
        models=models,
        datasets=lists["datasets"],
        techniques=lists["techniques"],
        failure_modes=lists["failure_modes"],
        studies=lists["studies"],
        where=where,
        named=named,
        common=common,
        extrapolated=extrapolated,
        excluded=excluded,
        duplicates=duplicates,
        independent=independent,
        bound=bound,
        run=run,
        track=track or None,
        checked=checked,
    )
    return View(store, selection)


def show_kind(store: Store) -> View:
    """Draw the choice of a kind of test alone."""
    kind = address.one_of(
        st.segmented_control,
        "Kind of test",
        "kind",
        KINDS,
        clears=_OF_ONE_KIND,
        required=True,
        width="stretch",
    )
    return View(store, Selection(kind))


def show_dataset(store: Store) -> View:
    """Draw the choice of one dataset, of any kind. By default it is the lab's newest, if any."""
    held, url = store.datasets(), st.query_params
    name, kind = url.get("dataset"), address.read("kind", list(KINDS))
    fitting = [pair for pair, own in held.items() if (pair[0] == name if name else own)]
    if fitting and (name, kind) not in fitting:
        name, kind = fitting[0]
    if name:
        address.write(dataset=name, kind=kind)
    pairs = list(held)
    key = f"dataset-{name}-{kind}"
    st.selectbox(
        "Dataset",
        pairs,
        pairs.index((name, kind)) if name and (name, kind) in held else None,
        lambda pair: f"{pair[0]} ({pair[1]})",
        key=key,
        on_change=lambda: open_dataset(*st.session_state[key] or ("", kind)),
    )
    return View(store, Selection(kind, datasets=[name] if name else (), run=_run(store)))


def show_track_filters(store: Store, *, drawn: bool) -> View:
    """Draw the few filters that apply to every track at once."""
    checked, run = (_checked(), _run(store)) if drawn else (False, None)
    return View(store, Selection(address.read("kind", list(KINDS)), checked=checked, run=run))


def open_track(track: Track | None = None) -> None:
    """Turn to a track's leaderboard, or to a free selection, with no filter left from before."""
    address.write(**dict.fromkeys({*FILTERS, *_OF_ONE_KIND} - {"run", "checked"}))
    address.go("compare", **({"track": track.id, "kind": track.kind} if track else {}))


def open_dataset(name: str, kind: str) -> None:
    """Turn to a dataset's own page, with no filter left from before. No name means the newest."""
    address.write(**dict.fromkeys({*FILTERS, *_OF_ONE_KIND}))
    address.go("dataset", kind=kind, dataset=name)


def _checked() -> bool:
    return address.switch(
        "Checked tests only", "checked", help="Those that were checked against their papers."
    )


def _clear() -> None:
    """Take every filter out of the URL, but the kind and the track."""
    address.write(**dict.fromkeys(FILTERS))


def _options(specimens: pd.DataFrame) -> dict[str, list[str]]:
    return {
        name: sorted(labels(specimens[name]).unique(), key=str.casefold) for name, _, _ in _LISTS
    }


def _named_selections(kind: str) -> tuple[str, ...]:
    known = NAMED_SELECTIONS[kind]
    return address.several_of(
        "Keep only",
        "named",
        list(known),
        placeholder="Any tests",
        format_func=lambda name: known.get(name, name),
    )


def _run(store: Store) -> int | None:
    runs = store.remember("runs", lambda: store.bench.runs(limit=200)["run"].tolist())
    asked = st.query_params.get("run", "")
    # An old run is offered when the URL names it; one that never was gets the library's error.
    numbers = [*map(str, runs), *([asked] if asked.isdecimal() and len(asked) < 10 else [])]
    options = {"": "Now", **{number: f"Run {number}" for number in numbers}}
    chosen = address.one_of(st.selectbox, "Data and scores as of", "run", options)
    return int(chosen) if chosen else None
