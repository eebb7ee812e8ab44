"""Which rows are tests, control beams or neither, and that names and order do not decide it.

All rows are made up.
"""

import random

import pandas as pd
import pytest

from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import inspect_tests
from tests.ingest.samples import delimited, save_xlsx
from tests.ingest.test_papers import look, table

JOINT = ["Specimen", "fc (MPa)", "bf (mm)", "Lb (mm)", "Pu (kN)"]
K = [[f"K{n}", 36, 50, 200, load] for n, load in enumerate((24.1, 22.9, 21.3, 25.6), 1)]
BEAM = "Specimen,wf (mm),Ef (GPa),fc (MPa),Vu (kN)"


def values(reading, name):
    return reading.table[name].astype(object).fillna(0).tolist()


def test_the_extremes_of_a_long_table_are_no_tests(read):
    rows = [[f"K{n}", 20 + 7 * n % 31, 50, 100 + n, 10 + n] for n in range(40)]
    extremes = [["Maximum", 50, 50, 139, 49], ["Minimum", 20, 50, 100, 10]]
    assert len(read(delimited([JOINT, *rows, *extremes])).table) == 40


def test_a_mean_may_take_in_a_control_beam(read):
    content = f"{BEAM}\nA,,,30,80\nB,50,230,30,120\nAverage,50,230,30,100\nmax,50,230,30,120\n"
    assert values(read(content, "shear"), "specimen") == ["A", "B"]


def test_a_word_in_another_column_drops_no_test(read):
    surfaces = ["smooth", "rough", "average", "average"]
    rows = [[*row[1:], surface] for row, surface in zip(K, surfaces, strict=True)]
    assert len(read(delimited([[*JOINT[1:], "Surface"], *rows]), number_rows=True).table) == 4


@pytest.mark.parametrize(
    "rows",
    [
        [K[0], ["", *K[1][1:]], ["", 36, 50, 200, 23.5], *K[2:], ["K5", *K[0][1:]]],
        [*K[:2], ["Mean", 36, 50, 200, 30.0]],
        [*K[:2], ["Calculated values", "", "", "", ""], K[2]],
    ],
    ids=["a replicate equal to the mean", "a label alone", "a banner alone"],
)
def test_a_row_that_can_be_read_in_two_ways_is_asked_about(read, rows):
    (problem,) = read.refusal(delimited([JOINT, *rows]), number_rows=True).problems
    assert "Is it a test, or a" in problem.message


def test_one_word_of_a_banner_makes_no_predictions(read):
    banner = ["Series 2: bond longer than the calculated effective length", "", "", "", ""]
    rows = [JOINT, ["Series 1", "", "", "", ""], *K[:2], banner, *K[2:]]
    assert len(read(delimited(rows)).table) == 4


@pytest.mark.parametrize("name", ["K9 (damaged)", "Lost specimen"])
def test_a_specimen_without_a_result_names_no_study(read, name):
    rows = [["Pull tests", "", "", "", ""], JOINT, *K[:2], [name, "", "", "", ""], *K[2:]]
    refusal = read.refusal(delimited(rows))
    assert [problem.row for problem in refusal.problems] == [5]
    assert refusal.reading.table["study"].isna().all()


def test_two_lines_for_each_specimen(read, tmp_path):
    rows = [[*JOINT, "Gauge"], [*K[0], "left"], [*[None] * 5, "right"], [*K[1], "left"]]
    merged = save_xlsx(tmp_path / "t.xlsx", {"S": rows}, [(1, n, 2, n) for n in range(5)])
    for source in (merged, delimited([[cell or "" for cell in row] for row in rows])):
        assert values(read(source), "load_kn") == [24.1, 22.9]


def test_results_beyond_an_empty_column_keep_their_mean_apart(read):
    rows = [[*row[:4], "", "IC", row[4]] for row in K[:3]]
    content = delimited([[*JOINT[:4], "", "Mode", JOINT[4]], *rows, [*[""] * 5, "Mean", 22.8]])
    assert values(read(content), "load_kn") == [24.1, 22.9, 21.3]


def test_a_summary_that_touches_the_table(read):
    block = [
        ["", "fc (MPa)", "Pu (kN)"],
        ["最小值", 36, 21.3],
        ["最大值", 36, 25.6],
        *[[""] * 3] * 2,
    ]
    reading = read(delimited([a + b for a, b in zip([JOINT, *K], block, strict=True)]))
    assert len(reading.table) == 4
    assert "Left out, as lying apart from the table: F2:H3." in reading.notices


