"""What a column or a cell is taken to mean: decided, asked about, or marked as a guess.

All rows are made up.
"""

import math
import random

import pandas as pd
import pytest

from benchdb.fields import KINDS
from benchdb.ingest.columns.matching import Matcher
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import inspect_tests
from benchdb.ingest.source_to_sheet import open_source
from benchdb.ingest.values.cleaning import clean_cells
from benchdb.ingest.values.parsing import Parser
from benchdb.ingest.vocabulary.header_matching import header_key, vocabulary
from benchdb.ingest.vocabulary.second_meanings import SECOND_MEANINGS
from benchdb.ingest.vocabulary.symbols import names_authors
from tests.ingest.samples import delimited

PU, MU, VU = {"Pu (kN)": [24, 22]}, {"Mu (kNm)": [196, 214]}, {"Vu (kN)": [108, 146]}
PLATE = {"h (mm)": 400, "frp_width_mm": [100, 150], "frp_thickness_mm": 1.2, "Ef (GPa)": 165}
STRANDS = {"Ap (mm2)": 198, "dp (mm)": 300, "fpu (MPa)": 1860}


def table(columns):
    return pd.DataFrame({"Specimen": ["A", "B"]} | columns)


def look(kind, given, **options):
    return inspect_tests(table(given), kind=kind, options=ReadOptions(**options))


def asked(reading):
    return {problem.column for problem in reading.problems}


def guesses(kind, given, **options):
    known, options = vocabulary(kind), ReadOptions(**options)
    _, sheet = open_source(table(given), options, known)
    matcher = Matcher(known, options)
    matcher.match(sheet)
    Parser(clean_cells(sheet, matcher))
    return {column.title: column.guess for column in matcher.columns if column.guess}


@pytest.mark.parametrize(
    ("kind", "first", "second", "field"),
    [
        ("bond", "Test load (kN)", "Failure load (kN)", "load_kn"),
        ("bond", "Pu,test (kN)", "Pu (kN)", "load_kn"),
        ("bond", "Load (kN)", "Fult (kN)", "load_kn"),
        ("shear", "Vf,exp (kN)", "Vf (kN)", "frp_shear_kn"),
        ("flexure", "Measured moment (kNm)", "Mu (kNm)", "moment_knm"),
    ],
)
def test_no_word_chooses_between_two_results(kind, first, second, field):
    columns = {first: [10, 15], second: [24, 22]}
    assert asked(look(kind, columns)) == {first, second}
    for chosen in columns:
        reading = look(kind, columns, columns={chosen: field})
        assert (reading.problems, reading.table[field].tolist()) == ((), columns[chosen])


@pytest.mark.parametrize(
    "other",
    [
        {"Test load (kN)": [24, 22]},
        {"Pmax (kips)": [5.4, 4.95]},
        {"Debonding load (kN)": [18, 22]},
        {"Pu,calc (kN)": [20, 21]},
        {"Pexp (kN)": "-"},
        {"nu": 0.2},
    ],
)
def test_a_column_that_is_no_rival_raises_no_question(other):
    reading = look("bond", other | PU)
    assert reading.problems == ()
    assert reading.table["load_kn"].tolist() == pytest.approx([24, 22], rel=0.01)


def test_a_debonding_load_above_the_peak_is_a_rival():
    assert "Pu (kN)" in asked(look("bond", {"Debonding load (kN)": [18, 23]} | PU))


def test_loads_that_no_row_needs_are_not_asked_about():
    loads = {"Pexp (kN)": [80, 99], "Pu (kN)": [77, 104]}
    assert look("flexure", loads | {"Mu,exp (kNm)": [28, 35]}).problems == ()
    assert asked(look("flexure", loads | {"Mu,exp (kNm)": [28, None]})) == set(loads)


def test_a_load_that_does_not_fit_the_shear_force_is_asked_about():
    beam = {"Vexp (kN)": [50, 60], "Shear span (m)": 1, "loading": "4-point"}
    assert asked(look("flexure", beam | {"Test load (kN)": [30, 40]})) == {"Test load (kN)"}
    reading = look("flexure", beam | {"Test load (kN)": [100, 120]})
    assert reading.table["moment_knm"].tolist() == [50, 60]


