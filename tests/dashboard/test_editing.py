"""The Data and Runs pages: everything that changes the database."""

import pytest

from benchdb import stats
from benchdb.ingest.export import export_specimens
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.store.history import list_datasets
from benchdb.quality.exclusions import find_specimen
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.stats.leaderboards import report
from tests.dashboard.visit import made_up_beams
from tests.made_up import write_plugin

pytestmark = pytest.mark.slow


def counted(db):
    return report(db, stats.Selection("shear", models="bianco2006-pm"))["n"][0]


def as_file(table):
    return table.to_csv(index=False).encode()


@pytest.fixture
def upload(visit, bundled):
    return visit(bundled, page="data", view="upload")


def test_an_upload_is_mapped_previewed_imported_and_scored(upload, bundled):
    table = made_up_beams(3, frp_modulus_gpa=165_000.0)
    table = table.rename(columns={"frp_thickness_mm": "tf (mm)", "frp_modulus_gpa": "Ef"})
    upload.upload("made-up.csv", as_file(table.drop(columns="frp_angle_deg")))
    assert "Import and score" not in upload.buttons
    upload.set("selectbox", "Field of column 9", "frp_thickness_mm")
    upload.set("text_input", "Unit of column 10", "MPa")
    upload.set("selectbox", "Column to fill", "frp_angle_deg")
    upload.set("text_input", "Value for every row", "60")
    assert upload.table("row_is")["frp_angle_deg"].tolist() == ["60"] * 3
    assert "Would be added: 3" in upload.text
    assert counted(bundled) == 33

    assert "made-up.csv into made-up: 3 added" in upload.press("Import and score").text
    stored = export_specimens(bundled, "shear", ["made-up"]).iloc[0]
    assert stored[["frp_thickness_mm", "frp_modulus_gpa", "frp_angle_deg"]].tolist() == [
        1.4,
        165,
        60,
    ]
    assert counted(bundled) == 36


def test_a_saved_mapping_settles_the_columns(upload):
    upload.upload("made-up.csv", as_file(made_up_beams(2).rename(columns={"fc_mpa": "Beton"})))
    mapping = b'dataset = "lab"\n[columns]\nBeton = "fc_mpa"\n'
    grid = upload.upload("lab.toml", mapping, "A saved mapping").table("row_is")
    assert grid["fc_mpa"].tolist() == ["30", "31"]
    assert upload.widget("text_input", "Dataset").value == "lab"
    assert (
        "lab.toml is not a mapping file" in upload.upload("lab.toml", b"=", "A saved mapping").text
    )


def test_refused_rows_stop_the_import_until_the_user_leaves_them_out(upload, bundled):
    upload.upload("made-up.csv", as_file(made_up_beams(3, fc_mpa=[30, -5, 32])))
    assert "row 3, column 'Concrete strength (MPa)'" in upload.text
    assert "Import and score" not in upload.buttons
    upload.press("Skip these rows")
    upload.press("Import and score")
    assert counted(bundled) == 35


def test_uploaded_code_is_only_a_bad_table(upload, tmp_path):
    upload.upload("model.csv", f"open({str(tmp_path / 'ran')!r}, 'w').close()".encode())
    assert "notice error" in upload.markup
    assert "Import and score" not in upload.buttons
    assert not (tmp_path / "ran").exists()


def test_exclude_and_restore_need_a_reason_and_move_the_statistics(visit, bundled):
    page = visit(bundled, page="specimen", specimen=str(find_specimen(bundled, "2S_7LI60")))
    assert "Give a reason" in page.press("Exclude").text
    page.widget("text_input", "Reason, which reports will show").set_value("Gauge slipped")
    assert "left out of statistics: Gauge slipped" in page.press("Exclude").text
    assert counted(bundled) == 32
    listed = visit(bundled, page="data", standing="left_out").table("specimen")
    assert listed["specimen"].tolist() == ["2S_7LI60"]
    page.widget("text_input", "Reason, which reports will show").set_value("It did not")
    assert page.press("Restore").wrapped("Action")["Action"].tolist() == ["restore", "exclude"]
    assert counted(bundled) == 33


