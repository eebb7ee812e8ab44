"""Peak pull-out load of an NSM strip from Sena-Cruz and Barros's local bond–slip law. N and mm."""

import numpy as np

from benchdb.adapter import (
    Batch,
    Case,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Picture,
    Range,
    Result,
    step,
)

from . import joint
from .pullout import peak_force


def compute(x: Batch, p: Parameters) -> Result:
    joint.made_for(x, "CFRP")
    area = joint.strip_area(x)
    edges = x.frp_thickness_mm if p.perimeter == "full" else 0.0
    peak_flow = 2 * (x.frp_width_mm + edges) * p.peak_stress
    step("q_m", peak_flow, "N/mm", "2.1", "peak bond force on a unit length")
    # The length over which the bond equation takes its scaled form, u'' = t(u).
    unit_length = np.sqrt(1000 * x.frp_modulus_gpa * area * p.peak_slip / peak_flow)
    step("L_0", unit_length, "mm", "", "length scale of the bond equation")
    scaled = peak_force(x.bond_length_mm / unit_length, p.alpha, p.alpha_post)
    step("n", scaled, "", "", "scaled peak load, solved numerically")
    x.failed(np.isnan(scaled), "the bond is too long for so flexible a strip: check the units")
    return joint.weakest(x, area, {"debonding": scaled * peak_flow * unit_length})


def explain(case: Case) -> list[Picture]:
    return joint.strength_against_length(MODEL, case)


MODEL = Model(
    id="senacruz2004-bond",
    kind="bond",
    compute=compute,
    explain=explain,
    title="Sena-Cruz and Barros, local bond–slip law",
    citation="Sena-Cruz and Barros (2004), Journal of Composites for Construction 8(6), 519–527, "
    f"as given in {joint.REPORT}, Eq. 2.1 and Table 2.1",
    required=(*joint.STRIP, "frp_modulus_gpa"),
    optional=(*joint.OPTIONAL, "fc_mpa"),
    scope=(*joint.NSM_ONLY, joint.NO_RODS),
    ranges=(Range("fc_mpa", 30, 70), *joint.TESTED_GROOVE_STRIPS),
    parameters=(
        Parameter("peak_stress", 19.81, "Peak bond stress τ_m.", "MPa", bounds=(2, 50)),
        Parameter("peak_slip", 0.25, "Slip δ_m at that stress.", "mm", bounds=(0.02, 2)),
        Parameter("alpha", 0.21, "Exponent α of the rising branch.", bounds=(0.01, 1)),
        Parameter("alpha_post", 0.32, "Exponent α' of the falling branch.", bounds=(0, 0.9)),
        Parameter(
            "perimeter",
            "faces",
            "What is bonded: the two faces, as in the law's calibration, or the edges too.",
            choices=("faces", "full"),
        ),
    ),
    equations=(
        r"\tau = \tau_m (\delta/\delta_m)^{\alpha} \ (\delta \le \delta_m), \quad"
        r" \tau = \tau_m (\delta/\delta_m)^{-\alpha'} \ (\delta > \delta_m)",
        r"\frac{d^2\delta}{dx^2} = \frac{2\, \tau(\delta)}{E_f t_f}, \quad \delta'(0) = 0",
        r"P = \max_{\delta(0)}\ E_f b_f t_f\, \delta'(L_b)",
    ),
    assumptions=(
        "The strip is elastic, and the concrete and adhesive are rigid outside the bond–slip law.",
        "The law acts on the strip's two faces, as recalled from its calibration.",
        "The concrete does not fail.",
        joint.RUPTURE_CAP,
    ),
    level=Level.MEAN,
    origin=Origin.REPORT,
    checks=__file__,
    verified_against="A separate solution of the bond equation with SciPy, by shooting.",
    fitted_on=("bianco2006-bond",),
    sensitive_to={"assumed bonded perimeter": ""},
)
