"""Version 1 of a track keeps the verdict that it was published with."""

from dataclasses import replace

import numpy as np
import pytest

from benchdb.reporting.track_report import assess
from benchdb.stats import Track
from tests.stats.made_up import chosen
from tests.tracks.made_up import LOADS, SIZE, STUDY, bond_scores, scattered

GOOD, TWIN, POOR = scattered(0.15, 1), scattered(0.15, 2), scattered(0.5, 3, centre=1.5)
TITLES = {"good": {"title": "Good 2020"}, "poor": {"title": "Poor 1999"}}


def report_of(scores, **selection):
    return assess(chosen(scores, track="eb-bond@1", **selection))


def verdict(models, **columns):
    return report_of(bond_scores(models, declared=TITLES, **columns)).verdict


def test_a_clear_win_is_called_one():
    text = verdict({"good": GOOD, "poor": POOR}, dataset=np.where(STUDY % 2, "a", "b"))
    assert text.startswith("“Good 2020” leads the models with ")
    assert "clear of the rest, and beats the no-mechanics baseline" in text
    assert text.endswith("this holds without any one dataset.")
    assert text.count(". ") == 0


def test_a_model_no_better_than_the_baseline_is_not_said_to_win():
    text = verdict({"poor": POOR})
    assert "but does not" in text and "not clearly less" in text
    assert text.endswith("all the tests come from one dataset.")


def test_a_bold_model_loses_on_points_but_may_win_on_scatter():
    text = verdict({"good": GOOD * 2.5})
    assert "loses to the no-mechanics baseline" in text
    assert "it scatters least, clearly less than the baseline" in text


def test_ties_are_named():
    report = report_of(bond_scores({"good": GOOD, "twin": TWIN, "poor": POOR}))
    assert set(report.leaders) == {"good", "twin"}
    assert f"tied with “{report.leaders[1]}”" in report.verdict


@pytest.mark.parametrize(
    ("column", "values", "without"),
    [
        ("dataset", ("lucky", "plain"), "lucky"),
        ("doubted", (True, False), "the flagged tests"),
        ("assumed", ("fc_mpa", "study"), "the tests with assumed inputs"),
    ],
)
def test_a_win_that_rests_on_some_of_the_tests_says_so(column, values, without):
    lucky = STUDY < 20
    scores = bond_scores({"m": np.where(lucky, GOOD, POOR)}, **{column: np.where(lucky, *values)})
    report = report_of(scores)
    assert "and beats" in report.verdict
    assert f"the win on points is lost without {without}" in report.verdict
    assert report.checks.set_index("without").loc[without, ["n", "studies"]].tolist() == [60, 10]


def test_a_lead_that_changes_hands_says_so():
    first = STUDY < 18
    models = {"a": np.where(first, GOOD, POOR), "b": np.where(first, POOR, GOOD)}
    assert "the leader changes without x" in verdict(models, dataset=np.where(first, "x", "y"))


def test_a_check_passes_over_a_copy_that_a_model_was_never_given():
    copies = {
        "duplicate_group": np.r_[1, np.full(178, np.nan), 1],
        "duplicate_rank": np.arange(180.0),
    }
    scores = bond_scores(
        {"m": np.r_[GOOD[:-1], np.nan]}, dataset=np.where(STUDY < 15, "a", "b"), **copies
    )
    assert report_of(scores).checks["leader"].tolist() == ["m", "m"]


def test_a_model_far_behind_does_not_narrow_the_checks():
    copies = {"dataset": np.where(STUDY < 20, "a", "b"), "duplicate_group": np.nan}
    copies["duplicate_group"] = np.r_[np.arange(12), np.full(SIZE - 24, np.nan), np.arange(12)]
    copies["duplicate_rank"] = (STUDY >= 20) + 1
    hopeless = np.where(np.arange(SIZE) < SIZE - 12, 3 * scattered(0.3, 2), np.nan)
    alone = report_of(bond_scores({"m": scattered(0.1, 1)}, **copies))
    beside = report_of(bond_scores({"m": scattered(0.1, 1), "far": hopeless}, **copies))
    assert beside.board.set_index("model").loc["far", "rank"] > 1
    assert beside.checks["n"].tolist() == alone.checks["n"].tolist() == [60, 120]


def test_nobody_wins_while_a_baseline_lacks_a_test():
    widths = np.r_[np.nan, np.full(SIZE - 1, 50.0)]
    track = Track("own", "bond", "Own", "Which?", "all", filters=(), methods=2)
    scores = replace(bond_scores({"m": scattered(0.1, 1)}, frp_width_mm=widths), tracks=(track,))
    report = assess(chosen(scores, track="own"))
    assert report.wins == () and "beats" not in report.verdict
    assert "“Baseline: c × FRP width” lacks 1 of the tests" in report.verdict
    assert report.apart["model"].tolist() == ["baseline:width"]


def test_a_submitted_leader_is_called_self_declared():
    scores = bond_scores({"m": scattered(0.1, 1)}, declared={"m": {"training": "self-declared"}})
    assert "(self-declared as held out)" in report_of(scores).verdict


def test_a_check_that_leaves_too_little_is_not_passed():
    text = verdict({"good": GOOD}, dataset=np.where(STUDY < 2, "small", "large"))
    assert "holds without small; too few tests remain to check it without large" in text


def test_small_and_empty_tracks_say_so():
    few = report_of(bond_scores({"good": GOOD[:24], "poor": POOR[:24]}, LOADS[:24]))
    assert few.shortfall == "too few studies (4; it takes 6)" and few.shortfall in few.verdict
    assert few.leaders == ("good",)
    empty = report_of(bond_scores({"good": GOOD}, technique="NSM"))
    assert (empty.n, empty.leaders, empty.verdict) == (
        0,
        (),
        "There are no tests in this track yet.",
    )
    assert "No model is ranked" in verdict({"good": np.where(STUDY > 0, GOOD, np.nan)})


def test_a_track_can_be_limited_to_checked_tests():
    scores = bond_scores({"good": GOOD}, checked=STUDY < 12)
    assert report_of(scores).checked_share == 40
    limited = report_of(scores, checked=True)
    assert (limited.n, limited.checked_share) == (72, 100)
