"""The design level asks for the fibre only where it matters. The specimens are made up."""

import numpy as np
import pytest
from pytest import approx

from benchdb.adapter import evaluate
from benchdb.scoring.registry.loading import load_registry
from tests.bond.joints import PLATE
from tests.eb_shear.beams import BEAM as WEB
from tests.flexure.beams import BEAM

DESIGN = {
    name: model.with_parameters({"level": "design"})
    for name, model in load_registry().models.items()
    if "exposure" in model.values or "application" in model.values
}
SPECIMENS = {
    "bond": [PLATE],
    "shear": [WEB, WEB | {"scheme": "wrap"}],
    "flexure": [BEAM, BEAM | {"technique": "NSM", "frp_width_mm": 15}],
}


def test_a_joint_of_unknown_strength_needs_no_fibre():
    joint = {"technique": "EB", "fc_mpa": 30, "concrete_width_mm": 150, "bond_length_mm": 100}
    joint |= {"frp_width_mm": 50, "frp_thickness_mm": 0.165, "frp_modulus_gpa": 230}
    energy = (5 / 4) ** 0.5 * 0.037 * (30 * 0.3 * 22 ** (2 / 3)) ** 0.5
    force = 50 * (2 * 230_000 * 0.165 * energy) ** 0.5 / 1.2
    outcome = evaluate(DESIGN["cnr2013-bond"], joint)
    assert (outcome.status, outcome.predicted) == ("ok", approx(force / 1000))


@pytest.mark.parametrize("name", DESIGN)
def test_a_prediction_without_the_fibre_holds_for_any_fibre(name):
    model, statuses = DESIGN[name], set()
    for specimen in SPECIMENS[model.kind]:
        table = specimen | {"frp_strength_mpa": np.geomspace(100, 5000, 60)}
        unknown = evaluate(model, table | {"frp_material": None})
        scored = np.isfinite(unknown.predicted)
        for fibre in ("CFRP", "GFRP"):
            known = evaluate(model, table | {"frp_material": fibre})
            assert unknown.predicted[scored] == approx(known.predicted[scored])
        statuses |= {"scored" if row else "" for row in scored} | set(unknown.reason)
    assert {"scored", "needs frp_material"} <= statuses
