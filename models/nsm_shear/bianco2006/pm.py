"""The proposed model of Bianco, Barros and Monti (2006), chapter 6, on top of cones.py."""

from dataclasses import replace

from benchdb.adapter import Batch, Level, Model, Origin, Parameter, Parameters, Result, Verification

from ..reinforcement import REPORT, SCOPE
from . import cracked_web
from .angle_law import NO_LAW, LawParameter
from .cones import MODES, CrackPlanes
from .crack_picture import draw
from .cracked_web import Tally


def compute(x: Batch, p: Parameters) -> Result:
    """V_f of each layout (Eq. 6.13 for strips, Eq. 7.1 for rods)."""
    planes = CrackPlanes(x, p)
    tally = Tally(len(x), MODES)
    for layout in planes.layouts:
        tally.open(layout.name)
        for crossing in planes.crossings(layout):
            tally.add(layout.name, crossing.rows, crossing.web, crossing.limits)
            tally.list_strips(layout.name, crossing.limits, crossing.length, crossing.area)
    x.not_applicable(
        planes.open_section,
        "the crack cuts a concrete cone in an open curve, not an ellipse: the FRP and the crack "
        "must meet at more than the cone's angle",
    )
    return tally.result({})


PM = Model(
    id="bianco2006-pm",
    kind="shear",
    compute=compute,
    explain=draw,
    title="Bianco et al. 2006, proposed model",
    citation=f"{REPORT}, chapter 6.",
    required=(*cracked_web.REQUIRED, "web_width_mm"),
    optional=(*cracked_web.OPTIONAL, "fct_mpa", "stirrup_spacing_mm"),
    scope=SCOPE,
    ranges=cracked_web.RANGES,
    parameters=(
        *cracked_web.PARAMETERS,
        Parameter("cone_angle_factor", 1.0, "Multiplies every cone's angle.", bounds=(0.3, 1.35)),
        LawParameter(
            "cone_angle_law",
            NO_LAW,
            "The cone's angle against bond length, in place of Eq. 6.7: mm:degrees points such "
            "as '30:32, 150:25', or one angle.",
        ),
        LawParameter(
            "stirrup_law",
            NO_LAW,
            "The cone's angle against the distance along the crack to the nearest stirrup (§6.2): "
            "mm:degrees points such as '0:15, 100:28', or factors such as '0:0.6x, 100:1x'.",
        ),
    ),
    equations=(
        r"V_{f,k} = 2\sin\beta \sum_{i=1}^{N_{f,k}} \min\{2(a_f + b_f)\,L_{fi}\,\tau_b(L_{fi});\ "
        r"a_f b_f f_{fu};\ A_i f_{ctm}\sin(\theta + \beta)\}",
        *cracked_web.EQUATIONS,
        r"\alpha_f(L) = \begin{cases} 32.31^\circ & L \le 30 \\ 33.973^\circ - 0.0587^\circ L "
        r"& 30 < L \le 150 \\ 25.17^\circ & L > 150 \end{cases}",
        r"A_i = \int_{\{0 \le X \le h_w/\sin\theta,\ Y_i = \max_j Y_j\}} "
        r"\min\{Y_i(X);\ b_w/2\}\,dX",
    ),
    assumptions=(
        *cracked_web.ASSUMPTIONS,
        "Concrete fractures on a semi-cone whose tip is the end of the strip's bond length.",
        "Where cones overlap, a strip has the part of the crack plane in which its own "
        "semi-ellipse is on top, as far as the web's mid-plane.",
        "Stirrups have no effect unless stirrup_law is given: the report gives no such law.",
    ),
    level=Level.MEAN,
    origin=Origin.ORIGINAL,
    checks=cracked_web.CHECKS,
    verification=Verification.PUBLISHED,
    verified_against="The report's Table 7.1 to 0.05 kN, Table 7.5 to 0.5 %, Table 7.2 and the "
    "overlaps of Appendix E; random geometries against numerical integration.",
    fitted_on=("bianco2006-bond",),
    sensitive_to={"assumed crack angle": "crack_angle_deg"},
)

PM_45 = replace(
    PM.with_parameters({"measured_crack": False}),
    id="bianco2006-pm-45",
    title="Bianco et al. 2006, proposed model with a 45° crack",
    verified_against="The report's Table 7.5 to 0.5 %, and Table 7.3 once a slip in that table is "
    "allowed for.",
    sensitive_to={},
)
