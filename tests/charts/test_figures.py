"""Figures for a paper: they draw the API's numbers, at the width asked for, and can be read."""

import io
import re
import shutil
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pypdfium2
import pytest
from PIL import Image

from benchdb import BenchdbError, Selection, connect, stats
from benchdb.api.figures import OPTIONS
from benchdb.reporting import charts
from benchdb.reporting.charts.style import BAND_COLOURS
from benchdb.stats.leaderboards import study_table
from benchdb.stats.resistance_factors import factor_table
from tests.dashboard.visit import MARKUP, made_up_beams

pytestmark = pytest.mark.slow

PM, DM, NANNI = MODELS = ("bianco2006-pm", "bianco2006-dm", "nanni2004-shear")
TRACK = Selection("shear", track="nsm-shear", models=MODELS)
ONE = Selection("shear", track="nsm-shear", models=[PM])
STUDIES = ["Alder", "Birch", "Cedar", "Damson", "Elm", "Fir"]
PLANNED = made_up_beams(1).drop(columns=["study", "frp_shear_kn"])
ARGUMENTS = {
    **dict.fromkeys(OPTIONS, (TRACK, {})),
    "scatter": (TRACK, {"highlight": "lab"}),
    "trend": (TRACK, {"against": "frp_spacing_mm"}),
    "groups": (TRACK, {"by": "dataset"}),
    "published": (Selection("flexure"), {}),
    "predictions": (TRACK, {"specimen": "2S_5LV"}),
    "picture": (ONE, {"specimen": "2S_5LV"}),
    "forecast": (TRACK, {"planned": PLANNED}),
}


@pytest.fixture(scope="module")
def bench(bundled_file, tmp_path_factory):
    """The bundled tests, and twelve made-up beams of five studies, two beyond the models' range."""
    with connect(shutil.copy(bundled_file, tmp_path_factory.mktemp("figures"))) as opened:
        beams = made_up_beams(12, study=[f"{name} 2030" for name in STUDIES * 2])
        beams["frp_shear_kn"] = 12 + 1.7 * beams.index
        beams.loc[:1, "frp_height_mm"] = 400.0
        opened.ingest(beams, kind="shear", dataset="lab")
        opened.merge_studies(["Elm 2030", "Fir 2030"])
        opened.score(kind="shear")
        yield opened


def figure(bench, name, **more):
    selection, options = ARGUMENTS[name]
    return bench.figure(name, selection, **options | more)


def drawn(figure, *columns):
    """The chart's own tables that have these columns, as the renderer gets them."""
    tables = charts.to_spec(figure.chart)["datasets"].values()
    return pd.concat([table for table in tables if set(columns) <= set(table)], ignore_index=True)


def same(found, expected, keys, values):
    found, expected = (t.sort_values(keys)[[*keys, *values]] for t in (found, expected))
    assert len(expected) and found[keys].to_numpy().tolist() == expected[keys].to_numpy().tolist()
    np.testing.assert_allclose(found[values].to_numpy(float), expected[values].to_numpy(float))


def texts(svg):
    nodes = ElementTree.fromstring(svg).iterfind(".//{*}text")
    return [" ".join(" ".join(node.itertext()).split()) for node in nodes]


@pytest.mark.parametrize("name", ["scatter", "ratios", "trend", "studies"])
def test_the_points_are_the_stored_predictions(bench, name):
    stored = bench.predictions(track="nsm-shear", models=MODELS).query("counted and predicted > 0")
    points = drawn(figure(bench, name), "specimen", "ratio").dropna(subset="ratio")
    # Among these tests, a name and a result tell each from the others.
    same(points, stored, ["model", "specimen", "measured"], ["predicted", "ratio"])


def test_boxes_bands_and_coverage_are_those_of_the_report(bench):
    board = bench.report(track="nsm-shear", models=MODELS).query("not baseline")
    boxes = drawn(figure(bench, "ratios"), "p05", "p75")
    same(boxes, board, ["model"], ["p05", "p25", "p75", "p95"])
    medians = drawn(figure(bench, "ratios"), "level").query("level == '50 %'")
    same(medians, board.assign(ratio=board["median"]), ["model"], ["ratio"])

    shares = board.rename(columns={band.column: band.span for band in stats.BANDS})
    shares = shares.melt("model", [band.span for band in stats.BANDS], "span", "share")
    bars = drawn(figure(bench, "bands"), "span").drop_duplicates().rename(columns={"row": "model"})
    same(bars, shares.query("share > 0"), ["model", "span"], ["share"])

    counts = board[["model", "ok", "extrapolated"]].melt("model", None, "status", "specimens")
    bars = drawn(figure(bench, "coverage"), "status")
    same(bars, counts.query("specimens > 0"), ["model", "status"], ["specimens"])


