"""A release's corrections, checks and exclusions keep their effect, and can be undone today."""

from pathlib import Path

import pandas as pd
import pytest

import benchdb
from tests.releases.curated_lab import COUNTED, INPUTS
from tests.releases.test_files import copy_unmigrated, read

CURATED = sorted(Path(__file__).parent.glob("*/curated.db"))


def counted(bench):
    tests = bench.export("bond")
    return " ".join(tests["specimen"][tests["left_out"].isna()])


@pytest.mark.slow
@pytest.mark.parametrize("database", CURATED, ids=lambda file: file.parent.name)
def test_the_same_tests_count_and_every_change_can_be_undone(database, url, cli, tmp_path):
    copy_unmigrated(database, url, tmp_path)
    then = pd.read_csv(database.with_suffix(".csv"))[["specimen", "measured", "ratio"]]
    assert " ".join(then["specimen"]) == "J1 J2 J4 J5 J6"

    def assert_the_run_repeats():
        pd.testing.assert_frame_equal(
            read(cli("--db", url, *COUNTED.split()).out)[then.columns], then
        )

    assert_the_run_repeats()
    with benchdb.connect(url) as bench:
        # J1 counted wrongly: it was included with 11.2 kN, and is back at 900.
        assert counted(bench) == "J2 J4 J5 J6"

        # The file that overruled the correction of J5 has ended it.
        Path("joints.csv").write_text(INPUTS["joints.csv"])
        bench.ingest("joints.csv", kind="bond", dataset="lab")
        assert bench.specimen("J5").values["fc_mpa"] == 35
        bench.undo()

        # The release's own undo is taken back.
        bench.undo(bench.imports()["undone_in"].min())
        assert counted(bench) == "J1 J2 J4 J5 J6"
        before = bench.export("bond")

        edits = bench.corrections().set_index("reason")["number"]
        undos = [
            bench.undo(edits["as-printed"]),
            bench.undo(edits["slipped"]),
            bench.undo(edits["sound"]),
        ]
        assert counted(bench) == "J1 J3 J5 J6"
        if "misprint" in edits:
            undos += [bench.undo(edits["table-2"])]
            assert bench.specimen("J6").checked is None
            undos += [bench.undo(edits["misprint"])]
            assert bench.specimen("J6").values["fc_mpa"] == 36
        for each in reversed(undos):
            bench.undo(each.change)
        assert bench.export("bond").equals(before)

        while not bench.imports()["undone"].all():
            bench.undo()
        assert bench.corrections()["undone"].all() and bench.datasets().empty
    assert_the_run_repeats()
