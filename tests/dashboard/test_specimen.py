"""The Specimen page, and the history and the what-if under it."""

import pytest

from benchdb.adapter import evaluate
from benchdb.api.what_if import what_if
from benchdb.errors import BenchdbError
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.store.history import undo
from benchdb.quality.exclusions import find_specimen
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.storage.predictions import state_token
from benchdb.storage.specimen_history import specimen_history
from tests.dashboard.visit import made_up_beams

pytestmark = pytest.mark.slow

PLUGIN = """
from pathlib import Path
from benchdb.adapter import Model, Picture, Result, Series

def compute(x, p):
    with Path(__file__).with_name("calls").open("a") as calls:
        calls.write("x" * len(x))
    return Result(x.fc_mpa, details={{"top": 2 * x.fc_mpa}})

def draw(case):
    top = case.details["top"] / {divisor}
    return [Picture(f"Up to {{top:g}}", "x", "y", (Series("line", [0, 1], [0, top]),))]

MODEL = Model(
    id="drawer", kind="shear", required=["fc_mpa"], compute=compute, explain=draw, costly={costly}
)
"""


@pytest.fixture
def beam(bundled):
    return find_specimen(bundled, "2S_7LI60")


@pytest.fixture
def plug_in(tmp_path, monkeypatch):
    def write(*, costly=False, divisor=1):
        file = tmp_path / "drawer.py"
        file.write_text(PLUGIN.format(costly=costly, divisor=divisor))
        monkeypatch.setenv("BENCHDB_PLUGINS", str(file))

    return write


def history(db, number):
    with db.read() as connection:
        return specimen_history(connection, number)


def token(db):
    with db.read() as connection:
        return state_token(connection)


def test_it_shows_inputs_source_results_and_the_crack_plane(visit, bundled, beam):
    page = visit(bundled, page="specimen", specimen=str(beam))
    for said in ("2S_7LI60", "FRP spacing 139 mm", "(assumed)", "Table 7.1", "Crack plane"):
        assert said in page.text
    results = page.wrapped_by_model("Status", "Ratio")
    assert set(results.index) == {
        m.id for m in load_registry().models.values() if m.kind == "shear"
    }
    assert results["Reason"][results["Status"] != "ok"].ne("").all()
    predicted = evaluate(
        load_registry().get("bianco2006-pm"), history(bundled, beam).values
    ).predicted[0]
    assert results.loc["bianco2006-pm", "Ratio"] == f"{54.6 / predicted:.2f}"


def test_one_choice_of_model_changes_the_sheet_and_the_picture(visit, bundled, beam):
    page = visit(bundled, page="specimen", specimen=str(beam))
    assert [box.label for box in page.app.main.selectbox if "odel" in box.label] == ["Model"]
    page.set("selectbox", "Model", "nanni2004-shear")
    assert "nanni2004-shear-steps.tex" in page.files and "Crack plane" not in page.text


def test_a_what_if_changes_the_predictions_and_stores_nothing(visit, bundled, beam):
    before = token(bundled)
    page = visit(bundled, page="specimen", specimen=str(beam))
    page.set("multiselect", "What if", ["frp_spacing_mm"]).set(
        "number_input", "FRP spacing (mm)", 70
    )
    changed = history(bundled, beam).values | {"frp_spacing_mm": 70}
    expected = evaluate(load_registry().get("bianco2006-pm"), changed).predicted[0]
    row = page.wrapped_by_model("What if (kN)").loc["bianco2006-pm"]
    assert float(row["What if (kN)"]) == round(expected, 1) > float(row["As tested (kN)"])
    assert "What if: Crack plane" in page.text
    assert "must be above zero" in page.set("number_input", "FRP spacing (mm)", -1).text
    assert token(bundled) == before


