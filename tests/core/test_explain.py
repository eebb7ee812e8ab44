"""One prediction step by step. The joints are made up."""

import json
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import benchdb
from benchdb.adapter import least, step, unrecorded
from benchdb.adapter.steps import recording
from benchdb.api.explanation import explain_row
from benchdb.models.bond.cnr2013.model import MODEL as CNR

JOINTS = """specimen,technique,fc (psi),bc (mm),bf (mm),tf (mm),Ef (GPa),Lb (mm),ffu (MPa),assumed
A,EB,5000,150,50,1.2,165,200,2800,concrete_width_mm
B,EB,5000,150,50,1.2,165,200,100,
"""


@pytest.fixture
def joints(tmp_path):
    file = tmp_path / "joints.csv"
    file.write_text(JOINTS)
    return file


def test_steps_return_their_value_and_are_kept_only_when_wanted():
    values, notebook = np.array([1500.0]), []
    assert step("F", values) is values
    with recording(notebook):
        step("F", values, "N")
        step("F", values, "N")
        step("other branch", values, where=np.array([False]))
        with unrecorded():
            step("trial", values)
        assert least("P", {"bond": values, "rupture": 900, "never": np.inf}) == 900
    assert [(s.symbol, s.value, s.unit, s.governs) for s in notebook] == [
        ("F", 1.5, "kN", ""),
        ("P", 900, "", "rupture"),
    ]


def test_a_row_of_a_file_has_the_origin_of_each_input(joints):
    explained = explain_row(CNR, joints, "A", {"level": "characteristic", "frp_material": "CFRP"})
    origins = explained.inputs.set_index("name")["origin"]
    assert 'column "fc (psi)"' in origins["fc_mpa"]
    assert origins["fct_mpa"].startswith("assumed by the model")
    assert origins["concrete_width_mm"].startswith("marked as assumed")
    assert origins["frp_material"].startswith("set")
    predicted = benchdb.predict(CNR, joints, {"level": "characteristic"})["predicted"][0]
    assert explained.predicted == predicted == pytest.approx(explained.steps["value"].iloc[-1])
    assert "characteristic level" in explained.render()


def test_the_command_names_the_limit_that_governs(cli, joints):
    told = json.loads(cli("explain", CNR.id, str(joints), "--row=2", "--format=json").out)
    assert (told["governs"], told["predicted"], told["measured"]) == ("frp-rupture", 6, None)
    assert told["steps"][-1]["limits"].keys() == {"debonding", "frp-rupture"}
    assert "first of 2" in cli("explain", CNR.id, str(joints)).out


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["joints.csv", "--row=3"], 1, "has 2 specimens"),
        (["joints.csv", "--specimen=C"], 1, "no specimen 'C'"),
        (["joints.csv", "--set=levle=design"], 1, "level"),
        (["joints.csv", "--row=1", "--specimen=A"], 2, "either"),
        (["absent.csv"], 1, "absent.csv"),
        ([], 2, "one stored specimen"),
    ],
)
def test_a_mistake_is_named(cli, joints, arguments, code, cause):
    ran = cli("explain", CNR.id, *arguments)
    assert (ran.code, ran.out) == (code, "")
    assert cause in ran.err


def test_a_stored_specimen_agrees_with_its_score_or_says_why_not(tmp_path, joints):
    with benchdb.connect(tmp_path / "lab.sqlite") as bench:
        table = pd.read_csv(joints).assign(load_kn=20)
        bench.ingest(table, kind="bond", dataset="made-up")
        bench.add_model(replace(CNR, id="mine"))
        bench.score(models=["mine"])
        [score] = bench.specimen("A").predictions.query("model == 'mine'")["predicted"]
        fresh = bench.explain("mine", "A")
        assert (fresh.predicted, fresh.remarks) == (score, ())
        bench.add_model(replace(CNR.with_parameters({"energy_factor": 2}), id="mine"))
        assert "earlier version" in bench.explain("mine", "A").render()


def test_a_refused_specimen_has_a_reason_and_no_steps(joints):
    narrow = pd.read_csv(joints).assign(**{"bc (mm)": 60, "fc (psi)": 1000})
    explained = explain_row(CNR, narrow)
    assert explained.steps.empty
    assert "No prediction. Missing input: needs fct_mpa" in explained.render()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_hostile_name_stays_text_and_compiles(joints, tmp_path):
    name = r"[梁] \input{x} 50% $a_b$ & #1 Łódź ü ≥ ω"
    explained = explain_row(CNR, pd.read_csv(joints).assign(specimen=[name, "B"]))
    assert r"\[梁\] \\input{x} 50% \$a_b\$" in explained.render("markdown")
    (tmp_path / "steps.tex").write_text(explained.render("latex"), "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "steps.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert ran.returncode == 0, ran.stdout[-600:]


def test_a_planned_specimen_gets_the_steps_of_its_prediction(bundled):
    bench, model = benchdb.Bench(bundled), "bianco2006-pm"
    stored = bench.specimen("2S_5LV").values
    planned = bench.explain(model, stored)
    assert planned.steps.equals(bench.explain(model, "2S_5LV").steps)
    assert "Measured" not in planned.render() and "(planned)" in planned.render()

    changed = bench.what_if("shear", stored, {"frp_spacing_mm": 90}, models=[model])
    assert bench.explain(model, changed.values).predicted == changed.predictions["predicted"][0]
    assert bench.explain(model, {"technique": "NSM"}).status == "missing_input"
    with pytest.raises(benchdb.BenchdbError, match="no column 'fc'"):
        bench.explain(model, {"fc": 30})
