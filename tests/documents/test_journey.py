"""From a paper to scored tests, in a real browser against a real server. The rows are made up."""

import hashlib

from playwright.sync_api import expect

from benchdb.api.bench import connect
from tests.dashboard import test_journeys
from tests.dashboard.test_journeys import settle
from tests.documents.pages import THREE_RULES, marked_up, paper

pytestmark = test_journeys.pytestmark
browser, open_page = test_journeys.browser, test_journeys.open_page

JOINTS = [
    ["Specimen", "bf (mm)", "tf (mm)", "Ef (GPa)", "Bond length (mm)", "bc (mm)", "fc (MPa)"],
    ["J1", "50", "1.2", "165", "300", "150", "30"],
    ["J2", "50", "1.2", "165", "250", "150", "32"],
    ["J3", "80", "1.2", "165", "250", "150", "32"],
]
RESULTS = [
    ["Specimen", "Reading (kN)"],
    ["J1", "221"],
    ["J2", marked_up("23.5<super>1</super>")],
    ["J3", "33.0 ± 1.2"],
]
BIBTEX = "@article{k, author={Alpha, A. and Beta, B.}, title={Made-up joints}, year={2001}}"


def choose(page, label, option):
    settle(page)
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    page.evaluate("document.activeElement.blur()")


def enter(page, label, text):
    settle(page)
    box = page.get_by_role("textbox", name=label)
    box.fill(text)
    box.blur()


def retype_first_result(page, old, new):
    settle(page)
    grid = page.get_by_test_id("stDataFrame").first
    canvas, selected = grid.locator(".dvn-scroller"), grid.locator("td[aria-selected=true]")
    # The grid is a canvas, which drops a click that comes while the page scrolls to it.
    for _ in range(20):
        canvas.click(position={"x": 180, "y": 49}, delay=100)
        page.wait_for_timeout(1000)
        if selected.count():
            break
    for _ in range(8):
        page.keyboard.press("ArrowLeft")
    for _ in range(6):  # past the tick, row, specimen, role, ratio and study
        page.keyboard.press("ArrowRight")
    expect(selected).to_have_text(old)
    page.keyboard.press("Enter")
    page.locator("textarea.gdg-input").fill(new)
    page.keyboard.press("Enter")


def test_drop_a_paper_join_its_tables_correct_a_cell_cite_it_and_import(
    open_page, bundled, tmp_path
):
    tables = [("Table 1. Made-up joints", JOINTS), ("Table 2. Made-up results", RESULTS)]
    content = paper(*((*table, THREE_RULES) for table in tables))
    (tmp_path / "joints.pdf").write_bytes(content)
    page = open_page("page=data&kind=bond&view=paper")
    page.locator("input[type=file]").first.set_input_files(tmp_path / "joints.pdf")
    for number in "12":
        choose(page, "Tables", f"Table {number}.")
        expect(page.get_by_test_id("stImage")).to_have_count(1)

    choose(page, "Columns to map", "Reading")
    choose(page, "Field of column", "Bond strength")
    expect(page.get_by_text("where known: Technique")).to_be_visible()
    choose(page, "Value for every row", "EB")
    enter(page, "Citation", BIBTEX)
    expect(page.get_by_role("textbox", name="Study")).to_have_value("Alpha and Beta 2001")
    slip = page.get_by_text("Every model is out by a factor of two for J1.")
    expect(slip).to_be_visible()

    retype_first_result(page, "221", "22.1")
    expect(slip).to_be_hidden()
    settle(page)

    page.get_by_role("button", name="Import and score").click()
    expect(page.get_by_text("joints.pdf into joints: 3 added")).to_be_visible()
    expect(page.get_by_test_id("stImage")).to_have_count(0)
    with connect(bundled.url) as bench:
        stored = bench.export("bond", datasets=["joints"])
    assert stored["load_kn"].tolist() == [22.1, 23.5, 33.0]
    assert set(stored["study"]) == {"Alpha and Beta 2001"}
    assert stored["citation"][0] == "Alpha, A.; Beta, B. (2001). Made-up joints"
    checksum = hashlib.sha256(content).hexdigest()
    assert stored["source"][0] == f"Table 1, page 1; Table 2, page 1; SHA-256 {checksum}"
