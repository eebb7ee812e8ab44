"""Rendering tables as text and writing them to files."""

import csv
import io
import json
import math

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchdb._util.table_cells import guard_text, unguard_text
from benchdb._util.table_files import to_excel, write_table
from benchdb._util.table_text import STYLES, render
from benchdb.errors import BenchdbError, UsageError

AWKWARD = ['=HYPERLINK("x")', "'=1", "-3", " @a", "a\rb", "a,b\nc", "007", "NA", "梁 é"]
seeded = settings(derandomize=True, database=None, deadline=None)


@pytest.fixture
def table():
    return pd.DataFrame(
        {"name": ["a", None], "n": pd.array([3, None], dtype="Int64"), "x": [0.1 + 0.2, math.inf]}
    )


@seeded
@given(st.text(alphabet="'=+-@\t\r\n a1"))
def test_the_guard_is_reversible_and_leaves_no_formula(text):
    guarded = guard_text(text)
    assert unguard_text(guarded) == text
    assert not guarded.lstrip().startswith(tuple("=+-@"))


def test_ordinary_text_is_not_guarded():
    assert [guard_text(text) for text in ("B-1", "'tis", "")] == ["B-1", "'tis", ""]


def test_csv_gives_back_awkward_text_and_leaves_negative_numbers_alone():
    text = render(pd.DataFrame({"=name": AWKWARD, "x": -1.5}), "csv")
    head, *rows = csv.reader(io.StringIO(text, newline=""))
    assert head == ["'=name", "x"]
    assert [unguard_text(name) for name, _ in rows] == AWKWARD
    assert {x for _, x in rows} == {"-1.5"}


def test_csv_and_json_keep_every_digit_and_hold_no_notes(table):
    assert render(table, "csv", notes=["note"]) == "name,n,x\na,3,0.30000000000000004\n,,\n"
    assert json.loads(render(table, "json", notes=["note"])) == [
        {"name": "a", "n": 3, "x": 0.1 + 0.2},
        {"name": None, "n": None, "x": None},
    ]


def test_a_workbook_keeps_every_digit_and_stores_formulas_as_text():
    content = to_excel(pd.DataFrame({"name": ["=1+1"], "x": [0.1 + 0.2]}), notes=["=note"])
    book = openpyxl.load_workbook(io.BytesIO(content))
    name, x = book["Table"][2]
    assert (name.value, name.data_type, x.value) == ("=1+1", "s", 0.1 + 0.2)
    assert (book["Notes"]["A1"].value, book["Notes"]["A1"].data_type) == ("=note", "s")


def test_a_workbook_refuses_text_that_it_would_cut():
    with pytest.raises(BenchdbError, match="too long"):
        to_excel(pd.DataFrame({"note": ["x" * 40_000]}))


def test_markup_in_names_stays_text():
    names = pd.DataFrame({"fc_mpa": ["<b>|*a*", r"\input{x} 5% & _ρ"]})
    assert render(names, "markdown").splitlines() == [
        "| fc_mpa |",
        "| --- |",
        r"| \<b\>\|\*a\* |",
        r"| \\input{x} 5% \& \_ρ |",
    ]
    assert r"\textbackslash{}input\{x\} 5\% \& \_$\rho$ \\" in render(names, "latex")


def test_the_terminal_gets_aligned_columns_and_no_control_characters():
    names = pd.DataFrame({"name": ["梁", "a\x1b[2J"], "x": [1.23456, 0.5]})
    assert render(names).splitlines() == [
        "name       x",
        "-----  -----",
        "梁     1.235",
        "a [2J  0.500",
    ]


def test_a_small_value_is_never_shown_as_zero():
    assert render(pd.DataFrame({"x": [1234.5, 0.00012]})).split()[2:] == ["1234", "0.00012"]


def test_long_text_wraps_and_loses_nothing():
    words = [f"word{number}" for number in range(40)]
    text = render(pd.DataFrame({"id": [1], "why": [" ".join(words)]}), width=50)
    assert max(map(len, text.splitlines())) <= 50
    assert text.split()[-40:] == words


@pytest.mark.parametrize("style", STYLES)
def test_an_empty_table_keeps_its_header(table, style):
    assert ("[]" if style == "json" else "name") in render(table[:0], style)


def test_a_file_gets_the_format_of_its_suffix(table, tmp_path):
    write_table(table, tmp_path / "t.TEX")
    write_table(table.assign(name="梁"), tmp_path / "t.csv")
    assert (tmp_path / "t.TEX").read_text().startswith(r"\begin{tabular}{lrr}")
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbfname,")
    with pytest.raises(UsageError, match=r"\.xlsx"):
        write_table(table, tmp_path / "t.doc")


def test_a_failed_write_leaves_the_old_file(table, tmp_path, monkeypatch):
    def disk_full(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    target = tmp_path / "t.csv"
    target.write_text("old")
    monkeypatch.setattr(type(target), "write_bytes", disk_full)
    with pytest.raises(BenchdbError, match=r"t\.csv: cannot write it: No space"):
        write_table(table, target)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("t.csv", "old")]