def grouped(group, name="Pu (kN)"):
    return delimited([["", "Materials", group], ["Specimen", "fc (MPa)", name], ["A", 30, 24]])


@pytest.mark.parametrize("group", ["Load and Slip", "Forces & Strains", "Strength and Ductility"])
def test_two_quantities_are_no_authors(read, group):
    assert not names_authors(group)
    assert read.row(grouped(group))["load_kn"] == 24


@pytest.mark.parametrize("group", ["Chen and Teng", "Results 2019"])
def test_the_only_result_under_what_may_be_a_citation_is_asked_about(read, group):
    assert "may be a model" in read.why(grouped(group))


def test_a_load_under_an_earlier_stage_is_asked_about(read):
    assert "a cracking load" in read.why(grouped("Cracking load", "P (kN)"))
    assert read.row(grouped("Failure load", "P (kN)"))["load_kn"] == 24


RIVALLED = [
    ("flexure", STRANDS, PLATE | MU),
    ("flexure", {"Ep (GPa)": 195, "Ap (mm2)": 198}, {"fpe (MPa)": 1100} | MU),
    ("flexure", {"Al (mm2)": 402}, PLATE | MU),
    ("flexure", {"Lp (mm)": 180}, {"L (mm)": 3000} | PLATE | MU),
    ("flexure", {"σfu (MPa)": [1210, 980]}, PLATE | MU),
    ("shear", {"Vcon (kN)": 42}, {"Vs (kN)": 55} | VU),
    ("shear", {"Vcon (kN)": 42}, {"technique": ["none", "EB"]} | VU),
    ("shear", {"VRc (kN)": 42}, {"VRs (kN)": 55} | VU),
    ("shear", {"Vf (kN)": [0, 33]}, {"Vn (kN)": [97, 130]} | VU),
    ("shear", {"ρs (%)": 0.28}, {"bw (mm)": 150, "d (mm)": 300} | VU),
    ("shear", {"αf": 7.2}, {"αE": 6.5} | VU),
    ("bond", {"Test load (kN)": [10, 15]}, {"Residual capacity (kN)": [24, 22]}),
    ("bond", {"Pmax (kN)": [15, 18]}, {"Pmin (kN)": 3}),
]


@pytest.mark.parametrize(("kind", "symbols", "others"), RIVALLED)
def test_a_symbol_is_asked_about_where_the_file_suggests_its_second_meaning(kind, symbols, others):
    assert asked(look(kind, symbols | others)) == set(symbols)


UNRIVALLED = [
    ("flexure", {"Ap (mm2)": [120, 360], "dp (mm)": 401, "fpu (MPa)": 2800} | PLATE | MU, set()),
    ("flexure", {"Ap (mm2)": 120, "Ef (GPa)": 165} | MU, {"Ap (mm2)"}),
    ("flexure", {"Ap (mm2)": 120, "Aps (mm2)": 198} | MU, set()),
    ("flexure", {"Plate area, Ap (mm2)": 120, "fpe (MPa)": 1100} | MU, set()),
    ("flexure", {"Ep (GPa)": 165, "Prestress level (%)": [20, 40]} | MU, set()),
    ("flexure", {"Ep (GPa)": 210, "FRP width (mm)": 50} | MU, {"Ep (GPa)"}),
    ("flexure", {"bp (mm)": 50, "tp (mm)": 1.2, "fpu (MPa)": 1900} | MU, {"fpu (MPa)"}),
    ("flexure", {"Mode": ["end peeling", "IC"]} | MU, {"Mode"}),
    ("shear", {"Vcon (kN)": 100} | VU, {"Vcon (kN)"}),
    ("shear", {"Vcon (kN)": 100, "Vc (kN)": 45, "Vs (kN)": 55} | VU, set()),
    ("shear", {"Vc (kN)": 53, "Vs (kN)": 55, "Vf (kN)": [0, 38]} | VU, set()),
    ("shear", {"Pu,exp (kN)": [216, 292]} | VU, {"Vu (kN)"}),
    ("bond", {"Load (kN)": [24, 22], "Slip at peak load (mm)": 0.4}, {"Load (kN)"}),
    ("bond", {"fpu (MPa)": 1860, "Ef (GPa)": 165} | PU, set()),
]


