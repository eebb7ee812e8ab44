"""How one dataset's tests compare: with each model, and with the other tests of their kind."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from benchdb._util.plurals import count
from benchdb.adapter.batch import Floats, Mask
from benchdb.adapter.learner import HELD_OUT, SELF_DECLARED
from benchdb.fields import CATALOGUE
from benchdb.reporting.hidden_models import HiddenModels, hidden_models
from benchdb.reporting.labels import shown_value
from benchdb.reporting.notes import stale_notes
from benchdb.reporting.wording import in_words
from benchdb.stats.demerit_points import BANDS, band_of
from benchdb.stats.highlight import SIDE_COLUMNS, SIDES, Highlight, tracks_for
from benchdb.stats.leaderboards import leaderboard
from benchdb.stats.metrics import DEFAULT_RANKING, ratio_of
from benchdb.stats.ranking import FEWEST_RANKED, Unranked
from benchdb.stats.selection.apply import counted, select
from benchdb.stats.selection.sample import UNMEASURED, Sample
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies
from benchdb.stats.selection.track import Track
from benchdb.stats.tracks.eligibility import held_back

COLUMNS = (
    *("model", "level", "own_n", "own_extrapolated", "own_mean", "own_cov", "own_demerit_points"),
    *("rest_n", "rest_mean", "rest_cov", "rest_demerit_points", "remarks"),
)
"""The columns of `MyTests.models` that a reader needs."""

CONTROL = "a control, without FRP"
RATIO_MARKS = (
    "* Extrapolated: outside the model's range. – No prediction. ∞ A prediction of zero. "
    "A ratio in brackets is not counted in the statistics."
)
"""The key to `ratio_text`."""

_FILTERED = "not among the selection's tests"
_EXTREME_RATIO = 20
_NAMES = ("specimen_id", "study", "specimen", "measured")
_RATIOS = (*_NAMES, "model", "status", "reason", "predicted", "ratio", "band", "counted")
_NEEDS = ("input", "label", "effect", "tests", "specimens", "models", "tracks")
_MOST_NAMED = 4


@dataclass(frozen=True, eq=False)
class MyTests:
    """One dataset's tests beside the others. Get it from `Bench.my_tests`.

    "Own" is the dataset's tests that the selection counts, and "rest" is its other tests.
    Extrapolated predictions count on both sides. Each part is computed when it is first used.

    Attributes:
        highlight: The sample, and which of its tests are the dataset's.
        rank_by: The statistic that orders the models, on both sides together.

    Example:
        >>> mine = bench.my_tests("bianco2006-shear")
        >>> mine.track.id
        'nsm-shear'
        >>> figures = mine.models[["model", "own_n", "own_mean", "rest_n", "rest_mean"]]
    """

    highlight: Highlight
    rank_by: str = DEFAULT_RANKING

    @property
    def dataset(self) -> str:
        """The dataset's name."""
        return self.highlight.dataset

    @property
    def sample(self) -> Sample:
        """The tests of both sides."""
        return self.highlight.sample

    @property
    def track(self) -> Track | None:
        """The track on which the tests are compared, if any."""
        return self.sample.track

    @cached_property
    def tracks(self) -> pd.DataFrame:
        """The tracks that take some of the tests, with ``own_n`` and ``rest_n``; the best first."""
        return tracks_for(self.sample.scores, self.dataset)

    @cached_property
    def board(self) -> pd.DataFrame:
        """The selection's leaderboard, with each side's statistics as ``own_*`` and ``rest_*``.

        The models for the dataset's technique come first. ``role`` is "model", "baseline",
        "other technique", or "not applicable" for a model that covers neither side.
        """
        sample = self.sample
        board = leaderboard(select(sample.scores, sample.selection), rank_by=self.rank_by)
        # On the tests in common, the dataset's own copies can set another model aside.
        board = board[board["model"].isin(sample.models)].reset_index(drop=True)
        sides = [self.highlight.figures(model) for model in board["model"]]
        board = board.join(pd.DataFrame(sides, columns=list(SIDE_COLUMNS)))
        roles = ["model", "baseline", "other technique", "not applicable"]
        rows = board.to_dict("records")
        board["role"] = [self._role(row["model"], row["rest_n"]) for row in rows]
        board["remarks"] = [", ".join(_remarks(row)) for row in rows]
        return board.sort_values(
            "role", key=lambda role: role.map(roles.index), kind="stable", ignore_index=True
        )

    @property
    def models(self) -> pd.DataFrame:
        """The rows of `board` for every model of the technique, and for the baselines.

        A model that the selection names is here whatever it is written for.
        """
        board = self.board
        named = board["model"].isin(self.sample.selection.models)
        return board[board["role"].isin(["model", "baseline"]) | named]

    @property
    def hidden(self) -> list[HiddenModels]:
        """The models that could score these tests, and are not among `models`."""
        found = [each for each in hidden_models(self.sample) if each.switch != "other_technique"]
        others = self.board[self.board["role"] == "other technique"]
        names = [
            m for m in others["model"][others["own_n"] > 0] if m not in set(self.models["model"])
        ]
        return [*found, *([HiddenModels("other_technique", tuple(names))] if names else [])]

    @cached_property
    def specimens(self) -> pd.DataFrame:
        """Every specimen of the dataset: whether it is ``counted`` as own, and if not, ``why``."""
        sample, rows = self.sample, self.highlight.rows
        table = sample.scores.specimens.take(rows)[list(_NAMES)].reset_index(drop=True)
        selected, measured = np.isin(rows, sample.rows), table["measured"].notna().to_numpy()
        outside = np.where(self.highlight.on_track, _FILTERED, "not among the track's tests")
        why = sample.omitted.reindex(rows).to_numpy(object)
        why = np.where(pd.isna(why), outside, why)
        why[~measured], why[self.highlight.controls] = UNMEASURED, CONTROL
        why[selected & measured] = ""
        return table.assign(counted=selected & measured, why=pd.array(why, dtype="str"))

    @cached_property
    def ratios(self) -> pd.DataFrame:
        """A row for each measured specimen and each model of `board`, without the baselines.

        It has the ``status`` and its ``reason``, ``predicted``, ``ratio``, the Collins ``band``,
        and whether the ratio is ``counted`` in the model's own figures.
        """
        every = self._outcomes
        return every[every["measured"].notna()].reset_index(drop=True)

    def table(self, values: str = "ratio") -> pd.DataFrame:
        """Return `specimens` with a column for each of `models`, from a column of `ratios`."""
        ratios = self.ratios.set_index("specimen_id")
        names = self.models["model"][~self.models["baseline"].astype(bool)]
        wide = pd.DataFrame({name: ratios[values][ratios["model"] == name] for name in names})
        wide = wide.reindex(self.specimens["specimen_id"]).reset_index(drop=True)
        return pd.concat([self.specimens, wide], axis="columns")

    @cached_property
    def beyond(self) -> pd.DataFrame:
        """The models' inputs in which the dataset lies outside the rest: see `Highlight.beyond`."""
        declared = (self.sample.scores.models[name].declaration for name in self.models["model"])
        return self.highlight.beyond(
            {name for d in declared for name in (*d.get("required", ()), *d.get("optional", ()))}
        )

    @cached_property
    def needs(self) -> pd.DataFrame:
        """The blank inputs that matter, a row for each ``input`` and ``effect``.

        The effect is "score" if ``models`` need it to score the tests, "track" if ``tracks``
        need it to take them, and "assumption" if ``models`` assume a value that they depend on
        strongly. ``tests`` counts the ``specimens`` that lack it. The last three hold tuples.
        """
        scores, controls = self.sample.scores, self.highlight.controls
        tests = scores.specimens.take(self.highlight.rows[~controls]).set_index("specimen_id")
        found: dict[tuple[str, str], dict[str, pd.Index]] = defaultdict(dict)
        lacking = self._with_status("missing_input")
        lacking = lacking.assign(need=lacking["reason"].str.split("; ")).explode("need")
        for (need, model), rows in lacking.groupby(["need", "model"], sort=False):
            name = re.sub(r"^needs ", "", str(need))
            found[name, "score"][str(model)] = pd.Index(rows["specimen_id"])
        for track, blanks in held_back(scores.kind, tests, scores.tracks).items():
            for name, blank in blanks.items():
                if self.track is None or track == self.track.id:
                    found[name, "track"][track] = tests.index[blank]
        for model in self.models["model"][self.models["own_n"] > 0]:
            for name in scores.models[model].declaration.get("sensitive_to", {}).values():
                if name in tests and (unknown := tests[name].isna()).any():
                    found[name, "assumption"][model] = tests.index[unknown]
        # A test can lie outside a model's range only because of a value that the model assumed.
        outside = self._with_status("extrapolated").groupby(["reason", "model"], sort=False)
        for (reason, model), rows in outside:
            for name in CATALOGUE.keys() & set(re.findall(r"\w+_\w+", str(reason))) & set(tests):
                unknown = tests[name].isna() & tests.index.isin(rows["specimen_id"])
                if unknown.any():
                    known = found[name, "assumption"]
                    known[str(model)] = tests.index[unknown].union(known.get(str(model), []))
        listed = []
        for (name, effect), by in found.items():
            ids = tests.index.isin(np.concatenate(list(by.values())))
            label = CATALOGUE[name].title if name in CATALOGUE else in_words(name, scores.titles)
            who = ((), tuple(by)) if effect == "track" else (tuple(by), ())
            listed.append((name, label, effect, ids.sum(), tuple(tests["specimen"][ids]), *who))
        return pd.DataFrame(listed, columns=list(_NEEDS))

    @property
    def summary(self) -> str:
        """Which tests are compared with which, and which of the dataset's are not."""
        own, rest = map(self.highlight.count, SIDES)
        where = f"on the track {self.track.title}" if self.track else "in this selection"
        others = count(rest, "other test") if rest else "no other test"
        text = (
            f"{self.dataset} has {count(own, 'test')} {where}, beside {others}."
            if own
            else f"{self.dataset} has no test {where}."
        )
        uncounted = self.specimens[~self.specimens["counted"]].groupby("why", sort=False)
        if parts := [f"{_some(rows['specimen'])} ({why})" for why, rows in uncounted]:
            text += f" Not counted: {'; '.join(parts)}."
        for best in self.tracks[:1].to_dict("records") if self.track else ():
            if self.track and best["track"] != self.track.id and best["own_n"] > own:
                text += f" The track {best['title']} takes {best['own_n']:,}."
        return text

    def limits(self, *, plain: bool = False) -> list[str]:
        """Say where the tests lie beyond the others, and beyond the models' ranges or scope.

        Args:
            plain: Write for a page, with titles and labels in place of ids and column names.
        """
        notes = []
        leads = {"extrapolated": "Extrapolated by", "not_applicable": "Outside the scope of"}
        for status, lead in (leads | {"error": "No result from"}).items():
            for reason, rows in self._with_status(status).groupby("reason", sort=False):
                names = _some(rows.drop_duplicates("specimen_id")["specimen"])
                why = in_words(str(reason), self.sample.scores.titles) if plain else reason
                notes.append(f"{lead} {self._listed(rows['model'], plain)}, for {names}: {why}.")
        if outside := [
            f"{row['label']} {row['own']} in {count(row['tests'], 'test')}, against "
            f"{row['rest']} in {row['rest_n']:,}"
            for row in self.beyond.to_dict("records")
        ]:
            notes.append(f"Beyond the other tests: {'; '.join(outside)}.")
        return notes

    def advice(self, *, plain: bool = False) -> list[str]:
        """Return sentences on the rows of `needs`. ``plain`` is as for `limits`."""
        titles = {track.id: track.title for track in self.sample.scores.tracks}
        inputs = defaultdict(list)
        for row in self.needs.to_dict("records"):
            models = self._listed(row["models"], plain)
            tracks = " or ".join(titles[track] if plain else track for track in row["tracks"])
            purpose = {
                "score": f"needed by {models}",
                "track": f"needed for the track {tracks}",
                "assumption": f"the results of {models} depend on an assumed value",
            }[row["effect"]]
            inputs[_some(row["specimens"]), purpose].append(row["label" if plain else "input"])
        return [
            f"Give {', '.join(names)} for {who}: {why}." for (who, why), names in inputs.items()
        ]

    def notes(self, *, plain: bool = False) -> list[str]:
        """Return what must stand beside the figures of `models`. ``plain`` is as for `limits`."""
        sample, own, shown = self.sample, self.highlight.count("own"), self.models
        notes = [
            f"Own is {self.dataset}, and rest the other tests of: {sample.subset}. Extrapolated "
            "predictions count on both sides. The models' order comes from both sides together."
        ]
        if own and (own < FEWEST_RANKED or len(Studies.of(sample).among(self.highlight.own)) == 1):
            notes.append(
                "Few tests, or those of one study, cannot rank models. They share one bias, and "
                "usually scatter less than the tests of many studies."
            )
        if copies := self.highlight.copies_elsewhere():
            listed = ", ".join(f"{name} ({n:,})" for name, n in copies.items())
            twice = sample.selection.duplicates
            how = "Every copy counts" if twice else "They count once, as own and with own values"
            notes.append(f"Some own tests are also in {listed}. {how}.")
        if (shown["own_fitted"] | shown["rest_fitted"]).any():
            notes.append("A model's figures are flattered on the tests that it was fitted to.")
        if (shown["training"] == HELD_OUT).any():
            notes.append("Trained models and baselines predict each study from the other studies.")
        if sample.track and (zeros := self._tally(np.isinf, plain)):
            notes.append(
                f"A prediction of zero counts in n and the points, not in mean and COV: {zeros}."
            )
        if extreme := self._tally(lambda r: np.isfinite(r) & (r > _EXTREME_RATIO), plain):
            notes.append(f"Ratios above {_EXTREME_RATIO} raise the mean and COV: {extreme}.")
        return [*notes, *stale_notes(sample, plain=plain)]

    @cached_property
    def _outcomes(self) -> pd.DataFrame:
        """As `ratios`, but with the unmeasured specimens too."""
        sample, rows, parts = self.sample, self.highlight.rows, []
        measured = self.specimens["measured"].to_numpy(float)
        for model in self.board["model"][~self.board["baseline"].astype(bool)]:
            stored = sample.scores.predictions[model].take(rows)
            predicted = counted(sample.scores, model, sample.selection)[rows]
            ratios = ratio_of(measured, predicted)
            judged = np.where((predicted == 0) & ~np.isnan(measured), np.inf, ratios)
            bands = np.where(np.isnan(judged), -1, band_of(judged))
            parts.append(
                self.specimens[list(_NAMES)].assign(
                    model=model,
                    status=stored["status"].astype("str").array,
                    reason=stored["reason"].astype("str").fillna("").array,
                    predicted=predicted,
                    ratio=ratios,
                    band=pd.Categorical.from_codes(bands, [band.label for band in BANDS]),
                    counted=np.isin(rows, sample.rows[~np.isnan(sample.judged(model))]),
                )
            )
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=_RATIOS)

    def _with_status(self, status: str) -> pd.DataFrame:
        """Return the outcomes of `models` that have this status, for the specimens with FRP."""
        rows, controls = self._outcomes, self.specimens["specimen_id"][self.highlight.controls]
        rows = rows[rows["model"].isin(self.models["model"]) & (rows["status"] == status)]
        return rows[~rows["specimen_id"].isin(controls)]

    def _tally(self, matches: Callable[[Floats], Mask], plain: bool) -> str:
        """List the models that have such ratios, each with their number."""
        found = {
            name: int(matches(self.sample.judged(name)).sum()) for name in self.models["model"]
        }
        return "; ".join(f"{self._listed([name], plain)} ({n:,})" for name, n in found.items() if n)

    def _role(self, model: str, rest_n: int) -> str:
        if model in self.sample.baselines:
            return "baseline"
        rows = self.highlight.rows[~self.highlight.controls]
        out_of_scope = (
            self.sample.scores.predictions[model]["status"].take(rows) == "not_applicable"
        )
        if out_of_scope.all() and not rest_n:
            return "not applicable"
        return "other technique" if self.highlight.for_another_technique(model) else "model"

    def _listed(self, models: Iterable[str], plain: bool) -> str:
        names = dict.fromkeys(models)
        every = self.models["model"][self.models["role"] == "model"]
        if len(names) > _MOST_NAMED and set(names) == set(every):
            return "every model"
        return (
            "; ".join(map(self.sample.scores.titles.get, names, names))
            if plain
            else ", ".join(names)
        )


