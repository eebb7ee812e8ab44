"""Intermediate-crack debonding by Lu, Teng, Ye and Jiang (2007). N, mm and MPa.

Read from Yang's programs of the Hong Kong guideline. That the paper takes β_w and f_t from the
authors' bond law of 2005 is recalled.
"""

import numpy as np

from benchdb.adapter import Batch, Level, Model, Origin, Parameter, Parameters, Result, step

from ..bond.lu2005 import law
from ..section.specimens import OPTIONAL, REQUIRED
from . import loading, shared, short_plate


def compute(x: Batch, p: Parameters) -> Result:
    shared.assume_unanchored(x)
    loading.made_for_point_loads(x)
    beams = shared.specimens(x, p)
    root = np.sqrt(beams.plate_stiffness)
    tau = law.peak_stress(law.width_factor(shared.width_ratio(x, beams)), law.tensile_strength(x))
    l_ee = step("L_ee", 0.228 * root, "mm", "", "length over which a crack stresses the bond")
    alpha = step(
        "α", 3.41 * l_ee / loading.plated_length(x, "L_d"), "", "", "share of the shear force"
    )
    x.not_applicable(alpha >= 4.41, shared.TOO_SHORT)
    short_plate.check_length_factor(x, 1 - alpha / 4.41)
    strain = step("ε_db", p.coefficient * (4.41 - alpha) * tau / root, "", "", "debonding strain")
    result = shared.at_debonding(beams.section, strain)
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="lu2007-ic",
    kind="flexure",
    compute=compute,
    version="2",
    title="Lu et al. 2007, intermediate-crack debonding",
    citation="Lu, X. Z., Teng, J. G., Ye, L. P. and Jiang, J. J. (2007), Journal of Composites "
    "for Construction 11",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "fct_mpa"),
    scope=(*shared.BONDED_FRP, shared.UNANCHORED),
    ranges=shared.TESTED,
    parameters=(
        Parameter("coefficient", 0.114, "Leading coefficient.", bounds=(0.02, 0.5)),
        shared.CRUSHING,
    ),
    equations=(
        r"\varepsilon_{db} = 0.114\, (4.41 - \alpha) \frac{\tau_{max}}{\sqrt{E_f t_f}}, \quad"
        r" \alpha = 3.41 \frac{0.228 \sqrt{E_f t_f}}{L_d}",
        r"\tau_{max} = 1.5\, \beta_w f_t, \quad \beta_w = \sqrt{\frac{2.25 - b_f/b}{1.25 + b_f/b}}",
    ),
    assumptions=("L_d runs from the load to the plate's end.", *shared.SECTION_ASSUMPTIONS),
    level=Level.MEAN,
    origin=Origin.MEMORY,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
