"""PDFs typeset from made-up rows, in the ways that defeat table libraries."""

import io
import os
import random
from pathlib import Path

import pytest
from PIL import Image
from reportlab.lib import colors
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.reading import page_image, read_document
from tests.documents import journal
from tests.documents.journal import Style, needs_latex
from tests.documents.pages import GRID, THREE_RULES, draw_table, drawn, marked_up, paper

ROWS = [["Beam", "b (mm)", "P (kN)"], ["B1", "150", "28"], ["B2", "200", "31.5"]]
REAL = os.environ.get("BENCHDB_DOCUMENTS")


def only_table(content):
    [table] = read_document(content, "paper.pdf").tables
    return table


@needs_latex
@pytest.mark.slow
@pytest.mark.parametrize(
    "style",
    [
        Style(),
        Style(rules="studies", study="middle"),
        Style(rules="grid", study="middle", wrap="m"),
        Style(rules="none", study="banner", align="r"),
        Style(place="column", padding=3, align="l"),
        Style(place="wide", wrap="p", caption_below=True),
        Style(place="rotated", rules="studies", font="sf"),
        Style(place="long", rules="studies", wrap="p", studies=40),
        Style(place="headless", wrap="m", studies=40),
        Style(place="landscape", study="banner", studies=30),
        *(journal.random_style(random.Random(seed)) for seed in (3, 5, 10, 24, 37, 42)),
    ],
    ids=lambda style: f"{style.place}-{style.rules}-{style.study}",
)
def test_every_cell_of_a_journal_table_comes_out_once(style, tmp_path):
    path, cells = journal.paper(style, 1, tmp_path)
    table = only_table(path.read_bytes())
    assert table.rows() == cells
    assert (table.label, table.doubts()) == ("Table 1", [])
    assert table.header_rows == (1 if style.groups == "absent" else 2)


def test_merged_cells_of_a_grid_keep_their_spans_and_wrapped_text_stays_whole():
    rows = [
        ["Study", "Beam", "fc", "Result"],
        ["Alpha\n(2001)", "A1", "31.5", "177.9/Concrete\ncrushing"],
        ["", "2×RF2", "", "120\n(5.1 %)"],
        ["Mean", "", "31.5", "149"],
    ]
    spans = [("SPAN", (0, 1), (0, 2)), ("SPAN", (2, 1), (2, 2)), ("SPAN", (0, 3), (1, 3))]
    table = only_table(paper(("Table 1. Made up", rows, GRID + spans)))
    assert table.rows() == [[text.replace("\n", " ") for text in row] for row in rows]
    assert [table.cells[1][0].row_span, table.cells[1][2].row_span] == [2, 2]
    assert table.cells[3][0].column_span == 2
    assert table.unmerged().rows()[2][:3] == ["Alpha (2001)", "2×RF2", "31.5"]


def test_numbers_stacked_in_one_ruled_cell_become_rows():
    rows = [["Study", "b", "P"], ["Alpha", "150\n160", "120\n130"], ["Beta", "200", "140"]]
    table = only_table(paper(("Table 1. Made up", rows, GRID)))
    assert table.unmerged().rows()[1:3] == [["Alpha", "150", "120"], ["Alpha", "160", "130"]]


def test_a_lone_number_in_the_middle_row_is_not_given_to_its_neighbours():
    rows = [["Beam", "P", "s"], ["B1", "10", ""], ["B2", "11", "75"], ["B3", "12", ""]]
    assert only_table(paper(("Table 1. Made up", rows, THREE_RULES))).unmerged().rows() == rows


def test_scripts_are_kept_apart_from_digits():
    cells = ["A<sub>f</sub> (mm<super>2</super>)", "28<super>1</super>", "120 <super>a</super>"]
    rows = [[name, marked_up(cell)] for name, cell in zip(("Beam", "B1", "B2"), cells, strict=True)]
    table = only_table(paper(("Table 1. Made up", rows, THREE_RULES), colWidths=90))
    assert [row[1] for row in table.rows()] == ["Af (mm²)", "28¹", "120ᵃ"]


