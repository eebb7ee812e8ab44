"""A track's verdict by version 2 of the methods, so that ``TRACK@1`` and old runs repeat.

Baselines were ranked among the models then, and the verdict was one long sentence. Do not change
this module. The present answer is in `benchdb.reporting.answer`.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from benchdb.adapter.learner import SELF_DECLARED
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.selection.apply import beside_baselines, select
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import Shortfall, Studies
from benchdb.stats.significance import PairedComparison, shortfall
from benchdb.stats.tracks.sensitivity import subsets_to_check

_SATURATED = 150


class EarlierAnswer:
    """It has the attributes of `benchdb.reporting.answer.Answer`."""

    head_to_head = None

    def __init__(self, sample: Sample, board: pd.DataFrame) -> None:
        ranked = board[board["rank"].notna()]
        claims = Claims(sample, list(ranked["model"][~ranked["baseline"]]))
        testable = claims.models and not shortfall(claims.studies, Resampling())
        done = checks(claims) if testable else []
        races = {"points": claims.points, "scatter": claims.scatter} if len(sample.rows) else {}
        self.text = verdict(claims, done)
        self.leaders = claims.points.leaders if claims.models else ()
        self.baseline: str = next(iter([*ranked["model"][ranked["baseline"]], *sample.baselines]))
        self.wins = tuple(k for k, race in races.items() if any(map(race.wins, race.models[:1])))
        self.checks: list[dict[str, Any]] = list(map(asdict, done))
        self.method = [
            "A baseline is a size times one constant, fitted on the other studies. Rescaled points "
            "follow one such factor; like the scatter of ln(ratio), they ignore the safety level."
        ]
        if board["demerit_points"].min() > _SATURATED:
            self.method.append(
                "Predicting no strength at all would score 200 points, so here points say little: "
                "go by the scatter."
            )
        if not shortfall(claims.studies, Resampling()):
            self.method.append(
                f"Ranks have 95 % intervals, from resampling the {claims.studies.named:,} studies. "
                "A model that could be first is tied for it."
            )
        if inferred := int(sample.scores.array("inferred")[sample.rows].sum()):
            self.method.append(f"The studies of {inferred:,} tests are inferred.")
        self.caveats = (
            "This track keeps the methods of an earlier release until it is saved again."
            if sample.track and sample.track.saved_in
            else "This version of the track keeps the methods of an earlier release.",
        )


class Race:
    """The ranked models and the baselines on one criterion."""

    def __init__(self, sample: Sample, models: Sequence[str], criterion: str, studies: Studies):
        ratios = {name: sample.judged(name) for name in (*models, *sample.baselines)}
        self.contest = PairedComparison(criterion, ratios, studies, Resampling())
        self.figures = self.contest.figures
        order = sorted(self.contest.models, key=self.figures.__getitem__)
        self.models = [name for name in order if name in models]
        """Best first, as are the ``baselines``."""
        self.baselines = [name for name in order if name not in models]
        self.lacking = [name for name in sample.baselines if np.isnan(ratios[name]).any()]
        """Baselines that miss some tests. One might be the strongest, so nobody wins."""

    @cached_property
    def leaders(self) -> tuple[str, ...]:
        """The best model, then those that no model clearly beats, if the tests can tell."""
        best, *others = self.models
        unbeaten = (m for m in others if not any(self.contest.beats(k, m) for k in self.models))
        return (best,) if self.contest.shortfall else (best, *unbeaten)

    def wins(self, model: str) -> bool:
        """Whether it beats every baseline, allowing for its being picked from among the models."""
        racing = model in self.models and bool(self.baselines) and not self.lacking
        return racing and all(self.contest.beats(model, name) for name in self.baselines)


@dataclass(frozen=True, eq=False)
class Claims:
    """The races on one set of tests."""

    sample: Sample
    models: Sequence[str]

    @cached_property
    def studies(self) -> Studies:
        return Studies.of(self.sample)

    @cached_property
    def points(self) -> Race:
        return Race(self.sample, self.models, "demerit_points", self.studies)

    @cached_property
    def scatter(self) -> Race:
        return Race(self.sample, self.models, "log_std", self.studies)


@dataclass(frozen=True)
class Check:
    """The verdict's claims again, ``without`` some of the tests."""

    without: str
    is_dataset: bool
    n: int
    studies: int
    leader: str = ""
    """The model with the fewest points. Empty if too few tests remain to say anything."""
    still_clear: bool = True
    """False if the whole track's leader was clear of the other models, and is not here."""
    wins_on_points: bool | None = None
    """Whether the whole track's leader beats the baselines here."""
    wins_on_scatter: bool | None = None
    """Whether the model that scatters least on the whole track does."""


