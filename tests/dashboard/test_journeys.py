"""What a visitor does, in a real browser against a real server."""

import io
import os
import re
import shutil
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from benchdb.api.bench import Bench
from benchdb.ingest.pipeline import ingest
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from tests.dashboard.server import serving
from tests.dashboard.visit import MARKUP, made_up_beams

CHROMIUM = os.environ.get("BENCHDB_CHROMIUM") or shutil.which("chromium")
QUIET = ("background-networking", "component-update", "sync", "quic")
PATIENCE_MS = 90_000
PM, DM = re.compile("proposed model$"), re.compile("debonding model$")

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not CHROMIUM, reason="no browser: install chromium, or set BENCHDB_CHROMIUM to one"
    ),
]


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    flags = [*(f"--disable-{name}" for name in QUIET), "--no-first-run"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture
def open_page(browser, bundled):
    """Opens the dashboard as a new visitor. No page may fail, or ask another host for anything."""
    faults, pages = [], []

    def keep_to_the_server(route):
        faults.append(f"asked for {route.request.url}")
        route.abort()

    def visit(query=""):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        pages.append(page)
        page.set_default_timeout(PATIENCE_MS)
        page.route(lambda url: not url.startswith(address), keep_to_the_server)
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append("a script ran"), dialog.dismiss()))
        page.goto(f"{address}/?{query}")
        return page

    with serving(bundled.url) as (_, address):
        yield visit
        for page in pages:
            page.close()
    assert faults == []


def settle(page):
    page.locator("[data-test-script-state=notRunning]").wait_for()


def title(page):
    return page.get_by_test_id("stMain").get_by_role("heading", level=2)


def ranking(page):
    """The models in the order of the panels, which is the leaderboard's."""
    return page.locator(".st-key-scatter .role-title-text text")


def leaderboard_file(page):
    settle(page)
    page.locator(".st-key-get-leaderboard").get_by_role("button").first.click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).click()
    page.keyboard.press("Escape")
    return download.value.path().read_text("utf-8-sig")


def test_one_click_leads_from_the_tracks_to_the_proposed_model_and_its_rivals(open_page):
    page = open_page()
    expect(title(page)).to_have_text("Tracks")
    page.get_by_role("button", name="Open the leaderboard").first.click()
    expect(title(page)).to_have_text("NSM shear")
    page.get_by_role("radio", name="Measured against predicted").click()
    for model in (PM, DM):
        expect(ranking(page).filter(has_text=model)).to_have_count(1)


def test_compare_then_click_through_to_a_specimen(open_page):
    page = open_page("model=bianco2006-pm&model=bianco2006-dm&chart=scatter")
    expect(ranking(page)).to_have_text([PM, DM])
    settle(page)

    point = page.locator(".st-key-scatter .mark-symbol path").last
    point.hover()
    tooltip = page.locator("#vg-tooltip-element")
    expect(tooltip).to_contain_text("Specimen")
    name = tooltip.locator("td.value").first.inner_text()
    point.click()

    expect(title(page)).to_have_text(name)
    expect(page.get_by_label(re.compile("^Crack plane")).locator(".marks")).to_be_visible()
    assert parse_qs(urlsplit(page.url).query)["model"] == ["bianco2006-pm", "bianco2006-dm"]


def test_upload_score_and_see_the_ranking_change(open_page, tmp_path):
    page = open_page("model=bianco2006-pm&model=bianco2006-dm&chart=scatter")
    expect(ranking(page)).to_have_text([PM, DM])
    # Close strips, whose cones overlap: only the debonding model promises as much as these give.
    close = {"frp_height_mm": 300.0, "frp_spacing_mm": 45.0, "fct_mpa": 1.5}
    beams = made_up_beams(150, study="Made-up study", **close)
    beams["frp_shear_kn"] = 280 + beams.index / 2
    beams.to_csv(tmp_path / "made-up.csv", index=False)

    page.get_by_role("radio", name="Data", exact=True).click()
    page.get_by_role("tab", name="Add").click()
    page.get_by_label("Spreadsheet or paper").locator("input").set_input_files(
        tmp_path / "made-up.csv"
    )
    page.get_by_role("button", name="Import and score").click()
    expect(page.get_by_text("made-up.csv into made-up: 150 added")).to_be_visible()
    expect(title(page)).to_have_text("made-up")

    page = open_page("model=bianco2006-pm&model=bianco2006-dm&chart=scatter")
    expect(ranking(page)).to_have_text([DM, PM])


