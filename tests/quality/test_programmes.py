"""Which studies are one programme, which rows are one series, and a user's word on both."""

import numpy as np
import pytest
import sqlalchemy as sa

from benchdb.errors import BenchdbError
from benchdb.quality import screening
from benchdb.quality.curation.study_groups import list_studies, merge_studies, split_study
from benchdb.quality.curation.undo import take_back
from benchdb.quality.duplicates.groups import replicates
from benchdb.quality.inclusion import programmes
from benchdb.quality.screening import rescreen
from benchdb.quality.studies.inferred_series import find_series
from benchdb.quality.studies.name_matching import StatedStudy, matching_studies
from benchdb.storage.schema.curation import groupings, screenings
from tests.quality.made_up import add, table


def study(name, tests=(), dataset="one", section=0):
    return StatedStudy(name, frozenset(tests), frozenset([dataset]), frozenset([section]))


def merged(*studies):
    return {frozenset(pair) for pair in matching_studies({s.name: s for s in studies})}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Garden1997", "Garden 1997"),
        ("Matthys 2000", "Matthys S 2000"),
        ("Täljsten (1997)", "TALJSTEN, 1997"),
        ("Teng and Yao. 2007", "Teng & Yao 2007"),
        ("Triantafillou andPlevris 1992", "Triantafillou and Plevris 1992"),
        ("Gao 2004", "Gao et al. 2004"),
        ("Al-Tamimi et.al. 2011", "Altamimi et al 2011"),
    ],
)
def test_spellings_that_need_no_other_evidence(first, second):
    assert merged(study(first), study(second, section=1))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Garden 1997", "Garden 1998"),
        ("Mofidi 2014a", "Mofidi 2014b"),
        ("Mofidi 2014", "Mofidi 2014b"),
        ("Liu LG 2004", "Liu QZ 2004"),
        ("Barros and Dias 2006", "Dias and Barros 2006"),
        ("Khalifa and Nanni 2000", "Khalifa and Belarbi 2000"),
        ("Smith 2001 series I", "Smith 2001 series II"),
        ("Lab A 2011", "Lab B 2011"),
        ("Series 1.12", "Series 11.2"),
        ("Roland 2001", "Rol 2001"),
        ("Anderson 2001", "Erson 2001"),
        ("王 2005", "李 2005"),
    ],
)
def test_programmes_that_stay_apart_even_with_one_section(first, second):
    assert not merged(study(first), study(second, dataset="two"))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Wu G 2000", "Wu et al. 2000"),
        ("Ritchie", "Ritchie et al. 1991"),
        ("Rahimi et al. 2001", "Rahimi and Hutchinson 2001"),
    ],
)
def test_a_name_that_says_less_takes_a_shared_section(first, second):
    assert merged(study(first), study(second, dataset="two"))
    assert not merged(study(first), study(second, dataset="two", section=1))


def test_a_name_that_could_stand_for_two_programmes_joins_neither():
    assert not merged(study("Wang et al. 2005"), study("Wang RJ 2005"), study("Wang WW 2005"))
    assert not merged(study("Garden", dataset="two"), study("Garden 1997"), study("Garden 1998"))


def test_shared_tests_merge_studies_but_a_few_reference_beams_or_a_review_do_not():
    first = study("Alpha 2001", range(6))
    assert merged(first, study("Beta and Alpha 2004", range(3, 20)))
    assert merged(first, study("Beta 2004", range(2, 8)))
    assert not merged(first, study("Alpha 2004", range(4, 20)))
    assert not merged(first, study("Beta 2004", range(10, 16)), study("Gamma 2020", range(30)))


def made_up_series():
    """Three labs: two concretes and two sheets, another plate, then the first sheet again."""
    labs = [
        [(150, fc, e, t) for fc in (25.1, 41.3) for e, t in ((230, 0.11), (230, 0.22), (76, 0.17))],
        [(200, fc, 165, 1.2) for fc in (30.2, 33.4, 35.1)],
        [(100, 52.0, 230, 0.11)],
    ]
    names = ("concrete_width_mm", "fc_mpa", "frp_modulus_gpa", "frp_thickness_mm")
    rows = [dict(zip(names, b, strict=True)) for lab in labs for b in lab for _ in range(3)]
    return rows, np.repeat([0, 1, 2], [18, 9, 3])


def test_series_follow_the_rows_and_what_they_share():
    rows, lab = made_up_series()
    assert find_series(table("bond", rows), "bond").tolist() == np.array([0, 18, 27])[lab].tolist()


def test_shuffled_rows_are_not_cut_into_more_series():
    rows, lab = made_up_series()
    order = np.random.default_rng(0).permutation(len(rows))
    found = find_series(table("bond", [rows[n] for n in order]), "bond")
    assert len(set(found)) == len(set(zip(found, lab[order], strict=True))) == 3


def test_rows_with_nothing_in_common_are_not_each_called_a_series():
    rows = [{"fc_mpa": 20.0 + n, "frp_modulus_gpa": 100.0 + n} for n in range(20)]
    assert (find_series(table("bond", rows), "bond") == -1).all()


def beams(name, *moments, **more):
    return [{"study": name, "specimen": f"B{m}", "moment_knm": m} | more for m in moments]


def summary(db, *columns):
    return list_studies(db)[["study", *columns]].values.tolist()


