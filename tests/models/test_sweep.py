"""Every closed-form model, as each input is varied around made-up specimens.

A prediction must not jump, and one that is ``ok`` must not exceed what statics allows. The limits
are calculated here, except full composite action, which other tests compare with a peer.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchdb.adapter import Learner, evaluate
from benchdb.scoring.registry.loading import load_registry

MODELS = {
    name: model
    for name, model in load_registry().models.items()
    if not isinstance(model, Learner) and not model.costly
}
PAGES = Path(__file__).parents[2] / "docs" / "models"

CARBON = {"frp_material": "CFRP", "frp_modulus_gpa": 165, "frp_strength_mpa": 2800}
PLATE = CARBON | {"frp_shape": "strip", "frp_thickness_mm": 1.2}
SHEET = {"frp_material": "CFRP", "frp_shape": "sheet", "frp_thickness_mm": 0.17}
SHEET |= {"frp_modulus_gpa": 230, "frp_strength_mpa": 3500}
WEAK_SHEET = SHEET | {"frp_strength_mpa": 700}
STRIP = PLATE | {"technique": "NSM", "frp_width_mm": 10, "frp_thickness_mm": 1.4}
ROD = CARBON | {"technique": "NSM", "frp_shape": "rod", "rod_diameter_mm": 8}

JOINT = {"technique": "EB", "fc_mpa": 35, "concrete_width_mm": 150, "bond_length_mm": 150}
WEB = {"technique": "EB", "scheme": "U", "fc_mpa": 35, "web_width_mm": 200, "frp_angle_deg": 90}
WEB |= {"height_mm": 350, "depth_mm": 300, "frp_height_mm": 300, "shear_span_mm": 900}
STIRRUPS = {"stirrup_diameter_mm": 6, "stirrup_spacing_mm": 200, "stirrup_yield_mpa": 500}
BEAM = {"technique": "EB", "fc_mpa": 35, "width_mm": 200, "height_mm": 300, "depth_mm": 260}
BEAM |= {"steel_area_mm2": 400, "steel_yield_mpa": 500, "frp_width_mm": 100, "span_mm": 3000}
BEAM |= {"loading": "4-point", "shear_span_mm": 1000, "plate_end_distance_mm": 50}
TEE = {"flange_width_mm": 500, "flange_thickness_mm": 60, "top_steel_area_mm2": 150}


def strips(width, spacing, angle=90):
    return {"frp_width_mm": width, "frp_spacing_mm": spacing, "frp_angle_deg": angle}


MADE_UP = {
    "bond": [
        JOINT | PLATE | {"frp_width_mm": 50},
        JOINT | SHEET | {"frp_width_mm": 80, "fct_mpa": 3},
        JOINT | WEAK_SHEET | {"frp_width_mm": 50},
        JOINT | STRIP | {"bond_length_mm": 90},
        JOINT | STRIP | {"frp_strength_mpa": 1500, "groove_depth_mm": 15, "groove_width_mm": 5},
        JOINT | ROD,
    ],
    "shear": [
        WEB | SHEET | STIRRUPS,
        WEB | SHEET | strips(200, 260),
        WEB | SHEET | strips(50, 150) | {"scheme": "side", "fct_mpa": 3},
        WEB | SHEET | strips(60, 150, 45) | {"scheme": "wrap", "corner_radius_mm": 30},
        WEB | PLATE | strips(50, 90, 45) | {"corner_radius_mm": 40},
        WEB | WEAK_SHEET | strips(50, 100, 45),
        WEB | WEAK_SHEET | {"frp_height_mm": 200},
        WEB | STRIP | STIRRUPS | {"scheme": "side", "frp_spacing_mm": 120, "cover_mm": 25},
        WEB | STRIP | strips(10, 180, 45) | {"frp_strength_mpa": 1200, "crack_angle_deg": 40},
        WEB | STRIP | strips(10, 300, 45) | {"frp_strength_mpa": 400, "frp_thickness_mm": 3},
        WEB | STRIP | strips(10, 40, 45) | {"frp_strength_mpa": 1000, "cover_mm": 10},
        WEB | ROD | {"frp_spacing_mm": 150, "steel_area_mm2": 1200},
    ],
    "flexure": [
        BEAM | PLATE,
        BEAM | PLATE | {"plate_end_distance_mm": 450, "bar_diameter_mm": 16, "fct_mpa": 3},
        BEAM | PLATE | {"steel_area_mm2": 1400, "initial_strain": 0.0005},
        BEAM | SHEET | TEE,
        BEAM | PLATE | {"loading": "uniform", "shear_span_mm": None, "plate_end_distance_mm": 350},
        BEAM | PLATE | {"loading": "3-point", "shear_span_mm": None, "plate_end_distance_mm": 700},
        BEAM | STRIP | {"frp_count": 3, "plate_end_distance_mm": 450},
    ],
}
FACTORS = np.geomspace(0.4, 2.5, 41)
JUMP = 0.015
HALVINGS = 8

# This model predicts the crack's angle. The others take 45°, or the measured angle.
FLATTEST_CRACK = {"mohammadi2026-nsm": 28}


def guessed_process(t):
    """Unreported manufacture is taken as pultruded from 1 mm and 100 GPa, and the codes' bond
    constants differ by manufacture."""
    at_limit = {"frp_thickness_mm": 1, "frp_modulus_gpa": 100}
    return np.isclose(t.value, t.varied.map(at_limit), rtol=1e-3)


def counted_strips(t):
    """fib 90 counts whole strips in its debonding stress, and has another formula for a sheet."""
    return t.frp_spacing_mm.notna() & t.modes.str.contains("debonding") & (t.before * t.after > 0)


def last_crack(t):
    """Oller's end check takes the first crack within the laminate, and then the next one."""
    return t.modes.str.contains("end")


