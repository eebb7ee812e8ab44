"""Decisions, undo and exchange in combination, one example of each rule. All rows are made up."""

import json

import pandas as pd
import pytest

from benchdb.api.bench import Bench
from benchdb.errors import BenchdbError, UsageError
from benchdb.fields import KINDS, fields_of
from benchdb.ingest.problems import RowFlag
from benchdb.ingest.store.writing import Provenance
from benchdb.quality.curation.values import CANNOT_EXCEED
from benchdb.stats.selection.selection import Selection
from benchdb.storage.database import Database
from tests.quality.made_up import add, groups_of, row_of
from tests.quality.test_derived_values import column, flags, loaded_series, put, series

on_one_engine = pytest.mark.parametrize("url", ["sqlite"], indirect=True)


def joints(bench, *, second_study="Beta 2005", dataset="one", **first):
    rows = [
        {"specimen": "J1", "load_kn": 11.2} | first,
        {"specimen": "J2", "frp_width_mm": 60},
        {"specimen": "J3", "frp_width_mm": 70},
        {"specimen": "J4", "frp_width_mm": 80, "study": second_study},
        {"specimen": "J5", "frp_width_mm": 90, "study": second_study},
    ]
    return add(bench.db, *rows, kind="bond", dataset=dataset)


@pytest.fixture
def a(db):
    return Bench(db)


@pytest.fixture
def b(new_url):
    with Database.open(new_url("sqlite"), create=True) as db:
        yield Bench(db)


def value(bench, name="fc_mpa"):
    return bench.specimen("J1").values[name]


def left_out(bench):
    return row_of(bench.db, specimen="J1")["left_out"]


def send(sender, receiver, **how):
    return receiver.apply_corrections(sender.export_corrections(), **how)


def conflicts(applied):
    return " ".join(applied.entries.query("outcome == 'conflict'")["detail"])


def test_an_include_holds_for_the_values_that_it_was_given_on(a):
    joints(a, load_kn=900)
    change = a.correct("J1", {"load_kn": 11.2}, "Table 2")
    a.exclude("J1", "Doubtful")
    a.include("J1", "It is sound")
    a.undo(change)
    assert (value(a, "load_kn"), left_out(a)) == (900, "bound")
    assert (value(a, "revision"), a.specimen("J1").decisions["revision"].tolist()) == (1, [2, 2])


def test_an_include_that_an_undo_puts_back_keeps_its_own_revision(a):
    joints(a, load_kn=900)
    a.include("J1", "As printed")
    excluded = a.exclude("J1", "Doubtful")
    imported = joints(a, load_kn=990).change
    a.undo(excluded)
    assert left_out(a) == "bound"
    a.undo(imported)
    assert left_out(a) == ""
    assert a.exclusions()[["action", "latest"]].values.tolist() == [
        ["restore", True],
        ["exclude", False],
    ]


def test_undoing_an_exclusion_never_makes_a_copy_count_twice(a):
    add(a.db, {})
    add(a.db, {}, dataset="two")
    for _ in range(2):
        a.exclude("B1", "Which?", dataset="two")
        a.undo()
        assert groups_of(a.db) == [["one/B1", "two/B1"]]
        a.exclude("B1", "Which?", dataset="two")
        a.include("B1", "A mistake", dataset="two")
    a.include("B1", "A second casting", dataset="two")
    a.exclude("B1", "Which?", dataset="two")
    a.undo()
    assert groups_of(a.db) == []


@pytest.mark.parametrize("between", [[40], [40, 36.5]])
def test_a_correction_that_a_file_overrules_has_ended(a, between):
    joints(a)
    a.correct("J1", {"fc_mpa": 36.5}, "Table 2")
    for fc in [*between, 30]:
        joints(a, fc_mpa=fc)
    assert value(a) == 30
    for _ in range(len(between) + 1):
        a.undo()
    assert (joints(a).change, value(a)) == (None, 36.5)


def test_a_corrected_load_ends_with_the_shear_that_was_derived_from_it(a):
    put(a, loaded_series())
    a.correct("V-200", {"failure_load_kn": 195}, "Table 2")
    put(a, a.export("shear").assign(note="Checked"))
    assert (put(a, loaded_series()).changed, column(a)) == (3, [40, 30])
    put(a, series(totals=(90, 140, 120)))
    put(a, loaded_series())
    assert column(a) == [20, 30]


def test_a_bare_undo_takes_the_exclusion_and_any_undo_can_be_undone(a):
    imported = joints(a).change
    excluded = a.exclude("J1", "It slipped")
    assert (a.undo().undone, left_out(a)) == (excluded, "")
    removal = a.undo()
    assert (removal.undone, removal.removed) == (imported, 5)
    assert f"undo change {removal.change}" in str(removal)
    assert a.imports()["undone_in"].tolist() == [removal.change]
    a.undo(removal.change)
    a.undo(a.corrections()["undone_in"][0])
    assert (len(a.export("bond")), left_out(a)) == (5, "excluded")
    assert not (a.imports()["undone"].any() or a.corrections()["undone"].any())
    with pytest.raises(BenchdbError, match="undone already"):
        a.undo(removal.change)
    assert a.undo(imported).removed == 5


