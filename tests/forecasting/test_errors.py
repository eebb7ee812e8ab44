"""The interval for a new test, on simulated studies whose truth is known."""

import numpy as np
import pytest

from benchdb.stats.prediction_intervals import PastErrors


def made_up_ratios(random, studies):
    codes = np.repeat(np.arange(studies), random.integers(2, 15, studies))
    return np.exp(random.normal(0, 0.2, studies)[codes] + random.normal(0, 0.12, len(codes))), codes


@pytest.mark.parametrize(("studies", "least", "most"), [(6, 86, 97), (60, 88, 93)])
def test_nine_in_ten_new_tests_fall_inside(studies, least, most):
    random, inside = np.random.default_rng(0), []
    for _ in range(80):
        errors = PastErrors.of(*made_up_ratios(random, studies))
        new = np.exp(random.normal(0, np.hypot(0.2, 0.12), 200))
        inside.append(np.mean((errors.low <= new) & (new <= errors.high)))
    assert least < 100 * np.mean(inside) < most


def test_its_coverage_is_that_of_holding_each_study_out():
    ratios, codes = made_up_ratios(np.random.default_rng(1), 25)
    ratios, inside = ratios.round(2), 0
    for study in range(25):
        others, own = (
            PastErrors.of(ratios[codes != study], codes[codes != study]),
            ratios[codes == study],
        )
        inside += ((others.low <= own) & (own <= others.high)).sum()
    assert PastErrors.of(ratios, codes).coverage == pytest.approx(100 * inside / len(ratios))


def test_a_large_study_weighs_no_more_than_a_small_one():
    assert (
        PastErrors.of(np.array([*[3.0] * 50, 1.0, 1.1]), np.array([*[0] * 50, 1, 2])).median == 1.1
    )


def test_two_studies_give_no_interval():
    errors = PastErrors.of(np.linspace(0.8, 1.2, 40), np.arange(40) % 2)
    assert (errors.n, errors.studies) == (40, 2) and np.isnan(errors.low)
