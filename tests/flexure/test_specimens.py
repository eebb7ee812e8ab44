"""How columns become a section, and what every flexure model does with awkward rows."""

import math
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from benchdb.adapter import Level, evaluate
from tests.flexure.beams import BEAM, BY_ID, random_beams, score

NSM = {"technique": "NSM", "frp_width_mm": 20, "frp_count": 2}
RODS = {"technique": "NSM", "frp_width_mm": None, "frp_thickness_mm": None, "rod_diameter_mm": 8}


def test_full_composite_gives_the_moment_of_structuralcodes():
    outcome = score("full-composite")
    assert outcome.predicted == approx(104.008, abs=1e-3)
    assert outcome.mode == "concrete-crushing"


@pytest.mark.parametrize(
    ("terse", "explicit", "recorded"),
    [
        ({"technique": None}, {}, "technique = EB"),
        ({"steel_modulus_gpa": None}, {}, "steel_modulus_gpa = 200"),
        ({}, {"frp_depth_mm": 300.6}, "h + t/2"),
        ({}, {"frp_count": 2, "frp_width_mm": 50}, "frp_count = 1"),
        ({}, {"frp_area_mm2": 120, "frp_width_mm": None}, "top_steel_area_mm2 = 0"),
        (
            {"top_steel_area_mm2": 200},
            {"top_steel_area_mm2": 200, "top_steel_depth_mm": 40, "top_steel_yield_mpa": 500},
            "top_steel_depth_mm = 40",
        ),
        (NSM, NSM | {"frp_depth_mm": 290, "frp_area_mm2": 48}, "frp_depth_mm = 290"),
        (NSM | {"groove_depth_mm": 30}, NSM | {"frp_depth_mm": 285}, "frp_depth_mm = 285"),
        (RODS, RODS | {"frp_depth_mm": 294, "frp_area_mm2": 16 * math.pi}, "frp_depth_mm = 294"),
    ],
)
def test_a_default_equals_its_explicit_value_and_is_recorded(terse, explicit, recorded):
    outcome = score("full-composite", **terse)
    assert outcome.predicted == approx(score("full-composite", **explicit).predicted)
    assert recorded in outcome.assumptions[0]


@pytest.mark.parametrize(
    "changes", [{"frp_count": 2, "frp_width_mm": 50}, {"frp_area_mm2": 120, "frp_width_mm": 50}]
)
def test_the_bonded_width_is_that_of_all_strips(changes):
    assert score("oller2005", **changes).predicted == approx(score("oller2005").predicted)


def test_a_flange_that_holds_the_compression_acts_as_a_wide_beam():
    tee = score("full-composite", flange_width_mm=600, flange_thickness_mm=100)
    assert tee.predicted == approx(score("full-composite", width_mm=600).predicted)


def test_a_steel_plate_yields():
    outcome = score("full-composite", frp_material="steel", plate_yield_mpa=275)
    bars, plate = 400 * 500, 120 * 275
    resultant = 99 / 238 * (bars + plate) / (17 / 21 * 35 * 200)
    assert outcome.predicted * 1e6 == approx(bars * (260 - resultant) + plate * (300.6 - resultant))


@pytest.mark.parametrize(
    ("changes", "status", "reason"),
    [
        ({"technique": None, "frp_thickness_mm": None}, "missing_input", "technique"),
        ({"technique": None, "frp_depth_mm": 290}, "missing_input", "technique"),
        ({"frp_strength_mpa": None}, "missing_input", "frp_strength_mpa"),
        ({"frp_material": "steel"}, "missing_input", "plate_yield_mpa"),
        ({"flange_width_mm": 500}, "missing_input", "flange_thickness_mm"),
        ({"depth_mm": 320}, "not_applicable", "depth_mm exceeds"),
        ({"top_steel_area_mm2": 99, "top_steel_depth_mm": 270}, "not_applicable", "top_steel"),
        ({"technique": "none", "steel_area_mm2": 0}, "not_applicable", "plain concrete"),
        ({"steel_area_mm2": 0, "depth_mm": None, "steel_yield_mpa": None}, "ok", ""),
    ],
)
def test_statuses(changes, status, reason):
    outcome = score("full-composite", **changes)
    assert outcome.status == status
    assert reason in outcome.reason[0]


