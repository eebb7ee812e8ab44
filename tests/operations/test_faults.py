"""Real processes, stopped, doubled, starved and interrupted."""

import signal
import sqlite3
import sys
from contextlib import closing
from functools import partial

import pytest

from benchdb.errors import StorageError
from benchdb.scoring.freshness import staleness
from benchdb.scoring.history import list_runs
from benchdb.scoring.lock import scoring_lock
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.storage.database import Database
from tests.made_up import bond_tests, count_rows, scores, start, store, wait_for, write_plugin

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals"),
]

WAITS_AT_THE_GATE = """
(HERE / "started").touch()
while not (HERE / "go").exists():
    time.sleep(0.01)
return p.k * x.bond_length_mm
"""


@pytest.fixture
def held_run(db, tmp_path):
    """A scoring process, held inside its model until the file `go` exists."""
    store(db, bond_tests(5))
    plugin = write_plugin(tmp_path, body=WAITS_AT_THE_GATE)
    command = ("score", "--plugin", plugin, "--model=mine")
    # A shell has its background jobs, and so perhaps these tests, ignore Ctrl-C.
    hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with start(db.url, *command, preexec_fn=hear_ctrl_c) as process:
        try:
            wait_for((tmp_path / "started").exists)
            yield process
        finally:
            process.kill()


def test_two_scorers_do_not_repeat_work(db, tmp_path, held_run):
    with start(db.url, "score", "--plugin", tmp_path / "mine.py", "--model=mine") as second:
        assert "Waiting for another run" in second.stderr.readline()
        (tmp_path / "go").touch()
        assert (held_run.wait(), second.wait()) == (0, 0)
    assert list(list_runs(db)["computed"]) == [0, 5]
    assert count_rows(db, "predictions") == 5


def test_a_run_blocks_no_reader_and_takes_no_edit_for_scored(db, cli, tmp_path, held_run):
    assert list_runs(db)["status"][0] == "running"
    assert "S4" in cli("--db", db.url, "export", "--kind=bond", "--format=csv").out
    assert cli("--db", db.url, "backup", "copy.sqlite").code == 0
    assert held_run.poll() is None

    store(db, bond_tests(1).assign(bond_length_mm=900))
    (tmp_path / "go").touch()
    assert held_run.wait() == 0
    registry = load_registry([tmp_path / "mine.py"])
    with db.read() as connection:
        waiting = staleness(connection, registry).set_index("model").loc["mine"]
    assert (waiting["state"], waiting["unscored"]) == ("new tests", 1)
    assert "S0" not in scores(db, "mine").index
    score(db, registry, models=["mine"])
    assert scores(db, "mine")["predicted"]["S0"] == pytest.approx(90)


@pytest.mark.parametrize("sent", [signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_no_lock_and_no_worker(db, tmp_path, held_run, sent):
    held_run.send_signal(sent)
    # The worker shares this pipe, so its end means that the worker has gone too.
    assert "Traceback" not in held_run.communicate(timeout=60)[1]
    wait_for(lambda: list_runs(db)["status"][0] == "interrupted")
    (tmp_path / "go").touch()
    assert (
        score(db, load_registry([tmp_path / "mine.py"]), models=["mine"], wait=False).computed == 5
    )


def end_sessions(db):
    """As a restart of the server would."""
    with db.connect() as connection:
        connection.exec_driver_sql(
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )


@pytest.mark.parametrize("url", ["postgresql"], indirect=True)
def test_a_run_that_loses_its_lock_stops_while_its_model_still_computes(db, tmp_path, held_run):
    end_sessions(db)
    [said] = held_run.communicate(timeout=60)[1].splitlines()
    assert held_run.returncode == 1 and "scoring lock was lost" in said
    assert list_runs(db)["status"][0] == "failed" and count_rows(db, "predictions") == 0
    (tmp_path / "go").touch()
    score(db, load_registry([tmp_path / "mine.py"]), models=["mine"], wait=False)
    assert count_rows(db, "predictions") == 5


@pytest.mark.parametrize("url", ["postgresql"], indirect=True)
def test_nothing_is_written_under_a_lost_lock(db):
    with scoring_lock(db):
        end_sessions(db)
        with pytest.raises(StorageError, match="scoring lock was lost"):
            store(db, bond_tests(1))
    assert count_rows(db, "specimens") == 0


def test_ctrl_c_ends_the_wait_for_a_locked_database(db, tmp_path, held_run):
    with db.write():
        (tmp_path / "go").touch()
        while not (said := held_run.stderr.readline()).startswith("Waiting"):
            assert said
        assert db.name in said and "Ctrl-C" in said
        held_run.send_signal(signal.SIGINT)
        assert "Traceback" not in held_run.communicate(timeout=30)[1]
    assert held_run.returncode == 130 and list_runs(db)["status"][0] == "interrupted"


def test_a_file_that_an_sql_client_keeps_to_itself_is_read_once_it_lets_go(file_db):
    file_db.close()
    with closing(sqlite3.connect(file_db.path)) as client:
        client.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        reader = start(file_db.url, "datasets")
        said = reader.stderr.readline()
    reader.communicate(timeout=60)
    assert "locked by another program" in said and reader.returncode == 0


@pytest.fixture(scope="module")
def good_plugin(tmp_path_factory):
    return write_plugin(tmp_path_factory.mktemp("plugins"), "good")


@pytest.mark.parametrize(
    ("body", "timeout", "cause"),
    [
        ("while True: pass", 2, "no answer within 2 s"),
        ("os._exit(3)", None, "exit code 3"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", None, "signal 11"),
    ],
)
def test_a_plugin_that_hangs_or_dies_costs_only_its_own_predictions(
    file_db, good_plugin, tmp_path, body, timeout, cause
):
    db = file_db
    store(db, bond_tests(3))
    registry = load_registry([write_plugin(tmp_path, "bad", body), good_plugin])
    run = score(db, registry, models=["bad", "good", "fib14-bond"], timeout=timeout)
    assert (run.computed, run.errors) == (9, 3)
    assert scores(db, "bad")["reason"].str.contains(cause).all()
    assert set(scores(db, "good")["status"]) == {"ok"}


def test_a_full_disk_gets_one_line_and_loses_nothing(file_db, tmp_path):
    import resource

    def nearly_full():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    bond_tests(5000).to_csv(tmp_path / "tests.csv", index=False)
    with file_db as db:
        store(db, bond_tests(3))
    command = ("ingest", tmp_path / "tests.csv", "--kind=bond", "--dataset=made-up")
    with start(db.url, *command, preexec_fn=nearly_full) as process:
        lines = [line for line in process.stderr if not line.startswith("Importing")]
    assert process.returncode == 1 and len(lines) == 1 and "full" in lines[0]
    with Database.open(db.url) as db:
        assert count_rows(db, "specimens") == 3
