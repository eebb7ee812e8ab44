"""Correcting, checking, merging and exchanging as a user does: by command and on the pages."""

import io
import shutil

import pandas as pd
import pytest

from benchdb.api.bench import Bench, connect
from benchdb.quality.exclusions import find_specimen
from tests.dashboard.visit import MARKUP

pytestmark = pytest.mark.slow


@pytest.fixture
def run(cli, bundled):
    def command(*arguments, code=0, db=bundled.url):
        ran = cli("--db", db, *arguments)
        assert ran.code == code, ran.err
        return ran

    return command


def as_table(ran):
    return pd.read_csv(io.StringIO(ran.out))


def test_studies_are_listed_merged_and_parted(run):
    listed = as_table(run("studies", "--format", "csv"))
    assert list(listed)[:5] == ["study", "spellings", "datasets", "tests", "inferred"]
    assert not listed["inferred"].any()
    said = run("studies", "merge", "Dias and Barros 2005", "Dias and Barros 2006").err
    assert "`benchdb undo 4` takes it back" in said
    members = as_table(run("studies", "show", "Dias and Barros 2006", "--format", "csv"))
    assert (len(members), set(members["programme"])) == (21, {"Dias and Barros 2005"})
    run("undo", "4")
    assert as_table(run("studies", "--format", "csv")).equals(listed)
    assert "in one piece" in run("studies", "split", "Dias and Barros 2006", code=1).err


def test_a_correction_survives_its_file_and_reaches_another_lab(
    run, bundled, tmp_path, bundled_file
):
    other = shutil.copy(bundled_file, tmp_path / "other.sqlite")
    run("export", "--kind", "shear", "--output", "shear.csv")
    run("correct", "2S_5LV", "--set", "fc_mpa=33.5", "--reason", "Table 2")
    run("ingest", "shear.csv", "--kind", "shear")
    assert Bench(bundled).specimen("2S_5LV").values["fc_mpa"] == 33.5
    assert "First undo" in run("undo", "2", code=1).err
    assert "Marked 12 specimens" in run("check", "--study", "Dias and Barros 2006").err
    run("corrections", "export", "ours.json")

    run("correct", "2S_5LV", "--set", "fc_mpa=29", "--reason", "Theirs", db=other)
    assert "Here it is 29 MPa" in run("corrections", "apply", "ours.json", db=other, code=1).out
    run("undo", db=other)
    assert "13 new" in run("corrections", "apply", "ours.json", db=other).err
    with connect(other) as bench:
        assert bench.specimen("2S_5LV").values["fc_mpa"] == 33.5
        assert bench.studies("shear")["checked"].sum() == 12


def test_the_specimen_page_checks_corrects_and_undoes(visit, bundled):
    bench, number = Bench(bundled), find_specimen(bundled, "2S_5LV")
    page = visit(bundled, page="specimen", specimen=str(number))
    page.widget("text_input", "Where the paper gives them").set_value(MARKUP)
    assert f"original paper. {MARKUP}" in page.press("Mark as checked").text
    assert "<img" not in page.markup

    page.set("multiselect", "Correct a value", ["fc_mpa"])
    page.widget("text_input", "Concrete strength (MPa)").set_value("33.5")
    assert "Give a reason" in page.press("Correct and score").text
    page.widget("text_input", "Reason for the correction").set_value("Table 2")
    assert "Nobody has checked" in page.press("Correct and score").text
    corrected = bench.specimen(number)
    assert (corrected.values["fc_mpa"], corrected.predictions.empty) == (33.5, False)
    assert "Checked against its original" in page.press("Undo the last correction").text


def test_the_specimen_page_corrects_a_load_and_the_shears_follow(visit, bundled):
    bench = Bench(bundled)
    made_up = {
        "specimen": ["R", "S"],
        "technique": ["none", "EB"],
        "failure_load_kn": [200.0, 300.0],
        "loading": "4-point",
    }
    bench.ingest(pd.DataFrame(made_up), kind="shear", dataset="made-up")
    number = find_specimen(bundled, "S")
    titles = {field.name: field.title for field in bench.stand_ins(number)}
    assert sorted(titles) == ["control_specimen", "failure_load_kn", "loading", "span_mm"]

    page = visit(bundled, page="specimen", specimen=str(number))
    page.set("multiselect", "Correct a value", ["failure_load_kn"])
    page.widget("text_input", titles["failure_load_kn"]).set_value("320")
    page.widget("text_input", "Reason for the correction").set_value("Table 2")
    page.press("Correct and score")
    values = bench.specimen(number).values
    assert (values["total_shear_kn"], values["frp_shear_kn"]) == (160, 60)


def test_the_review_pages_part_spellings_and_apply_a_file(visit, bundled, bundled_file, tmp_path):
    bench = Bench(bundled)
    with connect(shutil.copy(bundled_file, tmp_path / "theirs.sqlite")) as theirs:
        for lab, fc in ((bench, 29), (theirs, 33.5)):
            lab.merge_studies(["Dias and Barros 2005", "Dias and Barros 2006"])
            lab.correct("2S_5LV", {"fc_mpa": fc}, "Table 2")
        file = theirs.export_corrections()
    page = visit(
        bundled, page="data", kind="shear", view="studies", programme="Dias and Barros 2005"
    )
    assert "Split Dias and Barros 2005 into" in page.press("Part its spellings").text

    page = visit(bundled, page="data", kind="shear", view="corrections")
    assert "Undid change 5" in page.set("selectbox", "Change to take back", 5).press("Undo").text
    page.upload("theirs.json", file, "Another lab's corrections")
    assert page.table("outcome")["outcome"].tolist() == ["Conflict", "New"]
    page.press("Keep ours where they conflict, and apply the rest")
    assert (bench.specimen("2S_5LV").values["fc_mpa"], len(bench.studies("shear"))) == (33.5, 4)


@pytest.mark.parametrize("button", ["Mark as checked", "Correct and score", "Exclude", "Restore"])
def test_the_specimen_page_refuses_to_act_on_values_that_it_did_not_show(visit, bundled, button):
    bench, number = Bench(bundled), find_specimen(bundled, "2S_5LV")
    page = visit(bundled, page="specimen", specimen=str(number))
    page.set("multiselect", "Correct a value", ["fc_mpa"])
    page.widget("text_input", "Concrete strength (MPa)").set_value("33.5")
    for label in ("Reason for the correction", "Reason, which reports will show"):
        page.widget("text_input", label).set_value("Table 2")
    bench.correct(number, {"frp_shear_kn": 31}, "Somebody else")
    state = bench.state()
    assert "has changed since you saw it" in page.press(button).text
    assert bench.state() == state
