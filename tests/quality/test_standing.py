"""Verdicts through edits, undos and users' decisions."""

import json
from importlib.resources import files

import pandas as pd
import pytest
import sqlalchemy as sa

from benchdb.errors import BenchdbError
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.store.history import undo
from benchdb.quality.exclusions import exclude, find_specimen, list_decisions, restore
from benchdb.quality.inclusion import standing
from benchdb.quality.review import list_flags
from benchdb.quality.screening import screen
from benchdb.storage import schema
from benchdb.storage.changes import record_change
from tests.quality.made_up import add, flags_of, groups_of, row_of

TOO_STRONG = {"moment_knm": 99}


def left_out(db, as_of=None):
    with db.read() as connection:
        return standing(connection, "flexure", as_of=as_of)["left_out"].tolist()


def test_only_a_broken_bound_leaves_a_row_out(db):
    add(
        db,
        TOO_STRONG,
        {"specimen": "B2", "steel_modulus_gpa": 500},
        {"specimen": "B3", "fc_mpa": 35},
    )
    with db.read() as connection:
        table = standing(connection, "flexure")
        assert standing(connection, "bond").empty
    assert table[["left_out", "flags"]].values.tolist() == [
        ["bound", "above-upper-bound"],
        ["", "unusual-value"],
    ]
    assert "99 kNm, is above the section's upper bound, 74.8 kNm" in table["left_out_reason"][0]


def test_an_edit_clears_the_flag_an_undo_brings_it_back_and_history_keeps_both(db):
    wrong, mended = add(db, TOO_STRONG).change, add(db, {}).change
    assert left_out(db) == []
    undo(db, mended)
    assert (left_out(db, wrong), left_out(db, mended), left_out(db)) == (["bound"], [], ["bound"])


def test_undoing_a_copy_dissolves_its_group(db):
    add(db, {})
    copy = add(db, {"moment_knm": 70}, dataset="two").change
    undo(db, copy)
    assert (groups_of(db), flags_of(db)) == ([], set())
    with db.read() as connection:
        assert standing(connection, "flexure", as_of=copy)["duplicate_rank"].tolist() == [1, 2]


def test_screening_again_writes_nothing_and_leaves_other_kinds_alone(db):
    add(db, TOO_STRONG)
    add(db, {}, dataset="two")
    with db.write() as connection:
        tables = (schema.flags, schema.duplicates)
        before = [connection.execute(sa.select(table)).all() for table in tables]
        for kind in ("flexure", "bond"):
            screen(connection, kind, record_change(connection, "screen"))
        assert all(before)
        assert [connection.execute(sa.select(table)).all() for table in tables] == before


def test_an_exclusion_outlasts_an_edit_and_its_reason_is_kept(db):
    add(db, {})
    excluded = exclude(db, find_specimen(db, "B1"), "The jack leaked")
    add(db, {"fc_mpa": 31})
    assert row_of(db)[["left_out", "left_out_reason"]].tolist() == ["excluded", "The jack leaked"]
    restore(db, [find_specimen(db, "B1")], "It did not")
    assert (left_out(db, excluded), left_out(db)) == (["excluded"], [])
    assert list_decisions(db)[["action", "reason", "latest"]].values.tolist() == [
        ["exclude", "The jack leaked", False],
        ["restore", "It did not", True],
    ]


def test_a_restore_overrules_a_bound_only_for_the_values_it_saw(db):
    add(db, TOO_STRONG)
    restore(db, find_specimen(db, "B1"), "Checked against the paper")
    assert row_of(db)[["left_out", "flags"]].tolist() == ["", "above-upper-bound"]
    add(db, {"moment_knm": 990})
    assert row_of(db)["left_out"] == "bound"


def test_a_restore_overrules_a_duplicate_verdict(db):
    add(db, {})
    add(db, {}, dataset="two")
    restore(db, find_specimen(db, "B1", dataset="one"), "It counts already")
    assert groups_of(db) == [["one/B1", "two/B1"]]
    restore(db, find_specimen(db, "B1", dataset="two"), "A second casting")
    assert groups_of(db) == []
    assert pd.isna(row_of(db, "two")["duplicate_group"])


def test_a_restore_never_makes_a_test_count_twice_by_accident(db):
    add(db, TOO_STRONG)
    specimen = find_specimen(db, "B1")
    restore(db, specimen, "Before its twin arrived")
    add(db, {}, dataset="two")
    assert groups_of(db) == [["two/B1", "one/B1"]]
    exclude(db, specimen, "By mistake")
    restore(db, specimen, "Taking that back")
    assert groups_of(db) == [["two/B1", "one/B1"]]


def test_bad_decisions_change_nothing(db):
    add(db, {})
    add(db, {"height_mm": 320}, dataset="two")
    for attempt, cause in [
        (lambda: exclude(db, [1, 77], "Why not"), "no specimen with the id 77"),
        (lambda: exclude(db, 1, "  "), "Give a reason"),
        (lambda: restore(db, [], "Why not"), "at least one"),
        (lambda: find_specimen(db, "B1"), "2 specimens are named 'B1'"),
        (lambda: find_specimen(db, "B11"), "Did you mean B1"),
        (lambda: find_specimen(db, "B1", study="Alpha 2002"), "Did you mean Alpha 2001"),
        (lambda: list_flags(db, datasets=["twoo"]), "Did you mean two"),
        (lambda: list_flags(db, severities=["grave"]), "Unknown severity"),
    ]:
        with pytest.raises(BenchdbError, match=cause):
            attempt()
    assert list_decisions(db).empty


def test_no_bundled_test_breaks_a_bound_or_repeats_another(db):
    for name in ("bianco2006-bond", "bianco2006-shear", "barros-costa-flexure"):
        path = files("benchdb.seed_data") / f"{name}.csv"
        assert ingest(db, str(path), kind=name.rpartition("-")[2], dataset=name).added
    assert list_flags(db, severities=["bound"]).empty
    assert groups_of(db) == []


def test_the_commands(db, url, cli):
    add(db, {}, {"specimen": "B2", **TOO_STRONG})
    add(db, {"moment_knm": 70}, dataset="two")

    def rows(*arguments):
        return json.loads(cli("--db", url, *arguments, "--format", "json").out)

    assert [flag["specimen"] for flag in rows("flags", "--severity", "bound")] == ["B2"]
    assert [(n["code"], n["specimens"]) for n in rows("flags", "--counts", "--dataset", "two")] == [
        ("duplicates-disagree", 1)
    ]
    assert [member["counts"] for member in rows("duplicates")] == [True, False]
    assert rows("duplicates", "--kind", "bond") == rows("flags", "--kind", "bond") == []

    assert cli("--db", url, "exclude", "B1").code == 2
    assert cli("--db", url, "exclude", "B1", "--reason", "Which?").code == 1
    said = cli("--db", url, "exclude", "B1", "--dataset", "one", "--reason", "Misprint").err
    assert "is left out, but the same test counts as B1 (id 3, Alpha 2001, in two)" in said
    assert [member["counts"] for member in rows("duplicates")] == [False, True]
    assert "counts in statistics" in cli("--db", url, "include", "B2", "--reason", "True").err
    assert "of its own" in cli("--db", url, "include", "--id", 3, "--reason", "Another").err
    assert [row["reason"] for row in rows("exclusions")] == ["Misprint", "True", "Another"]
