"""Read-only folders and a second user, in processes that have given up root's rights."""

import os
import shutil
import subprocess
import sys

import pytest

from benchdb.cli.schedule.inbox import empty_inbox
from benchdb.scoring.lock import scoring_lock
from benchdb.storage.backup import backup
from benchdb.storage.database import Database
from tests.made_up import bond_tests, count_rows, store
from tests.operations.test_inbox import drop
from tests.releases.conftest import RELEASES

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="needs modes")]


def as_anyone(url, *arguments):
    """Root may write anything, so the child gives that right up."""
    humbled = ["setpriv", "--bounding-set=-dac_override,-fowner"] if os.geteuid() == 0 else []
    command = [*humbled, sys.executable, "-m", "benchdb", "--db", url, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_read_only_file_gets_one_line_and_can_still_be_read(file_db):
    with file_db as db:
        store(db, bond_tests(3))
    db.path.chmod(0o444)
    ran = as_anyone(db.url, "score")
    assert ran.returncode == 1 and len(ran.stderr.splitlines()) == 1 and "read-only" in ran.stderr
    assert as_anyone(db.url, "datasets").returncode == 0


def test_backups_open_and_restore_from_a_read_only_folder(bundled, tmp_path):
    shelf = tmp_path / "shelf"
    shelf.mkdir()
    new, released = backup(bundled, shelf / "new"), shutil.copy(RELEASES[0] / "backup.db", shelf)
    before = {file: file.read_bytes() for file in shelf.iterdir()}
    shelf.chmod(0o555)

    ran = as_anyone(new, "report", "--kind=shear")
    assert (ran.returncode, ran.stderr) == (0, "") and "bianco2006" in ran.stdout
    ran = as_anyone(released, "report", "--kind=shear")
    assert ran.returncode == 0 and "temporary copy" in ran.stderr and "bianco2006" in ran.stdout
    ran = as_anyone(released, "undo")
    assert ran.returncode == 1 and "read-only" in ran.stderr.splitlines()[-1]
    assert as_anyone(tmp_path / "restored", "restore", released).returncode == 0
    with Database.open(tmp_path / "restored") as restored:
        assert count_rows(restored, "predictions") > 0
    assert {file: file.read_bytes() for file in shelf.iterdir()} == before


def test_a_second_user_can_use_the_inbox_and_the_locks_that_the_first_made(file_db, inbox):
    if os.geteuid() != 0:
        pytest.skip("only root can give files to another user")
    inbox.chmod(0o777)
    drop(inbox, "first.csv")
    drop(inbox, "bad.csv", "specimen\nA\n")
    drop(inbox, ".lock", "")  # as the first release left it
    with scoring_lock(file_db):
        empty_inbox(file_db, inbox, settle=0)
    drop(inbox, "private/stuck.csv")
    for made in (*inbox.rglob("*"), f"{file_db.path}.lock"):
        os.chown(made, 12345, 12345)
    drop(inbox, "second.csv")
    drop(inbox, "worse.csv", "specimen\nA\n")

    ran = as_anyone(file_db.url, "score", "--model=fib14-bond", "--inbox", inbox, "--settle=0")
    assert "stuck.csv waiting. It cannot be read or moved, so it was not imported" in ran.stderr
    assert (inbox / "imported/second.csv").exists() and (inbox / "refused/worse.csv").exists()
    assert count_rows(file_db, "predictions") == count_rows(file_db, "specimens") == 6


def test_a_read_only_inbox_does_not_stop_the_scoring(file_db, inbox):
    store(file_db, bond_tests(2))
    inbox.chmod(0o555)
    ran = as_anyone(file_db.url, "score", "--model=fib14-bond", "--inbox", inbox)
    assert ran.returncode == 1 and "cannot be used" in ran.stderr
    assert count_rows(file_db, "predictions") == 2
