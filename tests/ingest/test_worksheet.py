"""A source becomes a worksheet, and exactly that is stored. The rows are made up, unless named."""

import hashlib

import openpyxl
import pandas as pd
import pytest

import benchdb
from benchdb.api.bench import Bench
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.worksheet.table import Edit
from tests.ingest.samples import ROWS, delimited
from tests.ingest.test_papers import table

BEAMS = """Beam,bw (cm),d (mm),a/d,fcu (MPa),wf (mm),Ef (GPa),Angle (deg),Vu (kN),Rig
REF,18,360,2.5,40,-,-,-,91,=old
007,18,360,2.5,40,10,165,90,110.5,new
V2,18,360,2.5,40,10,165,45,121.7,new
Mean,,,,,,,,107.7,
"""


@pytest.fixture
def bench(db):
    return Bench(db)


@pytest.fixture
def sheet(bench, read):
    return bench.worksheet(read.file(BEAMS), kind="shear", options=ReadOptions(cube_factor=0.85))


def stored(bench, source, *names, **options):
    report = bench.ingest(source, kind="shear", dataset="t", outlook=False, **options)
    found = bench.export("shear")[list(names)]
    return found.astype(object).where(found.notna(), None).to_numpy().tolist(), report


def test_it_has_every_row_in_our_units_with_marks_and_all_that_is_still_needed(sheet):
    table = sheet.table
    assert list(table)[:3] == ["row", "row_is", "why"]
    assert table[["row", "row_is", "web_width_mm", "frp_shear_kn"]].to_numpy().tolist() == [
        [2, "control", 180, None],
        [3, "test", 180, 19.5],
        [4, "test", 180, 30.7],
        [5, "skip", None, None],
    ]
    assert table["why"][3] == "statistics of other rows"
    assert "less that of REF, 91 kN" in sheet.marks[1, "frp_shear_kn"].note
    assert sheet.choices == {"Angle (deg)": ("frp_angle_deg", "crack_angle_deg")}
    needed = {"technique", "scheme", "frp_thickness_mm", "frp_spacing_mm", "anchored", "cover_mm"}
    assert needed <= set(sheet.needed) <= set(table)


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "tsv"])
def test_a_file_is_stored_as_it_shows_with_its_source(bench, sheet, tmp_path, suffix):
    sheet.save(file := tmp_path / f"worksheet.{suffix}")
    names = ["specimen", "technique", "fc_mpa", "shear_span_mm", "frp_shear_kn", "Rig"]
    assert stored(bench, file, *names)[0] == sheet.table[names][:3].to_numpy().tolist()
    assert sheet.table[["specimen", "fc_mpa"]].to_numpy().tolist()[1] == ["007", 34]
    record = bench.imports().iloc[0]
    checksum = hashlib.sha256(BEAMS.encode()).hexdigest()
    assert (record["source"], record["checksum"]) == ("tests.csv", checksum)


@pytest.mark.parametrize("kind", ROWS)
def test_unedited_it_stores_what_its_source_would(bench, read, kind):
    file = read.file(delimited(ROWS[kind]))
    direct = benchdb.read_tests(file, kind=kind)
    table = bench.worksheet(file, kind=kind).table
    through = benchdb.read_tests(table, kind=kind)
    pd.testing.assert_frame_equal(through.table, direct.table)
    assert set(through.flags) == set(direct.flags)
    again = bench.worksheet(table, kind=kind).table
    pd.testing.assert_frame_equal(again[list(table)], table)


def test_an_export_comes_back_unchanged_through_its_worksheet(bench, sheet, tmp_path):
    edits = [Edit("control_specimen", "none"), Edit("technique", "NSM")]
    stored(bench, sheet.edited(edits))
    bench.export("shear").to_csv(file := tmp_path / "export.csv", index=False)
    report = bench.ingest(bench.worksheet(file, kind="shear").table, kind="shear", outlook=False)
    assert report.unchanged == 3


@pytest.mark.parametrize(
    ("edits", "gains"),
    [
        ([Edit("total_shear_kn", 125.5, [1])], [34.5, 30.7]),
        ([Edit("total_shear_kn", "100", [0])], [10.5, 21.7]),
        ([Edit("frp_shear_kn", 20, [1]), Edit("total_shear_kn", 100, [0])], [20, 21.7]),
        ([Edit("frp_shear_kn", None, [1])], [None, 30.7]),
        ([Edit("frp_shear_kn", None, [1]), Edit("total_shear_kn", 101, [1])], [10, 30.7]),
        ([Edit("row_is", "skip", [0])], [19.5, 30.7]),
        ([Edit("specimen", "R0", [0]), Edit("total_shear_kn", 100, [0])], [10.5, 21.7]),
        ([Edit("row_is", "test", [0])], [None, None]),
        ([Edit("row_is", "test", [0]), Edit("row_is", "control", [1])], [None, 11.2]),
    ],
)
def test_a_derived_cell_follows_its_inputs_until_it_is_typed_over(bench, sheet, edits, gains):
    table = sheet.edited(edits)
    found, _ = stored(bench, table, "frp_shear_kn", "assumed")
    assert [gain for gain, _ in found[-2:]] == gains
    shown = bench.worksheet(table, kind="shear").table
    assert shown["frp_shear_kn"][1:3].tolist() == gains
    assert ("frp_shear_kn" in found[-2][1]) == (gains[0] not in (20, None))
    assert stored(bench, shown)[1].unchanged == len(found)


