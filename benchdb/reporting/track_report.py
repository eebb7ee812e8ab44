"""Everything that is said of one track, and the table of all of them."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property

import pandas as pd

from benchdb.errors import UsageError
from benchdb.reporting.answer import verdict
from benchdb.reporting.notes import ranking_notes
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.leaderboards import leaderboard
from benchdb.stats.ranking import PAIRED
from benchdb.stats.repeatability import FEWEST_REPEATS, replicates_of
from benchdb.stats.selection.apply import beside_baselines, select
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import Track
from benchdb.stats.significance import shortfall
from benchdb.stats.tracks.sensitivity import Check, Claims, checks

_SATURATED = 150
_OVERVIEW = (
    *("track", "kind", "n", "studies", "leaders", "verdict", "version", "title", "question"),
    *("baseline", "noise_floor", "checked_share", "definition"),
)


@dataclass(frozen=True, eq=False)
class TrackReport:
    """What `assess` returns. Each part is computed when it is first asked for."""

    track: Track
    sample: Sample
    """Its tests and ratios, the baselines' among them, for charts and further analyses."""

    @cached_property
    def board(self) -> pd.DataFrame:
        """The `leaderboard` by demerit points: the ranked rows, then those that stand apart."""
        return leaderboard(self.sample)

    @property
    def n(self) -> int:
        return len(self.sample.rows)

    @property
    def studies(self) -> int:
        return self._claims.studies.named

    @property
    def shortfall(self) -> str:
        """Why the ranks have no intervals, such as "too few studies (3; it takes 6)"; or empty."""
        return str(shortfall(self._claims.studies, Resampling()) or "")

    @property
    def ranked(self) -> list[str]:
        """The ids of the rows that have a rank, best first."""
        return list(self.board["model"][self.board["rank"].notna()])

    @property
    def leaders(self) -> tuple[str, ...]:
        """The best model, then those tied with it. With a `shortfall`, the best alone."""
        return self._claims.points.leaders if self._claims.models else ()

    @property
    def baseline(self) -> str:
        """The id of the baseline with the fewest points."""
        return next(iter(self._ranked(baselines=True) or self.sample.baselines))

    @property
    def wins(self) -> tuple[str, ...]:
        """Where the best model clearly beats every baseline: on "points", "scatter" or neither."""
        races = {"points": self._claims.points, "scatter": self._claims.scatter} if self.n else {}
        return tuple(name for name, race in races.items() if any(map(race.wins, race.models[:1])))

    @cached_property
    def verdict(self) -> str:
        """One sentence: who leads, whether that beats the baseline, and whether it is robust."""
        return verdict(self._claims, self._checks)

    @property
    def checks(self) -> pd.DataFrame:
        """The verdict's claims without each dataset, the flagged tests and the assumed inputs."""
        columns = ["without", "n", "studies", "leader", "wins_on_points", "wins_on_scatter"]
        return pd.DataFrame(map(asdict, self._checks), columns=columns)

    @property
    def apart(self) -> pd.DataFrame:
        """The unranked models that predict some tests: why, and their points against a rival's."""
        rows = self.board[self.board["rank"].isna() & (self.board["n"] > 0)]
        columns = ["model", "title", "unranked", "n", "demerit_points", *PAIRED]
        return rows[columns].reset_index(drop=True)

    @property
    def noise_floor(self) -> float:
        """The standard deviation of ln(result) among true replicates; NaN if there are too few."""
        return replicates_of(self.sample).floor

    @property
    def checked_share(self) -> float:
        """The percentage of its tests that have been checked against their original papers."""
        return self.sample.checked_share

    @property
    def method(self) -> list[str]:
        """How to read the board, in words for a page or the foot of a table."""
        if not self.n:
            return []
        notes = [
            "A baseline is a size times one constant, fitted on the other studies. Rescaled points "
            "follow one such factor; like the scatter of ln(ratio), they ignore the safety level."
        ]
        if self.board["demerit_points"].min() > _SATURATED:
            notes.append(
                "Predicting no strength at all would score 200 points, so here points say little: "
                "go by the scatter."
            )
        if not self.shortfall:
            notes.append(
                f"Ranks have 95 % intervals, from resampling the {self.studies:,} studies. A model "
                "that could be first is tied for it."
            )
        if inferred := int(self.sample.scores.array("inferred")[self.sample.rows].sum()):
            notes.append(f"The studies of {inferred:,} tests are inferred.")
        replicates = replicates_of(self.sample)
        floor = f"{replicates.floor:.2f} in ln(ratio), from {replicates.tests:,} replicates"
        known = replicates.repeats >= FEWEST_REPEATS
        return [*notes, f"Noise floor: {floor if known else 'unknown, with too few replicates'}."]

    def notes(self, *, plain: bool = False) -> list[str]:
        """What to say under the board. ``plain`` gives titles in place of ids."""
        return [*ranking_notes(self.board, plain=plain), *self.method]

    def _ranked(self, *, baselines: bool) -> list[str]:
        board = self.board
        return list(board["model"][board["rank"].notna() & (board["baseline"] == baselines)])

    @cached_property
    def _claims(self) -> Claims:
        return Claims(self.sample, self._ranked(baselines=False))

    @cached_property
    def _checks(self) -> list[Check]:
        return checks(self._claims) if self._claims.models and not self.shortfall else []


def assess(sample: Sample) -> TrackReport:
    """The report of a sample that was selected with a ``track``."""
    if sample.track is None:
        raise UsageError("This selection is of no track.")
    return TrackReport(sample.track, beside_baselines(sample))


def assess_all(*scores: Scores, checked: bool = False) -> list[TrackReport]:
    """The report of each current track of these kinds' scores, the built-in ones first."""
    by_kind, reports = {each.kind: each for each in scores}, []
    for track in scores[0].tracks:
        if track.current and (own := by_kind.get(track.kind)):
            selection = Selection(track.kind, track=track.id, checked=checked, run=own.run)
            reports.append(assess(select(own, selection)))
    return reports


def overview(reports: Iterable[TrackReport]) -> pd.DataFrame:
    """A row a track."""
    rows = [
        (
            *(each.track.id, each.track.kind, each.n, each.studies, "; ".join(each.leaders)),
            *(each.verdict, each.track.version, each.track.title, each.track.question),
            *(each.baseline, each.noise_floor, each.checked_share, each.track.definition),
        )
        for each in reports
    ]
    return pd.DataFrame(rows, columns=list(_OVERVIEW))