def checks(whole: Claims) -> list[Check]:
    """Leave out each dataset in turn, the flagged tests, and those with assumed inputs."""
    leader, steadiest = whole.points.models[0], whole.scatter.models[:1]
    done = []
    for without, is_dataset, selection in subsets_to_check(whole.sample):
        sample = select(whole.sample.scores, replace(selection, models=whole.models))
        # A test's other copy may now count, and a submission may have no prediction for that.
        # Only a contender may narrow the tests: any other model then sits this check out.
        sample = beside_baselines(sample).shared_by(*whole.points.leaders, *steadiest)
        part = Claims(sample, whole.models)
        check = Check(without, is_dataset, len(sample.rows), part.studies.named)
        if not shortfall(part.studies, Resampling()) and leader in part.points.models:
            figures, first = part.points.figures, part.points.models[0]
            check = replace(
                check,
                leader=leader if figures[leader] <= figures[first] else first,
                still_clear=len(whole.points.leaders) > 1 or part.points.leaders == (leader,),
                wins_on_points=part.points.wins(leader),
                wins_on_scatter=any(map(part.scatter.wins, steadiest)),
            )
        done.append(check)
    return done


def verdict(claims: Claims, checks: Sequence[Check]) -> str:
    """Who leads, whether that beats the baseline, and whether it survives the ``checks``."""
    sample = claims.sample
    if not len(sample.rows):
        return "There are no tests in this track yet."
    if not claims.models:
        return _nobody(claims)
    if claims.points.contest.shortfall:
        return _order_only(claims)
    if lacking := claims.points.lacking:
        missed = np.isnan(sample.ratios[lacking[0]]).sum()
        return (
            f"{_lead(claims)}; no win can be claimed while {_name(claims, lacking[0])} lacks "
            f"{missed:,} of the tests, for want of an input or a score."
        )
    clauses = (_lead(claims), _scatter(claims), _survival(claims, checks))
    return "; ".join(filter(None, clauses)) + "."


def _nobody(claims: Claims) -> str:
    sample, few = claims.sample, shortfall(claims.studies, Resampling())
    why = "none predicts them all without having been fitted on them"
    if all(sample.waiting(name) for name in sample.models if name not in sample.baselines):
        why = "they have not all been scored yet"
    besides = f", and {_as_clause(few)}" if few else ""
    return f"No model is ranked on these {len(sample.rows):,} tests: {why}{besides}."


def _as_clause(few: Shortfall | None) -> str:
    return f"there are {few}" if few and few.code in ("few-studies", "few-tests") else str(few)


def _name(claims: Claims, model: str) -> str:
    scores = claims.sample.scores
    own_word = scores.models[model].declaration.get("training") == SELF_DECLARED
    # Titles hold commas, which would otherwise read as the sentence's own.
    return f"“{scores.titles[model]}”" + " (self-declared as held out)" * own_word


