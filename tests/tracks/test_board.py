import numpy as np
import pandas as pd
import pytest

from benchdb.errors import UsageError
from benchdb.reporting.notes import ranking_notes
from benchdb.stats import Selection, compare, intervals, leaderboard, statistics
from benchdb.stats.bias_correction import held_out_factors
from tests.stats.made_up import chosen, scores_of
from tests.tracks.made_up import LOADS, SIZE, STUDY, board_of, bond_scores, scattered

GOOD, TWIN, POOR = scattered(0.15, 1), scattered(0.15, 2), scattered(0.45, 3)
PLACES = ["rank", "rank_low", "rank_high", "tied_with"]


def test_equal_models_are_tied_and_a_poor_one_is_not():
    board = board_of(bond_scores({"good": GOOD, "twin": TWIN, "poor": POOR}))
    assert (
        board.loc[["good", "twin"], ["rank_low", "rank_high"]].to_numpy().tolist() == [[1, 2]] * 2
    )
    assert board.loc["good", "tied_with"] == "twin"
    assert board.loc["poor", "rank_low"] == 3
    assert board["rank"].between(board["rank_low"], board["rank_high"]).all()
    assert board.index[board["baseline"]].tolist() == board.index[board["held_out"]].tolist()


def test_adding_a_model_changes_no_other_figure():
    narrow = np.where(STUDY < 4, LOADS, np.nan)
    before = board_of(bond_scores({"good": GOOD, "poor": POOR})).drop(columns=PLACES)
    after = board_of(bond_scores({"good": GOOD, "poor": POOR, "narrow": narrow, "twin": TWIN}))
    pd.testing.assert_frame_equal(after.loc[before.index, before.columns], before)


def test_zero_and_extrapolated_predictions_count():
    predicted, status = LOADS.copy(), np.full(SIZE, "ok", dtype=object)
    predicted[:18], status[18:63] = 0, "extrapolated"
    scores = bond_scores({"m": {"predicted": predicted, "status": status}, "good": GOOD})
    row = board_of(scores).loc["m"]
    assert (row["n"], row["coverage"], row["extrapolated_share"]) == (SIZE, 100, 25)
    assert (row["band_extremely_conservative"], row["demerit_points"], row["mean"]) == (10, 20, 1)
    assert "zero" in board_of(scores, "log_std").loc["m", "unranked"]
    sample = chosen(scores, track="eb-bond")
    assert compare(sample, "m", "good").loc[0, ["n", "a"]].tolist() == [SIZE, 20]
    ranked = intervals(sample).set_index("model").loc["m"]
    assert ranked["demerit_points_low"] < 20 < ranked["demerit_points_high"]


def test_a_partial_model_stands_apart_with_a_paired_comparison():
    covered = STUDY < 20
    board = board_of(bond_scores({"good": GOOD, "part": np.where(covered, POOR, np.nan)}))
    row = board.loc["part"]
    assert pd.isna(row["rank"])
    assert row["unranked"] == "it predicts 120 of the 180 tests (60 outside its scope)"
    theirs = statistics((LOADS / GOOD)[covered])["demerit_points"]
    assert (row["rival"], row["rival_points"]) == ("good", pytest.approx(theirs))
    assert row["difference"] == pytest.approx(row["demerit_points"] - theirs)
    assert 0 < row["difference_low"] < row["difference"] < row["difference_high"]
    assert "part is not ranked" in ranking_notes(board.reset_index())[0]


def test_one_missed_test_is_named():
    board = board_of(bond_scores({"m": np.where(np.arange(SIZE) == 7, np.nan, GOOD)}))
    assert "179 of the 180 tests, not T7" in board.loc["m", "unranked"]


@pytest.mark.parametrize(
    ("declared", "reason", "held_out"),
    [
        ({"fitted_on": ["made-up"]}, "fitted", False),
        ({"fitted_on": ["elsewhere"]}, "", False),
        ({"training": "not declared"}, "not declared", False),
        ({"training": "self-declared"}, "", True),
        ({"training": "held out"}, "", True),
    ],
)
def test_what_a_model_was_trained_on_decides_whether_it_is_ranked(declared, reason, held_out):
    row = board_of(bond_scores({"m": GOOD}, declared={"m": declared})).loc["m"]
    assert reason in row["unranked"] and pd.isna(row["rank"]) == bool(reason)
    assert row["held_out"] == held_out


