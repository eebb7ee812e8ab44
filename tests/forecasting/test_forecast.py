"""Planning a test, on made-up joints whose results are known multiples of a made-up model."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import benchdb
from benchdb.adapter import Learner, Model
from benchdb.api.bench import Bench

RATIOS = (0.8, 0.84, 0.88, 0.92, 0.96, 1.0, 1.02, 1.04, 1.06, 1.1, 1.5)
PLANNED = {"technique": "EB", "frp_width_mm": 61.0, "fc_mpa": 33.0}


def width_model(name="made-up", **more):
    inputs = {"required": ["frp_width_mm"], "optional": ["fc_mpa"]}
    return Model(id=name, kind="bond", compute=lambda x, p: x.frp_width_mm / 5, **inputs, **more)


def vanishing(x, p):
    return np.where(x.frp_width_mm < 30, 0.01, x.frp_width_mm / 5)


class MeanPerWidth:
    def fit(self, table, loads):
        self.factor = np.mean(loads / table["frp_width_mm"])
        return self

    def predict(self, table):
        return self.factor * table["frp_width_mm"]


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    rows = [
        (f"made-up {n}-{k}", f"Made-up {'ABCDEFGHIJK'[n]}", 20.0 + 20 * k + n, 30.0 + n, ratio)
        for n, ratio in enumerate(RATIOS)
        for k in range(4)
    ]
    joints = pd.DataFrame(rows, columns=["specimen", "study", "frp_width_mm", "fc_mpa", "ratio"])
    joints = joints.assign(load_kn=joints.pop("ratio") * joints["frp_width_mm"] / 5, technique="EB")
    with benchdb.connect(tmp_path_factory.mktemp("forecast") / "lab.sqlite") as lab:
        lab.ingest(joints, kind="bond", dataset="made-up")
        lab.add_model(width_model())
        lab.add_model(width_model("fitted", fitted_on=["made-up"]))
        learner = {"kind": "bond", "features": ["frp_width_mm"], "estimator": MeanPerWidth()}
        lab.add_model(Learner(id="learned", **learner))
        lab.add_model(replace(width_model("vanishing"), compute=vanishing))
        lab.score(models=["made-up", "fitted", "learned", "vanishing"])
        yield lab


def row(bench, model="made-up", **changes):
    return bench.forecast("bond", PLANNED | changes, models=[model]).predictions.iloc[0]


def test_the_interval_is_the_prediction_times_the_other_studies_ratios(bench):
    figures = ["interval_low", "likely", "interval_high"]
    assert row(bench)[figures].tolist() == pytest.approx([12.2 * r for r in (0.8, 1.0, 1.5)])
    own = row(bench, study="Made-up K")
    assert (own["studies"], own["interval_high"]) == (10, pytest.approx(12.2 * 1.1))


def test_tests_that_a_model_was_fitted_to_or_of_another_technique_give_no_interval(bench):
    for found in (row(bench, "fitted"), row(bench, technique="NSM")):
        assert found["predicted"] == 12.2 and np.isnan(found["interval_low"])
        assert "No interval" in found["warning"]


def test_a_learner_predicts_from_a_fit_on_all_the_tests(bench):
    assert row(bench, "learned")["predicted"] == pytest.approx(12.2 * np.mean(RATIOS))


def test_an_input_beyond_every_test_is_named(bench):
    assert "Outside" not in row(bench)["warning"]
    assert "fc_mpa 90 (tested 30 to 40)" in row(bench, fc_mpa=90)["warning"]


def test_a_prediction_near_zero_has_no_interval(bench):
    found = row(bench, frp_width_mm=1)
    assert found["predicted"] == 0.2 and np.isnan(found["interval_high"])
    assert "far below" in found["warning"]
    assert row(bench, frp_width_mm=15)["interval_high"] == pytest.approx(3 * 1.5)


def test_past_predictions_near_zero_give_no_absurd_interval(bench):
    found = row(bench, "vanishing")
    assert found["predicted"] == 12.2 and np.isnan(found["interval_high"])
    assert "so scattered" in found["warning"]


def test_the_ten_most_similar_tests_come_nearest_first(bench):
    similar = bench.forecast("bond", PLANNED | {"frp_width_mm": 63}, models=["made-up"]).similar
    assert len(similar) == 10 and similar["distance"].is_monotonic_increasing
    assert similar.loc[0, ["specimen", "distance", "differs_most"]].tolist() == [
        "made-up 3-2",
        0,
        "",
    ]


def test_impossible_inputs_are_refused(bench):
    with pytest.raises(benchdb.BenchdbError, match="must be above zero"):
        row(bench, fc_mpa=-1)


def test_the_command_takes_a_file_or_values_and_stores_nothing(cli, bundled, tmp_path):
    before = Bench(bundled).state()
    beam = Bench(bundled).export("shear").query("specimen == '2S_7LI60'")
    beam.drop(columns="frp_shear_kn").to_csv(tmp_path / "beam.csv", index=False)
    ran = cli("--db", bundled.url, "forecast", "beam.csv", "--kind=shear", "--format=json")
    [proposed] = [each for each in json.loads(ran.out) if each["model"] == "bianco2006-pm"]
    assert proposed["predicted"] > 0 and proposed["interval_low"] is proposed["likely"] is None
    assert "from 10 other studies" in proposed["warning"]
    ran = cli("--db", bundled.url, "forecast", "--kind=bond", "--set=fc_mpa=30")
    assert "Models that lack an input" in ran.out and "The most similar tests" in ran.out
    assert Bench(bundled).state() == before


def test_an_empty_database_still_predicts(db):
    lab = Bench(db)
    lab.add_model(width_model())
    result = lab.forecast("bond", PLANNED, models=["made-up"])
    assert "not been scored" in result.predictions["warning"][0] and result.similar.empty