def test_white_and_clipped_text_is_left_out_but_white_on_a_dark_header_is_read():
    def draw(canvas):
        draw_table(canvas, ROWS)
        canvas.setFillColor(colors.white)
        canvas.drawString(273, 686, "0")
        canvas.setFillColor(colors.black)
        window = canvas.beginPath()
        window.rect(300, 600, 50, 200)
        canvas.clipPath(window, stroke=0)
        canvas.drawString(95, 672, "•")

    assert only_table(drawn(draw)).rows() == ROWS
    dark = [("BACKGROUND", (0, 0), (-1, 0), colors.navy), ("TEXTCOLOR", (0, 0), (-1, 0), "white")]
    assert only_table(paper(("Table 1. Made up", ROWS, dark))).rows() == ROWS


def test_a_minus_sign_that_the_file_calls_2_is_doubtful_and_never_a_digit():
    encoding = pdfmetrics.Encoding("Misnamed", "WinAnsiEncoding")
    encoding[ord("2")] = "endash"
    pdfmetrics.registerEncoding(encoding)

    def draw(canvas):
        draw_table(canvas, ROWS)
        font = pdfmetrics.Font("Misnamed", "Times-Roman", "Misnamed")
        font.encName = "cp1252"
        pdfmetrics.registerFont(font)
        canvas.setFont("Misnamed", 10)
        canvas.drawString(274.8, 686, "2")

    named_2 = b"/CIDInit /ProcSet findresource begin 12 dict begin begincmap "
    named_2 += b"1 beginbfchar <32> <0032> endbfchar endcmap end end"
    content = drawn(draw).replace(
        b"/BaseFont /Times-Roman", b"/ToUnicode 99 0 R /BaseFont /Times-Roman"
    )
    stream = b"99 0 obj <</Length %d>> stream\n%s\nendstream endobj\n" % (len(named_2), named_2)
    [(row, column, cell)] = only_table(content.replace(b"xref\n0", stream + b"xref\n0")).doubts()
    assert (row, column, cell.text) == (2, 3, "–28")
    assert "font" in cell.doubt


def scan(canvas):
    canvas.drawImage(ImageReader(Image.new("L", (60, 80), 230)), 0, 0, 595, 842)


def test_a_scan_is_named_and_text_recognised_from_one_is_all_doubtful():
    document = read_document(drawn(scan, 2), "old.pdf")
    assert not document.tables
    with pytest.raises(DocumentError, match="Pages 1, 2 are scans"):
        document.table(1)
    table = only_table(drawn(lambda canvas: (scan(canvas), draw_table(canvas, ROWS, mode=3))))
    assert len(table.doubts()) == 9


def test_a_table_that_is_a_picture_is_named():
    def draw(canvas):
        for number, line in enumerate(["Some", "lines", "of text", "Table 3. Results"]):
            canvas.drawString(100, 760 - 20 * number, line)
        canvas.drawImage(ImageReader(Image.new("L", (60, 20), 230)), 100, 560, 300, 120)

    [notice] = read_document(drawn(draw), "a.pdf").notices
    assert notice.startswith("Table 3 on page 1 was not found")


def test_a_chart_is_no_table():
    def draw(canvas):
        for step in range(6):
            canvas.line(120, 500 + 20 * step, 400, 500 + 20 * step)
            canvas.drawRightString(115, 497 + 20 * step, str(50 * step))
            canvas.drawString(120 + 50 * step, 485, str(5 * step))
            canvas.drawString(130 + 45 * step, 505 + 15 * step, f"{31.7 * step:.1f}")

    assert not read_document(drawn(draw), "a.pdf").tables


def test_a_continuation_with_another_unit_stays_a_table_of_its_own():
    units = iter(["P (kN)", "P (kN)", "P (kip)"])
    content = drawn(lambda canvas: draw_table(canvas, [["Beam", "b", next(units)], *ROWS[1:]]), 3)
    tables = read_document(content, "a.pdf").tables
    assert [table.row_pages for table in tables] == [(1, 1, 1, 2, 2), (3, 3, 3)]


def test_the_picture_of_a_rotated_table_is_upright():
    def draw(canvas):
        canvas.translate(842, 0)
        canvas.rotate(90)
        draw_table(canvas, ROWS)

    table = only_table(content := drawn(draw))
    assert table.rows() == ROWS
    page, part = (
        Image.open(io.BytesIO(page_image(content, table.regions[0], whole=whole)))
        for whole in (True, False)
    )
    assert page.width > page.height > part.height
    assert part.convert("L").getextrema()[0] == 0


