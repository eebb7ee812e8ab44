"""Rows and blocks that are not tests, and tables that stand another way."""

import json

import pytest

from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import read_tests
from tests.ingest.samples import WORKBOOKS, delimited

HEADER = ["Specimen", "fc (MPa)", "Lb (mm)", "Pu (kN)", "Mode"]
K1, K2, K3 = ["K1", 33, 220, 27.4, "IC"], ["K2", 33, 220, 28.1, "IC"], ["K3", 33, 260, 31.2, "IC"]


def padded(*rows):
    width = max(map(len, rows))
    return delimited([[*row, *[""] * (width - len(row))] for row in rows])


def column(reading, name):
    return reading.table[name].fillna("").tolist()


@pytest.mark.parametrize("suffix", [*WORKBOOKS, "csv"])
def test_a_banner_names_the_study_of_the_rows_below(read, tmp_path, suffix):
    rows = [HEADER, ["Lab A (2011)"], K1, K2, ["Porto"], K1]
    merged = [(1, 0, 1, 4), (4, 0, 4, 4)]
    save = WORKBOOKS.get(suffix)
    reading = read(save(tmp_path / f"t.{suffix}", {"S": rows}, merged) if save else delimited(rows))
    assert column(reading, "study") == ["Lab A (2011)", "Lab A (2011)", "Porto"]
    assert reading.row_numbers.tolist() == [3, 4, 6]


def test_a_series_is_no_study_and_a_specimen_no_banner(read):
    reading = read(padded(HEADER, ["Lab et al."], ["Series 1"], K1, ["Series 2"], K2))
    assert column(reading, "study") == ["Lab et al."] * 2
    assert reading.extras["series"].tolist() == ["Series 1", "Series 2"]
    (problem,) = read.refusal(padded(HEADER, ["Lab 2011"], K1, ["K9"], K2)).problems
    assert (problem.row, "needs its load_kn" in problem.message) == (4, True)


def test_each_study_may_have_its_own_header(read):
    reading = read(padded(["Lab A 2011"], HEADER, K1, [], ["Lab B 2014"], HEADER, K1))
    assert column(reading, "study") == ["Lab A 2011", "Lab B 2014"]
    assert "Left out row 6: the header again." in reading.notices


@pytest.mark.parametrize(
    "second",
    [
        ["Specimen", "Lb (mm)", "fc (MPa)", "Pu (kN)", "Mode"],
        ["Specimen", "fc (psi)", "Lb (in)", "Pu (kip)", "Mode"],
        ["", "ksi", "in", "kip", ""],
    ],
)
def test_under_another_header_no_row_is_read(read, second):
    (problem,) = read.refusal(padded(HEADER, K1, second, K2)).problems
    assert (problem.row, "row 3 begins another table" in problem.message) == (None, True)


@pytest.mark.parametrize(
    "others",
    [
        [["Mean", 33, 220, 27.75, "IC"]],
        [["Series K average", "", "", 27.8], ["SD", "", "", 0.49], ["CoV (%)", "", "", "1.8 %"]],
        [["K-avg", 33, 220, 27.75]],
        [["", "", "Mean", 27.75], ["", "", "St. dev.", 0.5]],
        [["", 33, 220, 27.75]],
        [["min", 33, 220, 27.4], ["max", 33, 220, 28.1]],
        [["All tests", "", 220, "27.8 ± 0.5"], ["Number of tests", 2, 2, 2]],
        [["Mean", 33, 220, 27.75, "IC"], ["Range", 1, 2, 3, "IC"]],
        [["Mean", 33, 220, 27.75, "IC"], ["Skewness", 1, 2, 3, "IC"], ["Median", 33, 220, 27.75]],
        [["平均值", 33, 220, 27.75]],
        [["Average", "", "", 27.75], ["5 % fractile", "", "", 25.1]],
        [["* Slipped in the grips"]],
        [["Note: IC is debonding", " at a crack"]],
        [["(continued)"], HEADER],
    ],
)
def test_a_row_that_is_no_test_is_left_out_and_named(read, others):
    reading = read(padded(HEADER, K1, K2, *others, K3), number_rows=True)
    assert column(reading, "specimen") == ["K1", "K2", "K3"]
    assert any(text.startswith("Left out row") and " 4" in text for text in reading.notices)


@pytest.mark.parametrize(
    "ending",
    [
        [["a Cast on another day"], ["Tested by the second author"]],
        [["IC", "intermediate crack"]],
        [[], ["", "Lb (mm)", "Pu (kN)"], ["min", 220, 27.4], ["max", 260, 31.2]],
    ],
)
def test_what_follows_the_table_is_left(read, ending):
    assert len(read(padded(HEADER, K1, K2, K3, *ending)).table) == 3


@pytest.mark.parametrize("name", ["SD", "MAX", "S-min", "CV", "Total", "M-AVE"])
def test_a_specimen_may_be_called_like_a_statistic(read, name):
    assert column(read(padded(HEADER, K1, K2, [name, *K3[1:]])), "specimen")[-1] == name


def test_a_table_of_means_is_a_table_of_tests(read):
    rows = [[f"{name} (mean)", *rest] for name, *rest in (K1, K2, K3)]
    assert len(read(padded(HEADER, *rows)).table) == 3


