import numpy as np
import pandas as pd
import pytest

from benchdb.adapter import Model, Parameter, Range, Result, Scope, evaluate
from benchdb.errors import ModelError

LENGTHS = {"bond_length_mm": [100.0, 200.0, 300.0, 400.0]}


def model(compute, **declared):
    declared.setdefault("required", ["bond_length_mm"])
    return Model(id="made-up", kind="bond", compute=compute, **declared)


def test_every_row_gets_one_of_five_statuses_and_a_reason():
    declared = model(
        lambda x, p: np.where(x.bond_length_mm == 13, np.nan, x.bond_length_mm),
        optional=["technique"],
        scope=[Scope("for EB only", lambda x: x.technique == "NSM")],
        ranges=[Range("bond_length_mm", 10, 300)],
    )
    table = pd.DataFrame(
        {"bond_length_mm": [300, 301, None, None, 13], "technique": ["EB", None, "NSM", "EB", "EB"]}
    )
    outcome = evaluate(declared, table)
    assert list(zip(outcome.status, outcome.reason, strict=True)) == [
        ("ok", ""),
        ("extrapolated", "valid for bond_length_mm from 10 to 300"),
        ("not_applicable", "for EB only"),
        ("missing_input", "needs bond_length_mm"),
        ("error", "the model returned NaN or infinity"),
    ]
    np.testing.assert_array_equal(outcome.predicted, [300, 301, np.nan, np.nan, np.nan])


def raises_at_300(x, p):
    if (x.bond_length_mm == 300).any():
        raise ZeroDivisionError("too\nlong")
    return x.bond_length_mm


@pytest.mark.parametrize(
    ("compute", "reason"),
    [
        (raises_at_300, "ZeroDivisionError: too long"),
        (lambda x, p: x.bond_length_mm[x.bond_length_mm != 300], "shape"),
        (lambda x, p: x.bond_length_mm / (x.bond_length_mm != 300), "infinity"),
        (lambda x, p: np.where(x.bond_length_mm == 300, -1, x.bond_length_mm), "negative"),
        (lambda x, p: np.ma.masked_equal(x.bond_length_mm, 300), "NaN"),
    ],
)
def test_a_fault_costs_only_its_own_row(compute, reason):
    outcome = evaluate(model(compute), LENGTHS)
    assert list(outcome.status) == ["ok", "ok", "error", "ok"]
    assert reason in outcome.reason[2]
    np.testing.assert_array_equal(outcome.predicted, [100, 200, np.nan, 400])


@pytest.mark.parametrize(
    "compute",
    [
        lambda x, p: x.bond_length_mm.sum(),
        lambda x, p: x.bond_length_mm[:, None],
        lambda x, p: None,
        lambda x, p: x.bond_length_mm * 1j,
        lambda x, p: x.fc_mpa,
        lambda x, p: Result(low=x.bond_length_mm, high=x.bond_length_mm - 1),
        lambda x, p: Result(low=x.bond_length_mm),
        lambda x, p: np.multiply(x.bond_length_mm, 2, out=x.bond_length_mm),
    ],
)
def test_nonsense_is_never_taken_for_a_prediction(compute):
    assert set(evaluate(model(compute), LENGTHS).status) == {"error"}


def test_a_range_predicts_its_midpoint():
    outcome = evaluate(
        model(lambda x, p: Result(low=0 * x.bond_length_mm, high=x.bond_length_mm)), LENGTHS
    )
    assert list(outcome.predicted) == [50, 100, 150, 200]


def test_an_assumed_value_is_recorded_where_it_was_used():
    declared = model(lambda x, p: x.assume("fc_mpa", 30, "typical"), optional=["fc_mpa"])
    table = pd.DataFrame({"bond_length_mm": [100, 100], "fc_mpa": [40, None]})
    outcome = evaluate(declared, table)
    assert list(outcome.predicted) == [40, 30]
    assert list(outcome.assumptions) == ["", "fc_mpa = 30 (typical)"]
    assert table["fc_mpa"].isna()[1]


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ({"required": ["bond_lenght_mm"]}, "Did you mean bond_length_mm"),
        ({"required": ["load_kn"]}, "the test's result"),
        ({"required": "fc_mpa"}, "a list"),
        ({"ranges": [Range("fc_mpa", 1, 2)]}, "not an input"),
        ({"parameters": [Parameter("k", 3.0, bounds=(0, 1))]}, "from 0 to 1"),
    ],
)
def test_a_wrong_declaration_is_refused(declared, message):
    with pytest.raises(ModelError, match=message):
        model(lambda x, p: x.bond_length_mm, **declared)


def test_parameters_are_parsed_from_text_and_checked():
    declared = model(
        lambda x, p: x.bond_length_mm * p.k * (2 if p.double else 1),
        parameters=[Parameter("k", 1), Parameter("double", False)],
    )
    assert (
        evaluate(declared.with_parameters({"k": "0.5", "double": "Yes"}), LENGTHS).predicted[0]
        == 100
    )
    for wrong in ({"k": "nan"}, {"k": "two"}, {"double": "perhaps"}, {"q": 1}):
        with pytest.raises(ModelError):
            declared.with_parameters(wrong)


def test_the_outcome_says_which_inputs_each_row_lacks():
    def compute(x, p):
        x.missing(~x.known("fct_mpa"), "needs fct_mpa: frp_width_mm is not enough")
        x.not_applicable(x.frp_width_mm > 90, "too wide")
        return x.frp_width_mm

    model = Model(
        id="made-up",
        kind="bond",
        required=["frp_width_mm"],
        optional=["fct_mpa", "fc_mpa"],
        compute=compute,
    )
    table = {"frp_width_mm": [np.nan, 50, 50, 100], "fct_mpa": [3, np.nan, 3, np.nan]}
    outcome = evaluate(model, table)
    assert {name: rows.tolist() for name, rows in outcome.missing_inputs.items()} == {
        "frp_width_mm": [True, False, False, False],
        "fct_mpa": [False, True, False, False],
    }
    part = outcome.take(np.array([False, True, True, False]))
    assert part.missing_inputs["fct_mpa"].tolist() == [True, False]
