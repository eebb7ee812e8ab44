"""PDFs whose fonts give their glyphs false names. The rows are made up."""

import io
import itertools
import random
import string
from pathlib import Path

import pypdf
import pytest
import reportlab
from PIL import Image
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, NumberObject, StreamObject
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from benchdb import ReadOptions, Refused, read_document, read_tests
from benchdb.api import papers
from tests.documents.pages import drawn

_FONTS = Path(reportlab.__file__).parent / "fonts"
_NUMBERS = itertools.count()


def font(name, drawn_as=(), file="Vera.ttf"):
    """A font in which each key is stated, and its value is drawn."""
    made = TTFont(f"made-up-{next(_NUMBERS)}", _FONTS / file)
    face = made.face
    face.name = f"{name}{next(_NUMBERS)}".encode()
    for table in (face.charToGlyph, face.charWidths):
        table.update({ord(stated): table[ord(shape)] for stated, shape in dict(drawn_as).items()})
    pdfmetrics.registerFont(made)
    return made.fontName


def typeset(rows, *, text="Helvetica", other=None, turn=0):
    """The parts of a cell between braces are set in the ``other`` font."""

    def draw(canvas):
        if turn:
            canvas.translate(800, 0)
            canvas.rotate(90)
        writer = canvas.beginText()
        for number, row in enumerate([["Table 1. Made-up joints"], [], *rows]):
            for column, cell in enumerate(row):
                writer.setTextOrigin(100 + 110 * column, 728 - 14 * number)
                for place, part in enumerate(cell.replace("}", "{").split("{")):
                    writer.setFont(other if place % 2 else text, 9)
                    writer.textOut(part)
        canvas.drawText(writer)
        for y in (711, 696, 710 - 14 * len(rows)):
            canvas.line(95, y, 95 + 110 * len(rows[0]), y)

    return drawn(draw)


def with_fonts_changed(content, change):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(content))
    for each in writer.pages[0]["/Resources"]["/Font"].values():
        change(writer, each.get_object())
    writer.write(file := io.BytesIO())
    return file.getvalue()


def with_unicode(content, name, stated):
    """Let the font state other text for some of its codes."""

    def change(writer, each):
        if name in each["/BaseFont"]:
            pairs = [f"<{ord(c):02X}> <{t.encode('utf-16-be').hex()}>" for c, t in stated.items()]
            stream = StreamObject()
            stream.set_data(f"{len(pairs)} beginbfchar {' '.join(pairs)} endbfchar".encode())
            each[NameObject("/ToUnicode")] = writer._add_object(stream)

    return with_fonts_changed(content, change)


def only_table(content, **answers):
    [table] = read_document(content, "paper.pdf", symbols=answers).tables
    return table


LOADS = [["Joint", "Pu (kN)"], *([f"J{n}", f"2{n % 10}.4 {{6}} 1.2"] for n in range(1, 31))]


@pytest.mark.parametrize("turn", [0, 1])
def test_a_false_name_is_read_by_its_shape_and_asked_about_once(turn):
    table = only_table(typeset(LOADS, other=font("UnheardOf", {"6": "±"}), turn=turn))
    assert table.rows()[1] == ["J1", "21.4 ± 1.2"]
    [symbol] = table.symbols
    assert (symbol.reading, symbol.page, len(table.doubts())) == ("±", 1, 30)
    picture = Image.open(io.BytesIO(symbol.picture))
    assert picture.width > 3 * picture.height > 150
    with pytest.raises(Refused) as refusal:
        read_tests(table, kind="bond")
    [problem] = refusal.value.problems
    assert "looks like '±', as in '21.4 ± 1.2'" in problem.message
    assert f"{symbol.id}=±" in problem.message.remedy
    assert "--" not in problem.message.cause


def test_an_answer_settles_every_cell_and_is_kept_in_a_mapping_file(tmp_path):
    path = tmp_path / "paper.pdf"
    path.write_bytes(typeset(LOADS, other=font("UnheardOf", {"6": "±"})))
    document = read_document(path)
    [symbol] = document.table(1).symbols
    assert tmp_path / f"symbol-{symbol.id}.png" in papers.write_tables(document, tmp_path)
    ReadOptions(symbols={symbol.id: "pm"}).save(tmp_path / "mapping.toml")
    options = ReadOptions.load(tmp_path / "mapping.toml")
    reading = read_tests(path, kind="bond", options=options)
    assert reading.table["load_kn"].tolist()[:2] == [21.4, 22.4]
    assert {flag.severity for flag in reading.flags} == {"info"}

    path.write_bytes(typeset(LOADS[:4], other=font("UnheardOf", {"6": "±"})))
    with pytest.raises(Refused, match="doubtful symbol"):
        read_tests(path, kind="bond", options=options)


