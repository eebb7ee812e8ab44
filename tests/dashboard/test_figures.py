"""Each figure of the pages draws the library's table for the same selection, and exports."""

import re

import numpy as np
import pytest

from benchdb import stats
from benchdb.api.bench import Bench
from benchdb.stats.resistance_factors import factor_table
from tests.dashboard.test_compare import every_view

pytestmark = pytest.mark.slow

MODEL = "bianco2006-pm"
SELECTIONS = {
    "track": ({"track": "nsm-shear"}, {"track": "nsm-shear"}),
    "free": (
        {"where": "frp_angle_deg<90", "extrapolated": "1"},
        {"where": ["frp_angle_deg<90"], "extrapolated": True},
    ),
}


@pytest.fixture(params=SELECTIONS.values(), ids=SELECTIONS)
def selected(request, visit, bundled):
    """What opens a page with a selection, and the library's sample of that selection."""
    parameters, keywords = request.param
    sample = Bench(bundled).sample("shear", **keywords)
    return lambda **more: visit(bundled, **parameters, **more), sample


def assert_drawn(drawn, table, keys, columns):
    """Every row of the table is drawn once, with its own values, and nothing else is."""
    drawn, table = (each.set_index(keys)[columns].sort_index() for each in (drawn, table))
    assert len(table) and list(drawn.index) == list(table.index)
    np.testing.assert_allclose(drawn.astype(float), table.astype(float), rtol=1e-12)


def scored(table):
    return table[table["n"] > 0]


def test_the_ratios_and_their_boxes(selected):
    open_page, sample = selected
    page, board = open_page(chart="ratios", draw="*"), scored(stats.leaderboard(sample))
    assert_drawn(page.drawn("p25"), board, ["model"], ["p05", "p25", "p75", "p95"])
    points = sample.points(models=list(board["model"]))
    assert_drawn(page.drawn("specimen_id"), points, ["model", "specimen_id"], ["ratio"])


def test_the_scatter_plots_of_the_chosen_models_only(selected):
    open_page, sample = selected
    drawn = open_page(chart="scatter", draw=[MODEL, "nanni2004-shear"]).drawn("specimen_id")
    points = sample.points(models=[MODEL, "nanni2004-shear"])
    drawn = drawn.dropna(subset="specimen_id")
    assert_drawn(drawn, points, ["model", "specimen_id"], ["measured", "predicted"])


def test_the_bands(selected):
    open_page, sample = selected
    row = stats.leaderboard(sample).set_index("model").loc[MODEL]
    drawn = open_page(chart="bands", draw=MODEL).drawn("span", "share")
    shares = {band.span: row[band.column] for band in stats.BANDS if row[band.column]}
    assert dict(zip(drawn["span"], drawn["share"], strict=True)) == shares


def test_the_intervals_groups_and_factors(selected):
    open_page, sample = selected
    drawn = open_page(view="confidence", figure="cov").drawn("value")
    table = scored(stats.intervals(sample))
    own = [m for m in table["model"] if not (sample.track and sample.for_another_technique(m))]
    table = table[table["model"].isin(own)].assign(value=table["cov"], low=table["cov_low"])
    assert_drawn(drawn, table, ["model"], ["value", "low"])

    table = scored(stats.leaderboard(sample, by="study")).rename(columns={"study": "group"})
    drawn = open_page(view="groups", by="study").drawn("group")
    assert_drawn(drawn, table, ["model", "group"], ["mean", "n"])

    table = scored(factor_table(sample, beta=4.3)).dropna(subset="design_factor")
    drawn = open_page(view="factors", beta="4.3").drawn("factor").query("level == 'Design'")
    assert_drawn(drawn, table.assign(factor=table["design_factor"]), ["model"], ["factor"])


def test_a_models_studies_are_its_own_means(selected):
    open_page, sample = selected
    page, points = (
        open_page(page="model", focus=MODEL, view="studies"),
        sample.points(models=[MODEL]),
    )
    means = points.groupby("study", as_index=False)["ratio"].agg(["mean", "count"])
    assert_drawn(
        page.drawn("study", "mean"), means.assign(n=means["count"]), ["study"], ["mean", "n"]
    )
    assert_drawn(page.drawn("specimen_id"), points, ["model", "specimen_id"], ["ratio"])


