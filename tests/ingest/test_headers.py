"""Headers and units: matched where they can mean one thing, and asked about otherwise."""

import pytest

from benchdb.errors import BenchdbError
from benchdb.fields import KINDS, MEASURED, fields_of
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.vocabulary.header_matching import vocabulary
from tests.ingest.samples import delimited, save_xlsx

# By definition, and so independent of the library that converts.
INCH_MM, POUND_N = 25.4, 4.4482216152605
PSI_MPA = POUND_N / INCH_MM**2


def one(kind, header, value):
    """A test with this column, and a result if the column is not one."""
    named = vocabulary(kind).meaning(header).field == MEASURED[kind]
    return delimited([["specimen", header, "other" if named else MEASURED[kind]], ["A", value, 10]])


@pytest.mark.parametrize(
    ("kind", "header", "value", "field", "expected"),
    [
        ("bond", "f'c (MPa)", 30, "fc_mpa", 30),
        ("bond", "fc′ （N/mm²）", 30, "fc_mpa", 30),
        ("bond", "fc_psi", 4000, "fc_mpa", 4000 * PSI_MPA),
        ("bond", "Concrete strength fc in ksi", 4, "fc_mpa", 4000 * PSI_MPA),
        ("bond", "Ef, GPa", 165, "frp_modulus_gpa", 165),
        ("bond", "E_f\n(MPa)", 165000, "frp_modulus_gpa", 165),
        ("bond", "Ef / Msi", 24, "frp_modulus_gpa", 24000 * PSI_MPA),
        ("bond", "Pu (kips)", 5, "load_kn", 5 * POUND_N),
        ("bond", "load_N", 17300, "load_kn", 17.3),
        ("bond", "tf (in.)", 0.04, "frp_thickness_mm", 0.04 * INCH_MM),
        ("bond", "Bond Length Mm", 100, "bond_length_mm", 100),
        ("shear", "bw [mm]", 150, "web_width_mm", 150),
        ("shear", "b (cm)", 15, "web_width_mm", 150),
        ("shear", "d (ft)", 1, "depth_mm", 304.8),
        ("shear", "β (°)", 2, "frp_angle_deg", 2),
        ("shear", "β", 45, "frp_angle_deg", 45),
        ("shear", "θ (rad)", 0.5, "crack_angle_deg", 28.6478897565),
        ("flexure", "Mu (kip-ft)", 100, "moment_knm", 100 * POUND_N * 12 * INCH_MM / 1000),
        ("flexure", "M [N·mm]", 5.5e7, "moment_knm", 55),
        ("flexure", "As (in²)", 0.62, "steel_area_mm2", 0.62 * INCH_MM**2),
        ("flexure", "A's (mm^2)", 157, "top_steel_area_mm2", 157),
        ("flexure", "Shear span, a (m)", 0.7, "shear_span_mm", 700),
        ("flexure", "Strain at bonding (‰)", 0.5, "initial_strain", 0.0005),
        ("flexure", "h", "12 in", "height_mm", 304.8),
    ],
)
def test_a_spelling_and_its_unit(read, kind, header, value, field, expected):
    assert read.row(one(kind, header, value), kind)[field] == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("kind", KINDS)
def test_every_name_label_and_alias_means_its_own_column(kind):
    for field in fields_of(kind):
        for spelling in (field.name, field.label, *field.aliases):
            header = f"{spelling} ({field.unit})" if field.unit else spelling
            assert vocabulary(kind).meaning(header).field == field.name, header
        if field.symbol:
            assert field.name in vocabulary(kind).meaning(field.symbol).fields, field.symbol


