"""The notes under a table: out-of-date scores, and what could mislead in a ranking.

Notes name models by id, and say which command helps. With ``plain`` they are written for a page:
they give titles, and name no commands.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from benchdb._util.plurals import count
from benchdb.adapter.learner import NOT_DECLARED
from benchdb.fields import CATALOGUE, MEASURED
from benchdb.stats.ranking import FEWEST_RANKED, Unranked
from benchdb.stats.selection.description import how_to_score
from benchdb.stats.selection.rules import WITHIN_CAPACITY
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.scores import CAPACITY_MODEL, SCORED_LATER

_STALE = {
    "model changed": "the model has changed since, and these are the old version's numbers",
    "not installed": "the model is not installed here, or its plug-in was not given",
    "training changed": "its training tests have changed, and these are the old fit's numbers",
}
_EXPLAINED_ELSEWHERE = (Unranked.BASELINE, Unranked.OTHER_TECHNIQUE, Unranked.IN_PROGRESS)


def caption_of(sample: Sample, dataset: str | None = None) -> str:
    """Return the caption of a leaderboard in a paper, or of one that highlights a dataset."""
    tests = f"the track “{sample.track.title}”" if sample.track else f"{sample.scores.kind} tests"
    number = count(int((~np.isnan(sample.measured)).sum()), "test")
    side = f", for {dataset} (own) and the other tests (rest)" if dataset else ""
    result = CATALOGUE[MEASURED[sample.scores.kind]].label
    return (
        f"Statistics of measured / predicted on {tests} ({number}){side}. "
        f"Result compared: {result}. Points are Collins' demerit points, and fewer are better."
    )


def stale_notes(sample: Sample, *, plain: bool = False) -> list[str]:
    """Return the `out_of_date_notes`, and then the `progress_notes`."""
    return [*out_of_date_notes(sample, plain=plain), *progress_notes(sample, plain=plain)]


def progress_notes(sample: Sample, *, plain: bool = False) -> list[str]:
    """Return a note on the costly models that have not finished these tests, if there are any."""
    scores, selection = sample.scores, sample.selection
    left_out = selection.common and not selection.models
    unfinished = [
        f"{scores.titles[name] if plain else name} ({count(sample.waiting(name), 'test')} to go)"
        for name in (scores.stored.models if left_out else sample.models)
        if sample.in_progress(name)
    ]
    effect = "has no rank, and its figures cover only the tests that it has done"
    if selection.common:
        effect = "is not compared" if left_out else "has no rank, and limits the tests in common"
    note = f"In progress: {'; '.join(unfinished)}. Until it is done, a costly model {effect}."
    return [note] if unfinished else []


def waiting_note(sample: Sample) -> str:
    """Say how many tests wait for scores, if the sample is a track's last complete board."""
    if not (number := sample.scores.waiting):
        return ""
    return (
        f"{sample.waiting_tests} {'waits' if number == 1 else 'wait'} for scores, so this is the "
        f"last complete board, of run {sample.scores.last_run}."
    )


def out_of_date_notes(sample: Sample, *, plain: bool = False) -> list[str]:
    """Return a sentence for each way in which the scores are out of date."""
    scores, notes = sample.scores, list(filter(None, [waiting_note(sample)]))
    relied_on = [name for name in sample.models if name not in sample.baselines]
    uses_capacity = WITHIN_CAPACITY & set(sample.selection.named) or sample.track
    if uses_capacity and CAPACITY_MODEL in scores.models and CAPACITY_MODEL not in relied_on:
        relied_on.append(CAPACITY_MODEL)

    def listed(names: Iterable[str]) -> str:
        return "; ".join(scores.titles.get(n, n) for n in names) if plain else ", ".join(names)

    for state, meaning in _STALE.items():
        if names := [name for name in relied_on if scores.states.get(name) == state]:
            notes.append(f"Stale, as {meaning}: {listed(names)}.")
    submitted = [name for name in relied_on if scores.models[name].declaration.get("submitted")]
    waiting: dict[int, list[str]] = {}
    relied_on = [name for name in relied_on if not sample.in_progress(name)]
    for name in (name for name in relied_on if name not in submitted):
        waiting.setdefault(sample.waiting(name), []).append(name)
    for number, names in waiting.items():
        if number:
            who = "any model" if len(names) == len(relied_on) > 1 else listed(names)
            notes.append(f"Stale, with new or edited tests ({number:,}) not yet scored by {who}.")
    unscored = [name for name, state in scores.states.items() if state == "never scored"]
    if unscored and not sample.selection.models:
        which = f"{len(unscored)} of the models" if plain else listed(unscored)
        notes.append(f"Not shown, as they have never been scored: {which}.")
    later = [name for name, state in scores.states.items() if state == SCORED_LATER]
    if later and not sample.selection.models:
        notes.append(f"Not shown, as they were first scored after that run: {listed(later)}.")
    curable = any(waiting) or set(scores.states.values()) - {"not installed", "costly"}
    if notes and curable and scores.run is None:
        notes[-1] += f" {how_to_score(plain)}, naming any costly model."
    elif scores.waiting:
        notes[-1] += f" {how_to_score(plain)} to bring it up to date."
    return notes + [
        f"Stale, with tests ({number:,}) that {listed([name])} has no prediction for as they now "
        "stand: submit its predictions again."
        for name in submitted
        if (number := sample.waiting(name))
    ]


