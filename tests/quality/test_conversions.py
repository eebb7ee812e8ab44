"""Repeats that were converted on their way into another file, and replicates that were not."""

import numpy as np
import pandas as pd
import pytest

from benchdb.quality.duplicates.groups import find_groups
from benchdb.quality.review import find_repeats, list_duplicates, list_flags
from tests.quality.made_up import add, table

LOADS = (13.37, 15.82, 16.49, 17.26, 19.73, 21.18)
SERIES = [
    {"study": None, "specimen": str(n), "fc_mpa": 43.5, "load_kn": load}
    | {"frp_width_mm": (76.2, 101.6)[n // 3], "bond_length_mm": (127, 152.4, 203.2)[n % 3]}
    for n, load in enumerate(LOADS)
]


def copied(change, rows=SERIES, **constants):
    own = {"dataset": "two"} | constants
    return [row | {"specimen": f"30{row['specimen']}"} | own | change(row) for row in rows]


def repeats(first, second):
    """For each of the second rows, the position of the first one that it repeats, or -1."""
    group = find_groups(table("bond", [*first, *second]), "bond")[0].tolist()
    ours = group[: len(first)]
    return [ours.index(g) if g >= 0 and g in ours else -1 for g in group[len(first) :]]


def in_inches(row):
    sizes = {name: round(row[name]) for name in ("frp_width_mm", "bond_length_mm")}
    return sizes | {"load_kn": round(round(row["load_kn"] / 4.448, 2) * 4.448, 2), "fc_mpa": 43.4}


@pytest.mark.parametrize(
    "change",
    [
        lambda row: {"fc_mpa": 34.8},
        lambda row: {"fc_mpa": 55.8, "study": "Omega 2015"},
        lambda row: {"fc_mpa": 35.5, "load_kn": round(row["load_kn"], 1)},
        lambda row: {"fc_mpa": 34.8, "dataset": "one"},
        lambda row: {"frp_thickness_mm": 0.1},
        lambda row: {"frp_modulus_gpa": 65, "fc_mpa": 34.8},
        lambda row: {"load_kn": 2 * row["load_kn"]},
        in_inches,
    ],
)
def test_a_converted_series_is_found_row_for_row(change):
    assert repeats(SERIES, copied(change)) == [0, 1, 2, 3, 4, 5]


def test_one_factor_is_found_when_each_test_has_its_own_concrete():
    rows = [row | {"fc_mpa": 30.3 + 3.1 * n} for n, row in enumerate(SERIES)]
    again = copied(lambda row: {"fc_mpa": round(0.78 * row["fc_mpa"], 1)}, rows)
    assert repeats(rows, again) == [0, 1, 2, 3, 4, 5]


def test_two_ties_prove_nothing_and_a_study_does_not_repeat_itself():
    assert repeats(SERIES, copied(lambda row: {"fc_mpa": 34.8})[:2]) == [-1, -1]
    named = [row | {"study": "Alpha 2001"} for row in SERIES]
    assert set(repeats(named, copied(lambda row: {"fc_mpa": 34.8}, named, dataset="one"))) == {-1}


def test_replicates_beside_a_converted_series_stay_apart():
    again = copied(lambda row: {"fc_mpa": 34.8})
    others = [row | {"specimen": f"r{row['specimen']}"} for row in again]
    others = [row | {"load_kn": round(row["load_kn"] + 0.03, 2)} for row in others]
    assert repeats(SERIES, again + others) == [0, 1, 2, 3, 4, 5, *[-1] * 6]


def test_labs_that_test_the_same_designs_on_other_concretes_are_not_joined():
    random = np.random.default_rng(3)
    rows = [
        row
        | {"dataset": f"lab {lab}", "specimen": f"{lab}-{row['specimen']}-{copy}", "fc_mpa": fc}
        | {"load_kn": round(row["load_kn"] * random.lognormal(0, 0.08), 2)}
        for lab, fc in enumerate(20 * 1.04 ** np.arange(25))
        for row in SERIES
        for copy in range(3)
    ]
    assert (find_groups(table("bond", rows), "bond")[0] == -1).all()


def test_the_conversion_is_named(db):
    add(db, *SERIES, kind="bond")
    add(db, *copied(lambda row: {"fc_mpa": 34.8}), kind="bond", dataset=None)
    copies = list_duplicates(db).query("not counts")
    assert copies[["dataset", "disagreement", "conversion"]].drop_duplicates().values.tolist() == [
        [
            "two",
            "fc_mpa 34.8 against 43.5",
            "concrete strength × 0.80, as between cube and cylinder",
        ]
    ]
    flags = list_flags(db, codes=["converted-repeat"])
    assert flags["severity"].value_counts().to_dict() == {"suspect": 6, "info": 6}


def test_a_table_s_repeats_are_told_without_storing_it(db):
    new = table("bond", [{"dataset": "two", "load_kn": 9.9}, *copied(lambda row: {"fc_mpa": 34.8})])
    new.index = pd.RangeIndex(10, 17)
    with db.read() as connection:
        assert find_repeats(connection, "bond", new).empty
    add(db, *SERIES, kind="bond")
    with db.read() as connection:
        found = find_repeats(connection, "bond", new)
        assert find_repeats(connection, "bond", table("bond", SERIES)).empty  # they are themselves
        assert find_repeats(connection, "bond", new[:0]).empty
    assert found["specimen"].to_dict() == {11 + n: str(n) for n in range(6)}
    assert set(found["dataset"]) == {"one"}
