"""One dataset beside the rest, on made-up tests whose figures can be checked by hand."""

import io

import numpy as np
import pandas as pd
import pytest

from benchdb import Bench, BenchdbError, Selection
from benchdb.reporting.hidden_models import hidden_models
from benchdb.reporting.my_tests import my_tests, ratio_text
from tests.dashboard.visit import made_up_beams
from tests.stats.made_up import chosen, scores_of
from tests.tracks.made_up import bond_scores

PM = "bianco2006-pm"
FIGURES = ["n", "mean", "cov", "demerit_points"]


def sides(mine, model):
    row = mine.board.set_index("model").loc[model]
    return [[row[f"{side}_{name}"] for name in FIGURES] for side in ("own", "rest")]


def test_each_side_has_its_own_figures_and_extrapolation_counts_on_both():
    status = ["extrapolated", "ok", "ok", "ok", "extrapolated"]
    models = {"a": {"predicted": [10.0] * 5, "status": status}}
    scores = scores_of([4, 6, 10, 12, 14], models, dataset=["lab"] * 2 + ["old"] * 3)
    mine = my_tests(scores, "lab")
    own, rest = sides(mine, "a")
    assert own == pytest.approx([2, 0.5, 0.02**0.5 / 0.5, (1000 + 500) / 2])
    assert rest == pytest.approx([3, 1.2, 0.2 / 1.2, 100 / 3])
    assert mine.board[["own_extrapolated", "rest_extrapolated"]].to_numpy().tolist() == [[1, 1]]
    assert mine.table()["a"].tolist() == [0.4, 0.6]
    assert mine.table("band")["a"].tolist() == ["Extremely dangerous", "Dangerous"]
    assert mine.table("status")["a"].tolist() == status[:2]


def test_a_test_that_is_stored_twice_counts_once_with_the_datasets_own_values():
    scores = scores_of(
        [10, 11, 20],
        {"a": [10.0] * 3},
        dataset=["old", "lab", "old"],
        duplicate_group=[1, 1, np.nan],
        duplicate_rank=[1, 2, np.nan],
    )
    mine = my_tests(scores, "lab")
    assert [side[:2] for side in sides(mine, "a")] == [[1, 1.1], [1, 2.0]]
    assert mine.board["mean"].tolist() == [1.5]  # As in the report without a highlight.
    assert "Some own tests are also in old (1). They count once" in " ".join(mine.notes())


def test_a_plain_selection_compares_like_with_like_and_names_what_it_leaves_out():
    scores = scores_of(
        [10, 8, 9, 12, 30, 14],
        {"a": [10.0] * 6},
        dataset=["lab"] * 3 + ["old", "old", "third"],
        technique=["NSM", "none", "NSM", "NSM", "EB", "NSM"],
        left_out=["", "", "excluded", "", "", ""],
    )
    mine = my_tests(scores, "lab", Selection("flexure", datasets=["old"]))
    assert [side[:2] for side in sides(mine, "a")] == [[1, 1.0], [1, 1.2]]
    assert "T1 (a control, without FRP); T2 (excluded by a user)" in mine.summary
    assert mine.ratios[["ratio", "counted"]].to_numpy().tolist() == [
        [1.0, True],
        [0.8, False],
        [0.9, False],
    ]


def test_a_fit_is_marked_on_its_side_and_a_baseline_does_not_see_the_dataset():
    loads = np.array([40.0] * 6 + [10.0] * 12)
    scores = bond_scores(
        {"a": loads},
        loads,
        declared={"a": {"fitted_on": ["old"]}},
        dataset=["lab"] * 6 + ["old"] * 12,
    )
    board = my_tests(scores, "lab").board.set_index("model")
    assert board.loc["a", ["own_fitted", "rest_fitted", "remarks"]].tolist() == [
        *(False, True, "fitted to rest")
    ]
    assert board.at["baseline:constant", "own_mean"] == pytest.approx(4)


