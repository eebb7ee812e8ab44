"""The layout of PDF tables is read rightly or doubted. All rows are made up."""

import io
import zlib

import pytest
from reportlab.pdfgen.canvas import Canvas

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.pdf import drawings, path_limit
from benchdb.ingest.documents.reading import read_document
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import read_tests
from tests.documents.pages import GRID, THREE_RULES, draw_table, drawn, paper
from tests.documents.test_pdf import ROWS, only_table

JOINT = {"technique": "EB", "frp_thickness_mm": 1.2, "frp_modulus_gpa": 165, "bond_length_mm": 200}
UPRIGHTS = [("LINEBEFORE", (0, 0), (-1, -1), 0.5, "black")]


def doubts(table):
    return table.doubt, [(row, column) for row, column, _ in table.doubts()]


def write(canvas, y, *cells, size=10):
    """Each cell is its x and its text."""
    canvas.setFont("Helvetica", size)
    for x, text in cells:
        canvas.drawString(x, y, text)


def two_groups(strengths, style):
    """Joints A1 to A3 and B1 to B4, with a rule between the groups."""
    names = ["A1", "A2", "A3", "B1", "B2", "B3", "B4"]
    rows = [["Specimen", "fc (MPa)", "bf (mm)", "Pu (kN)"]]
    rows += [[name, strengths.get(name, ""), "50", f"1{n}.5"] for n, name in enumerate(names)]
    rule = [("LINEABOVE", (0, 4), (-1, 4), 0.5, "black")]
    return only_table(paper(("Table 1. Made up", rows, THREE_RULES + rule + style)))


def strengths_of(table):
    return [row[1] for row in table.unmerged().rows()[1:]]


GROUP_A = {"A1": "52", "A2": "54", "A3": "55"}


@pytest.mark.parametrize("name", ["B1", "B2", "B3"])
def test_a_value_in_a_ruled_cell_belongs_to_all_its_rows(name):
    table = two_groups(GROUP_A | {name: "24"}, UPRIGHTS)
    assert strengths_of(table) == ["52", "54", "55", "24", "24", "24", "24"]
    assert doubts(table) == (None, [])


def test_one_value_at_the_top_of_each_ruled_group_belongs_to_the_group():
    table = two_groups({"A1": "52", "B1": "24"}, [])
    assert strengths_of(table) == ["52"] * 3 + ["24"] * 4


def test_a_lone_value_in_an_open_group_is_doubtful():
    table = two_groups(GROUP_A | {"B2": "24"}, [])
    assert strengths_of(table)[3:] == ["", "24", "", ""]
    assert doubts(table) == (None, [(6, 2)])


@pytest.mark.parametrize("style", [[], UPRIGHTS])
def test_a_value_in_the_last_row_of_a_group_is_its_own(style):
    table = two_groups(GROUP_A | {"B4": "24"}, style)
    assert strengths_of(table)[3:] == ["", "", "", "24"]


def test_filling_down_stops_at_a_rule_and_says_so():
    table = two_groups({"A1": "52", "A2": "54", "B2": "24", "B3": "26"}, [])
    result = read_tests(
        table, kind="bond", options=ReadOptions(fill_down="fc (MPa)", constants=JOINT)
    )
    assert result.table["fc_mpa"].fillna(0).tolist() == [52, 54, 54, 0, 24, 26, 26]
    assert any("a rule separates it" in notice for notice in result.notices)


def test_a_label_centred_on_rows_that_a_space_sets_apart_belongs_to_them():
    rows = [["Series", "Beam", "P"], ["A", "A1", "10"], ["", "B1", "11"], ["B", "B2", "12"]]
    rows += [["", "B3", "13"]]
    style = [*THREE_RULES, ("TOPPADDING", (0, 2), (-1, 2), 9)]
    table = only_table(paper(("Table 1. Made up", rows, style)))
    assert [row[0] for row in table.unmerged().rows()[1:]] == ["A", "B", "B", "B"]


@pytest.mark.parametrize(
    "body",
    [
        [["Thin", "110-130", "1.1–1.9"], ["Thick", "140-170", "0.9–1.4"], ["Soft", "45", "2–3"]],
        [["Wide", "200 × 300", "1.2e-3"], ["Deep", "150 × 450", "2.5e-3"]],
        [["Series A", "", ""], ["A1", "R6@150", "U-wrap"], ["A2", "none", "side"]],
    ],
)
def test_rows_without_plain_numbers_stay_apart_in_one_ruled_band(body):
    rows = [["Name", "First", "Second"], *body]
    assert only_table(paper(("Table 1. Made up", rows, THREE_RULES + UPRIGHTS))).rows() == rows


def test_a_range_broken_over_two_lines_stays_in_its_row():
    rows = [["Beam", "fu (MPa)", "P (kN)"], ["B1", "1900–\n3100", "28"], ["B2", "2400", "31"]]
    rows += [["B3", "2500", "33"]]
    style = [*THREE_RULES, ("VALIGN", (0, 0), (-1, -1), "TOP")]
    table = only_table(paper(("Table 1. Made up", rows, style)))
    assert table.rows()[1:] == [["B1", "1900– 3100", "28"], *rows[2:]]


