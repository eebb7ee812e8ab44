"""Backing up and restoring databases."""

import random
import shutil
import sqlite3
from contextlib import closing

import pytest
import sqlalchemy as sa

from benchdb.errors import StorageError
from benchdb.ingest.store.history import undo
from benchdb.storage import schema
from benchdb.storage.backup import backup, restore
from benchdb.storage.database import Database
from benchdb.storage.rows import insert_columns
from tests.made_up import bond_tests, count_rows, store


def contents(db):
    with db.read() as connection:
        return {
            table.name: sorted(map(repr, connection.execute(sa.select(table))))
            for table in schema.metadata.sorted_tables
        }


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_a_backup_restores_whole_into_either_engine(db, cli, new_url, engine, bundled_file):
    target = new_url(engine)
    restore(bundled_file, db.url)
    undo(db, store(db, bond_tests(3).assign(note="tab\t, 'quote' and 梁")).change)

    assert cli("--db", db.url, "backup", "copy.sqlite").code == 0
    assert cli("--db", target, "restore", "copy.sqlite").code == 0
    with Database.open(target) as restored:
        assert contents(restored) == contents(db)
        report = ("report", "--kind", "shear", "--format", "csv")
        assert cli("--db", target, *report).out == cli("--db", db.url, *report).out != ""
        assert store(restored, bond_tests(5)).added == 5


def test_a_backup_leaves_out_a_write_that_is_under_way(db, tmp_path):
    store(db, bond_tests(3))
    before = contents(db)
    with db.write() as writer:
        insert_columns(writer, schema.studies, {"id": 99, "name": "unfinished"})
        file = backup(db, tmp_path / "copy.sqlite")
    assert not list(tmp_path.glob("copy.sqlite-*"))
    with Database.open(file) as copy:
        assert contents(copy) == before


def test_nothing_is_overwritten_unasked(db, tmp_path):
    file = backup(db, tmp_path / "copy.sqlite")
    store(db, bond_tests(3))
    with pytest.raises(StorageError, match="exists"):
        backup(db, file)
    with pytest.raises(StorageError, match="already holds data"):
        restore(file, db.url)
    assert count_rows(db, "specimens") == 3


def test_a_file_that_is_no_backup_is_named_and_makes_no_database(tmp_path):
    (tmp_path / "notes.txt").write_text("not a backup\n" * 20)
    with pytest.raises(StorageError, match=r"notes\.txt: this is not a benchdb database"):
        restore(tmp_path / "notes.txt", tmp_path / "new.sqlite")
    assert not (tmp_path / "new.sqlite").exists()


def test_a_backup_is_in_wal_mode_only_once_it_is_written_to(db, tmp_path):
    def mode():
        with closing(sqlite3.connect(file)) as connection:
            return connection.execute("PRAGMA journal_mode").fetchone()[0]

    file = backup(db, tmp_path / "copy.sqlite")
    assert not list(tmp_path.glob(".*"))
    with Database.open(file) as copy:
        assert mode() == "delete"
        store(copy, bond_tests(1))
    assert mode() == "wal"


def test_a_database_copied_with_its_wal_file_restores_whole(migrated, tmp_path):
    live = shutil.copy(migrated("sqlite"), tmp_path / "live")
    with closing(sqlite3.connect(live, isolation_level=None)) as other_program:
        other_program.execute("INSERT INTO studies VALUES (1, 'Only in the log')")
        for ending in ("", "-wal"):
            shutil.copy(f"{live}{ending}", tmp_path / f"copy{ending}")
    with Database.open(restore(tmp_path / "copy", tmp_path / "new")) as restored:
        assert count_rows(restored, "studies") == 1


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_names_from_before_the_limit_do_not_bar_the_way_to_postgresql(
    migrated, new_url, tmp_path, caplog, engine
):
    target = new_url(engine)
    long = random.Random(0).randbytes(1800).hex()  # PostgreSQL compresses what it can
    names = [f"{long}a", f"{long}b", long[:2000], "a\0b"]
    with Database.open(shutil.copy(migrated("sqlite"), tmp_path / "old")) as old, old.write() as to:
        insert_columns(to, schema.studies, {"id": [1, 2, 3, 4], "name": names})
    restore(old.url, target)
    with Database.open(target) as new, new.read() as connection:
        now = connection.scalars(sa.select(schema.studies.c.name).order_by("id")).all()
    if engine == "sqlite":
        assert now == names and not caplog.messages
    else:
        assert [len(name) for name in now] == [500, 500, 2000, 3] and now[0] != now[1]
        assert len(caplog.messages) == 3 and "3,601 letters" in caplog.messages[0]