def test_a_prediction_of_zero_counts_as_on_the_track():
    loads = np.full(12, 10.0)
    scores = bond_scores({"a": [0.0, *loads[1:]]}, loads, dataset=["lab"] * 2 + ["old"] * 10)
    mine = my_tests(scores, "lab")
    assert sides(mine, "a")[0] == pytest.approx([2, 1, np.nan, 100], nan_ok=True)
    assert mine.table("band")["a"][0] == "Extremely conservative"


def test_values_beyond_the_rest_are_listed_on_both_sides_of_it():
    loads, columns = np.full(5, 10.0), {"dataset": ["lab"] * 3 + ["old"] * 2}
    scores = bond_scores(
        {"a": loads},
        loads,
        declared={"a": {"required": ["fc_mpa", "frp_material", "frp_width_mm"]}},
        fc_mpa=[15.0, 35, 70, 30, 40],
        frp_material=["GFRP", "CFRP", None, "CFRP", "CFRP"],
        **columns,
    )
    beyond = my_tests(scores, "lab").beyond
    assert beyond[["input", "own", "rest", "specimens"]].to_numpy().tolist() == [
        ["fc_mpa", "15 and 70", "30 to 40", "T0, T2"],
        ["frp_material", "GFRP", "CFRP", "T0"],
    ]


def test_hidden_models_name_their_switch():
    models = {
        "wide": [10.0] * 8,
        "outside": {"predicted": [10.0] * 8, "status": ["extrapolated"] * 8},
        "narrow": [10.0] + [np.nan] * 7,
        "unable": [np.nan] * 8,
    }
    scores = scores_of([10] * 8, models)

    def hidden(**options):
        return {each.switch: each.models for each in hidden_models(chosen(scores, **options))}

    assert hidden() == {"extrapolated": ("outside",)}
    assert hidden(extrapolated=True) == {}
    assert hidden(extrapolated=True, common=True) == {"common": ("narrow",)}
    assert hidden(models=["wide"]) == {"models": ("outside", "narrow")}


@pytest.fixture
def lab(bundled):
    """Four made-up NSM beams that are deeper than the bundled ones, and their control."""
    beams = made_up_beams(4, study="Made up", frp_height_mm=400.0, total_shear_kn=110.0)
    beams.loc[3, "frp_strength_mpa"] = None
    control = {"specimen": "REF", "study": "Made up", "technique": "NSM", "total_shear_kn": 90.0}
    bench = Bench(bundled)
    bench.ingest(pd.concat([beams, pd.DataFrame([control])]), kind="shear", dataset="lab")
    bench.score(kind="shear")
    return bench


@pytest.mark.slow
def test_nsm_beams_meet_the_nsm_models_on_their_track(lab, cli):
    mine = lab.my_tests("lab")
    assert mine.track.id == "nsm-shear"
    assert "REF (a control, without FRP)" in mine.summary
    assert "made-up 3 (FRP strength not given)" in mine.summary
    models = mine.models[mine.models["role"] == "model"].set_index("model")
    assert len(models) == 8 and not {"aci440-17-shear", "benchdb-eb-shear"} & set(models.index)
    for side, dataset in (("own", "lab"), ("rest", "bianco2006-shear")):
        alone = lab.report(track="nsm-shear", datasets=[dataset]).set_index("model")
        for name in FIGURES:
            assert models[f"{side}_{name}"].tolist() == pytest.approx(
                alone[name][models.index].tolist(), nan_ok=True
            )
    needs = mine.needs.set_index(["input", "effect"]).loc["frp_strength_mpa", "score"]
    assert needs["specimens"] == ("made-up 3",) and PM in needs["models"]
    assert "FRP height (mm) 400 in 4 tests, against 150 to 300" in " ".join(mine.limits())

    for where in ([], ["--track=nsm-shear"], ["--kind=shear"]):
        ran = cli("--db", lab.db.url, "report", "--highlight=lab", *where, "--format=csv")
        printed = pd.read_csv(io.StringIO(ran.out))
        assert set(printed["model"][:8]) == set(models.index)
        assert printed.set_index("model").at[PM, "own_n"] == 3
    assert lab.report(highlight="lab").equals(mine.board)
    assert "31 of 33 beams from its publication." in lab.track("nsm-shear").verdict
    text = cli("--db", lab.db.url, "report", "--highlight=lab").out
    assert text.startswith("lab has 3 tests on the track NSM shear, beside 26 other tests.")
    assert f"{mine.table()[PM][0]:.2f}*" in text and "Give frp_strength_mpa for made-up 3" in text

    text = cli("--db", lab.db.url, "report", "--kind=shear", "--dataset=lab").out
    assert "hidden" in text.splitlines()[0] and "--include-extrapolated" in text.split("\n\n")[0]
    assert (
        "The track NSM shear takes 3."
        in lab.my_tests("lab", Selection("shear", track="eb-shear")).summary
    )


