"""Model uncertainty and resistance factors by EN 1990:2002, Annex D, clause D8.

The ratio of measured to predicted is taken as lognormal. With s the standard deviation of
ln(ratio), the factor on the mean prediction for a low fractile of the resistance is

    b · exp(−(k_∞ Q_rt² + k_n s²) / Q − Q² / 2),  Q_rt² = ln(1 + V_rt²),  Q² = s² + Q_rt².

Here b is the mean correction, V_rt is the COV that the inputs add in practice, and k_n and k_∞
are the fractile factors for n and for infinitely many tests.
"""

import math
import warnings
from typing import Any

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Floats
from benchdb.errors import UsageError
from benchdb.stats.diagnostics import zero_warning
from benchdb.stats.metrics import percent
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import Studies

MEAN_CORRECTIONS = ("least-squares", "lognormal")
AUTO = "auto"

K_INFINITY = 1.645
_LARGE_SAMPLE = 100
# Table D2 is headed α_R β = 3.04, but its entries are those of a 0.1 % fractile, which is 3.09.
_TABLE_D2_MARGIN = 3.0902 / 3.04
# One-sided, as a 95 % interval's upper end.
_BY_CHANCE = 0.025
_PREFIXES = {"least-squares": "least_squares_", "lognormal": "lognormal_"}
_OF_BOTH = ("characteristic_factor", "design_factor", "below_characteristic", "below_design")
_COLUMNS = (
    *("model", "n", "studies", "log_mean", "log_std", "lognormal_mean", "lognormal_cov", "b"),
    *("k_n", "k_dn", "characteristic_factor", "design_factor", "partial_factor"),
    *("below_characteristic", "below_design", "beta", "alpha_r", "cov_inputs", "correction"),
    *("warning", "subset", "title", "least_squares_b"),
    *(prefix + name for prefix in _PREFIXES.values() for name in _OF_BOTH),
    *("unsafe", "safer_correction", "safer_characteristic_factor", "safer_design_factor"),
)


def characteristic_k(n: int) -> float:
    """Return k_n of Table D1 (V_X unknown) for the 5 % fractile. NaN below 3 tests."""
    if n >= _LARGE_SAMPLE:
        return K_INFINITY
    return _prediction_factor(n, K_INFINITY) if n >= 3 else math.nan


def design_k(n: int, reliability: float = 3.04) -> float:
    """Return k_d,n of Table D2 (V_X unknown) for any α_R β. NaN below 4 tests."""
    if n >= _LARGE_SAMPLE:
        return reliability
    return _prediction_factor(n, reliability * _TABLE_D2_MARGIN) if n >= 4 else math.nan


def _prediction_factor(n: int, normal_fractile: float) -> float:
    """Return t_(n−1) √(1 + 1/n), at the probability of a standard normal fractile."""
    from scipy.special import ndtr, stdtrit

    return -float(stdtrit(n - 1, ndtr(-normal_fractile))) * math.sqrt(1 + 1 / n)


def fractile_factor(b: float, q_delta: float, q_rt: float, k_n: float, k_infinity: float) -> float:
    """Return the factor of this module's formula (D8.2, D8.3), where ``q_delta`` is s."""
    q = math.hypot(q_delta, q_rt)
    reduction = (k_infinity * q_rt**2 + k_n * q_delta**2) / q if q else 0 * k_n
    return b * math.exp(-reduction - q**2 / 2)