def test_a_centred_heading_keeps_its_empty_column():
    rows = [["Beam\nname", "s (mm)", "Load\n(kN)"], ["B1", "", "28"], ["B2", "", "31"]]
    table = only_table(paper(("Table 1. Made up", rows, [*THREE_RULES, GRID[1]])))
    assert table.rows() == [["Beam name", "s (mm)", "Load (kN)"], *rows[1:]]


def test_a_wide_space_in_a_label_does_not_hide_the_caption_between_two_tables():
    def draw(canvas):
        for number, top in ((1, 760), (2, 690)):
            write(canvas, top, (150, "TABLE"), (190, f"{number}."), (210, "Made up"))
            for step, row in enumerate(ROWS, 1):
                write(canvas, top - 4 - 14 * step, *zip((100, 190, 280), row, strict=True))
            for drop in (6, 22, 52):
                canvas.line(95, top - drop, 350, top - drop)

    tables = read_document(drawn(draw), "a.pdf").tables
    assert [(table.label, table.rows()) for table in tables] == [
        ("TABLE 1", ROWS),
        ("TABLE 2", ROWS),
    ]


def test_captions_below_stacked_tables_go_to_the_table_above_each():
    def draw(canvas):
        for number, top in ((1, 760), (2, 665), (3, 570)):
            for step, row in enumerate(ROWS, 1):
                write(canvas, top - 4 - 14 * step, *zip((100, 190, 280), row, strict=True))
            for drop in (6, 22, 52):
                canvas.line(95, top - drop, 350, top - drop)
            write(canvas, top - 63, (95, "Note: none was tested."))
            write(canvas, top - 88, (95, f"Table {number}. Made up"))

    labels = [table.label for table in read_document(drawn(draw), "a.pdf").tables]
    assert labels == ["Table 1", "Table 2", "Table 3"]


def test_a_wrapped_heading_stays_over_its_column_where_only_the_body_has_vertical_rules():
    rows = [["Beam", "Scheme", "Load at\nfailure (kN)"], *[[f"P{n}", "U", "61"] for n in range(4)]]
    style = [*THREE_RULES, ("GRID", (0, 1), (-1, -1), 0.5, "black"), GRID[1]]
    table = only_table(paper(("Table 1. Made up", rows, style)))
    assert table.rows()[0] == ["Beam", "Scheme", "Load at failure (kN)"]


def test_a_heading_set_flush_left_covers_the_columns_that_lack_one():
    rows = [["Beam", "Test", "", "Ratio"], ["", "Py (kN)", "Pu (kN)", ""]]
    rows += [["B1", "20", "28", "1.1"], ["B2", "22", "31", "1.2"]]
    style = [THREE_RULES[0], THREE_RULES[2], ("LINEBELOW", (0, 1), (-1, 1), 0.5, "black")]
    table = only_table(paper(("Table 1. Made up", rows, style)))
    assert (table.rows(), table.cells[0][1].column_span) == (rows, 2)


def test_a_drawn_root_keeps_its_formula_in_one_doubtful_cell():
    def draw(canvas):
        draw_table(canvas, ROWS)
        canvas.lines([(293, 690, 296, 685), (296, 685, 300, 695), (300, 695, 312, 695)])
        write(canvas, 686, (302, "fc"))

    table = only_table(drawn(draw))
    assert table.rows() == [ROWS[0], ["B1", "150", "28 fc"], ROWS[2]]
    assert doubts(table) == (None, [(2, 3)])


def test_a_fraction_is_one_cell_of_its_row():
    def draw(canvas):
        draw_table(canvas, [ROWS[0], ["B1", "", "28"], ROWS[2]])
        write(canvas, 690, (191, "3"), size=6)
        write(canvas, 682.5, (191, "8"), size=6)
        canvas.line(190, 688.5, 195.5, 688.5)

    assert only_table(drawn(draw)).rows() == [ROWS[0], ["B1", "3/8", "28"], ROWS[2]]


def test_an_underline_or_a_dashed_rule_between_two_numbers_is_no_fraction():
    rows = [*ROWS, ["B3", "250", "40"]]

    def draw(canvas):
        draw_table(canvas, rows)
        canvas.line(190, 683, 206.7, 683)
        write(canvas, 680.5, (480, "Text"))
        canvas.setDash(4, 3)
        canvas.line(95, 667, 365, 667)

    table = only_table(drawn(draw))
    assert (table.rows(), doubts(table)) == (rows, (None, []))


def test_a_struck_number_and_a_drawn_tick_are_doubtful_but_an_underline_is_not():
    def draw(canvas):
        draw_table(canvas, [*ROWS, ["B3", "250", ""]])
        canvas.line(280, 689, 291, 689)
        canvas.line(190, 684.8, 207, 684.8)
        canvas.circle(285, 661, 3)

    assert doubts(only_table(drawn(draw))) == (None, [(2, 3), (4, 3)])


