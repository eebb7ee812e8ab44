import math

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from benchdb.stats import (
    compare,
    intervals,
    most_unsafe,
    scatter_split,
    statistics,
    trend,
    trends,
)
from benchdb.stats.bootstrap import Bootstrap, Resampling
from benchdb.stats.confidence_intervals import resampled
from benchdb.stats.selection.studies import Studies
from tests.stats.made_up import chosen, clustered, scores_of


@pytest.fixture
def random():
    return np.random.default_rng(1)


def test_sums_give_what_copying_the_drawn_studies_would(random):
    ratios, names = clustered(random, studies=6, between=0.4)
    ratios, names = ratios[5:], names[5:]
    studies = Studies.of(chosen(scores_of(ratios, {"m": 1}, study=names)))
    draws = resampled(ratios, studies, Bootstrap(Resampling(0.95, 100, seed=3)))
    for number, drawn in enumerate(np.random.default_rng(3).integers(6, size=(100, 6))):
        copied = statistics(np.concatenate([ratios[studies.codes == study] for study in drawn]))
        assert [draws[name][number] for name in draws] == pytest.approx([copied[n] for n in draws])


def test_the_interval_holds_the_true_mean_as_often_as_it_says(random):
    true_mean, hits = math.exp((0.15**2 + 0.1**2) / 2), 0
    studies = Studies(np.repeat(np.arange(8), 8), np.zeros(64, dtype=bool), False)
    bootstrap = Bootstrap(Resampling())
    for _ in range(600):
        draws = resampled(clustered(random, studies=8)[0], studies, bootstrap)
        low, high = bootstrap.interval(draws["mean"], studies)
        hits += low <= true_mean <= high
    assert 0.92 <= hits / 600 <= 0.98


def test_intervals_are_seeded_and_ignore_the_other_models(random):
    ratios, study = clustered(random)
    scores = scores_of(ratios, {"a": [np.nan] * 16 + [1] * 144, "b": 1}, study=study)
    alone = intervals(chosen(scores, models="b")).iloc[0]
    beside = intervals(chosen(scores)).set_index("model").loc["b"]
    assert alone["cov_low"] == beside["cov_low"] < alone["cov"] < alone["cov_high"]
    assert intervals(chosen(scores, models="b"), seed=1)["cov_low"][0] != alone["cov_low"]
    assert (alone["studies"], alone["warning"]) == (20, "")


@pytest.mark.parametrize(
    ("study", "warning"),
    [
        (list("abcd") * 10, "too few studies (4"),
        ([None] * 40, "unknown"),
        ([None] * 30 + list("abcdefghij"), "unknown"),
        (["big"] * 30 + list("abcdefghij"), "more than half"),
    ],
)
def test_too_few_studies_give_a_warning_and_no_interval(random, study, warning):
    scores = scores_of(random.uniform(1, 2, 40), {"a": 1, "b": 2}, study=study, fc_mpa=range(40))
    row, pair = intervals(chosen(scores)).iloc[0], compare(chosen(scores), "a", "b")
    assert warning in row["warning"]
    assert np.isnan(row["mean_low"])
    assert set(pair["verdict"]) == {"cannot tell"}
    assert trend(chosen(scores), "a", "fc_mpa").line["low"].isna().all()


def test_independence_can_be_assumed_but_is_said(random):
    scores = scores_of(random.normal(1, 0.1, 400), {"m": 1})
    row = intervals(chosen(scores, independent=True)).iloc[0]
    assert row["mean_high"] - row["mean_low"] == pytest.approx(2 * 1.96 * 0.1 / 20, rel=0.15)
    assert "too narrow" in row["warning"]


def test_pairing_finds_a_difference_that_overlapping_intervals_hide(random):
    ratios, study = clustered(random, between=0.3)
    sample = chosen(scores_of(1.5 * ratios, {"a": 1.02, "b": [np.nan] + [1] * 159}, study=study))
    each = intervals(sample).set_index("model")
    assert each.loc["a", "mean_high"] > each.loc["b", "mean_low"]
    pair = compare(sample, "a", "b").set_index("criterion")
    assert pair.loc["bias", ["n", "verdict", "a_wins"]].tolist() == [159, "a is better", 100]
    assert pair.loc["cov", "verdict"] == "no clear difference"
    assert compare(sample, "b", "a")["verdict"].iloc[-1] == "a is better"


def test_a_trend_is_the_least_squares_line(random):
    ratios, study = clustered(random)
    strength, height = random.uniform(20, 60, 160), random.uniform(200, 400, 160)
    ratios = ratios + 0.01 * strength
    inputs = {"fc_mpa": strength, "height_mm": height, "width_mm": 200}
    sample = chosen(scores_of(ratios, {"m": 1}, study=study, **inputs))
    found, expected = trend(sample, "m", "fc_mpa"), scipy.stats.linregress(strength, ratios)
    assert [found.figures[name] for name in ("slope", "intercept", "correlation")] == pytest.approx(
        [expected.slope, expected.intercept, scipy.stats.spearmanr(strength, ratios).statistic]
    )
    assert found.figures["slope_low"] < 0.01 < found.figures["slope_high"]
    assert found.line["ratio"].between(found.line["low"], found.line["high"]).all()
    assert trends(sample, "m")[["quantity", "verdict"]].to_numpy().tolist() == [
        ["fc_mpa", "rises"],
        ["height_mm", "no clear trend"],
    ]


def test_a_trend_that_rests_on_one_study_gets_no_interval(random):
    ratios, study = clustered(random)
    scores = scores_of(ratios, {"m": 1}, study=study, fc_mpa=[90] * 8 + [30] * 152)
    figures = trend(chosen(scores), "m", "fc_mpa").figures
    assert (figures["verdict"], np.isnan(figures["slope_low"])) == ("cannot tell", True)


def test_the_scatter_split_of_two_small_studies():
    # ln ratios (0, 2) and (3, 5, 7): within mean square 10/3, between 19.2, typical size 2.4.
    measured = [*np.exp([0, 2, 3, 5, 7]), 0, 1]
    row = scatter_split(chosen(scores_of(measured, {"m": 1}, study=[*"aabbbb", None]))).iloc[0]
    assert [row["within"] ** 2, row["between"] ** 2] == pytest.approx(
        [10 / 3, (19.2 - 10 / 3) / 2.4]
    )
    assert "unknown study: 1" in row["warning"]
    assert "ratio of zero" in row["warning"]


def test_the_scatter_split_recovers_what_was_put_in(random):
    ratios, study = clustered(random, studies=3000, between=0.2, within=0.1)
    row = scatter_split(chosen(scores_of(ratios, {"m": 1}, study=study))).iloc[0]
    expected = pd.Series({"between": 0.2, "within": 0.1, "between_share": 80})
    assert row[expected.index].tolist() == pytest.approx(expected.tolist(), rel=0.04)


def test_the_most_unsafe_specimens_come_first():
    table = most_unsafe(chosen(scores_of([3, 1, 2], {"a": 2, "b": [9, 1, 0]})), count=2)
    assert table[["model", "specimen", "n"]].to_numpy().tolist() == [
        ["a", "T1", 3],
        ["a", "T2", 3],
        ["b", "T0", 2],
        ["b", "T1", 2],
    ]
