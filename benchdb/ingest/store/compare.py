"""Compare a table of tests with the database, to find which are new, changed or unchanged."""

import json
from typing import Any

import numpy as np
import pandas as pd
import sqlalchemy as sa

from benchdb.fields import IDENTITY, fields_of
from benchdb.ingest.cells import number_text
from benchdb.ingest.problems import quoted
from benchdb.storage.specimens import load_specimens

KEY = ["dataset", "study", "specimen"]


def value_columns(kind: str) -> list[str]:
    """Return the catalogue's columns that a revision holds: all but specimen and study."""
    return [field.name for field in fields_of(kind) if field.name not in IDENTITY]


def identities(table: pd.DataFrame) -> pd.MultiIndex:
    """Return each row's dataset, study and specimen name, as an index."""
    return pd.MultiIndex.from_frame(table[KEY].fillna("").astype(object))


def compare(connection: sa.Connection, kind: str, table: pd.DataFrame) -> pd.DataFrame:
    """Compare each row of ``table`` with the stored specimen of the same identity.

    Returns:
        A table with the same index. ``outcome`` is "added", "changed" or "unchanged". ``current``
        is the id of the specimen's current revision, or 0. ``differences`` maps each changed column
        to its old and new value, or is None.
    """
    result = pd.DataFrame({"outcome": "added", "current": 0}, index=table.index)
    differences: list[Any] = [None] * len(table)
    if len(table):
        stored = load_specimens(connection, kind, datasets=list(table["dataset"].unique()))
        position = identities(stored).get_indexer(identities(table))
        known = np.flatnonzero(position >= 0)
        old = stored.iloc[position[known]].reset_index(drop=True)
        new = table.iloc[known].reset_index(drop=True)
        outcome = np.full(len(known), "unchanged", dtype=object)
        for row, changed in _differences(kind, old, new).items():
            outcome[row], differences[known[row]] = "changed", changed
        result.loc[table.index[known], "outcome"] = outcome
        result.loc[table.index[known], "current"] = old["revision_id"].to_numpy()
    return result.assign(differences=pd.Series(differences, index=table.index, dtype=object))


def describe_differences(differences: dict[str, tuple[Any, Any]] | None) -> str:
    """Return differences as text, such as "fc_mpa: 30 → 32.5; note: blank → 'retested'"."""
    pairs = (differences or {}).items()
    return "; ".join(f"{name}: {_shown(old)} → {_shown(new)}" for name, (old, new) in pairs)


def _differences(
    kind: str, old: pd.DataFrame, new: pd.DataFrame
) -> dict[int, dict[str, tuple[Any, Any]]]:
    found: dict[int, dict[str, tuple[Any, Any]]] = {}
    for name in [*value_columns(kind), "extras"]:
        same = (old[name] == new[name]) | (old[name].isna() & new[name].isna())
        rows = np.flatnonzero(~same.to_numpy())
        values = zip(rows.tolist(), old[name].iloc[rows], new[name].iloc[rows], strict=True)
        for row, before, after in values:
            changed = _extras(before, after) if name == "extras" else {name: (before, after)}
            if changed:
                found.setdefault(row, {}).update(changed)
    return found


def _extras(before: Any, after: Any) -> dict[str, tuple[Any, Any]]:
    # Compared as mappings: moving a column changes nothing.
    old, new = (json.loads(text) if isinstance(text, str) else {} for text in (before, after))
    pairs = {name: (old.get(name), new.get(name)) for name in {**old, **new}}
    return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}


def _shown(value: Any) -> str:
    if pd.isna(value):
        return "blank"
    return quoted(value) if isinstance(value, str) else number_text(value)
