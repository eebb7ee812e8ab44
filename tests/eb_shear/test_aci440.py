"""ACI 440.2R-02 against its equations with the numbers put in. A_fv/s_f is 0.4 mm throughout."""

from math import pi, sqrt

import pytest
from pytest import approx

from benchdb.models.eb_shear.aci2002 import MODEL

from .beams import SHEET, score

L_E = 23300 / 100_000**0.58
K_1 = (36 / 27) ** (2 / 3)


def shear_kn(strain, depth=400):
    return 0.4 * 200_000 * strain * depth / 1000


@pytest.mark.parametrize(("scheme", "free_ends"), [("U", 1), ("side", 2)])
def test_debonding(scheme, free_ends):
    k_2 = (400 - free_ends * L_E) / 400
    kappa = K_1 * k_2 * L_E / (11900 * 0.015)
    got = score(MODEL, scheme=scheme)
    assert (got.status, got.mode) == ("ok", "debonding")
    assert got.predicted == approx(shear_kn(kappa * 0.015))


def test_wrap_stops_at_four_per_mille():
    got = score(MODEL, scheme="wrap")
    assert (got.predicted, got.mode) == (approx(128.0), "strain limit")


def test_thin_jacket_stops_at_four_per_mille():
    got = score(MODEL, frp_thickness_mm=0.1)
    assert (got.predicted, got.mode) == (approx(25.6), "strain limit")


@pytest.mark.parametrize("scheme", ["side", "U", "wrap"])
def test_weak_frp_stops_at_three_quarters_of_rupture(scheme):
    got = score(MODEL, scheme=scheme, frp_strength_mpa=400)
    assert (got.predicted, got.mode) == (approx(48.0), "frp-rupture")


def test_shallow_side_bonding_gives_zero_and_says_why():
    got = score(MODEL, scheme="side", frp_top_mm=350, frp_height_mm=100)
    assert (got.status, got.predicted) == ("ok", 0)
    assert "k_2 ≤ 0" in got.assumptions


def test_frp_that_ends_above_the_steel_is_measured_to_its_own_edge():
    assert score(MODEL, scheme="side", frp_top_mm=50, frp_height_mm=250).frp_depth_mm == 250


def test_inclined_strips():
    assert score(MODEL, scheme="wrap", frp_angle_deg=45).predicted == approx(128 * sqrt(2))


def test_stirrups_and_frp_are_limited_together():
    heavy = SHEET | {"scheme": "wrap"}
    stirrups = {"stirrup_diameter_mm": 8, "stirrup_spacing_mm": 200, "stirrup_yield_mpa": 500}
    limit = 0.66 * 6 * 200 * 400 / 1000
    got = score(MODEL, **heavy)
    assert (got.predicted, got.mode) == (approx(limit), "concrete-crushing")
    assert score(MODEL, **heavy, **stirrups).predicted == approx(limit - 32 * pi)
    assert score(MODEL, **heavy, **stirrups | {"stirrup_spacing_mm": 40}).predicted == 0
    assert score(MODEL, {"total_limit": False}, **heavy).predicted == approx(320)
    unchecked = score(MODEL, **heavy, web_width_mm=None)
    assert unchecked.predicted == approx(320)
    assert "not checked" in unchecked.assumptions


def test_design_factors():
    design = {"design": True}
    assert score(MODEL, design, scheme="wrap").predicted == approx(0.85 * 0.95 * 128)
    strain = (28 / 27) ** (2 / 3) * (400 - L_E) / 400 * L_E / 11900
    assert score(MODEL, design).predicted == approx(0.85 * 0.85 * shear_kn(strain))


@pytest.mark.parametrize(
    ("material", "exposure", "c_e"),
    [("CFRP", "interior", 0.95), ("AFRP", "exterior", 0.75), ("BFRP", "aggressive", 0.5)],
)
def test_environmental_factor(material, exposure, c_e):
    parameters = {"design": True, "exposure": exposure}
    got = score(MODEL, parameters, frp_material=material, frp_strength_mpa=400)
    assert got.predicted == approx(0.85 * 0.85 * c_e * 48)


def test_design_needs_a_fibre_and_some_concrete_strength():
    weak = {"frp_material": None, "frp_strength_mpa": 600}
    assert score(MODEL, {"design": True}, **weak).reason == "needs frp_material"
    assert score(MODEL, {"design": True}, fc_mpa=8).status == "not_applicable"
