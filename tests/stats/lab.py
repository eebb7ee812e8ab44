"""A database of made-up bond tests, and a toy model: load = factor × length^power."""

import numpy as np
import pandas as pd

from benchdb.adapter import Model, Parameter
from benchdb.ingest.pipeline import ingest
from benchdb.scoring.registry.registry import Registry


def power_law(x, p):
    return p.factor * x.bond_length_mm**p.power


TOY = Model(
    id="toy",
    kind="bond",
    compute=power_law,
    required=["bond_length_mm"],
    parameters=[
        Parameter("factor", 1.0, bounds=(0.1, 5)),
        Parameter("power", 0.5, bounds=(0.1, 1)),
        Parameter("idle", 3.0, bounds=(0, 10)),
    ],
)


def registry_of(*models):
    registry = Registry()
    for model in models:
        registry.add(model, code="the same")
    return registry


def bond_tests(lengths, loads, study="Made up", prefix="T"):
    count = len(lengths)
    return pd.DataFrame(
        {
            "specimen": [f"{prefix}{number}" for number in range(count)],
            "study": study,
            "technique": "EB",
            "bond_length_mm": np.asarray(lengths, dtype=float),
            "load_kn": np.asarray(loads, dtype=float),
        }
    )


def add(db, tests, dataset="lab"):
    return ingest(db, tests, kind="bond", dataset=dataset)