def test_tests_that_are_not_scored_yet_are_said_to_be(bundled):
    bench = Bench(bundled)
    bench.ingest(made_up_beams(3), kind="shear", dataset="lab")
    mine = bench.my_tests("lab")
    assert mine.table()[PM].isna().all()
    assert "not yet scored" in mine.notes()[-1]


def test_a_database_without_scores_has_an_empty_comparison(db, cli):
    Bench(db).ingest(made_up_beams(3), kind="shear", dataset="lab")
    assert Bench(db).my_tests("lab", Selection("shear")).table().shape[0] == 3
    for where in ([], ["--kind=shear"]):
        ran = cli("--db", db.url, "report", "--highlight=lab", *where)
        assert ran.code == 0 and "never been scored" in ran.out


def test_mistakes_are_refused(bundled, cli):
    with pytest.raises(BenchdbError, match=r"Did you mean .?bianco2006-shear"):
        Bench(bundled).my_tests("bianco2006-sheer")
    ran = cli("--db", bundled.url, "report", "--highlight=bianco2006-shear", "--track=peeling")
    assert ran.code == 1 and "No flexure test has the dataset" in ran.err
    assert (
        cli("--db", bundled.url, "report", "--highlight=bianco2006-shear", "--by=study").code == 2
    )


def test_the_notes_count_each_models_zeros_and_extreme_ratios():
    loads = np.full(12, 10.0)
    models = {"a": [0.0, 0.0, *loads[2:]], "b": [*loads[:11], 0.01], "c": loads}
    mine = my_tests(bond_scores(models, loads, dataset=["lab"] * 2 + ["old"] * 10), "lab")
    notes = " ".join(mine.notes())
    assert "not in mean and COV: a (2)." in notes
    assert "Ratios above 20 raise the mean and COV: b (1)." in notes


def test_a_test_that_a_filter_removes_is_not_said_to_be_off_the_track():
    loads = np.arange(10.0, 22)
    scores = bond_scores({"a": loads}, loads, dataset=["lab"] * 2 + ["old"] * 10)
    selection = Selection("bond", track="eb-bond", where=["load_kn>10.5"])
    mine = my_tests(scores, "lab", selection)
    assert "T0 (not among the selection's tests)" in mine.summary
    assert [ratio_text(row) for row in mine.ratios.to_dict("records")] == ["(1.00)", "1.00"]


@pytest.mark.parametrize(("own", "beyond"), [(0.002, []), (0.009, ["web_steel_ratio"])])
def test_stirrups_given_as_bars_count_as_tested(own, beyond):
    # Two legs of 8 mm at 100 mm in a 200 mm web are a ratio of 0.005.
    scores = scores_of(
        [10, 10, 10],
        {"a": [10.0] * 3},
        kind="shear",
        dataset=["lab", "old", "old"],
        web_steel_ratio=[own, 0, np.nan],
        stirrup_diameter_mm=[np.nan, np.nan, 8],
        stirrup_spacing_mm=[np.nan, np.nan, 100],
        web_width_mm=[200.0] * 3,
    )
    found = my_tests(scores, "lab").highlight.beyond({"web_steel_ratio"})
    assert found["input"].tolist() == beyond
