"""Made-up EB bond tests in several studies, with each model's ratios given outright."""

from dataclasses import replace

import numpy as np

from benchdb.reporting.track_report import assess
from benchdb.stats import leaderboard
from tests.stats.made_up import chosen, scores_of

JOINT = {
    "technique": "EB",
    "fc_mpa": 30.0,
    "concrete_width_mm": 150.0,
    "frp_width_mm": 50.0,
    "frp_thickness_mm": 1.2,
    "frp_modulus_gpa": 165.0,
}
STUDIES, EACH = 30, 6
SIZE = STUDIES * EACH
STUDY = np.repeat(np.arange(STUDIES), EACH)
LOADS = 20 * np.exp(np.random.default_rng(0).normal(0, 0.5, SIZE))


def scattered(spread, seed, centre=1.05):
    """Predictions of `LOADS` whose ratios scatter by this much."""
    return LOADS / centre / np.exp(np.random.default_rng(seed).normal(0, spread, SIZE))


def bond_scores(models, loads=LOADS, declared=None, **columns):
    """``declared`` adds to a model's declaration. No two tests are replicates by default."""
    size = len(loads)
    own = {
        "study": [f"Study {n:02}" for n in STUDY[:size]],
        "bond_length_mm": 100.0 + np.arange(size),
    }
    scores = scores_of(loads, models, kind="bond", **(JOINT | own | columns))
    more = {name: {"level": "mean", **(declared or {}).get(name, {})} for name in models}
    stored = {k: replace(m, declaration=m.declaration | more[k]) for k, m in scores.models.items()}
    return replace(scores, models=stored)


def board_of(scores, rank_by="demerit_points", **selection):
    sample = chosen(scores, track="eb-bond", **selection)
    return leaderboard(sample, rank_by=rank_by).set_index("model")


def report_of(scores, **selection):
    return assess(chosen(scores, track="eb-bond", **selection))
