"""The FRP's shear contribution by the Concrete Society's TR55. N, mm and MPa.

Read from Yang's FRP_reliability, which has no equation numbers. Two things are recalled against
it: the depth ends at d and not 0.9d, and the free ends lose l_t·sin β and not l_t·cos β.
"""

import numpy as np

from benchdb.adapter import (
    Batch,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    least,
    level_parameter,
    step,
)

from .. import factors
from ..bond.concretesociety2012 import law
from ..concrete import characteristic_fct
from ..limits import governing
from . import heights, web


def compute(x: Batch, p: Parameters) -> Result:
    frp = web.read_frp(x)
    on_modulus, on_strain = law.partial_factors(x) if factors.is_design(p) else (1.0, 1.0)
    modulus, ultimate = frp.modulus / on_modulus, frp.strength / frp.modulus / on_strain
    depth = heights.depth_to_steel(x, frp)
    fctk = characteristic_fct(x)

    length = law.effective_length(modulus, frp.thickness, fctk)
    anchored = np.maximum(depth - frp.free_ends / 3 * length * np.sin(frp.angle), 0.0)
    step("d_f,e", anchored, "mm", "", "depth less what the free ends lose")
    x.note(anchored == 0, "V_f = 0, since the FRP is too shallow to be anchored")
    widest = np.minimum(np.minimum(0.8 * depth, anchored), x.frp_width_mm + depth / 4)
    rule = "s_f ≤ min(0.8d_f, d_f,e, b_f + d_f/4)"
    web.check_spacing(x, p, frp, x.frp_spacing_mm > widest, rule)

    limits = {
        "debonding": p.coefficient * np.sqrt(fctk / (modulus * frp.thickness)),
        "frp-rupture": ultimate / 2,
        "strain limit": p.strain_limit,
    }
    strain = least("ε_fse", limits, "", "", "effective strain")
    if factors.is_design(p):
        # A factored modulus shortens l_t, which gives a shallow strip more than the factors take.
        unfactored = depth - frp.free_ends / 3 * length * np.sqrt(on_modulus) * np.sin(frp.angle)
        x.extrapolated(
            anchored / np.sqrt(on_modulus) > np.maximum(unfactored, 0.0),
            "the FRP is so shallow that the design value may exceed the characteristic one",
        )
    return web.result(
        web.truss_shear(frp, strain * modulus, anchored, web.crack_angle(x)),
        "",
        governing(limits),
        effective_strain=strain,
        frp_depth_mm=depth,
        effective_length_mm=length,
    )


MODEL = Model(
    id="tr55-shear",
    kind="shear",
    compute=compute,
    title="Concrete Society TR55, shear",
    citation="The Concrete Society (2012), Technical Report 55",
    required=web.REQUIRED,
    optional=(*web.OPTIONAL, "fct_mpa", "frp_process"),
    scope=web.SCOPE,
    ranges=web.TESTED,
    parameters=(
        level_parameter("characteristic", "design"),
        Parameter("coefficient", 0.5, "Of the debonding strain.", bounds=(0.1, 2)),
        Parameter("strain_limit", 0.004, "Cap on the effective strain.", bounds=(0.001, 0.02)),
        web.SPACING_LIMIT,
    ),
    equations=(
        r"V_f = \frac{2 t_f b_f}{s_f} E_f \varepsilon_{fse} \left(d_f - \frac{n_s}{3} l_t \sin\beta"
        r"\right) (\sin\beta + \cos\beta)",
        r"\varepsilon_{fse} = \min\left(\frac{\varepsilon_{fu}}{2},\ "
        r"0.5 \sqrt{\frac{f_{ctk}}{E_f t_f}},\ 0.004\right), \quad"
        r" l_t = 0.7 \sqrt{\frac{E_f t_f}{f_{ctk}}}",
        r"n_s = 0 \ \text{(wrap)}, \ 1 \ \text{(U)}, \ 2 \ \text{(side)}",
    ),
    assumptions=(
        "The report has no mean level: f_ctk = 0.7 f_ct, so the prediction is meant to be low.",
        "The debonding strain limits wraps too.",
        *web.ASSUMPTIONS,
    ),
    origin=Origin.MEMORY,
    current_code=True,
    checks=web.CHECKS,
    verified_against=web.SEPARATE_ARITHMETIC,
    technique="EB",
)
