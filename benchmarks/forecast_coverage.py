"""Measure how often a forecast's 90 % interval holds a test of a study that it has not seen.

    python benchmarks/forecast_coverage.py DATABASE

Every figure is leave-one-study-out, pooled over the models. Width is the median of high / low.
Error is the median of |ln(measured / likely)|, in percent. Score is the mean interval score of the
logarithms (Gneiting and Raftery 2007): the width plus 20 times any miss, so lower is better.
"""

import sys

import numpy as np
import pandas as pd

import benchdb
from benchdb.api.forecast import capacities
from benchdb.fields import KINDS
from benchdb.stats import prediction_intervals as method

GAIN_CLASSES = (0, 1.25, 1.5, 2, 3, np.inf)
NEIGHBOURHOODS = sorted({20, 30, 45, 60, method.NEAREST_STUDIES})
ALL_TESTS = 0
STUDY_COUNTS = (3, 4, 6, 8, 10, 15, 30)
DRAWS = 200


def held_out(experience, model, count=ALL_TESTS):
    """Return each test's interval from the other studies: all, or the nearest ``count``."""
    rows = experience.usable(model)
    if experience.sample.scores.kind == "flexure":
        rows = rows & experience.moments(model).known
    ratios, studies = experience.sample.ratios[model][rows], experience.studies[rows]
    beams, found = experience.moments(model).take(rows), []
    for test, study in enumerate(studies):
        others, beam = studies != study, beams.take(test)
        past = ratios[others], studies[others]
        if count:
            past = method.ratios_of_similar_beams(beam, beams.take(others), *past, count)
        errors = method.PastErrors(0, 0, *method.interval_quantiles(*past))
        unlike = count and method.outside_capacities(beam.predicted * errors.median, beam)
        found.append((errors.low, errors.median, errors.high, errors.too_wide or bool(unlike)))
    table = pd.DataFrame(found, columns=["low", "median", "high", "withheld"])
    gain = beams.composite / beams.plain
    return table.assign(ratio=ratios, study=studies, gain=gain, count=count, test=rows.nonzero()[0])


def summary(tests):
    low, median, high, ratio = (np.log(tests[name]) for name in ("low", "median", "high", "ratio"))
    miss = (low - ratio).clip(lower=0) + (ratio - high).clip(lower=0)
    figures = {
        "tests": tests["test"].nunique(),
        "studies": tests["study"].nunique(),
        "coverage": 100 * (miss == 0).mean(),
        "width": np.exp((high - low).median()),
        "error": 100 * (ratio - median).abs().median(),
        "score": (high - low + 2 / (1 - method.LEVEL) * miss).mean(),
        "withheld": 100 * tests["withheld"].mean(),
    }
    return pd.Series(figures)


def coverage_by_study_count(experience, models):
    """Return the mean coverage, on the other studies, of an interval from a few random ones."""
    random, found = np.random.default_rng(0), []
    for model in models:
        rows = experience.usable(model)
        ratios, studies = experience.sample.ratios[model][rows], experience.studies[rows]
        distinct = np.unique(studies)
        for count in np.repeat([n for n in STUDY_COUNTS if n < len(distinct)], DRAWS):
            drawn = np.isin(studies, random.choice(distinct, count, replace=False))
            low, _, high = method.interval_quantiles(ratios[drawn], studies[drawn])
            found.append((count, 100 * np.mean((low <= ratios[~drawn]) & (ratios[~drawn] <= high))))
    return pd.DataFrame(found, columns=["studies", "coverage"]).groupby("studies").mean().T


def show(title, table):
    print(f"\n{title}\n{table.round(2).to_string()}")


def compare_flexure(experience, models, from_all):
    """Compare nearest neighbours with all tests, choosing their number on other studies."""
    near = pd.concat(held_out(experience, m, count) for m in models for count in NEIGHBOURHOODS)
    half = near["study"].to_numpy() % 2
    scores = near.groupby([half, "count"]).apply(summary)["score"].unstack()
    show("Score by number of nearest studies, in each half of the studies", scores)
    chosen_by_other_half = scores.idxmin(axis="columns").to_numpy()[1 - half]
    show("With the other half's choice", summary(near[near["count"] == chosen_by_other_half]))
    both = pd.concat([from_all, near[near["count"] == method.NEAREST_STUDIES]], ignore_index=True)
    both["from"] = np.where(both["count"] == ALL_TESTS, "all tests", "neighbours")
    show("Overall", both.groupby("from").apply(summary))
    given = both[(both["count"] != ALL_TESTS) & ~both["withheld"]]
    ends = given[["low", "median", "high"]].div(given["ratio"], axis="index")
    headline = ends.groupby([given["test"], given["study"]]).median().reset_index()
    show("The page's headline, the median model", summary(headline.assign(ratio=1, withheld=False)))
    show("By M_u/M_0", both.groupby([pd.cut(both["gain"], GAIN_CLASSES), "from"]).apply(summary))


def measure(bench, kind, technique):
    scores = bench.scores(kind)
    stored = capacities(bench.registry, kind, scores.specimens)
    experience = method.Experience(scores, technique, None, capacities=stored)
    models = [m for m in scores.models if experience.errors(m).studies > method.FEWEST_STUDIES]
    print(f"\n== {technique} {kind}: {len(models)} models have enough studies ==")
    if not models:
        return
    show("Coverage by number of studies", coverage_by_study_count(experience, models))
    from_all = pd.concat(held_out(experience, model) for model in models)
    show(
        "From all tests, by whether it is withheld",
        from_all.groupby(from_all["withheld"].to_numpy()).apply(summary),
    )
    if kind == "flexure":
        compare_flexure(experience, models, from_all)


if __name__ == "__main__":
    with benchdb.connect(sys.argv[1], create=False) as database:
        for test_kind in KINDS:
            for test_technique in ("EB", "NSM"):
                measure(database, test_kind, test_technique)