def weak_concrete(t):
    """ACI's parabola has lost most of its stress at 0.003, so crushing gives a lower moment."""
    return (t.fc_mpa < 21) & t.modes.str.contains("crushing")


# The jumps that follow from a source's own rules: where each is, and why.
KNOWN_JUMPS = {
    "cnr2013-bond": [guessed_process],
    "cnr2013-shear": [guessed_process],
    "fib90-shear": [guessed_process, counted_strips],
    "oller2005": [last_crack],
    "aci440-17-flexure": [weak_concrete],
    "aci440-17-flexure-psi": [weak_concrete],
}


@cache
def swept(name):
    """A row for each specimen, input and factor, with the model's answer."""
    model = MODELS[name]
    lines = [
        specimen | {"varied": column, "value": value}
        for specimen in MADE_UP[model.kind]
        for column, value in specimen.items()
        if column in model.inputs and isinstance(value, int | float)
    ]
    table = pd.DataFrame(lines).rename_axis("line")
    table = table.loc[table.index.repeat(len(FACTORS))].reset_index()
    return scored(model, table, table["value"].to_numpy() * np.tile(FACTORS, len(lines)))


def scored(model, table, values):
    varied = table["varied"]
    columns = {name: np.where(varied == name, values, table[name]) for name in varied.unique()}
    table = table.assign(**columns, value=values)
    outcome = evaluate(model, table)
    return table.assign(predicted=outcome.predicted, status=outcome.status, mode=outcome.mode)


