"""A track's answer in at most three short sentences, and its other caveats.

The sentences say which models to use and how they err, whether they beat the baseline, and the
caveat that matters most. They are made from the leaderboard, so the two always agree.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchdb.adapter.learner import HELD_OUT, SELF_DECLARED
from benchdb.stats.metrics import METRICS
from benchdb.stats.ranking import (
    POINTS_FOR_NOTHING,
    SCATTER_AND_BIAS,
    Standing,
    Unranked,
    contenders,
)
from benchdb.stats.selection.baselines import BASELINES
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.selection import Selection
from benchdb.stats.tracks.findings import Findings
from benchdb.stats.tracks.head_to_head import HeadToHead, head_to_head
from benchdb.stats.tracks.sensitivity import Check, check_sensitivity

_MOST_WORDS = 60
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class _Caveat(NamedTuple):
    """A caveat as the answer says it, and as the list does if that is in more detail."""

    short: str
    full: str = ""


class Answer:
    """What a track's tests say, in words.

    Args:
        sample: The track's tests, with its baselines.
        board: Their leaderboard in the track's own order.

    Attributes:
        leaders: The best model, then those that are about as good.
        baseline: The baseline that scatters least.
    """

    def __init__(self, sample: Sample, board: pd.DataFrame) -> None:
        self._sample = sample
        self._rows: dict[str, dict[str, Any]] = {r["model"]: r for r in board.to_dict("records")}
        eligible = contenders(self._rows.values())
        self._models = [row["model"] for row in eligible]
        tied = (row["model"] for row in eligible if row["standing"] == Standing.TIED)
        self.leaders = (*self._models[:1], *tied)
        self._findings = Findings(sample, self._models, board["ranked_by"].iloc[0])
        self.baseline = self._findings.baseline

    @property
    def text(self) -> str:
        """The answer."""
        return self._text_and_caveats[0]

    @property
    def caveats(self) -> tuple[str, ...]:
        """The caveats that the answer leaves out or shortens, the most important first."""
        return self._text_and_caveats[1]

    @property
    def wins(self) -> tuple[str, ...]:
        """("scatter",) if some model scatters clearly less than the baseline."""
        return ("scatter",) if self._findings.beat_baseline else ()

    @property
    def checks(self) -> list[dict[str, Any]]:
        """The rows of the sensitivity table."""
        return [
            {
                "without": check.without,
                "n": len(check.findings.sample.rows),
                "studies": check.findings.studies.named,
                "leader": check.findings.leader if check.is_possible else "",
                "wins_on_points": None,
                "wins_on_scatter": bool(check.findings.beat_baseline)
                if check.is_possible
                else None,
            }
            for check in self._checks
        ]

    @property
    def method(self) -> list[str]:
        """How to read the leaderboard."""
        order = "Models are ranked by demerit points."
        if self._findings.metric == SCATTER_AND_BIAS:
            order = (
                "Models are ranked by log error (scatter and bias together), as predicting nothing "
                f"would score only {POINTS_FOR_NOTHING} points."
            )
        best = next(b for b in BASELINES[self._sample.scores.kind] if b.id == self.baseline)
        # The name alone could be taken for full composite action, which scatters more.
        formula = f", {best.formula}" if self._sample.scores.kind == "flexure" else ""
        notes = [
            order,
            f"The baseline to beat is {best.name}{formula}. Its constant is fitted to the other "
            "selected studies, and does not count in its scatter.",
            total_shear_note(list(self._rows.values())),
        ]
        return list(filter(None, notes))

    @cached_property
    def head_to_head(self) -> HeadToHead | None:
        """The direct comparison that the track shows first, if it has one."""
        return head_to_head(self._sample)

    @cached_property
    def _checks(self) -> list[Check]:
        testable = self._models and not self._findings.shortfall
        return check_sensitivity(self._findings, self.leaders) if testable else []

    @cached_property
    def _text_and_caveats(self) -> tuple[str, tuple[str, ...]]:
        if not len(self._sample.rows):
            return _no_tests(self._sample.selection), ()
        caveats = list(self._caveats())
        if not self._models:
            sentences = [self._why_none_is_ranked(), self._too_few()]
        elif self._findings.shortfall:
            sentences = [self._leader(), self._pair(), self._too_few()]
        else:
            sentences = [self._leader(), self._rivals_and_baseline(named=True)]
            if _words(*sentences, *(caveat.short for caveat in caveats[:1])) > _MOST_WORDS:
                sentences[1] = self._rivals_and_baseline(named=False)
        sentences = list(filter(None, sentences))
        listed = [caveat.full or caveat.short for caveat in caveats]
        if caveats and len(sentences) < 3:
            sentences.append(caveats[0].short)
            listed = listed if caveats[0].full else listed[1:]
        return " ".join(sentences), tuple(listed)

    def _leader(self) -> str:
        row = self._rows[self._models[0]]
        name, mean = self._name(row["model"]), row["mean"]
        if self._outranking():
            name = f"Of the models that benchdb runs, {name}"
        points = f"{row['demerit_points']:.0f}"
        if len(self._models) == 1:
            return f"{name} is the only model ranked, with {points} demerit points{_bias(mean)}."
        if self._findings.metric == SCATTER_AND_BIAS:
            return (
                f"{name} leads on scatter and bias combined{_bias(mean)} (points cannot tell a "
                "good model from predicting nothing)."
            )
        return f"{name} has the fewest demerit points ({points}){_bias(mean)}."

    def _rivals_and_baseline(self, *, named: bool) -> str:
        leader, *tied = self.leaders
        winners, baseline = self._findings.beat_baseline, self._baseline_name(self.baseline)
        names = list(map(self._name, tied))
        if not tied:
            rivals = "No other model does as well" if self._models[1:] else ""
        elif named and (len(tied) == 1 or (len(tied) == 2 and " and " not in " ".join(names))):
            rivals = f"{' and '.join(names)} {_do(len(tied))} about as well"
        else:
            others = f"{_number(len(tied))} other{'s' * (len(tied) > 1)}"
            rivals = f"{others.capitalize()} {_do(len(tied))} about as well"

        subject = "the leader" if tied else "it"
        if self._findings.incomplete:
            name, lacking = next(iter(self._findings.incomplete.items()))
            outcome = f"{self._baseline_name(name)} lacks {lacking:,} of the tests, so no win over "
            outcome += "the baseline can be claimed"
        elif not winners:
            nobody = "none scatters" if self._models[1:] else "it does not scatter"
            outcome = f"{nobody} clearly less than {baseline}"
        elif leader in winners:
            outcome = f"{subject} scatters clearly less than {baseline} {self._scatters(leader)}"
        elif winner := next((model for model in winners if model in tied), ""):
            outcome = f"{self._name(winner)}, but not the leader, scatters clearly less than "
            outcome += f"{baseline} {self._scatters(winner)}"
        else:
            # Low scatter must not recommend a model that is far off on average.
            nobody = "none of these scatters" if tied else "it does not scatter"
            outcome = f"{nobody} clearly less than {baseline}"
        return f"{rivals}, and {outcome}." if rivals else f"{outcome[0].upper()}{outcome[1:]}."

    def _pair(self) -> str:
        if not (pair := self.head_to_head):
            return ""
        sentence, ids = head_to_head_sentence(pair), self._sample.scores.array("specimen_id")
        # Someone who has added tests must not take these beams for the track's.
        has_others = not np.isin(ids[self._sample.rows], pair.tests["specimen_id"]).all()
        return f"{sentence[:-1]} from its publication." if has_others else sentence

    def _too_few(self) -> str:
        if not (few := self._findings.shortfall):
            return ""
        study, test = ("study is", "test is") if few.found == 1 else ("studies are", "tests are")
        cause = {
            "few-studies": f"{_number(few.found).capitalize()} {study} too few",
            "few-tests": f"{_number(few.found).capitalize()} {test} too few",
            "unknown-studies": "Too many tests are of unknown study",
            "dominant-study": "Too many tests come from one study",
        }[few.code]
        return f"{cause} to confirm a leader or beat the baseline."

    def _why_none_is_ranked(self) -> str:
        tests = len(self._sample.rows)
        rows = [row for row in self._rows.values() if not row["baseline"]]
        if all(self._sample.waiting(row["model"]) for row in rows):
            return "No model is ranked, because the tests have not all been scored yet."
        if any(pd.notna(row["rank"]) for row in rows):
            return "Only outside predictions are ranked, and benchdb cannot confirm their training."
        if any(row["n"] == tests and row["fitted"] for row in rows):
            return "No model is ranked, because those that predict every test were fitted to them."
        return "No model is ranked, because none that qualifies predicts every test."

    def _caveats(self) -> Iterator[_Caveat]:
        """Yield the caveats, the most important first."""
        for row in self._outranking():
            yield _Caveat(
                "An outside entry ranks higher, on its author's word that it was held out.",
                f"{self._name(row['model'])} ranks higher, but only its author vouches that it "
                "was not trained on these studies.",
            )
        if self._models:
            yield from self._about_the_leader()
        checked = self._sample.checked_share
        if not checked:
            yield _Caveat("No test has been checked against its paper.")
        elif checked < 100:
            unchecked = len(self._sample.rows) - round(checked * len(self._sample.rows) / 100)
            yield _Caveat(f"The tests include {unchecked:,} not yet checked against a paper.")
        for row in (row for row in self._rows.values() if row["warning"]):
            yield _Caveat(
                "An outside entry may have been trained on these studies.",
                f"{self._name(row['model'])}: {row['warning']}",
            )
        yield from self._about_the_evidence()

    def _about_the_leader(self) -> Iterator[_Caveat]:
        leader = self._models[0]
        row, possible = self._rows[leader], [c for c in self._checks if c.is_possible]
        if upset := [c for c in possible if c.findings.leader not in self.leaders]:
            yield _without("A model that is worse here leads", upset)
        yield from self._better_on_fewer_tests()
        winners = self._findings.beat_baseline
        named = leader if leader in winners else next((m for m in winners if m in self.leaders), "")
        if lost := [c for c in possible if named and named not in c.findings.beat_baseline]:
            yield _without("That win over the baseline is lost", lost)
        if row["origin"] == "memory":
            yield _Caveat("The leader's equations are from memory, not from their source.")
        if row["sensitive_to"]:
            yield _Caveat(f"The leader's figures depend on our {row['sensitive_to']}.")
        if row["extrapolated_share"] > 50:
            share = f"{row['extrapolated_share']:.0f} %"
            yield _Caveat(f"The leader is outside its validity range on {share} of the tests.")
        fewest = min((self._rows[m] for m in self._models), key=lambda row: row["demerit_points"])
        if fewest["demerit_points"] < min(row["demerit_points"], POINTS_FOR_NOTHING):
            points = f"{fewest['demerit_points']:.0f}"
            yield _Caveat(f"{self._name(fewest['model'])} has the fewest points ({points}).")
        if row["training"] == HELD_OUT:
            yield _Caveat("Another split into training folds can change this answer.")

    def _better_on_fewer_tests(self) -> Iterator[_Caveat]:
        """Name the models that are behind only for the tests that they miss or predict as zero."""
        ratios, losses = self._sample.ratios, METRICS[self._findings.metric].losses
        leader = self._models[0]
        for model, row in self._rows.items():
            misses = row["unranked_code"] == Unranked.MISSES_TESTS and not row["fitted"]
            if not (misses or model in self._models[1:]) or row["training"] == SELF_DECLARED:
                continue
            own = np.isfinite(ratios[model])
            if own.mean() < 0.5 or own.all():
                continue
            if losses(ratios[model][own]).mean() < losses(ratios[leader][own]).mean():
                which = "that it covers" if misses else "where it does not predict zero"
                yield _Caveat(
                    f"{self._name(model)} does better on the {own.sum():,} tests {which}."
                )

    def _about_the_evidence(self) -> Iterator[_Caveat]:
        winners = self._findings.beat_baseline
        if winners and not set(winners) & set(self.leaders):
            name, mean = self._name(winners[0]), self._rows[winners[0]]["mean"]
            yield _Caveat(
                f"{name} does scatter clearly less than the baseline, but is worse overall, with a "
                f"mean ratio of {mean:.2f}."
            )
        possible = [check for check in self._checks if check.is_possible]
        if changed := [c for c in possible if c.findings.leader in self.leaders[1:]]:
            yield _without("One of the tied models leads", changed)
        if not winners and (won := [check for check in possible if check.findings.beat_baseline]):
            yield _without("A model does beat the baseline", won)
        if impossible := [check for check in self._checks if not check.is_possible]:
            yield _without("Too few tests remain to check the answer", impossible)
        scores, rows = self._sample.scores, self._sample.rows
        if len(set(scores.array("dataset")[rows])) == 1:
            yield _Caveat("All the tests come from one dataset.")
        if inferred := int(scores.array("inferred")[rows].sum()):
            yield _Caveat(f"The study is inferred, not stated, for {inferred:,} of the tests.")

    def _outranking(self) -> list[dict[str, Any]]:
        """Return the self-declared entries that rank above the leader, or level with it."""
        best = self._rows[self._models[0]]["rank"] if self._models else 0
        ranked = (row for row in self._rows.values() if pd.notna(row["rank"]))
        return [row for row in ranked if row["training"] == SELF_DECLARED and row["rank"] <= best]

    def _scatters(self, model: str) -> str:
        own, theirs = (self._rows[name]["log_std"] for name in (model, self.baseline))
        return f"({own:.2f} against {theirs:.2f})"

    def _name(self, model: str) -> str:
        return short_name(model, self._rows)

    def _baseline_name(self, baseline: str) -> str:
        return str(self._sample.scores.models[baseline].declaration["name"])


def short_name(model: str, rows: Mapping[str, Mapping[str, Any]]) -> str:
    """Return what a sentence calls a model: "Oller 2005" for "Oller 2005, peeling criterion".

    The part after the comma stays, in brackets, if the first part does not identify the model
    among the ``rows`` of a leaderboard.
    """
    title = str(rows[model]["title"])
    source, _, detail = title.partition(", ")
    if not detail[:1].islower():
        return title
    namesakes = [row for row in rows.values() if row["n"] and row["title"].startswith(source)]
    if len(namesakes) == 1 and rows[model]["training"] != HELD_OUT:
        return source
    return title if "(" in detail else f"{source} ({detail})"


def head_to_head_sentence(pair: HeadToHead) -> str:
    """Say how often the first of two models is the closer one."""
    first, second = pair.names.values()
    overall = pair.summary.iloc[0]
    return (
        f"The {first} is closer than the {second} on {overall['closer']} of {overall['n']} beams."
    )


def range_sentence(pair: HeadToHead) -> str:
    """Say where the tests lie in the range of the first of two models."""
    overall = pair.summary.iloc[0]
    return (
        f"Of the {overall['n']}, {overall['inside']} lie inside its range, {overall['below']} "
        f"below it and {overall['above']} above it. Beams count here even if they lack an "
        "input that the leaderboard's other models need."
    )


def total_shear_note(rows: Sequence[Mapping[str, Any]]) -> str:
    """Explain the columns on total shear of a leaderboard; "" if no test gives a total."""
    tests, with_total = (max((row.get(n, 0) for row in rows), default=0) for n in ("n", "total_n"))
    if not with_total:
        return ""
    which = "" if with_total == tests else f", for the {with_total:,} tests that give it,"
    return f"The ratio on total shear{which} takes the control beam's strength as known."


def _no_tests(selection: Selection) -> str:
    if selection == Selection(selection.kind, track=selection.track, run=selection.run):
        return "There are no tests in this track yet."
    return "No test of this track matches the selection."


def _bias(mean: float) -> str:
    if pd.isna(mean):
        return ""
    percent = f"{100 * abs(mean - 1):.0f}"
    if percent == "0":
        return ", and tests match it on average"
    return f", and tests {'exceed' if mean > 1 else 'fall below'} it by {percent} % on average"


def _without(what: str, checks: Sequence[Check]) -> _Caveat:
    """Say what happens without some tests. Only the full form names datasets."""
    first = "one of the datasets" if checks[0].is_dataset else checks[0].without
    parts = [f"the dataset {c.without}" if c.is_dataset else c.without for c in checks]
    short, full = (f"{what} without {text}." for text in (first, ", or without ".join(parts)))
    return _Caveat(short, full if full != short else "")


def _number(count: int) -> str:
    return _NUMBERS[count] if count < len(_NUMBERS) else f"{count:,}"


def _do(count: int) -> str:
    return "does" if count == 1 else "do"


def _words(*sentences: str) -> int:
    return sum(len(sentence.split()) for sentence in sentences)
