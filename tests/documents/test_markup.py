"""HTML, JATS, Word, LaTeX and pasted text. Every row here is made up."""

import io
import zipfile

import docx
import pytest

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.citation import read_citation
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.reading import read_document, read_pasted
from benchdb.ingest.documents.table import Cell


def only_table(text: str | bytes, name: str):
    [table] = read_document(text.encode() if isinstance(text, str) else text, name).tables
    return table


def html_cell(markup: str) -> Cell:
    page = f"<table><tr><th>Beam<th>P<tr><td>B1<td>{markup}</table>"
    return only_table(page, "a.html").cells[1][1]


def latex_cell(source: str) -> Cell:
    text = r"\newcommand{\fc}{$f_c$}\begin{tabular}{ll}Beam & P\\B1 & %s\end{tabular}"
    return only_table(text.replace("%s", source), "a.tex").cells[1][1]


@pytest.mark.parametrize(
    ("text", "bare", "marks"),
    [
        ("28¹", "28", ("1",)),
        ("31.5ᵃ,ᵇ", "31.5", ("a", "b")),
        ("12**", "12", ("**",)),
        ("A (mm²)ᵃ", "A (mm²)", ("a",)),
        ("1.2×10³", "1.2×10³", ()),
        ("2*150", "2*150", ()),
        ("40^{[17]}", "40", ("[17]",)),
    ],
)
def test_footnote_marks_are_told_from_powers_and_products(text, bare, marks):
    assert (Cell(text).bare, Cell(text).marks) == (bare, marks)


def test_html_keeps_spans_header_and_a_caption_that_stands_before_the_table():
    table = only_table(
        """<div><p>Table 3. Made-up results</p><div><table><thead>
        <tr><th rowspan=2>Study<th colspan=2>Load (kN)<tr><th>P<sub>cr</sub><th>P<sub>u</sub>
        </thead><tr><td rowspan=2>A<td>10<td>28<sup>1</sup><tr><td>11<td>30
        <tfoot><tr><td colspan=3><sup>1</sup> Estimated</table></div></div>""",
        "paper.html",
    )
    assert table.rows() == [
        ["Study", "Load (kN)", ""],
        ["", "Pcr", "Pu"],
        ["A", "10", "28¹"],
        ["", "11", "30"],
    ]
    assert (table.label, table.header_rows, table.notes) == ("Table 3", 2, "¹ Estimated")
    assert (table.cells[0][1].column_span, table.cells[2][0].row_span) == (2, 2)


@pytest.mark.parametrize(
    ("markup", "text", "doubtful"),
    [
        ('28<a href="#note">1</a>', "28¹", False),
        ('28<span style="vertical-align: super">2</span>', "28²", False),
        ('<span style="visibility:hidden">0</span>28<script>1</script>', "28", False),
        ("<math><msub><mi>f</mi><mi>c</mi></msub><annotation>f_c</annotation></math>", "fc", False),
        (r"\(\varepsilon_{fu}\)", "εfu", False),
        ("1<math><mfrac><mn>1</mn><mn>2</mn></mfrac></math>", "1 1/2", False),
        ("120<br>150", "120; 150", True),
        ('<img src="minus.gif">5', "5", True),
        ("<del>12</del>", "12", True),
    ],
)
def test_html_digits_are_never_joined(markup, text, doubtful):
    cell = html_cell(markup)
    assert (cell.text, cell.doubt is not None) == (text, doubtful)


