"""Intermediate-crack debonding by Said and Wu (2008). N, mm and MPa.

The constants agree with those of Yang's FRP_reliability.
"""

from benchdb.adapter import (
    Batch,
    Floats,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    step,
)

from ..section.specimens import OPTIONAL, REQUIRED
from . import shared, short_plate


def debonding_strain(fc: Floats, stiffness: Floats, p: Parameters) -> Floats:
    """The FRP's strain at debonding, from E_f·t_f in N/mm."""
    strain: Floats = p.coefficient * fc**p.concrete_exponent / stiffness**p.stiffness_exponent
    return step("ε_db", strain, "", "", "debonding strain")


def compute(x: Batch, p: Parameters) -> Result:
    shared.assume_unanchored(x)
    beams = shared.specimens(x, p)
    result = shared.at_debonding(
        beams.section, debonding_strain(x.fc_mpa, beams.plate_stiffness, p)
    )
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="saidwu2008-ic",
    kind="flexure",
    compute=compute,
    version="2",
    title="Said and Wu 2008, intermediate-crack debonding",
    citation="Said, H. and Wu, Z. (2008), Evaluating and proposing models of predicting IC "
    "debonding failure, Journal of Composites for Construction 12",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored"),
    scope=(*shared.BONDED_FRP, shared.UNANCHORED),
    ranges=shared.TESTED,
    parameters=(
        Parameter("coefficient", 0.23, "Leading coefficient.", bounds=(0.02, 2.0)),
        Parameter("concrete_exponent", 0.2, "Exponent of f_c.", bounds=(0.0, 0.7)),
        Parameter("stiffness_exponent", 0.35, "Exponent of E_f·t_f.", bounds=(0.1, 0.6)),
        shared.CRUSHING,
    ),
    equations=(
        r"\varepsilon_{db} = 0.23\, \frac{f_c^{0.2}}{(E_f t_f)^{0.35}} \le \varepsilon_{fu}",
    ),
    assumptions=(
        shared.FITTED_TO_BEAMS,
        *shared.SECTION_ASSUMPTIONS,
    ),
    level=Level.MEAN,
    origin=Origin.IMPLEMENTATION,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
