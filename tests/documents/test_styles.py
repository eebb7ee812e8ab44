"""Styles, spans and boundaries in HTML, JATS, LaTeX and Word. Every row here is made up."""

import io
import zipfile

import pytest

from benchdb.ingest.documents.reading import read_document
from tests.documents.test_markup import latex_cell, only_table

LINKED = '<link rel="stylesheet" href="absent.css">'


def css(rules):
    return f"<style>{rules}</style>"


def rows(*lines):
    return "".join("<tr><td>" + line.replace("|", "<td>") for line in lines)


def word(body, styles=""):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in {"document": f"<body>{body}</body>", "styles": styles}.items():
            archive.writestr(f"word/{name}.xml", f'<{name} xmlns="w">{content}</{name}>')
    return packed.getvalue()


def run(text, settings=""):
    return f"<r><rPr>{settings}</rPr><t>{text}</t></r>"


def word_row(*cells, settings=""):
    runs = (cell if cell.startswith("<") else run(cell) for cell in cells)
    return "<tr>" + "".join(f"<tc><tcPr>{settings}</tcPr><p>{r}</p></tc>" for r in runs) + "</tr>"


@pytest.mark.parametrize(
    ("head", "markup", "text", "doubtful"),
    [
        (css(".c7{vertical-align:super}"), '<span>28</span><span class="c7">1</span>', "28¹", 0),
        (css("td .n, p{position:relative;bottom:.4em}"), '28<i class="n">1</i>', "28¹", 0),
        (css("th .n{vertical-align:super}"), '28<i class="n">a</i>', "28a", 0),
        (css(".a{display:none} .a.b{display:inline}"), '<b class="a b">28</b>', "28", 0),
        (css(".z{visibility:hidden}"), '<span class="z">0</span>28', "28", 0),
        (css(".a{color:red}"), '2<span class="a">8</span>', "28", 0),
        (css("@media print{.a{display:none}}"), '28<span class="a">1</span>', "281", 1),
        (css("sup{vertical-align:baseline;position:relative}"), "28<sup>1</sup>", "28¹", 0),
        (css(".a{display:none} @media x{.a{display:inline}}"), '<b class="a">28</b>', "28", 0),
        ("", '12<hsp sp="0.25"></hsp>150', "12 150", 0),
        (LINKED, '28<span class="fn">1</span>', "281", 1),
        (LINKED, '<span class="fn">1</span>28', "128", 1),
        (LINKED, '12<span class="gap"></span>15', "1215", 1),
        (LINKED, '<span class="a">28</span><span class="b">.5</span>', "28.5", 0),
        (LINKED, '<span class="html-italic">f</span><sub>c</sub> = <b>28</b>', "fc = 28", 0),
        ("", '28<span style="position:relative;top:-4pt;font-size:7pt">1</span>', "28¹", 0),
        ("", '<span style="position:relative;top:-3pt">28</span>', "28", 0),
        ("", '28<span style="font-size:60%">1</span>', "281", 1),
        ("", "28<small>1</small>", "281", 1),
        ("", '<b style="font-size:9pt">2</b><b style="font-size:9pt;color:red">8</b>', "28", 0),
        ("", '<span style="color:white">1</span>28', "128", 1),
        ("", '12<span style="margin-left:1em">15</span>', "1215", 1),
        ("", '<span style="text-decoration:line-through">9</span>15.1', "15.1", 1),
        ("", "12&emsp;150", "12; 150", 1),
        ("", "12&thinsp;150", "12 150", 0),
        ("", "<math><mn>0.2</mn><msqrt><mi>f</mi></msqrt></math>", "0.2√(f)", 0),
        ("", '2.1 × 10<sup>5</sup><a href="#n"><sup>a</sup></a>', "2.1 × 10⁵ᵃ", 0),
    ],
)
def test_html_styles(head, markup, text, doubtful):
    page = f"{head}<table>{rows('Beam|P', 'B1|' + markup)}</table>"
    cell = only_table(page, "a.html").cells[1][1]
    assert (cell.text, bool(cell.doubt)) == (text, doubtful)


def test_a_struck_row_is_doubted_and_a_hidden_one_doubts_the_table():
    page = f"<table>{rows('Beam|P', 'B1|1')}<tr style='%s'><td>B2<td>2</table>"
    assert len(only_table(page % "text-decoration:line-through", "a.html").doubts()) == 2
    assert "hides" in only_table(page % "display:none", "a.html").doubt


