import doctest
import importlib
import json
from dataclasses import replace

import numpy as np
import pytest

from benchdb.adapter import Model, Picture, Scope, Series
from benchdb.authoring.conformance import check_model
from benchdb.fields import KINDS
from benchdb.scoring.registry.loading import load_registry

CLOSED_FORM = [model for model in load_registry().models.values() if not model.costly]
GOOD = Model(
    id="made-up",
    kind="bond",
    required=["bond_length_mm"],
    compute=lambda x, p: x.bond_length_mm / 5,
)


def failed(model):
    checks = check_model(model)
    return dict(checks.loc[~checks["passed"], ["check", "detail"]].to_numpy())


@pytest.mark.slow
@pytest.mark.parametrize("model", CLOSED_FORM, ids=lambda model: model.id)
def test_built_in_models_conform(model):
    assert failed(model) == {}


def doubles_in_place(x, p):
    length = x.bond_length_mm
    length *= 2
    return length


@pytest.mark.parametrize(
    ("change", "check"),
    [
        ({"compute": lambda x, p: x.fc_mpa}, "inputs exist and are declared"),
        ({"compute": lambda x, p: x.fc_mpa, "optional": ["fc_mpa"]}, "results are finite"),
        ({"compute": lambda x, p: x["fc_mpa"]}, "inputs exist and are declared"),
        ({"compute": lambda x, p: x.bond_length_mm * p.k}, "inputs exist and are declared"),
        ({"scope": [Scope("weak", lambda x: x.fc_mpa < 9)]}, "inputs exist and are declared"),
        ({"compute": doubles_in_place}, "inputs are unchanged"),
        ({"scope": [Scope("short", lambda x: doubles_in_place(x, 0) < 9)]}, "inputs are unchanged"),
        ({"compute": lambda x, p: np.cumsum(x.bond_length_mm)}, "a batch equals its rows"),
        (
            {"compute": lambda x, p: x.bond_length_mm * (1 if x.bond_length_mm > 50 else 2)},
            "it takes whole batches",
        ),
        (
            {"explain": lambda case: [Picture("", "", "", (Series("", [1], [1, 2]),))]},
            "its pictures draw",
        ),
    ],
)
def test_the_suite_catches_each_fault(change, check):
    assert check in failed(replace(GOOD, **change))


def test_a_fault_is_not_recognised_by_its_wording():
    def compute(x, p):
        raise OSError("the folder is read-only, and its file is not among the model's files")

    faults = failed(replace(GOOD, compute=compute))
    assert set(faults) == {"some specimens are scored", "results are finite"}


def test_a_model_that_refuses_an_empty_batch_passes():
    model = replace(GOOD, compute=lambda x, p: x.bond_length_mm + 0 * x.bond_length_mm[0])
    assert not failed(model)


@pytest.mark.parametrize("kind", KINDS)
def test_the_starter_works_and_is_never_overwritten(cli, kind):
    assert cli("models", "new", "lab2026-try", "--kind", kind).out.strip() == "lab2026_try.py"
    ran = cli("models", "check", "lab2026_try.py", "--format", "json")
    assert ran.code == 0 and {row["model"] for row in json.loads(ran.out)} == {"lab2026-try"}
    assert "exists" in cli("models", "new", "lab2026-try").err


def test_checking_a_plugin_that_does_not_load_fails(cli, tmp_path):
    (tmp_path / "broken.py").write_text("1 / 0\n")
    ran = cli("models", "check", "--plugin", "broken.py")
    assert ran.code == 1 and "ZeroDivisionError" in ran.err


def run_examples(module):
    results = doctest.testmod(importlib.import_module(f"benchdb.{module}"))
    assert results.attempted and not results.failed


@pytest.mark.parametrize(
    "module",
    [
        "batch",
        "design",
        "engine",
        "evidence",
        "learner",
        "model",
        "parameters",
        "picture",
        "ranges",
        "steps",
    ],
)
def test_the_adapter_s_examples_run(module):
    run_examples(f"adapter.{module}")


@pytest.mark.slow
def test_the_examples_of_scoring_and_checking_run(cli):
    assert cli("--db", "lab.db", "init").code == 0
    run_examples("authoring.conformance")
    for module in ("run", "submissions", "registry.loading", "registry.variants"):
        run_examples(f"scoring.{module}")
