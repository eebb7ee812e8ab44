"""Correcting and checking tests, and handing that work to another lab."""

import json

import pandas as pd
import pytest

from benchdb.api.bench import Bench
from benchdb.errors import BenchdbError
from benchdb.ingest.problems import RowFlag
from benchdb.quality.curation.corrections import keep_corrections
from benchdb.quality.curation.undo import take_back
from benchdb.quality.inclusion import standing
from benchdb.storage.database import Database
from tests.quality.made_up import add, groups_of, row_of, table

BEAMS = [
    {"moment_knm": 99, "assumed": "moment_knm; depth_mm"},
    {"specimen": "B2", "moment_knm": 61.7},
    {"specimen": "B3", "moment_knm": 98.5},
    {"specimen": "C1", "moment_knm": 63.1, "study": "Beta 2002"},
]


@pytest.fixture
def ours(db):
    doubts = [RowFlag(0, "doubt", "suspect", "Made up.", f) for f in ("moment_knm", "fc_mpa")]
    add(db, *BEAMS, flags=doubts)
    return Bench(db)


@pytest.fixture
def theirs(new_url):
    with Database.open(new_url("sqlite"), create=True) as db:
        add(db, *BEAMS[::-1])  # other ids
        yield Bench(db)


def value(bench, name="moment_knm", specimen="B1"):
    return bench.specimen(specimen).values[name]


def test_a_correction_is_a_revision_that_is_screened_and_can_be_undone(ours):
    change = ours.correct("B1", {"moment_knm": 49.5}, "Table 3")
    history = ours.specimen("B1")
    assert (value(ours), value(ours, "assumed"), value(ours, "revision")) == (49.5, "depth_mm", 2)
    assert history.flags[["code", "field", "message"]].values.tolist() == [
        ["doubt", "fc_mpa", "Made up."],
        ["corrected", "moment_knm", "Failure moment: 99 kNm → 49.5 kNm. Table 3"],
    ]
    assert row_of(ours.db)["left_out"] == ""
    with ours.db.read() as connection:
        assert (standing(connection, "flexure", as_of=change - 1)["left_out"] == "bound").sum() == 2
    assert take_back(ours.db, change).restored == 1
    assert (value(ours), value(ours, "revision"), row_of(ours.db)["left_out"]) == (99, 1, "bound")
    assert ours.corrections()[["reason", "undone"]].values.tolist() == [["Table 3", True]]


def test_text_is_read_as_a_cell_is(ours):
    given = {"fc_mpa": "4500 psi", "failure_mode": "IC", "anchored": "yes", "span_mm": ""}
    ours.correct("B2", given, "Section 2")
    assert value(ours, "fc_mpa", "B2") == pytest.approx(31.03, abs=0.005)
    assert value(ours, "anchored", "B2") == 1
    assert pd.isna(value(ours, "span_mm", "B2"))


@pytest.mark.parametrize(
    ("values", "reason", "message"),
    [
        ({"fc_mpa": 31}, " ", "Give a reason"),
        ({"fc_mpa": -3}, "r", "above zero"),
        ({"fc_mpa": float("inf")}, "r", "above zero"),
        ({"fc_mpa": 31, "width_mm": "wide"}, "r", "Width"),
        ({"loading": "sideways"}, "r", "Loading"),
        ({"fc": 31}, "r", "no column 'fc'"),
        ({"study": "Beta 2002"}, "r", "splitting its study"),
        ({"fc_mpa": 30}, "r", "these values already"),
    ],
)
def test_a_bad_correction_stores_nothing(ours, values, reason, message):
    with pytest.raises(BenchdbError, match=message):
        ours.correct("B1", values, reason)
    assert ours.corrections().empty


def test_a_table_that_repeats_the_wrong_value_gets_the_right_one_and_a_third_value_wins(ours):
    ours.correct("B1", {"moment_knm": 40}, "Table 3")
    ours.correct("B1", {"moment_knm": 49.5}, "Misread")
    with ours.db.read() as connection:
        for given, stored, outcome in (
            (99, 49.5, ["kept"]),
            (49.5, 49.5, []),
            (55, 55, ["overruled"]),
        ):
            new = table("flexure", [BEAMS[0] | {"moment_knm": given}])
            new, told = keep_corrections(connection, "flexure", new)
            assert (new["moment_knm"][0], told["outcome"].tolist()) == (stored, outcome)


def test_correcting_a_copy_does_not_make_it_another_test(ours):
    add(ours.db, {"study": "Omega 2015", "specimen": "X9", "moment_knm": 61.7}, dataset="two")
    ours.correct("X9", {"moment_knm": 55}, "Table 1")
    assert groups_of(ours.db) == [["two/X9", "one/B2"]]
    ours.check("B2")
    assert groups_of(ours.db) == [["one/B2", "two/X9"]]