def test_an_html_span_ends_with_its_head_or_body():
    table = only_table(
        "<table><thead><tr><th rowspan=2>Beam<th>fc<th>P</thead>"
        f"<tbody><tr><td>B1<td rowspan=0>30<td>1{rows('B2|2', 'B3|3')}</tbody></table>",
        "a.html",
    )
    assert table.unmerged().rows()[1:] == [["B1", "30", "1"], ["B2", "30", "2"], ["B3", "30", "3"]]
    assert [cell.text for _, _, cell in table.doubts()] == ["Beam"]


def test_captions_inside_a_table_split_it():
    page = (
        f"<table><tr><td colspan=3>Table 1. Sizes{rows('Beam|b|h', 'B1|1|2')}"
        "<tr><td colspan=3>Table 2. Loads<tr><td>Beam<td colspan=2>P<tr><td>B1<td colspan=2>9"
    )
    assert [(t.label, t.rows()) for t in read_document(page.encode(), "a.html").tables] == [
        ("Table 1", [["Beam", "b", "h"], ["B1", "1", "2"]]),
        ("Table 2", [["Beam", "P"], ["B1", "9"]]),
    ]


@pytest.mark.parametrize(
    ("middle", "doubtful"),
    [("Beam|Slip (mm)", True), ("Beam|P (kN)", False), ("B2|lost (a)", False), ("Group 2", False)],
)
def test_new_headings_under_numbers_doubt_the_table(middle, doubtful):
    table = only_table(f"<table>{rows('Beam|P (kN)', 'B1|10', middle, 'B3|2')}</table>", "a.html")
    assert bool(table.doubt) == doubtful


def test_a_caption_with_no_header_beneath_doubts_the_table():
    page = f"<table>{rows('Beam|P', 'B1|10', 'Table 3 [12]', 'B2|12', 'B3|14')}</table>"
    assert "caption" in only_table(page, "a.html").doubt


def test_captions_below_their_tables_do_not_join_them():
    part = "<table>{}</table><p>Table {}. Made up</p>"
    page = "".join(part.format(rows("Beam|P", f"B{n}|1"), n) for n in (1, 2))
    tables = read_document(page.encode(), "a.html").tables
    assert [(t.caption[:7], t.rows()[1][0]) for t in tables] == [
        ("Table 1", "B1"),
        ("Table 2", "B2"),
    ]


def test_each_cals_group_has_its_own_columns():
    group = """<tgroup><colspec colname="{0}"/><colspec colname="{1}"/><tbody>
    <row><entry>Beam</entry><entry colname="{1}">{2}</entry></row>
    <row><entry>B1</entry><entry>12<hsp sp="1"/>150</entry></row></tbody></tgroup>"""
    text = f"<table>{group.format('a', 'b', 'P')}{group.format('b', 'a', 'V')}</table>"
    tables = read_document(text.encode(), "a.xml").tables
    assert [t.rows() for t in tables] == [[["Beam", name], ["B1", "12; 150"]] for name in "PV"]


@pytest.mark.parametrize(
    ("source", "text", "doubtful"),
    [
        (r"28\raisebox{1ex}{\tiny 1}", "28¹", False),
        (r"\raisebox{-1.5ex}[0pt][0pt]{28}", "28", False),
        (r"28{\tiny 1}", "281", True),
        (r"\small 28", "28", False),
        (r"12\hspace{1em}150", "12; 150", True),
        (r"12\quad 150", "12; 150", True),
        (r"12\,150", "12 150", False),
        (r"\sout{9}15.1", "15.1", True),
        (r"\textcolor{white}{1}28", "128", True),
        (r"2\textcolor{red}{8}", "28", False),
        (r"\begin{center}12\end{center}", "12", False),
        (r"\color{red}[0/90]", "[0/90]", False),
        (r"\makecell[l]{IC\\[2pt]debonding}", "IC debonding", False),
        (r"\cellcolor[HTML]{EFEFEF}\num[round-mode=none]{12.5}\tnote{a,b}", "12.5ᵃ,ᵇ", False),
        (r"\SI{28}{\kilo\newton}\footnotemark[1]", "28 kN*", False),
        (r"$0.2\sqrt{f_c}$", "0.2√(fc)", False),
        (r"$-$\phantom{0}5", "-5", False),
        (r"28 \iffalse 30 \fi", "28", False),
    ],
)
def test_latex_styles(source, text, doubtful):
    cell = latex_cell(source)
    assert (cell.text, cell.doubt is not None) == (text, doubtful)


