"""Everything that is said of one track, and the table of all tracks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from benchdb.errors import UsageError
from benchdb.reporting.answer import Answer
from benchdb.reporting.notes import ranking_notes
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.leaderboards import leaderboard
from benchdb.stats.ranking import PAIRED, Unranked
from benchdb.stats.repeatability import FEWEST_REPEATS, replicates_of
from benchdb.stats.selection.apply import beside_baselines, scores_for_board, select
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies
from benchdb.stats.selection.track import Track
from benchdb.stats.significance import shortfall
from benchdb.stats.tracks.head_to_head import HeadToHead

if TYPE_CHECKING:
    from benchdb._compat.earlier_verdicts import EarlierAnswer

_OVERVIEW = (
    *("track", "kind", "n", "studies", "leaders", "verdict", "version", "title", "question"),
    *("baseline", "noise_floor", "checked_share", "definition", "caveats", "waiting"),
)
_CHECKS = ("without", "n", "studies", "leader", "wins_on_points", "wins_on_scatter")


@dataclass(frozen=True, eq=False)
class TrackReport:
    """A track's answer, leaderboard and checks. Get one from `Bench.track`.

    Each part is computed when it is first used.

    Attributes:
        track: The track's definition.
        sample: Its tests and ratios, with the baselines, for charts and further analyses.

    Example:
        >>> report = bench.track("nsm-shear")
        >>> answer, caveats = report.verdict, report.caveats
        >>> board = report.board[["rank", "model", "mean", "cov", "p05", "demerit_points"]]
    """

    track: Track
    sample: Sample

    @property
    def verdict(self) -> str:
        """The answer: which models to use, whether they beat the baseline, and the main caveat."""
        return self._answer.text

    @property
    def caveats(self) -> list[str]:
        """The other caveats, the most important first."""
        return list(self._answer.caveats)

    @cached_property
    def board(self) -> pd.DataFrame:
        """The `leaderboard` in the track's own order."""
        return leaderboard(self.sample)

    @property
    def ranked_by(self) -> str:
        """The statistic that orders the board: "demerit_points" or "log_rmse"."""
        return str(self.board["ranked_by"].iloc[0])

    @property
    def n(self) -> int:
        """The number of tests."""
        return len(self.sample.rows)

    @property
    def waiting(self) -> int:
        """The new or edited tests that wait for scores. If any, this is the last complete board."""
        return self.sample.scores.waiting

    @property
    def studies(self) -> int:
        """The number of studies."""
        return self._studies.named

    @property
    def shortfall(self) -> str:
        """Why models cannot be told apart, such as "too few studies (3; it takes 6)"; or ""."""
        return str(shortfall(self._studies, Resampling()) or "")

    @property
    def leaders(self) -> tuple[str, ...]:
        """The best model, then those that are about as good. With a `shortfall`, the best alone."""
        return self._answer.leaders

    @property
    def baseline(self) -> str:
        """The id of the best baseline."""
        return self._answer.baseline

    @property
    def wins(self) -> tuple[str, ...]:
        """Where a model clearly beats the baseline: ("scatter",) or (). Version 1 adds "points"."""
        return self._answer.wins

    @property
    def checks(self) -> pd.DataFrame:
        """The leader, and whether the baseline is beaten, without some doubtful tests."""
        return pd.DataFrame(self._answer.checks, columns=list(_CHECKS))

    @property
    def head_to_head(self) -> HeadToHead | None:
        """On ``nsm-shear``, the proposed model against the debonding model; else None."""
        return self._answer.head_to_head

    @property
    def apart(self) -> pd.DataFrame:
        """The unranked models that predict some tests: why, and their points against a rival's."""
        board = self.board[self.board["unranked_code"] != Unranked.BASELINE]
        rows = board[board["rank"].isna() & (board["n"] > 0)]
        columns = ["model", "title", "unranked", "n", "demerit_points", *PAIRED]
        return rows[columns].reset_index(drop=True)

    @property
    def noise_floor(self) -> float:
        """The standard deviation of ln(result) among replicates; NaN if there are too few."""
        return replicates_of(self.sample).floor

    @property
    def checked_share(self) -> float:
        """The percentage of the tests that have been checked against their original papers."""
        return self.sample.checked_share

    @property
    def key_notes(self) -> list[str]:
        """The few sentences that are needed to read the board."""
        return list(self._answer.method) if self.n else []

    @property
    def method(self) -> list[str]:
        """The `key_notes`, and how repeatable the tests are."""
        if not self.n:
            return []
        replicates = replicates_of(self.sample)
        floor = f"{replicates.floor:.2f} in ln(ratio), from {replicates.tests:,} replicates"
        known = replicates.repeats >= FEWEST_REPEATS
        noise = floor if known else "unknown, with too few replicates"
        return [*self.key_notes, f"Noise floor: {noise}."]

    def notes(self, *, plain: bool = False) -> list[str]:
        """Return all the notes on the board. ``plain`` gives titles in place of ids."""
        return [*ranking_notes(self.board, plain=plain), *self.method]

    @cached_property
    def _studies(self) -> Studies:
        return Studies.of(self.sample)

    @cached_property
    def _answer(self) -> Answer | EarlierAnswer:
        if self.track.methods >= 3:
            return Answer(self.sample, self.board)
        from benchdb._compat.earlier_verdicts import EarlierAnswer

        return EarlierAnswer(self.sample, self.board)


def checks_for_reading(report: TrackReport) -> pd.DataFrame:
    """Return a report's `checks` with "yes" and "no", and without a column that it never fills."""
    checks = report.checks
    wins = {name: checks[name].map({True: "yes", False: "no"}) for name in _CHECKS[-2:]}
    return checks.assign(**wins).drop(columns=["wins_on_points"] * (report.track.methods >= 3))


def assess(sample: Sample) -> TrackReport:
    """Return the report of a sample that was selected with a ``track``."""
    if sample.track is None:
        raise UsageError("This selection is of no track.")
    return TrackReport(sample.track, beside_baselines(sample))


def assess_all(*scores: Scores, checked: bool = False) -> list[TrackReport]:
    """Return the report of each current track of these kinds of test, the built-in ones first.

    A past run does not list the tracks that only later methods brought.
    """
    by_kind, reports = {each.kind: each for each in scores}, []
    for track in scores[0].tracks:
        own = by_kind.get(track.kind)
        if own and track.current and track.methods <= max(own.methods, 2):
            selection = Selection(track.kind, track=track.id, checked=checked, run=own.run)
            reports.append(assess(select(scores_for_board(own, selection), selection)))
    return reports


def overview(reports: Iterable[TrackReport]) -> pd.DataFrame:
    """Return a table with a row for each track, with its ``verdict`` and ``caveats``."""
    rows = [
        (
            *(each.track.id, each.track.kind, each.n, each.studies, "; ".join(each.leaders)),
            *(each.verdict, each.track.version, each.track.title, each.track.question),
            *(each.baseline, each.noise_floor, each.checked_share, each.track.definition),
            *(" ".join(each.caveats), each.waiting),
        )
        for each in reports
    ]
    return pd.DataFrame(rows, columns=list(_OVERVIEW))
