"""Whether stored scores are still what their model would give.

A version's fingerprint covers the model's code. Where its numbers also rest on training tests, or
on files that it reads as it computes, the stored declaration lists these under ``depends_on``.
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
class Dependence:
    """All that one version's predictions rest on."""

    code: str
    """The registry's fingerprint."""
    tests: str = ""
    """The digest of a learner's split."""
    files: Hashes = field(default_factory=dict)

    @classmethod
    def stored(cls, fingerprint: str, declaration: Mapping[str, Any]) -> Dependence:
        return cls(**declaration.get("depends_on", {"code": fingerprint}))

    @property
    def declared(self) -> dict[str, Any]:
        return {"depends_on": asdict(self)} if self.tests or self.files else {}

    @property
    def fingerprint(self) -> str:
        text = json.dumps(self.declared, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest() if self.declared else self.code

    def files_stand(self, folder: Path | None) -> bool:
        """Whether the files are as they were."""
        return folder is None or hashes(folder, self.files) == self.files


def outdated(
    connection: sa.Connection, scored: Mapping[str, ScoredModel], registry: Registry | None
) -> dict[str, str]:
    """The models whose scores no longer hold: not installed, model changed or training changed.

    Only the last can be told without a ``registry``.
    """
    states = {}
    for name, model in scored.items():
        rests_on = Dependence.stored(model.fingerprint, model.declaration)
        if registry and name in registry.models:
            same_code = rests_on.code == registry.fingerprint(name)
            if not (same_code and rests_on.files_stand(registry.folder(name))):
                states[name] = "model changed"
                continue
        elif registry and not model.declaration.get("submitted"):
            states[name] = "not installed"
            continue
        if rests_on.tests and rests_on.tests != _digest_now(connection, model, rests_on):
            states[name] = "training changed"
    return states


def _digest_now(connection: sa.Connection, model: ScoredModel, rests_on: Dependence) -> str:
    if complete_up_to(connection, model.version_id) == latest_change(connection):
        return rests_on.tests
    return training_digest(connection, model.declaration)


def training_digest(
    connection: sa.Connection, declaration: Mapping[str, Any], as_of: int | None = None
) -> str:
    """The digest of the split that the declared learner is trained on."""
    how = {name: declaration["learner"][name] for name in ("folds", "seed", "learns_from")}
    kind, required = declaration["kind"], declaration["required"]
    return load_split(connection, kind, required=required, as_of=as_of, **how)[1].digest


def staleness(
    connection: sa.Connection, registry: Registry, kind: str | None = None
) -> pd.DataFrame:
    """Whether each model's scores are up to date, and how many specimens are waiting.

    ``state`` is fresh, new tests, model changed, training changed, never scored or not installed.
    """
    scored = scored_models(connection, kind)
    states = outdated(connection, scored, registry)
    at_hand = {name: m for name, m in registry.models.items() if kind in (None, m.kind)}
    totals: dict[str, int] = {}
    rows = []
    for name in sorted({*scored, *at_hand}):
        its_kind = at_hand[name].kind if name in at_hand else scored[name].kind
        state = states.get(name, "") if name in scored else "never scored"
        if state in ("", "not installed"):
            waiting = len(unscored(connection, its_kind, scored[name].version_id))
        else:
            if its_kind not in totals:
                totals[its_kind] = len(unscored(connection, its_kind, None))
            waiting = totals[its_kind]
        rows.append((name, its_kind, state or ("new tests" if waiting else "fresh"), waiting))
    return pd.DataFrame(rows, columns=["model", "kind", "state", "unscored"])