@pytest.mark.parametrize(
    "rule",
    [
        r"\hline",
        r"[0.5ex] \hline\hline",
        r"\midrule[\heavyrulewidth]",
        r"\botrule",
        r"\cmidrule[1pt](lr){1-2}",
        r"\Xhline{2pt}",
        r"\hdashline[2pt/2pt]",
        r"\addlinespace[3pt]",
        r"\specialrule{1pt}{0pt}{0pt}",
    ],
)
def test_a_rule_takes_its_own_arguments_and_no_more(rule):
    lines = rf"Beam & P \\ {rule} (1)A & 1 \\ {rule}" + "\n" + rf"[0/90]S & 2 \\ {rule}"
    table = only_table(r"\begin{tabular}{lr}" + lines + r"\end{tabular}", "a.tex")
    assert table.rows() == [["Beam", "P"], ["(1)A", "1"], ["[0/90]S", "2"]]


def test_a_multirow_covers_no_other_value():
    table = only_table(
        r"""\begin{tabular}{lr} Beam & fc \\ \hline
        B1 & \textbf{\multirow[t]{4}{*}[1ex]{30}} \\ B2 & \\ B3 & 40 \\
        B4 & \\ B5 & \cellcolor{gray}\multirow{-3}{*}{50} \\
        B6 & \multirow{2}*{60} \\ \hline B7 & \end{tabular}""",
        "a.tex",
    )
    assert " ".join(row[1] for row in table.unmerged().rows()[1:]) == "30 30 40 50 50 60 60"
    assert [cell.text for _, _, cell in table.doubts()] == ["60"]


def test_a_macro_may_leave_its_arguments_to_the_text_after_it():
    table = only_table(
        r"""\newcommand{\mc}{\multicolumn}\newcommand{\up}{\raisebox{1ex}}\def\n{12}
        \begin{tabular} [t] {lr} \mc{2}{c}{Load} \\ 28\up{1} & $3^\n$ \end{tabular}""",
        "a.tex",
    )
    assert table.rows() == [["Load", ""], ["28¹", "3¹²"]]


def test_a_number_set_in_two_columns_doubts_the_table():
    source = r"\begin{tabular}{%s} Beam & \multicolumn{2}{c}{P} \\ B1 & 12 & 4 \end{tabular}"
    assert only_table(source % "lr@{.}l", "a.tex").doubt
    assert not only_table(source % r"@{\extracolsep{\fill}}lr@{\hspace{.5em}}l@{}", "a.tex").doubt


@pytest.mark.parametrize("order", ["{caption}{table}", "{table}{caption}"])
def test_two_tables_in_one_float_keep_their_captions(order):
    table = r"\begin{tabular}{lr} Beam & P \\ B1 & 1 \end{tabular}"
    parts = (order.format(caption=rf"\caption{{{name}}}", table=table) for name in "AB")
    source = r"\begin{table}" + "".join(parts) + r"\end{table}"
    assert [t.caption for t in read_document(source.encode(), "a.tex").tables] == ["A", "B"]


WORD_STYLES = """<style styleId="Up"><rPr><vertAlign val="superscript"/></rPr></style>
<style styleId="Note"><basedOn val="Up"/></style>
<style styleId="Cut"><rPr><strike/></rPr></style>
<docDefaults><rPrDefault><rPr><sz val="22"/></rPr></rPrDefault></docDefaults>"""


@pytest.mark.parametrize(
    ("runs", "text", "doubtful"),
    [
        (run("28") + run("1", '<rStyle val="Note"/>'), "28¹", False),
        (run("28") + run("1", '<position val="6"/>'), "28¹", False),
        (run("2", '<position val="6"/>') + run("8", '<position val="6"/>'), "28", False),
        (run("28") + run("1", '<sz val="10"/>'), "281", True),
        (run("2") + run("8", '<sz val="22"/><color val="FF0000"/>'), "28", False),
        (run("9", '<rStyle val="Cut"/>') + run("15.1"), "15.1", True),
        (run("28", '<rStyle val="Cut"/><strike val="0"/>'), "28", False),
        ('<pPr><pStyle val="Cut"/></pPr>' + run("28"), "28", True),
        (run("2") + f"<del><r><delText>7</delText></r></del><ins>{run('8')}</ins>", "28", False),
        (run("28", "<rPrChange><rPr><strike/></rPr></rPrChange>"), "28", False),
        (run("12") + "<r><tab/></r>" + run("150"), "12; 150", True),
    ],
)
def test_word_styles(runs, text, doubtful):
    body = f"<tbl>{word_row('Beam', 'P')}{word_row('B1', runs)}</tbl>"
    cell = only_table(word(body, WORD_STYLES), "a.docx").cells[1][1]
    assert (cell.text, cell.doubt is not None) == (text, doubtful)


def test_a_word_merge_that_hides_another_value_is_doubted():
    body = word_row("Beam", "P") + word_row("B1", "1") + word_row("", "2", settings="<vMerge/>")
    table = only_table(word(f"<tbl>{body}</tbl>"), "a.docx")
    assert [cell.text for _, _, cell in table.doubts()] == ["1"]