@pytest.mark.parametrize(
    ("kind", "header", "suggestions"),
    [
        ("flexure", "a (mm)", {"shear_span_mm", "plate_end_distance_mm"}),
        ("flexure", "t_f (mm)", {"frp_thickness_mm", "ply_thickness_mm", "flange_thickness_mm"}),
        ("shear", "BF [mm]", {"frp_width_mm", "flange_width_mm"}),
        ("shear", "b", {"web_width_mm", "frp_angle_deg"}),
        ("flexure", "As (%)", {"tension_steel_ratio"}),
        ("bond", "Ef (×10³ MPa)", {"frp_modulus_gpa"}),
        ("bond", "fc (28 days)", {"fc_mpa"}),
    ],
)
def test_two_meanings_are_never_guessed_between(read, kind, header, suggestions):
    refusal = read.refusal(one(kind, header, 100), kind, default_units=True)
    column = refusal.reading.columns[1]
    assert (column.status, set(column.suggestions)) == ("ambiguous", suggestions)
    assert "--map" in str(refusal)


@pytest.mark.parametrize(
    "header", ["a/d", "Pn", "P_n", "fck (MPa)", "Vf pred (kN)", "bf/bc", "Year"]
)
def test_another_quantity_is_only_kept(read, header):
    for kind in KINDS:
        assert read(one(kind, header, 3), kind).extras.to_dict("list") == {header: ["3"]}


def test_map_unit_and_set_decide(read):
    content = "Beam,a,tf (in),Carga,junk,L\nB1,700,0.05,5,x,2\n"
    reading = read(
        content,
        "flexure",
        columns={
            "A": "shear_span_mm",
            "tf": "frp_thickness_mm",
            "#4": "moment_knm",
            "junk": "ignore",
        },
        units={"span_mm": "m"},
        constants={"technique": "ebr", "cover_mm": "1 in", "anchored": False},
    )
    names = ["shear_span_mm", "frp_thickness_mm", "moment_knm", "span_mm", "technique", "cover_mm"]
    assert reading.table.loc[0, [*names, "anchored"]].tolist() == [
        700,
        1.27,
        5,
        2000,
        "EB",
        25.4,
        0,
    ]
    assert reading.extras.empty


def test_a_constant_does_not_overwrite_the_file(read):
    reading = read("specimen,load_kn,fc_mpa\nA,1,30\nB,2,\n", constants={"fc_mpa": 40})
    assert reading.table["fc_mpa"].tolist() == [30, 40]
    assert "fills 1 blank cell" in reading.notices[0]


def test_a_missing_unit_is_asked_for_once(read):
    content = "specimen,fc,Ef,Pu\nA,30,165,10\n"
    (problem,) = read.refusal(content).problems
    assert "--unit fc=MPa" in problem.message
    assert "'Ef' in GPa" in problem.message
    row = read.row(content, default_units=True, units={"Pu": "kip"})
    assert row[["fc_mpa", "frp_modulus_gpa"]].tolist() == [30, 165]
    assert row["load_kn"] == pytest.approx(10 * POUND_N)


def test_mapping_a_column_does_not_drop_a_unit_that_is_not_understood(read):
    content, columns = "specimen,Carga (t)\nA,2\n", {"#2": "load_kn"}
    assert "--unit" in read.why(content, columns=columns, default_units=True)
    assert read.row(content, columns=columns, units={"#2": "kgf"})["load_kn"] == 0.0196133


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"lode_kn": "load_kn"}}, "Did you mean load_kn?"),
        ({"columns": {"x": "fc_mp"}}, "Did you mean fc_mpa"),
        ({"columns": {"fc_mpa": "x"}}, "header comes first"),
        ({"units": {"load_kn": "stone"}}, "no unit that benchdb knows"),
        ({"units": {"load_kn": "mm"}}, "load_kn is not measured in mm"),
        ({"constants": {"span_mm": 1}}, "this kind of test lacks"),
        ({"constants": {"fc_mpa": -1}}, "--set fc_mpa: -1 MPa is impossible"),
        ({"encoding": "latin-99"}, "no encoding"),
        ({"header_row": 9}, "row 9 is blank"),
    ],
)
def test_a_wrong_option_is_named(read, options, cause):
    assert cause in read.why("specimen,load_kn,x\nA,1,2\n", **options)


