"""The Compare and Model pages: their numbers, their filters and their URL."""

import io
import re
from urllib.parse import parse_qsl

import pandas as pd
import pytest

from benchdb import stats
from benchdb.fields import CATALOGUE
from benchdb.ingest.pipeline import ingest
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.registry.variants import save_variant
from benchdb.scoring.run import score
from benchdb.stats.leaderboards import report
from benchdb.stats.selection.apply import load_sample
from benchdb.storage.specimens import load_specimens
from tests.dashboard.visit import made_up_beams

pytestmark = pytest.mark.slow

VIEWS = [
    *(f"page={name}" for name in ("tracks", "specimen", "predict", "runs")),
    *(
        f"page=compare&table={name}"
        for name in ("ranking", "unranked", "spread&chart=scatter", "totals&chart=bands")
    ),
    *(f"page=compare&view={name}" for name in ("confidence", "groups", "factors", "published")),
    *(
        f"page=model&view={name}"
        for name in ("formulation", "evidence", "trends", "studies", "modes", "calibrate")
    ),
    *(f"page=data&view=tests&show={name}" for name in ("all", "doubtful", "duplicates", "studies")),
    *(f"page=data&view={name}" for name in ("add&show=sources", "add&show=predictions", "history")),
    "page=dataset",
]


def every_view(page):
    for view in VIEWS:
        for name in ("view", "show", "table", "chart"):
            page.app.query_params.pop(name, None)
        page.app.query_params.update(parse_qsl(view))
        yield page.run()


@pytest.mark.parametrize(
    "where", [{"track": "nsm-shear"}, {"kind": "flexure"}, {"kind": "bond"}], ids=str
)
def test_every_page_and_tab_draws_in_an_engineers_words(visit, bundled, where):
    internal = {name for name in (*load_registry().models, *CATALOGUE) if not name.isalpha()}
    # A specimen's note is its compiler's text, and is shown as it was written.
    with bundled.read() as connection:
        notes = {*load_specimens(connection, "shear")["note"].dropna()}
    for page in every_view(visit(bundled, **where)):
        ours = re.sub("|".join(map(re.escape, notes)), "", page.text)
        cells = [str(cell) for t in page.app.dataframe for cell in t.value.get("model", ())]
        words = set(re.findall(r"[\w-]+", " ".join([ours, *cells])))
        assert not [
            w for w in words if w in internal - {"bianco2006-bond"} or w.startswith("--")
        ], page.url
        assert "notice error" not in page.markup, page.url


def test_an_empty_database_says_what_to_do_next(visit, db):
    page = visit(db)
    assert "There are no shear tests yet" in page.text
    assert page.press("Upload tests").url == {"page": ["data"], "view": ["add"]}
    for each in every_view(page):
        assert "notice error" not in each.markup, each.url


def test_a_free_selection_starts_with_the_shear_beams(visit, bundled):
    page = visit(bundled)
    assert page.leaderboard.loc["bianco2006-pm", "n"] == 33
    assert len(page.charts) == 1
    assert re.search(r"No ratios from .*CNR-DT 200 R1/2013, shear.* \(not applicable\)", page.text)


@pytest.mark.parametrize(
    ("parameters", "options"),
    [
        ({}, []),
        (
            {"extrapolated": "1", "common": "1", "bound": "low", "rank_by": "cov"},
            ["--include-extrapolated", "--common", "--bound", "low", "--rank-by", "cov"],
        ),
        (
            {"model": ["bianco2006-pm", "bianco2006-dm"], "where": "frp_angle_deg<90"},
            ["--model", "bianco2006-pm", "--model", "bianco2006-dm", "--where", "frp_angle_deg<90"],
        ),
        ({"study": "Dias and Barros 2006"}, ["--study", "Dias and Barros 2006"]),
    ],
)
def test_the_command_line_gives_identical_numbers(visit, bundled, cli, parameters, options):
    ran = cli("--db", bundled.url, "report", "--kind", "shear", *options, "--format", "csv")
    printed = pd.read_csv(io.StringIO(ran.out))
    printed = (
        printed[printed["n"] > 0]
        .set_index("model")
        .select_dtypes("number")
        .dropna(axis="columns", how="all")
    )
    printed = printed.drop(columns=["version", "stale", "left_out"], errors="ignore")
    shown = visit(bundled, all_columns="1", **parameters).leaderboard
    assert len(printed) > 1
    pd.testing.assert_frame_equal(
        shown[printed.columns].astype(float), printed.astype(float), check_exact=True
    )