def test_a_test_is_planned_from_a_specimen(visit, bundled, beam):
    page = visit(bundled, page="specimen", specimen=str(beam)).press("Plan a test like this")
    assert page.table("distance")["specimen"][0] == "2S_7LI60"
    page.widget("number_input", "FRP spacing (mm)").set_value(40)
    changed = history(bundled, beam).values | {"frp_spacing_mm": 40}
    expected = evaluate(load_registry().get("bianco2006-pm"), changed).predicted[0]
    row = page.press("Predict").wrapped_by_model("Predicted V_f (kN)").loc["bianco2006-pm"]
    assert row["Predicted V_f (kN)"] == f"{expected:.1f}"
    page.set("selectbox", "Calculation by", "bianco2006-pm")
    assert f"{expected:.4g} kN" in page.text and len(page.wrapped("Step", "Eq."))
    assert "Measured:" not in page.text
    assert "The models predict" in page.text and "No interval, as it takes" in page.text
    assert "Outside the tested range: FRP spacing (mm) 40" in page.text


def test_a_what_if_has_no_measured_value_and_can_make_an_input_unknown(bundled, beam):
    values = history(bundled, beam).values
    trial = what_if(
        load_registry(), "shear", values, {"frp_spacing_mm": None}, models=["bianco2006-pm"]
    )
    assert trial.values["frp_shear_kn"] is None
    assert trial.predictions["status"].tolist() == ["missing_input"]
    with pytest.raises(BenchdbError, match="Did you mean fc_mpa"):
        what_if(load_registry(), "shear", values, {"fc_mp": 30})


def test_revisions_say_what_changed_and_follow_an_undo(db):
    ingest(db, made_up_beams(1), kind="shear", dataset="made-up")
    ingest(db, made_up_beams(1, fc_mpa=41.5, lab="B"), kind="shear", dataset="made-up")
    revisions = history(db, 1).revisions
    assert revisions["changed"].tolist() == ["fc_mpa: 30 → 41.5; lab: blank → B", "first entry"]
    assert revisions["current"].tolist() == [True, False]
    undo(db)
    assert history(db, 1).values["fc_mpa"] == 30
    undo(db)
    with pytest.raises(BenchdbError, match="no specimen 1"):
        history(db, 1)


def test_a_plug_in_draws_from_its_stored_details(visit, bundled, beam, plug_in, tmp_path):
    # Costly, so that no calculation sheet runs it either.
    plug_in(costly=True)
    score(bundled, load_registry(), models=["drawer"])
    calls = (tmp_path / "calls").read_text()
    assert (
        "Up to 62.2" in visit(bundled, page="specimen", specimen=str(beam), picture="drawer").text
    )
    assert (tmp_path / "calls").read_text() == calls


def test_a_picture_that_fails_costs_only_itself(visit, bundled, beam, plug_in):
    plug_in(divisor=0)
    score(bundled, load_registry())
    page = visit(bundled, page="specimen", specimen=str(beam), picture="drawer")
    assert "drawer could not draw its picture. ZeroDivisionError" in page.text
    assert len(page.wrapped("Status", "Ratio"))


def test_a_changed_model_does_not_draw_an_old_prediction(visit, bundled, beam, plug_in):
    plug_in()
    score(bundled, load_registry())
    plug_in(divisor=2)
    page = visit(bundled, page="specimen", specimen=str(beam), picture="drawer")
    assert "drawer has changed since it scored this specimen" in page.text
    assert "Up to" not in page.text


def test_a_costly_model_runs_only_on_a_press(visit, bundled, beam, plug_in, tmp_path):
    plug_in(costly=True)
    before = token(bundled)
    page = visit(bundled, page="specimen", specimen=str(beam), picture="drawer")
    page.set("multiselect", "What if", ["fc_mpa"]).set(
        "number_input", "Concrete strength (MPa)", 40
    )
    assert not (tmp_path / "calls").exists()
    assert "Up to 80" in page.press("Run it now, storing nothing").run().text
    assert (tmp_path / "calls").read_text() == "x"
    assert token(bundled) == before


def test_each_planned_specimen_of_a_file_has_its_own_sheet(visit, bundled):
    beams = made_up_beams(2).drop(columns="frp_shear_kn")
    page = visit(bundled, page="predict", focus="nanni2004-shear")
    page.upload("plan.csv", beams.to_csv(index=False).encode(), "File of specimens")
    for beam in beams.to_dict("records"):
        expected = evaluate(load_registry().get("nanni2004-shear"), beam).predicted[0]
        assert f"{expected:.4g} kN" in page.set("selectbox", "Specimen", beam["specimen"]).text
