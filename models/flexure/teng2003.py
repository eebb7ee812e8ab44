"""Intermediate-crack debonding by Teng, Smith, Yao and Chen (2003). N, mm and MPa."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
)

from ..bond.chenteng2001 import law
from ..section.specimens import OPTIONAL, REQUIRED
from . import loading, shared, short_plate


def compute(x: Batch, p: Parameters) -> Result:
    shared.assume_unanchored(x)
    beams = shared.specimens(x, p)
    plate, thickness = beams.section.plate, beams.plate_thickness
    modulus = np.asarray(plate.modulus)
    stress = law.debonding_stress(
        modulus, thickness, x.fc_mpa, shared.width_ratio(x, beams), p.alpha
    )
    length_ratio = loading.bond_length(x) / law.effective_length(modulus, thickness, x.fc_mpa)
    beta_l = law.length_factor(length_ratio, "sine")
    short_plate.check_length_factor(x, beta_l)
    stress = stress * beta_l
    # A steel plate that yields below this stress never reaches it.
    strain = np.where(stress > plate.yield_stress, np.inf, stress / modulus)
    result = shared.at_debonding(beams.section, strain)
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="teng2003-ic",
    kind="flexure",
    compute=compute,
    version="2",
    title="Teng et al. 2003, intermediate-crack debonding",
    citation="Teng, J. G., Smith, S. T., Yao, J. and Chen, J. F. (2003), Intermediate "
    "crack-induced debonding in RC beams and slabs, Construction and Building Materials 17",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored"),
    scope=(shared.STRENGTHENED, shared.EXTERNAL, shared.UNANCHORED),
    ranges=shared.TESTED,
    parameters=(
        Parameter("alpha", 0.48, "Coefficient α; 0.48 is meant for design.", bounds=(0.2, 2.0)),
        shared.CRUSHING,
    ),
    equations=(
        r"\sigma_{db} = \alpha\, \beta_w \beta_L \sqrt{\frac{E_f \sqrt{f_c}}{t_f}}, \quad"
        r" \beta_w = \sqrt{\frac{2 - b_f/b}{1 + b_f/b}}",
        r"\beta_L = \sin\left(\frac{\pi}{2} \min(L/L_e,\ 1)\right), \quad"
        r" L_e = \sqrt{E_f t_f / \sqrt{f_c}}",
    ),
    assumptions=(
        "α = 0.48 is a lower bound for design, so the prediction is meant to be low.",
        "The steps have the equation numbers of chenteng2001-bond.",
        "The bond length runs from the most loaded section to the plate's end.",
        *shared.SECTION_ASSUMPTIONS,
    ),
    level=Level.CHARACTERISTIC,
    origin=Origin.MEMORY,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
