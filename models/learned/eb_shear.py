"""Shear contribution of externally bonded FRP: a published model with a trained correction."""

from benchdb.adapter import Scope

from ..eb_shear import aci2017, chenteng2003, cnr2004, fib2001, fib2019, gb2010, mofidi2011
from .correction import Term
from .shared import corrected, power, switch

MODEL = corrected(
    "benchdb-eb-shear",
    "benchdb, trained on EB shear tests",
    "V_f",
    bases=[m.MODEL for m in (chenteng2003, fib2001, cnr2004, gb2010)],
    rivals=[m.MODEL for m in (aci2017, fib2019, mofidi2011)],
    features=(
        *("fc_mpa", "web_width_mm", "depth_mm", "a_over_d", "frp_rigidity", "frp_rupture_strain"),
        *("stirrup_ratio", "scheme", "frp_angle_deg", "frp_material"),
    ),
    terms=(
        # The more the FRP adds to what the concrete carries, the less of it is realised.
        Term(
            "(V_f0 / (b_w d √f_c))",
            lambda x, base: 1000 * base / (x.web_width_mm * x.depth_mm * x.fc_mpa**0.5),
            "√MPa",
        ),
        power("E_f ρ_f", "frp_rigidity", "MPa"),
        power("f_c", "fc_mpa", "MPa"),
        power("d", "depth_mm", "mm"),
        power("(a/d)", "a_over_d"),
        power("ε_fu", "frp_rupture_strain", "‰"),
        power("β", "frp_angle_deg", "deg"),
        Term(
            "(1 + E_s ρ_sw / (E_f ρ_f))",
            lambda x, base: 1 + 200_000 * (x.stirrup_ratio / 100) / x.frp_rigidity,
        ),
        Term("it has stirrups", lambda x, base: x.stirrup_ratio > 0, switch=True),
        switch("wrapped", "scheme", "wrap"),
        switch("side-bonded", "scheme", "side"),
        switch("CFRP", "frp_material", "CFRP"),
    ),
    scope=[Scope("for FRP without anchors", lambda x: (x.anchored == 1) & (x.scheme != "wrap"))],
    version="2",
)
