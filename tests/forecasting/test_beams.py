"""Forecasts of beams: capacities, the FRP's gain, stirrups and techniques, on made-up tests."""

import numpy as np
import pandas as pd
import pytest

import benchdb
from benchdb.adapter import Model
from benchdb.api.bench import Bench
from benchdb.reporting.charts import forecast_chart

BEAM = {
    **{"technique": "EB", "width_mm": 300.0, "height_mm": 500.0, "depth_mm": 450.0},
    **{"fc_mpa": 35.0, "steel_area_mm2": 1473.0, "steel_yield_mpa": 500.0},
    **{"frp_width_mm": 250.0, "frp_thickness_mm": 0.111},
    **{"frp_modulus_gpa": 230.0, "frp_strength_mpa": 3500.0},
}
WEB = {"technique": "EB", "web_width_mm": 200.0, "depth_mm": 360.0, "fc_mpa": 30.0}


def plain_by_hand(beam):
    """The parabola-rectangle block has a mean of 17/21 f_c, which acts at 99/238 of its depth."""
    force = beam["steel_area_mm2"] * beam["steel_yield_mpa"]
    neutral_axis = force / (17 / 21 * beam["fc_mpa"] * beam["width_mm"])
    return force * (beam["depth_mm"] - 99 / 238 * neutral_axis) / 1e6


def frp_moment(beam):
    return beam["frp_width_mm"] * beam["frp_thickness_mm"] ** 0.7 * 0.2


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    """Beams that gain twice what the made-up model says, so its ratio grows with the gain."""
    beams = pd.DataFrame(
        BEAM
        | {"specimen": f"made-up {n}-{plies}", "study": f"Made-up {name}", "fc_mpa": 30.0 + n}
        | {"steel_area_mm2": 500.0 + 37 * n, "frp_thickness_mm": plies * (0.1 + n / 300)}
        for n, name in enumerate("ABCDEFGHIJKLMNOP")
        for plies in (0.5, 1, 4, 6)
    )
    scatter = np.random.default_rng(0).uniform(0.95, 1.05, len(beams))
    beams["moment_knm"] = (plain_by_hand(beams) + 2 * frp_moment(beams)) * scatter

    def compute(x, p):
        beam = {name: getattr(x, name) for name in BEAM}
        return plain_by_hand(beam) + frp_moment(beam)

    with benchdb.connect(tmp_path_factory.mktemp("beams") / "lab.sqlite") as lab:
        lab.ingest(beams, kind="flexure", dataset="made-up")
        lab.add_model(
            Model(
                id="made-up",
                kind="flexure",
                compute=compute,
                required=list(BEAM)[:-1],
                optional=["frp_strength_mpa"],
            )
        )
        lab.score(models=["made-up"])
        yield lab


def row(bench, **changes):
    return bench.forecast("flexure", BEAM | changes, models=["made-up"]).predictions.iloc[0]


def test_the_two_capacities_come_from_one_section_analysis(bench):
    found = row(bench)
    assert found["plain_capacity"] == pytest.approx(plain_by_hand(BEAM), rel=1e-4)
    # The ply's force at rupture, on a lever arm of about 0.9 h.
    added = 250 * 0.111 * 3500 * 450 / 1e6
    assert found["composite_capacity"] - found["plain_capacity"] == pytest.approx(added, rel=0.15)
    bare = row(bench, technique="none", top_steel_area_mm2=900)
    assert bare["plain_capacity"] == bare["composite_capacity"] > found["plain_capacity"]


def test_a_thin_ply_is_likely_to_fail_between_its_capacities(bench):
    found = row(bench)
    assert found["plain_capacity"] < found["likely"] < found["composite_capacity"]


def test_a_heavily_strengthened_beam_keeps_the_models_ratio(bench):
    changes = {"steel_area_mm2": 600, "frp_thickness_mm": 0.6}
    truth = plain_by_hand(BEAM | changes) + 2 * frp_moment(BEAM | changes)
    found = row(bench, **changes)
    assert found["interval_low"] < truth < found["interval_high"]
    assert found["likely"] == pytest.approx(truth, rel=0.1)


