"""Derived values follow their corrected inputs. All rows are made up."""

import json

import pandas as pd
import pytest

from benchdb.api.bench import Bench
from benchdb.errors import BenchdbError
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import RowFlag
from benchdb.ingest.reading import read_tests
from benchdb.ingest.values.recomputing import keep_corrections_and_derive
from benchdb.storage.database import Database

SECTION = {"web_width_mm": 180, "height_mm": 400, "depth_mm": 360, "fc_mpa": 38.6}
BEAM = {
    "specimen": "B1",
    "technique": "EB",
    "width_mm": 200,
    "height_mm": 300,
    "depth_mm": 250,
    "span_mm": 3000,
    "loading": "4-point",
    "shear_span_ratio": 4,
    "failure_load_kn": 100,
}


def series(result="total_shear_kn", totals=(91, 110.5, 121.7), **more):
    """A control beam and two or three strengthened ones."""
    names = ["REF", "V-200", "V-150", "V-100"][: len(totals)]
    techniques = ["none", *["NSM"] * (len(totals) - 1)]
    return pd.DataFrame(
        {"specimen": names, "technique": techniques, result: totals} | SECTION | more
    )


def loaded_series():
    """Under a load at 900 mm of 2,700 mm, the shear is 2/3 of it: 90, 110 and 120 kN."""
    layout = {"loading": "3-point", "span_mm": 2700, "shear_span_ratio": 2.5}
    return series("failure_load_kn", (135, 165, 180), **layout)


@pytest.fixture
def lab(db):
    return Bench(db)


@pytest.fixture
def other(new_url):
    with Database.open(new_url("sqlite"), create=True) as db:
        yield Bench(db)


def put(bench, table, kind="shear", **more):
    return bench.ingest(table, kind=kind, dataset="lab", outlook=False, **more)


def column(bench, name="frp_shear_kn", kind="shear"):
    return pytest.approx(bench.export(kind)[name].dropna().tolist())


def told(bench):
    return bench.corrections()["what"].iloc[-1]


def flags(bench, specimen):
    table = bench.specimen(specimen).flags
    table = table[table["code"].str.startswith("from-")]
    return sorted(table[["code", "field", "message", "original"]].values.tolist())


def test_the_gain_follows_the_total_in_one_change_and_one_undo(lab, other):
    put(lab, series())
    change = lab.correct("V-200", {"total_shear_kn": 125.5}, "Table 2")
    assert column(lab) == [34.5, 30.7]
    assert told(lab).endswith(
        "Recomputed 1 value: V-200, FRP shear contribution: 19.5 kN → 34.5 kN"
    )
    assert lab.specimen("V-200").values["assumed"] == "frp_shear_kn"
    put(other, series(totals=(91, 125.5, 121.7)))
    assert flags(lab, "V-200") == flags(other, "V-200")
    lab.undo(change)
    assert column(lab) == [19.5, 30.7]


def test_a_control_moves_its_own_series_only(lab):
    second = series(totals=(60, 80, 95))
    put(lab, pd.concat([series(study="A"), second.assign(study="B")], ignore_index=True))
    change = lab.correct("REF", {"total_shear_kn": 95}, "Table 2", study="A")
    assert column(lab) == [15.5, 26.7, 20, 35]
    assert lab.undo(change).restored == 3
    assert column(lab) == [19.5, 30.7, 20, 35]


def test_controls_that_the_import_renamed_are_told_apart(lab):
    both = pd.concat([series(), series(totals=(60, 80, 95), height_mm=380)], ignore_index=True)
    put(lab, both, options=ReadOptions(number_rows=True))
    for total in (65, 70):
        lab.correct("REF (row 4)", {"total_shear_kn": total}, "Table 2")
        assert column(lab) == [19.5, 30.7, 80 - total, 95 - total]


