"""Revisions, flags, provenance and undo."""

import hashlib

import pandas as pd
import pytest
import sqlalchemy as sa

from benchdb.errors import BenchdbError, UsageError
from benchdb.ingest.export import export_specimens
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.problems import RowFlag
from benchdb.ingest.refusal import Refused
from benchdb.ingest.store.history import list_datasets, list_imports, undo
from benchdb.ingest.store.writing import Provenance
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.storage import schema
from benchdb.storage.changes import latest_change
from benchdb.storage.rows import is_current_row
from benchdb.storage.specimens import load_specimens
from tests.ingest.samples import bonds


def put(db, table, dataset="lab", **options):
    return ingest(db, table, kind="bond", dataset=dataset, **options)


def stored(db, column="load_kn", as_of=None):
    with db.read() as connection:
        table = load_specimens(connection, "bond", as_of=as_of)
    return dict(zip(table["specimen"], table[column], strict=True))


def changes(db):
    with db.read() as connection:
        return latest_change(connection)


def import_flags(db):
    names = {revision: name for name, revision in stored(db, "revision_id").items()}
    query = sa.select(schema.flags).where(
        schema.flags.c.origin == "import", is_current_row(schema.flags)
    )
    with db.read() as connection:
        flags = connection.execute(query).all()
    return sorted((names[f.revision_id], f.code) for f in flags if f.revision_id in names)


def test_the_same_rows_again_record_nothing(db):
    assert put(db, bonds(x="1", y="2")).added == 3
    again = put(db, bonds(y="2", x="1").iloc[::-1])
    assert (again.unchanged, again.change, changes(db)) == (3, None, 1)


def test_a_changed_row_is_a_new_revision_and_absent_rows_stay(db):
    first = put(db, bonds(fc_mpa=30))
    report = put(db, bonds(specimen=["A", "B", "D"], load_kn=[10, 20, 13], fc_mpa=[30, None, 30]))
    assert report.rows["outcome"].tolist() == ["unchanged", "changed", "added"]
    assert report.rows["detail"][1] == "fc_mpa: 30 → blank; load_kn: 11 → 20"
    assert "fc_mpa becomes blank in 1 specimen" in report.notices[0]
    assert stored(db) == {"A": 10, "B": 20, "C": 12, "D": 13}
    assert stored(db, "revision") == {"A": 1, "B": 2, "C": 1, "D": 1}
    assert stored(db, as_of=first.change) == {"A": 10, "B": 11, "C": 12}


def test_a_name_is_unique_only_within_its_dataset_and_study(db):
    same = bonds(specimen="A", study=["One", "Two", None])
    assert [put(db, same, name).added for name in ("lab", "other", "lab")] == [3, 3, 0]


def test_one_bad_row_stores_nothing_unless_it_is_skipped(db, tmp_path):
    table, file = bonds(load_kn=[10, -1, 12], Lab="=x"), tmp_path / "refused.csv"
    with pytest.raises(Refused) as refused:
        put(db, table, refused_file=file)
    assert (refused.value.report.added, changes(db), file.exists()) == (2, 0, False)

    report = put(db, table, skip_invalid=True, refused_file=file)
    assert (report.added, report.refused, stored(db)) == (2, 1, {"A": 10, "C": 12})
    text = file.read_text(encoding="utf-8")
    assert "Row 2: load_kn: -1 kN is impossible" in text
    file.write_text(text.replace("'-1", "11"), encoding="utf-8")
    assert put(db, file).added == 1
    assert put(db, bonds(Lab="=x")).unchanged == 3


def test_skipping_does_not_pass_over_a_doubt_about_a_column(db):
    with pytest.raises(Refused, match="no unit is known"):
        put(db, bonds(fc=30), skip_invalid=True)


