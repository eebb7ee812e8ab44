"""Intermediate-crack debonding by GB 50608-2010. N, mm and MPa.

Read from Yang's FRP_reliability, which has no equation numbers and no values for γ_f and γ_b.
"""

from dataclasses import replace

import numpy as np

from benchdb.adapter import Batch, Level, Model, Origin, Parameters, Result, step

from .. import factors
from ..bond.lu2005.law import width_factor
from ..concrete import gb_fct
from ..section.specimens import OPTIONAL, REQUIRED
from . import loading, shared, short_plate


def compute(x: Batch, p: Parameters) -> Result:
    shared.ignore_anchorage(x)
    beams = shared.factored(shared.specimens(x, p), rupture=p.gamma_f)
    length = loading.plated_length(x, "L_d")
    beta_w = width_factor(shared.width_ratio(x, beams))
    long_plate = 1.1 / np.sqrt(beams.plate_stiffness)
    strain = (long_plate - 0.2 / length) * beta_w * gb_fct(x) / p.gamma_b
    x.not_applicable(strain <= 0, shared.TOO_SHORT)
    short_plate.check_length_factor(x, 1 - 0.2 / length / long_plate)
    result = shared.at_debonding(beams.section, step("ε_db", strain, "", "", "debonding strain"))
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="gb50608-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="GB 50608-2010, flexure",
    citation="GB 50608-2010, Technical code for infrastructure application of FRP composites",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "fct_mpa"),
    scope=shared.BONDED_FRP,
    ranges=shared.TESTED,
    parameters=(*factors.GB_2010, replace(shared.CRUSHING, default=0.0033)),
    equations=(
        r"\varepsilon_f \le \left(\frac{1.1}{\sqrt{E_f t_f}} - \frac{0.2}{L_d}\right)"
        r" \frac{\beta_w f_t}{\gamma_b}, \quad \beta_w = \sqrt{\frac{2.25 - b_f/b}{1.25 + b_f/b}}",
    ),
    assumptions=(
        "Section analysis stands in for the code's corrected stress block.",
        "The plate's end is not checked, and anchors are given no credit.",
        *shared.SECTION_ASSUMPTIONS,
    ),
    level=Level.NOMINAL,
    origin=Origin.IMPLEMENTATION,
    current_code=True,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