@pytest.mark.parametrize(("kind", "columns", "guessed"), UNRIVALLED)
def test_otherwise_it_is_read_and_a_guess_is_marked(kind, columns, guessed):
    assert look(kind, columns).problems == ()
    assert set(guesses(kind, columns)) == guessed


def test_a_guess_is_a_sentence_and_a_mapped_column_has_none():
    given = {"Ap (mm2)": 120} | MU
    assert guesses("flexure", given) == {
        "Ap (mm2)": "'Ap' is read as “FRP area”; it can also mean the prestressing steel's area."
    }
    assert guesses("flexure", given, columns={"Ap": "frp_area_mm2"}) == {}


@pytest.mark.parametrize(
    ("group", "is_asked"), [("CFRP plate", False), ("Strands", True), ("Steel plate", True)]
)
def test_a_group_settles_a_second_meaning(read, group, is_asked):
    rows = [["", group, "Steel", "Test"], ["Beam", "Ap (mm2)", "fpe (MPa)", "Mu (kNm)"]]
    reading = inspect_tests(read.file(delimited([*rows, ["A", 120, 1100, 196]])), kind="flexure")
    assert bool(reading.problems) == is_asked


@pytest.mark.parametrize("group", SECOND_MEANINGS)
def test_every_symbol_with_a_second_meaning_has_a_first(group):
    kinds = {"all": KINDS, "beam": ("shear", "flexure")}.get(group, [group])
    for entry in SECOND_MEANINGS[group]:
        for symbol in entry.symbols.split(", "):
            found = [vocabulary(kind).meaning(symbol) for kind in kinds]
            assert any(m.field == symbol or m.spelling == header_key(symbol) for m in found), symbol


@pytest.mark.parametrize(
    "header", ["极限荷载 Pu (kN)", "极限荷载Pu/kN", "Pu 极限荷载 (kN)", "Carga última, Pu (kN)"]
)
def test_a_symbol_beside_an_unknown_label_is_suggested(header):
    column = look("bond", {header: [24, 22]}).columns[1]
    assert (column.field, column.suggestions) == (None, ("load_kn",))


@pytest.mark.parametrize("header", ["计算值 Pu (kN)", "Predicted Pu (kN)", "Cracking load (kN)"])
def test_but_not_beside_the_label_of_another_quantity(header):
    assert look("bond", {header: [24, 22]}).columns[1].suggestions == ()


@pytest.mark.parametrize("part", ["Laminate", "Strip", "CFRP"])
def test_a_part_and_its_symbols(part):
    row = look("shear", {f"{part} w (mm)": 10, f"{part} t (mm)": 1.4} | VU).table.iloc[0]
    assert (row["frp_width_mm"], row["frp_thickness_mm"]) == (10, 1.4)


def test_a_ditto_mark_that_can_be_a_value():
    words = {"Failed side": ["opposite", "same"], "Grooves": ["⊥", "//"]}
    repeats = {"fc (MPa)": [30, "same"], "Age": [28, "same"], "Series": ["I", "//"]}
    reading = look("bond", words | repeats | PU)
    assert reading.extras.iloc[1].tolist() == ["same", "//", "28", "I"]
    assert reading.table["fc_mpa"].tolist() == [30, 30]
    assert set(guesses("bond", words | repeats | PU)) == set(repeats)
    assert asked(look("shear", {"β (deg)": [90, "//"]} | VU)) == {"β (deg)"}


def test_cc_is_crushing_only_in_a_beam():
    modes = {"Failure mode": ["CC", "FR"]}
    assert look("bond", modes | PU).table["failure_mode"].tolist() == ["CC", "frp-rupture"]
    assert look("flexure", modes | MU).table["failure_mode"][0] == "concrete-crushing"


@pytest.mark.parametrize("other", ["none", "no", "Y", "-"])
def test_f_beside_other_words_may_be_a_fan(other):
    given = {"Anchor": [other, "F"]} | VU
    reading = look("shear", given)
    assert "fan anchor" in reading.problems[0].message
    assert reading.columns[1].codes == ("F",)
    assert look("shear", given, values={"Anchor": {"F": "yes"}}).table["anchored"][1] == 1


def test_f_beside_t_is_false():
    assert look("shear", {"Anchor": ["T", "F"]} | VU).table["anchored"].tolist() == [1, 0]