def test_filters_go_into_the_url_and_follow_the_visitor(visit, bundled):
    page = visit(bundled).set("multiselect", "Studies", ["Dias and Barros 2006"])
    n = page.leaderboard.loc["bianco2006-pm", "n"]
    assert n < 33
    page.set("button_group", "Page", "model").set("selectbox", "Model", "bianco2006-pm")
    assert page.url["study"] == ["Dias and Barros 2006"]
    assert f"Tests {n} " in page.text
    assert visit(bundled, **page.url).text == page.text


def test_another_kind_drops_the_filters_that_cannot_apply(visit, bundled):
    page = visit(bundled, dataset="bianco2006-shear", model="bianco2006-pm", common="1")
    assert page.set("button_group", "Kind of test", "bond").url == {
        "page": ["compare"],
        "kind": ["bond"],
        "common": ["1"],
    }


@pytest.mark.parametrize(
    ("parameters", "named"),
    [
        ({"where": "fc_mpa>200"}, ["Conditions"]),
        ({"checked": "1", "technique": "NSM"}, ["Checked tests only"]),
        ({"checked": "1", "track": "nsm-shear"}, ["Checked tests only"]),
        ({"checked": "1", "page": "tracks"}, ["Checked tests only"]),
        ({"checked": "1", "page": "data"}, ["Checked tests only"]),
        ({"technique": "EB", "dataset": "bianco2006-shear"}, ["Techniques"]),
        ({"study": "Dias and Barros 2006", "where": "fc_mpa>45"}, ["Studies", "Conditions"]),
        ({"checked": "1", "where": "fc_mpa>200"}, ["Checked tests only", "Conditions"]),
    ],
)
def test_an_empty_selection_names_the_filters_that_emptied_it(visit, bundled, parameters, named):
    page = visit(bundled, **parameters)
    assert re.findall("“(.*?)”", page.text) == named
    assert "Upload" not in page.text
    for label in named:
        if f"Clear “{label}”" in page.buttons:
            page.press(f"Clear “{label}”")
    assert "“" not in page.text and (page.app.dataframe or 'class="card"' in page.markup)


def test_hidden_models_are_counted_at_the_top_with_their_switch(visit, bundled):
    ingest(bundled, made_up_beams(6, frp_height_mm=400.0), kind="shear", dataset="deep")
    score(bundled, load_registry())
    page = visit(bundled, dataset="deep")
    said = re.search(r"(\d+) models are hidden, as every selected test lies outside", page.text)
    before = len(page.leaderboard) if page.app.dataframe else 0
    assert said.start() < page.text.find("Leaderboard") or not before
    assert len(page.press("Count extrapolations").leaderboard) == before + int(said[1])
    assert "hidden" not in page.text


def test_a_track_shows_the_models_of_another_technique_on_request(visit, bundled):
    page = visit(bundled, track="nsm-shear", view="factors")
    assert "written for another technique" in page.text
    assert "fib14-shear" in page.press("Show them").wrapped_by_model("Rival").index


@pytest.mark.parametrize(
    ("parameters", "said"),
    [
        ({"dataset": "gone"}, "No shear test has the dataset 'gone'"),
        ({"run": "99"}, "There is no run 99"),
        ({"where": "strong"}, "is no condition"),
        ({"page": "specimen", "specimen": "99999999999"}, "There is no specimen"),
    ],
)
def test_a_link_to_something_missing_shows_no_other_numbers(visit, bundled, parameters, said):
    page = visit(bundled, **parameters)
    assert said in page.text
    assert not page.app.dataframe


