"""The finite-element model on thirty public beams that debonded at an intermediate crack.

They are drawn from yang-flexure, the compilation that gives each beam's loading, and at most three
from a study. It is downloaded, or read from BENCHDB_MIRROR. This takes about six minutes. None of
these beams has its stirrups reported, so the model assumes enough.
"""

import hashlib
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from finite_element_runs import Analyses, accuracy, configured, parser_for

import benchdb
from benchdb.adapter import evaluate
from benchdb.models.fe import TOTAL
from benchdb.models.fe.specimens import Specimens
from benchdb.models.flexure import MODELS

SEED, BEAMS, PER_STUDY = 1, 30, 3
DATASET, FORMULAS = "yang-flexure", ("oller2005", "aci440-17-flexure")
# The compilation repeats some tests under a second name.
SAME_TEST = ["width_mm", "height_mm", "fc_mpa", "frp_width_mm", "moment_knm"]


def can_be_meshed(tests):
    def read_only(x, p):
        Specimens(x, p)
        return np.ones(len(x))

    return evaluate(replace(TOTAL, compute=read_only, ranges=()), tests).status == "ok"


def draw(tests, seed):
    """In the order of a hash, so that a test added or corrected later leaves the others' places."""
    pool = tests[(tests["failure_mode"] == "ic-debonding") & can_be_meshed(tests)]
    pool = pool.drop_duplicates(SAME_TEST)
    lots = [
        hashlib.sha256(f"{seed} {name} {moment:.2f}".encode()).hexdigest()
        for name, moment in zip(pool["specimen"], pool["moment_knm"], strict=True)
    ]
    drawn = pool.iloc[np.argsort(lots)].groupby("study").head(PER_STUDY).head(BEAMS)
    print(f"Seed {seed}: {len(drawn)} of {len(pool)} beams, {drawn['study'].nunique()} studies")
    return drawn.set_index(drawn["study"] + " " + drawn["specimen"])


def unseen_beams(names, seed=SEED):
    with tempfile.TemporaryDirectory() as folder, benchdb.connect(Path(folder, "db")) as bench:
        bench.init()
        bench.import_sources(DATASET)
        beams = draw(bench.export("flexure", datasets=[DATASET]), seed)
    return beams.loc[names] if names else beams


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args()
    beams = unseen_beams(options.beams, options.seed)
    formulas = [model for model in MODELS if model.id in FORMULAS]

    runs = Analyses(options.cache).of(configured(TOTAL, options), beams)
    moments = pd.DataFrame(
        {TOTAL.id: runs["moment"]} | {m.id: evaluate(m, beams).predicted for m in formulas}
    )
    ratios = moments.rdiv(beams["moment_knm"], axis=0)
    print(ratios.join(runs[["mode", "cpu_s"]]).round(2).to_string(), end="\n\n")
    common = moments.dropna()
    figures = {name: accuracy(beams["moment_knm"], common[name]) for name in common}
    print(pd.DataFrame(figures).T.round(3).to_string(), end="\n\n")
    print(runs["mode"].value_counts().to_string())


if __name__ == "__main__":
    main()
