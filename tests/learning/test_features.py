from dataclasses import replace

import numpy as np
import pytest

from benchdb.errors import ModelError
from benchdb.ingest.pipeline import ingest
from benchdb.scoring.learning.training_set import trained
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from tests.learning.made_up import FEATURES, Mean, lab, learner, registry_of
from tests.made_up import scores, store


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("bond", "load_kn"),
        ("bond", "failure_mode"),
        ("bond", "study"),
        ("bond", "note"),
        ("bond", "abaqus_kn"),
        ("bond", "Slip at failure (mm)"),
        ("shear", "total_shear_kn"),
        ("shear", "crack_angle_deg"),
        ("shear", "control beam load"),
        ("flexure", "original Vexp"),
    ],
)
def test_what_a_test_showed_is_no_feature(kind, name):
    for listing in ("features", "optional_features"):
        with pytest.raises(ModelError, match="no feature"):
            learner(kind=kind, **{"features": ["fc_mpa"], listing: [name]})


def test_a_mistaken_declaration_is_refused():
    with pytest.raises(ModelError, match="Did you mean frp_width_mm"):
        learner(features=["frp_widht_mm"])
    with pytest.raises(ModelError, match="needs fit"):
        learner(estimator="trees")
    calibrated = replace(load_registry().get("fib14-bond"), fitted_on=["made-up"])
    with pytest.raises(ModelError, match="was fitted to made-up"):
        learner(features=[calibrated])


LEAKS = {
    "copy": lambda t: t.load_kn,
    "in other units": lambda t: (t.load_kn * 224.8).round(),
    "shifted": lambda t: 50 - t.load_kn,
    "stress": lambda t: (1000 * t.load_kn / t.frp_width_mm / t.bond_length_mm).round(3),
    "rounded stress": lambda t: (1000 * t.load_kn / t.frp_width_mm / t.bond_length_mm).round(1),
    "logarithm": lambda t: np.log(t.load_kn / t.frp_width_mm / 2).round(3),
    "a fit": lambda t: t.load_kn * np.random.default_rng(0).normal(1, 0.05, len(t)),
}


@pytest.mark.parametrize("leak", LEAKS)
def test_an_extra_column_that_gives_the_result_away_is_refused(db, leak):
    tests = lab()
    store(db, tests.assign(index_k=LEAKS[leak](tests)))
    model = learner(features=["fc_mpa", "index_k"])
    run = score(db, registry_of(model))
    assert run.errors == 30 and "index_k is no feature" in run.model_errors[0]
    with pytest.raises(ModelError, match="index_k is no feature"):
        trained(db, model)


def test_a_control_beam_is_found_under_any_name(db):
    tests = lab()[["study", "specimen", "fc_mpa"]].assign(frp_shear_kn=lab()["load_kn"])
    control = 50.0 + np.arange(30) * 7 % 40
    tests = tests.assign(total_shear_kn=tests["frp_shear_kn"] + control, base_k=control)
    ingest(db, tests, kind="shear", dataset="beams")
    run = score(db, registry_of(learner(kind="shear", features=["base_k"])))
    assert "the control beam's shear" in run.model_errors[0]


def test_a_column_that_no_test_has_is_named(db):
    store(db, lab().assign(soak_days=1))
    [error] = score(db, registry_of(learner(features=["soaking"]))).model_errors
    assert "no bond test has a column 'soaking'" in error


def test_the_estimator_gets_fields_quantities_models_categories_and_extras(db):
    seen = []

    class Watching(Mean):
        def fit(self, x, y, groups):
            seen.append((x, groups))
            super().fit(x, y)

    tests = lab().assign(soak_days=[0, 90, 360] * 10, exposure=["air", "sea"] * 15)
    tests["load_kn"] *= 1 - tests["soak_days"] / 1000
    tests.loc[0, "soak_days"] = None
    store(db, tests)
    mechanics = load_registry().get("chenteng2001-bond")
    features = [*FEATURES, "width_ratio", mechanics, "technique", "soak_days", "exposure"]
    model = learner(Watching(), features=features, optional_features=["fct_mpa"])
    assert score(db, registry_of(model)).ok
    x, groups = seen[0]
    assert list(x) == [*features[:4], mechanics.id, *features[5:], "fct_mpa"]
    assert list(x["width_ratio"]) == pytest.approx(list(x["frp_width_mm"] / 150))
    assert set(x["soak_days"]) == {0, 90, 360} and x["fct_mpa"].isna().all()
    assert list(x["exposure"].cat.categories) == ["air", "sea"]
    assert len(set(groups)) == 5
    assert scores(db, "mine")["reason"]["S0-0"] == "needs soak_days"