def test_two_figures_ignore_the_safety_level():
    board = board_of(bond_scores({"mean": POOR, "design": POOR / 1.7, "bold": POOR * 3}))
    models = board.loc[["mean", "design", "bold"]]
    assert models["demerit_points"].nunique() == 3
    assert models["log_std"].tolist() == pytest.approx([np.log(LOADS / POOR).std(ddof=1)] * 3)
    assert models["rescaled_points"].nunique() == 1
    assert board_of(bond_scores({"a": POOR, "b": POOR / 1.7}), "log_std").loc["a", "tied_with"]


def test_a_study_has_no_say_in_its_own_factor_or_baseline():
    loads = np.where(STUDY == 3, 10 * LOADS, LOADS)
    before, after = (
        chosen(bond_scores({}, each), track="eb-bond").predicted["baseline:width"]
        for each in (LOADS, loads)
    )
    assert after[STUDY == 3] == pytest.approx(before[STUDY == 3], rel=1e-12)
    assert (after != before)[STUDY != 3].all()


@pytest.mark.parametrize("spread", [0.1, 0.25, 0.6])
def test_the_factor_is_as_good_as_a_search_finds(spread):
    ratios = 3 * np.exp(np.random.default_rng(0).normal(0, spread, 20_000))
    ours = statistics(ratios / held_out_factors(ratios, np.arange(len(ratios)) % 50))
    searched = min(statistics(ratios / k)["demerit_points"] for k in np.geomspace(1, 3.5, 80))
    assert ours["demerit_points"] == pytest.approx(searched, abs=0.7)


def test_a_small_track_keeps_its_order_but_has_no_intervals():
    board = board_of(bond_scores({"good": LOADS[:3], "poor": LOADS[:3] * 3}, LOADS[:3]))
    assert board.loc[["good", "poor"], "rank"].tolist() == [1, 2]
    assert board["rank_low"].isna().all()
    # One study leaves nothing to fit a baseline on but itself.
    assert "fitted" in board.loc["baseline:width", "unranked"]
    assert not board.loc["baseline:width", "held_out"]


def test_a_named_model_still_meets_the_baselines():
    board = board_of(bond_scores({"good": GOOD, "poor": POOR}), models=["good"])
    assert set(board.index) == {"good", "baseline:width", "baseline:constant"}


def test_a_track_refuses_what_would_let_models_choose_its_tests():
    with pytest.raises(UsageError, match="fixed"):
        Selection("bond", track="eb-bond", common=True)
    with pytest.raises(UsageError, match="of flexure tests"):
        chosen(bond_scores({}), track="peeling")


def test_editions_with_the_same_values_share_a_row():
    declared = {name: {"same_as": "new"} for name in ("old", "drifted")}
    scores = bond_scores({"old": GOOD, "new": GOOD, "drifted": TWIN}, declared=declared)
    board = board_of(scores)
    assert "old" not in board.index and "drifted" in board.index
    assert board.loc["new", "editions"] == "old"
    assert "old" in board_of(scores, models=["old", "new"]).index


def test_the_gain_is_measured_from_the_plain_beam():
    # A_s f_y = 170 kN, so the block is 50 mm deep and M_0 = 170 × (0.325 − 0.025) = 51 kNm.
    beam = {"width_mm": 200.0, "depth_mm": 325.0, "fc_mpa": 20.0}
    beam |= {"steel_area_mm2": 340.0, "steel_yield_mpa": 500.0}
    scores = scores_of([71, 81, 61, 70], {"m": [61, 81, 71, 52]}, **beam)
    row = leaderboard(chosen(scores)).iloc[0]
    assert row["gain_n"] == 3  # a predicted gain of 2 % is no gain to divide by
    assert row[["gain_mean", "gain_median"]].tolist() == pytest.approx([(2 + 1 + 0.5) / 3, 1])
