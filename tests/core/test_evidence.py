import json

import pandas as pd
import pytest

from benchdb.adapter import Model, Range, evaluate, level_parameter
from benchdb.adapter.model import declaration
from benchdb.authoring.verification import verify
from benchdb.scoring.registry.loading import load_registry

MODELS = [
    pytest.param(model, id=model.id, marks=[pytest.mark.slow] * model.costly)
    for model in load_registry().models.values()
]


@pytest.mark.parametrize("model", MODELS)
def test_checks_pass_and_known_mismatches_still_miss(model):
    table = verify([model])
    surprises = table[table["passed"] == table["known_mismatch"]]
    assert surprises.empty, surprises.to_string()


PLUGIN = """
from benchdb.adapter import Model, least, level_parameter, step

def compute(x, p):
    force = step("P_b", 100 * x.bond_length_mm / (1 + x.soak_days / 100), "N", "7", "bond force")
    return least("P", {"bond": force, "cap": 15_000}, "N") / (1000 if p.level == "mean" else 2000)

MODEL = Model(
    id="made-up", kind="bond", compute=compute, required=["bond_length_mm"],
    extras={"soak_days": float}, parameters=[level_parameter("mean", "design")], checks=__file__,
)
"""
CHECK = """
[[check]]
model = "made-up"
origin = "Table 1"
basis = "printed"
inputs = { bond_length_mm = 200, soak_days = 100 }
tolerance = "1%"
"""


@pytest.fixture
def verified(cli, tmp_path):
    def run(checks):
        (tmp_path / "made_up.py").write_text(PLUGIN, "utf-8")
        (tmp_path / "made_up.toml").write_text(checks, "utf-8")
        return cli("models", "verify", "made-up", "--plugin=made_up.py", "--format=json")

    return run


@pytest.mark.parametrize(
    ("rest", "computed", "passed", "code"),
    [
        ("expected = 10.05", 10, True, 0),
        ("expected = { P_b = 10 }\nparameters = { level = 'design' }", 10, True, 0),
        ("expected = ['predicted']\ntable = '''level, predicted\ndesign, 5'''", 5, True, 0),
        ("expected = 11", 10, False, 1),
        ("expected = 11\nmismatch = 'A misprint.'", 10, False, 0),
        ("expected = { P_c = 11 }\nmismatch = 'No excuse for a wrong name.'", None, False, 1),
    ],
)
def test_a_plug_in_s_checks_are_run(verified, rest, computed, passed, code):
    ran = verified(CHECK + rest)
    [row] = json.loads(ran.out)
    assert (row["computed"], row["passed"], ran.code) == (computed, passed, code)
    assert row["tolerance"] == pytest.approx(row["expected"] / 100)


@pytest.mark.parametrize(
    ("checks", "cause"),
    [
        (CHECK, "check 1: it needs expected"),
        (CHECK + "expectd = 1", "Did you mean"),
        (CHECK + "expected = 1\nspecimen = 'A'", "no [specimens.A]"),
        (CHECK.replace("bond_length_mm", "length") + "expected = 1", "no column 'length'"),
        (CHECK.replace("200", "'long'") + "expected = 1", "bond_length_mm is a number"),
        (CHECK + "expected = 1\nparameters = { level = 'safe' }", "check 1: Parameter level"),
        ("[[check", "cannot read its checks"),
    ],
)
def test_a_faulty_file_of_checks_is_named_with_its_cause(verified, checks, cause):
    ran = verified(checks)
    assert ran.code == 1
    assert "made_up.toml" in ran.err and cause in ran.err


def test_the_level_in_force_follows_the_parameters():
    old = Model(
        id="old",
        kind="bond",
        compute=lambda x, p: 1,
        same_as="new",
        parameters=[level_parameter("mean", "design")],
    )
    design = declaration(old.with_parameters({"level": "design"}))
    assert (old.level, old.same_as) == ("mean", "new")
    assert (design["level"], design["same_as"]) == ("design", "")


def test_a_range_bounds_a_ratio_and_an_assumed_value():
    model = Model(
        id="made-up",
        kind="shear",
        compute=lambda x, p: x.assume("depth_mm", 1000, "deep"),
        optional=["shear_span_mm", "depth_mm"],
        ranges=[Range("shear_span_mm", 2, 6, per="depth_mm", tested=True)],
    )
    beams = {"shear_span_mm": [900, 900, 900, None], "depth_mm": [300, 600, None, 300]}
    outside = "tested for shear_span_mm/depth_mm from 2 to 6"
    assert list(evaluate(model, beams).reason) == ["", outside, outside, ""]


def test_extra_columns_come_from_the_table_or_from_stored_json():
    model = Model(
        id="made-up",
        kind="bond",
        compute=lambda x, p: x.soak_days + (x.exposure == "sea"),
        optional=["exposure"],
        extras={"soak_days": float, "exposure": str},
    )
    stored = ['{"soak_days": "90", "exposure": "sea"}', '{"soak_days": "long"}', None]
    outcome = evaluate(model, pd.DataFrame({"extras": stored}))
    assert outcome.predicted[0] == 91
    assert list(outcome.reason[1:]) == ["needs soak_days"] * 2
    assert evaluate(model, pd.DataFrame({"soak_days": [5]})).predicted[0] == 5
