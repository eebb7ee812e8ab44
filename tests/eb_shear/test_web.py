"""How every model reads a beam, and what it says when it cannot."""

from importlib.resources import files
from math import sqrt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from benchdb.adapter import evaluate
from benchdb.models.eb_shear import (
    MODELS,
    aci2002,
    aci2017,
    chenteng2003,
    cnr2004,
    cnr2013,
    fib2019,
    gb2010,
    mofidi2011,
)

from .beams import BEAM, SHEET, score

each_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model.id)
each_with_side_bonding = pytest.mark.parametrize(
    "model",
    [model for model in MODELS if model.id not in ("cnr2013-shear", "fib90-shear")],
    ids=lambda model: model.id,
)


@each_with_side_bonding
def test_nsm_strips_are_side_plates_and_extrapolated(model):
    strips = {"frp_width_mm": 10, "frp_thickness_mm": 1.4}
    got = score(model, technique="NSM", scheme=None, **strips)
    assert got.status == "extrapolated"
    assert "side-bonded plates of equal area" in got.reason
    assert got.predicted == score(model, scheme="side", **strips).predicted > 0


@each_model
def test_every_spelling_of_a_continuous_sheet_agrees(model):
    blank = score(model, **SHEET, frp_angle_deg=45)
    assert "a continuous sheet" in blank.assumptions
    for width, spacing in [(1, sqrt(2)), (1, 1.41), (1, 1), (300, 300 * sqrt(2))]:
        got = score(model, frp_width_mm=width, frp_spacing_mm=spacing, frp_angle_deg=45)
        assert got.predicted == approx(blank.predicted)


@each_model
@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({"technique": "none"}, "not_applicable", "unstrengthened"),
        ({"technique": "NSM", "frp_shape": "rod"}, "not_applicable", "NSM model"),
        ({"frp_material": "steel"}, "not_applicable", "steel"),
        ({"frp_angle_deg": 0}, "not_applicable", "axis"),
        ({"frp_angle_deg": 135}, "not_applicable", "frp_angle_deg"),
        ({"frp_angle_deg": 110}, "extrapolated", "frp_angle_deg from 30 to 90"),
        ({"frp_width_mm": 150}, "not_applicable", "overlap"),
        ({"frp_width_mm": 100, "frp_angle_deg": 45}, "not_applicable", "overlap"),
        ({"depth_mm": 460}, "not_applicable", "height_mm"),
        ({"frp_top_mm": 100}, "not_applicable", "below the soffit"),
        ({"frp_top_mm": None, "frp_height_mm": 500}, "not_applicable", "below the soffit"),
        ({"frp_top_mm": 420, "frp_height_mm": 30}, "not_applicable", "frp_top_mm"),
        ({"frp_height_mm": 300}, "extrapolated", "ends above the tension steel"),
        ({"flange_thickness_mm": 450}, "not_applicable", "no web"),
        ({"fc_mpa": 180}, "extrapolated", "tested for fc_mpa"),
        ({"shear_span_mm": 200}, "extrapolated", "tested for shear_span_mm/depth_mm"),
        ({"scheme": None}, "missing_input", "needs scheme"),
        ({"frp_spacing_mm": None}, "missing_input", "needs frp_spacing_mm"),
        (SHEET | {"frp_shape": None}, "missing_input", "frp_shape = sheet"),
        (SHEET | {"frp_spacing_mm": 200}, "missing_input", "needs frp_width_mm"),
    ],
)
def test_statuses(model, changes, status, words):
    got = score(model, **changes)
    assert got.status == status
    assert words in got.reason


@each_model
def test_only_two_guides_credit_anchors(model):
    assert (score(model, anchored=1).status == "ok") == (
        model.id in ("fib14-shear", "cnr2013-shear")
    )


@pytest.mark.parametrize(
    "model", [aci2002.MODEL, cnr2004.MODEL, chenteng2003.MODEL], ids=lambda model: model.id
)
@pytest.mark.parametrize(
    ("known", "top"),
    [
        ({"frp_height_mm": 330}, 120),
        ({"frp_height_mm": None, "flange_thickness_mm": 100}, 100),
        ({"frp_height_mm": None}, 0),
        ({"frp_height_mm": None, "height_mm": None}, 0),
        ({"frp_height_mm": None, "flange_thickness_mm": 100, "scheme": "wrap"}, 0),
    ],
)
def test_an_unknown_top_is_worked_out_and_recorded(model, known, top):
    got = score(model, frp_top_mm=None, **known)
    given = score(model, scheme=known.get("scheme", "U"), frp_top_mm=top, frp_height_mm=450 - top)
    assert got.predicted == approx(given.predicted)
    assert got.assumptions.count("frp_top_mm") == 1
    assert f"frp_top_mm = {top} " in got.assumptions


def test_frp_that_cannot_be_placed_or_misses_the_crack():
    floating = score(aci2002.MODEL, frp_top_mm=None, height_mm=None, frp_height_mm=300)
    assert floating.status == "missing_input"
    assert score(aci2002.MODEL, frp_top_mm=410, frp_height_mm=40).status == "not_applicable"


