"""The report: one row a model, or one a model and group."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from benchdb.errors import BenchdbError, UsageError
from benchdb.stats.metrics import FIGURES
from benchdb.stats.model_results import ERRORS, GAINS, Account
from benchdb.stats.ranking import FEWEST_RANKED, PAIRED, RANKINGS, Judge, Row, order
from benchdb.stats.repeatability import too_close
from benchdb.stats.selection.apply import DUPLICATE, beside_baselines, load_sample
from benchdb.stats.selection.filters import categories, labels, suggestion, words_of
from benchdb.stats.selection.sample import Positions, Sample
from benchdb.stats.selection.scores import STATUSES
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import Resampling
from benchdb.storage.database import Database

if TYPE_CHECKING:
    from benchdb.scoring.registry.registry import Registry

__all__ = ["COLUMNS", "FEWEST_RANKED", "PREDICTED_MODE", "RANKINGS", "leaderboard", "report"]

PREDICTED_MODE = "predicted_mode"

_COUNTS = ("specimens", *STATUSES, "zero_predictions", "zero_measurements", "unmeasured")
_ABOUT = ("verification", "version", "fingerprint", "stale")
COLUMNS = (
    *("model", *FIGURES, "in_range", "coverage", *_COUNTS),
    *("rank", "fitted", *_ABOUT, "common", "left_out", "subset"),
    *("title", "level", "origin", "current_code", "editions", "baseline", "held_out", "training"),
    *("log_std", "rescaled_points", *ERRORS, "extrapolated_share", "unranked", "too_close"),
)
_ON_A_TRACK = ("rank_low", "rank_high", "tied_with", *PAIRED)


def report(
    db: Database,
    selection: Selection,
    *,
    by: str | None = None,
    rank_by: str = "demerit_points",
    registry: Registry | None = None,
) -> pd.DataFrame:
    """The `leaderboard` of a selection."""
    return leaderboard(load_sample(db, selection, registry=registry), by=by, rank_by=rank_by)


def leaderboard(
    sample: Sample,
    *,
    by: str | None = None,
    rank_by: str = "demerit_points",
    resampling: Resampling | None = None,
) -> pd.DataFrame:
    """Each model's statistics, best first. Shares are in percent.

    ``by`` splits the tests by a column of words, such as failure_mode, or by "predicted_mode".
    A model with no ``rank`` comes last, with the reason in ``unranked``. On a track the baselines
    have rows too, and each rank has its interval.
    """
    if rank_by not in RANKINGS:
        raise UsageError(f"Models are ranked by {', '.join(RANKINGS)}, not {rank_by!r}.")
    sample = beside_baselines(sample)
    studies, older = Studies.of(sample), _older_editions(sample)
    accounts = {m: Account(sample, m, studies) for m in sample.models if m not in older}
    judge = Judge(sample, accounts, studies, too_close(sample), rank_by, resampling or Resampling())
    rows = _by_mode(judge) if by == PREDICTED_MODE else _by_group(judge, by)
    for row in rows:
        row["editions"] = "; ".join(old for old, new in older.items() if new == row["model"])
        if row["collins_p01"] < 0 and (sample.track or not sample.scores.as_released):
            row["collins_p01"] = np.nan

    columns = ["group", *COLUMNS, *(GAINS if sample.scores.kind == "flexure" else ())]
    columns += [*(_ON_A_TRACK if sample.track else ()), *(["counted_elsewhere"] if by else ())]
    texts = dict.fromkeys(("unranked", "too_close", "tied_with", "rival"), "")
    table = pd.DataFrame([texts | row for row in rows], columns=columns)
    table["left_out"] = "; ".join(f"{why}: {n}" for why, n in sample.left_out.items())
    table["common"], table["subset"] = sample.selection.common, sample.subset
    for name in {"rank", "rank_low", "rank_high"} & set(columns):
        table[name] = table[name].astype("Int64")
    if not by:
        return table.drop(columns="group")
    # A user's own column may be called "level", as one of the board's is.
    return table.rename(columns={"group": f"extra {by}" if by in columns[1:] else by})


def _by_group(judge: Judge, by: str | None) -> list[Row]:
    sample, rows = judge.sample, []
    groups, elsewhere = _groups(sample, by)
    for label, tests in groups.items():
        about = {"group": label, "counted_elsewhere": elsewhere.get(label, 0)}
        group = [about | account.of(tests) for account in judge.accounts.values()]
        judge.place(group, tests)
        rows += sorted(group, key=order)
    return rows


def _by_mode(judge: Judge) -> list[Row]:
    """Each model puts other tests in a mode, so there is nothing to rank or to cover."""
    sample, rows = judge.sample, []
    for model, account in sorted(judge.accounts.items()):
        modes = labels(sample.scores.predictions[model]["mode"].take(sample.rows))
        about: Row = {"coverage": np.nan, "counted_elsewhere": 0}
        about |= {"too_close": judge.too_close.get(model, "")}
        rows += [account.of(tests) | about | {"group": m} for m, tests in _positions(modes).items()]
    return [row for row in rows if row["n"] + row["zero_predictions"]]


def _groups(sample: Sample, by: str | None) -> tuple[dict[str, Positions], dict[str, int]]:
    """Each group's tests, and how many more it has whose copy counts in another group."""
    if by is None:
        return {"": np.arange(len(sample.rows))}, {}
    scores, known = sample.scores, categories(sample.selection.kind)
    if by not in known and by not in scores.extras:
        hint = suggestion(by, [*known, *scores.extras, PREDICTED_MODE])
        hint = hint or " Give a column of words, such as failure_mode, dataset or study."
        raise BenchdbError(f"Tests cannot be grouped by {by!r}.{hint}")
    words = words_of(scores, by)
    groups = _positions(words.take(sample.rows))
    if by not in known and scores.extras[by].dtype.kind == "f":
        groups = {
            k: groups[k] for k in sorted(groups, key=lambda k: float(k.replace("unknown", "inf")))
        }
    copies = pd.DataFrame({"label": words, "test": scores.specimens["duplicate_group"]})
    home = copies.take(sample.rows).dropna().drop_duplicates("test").set_index("test")["label"]
    dropped = copies.take(sample.omitted.index[sample.omitted == DUPLICATE]).drop_duplicates()
    dropped = dropped[dropped["test"].isin(home.index)]
    moved = dropped["label"][dropped["label"] != dropped["test"].map(home)]
    elsewhere = {str(label): int(n) for label, n in moved.value_counts().sort_index().items()}
    return groups | {
        k: np.arange(0) for k in elsewhere if k not in groups and not scores.as_released
    }, elsewhere


def _positions(words: pd.Series) -> dict[str, Positions]:
    return dict(sorted(words.groupby(words).indices.items()))


def _older_editions(sample: Sample) -> dict[str, str]:
    """The models that a later edition on the board repeats, unless they were asked for."""
    older = {}
    for model in set(sample.models) - set(sample.selection.models):
        later = sample.scores.models[model].declaration.get("same_as")
        if later in sample.models:
            gaps = np.abs(sample.predicted[model] - sample.predicted[later])
            if not (gaps > 1e-9 * sample.predicted[later]).any():
                older[model] = later
    return dict(sorted(older.items()))
