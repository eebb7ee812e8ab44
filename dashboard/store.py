"""The database and the models, read once for all visitors and again when either changes."""

import os
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar, cast

import streamlit as st

from benchdb.api.bench import Bench, connect
from benchdb.fields import KINDS
from benchdb.reporting import charts
from benchdb.reporting.track_report import TrackReport, assess_all
from benchdb.scoring.registry.registry import Registry
from benchdb.stats import Scores

T = TypeVar("T")

_SECONDS_TO_TRUST_THE_REGISTRY = 5


@dataclass(frozen=True, eq=False)
class Store:
    """The database at one moment. What it hands out is shared, and must not be altered."""

    bench: Bench
    registry: Registry
    state: Hashable
    """A cache key, which changes whenever the data, the scores or a model's code change."""

    @classmethod
    def now(cls) -> "Store":
        """The database that BENCHDB_URL names, as it stands."""
        url = os.environ.get("BENCHDB_URL")
        bench = _bench(url)
        token = bench.state()
        registry = _registry(url, os.environ.get("BENCHDB_PLUGINS"), token)
        return cls(
            bench, registry, (bench.name, token, tuple(map(registry.fingerprint, registry.models)))
        )

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The result of ``compute``, kept for as long as the state lasts."""
        return cast(T, _small_result(repr((self.state, key)), compute))

    def scores(self, kind: str, run: int | None = None) -> Scores:
        """One kind's specimens and predictions."""
        return _scores(repr(self.state), kind, run, self)

    def track_reports(self, run: int | None, *, checked: bool) -> list[TrackReport]:
        """Every track's report, from the scores that the other pages share."""
        return assess_all(*(self.scores(kind, run) for kind in KINDS), checked=checked)

    def titles(self, run: int | None) -> dict[str, str]:
        """What to call each model, scored or not."""

        def gather() -> dict[str, str]:
            known = {name: model.title or name for name, model in self.registry.models.items()}
            for kind in KINDS:
                known |= self.scores(kind, run).titles
            return known

        return self.remember(("titles", run), gather)

    def colours(self, kind: str) -> dict[str, str]:
        """Each model's colour."""

        def read() -> dict[str, str]:
            return charts.model_colours([*self.bench.models_by_arrival(kind), *self._of_kind(kind)])

        return self.remember(("colours", kind), read)

    def datasets(self) -> dict[tuple[str, str], bool]:
        """Whether each dataset, by name and kind, is the lab's own. Own and new ones lead."""

        def read() -> dict[tuple[str, str], bool]:
            # Here, as they bring in all the file readers, which the first page does not need.
            from benchdb.sources.bundled import BUNDLED
            from benchdb.sources.catalogue import SOURCES

            key = ["dataset", "kind"]
            latest = self.bench.imports().groupby(key)["import"].max()
            held = self.bench.datasets()[key].itertuples(index=False, name=None)
            public = {*SOURCES, *(each.name for each in BUNDLED)}
            found = sorted(held, key=lambda pair: (pair[0] in public, -latest.get(pair, 0)))
            return {pair: pair[0] not in public for pair in found}

        return self.remember("own datasets", read)

    def _of_kind(self, kind: str) -> list[str]:
        return [name for name, model in self.registry.models.items() if model.kind == kind]


@st.cache_resource(show_spinner=False, max_entries=2, on_release=Bench.close)
def _bench(url: str | None) -> Bench:
    return connect(url, create=False)


@st.cache_resource(show_spinner=False, max_entries=2, ttl=_SECONDS_TO_TRUST_THE_REGISTRY)
def _registry(url: str | None, plugins: str | None, token: tuple[int, ...]) -> Registry:
    return _bench(url).registry


@st.cache_resource(show_spinner=False, max_entries=6)
def _scores(state: str, kind: str, run: int | None, _store: Store) -> Scores:
    return _store.bench.scores(kind, run)


@st.cache_resource(show_spinner=False, max_entries=64)
def _small_result(key: str, _compute: Callable[[], object]) -> object:
    return _compute()
