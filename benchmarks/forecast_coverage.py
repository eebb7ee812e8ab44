"""How often a forecast's 90 % interval holds a test of a study that it has not seen.

python benchmarks/forecast_coverage.py DATABASE
"""

import sys

import pandas as pd

import benchdb
from benchdb.fields import KINDS
from benchdb.stats.prediction_intervals import Experience

if __name__ == "__main__":
    rows = []
    with benchdb.connect(sys.argv[1], create=False) as bench:
        for kind in KINDS:
            scores = bench.scores(kind)
            for technique in ("EB", "NSM"):
                experience = Experience(scores, technique, None)
                for errors in map(experience.errors, scores.models):
                    rows.append((kind, technique, errors.n, errors.studies, errors.coverage))
    table = pd.DataFrame(rows, columns=["kind", "technique", "n", "studies", "coverage"]).dropna()
    figures = {"coverage": ["size", "min", "median", "max"], "n": "max", "studies": "max"}
    print(table.groupby(["kind", "technique"]).agg(figures).round(1))
