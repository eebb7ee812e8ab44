"""The stepdown procedure and the per-test losses, against calculations made another way."""

import numpy as np
import pytest

from benchdb.stats.bootstrap import Resampling
from benchdb.stats.metrics import METRICS, statistics
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import PairedComparison, random_signs, stepdown_p_values


def test_a_weaker_hypothesis_is_not_rejected_while_a_stronger_one_stands():
    # The first column is observed. The stronger hypothesis is matched in 3 of the 5 columns; the
    # weaker one, alone, in 1 of 5. The procedure has stopped by then, so it gets 3/5 too.
    observed_and_drawn = np.array([[4.0, 0, 0, 0, 0], [5.0, 6, 7, 0, 0]])
    assert stepdown_p_values(observed_and_drawn).tolist() == [0.6, 0.6]


def test_the_stronger_hypothesis_is_compared_with_the_largest_draw_of_all():
    observed_and_drawn = np.array([[5.0, 0, 0, 0, 0], [1.0, 6, 2, 0, 0]])
    assert stepdown_p_values(observed_and_drawn).tolist() == [0.4, 0.6]


def stepdown_by_loops(losses, study, signs, own):
    """Romano and Wolf's algorithm as it is written, with each t computed from its definition."""
    sizes, t = np.bincount(study), {}
    for rival in losses.keys() - {own}:
        sums = np.bincount(study, losses[rival] - losses[own])
        drawn = [sums * draw for draw in signs.T]
        t[rival] = np.array(
            [abs(d.sum()) / np.linalg.norm(d - sizes * d.sum() / sizes.sum()) for d in drawn]
        )
    remaining, p_values, last = sorted(t, key=lambda rival: -t[rival][0]), {}, 0
    while remaining:
        largest = np.max([t[rival] for rival in remaining], axis=0)
        last = max(last, np.mean(largest >= t[remaining[0]][0] * (1 - 1e-9)))
        p_values[remaining.pop(0)] = last
    return p_values


@pytest.mark.parametrize("seed", range(6))
def test_p_values_agree_with_the_algorithm_as_written(seed):
    random, resampling = np.random.default_rng(seed), Resampling(resamples=300)
    study = np.repeat(np.arange(12), random.integers(2, 7, 12))
    ratios = {f"m{n}": random.lognormal(0, 0.2 + 0.02 * n, len(study)) for n in range(6)}
    logs = {name: np.log(each) for name, each in ratios.items()}
    losses = {name: (each - each.mean()) ** 2 for name, each in logs.items()}
    studies = Studies(study, np.zeros(len(study), bool), False)
    comparison = PairedComparison("log_std", ratios, studies, resampling)
    for own in ratios:
        found = dict(zip(comparison.models, comparison.p_values(own), strict=True))
        expected = stepdown_by_loops(losses, study, random_signs(12, resampling), own)
        assert {rival: found[rival] for rival in expected} == pytest.approx(expected)


def test_a_test_s_loss_is_its_influence_on_the_squared_cov():
    """The jackknife measures that influence, through the mean as well as the variance."""
    ratios = np.random.default_rng(0).lognormal(0, 0.5, 2000)

    def squared_cov(values):
        return values.var(ddof=1) / values.mean() ** 2

    without = np.array([squared_cov(np.delete(ratios, n)) for n in range(len(ratios))])
    influence = (len(ratios) - 1) * (squared_cov(ratios) - without)
    losses = METRICS["cov"].losses(ratios)
    assert losses - losses.mean() == pytest.approx(influence, rel=0.02, abs=0.005)


@pytest.mark.parametrize("name", ["demerit_points", "cov", "mean"])
def test_the_mean_loss_is_the_statistic_that_reports_show(name):
    ratios, metric = np.random.default_rng(1).lognormal(0.1, 0.4, 50), METRICS[name]
    shown = metric.badness(statistics(ratios)[name])
    assert metric.losses(ratios).mean() == pytest.approx(shown**2 if metric.squared else shown)
