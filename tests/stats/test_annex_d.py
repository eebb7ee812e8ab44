import math

import numpy as np
import pytest

from benchdb.errors import UsageError
from benchdb.stats import design_factors
from benchdb.stats.resistance_factors import characteristic_k, design_k
from tests.stats.made_up import chosen, scores_of

# EN 1990:2002, the "V_X unknown" rows, as two unrelated public transcriptions both give them.
TABLE_D1 = {3: 3.37, 4: 2.63, 5: 2.33, 6: 2.18, 8: 2.00, 10: 1.92, 20: 1.76, 30: 1.73, 10**6: 1.64}
TABLE_D2 = {4: 11.40, 5: 7.85, 6: 6.36, 8: 5.07, 10: 4.51, 20: 3.64, 30: 3.44, 10**6: 3.04}


@pytest.mark.parametrize(("n", "tabulated"), TABLE_D1.items())
def test_k_n(n, tabulated):
    assert characteristic_k(n) == pytest.approx(tabulated, abs=0.013)


@pytest.mark.parametrize(("n", "tabulated"), TABLE_D2.items())
def test_k_dn(n, tabulated):
    assert design_k(n) == pytest.approx(tabulated, abs=0.03)


def test_the_tables_blanks_stay_blank():
    assert np.isnan([characteristic_k(2), design_k(3)]).all()
    row = design_factors(chosen(scores_of([1, 2, 3], {"m": 1}))).iloc[0]
    assert np.isnan(row[["design_factor", "below_design"]].tolist()).all()
    assert "Too few tests" in row["warning"]


def test_the_standard_procedure_step_by_step():
    predicted = np.array([10.0, 20, 30, 40, 50])
    measured = np.array([11.0, 19, 36, 42, 55])
    b = 6000 / 5500
    s_squared = np.log(measured / (b * predicted)).var(ddof=1)
    v_delta_squared, v_rt = math.exp(s_squared) - 1, 0.08
    q_delta, q_rt = math.sqrt(math.log(v_delta_squared + 1)), math.sqrt(math.log(v_rt**2 + 1))
    q = math.sqrt(math.log((v_delta_squared + 1) * (v_rt**2 + 1)))
    r_k = b * math.exp(-1.64 * q_rt / q * q_rt - 2.33 * q_delta / q * q_delta - 0.5 * q**2)
    r_d = b * math.exp(-3.04 * q_rt / q * q_rt - 7.85 * q_delta / q * q_delta - 0.5 * q**2)

    row = design_factors(chosen(scores_of(measured, {"m": predicted})), cov_inputs=v_rt).iloc[0]
    names = ["b", "lognormal_cov", "characteristic_factor", "design_factor", "partial_factor"]
    expected = [b, math.sqrt(v_delta_squared), r_k, r_d, r_k / r_d]
    assert row[names].tolist() == pytest.approx(expected, rel=1e-3)


def test_the_factors_are_the_fractiles_of_a_large_lognormal_sample():
    ratios = np.random.default_rng(0).lognormal(0.1, 0.25, 50_000)
    sample = chosen(scores_of(ratios, {"m": 1}))
    row = design_factors(sample, beta=2.5, correction="lognormal").iloc[0]
    assert row["design_factor"] == pytest.approx(math.exp(0.1 - 0.8 * 2.5 * 0.25), rel=0.01)
    assert [row["below_characteristic"], row["below_design"]] == pytest.approx([5, 2.275], abs=0.2)


def test_a_measured_zero_has_no_logarithm_but_counts_as_below_the_design_value():
    row = design_factors(chosen(scores_of([0, 1, 1.1, 1.2, 1.3], {"m": 1}))).iloc[0]
    assert (row["n"], row["below_design"]) == (4, 20)
    assert "ratio of zero" in row["warning"]


@pytest.mark.parametrize("options", [{"beta": 0}, {"beta": math.nan}, {"cov_inputs": 8}])
def test_impossible_settings_are_refused(options):
    with pytest.raises(UsageError):
        design_factors(chosen(scores_of([1], {"m": 1})), **options)