def test_a_models_trend_modes_and_coverage(selected):
    open_page, sample = selected
    drawn = open_page(page="model", focus=MODEL, view="trends", against="fc_mpa").drawn(
        "specimen_id"
    )
    points = sample.points(["fc_mpa"], models=[MODEL]).rename(columns={"fc_mpa": "x"})
    assert_drawn(drawn, points, ["specimen_id"], ["x", "ratio"])

    drawn = open_page(page="model", focus=MODEL, view="modes").drawn("observed_mode")
    modes = stats.mode_table(sample, models=[MODEL])
    assert_drawn(drawn, modes, ["observed_mode", "predicted_mode"], ["n", "share"])

    drawn = open_page(page="model", focus=MODEL).drawn("status")
    row = stats.leaderboard(sample).set_index("model").loc[MODEL]
    assert drawn["specimens"].tolist() == row[drawn["status"]].tolist()
    assert drawn["specimens"].sum() == len(sample.rows)


def test_the_ranges_and_the_published_bands(visit, bundled):
    bench = Bench(bundled)
    tests = bench.track("nsm-shear").head_to_head.tests
    tests["is_first"] = tests["model"] == MODEL
    drawn = visit(bundled, track="nsm-shear").drawn("predictor")
    assert_drawn(drawn, tests, ["study", "specimen", "is_first"], ["measured", "low", "high"])

    printed = bench.published("flexure", headline=True).set_index("label").loc["Oller (2005)"]
    drawn = visit(bundled, kind="flexure", view="published").drawn("span", "share")
    drawn = drawn[drawn["row"].str.startswith("Oller (2005)")]
    assert drawn["share"].tolist() == [printed[b.column] for b in stats.BANDS if printed[b.column]]


def test_a_specimen_and_a_planned_one(visit, bundled):
    bench = Bench(bundled)
    beam = bench.specimen("2S_7LI60")
    drawn = visit(bundled, page="specimen", specimen=beam.id).drawn("model", "predicted")
    assert_drawn(drawn, beam.predictions.dropna(subset="predicted"), ["model"], ["predicted"])
    drawn = visit(bundled, page="predict", specimen=beam.id).drawn("likely")
    same = beam.predictions[beam.predictions["model"].isin(drawn["model"])]
    assert_drawn(drawn, same, ["model"], ["predicted"])


def test_a_figure_exports_at_its_width_in_grey_as_the_library_draws_it(visit, bundled):
    page = visit(bundled, track="nsm-shear", chart="scatter", draw=MODEL)
    page.set("selectbox", "Printed width", "90").set("checkbox", "Grey", True).run()
    bench = Bench(bundled)
    selection = bench.selection(track="nsm-shear", models=[MODEL])
    expected = bench.figure("scatter", selection, width=90, grey=True)

    def unnumbered(svg):
        return re.sub(rb"clip\d+|view_\w+", b"", svg)

    assert unnumbered(page.files["scatter-90mm-grey.svg"]()) == unnumbered(expected.render("svg"))
    assert page.files["scatter-90mm-grey.pdf"]().startswith(b"%PDF")
    assert page.files["scatter.txt"]() == expected.caption


@pytest.mark.parametrize(("asked", "width"), [("120 mm", 120), ("5", 190), ("wide", 190)])
def test_a_typed_width_is_used_if_it_can_be(visit, bundled, asked, width):
    page = visit(bundled, view="factors", width=asked)
    assert f'width="{width}mm"'.encode() in page.files[f"factor-chart-{width}mm.svg"]()


def test_a_table_is_a_latex_float_and_its_references_are_bibtex(visit, bundled):
    page, bench = visit(bundled, track="nsm-shear"), Bench(bundled)
    latex = page.files["leaderboard.tex"]().decode()
    for part in (
        r"\begin{table*}",
        r"\caption{Statistics of",
        r"\label{tab:leaderboard}",
        "26 tests",
    ):
        assert part in latex
    assert page.files["leaderboard.bib"]() == bench.bibtex(bench.sample(track="nsm-shear"))
    page = visit(bundled, page="model", focus="nanni2004-shear", view="trends")
    assert "nanni2004" in page.files["trend.bib"]() and "chen" not in page.files["trend.bib"]()


@pytest.mark.parametrize("where", [{"track": "nsm-shear"}, {"kind": "flexure"}], ids=str)
def test_every_download_of_every_page_can_be_made(visit, bundled, where):
    made = set()
    for page in every_view(
        visit(bundled, dataset="bianco2006-shear" * ("track" in where), **where)
    ):
        for name in page.files.keys() - made:
            # The three formats of a figure are one drawing.
            assert name.endswith((".png", ".pdf")) or page.files[name](), name
            made.add(name)
    assert len([name for name in made if name.endswith(".svg")]) > 8


def test_the_spellings_of_one_study_are_one_row(visit, bundled):
    bench = Bench(bundled)
    bench.merge_studies(["Dias and Barros 2005", "Dias and Barros 2006"])
    page = visit(bundled, page="model", focus=MODEL, view="studies")
    assert len(page.drawn("study", "mean")) == page.table("between")["studies"].iloc[0] == 3
