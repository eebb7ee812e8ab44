"""A track's answer: at most three short sentences, which agree with the leaderboard."""

import re
from dataclasses import replace

import numpy as np
import pytest

from benchdb.reporting.answer import short_name
from benchdb.reporting.track_report import assess
from benchdb.stats import Track, statistics
from tests.stats.made_up import chosen
from tests.tracks.made_up import LOADS, SIZE, STUDY, bond_scores, report_of, scattered

GOOD, TWIN, POOR = scattered(0.15, 1), scattered(0.15, 2), scattered(0.5, 3, centre=1.5)
TITLES = {"good": {"title": "Good 2020, bond"}, "poor": {"title": "Poor 1999"}}
OUTSIDE = {"training": "self-declared", "submitted": "made-up.csv"}


def report(models, loads=LOADS, declared=None, **columns):
    found = report_of(bond_scores(models, loads, declared=TITLES | (declared or {}), **columns))
    assert len(re.findall(r"\.(?: |$)", found.verdict)) <= 3
    assert len(found.verdict.split()) <= 65 and ";" not in found.verdict
    return found


def test_a_clear_win():
    figures = statistics(LOADS / GOOD)
    own, baseline = np.log(LOADS / GOOD).std(ddof=1), np.log(LOADS).std(ddof=1)
    found = report({"good": GOOD, "poor": POOR})
    assert found.verdict == (
        f"Good 2020 has the fewest demerit points ({figures['demerit_points']:.0f}), and tests "
        f"exceed it by {100 * (figures['mean'] - 1):.0f} % on average. No other model does as "
        f"well, and it scatters clearly less than a constant times the FRP width ({own:.2f} "
        f"against {baseline:.2f}). No test has been checked against its paper."
    )
    assert found.wins == ("scatter",)
    assert found.caveats == ["All the tests come from one dataset."]


def test_a_model_no_better_than_the_baseline_does_not_win_by_being_conservative():
    found = report({"poor": POOR})
    assert "It does not scatter clearly less than" in found.verdict and found.wins == ()


def test_a_model_that_overpredicts_is_said_to():
    found = report({"good": GOOD * 1.25})
    assert f"tests fall below it by {100 - 80 * np.mean(LOADS / GOOD):.0f} %" in found.verdict


def test_the_ties_are_those_of_the_board():
    found = report({"good": GOOD, "twin": TWIN, "poor": POOR})
    assert found.leaders == ("good", "twin") and "twin does about as well" in found.verdict
    assert found.board["standing"][:3].tolist() == ["best", "about as good", "clearly worse"]


def test_only_the_best_baseline_has_to_be_beaten():
    widths = 50 * (LOADS / 20) ** 0.5
    found = report({"good": GOOD}, frp_width_mm=widths, concrete_width_mm=500.0)
    assert found.baseline == "baseline:width" and found.wins == ("scatter",)
    assert f"against {np.log(LOADS / widths).std(ddof=1):.2f})" in found.verdict


def test_a_win_by_a_tied_model_is_not_credited_to_the_leader():
    found = report({"poor": POOR, "good": GOOD / 1.95})
    assert found.leaders == ("poor", "good")
    assert "Good 2020, but not the leader, scatters clearly less" in found.verdict


def test_low_scatter_does_not_put_a_grossly_unsafe_model_in_the_answer():
    found = report({"poor": POOR, "good": GOOD * 2.5})
    assert found.leaders == ("poor",) and "Good 2020" not in found.verdict
    mean = np.mean(LOADS / GOOD / 2.5)
    assert any(c.startswith("Good 2020 does scatter") and f"{mean:.2f}" in c for c in found.caveats)


def test_a_model_that_is_behind_only_for_missing_tests_is_named():
    found = report({"poor": POOR, "good": np.where(STUDY > 0, GOOD, np.nan)})
    assert found.verdict.startswith("Poor 1999 is the only model ranked")
    assert found.verdict.endswith(f"Good 2020 does better on the {SIZE - 6} tests that it covers.")


def test_a_model_that_is_behind_only_for_its_zeros_is_named():
    wide, close = scattered(0.55, 7, centre=1), scattered(0.45, 8, centre=1)
    found = report({"poor": wide, "good": np.where(STUDY > 0, close, 0)})
    assert found.ranked_by == "log_rmse" and found.leaders[0] == "poor"
    assert f"Good 2020 does better on the {SIZE - 6} tests where it does not" in found.verdict
    assert any(note.endswith("percentiles: good (6).") for note in found.notes())


