import json

import numpy as np
import pytest

from benchdb.adapter import evaluate
from benchdb.api.bench import Bench
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.store.history import undo
from benchdb.quality.curation.study_groups import merge_studies
from benchdb.quality.exclusions import exclude, find_specimen
from benchdb.scoring.freshness import staleness
from benchdb.scoring.learning.training_set import load_split, trained
from benchdb.scoring.run import score
from benchdb.storage.predictions import load_predictions, scored_models
from tests.learning.made_up import Mean, Nearest, lab, learner, registry_of
from tests.made_up import scores, store


def state(db, registry):
    with db.read() as connection:
        return staleness(connection, registry).set_index("model")["state"]["mine"]


def test_a_test_is_predicted_from_the_other_studies_alone(db):
    tests = lab()
    store(db, tests)
    assert score(db, registry_of(learner())).ok
    got = scores(db, "mine")["predicted"]
    for _, test in tests.iterrows():
        others = tests.loc[tests["study"] != test["study"], "load_kn"]
        assert got[test["specimen"]] == pytest.approx(others.mean())


def test_no_fit_sees_a_copy_of_its_tests_or_a_row_left_out(db):
    tests = lab()
    store(db, tests)
    ingest(db, tests[:5].assign(study="Another name"), kind="bond", dataset="copies")
    exclude(db, find_specimen(db, "S3-1"), "a misprint")
    score(db, registry_of(learner()))
    got = scores(db, "mine")["predicted"]
    sound = tests[tests["specimen"] != "S3-1"]
    assert list(got["S0-2"]) == pytest.approx([sound["load_kn"][5:].mean()] * 2)
    assert got["S5-0"] == pytest.approx(sound["load_kn"][:-5].mean())
    assert got["S3-1"] == pytest.approx(tests["load_kn"].drop(range(15, 20)).mean())


def test_new_tests_and_exclusions_retrain_and_old_runs_keep_their_numbers(db):
    registry = registry_of(learner())
    store(db, lab())
    first = score(db, registry)
    before = scores(db, "mine")["predicted"]
    assert (state(db, registry), score(db, registry).computed) == ("fresh", 0)

    added = store(db, lab(1, first=6))
    assert state(db, registry) == "training changed"
    assert score(db, registry).computed == 35
    assert scores(db, "mine")["predicted"]["S0-0"] != before["S0-0"]
    assert scores(db, "mine", first.id)["predicted"].equals(before)

    undo(db, added.change)
    assert score(db, registry).computed == 0
    assert scores(db, "mine")["predicted"].equals(before)

    exclude(db, find_specimen(db, "S3-1"), "a misprint")
    assert state(db, registry) == "training changed"
    assert score(db, registry).computed == 30


def test_merged_studies_are_held_out_together(db):
    tests, registry = lab(), registry_of(learner())
    store(db, tests)
    score(db, registry)
    merge_studies(db, list(tests["study"].unique()[:2]), "one programme")
    assert state(db, registry) == "training changed"
    assert Bench(db).report("bond").set_index("model")["stale"]["mine"]
    score(db, registry)
    assert scores(db, "mine")["predicted"]["S0-0"] == pytest.approx(tests["load_kn"][10:].mean())


def test_tests_of_another_kind_leave_it_fresh(db):
    registry = registry_of(learner())
    store(db, lab())
    score(db, registry)
    beams = lab(1)[["study", "specimen"]].assign(moment_knm=50.0)
    ingest(db, beams, kind="flexure", dataset="beams")
    assert (state(db, registry), score(db, registry).computed) == ("fresh", 0)


def test_the_folds_given_out_are_those_recorded_and_follow_the_seed(db):
    store(db, lab(24, 2))
    score(db, registry_of(learner()))
    bench = Bench(db)
    sample = bench.sample("bond")
    folds = bench.folds(sample)
    with db.read() as connection:
        stored = load_predictions(
            connection, scored_models(connection)["mine"], columns=["details"]
        )
    assert [json.loads(text)["fold"] for text in stored["details"]] == list(folds["fold"])
    assert set(folds["fold"]) == set(range(1, 11))
    assert (folds.groupby("study")["fold"].nunique() == 1).all()
    assert not folds.equals(bench.folds(sample, seed=1))


def test_a_small_dataset_is_spread_over_the_folds(db):
    store(db, lab(20, 3))
    ingest(db, lab(3, 2, first=20), kind="bond", dataset="ours")
    for seed in range(5):
        with db.read() as connection:
            tests, split = load_split(connection, "bond", folds=3, seed=seed)
        assert set(split.folds[tests["dataset"] == "ours"]) == {0, 1, 2}


def test_a_random_split_flatters_a_memoriser(db):
    store(db, lab(12).assign(frp_width_mm=50.0, load_kn=np.repeat([10, 20] * 6, 5)))
    score(db, registry_of(learner(Nearest)))
    bench = Bench(db)
    sample = bench.sample("bond")
    honest, flattered = bench.training(sample, "mine").splits.to_dict("records")
    assert honest["cov"] == pytest.approx(bench.report("bond")["cov"][0])
    assert honest["cov"] > 0.5 and flattered["cov"] == 0
    assert honest["n"] == flattered["n"] == 60


def test_with_one_study_there_is_nothing_to_learn_from(db):
    store(db, lab(1))
    run = score(db, registry_of(learner()))
    assert run.ok and "no tests of other studies" in run.untrained[0]
    assert set(scores(db, "mine")["status"]) == {"not_applicable"}


def test_predicting_uses_every_test_and_says_where_it_leaves_them(db):
    tests = lab()
    store(db, tests)
    beams = {"fc_mpa": [40, 150, np.nan], "frp_width_mm": 50, "bond_length_mm": 200}
    outcome = evaluate(trained(db, learner()), beams)
    assert list(outcome.status) == ["ok", "extrapolated", "missing_input"]
    assert outcome.predicted[0] == pytest.approx(tests["load_kn"].mean())


def test_learns_from_narrows_the_training_tests_but_not_the_scored_ones(db):
    tests = lab().assign(failure_mode=["debonding", "frp-rupture"] * 15)
    store(db, tests)
    score(db, registry_of(learner(learns_from={"failure_mode": ["debonding"]})))
    expected = tests["load_kn"][6::2].mean()
    assert list(scores(db, "mine")["predicted"][:5]) == pytest.approx([expected] * 5)


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (lambda x: 1 / 0, "ZeroDivisionError"),
        (lambda x: -np.ones(len(x)), "negative"),
        (lambda x: np.ones(2), "not one value a test"),
    ],
)
def test_an_estimator_at_fault_gives_errors(db, answer, reason):
    store(db, lab())
    faulty = type("Faulty", (Mean,), {"predict": staticmethod(answer)})
    run = score(db, registry_of(learner(faulty)))
    assert run.errors == 30 and reason in run.model_errors[0]
