"""What every built-in model owes its readers: evidence, steps and a current page."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from benchdb.adapter import Learner, Verification
from benchdb.authoring.explanation import explain_specimen
from benchdb.authoring.typesetting import as_latex
from benchdb.authoring.verification import checks_of
from benchdb.scoring.registry.loading import load_registry
from scripts.write_model_pages import index_page, model_page

DOCS = Path(__file__).parents[2] / "docs"
MODELS = list(load_registry().models.values())
FORMULAS = [model for model in MODELS if not isinstance(model, Learner)]
CLOSED_FORM = [model for model in FORMULAS if not model.costly]
REWRITE = "Run `python -m scripts.write_model_pages`."


def each(models):
    return pytest.mark.parametrize("model", models, ids=lambda model: model.id)


def first_case(model):
    check = checks_of(model)[0]
    return explain_specimen(model.with_parameters(check.parameters), check.case, check.inputs, {})


@each(MODELS)
def test_its_page_is_current(model):
    page = (DOCS / "models" / f"{model.id}.md").read_text("utf-8")
    assert page == model_page(model, page), REWRITE


def test_the_index_is_current():
    index = (DOCS / "models.md").read_text("utf-8")
    assert index == index_page(MODELS, index), REWRITE


@each(FORMULAS)
def test_it_declares_its_evidence(model):
    assert model.title and model.citation and model.equations and model.verified_against
    assert model.level and model.origin and model.ranges
    assert model.same_as in ("", *(other.id for other in MODELS if not other.same_as))
    agreeing = {check.basis for check in checks_of(model) if not check.mismatch}
    owed = {Verification.PUBLISHED: "printed", Verification.PEER: "peer"}.get(model.verification)
    assert checks_of(model)
    assert owed is None or owed in agreeing


@each(CLOSED_FORM)
def test_its_steps_arrive_at_its_prediction(model):
    explained = first_case(model)
    last = explained.steps.iloc[-1]["value"]
    assert last in (pytest.approx(explained.predicted), pytest.approx(explained.high))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_calculation_compiles_with_all_its_symbols(tmp_path):
    sections = [section for model in CLOSED_FORM for section in first_case(model).sections()]
    document = as_latex("Every model", sections)
    assert [line for line in document.splitlines() if "U+" in line] == []
    (tmp_path / "all.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "all.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert ran.returncode == 0, ran.stdout[-600:]


@pytest.mark.slow
def test_the_index_s_commands_run(cli):
    cli("init")
    commands = re.findall(r"^benchdb ([^#\n]+)", (DOCS / "models.md").read_text("utf-8"), re.M)
    assert [cli(*command.split()).code for command in commands] == [0] * 4
