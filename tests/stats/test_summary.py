import math

import numpy as np
import pytest

from benchdb.stats import BANDS, statistics
from benchdb.stats.demerit_points import band_of
from benchdb.storage.schema import PUBLISHED_FIGURES


def test_five_ratios():
    figures = statistics([1.0, 0.6, 2.1, 0.9, 1.4])
    std = math.sqrt((0.36 + 0.09 + 0.04 + 0.04 + 0.81) / 4)
    expected = {
        **{"n": 5, "mean": 1.2, "median": 1.0, "std": std, "cov": std / 1.2},
        **{"min": 0.6, "max": 2.1, "p01": 0.612, "p05": 0.66, "p95": 1.96, "p99": 2.072},
        "collins_p01": 1 - 2.326 * math.sqrt((0.4**2 + 0.1**2) / 2),
        "collins_p99": 1 + 2.326 * math.sqrt((0.4**2 + 1.1**2) / 2),
        "demerit_points": 20 * 5 + 20 * 1 + 20 * 2,
    }
    assert {name: figures[name] for name in expected} == pytest.approx(expected)


def test_the_band_shares_of_ollers_table_5_2_give_48_points():
    figures = statistics(np.repeat([0.8, 1.1, 1.5, 2.2], [12, 146, 64, 12]))
    shares = [figures[band.column] for band in BANDS]
    assert shares == pytest.approx([0, 0, 5.13, 62.39, 27.35, 5.13], abs=0.005)
    assert (figures["n"], round(figures["demerit_points"])) == (234, 48)


def test_an_edge_belongs_to_the_band_above_except_two():
    assert band_of(np.array([0, 0.5, 0.65, 0.85, 1.3, 2.0, 2.0001])).tolist() == [
        0,
        1,
        2,
        3,
        4,
        4,
        5,
    ]


def test_rounding_in_the_division_does_not_move_a_ratio_off_its_edge():
    predicted = np.arange(1, 2000) / 10
    ratios = (0.85 * predicted).round(3) / predicted
    assert (ratios < 0.85).any()
    assert set(band_of(ratios)) == {3}


def test_a_figure_that_n_cannot_support_is_empty():
    none, one = statistics([math.nan]), statistics([1.4])
    assert none.pop("n") == 0
    assert np.isnan(list(none.values())).all()
    assert (one["mean"], one["demerit_points"]) == (1.4, 100)
    assert np.isnan([one[name] for name in ("std", "cov", "p05", "collins_p01")]).all()


def test_our_figures_and_published_ones_share_their_names():
    assert set(PUBLISHED_FIGURES) <= set(statistics([1.0]))
