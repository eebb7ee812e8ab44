"""Columns that are not what their names suggest, the codes' notation, and derived values."""

import math

import pytest

from benchdb.ingest.options import ReadOptions
from benchdb.ingest.refusal import Refused
from tests.ingest.samples import delimited


def grouped(groups, names):
    return delimited([["Specimen", "", *groups], ["", "fc (MPa)", *names], ["A", 30, 33.4, 27.6]])


@pytest.mark.parametrize(
    ("groups", "names"),
    [
        (["Test", "Chen and Teng"], ["F (kN)", "Pu (kN)"]),
        (["Experimental", "ACI 440"], ["Pu (kN)", "Pu (kN)"]),
        (["Results", "FE"], ["Pmax (kN)", "load_kn"]),
        (["Results", "Oller (2005)"], ["Pu (kN)", "Pu (kN)"]),
        (["Pu (kN)", ""], ["Exp.", "Calc."]),
        (["Failure load", ""], ["Test (kN)", "Model (kN)"]),
        (["Pu (kN)", "Pu (kN)"], ["measured", "predicted"]),
        (["Results", ""], ["Pu,test (kN)", "Pu,calc (kN)"]),
        (["Results", ""], ["Pu (exp) (kN)", "Pu (pred) (kN)"]),
    ],
)
def test_the_result_is_the_tests_and_never_the_models(read, groups, names):
    reading = read(grouped(groups, names))
    assert reading.table["load_kn"].tolist() == [33.4]
    assert reading.extras.iloc[0].tolist() == ["27.6"]


@pytest.mark.parametrize("group", ["Calculated", "Teng et al.", "fib", "Abaqus"])
def test_a_prediction_alone_is_not_even_suggested(read, group):
    refusal = read.refusal(grouped(["Lab", group], ["Rig", "Pu (kN)"]))
    assert "no column gives load_kn" in str(refusal)
    assert not any(column.suggestions for column in refusal.reading.columns)


@pytest.mark.parametrize("header", ["Pu,calc (kN)", "Pu (FE)", "Predicted load (kN)", "load_kn_fe"])
def test_nor_is_one_in_a_header_of_one_row(read, header):
    refusal = read.refusal(f'specimen,"{header}"\nA,1\n', default_units=True)
    assert not any(column.suggestions for column in refusal.reading.columns)


def test_a_result_under_a_word_that_may_be_a_model_is_asked_about(read):
    content = grouped(["Lab", "Oller"], ["Rig", "Pu (kN)"])
    assert "may be a model" in read.why(content)
    assert read.row(content, columns={"Pu": "load_kn"})["load_kn"] == 27.6
    beside = "specimen,Lshear (mm),Vexp (kN),Mu (kNm)\nA,1000,60,80\n"
    assert "may be a calculated one" in read.why(beside, "flexure")
    assert read.row(beside, "flexure", columns={"Mu": "extra"})["moment_knm"] == 60


def beam(read, kind, given, **options):
    """The reading of one beam, of 200 by 400 mm with d 350 unless ``given`` says otherwise."""
    usual = {"specimen": "A", "bw (mm)": 200, "h (mm)": 400, "d (mm)": 350}
    usual |= {"moment_knm": 50} if kind == "flexure" else {"frp_shear_kn": 50}
    cells = {name: value for name, value in (usual | given).items() if value is not None}
    return read(delimited([cells, cells.values()]), kind, **options)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"h (mm)": None, "d (mm)": None, "D (mm)": 400}, "height_mm or depth_mm"),
        ({"h (mm)": None, "D (mm)": 400}, "height_mm or bar_diameter_mm"),
        ({"B (mm)": 900}, "flange_width_mm or shear_span_mm"),
        ({"df (mm)": 12}, "measured from the compression face"),
        ({"d (mm)": 16}, "measured from the compression face"),
        ({"Fy": 85}, "may be another quantity"),
        ({"as": 40, "Ef": 165}, "may be another quantity"),
    ],
)
def test_a_symbol_that_depends_on_its_case_or_its_origin(read, given, cause):
    with pytest.raises(Refused, match=cause):
        beam(read, "flexure", given, default_units=True)


def test_cubes_and_plies_are_known_under_other_names(read):
    assert read.row(grouped(["Cube", "Test"], ["fc (MPa)", "Pu (kN)"]), columns={"#2": "ignore"})[
        "fc_mpa"
    ] == pytest.approx(0.8 * 33.4)
    content = "specimen,load_kn,No. of FRP layers,tf (mm)\nA,9,2,0.165\n"
    assert "ply_thickness_mm or frp_thickness_mm" in read.why(content)


