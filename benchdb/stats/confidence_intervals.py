"""Confidence intervals on each model's mean, COV and demerit points, by the cluster bootstrap."""

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Floats
from benchdb.stats.bootstrap import CLUSTER_BOOTSTRAP, Bootstrap, Resampling
from benchdb.stats.demerit_points import POINTS, band_of
from benchdb.stats.leaderboards import leaderboard
from benchdb.stats.metrics import DEFAULT_RANKING
from benchdb.stats.selection.apply import beside_baselines
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import WILD_BOOTSTRAP

WITH_INTERVALS = ("mean", "cov", "demerit_points")


def intervals(
    sample: Sample,
    *,
    rank_by: str = DEFAULT_RANKING,
    level: float = 0.95,
    resamples: int = 2000,
    seed: int = 0,
) -> pd.DataFrame:
    """Rank the models, and give confidence intervals from resampling whole studies.

    The method is the cluster bootstrap of `benchdb.stats.bootstrap`.

    Args:
        sample: The selected tests, from `Bench.sample`.
        rank_by: The statistic to rank by, as for `leaderboard`.
        level: The confidence level.
        resamples: The number of bootstrap resamples.
        seed: The seed of the resamples.

    Returns:
        A row a model, with ``mean``, ``cov`` and ``demerit_points``, each followed by its
        ``_low`` and ``_high`` end. With too few studies the ends are NaN, and ``warning`` says so.

    Example:
        >>> table = intervals(bench.sample("shear"), level=0.9)
        >>> means = table[["model", "mean_low", "mean", "mean_high"]]
    """
    resampling, all_studies = Resampling(level, resamples, seed), Studies.of(sample)
    bootstrap, sample = Bootstrap(resampling), beside_baselines(sample)
    rows = []
    for row in leaderboard(sample, rank_by=rank_by, resampling=resampling).to_dict("records"):
        ratios = sample.judged(row["model"])
        studies = all_studies.among(~np.isnan(ratios))
        row |= {"studies": studies.named, "warning": studies.warning}
        if not studies.shortfall:
            for name, draws in resampled(ratios[~np.isnan(ratios)], studies, bootstrap).items():
                row[f"{name}_low"], row[f"{name}_high"] = bootstrap.interval(draws, studies)
        rows.append(row)
    figures = [name + end for name in WITH_INTERVALS for end in ("", "_low", "_high")]
    ranks = ["rank", "rank_low", "rank_high"] if sample.track else ["rank"]
    columns = ["rank", "model", "n", "studies", "coverage", *figures, "fitted", "stale"]
    columns += ["warning", "subset", "title", "level", "origin", "training", "unranked", *ranks[1:]]
    columns += [
        "ranked_by",
        "sensitive_to",
        *(["standing"] if sample.track and sample.methods >= 3 else []),
    ]
    columns += [row["ranked_by"] for row in rows[:1] if row["ranked_by"] not in columns]
    table = pd.DataFrame(rows, columns=columns)
    table["method"] = CLUSTER_BOOTSTRAP + (f"; ranks by {WILD_BOOTSTRAP}" if sample.track else "")
    return table.astype({**dict.fromkeys(ranks, "Int64"), **dict.fromkeys(figures, float)})


def resampled(ratios: Floats, studies: Studies, bootstrap: Bootstrap) -> dict[str, Floats]:
    """Return the mean, COV and demerit points of the ratios in each resample, by name."""
    finite = np.isfinite(ratios)
    # Sums about the mean lose no digits when the scatter is small.
    centre = ratios[finite].mean() if finite.any() else np.nan
    gaps = np.where(finite, ratios - centre, 0)
    sums = studies.sums(finite.astype(float), gaps, gaps**2, POINTS[band_of(ratios)])
    tests, n, first, second, points = bootstrap.totals(sums)
    with np.errstate(all="ignore"):
        mean = centre + first / n
        cov = np.sqrt(np.maximum(second - first**2 / n, 0) / (n - 1)) / mean
    return {"mean": mean, "cov": cov, "demerit_points": 100 * points / tests}
