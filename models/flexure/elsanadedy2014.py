"""Intermediate-crack debonding by Elsanadedy et al. (2014), recalled. N, mm and MPa."""

from benchdb.adapter import Batch, Level, Model, Origin, Parameter, Parameters, Result, step

from ..section.specimens import OPTIONAL, REQUIRED
from . import shared, short_plate


def compute(x: Batch, p: Parameters) -> Result:
    shared.assume_unanchored(x)
    beams = shared.specimens(x, p)
    steel, stiffness, ratio = (
        beams.section.steel,
        beams.plate_stiffness,
        shared.width_ratio(x, beams),
    )
    yield_strain = step("ε_y", steel.yield_stress / steel.modulus, "", "", "steel's yield strain")
    rho = step("ρ_s", x.steel_area_mm2 / (x.width_mm * x.depth_mm), "", "", "steel ratio")
    strain = (
        p.coefficient
        * ((2 - ratio) / (1 + ratio)) ** 0.1
        * (yield_strain / stiffness) ** 0.4
        * (6.5 + stiffness / 135_000)
        * rho**0.05
        * x.fc_mpa**0.1
    )
    result = shared.at_debonding(beams.section, step("ε_db", strain, "", "", "debonding strain"))
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="elsanadedy2014-ic",
    kind="flexure",
    compute=compute,
    version="2",
    title="Elsanadedy et al. 2014, intermediate-crack debonding",
    citation="Elsanadedy, H. M., Abbas, H., Al-Salloum, Y. A. and Almusallam, T. H. (2014), "
    "Journal of Composites for Construction 18",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored"),
    scope=(*shared.BONDED_FRP, shared.UNANCHORED, shared.REINFORCED),
    ranges=shared.TESTED,
    parameters=(
        Parameter("coefficient", 1.0, "Multiplies the strain.", bounds=(0.2, 5)),
        shared.CRUSHING,
    ),
    equations=(
        r"\varepsilon_{db} = \left(\frac{2 - b_f/b}{1 + b_f/b}\right)^{0.1}"
        r" \left(\frac{\varepsilon_y}{E_f t_f}\right)^{0.4}"
        r" \left(6.5 + \frac{E_f t_f}{135000}\right) \rho_s^{0.05} f_c^{0.1}",
    ),
    assumptions=(shared.FITTED_TO_BEAMS, *shared.SECTION_ASSUMPTIONS),
    level=Level.NOMINAL,
    origin=Origin.MEMORY,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
