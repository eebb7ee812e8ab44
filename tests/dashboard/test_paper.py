"""Tables from papers in the dashboard. The rows are made up."""

from tests.documents.test_symbols import LOADS, font, typeset

PASTED = "Specimen technique Pu(kN) fc(MPa)\nJ1 EB 22 30\nJ2 EB 24\nJ3 EB 26 32"


def test_a_doubtful_row_holds_back_the_import_until_it_is_confirmed(visit, bundled):
    page = visit(bundled, page="data", kind="bond", view="paper")
    page.set("text_area", "Or paste a table", PASTED)
    assert "its row has 3 cells where most have 4" in page.text
    assert page.widget("button", "Import and score").disabled
    page.set("checkbox", "The worksheet agrees with the page", True)
    assert not page.widget("button", "Import and score").disabled


def test_a_doubtful_symbol_is_shown_once_and_its_answer_reaches_every_cell(visit, bundled):
    page = visit(bundled, page="data", kind="bond", view="paper")
    page.upload("paper.pdf", typeset(LOADS[:4], other=font("UnheardOf", {"6": "±"})))
    assert page.widget("text_input", "Symbol on page 1").value == "±"
    assert "Import and score" not in [button.label for button in page.app.button]
    page.set("checkbox", "These symbols are right", True)
    assert page.table("row_is")["load_kn"].tolist() == ["21.4 *", "22.4 *", "23.4 *"]
    assert not page.widget("button", "Import and score").disabled


def test_a_doubtful_table_holds_back_the_import_until_it_is_checked(visit, bundled):
    page = visit(bundled, page="data", kind="bond", view="paper")
    rows = [["Specimen", "Note", "Pu (kN)"], ["J1", "", "22"], ["J2", "", "24"]]
    cells = "".join(f"<tr><td>{'<td>'.join(row)}" for row in [*rows, ["Table 2. Made up"]])
    page.upload("paper.html", f"<table>{cells}</table>".encode())
    assert page.text.count("looks like a caption") == 1
    assert page.widget("button", "Import and score").disabled
    page.set("checkbox", "The worksheet agrees with the page", True)
    assert not page.widget("button", "Import and score").disabled
