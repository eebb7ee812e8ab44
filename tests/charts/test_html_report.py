"""The self-contained report."""

import hashlib
import html
import re
from importlib import resources

import pytest

from benchdb import stats
from benchdb.ingest.pipeline import ingest
from benchdb.quality.exclusions import exclude, find_specimen
from benchdb.reporting.html_report import html_report
from benchdb.reporting.track_report import assess
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.stats.leaderboards import report
from benchdb.stats.selection.apply import load_sample
from tests.dashboard.visit import MARKUP, made_up_beams

pytestmark = pytest.mark.slow

PM = "bianco2006-pm"
SHEAR = stats.Selection("shear", models=PM)


def rows(page, table):
    body = re.search(rf'<table id="{table}">(.*?)</table>', page, re.S)[1]
    header, *cells = (
        [html.unescape(cell) for cell in re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row, re.S)]
        for row in re.findall(r"<tr>(.*?)</tr>", body, re.S)
    )
    return [dict(zip(header, row, strict=True)) for row in cells]


def test_it_needs_no_other_file_or_host(bundled):
    page = html_report(bundled, SHEAR)
    assert re.findall(r'\b(?:src|href)="([^;"]*)', page) == ["data:image/svg+xml"] * 3
    assert "<script" not in page and "url(" not in page


def test_it_gives_the_reports_figures_and_what_they_rest_on(bundled):
    registry = load_registry()
    page = html_report(bundled, SHEAR, by="study", registry=registry)

    [shown], board = rows(page, "leaderboard"), report(bundled, SHEAR).iloc[0]
    assert (shown["n"], shown["COV"]) == ("33", f"{board['cov']:.2f}")
    assert sum(int(row["n"]) for row in rows(page, "groups")) == 33
    seed = resources.files("benchdb.seed_data") / "bianco2006-shear.csv"
    assert hashlib.sha256(seed.read_bytes()).hexdigest() in page
    assert registry.fingerprint(PM) in page
    assert registry.get(PM).citation in html.unescape(page)
    assert "Data and scores of run 1." in page


def test_it_says_what_is_stale_and_left_out_and_keeps_markup_as_text(bundled):
    ingest(bundled, made_up_beams(2, study=MARKUP), kind="shear", dataset="made-up")
    exclude(bundled, [find_specimen(bundled, "made-up 0")], MARKUP)
    page = html_report(bundled, SHEAR)

    assert 'class="stale"' in page
    assert [row["Specimen"] for row in rows(page, "left-out")] == ["made-up 0"]
    assert MARKUP in [row["Study"] for row in rows(page, "studies")]
    assert "<img src=x" not in page


def test_the_report_of_a_run_never_changes(bundled):
    cited = stats.Selection("shear", models=PM, run=1)
    before = html_report(bundled, cited)
    ingest(bundled, made_up_beams(3), kind="shear", dataset="bianco2006-shear")
    score(bundled, load_registry())
    assert html_report(bundled, cited) == before


def test_a_tracks_report_leads_with_its_verdict_and_holds_its_baselines(bundled):
    selection = stats.Selection("shear", track="nsm-shear")
    assessed = assess(load_sample(bundled, selection))
    page = html_report(bundled, selection)
    assert assessed.verdict in html.unescape(page)
    scored = assessed.board[assessed.board["n"] > 0]
    shown = rows(page, "leaderboard")
    assert shown[1]["Model"].endswith("[assumed crack angle]")
    assert [(row["Model"].split(" [")[0], row["Demerit points"]) for row in shown] == [
        (row.title, f"{row.demerit_points:.0f}") for row in scored.itertuples()
    ]
    assert scored["baseline"].any()


def test_an_empty_database_still_gives_a_page(db):
    assert "No model gives a ratio" in html_report(db, stats.Selection("bond"))
