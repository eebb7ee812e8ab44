"""Each rule, on both sides of its limit."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from benchdb.fields import KINDS, fields_of
from benchdb.quality import physical_bounds
from benchdb.quality.screening import check
from tests.quality.made_up import SOUND


def table(kind, row):
    return pd.DataFrame(
        {
            field.name: pd.Series([row.get(field.name)], dtype=float if field.is_numeric else "str")
            for field in fields_of(kind)
        }
    )


def verdicts(kind, **changes):
    return {(flag.code, flag.severity) for flag in check(table(kind, SOUND[kind] | changes), kind)}


@pytest.mark.parametrize("kind", KINDS)
def test_a_sound_row_and_an_empty_one_are_not_flagged(kind):
    assert verdicts(kind) == set()
    assert check(table(kind, {}), kind) == []


def test_limits_equal_the_arithmetic_beside_the_made_up_specimens():
    beam = table("flexure", SOUND["flexure"])
    assert physical_bounds.greatest_moment(beam)[0] == pytest.approx(74.8)
    assert physical_bounds.unstrengthened_moment(beam)[0] == pytest.approx(46.08, abs=0.005)
    web = table("shear", SOUND["shear"])
    assert physical_bounds.least_concrete_shear(web)[0] == pytest.approx(17.1, abs=0.05)
    # 2 × 20 mm² every 200 mm, at 3000 MPa, over 2.5 × 300 mm.
    assert physical_bounds.greatest_frp_shear(web)[0] == pytest.approx(450)


ABOVE, BELOW = "above-upper-bound", "below-unstrengthened"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"moment_knm": 74.7}, None),
        ({"moment_knm": 74.9}, (ABOVE, "bound")),
        ({"moment_knm": 90, "frp_count": 2}, None),
        ({"moment_knm": 90, "steel_strength_mpa": 650}, None),
        # With no FRP strength, the concrete's bound: 1.1 (30 × 200 × 300²/2 + 200,000 × 300).
        ({"moment_knm": 362, "frp_strength_mpa": None}, None),
        ({"moment_knm": 364, "frp_strength_mpa": None}, (ABOVE, "bound")),
        # A reference beam's bars may harden: 1.1 × 1.5 × 50 kNm.
        ({"moment_knm": 82, "technique": "none"}, None),
        ({"moment_knm": 83, "technique": "none"}, (ABOVE, "bound")),
        ({"moment_knm": 37.0}, None),
        ({"moment_knm": 36.7}, (BELOW, "bound")),
        ({"moment_knm": 36.7, "failure_mode": "cover-separation"}, (BELOW, "suspect")),
        ({"moment_knm": 36.7, "failure_mode": None}, (BELOW, "suspect")),
        ({"moment_knm": 11, "failure_mode": "cover-separation"}, (BELOW, "bound")),
        # Bars that cannot yield are not counted on: 0.85 × 30 × 200 × 100 × 200 = 102 kNm.
        ({"moment_knm": 90, "steel_area_mm2": 4000}, None),
        ({"frp_area_mm2": 20.5}, None),
        ({"frp_area_mm2": 200}, ("area-mismatch", "suspect")),
        ({"depth_mm": 301, "moment_knm": 70}, ("misfit", "bound")),
        ({"shear_span_mm": 3100}, ("misfit", "bound")),
        ({"steel_modulus_gpa": 500}, ("unusual-value", "suspect")),
        ({"steel_modulus_gpa": 200_000}, ("unit-slip", "bound")),
        ({"steel_modulus_gpa": 0.2}, ("unit-slip", "bound")),
        ({"cover_mm": 0.025}, ("unit-slip", "suspect")),
        ({"frp_modulus_gpa": 23}, ("rupture-strain", "suspect")),
        ({"frp_material": "steel", "frp_strength_mpa": 400, "moment_knm": 50}, None),
    ],
)
def test_flexure(changes, expected):
    assert verdicts("flexure", **changes) == ({expected} if expected else set())


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"frp_shear_kn": 121}, ("above-total-shear", "bound")),
        ({"frp_shear_kn": 104}, ("reference-too-weak", "bound")),
        ({"frp_shear_kn": 103}, None),
        ({"frp_shear_kn": 451, "total_shear_kn": None}, ("above-frp-strength", "suspect")),
        ({"frp_shear_kn": 0.05}, ("unusual-value", "suspect")),
        ({"frp_width_mm": 1, "frp_spacing_mm": 1}, None),  # a continuous sheet
    ],
)
def test_shear(changes, expected):
    assert verdicts("shear", **changes) == ({expected} if expected else set())


ROD = {"technique": "NSM", "frp_width_mm": None, "frp_thickness_mm": None, "rod_diameter_mm": 6}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"load_kn": 60}, None),
        ({"load_kn": 61}, ("above-strip-strength", "suspect")),
        ({"load_kn": 67}, ("above-strip-strength", "bound")),
        ({"load_kn": 139, "frp_strength_mpa": None}, None),
        ({"load_kn": 155, "frp_strength_mpa": None}, ("above-strip-strength", "bound")),
        (ROD | {"load_kn": 1.11 * 3 * np.pi * 9}, ("above-strip-strength", "bound")),
        ({"load_kn": 59, "bond_length_mm": 20, "fc_mpa": 25}, ("above-concrete-strength", "bound")),
        ({"frp_width_mm": 160}, ("misfit", "suspect")),
    ],
)
def test_bond(changes, expected):
    assert verdicts("bond", **changes) == ({expected} if expected else set())


def test_a_slip_names_the_likely_value():
    flags = check(table("bond", SOUND["bond"] | {"frp_modulus_gpa": 230_000}), "bond")
    assert flags[0].message == "FRP modulus is 230000 GPa, likely a unit slip for 230 GPa."


def test_the_rules_load_no_model():
    code = "import sys, benchdb.quality.screening; sys.exit('benchdb.models' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


NSM = {"technique": "NSM", "frp_width_mm": 20, "frp_thickness_mm": 1.4}


@pytest.mark.parametrize(
    ("kind", "others", "field", "sound", "contradicting"),
    [
        ("flexure", {}, "frp_width_mm", 200, 250),
        ("flexure", {}, "frp_count", 2, 3),
        ("flexure", {"frp_width_mm": None}, "frp_area_mm2", 40, 120),
        ("flexure", {}, "frp_depth_mm", 300.1, 350),
        ("flexure", {"loading": "4-point"}, "shear_span_mm", 1500, 1800),
        ("flexure", {"loading": "3-point"}, "plate_end_distance_mm", 400, 1700),
        ("flexure", {}, "steel_area_mm2", 4000, 40000),
        ("shear", {}, "frp_width_mm", 200, 250),
        ("shear", {"frp_top_mm": 100}, "frp_height_mm", 200, 300),
        ("bond", {}, "fct_mpa", 3.5, 12),
        ("bond", {}, "groove_depth_mm", None, 20),
        ("bond", NSM, "groove_depth_mm", 20, 15),
        ("bond", NSM, "groove_width_mm", 4, 1),
    ],
)
def test_inputs_that_contradict_each_other(kind, others, field, sound, contradicting):
    assert ("misfit", "suspect") not in verdicts(kind, **others | {field: sound})
    assert ("misfit", "suspect") in verdicts(kind, **others | {field: contradicting})