def test_a_unit_tells_such_symbols_apart(read):
    reading = beam(read, "flexure", {"Fy (kN)": 85, "FY (MPA)": 500, "as (mm)": 50})
    assert reading.table["steel_yield_mpa"][0] == 500
    assert reading.unused == ("Fy (kN)", "as (mm)")


SHEET = {"frp_shape": "sheet", "β": 90}


@pytest.mark.parametrize(
    ("kind", "given", "field", "expected"),
    [
        ("flexure", {"εbi": 0.0006}, "initial_strain", 0.0006),
        ("flexure", {"f*fu (ksi)": 90}, "frp_strength_mpa", 620.528),
        ("flexure", {"ε*fu": 0.015, "Ef (GPa)": 230}, "frp_strength_mpa", 3450),
        ("flexure", {"εfu (%)": 1.5, "ffu (MPa)": 3450}, "frp_modulus_gpa", 230),
        ("flexure", {"a/d": 3}, "shear_span_mm", 1050),
        ("flexure", {"ρs (%)": 1}, "steel_area_mm2", 700),
        ("flexure", {"Tension bars": "2φ12 + 1Ø10"}, "steel_area_mm2", 304.734),
        ("flexure", {"rho'": 0.002}, "top_steel_area_mm2", 140),
        ("flexure", {"ρf (%)": 0.1}, "frp_area_mm2", 70),
        ("flexure", {"Lp (m)": 2.7, "L (m)": 3}, "plate_end_distance_mm", 150),
        ("flexure", {"bL (mm)": 100}, "frp_width_mm", 100),
        ("flexure", {"t_L (mm)": 1.4}, "frp_thickness_mm", 1.4),
        ("flexure", {"EL (MPa)": 150000}, "frp_modulus_gpa", 150),
        ("flexure", {"AL (mm²)": 140}, "frp_area_mm2", 140),
        ("flexure", {"Unbonded length (mm)": 50}, "plate_end_distance_mm", 50),
        ("shear", {"dfv (mm)": 230}, "frp_top_mm", 120),
        ("shear", {"pf (mm)": 150, "β": 45}, "frp_spacing_mm", 212.132),
        ("shear", {"Afv (mm2)": 39, "wf (mm)": 150}, "frp_thickness_mm", 0.13),
        ("shear", {"ρf (%)": 0.13, **SHEET}, "frp_thickness_mm", 0.13),
        ("shear", {"Av (mm2)": 100, "sv (mm)": 250}, "web_steel_ratio", 0.002),
        ("shear", {"ρl (%)": 2}, "steel_area_mm2", 1400),
        ("shear", {"rc (mm)": 20}, "corner_radius_mm", 20),
    ],
)
def test_the_codes_notation(read, kind, given, field, expected):
    reading = beam(read, kind, given)
    assert reading.table[field][0] == pytest.approx(expected, rel=1e-5)
    assert reading.unused == ()
    if reading.flags:
        assert reading.table["assumed"][0] == reading.flags[0].field == field
        assert reading.extras.iloc[0, 0] == str(next(iter(given.values())))


@pytest.mark.parametrize(
    ("kind", "given", "field", "expected"),
    [
        ("flexure", {"L (mm)": 3000, "Shear span (mm)": 1500}, "moment_knm", 75),
        ("flexure", {"L (mm)": 3000, "Load spacing (mm)": 1000}, "moment_knm", 50),
        ("shear", {"loading": "4PB"}, "total_shear_kn", 50),
        ("shear", {"loading": "3PB", "Span (m)": 3, "a (m)": 1}, "total_shear_kn", 66.6667),
    ],
)
def test_a_peak_load_of_100_kn_with_the_spans(read, kind, given, field, expected):
    given = {"moment_knm": None, "frp_shear_kn": None, "Pu (kN)": 100, **given}
    assert beam(read, kind, given).table[field][0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "given", "field", "words"),
    [
        ("flexure", {"ρs": 0.95}, "steel_area_mm2", '--unit "ρs=%"'),
        ("flexure", {"a/d": 3, "d (mm)": None}, "shear_span_mm", "takes depth_mm too"),
        ("flexure", {"εfu (%)": ">1.7", "Ef (GPa)": 165}, "frp_strength_mpa", "not a number"),
        ("flexure", {"fck (MPa)": 30}, "fc_mpa", "=characteristic_strength_mpa"),
        ("flexure", {"d1 (mm)": 50, "d (mm)": None}, "depth_mm", "=steel_offset_mm"),
        ("flexure", {"fyk (MPa)": 500}, "steel_yield_mpa", "=steel_yield_mpa"),
        ("shear", {"ρf (%)": 0.1, **SHEET, "β": 45}, "frp_thickness_mm", "define that ratio"),
        ("shear", {"hfe (mm)": 200}, "frp_height_mm", "Not used: 'hfe (mm)'"),
    ],
)
def test_what_cannot_be_derived_for_sure_is_left_unknown_and_named(read, kind, given, field, words):
    reading = beam(read, kind, given)
    assert math.isnan(reading.table[field][0])
    assert words in " ".join(reading.notices)
    assert reading.unused == (next(iter(given)),)