def test_jats_expands_no_entity_and_names_a_table_that_is_a_picture(tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("777")
    document = read_document(
        f"""<!DOCTYPE article SYSTEM "absent.dtd" [<!ENTITY own "55">
        <!ENTITY file SYSTEM "{private.as_uri()}">]><article>
        <table-wrap><label>Table 1</label><caption><p>Made up</p></caption><table>
        <tr><th>Beam</th><th>P</th></tr><tr><td>B1</td><td>27.4 &plusmn; 1.2</td></tr>
        <tr><td>B2</td><td>28<xref ref-type="table-fn">1</xref></td></tr>
        <tr><td>&own;</td><td>&file;</td></tr></table></table-wrap>
        <table-wrap><label>Table 2</label><graphic/></table-wrap></article>""".encode(),
        "paper.xml",
    )
    [table] = document.tables
    assert table.caption == "Table 1 Made up"
    assert table.rows()[1:] == [["B1", "27.4 ± 1.2"], ["B2", "28¹"], ["&own;", "&file;"]]
    assert [place[:2] for place in table.doubts()] == [(4, 1), (4, 2)]
    assert document.notices == ("Table 2 is only a picture, so it cannot be read.",)


def test_cals_entries_go_to_the_columns_that_they_name():
    table = only_table(
        """<doc><table><tgroup><colspec colname="a"/><colspec colname="b"/><colspec colname="c"/>
        <thead><row><entry morerows="1">Beam</entry><entry namest="b" nameend="c">Load</entry></row>
        <row><entry>P<inf>y</inf></entry><entry>P<inf>u</inf></entry></row></thead>
        <tbody><row><entry>B1</entry><entry colname="c">30</entry></row></tbody>
        </tgroup></table></doc>""",
        "paper.xml",
    )
    assert table.rows() == [["Beam", "Load", ""], ["", "Py", "Pu"], ["B1", "", "30"]]


def test_word_merges_raised_marks_symbols_hidden_text_and_continued_tables():
    paper = docx.Document()
    for caption, rows in [
        ("Table 1. Made-up beams", [["A", "B1", "28"], ["", "B2", "30"]]),
        ("Table 1 (continued)", [["C", "B3", "32"]]),
    ]:
        paper.add_paragraph(caption)
        grid = paper.add_table(0, 3)
        for row in [["Study", "Beam", "P"], *rows]:
            for cell, text in zip(grid.add_row().cells, row, strict=True):
                cell.text = text
    first = paper.tables[0]
    first.cell(1, 0).merge(first.cell(2, 0))
    first.cell(1, 2).paragraphs[0].add_run("1").font.superscript = True
    first.cell(2, 2).paragraphs[0].add_run("9").font.hidden = True
    first.cell(2, 1).paragraphs[0].add_run("f").font.name = "Symbol"
    paper.save(saved := io.BytesIO())
    table = only_table(saved.getvalue(), "paper.docx")
    assert table.rows()[1:] == [["A", "B1", "28¹"], ["", "B2φ", "30"], ["C", "B3", "32"]]
    assert (table.caption, table.cells[1][0].row_span) == ("Table 1. Made-up beams", 2)


def test_latex_long_table_has_its_header_once_and_opens_no_other_file():
    document = read_document(
        rb"""\input{other}\begin{longtable}{l*{2}{r}}\caption{Made-up \emph{beams}}\label{t}\\
        \toprule \multirow{2}{*}{Beam} & \multicolumn{2}{c}{Load} \\ \cmidrule(lr){2-3}
        & $P_y$ & $P_u$ \\ \midrule \endfirsthead Beam & y & u \\ \endhead
        \multicolumn{3}{r}{continued} \\ \endfoot
        B\_1 & 10 & 20 \\[2pt] % B9 & 1 & 2 \\
        B2 & -- & 5\,\% \\ \bottomrule \end{longtable}""",
        "paper.tex",
    )
    [table] = document.tables
    assert table.rows() == [
        ["Beam", "Load", ""],
        ["", "Py", "Pu"],
        ["B_1", "10", "20"],
        ["B2", "–", "5 %"],
    ]
    assert (table.caption, table.header_rows) == ("Made-up beams", 2)
    assert "other" in document.notices[0]


@pytest.mark.parametrize(
    ("source", "text", "doubtful"),
    [
        (r"28$^1$", "28¹", False),
        (r"28\tnote{a}", "28ᵃ", False),
        (r"\phantom{0}\textbf{27.4} $\pm$ 1.2", "27.4 ± 1.2", False),
        (r"\fc\ (\si{\mega\pascal})", "fc (MPa)", False),
        (r"\begin{tabular}[c]{@{}c@{}}IC\\debonding\end{tabular}", "IC debonding", False),
        (r"\textcolor{red}{12}", "12", False),
        (r"M\"uller \cite{m01}", "Müller [m01]", False),
        (r"\makecell{120\\150}", "120; 150", True),
        (r"1\mystery{2}", r"1\mystery 2", True),
    ],
)
def test_latex_cells(source, text, doubtful):
    cell = latex_cell(source)
    assert (cell.text, cell.doubt is not None) == (text, doubtful)


@pytest.mark.parametrize(
    "text",
    [
        "Beam\tP (kN)\tMode\nB1\t27,4 ± 1,2\tIC debonding\nB2\t30\tRupture",
        "Beam;P (kN);Mode\nB1;27,4 ± 1,2;IC debonding\nB2;30;Rupture",
        "|Beam|P (kN)|Mode|\n|---|--:|---|\n|B1|27,4 ± 1,2|IC debonding|\n|B2|30|Rupture|",
        "Beam  P (kN)      Mode\nB1    27,4 ± 1,2  IC debonding\nB2    30          Rupture",
        "Table 2. Made up\nBeam P (kN) Mode\nB1 27,4 ± 1,2 IC debonding\nB2 30 Rupture",
        r"Beam & P (kN) & Mode \\ B1 & 27,4 $\pm$ 1,2 & IC debonding \\ B2 & 30 & Rupture",
    ],
)
def test_pasted_text_however_it_was_copied(text):
    [table] = read_pasted(text).tables
    assert table.rows() == [
        ["Beam", "P (kN)", "Mode"],
        ["B1", "27,4 ± 1,2", "IC debonding"],
        ["B2", "30", "Rupture"],
    ]
    assert not table.doubts()


def test_a_pasted_row_that_lost_an_empty_cell_is_doubtful_until_it_is_edited():
    [table] = read_pasted("Beam Py Pu\nB1 10 20\nB2 30\nB3 12 22").tables
    assert {row for row, _, _ in table.doubts()} == {3}
    rows = table.rows()
    rows[2][1:] = ["", "30"]
    assert [cell.text for _, _, cell in table.edited(rows).doubts()] == ["B2"]
    assert not table.edited(rows, confirmed=True).doubts()


def test_pasted_columns_of_characters_keep_an_empty_cell_in_place():
    [table] = read_pasted("Beam  Py  Pu\nB1    10  20\nB2        30").tables
    assert table.rows()[2] == ["B2", "", "30"]


@pytest.mark.parametrize(
    ("content", "name", "said"),
    [
        (b"", "a.html", "empty"),
        (b"<a><b>", "a.xml", "damaged"),
        (b"not a zip", "a.docx", "no Word file"),
        (b"x", "a.doc", ".docx"),
        (b"<table><tr><td colspan=99999999>1<tr><td>2</table>", "a.html", "200 columns"),
    ],
)
def test_bad_documents_are_refused_by_name(content, name, said):
    with pytest.raises(DocumentError, match=f"{name} cannot be read.*{said}"):
        read_document(content, name)


def test_a_word_file_is_measured_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_MARKUP_BYTES", 2**20)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", b" " * 2**21)
    with pytest.raises(DocumentError, match="limit of 1 MB"):
        read_document(packed.getvalue(), "a.docx")