def ranking_notes(board: pd.DataFrame, *, plain: bool = False) -> list[str]:
    """Return a sentence for each thing that could mislead in a `leaderboard`."""
    names = dict(zip(board["model"], board["title" if plain else "model"], strict=True))
    scored, notes = board[board["n"] > 0], []
    models = scored.drop_duplicates("model").to_dict("records")
    on_a_track, grouped = "rank_low" in board, "counted_elsewhere" in board
    fitted = scored.loc[scored["fitted"].astype(bool), "model"].unique().tolist()
    if fitted and not on_a_track:
        listed = ("; " if plain else ", ").join(names[model] for model in fitted)
        notes.append(f"Scored on tests that they were fitted to, which flatters them: {listed}.")
    for row in models:
        if row["editions"]:
            also = "an earlier edition" if plain else row["editions"]
            notes.append(f"{names[row['model']]} also stands for {also}, with the same values.")
        if row.get("unranked_code") in _EXPLAINED_ELSEWHERE:
            continue
        if on_a_track and not grouped and row["unranked"]:
            notes.append(_unranked_note(row, names))
        elif row["too_close"]:
            notes.append(
                f"{names[row['model']]} seems to have seen the answers: {row['too_close']}."
            )
        elif row["training"] == NOT_DECLARED:
            notes.append(f"{names[row['model']]} is not declared held out, so it has no rank.")
    notes += other_technique_notes(board)
    if grouped:
        notes += _counted_elsewhere(board)
    if "predicted_mode" in board:
        return notes
    if on_a_track:
        return notes + _track_notes(scored, grouped, plain)
    if scored["unranked_code"].isin([Unranked.FEW_TESTS, Unranked.NARROW]).any():
        notes.append(
            f"A model has no rank with fewer than {FEWEST_RANKED} tests, or under a quarter of "
            "the widest model's."
        )
    ranked = scored[scored["rank"].notna()]
    partial = ranked["n"] < ranked["specimens"] - ranked["unmeasured"]
    if len(ranked) > 1 and partial.any() and not ranked["common"].all():
        notes.append(
            "Each model is ranked on its own tests. To compare like with like, take a track, or "
            "the tests in common."
        )
    return notes


def other_technique_notes(board: pd.DataFrame) -> list[str]:
    """Say how many of a track's models are written for another technique, if any are."""
    others = board[board["unranked_code"] == Unranked.OTHER_TECHNIQUE]["model"].nunique()
    return [f"Models written for another technique are not ranked ({others})."] if others else []


def _unranked_note(row: Mapping[Any, Any], names: Mapping[str, str]) -> str:
    note = f"{names[row['model']]} is not ranked, as {row['unranked']}."
    if not row["rival"]:
        return note
    note += (
        f" There it has {row['demerit_points']:.0f} points, and {names[row['rival']]} "
        f"{row['rival_points']:.0f}"
    )
    if np.isnan(row["difference_low"]):
        return f"{note}."
    return f"{note} (difference {row['difference_low']:+.0f} to {row['difference_high']:+.0f})."


def _counted_elsewhere(board: pd.DataFrame) -> list[str]:
    counts = board.groupby(board.columns[0], sort=False)["counted_elsewhere"].max()
    if not counts.any():
        return []
    listed = "; ".join(f"{label}: {n:,}" for label, n in counts[counts > 0].items())
    return [
        "A test that is stored twice counts in one group only. Selected alone, these groups have "
        f"more tests, whose duplicates count elsewhere here ({listed})."
    ]


def _track_notes(scored: pd.DataFrame, grouped: bool, plain: bool) -> list[str]:
    notes = []
    if grouped and (~scored["unranked_code"].isin(["", Unranked.BASELINE])).any():
        notes.append("A model has no rank in a group unless it predicts all of it, unfitted.")
    return notes + zero_notes(scored, plain=plain)


def zero_notes(board: pd.DataFrame, *, plain: bool = False) -> list[str]:
    """Say how predictions of zero are counted, if a track's leaderboard has any."""
    counts = board.groupby("title" if plain else "model", sort=False)["zero_predictions"].sum()
    if not counts.any():
        return []
    if "standing" not in board:
        return [
            "A prediction of zero counts in n, and in the points as extremely conservative; it is "
            "not in the mean, scatter or percentiles."
        ]
    listed = "; ".join(f"{name} ({number:,})" for name, number in counts[counts > 0].items())
    return [
        "Predictions of zero count in the points and log error, but not in the mean, scatter or "
        f"percentiles: {listed}."
    ]
