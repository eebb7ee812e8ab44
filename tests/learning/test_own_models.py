"""The corrected models, on made-up tests drawn from a known law."""

import re

import numpy as np
import pandas as pd
import pytest

from benchdb.adapter import evaluate
from benchdb.api.bench import Bench
from benchdb.models.bond.chenteng2001.model import MODEL as CHEN_TENG
from benchdb.models.learned import MODELS, eb_bond
from benchdb.models.learned.correction import Correction
from benchdb.models.learned.shared import power
from benchdb.scoring.run import score
from tests.learning.made_up import lab, registry_of
from tests.made_up import scores, store


def drawn(studies, law):
    """Chen and Teng's strength times a law, with scatter between and within studies."""
    random = np.random.default_rng(1)
    tests = lab(studies, 12)
    tests["bond_length_mm"] = random.uniform(40, 300, len(tests)).round()
    tests["frp_thickness_mm"] = random.choice([0.17, 0.5, 1.2], len(tests))
    scatter = np.repeat(random.normal(0, 0.03, studies), 12) + random.normal(0, 0.03, len(tests))
    load = evaluate(CHEN_TENG, tests).predicted * law(tests) * np.exp(scatter)
    return tests.assign(load_kn=load.round(3))


def fitted(law):
    """On made-up columns: three models, of which two err independently, and two quantities."""
    random = np.random.default_rng(2)
    x = pd.DataFrame(np.exp(random.normal(0, 0.3, (400, 6))), columns=[*"abcuv", "true"])
    x[["a", "b", "c"]] = x[["a", "b", "c"]].pow([0.3, 0.3, 2]).mul(x["true"], axis=0)
    studies = np.repeat(np.arange(40), 10)
    y = (x["true"] * law(x) * np.exp(random.normal(0, 0.03, 40)[studies])).to_numpy()
    estimator = Correction("P", "kN", ["c", "a", "b"], [power("u", "u"), power("v", "v")])
    estimator.fit(x, y, studies)
    return x, estimator


def test_it_recovers_the_law_and_its_printed_formula_is_the_model():
    x, estimator = fitted(lambda x: 1.2 * x.v**0.4)
    shape = r"P = (\S+) · P0 · \(v / (\S+)\)\^(\S+), with P0 = \(P\[a\] · P\[b\]\)\^\(1/2\)"
    constant, usual, exponent = map(float, re.fullmatch(shape, estimator.formula()).groups())
    assert exponent == pytest.approx(0.4, abs=0.03)
    assert constant / usual**exponent == pytest.approx(1.2, rel=0.03)
    by_hand = constant * (x.a * x.b) ** 0.5 * (x.v / usual) ** exponent
    assert list(estimator.predict(x)) == pytest.approx(list(by_hand))


def test_it_finds_no_factor_in_noise():
    assert re.match(r"P = \S+ · P0, with", fitted(lambda x: 1.0)[1].formula())


@pytest.mark.parametrize(("studies", "status"), [(1, "extrapolated"), (4, "ok")])
def test_with_few_studies_it_is_the_published_model(db, studies, status):
    tests = drawn(studies, lambda t: 1.5)
    store(db, tests)
    assert score(db, registry_of(eb_bond.MODEL)).ok
    got = scores(db, "benchdb-eb-bond")
    assert set(got["status"]) == {status}
    assert list(got["predicted"]) == pytest.approx(list(evaluate(CHEN_TENG, tests).predicted))


def test_a_study_s_own_results_do_not_move_its_predictions(db):
    tests = drawn(12, lambda t: (t.fc_mpa / 40) ** 0.3)
    registry, own = registry_of(eb_bond.MODEL), tests["study"] == tests["study"][0]
    store(db, tests)
    score(db, registry)
    before = scores(db, "benchdb-eb-bond")["predicted"].to_numpy()
    store(
        db, tests.assign(load_kn=tests["load_kn"].mask(own, tests["load_kn"] * tests.fc_mpa / 25))
    )
    score(db, registry)
    after = scores(db, "benchdb-eb-bond")["predicted"].to_numpy()
    assert np.array_equal(before[own], after[own]) and (before[~own] != after[~own]).any()
    bench = Bench(db)
    assert bench.training(bench.sample("bond"), "benchdb-eb-bond").formula.startswith("P = ")


def test_none_reads_what_a_test_showed():
    for model in MODELS:
        assert not {"failure_mode", "crack_angle_deg"} & set(model.inputs)