def test_new_tests_and_runs_appear_and_an_old_run_stays(visit, bundled):
    page = visit(bundled)
    ingest(bundled, made_up_beams(5), kind="shear", dataset="made-up")
    assert "tests (5) not yet scored by any model" in page.run().text
    assert page.press("Rescore now").leaderboard.loc["bianco2006-pm", "n"] == 38
    assert "Stale" not in page.text
    page.set("selectbox", "Data and scores as of", "1")
    assert page.leaderboard.loc["bianco2006-pm", "n"] == 33


def test_a_model_keeps_its_colour_under_filters_and_beside_new_models(visit, bundled):
    before = visit(bundled).leaderboard["colour"]
    registry = load_registry((), bundled)
    save_variant(bundled, registry, "a-variant", "bianco2006-pm", {"bond_factor": 0.5})
    score(bundled, registry)
    after = visit(bundled).leaderboard["colour"]
    assert after.is_unique
    assert after[before.index].equals(before)
    alone = visit(bundled, model="nanni2004-shear").leaderboard["colour"]
    assert alone["nanni2004-shear"] == before["nanni2004-shear"]


def test_published_results_stand_beside_the_ranking(visit, bundled):
    page = visit(bundled, kind="flexure", view="published")
    printed = page.table("basis").set_index("label").loc["Oller (2005)"]
    assert (printed["basis"], printed["mean"]) == ("as published, on her 234 tests", 1.26)
    assert set(visit(bundled, kind="flexure").leaderboard.index) <= set(load_registry().models)


def test_groups_and_modes_are_the_librarys(visit, bundled):
    page = visit(bundled, view="groups", focus="bianco2006-pm")
    sample = load_sample(bundled, stats.Selection("shear"))
    groups = stats.leaderboard(sample, by="failure_mode")
    assert page.table("failure_mode")["mean"].tolist() == groups["mean"].dropna().tolist()
    assert len(page.charts) == 1
    page = visit(bundled, page="model", view="modes", focus="bianco2006-pm")
    assert page.table("observed_mode", "predicted_mode")["n"].sum() == 33


def test_too_few_studies_get_a_warning_and_no_interval(visit, bundled):
    page = visit(bundled, view="confidence")
    assert "No interval: too few studies" in page.text
    assert (page.wrapped("Studies", "from")["from"] == "").all(axis=None)
    assert set(page.table("verdict")["verdict"]) == {"cannot tell"}


def test_the_reliability_index_reaches_the_factors(visit, bundled):
    page = visit(bundled, view="factors").set("number_input", "Reliability index β", 4.3)
    factors = stats.design_factors(load_sample(bundled, stats.Selection("shear")), beta=4.3)
    assert page.url["beta"] == ["4.3"]
    assert page.wrapped("Design factor")["Design factor"].tolist() == [
        f"{factor:.3f}" for factor in factors["design_factor"].dropna()
    ]


def test_the_model_page_gives_the_declaration_and_the_worst_cases(visit, bundled):
    model = load_registry().get("bianco2006-pm")
    page = visit(bundled, page="model", focus=model.id)
    for said in (model.citation, model.assumptions[0], model.verification, "3 not applicable"):
        assert said in page.text
    assert len(page.app.latex) == len(model.equations)
    worst = visit(bundled, page="model", focus=model.id, view="trends").table("specimen", "ratio")
    lowest = report(bundled, stats.Selection("shear", models=model.id))["min"][0]
    assert worst["ratio"].iloc[0] == lowest


def test_a_calibration_is_saved_as_a_fitted_variant(visit, bundled):
    page = visit(bundled, page="model", focus="bianco2006-dm", view="calibrate")
    free = page.widget("multiselect", "Parameters to refit").options[:1]
    page.set("multiselect", "Parameters to refit", free).press("Calibrate")
    assert page.table("log_error")["parameters"].tolist() == ["original", "held out", "fitted"]
    page.press("Save and score")
    board = report(bundled, stats.Selection("shear")).set_index("model")
    assert board.loc["bianco2006-dm-fitted", "fitted"]