def design_factors(
    sample: Sample,
    *,
    beta: float = 3.8,
    alpha_r: float = 0.8,
    cov_inputs: float = 0.0,
    correction: str = "least-squares",
) -> pd.DataFrame:
    """Derive characteristic and design factors on each model's mean prediction (EN 1990, D8).

    Args:
        sample: The selected tests, from `Bench.sample`.
        beta: The target reliability index β.
        alpha_r: The sensitivity factor α_R of the resistance.
        cov_inputs: V_rt, the COV of the resistance that comes from materials and geometry, as a
            fraction. With 0 the factors cover the model's uncertainty alone.
        correction: How the mean correction b is estimated. "least-squares" is the standard's
            slope, which the strongest specimens govern. "lognormal" is the lognormal mean. "auto"
            takes the first unless too many tests lie below its 5 % value, as ``benchdb factors``
            does by default.

    Returns:
        A row a model, with ``characteristic_factor``, ``design_factor`` and their quotient
        ``partial_factor``. ``unsafe`` is true where too many tests lie below the characteristic
        value and the other correction is lower. The ``safer_`` columns give the lower factors.

    Warns:
        UserWarning: If any row is ``unsafe``.

    Example:
        >>> table = design_factors(bench.sample("shear"), cov_inputs=0.08, correction="auto")
        >>> factors = table[["model", "characteristic_factor", "design_factor", "warning"]]
    """
    table = factor_table(
        sample, beta=beta, alpha_r=alpha_r, cov_inputs=cov_inputs, correction=correction
    )
    if unsafe := table["model"][table["unsafe"]].tolist():
        warnings.warn(
            f"These factors are unsafe for {', '.join(unsafe)}: too many tests lie below the 5 % "
            "value. The safer_ columns give the other correction's factors, and "
            'correction="auto" chooses by the tests, as the command does.',
            stacklevel=2,
        )
    return table


def factor_table(
    sample: Sample,
    *,
    beta: float = 3.8,
    alpha_r: float = 0.8,
    cov_inputs: float = 0.0,
    correction: str = AUTO,
) -> pd.DataFrame:
    """Return `design_factors` for a report or page, which shows the warnings itself."""
    if not (0 < beta <= 8 and 0 < alpha_r <= 1):
        raise UsageError("The reliability index lies above 0 and up to 8, and α_R up to 1.")
    if not 0 <= cov_inputs < 1:
        raise UsageError("The COV of the inputs is a fraction from 0 to below 1, such as 0.08.")
    if correction not in (AUTO, *MEAN_CORRECTIONS):
        known = " or ".join(MEAN_CORRECTIONS)
        raise UsageError(f"The correction is {known}, or {AUTO}, not {correction!r}.")
    if correction == AUTO and sample.scores.methods == 1:
        correction = "least-squares"
    all_studies, rows = Studies.of(sample), []
    for model in sample.models:
        ratios = sample.judged(model)
        usable = (ratios > 0) & np.isfinite(ratios)
        studies, chosen, notes = all_studies.among(usable), correction, []
        figures: dict[str, Any] = _uncertainty(
            sample.measured[usable], sample.predicted[model][usable]
        )
        if figures:
            fits = {
                name: _Factors(ratios, figures[b], figures["log_std"], alpha_r * beta, cov_inputs)
                for name, b in zip(MEAN_CORRECTIONS, ("b", "lognormal_mean"), strict=True)
            }
            chosen = _supported_correction(fits) if correction == AUTO else correction
            notes = _warnings(fits, chosen)
            figures |= {"least_squares_b": figures["b"], **fits[chosen].figures}
            for name, prefix in _PREFIXES.items():
                figures |= {prefix + each: fits[name].figures[each] for each in _OF_BOTH}
            figures |= _safer(fits, chosen)
            if sample.scores.methods > 2:
                notes += _safer_in_words(fits)
        if len(studies.codes) < 4:
            notes = ["Too few tests: the characteristic factor takes 3, and the design factor 4."]
        elif studies.shortfall:
            notes.append(f"The tests may not represent practice: {studies.shortfall}.")
        notes.append(zero_warning(ratios))
        if sample.fitted(model)[usable].any():
            notes.append("The model was fitted to some of these tests.")
        rows.append(
            {"model": model, "n": int(usable.sum()), "studies": studies.named}
            | {"unsafe": False, "safer_correction": "", **figures}
            | {"beta": beta, "alpha_r": alpha_r, "cov_inputs": cov_inputs}
            | {"correction": "least-squares" if chosen == AUTO else chosen}
            | {"warning": " ".join(filter(None, notes)), "title": sample.scores.titles[model]}
        )
    return pd.DataFrame(rows, columns=list(_COLUMNS)).assign(subset=sample.subset)


