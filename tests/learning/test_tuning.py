"""Estimators that tune themselves or draw random numbers: they run, repeat, and get the studies."""

import numpy as np
import pytest

from benchdb.scoring.learning.estimators import Fit
from benchdb.scoring.run import score
from tests.learning.made_up import FEATURES, lab, learner, registry_of
from tests.made_up import scores, store

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]
pytest.importorskip("sklearn")

from sklearn import compose, ensemble, feature_selection, linear_model  # noqa: E402
from sklearn import model_selection as selection  # noqa: E402
from sklearn.base import BaseEstimator, RegressorMixin  # noqa: E402
from sklearn.pipeline import Pipeline, make_pipeline  # noqa: E402
from sklearn.preprocessing import StandardScaler  # noqa: E402
from sklearn.tree import DecisionTreeRegressor, ExtraTreeRegressor  # noqa: E402

TESTS = lab(8)
X, Y, STUDIES = TESTS[FEATURES], TESTS["load_kn"].to_numpy(), np.repeat(np.arange(8), 5)
BY_STUDY = selection.GroupKFold(3)
RIDGE = linear_model.Ridge()


def search(cv):
    return selection.GridSearchCV(DecisionTreeRegressor(), {"max_depth": [1, 2, 3, 5]}, cv=cv)


def scaled(*steps):
    return make_pipeline(StandardScaler(), *steps)


class Noisy:
    def fit(self, x, y):
        self.value = np.random.rand()  # noqa: NPY002

    def predict(self, x):
        return np.full(len(x), self.value)


class CountsStudies(RegressorMixin, BaseEstimator):
    def fit(self, x, y, groups=None):
        self.count_ = len(set(groups))
        return self

    def predict(self, x):
        return np.full(len(x), self.count_)


SET_UPS = {
    "shuffled groups": search(selection.GroupShuffleSplit(1)),
    "shuffled rows": search(selection.KFold(3, shuffle=True)),
    "repeated folds": search(selection.RepeatedKFold(n_splits=2, n_repeats=2)),
    "search in a pipeline": scaled(search(selection.GroupShuffleSplit(1))),
    "pipeline in a search": selection.RandomizedSearchCV(
        scaled(RIDGE), {"ridge__alpha": [0.1, 1, 10, 100]}, n_iter=2, cv=BY_STUDY
    ),
    "estimators in a grid": selection.GridSearchCV(
        Pipeline([("last", RIDGE)]), {"last": [ExtraTreeRegressor(max_depth=3)]}, cv=BY_STUDY
    ),
    "search in a search": selection.GridSearchCV(
        scaled(search(BY_STUDY)), {"standardscaler__with_mean": [True, False]}, cv=BY_STUDY
    ),
    "log target": compose.TransformedTargetRegressor(
        scaled(search(BY_STUDY)), func=np.log, inverse_func=np.exp
    ),
    "lasso": linear_model.LassoCV(cv=BY_STUDY),
    "ridge in a pipeline": scaled(linear_model.RidgeCV(cv=selection.LeaveOneGroupOut())),
    "feature elimination": scaled(feature_selection.RFECV(RIDGE, cv=BY_STUDY), RIDGE),
    "voting": ensemble.VotingRegressor([("a", search(BY_STUDY)), ("b", RIDGE)]),
    "stacking": ensemble.StackingRegressor(
        [("a", scaled(search(BY_STUDY))), ("b", RIDGE)], cv=BY_STUDY
    ),
    "global generator": Noisy(),
}


@pytest.mark.parametrize("name", SET_UPS)
def test_it_runs_and_repeats(name):
    first, second = (Fit(SET_UPS[name], 0, X, Y, STUDIES).predict(X)[0] for _ in range(2))
    assert np.isfinite(first).all() and first.tolist() == second.tolist()


def test_the_seed_matters_and_the_global_generator_is_left_alone():
    before = np.random.get_state()[1].tolist()  # noqa: NPY002
    values = {Fit(Noisy(), seed, X, Y, STUDIES).predict(X)[0][0] for seed in (1, 2)}
    assert len(values) == 2 and np.random.get_state()[1].tolist() == before  # noqa: NPY002


def test_a_step_that_takes_groups_gets_the_studies():
    assert set(Fit(scaled(CountsStudies()), 0, X, Y, STUDIES).predict(X)[0]) == {8}


def test_a_stack_of_tuned_estimators_keeps_its_default_final_estimator():
    one_choice = selection.GridSearchCV(RIDGE, {"alpha": [1.0]}, cv=BY_STUDY)
    got = Fit(ensemble.StackingRegressor([("a", one_choice)]), 0, X, Y, STUDIES).predict(X)[0]
    expected = ensemble.StackingRegressor([("a", RIDGE)]).fit(X, Y).predict(X)
    assert list(got) == pytest.approx(list(expected))


def test_a_search_in_a_pipeline_is_tuned_by_study(db):
    def tuned():
        grid = {"alpha": np.geomspace(0.01, 1000, 6)}
        return selection.GridSearchCV(RIDGE, grid, cv=selection.LeaveOneGroupOut())

    store(db, TESTS)
    assert score(db, registry_of(learner(scaled(tuned())))).ok
    held_out = STUDIES == 0
    scaler = StandardScaler().fit(X[~held_out])
    fitted = tuned().fit(scaler.transform(X[~held_out]), Y[~held_out], groups=STUDIES[~held_out])
    got = scores(db, "mine")["predicted"][TESTS["specimen"][held_out]]
    assert list(got) == pytest.approx(list(fitted.predict(scaler.transform(X[held_out]))))
