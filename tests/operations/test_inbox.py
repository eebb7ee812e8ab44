import random
import time

import pytest

from benchdb.cli.schedule import inbox as inbox_module
from benchdb.cli.schedule.inbox import empty_inbox
from benchdb.errors import StorageError
from benchdb.ingest.store.history import list_datasets, list_imports
from benchdb.storage import schema
from benchdb.storage.rows import insert_columns
from tests.made_up import bond_tests, count_rows

CSV = bond_tests(3).to_csv(index=False, lineterminator="\n")


def drop(inbox, name, text=CSV):
    (inbox / name).parent.mkdir(parents=True, exist_ok=True)
    (inbox / name).write_text(text)


def states(db, inbox, monkeypatch, seconds_later):
    later = time.time() + seconds_later
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: later)
        return {item.file.name: item.state for item in empty_inbox(db, inbox)}


def test_half_copied_files_wait(db, inbox, monkeypatch):
    drop(inbox, "whole.csv")
    drop(inbox, "cut.csv", CSV[:-3])
    drop(inbox, "cut.xlsx", "PK\3\4 and no more")
    drop(inbox, "download.csv.part")
    drop(inbox, "~$open.xlsx")
    waiting = {"cut.csv": "waiting", "cut.xlsx": "waiting"}
    assert states(db, inbox, monkeypatch, 0) == {"whole.csv": "waiting", **waiting}
    assert states(db, inbox, monkeypatch, 60) == {"whole.csv": "imported", **waiting}
    assert (inbox / "imported/whole.csv").read_text() == CSV
    drop(inbox, "cut.csv")
    assert states(db, inbox, monkeypatch, 900) == {"cut.csv": "imported", "cut.xlsx": "refused"}


def test_a_refused_file_is_set_aside_with_its_errors(db, inbox, cli):
    for _ in range(2):
        drop(inbox, "bad.csv", CSV.replace("101.0", "-101.0"))
        assert cli("--db", db.url, "score", "--inbox", inbox, "--settle=0", "--kind=bond").code == 1
    errors = (inbox / "refused/bad.csv.errors.txt").read_text()
    assert "row 3" in errors and "bond_length_mm" in errors
    assert len(list((inbox / "refused").glob("*.csv"))) == 2
    assert count_rows(db, "specimens") == 0


def test_folders_and_mappings_say_where_a_file_belongs(db, inbox):
    drop(inbox, "bond/lab/june.csv")
    drop(inbox, "theirs/july.csv", CSV.replace("load_kn", "Q"))
    drop(
        inbox,
        "theirs/mapping.toml",
        'dataset = "visitors"\n[columns]\nQ = "load_kn"\n[units]\nQ = "N"\n',
    )
    drop(inbox, "unclear.csv", "specimen,fc_mpa\nA,30\n")
    results = {item.file.name: item.state for item in empty_inbox(db, inbox, settle=0)}
    assert results == {"june.csv": "imported", "july.csv": "imported", "unclear.csv": "refused"}
    assert set(list_datasets(db)["dataset"]) == {"lab", "visitors"}
    assert empty_inbox(db, inbox, settle=0) == []


def test_a_database_fault_is_not_blamed_on_the_file(db, inbox, monkeypatch):
    def lose_connection(*_, **__):
        raise StorageError("connection lost")

    drop(inbox, "good.csv")
    monkeypatch.setattr(inbox_module, "ingest", lose_connection)
    with pytest.raises(StorageError):
        empty_inbox(db, inbox, settle=0)
    assert (inbox / "good.csv").exists()


LONG_NAME = random.Random(0).randbytes(1800).hex()


def test_a_name_over_the_limit_is_set_aside_on_either_engine(db, inbox):
    drop(inbox, "bond/a.csv", f"specimen,study,load_kn\nA,{LONG_NAME},10\n")
    drop(inbox, "bond/b.csv")
    assert [item.state for item in empty_inbox(db, inbox, settle=0)] == ["refused", "imported"]
    assert "limit of 500" in (inbox / "refused/bond/a.csv.errors.txt").read_text("utf-8")


def unstorable(db):
    with db.write() as connection:  # too long for PostgreSQL, and twice for SQLite
        insert_columns(connection, schema.studies, {"id": [1, 2], "name": [LONG_NAME] * 2})


@pytest.mark.parametrize(
    ("choke", "cause"), [(unstorable, "cannot hold"), (lambda _: 1 / 0, "ZeroDivisionError")]
)
def test_no_file_blocks_those_after_it(db, inbox, monkeypatch, choke, cause):
    def ingest(db, file, *, name, real=inbox_module.ingest, **options):
        return choke(db) if name == "a.csv" else real(db, file, name=name, **options)

    monkeypatch.setattr(inbox_module, "ingest", ingest)
    drop(inbox, "bond/a.csv")
    drop(inbox, "bond/b.csv")
    assert [item.state for item in empty_inbox(db, inbox, settle=0)] == ["refused", "imported"]
    assert cause in (inbox / "refused/bond/a.csv.errors.txt").read_text("utf-8")


def test_a_file_that_a_run_died_on_gets_one_more_try(db, inbox):
    drop(inbox, "imported/bond/lab/.try-1.once.csv")
    drop(inbox, "imported/.try-2.twice.csv")
    results = {item.file.name: item.state for item in empty_inbox(db, inbox, settle=0)}
    assert results == {"once.csv": "imported", "twice.csv": "refused"}
    assert list_imports(db)[["dataset", "source"]].values.tolist() == [["lab", "once.csv"]]
    assert (inbox / "imported/bond/lab/once.csv").exists()
