"""Whole beams through the adapter, on coarse meshes. Altered bundled beams are made up."""

import json
import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
import pytest

from benchdb.adapter import Batch, Parameters, evaluate, explain
from benchdb.adapter.batch import as_columns
from benchdb.models.fe import INCREMENTAL, TOTAL, solver
from benchdb.models.fe.analysis import unloaded
from benchdb.models.fe.specimens import Specimens
from benchdb.models.section import Concrete, Layer, Section, at_ultimate, at_yield
from benchdb.sources.bundled import bundled_tests
from tests.fe.materials import bundled

PAPERS = {"compression": "linear", "bond": "perfect"}
COARSE = {"elements_in_height": 5, "steps_to_yield": 10, "runs": 1}
ROUGH = {"elements_in_height": 2, "steps_to_yield": 3, "runs": 1}
NO_STIRRUPS = dict.fromkeys(
    (
        "stirrup_spacing_mm",
        "other_stirrup_spacing_mm",
        "stirrup_diameter_mm",
        "stirrup_yield_mpa",
        "stirrup_strength_mpa",
    ),
    np.nan,
)
VR1_LEVER = 550 * 950 / 1500


def specimens_of(table):
    with np.errstate(all="ignore"):
        return Specimens(Batch(*as_columns(table, TOTAL.inputs)), Parameters(TOTAL.values))


def details_of(outcome):
    """As they come back from the database."""
    return json.loads(json.dumps({name: values[0] for name, values in outcome.details.items()}))


@cache
def coarse_vr1():
    return evaluate(INCREMENTAL.with_parameters(COARSE | PAPERS), bundled("VR1"))


def vr1_section(steel_stress):
    return Section(
        width=200,
        height=250,
        concrete=Concrete(31.1),
        steel=Layer(185, 227, 172_800, steel_stress),
        top_steel=Layer(157, 23, 174_000, 548),
    )


def test_the_bundled_moments_are_table_4s_loads():
    beams = bundled_tests("flexure")
    a, span = beams["shear_span_mm"], beams["span_mm"]
    loads = 1000 * beams["moment_knm"] * span / (a * (span - a))
    printed = [67, 69, 96, 121, 88, 89, 137, 156, 116, 103, 148, 158]
    assert loads.tolist() == pytest.approx(printed, abs=0.02)


@pytest.mark.slow
def test_a_flexural_beam_yields_and_fails_as_its_section_does():
    outcome = coarse_vr1()
    details = details_of(outcome)

    assert (outcome.status[0], outcome.mode[0]) == ("ok", "flexure")
    yielding = at_yield(vr1_section(551.5)).moment[0]
    assert 1000 * details["yield_load_kn"] * VR1_LEVER == pytest.approx(yielding, rel=0.06)
    ultimate = at_ultimate(vr1_section(650.1)).moment[0]
    assert 1e6 * outcome.predicted[0] == pytest.approx(ultimate, rel=0.06)
    assert outcome.predicted[0] == pytest.approx(details["peak_load_kn"] * VR1_LEVER / 1000)


@pytest.mark.slow
def test_a_four_point_beam_fails_at_its_sections_moment():
    made_up = bundled("VR1", loading="4-point", span_mm=1800, shear_span_mm=750)
    made_up |= {"steel_strength_mpa": 551.5, "stirrup_spacing_mm": 95}
    outcome = evaluate(
        INCREMENTAL.with_parameters(COARSE | PAPERS | {"rupture_strain": 0.03}), made_up
    )

    ultimate = at_ultimate(vr1_section(551.5)).moment[0]
    assert 1e6 * outcome.predicted[0] == pytest.approx(ultimate, rel=0.08)
    assert outcome.details["lever_mm"][0] == 375


