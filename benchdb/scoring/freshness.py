"""Detect stale scores: stored predictions that the model would no longer give.

A model version's fingerprint covers its code. If its predictions also depend on training rows, or
on files that it reads while it computes, the stored declaration lists these under ``depends_on``.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import sqlalchemy as sa

from benchdb.scoring.learning.training_set import load_split
from benchdb.scoring.pending import complete_up_to, unscored
from benchdb.scoring.registry.data_files import Hashes, hashes
from benchdb.storage.changes import latest_change
from benchdb.storage.predictions import ScoredModel, scored_models

if TYPE_CHECKING:
    from benchdb.scoring.registry.registry import Registry


@dataclass(frozen=True)
class Dependencies:
    """Everything that the predictions of one model version depend on.

    Attributes:
        code: The fingerprint from the registry.
        tests: For a learner, the digest of its cross-validation split.
        files: The hashes of the data files that it reads while it computes.
    """

    code: str
    tests: str = ""
    files: Hashes = field(default_factory=dict)

    @classmethod
    def stored(cls, fingerprint: str, declaration: Mapping[str, Any]) -> Dependencies:
        """Read the dependencies from a stored model version."""
        return cls(**declaration.get("depends_on", {"code": fingerprint}))

    @property
    def declared(self) -> dict[str, Any]:
        """The entry for the stored declaration; empty if only the code matters."""
        return {"depends_on": asdict(self)} if self.tests or self.files else {}

    @property
    def fingerprint(self) -> str:
        """The fingerprint to store, which covers the code, the tests and the files."""
        text = json.dumps(self.declared, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest() if self.declared else self.code

    def files_unchanged(self, folder: Path | None) -> bool:
        """Return whether the data files in the plug-in's folder still have these hashes."""
        return folder is None or hashes(folder, self.files) == self.files


def outdated(
    connection: sa.Connection, scored: Mapping[str, ScoredModel], registry: Registry | None
) -> dict[str, str]:
    """Find the models whose stored scores are out of date.

    Args:
        connection: An open database connection.
        scored: The stored models, by id.
        registry: The installed models. Without it, only "training changed" can be detected.

    Returns:
        "not installed", "model changed" or "training changed", by model id.
    """
    states = {}
    for name, model in scored.items():
        dependencies = Dependencies.stored(model.fingerprint, model.declaration)
        if registry and name in registry.models:
            same_code = dependencies.code == registry.fingerprint(name)
            if not (same_code and dependencies.files_unchanged(registry.folder(name))):
                states[name] = "model changed"
                continue
        elif registry and not model.declaration.get("submitted"):
            states[name] = "not installed"
            continue
        if dependencies.tests and dependencies.tests != _digest_now(
            connection, model, dependencies
        ):
            states[name] = "training changed"
    return states


def _digest_now(connection: sa.Connection, model: ScoredModel, dependencies: Dependencies) -> str:
    if complete_up_to(connection, model.version_id) == latest_change(connection):
        return dependencies.tests
    return training_digest(connection, model.declaration)


def training_digest(
    connection: sa.Connection, declaration: Mapping[str, Any], as_of: int | None = None
) -> str:
    """Return the digest of a declared learner's split, now or after change ``as_of``."""
    how = {name: declaration["learner"][name] for name in ("folds", "seed", "learns_from")}
    kind, required = declaration["kind"], declaration["required"]
    return load_split(connection, kind, required=required, as_of=as_of, **how)[1].digest


def staleness(
    connection: sa.Connection, registry: Registry, kind: str | None = None
) -> pd.DataFrame:
    """Report whether each model's scores are up to date.

    Returns:
        One row per model: ``model``, ``kind``, ``state``, and ``unscored``, the number of specimens
            left to score. The state is "fresh", "new tests", "model changed", "training changed",
            "never scored" or "not installed". A costly model with tests left is "in progress".
    """
    scored = scored_models(connection, kind)
    states = outdated(connection, scored, registry)
    installed = {name: m for name, m in registry.models.items() if kind in (None, m.kind)}
    totals: dict[str, int] = {}
    rows = []
    for name in sorted({*scored, *installed}):
        its_kind = installed[name].kind if name in installed else scored[name].kind
        state = states.get(name, "") if name in scored else "never scored"
        if state in ("", "not installed"):
            waiting = len(unscored(connection, its_kind, scored[name].version_id))
        else:
            if its_kind not in totals:
                totals[its_kind] = len(unscored(connection, its_kind, None))
            waiting = totals[its_kind]
        if not state:
            behind = "in progress" if scored[name].costly else "new tests"
            state = behind if waiting else "fresh"
        rows.append((name, its_kind, state, waiting))
    return pd.DataFrame(rows, columns=["model", "kind", "state", "unscored"])
