"""The whole path, as a newcomer takes it."""

import io
import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import benchdb
from benchdb.adapter import Model
from benchdb.fields import KINDS
from benchdb.sources.bundled import BUNDLED
from benchdb.sources.catalogue import SOURCES
from benchdb.sources.download import Offline

pytestmark = pytest.mark.slow

BEAMS = next(data.path for data in BUNDLED if data.kind == "shear")


@pytest.fixture
def bench(url):
    with benchdb.connect(url) as opened:
        assert opened.init().ok
        yield opened


def test_every_bundled_strengthened_specimen_has_an_ok_prediction(bench):
    counts = {}
    for kind in KINDS:
        specimens, rows = bench.export(kind), bench.predictions(kind)
        counts[kind] = len(specimens)
        strengthened = set(specimens.loc[specimens["technique"] != "none", "specimen"])
        assert strengthened <= set(rows.loc[rows["status"] == "ok", "specimen"])
        assert len(rows) == len(specimens) * (~bench.models(kind)["costly"]).sum()
        assert (rows.loc[rows["status"] != "ok", "reason"].str.len() > 8).all()
    assert counts == {"bond": 14, "shear": 36, "flexure": 12}


def test_init_again_changes_nothing_and_keeps_a_users_edit(bench):
    assert bench.init().computed == 0
    edited = bench.export("bond").head(1).assign(load_kn=15.1)
    bench.ingest(edited, kind="bond", dataset="bianco2006-bond")
    bench.init()
    assert bench.export("bond")["load_kn"][0] == 15.1


def test_the_command_and_the_api_agree(bench, cli):
    ran = cli("--db", bench.db.url, "report", "--kind=shear", "--format=csv")
    columns = ["model", "n", "mean", "cov", "p05", "collins_p99", "demerit_points"]
    printed = pd.read_csv(io.StringIO(ran.out))[columns]
    pd.testing.assert_frame_equal(printed, bench.report("shear")[columns], check_dtype=False)

    stored = bench.predictions("shear", models="bianco2006-pm")
    direct = benchdb.predict("bianco2006-pm", BEAMS)
    assert list(direct) == list(stored)[: len(direct.columns)]
    pd.testing.assert_series_equal(direct["ratio"], stored["ratio"])


def test_a_notebook_model_is_rescored_when_added_again(bench):
    for factor in (1, 2):
        compute = lambda x, p, factor=factor: x.bond_length_mm * factor  # noqa: E731
        bench.add_model(Model(id="mine", kind="bond", required=["bond_length_mm"], compute=compute))
        assert (bench.score().computed, bench.score().computed) == (14, 0)
        assert bench.predictions("bond", models="mine")["predicted"][0] == 40 * factor


def test_predict_needs_no_database_and_no_result(cli, tmp_path):
    (tmp_path / "made-up.csv").write_text("specimen,technique,frp_width_mm\nA,EB,50\n")
    cli("models", "new", "--kind=bond")
    command = ("predict", "my-model", "made-up.csv", "--plugin=my_model.py", "--format=json")
    [lacking] = json.loads(cli(*command).out)
    [row] = json.loads(cli(*command, "--set=bond_length_mm=100", "--set=bond_stress=4").out)
    assert (lacking["status"], lacking["reason"]) == ("missing_input", "needs bond_length_mm")
    assert (row["predicted"], row["measured"], row["ratio"]) == (20, None, None)
    assert "Did you mean bond_stress" in cli(*command, "--set=bond_stres=4").err
    (tmp_path / "made-up.csv").write_text("specimen,technique,frp_width_mm,Q\nA,EB,50,10\n")
    [mapped] = json.loads(cli(*command, "--map=Q=bond_length_mm", "--unit=Q=cm").out)
    assert mapped["predicted"] == pytest.approx(50)
    assert not list(tmp_path.glob("*.sqlite"))


def test_up_carries_on_without_a_network(cli, monkeypatch):
    def offline(*_, **__):
        raise Offline("no route")

    monkeypatch.setattr("benchdb.sources.fetching.obtain", offline)
    monkeypatch.setattr("benchdb.api.serving.serve", lambda url, **_: 0)
    ran = cli("up", "--fetch")
    assert ran.code == 0 and ran.err.count("No network") == 1
    assert "bianco2006-pm" in cli("report", "--kind=shear").out


def test_up_fetches_each_source_once_and_no_model_errs_on_them(cli, monkeypatch, mirror):
    monkeypatch.setenv("BENCHDB_MIRROR", str(mirror))
    monkeypatch.setattr("benchdb.api.serving.serve", lambda url, **_: 0)
    first, again = cli("up", "--fetch").err, cli("up", "--fetch").err
    assert all(name in first and name not in again for name in SOURCES)
    # As `fetch --all` counts them, with the duplicates that later sources reveal.
    assert "yang-flexure: 277 rows: 133 stored, 144 flagged" in first
    assert cli("score").code == 0


def test_up_carries_on_past_a_source_that_it_cannot_get(cli, monkeypatch, mirror, tmp_path):
    shutil.copytree(mirror / "salahat-cover", tmp_path / "partial" / "salahat-cover")
    monkeypatch.setenv("BENCHDB_MIRROR", str(tmp_path / "partial"))
    monkeypatch.setattr("benchdb.api.serving.serve", lambda url, **_: 0)
    ran = cli("up", "--fetch")
    assert (ran.code, ran.err.count("Warning: ")) == (0, 4)
    assert "(70 added).\n  Compiled by Fahed H. Salahat" in ran.err


def test_help_imports_nothing_heavy():
    code = "import sys; from benchdb.cli import main; main(['--help']); print(*sys.modules)"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"numpy", "pandas", "sqlalchemy", "rich.console"} & set(ran.stdout.split())


def test_wrong_usage_exits_with_2(cli):
    for arguments in (["export"], ["schedule"], ["models", "--plugin"], ["no-such-command"]):
        assert cli(*arguments).code == 2
