from dataclasses import replace

import numpy as np
import pytest

from benchdb.adapter import Parameter
from benchdb.errors import BenchdbError
from benchdb.scoring.learning.cross_validation import assign_folds
from benchdb.scoring.run import score
from benchdb.stats import Selection, calibrate
from benchdb.stats.leaderboards import report
from benchdb.stats.selection.studies import Studies
from tests.stats.lab import TOY, add, bond_tests, registry_of

LENGTHS = np.linspace(50, 400, 36)
STUDIES = [f"Study {number % 6}" for number in range(36)]


def test_it_finds_the_log_linear_regression_and_saves_a_marked_variant(db):
    loads = 2 * LENGTHS**0.4 * np.random.default_rng(0).lognormal(0, 0.05, 36)
    add(db, bond_tests(LENGTHS, loads, STUDIES))
    registry = registry_of(TOY)
    fit = calibrate(db, registry, "toy")
    power, log_factor = np.polyfit(np.log(LENGTHS), np.log(loads), 1)
    expected = {"factor": np.exp(log_factor), "power": power, "idle": 3.0}
    assert fit.values == pytest.approx(expected, rel=1e-4)
    assert fit.parameters["remark"].tolist() == ["", "", "no effect on these tests"]
    error = fit.errors.set_index("parameters")["log_error"]
    assert error["fitted"] < error["held out"] < error["original"]
    assert calibrate(db, registry, "toy").errors.equals(fit.errors)

    fit.save(db, registry, "toy-refit")
    score(db, registry)
    board = report(db, Selection("bond")).set_index("model")
    assert board["fitted"].to_dict() == {"toy-refit": True, "toy": False}
    assert board.loc["toy-refit", "cov"] == pytest.approx(fit.errors["cov"].iloc[-1])


def test_a_held_out_study_has_no_say_in_its_own_prediction(db):
    add(db, bond_tests([100, 400, 100, 400], [10, 20, 20, 40], list("aabb")))
    fit = calibrate(db, registry_of(TOY), "toy", parameters=["factor"])
    assert fit.values == pytest.approx({"factor": 2**0.5}, rel=1e-4)
    assert fit.errors["log_error"][1] == pytest.approx(np.log(2), rel=1e-4)
    assert "does not beat" in " ".join(fit.notes)
    assert "weak evidence" in " ".join(fit.notes)


def test_folds_hold_whole_studies():
    codes = np.repeat(np.arange(9), np.arange(1, 10))
    studies = Studies(codes, np.zeros(len(codes), dtype=bool), False)
    folds = assign_folds(studies.codes, 4, seed=0)
    assert set(folds) == {0, 1, 2, 3}
    assert len(set(zip(codes, folds, strict=True))) == 9
    assert not np.array_equal(folds, assign_folds(studies.codes, 4, seed=1))


def picky(x, p):
    x.not_applicable(x.bond_length_mm > 500 / p.factor, "too long")
    return p.factor * x.bond_length_mm**0.5


def test_a_fit_cannot_win_by_making_tests_unscorable(db):
    add(db, bond_tests(LENGTHS, 3 * LENGTHS**0.5, STUDIES))
    fit = calibrate(db, registry_of(replace(TOY, compute=picky)), "toy", parameters=["factor"])
    assert 1.2 < fit.values["factor"] <= 500 / 400
    lost = fit.errors["unscorable"].sum()
    assert lost > 0
    assert fit.errors["n"].tolist() == [36 - lost] * 3
    assert "cannot score" in " ".join(fit.notes)


def test_bounds_hold_and_unknown_studies_are_not_held_out(db):
    add(db, bond_tests(LENGTHS, 9 * LENGTHS**0.5, study=None))
    fit = calibrate(db, registry_of(TOY), "toy", parameters=["factor"])
    assert (fit.values, fit.parameters["remark"][0]) == ({"factor": 5}, "at its bound")
    assert fit.table().set_index("parameters")["value_factor"].to_dict() == {
        "original": 1,
        "fitted": 5,
    }
    assert "study is unknown" in " ".join(fit.notes)


def product(x, p):
    return p.factor * p.power * x.bond_length_mm**0.5


def test_parameters_that_cannot_be_told_apart_are_pointed_out(db):
    add(db, bond_tests(LENGTHS, LENGTHS**0.4, STUDIES))
    fit = calibrate(db, registry_of(replace(TOY, compute=product)), "toy", folds=2)
    assert "cannot tell some parameters apart" in " ".join(fit.notes)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (TOY, {"parameters": ["facter"]}, "Did you mean factor"),
        (TOY, {}, "scores 0 of these tests"),
        (replace(TOY, parameters=[Parameter("factor", 1.0)]), {}, "no parameter with bounds"),
        (replace(TOY, costly=True), {}, "costly"),
    ],
)
def test_refusals(db, model, options, message):
    with pytest.raises(BenchdbError, match=message):
        calibrate(db, registry_of(model), "toy", **options)
