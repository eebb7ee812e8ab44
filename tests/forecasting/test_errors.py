"""The interval for a new test, on simulated studies whose truth is known."""

import numpy as np
import pytest

from benchdb.stats.prediction_intervals import Moments, PastErrors, ratios_of_similar_beams


def made_up_ratios(random, studies):
    codes = np.repeat(np.arange(studies), random.integers(2, 15, studies))
    return np.exp(random.normal(0, 0.2, studies)[codes] + random.normal(0, 0.12, len(codes))), codes


@pytest.mark.parametrize(("studies", "least", "most"), [(10, 86, 97), (60, 88, 93)])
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
    ratios = np.array([*[3.0] * 50, *np.arange(10, 20) / 10])
    assert PastErrors.of(ratios, np.array([*[0] * 50, *range(1, 11)])).median == 1.5


@pytest.mark.parametrize("studies", [2, 9])
def test_a_handful_of_studies_gives_no_interval(studies):
    errors = PastErrors.of(np.linspace(0.8, 1.2, 40), np.arange(40) % studies)
    assert (errors.n, errors.studies) == (40, studies) and np.isnan(errors.low)


def test_neighbours_are_the_nearest_in_gain_and_are_adjusted_to_the_planned_beam():
    made_up = Moments(np.full(3, 100.0), np.array([120.0, 400, 130]), np.array([108.0, 360, 104]))
    ratios, studies = ratios_of_similar_beams(
        Moments(100.0, 125.0, 112.5), made_up, np.array([1.1, 0.5, 1.2]), np.arange(3), count=2
    )
    assert studies.tolist() == [0, 2]
    assert ratios == pytest.approx([1.1, 1.2 * (0.8 / 0.9) ** 0.8])
