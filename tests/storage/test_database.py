"""Opening databases, transactions, locks and warnings about unsafe folders."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import pytest
import sqlalchemy as sa

from benchdb.errors import StorageError
from benchdb.storage import lock_waiting, schema
from benchdb.storage.addresses import unsafe_place
from benchdb.storage.backup import backup
from benchdb.storage.database import Database
from benchdb.storage.rows import insert_columns
from tests.conftest import on_server
from tests.made_up import bond_tests, count_rows, store


def foreign_database(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript("CREATE TABLE alembic_version (version_num TEXT)")


def newer_database(path):
    with Database.open(path, create=True) as db, db.write() as connection:
        connection.execute(sa.text(f"UPDATE {schema.VERSION_TABLE} SET version_num = '9999'"))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_text("specimen,load_kn\n" * 50), "not a benchdb database"),
        (lambda path: path.write_text("x"), "not a benchdb database"),
        (foreign_database, "not a benchdb database"),
        (newer_database, "newer benchdb"),
    ],
)
def test_a_file_that_is_not_ours_to_touch_is_left_alone(cli, tmp_path, make, cause):
    path = tmp_path / "theirs.db"
    make(path)
    before = path.read_bytes()
    ran = cli("--db", path, "init")
    assert ran.code == 1 and cause in ran.err and len(ran.err.splitlines()) == 1
    assert path.read_bytes() == before
    assert [file.name for file in tmp_path.iterdir()] == ["theirs.db"]


def test_reading_commands_create_nothing(cli, tmp_path):
    assert "benchdb init" in cli("runs").err
    assert not list(tmp_path.iterdir())


def test_an_awkward_file_name_is_just_a_name(tmp_path):
    with Database.open(tmp_path / "100% é?#.sqlite", create=True) as db:
        Database.open(db.url).close()
    assert (tmp_path / "100% é?#.sqlite").exists()


def test_foreign_keys_are_enforced(db):
    with pytest.raises(StorageError, match=r"(?i)foreign key"), db.write() as connection:
        insert_columns(connection, schema.tests["bond"], {"revision_id": 1})


def test_a_failed_write_leaves_nothing(db):
    with pytest.raises(StorageError), db.write() as connection:
        insert_columns(connection, schema.studies, {"id": [1, 2], "name": ["a", "b"]})
        insert_columns(connection, schema.studies, {"id": 3, "name": "a"})
    assert count_rows(db, "studies") == 0


def test_a_reader_keeps_its_snapshot_and_holds_no_one_up(db):
    specimens = sa.select(sa.func.count()).select_from(schema.specimens)
    with db.read() as reader:
        assert reader.scalar(specimens) == 0
        store(db, bond_tests(3))
        assert reader.scalar(specimens) == 0
    with db.write() as writer:
        insert_columns(writer, schema.studies, {"id": 99, "name": "unfinished"})
        assert count_rows(db, "studies") == 3


def test_a_writer_says_what_it_waits_for_and_gives_up_in_the_end(db, monkeypatch, caplog):
    monkeypatch.setattr(lock_waiting, "WARN_AFTER_S", 0)
    monkeypatch.setattr(lock_waiting, "TIMEOUT_S", 1)
    with db.write(), pytest.raises(StorageError, match="has kept it locked for"), db.write():
        pass
    [said] = caplog.messages
    assert db.name in said and ("another program" if db.path else "server process") in said


def specimens_in_a_copy_of(file):
    copy = shutil.copy(file, file.with_name("copy.sqlite"))
    with closing(sqlite3.connect(copy)) as connection:
        return connection.execute("SELECT count(*) FROM specimens").fetchone()[0]


def test_the_file_alone_holds_what_is_committed_while_it_is_still_open(db):
    if not db.path:
        pytest.skip("only SQLite has a file")
    store(db, bond_tests(3))
    assert specimens_in_a_copy_of(db.path) == 3
    with db.read():  # holds the next import back in the -wal file
        store(db, bond_tests(5))
    assert specimens_in_a_copy_of(db.path) == 5


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_server_database_that_is_not_utf8_is_refused_with_the_remedy(cli, new_url, encoding):
    url = new_url("postgresql")
    name = sa.make_url(url).database
    on_server(f"DROP DATABASE {name}")
    on_server(f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    ran = cli("--db", url, "init")
    assert ran.code == 1 and len(ran.err.splitlines()) == 1
    assert encoding in ran.err and "createdb --encoding=UTF8" in ran.err


MOUNTS = [("/", "ext4"), ("/mnt/lab", "cifs"), ("/home", "nfs4"), ("/home/fast", "ext4")]


@pytest.mark.parametrize(
    ("file", "place"),
    [
        (r"C:\Users\a\OneDrive\lab.sqlite", "OneDrive"),
        (r"C:\Users\a\OneDrive - Some University\Documents\lab.sqlite", "OneDrive"),
        (r"d:\renamed\lab.sqlite", "OneDrive"),
        (r"C:\Users\a\Dropbox (Lab)\lab.sqlite", "Dropbox"),
        (r"G:\My Drive\lab.sqlite", "Google Drive"),
        (r"\\files\lab\lab.sqlite", "network"),
        (r"\\?\UNC\files\lab\lab.sqlite", "network"),
        (r"\\?\C:\lab\lab.sqlite", None),
        (r"C:\lab\dropbox", None),
        ("/Users/a/Library/CloudStorage/OneDrive-Personal/lab.sqlite", "OneDrive"),
        ("/mnt/lab/lab.sqlite", "network"),
        ("/mnt/laboratory/lab.sqlite", None),
        ("/home/a/lab.sqlite", "network"),
        ("/home/fast/lab.sqlite", None),
    ],
)
def test_synchronised_and_network_folders_are_known(file, place, monkeypatch):
    monkeypatch.setenv("OneDriveCommercial", r"D:\Renamed")
    found = unsafe_place((PurePosixPath if "/" in file else PureWindowsPath)(file), MOUNTS)
    assert place in found if place else found is None


def test_such_a_folder_gets_one_warning_and_a_backup_there_none(db, tmp_path, caplog):
    (tmp_path / "Dropbox").mkdir()
    with Database.open(backup(db, tmp_path / "Dropbox/lab.sqlite")) as there:
        assert not caplog.messages
        store(there, bond_tests(1))
    for _ in range(2):
        Database.open(there.url).close()
    [warning] = caplog.messages
    assert "Dropbox synchronises" in warning