def _uncertainty(measured: Floats, predicted: Floats) -> dict[str, float]:
    """Return the lognormal fit of the ratios, and the least-squares slope b."""
    if len(measured) < 2:
        return {}
    logs = np.log(measured / predicted)
    mean, variance = float(logs.mean()), float(logs.var(ddof=1))
    with np.errstate(over="ignore"):
        return {
            "log_mean": mean,
            "log_std": math.sqrt(variance),
            "lognormal_mean": float(np.exp(mean + variance / 2)),
            "lognormal_cov": float(np.sqrt(np.expm1(variance))),
            "b": float(measured @ predicted / (predicted @ predicted)),
        }


class _Factors:
    """The factors that one mean correction gives, checked against the tests.

    ``exceeded`` names each value that more tests lie below than chance explains, by a one-sided
    binomial test, and gives that share in words.
    """

    def __init__(self, ratios: Floats, b: float, log_std: float, reliability: float, cov: float):
        from scipy.special import bdtrc, ndtr

        n, tests = int(((ratios > 0) & np.isfinite(ratios)).sum()), int((ratios >= 0).sum())
        k_n, k_dn = characteristic_k(n), design_k(n, reliability)
        self.figures = {"b": b, "k_n": k_n, "k_dn": k_dn}
        self.exceeded: dict[str, str] = {}
        values = {"characteristic": (k_n, K_INFINITY), "design": (k_dn, reliability)}
        for name, (k, k_infinity) in values.items():
            factor = fractile_factor(b, log_std, math.sqrt(math.log1p(cov**2)), k, k_infinity)
            below, meant = int((ratios < factor).sum()), float(ndtr(-k_infinity))
            share = math.nan if math.isnan(factor) else percent(below, tests)
            self.figures |= {f"{name}_factor": factor, f"below_{name}": share}
            if below and bdtrc(below - 1, tests, meant) < _BY_CHANCE:
                self.exceeded[name] = f"{share:.1f} %, not {100 * meant:.2g} %,"
        characteristic, design = (self.figures[f"{name}_factor"] for name in values)
        self.figures["partial_factor"] = characteristic / design if design else math.nan


def _supported_correction(fits: dict[str, _Factors]) -> str:
    """Choose the standard's correction if its 5 % value holds, else that with fewer tests below."""
    if "characteristic" not in fits["least-squares"].exceeded:
        return "least-squares"
    return min(fits, key=lambda name: fits[name].figures["below_characteristic"])


def _safer(fits: dict[str, _Factors], chosen: str) -> dict[str, Any]:
    """Return the lower set of factors, and whether the tests speak against the chosen set."""
    name = min(fits, key=lambda name: fits[name].figures["b"])
    return {
        "unsafe": name != chosen and "characteristic" in fits[chosen].exceeded,
        "safer_correction": name,
        "safer_characteristic_factor": fits[name].figures["characteristic_factor"],
        "safer_design_factor": fits[name].figures["design_factor"],
    }


def _safer_in_words(fits: dict[str, _Factors]) -> list[str]:
    safer, other = sorted(fits, key=lambda name: fits[name].figures["b"])
    if "characteristic" not in fits[other].exceeded:
        return []
    low, high = (fits[name].figures["characteristic_factor"] for name in (safer, other))
    return [f"The {safer} characteristic factor, {low:.3f}, is safer than the {other} {high:.3f}."]


def _warnings(fits: dict[str, _Factors], chosen: str) -> list[str]:
    found = [
        f"{share} lie below the {name} {value} value"
        for name, fit in fits.items()
        for value, share in fit.exceeded.items()
        if name == chosen or value == "characteristic"
    ]
    doubts = [f"More low tests than chance explains: {'; '.join(found)}."] if found else []
    ratio = fits["least-squares"].figures["b"] / fits["lognormal"].figures["b"]
    if chosen == "least-squares" and abs(ratio - 1) > 0.1:
        doubts.append(
            "b, which the strongest specimens govern, is over 10 % from the lognormal mean: "
            "compare with the lognormal correction."
        )
    return doubts
