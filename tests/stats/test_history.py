import pandas as pd
import pytest

from benchdb.errors import BenchdbError
from benchdb.ingest.store.history import undo
from benchdb.quality.exclusions import exclude, restore
from benchdb.reporting.notes import stale_notes
from benchdb.scoring.run import score
from benchdb.stats import Selection
from benchdb.stats.leaderboards import report
from benchdb.stats.prediction_export import prediction_rows
from benchdb.stats.run_diff import diff_runs
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.description import sample_notes
from tests.stats.lab import TOY, add, bond_tests, registry_of

BOND = Selection("bond")
DOUBLED = TOY.with_parameters({"factor": 2})


@pytest.fixture
def scored(db):
    """Run 1, with ratios of 1, 2 and 3."""
    add(db, bond_tests([100, 400, 900], [10, 40, 90]))
    score(db, registry_of(TOY))
    return db


def test_a_past_run_reports_exactly_as_it_did(scored):
    then, notes = report(scored, BOND), sample_notes(load_sample(scored, BOND))
    add(scored, bond_tests([100, 400, 900, 25], [11, 40, 90, 5]))
    exclude(scored, 2, "made-up reason")
    score(scored, registry_of(DOUBLED))
    assert report(scored, BOND)["mean"][0] == pytest.approx((0.55 + 1.5 + 0.5) / 3)

    past = Selection("bond", run=1)
    pd.testing.assert_frame_equal(report(scored, past, registry=registry_of(DOUBLED)), then)
    assert sample_notes(load_sample(scored, past)) == notes
    with pytest.raises(BenchdbError, match="no run 9"):
        report(scored, Selection("bond", run=9))


def test_an_edited_test_is_unscored_and_never_keeps_its_old_prediction(scored):
    add(scored, bond_tests([25, 400, 900], [10, 40, 90]))
    row = report(scored, BOND).iloc[0]
    assert row[["n", "mean", "unscored", "stale"]].tolist() == [2, 2.5, 1, "new tests"]
    assert prediction_rows(scored, "bond")["status"].tolist() == ["unscored", "ok", "ok"]
    assert "edited since" in sample_notes(load_sample(scored, BOND))[1]


def test_a_changed_model_shows_its_old_numbers_marked_stale(scored):
    row = report(scored, BOND, registry=registry_of(DOUBLED)).iloc[0]
    assert row[["mean", "stale"]].tolist() == [2, "model changed"]
    assert "not installed" in stale_notes(load_sample(scored, BOND, registry=registry_of()))[0]
    assert stale_notes(load_sample(scored, BOND, registry=registry_of(TOY))) == []


def test_exported_predictions_keep_the_tests_that_a_report_leaves_out(scored):
    exclude(scored, 3, "made-up reason")
    rows = prediction_rows(scored, "bond", ["lab"], ["toy"])
    assert " ".join(rows.columns[:12]) == (
        "dataset study specimen model status reason measured predicted low high ratio mode"
    )
    assert rows["ratio"].tolist() == [1, 2, 3]
    assert rows["left_out"].fillna("").tolist() == ["", "", "excluded by a user"]


def test_a_diff_names_each_change_to_the_data(scored):
    exclude(scored, 2, "made-up reason")
    add(scored, bond_tests([100, 400, 900, 25], [20, 40, 90, 5]))
    score(scored, registry_of(TOY))
    row = diff_runs(scored, 1, 2).iloc[0]
    assert row["why"] == "tests: 1 new, 1 edited, 1 left out"
    assert row[["n_a", "n_b", "mean_a", "mean_b", "model_changed"]].tolist() == [3, 3, 2, 2, False]

    undo(scored)
    restore(scored, 2, "made-up reason")
    score(scored, registry_of(TOY))
    assert diff_runs(scored, 2, 3)["why"].tolist() == ["tests: 1 removed, 1 edited, 1 restored"]
    assert diff_runs(scored, 1, 3).empty


def test_a_diff_tells_the_models_part_from_the_datas(scored):
    add(scored, bond_tests([25], [50], prefix="N"))
    score(scored, registry_of(DOUBLED))
    row = diff_runs(scored, 1, 2).iloc[0]
    assert row["why"] == "model changed (factor 1 to 2); tests: 1 new, 3 rescored"
    assert row[["mean_a", "mean_b", "mean_moved_by_model"]].tolist() == [2, 2, -1]
