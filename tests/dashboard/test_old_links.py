"""Links that earlier releases gave out still open what they showed."""

from urllib.parse import parse_qsl

import pytest

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("link", "shown"),
    [
        ("page=data&view=browse", "36 specimens"),
        ("page=data&view=browse&standing=left_out", "No test matches"),
        ("page=data&standing=left_out", "No test matches"),
        ("page=data&view=flags", "None of the selected tests has such a flag"),
        ("page=data&view=duplicates", "seems to be listed twice"),
        ("page=data&view=studies", "4 test programmes"),
        ("page=data&view=studies&studies=inferred", "There is no such programme"),
        ("page=data&view=studies&programme=Dias+and+Barros+2006", "Dias and Barros 2006: 12"),
        ("page=data&view=corrections", "Exchange corrections with another lab"),
        ("page=data&view=datasets", "Datasets of every kind"),
        ("page=data&view=sources", "Licence: MIT"),
        ("page=data&view=predictions", "Score a model that lives in Excel"),
        ("page=compare&view=groups&by=study", "Statistics by study"),
        ("track=nsm-shear&run=1", "Leaderboard"),
        ("page=specimen&specimen=20&steps=nanni2004-shear&picture=bianco2006-pm", "Nanni, A."),
        ("page=specimen&specimen=20&picture=bianco2006-pm", "Crack plane"),
    ],
)
def test_an_old_link_opens_what_it_showed(visit, bundled, link, shown):
    page = visit(bundled, page_given=False, **dict(parse_qsl(link)))
    assert shown in page.text
    assert visit(bundled, page_given=False, **page.url).text == page.text


@pytest.mark.parametrize("view", ["upload", "paper"])
def test_both_former_imports_open_the_one_of_today(visit, bundled, view):
    page = visit(bundled, page="data", view=view, kind="bond")
    assert page.url == {"page": ["data"], "view": ["add"], "kind": ["bond"]}
    assert page.app.file_uploader


def test_former_switches_keep_their_effect(visit, bundled):
    page = visit(bundled, track="nsm-shear", chart="ratios", all_columns="1", all_models="1")
    assert "rmse" in page.leaderboard and "fib14-shear" in set(page.drawn("p25")["model"])
    page = visit(bundled, page="data", view="flags", severity="info")
    assert page.widget("selectbox", "Show").value == "info"
