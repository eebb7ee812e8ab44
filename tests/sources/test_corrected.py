"""A source's rows after a user has corrected and checked them."""

import pandas as pd

from benchdb.api.bench import Bench
from benchdb.ingest.pipeline import ingest
from benchdb.sources.fetching import fetch


def test_a_correction_and_its_check_survive_fetching_again(db, server):
    bench = Bench(db)
    fetch(db, "made-up")
    ingest(db, pd.DataFrame([{"specimen": "long", "load_kn": 15}]), kind="bond", dataset="made-up")
    for name in ("long", "slipped"):
        bench.correct(name, {"bond_length_mm": 190}, "Table 1")
    bench.check("slipped", "Table 1")
    state = bench.state()
    fetch(db, "made-up")
    assert bench.state() == state
    assert bench.specimen("slipped").checked == "Table 1"
    assert bench.export("bond")["bond_length_mm"].tolist() == [200, 190, 190]
