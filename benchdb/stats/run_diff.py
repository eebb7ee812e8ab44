"""Comparing two scoring runs: what changed in each model's statistics, and why."""

from typing import Any

import numpy as np
import pandas as pd

from benchdb.fields import KINDS
from benchdb.stats.metrics import statistics
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.scores import UNSCORED
from benchdb.stats.selection.selection import Selection
from benchdb.storage.database import Database
from benchdb.storage.predictions import PACE, ScoredModel

_FIGURES = ("n", "mean", "cov", "demerit_points")
_CAUSES = {
    "new_tests": "new",
    "removed_tests": "removed",
    "edited_tests": "edited",
    "left_out_tests": "left out",
    "restored_tests": "restored",
    "newly_scored": "newly scored",
    "rescored": "rescored",
}
_COLUMNS = (
    *("model", "kind", *(f"{name}_{run}" for name in _FIGURES for run in "ab"), "why"),
    *(*_CAUSES, "model_changed", "mean_moved_by_model", "demerit_points_moved_by_model"),
)


def diff_runs(db: Database, a: int, b: int, *, kind: str | None = None) -> pd.DataFrame:
    """List the models whose default report differs between two runs.

    Args:
        db: The database.
        a: The number of the first run.
        b: The number of the second run.
        kind: Only this kind of test.

    Returns:
        A row a model, with its statistics in both runs. Each test whose ratio appeared, went or
        changed is counted under one cause. The ``_moved_by_model`` columns compare the model's two
        versions on the tests that are the same in both runs.
    """
    rows = []
    for each in [kind] if kind else KINDS:
        before, after = (load_sample(db, Selection(each, run=run)) for run in (a, b))
        for model in sorted({*before.models, *after.models}):
            row = _difference(before, after, model)
            if row["why"]:
                rows.append({"model": model, "kind": each, **row})
    return pd.DataFrame(rows, columns=list(_COLUMNS))


def _tests(sample: Sample, model: str) -> pd.DataFrame:
    """Return every specimen of the kind by id, with its ratio, and whether it is selected."""
    specimens = sample.scores.specimens
    ratios, selected = np.full(len(specimens), np.nan), np.zeros(len(specimens))
    selected[sample.rows] = 1
    waiting = np.zeros(len(specimens))
    if model in sample.models:
        ratios[sample.rows] = sample.ratios[model]
        waiting[sample.scores.predictions[model]["status"] == UNSCORED] = 1
    columns = {"ratio": ratios, "selected": selected, "waiting": waiting}
    return specimens[["specimen_id", "revision_id"]].assign(**columns).set_index("specimen_id")


def _difference(before: Sample, after: Sample, model: str) -> dict[str, Any]:
    """Return one model's row of `diff_runs`."""
    old, new = _tests(before, model).align(_tests(after, model), axis="index")
    row: dict[str, Any] = dict.fromkeys(_CAUSES, 0)
    for run, tests in (("a", old), ("b", new)):
        figures = statistics(tests["ratio"])
        row |= {f"{name}_{run}": figures[name] for name in _FIGURES}
    if model not in before.models or model not in after.models:
        why = "model added" if model in after.models else "model removed"
        return row | {"why": why, "model_changed": True}

    moved = (old["ratio"] != new["ratio"]) & (old["ratio"].notna() | new["ratio"].notna())
    causes = {
        "new_tests": old["revision_id"].isna(),
        "removed_tests": new["revision_id"].isna(),
        "edited_tests": old["revision_id"] != new["revision_id"],
        "left_out_tests": old["selected"] > new["selected"],
        "restored_tests": old["selected"] < new["selected"],
        "newly_scored": old["waiting"] > new["waiting"],
        "rescored": moved,
    }
    counts = np.select(list(causes.values()), list(causes), "")[moved]
    row |= {cause: int((counts == cause).sum()) for cause in causes}

    versions = before.scores.models[model], after.scores.models[model]
    row["model_changed"] = versions[0].fingerprint != versions[1].fingerprint
    reasons = [f"model changed ({_what_changed(*versions)})"] if row["model_changed"] else []
    if tally := [f"{row[cause]:,} {words}" for cause, words in _CAUSES.items() if row[cause]]:
        reasons.append(f"tests: {', '.join(tally)}")
    if row["model_changed"]:
        same = (old["revision_id"] == new["revision_id"]) & (old["selected"] == new["selected"])
        same &= old["waiting"] + new["waiting"] == 0
        was, now = statistics(old["ratio"][same]), statistics(new["ratio"][same])
        row |= {f"{n}_moved_by_model": now[n] - was[n] for n in ("mean", "demerit_points")}
    return row | {"why": "; ".join(reasons)}


def _what_changed(old: ScoredModel, new: ScoredModel) -> str:
    """Say how two scored versions of a model differ."""
    was, now = (
        {"version": model.version}
        | {item["name"]: item["value"] for item in model.declaration.get("parameters", ())}
        for model in (old, new)
    )
    changes = [
        f"{name} {_shown(was.get(name))} to {_shown(now.get(name))}"
        for name in {**was, **now}
        if was.get(name) != now.get(name)
    ]
    if changes:
        return ", ".join(changes)
    if new.declaration.get("submitted"):
        return "submitted again"
    before, after = (model.declaration.get("depends_on") for model in (old, new))
    if before and after and before["code"] == after["code"]:
        return "trained again" if before["tests"] != after["tests"] else "its data files"
    same = old.declaration | {PACE: None} == new.declaration | {PACE: None}
    return "its code" if same else "its declaration, and perhaps code"


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else "none" if value is None else str(value)
