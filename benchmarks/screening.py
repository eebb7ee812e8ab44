"""CPU time of screening made-up tests, as a ratio to reading them from the database."""

import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from made_up_tests import made_up_tests
from timing import best_of

from benchdb.fields import KINDS
from benchdb.ingest.pipeline import ingest
from benchdb.quality.screening import screen
from benchdb.storage.database import Database
from benchdb.storage.specimens import load_specimens

count = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
for kind in KINDS:
    with TemporaryDirectory() as folder, Database.open(Path(folder, "made-up"), create=True) as db:
        change = ingest(db, made_up_tests(kind, count), kind=kind, dataset="made-up").change
        with db.write() as connection:
            read, _ = best_of(1, partial(load_specimens, connection, kind), time.process_time)
            screened, _ = best_of(1, partial(screen, connection, kind, change), time.process_time)
    print(f"{kind}: {count:,} tests in {screened:.2f} s, {screened / read:.1f} times reading them")
