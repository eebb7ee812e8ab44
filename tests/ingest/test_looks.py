"""What a cell shows is not always what it holds."""

import datetime

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from benchdb.ingest.cells import cell_text, to_cell
from benchdb.ingest.formats.detection import read_file
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.pipeline import ingest
from benchdb.quality.inclusion import standing
from tests.ingest import samples
from tests.ingest.styled import SAVERS, Styled


@pytest.fixture(params=SAVERS)
def book(request, tmp_path):
    return lambda rows, **hidden: SAVERS[request.param](
        tmp_path / f"t.{request.param}", rows, **hidden
    )


def said(reading):
    return " ".join(reading.notices)


@pytest.mark.parametrize("header", ["Initial strain (%)", "initial_strain", "εbi (‰)", "εbi"])
def test_a_percentage_is_read_as_it_is_shown(read, book, header):
    file = book([["specimen", "moment_knm", header], ["A", 40, Styled(0.0012, percent=True)]])
    assert read.row(file, "flexure")["initial_strain"] == 0.0012


def test_percentages_among_plain_numbers_and_in_other_columns(read, book):
    shown = Styled(0.0012, percent=True)
    rows = [["specimen", "moment_knm", "Initial strain (%)", "Gain (%)", "Share"]]
    rows += [["A", 40, shown, Styled(0.35, percent=True), shown], ["B", 41, 0.2, 20, 0.5]]
    reading = read(book(rows), "flexure")
    assert reading.table["initial_strain"].tolist() == [0.0012, 0.002]
    assert reading.extras.to_dict("list") == {"Gain (%)": ["35", "20"], "Share": ["0.0012", "0.5"]}
    file = book([["specimen", "load_kn"], ["A", Styled(0.274, percent=True)]])
    assert "holds 0.274 but shows 27.4 %" in read.why(file)


@pytest.mark.parametrize(
    ("header", "code", "held", "expected"),
    [
        ("Pu", '0.0 "kN"', 27.4, 27.4),
        ("Pu", "0\\ \\N", 27400, 27.4),
        ("Pu (kN)", '0.0" kN";[Red]-0.0', 27.4, 27.4),
        ("Pu (kN)", "#,##0.00_);(#,##0.00)", 27.4, 27.4),
        ("Pu (kN)", '0.0 "N"', 27.4, "shows 27.4 N"),
        ("Pu (kN)", "0.0,", 2740, "holds 2740 but shows 2.74"),
    ],
)
def test_a_format_that_prints_a_unit_or_scales(read, tmp_path, header, code, held, expected):
    with xlsxwriter.Workbook(file := tmp_path / "t.xlsx") as made:
        page = made.add_worksheet()
        page.write_row(0, 0, ["specimen", header])
        page.write_row(1, 0, ["A", held], made.add_format({"num_format": code}))
    if isinstance(expected, str):
        assert expected in read.why(file)
    else:
        assert read.row(file)["load_kn"] == expected


def test_superscripts_are_marks_or_powers_and_never_digits(read, book):
    def raised(text, mark, after=""):
        return Styled([(text, ""), (mark, "raised"), *[(after, "")] * bool(after)])

    header = ["specimen", raised("As (mm", "2", ")"), raised("d", "2", " (mm)"), "Mu (kNm)"]
    rows = [header, [raised("K1", "a"), raised("1.2×10", "3"), 260, raised("28", "1")]]
    reading = read(book(rows), "flexure")
    assert reading.table.loc[0].dropna().to_dict() == {
        "specimen": "K1",
        "steel_area_mm2": 1200,
        "depth_mm": 260,
        "moment_knm": 28,
    }
    assert [(flag.field, flag.original) for flag in reading.flags] == [
        ("specimen", "K1ᵃ"),
        ("moment_knm", "28¹"),
    ]
    assert "may be a power" in read.why(book([["specimen", "load_kn"], ["A", raised("10", "2")]]))


def test_what_is_hidden_is_read_and_named(read, book):
    rows = [["specimen", "fc_mpa", "load_kn"], ["A", 30, 10], ["B", 31, 11], ["C", 32, 12]]
    reading = read(book(rows, hidden_rows=[3], hidden_columns=[2]))
    assert reading.table["fc_mpa"].tolist() == [30, 31, 32]
    assert "Row 3: hidden" in said(reading)
    assert "Hidden, and read like any other: 'fc_mpa'" in said(reading)


def test_struck_cells_columns_and_corrections(read, book):
    corrected = Styled([("19.1", "struck"), (" 12.5", "")])
    rows = [
        ["specimen", "fc_mpa", Styled("Pu (kN)", struck=True), "Pmax (kN)"],
        ["A", Styled(99, struck=True), 1, 10],
        ["B", 31, 2, corrected],
        ["C", 32, 3, Styled(13, struck=True)],
    ]
    reading = read(book(rows))
    np.testing.assert_array_equal(reading.table["fc_mpa"], [np.nan, 31, 32])
    assert reading.table["load_kn"].tolist() == [10, 12.5, 13]
    assert [(flag.row, flag.severity) for flag in reading.flags] == [(2, "bound")]
    for words in ("Row 2, column 'fc_mpa': struck", "'19.1' is struck", "Left out 'Pu (kN)'"):
        assert words in said(reading)


