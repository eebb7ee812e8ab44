"""What a release wrote opens whole, on both engines, and its reports come again."""

import io
import json
import shutil
from contextlib import contextmanager

import pandas as pd
import pytest
import sqlalchemy as sa

import benchdb
from benchdb._version import METHODS_VERSION
from benchdb.fields import KINDS, fields_of
from benchdb.storage import migrate
from benchdb.storage.database import Database
from benchdb.storage.schema import VERSION_TABLE


@contextmanager
def as_written(database, tmp_path):
    """A connection to a copy of the release's database, and its tables in that release's format."""
    engine = sa.create_engine(f"sqlite:///{shutil.copy(database, tmp_path / 'old.db')}")
    with engine.connect() as connection:
        tables = sa.MetaData()
        tables.reflect(connection)
        yield connection, [t for t in tables.sorted_tables if t.name != VERSION_TABLE]
    engine.dispose()


def copy_unmigrated(database, url, tmp_path):
    """Put a release's database at ``url``, on either engine, in that release's format."""
    if "://" not in url:
        shutil.copy(database, url)
        return
    with (
        as_written(database, tmp_path) as (old, tables),
        Database(url) as db,
        db.migration() as new,
    ):
        migrate.upgrade(new, migrate.stored_revision(old, "the release"))
        for table in tables:
            if rows := old.execute(sa.select(table)).mappings().all():
                new.execute(table.insert(), rows)


@pytest.fixture(params=["database", "backup"])
def lab(request, release, url, tmp_path):
    """The address of the release's lab: its database not yet migrated, or its backup restored."""
    if request.param == "backup":
        benchdb.restore(release / "backup.db", url)
    else:
        copy_unmigrated(release / "lab.db", url, tmp_path)
    return url


def read(text):
    return pd.read_csv(io.StringIO(text))


def assert_reports_come_again(release, lab, cli):
    for line, text in json.loads((release / "reports.json").read_text("utf-8")).items():
        ran = cli("--db", lab, *line.split(), "--format=csv")
        assert ran.code == 0, f"{line}: {ran.err}"
        was = read(text)
        pd.testing.assert_frame_equal(read(ran.out)[was.columns], was, rtol=1e-9, obj=line)


@pytest.mark.slow
def test_it_opens_whole_and_repeats_its_reports_also_after_a_rescore(release, lab, cli, tmp_path):
    with (
        as_written(release / "lab.db", tmp_path) as (old, tables),
        Database.open(lab) as db,
        db.read() as new,
    ):
        for table in tables:
            was, now = (set(connection.execute(sa.select(table))) for connection in (old, new))
            assert was <= now, table.name
    assert_reports_come_again(release, lab, cli)
    assert cli("--db", lab, "score").code == 0
    assert_reports_come_again(release, lab, cli)


def test_its_exports_import_whole(release, url):
    with benchdb.connect(url) as bench:
        for kind in KINDS:
            file = release / f"{kind}-export.csv"
            was = pd.read_csv(file, dtype={"specimen": str})
            assert bench.ingest(file, kind=kind).added == len(was)
            now = read(bench.export(kind).to_csv(index=False)).astype({"specimen": str})
            ours = {"dataset", "Oven", *(field.name for field in fields_of(kind))}
            kept = [name for name in was if name in ours]
            pd.testing.assert_frame_equal(now[kept], was[kept], check_dtype=False)
        again = bench.ingest(release / "bond-export.xlsx", kind="bond")
        assert (again.added, again.changed) == (0, 0) and again.unchanged


def test_its_mapping_file_reads_the_same_values(release, tmp_path):
    options = benchdb.ReadOptions.load(release / "mapping.toml")
    with benchdb.connect(shutil.copy(release / "lab.db", tmp_path)) as bench:
        rows = bench.ingest(release / "joints.csv", options=options, dry_run=True).rows
    # The lab edited this one after it first read the file.
    assert rows["specimen"][rows["outcome"] != "unchanged"].tolist() == ["J3"]


def test_its_corrections_file_applies_to_the_same_tests(release, url):
    file = release / "corrections.json"
    if not file.exists():
        pytest.skip("this release wrote no corrections file")
    options = benchdb.ReadOptions.load(release / "mapping.toml")
    with benchdb.connect(url) as bench:
        bench.ingest(release / "joints.csv", options=options)
        bench.apply_corrections(file)
        joints = bench.export("bond").set_index("specimen")
        assert joints.loc["J4", "fc_mpa"] == 36.5
        assert bench.exclusions()["specimen"].tolist() == ["J7"]
        assert "Made-up lab B" not in set(bench.studies("bond")["study"])


def test_its_runs_keep_their_methods_and_a_new_run_records_a_later_version(release, lab):
    with benchdb.connect(lab) as bench:
        old = bench.runs()
        bench.score(models=["chenteng2001-bond"], force=True)
        new = bench.runs().iloc[0]
    assert set(old["methods"]) == {{"cec0f6b": 1, "1675126": 2}[release.name]}
    assert new["methods"] == METHODS_VERSION
    assert new["software"] == f"benchdb {benchdb.__version__}"
    assert new["software"] not in set(old["software"]), "raise the version after a release"
