"""Real estimators, in this process and in workers."""

import json

import pytest

from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from tests.learning.made_up import FEATURES, lab, learner, registry_of
from tests.made_up import scores, store

pytestmark = pytest.mark.slow
pytest.importorskip("sklearn")

PLUGIN = """\
from sklearn.ensemble import ExtraTreesRegressor
from benchdb.adapter import Learner

MODEL = Learner(
    id="mine", kind="bond", features=["fc_mpa", "frp_width_mm", "width_ratio", "frp_material"],
    estimator=ExtraTreesRegressor(5), folds=3,
)
"""


@pytest.fixture
def tests(db):
    table = lab(8).assign(frp_material=["CFRP", "GFRP"] * 20)
    table.loc[0, "frp_material"] = "AFRP"
    store(db, table)
    return table


def test_a_pipeline_gives_what_scikit_learn_gives_with_groups_held_out(db, tests):
    from sklearn.compose import make_column_transformer
    from sklearn.linear_model import Ridge
    from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import OneHotEncoder, StandardScaler

    coding = make_column_transformer(
        (OneHotEncoder(handle_unknown="ignore"), ["frp_material"]), remainder=StandardScaler()
    )
    pipeline, features = make_pipeline(coding, Ridge(10)), [*FEATURES, "frp_material"]
    assert score(db, registry_of(learner(pipeline, features=features))).ok
    expected = cross_val_predict(
        pipeline, tests[features], tests["load_kn"], groups=tests["study"], cv=LeaveOneGroupOut()
    )
    assert list(scores(db, "mine")["predicted"]) == pytest.approx(list(expected))


def test_an_earlier_fit_is_forgotten(db, tests):
    from sklearn.ensemble import ExtraTreesRegressor

    trees = ExtraTreesRegressor(3, warm_start=True).fit(tests[FEATURES], tests["load_kn"])
    fresh = learner(ExtraTreesRegressor(3), id="fresh")
    score(db, registry_of(learner(trees), fresh))
    assert scores(db, "mine")["predicted"].equals(scores(db, "fresh")["predicted"])


def test_lightgbm_takes_categories_and_gaps(db, tests):
    lightgbm = pytest.importorskip("lightgbm")
    boosted = lightgbm.LGBMRegressor(n_estimators=10, min_child_samples=3, verbose=-1)
    model = learner(boosted, optional_features=["frp_material", "fct_mpa"])
    assert score(db, registry_of(model)).ok
    assert scores(db, "mine")["predicted"].nunique() > 10


def test_workers_and_a_cluster_give_the_numbers_of_this_process(db, tests, tmp_path, cli):
    distributed = pytest.importorskip("distributed")
    (plugin := tmp_path / "mine.py").write_text(PLUGIN)
    registry = load_registry([plugin])
    assert score(db, registry_of(registry.get("mine"))).ok
    here = scores(db, "mine")["predicted"]
    assert score(db, registry, models=["mine"], jobs=2).computed == 40
    assert scores(db, "mine")["predicted"].equals(here)
    options = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "protocol": "tcp://"}
    with distributed.LocalCluster(host="127.0.0.1", dashboard_address=None, **options) as cluster:
        run = score(db, registry, models=["mine"], cluster=cluster.scheduler_address, force=True)
    assert run.computed == 40 and scores(db, "mine")["predicted"].equals(here)

    ran = cli("--db", db.url, "training", "mine", "--plugin", plugin, "--format", "json")
    assert [row["split"] for row in json.loads(ran.out)] == ["studies held out", "random split"]
