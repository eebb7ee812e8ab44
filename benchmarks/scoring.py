"""Scoring made-up specimens with every closed-form model, against a bare insert of the results.

python benchmarks/scoring.py [SPECIMENS]
"""

import multiprocessing
import resource
import shutil
import sqlite3
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path

from made_up_tests import made_up_tests

from benchdb.fields import KINDS
from benchdb.ingest.pipeline import ingest
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.storage.database import Database

REPEATS = 3


def build(path, count):
    with Database.open(path, create=True) as db:
        for kind in KINDS:
            size = count // 3 + (count % 3 if kind == "flexure" else 0)
            ingest(db, made_up_tests(kind, size), kind=kind, dataset="made-up")


def score_twice(path):
    registry = load_registry()
    seconds = []
    with Database.open(path) as db:
        for _ in range(2):
            start = time.perf_counter()
            assert score(db, registry).ok
            seconds.append(time.perf_counter() - start)
    return *seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def bare_insert(scored, unscored):
    """The same rows into the same table, with sqlite3's defaults: no foreign keys are checked."""
    with closing(sqlite3.connect(scored)) as source:
        rows = source.execute("SELECT * FROM predictions ORDER BY rowid").fetchall()
    with closing(sqlite3.connect(unscored)) as target:
        start = time.perf_counter()
        target.executemany(f"INSERT INTO predictions VALUES ({','.join('?' * len(rows[0]))})", rows)
        target.commit()
        return time.perf_counter() - start, len(rows)


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def measure(count):
    """The least of each figure over the repeats: scoring, rescoring, memory, bare insert, rows."""
    with tempfile.TemporaryDirectory() as folder:
        fresh, scored, bare = (Path(folder, name) for name in ("fresh", "scored", "bare"))
        in_new_process(build, fresh, count)
        results = []
        for _ in range(REPEATS):
            shutil.copy(fresh, scored)
            shutil.copy(fresh, bare)
            timings = in_new_process(score_twice, scored)
            results.append((*timings, *in_new_process(bare_insert, scored, bare)))
    return [min(figures) for figures in zip(*results, strict=True)]


if __name__ == "__main__":
    specimens = int(sys.argv[1]) if sys.argv[1:] else 100_000
    tenth = measure(specimens // 10)[0]
    scoring, again, megabytes, bare, rows = measure(specimens)
    print(f"{specimens:,} specimens, {rows:,} predictions, peak memory {megabytes:.0f} MB")
    print(f"scoring {scoring:.2f} s / bare executemany {bare:.2f} s = {scoring / bare:.2f}")
    print(f"scoring {scoring:.2f} s / a tenth of the rows {tenth:.2f} s = {scoring / tenth:.1f}")
    print(f"nothing changed {again:.3f} s / scoring = {again / scoring:.1%}")
