"""One dataset's tests beside the rest of a selection: "own" and "rest".

Both sides come from one sample, so the same rules, models and baselines apply to them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Mask
from benchdb.errors import BenchdbError, UsageError
from benchdb.fields import CATALOGUE, KINDS
from benchdb.fields.quantities import quantities
from benchdb.stats.demerit_points import BANDS
from benchdb.stats.metrics import statistics
from benchdb.stats.neighbours import with_stirrup_ratio
from benchdb.stats.selection.apply import beside_baselines, select, select_on_track
from benchdb.stats.selection.filters import suggestion
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.stats.selection.scores import STATUSES, Scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import Track
from benchdb.storage.database import Database
from benchdb.storage.specimens import load_specimens

SIDES = ("own", "rest")
_FIGURES = ("n", "mean", "cov", "demerit_points", *(band.column for band in BANDS))
SIDE_COLUMNS = tuple(
    f"{side}_{name}" for side in SIDES for name in (*_FIGURES, "extrapolated", "fitted")
)
"""The names in `Highlight.figures`."""

_FRP_SIZES = ("frp_width_mm", "frp_thickness_mm", "rod_diameter_mm", "frp_area_mm2")
_BEYOND = ("input", "label", "own", "rest", "rest_n", "tests", "specimens")


@dataclass(frozen=True, eq=False)
class Highlight:
    """A sample in which one dataset's tests are told from the others. Make one with `of`.

    Attributes:
        dataset: The dataset's name.
        sample: The selected tests, with a track's baselines. Where a test is also stored in
            another dataset, this dataset's copy is the one that counts.
    """

    dataset: str
    sample: Sample

    @classmethod
    def of(cls, scores: Scores, dataset: str, selection: Selection) -> "Highlight":
        """Select the tests, after `comparable` has adjusted the selection."""
        usual = select(scores, comparable(scores, dataset, selection))
        sample = select_on_track(scores.stored, usual.selection, usual.track, prefer=dataset)
        return cls(dataset, beside_baselines(sample))

    @cached_property
    def rows(self) -> Positions:
        """The position in the scores of each of the dataset's specimens, counted or not."""
        return rows_of(self.sample.scores, self.dataset)

    @cached_property
    def own(self) -> Mask:
        """Marks the dataset's tests among those of the sample."""
        return np.isin(self.sample.rows, self.rows)

    @cached_property
    def controls(self) -> Mask:
        """Marks the specimens without FRP among `rows`."""
        return _controls(self.sample.scores.specimens.take(self.rows))

    @cached_property
    def on_track(self) -> Mask:
        """Marks those of `rows` that the track takes without filters; all if there is no track."""
        track = self.sample.track
        if track is None:
            return np.ones(len(self.rows), dtype=bool)
        return np.isin(self.rows, _taken_by(track, self.sample.scores, self.dataset))

    def count(self, side: str) -> int:
        """Return the number of measured tests on one of the `SIDES`."""
        return int((self._side(side) & ~np.isnan(self.sample.measured)).sum())

    def figures(self, model: str) -> dict[str, float]:
        """Return a model's statistics on each side, named as ``own_mean`` and ``rest_mean``.

        Each side also has the number of its ``extrapolated`` predictions, and whether the model
        was ``fitted`` to any of its tests.
        """
        sample, ratios = self.sample, self.sample.judged(model)
        row: dict[str, float] = {}
        outside = sample.scores.outcome(model, "status") == STATUSES.index("extrapolated")
        for side in SIDES:
            counted = self._side(side) & ~np.isnan(ratios)
            found = statistics(ratios[counted])
            row |= {f"{side}_{name}": found[name] for name in _FIGURES}
            row[f"{side}_extrapolated"] = int(outside[sample.rows[counted]].sum())
            row[f"{side}_fitted"] = bool(sample.fitted(model)[counted].any())
        return row

    def for_another_technique(self, model: str) -> bool:
        """Return whether a model is written for a technique that the dataset does not use."""
        written_for = self.sample.scores.models[model].declaration.get("technique")
        used = techniques_of(self.sample.scores, self.dataset)
        return bool(written_for and used and written_for not in used)

    def copies_elsewhere(self) -> dict[str, int]:
        """Count, for each other dataset, the tests on the own side that it holds too."""
        tests = self.sample.scores.specimens
        groups = tests["duplicate_group"].take(self.sample.rows[self.own]).dropna()
        copies = tests[tests["duplicate_group"].isin(groups) & (tests["dataset"] != self.dataset)]
        counts = copies.groupby("dataset")["duplicate_group"].nunique()
        return {str(name): int(n) for name, n in counts.items()}

    def beyond(self, inputs: set[str]) -> pd.DataFrame:
        """List the ``inputs`` in which some of the dataset's tests lie outside all of the rest.

        Returns:
            A row an ``input``, with its ``label``, the outlying values in ``own`` and the others'
            in ``rest`` as text, the number of other tests that give it in ``rest_n``, and the
            number and names of the outlying ``tests`` and ``specimens``.
        """
        sample = self.sample
        own = with_stirrup_ratio(sample.scores.specimens.take(self.rows[~self.controls]))
        rest = with_stirrup_ratio(sample.specimens[~self.own & ~np.isnan(sample.measured)])
        numbers, found = quantities(sample.scores.kind), []
        for name in (name for name in CATALOGUE if name in inputs and name in own):
            ours, theirs = own[name].dropna(), rest[name].dropna()
            if theirs.empty:
                continue
            if name in numbers:
                outside = ours[(ours < theirs.min()) | (ours > theirs.max())]
                spans = _span(outside, theirs), _span(theirs, theirs)
            elif CATALOGUE[name].choices:
                outside = ours[~ours.isin(theirs)]
                spans = ", ".join(sorted(set(outside))), ", ".join(sorted(set(theirs)))
            else:
                continue
            if len(outside):
                names = ", ".join(own["specimen"][outside.index])
                found.append(
                    (name, CATALOGUE[name].title, *spans, len(theirs), len(outside), names)
                )
        return pd.DataFrame(found, columns=list(_BEYOND))

    def _side(self, side: str) -> Mask:
        return self.own if side == "own" else ~self.own


