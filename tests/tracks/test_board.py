import numpy as np
import pandas as pd
import pytest

from benchdb.errors import UsageError
from benchdb.reporting.notes import ranking_notes
from benchdb.stats import Selection, compare, intervals, leaderboard, statistics
from benchdb.stats.bias_correction import held_out_factors, held_out_medians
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
    assert board.loc["baseline:width", "fitted"]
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


@pytest.mark.parametrize("seed", range(5))
def test_a_held_out_median_is_the_median_of_the_other_studies(seed):
    random = np.random.default_rng(seed)
    studies = np.r_[np.arange(6), random.integers(6, size=20 + seed)]
    ratios = random.choice([np.nan, 0, 1, *random.lognormal(size=9)], len(studies))
    expected = [np.median(ratios[(studies != own) & (ratios > 0)]) for own in studies]
    assert held_out_medians(ratios, studies) == pytest.approx(expected)


def test_a_baseline_is_centred_has_no_rank_and_scatters_whatever_its_constant():
    loads = LOADS * np.exp(np.random.default_rng(1).normal(0, 0.4, 30))[STUDY]
    board = board_of(bond_scores({"good": GOOD, "poor": POOR}, loads))
    row = board.loc["baseline:width"]
    assert pd.isna(row["rank"]) and row["median"] == pytest.approx(1, abs=0.03)
    assert row["log_std"] == pytest.approx(np.log(loads).std(ddof=1))
    assert board["rank"].dropna().tolist() == [1, 2]


def test_a_model_is_not_called_tied_below_one_that_is_clearly_worse():
    # Perfect but for one wild study, so no test by studies can tell it from any other model.
    erratic = np.where(STUDY < 3, 3 * LOADS, GOOD)
    steady = np.where(np.arange(SIZE) % 3 == 0, GOOD / 1.5, GOOD)
    board = board_of(bond_scores({"good": GOOD, "twin": TWIN, "steady": steady, "odd": erratic}))
    assert board.loc["odd", "rank"] == 4 and board.loc["odd", "rank_low"] == 1
    assert board["standing"][:4].tolist() == [
        *("best", "about as good", "clearly worse", "probably worse")
    ]


def test_the_error_of_a_zero_prediction_is_that_of_a_ratio_of_ten():
    predicted = np.where(np.arange(SIZE) < 9, 0, LOADS / 2)
    row = board_of(bond_scores({"m": predicted}), "log_rmse").loc["m"]
    expected = np.sqrt(0.05 * np.log(10) ** 2 + 0.95 * np.log(2) ** 2)
    assert row["rank"] == 1 and row["log_rmse"] == pytest.approx(expected)


def test_the_ratio_on_total_shear_takes_the_control_as_known():
    totals = [120, 150, np.nan, 90]
    scores = scores_of(
        [20, 50, 30, 10], {"m": [40, 20, 30, 10]}, kind="shear", total_shear_kn=totals
    )
    row = leaderboard(chosen(scores)).iloc[0]
    assert row["total_n"] == 3
    assert row["total_mean"] == pytest.approx((120 / 140 + 150 / 120 + 1) / 3)


def test_compare_says_the_same_of_the_same_tests_with_and_without_a_track():
    covered = STUDY < 20
    scores = bond_scores({"good": GOOD, "part": np.where(covered, scattered(0.2, 4), np.nan)})
    studies = [f"Study {n:02}" for n in range(20)]
    tables = [
        compare(chosen(scores, **selection), "good", "part").drop(columns="subset")
        for selection in ({"track": "eb-bond"}, {}, {"studies": studies})
    ]
    for table in tables[1:]:
        pd.testing.assert_frame_equal(table, tables[0])
    assert set(tables[0]["method"]) == {"wild cluster bootstrap"}


def test_a_model_for_another_technique_is_not_ranked():
    declared = {"nsm": {"technique": "NSM"}, "eb": {"technique": "EB"}}
    board = board_of(bond_scores({"nsm": GOOD, "eb": POOR}, declared=declared))
    assert board.loc["eb", "rank"] == 1 and "another technique" in board.loc["nsm", "unranked"]


@pytest.mark.parametrize(("fct", "said"), [(np.nan, "assumed f_ct"), (3.0, "")])
def test_a_row_names_an_assumption_only_where_the_tests_need_it(fct, said):
    declared = {"m": {"sensitive_to": {"assumed f_ct": "fct_mpa"}}}
    board = board_of(bond_scores({"m": GOOD}, declared=declared, fct_mpa=fct))
    assert board.loc["m", "sensitive_to"] == said


@pytest.mark.parametrize(("between", "suspect"), [(0.25, ["leaky"]), (0.0, [])])
def test_a_submission_that_knows_each_study_s_bias_is_suspected(between, suspect):
    """Where studies do not differ for any model, a small share proves nothing."""
    bias = np.exp(np.random.default_rng(5).normal(0, between, 30))[STUDY]
    models = {"formula": GOOD * bias, "honest": TWIN * bias, "leaky": scattered(0.2, 6)}
    declared = {name: {"submitted": "x.csv"} for name in ("honest", "leaky")}
    for named in ((), ["leaky"]):
        board = board_of(bond_scores(models, declared=declared), models=named)
        assert board.index[board["warning"] != ""].tolist() == suspect
    pair = chosen(bond_scores(models, declared=declared), track="eb-bond")
    [warning] = set(compare(pair, "leaky", "formula")["warning"])
    assert warning.count("may have been trained on these studies") == len(suspect)