PLIES = {"frp_width_mm": 150, "frp_thickness_mm": 0.167, "frp_area_mm2": 100.2}
CONTRADICTIONS = [
    (PLIES, "not_applicable", "all plies"),
    (PLIES | {"frp_count": 1}, "not_applicable", "all plies"),
    (PLIES | {"frp_width_mm": None}, "not_applicable", "all plies"),
    ({"frp_area_mm2": 12}, "not_applicable", "frp_area_mm2"),
    ({"frp_area_mm2": 170}, "not_applicable", "frp_area_mm2"),
    ({"frp_area_mm2": 120, "frp_count": 2}, "not_applicable", "frp_count"),
    ({"frp_area_mm2": 240}, "extrapolated", "side by side"),
    ({"frp_width_mm": 250}, "extrapolated", "wider than width_mm"),
    ({"frp_count": 3}, "not_applicable", "side by side"),
    ({"depth_mm": 300}, "not_applicable", "height_mm"),
    ({"frp_depth_mm": 340}, "not_applicable", "frp_depth_mm"),
    ({"frp_depth_mm": 0.6}, "not_applicable", "frp_depth_mm"),
    ({"frp_depth_mm": 250}, "extrapolated", "above the tension face"),
    ({"groove_depth_mm": 20}, "not_applicable", "NSM"),
    ({"flange_width_mm": 500, "flange_thickness_mm": 320}, "not_applicable", "no web"),
    ({"steel_area_mm2": 40_000}, "not_applicable", "steel_area_mm2"),
    ({"shear_span_mm": 1600}, "not_applicable", "span_mm"),
    ({"shear_span_mm": 3100, "loading": None}, "not_applicable", "span_mm"),
    ({"plate_end_distance_mm": 1500}, "not_applicable", "no plate"),
]


@pytest.mark.parametrize("model", BY_ID)
def test_columns_that_contradict_each_other_are_never_ok(model):
    outcome = evaluate(BY_ID[model], pd.DataFrame([BEAM | row[0] for row in CONTRADICTIONS]))
    for row, (changes, status, words) in enumerate(CONTRADICTIONS):
        assert (outcome.status[row], words in outcome.reason[row]) == (status, True), changes


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        (PLIES | {"frp_thickness_mm": 0.668}, "ok"),
        (NSM | {"frp_count": None, "frp_area_mm2": 72}, "ok"),
        (NSM | {"frp_area_mm2": 72}, "not_applicable"),
        (NSM | {"frp_depth_mm": 305}, "not_applicable"),
        (NSM | {"groove_depth_mm": 10}, "extrapolated"),
        ({"technique": "none"}, "extrapolated"),
    ],
)
def test_sizes_against_their_technique(changes, status):
    assert score("full-composite", **changes).status == status


@pytest.mark.parametrize("model", BY_ID)
def test_any_one_unknown_column_is_assumed_or_asked_for(model):
    rows = pd.DataFrame([BEAM | {name: None} for name in BEAM])
    outcome = evaluate(BY_ID[model], rows)
    for name, status, reason in zip(BEAM, outcome.status, outcome.reason, strict=True):
        assert status == "ok" or (status == "missing_input" and name in reason)


@pytest.mark.parametrize("model", BY_ID)
def test_random_beams_are_scored_alone_as_in_a_batch_and_below_the_ceiling(model):
    beams = random_beams(500, seed=2)
    outcome = evaluate(BY_ID[model], beams)
    scored = np.isin(outcome.status, ["ok", "extrapolated"])
    assert all("too short" in reason or "no cover" in reason for reason in outcome.reason[~scored])
    beams, predicted = beams[scored], outcome.predicted[scored]
    assert len(beams) > 450
    assert (predicted > 0).all()
    if not model.startswith("aci440"):  # It has its own concrete law.
        assert (predicted <= evaluate(BY_ID["full-composite"], beams).predicted * (1 + 1e-9)).all()
    for row in range(6):
        assert evaluate(BY_ID[model], beams.iloc[[row]]).predicted == approx(
            predicted[row], rel=1e-9
        )


def test_every_bundled_beam_is_scored():
    beams = pd.read_csv(files("benchdb.seed_data") / "barros-costa-flexure.csv")
    beams["anchored"] = beams["anchored"].map({"yes": 1, "no": 0})
    assert set(evaluate(BY_ID["full-composite"], beams).status) == {"ok"}
    aci = evaluate(BY_ID["aci440-17-flexure"], beams)
    assert np.array_equal(aci.status == "ok", beams["technique"] == "NSM")


@pytest.mark.parametrize("model", BY_ID)
@pytest.mark.parametrize("changes", [{"fc_mpa": 180}, {"shear_span_mm": 120}])
def test_a_beam_unlike_any_test_is_not_ok(model, changes):
    outcome = score(model, plate_end_distance_mm=1, **changes)
    assert (outcome.status, "tested for" in outcome.reason[0]) == ("extrapolated", True)


@pytest.mark.parametrize(
    "model", [name for name, model in BY_ID.items() if "level" in model.values]
)
def test_each_level_is_below_the_one_before(model):
    beams = random_beams(100, seed=3).assign(frp_material="CFRP")
    (offered,) = (item.choices for item in BY_ID[model].parameters if item.name == "level")
    levels = [BY_ID[model].with_parameters({"level": level}) for level in Level if level in offered]
    assert [each.level for each in levels] == [level for level in Level if level in offered]
    assert (np.diff([evaluate(each, beams).predicted for each in levels], axis=0) < 1e-9).all()