@pytest.mark.parametrize(
    ("changes", "said", "has_interval"),
    [
        ({"frp_strength_mpa": None}, "A capacity is unknown", True),
        (
            {"frp_material": "steel", "plate_yield_mpa": 275, "frp_thickness_mm": 4},
            "steel plate",
            True,
        ),
        ({"technique": "NSM", "frp_width_mm": 15}, "the database has fewer", False),
        ({"steel_area_mm2": 100, "frp_thickness_mm": 0.6}, "; M_u/M_0 1", True),
        ({"frp_width_mm": 5}, "M_u/M_0 1.002 (tested", True),
        (
            {"steel_area_mm2": 100, "frp_thickness_mm": 6, "frp_strength_mpa": 100},
            "outside its two capacities",
            False,
        ),
        (
            {"frp_thickness_mm": 1.2, "shear_span_mm": 2000, "plate_end_distance_mm": 1900},
            "beyond the plate's end fails first, at 320.9 kNm",  # M_0 × 2000/1900
            False,
        ),
        ({"shear_span_mm": 2000, "plate_end_distance_mm": 1950}, "should fail at 312.7 kNm", True),
        ({"frp_thickness_mm": 6, "frp_strength_mpa": 50}, "exceeds the capacity with", False),
    ],
)
def test_an_unusual_beam_is_explained(bench, changes, said, has_interval):
    found = row(bench, **changes)
    assert said in found["warning"] and pd.notna(found["likely"]) == has_interval


def test_the_chart_and_the_command_show_both_capacities(bench, cli):
    rows = bench.forecast("flexure", BEAM, models=["made-up"]).predictions
    drawn = forecast_chart(rows, "flexure", {"made-up": "#000000"}).to_json()
    assert "Without FRP 304.9" in drawn and "Fully composite" in drawn
    values = [f"--set={name}={value}" for name, value in BEAM.items()]
    ran = cli("--db", bench.db.url, "forecast", "--kind=flexure", "--model=full-composite", *values)
    assert "304.9 kNm without FRP" in ran.out


def test_stirrups_are_compared_however_they_are_described(db):
    def bars(spacing):
        return {"stirrup_diameter_mm": 8, "stirrup_spacing_mm": spacing}

    webs = [{"web_steel_ratio": 0}, bars(100), bars(250)]
    tests = pd.DataFrame(
        WEB | web | {"specimen": f"made-up {n}", "frp_shear_kn": 40 + n}
        for n, web in enumerate(webs)
    )
    lab = Bench(db)
    lab.ingest(tests, kind="shear", dataset="made-up")
    inputs = {"required": ["fc_mpa"], "optional": ["web_steel_ratio"]}
    lab.add_model(Model(id="made-up", kind="shear", compute=lambda x, p: x.fc_mpa, **inputs))
    lab.score(models=["made-up"])
    usual = lab.forecast("shear", WEB | {"web_steel_ratio": 0.002}, models=["made-up"])
    assert "Outside" not in usual.predictions["warning"][0]
    assert usual.similar["specimen"][0] == "made-up 2"
    # Two legs of 50.27 mm² in a web of 200 mm, at 50 mm and at 100 mm.
    dense = lab.forecast("shear", WEB | bars(50), models=["made-up"])
    assert "web_steel_ratio 0.01005 (tested 0 to 0.005027)" in dense.predictions["warning"][0]


def test_a_model_for_another_technique_is_given_only_by_name(bundled):
    lab, model = Bench(bundled), "chenteng2003-shear"
    beam = lab.export("shear").query("specimen == '2S_7LI60'").drop(columns="frp_shear_kn")
    result = lab.forecast("shear", pd.concat([beam, beam.assign(specimen="EB", technique="EB")]))
    assert result.predictions.query("model == @model")["specimen"].tolist() == ["EB"]
    [note] = [note for note in result.notes if "another technique" in note]
    assert "--model" in note
    named = lab.forecast("shear", beam, models=[model])
    assert named.predictions["warning"][0].startswith("Written for externally bonded FRP.")
    assert not any("another technique" in note for note in named.notes)