def test_the_other_figures_draw_their_analyses(bench):
    sample = bench.sample(TRACK)
    table = stats.intervals(sample).query("model in @MODELS")
    table = table.assign(value=table["cov"], low=table["cov_low"], high=table["cov_high"])
    assert table["low"].notna().all()
    intervals = drawn(figure(bench, "intervals", statistic="cov"), "value")
    same(intervals, table, ["model"], ["value", "low", "high"])

    table = bench.report(track="nsm-shear", models=MODELS, by="dataset").query("not baseline")
    cells = drawn(figure(bench, "groups"), "group")
    same(cells, table.assign(group=table["dataset"]), ["model", "group"], ["mean", "n"])

    table = factor_table(sample).query("model in @MODELS")
    design = drawn(figure(bench, "factors"), "factor").query("level == 'Design'")
    same(design, table.assign(factor=table["design_factor"]), ["model"], ["factor"])

    keys = ["observed_mode", "predicted_mode"]
    same(
        drawn(bench.figure("modes", ONE), "share"),
        stats.mode_table(sample, models=[PM]),
        keys,
        ["n"],
    )

    line = stats.trend(sample, PM, "frp_spacing_mm").line
    trend = bench.figure("trend", ONE, against="frp_spacing_mm")
    on_chart = drawn(trend, "x", "low").drop_duplicates()
    same(on_chart[on_chart["specimen"].isna()], line, ["x"], ["ratio", "low", "high"])

    pair = bench.track("nsm-shear").head_to_head.tests
    ranges = drawn(figure(bench, "head-to-head"), "predictor")
    same(ranges, pair, ["study", "specimen", "low"], ["measured", "high"])

    printed = bench.published("flexure", headline=True)
    bars = drawn(figure(bench, "published"), "span").query("span == '0.85–1.30'")
    assert set(printed["band_appropriate"]) <= set(bars["share"])


def test_the_figures_of_one_test_draw_its_predictions(bench):
    stored = bench.predictions("shear", models=MODELS).query("specimen == '2S_5LV'")
    same(drawn(figure(bench, "predictions"), "status"), stored, ["model"], ["predicted"])
    table = bench.forecast("shear", PLANNED, models=MODELS).predictions
    same(drawn(figure(bench, "forecast"), "likely"), table, ["model"], ["predicted", "likely"])


def test_a_study_has_one_tick_at_the_models_own_mean(bench):
    ratios = bench.predictions(track="nsm-shear", models=[PM]).query("counted")
    ratios["study"] = ratios["study"].replace("Fir 2030", "Elm 2030")
    means = ratios.groupby("study")["ratio"].agg(mean="mean", n="size").reset_index()
    same(drawn(bench.figure("studies", ONE), "mean"), means, ["study"], ["mean", "n"])
    # From a sample of all the models and the baselines, as a page has it.
    table = study_table(bench.sample(track="nsm-shear"), PM)
    same(table.rename(columns={"programme": "study"}), means, ["study"], ["mean", "n"])
    assert len(table) == bench.track("nsm-shear").studies == 8
    assert len(drawn(bench.figure("studies", ONE), "ratio")) == len(ratios)


def test_highlighted_tests_are_marked_and_never_thinned(bench):
    points = figure(bench, "scatter").data.query("model == @PM")
    assert points["series"].value_counts().to_dict() == {
        "Other tests": 26,
        "lab": 10,
        "lab, extrapolated": 2,
    }
    many = replace(bench.sample(ONE), rows=np.tile(bench.sample(ONE).rows, 20))
    many.ratios[PM], many.predicted[PM] = (
        np.tile(v[PM], 20) for v in (many.ratios, many.predicted)
    )
    thinned, remark = charts.points_to_draw(many, most=200, highlight="lab")
    assert remark and thinned["own"].sum() == 12 * 20

    mine = bench.my_tests("lab", ONE).board.set_index("model").loc[PM]
    bands = bench.figure("bands", ONE, highlight="lab").data.set_index("side")
    assert bands["n"].to_dict() == {"own": 12, "rest": 26}
    assert bands.at["own", "band_extremely_dangerous"] == mine["own_band_extremely_dangerous"]


def test_only_the_chosen_models_are_drawn_and_a_baseline_on_request(bench):
    whole = Selection("shear", track="nsm-shear")
    models = set(bench.figure("scatter", whole).data["model"])
    assert len(models) == 8 and not {"baseline:web", "aci440-17-shear"} & models
    assert set(bench.figure("bands", ONE).data["model"]) == {PM}
    both = bench.figure("bands", ONE, baselines=True).data["model"]
    assert set(both) == {PM, "baseline:web", "baseline:constant"}


