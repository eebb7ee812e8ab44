"""How many rounded copies of public tests are found, and how many different tests are merged.

python benchmarks/duplicates.py DATABASE [development]

DATABASE holds the fetched public data. The studies are split by a checksum of their first author.
The rules were chosen on the development half; by default the other half is measured. Each study is
tried on its own, as a file in a new dataset, with new names for its specimens and for itself, and
with its results and f_c rounded to integers.

- copies: the file repeats stored tests. Each should join its original, or a replicate of it that
  rounds to the same numbers.
- other tests: half the study's tests are stored, and the file has the other half.
- repeated series: the file has the stored inputs, but made-up results with 10 % scatter.
"""

import sys
import zlib

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED
from benchdb.quality.duplicates import names
from benchdb.quality.duplicates.groups import find_groups
from benchdb.quality.duplicates.similarity import PROFILES
from benchdb.quality.screening import screened_columns
from benchdb.storage.database import Database
from benchdb.storage.specimens import load_specimens

DATASETS = {"shear": "yang-shear", "flexure": "yang-flexure"}


def as_rounded_file(rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    rows = rows.assign(dataset="new", study="Unknown", specimen=[f"N{n}" for n in rows.index])
    return rows.round(dict.fromkeys([*PROFILES[kind].results, "fc_mpa"], 0))


def groups(stored: pd.DataFrame, file: pd.DataFrame, kind: str) -> tuple[pd.Series, pd.Series]:
    group = find_groups(pd.concat([stored, file], ignore_index=True), kind)[0]
    own, new = np.split(group, [len(stored)])
    return pd.Series(own, stored.index), pd.Series(new, file.index)


def measure(tests: pd.DataFrame, kind: str, half: int) -> pd.DataFrame:
    random, results = np.random.default_rng(0), list(PROFILES[kind].results)
    # Keep one row of each test, so that any further merge is a false one.
    group = pd.Series(find_groups(tests, kind)[0])
    tests = tests[(group < 0) | ~group.duplicated()]
    counts = []
    for study, rows in tests[tests[MEASURED[kind]] >= 1].groupby("study"):
        if zlib.crc32("".join(names.authors(study)[:1]).encode()) % 2 != half:
            continue
        own, new = groups(tests, as_rounded_file(rows, kind), kind)
        counts.append(("copies", len(rows), len({*new[new >= 0]} & {*own[new.index]})))
        if len(others := rows[1::2]):
            _, new = groups(tests.drop(others.index), as_rounded_file(others, kind), kind)
            counts.append(("other tests", len(others), (new >= 0).sum()))
        again = rows.copy()
        again[results] = rows[results].mul(random.lognormal(0, 0.1, len(rows)), axis="index")
        if kind == "shear":  # with the same control beam, V_f and V_u change by the same force
            again[results[1]] = rows[results[1]] + again[results[0]] - rows[results[0]]
        _, new = groups(tests, as_rounded_file(again, kind), kind)
        counts.append(("repeated series", len(rows), (new >= 0).sum()))
    table = pd.DataFrame(counts, columns=["file", "rows", "merged"]).groupby("file")
    return table.sum().assign(studies=table.size())


if __name__ == "__main__":
    with Database.open(sys.argv[1]) as db, db.read() as connection:
        for kind, dataset in DATASETS.items():
            columns = screened_columns(kind)
            tests = load_specimens(connection, kind, datasets=[dataset], columns=columns)
            print(dataset, measure(tests, kind, int("development" not in sys.argv[2:])), sep="\n")