def test_a_value_that_follows_is_told_and_never_left_stale(bench, sheet):
    _, report = stored(bench, sheet.edited([Edit("depth_mm", 400, [1])]))
    told = "shear_span_mm follows its inputs, which have changed: row 3: 900 → 1000."
    assert told in report.notices
    edits = [Edit("row_is", "skip", [0]), Edit("total_shear_kn", 125.5, [1])]
    with pytest.raises(benchdb.Refused, match=r"row 3.*its control beam is not among the rows"):
        stored(bench, sheet.edited(edits))


def test_a_correction_recomputes_what_a_worksheet_derived(bench, sheet):
    stored(bench, sheet.edited([Edit("specimen", "R0", [0])]))
    bench.correct("R0", {"total_shear_kn": 100}, "Made up")
    assert bench.export("shear")["frp_shear_kn"][1:].tolist() == [10.5, 21.7]


def test_a_derived_value_stays_if_the_user_removes_its_input(bench, sheet):
    table = sheet.table.drop(columns="cube_strength_mpa")
    found, report = stored(bench, table, "fc_mpa")
    assert found == [[34]] * 3 and "'fc_mpa': stored as it stands" in " ".join(report.notices)


def test_nothing_is_guessed_and_a_filled_column_gives_a_control_no_frp(bench, sheet):
    edits = [Edit("row_is", "test", [3]), Edit("technique", "NSM"), Edit("frp_thickness_mm", 1.4)]
    table = sheet.edited(edits).assign(**{"ffu (MPa)": 2800, "note": "same"})
    found, _ = stored(bench, table, "technique", "frp_thickness_mm", "frp_strength_mpa", "note")
    assert found == [["none", None, None, "same"], *[["NSM", 1.4, None, "same"]] * 3]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (
            Edit("row_is", "tset", [1]),
            "row 3, column 'row_is': 'tset' is not test, control or skip",
        ),
        (Edit("control_specimen", "R9", [1]), "row 3.*no beam 'R9'"),
        (Edit("marks", "{", [1]), "row 3, column 'marks'.*damaged"),
        (Edit("marks", '{"fc_mpa": {"value": [], "code": 1, "note": ""}}', [1]), "damaged"),
    ],
)
def test_a_bad_edit_is_refused_by_row_and_column(bench, sheet, edit, cause):
    with pytest.raises(benchdb.Refused, match=cause):
        stored(bench, sheet.edited([edit]))


def test_an_unread_cell_and_an_open_column_keep_their_units(bench, read):
    content = "Beam;Vf (kN);fc (psi);s (cm)\nA;1.250;4000;20\nB;12;-5;25\n"
    sheet = bench.worksheet(read.file(content), kind="shear")
    assert [sheet.table["frp_shear_kn"][0], sheet.table["fc_mpa"][1]] == [
        "check: 1.250",
        "check: -5 psi",
    ]
    with pytest.raises(benchdb.Refused, match=r"'1\.250' is ambiguous"):
        stored(bench, sheet.table)
    table = sheet.edited([Edit("frp_shear_kn", 1.25, [0]), Edit("fc_mpa", 30, [1])])
    table = table.rename(columns={"s (cm)": "frp_spacing_mm"})
    assert stored(bench, table, "frp_shear_kn", "frp_spacing_mm")[0] == [[1.25, 200], [12, 250]]


def test_a_workbook_has_lists_colours_and_notes(sheet, tmp_path):
    sheet.save(tmp_path / "w.xlsx")
    page = openpyxl.load_workbook(tmp_path / "w.xlsx").active
    columns = {column[0].value: column for column in page.iter_cols()}
    lists = {rule.formula1 for rule in page.data_validations.dataValidation}
    assert {'"test,control,skip"', '"EB,NSM,none"', '"frp_angle_deg,crack_angle_deg"'} <= lists
    derived, given = columns["frp_shear_kn"][2], columns["total_shear_kn"][2]
    assert "less that of REF" in derived.comment.text
    assert derived.fill.fgColor.rgb != given.fill.fgColor.rgb
    assert (columns["Rig"][1].value, columns["Rig"][1].data_type) == ("=old", "s")