def test_a_redone_import_has_its_provenance_again(a):
    add(a.db, {}, provenance=Provenance(credit="First"))
    add(a.db, {"fc_mpa": 31}, provenance=Provenance(credit="Second"))
    credits, number = [], None
    for _ in range(3):
        number = a.undo(number).change
        credits += a.datasets()["credit"].tolist()
    assert credits == ["First", "Second", "First"]


def test_a_bare_undo_names_a_track_that_it_passes_over(a):
    joints(a)
    a.exclude("J1", "It slipped")
    for width in (50, 70):
        a.save_track("wide", Selection("bond", where=f"frp_width_mm>{width}"))
    assert "Later changes still stand: 3 (Saved the track wide); 4 (" in str(a.undo())
    a.undo(4)
    assert a.track("wide").n == 5
    a.undo(3)
    assert "wide" not in set(a.tracks()["track"])


def test_a_redo_waits_for_a_later_study_of_the_same_name(a):
    joints(a)
    a.split_study("Alpha 2001", specimens=["J3"], name="Pilot")
    undone = a.undo()
    later = a.split_study("Beta 2005", specimens=["J5"], name="Pilot")
    with pytest.raises(BenchdbError, match=f"First undo change {later}"):
        a.undo(undone.change)


def test_a_gain_is_not_derived_again_from_a_control_that_has_changed(a):
    put(a, series())
    given = a.correct("V-200", {"frp_shear_kn": 25}, "From strain gauges")
    control = a.correct("REF", {"total_shear_kn": 95}, "Table 2")
    with pytest.raises(BenchdbError, match=f"First undo change {control}"):
        a.undo(given)
    assert column(a) == [25, 26.7]


def test_an_edit_of_a_revision_that_has_changed_is_refused(a, url, cli):
    joints(a)
    seen = value(a, "revision")
    joints(a, load_kn=14)
    state = a.state()
    for command in (
        "check",
        "exclude --reason r",
        "include --reason r",
        "correct --reason r --set fc_mpa=31",
    ):
        ran = cli("--db", url, *command.split(), "J1", "--revision", seen)
        assert (ran.code, "it is at revision 2, not 1" in ran.err) == (1, True)
    with pytest.raises(UsageError, match="own revision"):
        a.check(["J1", "J2"], revision=2)
    assert a.state() == state
    listed = a.study("Alpha 2001")
    assert a.check(listed["specimen_id"], revision=dict(listed[["specimen_id", "revision"]].values))


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        *(
            (kind, {part: 20, whole: 18})
            for part, whole in CANNOT_EXCEED
            for kind in KINDS
            if {part, whole} <= {field.name for field in fields_of(kind)}
        ),
        ("bond", {"load_kn": None}),
        ("shear", {"frp_shear_kn": None, "total_shear_kn": ""}),
    ],
)
@on_one_engine
def test_correct_refuses_what_ingest_refuses(a, kind, values):
    with pytest.raises(BenchdbError, match=r"cannot exceed|a test needs its"):
        add(a.db, values, kind=kind)
    add(a.db, {}, kind=kind)
    with pytest.raises(BenchdbError, match=r"cannot exceed|needs its result"):
        a.correct("B1", values, "r")


def test_neither_a_file_nor_an_import_combines_values_into_an_invalid_row(a, b):
    joints(a), joints(b, fc_mpa=16)
    a.correct("J1", {"fct_mpa": 20}, "r")
    assert "cannot exceed concrete strength (16 MPa)" in conflicts(send(a, b))
    with pytest.raises(BenchdbError, match="'J1' would be invalid"):
        joints(a, fc_mpa=16)


def test_a_retraction_travels_and_the_wrong_value_does_not_come_back(a, b):
    joints(a), joints(b)
    a.correct("J1", {"fc_mpa": 36.5}, "Table 2")
    a.check("J1")
    old = a.export_corrections()
    b.apply_corrections(old)
    undone = a.undo(2)
    assert "retracted, in change 4" in conflicts(send(b, a))
    assert send(a, b).entries[["outcome", "action"]].values.tolist() == [["new", "retract"]]
    assert (value(a), value(b), send(b, a).conflicts) == (30, 30, 0)
    assert "retracted" in conflicts(b.apply_corrections(old))
    a.undo(undone.change)
    assert (send(a, b).conflicts, value(b)) == (0, 36.5)


def test_every_kind_of_decision_is_retracted_but_not_a_labs_own(a, b):
    joints(a, load_kn=900), joints(b, load_kn=900)
    before = b.export("bond"), b.studies()
    a.include("J1", "As printed"), a.exclude(["J2", "J3"], "It slipped"), a.check("J4")
    a.merge_studies(["Alpha 2001", "Beta 2005"])
    own = b.exclude("J3", "We saw it too")
    send(a, b)
    for _ in range(4):
        a.undo()
    applied = send(a, b, skip_conflicts=True)
    assert applied.entries.query("outcome == 'conflict'")["specimen"].tolist() == ["J3"]
    b.undo(own)
    assert b.export("bond").equals(before[0]) and b.studies().equals(before[1])
    assert json.loads(b.export_corrections())["entries"] == []


