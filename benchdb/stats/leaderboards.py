"""The leaderboard: a table of statistics with a row for each model, or each model and group."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from benchdb.errors import BenchdbError, UsageError
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.diagnostics import leakage_warnings
from benchdb.stats.metrics import DEFAULT_RANKING, METRICS, OF_RATIOS, RANKINGS
from benchdb.stats.model_results import ModelResults, Row
from benchdb.stats.ranking import PAIRED, Ranker, sort_key
from benchdb.stats.repeatability import too_close
from benchdb.stats.selection.apply import DUPLICATE, beside_baselines, load_sample
from benchdb.stats.selection.filters import categories, labels, suggestion, words_of
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.stats.selection.scores import STATUSES
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies
from benchdb.storage.database import Database

if TYPE_CHECKING:
    from benchdb.scoring.registry.registry import Registry

PREDICTED_MODE = "predicted_mode"

COLUMNS = (
    *("model", *(metric.name for metric in OF_RATIOS), "in_range", "coverage"),
    *("specimens", *STATUSES, "zero_predictions", "zero_measurements", "unmeasured"),
    *("rank", "fitted", "verification", "version", "fingerprint", "stale"),
    *("common", "left_out", "subset", "title", "level", "origin", "current_code", "editions"),
    *("baseline", "held_out", "training"),
    *("log_std", "rescaled_points", "r2", "rmse", "mae", "mape"),
    *("extrapolated_share", "unranked", "too_close"),
)
"""The columns that every leaderboard starts with."""

_GAINS = ("gain_n", "gain_mean", "gain_median", "gain_cov")
_ON_A_TRACK = ("rank_low", "rank_high", "tied_with", *PAIRED)
_BLANK_TEXTS = dict.fromkeys(
    ("unranked", "unranked_code", "too_close", "tied_with", "rival", "standing"), ""
)


def report(
    db: Database,
    selection: Selection,
    *,
    by: str | None = None,
    rank_by: str = DEFAULT_RANKING,
    registry: Registry | None = None,
) -> pd.DataFrame:
    """Load a selection from the database, and return its `leaderboard`."""
    return leaderboard(load_sample(db, selection, registry=registry), by=by, rank_by=rank_by)


def leaderboard(
    sample: Sample,
    *,
    by: str | None = None,
    rank_by: str = DEFAULT_RANKING,
    resampling: Resampling | None = None,
) -> pd.DataFrame:
    """Compute each model's statistics of measured / predicted, and rank the models.

    Args:
        sample: The selected tests, from `Bench.sample`.
        by: Rank within groups of tests: a column of words such as "failure_mode", one of your
            own columns, or "predicted_mode".
        rank_by: The statistic to rank by: "demerit_points", "cov", "mean" (its distance from 1),
            "log_std", "rescaled_points" or "log_rmse" (scatter and bias together). By default
            it is demerit points, or "log_rmse" on a track where points cannot tell a good model
            from predicting nothing. The column ``ranked_by`` says which.
        resampling: The confidence level and the draws for a track's rank intervals.

    Returns:
        A row a model, best first, with ``rank``, ``n``, ``mean``, ``cov``, the percentiles and
        ``demerit_points``. Shares are in percent, and errors in kN or kNm. A model with no rank
        comes last, with the reason in ``unranked``. On a track the baselines have rows too, with no
        rank, and ``standing`` says in words whether a model is about as good as the best.

    Example:
        >>> board = leaderboard(bench.sample("shear"), rank_by="cov")
        >>> best = board[["model", "n", "mean", "cov"]].head(3)
    """
    if rank_by not in RANKINGS:
        raise UsageError(f"Models are ranked by {', '.join(RANKINGS)}, not {rank_by!r}.")
    sample = beside_baselines(sample)
    studies, older = Studies.of(sample), _older_editions(sample)
    results = {m: ModelResults(sample, m, studies) for m in sample.models if m not in older}
    resampling = resampling or Resampling()
    ranker = Ranker(sample, results, studies, too_close(sample), rank_by, resampling)
    everything = np.arange(len(sample.rows))
    own_order = rank_by is DEFAULT_RANKING and sample.track and sample.methods >= 3
    rows = [each.row(everything) for each in results.values()] if own_order or by is None else []
    if own_order:
        ranker = ranker.with_default_metric(rows)
    if by is None:
        ranker.add_ranks(rows, everything)
        rows.sort(key=sort_key)
    else:
        rows = _rows_by_mode(ranker) if by == PREDICTED_MODE else _rows_by_group(ranker, by)
    warnings = leakage_warnings(sample)
    for row in rows:
        row["warning"] = warnings.get(row["model"], "")
        row["editions"] = "; ".join(old for old, new in older.items() if new == row["model"])
        # No ratio can be negative, so the fitted distribution is then a poor one.
        if row["collins_p01"] < 0 and sample.methods > 1:
            row["collins_p01"] = np.nan

    kind = sample.scores.kind
    columns = ["group", *COLUMNS, *(_GAINS if kind == "flexure" else ())]
    columns += [*(_ON_A_TRACK if sample.track else ()), *(["counted_elsewhere"] if by else ())]
    # Newer columns go last, so that the released ones keep their places.
    columns += ["unranked_code", "ranked_by", "sensitive_to", "warning"]
    columns += ["standing"] if sample.track and sample.methods >= 3 else []
    columns += [
        name for name, m in METRICS.items() if m.kind in (None, kind) and name not in columns
    ]
    table = pd.DataFrame([_BLANK_TEXTS | row for row in rows], columns=columns)
    table["left_out"] = "; ".join(f"{why}: {n}" for why, n in sample.left_out.items())
    table["ranked_by"] = METRICS[ranker.rank_by].name
    table["common"], table["subset"] = sample.selection.common, sample.subset
    for name in {"rank", "rank_low", "rank_high"} & set(columns):
        table[name] = table[name].astype("Int64")
    if not by:
        return table.drop(columns="group")
    # A user's own column may be called "level", as one of the leaderboard's is.
    return table.rename(columns={"group": f"extra {by}" if by in columns[1:] else by})


def study_table(sample: Sample, model: str) -> pd.DataFrame:
    """Return one model's `leaderboard` rows for each study, the lowest mean first.

    A study is a ``programme``, as a track counts them: spellings are merged, and series inferred.
    """
    sample.ratios_of(model)
    board = leaderboard(replace(sample, models=(model,)), by="programme")
    rows = board[(board["model"] == model) & board["mean"].notna()]
    return rows.sort_values("mean", kind="stable", ignore_index=True)


def _rows_by_group(ranker: Ranker, by: str) -> list[Row]:
    rows = []
    groups, elsewhere = _groups(ranker.sample, by)
    for label, tests in groups.items():
        about = {"group": label, "counted_elsewhere": elsewhere.get(label, 0)}
        group = [about | results.row(tests) for results in ranker.results.values()]
        ranker.add_ranks(group, tests)
        rows += sorted(group, key=sort_key)
    return rows


def _rows_by_mode(ranker: Ranker) -> list[Row]:
    """Group by predicted mode. Each model has its own groups, so there are no ranks."""
    sample, rows = ranker.sample, []
    for model, results in sorted(ranker.results.items()):
        modes = labels(sample.scores.predictions[model]["mode"].take(sample.rows))
        about: Row = {"coverage": np.nan, "counted_elsewhere": 0}
        about |= {"too_close": ranker.too_close.get(model, "")}
        for mode, tests in _positions(modes).items():
            rows.append(results.row(tests) | about | {"group": mode})
    return [row for row in rows if row["n"] + row["zero_predictions"]]


def _groups(sample: Sample, by: str) -> tuple[dict[str, Positions], dict[str, int]]:
    """Return each group's tests, and how many more it has whose copy counts in another group."""
    scores, known = sample.scores, categories(sample.selection.kind)
    if by not in known and by not in scores.extras:
        hint = suggestion(by, [*known, *scores.extras, PREDICTED_MODE])
        hint = hint or " Give a column of words, such as failure_mode, dataset or study."
        raise BenchdbError(f"Tests cannot be grouped by {by!r}.{hint}")
    words = words_of(scores, by)
    groups = _positions(words.take(sample.rows))
    if by not in known and scores.extras[by].dtype.kind == "f":
        by_size = sorted(groups, key=lambda label: float(label.replace("unknown", "inf")))
        groups = {label: groups[label] for label in by_size}
    elsewhere = _counted_elsewhere(sample, words)
    if scores.methods > 1:
        groups |= {label: np.arange(0) for label in elsewhere if label not in groups}
    return groups, elsewhere


