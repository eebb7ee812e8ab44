"""Which studies to check first."""

from types import SimpleNamespace

import numpy as np
import pytest

from benchdb.api.bench import Bench
from benchdb.quality.curation.study_groups import list_members
from benchdb.quality.review import list_flags
from benchdb.stats.influence import worth_checking
from tests.quality.made_up import add


def track_with(members, **ratios):
    """A made-up track on these rows, with each model's ratios."""
    sample = SimpleNamespace(
        track=SimpleNamespace(id="made-up", kind="flexure"),
        specimens=members,
        judged=lambda model: np.array(ratios[model]),
    )
    return sample, list(ratios), "demerit_points"


def test_the_decisive_come_first_then_the_doubtful_and_a_check_takes_a_study_off(db):
    add(
        db,
        {"study": "Decisive 2001", "moment_knm": 51},
        {"study": "Flagged 2002", "moment_knm": 52, "steel_modulus_gpa": 500},
        {"study": "Sound 2003", "moment_knm": 53},
        {"study": "Disputed 2004", "moment_knm": 54},
    )
    add(db, {"study": "Disputed 2004", "moment_knm": 64}, dataset="two")

    def listed():
        members = list_members(db)
        # Points: 0, 2, 0, 0 against 10, 0, 0, 0. The first leads by 200, or trails by 67.
        track = track_with(members[:4], first=[1, 0.8, 1, 1], second=[0.4, 1, 1, 1])
        return worth_checking(members, list_flags(db, severities=["suspect"]), [track])

    assert listed()[["study", "why"]].values.tolist() == [
        ["Decisive 2001", "decides who comes first on made-up"],
        ["Flagged 2002", "1 test flagged"],
        ["Disputed 2004", "1 test disputed"],
    ]
    assert listed()["swing"][0] == pytest.approx(200 + 200 / 3)
    Bench(db).check([1, 2, 5])
    assert listed().empty


def test_an_empty_database_has_nothing_to_check_or_group(db):
    bench = Bench(db)
    assert bench.worth_checking().empty
    assert bench.studies().empty
    assert bench.corrections().empty
    assert bench.apply_corrections(bench.export_corrections()).entries.empty


def test_the_bundled_tests(bundled):
    table = Bench(bundled).worth_checking("shear")
    assert set(table["decides"]) <= {"nsm-shear", ""}
    assert (table["why"] != "").all()
