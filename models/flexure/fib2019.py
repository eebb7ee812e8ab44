"""Intermediate-crack debonding by fib Bulletin 90's simplified method, recalled. N, mm and MPa."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    level_parameter,
    step,
)

from .. import factors
from ..bond.fib2019 import law
from ..section.specimens import OPTIONAL, REQUIRED
from . import shared, short_plate


def compute(x: Batch, p: Parameters) -> Result:
    shared.ignore_anchorage(x)
    beams = shared.eurocode_specimens(x, p, factors.factor(p, "gamma_f"))
    modulus = np.asarray(beams.section.plate.modulus)
    k_b = law.width_factor(shared.width_ratio(x, beams))
    bond = law.debonding_stress(
        modulus, beams.plate_thickness, x.fc_mpa, k_b, law.coefficient(p.level)
    )
    k_cr = p.k_cr if p.level == Level.MEAN else p.k_cr_characteristic
    stress = k_cr * bond / factors.factor(p, "gamma_fb")
    step("f_fb,IC", stress, "MPa", "", "intermediate debonding stress")
    result = shared.at_debonding(beams.section, stress / modulus)
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="fib90-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="fib Bulletin 90, flexure (simplified method)",
    citation="fib Task Group 5.1 (2019), Bulletin 90",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored"),
    scope=shared.BONDED_FRP,
    ranges=shared.TESTED,
    parameters=(
        level_parameter("mean", "characteristic", "design"),
        Parameter("k_cr", 2.1, "Intermediate over end debonding stress.", bounds=(0.5, 6)),
        Parameter("k_cr_characteristic", 1.8, "The same below the mean level."),
        Parameter("gamma_fb", 1.5, "Design: γ_fb on debonding."),
        Parameter("gamma_f", 1.25, "Design: γ_f on rupture."),
        factors.FCK_MARGIN,
        shared.CRUSHING,
    ),
    equations=(
        r"\varepsilon_f \le \frac{k_{cr} k\, k_b}{\gamma_{fb}} \sqrt{\frac{2 f_c^{2/3}}{E_f"
        r" t_f}}, \quad"
        r" k_b = \sqrt{\frac{2 - b_f/b}{1 + b_f/b}} \ge 1, \quad k = 0.25 \ \text{(mean)}, \ 0.17",
    ),
    assumptions=(
        "The plate's end is not checked, and anchors are given no credit.",
        shared.EUROCODE_DESIGN,
        *shared.SECTION_ASSUMPTIONS,
    ),
    origin=Origin.MEMORY,
    current_code=True,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