@pytest.mark.slow
def test_the_total_law_breaks_a_strengthened_beam_in_shear():
    outcome = evaluate(TOTAL.with_parameters(COARSE | PAPERS), bundled("VL1"))
    details = details_of(outcome)

    assert (outcome.status[0], outcome.mode[0]) == ("ok", "shear")
    assert details["yield_load_kn"] == pytest.approx(81, rel=0.15)
    assert details["peak_load_kn"] == pytest.approx(96, rel=0.25)


@pytest.mark.slow
def test_both_pictures_are_drawn_from_stored_details():
    outcome = coarse_vr1()
    details = details_of(outcome)

    curve, cracks = explain(INCREMENTAL, bundled("VR1"), outcome.predicted[0], details)

    drawn = {series.label: series for series in (*curve.series, *cracks.series)}
    assert max(drawn["Finite elements"].y) == pytest.approx(details["peak_load_kn"], abs=0.01)
    assert drawn["Tested peak load"].y == pytest.approx([67, 67], abs=0.02)
    assert np.nanmedian(drawn["Fully open cracks"].x) == pytest.approx(550, abs=100)
    assert len(json.dumps(details)) < 20_000
    assert explain(TOTAL, bundled("VR1"), np.nan, {}) == []


@pytest.mark.slow
def test_an_over_reinforced_beam_crushes_short_of_its_plastic_moment():
    made_up = bundled("VR1", loading="4-point", span_mm=2400, shear_span_mm=1000, **NO_STIRRUPS)
    made_up |= {"steel_area_mm2": 2500}
    outcome = evaluate(INCREMENTAL.with_parameters(COARSE), made_up)

    section = replace(vr1_section(551.5), steel=Layer(2500, 227, 172_800, 551.5))
    assert (outcome.status[0], outcome.mode[0]) == ("extrapolated", "concrete-crushing")
    plastic = 31.1 * 200 * 227**2 / 2 + 157 * 548 * (227 - 23)
    assert at_ultimate(section).moment[0] < 1e6 * outcome.predicted[0] < plastic


@pytest.mark.slow
def test_a_plate_debonds_only_if_it_can_slip():
    made_up = bundled("VL1", loading="4-point", span_mm=2000, shear_span_mm=800, **NO_STIRRUPS)
    made_up |= {"technique": "EB", "frp_count": 1, "frp_width_mm": 40, "frp_depth_mm": 250.7}
    slipping, perfect = (
        evaluate(TOTAL.with_parameters(COARSE | {"bond": bond}), made_up)
        for bond in ("slip", "perfect")
    )

    assert (slipping.status[0], slipping.mode[0]) == ("ok", "ic-debonding")
    assert at_ultimate(vr1_section(551.5)).moment[0] < 1e6 * slipping.predicted[0]
    assert slipping.predicted[0] < perfect.predicted[0]
    cracks = explain(TOTAL, made_up, slipping.predicted[0], details_of(slipping))[1]
    assert np.nanmean(cracks.series[1].x) == pytest.approx(1000)


def test_the_prediction_is_the_median_of_perturbed_runs_within_their_range():
    outcome = evaluate(TOTAL.with_parameters(ROUGH | {"runs": 3}), bundled("VL1"))
    alone = evaluate(TOTAL.with_parameters(ROUGH), bundled("VL1"))
    details = details_of(outcome)
    peaks = [run["peak_load_kn"] for run in details["runs"]]

    moments = np.array([outcome.low[0], outcome.predicted[0], outcome.high[0]])
    least, median, greatest = sorted(peaks)
    expected = min(least, 0.94 * median), median, max(greatest, 1.06 * median)
    assert 1000 * moments / VR1_LEVER == pytest.approx(expected, abs=0.01)
    assert peaks[1] == pytest.approx(alone.details["peak_load_kn"][0], abs=0.01)
    assert np.isnan([alone.low[0], alone.high[0]]).all()
    curve, _ = explain(TOTAL, bundled("VL1"), outcome.predicted[0], details)
    assert f"from {min(peaks):.1f} to {max(peaks):.1f} kN" in curve.caption
    assert "Perturbed runs" in [series.label for series in curve.series]


