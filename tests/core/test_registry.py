import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchdb.adapter import evaluate
from benchdb.errors import ModelError
from benchdb.scoring.history import retire_model
from benchdb.scoring.registry.fingerprints import Variant
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.registry.variants import save_variant
from benchdb.scoring.run import score
from tests.made_up import bond_tests, scores, store, write_plugin

CHECKOUT = Path(__file__).parents[2]


def fingerprints(folder, **environment):
    """Each model's fingerprint, as a new process started in this folder sees it."""
    ran = subprocess.run(
        [sys.executable, "-m", "benchdb", "models", "--format", "json"],
        cwd=folder,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        check=True,
    )
    return {row["model"]: row["fingerprint"] for row in json.loads(ran.stdout)}


def test_built_in_models_load():
    registry = load_registry()
    assert registry.failures == []
    assert {model.kind for model in registry.models.values()} == {"bond", "shear", "flexure"}


@pytest.mark.slow
def test_editing_mechanics_changes_just_the_models_that_use_them(tmp_path):
    for part in ("benchdb", "models", "migrations", "seed_data"):
        shutil.copytree(CHECKOUT / part, tmp_path / part)
    shutil.copy(CHECKOUT / "pyproject.toml", tmp_path)
    before = fingerprints(tmp_path)
    registry = load_registry()
    assert before == {name: registry.fingerprint(name) for name in registry.models}

    with (tmp_path / "models/flexure/oller2005/bond_law.py").open("a") as law:
        law.write("EDITED = True\n")
    after = fingerprints(tmp_path)
    assert {name for name in before if before[name] != after[name]} == {
        "barros-fe-incremental",
        "barros-fe-total",
        "oller2005",
        "oller2005-bond",
        "benchdb-eb-bond",
        "benchdb-peeling",
    }


@pytest.mark.slow
def test_an_installed_package_registers_through_its_entry_point(tmp_path):
    write_plugin(tmp_path, "theirs")
    metadata = tmp_path / "theirs-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: theirs\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(
        "[benchdb.models]\ntheirs = theirs:MODEL\nbroken = not_there:MODEL\n"
    )
    before = fingerprints(tmp_path, PYTHONPATH=str(tmp_path))
    write_plugin(tmp_path, "theirs", "return 2 * x.bond_length_mm")
    after = fingerprints(tmp_path, PYTHONPATH=str(tmp_path))
    assert [name for name in before if before[name] != after[name]] == ["theirs"]


def test_plugins_come_from_the_environment_too(tmp_path, monkeypatch):
    (tmp_path / "lab").mkdir()
    write_plugin(tmp_path / "lab", "one")
    listed = os.pathsep.join([str(tmp_path / "lab"), str(write_plugin(tmp_path, "two"))])
    monkeypatch.setenv("BENCHDB_PLUGINS", listed)
    assert {"one", "two"} <= load_registry().models.keys()


def test_a_file_beside_a_plugin_is_part_of_it(tmp_path):
    def load(folder, factor):
        folder.mkdir(exist_ok=True)
        (folder / "law.py").write_text(f"FACTOR = {factor}\n")
        file = write_plugin(folder, body="return FACTOR * x.bond_length_mm")
        file.write_text(f"from law import FACTOR\n{file.read_text()}")
        registry = load_registry([file])
        outcome = evaluate(registry.get("mine"), {"bond_length_mm": [10.0]})
        return outcome.predicted[0], registry.fingerprint("mine")

    first, edited, elsewhere = (
        load(tmp_path / "a", 2),
        load(tmp_path / "a", 3),
        load(tmp_path / "b", 2),
    )
    assert (first[0], edited[0], elsewhere[0]) == (20, 30, 20)
    assert first[1] == elsewhere[1] != edited[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def compute(:\n", "SyntaxError"),
        ("\nimport no_such_library\n", "(line 2). ModuleNotFoundError"),
        ("raise SystemExit(3)\n", "SystemExit"),
        ("x = 1\n", "defines no Model"),
        ("import os\nos._exit(7)\n", "exit code 7"),
        ("while True: pass\n", "no answer"),
    ],
)
def test_a_plugin_that_cannot_be_imported_stops_nothing(tmp_path, monkeypatch, source, cause):
    good = write_plugin(tmp_path)
    load_registry([good])
    if "while" in source:
        monkeypatch.setenv("BENCHDB_IMPORT_TIMEOUT", "1")
    (tmp_path / "bad.py").write_text(source)
    registry = load_registry([tmp_path / "bad.py", good, tmp_path / "absent.py"])
    assert "bad.py" in registry.failures[0] and cause in registry.failures[0]
    assert "absent.py" in registry.failures[1]
    assert {"mine", "bianco2006-pm"} <= registry.models.keys()


def test_a_plugin_cannot_take_a_built_in_name(tmp_path):
    registry = load_registry([write_plugin(tmp_path, "fib14-bond")])
    assert "is taken" in registry.failures[0]
    assert registry.is_built_in("fib14-bond")


def test_a_plugin_can_derive_from_a_built_in_model(tmp_path):
    (tmp_path / "derived.py").write_text(
        "from dataclasses import replace\n"
        "from benchdb.models.bond import MODELS as BUILT_IN\n"
        "MINE = replace(BUILT_IN[0], id='derived')\n"
    )
    registry = load_registry([tmp_path / "derived.py"])
    assert registry.failures == [] and "derived" in registry.models


def test_a_variant_is_saved_scored_beside_its_model_and_retired(db, tmp_path):
    plugins = [write_plugin(tmp_path)]
    store(db, bond_tests(2))
    save_variant(db, load_registry(plugins, db), "double", "mine", {"k": "0.2"}, fitted_on=["x"])

    registry = load_registry(plugins, db)
    run = score(db, registry, models=["mine", "double"])
    assert scores(db, "mine")["predicted"]["S0"] == pytest.approx(10)
    assert scores(db, "double")["predicted"]["S0"] == pytest.approx(20)
    assert registry.get("double").fitted_on == ("x",)
    for taken in ("double", "mine"):
        with pytest.raises(ModelError, match="another name"):
            save_variant(db, registry, taken, "mine", {"k": 1})
    assert "variant double" in load_registry([], db).failures[0]

    retire_model(db, "double")
    assert "double" not in load_registry(plugins, db).models
    assert len(scores(db, "double", run.id)) == 2
    with pytest.raises(KeyError):
        scores(db, "double")


def test_a_variant_with_other_constants_claims_no_safety_level():
    model = load_registry().get("cnr2013-bond")
    assert Variant("a", model.id, {"level": "design"}).applied_to(model).level == "design"
    assert Variant("b", model.id, {"energy_factor": 0.5}).applied_to(model).level == ""