def test_an_edit_clears_a_check_and_its_undo_brings_it_back(ours):
    def marks():
        return row_of(ours.db)[["checked", "doubted"]].tolist()

    ours.check("B1", "Table 3")
    assert marks() == [1, 0]
    change = ours.correct("B1", {"fc_mpa": 31}, "Table 2")
    assert marks() == [0, 1]
    take_back(ours.db, change)
    cleared = ours.check("B1", checked=False)
    assert marks() == [0, 1]
    take_back(ours.db, cleared)
    assert marks() == [1, 0]
    add(ours.db, {"moment_knm": 50})
    assert marks()[0] == 0


@pytest.fixture
def file(ours):
    ours.correct("B1", {"moment_knm": 49.5, "anchored": True}, "Table 3")
    ours.check(["B1", "B2"], "Table 3")
    ours.exclude("C1", "The support slipped")
    ours.include("B3", "Nominal strengths")
    ours.merge_studies(["Alpha 2001", "Beta 2002"], "One thesis")
    return ours.export_corrections()


@pytest.mark.slow
def test_another_lab_reaches_the_same_state_in_one_change_that_it_can_undo(file, theirs):
    assert len(file) < 2000
    assert not any(number in file for number in (b"61.7", b"98.5", b"63.1", b"3000"))
    empty = theirs.export_corrections()
    assert theirs.apply_corrections(file, dry_run=True).change is None
    assert theirs.export_corrections() == empty

    applied = theirs.apply_corrections(file)
    assert set(applied.entries["outcome"]) == {"new"}
    assert sorted(theirs.export_corrections().replace(b",\n", b"\n").splitlines()) == sorted(
        file.replace(b",\n", b"\n").splitlines()
    )
    assert [row_of(theirs.db, specimen=n)["left_out"] for n in ("B1", "B3", "C1")] == [
        *("", "", "excluded")
    ]
    again = theirs.apply_corrections(file)
    assert (set(again.entries["outcome"]), again.change) == ({"held"}, None)
    take_back(theirs.db, applied.change)
    assert (theirs.export_corrections(), value(theirs), len(theirs.studies())) == (empty, 99, 2)


@pytest.mark.slow
def test_conflicts_are_shown_and_nothing_is_stored_unless_they_are_skipped(file, theirs):
    theirs.correct("B1", {"moment_knm": 52}, "Our reading")
    theirs.exclude("B3", "Too strong")
    theirs.merge_studies(["Beta 2002", "Alpha 2001"])
    state = theirs.state()
    refused = theirs.apply_corrections(file)
    assert (refused.change, theirs.state()) == (None, state)
    assert refused.entries.query("outcome == 'conflict'")["detail"].tolist() == [
        "Here it is 52 kNm.",
        "The test has other values here than those they saw.",
        "Here some of its tests were placed in Beta 2002.",
        "Here it was excluded: Too strong",
    ]
    assert theirs.apply_corrections(file, skip_conflicts=True).change
    assert (value(theirs), value(theirs, "anchored")) == (52, 1)


def test_a_restore_does_not_make_a_repeat_count_twice_in_another_lab(file, theirs):
    add(theirs.db, BEAMS[2], dataset="a-copy")
    conflicts = theirs.apply_corrections(file).entries.query("outcome == 'conflict'")
    assert conflicts["detail"].str.contains("count twice").tolist() == [True]


def test_entries_for_a_dataset_that_is_not_held_are_passed_over(file, new_url):
    with Database.open(new_url("sqlite"), create=True) as db:
        applied = Bench(db).apply_corrections(file)
    assert (set(applied.entries["outcome"]), applied.conflicts) == ({"absent"}, 0)


def test_a_damaged_file_is_refused_whole(file, theirs):
    def spoilt(number, **change):
        content = json.loads(file)
        content["entries"][number] |= change
        return json.dumps(content).encode()

    for content, message in [
        (file[:-30], "not a file of corrections"),
        (b"\xff\xfe\x00", "not a file of corrections"),
        (b"[]", "that benchdb exported"),
        (file.replace(b'"version": 1', b'"version": 2'), "Upgrade"),
        (spoilt(1, value=-4), "entry 2: Failure moment .* above zero"),
        (spoilt(1, value=float("nan")), "entry 2: Failure moment"),
        (spoilt(1, field="anchored", was=None, value=False), "same thing as entry 1"),
        (spoilt(2, specimen="\ud800"), "not a file of corrections"),
        (spoilt(2, value=7), "'value' means nothing"),
        (spoilt(2, specimen=7), '"specimen" is missing'),
        (spoilt(2, action=["drop"]), "Its action must be"),
        (spoilt(4, members=[3]), '"dataset" is missing'),
    ]:
        with pytest.raises(BenchdbError, match=message):
            theirs.apply_corrections(content)
    assert theirs.corrections().empty
