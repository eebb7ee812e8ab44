"""Paired comparison of two models, on the tests that both predict.

The method is the wild cluster bootstrap of `benchdb.stats.significance`, with or without a track.
Before version 3 of the methods, a comparison without a track used the cluster bootstrap.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Mask
from benchdb.errors import UsageError
from benchdb.stats.bootstrap import CLUSTER_BOOTSTRAP, Bootstrap, Resampling
from benchdb.stats.confidence_intervals import resampled
from benchdb.stats.diagnostics import leakage_warnings
from benchdb.stats.metrics import METRICS, RANKINGS, statistics
from benchdb.stats.model_results import ModelResults
from benchdb.stats.repeatability import too_close
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import TIE, WILD_BOOTSTRAP, PairedComparison, shortfall

CRITERIA = {"bias" if name == "mean" else name: name for name in RANKINGS if METRICS[name].loss}
"""The metric behind each row of `compare`. Bias is the distance of the mean from 1."""

_OF_VERSION_2 = ("demerit_points", "cov", "bias", "log_std", "rescaled_points")

_Differences = Iterator[tuple[str, tuple[float, float, float, float, float]]]
"""For each criterion: the figures of a and b, the interval of a − b, and how often a wins."""


def compare(
    sample: Sample, a: str, b: str, *, level: float = 0.95, resamples: int = 2000, seed: int = 0
) -> pd.DataFrame:
    """Test whether one model is better than another, on the tests that both predict.

    Args:
        sample: The selected tests, from `Bench.sample`.
        a: The first model's id.
        b: The second model's id.
        level: The confidence level.
        resamples: The number of random draws.
        seed: The seed of the draws.

    Returns:
        A row for each ``criterion``, in all of which less is better. It has the figures ``a``
        and ``b``, their ``difference`` with its confidence interval, the ``verdict`` and
        the ``method``.

    Example:
        >>> table = compare(bench.sample("shear"), "bianco2006-pm", "bianco2006-dm")
        >>> outcome = table[["criterion", "a", "b", "verdict"]]
    """
    if a == b:
        raise UsageError("Give two different models to compare.")
    resampling = Resampling(level, resamples, seed)
    suspects, leaky = too_close(sample), leakage_warnings(sample) if sample.methods >= 3 else {}
    both = ~np.isnan(sample.judged(a)) & ~np.isnan(sample.judged(b))
    if sample.methods >= 3:
        # The bias correction must see no other tests, or they would change the result.
        sample, both = sample.shared_by(a, b), both[both]
    studies = Studies.of(sample).among(both)
    warnings, wild = [studies.warning], sample.track or sample.methods >= 3
    if wild and (few := shortfall(studies, resampling)):
        warnings = [f"No interval: {few}."]
    if fitted := [model for model in (a, b) if sample.fitted(model)[both].any()]:
        warnings.append(f"Fitted to some of these tests: {', '.join(fitted)}.")
    if suspect := [model for model in suspects if model in (a, b)]:
        warnings.append(f"Closer to the tests than replicates are: {', '.join(suspect)}.")
    warnings += [f"{model}: {leaky[model]}" for model in (a, b) if model in leaky]
    method = _by_wild_bootstrap if wild else _by_cluster_bootstrap
    rows = [
        {
            **{"criterion": criterion, "model_a": a, "model_b": b},
            **{"n": int(both.sum()), "studies": studies.named, "a": of_a, "b": of_b},
            **{"difference": of_a - of_b, "difference_low": low, "difference_high": high},
            **{"a_wins": share, "verdict": _conclusion(a, b, low, high)},
            **{"warning": " ".join(filter(None, warnings)), "subset": sample.subset},
        }
        for criterion, (of_a, of_b, low, high, share) in method(sample, a, b, both, resampling)
    ]
    return pd.DataFrame(rows).assign(method=WILD_BOOTSTRAP if wild else CLUSTER_BOOTSTRAP)


def _by_wild_bootstrap(sample: Sample, a: str, b: str, both: Mask, how: Resampling) -> _Differences:
    studies = Studies.of(sample)
    results = {model: ModelResults(sample, model, studies) for model in (a, b)}
    for criterion, metric in CRITERIA.items():
        if sample.methods < 3 and criterion not in _OF_VERSION_2:
            continue
        ratios = {model: each.ratios_for(metric)[both] for model, each in results.items()}
        pair = PairedComparison(metric, ratios, studies.among(both), how)
        yield criterion, (pair.figures[a], pair.figures[b], *pair.interval(a, b))


def _by_cluster_bootstrap(
    sample: Sample, a: str, b: str, both: Mask, how: Resampling
) -> _Differences:
    bootstrap, studies = Bootstrap(how), Studies.of(sample).among(both)
    ratios = [sample.ratios[model][both] for model in (a, b)]
    figures = [statistics(values) for values in ratios]
    draws = [] if studies.shortfall else [resampled(r, studies, bootstrap) for r in ratios]
    for criterion in ("demerit_points", "cov", "bias"):
        metric = METRICS[CRITERIA[criterion]]
        of_a, of_b = (metric.badness(each[metric.name]) for each in figures)
        low = high = share = np.nan
        if draws:
            drawn_a, drawn_b = (metric.badness(each[metric.name]) for each in draws)
            low, high = map(float, bootstrap.interval(drawn_a - drawn_b, studies))
            share = 100 * float(np.mean(drawn_a - drawn_b < -TIE))
        yield criterion, (of_a, of_b, low, high, share)


def _conclusion(a: str, b: str, low: float, high: float) -> str:
    if np.isnan(low):
        return "cannot tell"
    if high < -TIE:
        return f"{a} is better"
    return f"{b} is better" if low > TIE else "no clear difference"
