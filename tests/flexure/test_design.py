"""The design procedure, on the beam of Oller's §5.5."""

import json
from dataclasses import replace

import pytest
from pytest import approx

from benchdb.adapter.design import Beam, Factors, Laminate, Loads
from benchdb.api.design import design_laminate
from benchdb.errors import BenchdbError

BEAM = Beam(
    width_mm=400, height_mm=250, depth_mm=200, steel_area_mm2=942.5, fck_mpa=30, bar_diameter_mm=20
)
LAMINATE = Laminate(modulus_gpa=150, strength_mpa=2500)
COMMAND = (
    *("design", "--width", 400, "--height", 250, "--depth", 200, "--steel-area", 942.5),
    *("--bar-diameter", 20, "--fck", 30, "--span", 4000),
    *("--frp-modulus", 150, "--frp-strength", 2500),
)


def design(beam=BEAM, laminate=LAMINATE, factors=None, **loads):
    return design_laminate(beam, Loads(span_mm=4000, **loads), laminate, factors=factors)


def step(outcome, words):
    (found,) = (step for step in outcome.steps if words in step.step)
    return found


def test_the_printed_values_of_the_example():
    outcome = design(line_load_kn_m=56)
    assert step(outcome, "M_u,0").value == approx(112.0)
    assert step(outcome, "M_u,0").limit == approx(69.6, abs=0.05)
    assert step(outcome, "T_L").value == approx(247.1, abs=0.05)
    assert step(outcome, "M_cr").value == approx(19.8, abs=0.06)


def test_the_crack_spacing_of_her_two_strips():
    outcome = design(line_load_kn_m=48)
    assert (outcome.chosen.strips, step(outcome, "s_cr").value) == (2, approx(176.5, abs=0.05))


def test_the_area_follows_her_equations_and_not_her_printed_270():
    axis = (942.5 * 500 / 1.15 + 247.1e3) / (0.85 * 20 * 400) / 0.8
    needed = 247.1e3 / (150_000 * 0.0035 * (250 - axis) / axis)
    outcome = design(line_load_kn_m=56)
    assert step(outcome, "needed for flexure").value == approx(needed, rel=1e-3)
    assert (outcome.area_mm2, outcome.chosen.strips, outcome.chosen.layers) == (560, 4, 1)
    assert step(outcome, "Yield strain").result == "steel is elastic"


def test_a_weak_laminate_is_sized_by_its_strength():
    outcome = design(laminate=replace(LAMINATE, strength_mpa=500), line_load_kn_m=42)
    assert step(outcome, "needed for flexure").value == approx(step(outcome, "T_L").value / 0.5)


def test_strain_at_bonding_is_lost_to_the_laminate():
    fresh, loaded = (design(replace(BEAM, initial_strain=e), line_load_kn_m=50) for e in (0, 0.001))
    assert step(fresh, "strain at failure").value - step(
        loaded, "strain at failure"
    ).value == approx(1)


def test_peeling_under_a_point_load_adds_to_the_area():
    mean = Factors(peeling=1)
    uniform, point = design(factors=mean, line_load_kn_m=43), design(factors=mean, point_load_kn=86)
    assert (uniform.area_mm2, point.area_mm2) == (140, 280)
    assert [trial.fails for trial in point.trials] == ["Peeling at cracks", ""]


def test_the_peeling_factor_divides_the_peeling_resistances():
    mean, safe = (design(factors=Factors(peeling=f), line_load_kn_m=56) for f in (1, 1.15))
    for check in ("Peeling at cracks", "force at first crack"):
        assert step(mean, check).limit == approx(1.15 * step(safe, check).limit)


def test_line_and_point_loads_add():
    outcome = design(line_load_kn_m=10, point_load_kn=50, shear_span_mm=1300)
    assert step(outcome, "M_u,0").value == approx(10 * 4**2 / 8 + 50 * 1.3)


def test_a_laminate_that_stops_short_peels_at_its_end():
    outcome = design(laminate=replace(LAMINATE, end_distance_mm=1200), line_load_kn_m=45)
    assert (outcome.adequate, outcome.area_mm2) == (False, None)
    assert step(outcome, "force at first crack").result == "debonds locally"
    assert step(outcome, "force at second crack").result == "fails"
    assert len(outcome.trials) == 12


def test_loads_that_need_no_laminate_or_are_beyond_any():
    assert design(line_load_kn_m=30).area_mm2 == 0
    beyond = design(line_load_kn_m=70)
    assert (beyond.area_mm2, step(beyond, "M_lim").result) == (None, "fails")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "no load"),
        (("--line-load", "nan"), "line_load_kn_m"),
        (("--line-load", 50, "--fck", 70), "fck_mpa"),
        (("--line-load", 50, "--frp-modulus", 150_000), "modulus_gpa"),
        (("--line-load", 50, "--span", 4), "span_mm"),
        (("--line-load", 50, "--depth", 260), "less than its height"),
        (("--line-load", 50, "--frp-width", 500), "does not fit"),
        (("--line-load", 50, "--steel-area", 3000), "over-reinforced"),
        (("--line-load", 50, "--shear-span", 900), "point load too"),
        (("--point-load", 50, "--shear-span", 2000), "under half the span"),
        (("--line-load", 50, "--end-distance", 2000), "end distance"),
    ],
)
def test_the_command_refuses_with_a_cause(cli, options, cause):
    ran = cli(*COMMAND, *options)
    assert (ran.code, ran.out) == (1, "")
    assert cause in ran.err


def test_text_is_no_number():
    with pytest.raises(BenchdbError, match="width_mm"):
        replace(BEAM, width_mm="400")


def test_the_command_prints_the_checks_or_the_trials(cli):
    ran = cli(*COMMAND, "--line-load", 56, "--format", "json")
    rows = {row["step"]: row for row in json.loads(ran.out)}
    assert (ran.code, rows["Laminate area provided"]["value"]) == (0, 560)
    assert rows["Crack spacing s_cr"]["reference"] == "fib 14"
    assert "560 mm²" in ran.err
    trials = cli(*COMMAND, "--line-load", 56, "--trials", "--format", "csv")
    assert trials.out.splitlines()[-1].startswith("4,1,560")


def test_the_command_fails_when_no_laminate_is_adequate(cli):
    ran = cli(*COMMAND, "--line-load", 70)
    assert ran.code == 1
    assert "fails" in ran.out
