"""Every chart is valid and can be saved, and draws the figures that it is given."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from benchdb import stats
from benchdb.adapter import Picture, Series
from benchdb.ingest.pipeline import ingest
from benchdb.reporting import charts
from benchdb.reporting.charts.export import to_spec
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.stats.selection.apply import load_sample
from benchdb.storage.database import Database
from benchdb.storage.specimen_history import specimen_history
from tests.dashboard.visit import MARKUP, made_up_beams

PM = "bianco2006-pm"


def words(chart):
    drawing = ElementTree.fromstring(charts.to_svg(chart))
    return {node.text for node in drawing.iterfind(".//{*}text")}


@pytest.fixture(scope="module")
def every_chart(bundled_file):
    with Database.open(bundled_file) as db:
        sample = load_sample(db, stats.Selection("shear", models=[PM, "bianco2006-dm"]))
        with db.read() as connection:
            specimen = specimen_history(connection, int(sample.specimens["specimen_id"].iloc[0]))
    board, colours = stats.leaderboard(sample), charts.model_colours(sample.scores.models)
    points, _ = charts.points_to_draw(sample)
    own, _ = charts.points_to_draw(sample, models=[PM], quantity="frp_spacing_mm")
    by_study = stats.leaderboard(sample, by="study")
    return {
        "ratios": charts.ratio_distributions(board, points, colours),
        "bands": charts.collins_bands(board),
        "panels": charts.measured_against_predicted(points, "shear", colours, sample.models),
        "intervals": charts.interval_chart(stats.intervals(sample), "cov", colours),
        "groups": charts.group_matrix(by_study[by_study["n"] > 0], "study"),
        "coverage": charts.coverage_chart(board),
        "factors": charts.factor_chart(stats.design_factors(sample), colours),
        "modes": charts.mode_matrix(stats.mode_table(sample, models=[PM]), colours[PM]),
        "trend": charts.trend_chart(own, stats.trend(sample, PM, "frp_spacing_mm"), colours[PM]),
        "studies": charts.study_chart(own, by_study[by_study["model"] == PM], colours[PM]),
        "specimen": charts.specimen_chart(specimen.predictions, 29.1, "shear", colours),
    }


@pytest.mark.parametrize(
    ("name", "label"),
    [
        *((name, PM) for name in ("ratios", "bands", "intervals", "groups", "coverage", "factors")),
        ("panels", "Measured V_f (kN)"),
        ("modes", "Predicted mode"),
        ("trend", "FRP spacing (mm)"),
        ("studies", "Barros and Dias 2006"),
        ("specimen", "Predicted V_f (kN)"),
    ],
)
def test_a_chart_meets_the_schema_and_is_labelled(every_chart, name, label):
    # The dashboard turns this validation off, for speed.
    every_chart[name].to_dict(validate=True)
    assert label in words(every_chart[name])


def test_a_chart_is_saved_as_a_png(every_chart):
    assert charts.to_png(every_chart["bands"]).startswith(b"\x89PNG")


def test_bands_are_stacked_from_the_unsafe_end():
    ratios = np.array([0.4, 1.0, 1.1, 2.5])
    board = pd.DataFrame([{"model": "made-up", **stats.statistics(ratios)}])
    bars = to_spec(charts.collins_bands(board))["datasets"]["table-0"]
    assert bars[["start", "end"]].to_numpy().tolist() == [[0, 25], [25, 75], [75, 100]]


def test_thinning_keeps_both_tails_and_says_so(bundled):
    beams = made_up_beams(400, frp_height_mm=300.0, frp_spacing_mm=np.linspace(60, 250, 400))
    ingest(bundled, beams, kind="shear", dataset="made-up")
    score(bundled, load_registry(), models=[PM])
    selection = stats.Selection("shear", models=PM, datasets="made-up", duplicates=True)
    sample = load_sample(bundled, selection)

    whole, no_remark = charts.points_to_draw(sample, most=None)
    thinned, remark = charts.points_to_draw(sample, most=200)

    assert (len(whole), no_remark) == (400, "")
    assert remark.startswith("100 of 400 points are drawn")
    tails = [*range(25), *range(-25, 0)]
    assert np.sort(thinned["ratio"])[tails].tolist() == np.sort(whole["ratio"])[tails].tolist()


def test_a_picture_to_scale_has_one_scale_on_both_axes():
    outline = Series("Web", [0, 400, 400, 0], [0, 0, 75, 75])
    spec = to_spec(charts.draw_picture(Picture("", "x", "y", (outline,), equal_axes=True)))
    x, y = (np.ptp(spec["layer"][0]["encoding"][axis]["scale"]["domain"]) for axis in "xy")
    assert x / spec["width"] == pytest.approx(y / spec["height"])


def test_a_pictures_labels_stay_text():
    series = (Series(MARKUP[:30], [0, 1, np.nan, 2], [0, 1, 1, 2]),)
    chart = charts.draw_picture(Picture("", "a < b & c", "y", series))
    assert {MARKUP[:30].strip(), "a < b & c"} <= words(chart)
