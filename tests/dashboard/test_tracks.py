"""The first page, and a track's leaderboard."""

import re
from importlib import resources

import pytest

from benchdb.api.bench import Bench
from benchdb.reporting.charts.style import BAND_COLOURS
from tests.dashboard.visit import MARKUP


def test_it_opens_on_a_card_for_each_track(visit, bundled):
    page = visit(bundled, page_given=False)
    for report in Bench(bundled).track_reports():
        assert report.track.title in page.text and report.verdict in page.text
    assert page.markup.count('class="card"') == 8
    titles = re.findall("<h3>(.*?)</h3>", page.markup)
    assert titles[:2] == ["NSM shear", "Peeling"]
    assert "debonding model <small>" in page.markup.split("<h3>Peeling")[0]
    assert not page.app.dataframe and not page.charts


def test_a_link_with_filters_and_no_page_still_gives_their_leaderboard(visit, bundled):
    page = visit(bundled, page_given=False, kind="shear", run="1")
    assert page.leaderboard.loc["bianco2006-pm", "demerit_points"] > 0


def test_a_card_opens_its_track_with_no_filter_left_from_before(visit, bundled):
    page = visit(bundled, page="tracks", kind="bond", dataset="bianco2006-bond")
    page.app.button(key="open-nsm-shear").click()
    board = Bench(bundled).track("nsm-shear").board.set_index("model")
    shown = page.run().leaderboard
    assert {"bianco2006-pm", "bianco2006-dm", "baseline:web"} <= set(shown.index)
    listed = board[board["rank"].notna() | board["baseline"]]
    assert shown["demerit_points"].tolist() == listed["demerit_points"].tolist()
    assert "on 31 of 33 beams" in page.text and page.wrapped("Closer")["n"][0] == "33"
    apart = page.set("button_group", "Table", "unranked").wrapped("Rival").set_index("Model")
    why = apart.loc["De Lorenzis and Nanni 2001 [assumed cover]", "Why it is not ranked"]
    assert "it predicts 17 of" in why


def test_a_narrowed_track_says_so(visit, bundled):
    assert "narrowed" not in visit(bundled, track="nsm-shear").text
    assert "narrowed by filters" in visit(bundled, track="nsm-shear", where="fc_mpa>30").text


@pytest.mark.parametrize(
    ("track", "said"), [("gone", "There is no track 'gone'"), ("eb-bond", "has no tests yet")]
)
def test_a_missing_or_empty_track_shows_no_other_numbers(visit, bundled, track, said):
    page = visit(bundled, track=track)
    assert said in page.text and not page.app.dataframe


@pytest.mark.slow
def test_a_selection_is_saved_as_a_track_whose_title_stays_text(visit, bundled):
    page = visit(bundled, where="frp_angle_deg<90", model="bianco2006-pm")
    page.widget("text_input", "Short name").set_value("inclined")
    page.widget("text_input", "Title").set_value(MARKUP)
    page.press("Save the track").set("button_group", "Page", "tracks")
    assert MARKUP in page.text and "<img" not in page.markup
    assert (Bench(bundled).track("inclined").sample.specimens["frp_angle_deg"] < 90).all()


def test_groups_show_the_statistic_that_ranks_them(visit, bundled):
    page = visit(bundled, track="nsm-shear", view="groups")
    assert page.table("failure_mode", "rank", "log_rmse")["log_rmse"].notna().any()


def test_the_cards_have_the_charts_colours():
    sheet = (resources.files("benchdb.dashboard") / "style.css").read_text("utf-8")
    assert tuple(re.findall(r"\.band-\d { background: (#\w+)", sheet)) == BAND_COLOURS