@pytest.mark.parametrize("header", ["Tension bars", "As (mm²)", "As"])
@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("3 ϕ 10 (236)", 236),
        ("2 ϕ 10 + 1 ϕ 6 (185)", 185),
        ("236 (3Ø10)", 236),
        ("3φ10 = 2,36 cm²", 236),
        ("3Φ10 [235.6 mm2]", 235.6),
        ("2T12 & 1R6", 81 * math.pi),
        ("2-12 mm", 72 * math.pi),
        ("2φ9.5", 45.125 * math.pi),
    ],
)
def test_bars_give_their_area(header, text, area):
    reading = look("flexure", {header: text} | MU)
    assert reading.table["steel_area_mm2"].tolist() == pytest.approx([area, area])
    assert {(flag.code, flag.original) for flag in reading.flags} == {("from-bars", text)}


def test_bars_under_the_unit_of_their_diameters():
    reading = look("flexure", {"Bars (mm)": "3φ10 (236)"} | MU, columns={"Bars": "tension_bars"})
    assert reading.table["steel_area_mm2"].tolist() == [236, 236]


def test_bars_among_areas_in_another_unit():
    reading = look("flexure", {"As (cm²)": ["3φ10 (2.36)", 4.02]} | MU)
    assert reading.table["steel_area_mm2"].tolist() == pytest.approx([236, 402])


@pytest.mark.parametrize("header", ["Tension bars", "As (mm²)"])
def test_bars_that_disagree_with_their_area_are_a_problem(header):
    reading = look("flexure", {header: ["3φ10 (236)", "3φ10 (157)"]} | MU, accept_doubtful=True)
    (problem,) = reading.problems
    assert (problem.row, problem.column) == (2, header)
    assert "the bars have 236 mm²" in problem.message


@pytest.mark.parametrize("text", ["2#4", "2D10", "2-10M", "2×12", "φ8@100"])
def test_a_size_that_is_no_diameter_gives_no_area(text):
    assert asked(look("flexure", {"As (mm²)": text} | MU)) == {"As (mm²)"}


FILES = [(kind, symbols | others) for kind, symbols, others in RIVALLED]
FILES += [(kind, columns) for kind, columns, _ in UNRIVALLED]
FILES += [
    ("bond", {"Pexp (kips)": [5.4, 4.95], "Fmax (N)": [24010, 22030]} | PU),
    ("bond", {"Test load (kN)": [10, 15], "Debonding load (kN)": [18, 19]} | PU),
    ("flexure", {"Pexp (kN)": [80, 99], "Pmax (kN)": [77, 104], "Mexp (kNm)": [28, 35]}),
    ("flexure", {"As (mm2)": "3φ10 (236)", "ρs (%)": 1, "h0 (mm)": 350, "d (mm)": 360} | MU),
]
UNRELATED = {
    "Test date": "2020-03-02",
    "Tested by": ["first shift", "same"],
    "Sustained load (kN)": [10, 15],
    "Days under load": 90,
    "Test load (kN)": [7, 8],
    "Pu,calc (kN)": [20, 21],
    "Pcr,exp (kN)": [5, 6],
    "Vs (kN)": 55,
    "Strand type": "7-wire",
    "Slip (mm)": ["0,4", "0,5"],
    "Temperature": [20, 60],
}


@pytest.mark.parametrize("seed", range(len(FILES)))
def test_the_order_of_columns_changes_no_value_and_no_question(seed):
    kind, columns = FILES[seed]
    first, chance = look(kind, columns), random.Random(seed)
    for _ in range(2):
        again = look(kind, dict(chance.sample(list(columns.items()), len(columns))))
        assert asked(again) == asked(first)
        pd.testing.assert_frame_equal(again.table, first.table)


@pytest.mark.parametrize("seed", range(len(RIVALLED), len(FILES)))
def test_another_column_changes_no_value_but_may_raise_a_question(seed):
    kind, columns = FILES[seed]
    first, chance = look(kind, columns), random.Random(seed)
    for name in chance.sample([name for name in UNRELATED if name not in columns], 4):
        items = list(columns.items())
        items.insert(chance.randint(0, len(items)), (name, UNRELATED[name]))
        again = look(kind, dict(items))
        if not again.problems:
            assert first.problems == ()
            pd.testing.assert_frame_equal(again.table, first.table, obj=name)
