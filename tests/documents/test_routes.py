"""From a paper to stored tests and their figures. Every row here is made up."""

import csv
import hashlib
import io

import pandas as pd
import pytest

from benchdb.api import papers
from benchdb.ingest.documents.citation import read_citation
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.reading import read_document, read_pasted
from benchdb.ingest.reading import inspect_tests
from benchdb.scoring.registry.loading import load_registry
from tests.documents.pages import THREE_RULES, made_up_thesis, paper


def frame(ran) -> pd.DataFrame:
    assert ran.code == 0, ran.err
    return pd.read_csv(io.StringIO(ran.out))


def test_extract_lists_and_writes_tables_but_replaces_no_corrected_file(cli, tmp_path):
    rows = [["Beam", "P (kN)"], ["=B1", "-28"], ["B2", "-"]]
    (path := tmp_path / "paper.pdf").write_bytes(paper(("Table 4. Made up", rows, THREE_RULES)))
    command = ("extract", path, "--output", tmp_path / "out", "--format", "csv")
    assert frame(cli(*command)).values.tolist() == [[1, 1, "Table 4. Made up", 3, 2, 0]]
    written = tmp_path / "out" / "table-1.csv"
    lines = written.read_text("utf-8-sig").splitlines()
    assert list(csv.reader(lines)) == [rows[0], ["'=B1", "-28"], rows[2]]
    assert cli(*command).code == 0
    written.write_text("corrected")
    assert (cli(*command).code, written.read_text()) == (1, "corrected")


def test_extract_names_doubtful_cells_and_fails_without_a_table(cli, tmp_path):
    (path := tmp_path / "paper.html").write_text("<table><tr><td>P<td>b<tr><td>1<br>2<td>3</table>")
    assert "row 2, column 1: '1; 2': it holds several numbers" in cli("extract", path).err
    path.write_text("<p>Only prose")
    ran = cli("extract", path)
    assert (ran.code, ran.err) == (1, "Error: No table was found in paper.html.\n")


@pytest.mark.parametrize(
    ("typed", "study"),
    [
        (
            "Alpha, A.B., Beta, C., and Gamma, D. (2001). Made up. J. 12, 1990-1999.",
            "Alpha et al. 2001",
        ),
        ("A. Alpha and C.-D. de Beta, “Made up”, J., 2001.", "Alpha and de Beta 2001"),
        ("Alpha AB, Beta C. Made up, again. J 2001;12:1-9.", "Alpha and Beta 2001"),
        ("Alpha et al. 2001b", "Alpha et al. 2001b"),
        ("An internal report", ""),
        (
            "@book{k, author = {Anna van der Alpha and others}, year = 2001}",
            "van der Alpha et al. 2001",
        ),
    ],
)
def test_a_citation_suggests_the_study(typed, study):
    assert read_citation(typed).study == study


def test_bibtex_becomes_a_readable_citation():
    entry = r"""@article{key, author = {M{\"u}ller, A. and Beta, C.},
        title = "Made-up {FRP} & more",
        journal = {J. Rows}, volume = 12, pages = {1--9}, year = {2001}, doi = {10.0/a\_b}}"""
    assert read_citation(entry) == (
        "Müller and Beta 2001",
        "Müller, A.; Beta, C. (2001). Made-up FRP & more. J. Rows, 12, 1–9. doi 10.0/a_b",
    )
    with pytest.raises(DocumentError, match="author and a year"):
        read_citation("@misc{key, title = {Made up}}")


def test_what_is_typed_under_a_spanning_cell_is_kept():
    page = b"<table><tr><td>Beam<td>b<td>h<tr><td>B1<td colspan=2>150</table>"
    table = read_document(page, "a.html").table(1)
    assert table.edited([table.rows()[0], ["B1", "150", "300"]]).cells[1][1].column_span == 1


def test_a_slipped_digit_is_suspect_before_it_is_imported():
    header = "specimen,technique,fc (MPa),bf (mm),tf (mm),Ef (GPa),bond length (mm),bc (mm),Pu (kN)"
    joints = [f"J{load},EB,30,50,1.2,165,300,150,{load}" for load in (22, 221)]
    table = read_pasted("\n".join([header, *joints])).table(1)
    ratios = papers.preview_ratios(load_registry(), inspect_tests(table, kind="bond"))
    assert set(ratios[ratios["suspect"]]["specimen"]) == {"J221"}
    assert set(ratios["specimen"]) == {"J22", "J221"}


@pytest.mark.slow
def test_a_made_up_thesis_of_587_rows_goes_from_pdf_to_figures_beside_ollers(cli, tmp_path):
    content, rows = made_up_thesis()
    (path := tmp_path / "made-up-thesis.pdf").write_bytes(content)
    [table] = read_document(path).tables
    assert table.rows()[1:] == rows
    assert len(table.regions) > 10

    def run(*arguments):
        ran = cli("--db", tmp_path / "thesis.sqlite", *arguments)
        assert ran.code == 0, ran.err
        return ran

    chosen = ("--kind", "flexure", "--dataset", "made-up")
    run("init")
    run(
        "ingest", path, "--table", "1", *chosen, "--set=technique=EB", "--map=Laminate=frp_material"
    )
    stored = frame(run("export", *chosen, "--format", "csv")).set_index("specimen")
    studies = pd.Series([row[0] or None for row in rows]).ffill()
    assert stored["study"][[row[1] for row in rows]].tolist() == studies.tolist()
    source = stored["source"][rows[-1][1]]
    assert f"Table A.1, page {table.row_pages[-1]}" in source
    assert hashlib.sha256(content).hexdigest() in source

    run("score", "--model", "oller2005", "--model", "full-composite")
    report = ("report", *chosen, "--select", "oller2005", "--model", "oller2005")
    report += ("--include-extrapolated",)
    assert frame(run(*report, "--format", "csv"))["n"].tolist() == [234]
    printed = run(*report)
    assert "1.26" in printed.out + printed.err
