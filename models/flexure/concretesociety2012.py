"""Flexural strength by the Concrete Society's TR55, with its checks past yield. N, mm and MPa.

Read from Yang's FRP_reliability, which has no equation numbers. Δx follows from statics here,
and the design factors are recalled.
"""

from dataclasses import dataclass, replace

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
    unrecorded,
)

from .. import factors
from ..bond.concretesociety2012 import law
from ..concrete import characteristic_fct
from ..section.rows import find_limit
from ..section.section import Section
from ..section.specimens import OPTIONAL, REQUIRED, Specimens
from ..section.states import State, at_plate_strain, at_yield
from . import shared, short_plate
from .loading import MomentDiagram, read_diagram

# At yield itself the mean shear stress is 0/0.
_JUST_PAST = 1.0001


@dataclass(frozen=True)
class YieldZone:
    """The length of beam between first yield and the greatest moment."""

    section: Section
    thickness: Floats
    diagram: MomentDiagram
    yielding: State
    fctk: Floats
    shear_limit: Floats

    def usage(self, state: State) -> tuple[Floats, Floats]:
        """The shear stress and the strain at a crack, each over its limit."""
        stiffness = self.section.plate.modulus * self.thickness
        share = self.yielding.moment / state.moment
        length = step(
            "Δx", self.diagram.reach - self.diagram.position(share), "mm", "", "yield zone"
        )
        tau_m = stiffness * (state.plate_strain - self.yielding.plate_strain) / length
        step("τ_m", tau_m, "MPa", "", "mean shear stress over it")
        tau_sc = step(
            "τ_sc", 7.8 * (1.1 - share) * self.fctk, "MPa", "", "shear stress from cracks"
        )
        tau_t = step("τ_t", tau_m + tau_sc, "MPa", "", "their sum")
        at_crack = state.plate_strain + 0.114 * tau_sc / np.sqrt(stiffness)
        step("ε_mt", at_crack, "", "", "strain at a crack")
        return tau_t / self.shear_limit, at_crack / self.section.rupture_strain


def _excess(strain: Floats, zone: YieldZone) -> Floats:
    return np.asarray(np.maximum(*zone.usage(at_plate_strain(zone.section, strain))) - 1)


def _specimens(x: Batch, p: Parameters) -> Specimens:
    on_modulus, on_strain = law.partial_factors(x) if factors.is_design(p) else (1.0, 1.0)
    beams = shared.eurocode_specimens(x, p, on_strain, long_term=0.85)
    plate = replace(beams.section.plate, modulus=beams.section.plate.modulus / on_modulus)
    return replace(beams, section=replace(beams.section, plate=plate))


def compute(x: Batch, p: Parameters) -> Result:
    shared.ignore_anchorage(x)
    beams, fctk = _specimens(x, p), characteristic_fct(x)
    section = beams.section
    limits = {"strain limit": p.strain_limit, "frp-rupture": section.rupture_strain}
    top = at_plate_strain(section, least("ε_f,lim", limits, "", "", "limit on the FRP's strain"))

    shear_limit = p.shear_coefficient * fctk / factors.factor(p, "gamma_c")
    step("τ_lim", shear_limit, "MPa", "", "limit on the shear stress")
    yielding = at_yield(section)
    first = _JUST_PAST * yielding.plate_strain
    yields = ~yielding.crushed & (first < top.plate_strain)
    x.not_applicable(yields & (first == 0), shared.YIELDED_BEFORE_BONDING)
    step("M_y", yielding.moment, "Nmm", "", "yield moment", where=yields)
    zone = YieldZone(section, beams.plate_thickness, read_diagram(x), yielding, fctk, shear_limit)
    with unrecorded():
        allowed = find_limit(_excess, zone, np.minimum(first, top.plate_strain), top.plate_strain)
    lowered = yields & (allowed < top.plate_strain)
    state = at_plate_strain(section, np.where(lowered, allowed, np.minimum(*limits.values())))

    ruptures = np.less_equal(section.rupture_strain, p.strain_limit)
    if yields.any():
        by_crack = np.less(*zone.usage(state))
        ruptures = np.where(lowered, by_crack, ruptures)
        checks = {"shear stress τ_t": ~by_crack, "strain at a crack ε_mt": by_crack}
        past_yield = {name: np.where(rows, allowed, np.inf) for name, rows in checks.items()}
        lower = {"ε_f,lim": top.plate_strain, **past_yield}
        least("ε_fd", lower, "", "", "strain allowed past yield", where=lowered)
        starts = zone.diagram.position(yielding.moment / state.moment)
        x.extrapolated(yields & (starts < x.plate_end_distance_mm), shared.TOO_SHORT)
    result = shared.result_of(state, np.where(ruptures, "frp-rupture", "ic-debonding"))
    return short_plate.checked(x, section, result)


MODEL = Model(
    id="tr55-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="Concrete Society TR55, flexure",
    citation="The Concrete Society (2012), Technical Report 55",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "fct_mpa", "frp_process", "frp_shape"),
    scope=shared.BONDED_FRP,
    ranges=shared.TESTED,
    parameters=(
        level_parameter("characteristic", "design"),
        Parameter("strain_limit", 0.008, "Cap on the FRP's strain.", bounds=(0.002, 0.02)),
        Parameter("shear_coefficient", 4.5, "τ_lim over f_ctk.", bounds=(1, 10)),
        Parameter("gamma_c", 1.5, "Design: γ_c on τ_lim."),
        factors.FCK_MARGIN,
        shared.CRUSHING,
    ),
    equations=(
        r"\varepsilon_f \le \min(0.008,\ \varepsilon_{fu}), \quad"
        r" \tau_{sc} = 7.8 \left(1.1 - \frac{M_y}{M}\right) f_{ctk}",
        r"t_f \frac{\sigma_f - \sigma_{fy}}{\Delta x} + \tau_{sc} \le \frac{4.5"
        r" f_{ctk}}{\gamma_c}, \quad"
        r" \varepsilon_f + \frac{0.114\, \tau_{sc}}{\sqrt{E_f t_f}} \le \varepsilon_{fu} \quad"
        r" (M > M_y)",
    ),
    assumptions=(
        shared.overpredicts(45),
        "Δx runs from first yield to the greatest moment, and f_ctk = 0.7 f_ct.",
        "The report's other separation checks are left out, and anchors are given no credit.",
        "Design takes 0.85 f_ck/1.5 and f_y/1.15, and the FRP's factors of tr55-bond.",
        *shared.SECTION_ASSUMPTIONS,
    ),
    origin=Origin.MEMORY,
    current_code=True,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)
