"""An ordinary file reads as the clean one does, or is refused with the cause."""

import datetime
import json
import unicodedata
import zipfile

import numpy as np
import pandas as pd
import pytest

from benchdb.fields import KINDS
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.delimited import read_delimited
from benchdb.ingest.reading import inspect_tests
from tests.ingest.samples import ROWS, WORKBOOKS, bonds, delimited, save_xlsx


def each_cell(rows, change):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def with_commas(cell):
    return cell if isinstance(cell, str) else str(cell).replace(".", ",")


def with_gaps(marker):
    return lambda rows: delimited(
        [[marker if c == "" else c for c in r[:-1]] + r[-1:] for r in rows]
    )


VARIANTS = {
    "byte-order mark": lambda rows: delimited(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: delimited(rows, delimiter="\t").encode("utf-16"),
    "UTF-16 without a mark": lambda rows: delimited(rows).encode("utf-16-le"),
    "cp1252": lambda rows: delimited(rows).encode("cp1252"),
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", delimited(rows)),
    "old Mac line ends": lambda rows: delimited(rows, lineterminator="\r"),
    "decimal commas": lambda rows: delimited(each_cell(rows, with_commas), delimiter=";"),
    "quoted decimal commas": lambda rows: delimited(each_cell(rows, with_commas)),
    "Excel's hint": lambda rows: "sep=|\n" + delimited(rows, delimiter="|"),
    "capitals": lambda rows: delimited([[*map(str.upper, rows[0][:-1]), "Lab"], *rows[1:]]),
    "stray spaces": lambda rows: delimited([[f"\xa0{c} " for c in row] for row in rows]),
    "spaces round quotes": lambda rows: "\n".join(" , ".join(f'"{c}"' for c in r) for r in rows),
    "titles": lambda rows: delimited([["Table 3, tests"], ["By", "a student"], [], *rows]),
    "blank rows": lambda rows: delimited([*rows[:2], [], [""] * 7, ["  "], *rows[2:], [""] * 7]),
    "trailing delimiter": lambda rows: delimited([rows[0], *([*row, ""] for row in rows[1:])]),
    "reversed columns": lambda rows: delimited([row[::-1] for row in rows]),
    "dashes": with_gaps("-"),
    "n/a": with_gaps("N/A"),
    "JSON": lambda rows: json.dumps(records(rows)),
    "wrapped JSON": lambda rows: json.dumps({"version": 1, "tests": records(rows)}),
    "JSON lines": lambda rows: "\n".join(map(json.dumps, records(rows))),
    "JSON by column": lambda rows: pd.DataFrame(records(rows)).to_json(),
    "DataFrame": lambda rows: pd.DataFrame(records(rows), index=[7, 7, 2]),
    "indexed DataFrame": lambda rows: pd.DataFrame(records(rows)).set_index("specimen"),
}


def assert_same(reading, clean):
    pd.testing.assert_frame_equal(reading.table, clean.table)
    pd.testing.assert_frame_equal(reading.extras, clean.extras)


def test_a_clean_file_gives_its_values(read):
    reading = read(delimited(ROWS["bond"]))
    assert reading.table["specimen"].tolist() == ["007", "1E3", "NA"]
    assert reading.table["study"].tolist() == ["Täljsten", "Täljsten", "Peña"]
    assert reading.table["load_kn"].tolist() == [17.3, 9, 35.25]
    np.testing.assert_array_equal(reading.table["fc_mpa"], [31.5, np.nan, 40])
    assert reading.extras["Lab"].fillna("").tolist() == ["Luleå", "", "León"]
    assert reading.row_numbers.tolist() == [2, 3, 4]


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_reads_as_the_clean_file(read, variant):
    for kind, rows in ROWS.items():
        assert_same(read(VARIANTS[variant](rows), kind), read(delimited(rows), kind))


@pytest.mark.parametrize("suffix", WORKBOOKS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_workbook_with_a_title_and_merged_studies(read, tmp_path, suffix, kind):
    header, first, second, third = ROWS[kind]
    rows = [["Results"], [], header, first, ["", *second[1:]], third]
    sheets = {"Read me": [["Compiled for a thesis"]], "Data": rows}
    file = WORKBOOKS[suffix](tmp_path / f"t.{suffix}", sheets, [(0, 0, 0, 6), (3, 0, 4, 0)])
    reading = read(file, kind)
    assert_same(reading, read(delimited(ROWS[kind]), kind))
    assert reading.row_numbers.tolist() == [4, 5, 6]


def test_two_sheets_of_tests_need_a_choice(read, tmp_path):
    rows = ROWS["bond"]
    file = save_xlsx(tmp_path / "t.xlsx", {"2019": rows, "Later": rows[:2]})
    refusal = read.refusal(file)
    assert "--sheet" in str(refusal)
    assert refusal.reading.sheets == ("2019", "Later")
    assert [len(read(file, sheet=sheet).table) for sheet in ("2019", "later", 2)] == [3, 1, 1]
    assert "only '2019', 'Later'" in read.why(file, sheet="Other")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("滕锦光", "gbk"), ("Иванов", "cp1251"), ("うえだ", "cp932"), ("Conceição", "cp1252")],
)
def test_an_evident_code_page_is_read_and_named(read, name, encoding):
    reading = read(f"study,specimen,load_kn\n{name},A,10\n".encode(encoding))
    assert reading.table["study"][0] == name
    assert name in reading.notices[0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("김철수", "cp949"), ("Michał Błaszczyk", "cp1250"), ("Τριανταφύλλου", "cp1253")],
)
def test_an_unclear_code_page_is_asked_for(read, name, encoding):
    content = f"study,specimen,load_kn\n{name},A,10\n".encode(encoding)
    assert "--encoding" in read.why(content)
    assert read.row(content, encoding=encoding)["study"] == name


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (",,\n,,\n", "empty"),
        ("specimen,load_kn\n", "no rows"),
        ("specimen,load_kn\nä,1\n".encode() + b"\xe4,2\n", "line 3 is not valid UTF-8"),
        ('specimen,load_kn\nA,1\n"B,2\nC,3\n', "row 3 has a quotation mark"),
        ("specimen,load_kn,note\nA,1,\nB,2,5,\n", "row 3: it has 4 cells, but the header has 3"),
        ("specimen,load_kn,fc_mpa\nA,10,30\nB,1", "row 3: it has 2 cells"),
        ('[{"specimen": "A", "load_kn": 1,}]', "not valid JSON at line 1"),
        ('[{"specimen": "A", "load_kn": 1, "load_kn": 2}]', "'load_kn' twice"),
        ("[[1, 2]]", "item 1 is not an object"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"%PDF-1.7\n\xe2\xe3", "a PDF"),
        ("<html><table></table></html>", "a web page"),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(read, content, cause):
    message = read.why(content)
    assert message.startswith("tests.csv")
    assert cause in message


