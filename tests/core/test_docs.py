import ast
import re
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from scripts.write_data_dictionary import data_dictionary

CHECKOUT = Path(__file__).parents[2]
DOCS = CHECKOUT / "docs"
PAGES = [CHECKOUT / "README.md", *sorted(DOCS.rglob("*.md"))]
STUBS = sorted((CHECKOUT / "benchdb").rglob("__init__.pyi"))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def test_the_data_dictionary_is_current():
    assert (DOCS / "data-dictionary.md").read_text("utf-8") == data_dictionary()


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#\s]+\.\w+)[)#]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in DOCS.glob("*.md") if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("stub", STUBS, ids=lambda stub: stub.parent.name)
def test_the_manual_names_every_export(stub):
    pages = PAGES if stub.parent.name == "adapter" else [DOCS / "python-api.md"]
    text = "".join(page.read_text("utf-8") for page in pages)
    code = " ".join(block + span for block, span in re.findall(r"(?s)```(.*?)```|`(.*?)`", text))
    imports = [n for n in ast.parse(stub.read_text("utf-8")).body if isinstance(n, ast.ImportFrom)]
    exported = {alias.asname for node in imports for alias in node.names}
    assert exported and exported - set(re.findall(r"\w+", code)) == set()


@pytest.mark.slow
def test_the_tutorial_runs(cli, tmp_path):
    cli("models", "new", "my-model", "--kind", "bond")
    assert (tmp_path / "my_model.py").read_text() == blocks("plugins.md", "python")[0]
    for line in "".join(blocks("plugins.md", "sh")).splitlines():
        ran = cli(*shlex.split(line)[1:])
        assert ran.code == 0, ran.err
    rows = cli("export", "--kind=bond", "--predictions", "--format=csv").out
    # The first test is a 9.34 mm strip bonded on both faces over 40 mm.
    assert re.search(r"L40-1,my-model,ok,,15(\.0)?,7\.47", rows)
    assert re.search(r"L40-1,my-model-low,ok,,15(\.0)?,5\.23", rows)


@pytest.mark.slow
def test_the_python_and_sql_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("python-api.md", "python")[0], {})
    assert "bianco2006-pm" in capsys.readouterr().out
    with closing(sqlite3.connect("lab.sqlite")) as connection:
        rows = connection.execute(blocks("architecture.md", "sql")[0]).fetchall()
    assert "A10_IL" in [row[1] for row in rows]