@pytest.mark.parametrize(
    ("model", "widest"),
    [
        ("aci440-02-shear", 150),
        ("aci440-17-shear", 200),
        ("fib14-shear", 335),
        ("cnr2004-shear", 150),
        ("cnr2013-shear", 150),
        ("chenteng2003-shear", 230),
        ("tr55-shear", 150),
    ],
)
def test_spacing_rules(model, widest):
    (model,) = (each for each in MODELS if each.id == model)
    assert "detailing" not in score(model, frp_spacing_mm=widest - 1).assumptions
    wide = score(model, frp_spacing_mm=widest + 1)
    assert wide.status == "ok"
    assert "detailing" in wide.assumptions
    assert score(model, {"spacing_limit": True}, frp_spacing_mm=widest + 1).status == "extrapolated"


@each_model
def test_random_beams_never_err_and_design_is_the_lowest_level(model):
    random = np.random.default_rng(4)
    beams = BEAM | {
        "scheme": random.choice(["side", "U", "wrap"], 3000),
        "frp_top_mm": random.uniform(0, 440, 3000),
        "frp_height_mm": random.uniform(10, 500, 3000),
        "frp_angle_deg": random.uniform(1, 180, 3000),
        "frp_spacing_mm": random.uniform(20, 600, 3000),
        "frp_thickness_mm": random.uniform(0.05, 6, 3000),
        "frp_strength_mpa": random.uniform(100, 5000, 3000),
    }
    default = evaluate(model, beams)
    assert set(default.status) == {"ok", "extrapolated", "not_applicable"}
    if "level" in model.values:
        design = evaluate(model.with_parameters({"level": "design"}), beams)
        assert set(design.status) == set(default.status)
        ok = default.status == "ok"
        if model.id == "tr55-shear":  # Its lower design modulus helps FRP that is barely anchored.
            ok &= default.details["effective_length_mm"] < default.details["frp_depth_mm"] / 2
        assert (design.predicted[ok] <= default.predicted[ok]).all()


@each_with_side_bonding
def test_bundled_nsm_strips_are_scored_wherever_the_inputs_exist(model):
    with (files("benchdb.seed_data") / "bianco2006-shear.csv").open(encoding="utf-8") as file:
        beams = pd.read_csv(file).query("frp_shape == 'strip'")
    complete = beams.dropna(subset=["depth_mm", "frp_modulus_gpa"])
    assert len(complete) >= 17
    assert set(evaluate(model, complete).status) == {"extrapolated"}


@pytest.mark.parametrize(
    ("model", "changes", "status", "words"),
    [
        (cnr2013, {"scheme": "side"}, "not_applicable", "cnr2004-shear"),
        (cnr2013, {"scheme": "wrap", "corner_radius_mm": 120}, "not_applicable", "corner_radius"),
        (fib2019, {"scheme": "side"}, "not_applicable", "U-jackets and wraps"),
        (fib2019, {"technique": "NSM"}, "not_applicable", "U-jackets and wraps"),
        (cnr2013, {"frp_angle_deg": 45, "frp_strength_mpa": 600}, "extrapolated", "at rupture"),
        (fib2019, {"frp_height_mm": None, "height_mm": None}, "missing_input", "frp_height_mm"),
        (gb2010, {"scheme": "wrap", "web_width_mm": None}, "missing_input", "web_width_mm"),
        (gb2010, {"fct_mpa": 30}, "not_applicable", "fct_mpa"),
        (mofidi2011, {"scheme": "wrap"}, "not_applicable", "wraps"),
        (mofidi2011, {"stirrup_spacing_mm": 200}, "missing_input", "stirrup_diameter_mm"),
        (
            aci2017,
            {"web_steel_ratio": 0, "stirrup_spacing_mm": 200, "stirrup_diameter_mm": 8},
            "not_applicable",
            "web_steel_ratio",
        ),
    ],
)
def test_one_models_statuses(model, changes, status, words):
    got = score(model.MODEL, **changes)
    assert (got.status, words in got.reason) == (status, True)


@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [
        (cnr2004, {"frp_angle_deg": 45}, "1/sin²β"),
        (cnr2013, {"frp_angle_deg": 45}, "1/sin²β"),
        (fib2019, {}, "corner_radius_mm = 20"),
        (fib2019, {}, "frp_process = wet-layup"),
        (gb2010, {"frp_strength_mpa": 300}, "capped at f_fu"),
        (mofidi2011, {}, "web_steel_ratio = 0 (no stirrups"),
    ],
)
def test_what_is_taken_for_granted_is_recorded(model, changes, words):
    assert words in score(model.MODEL, **changes).assumptions


def test_the_two_aci_editions_agree_until_design():
    assert score(aci2002.MODEL).predicted == score(aci2017.MODEL).predicted
    old, new = (score(each.MODEL, {"level": "design"}).predicted for each in (aci2002, aci2017))
    assert new / old == approx(0.75 / 0.85)


def test_a_stirrup_ratio_equals_its_bars():
    bars = score(mofidi2011.MODEL, stirrup_diameter_mm=8, stirrup_spacing_mm=200)
    assert score(mofidi2011.MODEL, web_steel_ratio=np.pi * 32 / 200**2).predicted == approx(
        bars.predicted
    )