@pytest.mark.parametrize("width", [90, 190])
@pytest.mark.parametrize("name", OPTIONS)
def test_a_figure_has_its_width_and_readable_lettering(bench, name, width):
    svg = figure(bench, name, width=width, grey=True).render("svg").decode()
    root = ElementTree.fromstring(svg)
    assert root.get("width") == f"{width}mm"
    points_per_unit = width / 25.4 * 72 / float(root.get("viewBox").split()[2])
    sizes = [float(size) for size in re.findall(r'font-size="([\d.]+)px"', svg)]
    assert min(sizes) * points_per_unit >= 7
    assert "…" not in svg and "bianco2006-pm" not in " ".join(texts(svg))
    colours = re.findall(r'(?:fill|stroke)="#(..)(..)(..)"', svg)
    assert colours and all(red == green == blue for red, green, blue in colours)


def test_each_format_measures_its_width(bench, cli, tmp_path):
    for suffix in ("pdf", "png"):
        arguments = ["--track=nsm-shear", f"--model={PM}", "--width=90", f"--output=f.{suffix}"]
        ran = cli("--db", bench.db.url, "figure", "scatter", *arguments)
        assert ran.code == 0 and "Tests: track nsm-shear" in ran.err
    page = pypdfium2.PdfDocument(tmp_path / "f.pdf")[0]
    assert page.get_width() / 72 * 25.4 == pytest.approx(90, abs=0.01)
    assert "Predicted" in page.get_textpage().get_text_range()
    assert not list(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
    with Image.open(tmp_path / "f.png") as image:
        assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(90, abs=0.05)


def test_every_axis_has_a_panel(bench):
    # Three panels in two columns leave an empty place.
    words = texts(figure(bench, "scatter", width=90).render("svg"))
    assert sum(word.startswith("Predicted") for word in words) == 3
    assert sum(word.startswith("Measured") for word in words) == 2


def test_no_two_bands_merge_in_grey(bench):
    greys = [Image.new("RGB", (1, 1), c).convert("L").getpixel((0, 0)) for c in BAND_COLOURS]
    assert min(abs(a - b) for a, b in combinations(greys, 2)) >= 30
    image = Image.open(io.BytesIO(figure(bench, "bands", width=90, grey=True).render("png")))
    pixels = np.bincount(np.asarray(image.convert("L")).ravel())
    assert all(pixels[grey] > 1000 for grey in greys)


def test_a_users_text_stays_text():
    names = [MARKUP, "x" * 120, 'fill="#ff0000" it\'s']
    board = pd.DataFrame([{"model": name, **stats.statistics([1.0])} for name in names])
    svg = charts.render(charts.collins_bands(board), "svg", width=90, grey=True)
    shown = "".join(texts(svg)).replace(" ", "")
    assert all(name.replace(" ", "") in shown for name in names)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("scater", {}, "Did you mean .?scatter"),
        ("bands", {"output": "f.jpg"}, "end the name in one of .pdf, .svg, .png"),
        ("bands", {"output": "f.pdf", "width": 9}, "from 50 to 500 mm"),
        ("bands", {"against": "fc_mpa"}, "not for bands, but for: trend"),
        ("groups", {"output": "f.pdf", "by": "study", "width": 60}, "cannot be read at 60 mm"),
        ("trend", {"against": "corner_radius_mm"}, "None of these tests gives"),
        ("picture", {}, "needs a specimen"),
    ],
)
def test_a_mistake_is_refused_and_writes_nothing(
    bench, tmp_path, monkeypatch, name, options, message
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(BenchdbError, match=message):
        bench.figure(name, TRACK, **options)
    assert not list(tmp_path.iterdir())


def test_an_empty_figure_names_the_switch(bench):
    deep = Selection("shear", models=[PM], where=["frp_height_mm>350"])
    with pytest.raises(BenchdbError, match="--include-extrapolated"):
        bench.figure("scatter", deep)


@pytest.mark.parametrize(("own", "bottom", "marked"), [(False, 1, True), (True, 0.009, False)])
def test_a_prediction_near_zero_stretches_the_axes_only_if_it_is_highlighted(own, bottom, marked):
    loads = np.geomspace(2, 200, 200)
    points = pd.DataFrame({"model": "a", "measured": loads, "predicted": [0.009, *loads[1:]]})
    points = points.assign(low=np.nan, high=np.nan, series="lab", own=own & (points.index == 0))
    chart = charts.measured_against_predicted(points, "shear", {"a": "#000000"}, ["a"])
    x = charts.to_spec(chart)["spec"]["layer"][-1]["encoding"]["x"]
    assert x["scale"]["domain"][0] == pytest.approx(bottom, rel=0.1)
    assert ("≤" in x["axis"].get("labelExpr", "")) == marked
