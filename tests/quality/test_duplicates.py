"""What is one test, what is two, and which row counts."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from benchdb.ingest.problems import RowFlag
from benchdb.quality.duplicates import matching, names
from benchdb.quality.duplicates.groups import find_groups
from benchdb.quality.review import list_duplicates, list_flags
from benchdb.storage.database import Database
from tests.quality.made_up import add, flags_of, groups_of, table

OTHER = {"study": "Omega 2015", "specimen": "X9"}
NAMELESS = {"study": None, "specimen": "row 2"}


def one_test(first, second, kind="flexure"):
    group, _ = find_groups(table(kind, [first, second]), kind)
    return group[0] == group[1] >= 0


@pytest.mark.parametrize(
    "second",
    [
        {"dataset": "two"},
        {"dataset": "two", "specimen": "b-l", "study": "J. Alpha et al. (2002)", "moment_knm": 29},
        {"dataset": "two", "moment_knm": 70, "frp_thickness_mm": 0.4, "width_mm": 201},
        {"dataset": "two", "study": None, "moment_knm": 70},
        {"specimen": "B-1"},
        {"study": "Omega 2015", "steel_area_mm2": 800},
        OTHER,
        OTHER | {"moment_knm": 58.27, "frp_thickness_mm": 0.167},
        {"study": "Alpha and Beta 2009", "specimen": "X9", "fc_mpa": 37.5},
    ],
)
def test_the_same_beam(second):
    assert one_test({}, second)


@pytest.mark.parametrize(
    "second",
    [
        {"specimen": "B2"},  # a replicate, even with an equal result
        {"specimen": "B2", "moment_knm": 59.1},
        {"specimen": "b1", "moment_knm": 59.1},
        {"study": "Alpha 2002", "moment_knm": 59.1},  # the file itself tells the studies apart
        {"dataset": "two", "study": "Omega 2001", "moment_knm": 59.1},
        {"dataset": "two", "study": "Alpha 2010", "moment_knm": 59.1},
        {"dataset": "two", "specimen": "B2", "moment_knm": 59.1},
        {"dataset": "two", "height_mm": 320},
        {"dataset": "two", "technique": "NSM"},
        OTHER | {"fc_mpa": 33},  # three digits can tie by chance
    ],
)
def test_another_beam(second):
    assert not one_test({}, second)


def test_four_equal_digits_are_enough_for_a_beam_but_not_for_a_bond_test():
    assert one_test({"moment_knm": 58.27}, OTHER | {"moment_knm": 58.27, "fc_mpa": 33})
    assert not one_test({"load_kn": 21.37}, OTHER | {"load_kn": 21.37, "fc_mpa": 33}, "bond")


def test_two_shear_results_vouch_for_each_other():
    assert one_test({}, OTHER | {"fc_mpa": 33}, "shear")
    assert one_test({}, {"study": "Omega 2015", "frp_shear_kn": None}, "shear")
    assert not one_test({}, OTHER | {"total_shear_kn": 130}, "shear")
    assert not one_test({}, OTHER | {"scheme": "side"}, "shear")


@pytest.mark.parametrize(
    ("strength", "load", "same"),
    [(27.09, 21.3, True), (27.1, 21.3, False), (27.2, 21.3, False), (27.09, 21.34, False)],
)
def test_nameless_rows_are_one_test_only_if_they_differ_in_rounding_alone(strength, load, same):
    second = NAMELESS | {"specimen": "row 9", "fc_mpa": strength, "load_kn": load}
    assert one_test(NAMELESS | {"fc_mpa": 27.1}, second, "bond") == same


def test_row_numbers_are_not_names():
    assert not one_test(NAMELESS, NAMELESS | {"dataset": "two", "load_kn": 25}, "bond")


def test_equal_replicates_are_not_chained_through_their_copies():
    rows = [{"dataset": d, "specimen": s} for d in ("one", "two") for s in ("B1", "B2")]
    group, twins = find_groups(table("flexure", rows), "flexure")
    assert group[0] == group[2] != group[1] == group[3]
    assert [flag.code for flag in twins] == ["identical-replicate"] * 4


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("Altamimi et al", "Al-Tamimi et al. 2011", True),
        ("QuantrilPart_I", "Quantrill el al. 1996", True),
        ("Täljsten 1997", "TALJSTEN (1997)", True),
        ("Garden1998", "Garden et al. 1997", True),
        ("Study A", "Study B", False),
        ("Lab1", "Lab2", False),
        ("Li ZJ 2006", "Wu ZJ 2006", False),
    ],
)
def test_related_studies(first, second, expected):
    assert names.related(first, second) == expected


def crowd(size):
    """Beams of one design, from many studies that all use the same ten names."""
    random = np.random.default_rng(1)
    return table("flexure", [{}] * size).assign(
        study=[f"S{row // 10}" for row in range(size)],
        specimen=[f"B{row % 10}" for row in range(size)],
        fc_mpa=random.uniform(20, 50, size).round(2),
        moment_knm=random.uniform(50, 70, size).round(2),
    )


def test_copies_are_found_in_a_crowd_where_results_tie_by_chance():
    tests = crowd(2000)
    assert tests["moment_knm"].duplicated().sum() > 500
    copies = tests.iloc[[5, 700, 1500]].assign(dataset="two")
    copies.loc[700, ["study", "specimen"]] = ["Elsewhere", "renamed"]
    copies.loc[1500, "moment_knm"] = 31.0
    group, _ = find_groups(pd.concat([tests, copies], ignore_index=True), "flexure")
    assert list(group[[5, 700, 1500]]) == list(group[2000:])
    assert (group[2000:] >= 0).all()
    assert (group >= 0).sum() < 0.01 * len(group)


def test_comparisons_are_bounded_for_each_row_even_if_all_rows_are_equal(monkeypatch):
    compared, classify = [], matching._classify_pairs
    monkeypatch.setattr(
        matching,
        "_classify_pairs",
        lambda rows, a, b: compared.append(len(a)) or classify(rows, a, b),
    )
    group, _ = find_groups(crowd(2000).assign(fc_mpa=30.0, moment_knm=58.3), "flexure")
    assert (group >= 0).all()
    assert sum(compared) <= 3 * matching.NEIGHBOURS * 2000


def test_disagreements_are_shown_and_flagged_on_both_rows(db):
    add(db, {})
    add(db, {"moment_knm": 70, "fc_mpa": 24, "failure_mode": "frp-rupture"}, dataset="two")
    assert list_duplicates(db)["disagreement"].tolist() == [
        "",
        "moment_knm 70 against 58.3; failure_mode frp-rupture against ic-debonding; "
        "fc_mpa 24 against 30",
    ]
    flags = list_flags(db, codes=["duplicates-disagree"])
    assert flags["dataset"].tolist() == ["one", "one", "two", "two"]
    assert flags["message"][0] == (
        "Failure moment is 58.3 kNm, but 70 kNm for the same test in two (B1)."
    )


def test_a_broader_failure_mode_is_no_disagreement(db):
    add(db, {"failure_mode": "cover-separation"})
    add(db, {"failure_mode": "end-debonding"}, dataset="two")
    assert groups_of(db) == [["one/B1", "two/B1"]]
    assert flags_of(db) == set()


def test_rank_rests_on_bounds_then_doubts_then_completeness(db):
    full = {"cover_mm": 25, "bar_diameter_mm": 16}
    doubt = [RowFlag(0, "doubt", "suspect", "Made up.", "moment_knm")]
    add(db, full | {"moment_knm": 99}, dataset="a-bound")
    add(db, full, dataset="b-doubted", flags=doubt)
    add(db, {}, dataset="c-sparse")
    add(db, full, dataset="d-full")
    assert groups_of(db) == [["d-full/B1", "c-sparse/B1", "b-doubted/B1", "a-bound/B1"]]
    assert list_duplicates(db, datasets=["a-bound"])["counts"].tolist() == [1, 0, 0, 0]


@pytest.mark.slow
def test_the_order_of_imports_does_not_matter(new_url):
    files = {
        "one": [{}, {"specimen": "B2"}],
        "two": [OTHER],
        "three": [{"specimen": "B2", "moment_knm": 61}],
    }
    outcomes = []
    for order in list(permutations(files))[::2]:
        with Database.open(new_url("sqlite"), create=True) as db:
            for dataset in order:
                add(db, *files[dataset], dataset=dataset)
            outcomes.append((groups_of(db), sorted(list_flags(db)["message"])))
    assert outcomes[0][0] == [["one/B1", "two/X9"], ["one/B2", "three/B2"]]
    assert outcomes[0] == outcomes[1] == outcomes[2]
