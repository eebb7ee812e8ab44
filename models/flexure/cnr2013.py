"""Flexural strength by CNR-DT 200 R1/2013, with its equation numbers. N, mm and MPa."""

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
    Verification,
    level_parameter,
    step,
)

from .. import factors
from ..bond.cnr2013 import law
from ..concrete import measured_or_derived_fct
from ..section.specimens import OPTIONAL, REQUIRED, Specimens
from . import anchorage, shared, short_plate


def _end_moment(x: Batch, p: Parameters, beams: Specimens, fct: Floats, k_b: Floats) -> Floats:
    """Mode 1 (§4.2.2.5), with the shift of Eq. 4.17 for vertical stirrups."""
    x.need("depth_mm")
    plate, thickness = beams.section.plate, beams.plate_thickness
    modulus, confidence = np.asarray(plate.modulus), factors.factor(p, "confidence_factor")
    energy = law.fracture_energy(x.fc_mpa, fct, k_b, law.k_g(x, p.level), confidence)
    stress = law.debonding_stress(modulus, thickness, energy, factors.factor(p, "gamma_debonding"))
    length = law.effective_length(modulus, thickness, energy)
    return anchorage.end_moment(
        x, beams.section, stress * plate.area, length, 0.9 * x.depth_mm, "4.5"
    )


def compute(x: Batch, p: Parameters) -> Result:
    shared.ignore_anchorage(x)
    confidence = factors.factor(p, "confidence_factor")
    rupture = factors.factor(p, "gamma_rupture") / factors.environmental_factor(x, p)
    beams = shared.factored(
        shared.specimens(x, p), concrete=confidence, steel=confidence, rupture=rupture
    )
    section, modulus = beams.section, beams.section.plate.modulus

    fct, k_b = measured_or_derived_fct(x), law.width_factor(shared.width_ratio(x, beams))
    k_g2 = p.energy_factor * (0.32 if p.level == Level.MEAN else 0.10)
    step("k_G,2", k_g2, "mm", "", "fracture energy coefficient")
    k_q = step("k_q", np.where(x.loading == "uniform", 1.25, 1.0), "", "", "load factor")
    energy = k_b * k_g2 * np.sqrt(x.fc_mpa * fct) / confidence
    stress = (
        k_q
        / factors.factor(p, "gamma_debonding")
        * np.sqrt(2 * modulus * energy / beams.plate_thickness)
    )
    step("f_fdd,2", stress, "MPa", "4.6", "intermediate debonding strength")
    strain = step("ε_fdd", stress / modulus, "", "4.7", "debonding strain")
    yield_strain = section.steel.yield_stress / section.steel.modulus
    x.note(
        (x.steel_area_mm2 > 0) & (strain < yield_strain - section.bonding_strain),
        "ε_fdd is below the ε_sy − ε_0 of Eq. 4.7, and is not raised to it",
    )
    end = _end_moment(x, p, beams, fct, k_b) if p.end_check else np.inf
    result = shared.at_debonding(section, strain, "4.14", end)
    factors.need_fibre(x, p, result.mode == "frp-rupture")
    return short_plate.checked(x, section, result)


MODEL = Model(
    id="cnr2013-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="CNR-DT 200 R1/2013, flexure",
    citation="National Research Council of Italy (2014), CNR-DT 200 R1/2013, §4.1.4 and §4.2.2",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "fct_mpa", "frp_process", "frp_shape"),
    scope=shared.BONDED_FRP,
    ranges=shared.TESTED,
    parameters=(
        level_parameter("mean", "characteristic", "design"),
        Parameter("energy_factor", 1.0, "Multiplies k_G,2.", bounds=(0.2, 5)),
        anchorage.END_CHECK,
        *factors.CNR_2013,
        shared.CRUSHING,
    ),
    equations=(
        r"\varepsilon_f \le \min\left(\frac{f_{fdd,2}}{E_f},\ \frac{\eta_a"
        r" \varepsilon_{fu}}{\gamma_f}\right), \quad"
        r" f_{fdd,2} = \frac{k_q}{\gamma_{f,d}} \sqrt{\frac{2 E_f k_b k_{G,2} \sqrt{f_c"
        r" f_{ct}}}{FC\, t_f}}",
        r"k_b = \sqrt{\frac{2 - b_f/b}{1 + b_f/b}} \ge 1, \quad b_f/b \ge 0.25, \quad"
        r" k_{G,2} = 0.32 \ \text{(mean)}, \ 0.10",
    ),
    assumptions=(
        "k_q is 1.25 under a uniform load, and otherwise 1.",
        "Design divides the mean strengths by FC alone, as the guide's example does.",
        "The guide's cap of 50 % on the gain in capacity is not applied.",
        shared.END_ON_REQUEST,
        *shared.SECTION_ASSUMPTIONS,
    ),
    origin=Origin.ORIGINAL,
    current_code=True,
    checks=shared.CHECKS,
    verification=Verification.PUBLISHED,
    verified_against="The debonding stress and strain of Appendix G, but not its moment.",
    sensitive_to={"omitted end check": ""},
)
