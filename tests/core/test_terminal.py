"""The first five minutes at a terminal."""

import shlex

import pandas as pd
import pytest
import typer
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from benchdb._util.table_text import render
from benchdb.cli import app
from benchdb.cli.help import EXAMPLES, GROUPS
from tests.releases.made_up_lab import TABLES

COMMANDS = typer.main.get_command(app).commands


def test_help_lists_each_command_once_under_a_heading_and_cuts_nothing_off(cli):
    assert sorted(" ".join(GROUPS.values()).split()) == sorted(COMMANDS)
    said = cli("--help").out
    assert [title for title in GROUPS if f"\n{title}:\n" not in said] == []
    assert "..." not in said.split("\n", 1)[1]


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_commands_examples_are_in_its_help_and_parse(cli, name):
    for line in EXAMPLES[name]:
        assert f"benchdb {line}" in cli(name, "--help").out
        command, words = COMMANDS[name], shlex.split(line)[1:]
        if words and words[0] in getattr(command, "commands", ()):
            command = command.commands[words.pop(0)]
        command.make_context(name, words)


@pytest.mark.slow
def test_every_table_fits_the_terminal(cli, bundled, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    lines = [
        line for line in TABLES if not any(word in line for word in (".csv", ".json", "runs diff"))
    ]
    lines += [
        f"{name} --kind shear" for name in ("report", "rank", "export", "report --all-columns")
    ]
    for line in lines:
        line = line.replace("chenteng2001-bond", "bianco2006-bond").replace("show 2", "show 1")
        ran = cli("--db", bundled.url, *line.split(), "--format=table")
        assert ran.code == 0, f"{line}: {ran.err}"
        assert max(map(cell_len, ran.out.splitlines())) <= 100, line


def test_any_table_can_be_written_to_a_file_without_the_shell(cli, bundled, tmp_path):
    for line in ("datasets", "runs show 1", "models --kind bond"):
        words = ["--db", bundled.url, *line.split()]
        assert cli(*words, "--output", "table.csv").out == ""
        written = (tmp_path / "table.csv").read_text("utf-8-sig")
        assert written == cli(*words, "--format=csv").out
    assert cli("datasets", "--output", "table.doc").code == 2


def test_long_text_goes_beneath_its_row():
    table = pd.DataFrame({"dataset": ["lab"], "origin": ["word " * 40], "n": [12]})
    head, _, row, first, *_ = render(table, width=50).splitlines()
    assert (head.split(), row.split()) == (["dataset", "n"], ["lab", "12"])
    assert first.startswith("    origin: word word")


CELLS = st.text("ab 梁", max_size=90)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(CELLS, min_size=2, max_size=2), min_size=1, max_size=9), st.integers(30, 120)
)
def test_any_table_fits_and_loses_no_character(columns, width):
    table = pd.DataFrame({f"c{n}": cells for n, cells in enumerate(columns)})
    text = render(table, width=width)
    assert max(map(cell_len, text.splitlines())) <= width
    assert [text.count(c) for c in "ab梁"] == [str(columns).count(c) for c in "ab梁"]