def test_a_refused_import_offers_the_worksheet_which_stores_and_replaces_nothing(cli, read):
    command = ("ingest", read.file(BEAMS), "--kind", "shear", "--dataset", "t")
    assert "--worksheet tests.worksheet.xlsx" in cli(*command).err.splitlines()[0]
    written = cli(*command, "--worksheet", "w.csv")
    assert (written.code, "2 tests, 1 control beam, 1 row skipped" in written.err) == (0, True)
    assert "may hold your edits" in cli(*command, "--worksheet", "w.csv").err
    assert "3 added" in cli("ingest", "w.csv", *command[2:]).err


def test_no_hint_gives_all_tests_one_result(bench):
    beams = pd.DataFrame({"specimen": ["A", "B"], "technique": "EB", "total_shear_kn": [90, 99]})
    told = str(bench.ingest(beams, kind="shear", dataset="t").outlook)
    assert "most missed is frp_shear_kn" in told and "--set frp_shear_kn" not in told
    assert "Still needed: fc_mpa, frp_width_mm, frp_thickness_mm" in told


def test_the_beams_of_dias_and_barros_reach_their_track_through_one_worksheet(bench):
    # Peak loads, spacings and angles from Barros, Bianco and Monti, Tables 3 and 4.
    loads = {"C_R": 243, "2S_R": 315, "6S_R": 410, "2S_5LV": 357, "2S_5LI45": 384, "2S_7LI60": 406}
    results = table(["Beam label", "Fmax [kN]"], *([name, str(f)] for name, f in loads.items()))
    strips = [["2S_5LV", "160", "90"], ["2S_5LI45", "220", "45"], ["2S_7LI60", "139", "60"]]
    layout = table(["Beam label", "sf [mm]", "β [°]"], *strips, number=2)
    sheet = bench.worksheet([results, layout], kind="shear")
    in_the_text = {
        **{"loading": "3-point", "span_mm": 2250, "shear_span_mm": 900, "technique": "NSM"},
        **{"web_width_mm": 180, "frp_height_mm": 300, "fc_mpa": 31.1, "frp_width_mm": 10},
        **{"frp_thickness_mm": 1.4, "frp_modulus_gpa": 166.6, "frp_strength_mpa": 2952},
        "control_specimen": "2S_R",
    }
    assert set(in_the_text) <= set(sheet.needed)
    edits = [*map(Edit, in_the_text, in_the_text.values()), Edit("row_is", "control", [0, 1, 2])]
    report = bench.ingest(sheet.edited(edits), kind="shear", dataset="paper")
    assert report.outlook.tracks.set_index("track")["tests"]["nsm-shear"] == 3
    beams = bench.export("shear")
    assert beams["technique"].tolist() == ["none"] * 3 + ["NSM"] * 3
    # The V_f that Bianco, Barros and Monti (2006) print for these beams.
    assert beams["frp_shear_kn"][3:].tolist() == pytest.approx([25.2, 41.4, 54.6])
    assert beams["source"][3].startswith("Table 1, page 4; Table 2, page 4; SHA-256 abab")


def test_an_unknown_column_keeps_its_unit_if_renamed_and_its_text_if_not(bench, read):
    file = read.file("Beam,Vf (kN),Rounding (in),Sag (in)\nA,12,0.5,3\n")
    table = bench.worksheet(file, kind="shear").table
    table = table.rename(columns={"Rounding (in)": "corner_radius_mm"}).assign(**{"Ef (GPa)": 230})
    found, report = stored(bench, table, "corner_radius_mm", "Sag (in)")
    assert found == [[12.7, "3"]]
    assert "rename it to frp_modulus_gpa" in " ".join(report.notices)


def test_a_beam_moved_to_another_series_takes_the_control_of_that_series(bench, read):
    rows = "A0,none,A,60\nA1,EB,A,90\nB0,none,B,80\nB1,EB,B,70\n"
    sheet = bench.worksheet(read.file(f"Beam,technique,Series,Vu (kN)\n{rows}"), kind="shear")
    assert sheet.table["why"][3] == "It has no V_f: it carried less than its control beam."
    assert "control_specimen" not in sheet.needed
    moved = bench.worksheet(sheet.edited([Edit("Series", "B", [1])]), kind="shear")
    assert moved.table.loc[1, ["control_specimen", "frp_shear_kn"]].tolist() == ["B0", 10]
    assert stored(bench, moved.table, "frp_shear_kn")[0][1] == [10]


def test_a_control_beams_load_asks_for_its_loading(bench, read):
    text = "Beam,Technique,Failure load (kN)\nREF,none,200\n"
    assert "loading" in bench.worksheet(read.file(text), kind="shear").needed
