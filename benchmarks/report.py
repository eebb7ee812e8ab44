"""A filter change on made-up specimens, against a bare pandas summary of the same ratios.

python benchmarks/report.py [SPECIMENS]
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from made_up_tests import made_up_tests
from timing import best_of

from benchdb import stats
from benchdb.ingest.pipeline import ingest
from benchdb.reporting.notes import stale_notes
from benchdb.reporting.track_report import assess_all, overview
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.stats.selection.description import sample_notes
from benchdb.stats.selection.scores import load_scores
from benchdb.storage.database import Database


def measure(db):
    scores = load_scores(db, "shear")
    everything = stats.Selection("shear", extrapolated=True, excluded=True)
    filtered = stats.Selection("shear", techniques="NSM", where="a_over_d<3.5", common=True)
    sample = stats.select(scores, everything)
    points = sample.points()[["model", "ratio"]]
    print(f"{len(sample.rows):,} specimens, {len(sample.models)} models, {len(points):,} ratios")

    def report(selection):
        chosen = stats.select(scores, selection)
        return stats.leaderboard(chosen), sample_notes(chosen), stale_notes(chosen)

    baseline, _ = best_of(5, lambda: points.groupby("model")["ratio"].describe())
    print(f"{'baseline: pandas groupby().describe()':42}{baseline:8.3f} s")
    for label, work in {
        "select and report, every test": lambda: report(everything),
        "select and report, filtered and common": lambda: report(filtered),
        "the shear tracks, with their verdicts": lambda: overview(assess_all(replace(scores))),
        "intervals, 2,000 resamples by study": lambda: stats.intervals(sample),
        "load_scores, once for all filters": lambda: load_scores(db, "shear"),
    }.items():
        seconds, _ = best_of(5, work)
        print(f"{label:42}{seconds:8.3f} s {seconds / baseline:8.1f} x baseline")


def main(count):
    with (
        tempfile.TemporaryDirectory() as folder,
        Database.open(Path(folder) / "made-up.sqlite", create=True) as db,
    ):
        ingest(db, made_up_tests("shear", count), kind="shear", dataset="made-up")
        score(db, load_registry(), kind="shear")
        measure(db)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 30_000)