@pytest.mark.parametrize(("greek", "latin"), list(zip("δεαμκντρσγ", "deamkntrsg", strict=True)))
def test_a_lone_greek_letter_is_never_taken_for_its_latin_name(greek, latin):
    rows = [["Beam", "b (mm)", f"{{{greek.replace('μ', 'µ')}}} (mm)"], ["B1", "150", "62.5"]]
    content = with_unicode(
        typeset([*rows, ["B2", "150", "54"]], other="Symbol"), "Symbol", {latin: latin}
    )
    table = only_table(content)
    assert table.rows()[0][2].replace("µ", "μ") == f"{greek} (mm)"
    assert only_table(content, **{table.symbols[0].id: "delta"}).rows()[0][2] == "δ (mm)"


@pytest.mark.parametrize("file", ["Vera.ttf", "VeraIt.ttf", "VeraBd.ttf", "VeraBI.ttf"])
def test_honest_letters_and_digits_in_an_unknown_font_are_not_asked_about(file):
    rows = [["Beam", "{a}/{d}", "{P} (kN)", "{f} {t} {k}"], ["B1", "{2.5}", "{109.8}", "{3±4}"]]
    table = only_table(
        typeset([*rows, ["B2", "{3}", "{76}", "{5×2}"]], other=font("New", file=file))
    )
    assert table.rows()[1] == ["B1", "2.5", "109.8", "3±4"]
    assert not table.doubts()


def test_a_text_font_may_misname_a_few_signs():
    rows = [["Sheet", "Strength (MPa)"], ["Red ®bre", "210±260"], ["Blue", "180"]]
    table = only_table(typeset(rows, text=font("OldText", {"±": "–", "®": "ﬁ"})))
    assert table.rows()[1] == ["Red fibre", "210–260"]
    assert [(row, column) for row, column, _ in table.doubts()] == [(2, 1), (2, 2)]


ROWS = [["Joint", "Width (mm)", "Surface", "Load (kN)"], ["V1", "50", "ground", "22.4"]]
ROWS += [["V2", "75", "blasted", "14.9"], ["V3", "100", "brushed", "36.8"]]


def test_a_table_of_garbage_says_so_once():
    shapes = random.Random(1).sample(string.ascii_letters, 52)
    scrambled = font("Times", zip(string.ascii_letters, shapes, strict=True))
    table = only_table(typeset(ROWS, text=scrambled))
    assert "garbage" in table.doubt
    assert not table.symbols
    assert not table.cell_doubts()


@pytest.mark.parametrize("form", ["C{}", "G{:02X}"])
def test_glyphs_that_are_named_by_number_are_read(form):
    # Code 32 draws the digit 2, and PDFium drops the second of two spaces.
    used = sorted({c for row in [["Table 1. Made-up joints"], *ROWS] for c in "".join(row)} - {"2"})
    codes = dict(zip(used, map(chr, range(33, 127)), strict=False)) | {"2": " "}
    coded = font("Numbered", {code: shape for shape, code in codes.items()})

    def change(_, each):
        if "Numbered" in each["/BaseFont"]:
            del each["/ToUnicode"]
            names = [(ord(code), f"/{form.format(ord(c))}") for c, code in codes.items()]
            listed = [
                item for code, name in names for item in (NumberObject(code), NameObject(name))
            ]
            differences = {NameObject("/Differences"): ArrayObject(listed)}
            each[NameObject("/Encoding")] = DictionaryObject(differences)

    rows = [["{" + "".join(map(codes.get, cell)) + "}" for cell in row] for row in ROWS]
    table = only_table(with_fonts_changed(typeset(rows, other=coded), change))
    assert table.rows() == ROWS
    assert not table.doubts()


def test_ligatures_and_the_letters_of_formulas_are_spelled_out():
    rows = [["Sheet", "E{W}ciency", "{f}c (MPa)"], ["Red", "0.55", "31"], ["Blue", "0.7", "35"]]
    content = typeset(rows, other=font("Formulas", file="VeraBd.ttf"))
    table = only_table(with_unicode(content, "Formulas", {"W": "ffi", "f": "𝑓𝑓"}))
    assert table.rows()[0] == ["Sheet", "Efficiency", "fc (MPa)"]
    assert not table.doubts()
