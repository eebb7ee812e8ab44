"""The upload's questions about a file's own codes, and what it says that an import means."""

import re

from benchdb.dashboard.views.reader_words import in_page_words
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import describe
from benchdb.ingest.reading import inspect_tests
from tests.ingest.samples import BAD_FILES, ROWS, Reader, save_xlsx

BONDS = (
    "Specimen,How,fc (MPa),bc (mm),bf (mm),tf (mm),Ef (GPa),Lb (mm),Pu (kN),Technique\n"
    "K1,by hand,33,140,60,1.3,168,220,27.4,glued\n"
    "K2,by hand,33,140,60,1.3,168,260,28.1,\n"
)


def test_a_code_is_explained_and_a_column_filled_and_undone(visit, bundled):
    page = visit(bundled, page="data", view="upload", kind="bond")
    page.upload("made-up.csv", BONDS.encode())
    assert "What does “glued” under “Technique” mean?" in page.text
    assert "--" not in page.text.replace("<!--", "")
    assert "Import and score" not in page.buttons
    page.set("selectbox", "Meaning of code 1 in column 10", "EB")
    for words in ("No test repeats", "takes 1 test.", "where known: Technique", "Not used: 'How'"):
        assert words in page.text
    assert page.table("row_is")[":ratio"].notna().tolist() == [True, False]
    page.set("selectbox", "Value for the blank cells", "EB")
    assert page.table("row_is")[":ratio"].notna().all() and "takes 2 tests." in page.text
    assert "takes 1 test." in page.press("Undo edit").text
    assert page.press("Import and score").url["dataset"] == ["made-up"]


def test_a_row_in_question_holds_back_the_import_until_it_is_answered(visit, bundled):
    page = visit(bundled, page="data", view="upload", kind="shear")
    page.upload("made-up.csv", b"Beam,Vu (kN)\nREF,120\nF1,150\n")
    assert "Row 2: the file gives it no FRP." in page.text
    assert "Import and score" not in page.buttons
    grid = page.set("selectbox", "Role of row 2", "control").table("row_is")
    assert grid["frp_shear_kn"].tolist() == ["", "30 *"]
    assert "less that of REF, 120 kN" in grid[":came from"][1]
    assert "Import and score" in page.buttons


def test_the_words_for_a_bad_file_name_no_flag(tmp_path, monkeypatch):
    monkeypatch.setattr("benchdb.dashboard.text.titles", dict)
    two = save_xlsx(tmp_path / "two.xlsx", {"A": ROWS["bond"], "B": ROWS["bond"]})
    one = save_xlsx(tmp_path / "one.xlsx", {"A": ROWS["bond"], "B": [["made up"]]})
    for kind, content, options in [*BAD_FILES, ("bond", two, {}), ("bond", one, {})]:
        file = Reader(tmp_path).file(content)
        reading = inspect_tests(file, kind=kind, options=ReadOptions(**options))
        said = [*describe(reading.problems), *reading.notices]
        assert "--" in " ".join(said)
        assert "--" not in " ".join(map(in_page_words, said))


def test_a_cell_that_looks_like_a_flag_is_shown_as_it_is(visit, bundled):
    page = visit(bundled, page="data", view="upload", kind="bond")
    page.upload("made-up.csv", b"specimen,load_kn\nA,see --map\nB,0\nC,12\n")
    assert "'see --map' is not a number." in page.text.replace("&#x27;", "'")
    assert re.findall("--[a-z]+", " ".join(page.table("row_is")["why"])) == ["--map"]
    assert "0 is impossible." in page.text


def test_a_missing_dataset_name_points_to_its_control(visit, bundled):
    page = visit(bundled, page="data", view="upload", kind="bond")
    page.upload("made-up.csv", b"specimen,load_kn\nA,12\n")
    page.set("text_input", "Dataset", "")
    assert "name the dataset that its tests join. See “Dataset”." in page.text
