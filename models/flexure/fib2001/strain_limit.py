"""Approach 1 of fib Bulletin 14: peeling at flexural cracks as a strain limit."""

from benchdb.adapter import Batch, Level, Model, Origin, Parameter, Parameters, Result

from ...section.specimens import OPTIONAL, REQUIRED
from .. import anchorage, shared, short_plate
from . import common


def compute(x: Batch, p: Parameters) -> Result:
    shared.ignore_anchorage(x)
    beams = shared.factored(shared.specimens(x, p), rupture=p.gamma_f)
    end = common.end_moment(x, p, beams)
    result = shared.at_debonding(beams.section, p.strain_limit, "A.1", end)
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="fib14-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="fib Bulletin 14, flexure (strain limit)",
    citation=f"{common.CITATION}, §4.4.2.2 and Appendix A.1",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "fct_mpa"),
    scope=shared.BONDED_FRP,
    ranges=shared.TESTED,
    parameters=(
        Parameter(
            "strain_limit", 0.0065, "The bulletin gives 0.0065 to 0.0085.", bounds=(0.002, 0.02)
        ),
        anchorage.END_CHECK,
        shared.GAMMA_F,
        shared.CRUSHING,
    ),
    equations=(r"\varepsilon_f \le \min(\varepsilon_{f,lim},\ \varepsilon_{fu}/\gamma_f)",),
    assumptions=(
        "Approach 1 at the low end of its range, which has no stated fractile.",
        shared.END_ON_REQUEST,
        *shared.SECTION_ASSUMPTIONS,
    ),
    level=Level.NOMINAL,
    origin=Origin.ORIGINAL,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
    sensitive_to={"chosen strain limit": "", "omitted end check": ""},
)