def stall(monkeypatch, *, runs):
    """Make the first runs find no equilibrium beyond 2 mm."""
    balance, stalls = solver.Descent.balance, []

    def balanced(descent, structure, guess):
        if len(stalls) < runs and structure.pattern @ guess > 2:
            return stalls.append(structure)
        return balance(descent, structure, guess)

    monkeypatch.setattr(solver.Descent, "balance", balanced)
    return evaluate(TOTAL.with_parameters(ROUGH | {"runs": 3}), bundled("VL1"))


def test_runs_that_stop_converging_give_a_curve_and_no_capacity(monkeypatch):
    outcome = stall(monkeypatch, runs=2)
    details = details_of(outcome)

    assert outcome.status[0] == "error"
    assert outcome.reason[0].startswith("stopped converging at ")
    assert np.isnan([outcome.predicted[0], outcome.low[0], details["peak_load_kn"]]).all()
    assert 1.5 < details["curve"]["deflection_mm"][-1] <= 2
    assert "no capacity" in explain(TOTAL, bundled("VL1"), np.nan, details)[0].caption


def test_one_stalled_run_of_three_is_left_out_and_named(monkeypatch):
    outcome = stall(monkeypatch, runs=1)
    assert outcome.status[0] == "ok"
    lower_of_two = min(run["peak_load_kn"] for run in details_of(outcome)["runs"])
    assert outcome.details["peak_load_kn"][0] == pytest.approx(lower_of_two, abs=0.01)
    assert outcome.low[0] < outcome.predicted[0] < outcome.high[0]
    assert "gave no peak" in outcome.assumptions[0]


def first_steps(beam, rows, step, tolerance, count):
    specimens = specimens_of(beam)
    beam = specimens.beam(0)
    start = unloaded(beam, specimens.concrete(0, "total"), beam.mesh(rows))
    control = solver.Control(tolerance=tolerance, release=np.inf)
    return list(islice(solver.follow(start, lambda _: step, control), count)), control


def test_a_step_has_one_answer_from_any_guess():
    (*_, cracked), control = first_steps(bundled("VL1"), 4, 0.1, 1e-7, 20)
    loads, noise = [], np.random.default_rng(0).normal(0, 0.01, cracked.assembly.size)
    noise[cracked.assembly.held] = 0
    noise -= cracked.displacement * (cracked.pattern @ noise) / cracked.deflection
    for error in (0, noise):
        trial, _ = cracked.advanced()
        assert solver.Descent(trial, control).balance(trial, 1.05 * cracked.displacement + error)
        loads.append([trial.load, *trial.cracks.state.stress.ravel()])

    assert cracked.cracks.exists[1].any()
    assert loads[0] == pytest.approx(loads[1], rel=1e-4, abs=1e-3)


def test_every_accepted_step_is_in_equilibrium():
    states, _ = first_steps(bundled("VLM1"), 2, 0.3, 0.002, 20)
    assert len(states) == 20
    for state in states:
        assert np.linalg.norm(state.move_to(state.displacement)) <= 0.002 * state.peak


def test_unreported_stirrups_are_assumed_to_carry_the_shear_and_recorded():
    bare = bundled("VR1", bar_diameter_mm=np.nan, **NO_STIRRUPS)
    stirrups = specimens_of(bare).beam(0).stirrups
    outcome = evaluate(TOTAL.with_parameters(ROUGH), bare)

    truss = stirrups.area * 500 * 0.9 * 227 / stirrups.spacing
    assert truss == pytest.approx(at_ultimate(vr1_section(551.5)).moment[0] / 550, rel=0.01)
    assert outcome.status[0] == "ok"
    assert "enough to prevent shear failure" in outcome.assumptions[0]
    assert "bar_diameter_mm" in outcome.assumptions[0]


