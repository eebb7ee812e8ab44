"""A program written against a release keeps working."""

import ast
import importlib
import json
import math
import shutil
import subprocess
import sys
from pathlib import Path

import griffe
import pandas as pd
import pytest

from benchdb.fields import CATALOGUE
from benchdb.fields.quantities import quantities
from benchdb.scoring.registry.loading import load_registry
from tests.releases import interface

_WHERE = "dataset=None, study=None, kind=None"
_SELECTION = (
    "datasets=(), models=(), studies=(), failure_modes=(), techniques=(), where=(), named=(), "
    "extrapolated=False, excluded=False, duplicates=False, common=False, bound='mid', "
    "independent=False, run=None, checked=False"
)
FORWARDED = {
    **dict.fromkeys(("specimen", "specimen_ids", "standing", "explain"), _WHERE),
    **dict.fromkeys(("check", "correct", "exclude", "include"), _WHERE),
    **dict.fromkeys(("selection", "sample", "report"), f"{_SELECTION}, track=None"),
    "track": f"{_SELECTION}, kind=None",
    "calibrate": "parameters=(), folds=5, seed=0, progress=None",
    "duplicates": "datasets=(), specimen_ids=()",
    "flags": "datasets=(), severities=(), codes=(), specimen_ids=()",
    "forecast": "models=(), options=None",
    "html_report": "by=None, rank_by='demerit_points'",
    "ingest": "kind=None, dataset=None, options=None, dry_run=False, skip_invalid=False, "
    "refused_file=None, provenance=None, flags=(), name=None, progress=None",
    "merge_studies": "name=None, kind=None",
    "predict": "options=None, details=False",
    "save_variant": "fitted_on=(), note='', replace=False",
    "score": "kind=None, costly=False, jobs=1, cluster=None, timeout=None, retry_errors=False, "
    "force=False, trigger='manual', wait=True, progress=None",
    # The default level is an enum, which a stub shows as an ellipsis.
    "submit": "model, kind, held_out=False, column=None, dataset=None, title='', citation='', "
    "level=..., skip_unmatched=False, options=None, name=None",
}
"""By method of `Bench`: what its ``**keywords`` accepted in release 1675126, the last with any."""


def narrowings(was, now):
    """How what a command, model or kind of test takes now falls short of what it took."""
    for name, old in was.items():
        new = now.get(name)
        if new is None:
            yield f"{name} is gone"
            continue
        if new["choices"] and not (old["choices"] and set(old["choices"]) <= set(new["choices"])):
            yield f"{name} takes fewer values"
        (low, high), (least, most) = (e.get("bounds") or (-math.inf, math.inf) for e in (old, new))
        if least > low or most < high:
            yield f"{name} has narrower bounds"
        if old.get("switch") != new.get("switch") or old.get("repeatable", 0) > new.get(
            "repeatable", 0
        ):
            yield f"{name} is given another way"
        if "default" in old and not old["required"] and old["default"] != new["default"]:
            yield f"{name} has another default"
    for name, new in now.items():
        if new.get("required") and not was.get(name, {}).get("required"):
            yield f"{name} is now required"


def spelled_out(was):
    """The stub with each ``**keywords`` of a `FORWARDED` method replaced by what it accepted."""
    tree = ast.parse(was)
    for owner in ast.walk(tree):
        if isinstance(owner, ast.ClassDef) and owner.name in ("Bench", "Learners"):
            for method in owner.body:
                if isinstance(method, ast.FunctionDef) and method.args.kwarg:
                    accepted = ast.parse(f"def f(*, {FORWARDED[method.name]}): ...").body[0].args
                    method.args.kwarg = None
                    method.args.kwonlyargs += accepted.kwonlyargs
                    method.args.kw_defaults += accepted.kw_defaults
    return ast.unparse(tree)


def breakages(was, now):
    old, new = (griffe.visit("api", Path("api.py"), stub) for stub in (spelled_out(was), now))
    return [f"{b.obj.path}: {b.kind.value}" for b in griffe.find_breaking_changes(old, new)]


def test_no_command_flag_model_parameter_or_column_is_lost_or_narrowed(release):
    present = {part: getattr(interface, part)() for part in ("commands", "models", "fields")}
    faults = []
    for key, was in json.loads((release / "interface.json").read_text("utf-8")).items():
        part, name = key.split(": ")
        now = present[part].get(name)
        faults += (
            [f"{key} is gone"] if now is None else [f"{key}: {n}" for n in narrowings(was, now)]
        )
    assert faults == []