def test_a_struck_row_is_left_out_for_as_long_as_it_is_struck(db, book):
    def left_out(struck):
        rows = [["specimen", "load_kn"], ["A", 10], [Styled("B", struck=struck), 11]]
        report = ingest(db, book(rows), kind="bond", dataset="lab")
        with db.read() as connection:
            return report.changed, standing(connection, "bond")["left_out"].tolist().count("bound")

    assert [left_out(struck) for struck in (False, True, True, False)] == [
        (0, 0),
        (1, 1),
        (0, 1),
        (1, 0),
    ]


def test_a_failed_lookup_is_named_and_another_error_refused(read, book):
    header = ["specimen", "load_kn", "fc_mpa", "failure_mode"]
    reading = read(book([header, ["A", 10, Styled("#N/A", error=True), "IC"]]))
    assert np.isnan(reading.table["fc_mpa"][0])
    assert "Row 2, column 'fc_mpa': #N/A" in said(reading)
    file = book([header, ["A", 10, 30, Styled("#REF!", error=True)]])
    assert "column 'failure_mode': '#REF!' is a spreadsheet error" in read.why(file)


def test_a_formula_that_was_never_computed(read, tmp_path):
    import xlwt

    def saved(*result):
        with xlsxwriter.Workbook(file := tmp_path / "t.xlsx") as made:
            page = made.add_worksheet()
            page.write_row(0, 0, ["specimen", "total_shear_kn", "frp_shear_kn"])
            page.write_row(1, 0, ["A", 120])
            page.write_formula(1, 2, "=B2-80", None, *result)
        return file

    assert "no saved result" in read.why(saved(), "shear")
    assert read.row(saved(40), "shear")["frp_shear_kn"] == 40
    rows = [["specimen", "total_shear_kn", "frp_shear_kn"], ["A", 120, xlwt.Formula("B2-80")]]
    reading = read(samples.save_xls(tmp_path / "t.xls", {"S": rows}), "shear")
    assert "Row 2, column 'frp_shear_kn': its formula has no result" in said(reading)


@pytest.mark.parametrize("suffix", samples.WORKBOOKS)
def test_plain_cells_are_those_that_another_reader_gives(tmp_path, suffix):
    rows = [["a & <b>", " x_x000D_ ", "梁\nline"], [], [0.1 + 0.2, 1e-7, -3], ["", "", "007"]]
    if suffix == "xlsx":
        moments = datetime.date(2024, 2, 29), datetime.datetime(1999, 1, 2, 3, 4), datetime.time(6)
        rows += [moments, [True, False, 0]]
    file = samples.WORKBOOKS[suffix](tmp_path / f"t.{suffix}", {"S": rows})
    grid = read_file(file, ReadOptions(), len)
    peer = CalamineWorkbook.from_path(file).get_sheet_by_index(0).to_python()
    for index, number in enumerate(grid.row_numbers):
        assert [*map(cell_text, grid.row(index))] == [
            cell_text(to_cell(c)) for c in peer[number - 1]
        ]


@pytest.mark.parametrize("place", ["CM1000000", "XFD2", "ZZ900000"])
def test_a_stray_cell_is_named_and_a_wide_other_sheet_ignored(read, tmp_path, place):
    sheets = {"Logger": [list(range(1200))], "Data": samples.ROWS["bond"]}
    made = openpyxl.load_workbook(file := samples.save_xlsx(tmp_path / "t.xlsx", sheets))
    made["Data"][place] = "x"
    made.save(file)
    reading = read(file)
    assert len(reading.table) == 3
    assert place in said(reading)
    assert "limit of 1,000 columns" in read.why(file, sheet="Logger")


@pytest.mark.parametrize("mark", ['"', "''", "〃", "ditto", "Idem", "-do-", "同上"])
def test_a_ditto_is_the_cell_above(read, mark):
    rows = [["study", "specimen", "fc_mpa", "load_kn", "Lab"], ["One", "A", 30, 1, mark]]
    rows += [[mark, "B", mark, 2, "Porto"], [mark, "C", 35, 3, mark]]
    reading = read(samples.delimited(rows))
    assert reading.table[["study", "fc_mpa"]].to_numpy().tolist() == [
        ["One", 30],
        ["One", 30],
        ["One", 35],
    ]
    assert reading.extras["Lab"].fillna("").tolist() == ["", "Porto", "Porto"]
    assert "Row 2, column 'Lab': a ditto mark has nothing above it" in said(reading)


def test_a_struck_row_gives_way_to_its_successor_and_is_no_control_beam(read, book):
    rows = [["specimen", "technique", "total_shear_kn"], [Styled("R", struck=True), "none", 50]]
    table = read(book([*rows, ["R", "none", 88], ["U", "EB", 131]]), "shear").table
    assert table["specimen"].tolist() == ["R (struck through)", "R", "U"]
    assert table["frp_shear_kn"][2] == 43
