import csv
import io
import json
import shutil

import openpyxl
import pytest

from benchdb import stats
from benchdb.stats.leaderboards import report
from benchdb.storage.database import Database

PM, DM = "bianco2006-pm", "bianco2006-dm"


@pytest.fixture
def run(cli, bundled_file, tmp_path):
    shutil.copy(bundled_file, tmp_path / "benchdb.sqlite")
    return cli


def test_the_csv_has_the_promised_columns_and_the_apis_numbers(run, bundled_file):
    ran = run("report", "--kind", "shear", "--format", "csv")
    assert ran.out.startswith(
        "model,n,mean,median,std,cov,min,max,p01,p05,p95,p99,collins_p01,collins_p99,"
        "demerit_points,band_extremely_dangerous,"
    )
    rows = {row["model"]: row for row in csv.DictReader(io.StringIO(ran.out))}
    with Database.open(bundled_file) as db:
        board = report(db, stats.Selection("shear")).set_index("model")
    assert list(rows) == list(board.index)
    assert float(rows[PM]["cov"]) == board.loc[PM, "cov"]
    assert (rows[PM]["n"], rows[PM]["unmeasured"], rows["fib14-shear"]["mean"]) == ("33", "3", "")
    assert "Subset: shear tests" in ran.err


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["bond", "shear", "flexure"])
@pytest.mark.parametrize("more", [[], ["--all-columns"]])
def test_the_table_fits_a_terminal_and_a_past_run_reads_the_same(run, kind, more, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    text = run("report", "--kind", kind, *more).out
    assert max(map(len, text.splitlines())) <= 100
    assert f"Subset: {kind} tests of all datasets" in text
    assert run("report", "--kind", kind, *more, "--run", 1).out == text


def test_published_figures_stand_beside_ours_and_never_among_them(run):
    assert "as published, on her 234 tests" in run("report", "--kind", "flexure").out
    assert "Colotti" not in run("report", "--kind", "flexure", "--format", "json").out
    assert json.loads(run("published", "--format", "json").out)[0]["mean"] == 1.26


def test_a_model_on_its_own_fitting_data_is_marked(run):
    assert "bianco2006-bond *" in run("report", "--kind", "bond").out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "column"),
    [
        (["report", "--model", PM, "--by", "study", "--bound", "low"], "study"),
        (["rank", "--kind", "shear", "--common"], "cov_high"),
        (["compare", PM, DM], "verdict"),
        (["trend", PM], "slope"),
        (["scatter", PM], "between"),
        (["worst", PM, "--count", 2], "ratio"),
        (["modes", PM], "predicted_mode"),
        (["ratios", PM, "--add", "frp_ratio"], "frp_ratio"),
        (["factors", PM, "--beta", 4.3], "design_factor"),
        (["calibrate", "bianco2006-bond", "--parameter", "coefficient"], "value_coefficient"),
    ],
)
def test_each_analysis_gives_its_subset_and_a_table_in_any_format(run, tmp_path, command, column):
    assert "Subset:" in run(*command).out
    assert column in json.loads(run(*command, "--format", "json").out)[0]
    assert run(*command, "--output", "t.xlsx").out == ""
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert column in [cell.value for cell in book["Table"][1]]
    assert any(cell.value.startswith("Subset:") for cell in book["Notes"]["A"])


def test_chosen_columns_go_to_a_latex_file(run, tmp_path):
    run("report", "--model", PM, "--column", "model", "--column", "n", "--output", "t.tex")
    assert rf"{PM} & 33 \\" in (tmp_path / "t.tex").read_text(encoding="utf-8")


def test_a_saved_calibration_joins_the_board(run):
    assert (
        run("calibrate", "bianco2006-bond", "--parameter", "exponent", "--save", "mine").code == 0
    )
    row = json.loads(run("report", "--model", "mine", "--format", "json").out)[0]
    assert (row["n"], row["fitted"], row["verification"]) == (14, True, "unverified")


def test_html(run, tmp_path):
    assert run("report", "--model", PM, "--html", "page.html").code == 0
    assert PM in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        (["report"], 2, "--kind"),
        (["report", "--kind", "shear", "--dataset", "bianco-shear"], 1, "bianco2006-shear"),
        (["report", "--kind", "bond", "--model", PM], 1, "No bond model"),
        (["report", "--kind", "shear", "--by", "failure"], 1, "failure_mode"),
        (["report", "--kind", "shear", "--column", "covv"], 2, "Did you mean cov"),
        (["report", "--kind", "shear", "--output", "nowhere/t.csv"], 1, "cannot write"),
        (["trend", PM, "--against", "a/d"], 1, "a_over_d"),
        (["rank", "--kind", "shear", "--level", 95], 2, "confidence level"),
        (["compare", PM, PM], 2, "two different"),
    ],
)
def test_mistakes(run, command, code, message):
    ran = run(*command)
    assert (ran.code, ran.out) == (code, "")
    assert message in ran.err