def test_a_retraction_gives_a_value_its_flags_back(a, b):
    for bench in (a, b):
        doubled = RowFlag(0, "doubled", "bound", "It seems doubled.", "load_kn")
        add(bench.db, {"specimen": "J1", "assumed": "load_kn"}, kind="bond", flags=[doubled])
    for load in (10, 10.6):
        a.correct("J1", {"load_kn": load}, "Table 2")
        assert (send(a, b).conflicts, value(b, "load_kn"), left_out(b)) == (0, load, "")
    a.undo(), a.undo(), send(a, b)
    assert (value(b, "load_kn"), value(b, "assumed"), left_out(b)) == (21.3, "load_kn", "bound")


@pytest.mark.parametrize(
    ("edits", "from_export"),
    [
        ([("V-200", "failure_load_kn", 195), ("REF", "failure_load_kn", 150)], True),
        ([("V-200", "failure_load_kn", 195), ("V-200", "total_shear_kn", 140)], False),
        ([("V-200", "total_shear_kn", 125.5), ("V-200", "frp_shear_kn", 40)], True),
        ([("V-200", "frp_shear_kn", 40), ("REF", "total_shear_kn", 95)], False),
    ],
)
@pytest.mark.slow
@on_one_engine
def test_derived_values_follow_retractions(a, b, edits, from_export):
    put(a, loaded_series())
    put(b, a.export("shear") if from_export else loaded_series())
    before = flags(b, "V-200")

    def exchange():
        assert conflicts(send(a, b)) == ""
        pd.testing.assert_frame_equal(*(x.export("shear").filter(regex="_kn$") for x in (a, b)))

    for specimen, name, number in edits:
        a.correct(specimen, {name: number}, "Table 2")
        exchange()
    a.undo(), exchange(), a.undo(), exchange()
    assert column(b) == [20, 30]
    assert [flag[:2] for flag in flags(b, "V-200")] == [flag[:2] for flag in before]
    if not from_export:
        b.correct("REF", {"failure_load_kn": 150}, "Table 2")
        assert column(b) == [10, 20]


def test_a_study_of_the_same_name_is_a_conflict(a, b):
    joints(a), joints(b, second_study="Pilot")
    a.split_study("Alpha 2001", specimens=["J3"], name="Pilot")
    assert "Here Pilot is another study" in conflicts(send(a, b, skip_conflicts=True))
    assert b.studies()[["study", "tests"]].values.tolist() == [["Alpha 2001", 3], ["Pilot", 2]]


@on_one_engine
def test_an_edit_that_leaves_a_gain_behind_names_the_beams(a):
    beams = pd.DataFrame({"specimen": ["C0", "S1", "S2"], "technique": ["none", "EB", "EB"]})
    beams = beams.assign(study="Made up 2020", total_shear_kn=[100, 150, 170])
    where = {"kind": "shear", "dataset": "lab"}

    def told(table, **more):
        return " ".join(a.ingest(table, **where, **more).notices)

    a.ingest(beams, **where)
    assert "no longer agrees" not in told(beams.assign(total_shear_kn=[110, 150, 170]))
    assert "V_f of S1, S2 was" in told(beams[:1].assign(total_shear_kn=120), dry_run=True)
    given = beams.assign(total_shear_kn=[110, 180, 170], frp_shear_kn=[None, 40, 60])
    assert "V_f of S1 was" in told(given)

    a.ingest(beams.assign(frp_shear_kn=[None, 50, 70]), **where)
    change = a.correct("C0", {"total_shear_kn": 101}, "Table 2")
    assert "V_f of S1, S2 was" in a.corrections().set_index("number").at[change, "what"]


@on_one_engine
def test_a_corrected_test_counts_before_its_uncorrected_copy_and_the_import_tells_of_it(a):
    rows = pd.DataFrame({"specimen": ["B1", "B2"], "load_kn": [21.3, 24.7], "fc_mpa": [31, 33]})
    rows = rows.assign(technique="EB", frp_width_mm=50, frp_thickness_mm=1.2, frp_modulus_gpa=165)
    rows = rows.assign(bond_length_mm=[150, 250], concrete_width_mm=150, frp_strength_mpa=2800)
    a.ingest(rows.assign(study="Alpha 2020"), kind="bond", dataset="lab")
    a.correct("B1", {"load_kn": 25}, "Table 2")
    report = a.ingest(rows.assign(study="Alpha et al. 2020"), kind="bond", dataset="lab")
    assert len(report.outlook.repeats) == 2
    assert sorted(a.sample(Selection("bond")).specimens["load_kn"]) == [24.7, 25]
