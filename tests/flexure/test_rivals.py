"""Each rival against frppy or separate arithmetic.

Only frppy's flexure serves as a peer: its shear swaps the two forms of ACI's k_2.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from frppy.flexure import frp_flexural_strengthening
from pytest import approx

from benchdb.models.flexure.raoof2000 import FORMS
from tests.flexure.beams import score
from tests.flexure.test_section import PLATED, peer_moment

STIFFNESS = 165_000 * 1.2
FCT = 0.3 * 27 ** (2 / 3)
TENG = 0.48 * math.sqrt(1.5 / 1.5) * math.sqrt(math.sqrt(35) / STIFFNESS)
CNR = 3 * math.sqrt(2 * 0.03 * math.sqrt(1.5 / 1.25) * math.sqrt(35 * FCT) / STIFFNESS)
TENG_SHORT = math.sin(math.pi / 2 * 100 / math.sqrt(STIFFNESS / math.sqrt(35)))
CNR_RATIO = 100 / math.sqrt(STIFFNESS / (2 * FCT))


@pytest.mark.parametrize(
    ("model", "parameters", "changes", "strain"),
    [
        ("fib14-flexure", {}, {}, 0.0065),
        ("fib14-flexure", {"strain_limit": 0.0085}, {}, 0.0085),
        ("saidwu2008-ic", {}, {}, 0.23 * 35**0.2 / STIFFNESS**0.35),
        ("teng2003-ic", {}, {}, TENG),
        ("teng2003-ic", {}, {"plate_end_distance_mm": None}, TENG),
        ("teng2003-ic", {}, {"plate_end_distance_mm": 900}, TENG * TENG_SHORT),
        ("cnr2004-flexure", {}, {}, CNR),
        ("cnr2004-flexure", {}, {"plate_end_distance_mm": 900}, CNR * CNR_RATIO * (2 - CNR_RATIO)),
        ("cnr2004-flexure", {"gamma_f": 1.2, "gamma_c": 1.6}, {}, CNR / 1.2 / math.sqrt(1.6)),
    ],
)
def test_moment_at_the_debonding_strain(model, parameters, changes, strain):
    outcome = score(model, parameters, **changes)
    status = "extrapolated" if changes.get("plate_end_distance_mm") else "ok"
    assert (outcome.status, outcome.mode) == (status, "ic-debonding")
    assert outcome.details["plate_strain"] == approx(strain)
    assert outcome.predicted * 1e6 == approx(
        peer_moment(replace(PLATED, rupture_strain=strain)), rel=1e-3
    )


@pytest.mark.parametrize(
    "model", ["fib14-flexure", "cnr2004-flexure", "teng2003-ic", "saidwu2008-ic"]
)
@pytest.mark.parametrize(
    ("changes", "mode"),
    [({"frp_strength_mpa": 300}, "frp-rupture"), ({"steel_area_mm2": 4000}, "concrete-crushing")],
)
def test_a_classic_failure_can_come_before_debonding(model, changes, mode):
    outcome = score(model, **changes)
    assert outcome.mode == mode
    assert outcome.predicted == approx(score("full-composite", **changes).predicted)


def test_a_steel_plate_that_yields_first_does_not_debond_in_teng():
    plate = {"frp_material": "steel", "plate_yield_mpa": 250, "frp_modulus_gpa": 200}
    assert score("teng2003-ic", **plate).predicted == score("full-composite", **plate).predicted


def test_aci_agrees_with_frppy():
    rng, modes = np.random.default_rng(0), []
    for _ in range(60):
        fc, steel, thickness = rng.uniform(28, 60), rng.uniform(300, 1000), rng.uniform(0.1, 1.5)
        modulus, rupture = rng.uniform(30, 230), rng.uniform(0.008, 0.02)
        strength = 1000 * modulus * rupture
        peer = frp_flexural_strengthening(
            *(300, 200, 260, 300, steel, 420, 200_000, fc, 1, thickness, 1000 * modulus),
            *(0.95, strength, rupture, "carbon", rng.uniform(0, 15), 10, 10),
        )
        before, last = (step["c"] for step in peer["iterations"][-2:])
        # Its 20 fixed-point steps may not settle, or settle on an axis outside the beam.
        if last != approx(before, rel=1e-3) or not 0 < last < 300:
            continue
        outcome = score(
            "aci440-17-flexure-psi",
            {"environmental_factor": 0.95},
            fc_mpa=fc,
            steel_area_mm2=steel,
            steel_yield_mpa=420,
            frp_width_mm=200,
            frp_depth_mm=300,
            frp_thickness_mm=thickness,
            frp_modulus_gpa=modulus,
            frp_strength_mpa=strength,
            initial_strain=peer["eps_bi"],
        )
        assert outcome.predicted == approx(peer["phi_Mn"] / 0.9, rel=1e-3)
        modes.append(outcome.mode[0])
    assert len(modes) >= 40
    assert set(modes) == {"ic-debonding", "frp-rupture", "concrete-crushing"}


def test_aci_limits_nsm_to_seven_tenths_of_rupture():
    strips = {"technique": "NSM", "frp_width_mm": 15, "frp_count": 2, "frp_strength_mpa": 1650}
    outcome = score("aci440-17-flexure", **strips)
    assert (outcome.status, outcome.mode) == ("ok", "ic-debonding")
    assert outcome.details["plate_strain"] == approx(0.007)


@pytest.mark.parametrize("steel", [200, 1000, 4000])
def test_aci_strength_reduction(steel):
    changes = {"steel_area_mm2": steel, "frp_thickness_mm": 0.5}
    nominal = score("aci440-17-flexure", **changes)
    axis = nominal.details["neutral_axis_mm"]
    strain = nominal.details["plate_strain"] * (260 - axis) / (300.25 - axis)
    design = score("aci440-17-flexure", {"strength_reduction": True}, **changes)
    phi = np.interp(strain, [0.0025, 0.005], [0.65, 0.9])
    assert design.predicted == approx(phi * nominal.predicted)


SHEAR = 1.4 * (1.4 - 260 / 2000) * 200 * 260 * (400 / (200 * 260) * 35) ** (1 / 3) / 1000


@pytest.mark.parametrize(
    ("changes", "status", "mode", "moment"),
    [
        ({}, "ok", "end-debonding", SHEAR),
        ({"loading": "uniform"}, "ok", "end-debonding", SHEAR / 1.45 * 3**2 / 8),
        ({"shear_span_mm": 2500, "span_mm": 6000}, "ok", "concrete-crushing", 104.008),
        (
            {"shear_span_mm": 1500, "plate_end_distance_mm": 1300},
            "extrapolated",
            "end-debonding",
            1.5 * SHEAR,
        ),
    ],
)
def test_smith_and_teng(changes, status, mode, moment):
    outcome = score("smithteng2002-end", **changes)
    assert (outcome.status, outcome.mode) == (status, mode)
    assert outcome.predicted == approx(moment, rel=1e-5)


def test_smith_and_tengs_size_factor_has_a_floor():
    outcome = score("smithteng2002-end", height_mm=900, depth_mm=800)
    expected = 1.4 * 1.1 * 200 * 800 * (400 / (200 * 800) * 35) ** (1 / 3) / 1000
    assert outcome.details["debonding_shear_kn"] == approx(expected)


@pytest.mark.parametrize(
    ("model", "changes", "status", "words"),
    [
        ("aci440-17-flexure", {"plate_end_distance_mm": 1100}, "not_applicable", "shear span"),
        ("gb50608-flexure", {"plate_end_distance_mm": 950}, "not_applicable", "too short"),
        ("lu2007-ic", {"plate_end_distance_mm": 950}, "not_applicable", "too short"),
        ("lu2007-ic", {"loading": "uniform"}, "extrapolated", "point loads"),
        ("fib14-jansze-end", {"plate_end_distance_mm": 0}, "extrapolated", "reaches the support"),
        ("fib14-jansze-end", {"plate_end_distance_mm": 400}, "extrapolated", "a_L"),
        ("raoof2000-end", {"cover_mm": 45}, "not_applicable", "cover_mm"),
        ("raoof2000-end", {"bar_diameter_mm": 32}, "not_applicable", "bar_diameter_mm"),
        (
            "raoof2000-end",
            {"frp_material": "steel", "plate_yield_mpa": 275},
            "extrapolated",
            "1997",
        ),
        ("tr55-flexure", {"initial_strain": 0.005}, "not_applicable", "already yielded"),
    ],
)
def test_scope(model, changes, status, words):
    outcome = score(model, **changes)
    assert (outcome.status, words in outcome.reason[0]) == (status, True)


@pytest.mark.parametrize(
    "model",
    ["cnr2013-flexure", "fib14-flexure", "fib14-niedermeier-flexure", "fib14-matthys-flexure"],
)
def test_a_plate_that_stops_short_peels_at_its_end_when_that_is_checked(model):
    unchecked, checked = (
        score(model, {"end_check": on}, plate_end_distance_mm=800) for on in (False, True)
    )
    assert (unchecked.mode, checked.mode) == ("ic-debonding", "end-debonding")
    assert checked.predicted < unchecked.predicted
    assert score(model, {"end_check": True}, plate_end_distance_mm=None).status == "missing_input"


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_raoofs_two_effective_lengths_meet(form):
    below, above = form.effective_length(form.knee + np.array([0, 1e-9]))
    assert below == approx(above, rel=0.003)


def test_cnr_2013_names_a_debonding_strain_below_yield():
    outcome = score("cnr2013-flexure", {"level": "characteristic"}, frp_thickness_mm=3)
    assert outcome.details["plate_strain"] < 0.0025
    assert "Eq. 4.7" in outcome.assumptions[0]
