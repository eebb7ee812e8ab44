"""The section's capacity with perfect bond: the ceiling of every debonding model."""

from dataclasses import replace

import numpy as np

from benchdb.adapter import (
    Batch,
    Level,
    Model,
    Origin,
    Parameters,
    Result,
    Verification,
)

from ..section.section import Concrete
from ..section.specimens import OPTIONAL, REQUIRED, read_specimens
from ..section.states import at_ultimate
from . import shared, short_plate


def compute(x: Batch, p: Parameters) -> Result:
    beams = read_specimens(x, Concrete(x.fc_mpa, crushing_strain=p.crushing_strain))
    shared.mark_deep_beams(x)
    plated = beams.external | beams.near_surface
    x.not_applicable(
        (x.technique == "none") & (x.steel_area_mm2 == 0),
        "plain concrete: the section has neither tension steel nor a plate",
    )
    state = at_ultimate(beams.section)
    state = replace(state, plate_strain=np.where(plated, state.plate_strain, np.nan))
    result = shared.result_of(state, "frp-rupture")
    return short_plate.checked(x, beams.section, result)


MODEL = Model(
    id="full-composite",
    kind="flexure",
    compute=compute,
    version="2",
    title="Full composite action, no debonding",
    citation="Strain compatibility, with the parabola-rectangle law of EN 1992-1-1:2004, §3.1.7.",
    required=REQUIRED,
    optional=OPTIONAL,
    ranges=shared.TESTED,
    parameters=(shared.CRUSHING,),
    equations=(
        r"\kappa = \min\left(\frac{\varepsilon_{cu}}{x},"
        r"\ \frac{\varepsilon_{fu} + \varepsilon_0}{d_f - x}\right)",
        r"\int_0^x \sigma_c\, b\, dy = A_s \sigma_s + A_s' \sigma_s' + A_f \sigma_f",
        r"M_u = \int_0^x \sigma_c\, b\, (x - y)\, dy + \sum_i A_i \sigma_i (d_i - x)",
    ),
    assumptions=("The plate never debonds.", *shared.SECTION_ASSUMPTIONS),
    level=Level.MEAN,
    origin=Origin.ORIGINAL,
    checks=shared.CHECKS,
    verification=Verification.PEER,
    verified_against="structuralcodes, to 0.1 % on random rectangular and T sections.",
)
