"""Where a model fails: between or within studies, on which specimens, and in which modes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Floats
from benchdb.errors import UsageError
from benchdb.stats.selection.apply import select
from benchdb.stats.selection.filters import labels
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import FEWEST_STUDIES, Studies

_SPLIT = ("between", "within", "total", "between_share")
# In percent. On the public tracks, leaky submissions had up to 26 and honest models 44 or more.
_LEAST_PLAUSIBLE_SHARE = 35
# The share must also be far below that of a typical model on the same tests.
_OF_THE_USUAL_SHARE = 0.6
_FEWEST_TO_SUSPECT = 10


def scatter_split(sample: Sample) -> pd.DataFrame:
    """Split each model's scatter into a part between studies and a part within them.

    The method is a one-way random-effects analysis of variance of ln(ratio). With the mean squares
    MS within and between k studies of sizes n_i, and N tests:

        σ²_within = MS_within
        σ²_between = max(0, (MS_between − MS_within) / n_0),  n_0 = (N − Σ n_i² / N) / (k − 1)

    Reference: Searle, Casella and McCulloch (1992), Variance Components, chapter 3.

    Args:
        sample: The selected tests, from `Bench.sample`. Those of unknown study are left out.

    Returns:
        A row a model, with the standard deviations ``between``, ``within`` and ``total``, and
        ``between_share``, the percentage of the variance that lies between studies.

    Example:
        >>> split = scatter_split(bench.sample("shear"))[["model", "between", "within"]]
    """
    everyone, rows = Studies.of(sample), []
    for model, ratios in sample.ratios.items():
        usable = (ratios > 0) & ~everyone.unknown
        studies = everyone.among(usable)
        split = _variance_components(np.log(ratios[usable]), studies)
        warnings = []
        if not split:
            warnings.append("No split: it takes two named studies, and two tests in one.")
        elif len(studies) < FEWEST_STUDIES:
            warnings.append(f"Few studies ({len(studies)}): the split is rough.")
        if unnamed := (~np.isnan(ratios) & everyone.unknown).sum():
            warnings.append(f"Left out for an unknown study: {unnamed:,}.")
        warning = " ".join([*warnings, zero_warning(ratios)]).strip()
        counts = {"n": int(usable.sum()), "studies": len(studies)}
        rows.append({"model": model, **counts, **split, "warning": warning})
    table = pd.DataFrame(rows, columns=["model", "n", "studies", *_SPLIT, "warning"])
    return table.assign(subset=sample.subset)


def leakage_warnings(sample: Sample) -> dict[str, str]:
    """Find the submitted predictions whose scatter between studies is implausibly small.

    A model that has not seen a study cannot know that study's own bias, so much of its variance
    lies between studies. One that was trained on some of each study's tests has learnt that bias.

    Returns:
        A warning in words, by model id, for the suspect submissions only.
    """
    models = sample.scores.models
    submitted = [name for name in sample.models if models[name].declaration.get("submitted")]
    if not submitted:
        return {}
    # The usual share is that of the models that benchdb runs, even if they are not selected.
    split = scatter_split(select(sample.scores, replace(sample.selection, models=(), common=False)))
    split = split[(split["studies"] >= _FEWEST_TO_SUSPECT) & (split["n"] >= 2 * split["studies"])]
    shares = split.set_index("model")["between_share"]
    stored = sample.scores.stored.models
    own = [name for name, model in stored.items() if not model.declaration.get("submitted")]
    usual = shares[shares.index.isin(own)].median()
    if not usual >= _LEAST_PLAUSIBLE_SHARE:
        return {}  # These studies differ too little for a small share to mean anything.
    return {
        name: f"Only {shares[name]:.0f} % of its variance lies between studies, against "
        f"{usual:.0f} % for a typical model. It may have been trained on these studies."
        for name in submitted
        if shares.get(name, math.nan) < min(_LEAST_PLAUSIBLE_SHARE, _OF_THE_USUAL_SHARE * usual)
    }


def zero_warning(ratios: Floats) -> str:
    """Return the warning that an analysis of ln(ratio) needs if some ratios are zero."""
    zeros = int((ratios == 0).sum())
    return f"Left out for a ratio of zero, the most unsafe there is: {zeros:,}." if zeros else ""


def _variance_components(values: Floats, studies: Studies) -> dict[str, float]:
    """Return the figures of `scatter_split`, or none if the studies cannot give them."""
    tests, groups = len(values), len(studies)
    if groups < 2 or tests == groups:
        return {}
    sizes, totals = studies.sums(values).T
    means = totals / sizes
    within = np.sum((values - means[studies.codes]) ** 2) / (tests - groups)
    mean_square = np.sum(sizes * (means - values.mean()) ** 2) / (groups - 1)
    typical_size = (tests - np.sum(sizes**2) / tests) / (groups - 1)
    between = max((mean_square - within) / typical_size, 0.0)
    total = between + within
    share = 100 * between / total if total else math.nan
    return dict(zip(_SPLIT, (*map(math.sqrt, (between, within, total)), share), strict=True))


def most_unsafe(sample: Sample, *, count: int = 10, models: Sequence[str] = ()) -> pd.DataFrame:
    """List the tests that each model overpredicts most: those with the lowest ratios.

    Args:
        sample: The selected tests, from `Bench.sample`.
        count: How many tests to list for each model.
        models: Only these models. By default, all.

    Returns:
        A row a test and model, lowest ratio first, with ``measured`` and ``predicted`` in kN or
        kNm. ``n`` is the number of tests that the model has in all.

    Example:
        >>> len(most_unsafe(bench.sample("shear"), count=3, models=["bianco2006-pm"]))
        3
    """
    if count < 1:
        raise UsageError("Ask for at least one specimen.")
    columns = ["model", "dataset", "study", "specimen", "measured", "predicted", "ratio", "band"]
    columns += ["failure_mode", "mode", "status", "flags", "specimen_id"]
    points = sample.points(models=models)
    points["n"] = points.groupby("model")["ratio"].transform("size")
    lowest = points.sort_values("ratio", kind="stable").groupby("model").head(count)
    lowest = lowest.sort_values("model", kind="stable", ignore_index=True)
    return lowest[[*columns, "n"]].assign(subset=sample.subset)


def mode_table(sample: Sample, *, models: Sequence[str] = ()) -> pd.DataFrame:
    """Count observed against predicted failure modes: a confusion matrix, as a long table.

    Args:
        sample: The selected tests, from `Bench.sample`.
        models: Only these models. Models that predict no mode are always left out.

    Returns:
        A row for each model and pair of modes that occurs, with ``n`` and the ``mean`` and ``cov``
        of its ratios. ``share`` is the percentage of the tests with that observed mode.

    Example:
        >>> modes = mode_table(bench.sample("bond"))
    """
    points = sample.points(models=models)
    points = points[points["mode"].notna().groupby(points["model"]).transform("any").astype(bool)]
    keys = [
        points["model"],
        labels(points["failure_mode"]).rename("observed_mode"),
        labels(points["mode"]).rename("predicted_mode"),
    ]
    table = points["ratio"].astype(float).groupby(keys).agg(n="size", mean="mean", cov="std")
    table["cov"] /= table["mean"]
    observed = table["n"].groupby(["model", "observed_mode"]).transform("sum")
    table.insert(1, "share", 100 * table["n"] / observed)
    return table.reset_index().assign(subset=sample.subset)
