from math import nan

import numpy as np
import pandas as pd
import pytest

from benchdb import stats
from benchdb.reporting.notes import ranking_notes, stale_notes
from benchdb.reporting.tables import without_ratios
from benchdb.stats import leaderboard
from benchdb.stats.selection.description import sample_notes
from tests.stats.made_up import chosen, scores_of

EVERY_FATE = scores_of(
    [10, 12, 0, 10, nan, 30, 10, 10, 10, 10],
    {
        "m": {
            "predicted": [10, 10, 10, 0, 10, 10, nan, nan, nan, nan],
            "status": [
                *["ok"] * 5,
                *["extrapolated", "not_applicable", "missing_input", "error", "unscored"],
            ],
        }
    },
)


def test_every_specimen_is_accounted_for():
    sample = chosen(EVERY_FATE)
    row = leaderboard(sample).iloc[0]
    expected = {"specimens": 10, "ok": 5, "n": 3, "zero_predictions": 1, "unmeasured": 1}
    expected |= dict.fromkeys(("extrapolated", "not_applicable", "missing_input", "error"), 1)
    expected |= {"unscored": 1, "zero_measurements": 1, "min": 0, "stale": "new tests"}
    assert row[list(expected)].to_dict() == expected
    assert row["coverage"] == pytest.approx(100 * 3 / 9)
    assert "no measured value" in " ".join(sample_notes(sample))
    assert "(1) not yet scored by m" in stale_notes(sample)[0]
    assert sample.points(zeros=True)["ratio"].isna().tolist() == [False, False, False, True]


def test_extrapolated_rows_count_on_request():
    row = leaderboard(chosen(EVERY_FATE, extrapolated=True)).iloc[0]
    assert (row["n"], row["max"]) == (4, 3)
    assert "extrapolated" in row["subset"]


@pytest.mark.parametrize(("bound", "mean"), [("mid", 1.5), ("low", 3.0), ("high", 1.0)])
def test_either_end_of_a_range_can_be_used(bound, mean):
    scores = scores_of([15, 10, 20], {"range": {"predicted": 10, "low": 5, "high": 15}, "one": 15})
    board = leaderboard(chosen(scores, bound=bound)).set_index("model")
    assert board["mean"].to_dict() == pytest.approx({"range": mean, "one": 1.0})
    assert board.loc["range", "in_range"] == pytest.approx(200 / 3)
    assert np.isnan(board.loc["one", "in_range"])


def test_a_perfect_model_with_few_tests_does_not_top_the_board():
    models = {"two": [1] * 2 + [nan] * 38, "nine": [1] * 9 + [nan] * 31}
    board = leaderboard(chosen(scores_of([1] * 40, models | {"unsafe": 1.4, "safe": 0.7})))
    assert board["model"].tolist() == ["safe", "unsafe", "nine", "two"]
    assert board["rank"].tolist() == [1, 2, pd.NA, pd.NA]
    assert "no rank" in ranking_notes(board)[0]


def test_other_criteria():
    measured = np.array([0.9, 1.0, 1.1, 0.9, 1.1])
    sample = chosen(scores_of(measured, {"centred": 1, "steady": measured / 1.5}))
    assert leaderboard(sample, rank_by="cov")["model"][0] == "steady"
    assert leaderboard(sample, rank_by="mean")["model"][0] == "centred"


def test_a_model_is_marked_on_the_tests_it_was_fitted_to_and_on_their_copies():
    scores = scores_of(
        [1, 1, 1],
        {"m": 1},
        fitted_on=["own"],
        dataset=["own", "copy", "fresh"],
        duplicate_group=[1, 1, nan],
        duplicate_rank=[1, 2, nan],
    )
    marks = [leaderboard(chosen(scores, datasets=d))["fitted"][0] for d in ("own", "copy", "fresh")]
    assert marks == [True, True, False]


def test_groups_by_observed_and_by_predicted_mode():
    scores = scores_of(
        [1, 3, 4, 6],
        {"m": {"predicted": 1, "mode": ["cracks", "end", "end", "end"]}, "silent": 1},
        failure_mode=["ic-debonding", "ic-debonding", "cover-separation", None],
    )
    sample = chosen(scores, models="m")
    observed = leaderboard(sample, by="failure_mode").set_index("failure_mode")["mean"]
    assert observed.to_dict() == {"cover-separation": 4, "ic-debonding": 2, "unknown": 6}
    predicted = leaderboard(sample, by="predicted_mode").set_index("predicted_mode")["n"]
    assert predicted.to_dict() == {"cracks": 1, "end": 3}
    pairs = stats.mode_table(chosen(scores))
    assert pairs[["observed_mode", "predicted_mode", "n", "share"]].to_numpy().tolist() == [
        ["cover-separation", "end", 1, 100],
        ["ic-debonding", "cracks", 1, 50],
        ["ic-debonding", "end", 1, 50],
        ["unknown", "end", 1, 100],
    ]


def test_a_model_with_no_ratio_is_explained():
    sample = chosen(scores_of([1, 1], {"m": {"predicted": nan, "reason": "for NSM only"}}))
    assert without_ratios(sample, leaderboard(sample)) == [
        "No ratios from m (not_applicable: for NSM only)."
    ]


@pytest.mark.parametrize("models", [{}, {"m": 1}, {"m": nan}, {"m": 0}])
@pytest.mark.parametrize("measured", [[], [1], [0, 0], [1, 1, 1, 1]])
@pytest.mark.filterwarnings("error")
def test_every_analysis_copes_with_next_to_nothing(measured, models):
    sample = chosen(scores_of(measured, models), common=True)
    for analysis in (leaderboard, stats.intervals, stats.scatter_split, stats.design_factors):
        assert analysis(sample)["model"].tolist() == list(models)
    counted = len(measured) if models.get("m") == 1 else 0
    assert len(stats.most_unsafe(sample)) == counted
    assert leaderboard(sample, by="study")["n"].sum() == counted
    assert leaderboard(sample, by="predicted_mode")["n"].sum() == counted
    assert stats.mode_table(sample).empty
    assert all(stats.trends(sample, model).empty for model in models)
