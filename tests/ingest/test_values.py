"""Numbers, categories, conversions, and what is impossible."""

import math

import pytest

from benchdb.ingest.reading import read_tests
from tests.ingest.samples import delimited


def loads(*cells, delimiter=","):
    rows = ([f"S{number}", cell] for number, cell in enumerate(cells))
    return delimited([["specimen", "load_kn"], *rows], delimiter=delimiter)


@pytest.mark.parametrize(
    ("cells", "delimiter", "expected"),
    [
        (["1.250", "+2", ".5", "3.", "1.25e1", "１２．５"], ",", [1.25, 2, 0.5, 3, 12.5, 12.5]),
        (["1,250", "1,234.5"], ",", [1250, 1234.5]),
        (["1,250", "0,125"], ";", [1.25, 0.125]),
        (["1.250", "1.234,5"], ";", [1250, 1234.5]),
        (["1.250", "12.5"], ";", [1.25, 12.5]),
        (["1\u202f234,5", "1'250", "1,250E+02"], ";", [1234.5, 1250, 125]),
        (["12 kN", "500N"], ",", [12, 0.5]),
    ],
)
def test_a_notation_that_the_file_proves(read, cells, delimiter, expected):
    assert read(loads(*cells, delimiter=delimiter)).table["load_kn"].tolist() == expected


@pytest.mark.parametrize(
    ("cells", "delimiter"),
    [
        (["1,250"], ","),
        (["1,250", "1.5"], ","),
        (["1,250"], ";"),
        (["1.250"], ";"),
        (["1.250", "1,5"], ";"),
    ],
)
def test_an_ambiguous_number_names_the_option(read, cells, delimiter):
    (problem,) = read.refusal(loads(*cells, delimiter=delimiter)).problems
    assert (problem.row, problem.column) == (2, "load_kn")
    assert "ambiguous" in problem.message
    assert "--decimal" in problem.message


def test_the_option_settles_it(read):
    assert read.row(loads("1,250"), decimal=".")["load_kn"] == 1250
    assert read.row(loads("1,250"), decimal=",")["load_kn"] == 1.25
    assert "decimal comma" in read.why(loads("12,5"), decimal=".")
    assert "row 4" in read.why(loads("1.5", "2.5", "12,16"))


@pytest.mark.parametrize(
    "cell",
    ["12²", ">30", "30*", "10-12", "1/2", "1_000", "1 2", "inf", "1e999", "12 mm", "-3", "1.2.3"],
)
def test_no_number_is_made_of(read, cell):
    assert [problem.row for problem in read.refusal(loads("5", cell)).problems] == [3]


def test_all_problems_come_at_once_with_the_files_row_numbers(read):
    content = (
        "Title\n\nspecimen,technique,height_mm,depth_mm,fc_mpa,moment_knm,note\n"
        'A,EB,200,250,30,10,"two\nlines"\n\nB,glued,200,170,4000,10,\n,EB,200,170,30,,\n'
        "C,EB,200,170,30,10,\nC,EB,200,170,30,11,\nD,EB,200,170,30,10,\n"
    )
    refusal = read.refusal(content, "flexure")
    assert [(problem.row, problem.column) for problem in refusal.problems] == [
        (4, "depth_mm"),
        (6, "technique"),
        (6, "fc_mpa"),
        (7, "specimen"),
        (7, "moment_knm"),
        (8, "specimen"),
        (9, "specimen"),
    ]
    assert "'C' stands in rows 8, 9" in str(refusal)
    assert refusal.reading.table["specimen"].tolist() == ["D"]


def test_a_zero_is_unknown_only_on_request(read):
    content = "specimen,fc_mpa,frp_shear_kn,total_shear_kn\nA,0,0,100\n"
    assert "--zero-unknown fc_mpa" in read.why(content, "shear")
    row = read.row(content, "shear", zero_unknown=["all"])
    assert math.isnan(row["fc_mpa"])
    assert row["frp_shear_kn"] == 0
    assert math.isnan(
        read.row(content, "shear", zero_unknown=["all", "frp_shear_kn"])["frp_shear_kn"]
    )


def test_a_prediction_needs_no_result(read):
    file = read.file("specimen,fc_mpa\nA,30\n")
    assert read_tests(file, kind="shear", require_measured=False).table["fc_mpa"][0] == 30
    assert "frp_shear_kn or total_shear_kn" in read.why(file, "shear")