def test_a_missing_file_and_a_folder(read, tmp_path):
    assert "gone.csv: cannot read it" in read.why(tmp_path / "gone.csv")
    assert "a folder" in read.why(tmp_path)


def test_what_a_spreadsheet_did_to_a_cell_is_not_taken_for_a_value(read, tmp_path):
    rows = [
        ["specimen", "load_kn", "fc_mpa"],
        ["A", 10, "#DIV/0!"],
        ["B", 10, "=0.8*40"],
        [datetime.date(2024, 1, 2), 10, 30],
        ["D", 10, datetime.date(2024, 5, 30)],
        ["E", 1, 30],
        ["F", True, 30],
        ["G", 10, "#N/A"],
    ]
    problems = read.refusal(save_xlsx(tmp_path / "t.xlsx", {"Data": rows})).problems
    causes = {2: "spreadsheet error", 3: "no saved result", 4: "a date", 5: "a date", 7: "'True'"}
    assert [problem.row for problem in problems] == list(causes)
    assert all(causes[problem.row] in problem.message for problem in problems)


def test_a_dataframe_keeps_short_floats_and_whole_names(read):
    table = read(bonds(specimen=[1, 2, 3], fc_mpa=np.float32([30.1, 30.2, np.nan]))).table
    assert table["specimen"].tolist() == ["1", "2", "3"]
    assert table["fc_mpa"].tolist()[:2] == [30.1, 30.2]


def test_messages_use_the_name_that_the_caller_gives(read):
    reading = inspect_tests(read.file("specimen\nA\n"), kind="bond", name="my upload.csv")
    assert reading.name == "my upload.csv"
    assert "no column gives load_kn" in reading.problems[0].message


def test_the_limit_on_rows_counts_tests_only(read, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    three = "Title\nspecimen,load_kn\nA,1\nB,2\nC,3\n" + ",\n" * 100
    assert len(read(three).table) == 3
    assert "limit of 3 rows" in read.why(three + "D,4\n")
    assert "limit of 3 rows" in read.why(three + "D,4\n" * 100)
    assert "limit of 3 rows" in read.why(pd.concat([bonds()] * 2))


def test_the_limits_on_size(read, tmp_path, monkeypatch):
    assert "limit of 1,000 columns" in read.why("specimen,load_kn" + ",x" * 1000)
    book = save_xlsx(tmp_path / "t.xlsx", {"Data": ROWS["bond"]})
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(3_000_000))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2_000_000)
    assert "unpacks to 3 MB, over the limit of 2 MB" in read.why(book)
    monkeypatch.setattr(limits, "FILE_BYTES", 1_000_000)
    assert "over the limit of 1 MB" in read.why(b"x" * 1_000_001)


@pytest.mark.parametrize(
    "text",
    [
        "specimen,load_kn,note\nA, 1.5,'=x\r\nNA,007,\nB,2,#N/A",
        "specimen,load_kn\nA,1\n\nB,2\n",
        "specimen,load_kn\nA,1\n,\nB,2\n",
        "specimen,load_kn,note\nA,1\nB,2,3,4\n",
        "specimen,load_kn\nA,1,2\nB,2,3\n",
    ],
)
def test_a_long_file_is_read_like_a_short_one(monkeypatch, text):
    def cells():
        grid = read_delimited(text, ",", len)
        rows = [grid.row(index) for index in range(len(grid.row_numbers))]
        return rows, grid.row_numbers.tolist(), grid.widths.tolist()

    short = cells()
    monkeypatch.setattr("benchdb.ingest.formats.delimited._LONG", 0)
    assert cells() == short