def _order_only(claims: Claims) -> str:
    race, scatter = claims.points, claims.scatter
    leader, steadiest = race.models[0], next(iter(scatter.models), "")
    points = [f"{race.figures[leader]:.0f}"]
    points += [f"the no-mechanics baseline has {race.figures[b]:.0f}" for b in race.baselines[:1]]
    text = f"Of the models, {_name(claims, leader)} has the fewest demerit points"
    text += f" ({'; '.join(points)})"
    if steadiest and len(race.models) > 1:
        who = "" if steadiest == leader else f"{_name(claims, steadiest)} "
        text += f" and {who}the least scatter ({scatter.figures[steadiest]:.2f})"
    return f"{text}, but the order may be chance: {_as_clause(race.contest.shortfall)}."


def _lead(claims: Claims) -> str:
    race = claims.points
    contest, (leader, *tied) = race.contest, race.leaders
    name, points = _name(claims, leader), f"{race.figures[leader]:.0f} demerit points"
    text = f"{name} leads the models with {points}"
    if len(race.models) == 1:
        text = f"{name}, the only ranked model, has {points}"
    elif len(tied) == 1:
        text += f", tied with {_name(claims, tied[0])}"
    else:
        text += f", tied with {len(tied)} others" if tied else ", clear of the rest"
    if race.lacking or not race.baselines:
        return text
    baseline = race.baselines[0]
    outcome = "but does not clearly beat"
    if race.wins(leader):
        outcome = "and beats"
    elif contest.beats(baseline, leader):
        outcome = "but loses to"
    elif race.figures[baseline] <= race.figures[leader]:
        outcome = "but does not beat"
    return f"{text}, {outcome} the no-mechanics baseline ({race.figures[baseline]:.0f})"


def _scatter(claims: Claims) -> str:
    """Points reward a conservative level. Scatter does not."""
    race = claims.scatter
    if not (race.models and race.baselines):
        return ""
    best = race.models[0]
    figures = f"{race.figures[best]:.2f} against {race.figures[race.baselines[0]]:.2f}"
    who = "it" if best == claims.points.models[0] else _name(claims, best)
    if race.wins(best):
        return f"{who} scatters least, clearly less than the baseline ({figures})"
    return f"{who} scatters least of the models, but not clearly less than the baseline ({figures})"


def _survival(claims: Claims, checks: Sequence[Check]) -> str:
    leader, made = claims.points.models[0], [check for check in checks if check.leader]
    on_points = claims.points.wins(leader)
    on_scatter = any(map(claims.scatter.wins, claims.scatter.models[:1]))
    changes = {
        "the leader changes": [c for c in made if c.leader != leader],
        "the lead becomes a tie": [c for c in made if c.leader == leader and not c.still_clear],
        _turn("points", on_points): [c for c in made if c.wins_on_points != on_points],
        _turn("scatter", on_scatter): [c for c in made if c.wins_on_scatter != on_scatter],
    }
    parts = [f"{what} without {_any_of(where)}" for what, where in changes.items() if where]
    if made and not parts:
        every_dataset = all(check.leader for check in checks if check.is_dataset)
        parts = [f"this holds without {_any_of(made, whole=every_dataset)}"]
    limits = []
    if impossible := [check for check in checks if not check.leader]:
        limits.append(f"too few tests remain to check it without {_any_of(impossible)}")
    if not any(check.is_dataset for check in checks):
        limits.append("all the tests come from one dataset")
    return "; ".join(filter(None, (_listed(parts, ", and"), _listed(limits, ", and"))))


def _turn(criterion: str, won: bool) -> str:
    return f"the win on {criterion} is lost" if won else f"it becomes a win on {criterion}"


def _any_of(checks: Sequence[Check], *, whole: bool = False) -> str:
    names = ("any one dataset" if whole and c.is_dataset else c.without for c in checks)
    return _listed(list(dict.fromkeys(names)), " or")


def _listed(items: Sequence[str], last: str) -> str:
    return f"{', '.join(items[:-1])}{last} {items[-1]}" if len(items) > 1 else "".join(items)