def test_no_public_signature_is_broken(release):
    now = interface.signatures((release / "modules.txt").read_text("utf-8").split())
    assert breakages((release / "signatures.txt").read_text("utf-8"), now) == []


def test_every_module_still_imports_under_its_name(release):
    for name in (release / "modules.txt").read_text("utf-8").split():
        assert importlib.import_module(name).__name__.startswith("benchdb")


@pytest.mark.slow
@pytest.mark.parametrize(
    "program",
    [
        "from benchdb.stats import *; load_sample, Selection",
        "from benchdb import tables, tracks; tables.render, tracks.assess",
        "import benchdb; benchdb.tracks.BUILT_IN, benchdb.ingest.ingest, benchdb.stats.select",
        "import benchdb.design; benchdb.design.Beam",
        "from benchdb.ingest import ingest; assert callable(ingest)",
        # These two paths now belong to other modules.
        "from benchdb.stats.ranking import compare, intervals",
        "from benchdb.stats.selection import NAMED_SELECTIONS, Selection",
    ],
)
def test_a_new_process_can_use_former_names(program):
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_plugin_may_import_a_model_under_its_former_name(tmp_path):
    plugin = tmp_path / "derived.py"
    plugin.write_text(
        "from dataclasses import replace\n"
        "from benchdb.models.bond.chenteng_2001 import MODEL as ORIGINAL\n"
        "MINE = replace(ORIGINAL, id='made-up-copy')\n"
    )
    registry = load_registry([plugin])
    assert registry.failures == [] and "made-up-copy" in registry.models


@pytest.mark.slow
def test_every_table_keeps_its_columns(release, cli, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    for line, header in json.loads((release / "columns.json").read_text("utf-8")).items():
        ran = cli("--db", "lab.db", *line.split(), "--format=csv")
        assert ran.code == 0, f"{line}: {ran.err}"
        assert set(header.split(",")) - set(ran.out.splitlines()[0].split(",")) == set(), line


def test_a_condition_on_a_released_quantity_keeps_its_meaning():
    """A new column of the same name would hide it."""
    beam = pd.DataFrame({"stirrup_diameter_mm": [6.0], "stirrup_spacing_mm": 100.0})
    beam = beam.assign(web_width_mm=200.0).reindex(columns=list(CATALOGUE))
    # Two legs of 28.27 mm² in 200 by 100 mm, in percent.
    assert quantities("shear")["stirrup_ratio"].of(beam) == pytest.approx([0.2827], abs=1e-4)


FLAG = {"required": False, "switch": False, "repeatable": True, "choices": ["a", "b"], "default": 1}


@pytest.mark.parametrize(
    "now",
    [
        {},
        {"--x": FLAG | {"required": True}},
        {"--x": FLAG | {"repeatable": False}},
        {"--x": FLAG | {"switch": True}},
        {"--x": FLAG | {"choices": ["a"]}},
        {"--x": FLAG | {"default": 2}},
        {"--x": FLAG | {"bounds": [0, 1]}},
        {"--x": FLAG, "--new": FLAG | {"required": True}},
    ],
)
def test_the_guard_sees_a_narrowed_flag(now):
    assert len(list(narrowings({"--x": FLAG}, now))) == 1
    assert not list(narrowings({"--x": FLAG}, {"--x": FLAG | {"choices": []}, "--new": FLAG}))


@pytest.mark.parametrize("now", ["g(a, b=1)", "f(a)", "f(a, b)", "f(b=1, a=2)", "f(a, *, b=1)"])
def test_the_guard_sees_a_broken_signature(now):
    stub = "class benchdb__stats:\n    def {}: ...\n".format
    assert breakages(stub("f(a, b=1)"), stub(now))
    assert not breakages(stub("f(a, b=1)"), stub("f(a, b=1, *, c=2)"))


@pytest.mark.parametrize(
    "keywords", ["name=None", "name=None, kind='bond'", "name=None, kind", "name=None, sort=None"]
)
def test_the_guard_sees_a_forwarded_keyword_that_is_lost_or_changed(keywords):
    stub = "class Bench:\n    def merge_studies(self, studies, {}): ...\n".format
    assert breakages(stub("**options"), stub(f"*, {keywords}"))
    assert not breakages(stub("**options"), stub("*, name=None, kind=None"))
