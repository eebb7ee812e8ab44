"""Ranking the models of a leaderboard: who gets a rank, which rank, and who is tied.

On a track, a ranked model predicts every test, and each rank has a confidence interval from
`benchdb.stats.significance`. A model without a rank gets a reason, as a code and in words.

A track is ranked by demerit points, unless they cannot tell a good model from predicting nothing.
A prediction of zero scores 200 points, and so does an unbiased model whose ln(ratio) scatters by
0.47. Such a track is ranked by scatter and bias together.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
import pandas as pd

from benchdb.adapter.learner import NOT_DECLARED, SELF_DECLARED
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.metrics import METRICS
from benchdb.stats.model_results import ModelResults, Row
from benchdb.stats.selection.apply import NARROW_SHARE
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.stats.selection.scores import STATUSES
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import TIE, PairedComparison

FEWEST_RANKED = 5
PAIRED = ("rival", "rival_points", "difference", "difference_low", "difference_high")
"""The columns that compare an unranked model with the leader, on the tests that it predicts."""

SCATTER_AND_BIAS = "log_rmse"
POINTS_FOR_NOTHING = 200
# Points are given up when the most accurate model has more points and more scatter than this.
_MOST_USEFUL_POINTS, _WIDE_SCATTER = 150, 0.3


class Standing(StrEnum):
    """How a ranked model compares with the best: the values of the column ``standing``."""

    BEST = "best"
    TIED = "about as good"
    PROBABLY_WORSE = "probably worse"
    WORSE = "clearly worse"
    SELF_DECLARED = "self-declared"


class Unranked(StrEnum):
    """Why a model has no rank: the values of the column ``unranked_code``."""

    BASELINE = "baseline"
    OTHER_TECHNIQUE = "other-technique"
    LEAKAGE = "leakage"
    NOT_HELD_OUT = "not-held-out"
    IN_PROGRESS = "in-progress"
    MISSES_TESTS = "misses-tests"
    FITTED = "fitted"
    ZERO_PREDICTIONS = "zero-predictions"
    FEW_TESTS = "few-tests"
    NARROW = "narrow"
    NO_FIGURE = "no-figure"


_WORDING = {
    Unranked.BASELINE: "it is a baseline",
    Unranked.OTHER_TECHNIQUE: "it is written for another technique",
    Unranked.LEAKAGE: "it seems to have seen the answers: {too_close}",
    Unranked.NOT_HELD_OUT: "its author has not declared its predictions held out",
    Unranked.IN_PROGRESS: "it is costly and still in progress",
    Unranked.MISSES_TESTS: "it predicts {n:,} of the {specimens:,} tests",
    Unranked.FITTED: "it was fitted on tests of this track",
    Unranked.ZERO_PREDICTIONS: "its predictions of zero give no ratio to rank it by",
    Unranked.FEW_TESTS: f"it has fewer than {FEWEST_RANKED} tests",
    Unranked.NARROW: "it has under a quarter of the widest model's tests",
    Unranked.NO_FIGURE: "these tests cannot give the figure that is ranked",
}
_WHY_MISSED = {
    "not_applicable": "outside its scope",
    "missing_input": "without an input that it needs",
    "error": "failed",
    "unscored": "not scored yet",
}


def sort_key(row: Row) -> tuple[float, int, float, float, str]:
    """Sort rows by rank. Baselines follow, and then the unranked models with most tests first."""
    code = row.get("unranked_code")
    section = {Unranked.BASELINE: 0, Unranked.OTHER_TECHNIQUE: 2}.get(code, 1) if code else 0
    scatter = row["log_std" if code == Unranked.BASELINE else "cov"]
    return (
        row.get("rank", math.inf),
        section,
        -row["n"] * ("rank" not in row),
        math.inf if math.isnan(scatter) else scatter,
        row["model"],
    )


def contenders(rows: Iterable[Row]) -> list[Row]:
    """Return the ranked rows that an answer may be about: all but self-declared submissions."""
    return [row for row in rows if pd.notna(row.get("rank")) and row["training"] != SELF_DECLARED]


@dataclass(frozen=True, eq=False)
class Ranker:
    """Ranks the models of a sample by one metric.

    Attributes:
        results: Each model's results, by id.
        too_close: The evidence against each model that is suspected of leakage, by id.
        rank_by: The metric's name.
    """

    sample: Sample
    results: Mapping[str, ModelResults]
    studies: Studies
    too_close: Mapping[str, str]
    rank_by: str
    resampling: Resampling

    def with_default_metric(self, rows: list[Row]) -> "Ranker":
        """Return the ranker for the track's own order, given the rows for all its tests."""
        ranker, tests = replace(self, rank_by=SCATTER_AND_BIAS), len(self.sample.rows)
        eligible = [
            row
            for row in rows
            if row["training"] != SELF_DECLARED and not ranker._why_unranked(row, tests, tests)
        ]
        best = min(eligible, key=ranker._score, default=None)
        if (
            best
            and best["demerit_points"] > _MOST_USEFUL_POINTS
            and best["log_std"] > _WIDE_SCATTER
        ):
            return ranker
        return replace(self, rank_by="demerit_points")

    def add_ranks(self, rows: list[Row], tests: Positions) -> None:
        """Add ranks, or reasons for having none, to the models' rows for one group of tests."""
        widest = max((row["n"] for row in rows), default=0)
        for row in rows:
            row["too_close"] = self.too_close.get(row["model"], "")
            if code := self._why_unranked(row, len(tests), widest):
                row["unranked_code"], row["unranked"] = code.value, _WORDING[code].format(**row)
            if code is Unranked.MISSES_TESTS:
                row["unranked"] += self._missed_tests(row["model"], tests)
        ranked = [row for row in rows if "unranked" not in row]
        scores = [self._score(row) for row in ranked]
        tie = 0 if self.sample.scores.methods == 1 else TIE
        for row, own in zip(ranked, scores, strict=True):
            row["rank"] = 1 + sum(other < own - tie for other in scores)
        if self.sample.track and ranked:
            self._add_ties(ranked, tests)
            ranked.sort(key=sort_key)
            preferred = contenders(ranked) if self.sample.methods >= 3 else ranked
            rival = min(preferred or ranked, key=lambda row: row["baseline"])["model"]
            for row in rows:
                if row["n"] and row.get("unranked_code") not in (None, Unranked.BASELINE):
                    row |= self._against(rival, row["model"], tests)

    def _score(self, row: Row) -> float:
        return float(METRICS[self.rank_by].badness(row.get(self.rank_by, math.nan)))

    def _why_unranked(self, row: Row, tests: int, widest: int) -> Unranked | None:
        if self.sample.track and self.sample.methods >= 3:
            if row["baseline"]:
                return Unranked.BASELINE
            if row["n"] and self.sample.for_another_technique(row["model"]):
                return Unranked.OTHER_TECHNIQUE
        if row["model"] in self.too_close and self.sample.methods > 1:
            return Unranked.LEAKAGE
        if row["training"] == NOT_DECLARED:
            return Unranked.NOT_HELD_OUT
        if self.sample.in_progress(row["model"]):
            return Unranked.IN_PROGRESS
        if self.sample.track:
            if row["n"] < max(tests, 1):
                return Unranked.MISSES_TESTS
            if row["fitted"]:
                return Unranked.FITTED
            if row["zero_predictions"] and not METRICS[self.rank_by].takes_zero:
                return Unranked.ZERO_PREDICTIONS
        elif row["n"] < FEWEST_RANKED:
            return Unranked.FEW_TESTS
        elif row["n"] < NARROW_SHARE * widest:
            return Unranked.NARROW
        return Unranked.NO_FIGURE if math.isnan(self._score(row)) else None

    def _missed_tests(self, model: str, tests: Positions) -> str:
        """Say why a model misses some tests, and name them if they are few."""
        results = self.results[model]
        missed = tests[np.isnan(results.ratios[tests])]
        counts = dict(zip(STATUSES, np.bincount(results.statuses[missed]).tolist(), strict=False))
        causes = [
            f"{counts[name]:,} {why}" for name, why in _WHY_MISSED.items() if counts.get(name)
        ]
        text = ""
        if 0 < len(missed) <= 3 < len(tests):
            names = self.sample.scores.specimens["specimen"].take(self.sample.rows[missed])
            text = f", not {' or '.join(names)}"
        return f"{text} ({', '.join(causes)})" if causes else text

    def _add_ties(self, ranked: list[Row], tests: Positions) -> None:
        """Add the rank intervals and the `Standing` to the ranked rows."""
        comparison = self._compare(self.rank_by, [row["model"] for row in ranked], tests)
        if comparison.shortfall or not METRICS[self.rank_by].loss:
            return
        for row in ranked:
            model = row["model"]
            row["rank_low"], row["rank_high"] = comparison.rank_interval(model)
            others = (other for other in comparison.models if other != model)
            row["tied_with"] = "; ".join(m for m in others if not comparison.differ(m, model))
            row["standing"] = Standing.SELF_DECLARED.value if self.sample.methods >= 3 else ""
        if self.sample.methods < 3 or not (rows := sorted(contenders(ranked), key=sort_key)):
            return
        if len(rows) < len(ranked):
            comparison = self._compare(self.rank_by, [row["model"] for row in rows], tests)
        standing = rows[0]["standing"] = Standing.BEST.value
        for row in rows[1:]:
            # An erratic model is hard to tell from any other. Once a better one is clearly worse
            # than the best, it is not called tied.
            if comparison.rank_interval(row["model"])[0] > 1:
                standing = Standing.WORSE.value
            elif standing in (Standing.BEST, Standing.TIED):
                standing = Standing.TIED.value
            else:
                standing = Standing.PROBABLY_WORSE.value
            row["standing"] = standing

    def _against(self, rival: str, model: str, tests: Positions) -> Row:
        """Return the `PAIRED` columns of an unranked model."""
        covered = tests[~np.isnan(self.results[model].ratios[tests])]
        pair = self._compare("demerit_points", [model, rival], covered)
        theirs, (low, high, _) = pair.figures[rival], pair.interval(model, rival)
        figures = (rival, theirs, pair.figures[model] - theirs, low, high)
        return dict(zip(PAIRED, figures, strict=True))

    def _compare(self, metric: str, models: list[str], tests: Positions) -> PairedComparison:
        among = np.zeros(len(self.sample.rows), dtype=bool)
        among[tests] = True
        ratios = {model: self.results[model].ratios_for(metric)[tests] for model in models}
        return PairedComparison(metric, ratios, self.studies.among(among), self.resampling)