def my_tests(
    scores: Scores,
    dataset: str,
    selection: Selection | None = None,
    *,
    rank_by: str = DEFAULT_RANKING,
) -> MyTests:
    """Compare a dataset with the other tests of loaded scores. See `Bench.my_tests`."""
    selection = selection or fitting_selection(scores, dataset)
    return MyTests(Highlight.of(scores, dataset, selection), rank_by)


def fitting_selection(scores: Scores, dataset: str) -> Selection:
    """Select the track that fits a dataset, or all the tests of its kind if none does."""
    tracks = tracks_for(scores, dataset)
    track = next(iter(tracks["track"][tracks["fits"]]), None)
    return Selection(scores.kind, track=track, run=scores.run)


def ratio_text(ratio: Mapping[Any, Any]) -> str:
    """Write a row of `MyTests.ratios` as a table's cell, with the `RATIO_MARKS`."""
    if pd.isna(ratio["band"]):
        return "–"
    text = "∞" if ratio["predicted"] == 0 else shown_value("ratio", ratio["ratio"])
    text += "*" * (ratio["status"] == "extrapolated")
    return text if ratio["counted"] else f"({text})"


def _remarks(row: dict[object, object]) -> Iterator[str]:
    """Yield what could flatter a row's figures."""
    fitted = [side for side in SIDES if row[f"{side}_fitted"]]
    if fitted:
        yield f"fitted to {' and '.join(fitted)}"
    if row["too_close"] or row["warning"]:
        yield "may have seen the answers"
    if row["unranked_code"] == Unranked.NOT_HELD_OUT:
        yield "not held out"
    if row["training"] == SELF_DECLARED:
        yield "self-declared"


def _some(names: Iterable[str]) -> str:
    """Name a few specimens, or count many."""
    every = list(names)
    return ", ".join(every) if len(every) <= _MOST_NAMED else count(len(every), "test")
