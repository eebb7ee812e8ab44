"""A dataset's own page. Its beams are made up, and deeper than the bundled ones."""

import pytest

from benchdb.api.bench import Bench
from benchdb.dashboard import work
from benchdb.reporting.charts.style import BAND_COLOURS
from tests.dashboard.visit import made_up_beams

pytestmark = pytest.mark.slow

SECTION = {"scheme": "side", "depth_mm": 400.0, "height_mm": 450.0}


def lab_with(bundled, tests, dataset="deep"):
    bench = Bench(bundled)
    bench.ingest(tests, kind="shear", dataset=dataset)
    bench.score()
    return bench


@pytest.fixture
def lab(bundled):
    return lab_with(
        bundled, made_up_beams(5, frp_height_mm=400.0, study="Made-up study", **SECTION)
    )


def test_the_first_page_leads_to_the_newest_own_dataset(visit, lab):
    page = visit(lab.db, page="tracks", kind="bond").press("How do my tests compare?")
    assert page.url == {"page": ["dataset"], "dataset": ["deep"], "kind": ["shear"]}
    assert lab.my_tests("deep").summary in page.text


def test_every_ratio_and_statistic_is_the_librarys(visit, lab):
    page, mine = visit(lab.db, page="dataset", dataset="deep"), lab.my_tests("deep")
    cells, shown = page.by_model(), page.wrapped_by_model("Own mean")
    assert list(shown.index) == list(mine.models["model"])
    for row in mine.ratios[mine.ratios["model"] == "bianco2006-pm"].itertuples():
        assert cells.loc[row.model, str(row.specimen_id)] == f"{row.ratio:.2f}*"
    row = mine.models.set_index("model").loc["bianco2006-pm"]
    assert shown.loc["bianco2006-pm", ["Own mean", "Own COV", "Rest mean", "Rest n"]].tolist() == [
        *(f"{row[name]:.2f}" for name in ("own_mean", "own_cov", "rest_mean")),
        "26",
    ]
    assert (
        row["own_mean"] < 0.5
        and BAND_COLOURS[0] in page.app.dataframe[0].proto.arrow_data.styler.styles
    )
    for sentence in (*mine.limits(plain=True), *mine.advice(plain=True)):
        assert sentence in page.text


def test_the_figure_marks_the_datasets_tests(visit, lab):
    page = visit(lab.db, page="dataset", dataset="deep", draw="bianco2006-pm")
    drawn = page.drawn("specimen_id").dropna(subset="specimen_id")
    selection = lab.selection(track="nsm-shear", models=["bianco2006-pm"])
    expected = lab.figure("scatter", selection, highlight="deep").data
    assert len(expected) == 31
    assert drawn[list(expected)].astype(expected.dtypes).reset_index(drop=True).equals(expected)


def test_models_of_another_technique_come_on_request(visit, lab):
    page = visit(lab.db, page="dataset", dataset="deep")
    assert "fib14-shear" not in page.by_model().index
    assert "fib14-shear" in page.press("Show them").by_model().index


def test_many_specimens_come_a_page_at_a_time(visit, bundled):
    lab_with(bundled, made_up_beams(20))
    page, seen = visit(bundled, page="dataset"), []
    for number, _ in enumerate(page.widget("selectbox", "Specimens").options, 1):
        seen += list(page.set("selectbox", "Specimens", str(number)).by_model())
    assert len(seen) == len(set(seen)) == 20


def test_a_missing_input_is_named(visit, bundled):
    lab_with(bundled, made_up_beams(2).drop(columns="frp_spacing_mm"))
    page = visit(bundled, page="dataset")
    assert "No model gives a ratio" in page.text and "Give FRP spacing (mm)" in page.text


def test_unscored_tests_offer_the_scoring(visit, bundled):
    Bench(bundled).ingest(made_up_beams(2), kind="shear", dataset="new")
    assert len(visit(bundled, page="dataset").press("Rescore now").by_model().columns) == 2


@pytest.mark.parametrize(
    ("parameters", "said"),
    [
        ({}, "Import your own tests"),
        ({"dataset": "gone"}, "'gone'"),
        ({"dataset": "bianco2006-bond"}, "14 tests"),
    ],
)
def test_without_own_tests(visit, bundled, parameters, said):
    assert said in visit(bundled, page="dataset", **parameters).text


def test_a_task_can_end_on_a_datasets_page_with_its_message(visit, lab, monkeypatch):
    def task(bench, progress, say, **_):
        work.open_dataset_when_done("deep", "shear")
        say("All is in.", "success")

    monkeypatch.setattr(work, "rescore", task)
    page = visit(lab.db, page="runs", kind="bond", where="fc_mpa>30").press("Rescore now")
    assert page.url == {"page": ["dataset"], "dataset": ["deep"], "kind": ["shear"]}
    assert "All is in." in page.text and "deep has 5 tests" in page.text