def test_another_control_can_be_named(lab):
    table = series(totals=(91, 110.5, 121.7, 100), control_specimen=["REF", "REF", "REF", "V-100"])
    put(lab, table)
    lab.correct("V-200", {"control_specimen": "V-100"}, "It is of the second batch")
    lab.correct("V-100", {"total_shear_kn": 101}, "Table 2")
    lab.correct("REF", {"total_shear_kn": 90}, "Table 2")
    assert column(lab) == [9.5, 31.7]
    with pytest.raises(BenchdbError, match="no other beam 'X'"):
        lab.correct("V-200", {"control_specimen": "X"}, "r")


def test_a_control_s_shear_given_in_a_column_can_be_corrected(lab):
    put(lab, series(control_shear_kn=91)[1:])
    lab.correct("V-200", {"control_shear_kn": 95}, "Table 2")
    lab.correct("V-200", {"total_shear_kn": 125.5}, "Table 2")
    assert column(lab) == [30.5, 30.7]


def test_a_load_passes_through_the_total_shear_to_the_gain(lab):
    put(lab, loaded_series())
    lab.correct("V-200", {"failure_load_kn": "195000 N"}, "Table 2")
    assert (column(lab, "total_shear_kn"), column(lab)) == ([90, 130, 120], [40, 30])
    lab.correct("REF", {"failure_load_kn": 150}, "Table 2")
    assert column(lab) == [30, 20]
    # a = 2.5 × 270 = 675 mm, so the shear is 3/4 of the load.
    lab.correct("V-200", {"depth_mm": 270}, "Figure 1")
    assert column(lab) == [146.25 - 100, 20]
    lab.correct("V-200", {"span_mm": 3375}, "Figure 1")
    assert column(lab) == [156 - 100, 20]
    lab.correct("REF", {"loading": "4-point"}, "Figure 1")
    assert column(lab) == [156 - 75, 45]
    assert put(lab, loaded_series()).unchanged == 3


@pytest.mark.parametrize(
    ("values", "span", "moment"),
    [
        ({"failure_load_kn": 120}, 1000, 60),
        ({"shear_span_mm": 900}, 900, 45),
        ({"depth_mm": 260}, 1040, 52),
        ({"shear_span_ratio": "3", "failure_load_kn": 120}, 750, 45),
        ({"loading": "uniform"}, 1000, 37.5),
        ({"depth_mm": 260, "shear_span_mm": 1000}, 1000, 50),
        ({"depth_mm": 260, "moment_knm": 55}, 1040, 55),
    ],
)
def test_a_moment_follows_its_load_and_lengths_and_survives_its_file(lab, values, span, moment):
    put(lab, pd.DataFrame([BEAM]), "flexure")
    lab.correct("B1", values, "Table 2")
    assert put(lab, pd.DataFrame([BEAM]), "flexure").unchanged == 1
    assert put(lab, pd.DataFrame([BEAM | {"fc_mpa": 30}]), "flexure").changed == 1
    assert (column(lab, "shear_span_mm", "flexure"), column(lab, "moment_knm", "flexure")) == (
        [span],
        [moment],
    )


def test_plies_and_the_import_s_own_cube_factor(lab):
    row = BEAM | {"plies": 2, "ply_thickness_mm": 0.15, "cube_strength_mpa": 40}
    put(lab, pd.DataFrame([row]), "flexure", options=ReadOptions(cube_factor=0.75))
    lab.correct("B1", {"plies": 3, "cube_strength_mpa": 48}, "Table 1")
    lab.correct("B1", {"ply_thickness_mm": 0.2}, "Table 1")
    values = lab.specimen("B1").values
    assert (values["frp_thickness_mm"], values["fc_mpa"]) == (0.6, 36)


