import os
import shutil
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from benchdb.errors import BenchdbError
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.scoring.workers import cluster
from benchdb.storage.database import Database
from tests.made_up import bond_tests, scores, store, wait_for, write_plugin

pytestmark = pytest.mark.slow

HELD_ONCE = """
assert "BENCHDB_URL" not in os.environ
if (HERE / "hold").exists() and x.bond_length_mm[0] == 103:
    (HERE / "hold").unlink()
    (HERE / "pids.tmp").write_text(f"{os.getpid()} {os.getppid()}")
    (HERE / "pids.tmp").rename(HERE / "pids")
    time.sleep(600)
return np.sqrt(x.bond_length_mm)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("parallel")


@pytest.fixture(scope="module")
def scored(folder, migrated):
    registry = load_registry([write_plugin(folder, body=HELD_ONCE, costly=True)])

    def run(name, **options):
        file = shutil.copy(migrated("sqlite"), folder / f"{name}.sqlite")
        with pytest.MonkeyPatch.context() as patch, Database.open(file) as db:
            patch.setenv("BENCHDB_URL", "not for workers")
            store(db, bond_tests(6))
            assert score(db, registry, models=["mine"], **options).ok
            return scores(db, "mine")

    return run


@pytest.fixture(scope="module")
def serial(scored):
    return scored("serial")


def loopback_cluster(workers):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )


def killing(folder, which, run):
    """Hold one specimen, kill its process (0) or that one's parent (1), and let the run end."""
    (folder / "pids").unlink(missing_ok=True)
    (folder / "hold").touch()
    with ThreadPoolExecutor(1) as background:
        result = background.submit(run)
        wait_for(lambda: (folder / "pids").exists() or result.done())
        assert not result.done(), result.result()
        victim = int((folder / "pids").read_text().split()[which])
        assert victim != os.getpid()
        os.kill(victim, signal.SIGKILL)
        return result.result()


def test_local_processes_with_one_killed_equal_a_serial_run(scored, serial, folder):
    assert serial["predicted"]["S0"] == 10
    pd.testing.assert_frame_equal(killing(folder, 0, lambda: scored("two", jobs=2)), serial)


def test_a_cluster_with_a_worker_killed_equals_a_serial_run(scored, serial, folder, monkeypatch):
    monkeypatch.setenv("BENCHDB_URL", "not for workers")  # Dask's workers inherit it
    with loopback_cluster(workers=2) as loopback:
        address = loopback.scheduler_address
        on_cluster = killing(folder, 1, lambda: scored("cluster", cluster=address))
    pd.testing.assert_frame_equal(on_cluster, serial)


def test_a_cluster_keeps_a_process_for_one_run_and_no_longer(tmp_path, migrated):
    body = "return np.full(len(x), float(os.getpid()))"
    registry = load_registry([write_plugin(tmp_path, body=body, costly=True)])
    processes = []
    with loopback_cluster(workers=1) as loopback:
        for name in ("first", "second"):
            with Database.open(shutil.copy(migrated("sqlite"), tmp_path / name)) as db:
                store(db, bond_tests(3))
                score(db, registry, models=["mine"], cluster=loopback.scheduler_address)
                processes += scores(db, "mine")["predicted"].unique().tolist()
    assert len(processes) == len(set(processes)) == 2


def test_an_absent_scheduler_is_named(scored, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 1)
    with socket.socket() as ours, pytest.raises(BenchdbError, match="No Dask scheduler"):
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        scored("none", cluster=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
