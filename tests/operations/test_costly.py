"""Costly work beside other runs. Each test sets the order of events, and none measures time."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
import threadpoolctl

from benchdb._util.progress import duration_in_words
from benchdb.adapter import Model, evaluate
from benchdb.adapter.threads import THREAD_VARIABLES, one_thread
from benchdb.api.bench import Bench
from benchdb.errors import BenchdbError
from benchdb.scoring.costly_progress import CostlyProgress, costly_progress
from benchdb.scoring.history import list_runs, retire_model
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.run import score
from tests.made_up import bond_tests, count_rows, scores, start, store, wait_for, write_plugin
from tests.operations.test_parallel import loopback_cluster

ONE_BY_ONE = """
number = int(x.bond_length_mm[0]) - 100
with (HERE / "begun").open("a") as begun:
    print(number, file=begun)
while not ((HERE / f"go-{number}").exists() or (HERE / "go-all").exists()):
    time.sleep(0.01)
return x.bond_length_mm
"""
needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def model(name, compute=lambda x, p: x.bond_length_mm, **more):
    return Model(id=name, kind="bond", required=["bond_length_mm"], compute=compute, **more)


def registry_with(during):
    """A quick model, and a costly one during whose n-th specimen another thread does something."""
    seen = []

    def compute(x, p):
        seen.append(int(x.bond_length_mm[0]) - 100)
        if action := during.get(len(seen)):
            with ThreadPoolExecutor(1) as elsewhere:
                done.append(elsewhere.submit(action).result(60))
        return x.bond_length_mm

    registry, done = Registry(), []
    registry.add(model("slow", compute, costly=True), code="1")
    registry.add(model("quick"), code="1")
    return registry, seen, done


def test_another_run_ends_during_a_specimen_and_new_tests_go_first(db):
    def import_and_score():
        store(db, bond_tests(5))
        return score(db, registry, wait=False)

    store(db, bond_tests(4))
    registry, seen, done = registry_with({2: import_and_score})
    summary = score(db, registry, costly=True)
    assert (done[0].id, done[0].computed, summary.id, summary.computed) == (2, 1, 3, 9)
    assert summary.ok and seen == [0, 1, 4, 2, 3]
    assert [len(scores(db, "slow", run)) for run in (1, 2, 3)] == [1, 1, 5]
    runs = list_runs(db).set_index("run")
    assert set(runs["status"]) == {"finished"} and "Gave way to run 2" in runs.at[1, "message"]
    assert score(db, registry, costly=True).computed == 0


def test_a_test_corrected_while_it_is_computed_gets_the_new_values(db):
    def correct_and_score():
        store(db, bond_tests(1).assign(bond_length_mm=150))
        return score(db, registry)

    store(db, bond_tests(2))
    registry, seen, _ = registry_with({1: correct_and_score})
    score(db, registry, costly=True)
    assert seen == [0, 50, 1]
    assert scores(db, "slow")["predicted"].to_dict() == {"S0": 150, "S1": 101}


def test_a_forced_run_that_gives_way_computes_each_test_once(db):
    store(db, bond_tests(3))
    registry, seen, _ = registry_with({5: lambda: score(db, registry)})
    score(db, registry, costly=True)
    assert score(db, registry, models=["slow"], force=True).computed == 3
    assert seen == [0, 1, 2] * 2 and len(scores(db, "slow")) == 3


def test_idle_ticks_beside_costly_work_add_no_runs(db):
    def tick():
        return score(db, registry, costly=True, background=True)

    store(db, bond_tests(3))
    registry, seen, done = registry_with({1: tick, 2: tick})
    tick()
    assert [str(each) for each in done] == ["Nothing new to score."] * 2
    assert seen == [0, 1, 2] and len(list_runs(db)) == 1


def test_a_model_retired_meanwhile_stays_retired(db):
    store(db, bond_tests(3))
    registry, seen, _ = registry_with({2: lambda: retire_model(db, "slow")})
    assert score(db, registry, costly=True).dropped == ("slow",)
    assert seen == [0, 1] and "slow" not in Bench(db).scores("bond").models


def test_a_second_costly_run_can_decline_to_wait(db):
    def decline():
        with pytest.raises(BenchdbError, match="computing costly models"):
            score(db, registry, costly=True, wait=False)

    store(db, bond_tests(2))
    registry, seen, done = registry_with({1: decline})
    assert score(db, registry, costly=True).ok and seen == [0, 1] and len(done) == 1


def test_the_progress_counts_only_the_tests_that_the_model_takes(db, cli):
    def stop():
        raise KeyboardInterrupt

    store(db, bond_tests(6).assign(bond_length_mm=[100, 101, 102, 103, 104, None]))
    registry, _, done = registry_with({3: lambda: (costly_progress(db), list_runs(db)), 4: stop})
    said = []
    with pytest.raises(KeyboardInterrupt):
        score(db, registry, models=["slow"], progress=lambda *step: said.append(step))
    [now], runs = done[0]
    assert (now.done, now.waiting, now.running, runs["status"][0]) == (2, 3, True, "running")
    assert said[0][0].startswith("Queued: 5 tests for slow") and said[-1][1:] == (3, 5)
    assert "slow: 3 of 5 tests done, " in (err := cli("--db", db.url, "runs").err)
    assert "paused" in err


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(59, "under a minute"), (130, "2 min"), (2580, "45 min"), (12_000, "3.5 h"), (3e5, "3 days")],
)
def test_the_time_left_is_rounded(seconds, words):
    assert duration_in_words(seconds).removeprefix("about ") == words
    assert words in CostlyProgress("fe", "FE", 1, 10, seconds / 10, True).sentence()


def blas_threads():
    return {each["num_threads"] for each in threadpoolctl.threadpool_info()}


@pytest.fixture
def two_threads(monkeypatch):
    for name in THREAD_VARIABLES.values():
        monkeypatch.delenv(name, raising=False)
    with threadpoolctl.threadpool_limits(2):
        if blas_threads() != {2}:
            pytest.skip("these libraries cannot use two threads")
        yield


def test_only_a_costly_model_gets_one_thread_unless_the_user_has_chosen(two_threads, monkeypatch):
    def threads(costly):
        counting = model("m", lambda x, p: [max(blas_threads())], costly=costly)
        return evaluate(counting, {"bond_length_mm": 1}).predicted[0]

    assert (threads(True), threads(False), blas_threads()) == (1, 2, {2})
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    assert threads(True) == 2


def test_two_overlapping_models_leave_the_threads_as_they_were(two_threads):
    entered, leave = threading.Event(), threading.Event()

    def second():
        with one_thread():
            entered.set()
            leave.wait(60)

    with ThreadPoolExecutor(1) as elsewhere:
        with one_thread():
            elsewhere.submit(second)
            entered.wait(60)
        leave.set()
    assert entered.is_set() and blas_threads() == {2}


def begun(folder):
    file = folder / "begun"
    return [int(line) for line in file.read_text().split()] if file.exists() else []


@contextmanager
def running(*arguments, **options):
    with start(*arguments, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.slow
@needs_signals
def test_a_schedule_holds_nobody_up_and_loses_nothing(db, tmp_path, inbox, cli):
    store(db, bond_tests(4))
    plugin, log = write_plugin(tmp_path, "slow", ONE_BY_ONE, costly=True), tmp_path / "log"
    options = ("--every=1s", "--jobs=2", "--inbox", inbox, "--settle=0", "--plugin", plugin)
    options += ("--model=slow", "--model=fib14-bond")
    (tmp_path / "go-0").touch()

    def report(*more):
        return cli("--db", db.url, "report", "--kind=bond", "--format=csv", *more).out

    with log.open("w") as stream, running(db.url, "schedule", *options, stderr=stream) as schedule:
        wait_for(lambda: "Nothing new to score" in log.read_text() and len(begun(tmp_path)) == 3)
        assert len(list_runs(db)) == 1

        bond_tests(5)[4:].to_csv(tmp_path / "made-up.csv", index=False)
        (tmp_path / "made-up.csv").rename(inbox / "made-up.csv")
        wait_for(lambda: "Run 2:" in log.read_text())
        assert "S4" in scores(db, "fib14-bond").index
        by_hand = cli("--db", db.url, "score", "--model=fib14-bond")
        assert by_hand.code == 0 and "In progress: slow: 1 of 5 tests done" in by_hand.err
        theirs = bond_tests(5).assign(predicted=10.0)[["specimen", "predicted"]]
        cited = Bench(db).submit(theirs, model="theirs", kind="bond").run
        before = report(f"--run={cited}")

        (tmp_path / "go-all").touch()
        wait_for(lambda: len(scores(db, "slow")) == 5)
        wait_for(lambda: "Costly work finished" in log.read_text())
        schedule.send_signal(signal.SIGTERM)
        assert schedule.wait(60) == 0
    assert sorted(begun(tmp_path)) == [0, 1, 2, 3, 4]
    assert report(f"--run={cited}") == before != report()
    assert "Queued: 4 tests for slow" in log.read_text() and "Traceback" not in log.read_text()


@pytest.mark.slow
@needs_signals
def test_background_work_gives_way_and_resumes_when_the_other_is_killed(db, tmp_path):
    store(db, bond_tests(3))
    (own := tmp_path / "own").mkdir()
    theirs = ("--model=slow", "--plugin", write_plugin(tmp_path, "slow", ONE_BY_ONE, costly=True))
    mine = ("--model=mine", "--plugin", write_plugin(own, "mine", ONE_BY_ONE, costly=True))
    (tmp_path / "go-0").touch()
    with running(db.url, "score", "--background", *theirs) as background:
        wait_for(lambda: begun(tmp_path) == [0, 1])
        with running(db.url, "score", *mine):
            wait_for(lambda: begun(own) == [0])
            assert begun(tmp_path) == [0, 1]
        (tmp_path / "go-all").touch()
        assert background.wait(60) == 0
    assert begun(tmp_path) == [0, 1, 1, 2] and len(scores(db, "slow")) == 3
    assert list(list_runs(db)["status"]) == ["finished", "interrupted", "finished", "finished"]


@pytest.mark.slow
def test_a_cluster_computes_on_while_another_run_comes_and_goes(file_db, tmp_path, cli):
    db = file_db
    store(db, bond_tests(3))
    registry = load_registry([write_plugin(tmp_path, "slow", ONE_BY_ONE, costly=True)])
    with loopback_cluster(workers=1) as loopback, ThreadPoolExecutor(1) as elsewhere:
        address = loopback.scheduler_address
        costly = elsewhere.submit(score, db, registry, models=["slow"], cluster=address)
        try:
            wait_for(lambda: begun(tmp_path) or costly.done())
            store(db, bond_tests(4))
            assert cli("--db", db.url, "score", "--model=fib14-bond", "--no-wait").code == 0
        finally:
            (tmp_path / "go-all").touch()
        assert costly.result().computed == 4
    assert sorted(begun(tmp_path)) == [0, 1, 2, 3] and count_rows(db, "predictions") == 8
    assert len(list_runs(db)) == 3


@pytest.mark.slow
def test_the_thread_limit_covers_a_library_that_the_model_imports_later():
    script = """
import threadpoolctl
from benchdb.adapter.threads import one_thread
with one_thread():
    import scipy.sparse.linalg
    print(max(each["num_threads"] for each in threadpoolctl.threadpool_info()))
"""
    unset = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    assert subprocess.check_output([sys.executable, "-c", script], env=unset).strip() == b"1"
