"""Approach 3 of fib Bulletin 14: a limit on the shear stress at the interface. N, mm and MPa."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    least,
    level_parameter,
    step,
)

from ... import factors
from ...concrete import characteristic_fct
from ...section.specimens import OPTIONAL, REQUIRED
from ...section.states import at_ultimate, at_yield
from .. import anchorage, shared, short_plate
from ..loading import MomentDiagram, read_diagram
from . import common


def _yielded_limit(diagram: MomentDiagram, shear: Floats, yield_moment: Floats) -> Floats:
    """The greatest moment when the first section that has yielded carries this shear force."""
    # Under a uniform load that section has V = (2M/reach)·√(1 − M_y/M).
    uniform = (yield_moment + np.hypot(yield_moment, shear * diagram.reach)) / 2
    return np.where(diagram.uniform > 0, uniform, np.maximum(yield_moment, shear * diagram.reach))


def compute(x: Batch, p: Parameters) -> Result:
    beams, diagram = common.specimens(x, p), read_diagram(x)
    section, gamma_c = beams.section, factors.factor(p, "gamma_c")
    steel, plate = section.steel, section.plate
    f_cbd = step(
        "f_cbd", p.coefficient * characteristic_fct(x) / gamma_c, "MPa", "A3-2", "bond strength"
    )
    yielded = f_cbd * 0.95 * x.depth_mm * beams.plate_width
    elastic = yielded * (1 + steel.area * steel.modulus / (plate.area * plate.modulus))
    step("V_el", elastic, "N", "A3-4a", "greatest shear force where the steel is elastic")
    step("V_y", yielded, "N", "A3-4b", "greatest shear force where it has yielded")

    yielding = at_yield(section)
    yield_moment = np.where(yielding.crushed, np.inf, yielding.moment)
    step("M_y", yield_moment, "Nmm", "", "yield moment")
    limits = {
        "elastic steel": elastic / diagram.slope(np.nan_to_num(x.plate_end_distance_mm)),
        "yielded steel": _yielded_limit(diagram, yielded, yield_moment),
    }
    sooner = {
        "ic-debonding": least("M_db", limits, "Nmm", "A3-4", "moment at peeling"),
        "end-debonding": common.end_moment(x, p, beams, gamma_c),
    }
    result = shared.result_of(at_ultimate(section), "frp-rupture", sooner, bond_strength_mpa=f_cbd)
    factors.need_fibre(x, p, result.mode == "frp-rupture")
    return short_plate.checked(x, section, result)


MODEL = Model(
    id="fib14-matthys-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="fib Bulletin 14, flexure (approach 3, Matthys)",
    citation=f"{common.CITATION}, Appendix A.3",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "fct_mpa"),
    scope=(*shared.BONDED_FRP, shared.REINFORCED),
    ranges=shared.TESTED,
    parameters=(
        level_parameter("characteristic", "design"),
        Parameter("coefficient", 1.8, "Bond strength over f_ctk.", bounds=(0.2, 5)),
        anchorage.END_CHECK,
        common.GAMMA_BOND,
        factors.APPLICATION,
        factors.FCK_MARGIN,
        shared.CRUSHING,
    ),
    equations=(
        r"\frac{V}{0.95\, d\, b_f \left(1 + \frac{A_s E_s}{A_f E_f}\right)} \le f_{cbd}"
        r" \quad (M < M_y), \quad \frac{V}{0.95\, d\, b_f} \le f_{cbd} \quad (M \ge M_y)",
        r"f_{cbd} = 1.8\, f_{ctk}/\gamma_c, \quad f_{ctk} = 0.7 f_{ct}",
    ),
    assumptions=(
        shared.overpredicts(75),
        shared.END_ON_REQUEST,
        shared.EUROCODE_DESIGN,
        *shared.SECTION_ASSUMPTIONS,
    ),
    origin=Origin.ORIGINAL,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
    sensitive_to={"omitted end check": ""},
)
