"""Made-up bond tests in several studies, and estimators that show what they were given."""

import numpy as np
import pandas as pd

from benchdb.adapter import Learner
from benchdb.scoring.registry.registry import Registry

FEATURES = ["fc_mpa", "frp_width_mm", "bond_length_mm"]


def lab(studies=6, each=5, first=0):
    """Test n of study s has a bond length of 100 (s + 1) + n mm, which tells an estimator both."""
    study, number = np.divmod(np.arange(studies * each), each)
    study += first
    random = np.random.default_rng(first)
    fc, width = random.uniform(20, 60, len(study)), random.uniform(25, 100, len(study))
    scatter = np.exp(
        random.normal(0, 0.3, first + studies)[study] + random.normal(0, 0.05, len(fc))
    )
    return pd.DataFrame(
        {
            "study": [f"{AUTHORS[s]} {1990 + s}" for s in study],
            "specimen": [f"S{s}-{n}" for s, n in zip(study, number, strict=True)],
            "technique": "EB",
            "fc_mpa": fc.round(1),
            "frp_width_mm": width.round(),
            "concrete_width_mm": 150.0,
            "frp_thickness_mm": 1.2,
            "frp_modulus_gpa": 165.0,
            "bond_length_mm": 100.0 * (study + 1) + number,
            "load_kn": (0.15 * width * fc**0.25 * scatter).round(2),
        }
    )


AUTHORS = [f"Made-up {letter * 4}" for letter in "abcdefghijklmnopqrstuvwxyz"]


class Mean:
    def fit(self, x, y):
        self.mean = np.mean(y)

    def predict(self, x):
        return np.full(len(x), self.mean)


class Nearest:
    def fit(self, x, y):
        self.x, self.y = x["bond_length_mm"].to_numpy(), y

    def predict(self, x):
        return self.y[np.abs(x["bond_length_mm"].to_numpy()[:, None] - self.x).argmin(axis=1)]


def learner(estimator=Mean, **declared):
    declared = {"id": "mine", "kind": "bond", "features": FEATURES, **declared}
    return Learner(estimator=estimator, **declared)


def registry_of(*models):
    registry = Registry()
    for model in models:
        registry.add(model, code="1")
    return registry
