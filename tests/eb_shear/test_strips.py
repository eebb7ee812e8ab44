"""Strips that are very close, very far apart or very light, on made-up beams."""

import numpy as np
import pytest
from pytest import approx

from benchdb.adapter import evaluate
from benchdb.models.eb_shear import fib2019, mofidi2011

from .beams import score_one

WEB = {
    "technique": "EB",
    "scheme": "U",
    "fc_mpa": 30,
    "web_width_mm": 200,
    "height_mm": 300,
    "depth_mm": 260,
    "web_steel_ratio": 0.002,
    "frp_material": "CFRP",
    "frp_shape": "sheet",
    "frp_thickness_mm": 0.17,
    "frp_modulus_gpa": 230,
    "frp_strength_mpa": 3500,
    "frp_angle_deg": 90,
}
PLATES = WEB | {"frp_shape": "strip", "frp_thickness_mm": 1.2, "frp_modulus_gpa": 165}
# Both faces, for each mm of width: 0.8·k_R·f_fu, with k_R = 0.32 at a radius of 20 mm.
KN_PER_MM = 2 * 0.17 * 0.8 * 0.32 * 3500 / 1000


@pytest.mark.parametrize(
    ("spacing", "crossed_mm", "status"),
    [
        (300, 280, "ok"),
        (301, 279, "extrapolated"),
        (500, 80, "extrapolated"),
        (579, 1, "extrapolated"),
        (581, 0, "extrapolated"),
    ],
)
def test_fib90_is_zero_only_where_the_crack_fits_in_the_clear_gap(spacing, crossed_mm, status):
    got = score_one(fib2019.MODEL, WEB | {"frp_width_mm": 280, "frp_spacing_mm": spacing})
    assert (got.predicted, got.status) == (approx(crossed_mm * KN_PER_MM), status)
    assert ("pass between" in got.assumptions) == (crossed_mm == 0)


def test_fib90_measures_an_inclined_gap_along_the_beam():
    # The crack spans 600 mm, and a strip 141.4 mm of the beam.
    strips = WEB | {"frp_angle_deg": 45, "frp_width_mm": 100, "frp_spacing_mm": [600, 740, 743]}
    outcome = evaluate(fib2019.MODEL, strips)
    assert list(outcome.status) == ["ok", "extrapolated", "extrapolated"]
    assert outcome.predicted == approx(np.array([100, 1.005, 0]) * KN_PER_MM / 2**0.5, rel=1e-3)


@pytest.mark.parametrize("angle", [45, 60, 90])
@pytest.mark.parametrize("spacing", [70.7, 160, 290])
def test_fib90_strips_never_carry_more_than_a_sheet(angle, spacing):
    widths = np.linspace(0.5, 1, 101) * spacing * np.sin(np.radians(angle))
    strips = {"frp_angle_deg": angle, "frp_width_mm": widths, "frp_spacing_mm": spacing}
    assert (np.diff(evaluate(fib2019.MODEL, PLATES | strips).predicted) > -1e-9).all()


@pytest.mark.parametrize(
    ("model", "beam", "sheet_kn"),
    [(fib2019, PLATES, 227.5), (mofidi2011, WEB | {"frp_thickness_mm": 0.5}, 49.3)],
)
def test_inclined_strips_that_nearly_touch_act_as_a_sheet(model, beam, sheet_kn):
    strips = {"frp_angle_deg": 45, "frp_width_mm": [49, 50], "frp_spacing_mm": 70.7}
    nearly, fully = evaluate(model.MODEL, beam | strips).predicted
    assert (nearly, fully) == (approx(sheet_kn, rel=0.011), approx(sheet_kn, abs=0.05))


def test_mofidi_says_when_its_share_of_the_depth_exceeds_one():
    light = WEB | {"web_steel_ratio": 0, "frp_width_mm": 50, "frp_spacing_mm": 150}
    k_c = 0.6 / np.sqrt(2 * 0.17 * 50 / (200 * 150) * 230)
    free, capped = (score_one(mofidi2011.MODEL, light, {"cap_k_c": cap}) for cap in (False, True))
    assert (free.status, "k_c" in free.reason) == ("extrapolated", True)
    assert (capped.status, capped.predicted) == ("ok", approx(free.predicted / k_c))