def test_where_nothing_scores_as_well_as_a_good_model_the_order_goes_by_error():
    wide = scattered(0.55, 7, centre=1)
    found = report({"good": wide, "nothing": LOADS / 30, "cautious": wide / 2.6})
    points = found.board.set_index("model")["demerit_points"]
    assert points["cautious"] < points["nothing"] == 200 < points["good"]
    assert found.ranked_by == "log_rmse"
    assert found.board["model"][:3].tolist() == ["good", "cautious", "nothing"]
    assert found.verdict.startswith("Good 2020 leads on scatter and bias")
    assert "predicting nothing" in found.verdict


def test_points_still_decide_where_an_accurate_model_is_merely_unsafe():
    found = report({"bold": scattered(0.02, 1, 0.82), "safe": scattered(0.02, 2, 1.25)})
    assert found.ranked_by == "demerit_points" and found.leaders == ("safe",)


def test_a_self_declared_entry_keeps_its_rank_but_is_not_the_answer():
    found = report(
        {"net": scattered(0.08, 4), "good": GOOD, "twin": TWIN}, declared={"net": OUTSIDE}
    )
    board = found.board.set_index("model")
    assert board.loc["net", ["rank", "standing"]].tolist() == [1, "self-declared"]
    assert found.leaders == ("good", "twin") and board.loc["good", "standing"] == "best"
    assert found.verdict.startswith("Of the models that benchdb runs, Good 2020 has")
    assert "net" not in found.verdict and "outside entry ranks higher" in found.verdict
    alone = report({"net": GOOD}, declared={"net": OUTSIDE})
    assert alone.leaders == () and alone.wins == () and "net" not in alone.verdict


@pytest.mark.parametrize(
    ("column", "values", "short", "without"),
    [
        ("dataset", ("lucky", "plain"), "one of the datasets", "lucky"),
        ("doubted", (True, False), "the flagged tests", "the flagged tests"),
        ("assumed", ("fc_mpa", "study"), *["the tests with assumed inputs"] * 2),
    ],
)
def test_a_win_that_rests_on_some_of_the_tests_is_the_main_caveat(column, values, short, without):
    lucky = STUDY < 20
    found = report({"m": np.where(lucky, GOOD, POOR)}, **{column: np.where(lucky, *values)})
    assert found.verdict.endswith(f"That win over the baseline is lost without {short}.")
    assert without in " ".join([found.verdict, *found.caveats])
    check = found.checks.set_index("without").loc[without]
    assert check[["n", "studies", "wins_on_scatter"]].tolist() == [60, 10, False]


def test_recalled_equations_matter_more_than_unchecked_tests():
    found = report({"m": GOOD}, declared={"m": {"origin": "memory"}})
    assert "from memory" in found.verdict and "No test has been checked" in found.caveats[0]


def test_a_trained_leader_is_said_to_depend_on_its_folds():
    found = report({"m": GOOD}, declared={"m": {"training": "held out"}})
    assert found.verdict.endswith("Another split into training folds can change this answer.")


def test_nobody_wins_while_a_baseline_lacks_a_test():
    widths = np.r_[np.nan, np.full(SIZE - 1, 50.0)]
    track = Track("own", "bond", "Own", "Which?", "all", filters=())
    scores = replace(bond_scores({"m": scattered(0.1, 1)}, frp_width_mm=widths), tracks=(track,))
    found = assess(chosen(scores, track="own"))
    assert found.wins == () and "lacks 1 of the tests" in found.verdict


def test_small_and_empty_tracks_say_so():
    few = report({"good": GOOD[:24], "poor": POOR[:24]}, LOADS[:24])
    assert "Four studies are too few" in few.verdict and few.leaders == ("good",)
    assert set(few.board["standing"]) == {""}
    assert "One study is too few" in report({"good": GOOD[:1]}, LOADS[:1]).verdict
    empty = report({"good": GOOD}, technique="NSM")
    assert (empty.verdict, empty.caveats) == ("There are no tests in this track yet.", [])
    none = assess(chosen(bond_scores({"good": GOOD}), track="eb-bond", where=["fc_mpa>500"]))
    assert none.verdict == "No test of this track matches the selection."
    assert "No model is ranked" in report({"good": np.where(STUDY > 0, GOOD, np.nan)}).verdict


@pytest.mark.parametrize(
    ("titles", "name"),
    [
        (["Made 2005, peeling criterion"], "Made 2005"),
        (["Made 2005, one model", "Made 2005, another"], "Made 2005 (one model)"),
        (["Made, Up and Other 2026"], "Made, Up and Other 2026"),
    ],
)
def test_a_short_name_still_identifies_the_model(titles, name):
    rows = {title: {"title": title, "n": 1, "training": ""} for title in titles}
    assert short_name(titles[0], rows) == name