def kind_of_dataset(db: Database, dataset: str) -> str:
    """Return the kind of a dataset's tests, or raise an error if it has none or several."""
    with db.read() as connection:
        held = {k: set(load_specimens(connection, k, columns=[])["dataset"]) for k in KINDS}
    kinds = [kind for kind, names in held.items() if dataset in names]
    if not kinds:
        hint = suggestion(dataset, set().union(*held.values()))
        raise BenchdbError(f"There is no dataset {dataset!r}.{hint}")
    if len(kinds) > 1:
        raise UsageError(
            f"{dataset} holds {' and '.join(kinds)} tests. Say which kind, or a track."
        )
    return kinds[0]


def rows_of(scores: Scores, dataset: str) -> Positions:
    """Return the positions of a dataset's specimens, or raise an error if it has none."""
    rows = np.flatnonzero(scores.array("dataset") == dataset)
    if not len(rows):
        hint = suggestion(dataset, set(scores.array("dataset")))
        raise BenchdbError(f"No {scores.kind} test has the dataset {dataset!r}.{hint}")
    return rows


def techniques_of(scores: Scores, dataset: str) -> tuple[str, ...]:
    """Return the techniques of a dataset's strengthened specimens; none if any is unknown."""

    def find() -> tuple[str, ...]:
        tests = scores.specimens.take(rows_of(scores, dataset))
        used = tests["technique"][~_controls(tests)]
        return () if used.isna().any() else tuple(sorted(set(used)))

    return scores.kept(("techniques", dataset), find)


def comparable(scores: Scores, dataset: str, selection: Selection) -> Selection:
    """Adjust a selection so that a dataset can be compared with the rest of it.

    1. Extrapolated predictions count, because new tests often lie outside a model's range.
    2. A list of datasets gains this one.
    3. With no track and no technique given, only the dataset's own techniques are kept.
    """
    used = techniques_of(scores, dataset)
    return replace(
        selection,
        extrapolated=True,
        datasets=selection.datasets and (*selection.datasets, dataset),
        techniques=selection.techniques or (() if selection.track else used),
    )


def tracks_for(scores: Scores, dataset: str) -> pd.DataFrame:
    """List the tracks that take some of a dataset's tests, the one that fits best first.

    Built-in tracks come first. Among them the best takes most of the dataset's tests, and then
    the fewest others, because a narrower track's tests are more alike.

    Returns:
        A row a ``track``, with its ``title``, ``own_n`` and ``rest_n``. ``fits`` marks the first
        if it is built in and takes at least half of the dataset's measured tests with FRP.
    """
    rows, found = rows_of(scores, dataset), []
    for track in scores.tracks:
        if track.current and track.kind == scores.kind:
            taken = _taken_by(track, scores, dataset)
            if own := int(np.isin(taken, rows).sum()):
                found.append((bool(track.saved_in), track.id, track.title, own, len(taken) - own))
    found.sort(key=lambda row: (row[0], -row[3], not row[4], row[4]))
    table = pd.DataFrame(found, columns=["saved", "track", "title", "own_n", "rest_n"])
    tests = scores.specimens.take(rows)
    usable = (tests["measured"].notna() & ~_controls(tests)).sum()
    fits = (table.index == 0) & ~table.pop("saved").astype(bool) & (2 * table["own_n"] >= usable)
    return table.assign(fits=fits)


def _taken_by(track: Track, scores: Scores, dataset: str) -> Positions:
    selection = Selection(scores.kind, track=track.id, run=scores.run)
    return select_on_track(scores.stored, selection, track, prefer=dataset).rows


def _controls(tests: pd.DataFrame) -> Mask:
    # A technique that was set for a whole file is on its control beam too, which has no V_f.
    no_frp = tests.filter(_FRP_SIZES).isna().all(axis="columns")
    no_share = tests["measured"].isna() & tests.get("total_shear_kn", tests["measured"]).notna()
    return np.asarray((tests["technique"] == "none") | (no_frp & no_share), dtype=bool)


def _span(values: pd.Series, tested: pd.Series) -> str:
    """Write a range of values. One that lies on both sides of the ``tested`` ones has two parts."""
    parts = [values[values < tested.min()], values[values >= tested.min()]]
    ends = (dict.fromkeys(f"{end:.6g}" for end in (p.min(), p.max())) for p in parts if len(p))
    return " and ".join(" to ".join(pair) for pair in ends)
