"""What a board shows while tests wait for scores, and while a costly model is unfinished."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from benchdb.adapter import Model
from benchdb.api.bench import Bench
from benchdb.ingest.pipeline import ingest
from benchdb.reporting.notes import out_of_date_notes, stale_notes
from benchdb.scoring import history
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.stats import Selection, leaderboard
from benchdb.stats.selection.apply import load_sample
from tests.made_up import bond_tests, store
from tests.tracks.made_up import JOINT

MODELS = ["fib14-bond", "cnr2013-bond"]
FIGURES = ["model", "rank", "n", "mean", "cov", "demerit_points"]


def joints(count):
    return bond_tests(count).assign(**JOINT)


@pytest.fixture
def bench(db):
    store(db, joints(12))
    bench = Bench(db)
    bench.score(models=MODELS)
    return bench


def test_a_track_keeps_its_last_complete_board_until_every_model_has_the_new_tests(bench):
    before = bench.track("eb-bond")
    assert before.leaders and not before.waiting
    store(bench.db, joints(18))
    for name in MODELS:
        report = bench.track("eb-bond")
        assert (report.n, report.waiting, report.verdict) == (12, 6, before.verdict)
        pd.testing.assert_frame_equal(report.board[FIGURES], before.board[FIGURES])
        assert report.board["subset"][0].endswith("as of run 1, before 6 new or edited tests")
        bench.score(models=[name])
    assert (bench.track("eb-bond").n, bench.track("eb-bond").waiting) == (18, 0)


@pytest.mark.slow
@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
def test_the_commands_and_the_html_report_say_how_many_wait(bench, cli):
    store(bench.db, joints(13))
    said = "1 new or edited test waits for scores, so this is the last complete board, of run 1."
    for command in ("report --track eb-bond", "tracks", "tracks checks eb-bond"):
        ran = cli("--db", bench.db.url, *command.split())
        assert said in " ".join((ran.out + ran.err).split())
    assert said in bench.html_report(Selection("bond", track="eb-bond"))
    tracks = json.loads(cli("--db", bench.db.url, "tracks", "--format=json").out)
    assert {t["track"]: (t["n"], t["waiting"]) for t in tracks if t["n"]} == {"eb-bond": (12, 1)}
    saved = cli("--db", bench.db.url, "tracks", "save", "own", "--track=eb-bond")
    assert "holds 13 tests" in saved.err


def test_a_track_whose_tests_were_all_edited_keeps_its_board_too(bench):
    before = bench.track("eb-bond").board
    store(bench.db, joints(12).assign(fc_mpa=35.0))
    report = bench.track("eb-bond")
    assert report.waiting == 12
    pd.testing.assert_frame_equal(report.board[FIGURES], before[FIGURES])


def test_tests_of_another_track_or_a_choice_of_only_new_ones_change_nothing(bench):
    ingest(bench.db, joints(20)[15:].assign(technique="NSM"), kind="bond", dataset="grooves")
    assert not bench.track("eb-bond").waiting
    ingest(bench.db, joints(30)[25:], kind="bond", dataset="later")
    only_new = bench.track("eb-bond", datasets=["later"])
    assert (only_new.n, only_new.waiting) == (5, 0) and "not all been scored" in only_new.verdict
    assert len(bench.sample("bond").rows) == 22


@pytest.fixture
def half_done(bench):
    """A registry whose costly model has done 8 of the 12 tests, in run 2."""

    def compute(x, p):
        if x.bond_length_mm[0] == 108:
            raise KeyboardInterrupt
        return x.bond_length_mm / 10

    registry = load_registry()
    registry.add(
        Model(id="slow", kind="bond", required=["bond_length_mm"], compute=compute, costly=True),
        code="1",
    )

    def interrupted():
        with pytest.raises(KeyboardInterrupt):
            score(bench.db, registry, models=["slow"])
        return registry

    return interrupted


@pytest.mark.parametrize("track", [None, "eb-bond"])
def test_an_unfinished_costly_model_is_in_progress_and_has_no_rank(bench, half_done, track):
    sample = load_sample(bench.db, Selection("bond", track=track), registry=half_done())
    board = leaderboard(sample).set_index("model")
    assert board.loc["slow", ["n", "unranked_code", "stale"]].tolist() == [8, "in-progress", ""]
    assert board["rank"].notna().any() and pd.isna(board.at["slow", "rank"])
    assert not any("Stale" in note for note in out_of_date_notes(sample))
    assert stale_notes(sample)[-1].startswith("In progress: slow (4 tests to go).")


def test_it_does_not_shrink_the_tests_in_common(bench, half_done):
    common = Selection("bond", common=True, extrapolated=True)
    before = leaderboard(load_sample(bench.db, common))
    sample = load_sample(bench.db, common, registry=half_done())
    pd.testing.assert_frame_equal(leaderboard(sample)[FIGURES], before[FIGURES])
    assert stale_notes(sample)[-1].endswith("is not compared.")
    named = load_sample(bench.db, replace(common, models=["slow", *MODELS]))
    assert stale_notes(named)[-1].endswith("limits the tests in common.")


@pytest.mark.parametrize(("methods", "ranked"), [(3, True), (4, False)])
def test_a_past_run_treats_it_as_its_own_methods_did(
    bench, half_done, monkeypatch, methods, ranked
):
    monkeypatch.setattr(history, "METHODS_VERSION", methods)
    half_done()
    row = bench.report("bond", run=2).set_index("model").loc["slow"]
    assert (pd.notna(row["rank"]), row["stale"]) == (ranked, "new tests" if ranked else "")


def test_the_last_complete_board_has_an_exclusion_that_a_run_has_seen(bench):
    first = bench.track("eb-bond").sample.specimens["specimen_id"].iloc[0]
    bench.exclude([int(first)], reason="made up")
    bench.score(models=MODELS)
    store(bench.db, joints(18))
    report = bench.track("eb-bond")
    assert (report.n, report.waiting) == (11, 6)