@pytest.mark.parametrize(
    ("changes", "status", "cause"),
    [
        ({"stirrup_spacing_mm": np.nan}, "missing_input", "stirrup_spacing_mm"),
        ({"u_strip_count": np.nan}, "missing_input", "u_strip_count"),
        ({"u_strip_modulus_gpa": np.nan}, "missing_input", "u_strip_modulus_gpa"),
        ({"frp_strength_mpa": np.nan}, "missing_input", "frp_strength_mpa"),
        ({"loading": "uniform"}, "not_applicable", "3-point and 4-point"),
        ({"flange_width_mm": 600}, "not_applicable", "rectangular"),
        ({"frp_material": "steel"}, "not_applicable", "steel plates"),
        ({"initial_strain": 0.001}, "not_applicable", "initial_strain"),
        ({"shear_span_mm": 1500}, "not_applicable", "span_mm"),
        ({"loading": "4-point", "shear_span_mm": 750}, "not_applicable", "between the loads"),
        ({"shear_span_mm": 1600, **NO_STIRRUPS}, "not_applicable", "span_mm"),
        ({"u_strip_count": 5}, "not_applicable", "do not fit"),
        ({"plate_end_distance_mm": 600}, "not_applicable", "plate_end_distance_mm"),
        ({"steel_strength_mpa": 400}, "not_applicable", "steel_strength_mpa is below"),
        ({"stirrup_modulus_gpa": 0.2}, "not_applicable", "stirrup_yield_mpa"),
        ({"stirrup_spacing_mm": 0.19}, "not_applicable", "stirrup spacing"),
        ({"fc_mpa": 4.5}, "not_applicable", "fc_mpa"),
    ],
)
def test_a_beam_that_cannot_be_meshed_says_why(changes, status, cause):
    outcome = evaluate(TOTAL, bundled("VLM1", **changes))
    assert outcome.status[0] == status
    assert cause in outcome.reason[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"technique": "EB", "frp_depth_mm": 250.7}, "perfectly bonded"),
        ({"steel_area_mm2": 3000}, "no crushing"),
    ],
)
def test_beams_unlike_the_papers_are_extrapolated(changes, cause):
    outcome = evaluate(TOTAL.with_parameters(ROUGH | PAPERS), bundled("VL1", **changes))
    assert outcome.status[0] == "extrapolated"
    assert cause in outcome.reason[0]


@pytest.mark.parametrize(
    "values",
    [
        {"elements_in_height": 2.5},
        {"xi1": 0.4},
        {"tolerance": 0},
        {"runs": 0},
        {"crushing_energy_factor": 0},
    ],
)
def test_impossible_parameters_are_named(values):
    outcome = evaluate(TOTAL.with_parameters(values), bundled("VR1"))
    assert outcome.status[0] == "error"
    assert next(iter(values)) in outcome.reason[0]


@pytest.mark.parametrize(("shear_span", "four_point"), [(550, True), (749, False)])
def test_unreported_loading_follows_from_the_spans(shear_span, four_point):
    specimens = specimens_of(bundled("VR1", loading=None, shear_span_mm=shear_span))
    assert specimens.beam(0).four_point == four_point


def test_concrete_is_table_5s_and_scales_with_strength():
    table = bundled("VR1", fc_mpa=[31.1, 50], concrete_modulus_gpa=[28.9, np.nan])
    specimens = specimens_of(table)
    papers, stronger = (specimens.concrete(row, "total") for row in range(2))

    assert (papers.modulus, papers.tensile_strength, papers.fracture_energy) == pytest.approx(
        (28_900, 1.5, 0.0665)
    )
    assert (stronger.modulus, stronger.tensile_strength, stronger.fracture_energy) == pytest.approx(
        (35_654, 2.2345, 0.09272), rel=1e-3
    )


def test_the_declarations_load_without_scipy():
    code = "import sys, benchdb.models.fe; sys.exit('scipy.linalg' in sys.modules)"
    assert subprocess.run([sys.executable, "-P", "-c", code], check=False).returncode == 0
