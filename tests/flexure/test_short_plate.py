"""Made-up beams whose plate stops far from the support."""

import pytest
from pytest import approx

from tests.flexure.beams import BY_ID, score

# 200 kN of steel, and a parabola-rectangle block: 17/21 of f_c, centred at 99/238 of its depth.
BARE_KNM = 0.2 * (260 - 99 / 238 * 200_000 / (17 / 21 * 35 * 200))
FAILS_FIRST = "beyond the plate's end fails first"


@pytest.mark.parametrize("model", BY_ID)
@pytest.mark.parametrize(
    "loads",
    [
        {},
        {"loading": "3-point", "span_mm": 2000, "shear_span_mm": None},
        {"loading": "cantilever", "span_mm": 1000, "shear_span_mm": None},
        {"loading": "uniform", "span_mm": 2000},
    ],
)
def test_a_plate_that_ends_near_the_load_is_scored_but_not_ok(model, loads):
    assert score(model, plate_end_distance_mm=915, **loads).status == "extrapolated"


@pytest.mark.parametrize(
    ("changes", "share"),
    [
        ({"plate_end_distance_mm": 915}, 0.915),
        ({"plate_end_distance_mm": 490}, 0.49),
        ({"plate_end_distance_mm": 450}, 0.45),
        ({"plate_end_distance_mm": 450, "loading": "uniform"}, 0.3 * 1.7),
        ({"plate_end_distance_mm": 735, "shear_span_mm": None}, 0.49),
        ({"plate_end_distance_mm": 1200}, 1),
    ],
)
def test_the_bare_section_limits_the_beam(changes, share):
    outcome = score("full-composite", **changes)
    assert outcome.details["bare_section_limit_knm"] == approx(BARE_KNM / share)
    assert (FAILS_FIRST in outcome.reason[0]) == (BARE_KNM / share < 104)


def test_a_design_moment_is_compared_with_a_design_limit():
    heavy = {"frp_width_mm": 200, "steel_area_mm2": 250, "plate_end_distance_mm": 400}
    for parameters in ({}, {"strength_reduction": True}):
        assert FAILS_FIRST in score("aci440-17-flexure", parameters, **heavy).reason[0]


@pytest.mark.parametrize("model", ["gb50608-flexure", "lu2007-ic"])
def test_a_stiff_plate_is_short_even_where_it_covers_most_of_the_shear_span(model):
    stiff = {"frp_thickness_mm": 4.8, "shear_span_mm": 450, "plate_end_distance_mm": 200}
    outcome = score(model, **stiff)
    assert (outcome.status, "too short" in outcome.reason[0]) == ("extrapolated", True)


@pytest.mark.parametrize(
    "changes",
    [
        {"technique": "none", "frp_width_mm": None, "plate_end_distance_mm": 915},
        {"steel_area_mm2": 0},
        {"plate_end_distance_mm": 0},
        {"span_mm": None, "shear_span_mm": None},
    ],
)
def test_other_beams_stay_ok(changes):
    assert score("full-composite", **changes).status == "ok"