def test_flags_duplicates_and_search_follow_the_filters(visit, bundled):
    ingest(bundled, made_up_beams(2, frp_modulus_gpa=[165, 165_000]), kind="shear", dataset="one")
    ingest(bundled, made_up_beams(1), kind="shear", dataset="two")
    flags = visit(bundled, page="data", view="flags", dataset="one").table("message")
    assert set(flags["specimen"]) == {"made-up 1"}
    twins = visit(bundled, page="data", view="duplicates", dataset="two").table("group")
    assert twins[["dataset", "counts"]].to_numpy().tolist() == [["one", "yes"], ["two", "no"]]
    found = visit(bundled, page="data", search="MADE-UP 0").table("specimen")
    assert found["dataset"].tolist() == ["one", "two"]


def test_an_import_can_be_undone(visit, bundled):
    change = ingest(bundled, made_up_beams(2), kind="shear", dataset="made-up").change
    page = visit(bundled, page="data", view="datasets")
    page.set("selectbox", "Change to take back", change).press("Undo")
    assert "made-up" not in set(list_datasets(bundled)["dataset"])
    page.set("selectbox", "Change to bring back", change + 1).press("Redo")
    assert "made-up" in set(list_datasets(bundled)["dataset"])


def test_fetch_reads_the_mirror_and_scores(visit, bundled, mirror, monkeypatch):
    monkeypatch.setenv("BENCHDB_MIRROR", str(mirror))
    page = visit(bundled, page="data", view="sources")
    assert "Licence: MIT" in page.text
    page.app.button(key="fetch-Fetch-salahat-cover").click()
    assert "salahat-cover: 70 rows" in page.run().text
    board = visit(bundled, kind="flexure", dataset="salahat-cover").leaderboard
    assert board.loc["oller2005", "n"] > 0


def test_a_mirror_that_lacks_the_file_is_a_message(visit, bundled, tmp_path, monkeypatch):
    monkeypatch.setenv("BENCHDB_MIRROR", str(tmp_path))
    page = visit(bundled, page="data", view="sources").press("Fetch all")
    assert "notice error" in page.markup
    assert len(list_datasets(bundled)) == 3


def test_runs_show_what_is_stale_what_failed_and_what_moved(visit, bundled, tmp_path, monkeypatch):
    broken = write_plugin(tmp_path, "broken", "raise ValueError('no such beam')")
    monkeypatch.setenv("BENCHDB_PLUGINS", str(broken))
    ingest(bundled, made_up_beams(2), kind="shear", dataset="made-up")
    page = visit(bundled, page="runs", since="1")
    states = page.by_model("state", "unscored")["state"]
    assert (states["broken"], states["bianco2006-pm"]) == ("never scored", "new tests")
    page.press("Rescore now")
    assert page.table("trigger")["trigger"].tolist() == ["dashboard", "manual"]
    assert "broken erred on 14 of its specimens: ValueError: no such beam" in page.text
    assert page.by_model("why").loc["bianco2006-pm", "why"] == "tests: 2 new"


def test_a_model_that_is_not_loaded_says_how_and_offers_no_idle_button(visit, bundled, tmp_path):
    score(
        bundled,
        load_registry(
            [
                write_plugin(
                    tmp_path,
                )
            ]
        ),
    )
    for name in ("compare", "model", "runs"):
        page = visit(bundled, page=name, kind="bond")
        assert "not loaded in this dashboard: mine" in page.text
        assert "benchdb --plugin FILE.py dashboard" in page.text
        assert "Stale" not in page.text and "not up to date" not in page.text
        assert name == "runs" or "Rescore now" not in page.buttons
    assert "out of date" not in visit(bundled, page="tracks").text
    ingest(bundled, made_up_beams(2), kind="shear", dataset="made-up")
    assert "Rescore now" not in visit(bundled).press("Rescore now").buttons


def test_no_filter_stands_beside_an_upload(upload):
    assert [tab.label for tab in upload.app.tabs] == ["Tests", "Add", "History"]
    assert not upload.app.sidebar.multiselect and not upload.app.sidebar.checkbox
