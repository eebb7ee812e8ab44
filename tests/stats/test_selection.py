import math
from math import nan

import pytest

from benchdb import Bench
from benchdb.errors import BenchdbError
from benchdb.fields.quantities import quantities
from benchdb.stats import Selection, leaderboard
from benchdb.stats.selection.description import sample_notes
from tests.stats.made_up import chosen, scores_of

SCORES = scores_of(
    [10, 20, 30, 40],
    {"m": 10},
    dataset=["lab", "lab", "other", "other"],
    study=["Ash 2001", "Ash 2001", "Birch 2002", None],
    failure_mode=["ic-debonding", "frp-rupture", None, "cover-separation"],
    technique=["EB", "NSM", "EB", "EB"],
    anchored=[1, 0, nan, 0],
    fc_mpa=[30, 60, 90, nan],
    shear_span_mm=[500, 1000, 1000, 1000],
    depth_mm=250,
)


def measured(scores, **options):
    return chosen(scores, **options).measured.tolist()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"datasets": "lab"}, [10, 20]),
        ({"studies": ["Birch 2002", "unknown"]}, [30, 40]),
        ({"failure_modes": ["ic-debonding", "unknown"]}, [10, 30]),
        ({"failure_modes": ["splitting"]}, []),
        ({"techniques": ["nsm"]}, [20]),
        ({"named": ["peeling"]}, [10, 40]),
        ({"where": ["fc_mpa <= 60"]}, [10, 20]),
        ({"where": ["fc_mpa!=60"]}, [10, 30]),
        ({"where": ["fc_mpa=unknown"]}, [40]),
        ({"where": ["anchored=no"]}, [20, 40]),
        ({"where": ["anchored!=yes", "a_over_d>3"], "datasets": ["other"]}, [30, 40]),
    ],
)
def test_filters(options, expected):
    assert measured(SCORES, **options) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"datasets": ["labs"]}, "Did you mean lab"),
        ({"models": ["mm"]}, "Did you mean m"),
        ({"studies": ["Ash 2010"]}, "Did you mean Ash 2001"),
        ({"failure_modes": ["ic-debond"]}, "Did you mean ic-debonding"),
        ({"named": ["within_mu"]}, "Did you mean within-mu"),
        ({"named": ["within-mu"]}, "full-composite, which has no scores"),
        ({"where": ["fc_mp<3"]}, "Did you mean fc_mpa"),
        ({"where": ["fc_mpa"]}, "no condition"),
        ({"where": ["fc_mpa<60MPa"]}, "not a number"),
        ({"where": ["technique<EB"]}, "holds words"),
        ({"bound": "top"}, "mid, low, high"),
        ({"run": 3}, "another kind or run"),
    ],
)
def test_a_mistake_is_an_error_and_not_an_empty_table(options, message):
    with pytest.raises(BenchdbError, match=message):
        chosen(SCORES, **options)


def test_a_selection_is_a_cache_key():
    assert len({Selection("bond", datasets=["a"]), Selection("bond", datasets="a")}) == 1


def test_left_out_tests_are_counted_and_can_be_included():
    scores = scores_of(
        [1, 2, 3, 4, 5],
        {"m": 1},
        left_out=["excluded", "bound", "", "", ""],
        left_out_reason=["rig slipped", "too strong", "", "", ""],
        duplicate_group=[nan, nan, 7, 7, nan],
        duplicate_rank=[nan, nan, 2, 1, nan],
    )
    sample = chosen(scores)
    assert sample.measured.tolist() == [4, 5]
    assert sample.left_out == {
        "excluded by a user": 1,
        "beyond a physical bound": 1,
        "duplicate": 1,
    }
    assert sample.left_out_specimens()["detail"].tolist() == ["rig slipped", "too strong", ""]
    assert any("Left out besides: 3" in note for note in sample_notes(sample))
    assert measured(scores, excluded=True) == [1, 2, 4, 5]
    assert measured(scores, duplicates=True) == [3, 4, 5]


def test_a_test_counts_once_through_its_best_copy_in_the_selection():
    scores = scores_of(
        [1, nan, 3, 4],
        {"m": 1},
        dataset=["a", "a", "a", "b"],
        left_out=["bound", "", "", ""],
        duplicate_group=1.0,
        duplicate_rank=[1.0, 2.0, 3.0, 4.0],
    )
    assert measured(scores) == [3]
    assert measured(scores, datasets="b") == [4]


def test_ollers_rule_drops_tests_stronger_than_the_bonded_section():
    scores = scores_of([9, 10, 11, 5], {"m": 8, "full-composite": [10, 10, 10, nan]})
    sample = chosen(scores, named="within-mu", models="m")
    assert sample.measured.tolist() == [9, 10]
    assert sample.left_out == {"stronger than M_u": 1, "with no M_u from full-composite": 1}
    assert len(measured(scores)) == 4


def test_a_narrow_model_shrinks_the_common_tests_only_when_named():
    models = {"wide": 1, "nearly": [nan] + [1] * 39, "costly": [1] * 6 + [nan] * 34}
    scores = scores_of([1] * 40, models)
    sample = chosen(scores, common=True)
    assert leaderboard(sample).set_index("model")["n"].to_dict() == {"wide": 39, "nearly": 39}
    assert "costly (n = 6)" in sample.cautions[-1]

    named = chosen(scores, common=True, models=list(models))
    assert leaderboard(named)["n"].tolist() == [5, 5, 5]
    assert "from 6 (costly) to 40 (wide)" in named.cautions[0]


def test_points_carry_ids_inputs_and_derived_quantities():
    points = chosen(SCORES, datasets="lab").points(["fc_mpa", "a_over_d"])
    assert points[["specimen_id", "ratio", "band", "fc_mpa", "a_over_d"]].to_numpy().tolist() == [
        [1, 1.0, "Appropriate safety", 30, 2.0],
        [2, 2.0, "Conservative", 60, 4.0],
    ]


def test_reinforcement_ratios():
    strips = {"frp_width_mm": [10, nan], "frp_thickness_mm": [1.5, nan], "frp_modulus_gpa": 200}
    pieces = {**strips, "rod_diameter_mm": [nan, 10], "frp_shape": ["strip", "rod"]}
    web = {"web_width_mm": 150, "frp_spacing_mm": 200, "frp_angle_deg": [30, 90]}
    beams = scores_of([1, 1], {}, kind="shear", **pieces, **web).specimens
    shear = quantities("shear")
    assert shear["frp_ratio"].of(beams) == pytest.approx([0.2, 100 * 50 * math.pi / 30_000])
    assert shear["frp_rigidity"].of(beams)[0] == pytest.approx(400)

    section = {"width_mm": 200, "depth_mm": 250, "steel_area_mm2": 500, "frp_count": [2, nan]}
    beams = scores_of([1, 1], {}, **pieces, **section, frp_area_mm2=[nan, 100]).specimens
    flexure = quantities("flexure")
    assert flexure["steel_ratio"].of(beams) == pytest.approx([1, 1])
    assert flexure["frp_ratio"].of(beams) == pytest.approx([0.06, 0.2])


def test_keywords_beside_a_whole_selection_are_not_ignored(bundled):
    bench, steep = Bench(bundled), ["frp_angle_deg=90"]
    both = bench.sample(Selection("shear", where=steep), models=["bianco2006-pm"])
    assert both.selection == Selection("shear", where=steep, models=["bianco2006-pm"])
