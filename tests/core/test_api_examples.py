"""The Python API is documented, and the examples in its docstrings are true."""

import doctest
import inspect
import subprocess
import sys
from dataclasses import MISSING, fields

import pytest

import benchdb
from benchdb import Bench, Selection
from benchdb.api.design import design_laminate
from benchdb.api.learners import Training
from benchdb.api.what_if import WhatIf
from benchdb.reporting.figures import PaperFigure
from benchdb.reporting.my_tests import MyTests

METHODS = {name: member for name, member in vars(Bench).items() if not name.startswith("_")}
OTHERS = (Bench, benchdb.connect, benchdb.predict, design_laminate, Training, WhatIf)
OTHERS += (MyTests, PaperFigure)
DOCUMENTED = {f"Bench.{name}": member for name, member in METHODS.items()}
DOCUMENTED |= {each.__name__: each for each in OTHERS}
DOWNLOADS = ("bench.fetch(", "bench.import_sources(", "bench.import_missing_sources(")


@pytest.mark.slow
@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_example_is_true(name, bundled, tmp_path, monkeypatch, request):
    text = inspect.getdoc(DOCUMENTED[name])
    if any(call in text for call in DOWNLOADS):
        monkeypatch.setenv("BENCHDB_MIRROR", str(request.getfixturevalue("mirror")))
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    bench = Bench(bundled)
    beams = bench.export("shear").head(3).drop(columns=["dataset", "left_out", "left_out_reason"])
    beams.assign(specimen=["made-up-1", "made-up-2", "made-up-3"]).to_csv("beams.csv", index=False)

    names = {"benchdb": benchdb, "bench": bench}
    example = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    failures = []
    result = doctest.DocTestRunner(verbose=False).run(example, out=failures.append)
    assert result.attempted, "The docstring has no example."
    assert not result.failed, "".join(failures)


def test_bench_is_one_class_whose_methods_name_their_keywords():
    assert Bench.__bases__ == (object,)
    for name, method in METHODS.items():
        if inspect.isfunction(method):
            kinds = {item.kind for item in inspect.signature(method).parameters.values()}
            assert inspect.Parameter.VAR_KEYWORD not in kinds, name


@pytest.mark.parametrize(
    ("method", "own", "absent"),
    [
        ("selection", [], []),
        ("sample", [], []),
        ("report", ["by", "rank_by", "highlight"], []),
        ("track", ["kind"], ["track"]),
    ],
)
def test_the_selection_keywords_are_the_fields_of_selection(method, own, absent):
    parameters = inspect.signature(METHODS[method]).parameters.values()
    keywords = {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}
    expected = {f.name: f.default for f in fields(Selection) if f.default is not MISSING}
    assert {name: keywords[name] for name in keywords if name not in own} == {
        name: expected[name] for name in expected if name not in absent
    }


def test_each_selection_keyword_reaches_the_selection(bundled, monkeypatch):
    class LoadedError(Exception):
        pass

    def load_sample(db, selection, registry):
        raise LoadedError(selection)

    monkeypatch.setattr("benchdb.api.bench.load_sample", load_sample)
    lists = ("datasets", "models", "studies", "failure_modes", "techniques", "where")
    switches = ("extrapolated", "excluded", "duplicates", "independent", "checked")
    given = {name: [f"made-up {name}"] for name in lists} | dict.fromkeys(switches, True)
    given |= {"named": ["unflagged"], "bound": "low", "run": 1}
    bench = Bench(bundled)
    for call, expected in [
        (lambda: bench.sample("shear", common=True, **given), {"common": True}),
        (lambda: bench.report("shear", common=True, **given), {"common": True}),
        (lambda: bench.report(track="nsm-shear", **given), {"track": "nsm-shear"}),
        (lambda: bench.track("nsm-shear", **given), {"track": "nsm-shear"}),
    ]:
        with pytest.raises(LoadedError) as loaded:
            call()
        assert loaded.value.args == (Selection("shear", **given, **expected),)


@pytest.mark.parametrize("line", ["report --kind shear", "tracks"])
def test_a_report_imports_only_what_it_uses(bundled, line):
    arguments = ["--db", bundled.url, *line.split()]
    code = f"import sys, benchdb.cli as c; assert not c.main({arguments}); print(*sys.modules)"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    unused = ["ingest", "authoring", "quality.curation", "scoring.run", "sources.fetching"]
    heavy = {"altair", "scipy", "pint", *(f"benchdb.{name}" for name in unused)}
    assert not heavy & set(ran.stdout.decode().splitlines()[-1].split())
