"""Batches of one laboratory are different tests; rounded copies are not. The rows are made up."""

import numpy as np
import pandas as pd
import pytest

from benchdb.api.bench import Bench
from benchdb.quality import screening
from benchdb.quality.duplicates import groups
from benchdb.quality.duplicates.groups import find_groups
from benchdb.quality.inclusion import standing
from tests.quality.made_up import SOUND, add, groups_of, table

DRY, SOAKED = (24.1, 22.9, 25.3), (16.2, 17.8, 15.1)


def batch(loads, **shared):
    return [{"specimen": str(n), "load_kn": load} | shared for n, load in enumerate(loads, 1)]


def put(db, rows, **more):
    rows = pd.DataFrame([SOUND["bond"] | row for row in rows])
    return Bench(db).ingest(rows, kind="bond", **more)


def merged(kind, rows):
    group = find_groups(table(kind, rows), kind)[0]
    return int((group >= 0).sum()) - len(set(group[group >= 0]))


@pytest.mark.parametrize("study", [None, "Our laboratory 2026"])
def test_two_batches_of_one_file_with_the_same_names_all_count(db, study):
    rows = batch(DRY, dataset="dry", study=study) + batch(SOAKED, dataset="soaked", study=study)
    for dry_run in (True, False, False):
        assert put(db, rows, dry_run=dry_run).outlook.repeated == 0
    assert groups_of(db) == []


def test_a_batch_added_to_a_file_later_is_of_that_file(db):
    put(db, batch(DRY, dataset="dry"))
    put(db, batch(DRY, dataset="dry") + batch(SOAKED, dataset="soaked"))
    assert groups_of(db) == []


def test_two_files_with_no_study_need_equal_results():
    dry = batch(DRY, study=None)
    assert merged("bond", dry + batch(SOAKED, study=None, dataset="two")) == 0
    assert merged("bond", dry + batch(DRY, study=None, dataset="two")) == 3


@pytest.mark.parametrize("second", [{"dataset": "two", "study": None}, {"study": "Soaked"}])
@pytest.mark.parametrize("loads", [(24.1, 20.8, 21.5), (20.8, 24.1, 21.5)])
def test_one_equal_result_among_different_ones_is_chance(second, loads):
    first = batch(DRY, study="Dry" if second["study"] else None)
    assert merged("bond", first + batch(loads, **second)) == 0
    assert merged("bond", first + batch(DRY, **second)) == 3


def test_an_export_of_two_compilations_keeps_their_disputed_copies_together(db):
    loads = (*DRY, 19.7, 27.4)
    put(db, batch(loads, dataset="one") + batch((*DRY, 30.2, 12.6), dataset="two"))
    assert len(groups_of(db)) == 5


def test_every_merge_within_a_file_is_told_by_name(db):
    rows = batch(DRY) + batch(DRY[:2], study="Omega 2015")
    dry, real = (put(db, rows, dataset="lab", dry_run=dry).outlook for dry in (True, False))
    assert len(groups_of(db)) == real.repeated == 2
    assert (
        dry.repeats_told() == real.repeats_told() == "Rows taken as copies of others in this file: "
        "row 4, '1' (Omega 2015) repeats '1' (Alpha 2001); "
        "row 5, '2' (Omega 2015) repeats '2' (Alpha 2001). Statistics count each test once."
    )
    told = put(db, rows, dataset="again").outlook.repeats_told()
    assert told.startswith("Tests that repeat stored ones: 5 of 5 (5 in lab). Rows taken as")


def beams(gains, control=61.3, **shared):
    return [
        {"specimen": f"B{n}", "frp_spacing_mm": 100 + 50 * n, "fc_mpa": 31.4}
        | {"frp_shear_kn": gain, "total_shear_kn": control + gain}
        | shared
        for n, gain in enumerate(gains)
    ]


def rounded(rows):
    return [
        row
        | {name: float(round(row[name])) for name in ("frp_shear_kn", "total_shear_kn", "fc_mpa")}
        | {"specimen": f"copy of {row['specimen']}", "study": None, "dataset": "copies"}
        for row in rows
    ]


GAINS = (41.4, 28.6, 17.3, 8.4)


def test_rounded_copies_are_found_and_the_precise_ones_count(db):
    add(db, *beams(GAINS), kind="shear")
    add(db, *rounded(beams(GAINS)), kind="shear", dataset=None)
    assert groups_of(db) == [[f"one/B{n}", f"copies/copy of B{n}"] for n in range(4)]


def test_a_repeated_series_in_whole_numbers_is_no_copy():
    assert merged("shear", beams(GAINS) + rounded(beams((45.2, 28.9, 13.1, 11.7)))) == 0
    assert merged("shear", beams(GAINS) + rounded(beams(GAINS, frp_thickness_mm=0.4))[2:]) == 0


def test_small_loads_in_whole_numbers_match_too_easily_to_be_evidence():
    random = np.random.default_rng(0)
    first, second = random.normal(12, 0.8, (2, 8))
    others = [row | {"specimen": f"X{row['specimen']}"} for row in batch(second.round())]
    others = [row | {"dataset": "two", "study": "Omega 2015"} for row in others]
    assert merged("bond", batch(first.round(2)) + others) == 0


def test_a_database_of_the_earlier_rules_is_regrouped_and_keeps_its_past(db, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(screening, "RULES_VERSION", 2)
        earlier.setattr(groups, "credible_pairs", lambda rows, pairs: pairs)
        put(db, batch(DRY, dataset="dry") + batch(SOAKED, dataset="soaked"))
    change = screening.rescreen(db)
    with db.read() as connection:
        past = standing(connection, "bond", as_of=change - 1)
    assert (past["duplicate_rank"].notna().sum(), groups_of(db)) == (6, [])
