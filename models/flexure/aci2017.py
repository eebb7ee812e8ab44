"""Flexural strength by ACI 440.2R-17, for bonded and near-surface FRP. N, mm and MPa."""

from dataclasses import replace

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Range,
    Result,
    Verification,
    least,
    level_parameter,
    step,
)

from .. import factors
from ..limits import governing
from ..section.rows import Values
from ..section.section import Concrete
from ..section.specimens import OPTIONAL, REQUIRED, read_specimens
from ..section.states import at_plate_strain
from . import loading, shared, short_plate

CRUSHING_STRAIN = 0.003
RUPTURE_SHARE = 0.9
DESIGN_PSI_F = 0.85


def concrete(fc: Floats) -> Concrete:
    """The parabola behind α₁ and β₁ in the guide's example, with its peak at 1.7 f'c/E_c."""
    return Concrete(fc, 1.7 * fc / (4700 * np.sqrt(fc)), CRUSHING_STRAIN, softens=True)


def debonding_strain(fc: Floats, stiffness: Floats, coefficient: float) -> Floats:
    """ε_fd of bonded FRP before its cap, from n·E_f·t_f (Eq. 10.1.1)."""
    return coefficient * np.sqrt(fc / stiffness)


def strength_reduction(steel_strain: Floats, yield_strain: Values) -> Floats:
    """φ: 0.65 until the steel yields, rising to 0.90 at a strain of 0.005 (Eq. 10.2.7)."""
    ductility = (steel_strain - yield_strain) / np.maximum(0.005 - yield_strain, 1e-12)
    return np.asarray(0.65 + 0.25 * np.clip(ductility, 0.0, 1.0))


def compute(x: Batch, p: Parameters) -> Result:
    shared.ignore_anchorage(x)
    design, fc = factors.is_design(p), factors.concrete_strength(x, p)
    beams = read_specimens(x, concrete(fc))
    loading.require_plate_at_peak(x)
    shared.mark_deep_beams(x)
    section, external = beams.section, beams.external
    c_e = np.minimum(p.environmental_factor, factors.environmental_factor(x, p))
    rupture = step("ε_fu", c_e * section.rupture_strain, "", "9.4b", "rupture strain, times C_E")
    bonded = debonding_strain(fc, beams.plate_stiffness, p.debonding_coefficient)
    limits = {
        "frp-rupture": np.where(external, RUPTURE_SHARE * rupture, np.inf),
        "ic-debonding": np.where(external, bonded, p.nsm_coefficient * rupture),
    }
    state = at_plate_strain(
        section, least("ε_fd", limits, "", "10.1.1", "limit on the FRP's strain")
    )

    # ψ_f reduces the FRP's couple and leaves equilibrium as it is.
    shared.record(state)
    psi_f = min(p.psi_f, DESIGN_PSI_F) if design else p.psi_f
    couple = step("M_nf", state.plate_force * state.plate_lever, "Nmm", "10.2.10d", "FRP's moment")
    moment = (
        step("M_ns", state.moment - couple, "Nmm", "10.2.10d", "steel's moment") + psi_f * couple
    )
    phi: Values = 1.0
    if design or p.strength_reduction:
        x.not_applicable(x.steel_area_mm2 == 0, "φ depends on the tension steel, and there is none")
        phi = strength_reduction(
            state.steel_strain, section.steel.yield_stress / section.steel.modulus
        )
        moment = moment * step("φ", phi, "", "10.2.7", "strength-reduction factor")
    result = shared.result_of(replace(state, moment=moment), governing(limits))
    factors.need_fibre(x, p, (result.mode == "frp-rupture") | (~external & ~state.crushed))
    return short_plate.checked(x, section, result, phi)


def _level(p: Parameters) -> str:
    return Level.DESIGN if p.strength_reduction else str(p.level)


MODEL = Model(
    id="aci440-17-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="ACI 440.2R-17, flexure with ψ_f = 1",
    citation="ACI Committee 440 (2017), ACI 440.2R-17, chapter 10",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored"),
    scope=(shared.STRENGTHENED, shared.FIBRE),
    # The guide's least substrate strength for bond-critical uses.
    ranges=(Range("fc_mpa", low=17), *shared.TESTED),
    parameters=(
        level_parameter("nominal", "design", description="Design applies φ, ψ_f and C_E."),
        Parameter("debonding_coefficient", 0.41, "Coefficient of Eq. 10.1.1.", bounds=(0.1, 1.0)),
        Parameter("nsm_coefficient", 0.7, "ε_fd over ε_fu of NSM FRP.", bounds=(0.2, 1.0)),
        Parameter("psi_f", 1.0, "ψ_f on the FRP's moment; the guide's is 0.85.", bounds=(0.5, 1.0)),
        Parameter("environmental_factor", 1.0, "C_E on the rupture strain.", bounds=(0.3, 1.0)),
        Parameter("strength_reduction", False, "Apply φ, from 0.65 to 0.90 by the steel's strain."),
        factors.EXPOSURE,
        factors.FCK_MARGIN,
    ),
    equations=(
        r"\text{EB:}\quad \varepsilon_{fd} = 0.41 \sqrt{\frac{f'_c}{n E_f t_f}}"
        r" \le 0.9\,\varepsilon_{fu}",
        r"\text{NSM:}\quad \varepsilon_{fd} = 0.7\,\varepsilon_{fu}",
        r"\varepsilon_{fe} = 0.003\,\frac{d_f - c}{c} - \varepsilon_{bi} \le \varepsilon_{fd}",
        r"M_n = A_s f_s \left(d - \frac{\beta_1 c}{2}\right)"
        r" + \psi_f A_f f_{fe} \left(d_f - \frac{\beta_1 c}{2}\right)",
    ),
    assumptions=(
        "The guide's M_n has ψ_f = 0.85. It is scored both with that and with ψ_f = 1.",
        "The equation numbers of the 2017 edition are recalled.",
        "Concrete follows the parabola of the guide's example up to 0.003, also at crushing.",
        "Top steel and flanges are counted.",
        "Anchorage is given no credit. Plate-end peeling and shear are not checked.",
    ),
    level_from=_level,
    origin=Origin.IMPLEMENTATION,
    current_code=True,
    checks=shared.CHECKS,
    verification=Verification.PEER,
    verified_against="frppy's flexure, to 0.1 % on random beams. The NSM limit is recalled.",
)

WITH_PSI_F = replace(
    MODEL.with_parameters({"psi_f": DESIGN_PSI_F}),
    id="aci440-17-flexure-psi",
    version="1",
    title="ACI 440.2R-17, flexure with ψ_f = 0.85",
)