def test_a_failure_while_writing_leaves_nothing(db, monkeypatch):
    def fail(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("benchdb.ingest.pipeline.screen", fail)
    with pytest.raises(KeyboardInterrupt):
        put(db, bonds())
    assert (stored(db), changes(db)) == ({}, 0)


def test_a_modulus_off_by_a_thousand_is_flagged_in_a_dry_run_and_an_import(db):
    table = bonds(frp_modulus_gpa=[165, 165000, 165], concrete_modulus_gpa=[30, 30, 30000])
    dry = put(db, table, dry_run=True)
    assert (dry.added, dry.flagged, changes(db)) == (3, 2, 0)
    assert "FRP modulus" in dry.rows["detail"][1]
    assert put(db, table).flagged == 2


def test_the_dataset_must_be_named(db):
    for dataset in (None, " "):
        with pytest.raises(UsageError, match="dataset"):
            put(db, bonds(), dataset)


def test_only_a_changed_row_is_rescored_and_an_undo_brings_its_scores_back(db):
    registry, models = load_registry(), ["chenteng2001-bond"]
    put(db, bonds())
    assert score(db, registry, models=models).computed == 3
    put(db, bonds(fc_mpa=[None, 30, None]))
    assert score(db, registry, models=models).computed == 1
    undo(db)
    assert score(db, registry, models=models).computed == 0


def test_undoing_in_turn_and_importing_again(db):
    first = put(db, bonds()).change
    second = put(db, bonds(specimen=["A", "B", "D"], load_kn=[10, 20, 13])).change
    third = put(db, bonds(load_kn=[10, 30, 12])).change
    with pytest.raises(BenchdbError, match=f"such as 'B'.*undo import {third}, then {second}"):
        undo(db, first)
    undo(db)
    assert stored(db) == {"A": 10, "B": 20, "C": 12, "D": 13}
    report = undo(db)
    assert (report.undone, report.removed, report.restored) == (second, 1, 1)
    assert stored(db, "revision") == {"A": 1, "B": 1, "C": 1}
    undo(db, first)
    assert stored(db) == {}
    assert list_datasets(db).empty
    assert stored(db, as_of=third)["B"] == 30
    for number, cause in ((None, "no import to undo"), (first, "already"), (99, "no import 99")):
        with pytest.raises(BenchdbError, match=cause):
            undo(db, number)
    assert put(db, bonds()).added == 3
    assert stored(db, "revision") == {"A": 2, "B": 4, "C": 2}
    assert list_imports(db)["undone"].tolist() == [True, True, True, False]


def test_an_earlier_import_of_other_specimens_can_be_undone(db):
    first = put(db, bonds()).change
    put(db, bonds(specimen=["D", "E", "F"]))
    undo(db, first)
    assert list(stored(db)) == ["D", "E", "F"]


FLAGS = [
    RowFlag(0, "doubled", "bound", "The load seems doubled.", "load_kn"),
    RowFlag(1, "corrected", "info", "It was 3.", "fc_mpa", "3"),
    RowFlag(2, "inferred", "suspect", "The study is inferred."),
]


def test_import_flags_last_as_long_as_their_values(db):
    put(db, bonds(fc_mpa=30), flags=FLAGS)
    held = import_flags(db)
    assert held == [("A", "doubled"), ("B", "corrected"), ("C", "inferred")]
    exported = export_specimens(db, "bond")
    assert put(db, exported).change is None
    assert put(db, exported.assign(note="checked")).changed == 3
    assert import_flags(db) == held
    report = put(db, exported.assign(load_kn=5))
    assert import_flags(db) == held[1:]
    assert "The flag doubled ends on 1 specimen whose load_kn changed." in report.notices
    undo(db)
    assert import_flags(db) == held


def test_a_reader_can_restate_its_flags_without_a_new_revision(db):
    put(db, bonds(), flags=FLAGS[:2])
    assert put(db, bonds(), flags=FLAGS[:2]).change is None
    assert put(db, bonds(), flags=FLAGS[1:]).changed == 2
    assert import_flags(db) == [("B", "corrected"), ("C", "inferred")]
    assert set(stored(db, "revision").values()) == {1}
    undo(db)
    assert import_flags(db) == [("A", "doubled"), ("B", "corrected")]


def test_flags_and_conversions_stay_with_their_rows_when_others_are_skipped(db):
    table = bonds(load_kn=[-1, 11, 12], cube_strength_mpa=[50, 50, None])
    put(db, table, flags=[FLAGS[0], FLAGS[2]], skip_invalid=True)
    assert import_flags(db) == [("B", "from-cube"), ("C", "inferred")]


def test_provenance_follows_the_last_import_that_stands(db, read):
    def about():
        return list_datasets(db).loc[0, ["origin", "licence", "checksum"]].fillna("").tolist()

    one, two = (read.file(f"specimen,load_kn\nA,{n}\n", f"{n}.csv") for n in (1, 2))
    sums = [hashlib.sha256(file.read_bytes()).hexdigest() for file in (one, two)]
    put(db, one)
    put(db, two, provenance=Provenance(licence="CC BY"))
    assert about() == ["2.csv", "CC BY", sums[1]]
    undo(db)
    assert about() == ["1.csv", "", sums[0]]
    put(db, one, provenance=Provenance(origin="A thesis"))
    put(db, two)
    assert about() == ["A thesis", "", sums[1]]


def test_more_rows_than_a_statement_has_variables(db):
    table = pd.DataFrame({"specimen": range(1200), "study": range(1200), "load_kn": 10})
    put(db, table)
    assert put(db, table.assign(load_kn=11)).changed == 1200
    assert undo(db).restored == 1200
    assert set(stored(db).values()) == {10}


def test_screening_takes_the_written_rows_as_it_would_read_them(db, monkeypatch):
    def compared(connection, kind, **how):
        tests = load_specimens(connection, kind, **how)
        sizes.append(len(how.pop("written")))
        pd.testing.assert_frame_equal(tests, load_specimens(connection, kind, **how))
        return tests

    sizes = []
    monkeypatch.setattr("benchdb.quality.screening.load_specimens", compared)
    ingest(db, bonds(study=None, technique="EB"), kind="bond", dataset="one")
    ingest(db, bonds(study=None, technique=["EB", "NSM", "EB"]), kind="bond", dataset="one")
    ingest(db, bonds(), kind="bond", dataset="two")
    assert sizes == [3, 1, 3]