def test_rival_columns(read):
    assert "is too" in read.why("specimen,Pu (kN),Pmax (kN)\nA,1,2\n")
    assert "is too" in read.why("specimen,load_kn,load_kn\nA,1,2\n")
    reading = read("No.,Specimen ID,Pu (kN),load_kn\n1,A,1,2\n")
    assert reading.table.loc[0, ["specimen", "load_kn"]].tolist() == ["A", 2]
    assert list(reading.extras) == ["No.", "Pu (kN)"]


def test_a_misspelt_header_is_kept_and_pointed_out(read):
    reading = read("specimen,load_kn,frp_modulous_gpa\nA,1,165\n")
    assert "--map frp_modulous_gpa=frp_modulus_gpa" in reading.notices[0]


THREE_ROWS = [
    ["Specimen", "Flange", "", "FRP", "", "", "Result"],
    ["", "bf", "tf", "Width", "tf", "Ef", "Mu"],
    ["-", "(mm)", "mm", "[cm]", "mm", "MPa", "kN·m"],
    ["B1", 600, 80, 5, 1.2, 165000, 55],
]


@pytest.mark.parametrize("merged", [None, [(0, 0, 2, 0), (0, 1, 0, 2), (0, 3, 0, 5)]])
def test_a_header_over_three_rows(read, tmp_path, merged):
    file = (
        save_xlsx(tmp_path / "t.xlsx", {"S": THREE_ROWS}, merged)
        if merged
        else delimited(THREE_ROWS)
    )
    assert read.row(file, "flexure").dropna().to_dict() == {
        "specimen": "B1",
        "flange_width_mm": 600,
        "flange_thickness_mm": 80,
        "frp_width_mm": 50,
        "frp_thickness_mm": 1.2,
        "frp_modulus_gpa": 165,
        "moment_knm": 55,
    }


def test_parts_of_a_header_that_disagree(read):
    assert "disagree" in read.why("specimen,load_kn\n,N\nA,17300\n")
    labelled = "Name,Shear span,Moment\nspecimen,B,Mu\n,mm,kNm\nA,700,5\n"
    assert "shear_span_mm or width_mm" in read.why(labelled, "flexure")


def test_a_group_that_changes_a_symbols_meaning(read):
    content = "Specimen,Mu (kNm),Predicted,\n,,fy (MPa),Es (GPa)\nA,5,300,200\n"
    assert "stands under 'Predicted'" in read.why(content, "flexure")


def test_a_test_without_numbers_is_not_taken_for_a_row_of_units(read):
    content = "specimen,anchored,moment_knm,Cracked\nK,N,-,N\nB,Y,5,Y\n"
    assert [problem.row for problem in read.refusal(content, "flexure").problems] == [2]


def test_a_blank_study_is_filled_down_only_on_request(read):
    content = "study,specimen,load_kn\nOne,A,1\n,B,2\nTwo,A,3\n,C,4\n"
    assert "--fill-down study" in read(content).notices[0]
    assert read(content, fill_down="study").table["study"].tolist() == ["One", "One", "Two", "Two"]


def test_a_mapping_file_gives_back_its_options(tmp_path):
    options = ReadOptions(
        kind="shear",
        dataset="梁",
        header_row=3,
        delimiter="\t",
        columns={'f\'c "cube" = x': "cube_strength_mpa", "#3": "ignore"},
        constants={"cover_mm": 25.4, "anchored": False},
        zero_unknown=("all",),
        default_units=True,
    )
    options.save(tmp_path / "m.toml")
    assert ReadOptions.load(tmp_path / "m.toml") == options


@pytest.mark.parametrize(
    ("text", "cause"),
    [("colums = 1", "Did you mean columns?"), ("header_row = 'x'", "whole number"), ("=", "TOML")],
)
def test_a_wrong_mapping_file(read, text, cause):
    with pytest.raises(BenchdbError, match=r"m\.toml") as error:
        ReadOptions.load(read.file(text, "m.toml"))
    assert cause in str(error.value)