def test_a_shared_url_gives_a_colleague_the_command_lines_numbers(open_page, bundled, cli):
    mine = open_page()
    mine.get_by_role("button", name="Choose your own tests").click()
    expect(title(mine)).to_have_text("Shear models")
    mine.get_by_role("radio", name="Bond").click()
    expect(title(mine)).to_have_text("Bond models")
    settle(mine)
    mine.get_by_text("Count extrapolations").click()
    expect(mine).to_have_url(re.compile("extrapolated=1"))

    theirs = open_page(urlsplit(mine.url).query + "&chart=scatter")
    expect(theirs.get_by_role("checkbox", name="Count extrapolations")).to_be_checked()
    expect(ranking(theirs).first).to_be_visible()
    ran = cli(
        "--db", bundled.url, "report", "--kind=bond", "--include-extrapolated", "--format=csv"
    )
    shown, printed = (pd.read_csv(io.StringIO(t)) for t in (leaderboard_file(theirs), ran.out))
    assert printed["n"].max() == 14
    pd.testing.assert_frame_equal(shown, printed, check_exact=True)


def test_new_tests_appear_unasked_and_their_markup_stays_text(open_page, bundled):
    page = open_page("model=bianco2006-pm")
    expect(page.get_by_text("Specimens: 36.")).to_be_visible()

    ingest(bundled, made_up_beams(1, specimen=MARKUP, study=MARKUP), kind="shear", dataset="new")
    score(bundled, load_registry())
    expect(page.get_by_text("Specimens: 37. Data and scores of run 2.")).to_be_visible()

    specimen = open_page("page=specimen&dataset=new")
    expect(title(specimen)).to_have_text(MARKUP)
    settle(specimen)
    assert specimen.locator("img[src=x], a[href*='example.invalid']").count() == 0


def test_a_ratio_of_my_tests_opens_its_sheet_at_the_top(open_page, bundled):
    ingest(bundled, made_up_beams(3), kind="shear", dataset="new")
    score(bundled, load_registry())
    page = open_page("page=dataset&dataset=new&kind=shear")
    grid = page.locator(".st-key-block-my-ratios .dvn-scroller")
    expect(page.locator(".st-key-scatter .marks")).to_be_visible()
    settle(page)
    page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 200)")
    # The last column, in the second row.
    grid.click(position={"x": grid.bounding_box()["width"] - 30, "y": 35 + 28 + 14}, delay=100)
    expect(title(page)).to_have_text("made-up 2")
    expect(title(page)).to_be_in_viewport()
    expect(page.get_by_role("heading", name="Calculation sheet")).to_be_in_viewport()
    second = Bench(bundled).my_tests("new").models["model"].iloc[1]
    assert parse_qs(urlsplit(page.url).query)["focus"] == [second]


def test_a_confirmation_is_seen_at_the_foot_of_a_long_page(open_page):
    page = open_page("page=specimen")
    page.get_by_label("Reason, which reports will show").fill("Gauge slipped")
    page.get_by_role("button", name="Exclude", exact=True).click()
    expect(page.get_by_text("Excluded 1 specimen.")).to_be_in_viewport()
    expect(title(page)).not_to_be_in_viewport()
    page.get_by_role("button", name="Close").click()
    expect(page.get_by_text("Excluded 1 specimen.")).to_have_count(0)


def test_a_figure_downloads_at_a_typed_width(open_page):
    page = open_page("track=nsm-shear&chart=bands")
    expect(page.locator(".st-key-block-bands .marks")).to_be_visible()
    settle(page)
    page.locator(".st-key-get-bands").get_by_role("button").first.click()
    page.get_by_role("combobox", name="Printed width").fill("120")
    page.keyboard.press("Enter")
    expect(page.locator("[class*=st-key-file-bands-120mm]").first).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="SVG").click()
    assert 'width="120mm"' in download.value.path().read_text("utf-8")


def test_compare_is_short_and_nothing_is_clipped_or_covered(open_page):
    too_wide = "all => all.filter(each => each.scrollWidth > each.clientWidth + 2).length"
    for query in ("track=nsm-shear", "kind=shear&extrapolated=1", "kind=flexure", "kind=bond"):
        page = open_page(query)
        expect(page.locator(".marks").first).to_be_visible()
        settle(page)
        main = page.get_by_test_id("stMain")
        assert main.evaluate("main => main.scrollHeight") < 2000
        assert page.locator(".dvn-scroller, [data-testid=stMain]").evaluate_all(too_wide) == 0
        page.locator(".dvn-scroller").first.hover()
        expect(page.get_by_test_id("stElementToolbar").first).to_be_hidden()
