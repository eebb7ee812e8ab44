"""Real processes, killed in the middle of their SQL."""

import json
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import sqlalchemy as sa

from benchdb.scoring.history import list_runs
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.storage import migrate
from benchdb.storage.database import Database
from tests.made_up import bond_tests, count_rows, store, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="needs fork")]


@pytest.fixture(scope="module")
def killed_at():
    """Runs a command up to a statement. See killer.py."""
    script = Path(__file__).with_name("killer.py")
    ours = {name: value for name, value in os.environ.items() if name != "BENCHDB_PLUGINS"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-P", script], env=ours, **pipes) as killer:

        def run(statement, url, *arguments):
            line = json.dumps([statement, "--db", url, *map(str, arguments)])
            print(line, file=killer.stdin, flush=True)
            return json.loads(killer.stdout.readline())

        yield run


def random_moments(killed_at, rehearsal_url, *arguments):
    """One from each quarter of the statements that the command makes up to its last commit."""
    _, total = killed_at(0, rehearsal_url, *arguments)
    chance = random.Random(total)
    return [chance.randint(total * n // 4 + 1, total * (n + 1) // 4) for n in range(4)]


def twin_of(url, new_url):
    return new_url("postgresql" if url.startswith("postgresql") else "sqlite")


def test_a_killed_import_shows_nothing_and_loses_nothing(db, new_url, tmp_path, killed_at):
    bond_tests(2000).to_csv(tmp_path / "tests.csv", index=False)
    command = ("ingest", tmp_path / "tests.csv", "--kind=bond", "--dataset=made-up")
    with Database.open(twin_of(db.url, new_url), create=True) as rehearsal:
        store(rehearsal, bond_tests(10))
        moments = random_moments(killed_at, rehearsal.url, *command)
    store(db, bond_tests(10))
    for moment in moments:
        assert killed_at(moment, db.url, *command)[0] == -signal.SIGKILL
        tables = ("specimens", "revisions", "revision_spans", "changes")
        assert [count_rows(db, table) for table in tables] == [10, 10, 10, 1]
    assert store(db, bond_tests(2000)).added == 1990


@pytest.mark.parametrize("older", [None, "0001"])
def test_a_killed_migration_is_finished_by_the_next_command(
    url, new_url, migrated, killed_at, older
):
    rehearsal = twin_of(url, new_url)
    for target in (url, rehearsal) if older else ():
        with Database(target) as old, old.migration() as connection:
            migrate.upgrade(connection, older)
            connection.execute(sa.text("INSERT INTO studies VALUES (1, 'Made-up')"))
    command = ("runs",) if older else ("restore", migrated("sqlite"))
    for moment in random_moments(killed_at, rehearsal, *command):
        killed_at(moment, url, *command)
        with Database(url) as db, db.read() as connection:
            assert migrate.stored_revision(connection, "") in (older, migrate.known_revisions()[-1])
    with Database.open(url, create=True) as db:
        assert count_rows(db, "studies") == (1 if older else 0)
        assert store(db, bond_tests(2)).added == 2


def test_a_killed_run_is_finished_by_the_next(db, new_url, killed_at):
    command = ("score", "--kind=bond")
    with Database.open(twin_of(db.url, new_url), create=True) as rehearsal:
        store(rehearsal, bond_tests(300))
        moments = random_moments(killed_at, rehearsal.url, *command)
        expected = count_rows(rehearsal, "predictions")
    store(db, bond_tests(300))
    stored = 0
    for moment in moments:
        killed_at(moment, db.url, *command)
        before, stored = stored, count_rows(db, "predictions")
        assert stored >= before and stored % 300 == 0
    wait_for(lambda: "running" not in set(list_runs(db)["status"]))
    assert "interrupted" in set(list_runs(db)["status"])
    assert score(db, load_registry(), kind="bond", wait=False).computed == expected - stored
    assert count_rows(db, "predictions") == expected
