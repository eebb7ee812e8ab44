"""The hidden files of a backup: removed once it is dead, and never before."""

import os
import subprocess
import sys

import pytest

from benchdb.storage.backup import backup
from tests.made_up import bond_tests, store

HELD_BACKUP = """
import sys
from benchdb.storage.backup import backup
from benchdb.storage.database import Database

def hold(*_):
    print("copying", flush=True)
    sys.stdin.read()

backup(Database.open(sys.argv[1]), sys.argv[2], progress=hold)
"""


def hidden(folder):
    return {file.name for file in folder.glob(".*")}


@pytest.mark.slow
def test_the_next_backup_clears_up_after_a_killed_one_but_not_a_running_one(db, tmp_path):
    store(db, bond_tests(3))
    (folder := tmp_path / "backups").mkdir()
    command = [sys.executable, "-c", HELD_BACKUP, db.url, folder / "killed.sqlite"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as held:
        try:
            assert held.stdout.readline()
            its_own = hidden(folder)
            backup(db, folder / "first.sqlite")
            assert hidden(folder) == its_own != set()
        finally:
            held.kill()
    backup(db, folder / "second.sqlite")
    assert {file.name for file in folder.iterdir()} == {"first.sqlite", "second.sqlite"}


def test_of_files_without_a_lock_only_old_drafts_of_a_database_are_removed(file_db, tmp_path):
    database, draft = b"SQLite format 3\0 and so on", ".{}.partial".format
    old = {draft("a" * 32): database, draft("a" * 32) + "-wal": b"", draft("b" * 32) + ".lock": b""}
    users = {".notes.partial": database, draft("c" * 32): b"mine", draft("a" * 32) + ".txt": b""}
    recent = {draft("d" * 32): database, draft("e" * 32) + ".lock": b""}
    for name, content in (old | users | recent).items():
        (tmp_path / name).write_bytes(content)
        if name not in recent:
            os.utime(tmp_path / name, (1e9, 1e9))
    backup(file_db, tmp_path / "copy.sqlite")
    assert hidden(tmp_path) == {*users, *recent}