@pytest.fixture
def lab(db):
    add(db, *beams("Alpha 2001", 51, 52), *beams("Beta 2002", 61, 62, 63))
    add(db, *beams("Alpha2001", 52, 53), dataset="two")
    return db


def test_the_list_of_programmes(lab):
    assert summary(lab, "spellings", "datasets", "tests", "rows", "inferred", "basis") == [
        ["Alpha 2001", "Alpha 2001; Alpha2001", "one; two", 3, 4, True, "spellings"],
        ["Beta 2002", "Beta 2002", "one", 3, 3, False, "stated"],
    ]
    assert list_studies(lab, datasets=["two"])["study"].tolist() == ["Alpha 2001"]
    assert list_studies(lab, "bond").empty


def test_a_series_is_inferred_and_takes_the_name_of_the_study_that_it_repeats(db):
    rows, _ = made_up_series()
    rows = [r | {"specimen": f"row {n}", "load_kn": 10.01 + n / 5} for n, r in enumerate(rows, 2)]
    add(db, *(row | {"study": None} for row in rows), kind="bond")
    add(db, *rows[18:24], kind="bond", dataset="two")
    assert summary(db, "tests", "inferred", "basis") == [
        ["Alpha 2001", 9, True, "row order"],
        ["one series at row 2", 18, True, "row order"],
        ["one series at row 29", 3, True, "row order"],
    ]


def test_a_merge_holds_for_later_imports_and_can_be_undone(lab):
    before = summary(lab, "tests", "inferred")
    change = merge_studies(lab, ["Beta 2002", "Alpha2001"], "One thesis")
    assert summary(lab, "tests", "inferred", "basis") == [["Beta 2002", 6, False, "user"]]
    with lab.read() as connection:
        assert programmes(connection, "flexure", as_of=change - 1)["programme"].nunique() == 2
    take_back(lab, change)
    assert summary(lab, "tests", "inferred") == before

    merge_studies(lab, ["Beta 2002", "Alpha 2001"], name="Thesis")
    add(lab, *beams("Alpha 2001", 54), *beams("Beta (2002)", 64), dataset="three")
    assert summary(lab, "tests") == [["Thesis", 8]]


def test_splitting_by_spelling_and_by_specimen(lab):
    first = split_study(lab, "Alpha 2001")
    assert summary(lab, "rows") == [["Alpha 2001", 2], ["Alpha2001", 2], ["Beta 2002", 3]]
    take_back(lab, first)
    split_study(lab, "Alpha 2001", specimen_ids=[2], name="Pilot")
    assert summary(lab, "rows") == [["Alpha 2001", 2], ["Beta 2002", 3], ["Pilot", 2]]


def test_the_part_that_stays_gives_up_a_name_that_leaves(lab):
    split_study(lab, "Alpha 2001", spellings=["Alpha 2001"])
    assert summary(lab, "datasets")[:2] == [["Alpha 2001", "one"], ["Alpha2001", "two"]]


def test_undoing_goes_in_order(lab):
    first = merge_studies(lab, ["Alpha 2001", "Beta 2002"])
    second = split_study(lab, "Alpha 2001", spellings=["Alpha2001"])
    with pytest.raises(BenchdbError, match=f"First undo change {second}"):
        take_back(lab, first)
    take_back(lab, second)
    assert summary(lab, "rows") == [["Alpha 2001", 7]]
    take_back(lab, first)
    assert summary(lab, "basis") == [["Alpha 2001", "spellings"], ["Beta 2002", "stated"]]
    with pytest.raises(BenchdbError, match="undone already"):
        take_back(lab, first)


def test_refusals(lab):
    for attempt, message in [
        (lambda: merge_studies(lab, ["Alpha 2001", "Alpha2001"]), "two different programmes"),
        (lambda: merge_studies(lab, ["Alpha 2001", "Bta 2002"]), "Did you mean Beta 2002"),
        (lambda: split_study(lab, "Beta 2002"), "in one piece"),
        (lambda: split_study(lab, "Beta 2002", spellings=["Beta 2002"]), "the whole of"),
        (lambda: split_study(lab, "Beta 2002", specimen_ids=[1]), "does not hold"),
        (lambda: split_study(lab, "Beta 2002", specimen_ids=[3], name="Alpha 2001"), "another"),
    ]:
        with pytest.raises(BenchdbError, match=message):
            attempt()


def test_newer_rules_screen_again_once_and_leave_the_past_as_it_was(lab, monkeypatch):
    with lab.write() as connection:  # as the first release left it
        connection.execute(sa.delete(groupings))
        connection.execute(sa.delete(screenings))
    assert len(list_studies(lab)) == 2
    change = rescreen(lab)
    with lab.read() as connection:
        old, new = (programmes(connection, "flexure", as_of=n) for n in (change - 1, change))
    assert (old["programme"].nunique(), old["inferred"].any()) == (3, False)
    assert new["programme"].nunique() == 2
    assert rescreen(lab) is None
    monkeypatch.setattr(screening, "RULES_VERSION", screening.RULES_VERSION + 1)
    assert rescreen(lab) == change + 1


def test_replicates_share_a_programme_and_all_inputs():
    rows = [{}, {"load_kn": 25, "failure_mode": "frp-rupture"}, {"fc_mpa": 31}, {}, {}, {}]
    tests = table("bond", rows).assign(programme=["A", "A", "A", "B", None, None])
    assert replicates(tests, "bond").tolist() == [0, 0, -1, -1, -1, -1]
