"""Who is ranked, in which place, and why the others stand apart."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchdb.adapter.learner import NOT_DECLARED
from benchdb.stats.model_results import Account
from benchdb.stats.selection.apply import NARROW_SHARE
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.stats.selection.scores import STATUSES
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import TIE, Contest, Resampling

RANKINGS = ("demerit_points", "cov", "mean", "log_std", "rescaled_points")
FEWEST_RANKED = 5
PAIRED = ("rival", "rival_points", "difference", "difference_low", "difference_high")

_GAPS = {
    "not_applicable": "outside its scope",
    "missing_input": "without an input that it needs",
    "error": "failed",
    "unscored": "not scored yet",
}

Row = dict[str, Any]


def order(row: Row) -> tuple[float, float, float, str]:
    """For sorting: by rank, then the unranked from the widest down."""
    cov = math.inf if math.isnan(row["cov"]) else row["cov"]
    return row.get("rank", math.inf), -row["n"] * ("rank" not in row), cov, row["model"]


@dataclass(frozen=True, eq=False)
class Judge:
    """The rules by which the models of a sample are placed."""

    sample: Sample
    accounts: Mapping[str, Account]
    studies: Studies
    too_close: Mapping[str, str]
    rank_by: str
    resampling: Resampling

    def place(self, rows: list[Row], tests: Positions) -> None:
        """Add the ranks to the models' rows for one group of tests."""
        widest = max((row["n"] for row in rows), default=0)
        for row in rows:
            row["too_close"] = self.too_close.get(row["model"], "")
            row["unranked"] = self._objection(row, tests, widest)
        ranked = [row for row in rows if not row["unranked"]]
        scores = [self._score(row) for row in ranked]
        tie = 0 if self.sample.scores.as_released else TIE
        for row, own in zip(ranked, scores, strict=True):
            row["rank"] = 1 + sum(other < own - tie for other in scores)
        if not (self.sample.track and ranked):
            return
        contest = self._contest(self.rank_by, [row["model"] for row in ranked], tests)
        for row in () if contest.shortfall else ranked:
            model = row["model"]
            row["rank_low"], row["rank_high"] = contest.places(model)
            ties = (m for m in contest.models if m != model and not contest.apart(m, model))
            row["tied_with"] = "; ".join(ties)
        rival = min(ranked, key=lambda row: (row["baseline"], order(row)))["model"]
        for row in rows:
            if row["unranked"] and row["n"]:
                row |= self._paired(row["model"], rival, tests)

    def _score(self, row: Row) -> float:
        return float(abs(row["mean"] - 1) if self.rank_by == "mean" else row[self.rank_by])

    def _objection(self, row: Row, tests: Positions, widest: int) -> str:
        if row["too_close"] and (self.sample.track or not self.sample.scores.as_released):
            return f"it seems to have seen the answers: {row['too_close']}"
        if row["training"] == NOT_DECLARED:
            return "its author has not declared its predictions held out"
        if self.sample.track:
            if row["n"] < max(len(tests), 1):
                return self._gaps(row, tests)
            if row["fitted"]:
                return "it was fitted on tests of this track"
            if row["zero_predictions"] and not self.rank_by.endswith("points"):
                return "its predictions of zero give no ratio to rank it by"
        elif row["n"] < FEWEST_RANKED:
            return f"it has fewer than {FEWEST_RANKED} tests"
        elif row["n"] < NARROW_SHARE * widest:
            return "it has under a quarter of the widest model's tests"
        unknown = math.isnan(self._score(row))
        return "these tests cannot give the figure that is ranked" if unknown else ""

    def _gaps(self, row: Row, tests: Positions) -> str:
        account = self.accounts[row["model"]]
        missed = tests[np.isnan(account.ratios[tests])]
        counts = dict(zip(STATUSES, np.bincount(account.statuses[missed]).tolist(), strict=False))
        causes = [f"{counts[name]:,} {words}" for name, words in _GAPS.items() if counts.get(name)]
        reason = f"it predicts {row['n']:,} of the {len(tests):,} tests"
        if 0 < len(missed) <= 3 < len(tests):
            names = self.sample.scores.specimens["specimen"].take(self.sample.rows[missed])
            reason += f", not {' or '.join(names)}"
        return f"{reason} ({', '.join(causes)})" if causes else reason

    def _contest(self, criterion: str, models: list[str], tests: Positions) -> Contest:
        among = np.zeros(len(self.sample.rows), dtype=bool)
        among[tests] = True
        ratios = {model: self.accounts[model].judged_by(criterion)[tests] for model in models}
        return Contest(criterion, ratios, self.studies.among(among), self.resampling)

    def _paired(self, model: str, rival: str, tests: Positions) -> Row:
        covered = tests[~np.isnan(self.accounts[model].ratios[tests])]
        pair = self._contest("demerit_points", [model, rival], covered)
        theirs, (low, high, _) = pair.figures[rival], pair.interval(model, rival)
        figures = (rival, theirs, pair.figures[model] - theirs, low, high)
        return dict(zip(PAIRED, figures, strict=True))
