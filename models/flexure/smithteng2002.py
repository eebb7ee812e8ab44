"""Plate-end debonding by Smith and Teng (2002). N, mm and MPa."""

import numpy as np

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
from ..section.states import at_ultimate
from . import loading, shared, short_plate
from .shared import KNM

END_MOMENT_LIMIT = 0.67


def concrete_shear(width: Floats, depth: Floats, steel_area: Floats, fc: Floats) -> Floats:
    """V_c of the unplated beam without stirrups, by AS 3600."""
    size = np.maximum(1.4 - depth / 2000, 1.1)
    return size * width * depth * np.cbrt(steel_area / (width * depth) * fc)


def compute(x: Batch, p: Parameters) -> Result:
    shared.assume_unanchored(x)
    section = shared.specimens(x, p).section
    ultimate = at_ultimate(section)
    diagram = loading.read_diagram(x)
    plate_end = loading.plate_end(x)
    concrete = concrete_shear(x.width_mm, x.depth_mm, x.steel_area_mm2, x.fc_mpa)
    step("V_c", concrete, "N", "", "shear strength of the concrete, by AS 3600")
    shear = step("V_db,end", p.eta * concrete, "N", "", "shear force at the plate's end")
    debonding = shear / diagram.slope(plate_end)
    at_end = np.minimum(debonding, ultimate.moment) * diagram.share(plate_end)
    x.extrapolated(
        at_end > END_MOMENT_LIMIT * ultimate.moment,
        f"valid for a moment at the plate's end of up to {END_MOMENT_LIMIT} M_u",
    )
    result = shared.result_of(
        ultimate,
        "frp-rupture",
        {"end-debonding": debonding},
        debonding_shear_kn=shear / 1000,
        ultimate_moment_knm=ultimate.moment / KNM,
    )
    return short_plate.checked(x, section, result)


MODEL = Model(
    id="smithteng2002-end",
    kind="flexure",
    compute=compute,
    version="2",
    title="Smith and Teng 2002, plate-end debonding",
    citation="Smith, S. T. and Teng, J. G. (2002), FRP-strengthened RC beams. II: assessment of "
    "debonding strength models, Engineering Structures 24",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored"),
    scope=(*shared.BONDED_FRP, shared.UNANCHORED, shared.REINFORCED),
    ranges=shared.TESTED,
    parameters=(
        Parameter("eta", 1.4, "Debonding shear over V_c; 1.4 is for design.", bounds=(0.5, 4.0)),
        shared.CRUSHING,
    ),
    equations=(
        r"V_{db,end} = \eta V_c, \quad M_{db,end} \le 0.67\, M_u",
        r"V_c = \max\left(1.4 - \frac{d}{2000},\ 1.1\right) b\, d\, (\rho_s f_c)^{1/3}",
    ),
    assumptions=(
        "η = 1.4 is a lower bound for design, so the prediction is meant to be low.",
        shared.CAPPED,
        *shared.SECTION_ASSUMPTIONS,
    ),
    level=Level.CHARACTERISTIC,
    origin=Origin.MEMORY,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