def test_a_pasted_ditto_mark_swallows_no_rows():
    [table] = read_pasted('Study\tP\nAlpha\t10\n"\t11\n"\t12').tables
    assert table.rows()[2:] == [['"', "11"], ['"', "12"]]


def test_cells_are_counted_over_all_tables(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 500)
    with pytest.raises(DocumentError, match="limit of 500 cells"):
        read_document(b"<table><tr><td colspan=200>1<tr><td>2</table>" * 2, "a.html")


@pytest.mark.parametrize(("unit", "tables"), [("%", 1), ("‰", 2)])
def test_a_continued_table_is_joined_only_in_the_same_unit(unit, tables):
    part = "<table><caption>{}</caption><tr><th>Beam</th><th>Strain ({})</th></tr>{}</table>"
    rows = "<tr><td>B1</td><td>0.5</td></tr><tr><td>B2</td><td>0.7</td></tr>"
    page = part.format("Table 1. Made up", "%", rows) + part.format("Table 1 (cont.)", unit, rows)
    assert len(read_document(page.encode(), "made-up.html").tables) == tables


def test_only_the_word_others_becomes_et_al():
    entry = "@article{a, author = {Carothers, A. and others}, year = {2001}, title = {Made up}}"
    assert read_citation(entry).text.startswith("Carothers, A.; et al. (2001)")