def test_a_given_value_is_never_replaced_by_a_derived_one(read):
    reading = beam(read, "flexure", {"As (mm2)": 400, "ρs (%)": 1, "ρf (%)": 1, "tp (mm)": 1.2})
    assert reading.table["steel_area_mm2"][0] == 400
    assert math.isnan(reading.table["frp_area_mm2"][0])
    assert reading.notices == ("Not used: 'ρs (%)', 'ρf (%)'.",)


def gains(read, *rows, more="", **options):
    header = f"study,specimen,technique,sv (mm),fc (MPa),Vu (kN){more}"
    reading = read("\n".join([header, *rows]), "shear", **options)
    return reading.table["frp_shear_kn"].fillna(-1).tolist(), " ".join(reading.notices), reading


def test_the_gain_is_over_the_control_beam_of_the_same_study_and_stirrups(read):
    rows = ["A,R0,none,,30,60", "A,R2,none,200,30,88", "A,U0,EB,,30,100", "A,U2,EB,200,40,131"]
    found, said, reading = gains(read, *rows, "A,U3,EB,300,30,120", "B,U1,EB,,30,100")
    assert found == [-1, -1, 40, 43, -1, -1]
    assert "Row 6, column 'Vu (kN)': it gives no frp_shear_kn: no control beam has the same" in said
    assert [(f.row, f.code) for f in reading.flags if f.severity == "suspect"] == [
        (3, "unlike-control")
    ]


def test_a_control_beam_is_never_guessed(read):
    rows = ["A,R1,none,,30,60", "A,R2,none,,30,70", "A,U,EB,,30,100"]
    with pytest.raises(Refused, match=r"row 4.*'R1', 'R2' all fit"):
        gains(read, *rows)
    assert gains(read, *rows, constants={"control_specimen": "none"})[0] == [-1, -1, -1]
    assert gains(read, *rows, constants={"control_specimen": "R2"})[0] == [-1, -1, 30]
    found, said, _ = gains(read, rows[0], "A,U,EB,,30,55")
    assert (found[-1], "less than its control" in said) == (-1, True)
    assert gains(read, "A,U,EB,,30,100,62", more=",Vref (kN)")[0] == [38]
    assert gains(read, "A,R,none,,30,60,I", "A,U,EB,,30,100,II", more=",Series")[0] == [-1, -1]


def test_a_load_that_gives_no_shear_says_why(read):
    content = "specimen,Pu (kN)\nU0,100\nU1,150\n"
    assert "a load gives a shear force only with its loading" in read.why(content, "shear")


def test_codes_of_ones_own_are_explained_once_and_saved(read, tmp_path):
    content = "specimen,Test type,Mode,Mu (kNm),fc_mpa\nA,FPB-static,D1,31,n.m.\nB,tpb,x,29,30\n"
    refusal = read.refusal(content, "flexure")
    assert '--value "loading:FPB-static=WORD"' in str(refusal)
    assert [column.codes for column in refusal.reading.columns[1:3]] == [
        ("FPB-static", "tpb"),
        ("D1", "x"),
    ]
    values = {
        "loading": {"FPB-static": "4-point", "TPB": "3PB"},
        "Mode": {"D1": "IC"},
        "fc_mpa": {"n.m.": "unknown"},
    }
    reading = read(content, "flexure", values=values)
    assert reading.table["loading"].tolist() == ["4-point", "3-point"]
    assert reading.table["failure_mode"].tolist() == ["ic-debonding", "x"]
    assert "no track or model knows: 'x'" in reading.notices[0]
    options = ReadOptions(values=values, tables=(2, 1), specimens_in="rows")
    options.save(tmp_path / "m.toml")
    assert ReadOptions.load(tmp_path / "m.toml") == options
    more = options.overridden_by(ReadOptions(values={"Mode": {"x": "FR"}}, tables=(3,)))
    assert (more.values["Mode"], more.tables) == ({"D1": "IC", "x": "FR"}, (3,))
