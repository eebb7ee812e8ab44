import json

import numpy as np
import pandas as pd
import pytest

from benchdb.reporting.notes import ranking_notes
from benchdb.stats import leaderboard
from tests.stats.made_up import chosen
from tests.tracks.made_up import SIZE, STUDY, board_of, bond_scores, report_of

# Each study tests two designs, three times each.
DESIGN = np.arange(SIZE) // 3
RANDOM = np.random.default_rng(0)
TRUTH = 20 * np.exp(RANDOM.normal(0, 0.4, SIZE // 3))[DESIGN]
LOADS = TRUTH * np.exp(RANDOM.normal(0, 0.1, SIZE))
HONEST = TRUTH * np.exp(RANDOM.normal(0, 0.12, STUDY.max() + 1))[STUDY]


def replicated(models, loads=LOADS, **options):
    return bond_scores(models, loads, bond_length_mm=100.0 + DESIGN, **options)


def test_the_floor_is_the_pooled_scatter_of_replicates():
    pooled = np.sqrt(np.log(LOADS).reshape(-1, 3).var(axis=1, ddof=1).mean())
    assert report_of(replicated({"m": HONEST})).noise_floor == pytest.approx(pooled)
    assert np.isnan(report_of(bond_scores({"m": HONEST}, LOADS)).noise_floor)


@pytest.mark.parametrize("track", [None, "eb-bond"])
@pytest.mark.parametrize(
    "cheat",
    [LOADS, LOADS / 1.1, np.sqrt(LOADS * TRUTH), np.where(STUDY % 2, LOADS, HONEST * 1.3)],
    ids=["exact", "scaled", "half way", "half of the tests"],
)
def test_a_model_that_has_seen_the_answers_is_not_ranked(track, cheat):
    declared = {"cheat": {"training": "self-declared"}}
    scores = replicated({"cheat": cheat, "honest": HONEST}, declared=declared)
    board = leaderboard(chosen(scores, track=track)).set_index("model")
    assert pd.isna(board.loc["cheat", "rank"]) and board.loc["honest", "rank"] == 1
    assert "180 replicates" in board.loc["cheat", "unranked"]
    assert "seen the answers" in ranking_notes(board.reset_index())[0]


@pytest.mark.parametrize(("training", "ranked"), [("self-declared", False), ("held out", True)])
def test_a_model_as_close_as_the_floor_is_ranked_only_if_benchdb_held_it_out(training, ranked):
    board = board_of(replicated({"m": TRUTH}, declared={"m": {"training": training}}))
    assert pd.notna(board.loc["m", "rank"]) == ranked


def test_the_flag_follows_a_model_into_a_small_selection():
    board = board_of(replicated({"cheat": LOADS, "honest": HONEST}), studies=["Study 00"])
    assert board.index[board["too_close"] != ""].tolist() == ["cheat"]


def test_tests_that_differ_in_an_extra_column_are_no_replicates_to_a_model_that_reads_it():
    days = np.arange(SIZE) % 3 * 100
    fading = np.exp(-days / 250)
    extras = [json.dumps({"soak_days": str(each)}) for each in days]
    models = dict.fromkeys(("reads", "cannot know"), HONEST * fading)
    declared = {"reads": {"extras": {"soak_days": "number"}}}
    board = board_of(replicated(models, LOADS * fading, declared=declared, extras=extras))
    assert board.index[board["too_close"] != ""].tolist() == ["cannot know"]