def test_damaged_locked_and_overlong_files_are_refused(monkeypatch):
    locked = Canvas(file := io.BytesIO(), encrypt=StandardEncryption("word"))
    locked.showPage()
    locked.save()
    monkeypatch.setattr(limits, "MAX_PAGES", 2)
    for content, said in [
        (b"%PDF-1.4 and no more", "damaged"),
        (file.getvalue(), "password"),
        (drawn(scan, 3), "3 pages, and the limit is 2"),
    ]:
        with pytest.raises(DocumentError, match=said):
            read_document(content, "a.pdf")


@pytest.mark.skipif(not REAL, reason="set BENCHDB_DOCUMENTS to a folder with the two papers")
def test_two_published_papers():
    set_up, results = read_document(Path(REAL, "palaniappan2025.pdf")).tables
    assert (set_up.page, set_up.header_rows, results.page) == (5, 2, 9)
    assert [row[1] for row in set_up.rows()[2:]] == ["CB", "RB", "A1", "A2", "A3", "A4"]
    assert [results.rows()[row][3] for row in (1, 6)] == ["97,50", "109,80"]
    tables = read_document(Path(REAL, "bounjoum2024.pdf")).tables
    assert [(table.page, table.shape) for table in tables] == [(5, (3, 3)), (10, (2, 3))]


def test_a_last_page_with_one_row_and_an_empty_last_column_is_not_lost():
    rows = [["Beam", "b", "h", "P", "Note"]]
    rows += [[f"B{n}", "150", "300", str(20 + n), "late" * (n == 1)] for n in range(1, 34)]
    table = only_table(paper(("Table 1. Made up", rows, THREE_RULES)))
    assert table.rows() == rows
    assert table.row_pages[-2:] == (1, 2)


def test_headings_set_sideways_are_read_and_a_note_to_turn_the_page_is_not():
    def draw(canvas):
        draw_table(canvas, [["", "", ""]] * 3 + ROWS[1:] + [["B3", "250", "40"]], rules=(711, 668))
        canvas.drawString(270, 618, "(continued on next page)")
        canvas.drawString(100, 672, "Beam")
        canvas.rotate(90)
        canvas.drawString(672, -200, "b (mm)")
        canvas.drawString(672, -290, "P (kN)")

    assert only_table(drawn(draw)).rows() == [*ROWS, ["B3", "250", "40"]]


def test_a_beam_without_numbers_keeps_its_own_row():
    rows = [["Study", "Beam", "b", "h", "P", "Mode"], ["Alpha", "A1", "150", "300", "28", "IC"]]
    rows += [["", "A2", "", "", "", "Not tested"], ["", "A3", "150", "300", "30", "IC"]]
    rows += [["", "A4", "150", "300", "31", "IC"]]
    assert only_table(paper(("Table 1. Made up", rows, THREE_RULES))).rows() == rows


@pytest.mark.parametrize("drop", [0, 20])
def test_tables_in_neighbouring_columns_stay_apart(drop):
    def draw(canvas):
        canvas.translate(-80, 0)
        draw_table(canvas, ROWS)
        canvas.translate(275, -drop)
        draw_table(canvas, [["Beam", "h (mm)", "V (kN)"], *ROWS[1:]])

    tables = read_document(drawn(draw), "a.pdf").tables
    assert [table.rows()[0][1:] for table in tables] == [ROWS[0][1:], ["h (mm)", "V (kN)"]]
    assert [table.caption for table in tables] == ["Table 1. Made-up beams"] * 2


@pytest.mark.parametrize("banner", [31, 32, 33])
@pytest.mark.parametrize(
    "style", [THREE_RULES[:2], [("LINEBELOW", (0, 0), (-1, -1), 0.5, "black")]]
)
def test_a_study_named_at_a_page_break_is_kept(banner, style):
    rows = [["Beam", "b", "h", "P"], *([f"B{n}", "150", "300", str(20 + n)] for n in range(1, 40))]
    rows[banner] = ["Alpha [2]", "", "", ""]
    assert only_table(paper(("Table 1. Made up", rows, style))).rows() == rows


def test_too_many_numbers_are_refused_before_any_table_is_looked_for(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 20)
    with pytest.raises(DocumentError, match="limit of 20 numbers"):
        read_document(drawn(lambda canvas: draw_table(canvas, ROWS), pages=4), "paper.pdf")
