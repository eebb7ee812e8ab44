"""A paper's tables, made up here, on their way through the one ingest."""

import pytest

from benchdb.ingest.documents.table import Cell, Table
from benchdb.ingest.export import export_specimens
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.reading import inspect_tests
from tests.ingest.samples import delimited

CHECKSUM = "ab" * 32


def table(*rows, number=1, page=4, **more):
    cells = tuple(tuple(c if isinstance(c, Cell) else Cell(c) for c in row) for row in rows)
    about = {"document": "paper.pdf", "checksum": CHECKSUM, "row_pages": (page,) * len(rows)}
    return Table(cells, f"Table {number}. Made up", number=number, **about | more)


def look(source, kind="flexure", **options):
    return inspect_tests(source, kind=kind, options=ReadOptions(**options))


GEOMETRY = table(
    [Cell("Beam", row_span=3), Cell("Section", column_span=2), "", Cell("CFRP", column_span=2), ""],
    ["", "b", "hᵃ", "bf", "Ef"],
    ["", "(mm)", "(mm)", "(mm)", "(GPa)"],
    ["CB", Cell("150", row_span=4), "250", "–", "–"],
    ["A-1", "", "250", "50", "165"],
    ["2×RF2", "", "300", "80", "165"],
    ["B7", "", "300", "100", "165"],
    header_rows=3,
)
RESULTS = table(
    ["Specimen", "Mu,exp (kN·m)/Failure mode", "h (mm)"],
    ["CB", "21.5/Concrete crushing", "250"],
    ["a1*", "31.2/Peeling due to cracks", "250"],
    ["RF2", "40.1/plate end shear", "300"],
    ["B1", "44.0/FR", "300"],
    ["Mean", "34.2", ""],
    number=2,
    page=9,
)


def test_tables_are_joined_by_name_and_every_unmatched_name_is_shown():
    reading = look([GEOMETRY, RESULTS], constants={"fc_mpa": 30})
    names = ["specimen", "width_mm", "height_mm", "frp_width_mm", "moment_knm", "failure_mode"]
    assert reading.table[names].fillna(0).to_numpy().tolist() == [
        ["CB", 150, 250, 0, 21.5, "concrete-crushing"],
        ["A-1", 150, 250, 50, 31.2, "ic-debonding"],
        ["2×RF2", 150, 300, 80, 40.1, "plate-end-shear"],
        ["B1", 0, 300, 0, 44, "frp-rupture"],
    ]
    assert reading.refusals["specimen"].tolist() == ["B7"]
    assert "In Table 1 but not in Table 2: 'B7'." in reading.notices
    assert "In Table 2 but not in Table 1: 'B1'." in reading.notices
    assert set(reading.table["fc_mpa"]) == {30}


def test_a_specimen_remembers_its_document_page_and_table(db):
    ingest(db, [GEOMETRY, RESULTS], kind="flexure", dataset="paper", skip_invalid=True)
    assert export_specimens(db, "flexure")["source"].tolist()[2:] == [
        f"Table 1, page 4; Table 2, page 9; SHA-256 {CHECKSUM}",
        f"Table 2, page 9; SHA-256 {CHECKSUM}",
    ]
    continued = table(["Beam", "Mu (kNm)"], ["A", "1"], ["B", "2"], row_pages=(4, 4, 5))
    assert [text[:15] for text in look(continued).table["source"]] == [
        "Table 1, page 4",
        "Table 1, page 5",
    ]


def test_one_row_may_match_several_but_a_repeated_name_none():
    sections = table(["Beam", "h (mm)"], ["B1, B2", "250"], ["2×C", "300"], ["B1-11", "350"])
    rows = (["B1", "1"], ["B2", "2"], ["C-1", "3"], ["C-2", "4"], ["B11-1", "5"])
    found = look([sections, table(["Beam", "Mu (kNm)"], *rows, number=2)]).table
    assert dict(zip(found["specimen"], found["height_mm"].fillna(0), strict=True)) == {
        "B1": 250,
        "B2": 250,
        "C-1": 300,
        "C-2": 300,
        "B11-1": 0,
    }
    twice = table(["Beam", "h (mm)"], ["B1", "250"], ["B1", "300"])
    assert "'B1' stands several times in Table 1" in look([twice, RESULTS]).problems[0].message