def test_frp_columns_beyond_an_empty_column_end_where_the_controls_begin(read):
    content = (
        "Specimen,technique,Mu (kNm),,FRP material,Ef (GPa)\n"
        "A1,EB,38,,CFRP,165\nA2,EB,35,,GFRP,72\nC1,none,24,,,\nC2,none,25,,,\n"
    )
    assert values(read(content, "flexure"), "frp_modulus_gpa") == [165, 72, 0, 0]
    assert "separate list" in read.why(content.replace("none", "EB"), "flexure")


@pytest.mark.parametrize("cells", ["0,,", "0,0.167,230", "-,-,-", "Unstrengthened,,", ",,"])
def test_a_control_beam_says_in_its_own_way_that_it_has_no_frp(read, cells):
    content = f"Specimen,Layers,ply_thickness_mm,Ef (GPa),Mu (kNm)\nA,{cells},24\nB,2,0.167,230,31"
    reading = read(content, "flexure", constants={"technique": "EB", "frp_width_mm": 90})
    found = (
        reading.table[["technique", "frp_thickness_mm", "frp_width_mm"]].astype(object).fillna(0)
    )
    assert found.to_numpy().tolist() == [["none", 0, 0], ["EB", 0.334, 90]]


def test_blanks_that_mean_as_above_make_no_control_beams(read):
    content = f"{BEAM}\nA,50,230,30,131\nB,,,30,142\nC,,,30,150\n".replace("Vu (kN)", "Mu (kNm)")
    assert (
        values(read(content, "flexure", constants={"technique": "EB"}), "technique") == ["EB"] * 3
    )


def test_a_name_alone_raises_a_question_and_naming_the_control_answers_it(read):
    content, shared = "Beam,Vu (kN)\nREF,120\nF1,150\n", {"technique": "EB", "scheme": "U"}
    assert "row 2: the file gives it no FRP" in read.why(content, "shear", constants=shared)
    reading = read(content, "shear", constants=shared | {"control_specimen": "REF"})
    found = reading.table[["technique", "scheme", "frp_shear_kn"]].astype(object).fillna(0)
    assert found.to_numpy().tolist() == [["none", 0, 0], ["EB", "U", 30]]


def test_each_series_has_the_control_beam_of_its_concrete(read):
    content = f"{BEAM}\nSN-REF,,,32,96\nSN-U1,50,230,32,131\nSD-REF,,,41,118\nSD-U1,50,230,41,149\n"
    assert values(read(content, "shear"), "frp_shear_kn") == [0, 35, 0, 31]


@pytest.mark.parametrize(
    ("names", "strengths", "corrosion"),
    [
        ("abcd", (30, 30, 31, 30), "0000"),
        ("abcd", (30, 41, 41, 30), "0099"),
        (["N-0", "N-U", "X-0", "X-U"], (30, 41, 41, 30), "0000"),
    ],
    ids=["a spare control", "another column", "the names"],
)
def test_the_concrete_chooses_no_control_against_other_signs(read, names, strengths, corrosion):
    cells = zip(names, [",", "50,230"] * 2, strengths, (110, 148, 82, 121), corrosion, strict=True)
    rows = "\n".join(",".join(map(str, row)) for row in cells)
    assert "all fit" in read.why(f"{BEAM},Corrosion (%)\n{rows}", "shear")


SERIES = table(["Series", "h (mm)"], ["1", "250"], ["2", "320"], ["3", "400"])
BEAMS = table(
    ["Beam", "Series", "Mu (kNm)"], ["A", "1", "19"], ["B", "2", "31"], ["C", "2", "44"], number=2
)
MATERIAL = table(["Product", "Ef (GPa)"], ["Made-up", "165"], number=3)


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 0, 1)])
def test_tables_are_joined_on_any_shared_column(order):
    reading = look([(SERIES, BEAMS, MATERIAL)[n] for n in order])
    found = reading.table[["specimen", "height_mm", "frp_modulus_gpa"]].to_numpy().tolist()
    assert (found, reading.problems) == ([["A", 250, 165], ["B", 320, 165], ["C", 320, 165]], ())


def test_a_key_may_list_series_but_must_tell_the_rows_apart():
    listed = table(["Series", "h (mm)"], ["1, 2", "250"], ["3", "300"])
    assert values(look([listed, BEAMS]), "height_mm") == [250] * 3
    twice = table(["Series", "h (mm)"], ["1", "250"], ["1", "300"], ["2", "300"])
    assert "tells its rows apart" in look([twice, BEAMS]).problems[0].message


NAMES = ["Mean", "SD", "Max", "min", "REF", "Control", "SD-REF", "Average", "Total", "CB", "A-avg"]
WORDS = ["average", "mean", "calculated", "control", "max", "FE", "same", "rough", "1", ""]


