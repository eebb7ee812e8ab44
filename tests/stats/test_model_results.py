"""What is said beside a figure: errors in units, users' columns, duplicates, plain notes."""

import json
from dataclasses import replace

import numpy as np
import pytest

from benchdb.reporting.notes import ranking_notes, stale_notes
from benchdb.stats import design_factors, leaderboard, trends
from benchdb.stats.selection.description import sample_notes
from tests.stats.made_up import chosen, scores_of


def test_errors_in_the_unit_of_the_test():
    row = leaderboard(chosen(scores_of([10, 20, 30], {"m": [12, 20, 24]}))).iloc[0]
    expected = [1 - 40 / 200, np.sqrt(40 / 3), 8 / 3, (20 + 0 + 20) / 3]
    assert row[["r2", "rmse", "mae", "mape"]].tolist() == pytest.approx(expected)


def test_no_percentile_of_a_ratio_is_negative_but_in_a_released_run():
    scores = scores_of([0.1, 0.2, 2, 2.1, 2.2], {"m": [1] * 5})
    assert np.isnan(leaderboard(chosen(scores)).loc[0, "collins_p01"])
    assert leaderboard(chosen(replace(scores, run=1, methods=1), run=1)).loc[0, "collins_p01"] < 0


def test_extra_columns_filter_group_and_plot():
    cells = [("0", "none"), ("90", "sea"), ("360", "sea"), ("n/a", "sea")]
    extras = [json.dumps({"soak (days)": days, "exposure": words}) for days, words in cells]
    scores = scores_of([10, 9, 6, 8, 7], {"m": [10] * 5}, extras=[*extras, None])
    assert chosen(scores, where="soak (days) >= 90").rows.tolist() == [1, 2]
    assert chosen(scores, where="exposure=sea").rows.tolist() == [1, 2, 3]
    sample = chosen(scores)
    board = leaderboard(sample, by="soak (days)")
    assert board["soak (days)"].tolist() == ["0", "90", "360", "unknown"]
    assert leaderboard(sample, by="exposure")["n"].tolist() == [1, 3, 1]
    assert sample.points(["soak (days)", "exposure"])["soak (days)"].tolist()[:3] == [0, 90, 360]
    assert trends(sample, "m").set_index("quantity").loc["soak (days)", "slope"] == pytest.approx(
        -1 / 900
    )


def test_an_extra_column_may_have_the_name_of_a_figure():
    scores = scores_of([1, 1], {"m": [1, 1]}, extras=['{"level": "low"}', '{"level": "high"}'])
    assert leaderboard(chosen(scores), by="level")["extra level"].tolist() == ["high", "low"]


def test_a_group_says_how_many_of_its_tests_count_elsewhere():
    copies = {"duplicate_group": [1, 2, 1, 2, np.nan], "duplicate_rank": [1, 1, 2, 2, np.nan]}
    scores = scores_of([1] * 5, {"m": [1] * 5}, dataset=list("aabcb"), **copies)
    board = leaderboard(chosen(scores), by="dataset")
    for row in board.itertuples():
        alone = leaderboard(chosen(scores, datasets=row.dataset)).loc[0, "n"]
        assert row.n + row.counted_elsewhere == alone
    assert "(b: 1; c: 1)" in ranking_notes(board)[0]


def test_a_comparison_accounts_for_the_tests_that_it_drops():
    sample = chosen(scores_of([1, 1, 1], {"a": [1, 1, 1], "b": [1, np.nan, 1]})).shared_by("a", "b")
    assert "Specimens: 2." in sample_notes(sample)[0]
    assert sample.left_out == {"not scored by each model compared": 1}


def test_plain_notes_have_titles_and_no_commands():
    waiting = {"predicted": [1, np.nan], "status": ["ok", "unscored"]}
    states = {"m-id": "model changed", "other-id": "never scored"}
    scores = scores_of([1, 1], {"m-id": waiting}, states=states, fitted_on=["made-up"])
    scores.models["m-id"].declaration["title"] = "Made-up 2020"
    sample = chosen(replace(scores, edited_since=True))
    notes = [*sample_notes(sample, plain=True), *stale_notes(sample, plain=True)]
    text = " ".join([*notes, *ranking_notes(leaderboard(sample), plain=True)])
    assert text.count("Made-up 2020") == 3
    assert [word for word in ("-id", "`", "--") if word in text] == []


def test_ollers_rules_leave_out_each_test_for_its_reason():
    faults = {
        "anchored": ("anchored", 1.0),
        "with no laminate on the soffit": ("technique", "NSM"),
        "with a steel plate": ("frp_material", "steel"),
        "with no tension steel": ("steel_area_mm2", 0.0),
        "of high-strength concrete": ("fc_mpa", 70.0),
        "stronger than M_u": ("measured", 60.0),
    }
    scores = scores_of([40] * 8, {"full-composite": [50] * 8}, failure_mode="cover-separation")
    for row, (column, value) in enumerate([*faults.values(), ("failure_mode", "shear")]):
        scores.specimens.loc[row, column] = value
    sample = chosen(scores, named="oller2005")
    assert (sample.rows.tolist(), sample.omitted.tolist()) == ([7], list(faults))


def test_design_factors_lead_with_the_correction_that_holds():
    # The ten largest specimens are 40 % stronger than predicted, and govern the least squares.
    predicted = np.where(np.arange(400) < 10, 1000.0, 10.0)
    ratios = np.exp(np.random.default_rng(0).normal(0, 0.2, 400)) * np.where(predicted > 10, 1.4, 1)
    sample = chosen(scores_of(ratios * predicted, {"skewed": predicted}))
    with pytest.warns(UserWarning, match="unsafe for skewed"):
        plain = design_factors(sample).iloc[0]
    auto = design_factors(sample, correction="auto").iloc[0]
    assert plain["unsafe"] and not auto["unsafe"]
    for row in (plain, auto):
        assert row["safer_characteristic_factor"] == auto["characteristic_factor"]
        assert row["safer_design_factor"] == auto["design_factor"] < plain["design_factor"]
        assert f"factor, {auto['characteristic_factor']:.3f}, is safer than" in row["warning"]
    assert plain["below_characteristic"] > 20 and "than chance explains" in plain["warning"]
    assert auto["correction"] == "lognormal" and 3 < auto["below_characteristic"] < 7
    assert auto["least_squares_characteristic_factor"] == plain["characteristic_factor"]
    assert plain["lognormal_characteristic_factor"] == auto["characteristic_factor"]
    even = design_factors(chosen(scores_of(ratios[10:], {"m": np.ones(390)})), correction="auto")
    assert even.loc[0, "correction"] == "least-squares" and "chance" not in even.loc[0, "warning"]
