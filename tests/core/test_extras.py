"""The command that a missing extra's message gives."""

import sys
import tomllib
from pathlib import Path

import pytest

from benchdb._util import extras
from benchdb.errors import BenchdbError
from benchdb.scoring.workers.cluster import ClusterExecutor


def test_the_libraries_named_are_those_of_the_project():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    declared = project["optional-dependencies"]
    assert declared.pop("documents") == []
    del declared["test"], declared["dev"]
    assert declared == {name: [library] for name, library in extras.REQUIREMENTS.items()}


@pytest.mark.parametrize(
    ("platform", "python", "marker", "has_pip", "command"),
    [
        ("linux", "/my lab/python", "pyvenv.cfg", True, "'/my lab/python' -m pip install"),
        ("linux", "/v/python", "pipx_metadata.json", True, "pipx inject benchdb"),
        ("linux", "/v/python", "pyvenv.cfg", False, "uv pip install --python /v/python"),
        ("linux", "/v/python", "other", False, "pip --python /v/python install"),
        ("win32", r"C:\My Lab\python.exe", "other", True, r'C:\"My Lab"\python.exe -m pip install'),
    ],
)
def test_the_command_suits_the_environment(
    tmp_path, monkeypatch, platform, python, marker, has_pip, command
):
    (environment := tmp_path / "benchdb").mkdir()
    (environment / marker).write_text("home = /usr/bin\nuv = 0.9.0\n")
    with monkeypatch.context() as patch:
        patch.setattr(extras, "find_spec", lambda name: has_pip)
        for name, value in {"platform": platform, "executable": python}.items():
            patch.setattr(sys, name, value)
        patch.setattr(sys, "prefix", str(environment))
        message = extras.needs_extra("PostgreSQL", "postgres")
    assert message.endswith(f': {command} "psycopg[binary]>=3.2"')


def test_a_cluster_without_its_library_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(BenchdbError, match=r'extra "cluster".* "dask\[distributed\]'):
        ClusterExecutor("unused")
