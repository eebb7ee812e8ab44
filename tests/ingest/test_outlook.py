"""What an import says that it means, and what an export says of each row."""

import io

import pandas as pd
import pytest

import benchdb
from benchdb._util.table_files import write_table
from benchdb.api.bench import Bench
from benchdb.errors import BenchdbError
from benchdb.fields import fields_of
from benchdb.ingest.refusal import Refused


def prisms(**columns):
    """Six made-up bond tests."""
    shared = {"technique": "EB", "fc_mpa": 43.5, "concrete_width_mm": 170, "frp_modulus_gpa": 241}
    own = {
        "specimen": list("ABCDEF"),
        "frp_thickness_mm": 0.19,
        "frp_width_mm": [70, 70, 70, 90, 90, 90],
        "bond_length_mm": [120, 160, 210] * 2,
        "load_kn": [13.37, 15.82, 16.49, 17.26, 19.73, 21.18],
    }
    return pd.DataFrame(own | shared | columns).dropna(axis="columns", how="all")


@pytest.fixture
def bench(db):
    return Bench(db)


def put(bench, table, dataset="first", **more):
    return bench.ingest(table, kind="bond", dataset=dataset, **more)


def test_a_dry_run_and_the_import_tell_the_same_repeats(bench):
    assert put(bench, prisms()).outlook.repeated == 0
    assert put(bench, prisms()).outlook.repeated == 0
    again = prisms(specimen=range(301, 307), fc_mpa=34.8)
    dry, real = (put(bench, again, "second", dry_run=dry).outlook for dry in (True, False))
    assert dry.repeats["specimen"].tolist() == list("ABCDEF")
    assert "repeat stored ones: 6 of 6 (6 in first). In 6 a value is converted" in str(dry)
    assert str(real) == str(dry)


def test_each_model_takes_what_it_then_scores(bench):
    outlook = put(bench, prisms(fc_mpa=[43.5] * 5 + [None])).outlook
    bench.score()
    rows = bench.predictions("bond")
    scored = rows["status"].isin(["ok", "extrapolated"]).groupby(rows["model"]).sum()
    told = outlook.models.set_index("model")["tests"]
    assert told["chenteng2001-bond"] == 5
    assert told[scored.index].to_dict() == scored.to_dict()
    assert outlook.tracks.set_index("track")["tests"]["nsm-bond"] == 0
    assert (outlook.gap.field.name, outlook.gap.tests) == ("fc_mpa", 1)


def test_the_column_most_missed_and_how_to_give_it(bench, cli):
    outlook = put(bench, prisms(fc_mpa=None, Rcm=50), dry_run=True).outlook
    assert "If the column 'Rcm' gives it: --map Rcm=cube_strength_mpa." in str(outlook)
    with pytest.raises(Refused) as refused:
        put(bench, prisms(load_kn=[1, 2, 3, 4, 5, -6]), dry_run=True)
    assert (refused.value.report.outlook.tests, refused.value.report.outlook.gap) == (5, None)
    prisms(technique=None, Lab="Porto").to_csv("t.csv", index=False)
    said = cli("ingest", "t.csv", "--kind", "bond", "--dataset", "t").err
    for words in ("most missed is technique", "--set technique=", "Not used: 'Lab'."):
        assert words in said


def test_a_prediction_names_unused_columns_and_needs_no_names():
    rows = benchdb.predict("chenteng2001-bond", prisms(specimen=None, Lab="Porto"))
    assert rows.attrs["notices"] == ("Not used: 'Lab'.",)
    assert rows["specimen"][0] == "row 1"


def test_a_correction_survives_its_file_and_is_undone_before_its_import(bench):
    first = put(bench, prisms()).change
    bench.correct("A", {"load_kn": 13.73}, "Transposed digits")
    report = put(bench, prisms())
    assert (report.unchanged, "the correction stands (row 1)" in report.notices[-1]) == (6, True)
    with pytest.raises(BenchdbError, match="First undo change"):
        bench.undo(first)
    bench.undo()
    assert bench.export("bond")["load_kn"][0] == 13.37


def test_an_export_says_what_a_report_leaves_out_and_still_comes_back(bench, tmp_path):
    put(bench, prisms())
    put(bench, prisms(specimen=list("uvwxyz")).iloc[1:], "second")
    bench.exclude("A", "Slipped in the grips")
    bench.score(models="chenteng2001-bond")
    export = bench.export("bond")
    assert export["left_out"].value_counts().to_dict() == {"duplicate": 5, "excluded by a user": 1}
    assert export["left_out_reason"][[0, 6]].tolist() == [
        "Slipped in the grips",
        "Repeats first, B",
    ]
    assert bench.export("bond", datasets="second")["left_out"].isna().all()

    counted = benchdb.predict("chenteng2001-bond", export[export["left_out"].isna()])["ratio"]
    report = bench.report("bond").iloc[0]
    assert (report["n"], report["mean"]) == (len(counted), pytest.approx(counted.mean()))
    in_track = bench.export(track="eb-bond")["left_out"].isna().sum()
    assert in_track == len(bench.sample(track="eb-bond").rows) == 5
    assert bench.export(track="nsm-bond").empty
    for suffix in ("csv", "xlsx", "json"):
        write_table(export, file := tmp_path / f"export.{suffix}")
        assert bench.ingest(file, kind="bond", outlook=False).unchanged == 11


def test_an_export_of_the_first_release_is_read_as_it_was(read):
    added = ("steel_area_mm2", "corner_radius_mm", "web_steel_ratio")
    names = [field.name for field in fields_of("shear") if field.name not in added]
    extras = {"a/d": "3", "εfu (%)": "1.5", "steel_area_mm2": "400", "left_out": "no"}
    shared = {"study": "ditto", "depth_mm": 300, "frp_modulus_gpa": 230, "failure_mode": "peeling"}
    rows = [
        {"specimen": "REF", "technique": "none", "total_shear_kn": 88},
        {"specimen": "Mean", "technique": "EB", "total_shear_kn": 131},
    ]
    table = pd.DataFrame([{"dataset": "lab"} | row | shared | extras for row in rows])
    text = table.reindex(columns=["dataset", *names, *extras]).to_csv(index=False)
    reading = read(text, "shear")
    given = pd.read_csv(io.StringIO(text))[names].dropna(axis="columns")
    assert reading.table.dropna(axis="columns", how="all").to_dict() == given.to_dict()
    assert reading.extras.iloc[0].to_dict() == extras


@pytest.mark.parametrize("name", ["specimen", "study", "dataset"])
def test_one_limit_on_names_for_both_engines(bench, name):
    longest = "".join(chr(0x20000 + n * 7919 % 40000) for n in range(500))
    table = prisms(dataset="lab").head(1)
    assert put(bench, table.assign(**{name: longest}), None, outlook=False).added == 1
    with pytest.raises(Refused, match="501 characters is over the limit of 500"):
        put(bench, table.assign(**{name: longest + "x"}), None)
