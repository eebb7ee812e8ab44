"""Pasting a table into the dashboard. The rows are made up."""

PASTED = "Specimen technique Pu(kN) fc(MPa)\nJ1 EB 22 30\nJ2 EB 24\nJ3 EB 26 32"


def test_a_doubtful_row_holds_back_the_import_until_it_is_confirmed(visit, bundled):
    page = visit(bundled, page="data", kind="bond", view="paper")
    page.set("text_area", "Or paste a table", PASTED)
    assert "its row has 3 cells where most have 4" in page.text
    assert page.widget("button", "Import and score").disabled
    page.set("checkbox", "The worksheet agrees with the page", True)
    assert not page.widget("button", "Import and score").disabled
