"""Oller's (2005) peeling criterion for externally bonded laminates and plates."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Range,
    Result,
    Verification,
    level_parameter,
    step,
)

from ...section.specimens import OPTIONAL, REQUIRED
from .. import shared, short_plate
from ..crack_spacing import CRACKING_FACTOR
from ..shared import KNM
from . import bond_law as law
from . import checks
from .beams import SPACING_RULES, read_beams
from .picture import explain

CHARACTERISTIC_FACTOR = 1.15

_END_CHECK = np.array(["not checked", "holds", "local debonding", "governs"], dtype=object)


def compute(x: Batch, p: Parameters) -> Result:
    shared.assume_unanchored(x)
    beams = read_beams(x, p)
    section, envelope, diagram = beams.section, beams.envelope, beams.diagram
    at_cracks, crack = checks.check_cracks(envelope, diagram, exact=p.envelope == "exact")
    step("x_J", crack, "mm", "", "worst crack, from the support")
    step("M_cracks", at_cracks, "Nmm", "5.51, 5.52", "greatest moment when it meets the envelope")

    checked = x.known("plate_end_distance_mm")
    x.note(~checked, "the laminate end was not checked: plate_end_distance_mm is not reported")
    cracking = checks.end_cracking_moment(section, beams.fctm, p.cracking_factor)
    step(
        "M_cr,end",
        cracking,
        "Nmm",
        "",
        "cracking moment that places the first crack",
        where=checked,
    )
    first_crack = diagram.position(cracking / at_cracks)
    cracks = checks.end_cracks(first_crack, x.plate_end_distance_mm, envelope.spacing)
    end = checks.check_end(section, envelope, diagram, cracks, at_cracks)

    classic = np.isclose(at_cracks, envelope.ultimate_moment, rtol=1e-9)
    moment = end.moment / _divisor(p)
    step("M_k", moment, "Nmm", "", "divided by the characteristic factor", where=_divisor(p) != 1)
    result = Result(
        moment / KNM,
        mode=np.where(end.governs, "end", np.where(classic, "classic flexure", "cracks")),
        details={
            "crack_spacing_mm": envelope.spacing,
            "yield_moment_knm": np.where(beams.steel_yields, envelope.yield_moment / KNM, np.nan),
            "ultimate_moment_knm": envelope.ultimate_moment / KNM,
            "cracks_moment_knm": at_cracks / KNM,
            "end_check": _END_CHECK[np.sum([checked, end.debonds_locally, end.governs], axis=0)],
        },
    )
    return short_plate.checked(x, section, result, 1 / _divisor(p))


def _divisor(p: Parameters) -> float:
    by_level = CHARACTERISTIC_FACTOR if p.level == Level.CHARACTERISTIC else 1.0
    return float(by_level * p.characteristic_factor)


def _level(p: Parameters) -> str:
    return Level.CHARACTERISTIC if _divisor(p) >= CHARACTERISTIC_FACTOR else Level.MEAN


MODEL = Model(
    id="oller2005",
    kind="flexure",
    compute=compute,
    explain=explain,
    version="3",
    title="Oller 2005, peeling criterion",
    citation="Oller, E. (2005), doctoral thesis, chapter 5: Proposal for design or verification "
    "criteria for beams subjected to transverse loads.",
    required=REQUIRED,
    optional=(
        *OPTIONAL,
        "anchored",
        "fct_mpa",
        "crack_spacing_mm",
        "bar_diameter_mm",
        "cover_mm",
    ),
    scope=(shared.STRENGTHENED, shared.EXTERNAL, shared.UNANCHORED, shared.REINFORCED),
    # She leaves out high-strength concrete without a figure: this is class C50/60's mean strength.
    ranges=(Range("fc_mpa", high=58), *shared.TESTED),
    parameters=(
        level_parameter("mean", "characteristic"),
        Parameter(
            "envelope",
            "key-points",
            "The polygon of §5.2.4, which her statistics use, or the curve of §5.2.2.",
            choices=("key-points", "exact"),
        ),
        Parameter(
            "crack_spacing",
            "fib14",
            "How the crack spacing is estimated.",
            choices=tuple(SPACING_RULES),
        ),
        Parameter(
            "measured_spacing", True, "Use a test's measured crack spacing where it has one."
        ),
        Parameter(
            "characteristic_factor",
            1.0,
            "Divides the prediction, as the characteristic level does by 1.15.",
            bounds=(0.5, 3.0),
        ),
        Parameter(
            "cracking_factor",
            CRACKING_FACTOR,
            "M_cr over f_ctm·W in the end check.",
            bounds=(0.5, 3.0),
        ),
        *law.PARAMETERS,
        shared.CRUSHING,
    ),
    equations=(
        r"P_{max}(L) = \frac{\tau_{LM} b_L}{\Omega_2} \sin\min(\Omega_2 L,\ \pi/2), \quad"
        r" \Omega_2^2 = \frac{\tau_{LM}}{(s_{L0} - s_{LM}) E_L t_L}",
        r"F_J - F_I \cos(\Omega_2 L_b) \le P_{max}(L_b), \quad L_b = \min\left(s_{cr},\ "
        r"\frac{1}{\Omega_2} \arcsin\frac{\tau_{LM} b_L}{\Omega_2 F_J}\right)",
        r"F z_L = \max\left(M \left(1 - \frac{f_y A_s z_s}{M_y}\right),\ M - f_y A_s z_s\right),"
        r" \quad M_I = M_J - V_J s_{cr} - q s_{cr}^2 / 2",
        r"M_J \le \min\left(M_u,\ \frac{2 s_{L0}}{s_{cr}} E_L A_L z_L + f_y A_s z_s\right)",
        r"\text{end:}\quad F_J \le P_{max}(L_{b,end}) \quad\text{or}\quad F_H \le P_{max}(s_{cr})",
    ),
    assumptions=(
        "The bond law and its two coefficients are reconstructed from the worked examples.",
        "Concrete tension between cracks is neglected (κ = 0), as in her §5.2.4.",
        "Lever arms are those at the yield of the tension steel.",
        *shared.SECTION_ASSUMPTIONS,
    ),
    level_from=_level,
    origin=Origin.RECONSTRUCTION,
    checks=__file__,
    verification=Verification.BACK_CALCULATED,
    verified_against="The examples of §5.2.3, §5.3 and §5.5. The bond law's constants and Beam 2's "
    "section were back-calculated from them.",
)
