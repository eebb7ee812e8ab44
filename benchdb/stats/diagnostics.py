"""Where a model fails: between or within studies, on which specimens, and in which modes."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Floats
from benchdb.errors import UsageError
from benchdb.stats.selection.filters import labels
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import FEWEST_STUDIES, Studies

_SPLIT = ("between", "within", "total", "between_share")


def scatter_split(sample: Sample) -> pd.DataFrame:
    """The standard deviation of ln(ratio), split into that between studies and that within them.

    ``between_share`` is the percentage of the variance that lies between studies.
    """
    everyone, rows = Studies.of(sample), []
    for model, ratios in sample.ratios.items():
        usable = (ratios > 0) & ~everyone.unknown
        studies = everyone.among(usable)
        split = _components(np.log(ratios[usable]), studies)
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


def zero_warning(ratios: Floats) -> str:
    """What an analysis of logarithms must say about the ratios that have none."""
    zeros = int((ratios == 0).sum())
    return f"Left out for a ratio of zero, the most unsafe there is: {zeros:,}." if zeros else ""


def _components(values: Floats, studies: Studies) -> dict[str, float]:
    """One-way random-effects analysis of variance, for groups of unequal size."""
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
    """Each model's ``count`` lowest ratios, lowest first, out of its ``n``."""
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
    """Observed against predicted failure mode: a row for each pair that occurs.

    ``share`` is the percentage of that observed mode's tests. Models that name no mode are omitted.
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