def _counted_elsewhere(sample: Sample, words: pd.Series) -> dict[str, int]:
    """Count, for each group, its duplicates whose counted copy is in another group."""
    copies = pd.DataFrame({"label": words, "test": sample.scores.specimens["duplicate_group"]})
    home = copies.take(sample.rows).dropna().drop_duplicates("test").set_index("test")["label"]
    dropped = copies.take(sample.omitted.index[sample.omitted == DUPLICATE]).drop_duplicates()
    dropped = dropped[dropped["test"].isin(home.index)]
    moved = dropped["label"][dropped["label"] != dropped["test"].map(home)]
    return {str(label): int(n) for label, n in moved.value_counts().sort_index().items()}


def _positions(words: pd.Series) -> dict[str, Positions]:
    return dict(sorted(words.groupby(words).indices.items()))


def _older_editions(sample: Sample) -> dict[str, str]:
    """Map each older edition of a code to a later one that gives the same predictions.

    Such an edition gets no row of its own, unless the selection names it.
    """
    older = {}
    for model in set(sample.models) - set(sample.selection.models):
        later = sample.scores.models[model].declaration.get("same_as")
        if later in sample.models:
            gaps = np.abs(sample.predicted[model] - sample.predicted[later])
            if not (gaps > 1e-9 * sample.predicted[later]).any():
                older[model] = later
    return dict(sorted(older.items()))
