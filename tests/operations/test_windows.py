"""What Windows does differently, as far as it can be imitated here."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from benchdb._util.shutdown import LIFELINE_VARIABLE
from benchdb._util.table_files import write_table
from benchdb.cli.schedule.inbox import empty_inbox
from benchdb.errors import BenchdbError
from benchdb.ingest.store.history import undo
from benchdb.storage.backup import backup
from tests.made_up import bond_tests, count_rows, scores, start, store, write_plugin
from tests.operations.test_inbox import drop


@pytest.fixture
def as_on_windows(monkeypatch):
    """A file that this process has open can be neither moved nor replaced."""
    descriptors = Path("/proc/self/fd")
    if not descriptors.is_dir():
        pytest.skip("needs Linux's list of open files")

    def unless_open(move):
        def guarded(*paths):
            if {each.resolve() for each in descriptors.iterdir()} & set(map(Path, paths)):
                error = PermissionError(13, "The process cannot access the file")
                error.winerror = 32
                raise error
            move(*paths)

        return guarded

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, unless_open(getattr(os, name)))


def test_a_file_that_cannot_be_moved_is_imported_later_and_once(db, inbox, as_on_windows):
    drop(inbox, "bond/june.csv")
    with (inbox / "bond/june.csv").open():
        [held] = empty_inbox(db, inbox, settle=0)
    assert held.state == "waiting" and held.needs_attention and "Excel" in held.message
    assert count_rows(db, "specimens") == 0
    assert [item.state for item in empty_inbox(db, inbox, settle=0)] == ["imported"]
    undo(db)
    assert empty_inbox(db, inbox, settle=0) == []


def test_no_reader_leaves_its_file_open(file_db, inbox, as_on_windows):
    (inbox / "bond").mkdir()
    for suffix in (".csv", ".json", ".xlsx", ".md", ".tex"):
        write_table(bond_tests(2), inbox / f"bond/good{suffix}")
        write_table(bond_tests(2).assign(load_kn=-1), inbox / f"bond/bad{suffix}")
    for suffix in (".xlsx", ".xls", ".ods", ".pdf", ".docx"):
        drop(inbox, f"bond/broken{suffix}", "PK\3\4 and no more")
    assert not any(item.is_stuck for item in empty_inbox(file_db, inbox, settle=0))
    assert not list((inbox / "bond").iterdir())


def test_a_file_that_is_open_is_not_replaced_and_the_message_says_why(
    file_db, tmp_path, as_on_windows
):
    file = tmp_path / "folder/out.csv"
    drop(file.parent, file.name, "before")
    for write in (
        lambda: write_table(bond_tests(1), file),
        lambda: backup(file_db, file, overwrite=True),
    ):
        with (
            file.open(),
            pytest.raises(BenchdbError, match=r"out\.csv: .* open in another program"),
        ):
            write()
    assert [each.read_text() for each in file.parent.iterdir()] == ["before"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"PYTHONIOENCODING": "cp1252"},
        {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"},
    ],
)
def test_greek_letters_pass_through_a_code_page(file_db, tmp_path, settings):
    store(file_db, bond_tests(1).assign(study="Γ 梁"))
    body = r"print('\u03b5_fd and \u03c4_max'); return x.bond_length_mm"
    score = ("score", "--model=mine", "--plugin", write_plugin(tmp_path, body=body))
    for command, shown in ((score, "_fd and"), (("export", "--kind=bond"), "S0")):
        with start(file_db.url, *command, env=os.environ | settings, encoding="utf-8") as process:
            said = "".join(process.communicate())
        assert process.returncode == 0 and shown in said, said
    assert list(scores(file_db, "mine")["status"]) == ["ok"]
    assert ("Γ 梁" if "LC_ALL" in settings else r"\u0393 \u6881") in said


# The branches for Windows, with a signal of POSIX in the part of Ctrl-Break.
AS_ON_WINDOWS = """
import signal, subprocess, sys, threading
import benchdb
signal.SIGBREAK, subprocess.CREATE_NEW_PROCESS_GROUP, sys.platform = signal.SIGUSR1, 512, "win32"
from benchdb._util.shutdown import in_background, sigterm_interrupts, wait_for_future
try:
    with sigterm_interrupts():
        print("waiting", flush=True)
        wait_for_future(in_background(threading.Event().wait), 60)
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it imitates Windows")
@pytest.mark.parametrize("by", ["Ctrl-Break", "its parent"])
def test_a_wait_is_stopped(by):
    with subprocess.Popen(
        [sys.executable, "-c", AS_ON_WINDOWS],
        env=os.environ | {LIFELINE_VARIABLE: "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as child:
        assert child.stdout.readline() == "waiting\n"
        child.send_signal(signal.SIGUSR1) if by == "Ctrl-Break" else child.stdin.close()
        assert child.stdout.read() == "stopped\n"