def series(chance, label):
    """A control beam and some strengthened ones, perhaps with their mean. `id` follows a row."""
    concrete, control = chance.randrange(200, 600) / 10, chance.randrange(600, 1200) / 10
    shared = {"bw (mm)": 150, "d (mm)": 300, "fc (MPa)": concrete}
    rows = [{"Specimen": f"{label}-0", **shared, "Vu (kN)": control}]
    for number in range(1, chance.randint(2, 5)):
        frp = {"wf (mm)": chance.choice([50, 80]), "Ef (GPa)": 230}
        shear = round(control + chance.uniform(10, 70), 1)
        rows.append({"Specimen": f"{label}-{number}", **shared, **frp, "Vu (kN)": shear})
    rows = [row | {"Note": f"{label}{n}"} for n, row in enumerate(rows)]
    mean = {"Specimen": "Mean", "Vu (kN)": round(sum(r["Vu (kN)"] for r in rows) / len(rows), 1)}
    return rows + [mean] * chance.randint(0, 1)


def stored(rows):
    """Each row's values by its note; None if the import would ask."""
    options = ReadOptions(constants={"technique": "EB"})
    reading = inspect_tests(pd.DataFrame(rows), kind="shear", options=options)
    found = reading.table.set_index("note").drop(columns="specimen").astype(object).fillna(0)
    return None if reading.problems else found.to_dict("index")


def renamed(chance, rows):
    tests = [row for row in rows if "Note" in row]
    names = dict(zip(map(id, chance.sample(tests, 2)), chance.sample(NAMES, 2), strict=True))
    return [row | {"Specimen": names.get(id(row), row["Specimen"])} for row in rows]


def with_other_column_order(chance, rows):
    names = list(pd.DataFrame(rows))
    chance.shuffle(names)
    return [{name: row.get(name) for name in names} for row in rows]


CHANGES = {
    "renaming": renamed,
    "reordering rows": lambda chance, rows: chance.sample(rows, len(rows)),
    "reordering columns": with_other_column_order,
    "another column": lambda chance, rows: [r | {"Rig": chance.choice(WORDS)} for r in rows],
    "another series": lambda chance, rows: rows + series(chance, "Z"),
    "lengthening": lambda chance, rows: [r for s in "PQRSTUVW" for r in series(chance, s)] + rows,
}


@pytest.mark.parametrize("change", CHANGES)
def test_no_change_to_a_file_changes_another_value_or_whether_a_row_counts(change):
    compared = 0
    for seed in range(20):
        chance = random.Random(seed)
        rows = series(chance, "A") + series(chance, "B") * (seed % 2)
        before, after = stored(rows), stored(changed := CHANGES[change](chance, rows))
        if before and after:
            compared += 1
            assert after.keys() == {row["Note"] for row in changed if pd.notna(row.get("Note"))}
            assert {note: after[note] for note in before} == before, seed
    assert compared >= 8


def test_a_table_of_materials_is_joined_by_its_words_and_gives_a_control_nothing():
    rows = [["A0", "-", "-", "20"], ["A1", "CFRP", "2", "31"], ["A2", "GFRP", "2", "27"]]
    beams = table(["Beam", "FRP", "Layers", "Mu (kNm)"], *rows)
    head, carbon = ["Material", "tply (mm)", "Ef (GPa)"], ["CFRP", "0.17", "230"]
    both = table(head, carbon, ["GFRP", "0.35", "72"], number=2)
    assert values(look([beams, both]), "frp_modulus_gpa") == [0, 230, 72]
    assert values(look([beams, table(head, carbon, number=2)]), "frp_modulus_gpa") == [0, 230, 0]

    beams = table(["Beam", "wf (mm)", "Layers", "Mu (kNm)"], rows[0], ["A1", "50", "2", "31"])
    reading = look([beams, table(head, carbon, number=2)], constants={"technique": "EB"})
    assert values(reading, "technique") == ["none", "EB"]
    assert values(reading, "frp_modulus_gpa") == [0, 230]


def test_a_dash_in_the_only_frp_column_is_asked_about_before_a_constant_gives_frp(read):
    content = "Beam,Layers,Mu (kNm)\nA0,-,20\nA1,2,31\n"
    assert len(read(content, "flexure").table) == 2
    assert "Is it a control beam" in read.why(content, "flexure", constants={"technique": "EB"})


def test_one_of_two_loads_is_asked_about(read):
    content = "Beam,P (kN),2P (kN),shear_span_mm,loading\nA,40,80,800,4-point\n"
    assert "only one of two loads" in read.why(content, "flexure")
    total = {"2P (kN)": "failure_load_kn", "P (kN)": "extra"}
    assert read.row(content, "flexure", columns=total)["moment_knm"] == 32
