"""Time and memory of an import, screening and duplicate search included, at two sizes.

python benchmarks/ingest.py [ROWS]

The rows are made up. The baseline reads the same file with pandas and stores it with `to_sql`,
unchecked. Each measurement has a process of its own, so that its peak memory is its own.
"""

import sqlite3
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchdb._util.table_files import write_table
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.reading import read_tests
from benchdb.storage.database import Database


def made_up_beams(size: int) -> pd.DataFrame:
    """Studies of ten beams that share a section. One row in a hundred repeats another test."""
    random = np.random.default_rng(0)
    study = np.arange(size) // 10

    def by_study(low: float, high: float, decimals: int = 0) -> np.ndarray:
        return random.uniform(low, high, study[-1] + 1).round(decimals)[study]

    width, height, strength = by_study(120, 300), by_study(200, 500), by_study(400, 550)
    depth = height - 35
    steel = (width * depth * by_study(0.005, 0.015, 4)).round()
    beams = pd.DataFrame(
        {
            "Reference": [f"Made-up {number}" for number in study],
            "Beam": [f"B{number % 10}" for number in range(size)],
            "Technique": "EB",
            "b (mm)": width,
            "h (mm)": height,
            "d (mm)": depth,
            "As (mm2)": steel,
            "fy (MPa)": strength,
            "f'c (MPa)": by_study(25, 60, 1),
            "Span (mm)": height * 10,
            "Shear span (mm)": height * 4,
            "Loading": "4-point",
            "FRP width (mm)": random.integers(50, 120, size),
            "FRP thickness (mm)": random.choice([1.2, 1.4, 2.4], size),
            "Ef (GPa)": by_study(150, 240),
            "ffu (MPa)": by_study(2400, 3000),
            "Failure mode": random.choice(["IC", "FR", "PE", "CC"], size),
            "Mu (kNm)": (steel * strength * depth * random.uniform(1, 1.3, size) / 1e6).round(2),
            "Year": by_study(1990, 2025),
        }
    )
    repeats = np.arange(99, size, 100)
    beams.iloc[repeats, 2:] = beams.iloc[repeats - 50, 2:].to_numpy()
    return beams


def peak_megabytes() -> float:
    """NaN where the system does not tell."""
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return int(status.read_text(encoding="utf-8").split("VmHWM:")[1].split()[0]) / 1000


def read_as_workbook(file: Path) -> dict[str, float]:
    """Reading alone, formats and fonts included, against pandas' reading of the values."""
    write_table(pd.read_csv(file), book := file.with_suffix(".xlsx"))
    start = time.perf_counter()
    read_tests(book, kind="flexure")
    own, start = time.perf_counter() - start, time.perf_counter()
    pd.read_excel(book, engine="calamine")
    return {"read as xlsx (s)": own, "read as xlsx / baseline": own / (time.perf_counter() - start)}


def measure(file: Path) -> dict[str, float]:
    with Database.open(file.with_suffix(".sqlite"), create=True) as db:
        before, start = peak_megabytes(), time.perf_counter()
        report = ingest(db, file, kind="flexure", dataset="made-up")
        first, memory = time.perf_counter() - start, peak_megabytes() - before
        start = time.perf_counter()
        assert ingest(db, file, kind="flexure", dataset="made-up").unchanged == report.added
        again = time.perf_counter() - start
    with closing(sqlite3.connect(file.with_suffix(".baseline"))) as bare:
        start = time.perf_counter()
        pd.read_csv(file).to_sql("tests", bare)
        baseline = time.perf_counter() - start
    return {
        "import (s)": first,
        "added memory (MB)": memory,
        "same file again (s)": again,
        "baseline (s)": baseline,
        "import / baseline": first / baseline,
        **read_as_workbook(file),
    }


def main(sizes) -> None:
    results = {}
    with TemporaryDirectory() as folder:
        for size in sizes:
            print(f"{size:,} rows", file=sys.stderr)
            file = Path(folder, f"{size}.csv")
            made_up_beams(size).to_csv(file, index=False)
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                results[f"{size:,} rows"] = process.submit(measure, file).result()
    table = pd.DataFrame(results)
    table["growth"] = table.iloc[:, 1] / table.iloc[:, 0]
    print(table.round(2).to_string())


if __name__ == "__main__":
    largest = int(sys.argv[1]) if sys.argv[1:] else 100_000
    main((largest // 10, largest))
