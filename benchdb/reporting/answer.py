"""A track's verdict: one sentence, made from its figures."""

from collections.abc import Sequence

import numpy as np

from benchdb.adapter.learner import SELF_DECLARED
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.selection.studies import Shortfall
from benchdb.stats.significance import shortfall
from benchdb.stats.tracks.sensitivity import Check, Claims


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
