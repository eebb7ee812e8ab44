"""Who may edit, what stays text, and what is never shown."""

import socket

import pytest

from benchdb.ingest.pipeline import ingest
from benchdb.quality.exclusions import exclude, find_specimen
from benchdb.scoring.history import list_runs
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from tests.dashboard.test_compare import every_view
from tests.dashboard.visit import MARKUP, made_up_beams

pytestmark = pytest.mark.slow

SECRET = "made-up-secret"
HARMLESS = {
    "Open its leaderboard",
    "Go to Runs",
    "Plan a test like this",
    "Predict",
    "Open the leaderboard",
    "Choose your own tests",
    "Fetch public tests",
    "How do my tests compare?",
    "Upload tests",
    "Count extrapolations",
    "Show them",
}
READS_MARKDOWN = ("markdown", "caption", "title", "header", "subheader", "info", "warning", "error")


@pytest.mark.parametrize("address", ["0.0.0.0", "lab-server", None])
def test_off_loopback_nothing_can_be_changed(visit, bundled, bound_to, monkeypatch, address):
    bound_to(address)
    # A secret alone turns nothing on.
    monkeypatch.setenv("BENCHDB_DASHBOARD_SECRET", SECRET)
    ingest(bundled, made_up_beams(1), kind="shear", dataset="made-up")
    page = visit(bundled)
    for each in every_view(page) if address == "0.0.0.0" else [visit(bundled, page="runs")]:
        assert each.buttons <= HARMLESS, each.url
        assert not each.app.file_uploader
        assert "Read-only" in each.text


@pytest.mark.parametrize("address", ["0.0.0.0", "127.0.0.1"])
def test_the_secret_unlocks_one_visit(visit, bundled, bound_to, monkeypatch, address):
    bound_to(address)
    monkeypatch.setenv("BENCHDB_DASHBOARD_SECRET", SECRET)
    monkeypatch.setenv("BENCHDB_DASHBOARD_EDITING", "1")
    monkeypatch.setattr("benchdb.dashboard.access._SECONDS_A_WRONG_GUESS", 0)
    page = visit(bundled, page="runs", unlocked="1")
    assert "not the secret" in page.set("text_input", "Secret, to edit", "güess").text
    assert "Rescore now" not in page.buttons
    page.set("text_input", "Secret, to edit", SECRET).press("Rescore now")
    assert len(list_runs(bundled)) == 2
    assert SECRET not in f"{page.url}{page.markup}"
    assert "Rescore now" not in visit(bundled, **page.url).buttons
    assert "Rescore now" not in page.press("Lock editing").buttons


def test_a_button_drawn_while_editing_was_allowed_does_nothing_after(visit, bundled, bound_to):
    page = visit(bundled, page="runs")
    bound_to("0.0.0.0")
    assert "read-only" in page.press("Rescore now").text
    assert len(list_runs(bundled)) == 1


def test_users_text_never_reaches_markdown_or_html(visit, bundled):
    texts = dict.fromkeys(("study", "note", "citation", "failure_mode", MARKUP), MARKUP)
    table = made_up_beams(3, specimen=[MARKUP, "b", "c"], **texts)
    ingest(bundled, table, kind="shear", dataset=MARKUP, name=MARKUP)
    score(bundled, load_registry())
    number = find_specimen(bundled, MARKUP)
    exclude(bundled, number, MARKUP)
    page = visit(bundled, dataset=MARKUP, specimen=str(number), focus=MARKUP, search=MARKUP)
    seen = 0
    for each in every_view(page):
        assert "<img" not in each.markup
        assert not [element for kind in READS_MARKDOWN for element in each.app.get(kind)]
        assert not [node for node in each.app.main if "**bold**" in str(getattr(node, "label", ""))]
        seen += MARKUP in each.text
    assert seen > 5


def test_an_unreachable_database_does_not_show_its_password(visit):
    pytest.importorskip("psycopg")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        page = visit(f"postgresql://lab:hunter2@127.0.0.1:{closed.getsockname()[1]}/tests")
    assert "postgresql://lab@127.0.0.1" in page.text
    assert "hunter2" not in page.markup