def jumps(name):
    """The steps that remain when each uneven interval is halved again and again."""
    table = swept(name)
    lines = table["predicted"].groupby(table["line"])
    steps = lines.shift(-1) - table["predicted"]
    scale = lines.transform("mean").to_numpy()
    bends = np.fmax((steps - steps.shift(1)).abs(), (steps - steps.shift(-1)).abs())
    rows = np.flatnonzero(bends > JUMP / 2 * scale)
    rows = rows[steps.notna().to_numpy()[rows]]
    found = table.iloc[rows]
    if found.empty:
        return found
    low, high = (table[["value", "predicted"]].to_numpy()[at].T for at in (rows, rows + 1))
    for _ in range(HALVINGS):
        found = scored(MODELS[name], found, (low[0] + high[0]) / 2)
        middle = found[["value", "predicted"]].to_numpy().T
        left = np.abs(middle[1] - low[1]) > np.abs(high[1] - middle[1])
        low, high = np.where(left, low, middle), np.where(left, middle, high)
    before, after = (scored(MODELS[name], found, side[0]) for side in (low, high))
    found = found.assign(before=low[1], after=high[1], modes=before["mode"] + " " + after["mode"])
    return found[np.abs(high[1] - low[1]) > JUMP * scale[rows]]


def one_piece(t):
    """The section of one strip or rod."""
    return (t.frp_width_mm * t.frp_thickness_mm).fillna(np.pi / 4 * t.rod_diameter_mm**2)


def bond_limit(t):
    """The FRP's rupture force."""
    return one_piece(t) * t.frp_strength_mpa / 1000


def shear_limit(t):
    """The vertical force of all the FRP that the crack can cross, at rupture."""
    angle, nsm = np.radians(t.frp_angle_deg), t.technique == "NSM"
    crack = np.radians(np.fmin(t.crack_angle_deg, t.flattest_crack))
    length = t.frp_height_mm * (1 / np.tan(crack) + 1 / np.tan(angle))
    sheet = t.frp_thickness_mm * length * np.sin(angle)
    pieces = length / t.frp_spacing_mm
    area = (one_piece(t) * np.where(nsm, np.ceil(pieces), pieces)).fillna(sheet)
    return 2 * area * t.frp_strength_mpa * np.sin(angle) / 1000


def bare_moment(t):
    """An upper bound without FRP: the bars at yield, and the concrete at f_c."""
    steel = t.steel_area_mm2 * t.steel_yield_mpa
    block = steel / (t.fc_mpa * t.flange_width_mm.fillna(t.width_mm))
    # Top bars that lie below a shallow block are in tension.
    top = t.top_steel_area_mm2.fillna(0) * t.steel_yield_mpa * (t.height_mm - t.depth_mm)
    return (steel * (t.depth_mm - block / 2) + top) / 1e6


def flexure_limit(t):
    """Full composite action, or what the section without FRP carries at the plate's end."""
    along = t.plate_end_distance_mm / t.shear_span_mm.fillna(t.span_mm / 2)
    share = np.where(t.loading == "uniform", along * (2 - along), along)
    # ACI's own law for concrete gives slightly more than that of full-composite.
    composite = 1.005 * evaluate(MODELS["full-composite"], t).predicted
    return np.fmin(composite, bare_moment(t) / np.minimum(share, 1))


LIMITS = {"bond": bond_limit, "shear": shear_limit, "flexure": flexure_limit}


@pytest.mark.parametrize("name", MODELS)
def test_a_prediction_jumps_only_where_its_page_says_so(name):
    found = jumps(name)
    for explains in KNOWN_JUMPS.get(name, []):
        assert explains(found).any(), f"{explains.__name__} no longer gives a jump"
        assert "jump" in (PAGES / f"{name}.md").read_text("utf-8")
        found = found[~explains(found)]
    assert found.empty, found.dropna(axis=1, how="all").to_string()


@pytest.mark.parametrize("name", MODELS)
def test_an_ok_prediction_is_within_statics(name):
    table = swept(name)
    assert "error" not in set(table["status"])
    ok = table[table["status"] == "ok"]
    assert len(ok) > 100
    limit = LIMITS[MODELS[name].kind](ok.assign(flattest_crack=FLATTEST_CRACK.get(name, 45)))
    assert np.isfinite(limit).all()
    beyond = ok.assign(limit=limit)[ok["predicted"] > limit * (1 + 1e-9)]
    assert beyond.empty, beyond.dropna(axis=1, how="all").to_string()