@pytest.mark.parametrize(
    "block",
    [
        [["", "fc (MPa)", "Pu (kN)"], ["min", 33, 27.4], ["max", 41, 31.2]],
        [["Statistic", "Ef (GPa)"], ["Mean", 165], ["SD", 3]],
        [["Specimen", "Pu (kN)"], ["Z1", 5], ["Z2", 6]],
        [[""], [""], [""], [""], ["[1] A reference"]],
    ],
)
def test_a_block_beyond_an_empty_column_is_left_and_named(read, block):
    table = [HEADER, K1, K2, K3, [""] * 5]
    block = block + [[]] * (5 - len(block))
    reading = read(padded(*([*row, "", *more] for row, more in zip(table, block, strict=True))))
    assert column(reading, "load_kn") == [27.4, 28.1, 31.2]
    assert reading.table["frp_modulus_gpa"].isna().all()
    assert any("apart from the table: G" in text for text in reading.notices)


def test_an_empty_column_may_only_space_a_table_out(read):
    rows = [[*row[:3], "", row[0], *row[3:]] for row in (HEADER, K1, K2)]
    rows[0][4] = "Name"
    assert column(read(padded(*rows)), "load_kn") == [27.4, 28.1]


@pytest.mark.parametrize("corner", ["Specimen", "Property", ""])
def test_specimens_in_columns(read, tmp_path, corner):
    rows = [[corner, "Unit", "K1", "K2"], ["fc", "MPa", 33, 35], ["Lb", "cm", 22, 26]]
    rows += [["Pu", "kN", 27.4, 28.1]]
    book = WORKBOOKS["xlsx"](tmp_path / "t.xlsx", {"Notes": [["By us"]], "Data": rows})
    for source in (delimited(rows), book):
        table = read(source).table[["specimen", "fc_mpa", "bond_length_mm", "load_kn"]]
        assert table.to_numpy().tolist() == [["K1", 33, 220, 27.4], ["K2", 35, 260, 28.1]]


def test_specimens_in_columns_under_a_title_and_with_a_cell_missing(read):
    content = "Table 3\nProperty,K1,K2\nGeometry\nLb (mm),220,260\nbf (mm),50,60\nPu (kN),27,28\n"
    assert column(read(content), "specimen") == ["K1", "K2"]
    assert "row 5 and row 2 differ" in read.why(content.replace("50,", ""))


def test_the_option_says_how_specimens_stand(read):
    content, columns = "Viga,A,B\nCarga,1,2\n", {"Viga": "specimen", "Carga": "load_kn"}
    assert column(read(content, specimens_in="columns", columns=columns), "load_kn") == [1, 2]
    assert len(read("specimen,load_kn\nfc,1\nLb,2\nEf,3\nPu,4\n", specimens_in="rows").table) == 4


@pytest.mark.parametrize(
    ("name", "loads", "expected"),
    [
        ("2×RF2", "27.4/28.1", {"RF2-1": 27.4, "RF2-2": 28.1}),
        ("B1, B2", "27,4; 28,1", {"B1": 27.4, "B2": 28.1}),
        ("B1\nB2", "27.4\n28.1", {"B1": 27.4, "B2": 28.1}),
        ("2×RF2", "27.4", {"2×RF2": 27.4}),
        ("1/A", "27,4", {"1/A": 27.4}),
    ],
)
def test_a_row_for_two_specimens(read, name, loads, expected):
    table = read(delimited([["specimen", "fc_mpa", "load_kn"], [name, 30, loads]])).table
    assert dict(zip(table["specimen"], table["load_kn"], strict=True)) == expected
    assert set(table["fc_mpa"]) == {30}


def test_json_objects_inside_a_test_are_groups_of_columns(read):
    beam = {"beam": {"name": "A", "b_mm": 200, "Mu_kNm": 50}, "frp": {"width_mm": 80}}
    for document in (beam, [beam]):
        table = read(json.dumps(document), "flexure").table
        assert table[["width_mm", "frp_width_mm"]].to_numpy().tolist() == [[200, 80]]
    by_name = {name: {"fc_mpa": 30, "load_kn": load} for name, load in (("A", 1), ("B", 2))}
    assert column(read(json.dumps(by_name)), "specimen") == ["A", "B"]


@pytest.mark.parametrize("form", ["({})", "{}"])
def test_a_row_of_column_numbers_is_no_test(read, form):
    numbers = [form.format(number) for number in range(1, 6)]
    assert column(read(padded(HEADER, numbers, K1, HEADER, numbers, K2)), "specimen") == [
        "K1",
        "K2",
    ]


def test_two_lengths_in_one_column(read):
    content = "Beam,b × h (cm),Mu (kNm),Ef×tf\nA,15×25,20,230\nB,20 x 30,21,240\nC,-,22,250\n"
    reading = read(content, "flexure")
    sizes = reading.table[["width_mm", "height_mm"]].fillna(0).to_numpy().tolist()
    assert (sizes, reading.unused) == ([[150, 250], [200, 300], [0, 0]], ("Ef×tf",))


def test_refused_rows_get_headers_that_mean_on_one_line_what_they_meant(read):
    content = "Test,,FRP,Result\ndataset,specimen,Width (cm),Mu (kNm)\nt,A,5,x\n"
    refused = read.refusal(content, "flexure").reading.refused_rows
    assert list(refused)[:4] == ["dataset", "specimen", "FRP width (cm)", "Mu (kNm)"]


def test_a_count_of_plies_does_not_take_the_unit_of_their_thickness(tmp_path):
    path = tmp_path / "made-up.csv"
    path.write_text("Specimen,n × tf (mm),Pu (kN)\nJ1,2 × 0.167,12\nJ2,1 × 0.167,9\n", "utf-8")
    options = ReadOptions(columns={"n": "plies", "tf": "ply_thickness_mm"})
    table = read_tests(path, kind="bond", options=options).table
    assert table["frp_thickness_mm"].tolist() == [0.334, 0.167]