def test_number_rows_names_the_nameless_and_the_repeated(read):
    names = read("specimen,load_kn\nA,1\nA,2\n,3\nB,4\n", number_rows=True).table["specimen"]
    assert names.tolist() == ["A (row 2)", "A (row 3)", "row 4", "B"]
    assert read.row("load_kn,fc_mpa\n1,30\n", number_rows=True)["specimen"] == "row 2"


@pytest.mark.parametrize(
    ("field", "cell", "expected"),
    [
        ("failure_mode", "ic", "ic-debonding"),
        ("failure_mode", "Concrete Crushing", "concrete-crushing"),
        ("failure_mode", "IC+FR", "IC+FR"),
        ("scheme", "U-Wrap", "U"),
        ("scheme", "Fully wrapped.", "wrap"),
        ("technique", "None", "none"),
        ("frp_material", "carbon", "CFRP"),
        ("anchored", "Y", 1),
        ("anchored", "FALSE", 0),
        ("study", "NA", "NA"),
    ],
)
def test_a_word_takes_the_catalogues_spelling(read, field, cell, expected):
    assert read.row(f"specimen,frp_shear_kn,{field}\nA,1,{cell}\n", "shear")[field] == expected


def test_plies_and_cubes_are_converted_and_recorded(read):
    content = "specimen,load_kn,Layers,Ply thickness (mm),fcu (MPa),fc_mpa\n"
    content += "A,9,3,0.1,50,\nB,9,1,0.1,50,42\n"
    reading = read(content)
    assert reading.table[["frp_thickness_mm", "fc_mpa"]].to_numpy().tolist() == [
        [0.3, 40],
        [0.1, 42],
    ]
    assert [(f.row, f.code, f.severity, f.field, f.original) for f in reading.flags] == [
        (0, "from-plies", "info", "frp_thickness_mm", "0.1 mm"),
        (1, "from-plies", "info", "frp_thickness_mm", "0.1 mm"),
        (0, "from-cube", "info", "fc_mpa", "50 MPa"),
    ]
    assert reading.extras["fcu (MPa)"].tolist() == ["50", "50"]
    assert read.row(content, cube_factor=0.85)["fc_mpa"] == 42.5


def test_a_thickness_beside_plies_may_be_either(read):
    content = "specimen,load_kn,plies,tf (mm)\nA,9,2,0.165\n"
    assert "ply_thickness_mm or frp_thickness_mm" in read.why(content)
    assert read.row(content, columns={"tf": "ply_thickness_mm"})["frp_thickness_mm"] == 0.33
    assert "ply_thickness_mm or" in read.why(content.replace("tf", "FRP thickness"))
    assert "--set plies=1" in read.why("specimen,load_kn,ply_thickness_mm\nA,9,0.165\n")


@pytest.mark.parametrize(
    ("loading", "span", "shear_span", "moment"),
    [
        ("4PB", 3000, 1000, 50),
        ("3-point", 3000, "", 75),
        ("3-point", 4000, 1000, 75),
        ("3-point", "", 1000, 50),
        ("UDL", 4000, "", 50),
        ("cantilever", 1200, 1000, 100),
    ],
)
def test_a_load_of_100_kn_gives_the_moment_of_statics(read, loading, span, shear_span, moment):
    content = f"specimen,Pu (kN),loading,span_mm,shear_span_mm\nA,100,{loading},{span},{shear_span}"
    reading = read(content, "flexure")
    assert reading.table["moment_knm"][0] == moment
    assert (reading.flags[0].code, reading.flags[0].original) == ("from-load", "100 kN")


@pytest.mark.parametrize(
    ("loading", "cause"),
    [
        ("", "--set loading"),
        ("4-point", "shear_span_mm"),
        ("multi-point", "Give moment_knm"),
        ("5", "not one of"),
    ],
)
def test_a_load_that_gives_no_moment_has_one_problem(read, loading, cause):
    (problem,) = read.refusal(f"specimen,Pu (kN),loading\nA,100,{loading}", "flexure").problems
    assert cause in problem.message


def test_a_load_beside_a_moment_needs_nothing(read):
    reading = read("specimen,moment_knm,Pu\nA,20,about 100\n", "flexure")
    assert (reading.table["moment_knm"][0], reading.extras["Pu"][0]) == (20, "about 100")
