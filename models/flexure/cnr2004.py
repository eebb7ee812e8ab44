"""Flexural strength by CNR-DT 200/2004, limited by intermediate debonding. N, mm and MPa.

Equation numbers are those of Bianco, Barros and Monti (2006).
"""

import numpy as np

from benchdb.adapter import (
    Batch,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    step,
)

from ..bond.cnr2004 import law
from ..concrete import measured_or_derived_fct
from ..section.specimens import OPTIONAL, REQUIRED
from . import loading, shared, short_plate


def compute(x: Batch, p: Parameters) -> Result:
    shared.ignore_anchorage(x)
    beams = shared.factored(shared.specimens(x, p), rupture=p.gamma_f)
    modulus, thickness = np.asarray(beams.section.plate.modulus), beams.plate_thickness
    fct = measured_or_derived_fct(x)
    k_f = law.width_factor(beams.plate_width, shared.width_ratio(x, beams))
    energy = law.fracture_energy(x.fc_mpa, fct, k_f, p.k_g)
    f_fdd = law.debonding_stress(modulus, thickness, energy) / (p.gamma_f * np.sqrt(p.gamma_c))
    beta_l = law.length_factor(
        loading.bond_length(x) / law.effective_length(modulus, thickness, fct)
    )
    short_plate.check_length_factor(x, beta_l)
    f_fdd *= beta_l
    f_fdd_2 = step("f_fdd,2", p.k_cr * f_fdd, "MPa", "3.43", "intermediate debonding strength")
    result = shared.at_debonding(beams.section, f_fdd_2 / modulus)
    return short_plate.checked(x, beams.section, result)


def _level(p: Parameters) -> str:
    return Level.DESIGN if p.gamma_f * p.gamma_c > 1 else Level.CHARACTERISTIC


MODEL = Model(
    id="cnr2004-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="CNR-DT 200/2004, flexure",
    citation="National Research Council of Italy (2004), CNR-DT 200, as given in Bianco, Barros "
    "and Monti (2006), report 06-DEC/E-18, University of Minho, Eq. 3.38–3.43.",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "fct_mpa"),
    scope=shared.BONDED_FRP,
    ranges=(law.SOUND_CONCRETE, *shared.TESTED),
    parameters=(
        Parameter("k_cr", 3.0, "Intermediate over end debonding strength.", bounds=(1.0, 8.0)),
        law.K_G,
        shared.GAMMA_F,
        Parameter("gamma_c", 1.0, "Concrete's partial factor in Eq. 3.38.", bounds=(1.0, 2.0)),
        shared.CRUSHING,
    ),
    equations=(
        r"\varepsilon_f \le \min\left(\frac{k_{cr} f_{fdd}\, \lambda (2 - \lambda)}{E_f},"
        r"\ \varepsilon_{fu}\right), \quad \lambda = \min(L_f/L_e,\ 1)",
        *law.EQUATIONS,
    ),
    assumptions=(
        shared.overpredicts(54),
        "The mean concrete strength stands for f_ck; k_G = 0.03 is still a characteristic value.",
        "The bond length runs from the most loaded section to the plate's end.",
        "End debonding (mode 1) is not checked, and anchors are given no credit.",
        *shared.SECTION_ASSUMPTIONS,
    ),
    level_from=_level,
    origin=Origin.REPORT,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