def test_tables_that_disagree_are_asked_about():
    other = table(["Beam", "h (mm)"], ["CB", "255"], number=3)
    assert "is too" in look([RESULTS, other]).problems[0].message


def test_a_doubtful_cell_is_never_silently_stored():
    unsure = Cell("27.4", doubt="its digits may belong to two cells")
    doubtful = table(["Beam", "Mu (kNm)", "Rig"], ["A", unsure, "1"], ["B", "30", unsure])
    reading = look(doubtful)
    (problem,) = reading.problems
    assert (problem.row, problem.column, "two cells" in problem.message) == (2, "Mu (kNm)", True)
    assert "Row 3, column 'Rig': doubtful, and kept as text." in reading.notices
    accepted = look(doubtful, accept_doubtful=True)
    assert [(f.row, f.severity, f.original) for f in accepted.flags] == [(0, "suspect", "27.4")]
    assert not look(doubtful.edited(doubtful.rows(), confirmed=True)).problems
    header = table(["Beam", Cell("Mu (kNm)", doubt="a sign is unreadable")], ["A", "1"])
    assert "its header is doubtful" in look(header).problems[0].message


@pytest.mark.parametrize(
    ("header", "cell", "load", "mode"),
    [
        ("Pu (kN)", "27.4 (5.1 %)", 27.4, None),
        ("Pu (kN)", "27,4 (CoV = 5,1%)", 27.4, None),
        ("Pu (kN)", "27.4 ± 1.2", 27.4, None),
        ("Pu", "27400+/-1200 N", 27.4, None),
        ("Pu (kN) (SD)", "27.4 (1.2)", 27.4, None),
        ("Pu, kips (kN)", "10 (44.5)", 44.482, None),
        ("Puᵃ (kN)", "27.4ᵇ", 27.4, None),
        ("Pu (kN)†", "27.4†", 27.4, None),
        ("Pu (kN)", "27.4 (IC)", 27.4, "ic-debonding"),
        ("Pu (kN)", "177.9/Slip at grips", 177.9, "Slip at grips"),
    ],
)
def test_what_stands_beside_a_number(read, header, cell, load, mode):
    reading = read(delimited([["specimen", header], ["A", cell]]))
    assert reading.table["load_kn"][0] == pytest.approx(load, rel=1e-4)
    assert reading.table["failure_mode"].fillna("")[0] == (mode or "")
    assert reading.flags[0].original == cell


@pytest.mark.parametrize("cell", ["27.4 (28.1)", "27.4*", "27.4 approx", "2¹5", "27.4 28.1"])
def test_what_may_be_another_number_is_refused(read, cell):
    assert [p.row for p in read.refusal(delimited([["specimen", "load_kn"], ["A", cell]])).problems]


def test_a_footnote_explains_its_star(read):
    assert read.row("specimen,load_kn\nA,27.4*\n* Second loading,\n")["load_kn"] == 27.4


def test_a_papers_banners_are_series_and_its_first_column_names():
    rows = [["Config.", "Mu (kNm)"], [Cell("Pre-cracked", column_span=2), ""], ["A", "1"]]
    reading = look(table(*rows))
    assert reading.table[["specimen", "study"]].fillna("").to_numpy().tolist() == [["A", ""]]
    assert reading.extras["series"].tolist() == ["Pre-cracked"]


def test_the_command_takes_tables_from_a_document(cli, read):
    first = "<tr><th>Beam<th>h (mm)<tr><td>A<td>250<tr><td>B<td>300"
    second = "<tr><th>Beam<th>M<sub>u</sub> (kNm)<tr><td>A<td>28<sup>1</sup><tr><td>B<td>31"
    paper = read.file(f"<html><table>{first}</table><table>{second}</table>", "paper.html")
    into = ("ingest", paper, "--kind", "flexure", "--dataset", "paper")
    assert "choose with --table" in cli(*into).err
    assert "has no table 3" in cli(*into, "--table", 3).err
    assert "2 added" in cli(*into, "--table", 1, "--table", 2, "--set", "study=Made up").err
    assert ",28," in cli("export", "--kind", "flexure").out.replace("28.0", "28")