@pytest.mark.parametrize(
    ("code", "original", "moment"),
    [("moment-from-load", "100000", 45), ("load-is-shear", "25", 45)],
)
def test_a_moment_that_a_compilation_s_reader_derived(lab, code, original, moment):
    row = {n: v for n, v in BEAM.items() if n not in ("shear_span_ratio", "failure_load_kn")}
    flag = RowFlag(0, code, "info", "Made up.", "moment_knm", original)
    put(
        lab,
        pd.DataFrame([row | {"shear_span_mm": 1000, "moment_knm": 50}]),
        "flexure",
        flags=[flag],
    )
    for span in (800, 900):
        lab.correct("B1", {"shear_span_mm": span}, "Figure 1")
    assert column(lab, "moment_knm", "flexure") == [moment]


def test_a_value_given_directly_is_never_recomputed(lab):
    table = series(totals=(91, 110.5, 121.7, 135.1), frp_shear_kn=[None, None, None, 44.1])
    put(lab, table)
    for gain in (25, 19.5):  # also when it is back at the source's value
        lab.correct("V-200", {"frp_shear_kn": gain}, "From strain gauges")
    lab.correct("REF", {"total_shear_kn": 95}, "Table 2")
    assert column(lab) == [19.5, 26.7, 44.1]
    assert imported(lab, table)[0] == [19.5, 26.7, 44.1]


def test_correcting_twice_and_back_again(lab):
    put(lab, series())
    for total in (125.5, 130, 110.5):
        lab.correct("V-200", {"total_shear_kn": total}, "Table 2")
        assert put(lab, series()).unchanged == 3
        assert column(lab) == [total - 91, 30.7]
    assert json.loads(lab.export_corrections())["entries"] == []


@pytest.mark.parametrize(
    ("specimen", "values", "message"),
    [
        ("V-200", {"total_shear_kn": 80}, "V-200.*less than its control"),
        ("REF", {"total_shear_kn": 115}, "V-200.*less than its control"),
        ("REF", {"total_shear_kn": None}, "'REF' has no total shear"),
        ("V-200", {"failure_load_kn": None}, "takes failure_load_kn"),
        ("V-200", {"span_mm": 800}, "cannot be negative"),
        ("V-200", {"cube_strength_mpa": 50}, "No value of V-200 .* is derived from"),
        ("V-200", {"control_shear_kn": 50}, "No value of V-200 .* is derived from"),
        ("V-200", {"failure_load_kn": "3 mm"}, "Failure load .* wrong unit"),
        ("V-200", {"failure_load_kn": 165}, "these values already"),
    ],
)
def test_an_impossible_result_is_refused_and_nothing_changes(lab, specimen, values, message):
    put(lab, loaded_series())
    state = lab.state()
    with pytest.raises(BenchdbError, match=message):
        lab.correct(specimen, values, "r")
    assert lab.state() == state


def test_a_recomputed_shear_span_must_fit_the_span(lab):
    put(lab, pd.DataFrame([BEAM]), "flexure")
    with pytest.raises(BenchdbError, match="exceeds span"):
        lab.correct("B1", {"shear_span_ratio": 13}, "r")


def test_repeating_a_correction_that_an_earlier_release_did_not_follow(lab):
    from benchdb.quality.curation.corrections import correct

    put(lab, loaded_series())
    correct(lab.db, lab.specimen("V-200").id, {"shear_span_mm": 675}, "Figure 1")
    assert column(lab) == [20, 30]
    lab.correct("V-200", {"shear_span_mm": 675}, "Figure 1")
    assert column(lab) == [123.75 - 90, 30]


def imported(bench, table):
    """The gains and the flags that an import of the table would store."""
    reading = read_tests(table, kind="shear")
    with bench.db.read() as connection:
        rows = reading.table.assign(dataset="lab")
        rows, _, flags = keep_corrections_and_derive(connection, "shear", rows, reading.flags)
    return pytest.approx(rows["frp_shear_kn"].dropna().tolist()), flags


