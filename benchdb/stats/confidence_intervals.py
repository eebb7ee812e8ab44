"""How sure a ranking is: intervals on each model's figures, and one model against another."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from benchdb.adapter.batch import Floats, Mask
from benchdb.errors import UsageError
from benchdb.stats.bootstrap import Bootstrap
from benchdb.stats.leaderboards import leaderboard
from benchdb.stats.metrics import POINTS, band_of, statistics
from benchdb.stats.model_results import Account
from benchdb.stats.repeatability import too_close
from benchdb.stats.selection.apply import beside_baselines
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import TIE, Contest, Resampling, shortfall

_RESAMPLED = ("mean", "cov", "demerit_points")
_COMPARED = {"demerit_points": "demerit_points", "cov": "cov", "bias": "mean"}
_ON_A_TRACK = {**_COMPARED, "log_std": "log_std", "rescaled_points": "rescaled_points"}


def intervals(
    sample: Sample,
    *,
    rank_by: str = "demerit_points",
    level: float = 0.95,
    resamples: int = 2000,
    seed: int = 0,
) -> pd.DataFrame:
    """The ranking, with by-study bootstrap intervals on mean, COV and demerit points.

    With too few studies the ``_low`` and ``_high`` columns are NaN, and ``warning`` says so.
    """
    bootstrap, everyone = Bootstrap(level, resamples, seed), Studies.of(sample)
    sample = beside_baselines(sample)
    board = leaderboard(sample, rank_by=rank_by, resampling=Resampling(level, resamples, seed))
    rows = []
    for row in board.to_dict("records"):
        ratios = sample.judged(row["model"])
        studies = everyone.among(~np.isnan(ratios))
        row |= {"studies": studies.named, "warning": studies.warning}
        if not studies.shortfall:
            for name, draws in _resampled(ratios[~np.isnan(ratios)], studies, bootstrap).items():
                row[f"{name}_low"], row[f"{name}_high"] = bootstrap.interval(draws, studies)
        rows.append(row)
    figures = [name + end for name in _RESAMPLED for end in ("", "_low", "_high")]
    columns = ["rank", "model", "n", "studies", "coverage", *figures, "fitted", "stale"]
    ranks = ["rank", "rank_low", "rank_high"] if sample.track else ["rank"]
    columns += ["warning", "subset", "title", "level", "origin", "training", "unranked", *ranks[1:]]
    table = pd.DataFrame(rows, columns=columns)
    return table.astype({**dict.fromkeys(ranks, "Int64"), **dict.fromkeys(figures, float)})


def compare(
    sample: Sample, a: str, b: str, *, level: float = 0.95, resamples: int = 2000, seed: int = 0
) -> pd.DataFrame:
    """Whether model ``a`` beats ``b`` on the tests that both score, a row a criterion.

    Less is better in each: demerit points, COV, and bias, the mean's distance from 1. Both
    models meet the same resampled studies, so the scatter that they share cancels. A track adds
    ``log_std`` and ``rescaled_points``, and resamples as it does for its ranks.
    """
    if a == b:
        raise UsageError("Give two different models to compare.")
    resampling = Resampling(level, resamples, seed)
    both = ~np.isnan(sample.judged(a)) & ~np.isnan(sample.judged(b))
    studies = Studies.of(sample).among(both)
    warnings = [studies.warning]
    if sample.track and (few := shortfall(studies, resampling)):
        warnings = [f"No interval: {few}."]
    if fitted := [model for model in (a, b) if sample.fitted(model)[both].any()]:
        warnings.append(f"Fitted to some of these tests: {', '.join(fitted)}.")
    if seen := [model for model in too_close(sample) if model in (a, b)]:
        warnings.append(f"Closer to the tests than replicates are: {', '.join(seen)}.")
    method = _on_halves if sample.track else _bootstrapped
    rows = [
        {
            **{"criterion": criterion, "model_a": a, "model_b": b},
            **{"n": int(both.sum()), "studies": studies.named, "a": of_a, "b": of_b},
            **{"difference": of_a - of_b, "difference_low": low, "difference_high": high},
            **{"a_wins": share, "verdict": _verdict(a, b, low, high)},
            **{"warning": " ".join(filter(None, warnings)), "subset": sample.subset},
        }
        for criterion, (of_a, of_b, low, high, share) in method(sample, a, b, both, resampling)
    ]
    return pd.DataFrame(rows)


_Differences = Iterator[tuple[str, tuple[float, float, float, float, float]]]


def _bootstrapped(sample: Sample, a: str, b: str, both: Mask, how: Resampling) -> _Differences:
    bootstrap = Bootstrap(how.level, how.resamples, how.seed)
    studies = Studies.of(sample).among(both)
    ratios = [sample.ratios[model][both] for model in (a, b)]
    figures = [statistics(values) for values in ratios]
    draws = [] if studies.shortfall else [_resampled(r, studies, bootstrap) for r in ratios]
    for criterion, name in _COMPARED.items():
        of_a, of_b = (_badness(name, each[name]) for each in figures)
        low = high = share = np.nan
        if draws:
            differences = _badness(name, draws[0][name]) - _badness(name, draws[1][name])
            low, high = map(float, bootstrap.interval(differences, studies))
            share = 100 * float(np.mean(differences < -TIE))
        yield criterion, (of_a, of_b, low, high, share)


def _on_halves(sample: Sample, a: str, b: str, both: Mask, how: Resampling) -> _Differences:
    everyone = Studies.of(sample)
    accounts = {model: Account(sample, model, everyone) for model in (a, b)}
    for criterion, name in _ON_A_TRACK.items():
        ratios = {model: account.judged_by(name)[both] for model, account in accounts.items()}
        pair = Contest(name, ratios, everyone.among(both), how)
        yield criterion, (pair.figures[a], pair.figures[b], *pair.interval(a, b))


def _badness(name: str, value: Any) -> Any:
    return abs(value - 1) if name == "mean" else value


def _verdict(a: str, b: str, low: float, high: float) -> str:
    if np.isnan(low):
        return "cannot tell"
    if high < -TIE:
        return f"{a} is better"
    return f"{b} is better" if low > TIE else "no clear difference"


def _resampled(ratios: Floats, studies: Studies, bootstrap: Bootstrap) -> dict[str, Floats]:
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