def test_a_drawn_minus_sign_is_doubtful_but_a_rounded_background_is_not():
    def draw(canvas):
        canvas.setFillGray(0.9)
        canvas.roundRect(180, 668, 80, 13, 3, stroke=0, fill=1)
        canvas.setFillGray(0)
        draw_table(canvas, ROWS)
        canvas.line(273, 689, 279, 689)

    assert doubts(only_table(drawn(draw))) == (None, [(2, 3)])


def test_rules_that_a_cropped_figure_hides_do_not_cut_a_table():
    rows = [*ROWS, ["B3", "250", "40"], ["B4", "300", "45"]]

    def draw(canvas):
        draw_table(canvas, rows)
        window = canvas.beginPath()
        window.rect(50, 100, 400, 200)
        canvas.clipPath(window, stroke=0)
        canvas.lines([(80, y, 420, y) for y in (682, 668, 654)])

    table = only_table(drawn(draw))
    assert (table.rows(), doubts(table)) == (rows, (None, []))


def test_rows_left_beneath_a_table_make_it_doubtful():
    def draw(canvas):
        draw_table(canvas, ROWS)
        write(canvas, 656, (100, "The beams below were made from a second batch"))
        write(canvas, 642, (100, "B3"), (190, "250"), (280, "40"))

    assert "beneath" in only_table(drawn(draw)).doubt


def test_numbers_left_beside_a_table_make_it_doubtful():
    def draw(canvas):
        draw_table(canvas, ROWS)
        write(canvas, 686, (380, "1.05"))
        write(canvas, 672, (380, "0.98"))

    assert "beside" in only_table(drawn(draw)).doubt


def test_headings_amid_the_rows_of_a_later_page_make_the_whole_table_doubtful():
    rows = [["Beam", "b (mm)", "P (kN)"], *([f"B{n}", "150", str(20 + n)] for n in range(45))]
    rows[40] = ["Slab", "h (mm)", "V (kip)"]
    table = only_table(paper(("Table 1. Made up", rows, THREE_RULES), repeatRows=1))
    assert table.row_pages[40] == 2
    assert "h (mm)" in table.doubt


def test_a_table_on_a_page_with_too_many_drawings_is_doubtful(monkeypatch):
    monkeypatch.setattr(drawings, "_MAX_OBJECTS", 11)
    assert "too many" in only_table(drawn(lambda canvas: draw_table(canvas, ROWS))).doubt


@pytest.mark.parametrize("pack", [bytes, zlib.compress])
def test_a_page_of_too_many_paths_is_refused_before_it_is_loaded(pack):
    stream = pack(b"0 0 m 1 1 l S\n" * (path_limit.MAX_PAGE_PATHS + 100))
    head = b"%PDF-1.4\n1 0 obj <<" + b"/Filter/FlateDecode" * (pack is not bytes) + b">> stream\n"
    with pytest.raises(DocumentError, match="limit of 1,500,000 lines"):
        read_document(head + stream + b"\nendstream endobj", "a.pdf")


def test_cells_are_counted_while_the_pages_are_read(monkeypatch):
    monkeypatch.setattr("benchdb.ingest.documents.pdf.check_numbers", lambda _: None)
    canvas = Canvas(file := io.BytesIO())
    for _ in range(9):
        draw_table(canvas, ROWS)
        canvas.showPage()
    canvas.save()
    counts, check = [], limits.check_shape
    monkeypatch.setattr(limits, "MAX_CELLS", 15)
    monkeypatch.setattr(limits, "check_shape", lambda n, m: (counts.append(n), check(n, m)))
    with pytest.raises(DocumentError, match="limit of 15 cells"):
        read_document(file.getvalue(), "a.pdf")
    assert max(counts) == 18


def test_values_on_the_middle_rows_of_unruled_groups_are_shared_with_a_doubt():
    rows = [["Specimen", "fc (MPa)", "Pu (kN)"]]
    rows += [[f"J{n}", {2: "32.5", 5: "45.1"}.get(n, ""), f"1{n}.5"] for n in range(1, 7)]
    table = only_table(paper(("Table 1. Made up", rows, THREE_RULES)))
    assert strengths_of(table) == ["32.5"] * 3 + ["45.1"] * 3
    assert doubts(table) == (None, [(2, 2), (5, 2)])


@pytest.mark.parametrize("banner", ["Series I", "(a) Series I"])
@pytest.mark.parametrize("is_ruled", [False, True])
def test_a_centred_banner_is_a_row_of_its_own(banner, is_ruled):
    header = ["Specimen", "fc (MPa)", "bf (mm)", "Lb (mm)", "Pu (kN)"]
    tests = [[f"J{n}", "30", "50", "100", f"1{n}.5"] for n in range(1, 4)]
    style = [("SPAN", (0, 1), (-1, 1)), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
    style += [("LINEBELOW", (0, 1), (-1, 1), 0.5, "black")] * is_ruled
    table = only_table(paper(("Table 1. Made up", [header, [banner], *tests], THREE_RULES + style)))
    assert table.header_rows == 1
    assert [[cell for cell in row if cell] for row in table.rows()] == [header, [banner], *tests]