def test_a_changed_file_is_derived_from_the_corrections_that_stand(lab):
    put(lab, series())
    lab.correct("V-200", {"total_shear_kn": 125.5}, "Table 2")
    assert imported(lab, series(totals=(95, 110.5, 121.7)))[0] == [30.5, 26.7]
    assert imported(lab, series(totals=(95, 114.5, 121.7)))[0] == [19.5, 26.7]
    lab.correct("REF", {"total_shear_kn": 100}, "Table 2")
    gains, flags = imported(lab, series(totals=(91, 110.5, 121.7, 135.1)))
    assert gains == [25.5, 21.7, 35.1]
    assert [f.message[-15:] for f in flags if f.code == "from-control"] == ["of REF, 100 kN."] * 3
    with pytest.raises(BenchdbError, match=r"'V-100' .* less than its control"):
        imported(lab, series(totals=(91, 110.5, 121.7, 95)))


def test_a_beam_added_to_a_file_takes_the_corrected_control(lab):
    put(lab, series())
    lab.correct("REF", {"total_shear_kn": 100}, "Table 2")
    longer = series(totals=(91, 112.5, 121.7, 135.1))
    put(lab, longer)
    assert column(lab) == [12.5, 21.7, 35.1]
    lab.correct("V-200", {"frp_shear_kn": 14}, "From strain gauges")
    assert put(lab, longer).unchanged == 4


def test_a_control_s_correction_waits_for_beams_derived_from_it_later(lab):
    put(lab, series()[:1])
    change = lab.correct("REF", {"total_shear_kn": 95}, "Table 2")
    later = put(lab, series(totals=(95, 110.5, 121.7))).change
    with pytest.raises(BenchdbError, match=f"First undo change {later}"):
        lab.undo(change)


def test_another_lab_recomputes_and_its_values_go_on_following(lab, other):
    for bench in (lab, other):
        put(bench, loaded_series())
    lab.correct("V-200", {"failure_load_kn": 195}, "Table 2")
    lab.check("V-200")
    applied = other.apply_corrections(lab.export_corrections())
    assert set(applied.entries["outcome"]) == {"new"}
    assert "20 kN → 40 kN" in " ".join(applied.entries["detail"])
    assert other.apply_corrections(lab.export_corrections()).change is None
    other.correct("REF", {"failure_load_kn": 150}, "Table 2")
    assert column(other) == [30, 20]
    other.undo()
    other.undo(applied.change)
    assert column(other) == [20, 30]


def test_a_lab_that_holds_an_export_gets_the_recomputed_values(lab, other):
    put(lab, loaded_series())
    put(other, lab.export("shear"))
    lab.correct("REF", {"failure_load_kn": 150}, "Table 2")
    assert other.apply_corrections(lab.export_corrections()).conflicts == 0
    assert (column(other, "total_shear_kn"), column(other)) == ([100, 110, 120], [10, 20])


def test_a_gain_given_after_it_was_recomputed_reaches_the_other_lab(lab, other):
    for bench in (lab, other):
        put(bench, series())
    for values in ({"total_shear_kn": 125.5}, {"frp_shear_kn": 40}):
        lab.correct("V-200", values, "Table 2")
        assert other.apply_corrections(lab.export_corrections()).conflicts == 0
    other.correct("REF", {"total_shear_kn": 95}, "Table 2")
    assert column(other) == [40, 26.7]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (
            lambda bench: bench.correct("V-200", {"total_shear_kn": 93}, "r"),
            "less than its control",
        ),
        (lambda bench: bench.check("V-200"), "V-200, which is checked"),
    ],
)
def test_an_entry_conflicts_if_what_follows_cannot_stand_here(lab, other, edit, message):
    for bench in (lab, other):
        put(bench, series())
    lab.correct("REF", {"total_shear_kn": 95}, "Table 2")
    lab.correct("V-150", {"total_shear_kn": 131}, "Table 2")
    edit(other)
    entries = other.apply_corrections(lab.export_corrections(), skip_conflicts=True).entries
    [conflict] = entries.query("outcome == 'conflict'").itertuples()
    assert (conflict.specimen, message in conflict.detail) == ("REF", True)
    assert other.specimen("V-150").values["frp_shear_kn"] == 40
